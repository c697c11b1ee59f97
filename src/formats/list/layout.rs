//! Works out, once for a file, which cell of a row is the polynomial and which the label.

use super::CoefficientOrder;
use super::entry::{Entry, is_integer};
use crate::error::abridge;
use crate::family::parser::Fault;
use crate::formats::cells::Cell;
use crate::poly::print::list;
use std::borrow::Cow;

const POLYNOMIAL_HEADINGS: [&str; 9] = [
    "polynomial",
    "polynomials",
    "coeffs",
    "coefficients",
    "poly",
    "pol",
    "minpoly",
    "definingpolynomial",
    "minimalpolynomial",
];
const SHORT_HEADINGS: [&str; 3] = ["f", "fx", "ft"];
const LABEL_HEADINGS: [&str; 5] = ["label", "name", "id", "field", "lmfdblabel"];

#[derive(Clone, Copy)]
enum Columns {
    /// The cells of a row are the coefficients.
    Coefficients,
    Cells {
        polynomial: usize,
        label: Option<usize>,
        count: usize,
    },
}

pub struct Layout<'a> {
    wanted: Option<&'a str>,
    headings: Vec<String>,
    columns: Option<Columns>,
    /// The order of coefficients, if the layout shows the file's source.
    pub order: Option<(CoefficientOrder, &'static str)>,
    mentions_lmfdb: bool,
    titles: Vec<usize>,
}

/// A heading in lower case, without spaces and marks. LMFDB's are formulas whose last quotation is the heading.
fn heading(text: &str) -> String {
    let text = if text.starts_with('=') { text.rsplit('"').nth(1).unwrap_or(text) } else { text };
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn has_word(text: &str, letters: usize) -> bool {
    text.split(|c: char| !c.is_alphabetic())
        .any(|word| word.chars().count() >= letters && !word.eq_ignore_ascii_case("poly"))
}

impl<'a> Layout<'a> {
    pub fn new(wanted: Option<&'a str>) -> Self {
        Self { wanted, headings: Vec::new(), columns: None, order: None, mentions_lmfdb: false, titles: Vec::new() }
    }

    pub fn has_begun(&self) -> bool {
        self.columns.is_some()
    }

    pub fn notes(&self) -> Vec<String> {
        let skipped = format!("taken as a title or as code, and skipped: line {}", list(self.titles.iter().take(20)));
        (!self.titles.is_empty()).then_some(skipped).into_iter().collect()
    }

    /// LMFDB names itself, and the columns of a download, in comments.
    pub fn see_comment(&mut self, text: &str) {
        self.mentions_lmfdb |= text.to_lowercase().contains("lmfdb");
        let inner = Cell::new(text.trim_start_matches(|c: char| c.is_whitespace() || "#/\\*".contains(c)));
        if let Some(items) =
            inner.items().filter(|items| self.mentions_lmfdb && items.iter().all(|item| has_word(item.text, 1)))
        {
            self.set_headings(&items);
        }
    }

    pub fn set_headings(&mut self, cells: &[Cell<'_>]) {
        self.headings = cells.iter().map(|cell| heading(&cell.value())).collect();
        self.mentions_lmfdb |= cells.iter().any(|cell| cell.text.to_lowercase().contains("lmfdb.org"));
    }

    fn named_column(&self, headings: &[String]) -> Option<usize> {
        let find = |name: &str| headings.iter().position(|heading| heading == name);
        match self.wanted {
            Some(wanted) => find(&heading(wanted)),
            None => POLYNOMIAL_HEADINGS.into_iter().chain(SHORT_HEADINGS).find_map(find),
        }
    }

    /// Whether a header has named the column of the polynomials.
    pub fn has_named_column(&self) -> bool {
        self.named_column(&self.headings).is_some()
    }

    /// Takes a line before the first row as a header or a title, unless it might be a row, even a faulty one.
    pub fn take_preamble(&mut self, line: usize, cells: &[Cell<'_>]) -> bool {
        let filled: Vec<Cow<'_, str>> = cells.iter().map(Cell::value).filter(|text| !text.is_empty()).collect();
        let looks_like_data =
            |text: &str| text.contains(['^', '[', '{', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹']) || text.contains("**");
        let has_data = filled.iter().any(|text| looks_like_data(text));
        let headings: Vec<String> = cells.iter().map(|cell| heading(&cell.value())).collect();
        let is_wanted_number = self.wanted.is_some_and(|wanted| wanted.parse::<usize>().is_ok());
        if self
            .named_column(&headings)
            .filter(|_| !is_wanted_number)
            .is_some_and(|i| !looks_like_data(&cells[i].value()))
            && !cells.iter().any(is_convincing)
        {
            self.set_headings(cells);
            return true;
        }
        // Below a header that names the column, every line is a row.
        if self.has_named_column() && !self.mentions_lmfdb {
            return false;
        }
        let opens_with_word = filled
            .first()
            .is_some_and(|text| has_word(text.split(|c: char| !c.is_alphabetic()).next().unwrap_or(""), 3));
        let is_code = filled.first().is_some_and(|text| text.contains('=') && has_word(text, 4));
        let is_prose = if has_data {
            filled.len() == 1 && (opens_with_word || is_code)
        } else {
            filled.iter().any(|text| has_word(text, 2))
        };
        if !is_prose || cells.iter().any(is_convincing) || (filled.len() > 1 && filled.len() == self.headings.len()) {
            return false;
        }
        if filled.len() > 1 {
            self.set_headings(cells);
        }
        self.titles.push(line);
        true
    }

    fn choose(&mut self, cells: &[Cell<'_>], is_bracketed: bool) -> Result<Columns, String> {
        let filled = || cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty());
        let advice = "name it with --column, by its heading or its number";
        let polynomial = match (self.wanted, self.named_column(&self.headings)) {
            (Some(wanted), None) => wanted
                .parse::<usize>()
                .ok()
                .and_then(|number| number.checked_sub(1))
                .ok_or_else(|| format!("there is no column '{}'", abridge(wanted)))?,
            (_, Some(named)) => named,
            _ if filled().count() == 1 => filled().next().map_or(0, |(i, _)| i),
            _ if self.headings.is_empty() && filled().all(|(_, cell)| is_integer(cell)) => {
                return Ok(Columns::Coefficients);
            }
            _ => {
                let found: Vec<usize> = filled().filter(|(_, cell)| is_convincing(cell)).map(|(i, _)| i).collect();
                let faulty = || {
                    filled()
                        .find(|(_, cell)| cell.text.contains(['^', '[']))
                        .filter(|_| !self.mentions_lmfdb)
                        .map(|(i, _)| i)
                };
                match found[..] {
                    [only] => only,
                    [] => faulty().ok_or_else(|| {
                        format!("cannot tell which column holds the polynomials: download that column too, or {advice}")
                    })?,
                    _ => {
                        return Err(format!(
                            "columns {} all look like polynomials: {advice}",
                            list(found.iter().map(|i| i + 1))
                        ));
                    }
                }
            }
        };
        let is_text = |cell: &Cell<'_>| !is_integer(cell) && cell.items().is_none();
        let unnamed =
            (polynomial > 0 && is_text(&cells[0]) && !self.mentions_lmfdb | self.headings.is_empty()).then_some(0);
        let label =
            LABEL_HEADINGS.iter().find_map(|name| self.headings.iter().position(|heading| heading == name)).or(unnamed);
        let is_bordeaux = is_bracketed
            && cells.len() == 4
            && polynomial == 1
            && is_integer(&cells[0])
            && is_integer(&cells[2])
            && cells[3].items().is_some();
        self.order = match self.headings.get(polynomial) {
            Some(heading) if self.mentions_lmfdb && ["coeffs", "polynomial"].contains(&heading.as_str()) => {
                Some((CoefficientOrder::Ascending, "the LMFDB"))
            }
            None if is_bordeaux => Some((CoefficientOrder::Descending, "the Bordeaux tables")),
            _ => None,
        };
        Ok(Columns::Cells { polynomial, label, count: cells.len().max(self.headings.len()) })
    }

    /// The label and the entry of a row that has a filled cell.
    pub fn read<'b>(&mut self, cells: &[Cell<'b>], is_bracketed: bool) -> Result<(Cow<'b, str>, Entry), Fault> {
        let columns = match self.columns {
            Some(columns) => columns,
            None => self.choose(cells, is_bracketed).map_err(|message| Fault::new(cells[0].offset, message))?,
        };
        self.columns = Some(columns);
        let filled = &cells[..=cells.iter().rposition(|cell| !cell.text.is_empty()).unwrap_or(0)];
        let Columns::Cells { polynomial, label, count } = columns else {
            return Ok((Cow::Borrowed(""), Entry::from_items(filled)?));
        };
        // A cell too many may be a second polynomial, or may have pushed the others out of place.
        if let Some(extra) = filled.get(count..).and_then(|extra| extra.iter().find(|cell| !cell.text.is_empty())) {
            return Err(Fault::new(extra.offset, format!("this row has more than the {count} cell(s) of the first")));
        }
        let last = &cells[cells.len() - 1];
        let cell = cells.get(polynomial).ok_or_else(|| {
            Fault::new(
                last.offset + last.text.len(),
                format!("the polynomial is missing: this row has no cell {}", polynomial + 1),
            )
        })?;
        Ok((label.and_then(|i| cells.get(i)).map_or(Cow::Borrowed(""), Cell::value), Entry::read(cell)?))
    }
}

pub fn is_convincing(cell: &Cell<'_>) -> bool {
    Entry::read(cell).is_ok_and(|entry| entry.is_convincing())
}

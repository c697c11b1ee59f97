//! Works out, once for a table, which cell of a row is the polynomial and which the label.

use super::headings::{POLYNOMIAL_HEADINGS, SHORT_HEADINGS, has_word, heading, label_column};
use super::number_columns::NumberColumns;
use crate::error::abridge;
use crate::family::syntax::fault::Fault;
use crate::list::CoefficientOrder;
use crate::list::draft::KnownOrder;
use crate::list::entry::{Entry, has_power, is_convincing};
use crate::list::number::{is_integer, is_missing};
use crate::message::{Message, Setting, message};
use crate::poly::print::list;
use crate::text::cells::Cell;

pub fn name_the_column() -> Message {
    message!["name it with ", Setting::Column, ", by its heading or its number"]
}

const LMFDB: KnownOrder = KnownOrder { order: CoefficientOrder::Ascending, source: "the LMFDB" };
const BORDEAUX: KnownOrder = KnownOrder { order: CoefficientOrder::Descending, source: "the Bordeaux tables" };

#[derive(Clone, Copy)]
enum Columns {
    /// The cells of a row are the coefficients.
    Coefficients,
    /// The header says what the numbers mean.
    Numbers,
    Cells {
        polynomial: usize,
        label: Option<usize>,
        count: usize,
    },
}

/// The roles of the cells of one row.
pub struct CellRoles<'a, 'b> {
    /// The cells up to the last that is not empty.
    pub filled: &'a [Cell<'b>],
    /// `None` if the cells are the coefficients.
    pub polynomial: Option<usize>,
    pub label: Option<usize>,
    /// How many columns the header, a known layout or the user accounts for.
    pub vouched_for: usize,
}

impl CellRoles<'_, '_> {
    pub fn unused(&self) -> impl Iterator<Item = usize> {
        let is_used = |i: usize| self.polynomial == Some(i) || self.label == Some(i);
        (0..self.filled.len()).filter(move |&i| !is_used(i) && !self.filled[i].text.is_empty())
    }
}

#[derive(Default)]
pub struct TableLayout<'a> {
    /// The column that the user named.
    pub wanted: Option<&'a str>,
    pub headings: Vec<String>,
    pub number_columns: Option<NumberColumns>,
    /// Known from the first row on.
    columns: Option<Columns>,
    /// The key of the polynomial in the last object.
    pub key: Option<String>,
    pub separator: Option<u8>,
    pub order: Option<KnownOrder>,
    pub mentions_lmfdb: bool,
    /// Whether a bar opens each row.
    pub is_markdown: bool,
    /// In a download, code and prose follow the list named `data`.
    pub is_below_data: bool,
}

impl<'a> TableLayout<'a> {
    pub fn new(wanted: Option<&'a str>) -> Self {
        Self { wanted, ..Self::default() }
    }

    /// Whether a row has been read.
    pub fn has_begun(&self) -> bool {
        self.columns.is_some()
    }

    /// The column that the user named by its number, counted from 0.
    pub fn wanted_number(&self) -> Option<usize> {
        self.wanted?.parse::<usize>().ok()?.checked_sub(1)
    }

    /// How many cells a row has, once a header or the first row has shown it.
    pub fn width(&self) -> Option<usize> {
        match self.columns {
            _ if self.number_columns.is_some() => Some(self.headings.len()),
            Some(Columns::Cells { count, .. }) => Some(count),
            Some(_) => Some(1),
            None => self.separator.map(|_| self.headings.len()),
        }
    }

    /// A further list may have other columns.
    pub fn begin_list(&mut self) {
        if self.columns.take().is_some() {
            self.headings.clear();
            self.number_columns = None;
        }
        self.separator = None;
        self.is_markdown = false;
        self.is_below_data = false;
    }

    /// Marks that a row of the number columns is read.
    pub fn begin_numbers(&mut self) {
        self.columns = Some(Columns::Numbers);
    }

    /// Whether a statement that assigns a value to a name, or just holds that value, may be a bracketed list.
    pub fn opens_list(&self, name: &str, value: &str) -> bool {
        if !value.starts_with(['[', '{', '(', '<']) || self.separator.is_some() && name != "data" {
            return false;
        }
        let may_be_data = !name.is_empty() || value.contains(|c: char| c.is_ascii_digit()) || value.trim() == "[";
        may_be_data || !self.is_below_data
    }

    /// Whether a line of `before` cells, if that is a row's first line, can go on in a line of `after` cells.
    pub fn may_wrap(&self, before: Option<usize>, after: usize) -> bool {
        let (polynomial, count) = match (self.columns, self.named_column(&self.headings)) {
            _ if self.number_columns.is_some() => return false,
            (Some(Columns::Cells { polynomial, count, .. }), _) => (polynomial, count),
            (Some(_), _) => return false,
            (None, Some(named)) => (named, self.headings.len()),
            (None, None) => return after == 1,
        };
        if after + polynomial > count {
            return false;
        }
        // The break must be in the column of the polynomials, and one of the lines no row of its own.
        match before {
            Some(before) => before == polynomial + 1 && (after == 1 || before < count),
            None => after < count || count == 1,
        }
    }

    /// The cells of a line of a table.
    pub fn cells<'b>(&self, text: &'b str) -> Vec<Cell<'b>> {
        self.split(text).0
    }

    /// The cells of a line of a table, and their separator.
    pub fn split<'b>(&self, text: &'b str) -> (Vec<Cell<'b>>, Option<u8>) {
        let row = Cell::row(text);
        if self.separator.is_none()
            && let Some(words) = split_at_spaces(&row)
        {
            return (words, None);
        }
        let separator = match self.separator {
            _ if self.is_markdown => Some(b'|'),
            None if text.contains(['\t', ';', '|', ',']) => row.separator(),
            known => known,
        };
        let mut cells = match separator {
            None => vec![Cell::new(text)],
            Some(b' ') => row.words(),
            Some(separator) => row.split(separator),
        };
        if self.is_markdown && cells.len() > 1 && cells[0].text.is_empty() {
            cells.remove(0);
        }
        (cells, separator)
    }

    /// The columns by their headings or numbers.
    pub fn describe(&self, columns: impl Iterator<Item = usize>) -> String {
        let name = |i: usize| match self.headings.get(i) {
            Some(name) if !name.is_empty() => name.clone(),
            _ => format!("column {}", i + 1),
        };
        abridge(list(columns.map(name)))
    }

    /// LMFDB names itself, and the columns of a download, in comments.
    pub fn see_comment(&mut self, text: &str) {
        if self.has_begun() {
            return;
        }
        self.mentions_lmfdb |= text.to_lowercase().contains("lmfdb");
        let inner = Cell::new(text.trim_start_matches(|c: char| c.is_whitespace() || "#/\\*".contains(c)));
        if self.mentions_lmfdb
            && let Some(items) = inner.items()
            && items.iter().all(|item| has_word(item.text, 1))
        {
            self.set_headings(&items);
        }
    }

    pub fn set_headings(&mut self, cells: &[Cell<'_>]) {
        self.headings = cells.iter().map(|cell| heading(&cell.value())).collect();
        self.mentions_lmfdb |= cells.iter().any(|cell| cell.text.to_lowercase().contains("lmfdb.org"));
    }

    pub fn named_column(&self, headings: &[String]) -> Option<usize> {
        let find = |name: &str| headings.iter().position(|heading| heading == name);
        match self.wanted {
            Some(wanted) => find(&heading(wanted)),
            None => POLYNOMIAL_HEADINGS.into_iter().chain(SHORT_HEADINGS).find_map(find),
        }
    }

    /// The same, unless the cells show that `f` is something else, such as the conductor.
    pub fn confirmed_column(&self, headings: &[String], cells: &[Cell<'_>]) -> Option<usize> {
        let named = self.named_column(headings)?;
        let is_short = self.wanted.is_none() && SHORT_HEADINGS.contains(&headings[named].as_str());
        let is_overruled = is_short && cells.get(named).is_some_and(is_integer) && cells.iter().any(is_convincing);
        if is_overruled { None } else { Some(named) }
    }

    /// Whether a header has named the column of the polynomials.
    pub fn has_named_column(&self) -> bool {
        self.named_column(&self.headings).is_some()
    }

    /// Whether this column was taken for its looks, though it has a heading.
    pub fn has_guessed(&self, column: usize) -> bool {
        column < self.headings.len() && self.wanted.is_none() && self.named_column(&self.headings) != Some(column)
    }

    /// The roles of the cells of a row. `None` for one that has no polynomial to show which column is which.
    pub fn arrange<'b, 'c>(
        &mut self,
        cells: &'b [Cell<'c>],
        is_bracketed: bool,
    ) -> Result<Option<CellRoles<'b, 'c>>, Fault> {
        let filled = &cells[..=cells.iter().rposition(|cell| !cell.text.is_empty()).unwrap_or(0)];
        let columns = match self.columns {
            Some(Columns::Coefficients) if filled.iter().all(is_missing) => return Ok(None),
            Some(columns) => columns,
            None if self.wanted.is_none() && !self.has_named_column() && lacks_polynomial(cells, filled) => {
                return Ok(None);
            }
            None => self.choose(cells, is_bracketed).map_err(|message| Fault::new(cells[0].offset, message))?,
        };
        self.columns = Some(columns);
        let Columns::Cells { polynomial, label, count } = columns else {
            return Ok(Some(CellRoles { filled, polynomial: None, label: None, vouched_for: 0 }));
        };
        check_width(cells, count)?;
        if cells.len() <= polynomial {
            let message = format!("the polynomial is missing: this row has no cell {}", polynomial + 1);
            return Err(Fault::new(cells[cells.len() - 1].span().end, message));
        }
        let vouched_for = if self.order.is_some() || self.wanted.is_some() { count } else { self.headings.len() };
        Ok(Some(CellRoles { filled, polynomial: Some(polynomial), label, vouched_for }))
    }

    /// Decides the columns by the first row.
    fn choose(&mut self, cells: &[Cell<'_>], is_bracketed: bool) -> Result<Columns, Message> {
        let filled: Vec<usize> = (0..cells.len()).filter(|&i| !cells[i].text.is_empty()).collect();
        let polynomial = match (self.confirmed_column(&self.headings, cells), self.wanted) {
            (Some(named), _) => named,
            (None, Some(wanted)) => {
                self.wanted_number().ok_or_else(|| format!("there is no column '{}'", abridge(wanted)))?
            }
            _ if filled.len() == 1 => filled[0],
            _ if self.headings.is_empty() && filled.iter().all(|&i| is_integer(&cells[i])) => {
                return Ok(Columns::Coefficients);
            }
            _ => self.column_by_looks(cells)?,
        };
        let order = match self.headings.get(polynomial).map(String::as_str) {
            Some("coeffs" | "polynomial") if self.mentions_lmfdb => Some(LMFDB),
            None if is_bracketed && polynomial == 1 && is_bordeaux(cells) => Some(BORDEAUX),
            _ => None,
        };
        if self.order.zip(order).is_some_and(|(before, now)| before.order != now.order) {
            let message = "the coefficients of this list run in another order than those before it: search them apart";
            return Err(message.into());
        }
        self.order = self.order.or(order);
        let label = label_column(&self.headings).or_else(|| self.unnamed_label(cells, polynomial));
        Ok(Columns::Cells { polynomial, label, count: cells.len().max(self.headings.len()) })
    }

    /// The only column that looks like a polynomial, or else like a faulty one.
    fn column_by_looks(&self, cells: &[Cell<'_>]) -> Result<usize, Message> {
        let found: Vec<usize> = (0..cells.len()).filter(|&i| is_convincing(&cells[i])).collect();
        let faulty = cells.iter().position(|cell| cell.text.contains(['^', '['])).filter(|_| !self.mentions_lmfdb);
        match (&found[..], faulty) {
            (&[only], _) | (&[], Some(only)) => Ok(only),
            ([], None) => Err(message![
                "cannot tell which column holds the polynomials: download that column too, or ",
                name_the_column(),
                "; if the columns are coefficients or parameters, give the polynomial in their names, as in ",
                Setting::Expression.at("'x^3 + a*x + b'"),
            ]),
            _ => Err(message![
                format!("columns {} all look like polynomials: ", list(found.iter().map(|i| i + 1))),
                "put brackets around a list of them, or choose one and ",
                name_the_column(),
            ]),
        }
    }

    /// The first column, if it holds text. LMFDB's label has its heading, so there any other text is none.
    fn unnamed_label(&self, cells: &[Cell<'_>], polynomial: usize) -> Option<usize> {
        let is_text = !is_integer(&cells[0]) && cells[0].items().is_none();
        let is_download = self.mentions_lmfdb && !self.headings.is_empty();
        (polynomial > 0 && is_text && !is_download).then_some(0)
    }
}

/// A discriminant, the coefficients, the class number and the class group.
fn is_bordeaux(cells: &[Cell<'_>]) -> bool {
    matches!(cells, [disc, _, order, group] if is_integer(disc) && is_integer(order) && group.items().is_some())
}

/// Whether a row has a cell without a value, and nothing that could be its polynomial.
fn lacks_polynomial(cells: &[Cell<'_>], filled: &[Cell<'_>]) -> bool {
    let may_be_polynomial = |cell: &Cell<'_>| is_convincing(cell) || has_power(cell.text) || cell.text.contains('+');
    if !cells.iter().any(is_missing) || cells.iter().any(may_be_polynomial) {
        return false;
    }
    match filled {
        [only] => only.text.len() == 1 || Entry::read(only).is_err(),
        _ => !filled.iter().all(is_integer),
    }
}

/// A cell too many may be a second polynomial, or may have pushed the others out of place.
pub fn check_width(cells: &[Cell<'_>], count: usize) -> Result<(), Fault> {
    let Some(extra) = cells.iter().skip(count).find(|cell| !cell.text.is_empty()) else { return Ok(()) };
    let is_digits = extra.text.starts_with(|c: char| c.is_ascii_digit());
    let hint = if is_digits { "; a number cannot have a separator in it" } else { "" };
    Err(Fault::new(extra.offset, format!("this row has more than the {count} cell(s) of the first{hint}")))
}

/// The words of a row that is all integers, or that has a list of coefficients among them. Elsewhere a space may
/// well be inside a polynomial.
fn split_at_spaces<'a>(row: &Cell<'a>) -> Option<Vec<Cell<'a>>> {
    let ends_in_null = [" \\N", " NULL", " NA", " None"].iter().any(|null| row.text.ends_with(null));
    let has_letters = row.text.contains(|c: char| c.is_alphabetic() && c != 'e');
    if has_letters && !row.text.contains(" [") && !ends_in_null || row.text.trim().contains('\t') {
        return None;
    }
    let words: Vec<Cell<'a>> = row.split(b' ').into_iter().filter(|word| !word.text.is_empty()).collect();
    let is_list = |word: &Cell<'_>| word.text.starts_with('[') && is_convincing(word);
    let is_row = words.iter().all(is_integer) || words.iter().any(is_list) || words.len() == 2 && ends_in_null;
    (words.len() > 1 && is_row && words.iter().all(|word| word.separator().is_none())).then_some(words)
}

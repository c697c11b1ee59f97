//! Works out, once for a file, which cell of a row is the polynomial and which the label.

use super::entry::{Entry, is_convincing, is_integer, is_missing, looks_like_data};
use super::headings::{LABEL_HEADINGS, POLYNOMIAL_HEADINGS, SHORT_HEADINGS, has_word, heading};
use super::{CoefficientOrder, comment};
use crate::error::abridge;
use crate::family::fault::Fault;
use crate::poly::print::list;
use crate::text::cells::Cell;

pub const ADVICE: &str = "name it with --column, by its heading or its number";

const DATA_FRAME: &str = "this is a data frame, whose first column numbers its rows: save it with index=False and \
                          header=False, or in R with write.table and row.names=FALSE, col.names=FALSE";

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

/// The roles of the cells of one row.
pub struct Row<'a, 'b> {
    /// The cells up to the last that is not empty.
    pub filled: &'a [Cell<'b>],
    /// `None` if the cells are the coefficients.
    pub polynomial: Option<usize>,
    pub label: Option<usize>,
    /// How many columns the header, or a known layout, accounts for.
    pub headed: usize,
}

impl Row<'_, '_> {
    pub fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.filled.len())
            .filter(|&i| ![self.polynomial, self.label].contains(&Some(i)) && !self.filled[i].text.is_empty())
    }
}

#[derive(Default)]
pub struct Layout<'a> {
    pub wanted: Option<&'a str>,
    pub headings: Vec<String>,
    columns: Option<Columns>,
    /// The key of the polynomial in the last JSON object.
    pub key: Option<String>,
    pub separator: Option<u8>,
    /// The order of coefficients, if the layout shows the file's source.
    pub order: Option<(CoefficientOrder, &'static str)>,
    pub mentions_lmfdb: bool,
    /// Whether a bar opens each row.
    pub is_markdown: bool,
    /// In a download, code and prose follow the list named `data`.
    pub is_below_data: bool,
    /// Whether a line had the looks of a data frame's header: names, after an empty cell above the row numbers.
    numbers_rows: bool,
}

impl<'a> Layout<'a> {
    pub fn new(wanted: Option<&'a str>) -> Self {
        Self { wanted, ..Self::default() }
    }

    /// Whether a row has been read.
    pub fn has_begun(&self) -> bool {
        self.columns.is_some()
    }

    /// Whether the user named the column.
    pub fn is_told(&self) -> bool {
        self.wanted.is_some()
    }

    /// How many cells a row has, once a header or the first row has shown it.
    pub fn width(&self) -> Option<usize> {
        match self.columns {
            Some(Columns::Cells { count, .. }) => Some(count),
            Some(Columns::Coefficients) => Some(1),
            None => self.separator.map(|_| self.headings.len()),
        }
    }

    /// A further list may have other columns.
    pub fn begin_section(&mut self) {
        if self.columns.take().is_some() {
            self.headings.clear();
        }
        (self.separator, self.is_markdown) = (None, false);
    }

    /// Whether a statement that assigns a value to a name, or just holds that value, may be a bracketed list.
    pub fn opens_list(&self, name: &str, value: &str) -> bool {
        let is_code = self.is_below_data
            && name.is_empty()
            && !value.contains(|c: char| c.is_ascii_digit())
            && value.trim() != "[";
        value.starts_with(['[', '{', '(', '<']) && (self.separator.is_none() || name == "data") && !is_code
    }

    /// Whether a comment has the looks of a row, with a label that begins with the comment's mark.
    pub fn may_be_row(&self, text: &str) -> bool {
        let label = text.trim_start().trim_start_matches(['#', '/', '\\']);
        let is_label_alone = |separator: u8| Cell::row(label).split(separator)[1..].iter().any(is_convincing);
        !self.mentions_lmfdb
            && comment::looks_like_row(text)
            && Cell::row(label).separator().is_some_and(is_label_alone)
    }

    /// Whether a line of `before` cells, if that is a row's first line, can go on in a line of `after` cells.
    pub fn may_wrap(&self, before: Option<usize>, after: usize) -> bool {
        let (polynomial, count) = match (self.columns, self.named_column(&self.headings)) {
            (Some(Columns::Cells { polynomial, count, .. }), _) => (polynomial, count),
            (Some(Columns::Coefficients), _) => return false,
            (None, Some(named)) => (named, self.headings.len()),
            (None, None) => return after == 1,
        };
        // The break must be in the column of the polynomials, and the next line no row of its own.
        before.is_none_or(|before| before == polynomial + 1 && (after == 1 || before < count))
            && after + polynomial <= count
            && (after < count || count == 1 || before.is_some())
    }

    /// The cells of a line of a table.
    pub fn cells<'b>(&self, text: &'b str) -> Vec<Cell<'b>> {
        self.split(text).0
    }

    /// The cells of a line of a table, and their separator.
    pub fn split<'b>(&self, text: &'b str) -> (Vec<Cell<'b>>, Option<u8>) {
        let row = Cell::row(text);
        if let Some(words) = self.separator.is_none().then(|| split_at_spaces(&row)).flatten() {
            return (words, None);
        }
        let own = if self.is_markdown { Some(b'|') } else { self.separator };
        let Some(separator) = own.or_else(|| text.contains(['\t', ';', '|', ',']).then(|| row.separator())?) else {
            return (vec![Cell::new(text)], None);
        };
        let mut cells = row.split(separator);
        if self.is_markdown && cells.len() > 1 && cells[0].text.is_empty() {
            cells.remove(0);
        }
        (cells, Some(separator))
    }

    /// The columns by their headings or numbers.
    pub fn describe(&self, columns: impl Iterator<Item = usize>) -> String {
        let name = |i: usize| {
            self.headings.get(i).filter(|name| !name.is_empty()).cloned().unwrap_or(format!("column {}", i + 1))
        };
        abridge(list(columns.map(name)))
    }

    /// LMFDB names itself, and the columns of a download, in comments.
    pub fn see_comment(&mut self, text: &str) {
        if self.columns.is_some() {
            return;
        }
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

    pub fn named_column(&self, headings: &[String]) -> Option<usize> {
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

    /// Whether this column was taken for its looks, though it has a heading.
    pub fn has_guessed(&self, column: usize) -> bool {
        column < self.headings.len() && !self.is_told() && !self.has_named_column()
    }

    fn choose(&mut self, cells: &[Cell<'_>], is_bracketed: bool) -> Result<Columns, String> {
        let filled = || cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty());
        let polynomial = match (self.wanted, self.named_column(&self.headings)) {
            (Some(wanted), None) => wanted
                .parse::<usize>()
                .ok()
                .and_then(|number| number.checked_sub(1))
                .ok_or_else(|| format!("there is no column '{}'", abridge(wanted)))?,
            (_, Some(named)) => named,
            _ if filled().count() == 1 => filled().next().map_or(0, |(i, _)| i),
            _ if self.headings.is_empty() && filled().all(|(_, cell)| is_integer(cell)) => {
                return if self.numbers_rows { Err(DATA_FRAME.into()) } else { Ok(Columns::Coefficients) };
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
                        format!(
                            "cannot tell which column holds the polynomials: download that column too, or {ADVICE}; \
                             if each column is one coefficient, leave out the header and all other columns"
                        )
                    })?,
                    _ => {
                        return Err(format!(
                            "columns {} all look like polynomials: put brackets around a list of them, or choose \
                             one and {ADVICE}",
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
        let order = match self.headings.get(polynomial) {
            Some(heading) if self.mentions_lmfdb && ["coeffs", "polynomial"].contains(&heading.as_str()) => {
                Some((CoefficientOrder::Ascending, "the LMFDB"))
            }
            None if is_bordeaux => Some((CoefficientOrder::Descending, "the Bordeaux tables")),
            _ => None,
        };
        if self.order.zip(order).is_some_and(|(before, now)| before.0 != now.0) {
            return Err(
                "the coefficients of this list run in another order than those before it: search them apart".into()
            );
        }
        self.order = self.order.or(order);
        Ok(Columns::Cells { polynomial, label, count: cells.len().max(self.headings.len()) })
    }

    /// The roles of the cells of a row. `None` for one that has no polynomial to show which column is which.
    pub fn arrange<'b, 'c>(&mut self, cells: &'b [Cell<'c>], is_bracketed: bool) -> Result<Option<Row<'b, 'c>>, Fault> {
        let filled = &cells[..=cells.iter().rposition(|cell| !cell.text.is_empty()).unwrap_or(0)];
        if self.columns.is_none()
            && cells.len() > 2
            && cells[0].text.is_empty()
            && cells[1..].iter().zip(0..).all(|(cell, i)| cell.text.parse() == Ok(i))
        {
            return Err(Fault::new(0, DATA_FRAME));
        }
        let is_undecided = self.columns.is_none() && !self.has_named_column() && !self.is_told();
        let lacks_polynomial = || {
            let is_entry =
                |cell: &Cell<'_>| is_convincing(cell) || looks_like_data(cell.text, false) || cell.text.contains('+');
            cells.iter().any(is_missing)
                && !cells.iter().any(is_entry)
                && !(filled.len() > 1 && filled.iter().all(is_integer))
                && (filled.len() > 1 || Entry::read(&filled[0]).is_err() || filled[0].text.len() == 1)
        };
        if is_undecided && lacks_polynomial()
            || matches!(self.columns, Some(Columns::Coefficients)) && filled.iter().all(is_missing)
        {
            self.numbers_rows |= cells.len() > 2
                && is_missing(&cells[0])
                && !cells[1..].iter().any(|cell| is_missing(cell) || is_integer(cell));
            return Ok(None);
        }
        let columns = match self.columns {
            Some(columns) => columns,
            None => self.choose(cells, is_bracketed).map_err(|message| Fault::new(cells[0].offset, message))?,
        };
        self.columns = Some(columns);
        let Columns::Cells { polynomial, label, count } = columns else {
            return Ok(Some(Row { filled, polynomial: None, label: None, headed: 0 }));
        };
        // A cell too many may be a second polynomial, or may have pushed the others out of place.
        if let Some(extra) = filled.get(count..).and_then(|extra| extra.iter().find(|cell| !cell.text.is_empty())) {
            let is_digits = extra.text.starts_with(|c: char| c.is_ascii_digit());
            let hint = if is_digits { "; a number cannot have a separator in it" } else { "" };
            return Err(Fault::new(
                extra.offset,
                format!("this row has more than the {count} cell(s) of the first{hint}"),
            ));
        }
        if cells.len() <= polynomial {
            let last = &cells[cells.len() - 1];
            let message = format!("the polynomial is missing: this row has no cell {}", polynomial + 1);
            return Err(Fault::new(last.offset + last.text.len(), message));
        }
        let headed = if self.order.is_some() { count } else { self.headings.len() };
        Ok(Some(Row { filled, polynomial: Some(polynomial), label, headed }))
    }
}

/// The words of a row that is all integers, or that has a list of coefficients among them. Elsewhere a space may
/// well be inside a polynomial.
fn split_at_spaces<'a>(row: &Cell<'a>) -> Option<Vec<Cell<'a>>> {
    let has_null = || row.text.rsplit_once(' ').is_some_and(|(_, last)| ["\\N", "NULL", "NA", "None"].contains(&last));
    if !row.text.contains(" [") && row.text.contains(char::is_alphabetic) && !has_null() {
        return None;
    }
    let words: Vec<Cell<'a>> = row.split(b' ').into_iter().filter(|word| !word.text.is_empty()).collect();
    let is_list = |word: &Cell<'_>| word.text.starts_with('[') && is_convincing(word);
    let is_separated = |word: &Cell<'_>| word.separator().is_some();
    let is_row = words.iter().all(is_integer) || words.iter().any(is_list) || words.len() == 2 && has_null();
    (words.len() > 1 && is_row && !words.iter().any(is_separated)).then_some(words)
}

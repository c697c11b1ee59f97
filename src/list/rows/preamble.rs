//! Tells the titles, headers and rows of types in a table from its rows.

use super::headings::{TYPES, has_word, heading};
use super::table::TableLayout;
use crate::family::syntax::parser::is_minus;
use crate::list::entry::{Entry, has_power, has_power_or_list, is_convincing};
use crate::list::number::{is_integer, is_missing};
use crate::list::remarks::Remark;
use crate::text::cells::Cell;
use std::borrow::Cow;

/// What a line of a table is, if it is no row.
pub enum Preamble {
    None,
    Header,
    Skipped(Remark),
}

impl TableLayout<'_> {
    /// Sorts a line of a table, and learns the separator from the header or the first row.
    pub fn preamble(&mut self, cells: &[Cell<'_>], separator: Option<u8>, is_underlined: bool) -> Preamble {
        if self.has_begun() || self.number_columns.is_some() {
            return if self.is_repeated_header(cells) {
                Preamble::Skipped(Remark::RepeatedHeader)
            } else {
                Preamble::None
            };
        }
        // In a box, rows have rules below them too.
        let is_table_head =
            is_underlined && separator == Some(b'|') && !self.has_named_column() && !cells.iter().any(is_convincing);
        if is_table_head || self.is_header(cells) {
            self.set_headings(cells);
            self.separator = separator.filter(|_| cells.len() > 1);
            return Preamble::Header;
        }
        if self.is_type_row(cells) {
            return Preamble::Skipped(Remark::TypeRow);
        }
        if let Some(remark) = self.title(cells) {
            self.separator = separator.filter(|_| cells.len() > 1 && self.has_named_column());
            return Preamble::Skipped(remark);
        }
        // A comma that only ends the line separates nothing.
        let has_columns = cells[0].text.is_empty() || cells[1..].iter().any(|cell| !cell.text.is_empty());
        self.separator = separator.filter(|_| has_columns || self.separator.is_some());
        Preamble::None
    }

    fn is_repeated_header(&self, cells: &[Cell<'_>]) -> bool {
        let is_same = |(cell, name): (&Cell<'_>, &String)| heading(&cell.value()) == *name;
        if cells.len() != self.headings.len() || !cells.iter().zip(&self.headings).all(is_same) {
            return false;
        }
        match self.number_columns {
            Some(_) => !cells.iter().all(is_integer),
            None => !cells.iter().any(is_convincing),
        }
    }

    /// Whether a line names the column of the polynomials.
    pub fn is_header(&self, cells: &[Cell<'_>]) -> bool {
        if self.wanted_number().is_some() {
            return false;
        }
        let headings: Vec<String> = cells.iter().map(|cell| heading(&cell.value())).collect();
        let Some(named) = self.named_column(&headings) else { return false };
        !has_power_or_list(&cells[named].value()) && !cells.iter().any(is_convincing)
    }

    /// Whether a line below the header gives the types of the columns, such as `text|numeric[]`.
    fn is_type_row(&self, cells: &[Cell<'_>]) -> bool {
        if self.headings.is_empty() || cells.iter().any(|cell| has_power(cell.text) || is_convincing(cell)) {
            return false;
        }
        let is_type = |cell: &Cell<'_>| TYPES.iter().any(|name| heading(cell.text).starts_with(name));
        match self.named_column(&self.headings).or(self.wanted_number()) {
            Some(polynomial) => cells.get(polynomial).is_some_and(is_type),
            None => cells.iter().all(is_type),
        }
    }

    /// Takes a line before the first row as a title, or as headings that name no polynomial, unless it might be a row.
    fn title(&mut self, cells: &[Cell<'_>]) -> Option<Remark> {
        // Below a header that names the column, every line is a row.
        if self.has_named_column() && !self.mentions_lmfdb {
            return None;
        }
        // What R and pandas write above one column that has no name.
        if matches!(cells, [corner, name] if corner.value().is_empty() && ["x", "0"].contains(&&*name.value())) {
            return Some(Remark::Title);
        }
        let filled: Vec<Cow<'_, str>> = cells.iter().map(Cell::value).filter(|text| !text.is_empty()).collect();
        let is_null = |cell: &Cell<'_>| !cell.text.is_empty() && is_missing(cell);
        if cells.iter().any(|cell| is_convincing(cell) || is_null(cell)) {
            return None;
        }
        let may_be_row = match &filled[..] {
            // A label and an empty cell.
            [only] if is_title(only) => cells.len() == 2 && !is_code(only),
            [_, _, ..] if filled.len() != self.headings.len() && are_headings(&filled) => {
                self.set_headings(cells);
                false
            }
            _ => return None,
        };
        let may_be_faulty_row = filled.iter().any(|text| may_be_faulty(text));
        Some(if may_be_row || may_be_faulty_row { Remark::SkippedData } else { Remark::Title })
    }
}

/// Whether the only cell of a line is prose or code.
fn is_title(text: &str) -> bool {
    if text.starts_with("Poly(") || Entry::read(&Cell::new(text)).is_ok() {
        return false;
    }
    if !has_power_or_list(text) {
        return has_word(text, 2);
    }
    let first_word = text.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    has_word(first_word, 3) || is_code(text)
}

fn is_code(text: &str) -> bool {
    text.contains('=') && !text.contains('\\') && (has_word(text, 4) || text.contains(".<"))
}

/// Words, or else symbols such as `n`, `a_1` and `$P_n(x)$`.
fn are_headings(texts: &[Cow<'_, str>]) -> bool {
    let is_symbol = |text: &Cow<'_, str>| {
        text.contains(char::is_alphabetic)
            && !text.starts_with(['[', '{'])
            && !text.contains('-')
            && !may_be_faulty(text)
    };
    if texts.iter().all(is_symbol) {
        return true;
    }
    texts.iter().any(|text| has_word(text, 2)) && !texts.iter().any(|text| has_power_or_list(text))
}

/// Whether a text may be a polynomial with a fault. A power alone may be a heading in LaTeX, such as `$2^n$`.
fn may_be_faulty(text: &str) -> bool {
    has_sum(text) || has_power(text) && (!text.starts_with('$') || text.contains('-'))
}

fn has_sum(text: &str) -> bool {
    text.contains('+') || text.split(' ').any(|word| word.chars().count() == 1 && word.starts_with(is_minus))
}

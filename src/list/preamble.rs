//! Tells the titles, headers and rows of types in a table from its rows.

use super::entry::{Entry, is_convincing, is_missing, looks_like_data};
use super::headings::{TYPES, has_word, heading};
use super::{layout::Layout, remarks::Remark};
use crate::family::parser::is_minus;
use crate::text::cells::Cell;
use std::borrow::Cow;

/// What a line of a table is, if it is no row.
pub enum Preamble {
    None,
    Header,
    Skipped(Remark),
}

impl Layout<'_> {
    /// Sorts a line of a table, and learns the separator from the header or the first row.
    pub fn preamble(&mut self, cells: &[Cell<'_>], separator: Option<u8>, is_underlined: bool) -> Preamble {
        if self.has_begun() {
            let is_same = |(cell, name): (&Cell<'_>, &String)| heading(&cell.value()) == *name;
            let is_header = cells.len() == self.headings.len() && cells.iter().zip(&self.headings).all(is_same);
            let is_repeated = is_header && !cells.iter().any(is_convincing);
            return if is_repeated { Preamble::Skipped(Remark::RepeatedHeader) } else { Preamble::None };
        }
        // In a box, rows have rules below them too.
        let is_table_head =
            is_underlined && separator == Some(b'|') && !self.has_named_column() && !cells.iter().any(is_convincing);
        let kind = if is_table_head || self.is_header(cells) {
            self.set_headings(cells);
            Preamble::Header
        } else if self.is_type_row(cells) {
            return Preamble::Skipped(Remark::TypeRow);
        } else {
            self.title(cells).map_or(Preamble::None, Preamble::Skipped)
        };
        let is_table = match kind {
            Preamble::None => cells.iter().filter(|cell| !cell.text.is_empty()).count() > 1 || cells[0].text.is_empty(),
            _ => cells.len() > 1 && (is_table_head || self.has_named_column()),
        };
        self.separator = separator.filter(|_| is_table || self.separator.is_some() && matches!(kind, Preamble::None));
        kind
    }

    /// Whether a line names the column of the polynomials.
    fn is_header(&self, cells: &[Cell<'_>]) -> bool {
        let headings: Vec<String> = cells.iter().map(|cell| heading(&cell.value())).collect();
        let is_wanted_number = self.wanted.is_some_and(|wanted| wanted.parse::<usize>().is_ok());
        let named = self.named_column(&headings).filter(|_| !is_wanted_number);
        named.is_some_and(|i| !looks_like_data(&cells[i].value(), true)) && !cells.iter().any(is_convincing)
    }

    /// Whether a line below the header gives the types of the columns, such as `text|numeric[]`.
    fn is_type_row(&self, cells: &[Cell<'_>]) -> bool {
        let is_type = |cell: &Cell<'_>| TYPES.iter().any(|name| heading(cell.text).starts_with(name));
        let polynomial =
            self.named_column(&self.headings).or_else(|| self.wanted?.parse::<usize>().ok()?.checked_sub(1));
        let has_type = polynomial.map_or_else(|| cells.iter().all(is_type), |i| cells.get(i).is_some_and(is_type));
        !self.headings.is_empty()
            && has_type
            && !cells.iter().any(|cell| looks_like_data(cell.text, false) || is_convincing(cell))
    }

    /// Takes a line before the first row as a title, unless it might be a row, even a faulty one.
    fn title(&mut self, cells: &[Cell<'_>]) -> Option<Remark> {
        // Below a header that names the column, every line is a row.
        if self.has_named_column() && !self.mentions_lmfdb {
            return None;
        }
        let filled: Vec<Cow<'_, str>> = cells.iter().map(Cell::value).filter(|text| !text.is_empty()).collect();
        let (first, has_data) = (filled.first()?, filled.iter().any(|text| looks_like_data(text, true)));
        // What R and pandas write above one column that has no name.
        if matches!(cells, [corner, name] if corner.value().is_empty() && ["x", "0"].contains(&&*name.value())) {
            return Some(Remark::Title);
        }
        let opens_with_word = has_word(first.split(|c: char| !c.is_alphabetic()).next().unwrap_or(""), 3);
        let is_code = first.contains('=') && !first.contains('\\') && (has_word(first, 4) || first.contains(".<"));
        let is_prose = match has_data {
            true => filled.len() == 1 && (opens_with_word || is_code),
            false => filled.iter().any(|text| has_word(text, 2)),
        };
        let is_null = |cell: &Cell<'_>| !cell.text.is_empty() && is_missing(cell);
        let is_row = first.starts_with("Poly(")
            || cells.iter().any(|cell| is_convincing(cell) || is_null(cell))
            || filled.len() == 1 && Entry::read(&Cell::new(first)).is_ok();
        if !is_prose || is_row || (filled.len() > 1 && filled.len() == self.headings.len()) {
            return None;
        }
        if filled.len() > 1 {
            self.set_headings(cells);
        }
        let has_sum = |text: &str| {
            text.contains('+') || text.split(' ').any(|word| word.chars().count() == 1 && word.starts_with(is_minus))
        };
        let may_be_row = filled.iter().any(|text| looks_like_data(text, false) || has_sum(text))
            || filled.len() == 1 && cells.len() == 2 && !is_code;
        Some(if may_be_row { Remark::SkippedData } else { Remark::Title })
    }
}

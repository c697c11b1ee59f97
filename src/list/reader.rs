//! Finds the rows in each statement of a file.

use super::draft::Draft;
use super::entry::{Entry, is_convincing, is_integer, is_missing, looks_like_data};
use super::remarks::{Remark, Remarks};
use super::statement::{Statement, Statements, is_rule};
use super::{headings::may_head_numbers, json, neighbours::Neighbours, wrapping};
use super::{layout::Layout, preamble::Preamble};
use crate::error::{Result, abridge};
use crate::family::fault::Fault;
use crate::text::{cells::Cell, lines::Lines};
use std::collections::BTreeSet;
use std::io::Read;

/// All that is known of a file so far.
pub struct Reading<'a> {
    pub layout: Layout<'a>,
    pub remarks: Remarks,
    pub draft: Draft,
    pub used_legacy_encoding: bool,
    neighbours: Neighbours,
    /// The last title, until a row follows it.
    title: String,
    /// The letters that polynomials were assigned to, in lower case.
    names: BTreeSet<char>,
}

pub fn read<'a>(lines: Lines<impl Read>, column: Option<&'a str>) -> Result<Reading<'a>> {
    let (mut statements, mut statement) = (Statements::new(lines), Statement::default());
    let mut reading = Reading {
        layout: Layout::new(column),
        remarks: Remarks::default(),
        draft: Draft::default(),
        used_legacy_encoding: false,
        neighbours: Neighbours::default(),
        title: String::new(),
        names: BTreeSet::new(),
    };
    let file = statements.lines.name().to_path_buf();
    while statements.next(&mut statement, &mut reading.layout, &mut reading.remarks)? {
        let outcome = Rows { statement: &statement, reading: &mut reading }.read();
        outcome.map_err(|fault| statement.locate(&file, fault))?;
        reading.neighbours.locate(|fault| statement.locate(&file, fault));
    }
    reading.used_legacy_encoding = statements.lines.used_legacy_encoding;
    reading.neighbours.verdict()?;
    Ok(reading)
}

/// The rows of one statement. Offsets in cells and faults count from its start.
pub struct Rows<'a, 'b> {
    pub statement: &'a Statement,
    pub reading: &'a mut Reading<'b>,
}

impl Rows<'_, '_> {
    pub fn remark(&mut self, remark: Remark, offset: usize) {
        self.reading.remarks.add(remark, self.statement.line(offset));
    }

    fn read(&mut self) -> Result<(), Fault> {
        let Statement { text, name, value, is_list, .. } = self.statement;
        let end = text.trim_end_matches([';', ',', ':', ' ', '\t', '\\']).len().max(*value);
        let (value, layout) = (Cell::row(text).part(*value, end), &mut self.reading.layout);
        if *is_list && json::has_objects(value.text) {
            return json::read(self, value);
        }
        let items = if *is_list { value.items() } else { None };
        let is_named = !name.is_empty() && layout.separator.is_none();
        match items {
            Some(items) if name == "columns" => {
                layout.begin_section();
                layout.set_headings(&items);
            }
            Some(items) if name == "data" => {
                layout.begin_section();
                self.list(value, &items, true)?;
                self.reading.layout.is_below_data = true;
            }
            _ if is_rule(text) => {}
            _ if is_footer(text) => self.remark(Remark::Footer, 0),
            // Beside the polynomials, a program may keep labels or class numbers.
            Some(items) if is_named && is_auxiliary(&items, layout.is_below_data) => {
                self.remark(Remark::SkippedData, 0)
            }
            _ if layout.is_below_data && !holds_polynomial(&value, 3) => {
                self.remark(if looks_like_data(text, false) { Remark::SkippedData } else { Remark::Code }, 0);
            }
            items => {
                if layout.is_below_data {
                    layout.begin_section();
                }
                match items {
                    Some(items) => self.list(value, &items, false)?,
                    None if is_named && (layout.width().is_some() || is_convincing(&value)) => {
                        self.row(&[value], false)?
                    }
                    None => self.table()?,
                }
            }
        }
        Ok(())
    }

    /// Takes the cell that holds a polynomial, or marks that there is none.
    pub fn entry(&mut self, label: &str, cell: &Cell<'_>) -> Result<(), Fault> {
        let line = self.statement.line(cell.offset);
        if is_missing(cell) {
            self.reading.remarks.add(Remark::Missing, line);
            return Ok(());
        }
        let (entry, doubt) = Entry::read_with_doubt(cell)?;
        // R heads a column that has no name with "x".
        let is_header = cell.text == "\"x\"" && !self.statement.is_list && self.reading.draft.is_empty();
        let doubt = doubt.or_else(|| is_header.then(|| "is read as the polynomial T".into()));
        if wrapping::opens_like_remainder(cell) && !self.statement.is_list && !self.reading.draft.is_empty() {
            self.reading.remarks.add_once(Remark::NotJoined, line);
        }
        self.question_variable(cell, line);
        self.push(line, label, entry, doubt.map(|doubt| (cell, doubt)));
        Ok(())
    }

    /// In `f = x^3 - 10` and then `g = f^2 + 1`, the second is no polynomial in f.
    fn question_variable(&mut self, cell: &Cell<'_>, line: usize) {
        let letters = || cell.text.chars().filter(|c| c.is_alphabetic()).map(|c| c.to_ascii_lowercase());
        let names = &mut self.reading.names;
        if !names.is_empty() && letters().next().is_some() && letters().all(|c| names.contains(&c)) {
            self.reading.remarks.add(Remark::DefinedName, line);
        }
        names.extend(self.statement.name.parse::<char>().ok().filter(|&name| letters().all(|c| c != name)));
    }

    /// Takes a row whose cells are the coefficients. It had this many, with the empty ones at its end.
    fn coefficients(&mut self, filled: &[Cell<'_>], count: usize) -> Result<(), Fault> {
        let (line, title) = (self.statement.line(filled[0].offset), std::mem::take(&mut self.reading.title));
        if may_head_numbers(&title, filled.len()) {
            self.reading.remarks.add(Remark::OtherColumns, line);
        }
        if filled.len() < count || self.statement.text.ends_with('\\') {
            self.reading.remarks.add(Remark::OpenEnd, line);
        }
        self.push(line, "", Entry::from_items(filled)?, None);
        Ok(())
    }

    fn push(&mut self, line: usize, label: &str, entry: Entry, doubt: Option<(&Cell<'_>, String)>) {
        if let Some((cell, doubt)) = doubt {
            self.reading.remarks.add_with(Remark::Reading, line, || format!("'{}' {doubt}", abridge(cell.text)));
        }
        self.reading.draft.push(line, label, entry);
    }

    fn row(&mut self, cells: &[Cell<'_>], is_bracketed: bool) -> Result<(), Fault> {
        let (line, Reading { layout, remarks, neighbours, .. }) =
            (self.statement.line(cells[0].offset), &mut *self.reading);
        let Some(row) = layout.arrange(cells, is_bracketed)? else {
            remarks.add(Remark::Missing, line);
            return Ok(());
        };
        let Some(polynomial) = row.polynomial else { return self.coefficients(row.filled, cells.len()) };
        if cells.len() > 1 {
            if neighbours.inspect(&self.statement.text, cells, polynomial, &row, layout.is_told())? {
                remarks.add(Remark::SplitInDoubt, line);
            }
            // A class group is also a list of numbers.
            if layout.has_guessed(polynomial) && !cells[polynomial].text.contains(char::is_alphabetic) {
                remarks.add_with(Remark::GuessedColumn, line, || layout.describe(std::iter::once(polynomial)));
            }
            if row.unused().next().is_some() {
                remarks.add_with(Remark::Unused, line, || layout.describe(row.unused()));
            }
        }
        self.entry(&row.label.and_then(|i| cells.get(i)).map(Cell::value).unwrap_or_default(), &cells[polynomial])
    }

    /// A list of coefficients, one record, or a list of either or of polynomials.
    pub fn list(&mut self, whole: Cell<'_>, items: &[Cell<'_>], is_data: bool) -> Result<(), Fault> {
        if let Some(item) = items.iter().find(|item| item.text.contains(';') && item.split(b';').len() > 1) {
            let at = item.offset + item.split(b';')[0].text.len();
            return Err(Fault::new(at, "this is a matrix: give one of its columns, or write each row as a list"));
        }
        if !is_data && !is_list_of_rows(items) {
            return self.record(whole, items);
        }
        items.iter().try_for_each(|item| match item.items() {
            None if is_missing(item) => self.entry("", item),
            None if is_integer(item) => {
                Err(Fault::new(item.offset, "expected a polynomial or a list: a number cannot have a separator in it"))
            }
            inner => self.record(*item, &inner.unwrap_or_default()),
        })
    }

    fn record(&mut self, whole: Cell<'_>, items: &[Cell<'_>]) -> Result<(), Fault> {
        // A faulty list of coefficients is still one, so that the error points at the fault.
        let is_field = |item: &Cell<'_>| {
            !is_integer(item) && (item.text.starts_with(['"', '\'', '[', '{', '(']) || looks_like_data(item.text, true))
        };
        if items.iter().any(is_field) { self.row(items, true) } else { self.row(&[whole], false) }
    }

    fn table(&mut self) -> Result<(), Fault> {
        let (text, layout) = (self.statement.text.as_str(), &mut self.reading.layout);
        let text = text.strip_suffix('\\').filter(|_| layout.separator.is_none()).unwrap_or(text);
        layout.is_markdown |= self.statement.is_underlined && text.trim_start().starts_with('|');
        let (cells, separator) = layout.split(text);
        match layout.preamble(&cells, separator, self.statement.is_underlined) {
            Preamble::None => self.row(&cells, false)?,
            Preamble::Header => {}
            Preamble::Skipped(remark) => {
                self.reading.title = text.into();
                self.remark(remark, 0);
            }
        }
        Ok(())
    }
}

/// Whether the items are rows, and not the numbers of one polynomial or the cells of one record.
pub fn is_list_of_rows(items: &[Cell<'_>]) -> bool {
    let filled = || items.iter().filter(|item| !is_missing(item));
    if filled().next().is_none() || items.iter().any(is_integer) {
        return false;
    }
    if filled().any(|item| item.items().is_some()) {
        return filled().all(|item| item.items().is_some());
    }
    // A quotation beside one polynomial is its label, unless it is a polynomial too.
    let is_label = |item: &&Cell<'_>| {
        item.text.starts_with(['"', '\''])
            && !looks_like_data(item.text, true)
            && (item.text.len() < 5 || Entry::read(item).is_err())
    };
    filled().find(is_label).is_none() || filled().filter(|item| is_convincing(item)).nth(1).is_some()
}

/// Whether a polynomial is in the cell, or in a list or row there, up to some depth.
pub fn holds_polynomial(cell: &Cell<'_>, depth: usize) -> bool {
    let parts = || cell.items().or_else(|| Some(cell.split(cell.separator()?)));
    is_convincing(cell)
        || depth > 0 && parts().is_some_and(|parts| parts.iter().any(|part| holds_polynomial(part, depth - 1)))
}

/// How psql ends a table, as in `(3 rows)`, and how pg_dump does.
fn is_footer(text: &str) -> bool {
    let count = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(" rows)").or(rest.strip_suffix(" row)")));
    count.is_some_and(|count| count.parse::<u64>().is_ok()) || text == "\\."
}

/// Whether a named list holds only words or, below the data, only numbers.
fn is_auxiliary(items: &[Cell<'_>], is_below_data: bool) -> bool {
    let is_word = |item: &Cell<'_>| {
        item.text.starts_with(['"', '\''])
            && !is_integer(item)
            && !looks_like_data(item.text, true)
            && !item.text.contains(['+', '-'])
    };
    items.iter().all(is_word) || is_below_data && items.iter().all(is_integer)
}

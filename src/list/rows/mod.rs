//! Finds the rows in plain text: in tables, in bracketed lists and in objects.

mod comment;
pub mod headings;
mod neighbours;
mod number_columns;
mod objects;
mod preamble;
mod statement;
mod table;
mod wrapping;

use super::ListOptions;
use super::conservation::{Ledger, Use};
use super::draft::Draft;
use super::entry::{Entry, has_power, has_power_or_list, holds_polynomial, is_convincing};
use super::layouts::sections;
use super::number::{is_integer, is_missing};
use super::remarks::{Remark, Remarks};
use super::source::ListText;
use crate::error::{Result, abridge};
use crate::family::syntax::fault::Fault;
use crate::text::cells::Cell;
pub use comment::{is_comment, without_comment};
use neighbours::Neighbours;
use number_columns::NumberColumns;
pub use number_columns::missing_header;
use preamble::Preamble;
use statement::{Statement, Statements};
pub use statement::{assignment, is_rule};
use std::collections::BTreeSet;
use table::TableLayout;

/// All that is known of a file so far.
pub struct Reading<'a> {
    source: &'a ListText,
    options: &'a ListOptions,
    pub table: TableLayout<'a>,
    pub remarks: Remarks,
    pub draft: Draft,
    pub ledger: Ledger,
    neighbours: Neighbours,
    /// The last title, until a row follows it.
    title: String,
    /// The letters that polynomials were assigned to, in lower case.
    names: BTreeSet<char>,
}

/// Reads the plain rows of a source. Their text has the same places as the source's own.
pub fn read<'a>(source: &'a ListText, plain: &str, options: &'a ListOptions) -> Result<Reading<'a>> {
    let mut reading = Reading {
        source,
        options,
        table: TableLayout::new(options.column.as_deref()),
        remarks: Remarks::default(),
        draft: Draft::default(),
        ledger: Ledger::default(),
        neighbours: Neighbours::default(),
        title: String::new(),
        names: BTreeSet::new(),
    };
    sections(plain).try_for_each(|section| reading.read_section(section)).map_err(|fault| source.locate(fault))?;
    reading.neighbours.verdict().map_err(|fault| source.locate(fault))?;
    Ok(reading)
}

impl Reading<'_> {
    fn read_section(&mut self, section: Cell<'_>) -> Result<(), Fault> {
        self.table.begin_list();
        let mut statements = Statements::new(section);
        let mut statement = Statement::default();
        while statements.next(&mut statement, self)? {
            Rows { statement: &statement, reading: self }.read().map_err(|fault| statement.placed(fault))?;
        }
        Ok(())
    }

    fn remark(&mut self, remark: Remark, place: usize) {
        self.remarks.add(remark, self.source.line(place));
    }
}

/// The rows of one statement. Offsets in cells and faults count from its start.
struct Rows<'a, 'b> {
    statement: &'a Statement,
    reading: &'a mut Reading<'b>,
}

impl Rows<'_, '_> {
    fn line(&self, offset: usize) -> usize {
        self.reading.source.line(self.statement.place(offset))
    }

    fn remark(&mut self, remark: Remark, offset: usize) {
        self.reading.remark(remark, self.statement.place(offset));
    }

    /// Tells the check for lost polynomials to pass over these cells, and what lies between them.
    fn account_for(&mut self, first: &Cell<'_>, last: &Cell<'_>) {
        let span = self.statement.place(first.offset)..self.statement.place(last.span().end);
        self.reading.ledger.enter(span, Use::Accounted);
    }

    fn read(&mut self) -> Result<(), Fault> {
        let Statement { text, name, is_list, .. } = self.statement;
        let value = self.statement.value();
        if *is_list && objects::has_objects(value.text) {
            return objects::read(self, value);
        }
        let items = if *is_list { value.items() } else { None };
        match items {
            Some(items) if name == "columns" => {
                self.reading.table.begin_list();
                self.take_number_columns(&items)?;
                self.reading.table.set_headings(&items);
            }
            Some(items) if name == "data" => {
                self.reading.table.begin_list();
                self.list_of_rows(&items)?;
                self.reading.table.is_below_data = true;
            }
            _ if is_rule(text) => {}
            _ if is_footer(text) => self.remark(Remark::Footer, 0),
            items => return self.read_other(value, items),
        }
        Ok(())
    }

    /// A statement whose name does not tell what it is.
    fn read_other(&mut self, value: Cell<'_>, items: Option<Vec<Cell<'_>>>) -> Result<(), Fault> {
        let table = &mut self.reading.table;
        let is_assignment = !self.statement.name.is_empty() && table.separator.is_none();
        // Beside the polynomials, a program may keep labels or class numbers.
        if is_assignment && items.as_ref().is_some_and(|items| is_auxiliary(items, table.is_below_data)) {
            self.remark(Remark::Title, 0);
            return Ok(());
        }
        if table.is_below_data {
            if !holds_polynomial(&value, 3) {
                self.remark(Remark::Code, 0);
                return Ok(());
            }
            table.begin_list();
            table.is_below_data = true;
        }
        match items {
            Some(items) if is_list_of_rows(&items) => self.list_of_rows(&items),
            Some(items) => self.record(value, &items),
            None if is_assignment && (table.width().is_some() || is_convincing(&value)) => self.row(&[value], false),
            None => self.line_of_table(),
        }
    }

    /// Each item is a polynomial, a list of coefficients or a record.
    fn list_of_rows(&mut self, items: &[Cell<'_>]) -> Result<(), Fault> {
        check_items(items)?;
        for item in items {
            match item.items() {
                None if is_missing(item) => self.remark(Remark::Missing, item.offset),
                None if is_integer(item) => {
                    let message = "expected a polynomial or a list: a number cannot have a separator in it";
                    return Err(Fault::new(item.offset, message));
                }
                inner => self.record(*item, &inner.unwrap_or_default())?,
            }
        }
        Ok(())
    }

    /// A list whose items are the cells of one row, or else its coefficients.
    fn record(&mut self, whole: Cell<'_>, items: &[Cell<'_>]) -> Result<(), Fault> {
        check_items(items)?;
        if self.reading.table.number_columns.is_some() && !items.is_empty() {
            return self.row(items, true);
        }
        // A faulty list of coefficients is still one, so that the error points at the fault.
        let is_field = |item: &Cell<'_>| {
            !is_integer(item) && (item.text.starts_with(['"', '\'', '(']) || has_power_or_list(item.text))
        };
        if !items.iter().any(is_field) {
            return self.row(&[whole], false);
        }
        if !self.reading.table.has_begun() && (self.take_number_columns(items)? || self.reading.table.is_header(items))
        {
            self.reading.table.set_headings(items);
            return Ok(());
        }
        self.row(items, true)
    }

    fn line_of_table(&mut self) -> Result<(), Fault> {
        let table = &mut self.reading.table;
        let mut text = self.statement.text.as_str();
        if table.separator.is_none() {
            text = text.strip_suffix('\\').unwrap_or(text);
        }
        table.is_markdown |= self.statement.is_underlined && text.trim_start().starts_with('|');
        let (cells, separator) = table.split(text);
        if !table.has_begun() && self.take_header_of_numbers(&cells, separator)? {
            return Ok(());
        }
        match self.reading.table.preamble(&cells, separator, self.statement.is_underlined) {
            Preamble::None => self.row(&cells, false)?,
            Preamble::Header => {}
            Preamble::Skipped(remark) => {
                self.reading.title = text.into();
                self.remark(remark, 0);
                if remark == Remark::SkippedData || remark == Remark::RepeatedHeader {
                    self.account_for(&cells[0], &cells[cells.len() - 1]);
                }
            }
        }
        Ok(())
    }

    /// Whether a line heads columns of numbers. Those may also be set apart by spaces.
    fn take_header_of_numbers(&mut self, cells: &[Cell<'_>], separator: Option<u8>) -> Result<bool, Fault> {
        let words = if separator.is_none() { Cell::row(&self.statement.text).words() } else { Vec::new() };
        let (cells, separator) = if words.len() > 1 { (&words[..], Some(b' ')) } else { (cells, separator) };
        // In "The fields with a and b", the letters head nothing.
        let is_sentence = separator == Some(b' ') && self.statement.words_below != words.len();
        if is_sentence || !self.take_number_columns(cells)? {
            return Ok(false);
        }
        self.reading.table.set_headings(cells);
        self.reading.table.separator = separator;
        Ok(true)
    }

    /// Whether these headings name the parameters, or a column for each coefficient.
    fn take_number_columns(&mut self, headings: &[Cell<'_>]) -> Result<bool, Fault> {
        let Some(first) = headings.first() else { return Ok(false) };
        let names: Vec<_> = headings.iter().map(Cell::value).collect();
        let found = NumberColumns::recognise(&names, self.reading).map_err(|text| Fault::new(first.offset, text))?;
        if found.is_none() {
            return Ok(false);
        }
        self.reading.table.number_columns = found;
        self.account_for(first, &headings[headings.len() - 1]);
        Ok(true)
    }

    fn row(&mut self, cells: &[Cell<'_>], is_bracketed: bool) -> Result<(), Fault> {
        if self.reading.table.number_columns.is_some() {
            return self.row_of_numbers(cells);
        }
        if let Some(family) = &self.reading.options.family {
            return Err(Fault::new(cells[0].offset, missing_header(family)));
        }
        let line = self.line(cells[0].offset);
        let Reading { table, remarks, neighbours, .. } = &mut *self.reading;
        let Some(row) = table.arrange(cells, is_bracketed)? else {
            remarks.add(Remark::Missing, line);
            return Ok(());
        };
        let Some(polynomial) = row.polynomial else { return self.coefficients(row.filled, cells.len()) };
        if cells.len() > 1 {
            if neighbours.inspect(self.statement, cells, polynomial, &row)? {
                remarks.add(Remark::SplitInDoubt, line);
            }
            // A class group is also a list of numbers.
            if table.has_guessed(polynomial) && !cells[polynomial].text.contains(char::is_alphabetic) {
                remarks.add_with(Remark::GuessedColumn, line, || table.describe(std::iter::once(polynomial)));
            }
            if row.unused().next().is_some() {
                remarks.add_with(Remark::Unused, line, || table.describe(row.unused()));
            }
        }
        let label = row.label.and_then(|i| cells.get(i)).map(Cell::value).unwrap_or_default();
        self.entry(&label, &cells[polynomial])
    }

    /// Takes a row whose cells are the coefficients. It had this many, with the empty ones at its end.
    fn coefficients(&mut self, filled: &[Cell<'_>], count: usize) -> Result<(), Fault> {
        let start = filled[0].offset;
        if headings::may_head_numbers(&std::mem::take(&mut self.reading.title), filled.len()) {
            self.remark(Remark::OtherColumns, start);
        }
        // A workbook has no end of a row that could have been left open.
        if (filled.len() < count || self.statement.text.ends_with('\\')) && !self.reading.source.is_workbook() {
            self.remark(Remark::OpenEnd, start);
        }
        self.account_for(&filled[0], &filled[filled.len() - 1]);
        self.reading.draft.push(self.line(start), "", Entry::from_items(filled)?);
        Ok(())
    }

    /// Takes the cell that holds a polynomial, or marks that there is none.
    fn entry(&mut self, label: &str, cell: &Cell<'_>) -> Result<(), Fault> {
        let line = self.line(cell.offset);
        if is_missing(cell) {
            self.reading.remarks.add(Remark::Missing, line);
            return Ok(());
        }
        let (entry, mut doubt) = Entry::read_with_doubt(cell)?;
        let is_first = self.reading.draft.is_empty();
        if !self.statement.is_list {
            // R heads a column that has no name with "x".
            if is_first && cell.text == "\"x\"" {
                doubt = Some("is read as the polynomial T".into());
            }
            if !is_first && wrapping::opens_like_remainder(cell) {
                self.reading.remarks.add_once(Remark::NotJoined, line);
            }
        }
        if let Some(doubt) = doubt {
            self.reading.remarks.add_with(Remark::Reading, line, || format!("'{}' {doubt}", abridge(cell.text)));
        }
        self.question_variable(cell, line);
        self.account_for(cell, cell);
        self.reading.draft.push(line, label, entry);
        Ok(())
    }

    /// In `f = x^3 - 10` and then `g = f^2 + 1`, the second is no polynomial in f.
    fn question_variable(&mut self, cell: &Cell<'_>, line: usize) {
        let letters = || cell.text.chars().filter(|c| c.is_alphabetic()).map(|c| c.to_ascii_lowercase());
        let names = &mut self.reading.names;
        if !names.is_empty() && letters().next().is_some() && letters().all(|c| names.contains(&c)) {
            self.reading.remarks.add(Remark::DefinedName, line);
        }
        if let Ok(name) = self.statement.name.parse::<char>()
            && letters().all(|c| c != name)
        {
            names.insert(name);
        }
    }
}

/// Refuses what only looks like a list: a matrix of PARI, or an array that was printed in part.
fn check_items(items: &[Cell<'_>]) -> Result<(), Fault> {
    if let Some(dots) = items.iter().find(|item| item.text == "...") {
        return Err(Fault::new(dots.offset, "rows are left out here, or numbers: print or save the whole list"));
    }
    for item in items.iter().filter(|item| item.text.contains(';')) {
        if let [first, _, ..] = item.split(b';')[..] {
            let message = "this is a matrix: give one of its columns, or write each row as a list";
            return Err(Fault::new(first.span().end, message));
        }
    }
    Ok(())
}

/// Whether the items are rows, and not the numbers of one polynomial or the cells of one record.
fn is_list_of_rows(items: &[Cell<'_>]) -> bool {
    let filled = || items.iter().filter(|item| !is_missing(item));
    if filled().next().is_none() || items.iter().any(is_integer) {
        return false;
    }
    if filled().any(|item| item.items().is_some()) {
        return filled().all(|item| item.items().is_some());
    }
    // A quotation beside one polynomial is its label, unless it is a polynomial too.
    let is_label = |item: &Cell<'_>| is_quoted_word(item) && (item.text.len() < 5 || Entry::read(item).is_err());
    !filled().any(is_label) || filled().filter(|item| is_convincing(item)).nth(1).is_some()
}

fn is_quoted_word(item: &Cell<'_>) -> bool {
    item.text.starts_with(['"', '\'']) && !is_integer(item) && !has_power(item.text) && !item.text.contains(['[', '{'])
}

/// How psql ends a table, as in `(3 rows)`, and how pg_dump does.
fn is_footer(text: &str) -> bool {
    let count = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(" rows)").or(rest.strip_suffix(" row)")));
    count.is_some_and(|count| count.parse::<u64>().is_ok()) || text == "\\."
}

/// Whether a named list holds only words or, below the data, only numbers.
fn is_auxiliary(items: &[Cell<'_>], is_below_data: bool) -> bool {
    let is_word = |item: &Cell<'_>| is_quoted_word(item) && !item.text.contains(['+', '-']);
    items.iter().all(is_word) || is_below_data && items.iter().all(is_integer)
}

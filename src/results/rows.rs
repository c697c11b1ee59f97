//! Writes rows as CSV or JSON Lines.

use crate::poly::print;
use crate::search::columns::cell::Cell;
use crate::search::columns::{Column, fixed, headings};
use crate::search::members::columns::MemberColumn;
use crate::search::row::{MemberRow, Row};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};
use std::fmt::Write;

/// The format of a result file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// Comma-separated values, with a header.
    #[default]
    Csv,
    /// One JSON object in each line.
    Jsonl,
}

/// Whether a spreadsheet would run this cell as a formula.
fn is_formula(text: &str) -> bool {
    text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// Whether a cell holds a separator of any dialect of CSV.
fn needs_quotes(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r' | b';' | b'\t' | b'|' | b'\\'))
        || text.ends_with(' ')
}

/// JSON readers round numbers past 2^53, so those are written as strings.
fn exact_in_json(n: &impl ToPrimitive) -> Option<i64> {
    n.to_i64().filter(|word| word.unsigned_abs() < 1 << 53)
}

impl Format {
    /// A cell without the apostrophe that was put before a formula.
    pub(super) fn unguarded(self, cell: &str) -> &str {
        cell.strip_prefix('\'').filter(|text| self == Self::Csv && is_formula(text)).unwrap_or(cell)
    }
}

/// The columns of a job's files.
#[derive(Clone, Debug)]
pub struct Table {
    /// The parameters, or `row`.
    pub keys: Vec<String>,
    pub has_labels: bool,
    pub columns: Vec<Column>,
    /// `Some` if the result has a row for each member, and none for a hit.
    pub member_columns: Option<Vec<MemberColumn>>,
    pub format: Format,
    /// Whether a polynomial is guarded from spreadsheets as a label is.
    pub guards_polynomials: bool,
}

/// Writes the cells of one line.
struct LineWriter<'a> {
    out: &'a mut String,
    format: Format,
    is_first: bool,
}

impl LineWriter<'_> {
    fn begin(&mut self, name: &str) {
        match (self.format, std::mem::take(&mut self.is_first)) {
            (Format::Csv, true) => {}
            (Format::Csv, false) => self.out.push(','),
            (Format::Jsonl, is_first) => self.out.extend([if is_first { "{\"" } else { ",\"" }, name, "\":"]),
        }
    }

    /// A number, or anything else that needs no quotes.
    fn bare(&mut self, name: &str, value: impl std::fmt::Display) {
        self.begin(name);
        write!(self.out, "{value}").expect("writing to a string cannot fail");
    }

    fn integer(&mut self, name: &str, value: &(impl std::fmt::Display + ToPrimitive)) {
        match exact_in_json(value) {
            Some(word) => self.bare(name, word),
            None if self.format == Format::Csv => self.bare(name, value),
            None => self.text(name, &value.to_string()),
        }
    }

    /// Text that this program wrote. A polynomial must stay as PARI reads it, even with a minus in front.
    fn text(&mut self, name: &str, value: &str) {
        self.begin(name);
        match self.format {
            Format::Jsonl => self.out.push_str(&serde_json::Value::from(value).to_string()),
            Format::Csv => self.csv_cell(value, needs_quotes(value)),
        }
    }

    /// A user's text. In CSV, an apostrophe keeps a spreadsheet from running it as a formula.
    fn guarded(&mut self, name: &str, value: &str) {
        if self.format == Format::Jsonl {
            return self.text(name, value);
        }
        self.begin(name);
        let is_quoted = needs_quotes(value) || value.starts_with([' ', '[', '{', '(']) && name == fixed::LABEL;
        if is_formula(value) { self.csv_cell(&format!("'{value}"), is_quoted) } else { self.csv_cell(value, is_quoted) }
    }

    fn csv_cell(&mut self, value: &str, is_quoted: bool) {
        if is_quoted { self.out.extend(["\"", &value.replace('"', "\"\""), "\""]) } else { self.out.push_str(value) }
    }

    fn cell(&mut self, name: &str, cell: Option<&Cell>) {
        let is_csv = self.format == Format::Csv;
        match cell {
            None => self.bare(name, if is_csv { "" } else { "null" }),
            Some(Cell::Integer(n)) => self.integer(name, n),
            Some(Cell::Polynomial(text) | Cell::Text(text)) => self.text(name, text),
            Some(Cell::Fraction(x)) => self.text(name, &x.to_string()),
            Some(Cell::Integers(entries)) if is_csv => self.text(name, &format!("[{}]", print::list(entries))),
            Some(Cell::Integers(entries)) => {
                let entry = |n: &BigInt| exact_in_json(n).map_or_else(|| format!("\"{n}\""), |word| word.to_string());
                self.bare(name, format_args!("[{}]", print::list(entries.iter().map(entry))));
            }
            Some(Cell::Truth(holds)) if is_csv => self.bare(name, if *holds { "yes" } else { "no" }),
            Some(Cell::Truth(holds)) => self.bare(name, holds),
            Some(Cell::Pairs(pairs)) if is_csv => self.text(name, &print::splitting(pairs)),
            Some(Cell::Pairs(pairs)) => self.bare(name, print::splitting(pairs)),
        }
    }

    fn end(self) {
        self.out.push_str(if self.format == Format::Csv { "\n" } else { "}\n" });
    }
}

impl Table {
    /// The headings of the result.
    pub fn headings(&self) -> Vec<String> {
        match self.member_columns {
            Some(_) => self.member_headings(),
            None => headings(&self.keys, self.has_labels, &fixed::OF_HIT, self.columns.iter().map(|c| c.heading())),
        }
    }

    fn member_headings(&self) -> Vec<String> {
        let optional = self.member_columns.iter().flatten().map(|column| column.heading());
        headings(&self.keys, self.has_labels, &fixed::OF_MEMBER, optional)
    }

    /// JSON Lines has no header.
    fn header(&self, headings: &[String]) -> String {
        if self.format == Format::Csv { headings.join(",") + "\n" } else { String::new() }
    }

    pub fn rows_header(&self) -> String {
        self.header(&self.headings())
    }

    pub fn members_header(&self) -> String {
        self.header(&self.member_headings())
    }

    fn begin<'a>(
        &self,
        out: &'a mut String,
        parameters: &[i64],
        label: Option<&str>,
        polynomial: &str,
    ) -> LineWriter<'a> {
        let mut line = LineWriter { out, format: self.format, is_first: true };
        for (name, value) in self.keys.iter().zip(parameters) {
            line.integer(name, value);
        }
        if let Some(label) = label {
            line.guarded(fixed::LABEL, label);
        }
        if self.guards_polynomials {
            line.guarded(fixed::POLYNOMIAL, polynomial);
        } else {
            line.text(fixed::POLYNOMIAL, polynomial);
        }
        line
    }

    pub fn write_member(&self, out: &mut String, member: &MemberRow) {
        let mut line = self.begin(out, &member.parameters, member.label.as_deref(), &member.polynomial);
        line.text(fixed::STATUS, member.status.word());
        for &column in self.member_columns.iter().flatten() {
            line.cell(column.heading(), member.cell(column));
        }
        line.end();
    }

    pub fn write_row(&self, out: &mut String, row: &Row) {
        let mut line = self.begin(out, &row.parameters, row.label.as_deref(), &row.polynomial);
        line.integer(fixed::P, &row.p);
        line.text(fixed::REPEATED_FACTOR, &row.repeated_factor);
        line.text(fixed::IRREDUCIBLE, row.irreducible.word());
        for &column in &self.columns {
            line.cell(column.heading(), row.cell(column));
        }
        line.end();
    }
}

//! Reads a result file or a members file back, even after a spreadsheet has saved it.

use super::rows::{Format, Table};
use crate::error::{Error, Result, abridge};
use crate::family::syntax::parser::is_minus;
use crate::message::{Phrase, message};
use crate::poly::rational::Rational;
use crate::search::columns::cell::{Cell, CellType};
use crate::search::columns::{Column, fixed, is_heading, plain_name};
use crate::search::members::columns::MemberColumn;
use crate::search::row::{Irreducible, MemberRow, Row, Status};
use crate::text::cells::{Cell as TextCell, is_blank};
use crate::text::lines::LineReader;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use std::fs::File;
use std::path::Path;

/// One line of the file: its number, its text and its cells.
#[derive(Clone, Debug)]
pub struct Record {
    pub line: usize,
    pub text: String,
    cells: Vec<String>,
}

/// What the cells of a record mean.
#[derive(Clone, Debug)]
pub struct Headings {
    names: Vec<String>,
    /// The positions of the parameters, or of `row`.
    keys: Vec<usize>,
    /// Those of the columns of a member. In a file of a search, a parameter may have the name of one.
    of_member: Vec<(MemberColumn, usize)>,
    pub table: Table,
}

pub struct ResultFile {
    lines: LineReader<File>,
    pub headings: Headings,
    /// `None` for JSON Lines.
    separator: Option<u8>,
    /// The first line of a JSON Lines file, which was read for its keys.
    held: Option<String>,
}

/// An integer as a spreadsheet may write it, such as `1,299,709`, `83.0` or `8.3E+01`.
pub fn integer(text: &str) -> Option<BigInt> {
    let text = text.trim().trim_start_matches('\'');
    if let Some((mantissa, exponent)) = text.split_once(['E', 'e']) {
        // With fewer digits than the exponent calls for, the number may have been rounded.
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let (digits, rest) = fraction.split_at_checked(exponent.parse().ok()?)?;
        return rest.bytes().all(|digit| digit == b'0').then(|| integer(&format!("{whole}{digits}")))?;
    }
    let unsigned = text.strip_prefix(|c| is_minus(c) || c == '+').unwrap_or(text);
    let is_zero_fraction =
        |(_, fraction): &(&str, &str)| fraction.len() != 3 && fraction.bytes().all(|digit| digit == b'0');
    let whole = unsigned.rsplit_once(['.', ',']).filter(is_zero_fraction).map_or(unsigned, |(whole, _)| whole);
    let mut groups = whole.split([',', '.', ' ', '\'', '\u{a0}', '\u{202f}', '’']);
    let digits = groups
        .next()
        .map(String::from)
        .and_then(|first| groups.try_fold(first, |digits, group| (group.len() == 3).then(|| digits + group)))?;
    let value: BigInt = digits.parse().ok().filter(|_| digits.bytes().all(|digit| digit.is_ascii_digit()))?;
    Some(if text.starts_with(is_minus) { -value } else { value })
}

impl Headings {
    fn new(names: Vec<String>, format: Format) -> Self {
        let tidy = |name: String| {
            Some(plain_name(&name)).filter(|name| is_heading(name) && name != "p").unwrap_or(name.trim().into())
        };
        let mut names: Vec<String> = names.into_iter().map(tidy).collect();
        // A parameter may be called P, so the capital is the prime only if there is no other.
        if let Some(i) = names
            .iter()
            .rposition(|name| name == "P")
            .filter(|_| !names.iter().any(|name| name == "p" || name == "status"))
        {
            names[i] = "p".into();
        }
        let leading = names.iter().position(|name| name == "polynomial").unwrap_or(0);
        let keys: Vec<usize> =
            (0..leading).filter(|&i| names[i] == "row" || !(is_heading(&names[i]) || names[i].is_empty())).collect();
        let has = |heading: &str| names.iter().any(|name| name == heading);
        let columns = Column::all_that(|column| has(column.heading()));
        let of_member: Vec<_> = (leading..names.len())
            .filter_map(|i| Some((MemberColumn::with_heading(&plain_name(&names[i]))?, i)))
            .collect();
        let is_of_members = has(fixed::STATUS) && !has(fixed::REPEATED_FACTOR);
        let table = Table {
            member_columns: is_of_members.then(|| of_member.iter().map(|&(column, _)| column).collect()),
            keys: keys.iter().map(|&i| names[i].clone()).collect(),
            has_labels: has("label"),
            columns,
            format,
            guards_polynomials: false,
        };
        Self { names, keys, of_member, table }
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|heading| heading == name)
    }

    /// A heading that is neither a parameter's nor one of ours.
    pub fn stray(&self) -> Option<&String> {
        let is_of_member =
            |i: usize| self.table.member_columns.is_some() && self.of_member.iter().any(|own| own.1 == i);
        let is_known = |name: &String| name.is_empty() || is_heading(name) || self.table.keys.contains(name);
        self.names.iter().enumerate().find(|&(i, name)| !is_known(name) && !is_of_member(i)).map(|(_, name)| name)
    }

    /// A cell by its heading; empty if there is none.
    pub fn cell<'a>(&self, record: &'a Record, name: &str) -> &'a str {
        self.names
            .iter()
            .position(|heading| heading == name)
            .and_then(|i| record.cells.get(i))
            .map_or("", String::as_str)
    }

    /// Finds the columns of a table by their names, wherever they stand. False if one is missing.
    pub fn adopt(&mut self, table: &Table) -> bool {
        let find = |key: &String| {
            self.names
                .iter()
                .position(|name| name == key)
                .or_else(|| self.names.iter().position(|name| name.eq_ignore_ascii_case(key)))
        };
        let keys = table.keys.iter().map(find).collect::<Option<_>>();
        let is_same_kind =
            self.names.is_empty() || table.member_columns.is_some() == self.table.member_columns.is_some();
        let Some(keys): Option<Vec<usize>> = keys.filter(|_| is_same_kind) else { return false };
        self.keys = keys;
        self.table = table.clone();
        true
    }

    fn number(text: &str, name: &str) -> Result<BigInt, String> {
        let hint = if text.contains(['E', 'e']) && text.starts_with(|c: char| c.is_ascii_digit()) {
            " (a spreadsheet has rounded it: import that column as text)"
        } else {
            ""
        };
        integer(text).ok_or_else(|| format!("{name} is '{}', which is not a whole number{hint}", abridge(text)))
    }

    /// The parameters, or the row number.
    pub fn key(&self, record: &Record) -> Result<Vec<i64>, String> {
        let word = |&i: &usize| {
            let text = record.cells.get(i).map_or("", String::as_str);
            text.parse().or_else(|_| {
                Self::number(text, &self.names[i])?.to_i64().ok_or_else(|| format!("{} is too large", self.names[i]))
            })
        };
        self.keys.iter().map(word).collect()
    }

    pub fn prime(&self, record: &Record) -> Result<BigInt, String> {
        let text = self.cell(record, "p");
        text.parse::<u64>().map(BigInt::from).or_else(|_| Self::number(text, "p"))
    }

    /// The row as it stands, with nothing checked but the form of its cells.
    pub fn row(&self, record: &Record) -> Result<Row, String> {
        let text = |name: &str| self.cell(record, name).trim();
        let unreadable = |name: &str| format!("cannot read {name}: '{}'", abridge(self.cell(record, name)));
        let irreducible = match text(fixed::IRREDUCIBLE) {
            word if is_unknown(word) => Irreducible::Unknown,
            word if truth(word).ok_or_else(|| unreadable(fixed::IRREDUCIBLE))? => Irreducible::Yes,
            _ => Irreducible::No,
        };
        let mut row = Row::new(
            self.key(record)?,
            self.table.has_labels.then(|| self.cell(record, fixed::LABEL).to_string()),
            text(fixed::POLYNOMIAL).into(),
            self.prime(record)?,
            text(fixed::REPEATED_FACTOR).into(),
            irreducible,
        );
        for &column in Column::ALL {
            let text = text(column.heading());
            let is_empty = text.is_empty() || column.cell_type() == CellType::Truth && is_unknown(text);
            if !is_empty {
                let cell = read_cell(column.cell_type(), text);
                cell.and_then(|cell| row.fill(column, cell)).ok_or_else(|| unreadable(column.heading()))?;
            }
        }
        Ok(row)
    }

    /// The same for a member.
    pub fn member_row(&self, record: &Record) -> Result<MemberRow, String> {
        let unreadable = |name: &str, text: &str| format!("cannot read {name}: '{}'", abridge(text));
        let status = self.cell(record, fixed::STATUS);
        let mut row = MemberRow::new(
            self.key(record)?,
            self.table.has_labels.then(|| self.cell(record, fixed::LABEL).to_string()),
            self.cell(record, fixed::POLYNOMIAL).trim().into(),
            Status::read(status).ok_or_else(|| unreadable(fixed::STATUS, status))?,
        );
        for &(column, i) in &self.of_member {
            if let Some(text) = record.cells.get(i).map(|text| text.trim()).filter(|text| !text.is_empty()) {
                row.fill(
                    column,
                    read_cell(column.cell_type(), text).ok_or_else(|| unreadable(column.heading(), text))?,
                );
            }
        }
        Ok(row)
    }
}

fn is_unknown(text: &str) -> bool {
    text.is_empty() || text.eq_ignore_ascii_case("unknown")
}

fn truth(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "yes" | "true" => Some(true),
        "no" | "false" => Some(false),
        _ => None,
    }
}

fn read_cell(cell_type: CellType, text: &str) -> Option<Cell> {
    match cell_type {
        CellType::Integer => integer(text).map(Cell::Integer),
        CellType::Polynomial => Some(Cell::Polynomial(text.into())),
        CellType::Text => Some(Cell::Text(text.into())),
        CellType::Number => {
            let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
            Some(Rational::new(integer(top)?, integer(bottom).filter(Signed::is_positive)?).into())
        }
        CellType::Integers => {
            let inner = text.strip_prefix('[')?.strip_suffix(']')?.trim();
            let entries = inner.split(',').filter(|_| !inner.is_empty());
            entries.map(|entry| entry.trim().trim_matches('"').parse().ok()).collect::<Option<_>>().map(Cell::Integers)
        }
        CellType::Truth => truth(text).map(Cell::Truth),
        CellType::Pairs => serde_json::from_str(text).ok().map(Cell::Pairs),
    }
}

impl ResultFile {
    /// Opens a file that has the column `polynomial` and one of the columns `needed`.
    pub fn open(path: &Path, needed: &[&str]) -> Result<Self> {
        let mut lines = LineReader::open(path)?;
        let mut text = String::new();
        let refusal = || {
            Error::input(message![
                format!("{} is not a result file of ", path.display()),
                Phrase::Command(if needed == [fixed::STATUS] { "members" } else { "search" }, None),
                format!(": it has no header with the columns polynomial and {}", needed.join(" or ")),
            ])
        };
        let mut is_empty = true;
        // Title rows may stand above the header.
        while lines.number < 100 && lines.read_line(&mut text)? {
            let row = TextCell::row(&text);
            let object = serde_json::from_str::<serde_json::Map<String, serde_json::Value>>(&text);
            let separator = row.separator().unwrap_or(b',');
            let (headings, held) = match object {
                Ok(object) => (Headings::new(object.keys().cloned().collect(), Format::Jsonl), Some(text.clone())),
                Err(_) => (
                    Headings::new(row.split(separator).iter().map(|cell| cell.value().into()).collect(), Format::Csv),
                    None,
                ),
            };
            if headings.has("polynomial") && needed.iter().any(|name| headings.has(name)) {
                return Ok(Self { lines, headings, separator: held.is_none().then_some(separator), held });
            }
            if text.starts_with('{') {
                return Err(lines.error(lines.number, "this is not a row of a result in JSON Lines"));
            }
            is_empty &= text.trim().is_empty();
            text.clear();
        }
        // JSON Lines has no header, so a result with no rows is empty.
        let is_empty_jsonl = super::record::RunRecord::load(path).is_ok_and(|record| record.is_some())
            || path.extension().is_some_and(|ending| ending == "jsonl");
        let headings = Headings::new(Vec::new(), Format::Jsonl);
        if is_empty && is_empty_jsonl && !lines.read_line(&mut text)? {
            Ok(Self { lines, headings, separator: None, held: None })
        } else {
            Err(refusal())
        }
    }

    pub fn error(&self, line: usize, message: String) -> Error {
        self.lines.error(line, message)
    }

    pub fn next_record(&mut self) -> Result<Option<Record>> {
        let mut text = self.held.take().unwrap_or_default();
        while is_blank(&text) {
            text.clear();
            if !self.lines.read_line(&mut text)? {
                return Ok(None);
            }
        }
        let line = self.lines.number;
        let cells = if self.separator.is_none() {
            let object: serde_json::Value =
                serde_json::from_str(&text).map_err(|cause| self.error(line, format!("not JSON: {cause}")))?;
            let cell = |name: &String| match &object[name] {
                serde_json::Value::Null => String::new(),
                serde_json::Value::String(text) => text.clone(),
                other => other.to_string(),
            };
            self.headings.names.iter().map(cell).collect()
        } else if let (Some(separator), true) = (self.separator, self.lines.complete_quotes(&mut text)?) {
            TextCell::row(&text).split(separator).iter().map(|cell| cell.value().into()).collect()
        } else {
            return Err(self.error(line, "a quotation that opens here is never closed".into()));
        };
        Ok(Some(Record { line, text, cells }))
    }
}

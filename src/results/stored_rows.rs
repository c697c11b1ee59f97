//! The rows of a result file, for a program.

use super::reading::{Headings, Record, ResultFile};
use super::record::RunRecord;
use super::sink::has_content;
use crate::error::{Error, Result, abridge};
use crate::search::columns::{Column, fixed};
use crate::search::members::columns::MemberColumn;
use crate::search::row::{MemberRow, Row};
use std::path::Path;

/// Reads the rows of a result file one by one, as they stand. It takes [`verify`](crate::verify) to check them.
///
/// ```
/// use dedekind::{Output, Search, StoredRows};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("selmer.csv");
/// Search::family("selmer")?.parameter("n", 2..=200).write(&Output::file(&path), &())?;
/// let mut rows = StoredRows::open(&path)?;
/// assert_eq!(rows.keys(), ["n"]);
/// assert_eq!(rows.next().transpose()?.map(|row| row.parameters), Some(vec![130]));
/// # Ok::<(), dedekind::Error>(())
/// ```
pub struct StoredRows(ResultFile);

/// The same for the rows of [`Members`](crate::Members), or of a search's file of members.
pub struct StoredMembers(ResultFile);

/// Opens a result that has the column `needed`, with the table of its run record if it has one.
fn open(path: &Path, needed: &str) -> Result<ResultFile> {
    let mut file = ResultFile::open(path, &[needed])?;
    let record = RunRecord::load(path).ok().flatten();
    let table = record.map(|record| record.table());
    let is_laid_out = table.as_ref().is_some_and(|table| file.headings.adopt(table));
    // JSON Lines without a row has no headings of its own.
    if let Some(table) = table.filter(|_| !has_content(path)) {
        file.headings.table = table;
    }
    if file.headings.table.member_columns.is_some() != (needed == fixed::STATUS) {
        return Err(Error::input(format!("{} has no column {needed}", path.display())));
    }
    match file.headings.stray().filter(|_| !is_laid_out) {
        Some(name) => Err(Error::input(format!(
            "cannot tell whether the column '{}' is a parameter: move it before `polynomial`, or remove it",
            abridge(name)
        ))
        .at(path.display())),
        None => Ok(file),
    }
}

impl ResultFile {
    /// The next row, in which `label` finds the cell that was guarded from spreadsheets.
    fn next_row<R>(
        &mut self,
        read: fn(&Headings, &Record) -> Result<R, String>,
        label: fn(&mut R) -> &mut Option<String>,
    ) -> Option<Result<R>> {
        let record = self.next_record().transpose()?;
        Some(record.and_then(|record| {
            let mut row = read(&self.headings, &record).map_err(|cause| self.error(record.line, cause))?;
            if let Some(label) = label(&mut row) {
                *label = self.headings.table.format.unguarded(label).into();
            }
            Ok(row)
        }))
    }
}

impl StoredMembers {
    /// Opens a result in CSV or JSON Lines.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        open(path.as_ref(), fixed::STATUS).map(Self)
    }

    /// The headings of all columns that a [`MemberRow`] takes from the file.
    pub fn headings(&self) -> Vec<String> {
        self.0.headings.table.headings()
    }

    /// The optional columns that the file has.
    pub fn columns(&self) -> &[MemberColumn] {
        self.0.headings.table.member_columns.as_deref().unwrap_or_default()
    }
}

impl Iterator for StoredMembers {
    type Item = Result<MemberRow>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next_row(Headings::member_row, |row| &mut row.label)
    }
}

impl StoredRows {
    /// Opens a result in CSV or JSON Lines.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        open(path.as_ref(), fixed::REPEATED_FACTOR).map(Self)
    }

    /// The headings of [`Row::parameters`].
    pub fn keys(&self) -> &[String] {
        &self.0.headings.table.keys
    }

    /// The headings of all columns that a [`Row`] takes from the file.
    pub fn headings(&self) -> Vec<String> {
        self.0.headings.table.headings()
    }

    /// The optional columns that the file has.
    pub fn columns(&self) -> &[Column] {
        &self.0.headings.table.columns
    }
}

impl Iterator for StoredRows {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next_row(Headings::row, |row| &mut row.label)
    }
}

//! The rows of a result file, for a program.

use super::reading::ResultFile;
use super::record::RunRecord;
use super::sink::has_content;
use crate::error::{Error, Result, abridge};
use crate::search::columns::Column;
use crate::search::row::Row;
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

impl StoredRows {
    /// Opens a result in CSV or JSON Lines.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut file = ResultFile::open(path, "repeated_factor")?;
        let record = RunRecord::load(path).ok().flatten();
        let table = record.map(|record| record.table());
        let is_laid_out = table.as_ref().is_some_and(|table| file.headings.adopt(table));
        // JSON Lines without a row has no headings of its own.
        if let Some(table) = table.filter(|_| !has_content(path)) {
            file.headings.table = table;
        }
        match file.headings.stray().filter(|_| !is_laid_out) {
            Some(name) => Err(Error::input(format!(
                "cannot tell whether the column '{}' is a parameter: move it before `polynomial`, or remove it",
                abridge(name)
            ))
            .at(path.display())),
            None => Ok(Self(file)),
        }
    }

    /// The headings of [`Row::parameters`].
    pub fn keys(&self) -> &[String] {
        &self.0.headings.table.keys
    }

    /// The headings of all columns that a [`Row`] takes from the file.
    pub fn headings(&self) -> Vec<String> {
        self.0.headings.table.hit_headings()
    }

    /// The optional columns that the file has.
    pub fn columns(&self) -> &[Column] {
        &self.0.headings.table.columns
    }
}

impl Iterator for StoredRows {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Self::Item> {
        let file = &mut self.0;
        let record = file.next_record().transpose()?;
        Some(record.and_then(|record| {
            let mut row = file.headings.row(&record).map_err(|cause| file.error(record.line, cause))?;
            row.label = row.label.map(|label| file.headings.table.format.unguarded(&label).into());
            Ok(row)
        }))
    }
}

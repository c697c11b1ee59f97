//! Result files.

use crate::search::{member_cells, row_cells, summary_cells};
use crate::task::{Task, bad_input};
use crate::wording::in_python;
use dedekind::{Format, Output, Result, StoredMembers, StoredRows};
use pyo3::prelude::*;
use std::path::PathBuf;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Destination {
    path: PathBuf,
    members: Option<PathBuf>,
    format: String,
    force: bool,
    checkpoint_every: f64,
}

impl Destination {
    pub fn output(self) -> Result<Output> {
        let mut output = Output::file(self.path);
        output.members = self.members;
        output.force = self.force;
        output.format = match self.format.as_str() {
            "csv" => Format::Csv,
            "jsonl" => Format::Jsonl,
            other => return Err(bad_input(format!("unknown format '{other}': choose csv or jsonl"))),
        };
        output.checkpoint_every_seconds(self.checkpoint_every)
    }
}

#[pyfunction]
pub fn read(path: PathBuf) -> PyResult<Task> {
    Task::start(move |link| {
        if let Ok(mut members) = StoredMembers::open(&path) {
            link.set_headings(members.headings());
            let columns = members.columns().to_vec();
            return members.try_for_each(|row| link.send(member_cells(row?, &columns)));
        }
        let mut rows = StoredRows::open(path)?;
        link.set_headings(rows.headings());
        let columns = rows.columns().to_vec();
        rows.try_for_each(|row| link.send(row_cells(row?, &columns)))
    })
}

#[pyfunction]
pub fn ending_warning(path: PathBuf, written: &str) -> Option<String> {
    dedekind::ending_warning(path, written).map(|warning| in_python(&warning.message))
}

#[pyfunction]
pub fn verify(path: PathBuf) -> PyResult<Task> {
    Task::start(move |_| dedekind::verify(path).map(|found| (found.rows, found.failed_rows, found.failures, found.job)))
}

#[pyfunction]
pub fn merge(shards: Vec<PathBuf>, destination: Destination) -> PyResult<Task> {
    Task::start(move |_| dedekind::merge(&shards, &destination.output()?).map(summary_cells))
}

#[pyfunction]
pub fn plot(path: PathBuf) -> PyResult<Task> {
    Task::start(move |_| dedekind::plot(path))
}

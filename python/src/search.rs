//! Searches, their rows and their summaries.

use crate::files::Destination;
use crate::fork::claim_drivers;
use crate::numbers::Int;
use crate::task::{Link, Task, Value, bad_input};
use dedekind::{Backend, CoefficientOrder, Hardware, Irreducible, ListOptions, Observer, PolynomialList};
use dedekind::{Result, Row, Search, Summary};
use pyo3::prelude::*;
use std::path::PathBuf;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Machine {
    backend: String,
    device: Option<String>,
    threads: Option<usize>,
}

impl Machine {
    pub fn hardware(&self) -> Result<Hardware> {
        let mut hardware = Hardware::new(match self.backend.as_str() {
            "auto" => Backend::Auto,
            "cpu" => Backend::Cpu,
            "gpu" => Backend::Gpu,
            "both" => Backend::Both,
            other => return Err(bad_input(format!("unknown backend '{other}': choose from auto, cpu, gpu, both"))),
        });
        (hardware.device, hardware.threads) = (self.device.clone(), self.threads);
        if hardware.backend != Backend::Cpu
            && let Err(error) = claim_drivers()
        {
            if hardware.backend != Backend::Auto || hardware.device.is_some() {
                return Err(error);
            }
            hardware.backend = Backend::Cpu;
        }
        Ok(hardware)
    }
}

/// With a file or a table, the expression is the family whose parameters it gives.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Job {
    expression: Option<String>,
    items: Option<Vec<String>>,
    labels: Vec<String>,
    file: Option<PathBuf>,
    /// A data frame as CSV.
    table: Option<String>,
    is_ascending: Option<bool>,
    column: Option<String>,
    encoding: Option<String>,
    parameters: Vec<(String, String)>,
    conditions: Vec<String>,
    primes: String,
    columns: Vec<String>,
    factors: bool,
    include_reducible: bool,
    effort: Option<u32>,
    shard: (u64, u64),
    machine: Machine,
}

impl Job {
    fn subject(&self, link: &Link) -> Result<Search> {
        let order = self.is_ascending.map(|is_ascending| match is_ascending {
            true => CoefficientOrder::Ascending,
            false => CoefficientOrder::Descending,
        });
        let mut options = ListOptions::default();
        options.order = order;
        options.column = self.column.clone();
        options.encoding = self.encoding.clone();
        options.family = self.expression.clone();
        let list = match (&self.file, &self.table, &self.items) {
            (Some(path), ..) => PolynomialList::open(path, &options)?,
            (_, Some(table), _) => PolynomialList::read(table.as_bytes(), "the data frame", &options)?,
            (.., Some(items)) => {
                let labels = self.labels.iter().map(String::as_str).chain(std::iter::repeat(""));
                PolynomialList::from_items(labels.zip(items), order)?
            }
            (None, None, None) => return Ok(Search::polynomial(self.expression.as_deref().unwrap_or_default())),
        };
        for note in list.notes() {
            let prefix = if note.starts_with("warning: ") { "" } else { "input: " };
            link.note(&format!("{prefix}{note}"));
        }
        Ok(Search::list(list))
    }

    fn search(&self, link: &Link) -> Result<Search> {
        let mut search = self.subject(link)?;
        search = self.parameters.iter().fold(search, |search, (name, range)| search.parameter_in(name, range));
        search = self.conditions.iter().fold(search, |search, condition| search.condition(condition));
        search = self.effort.into_iter().fold(search, Search::effort);
        for name in &self.columns {
            search = search.with(name.parse()?);
        }
        Ok(search
            .primes_in(&self.primes)
            .factors(self.factors)
            .include_reducible(self.include_reducible)
            .shard(self.shard.0, self.shard.1)
            .hardware(self.machine.hardware()?))
    }
}

pub fn row_cells(row: Row) -> impl Value {
    let irreducible = (row.irreducible != Irreducible::Unknown).then_some(row.irreducible == Irreducible::Yes);
    let valuation = row.index_valuation.map(|exponent| Int(exponent.into()));
    let optional = (valuation, row.witness, row.splitting, row.common_index_divisor, row.field_index_valuation);
    (row.parameters, row.label, row.polynomial, Int(row.p), row.repeated_factor, irreducible, optional)
}

/// The counts are in JSON.
pub fn summary_cells(summary: Summary) -> impl Value {
    let (text, verbose) = (summary.to_string(), format!("{summary:#}"));
    let gaps: Vec<_> = summary.gaps.into_iter().map(|gap| (gap.parameters, gap.p, gap.reason)).collect();
    let counts = serde_json::json!(summary.counts).to_string();
    (text, verbose, counts, gaps, summary.route, summary.device, summary.elapsed.as_secs_f64())
}

#[pyfunction]
pub fn search(job: Job) -> PyResult<Task> {
    Task::start(move |link| job.search(link)?.for_each(link, |row| link.send(row_cells(row))).map(summary_cells))
}

#[pyfunction]
pub fn write(job: Job, destination: Destination) -> PyResult<Task> {
    Task::start(move |link| job.search(link)?.write(&destination.output()?, link).map(summary_cells))
}

//! Searches, their rows and their summaries.

use crate::files::Destination;
use crate::fork::claim_drivers;
use crate::numbers::{Int, fraction};
use crate::task::{Link, Task, Value, bad_input};
use crate::wording::in_python;
use dedekind::{
    Backend, Cell, CoefficientOrder, Column, Gap, Hardware, Irreducible, ListOptions, MemberColumn, MemberRow, Members,
    Observer, Output, PolynomialList, Result, Row, Search, Summary,
};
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
        hardware.device = self.device.clone();
        hardware.threads = self.threads;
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

/// What has a row.
#[derive(FromPyObject)]
enum Rows {
    #[pyo3(from_item_all)]
    Hits { primes: String, include_reducible: bool },
    #[pyo3(from_item_all)]
    Members { keep: Vec<String> },
}

enum Prepared {
    Hits(Search, Vec<Column>),
    Members(Members),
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
    columns: Vec<String>,
    rows: Rows,
    factors: bool,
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
        let is_of_members = matches!(self.rows, Rows::Members { .. });
        let notes = if is_of_members { list.notices_for_members() } else { list.notices().to_vec() };
        notes.iter().for_each(|note| link.notice_input(note));
        Ok(Search::list(list))
    }

    fn prepare(&self, link: &Link) -> Result<Prepared> {
        let mut search = self.subject(link)?;
        search = self.parameters.iter().fold(search, |search, (name, range)| search.parameter_in(name, range));
        search = self.conditions.iter().fold(search, |search, condition| search.condition(condition));
        search = self.effort.into_iter().fold(search, Search::effort);
        search = search.factors(self.factors).shard(self.shard.0, self.shard.1).hardware(self.machine.hardware()?);
        match &self.rows {
            Rows::Hits { primes, include_reducible } => {
                let mut columns: Vec<Column> = self.columns.iter().map(|name| name.parse()).collect::<Result<_>>()?;
                columns.sort();
                columns.dedup();
                search = columns.iter().copied().fold(search, Search::with);
                link.set_headings(search.headings());
                Ok(Prepared::Hits(search.primes_in(primes).include_reducible(*include_reducible), columns))
            }
            Rows::Members { keep } => {
                let columns = self.columns.iter().map(|name| MemberColumn::named(name)).collect::<Result<Vec<_>>>()?;
                let members = columns.into_iter().flatten().fold(search.members(), Members::with);
                link.set_headings(members.headings());
                Ok(Prepared::Members(keep.iter().fold(members, |members, condition| members.keep(condition))))
            }
        }
    }
}

impl Prepared {
    fn stream(&self, link: &Link) -> Result<Summary> {
        match self {
            Self::Hits(search, columns) => search.for_each(link, |row| link.send(row_cells(row, columns))),
            Self::Members(members) => members.for_each(link, |row| link.send(member_cells(row, members.columns()))),
        }
    }

    fn write(&self, output: &Output, link: &Link) -> Result<Summary> {
        match self {
            Self::Hits(search, _) => search.write(output, link),
            Self::Members(members) => members.write(output, link),
        }
    }
}

/// Python makes its own classes of the two kinds that come as tuples.
#[derive(IntoPyObject)]
enum PlainCell {
    Integer(Int),
    Text(String),
    Polynomial((String,)),
    Fraction((Int, Int)),
    Integers(Vec<Int>),
    Truth(bool),
    Pairs(Vec<(u64, u64)>),
}

fn plain_cell(cell: &Cell) -> PlainCell {
    match cell {
        Cell::Integer(n) => PlainCell::Integer(Int(n.clone())),
        Cell::Text(text) => PlainCell::Text(text.clone()),
        Cell::Polynomial(text) => PlainCell::Polynomial((text.clone(),)),
        Cell::Fraction(x) => PlainCell::Fraction(fraction(x)),
        Cell::Integers(entries) => PlainCell::Integers(Int::list(entries.clone())),
        Cell::Truth(holds) => PlainCell::Truth(*holds),
        Cell::Pairs(pairs) => PlainCell::Pairs(pairs.clone()),
        _ => unreachable!("every type of cell has a form in Python"),
    }
}

/// The parameters, any label, and all later cells.
pub fn row_cells(row: Row, columns: &[Column]) -> impl Value + use<> {
    let irreducible = (row.irreducible != Irreducible::Unknown).then_some(row.irreducible == Irreducible::Yes);
    let mut cells = vec![
        Some(PlainCell::Polynomial((row.polynomial.clone(),))),
        Some(PlainCell::Integer(Int(row.p.clone()))),
        Some(PlainCell::Polynomial((row.repeated_factor.clone(),))),
        irreducible.map(PlainCell::Truth),
    ];
    cells.extend(columns.iter().map(|&column| row.cell(column).map(plain_cell)));
    (row.parameters, row.label, cells)
}

pub fn member_cells(row: MemberRow, columns: &[MemberColumn]) -> impl Value + use<> {
    let polynomial = (!row.polynomial.is_empty()).then(|| PlainCell::Polynomial((row.polynomial.clone(),)));
    let mut cells = vec![polynomial, Some(PlainCell::Text(row.status.word().into()))];
    cells.extend(columns.iter().map(|&column| row.cell(column).map(plain_cell)));
    (row.parameters, row.label, cells)
}

/// The counts are in JSON.
pub fn summary_cells(summary: Summary) -> impl Value {
    let [text, verbose] = [false, true].map(|verbose| in_python(&summary.message(verbose)));
    let gap_cells = |gap: &Gap| (gap.parameters.clone(), gap.p.clone(), in_python(&gap.message()));
    let gaps: Vec<_> = summary.gaps.iter().map(gap_cells).collect();
    let counts = serde_json::json!(summary.counts).to_string();
    (text, verbose, counts, gaps, summary.route, summary.device, summary.elapsed.as_secs_f64())
}

#[pyfunction]
pub fn search(job: Job) -> PyResult<Task> {
    Task::start(move |link| job.prepare(link)?.stream(link).map(summary_cells))
}

#[pyfunction]
pub fn write(job: Job, destination: Destination) -> PyResult<Task> {
    Task::start(move |link| {
        let output = destination.output()?;
        if let Some(input) = &job.file {
            output.check_apart_from(input)?;
        }
        output.ending_warnings().iter().for_each(|warning| link.notice(warning));
        job.prepare(link)?.write(&output, link).map(summary_cells)
    })
}

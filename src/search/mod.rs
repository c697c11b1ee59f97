//! Searching a family or a list: plan, candidates, screen, verify, rows.

mod candidates;
pub mod classes;
pub mod columns;
mod density;
pub mod engine;
mod examine;
pub mod gap;
pub mod job;
mod plan;
pub mod pool;
pub mod primes;
pub mod row;
pub mod run;
mod samples;
mod screening;
mod shard;
mod sieve;
mod stage;
pub mod summary;
#[cfg(test)]
mod tests;
mod value_sieve;
mod write;

use crate::arith::factor::Budget;
use crate::error::{Error, Result, abridge};
use crate::family::{Family, grid::Grid, named::NamedFamily};
use crate::formats::list::PolynomialList;
use crate::formats::rows::is_heading;
use engine::{Engine, Hardware};
use job::{Column, Job, Source};
use primes::{Primes, Request};
use run::{Context, Progress};
use shard::Shard;
use std::ops::RangeInclusive;
use std::sync::Arc;

const MAX_PARAMETERS: usize = 32;
const DEFAULT_EFFORT: u32 = 2;

/// Follows a long computation, on the thread that started it. `()` ignores everything.
pub trait Observer {
    /// Called after each piece of work, and several times a second in any case.
    fn progress(&self, _progress: &Progress) {}

    /// Called when a search that writes its rows has saved a checkpoint, or would have if it wrote to a file.
    fn checkpoint(&self, _progress: &Progress) {}

    /// Something that the user should be told. A doubt about the input or the device begins with `warning:`.
    fn note(&self, _message: &str) {}

    /// Calls `write`, which may print rows on standard output. A progress bar can step aside meanwhile.
    fn around_output(&self, write: &mut dyn FnMut()) {
        write();
    }

    /// Whether to stop. A search that writes to a file then saves a checkpoint.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Observer for () {}

#[derive(Clone, Debug)]
enum Subject {
    Expression(String),
    List(Arc<PolynomialList>),
}

/// A search for the primes that divide the index [O_K : Z\[α\]]. Nothing is checked until it runs.
///
/// ```
/// use dedekind::{Primes, Search};
///
/// let search = Search::family("selmer")?.parameter("n", 2..=500).primes(Primes::Between(2, 1000));
/// let (rows, summary) = search.rows()?;
/// assert_eq!(rows[0].polynomial, "T^130 - T - 1");
/// assert_eq!(rows[0].p, 83.into());
/// assert_eq!(summary.counts.rows, 3);
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Search {
    subject: Subject,
    parameters: Vec<(String, RangeInclusive<i64>)>,
    primes: Request,
    columns: Vec<Column>,
    include_reducible: bool,
    effort: u32,
    shard: (u64, u64),
    hardware: Hardware,
}

impl Search {
    fn new(subject: Subject) -> Self {
        let (parameters, columns, primes) = (Vec::new(), Vec::new(), Request::Simple(Primes::Between(2, 1_000_000)));
        Self {
            subject,
            parameters,
            primes,
            columns,
            include_reducible: false,
            effort: DEFAULT_EFFORT,
            shard: (1, 1),
            hardware: Hardware::default(),
        }
    }

    /// Searches one of the [`NamedFamily`]s.
    pub fn family(name: &str) -> Result<Self> {
        NamedFamily::find(name).map(|family| Self::polynomial(family.polynomial))
    }

    /// Searches the family given by an expression, such as `T^n + a*T + 1`.
    pub fn polynomial(expression: &str) -> Self {
        Self::new(Subject::Expression(expression.into()))
    }

    /// Searches a list of polynomials.
    pub fn list(list: PolynomialList) -> Self {
        Self::new(Subject::List(Arc::new(list)))
    }

    /// Gives a parameter its range. Rows are sorted by the parameters in the order of these calls.
    pub fn parameter(mut self, name: &str, range: RangeInclusive<i64>) -> Self {
        self.parameters.push((name.trim().into(), range));
        self
    }

    /// Sets the primes; by default those up to 10^6.
    pub fn primes(self, primes: Primes) -> Self {
        Self { primes: Request::Simple(primes), ..self }
    }

    /// Sets the primes by any text that `--primes` takes, such as `2..100, 1009, 2000..1e6`.
    pub fn primes_in(self, list: &str) -> Self {
        Self { primes: Request::Text(list.into()), ..self }
    }

    /// Adds an optional column.
    pub fn with(mut self, column: Column) -> Self {
        self.columns.push(column);
        self
    }

    /// Keeps the rows of members that are proved reducible.
    pub fn include_reducible(self, include_reducible: bool) -> Self {
        Self { include_reducible, ..self }
    }

    /// Sets how hard [`Primes::All`] tries to factor each discriminant: from 0 to 12, by default 2.
    pub fn effort(self, effort: u32) -> Self {
        Self { effort, ..self }
    }

    /// Does only part `number`, from 1, of `count` parts of about equal work.
    pub fn shard(self, number: u64, count: u64) -> Self {
        Self { shard: (number, count), ..self }
    }

    /// Chooses the backend, the device and the threads.
    pub fn hardware(self, hardware: Hardware) -> Self {
        Self { hardware, ..self }
    }

    fn job(&self, lists_members: bool, warn: &dyn Fn(String)) -> Result<Job> {
        Budget::check_effort(self.effort)?;
        let source = match &self.subject {
            Subject::List(_) if !self.parameters.is_empty() => {
                return Err(Error::input("a list has no parameters: drop --n and --param, or use --poly"));
            }
            Subject::List(list) => Source::List(list.clone()),
            Subject::Expression(text) => {
                let (names, ranges): (Vec<String>, Vec<RangeInclusive<i64>>) = self.parameters.iter().cloned().unzip();
                Source::Family(parse_family(text, &names, warn)?, Grid::new(ranges)?)
            }
        };
        let columns = Column::ALL.into_iter().filter(|column| self.columns.contains(column)).collect();
        let (shard, include_reducible) = (Shard::new(self.shard.0, self.shard.1)?, self.include_reducible);
        Ok(Job {
            source,
            primes: self.primes.read(warn)?,
            columns,
            include_reducible,
            effort: self.effort,
            shard,
            lists_members,
        })
    }

    /// Checks the job, plans it, and opens and tests the device.
    fn prepare(&self, lists_members: bool, observer: &dyn Observer) -> Result<Arc<Context>> {
        let warn = |doubt: String| observer.note(&format!("warning: {doubt}"));
        let job = self.job(lists_members, &warn)?;
        let plan = plan::Plan::new(&job, &warn)?;
        let engine = Engine::start(&self.hardware, &plan.checks, job.primes.bounds())?;
        Ok(Arc::new(Context { job, plan, engine }))
    }
}

/// Parses a family whose parameters can all head a column, and all occur in it.
fn parse_family(text: &str, names: &[String], warn: &dyn Fn(String)) -> Result<Family> {
    if names.len() > MAX_PARAMETERS {
        return Err(Error::input(format!("there are {} parameters, and the limit is {MAX_PARAMETERS}", names.len())));
    }
    for (i, name) in names.iter().enumerate() {
        let fault = match name.as_str() {
            _ if !name.starts_with(char::is_alphabetic) || !name.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                "a name is a letter, then any letters, digits or underscores"
            }
            "T" => "T is the variable of the output; choose another letter",
            _ if name != "P" && is_heading(&name.to_lowercase()) => {
                "the result has a column of that name; choose another"
            }
            _ if names[..i].contains(name) => "it is given twice; give it one range",
            _ => continue,
        };
        return Err(Error::input(format!("cannot use the parameter '{}': {fault}", abridge(name))));
    }
    let family = Family::parse(text, names)?;
    family.doubt.iter().cloned().for_each(warn);
    match (0..names.len()).find(|&i| !family.uses(i)) {
        Some(i) => Err(Error::input(format!(
            "the parameter {} does not occur in {}: drop it, or correct the expression",
            names[i],
            abridge(text)
        ))),
        None => Ok(family),
    }
}

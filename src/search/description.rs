//! A job in plain data, as summaries show it and run records keep it.

use super::job::{Job, Source};
use crate::error::abridge;
use crate::poly::print::list;
use serde::{Deserialize, Serialize};

/// What was searched.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    Family { polynomial: String, parameters: Vec<(String, i64, i64)> },
    List { rows: u64, sha256: String },
}

/// Everything that decides the rows of a search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Description {
    #[serde(flatten)]
    pub subject: Subject,
    /// `None` for all primes.
    pub primes: Option<(u64, u64)>,
    /// The primes between those bounds, if not all are searched.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prime_list: Option<String>,
    /// Only for all primes.
    pub effort: Option<u32>,
    pub columns: Vec<String>,
    pub include_reducible: bool,
    pub shard: (u64, u64),
}

impl Description {
    /// A list is hashed only if the description `is_stored`.
    pub fn new(job: &Job, is_stored: bool) -> Self {
        let subject = match &job.source {
            Source::Family(family, grid) => {
                let parameters = family
                    .names()
                    .iter()
                    .zip(grid.ranges())
                    .map(|(name, range)| (name.clone(), *range.start(), *range.end()));
                Subject::Family { polynomial: family.spelling(), parameters: parameters.collect() }
            }
            Source::List(list) => {
                Subject::List { rows: list.len() as u64, sha256: if is_stored { list.digest() } else { String::new() } }
            }
        };
        let (primes, columns) =
            (job.primes.bounds(), job.columns.iter().map(|column| column.heading().into()).collect());
        let (effort, shard) = (primes.is_none().then_some(job.effort), (job.shard.number, job.shard.count));
        let prime_list = job.primes.listed().filter(|primes| !primes.is_interval()).map(ToString::to_string);
        Self { subject, primes, prime_list, effort, columns, include_reducible: job.include_reducible, shard }
    }

    /// The headings of the leading columns.
    pub fn keys(&self) -> Vec<String> {
        match &self.subject {
            Subject::Family { parameters, .. } => parameters.iter().map(|(name, ..)| name.clone()).collect(),
            Subject::List { .. } => vec!["row".into()],
        }
    }
}

/// Such as `T^n - T - 1 for n = 2..500, primes 2..1000000`.
impl std::fmt::Display for Description {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.subject {
            Subject::Family { polynomial, parameters } => {
                let ranges = list(parameters.iter().map(|(name, low, high)| format!("{name} = {low}..{high}")));
                write!(out, "{}{}{ranges}", abridge(polynomial), if ranges.is_empty() { "" } else { " for " })?;
            }
            Subject::List { rows, .. } => write!(out, "a list of {rows} polynomials")?,
        }
        match (self.primes, &self.prime_list) {
            (_, Some(list)) => write!(out, ", primes {}", abridge(list))?,
            (Some((low, high)), None) => write!(out, ", primes {low}..{high}")?,
            (None, None) => write!(out, ", all primes")?,
        }
        if self.shard.1 > 1 { write!(out, ", shard {}/{}", self.shard.0, self.shard.1) } else { Ok(()) }
    }
}

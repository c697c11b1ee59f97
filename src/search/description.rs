//! A job in plain data, as summaries show it and run records keep it.

use super::Search;
use super::columns::{list_keys, parameter_heading};
use super::job::{Job, Source};
use crate::error::abridge;
use crate::family::ranges::primes::{JobPrimes, Primes};
use crate::poly::print::list;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What was searched.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    Family {
        polynomial: String,
        /// Each with its bounds.
        parameters: Vec<(String, i64, i64)>,
        /// The ranges of those that do not take every integer within their bounds.
        #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
        ranges: BTreeMap<String, String>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        conditions: Vec<String>,
    },
    List {
        rows: u64,
        sha256: String,
        /// Those to which the rows give values.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        parameters: Vec<String>,
    },
}

/// Everything that decides the rows of a search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Description {
    #[serde(flatten)]
    pub subject: Subject,
    /// `None` for all primes, and for those of a parameter.
    pub primes: Option<(u64, u64)>,
    /// The primes between those bounds, if not all are searched.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prime_list: Option<String>,
    /// The parameter whose primes are searched.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub primes_of: Option<String>,
    /// Only for all primes.
    pub effort: Option<u32>,
    pub columns: Vec<String>,
    pub include_reducible: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub factors: bool,
    /// Whether there is one row for each member that meets the conditions `keep`, and not one for each hit.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub of_members: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub keep: Vec<String>,
    pub shard: (u64, u64),
}

impl Description {
    /// A list is hashed only if the description `is_stored`.
    pub fn new(job: &Job, is_stored: bool) -> Self {
        let subject = match &job.source {
            Source::Family(family, grid) => {
                let names = family.names();
                let axes = || family.names().iter().cloned().zip(&grid.axes);
                Subject::Family {
                    polynomial: family.spelling(),
                    parameters: axes().map(|(name, axis)| (name, axis.bounds().0, axis.bounds().1)).collect(),
                    ranges: axes().filter_map(|(name, axis)| Some((name, axis.spell(names)?))).collect(),
                    conditions: grid.clauses.iter().map(|clause| clause.formula.spell(names)).collect(),
                }
            }
            Source::List(list) => Subject::List {
                rows: list.len() as u64,
                sha256: if is_stored { list.digest() } else { String::new() },
                parameters: list.parameter_names().to_vec(),
            },
        };
        let primes = job.primes.bounds();
        let columns = match &job.listing {
            Some(listing) => listing.columns.iter().map(|column| column.heading().into()).collect(),
            None => job.columns.iter().map(|column| column.heading().into()).collect(),
        };
        let effort = (job.primes == JobPrimes::All).then_some(job.effort);
        let shard = (job.shard.number, job.shard.count);
        let prime_list = job.primes.listed().filter(|primes| !primes.is_interval()).map(ToString::to_string);
        let primes_of = match (&job.source, &job.primes) {
            (Source::Family(family, _), JobPrimes::Dividing(i)) => Some(family.names()[*i].clone()),
            _ => None,
        };
        Self {
            subject,
            primes,
            prime_list,
            primes_of,
            factors: job.factors,
            effort,
            columns,
            include_reducible: job.include_reducible,
            of_members: job.listing.is_some(),
            keep: job.listing.as_ref().map_or(Vec::new(), |listing| listing.keep.spellings.clone()),
            shard,
        }
    }

    pub fn has_all_primes(&self) -> bool {
        self.effort.is_some()
    }

    /// A job with the same members and bounds of primes, unless they come from a list.
    pub fn job(&self) -> Option<Job> {
        let Subject::Family { polynomial, parameters, ranges, conditions } = &self.subject else { return None };
        let mut search = Search::polynomial(polynomial)
            .primes(self.primes.map_or(Primes::All, |(low, high)| Primes::Between(low, high)));
        for (name, low, high) in parameters {
            search = match ranges.get(name) {
                Some(range) => search.parameter_in(name, range),
                None => search.parameter(name, *low..=*high),
            };
        }
        conditions.iter().fold(search, |search, condition| search.condition(condition)).job(false, &|_| ()).ok()
    }

    /// The headings of the leading columns.
    pub fn keys(&self) -> Vec<String> {
        match &self.subject {
            Subject::Family { parameters, .. } => parameters.iter().map(|(name, ..)| parameter_heading(name)).collect(),
            Subject::List { parameters, .. } => list_keys(parameters),
        }
    }
}

/// Such as `T^n - T - 1 for n = 2..500, primes 2..1000000`.
impl std::fmt::Display for Description {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.subject {
            Subject::Family { polynomial, parameters, ranges, conditions } => {
                let range = |(name, low, high): &(String, i64, i64)| {
                    format!("{name} = {}", ranges.get(name).map_or(format!("{low}..{high}"), abridge))
                };
                write!(
                    out,
                    "{}{}{}",
                    abridge(polynomial),
                    if parameters.is_empty() { "" } else { " for " },
                    list(parameters.iter().map(range))
                )?;
                if !conditions.is_empty() {
                    write!(out, " where {}", abridge(conditions.join(" and ")))?;
                }
            }
            Subject::List { rows, .. } => write!(out, "a list of {rows} polynomials")?,
        }
        match (self.primes, &self.prime_list) {
            (_, Some(list)) => write!(out, ", primes {}", abridge(list))?,
            (Some((low, high)), None) => write!(out, ", primes {low}..{high}")?,
            (None, None) => match &self.primes_of {
                Some(name) => write!(out, ", the primes that divide {name}")?,
                None => write!(out, ", all primes")?,
            },
        }
        if self.factors {
            write!(out, ", with reducible members replaced by their factors")?;
        }
        if self.of_members {
            write!(out, ", a row for each member")?;
        }
        if !self.keep.is_empty() {
            write!(out, " with {}", abridge(self.keep.join(" and ")))?;
        }
        if self.shard.1 > 1 { write!(out, ", shard {}/{}", self.shard.0, self.shard.1) } else { Ok(()) }
    }
}

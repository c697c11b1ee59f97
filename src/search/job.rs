//! What a search is asked to do.

use super::columns::{Column, is_heading};
use super::members::Listing;
use crate::error::{Error, Result, abridge};
use crate::family::Family;
use crate::family::expand::refusal::Refusal;
use crate::family::member::{Member, Sign};
use crate::family::ranges::grid::{Grid, MAX_PARAMETERS};
use crate::family::ranges::primes::JobPrimes;
use crate::list::PolynomialList;
use crate::message::Warn;
use crate::route::problem::{Problem, Wanted};
use std::sync::Arc;

/// The polynomials to search, numbered from 0 in the order of the output. The numbers of a family may have gaps.
#[derive(Clone, Debug)]
pub enum Source {
    Family(Box<Family>, Grid),
    List(Arc<PolynomialList>),
}

impl Source {
    pub fn size(&self) -> u64 {
        match self {
            Self::Family(_, grid) => grid.size(),
            Self::List(list) => list.len() as u64,
        }
    }

    /// The box, if some of its points are no members.
    pub fn sparse_grid(&self) -> Option<&Grid> {
        if let Self::Family(_, grid) = self { Some(grid).filter(|grid| !grid.is_full) } else { None }
    }

    /// The leading columns of a member's rows: its parameters, after its row number in a list.
    pub fn key(&self, index: u64) -> Vec<i64> {
        match self {
            Self::Family(_, grid) => grid.values(index),
            Self::List(list) => [&[index as i64 + 1], list.parameter_values(index as usize)].concat(),
        }
    }

    pub fn label(&self, index: u64) -> Option<String> {
        if let Self::List(list) = self { Some(list.label(index as usize).into()) } else { None }
    }

    /// How many rows of a list have no polynomial.
    pub fn missing(&self) -> u64 {
        if let Self::List(list) = self { list.missing() } else { 0 }
    }
}

/// Everything that decides the rows of a search.
#[derive(Clone, Debug)]
pub struct Job {
    pub source: Source,
    pub primes: JobPrimes,
    /// Sorted and distinct.
    pub columns: Vec<Column>,
    pub include_reducible: bool,
    /// Whether a reducible member is replaced by its irreducible factors.
    pub factors: bool,
    pub effort: u32,
    pub shard: super::schedule::shard::Shard,
    /// Whether every member gets a row of its own.
    pub lists_members: bool,
    /// What those rows say, if they are the result and there are no rows of hits.
    pub listing: Option<Listing>,
    /// Whether a member f with leading coefficient -1 is searched as -f.
    pub negates: bool,
}

/// In a job of up to this many members, each is examined for the summary, even if it has no candidate.
/// That takes a fraction of a second.
const SMALL_JOB: u64 = 20_000;

/// A larger box is no small job, however few of its points are members.
const SMALL_BOX: u64 = 64 * SMALL_JOB;

impl Job {
    /// The same job, in which a leading coefficient -1 makes a member not monic.
    pub fn without_negation(self) -> Self {
        let source = match self.source {
            Source::Family(family, grid) => Source::Family(Box::new(family.without_negation()), grid),
            list => list,
        };
        Self { source, negates: false, ..self }
    }

    pub fn member(&self, index: u64) -> Result<(Member, Sign), Refusal> {
        match &self.source {
            Source::Family(family, grid) => grid.with_values(index, |values| {
                grid.check_conditions(values)?;
                family.signed_member(values)
            }),
            Source::List(list) => Ok(self.signed(list.member(index as usize))),
        }
    }

    fn signed(&self, row: Member) -> (Member, Sign) {
        if self.negates { row.with_sign() } else { (row, Sign::Plus) }
    }

    /// Whether every member is examined for its status, even if it has no candidate.
    pub fn examines_all(&self) -> bool {
        self.lists_members || self.examines_all_unasked()
    }

    fn examines_all_unasked(&self) -> bool {
        let size = self.source.size();
        let has_few_members = |grid: &Grid| size <= SMALL_BOX && size as f64 * grid.density() <= SMALL_JOB as f64;
        self.factors || size <= SMALL_JOB || self.source.sparse_grid().is_some_and(has_few_members)
    }

    /// The job as the routes see it, or the reason that none can do it.
    pub fn problem(&self, warn: Warn<'_>) -> Result<Problem<'_>> {
        let wanted = if self.listing.is_some() { Wanted::EveryMember } else { Wanted::Hits };
        let mut problem = match &self.source {
            Source::Family(family, grid) => Problem::of_family(family, grid, &self.primes, self.effort, wanted, warn)?,
            Source::List(list) => {
                let large = list.large_members().map(|(row, member)| (row, self.signed(member.clone())));
                let monic = large.filter(|(_, (member, _))| member.is_monic());
                Problem::of_list(self.source.size(), monic, &self.primes, self.effort, wanted)?
            }
        };
        // Shards must agree on the route, with or without a members file.
        problem.examines_all = self.examines_all_unasked();
        Ok(problem)
    }
}

/// Refuses a parameter that could not head a column.
pub fn check_names(names: &[String]) -> Result<()> {
    if names.len() > MAX_PARAMETERS {
        return Err(Error::input(format!("there are {} parameters, and the limit is {MAX_PARAMETERS}", names.len())));
    }
    for (i, name) in names.iter().enumerate() {
        let fault = match name.as_str() {
            _ if !name.starts_with(char::is_alphabetic) || !name.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                "a name is a letter, then any letters, digits or underscores"
            }
            "T" => "T is the variable of the output; choose another letter",
            "param_p" if names.iter().any(|name| name == "p") => "the parameter p has that column; choose another",
            _ if name != "P" && name != "p" && is_heading(&name.to_lowercase()) => {
                "the result has a column of that name; choose another"
            }
            _ if names[..i].contains(name) => "it is given twice; give it one range",
            _ => continue,
        };
        return Err(Error::input(format!("cannot use the parameter '{}': {fault}", abridge(name))));
    }
    Ok(())
}

/// Parses a family in which each parameter occurs, unless it `is_used` elsewhere.
pub fn parse_family(text: &str, names: &[String], is_used: &dyn Fn(usize) -> bool, warn: Warn<'_>) -> Result<Family> {
    let family = Family::parse(text, names)?;
    family.doubt.iter().cloned().for_each(warn);
    match (0..names.len()).find(|&i| !family.uses(i) && !is_used(i)) {
        Some(i) => Err(Error::input(format!(
            "the parameter {} does not occur in {}: drop it, or correct the expression",
            names[i],
            abridge(text)
        ))),
        None => Ok(family),
    }
}

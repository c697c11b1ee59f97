//! Drives a search from any point to its end, and hands over what it finds in the order of the output.

use super::engine::Engine;
use super::examine::{Examiner, Findings, Lead, Visit};
use super::job::{Job, Source};
use super::plan::{Plan, Route};
use super::pool::{Pace, Pool};
use super::stage::Stages;
use crate::error::Result;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

/// Members `first`, `first + step`, ... up to `last`, as candidates at the prime p.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "(u32, u64, u64, u64)", into = "(u32, u64, u64, u64)")]
pub struct Class {
    pub first: u64,
    /// 0 stands for members that no sieve covered.
    pub p: u32,
    pub step: u64,
    pub last: u64,
}

impl From<(u32, u64, u64, u64)> for Class {
    fn from((p, first, step, last): (u32, u64, u64, u64)) -> Self {
        Self { first, p, step, last }
    }
}

impl From<Class> for (u32, u64, u64, u64) {
    fn from(class: Class) -> Self {
        (class.p, class.first, class.step, class.last)
    }
}

/// How far a search has come. It does not depend on how the work was cut up, so any backend can go on from it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Position {
    /// All rows of the members before this one are written.
    pub next_member: u64,
    /// The lines before this one are sieved by all primes, and this one by those below `next_prime`.
    pub next_line: u64,
    /// 0 if the line is not begun.
    pub next_prime: u64,
    /// What the sieve found for the members not yet written.
    pub candidates: Vec<Class>,
}

/// How a search is getting on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a word or two.
    pub phase: &'static str,
    /// The part of that which is done, from 0 to 1.
    pub fraction: f64,
    /// How many of `unit` this phase has got through since the search was started or resumed.
    pub work: f64,
    /// Such as "pairs" or "members".
    pub unit: &'static str,
}

/// Takes each step's findings with the position after them, and is also called now and then with none.
pub type Consumer<'a> = dyn FnMut(Findings, &Position, Progress) -> Result<()> + 'a;

pub struct Context {
    pub job: Job,
    pub plan: Plan,
    pub engine: Engine,
}

impl Context {
    pub fn examine(&self, visits: impl Iterator<Item = Visit>) -> Result<Findings> {
        Examiner { job: &self.job, finder: &self.plan.finder, engine: &self.engine }.examine(visits)
    }

    /// A GPU needs larger pieces of work to be kept busy.
    pub fn pace(&self, smallest: u64, largest: u64) -> Pace {
        let scale = if self.engine.uses_gpu() { 4 } else { 1 };
        Pace::new(smallest, largest * u64::from(scale), Duration::from_millis(15) * scale)
    }

    /// How many members this shard accounts for.
    pub fn owned_members(&self) -> u64 {
        match (&self.plan.route, &self.job.source) {
            (Route::PrimeSieve(axis), Source::Family(_, grid)) => {
                super::stage::Ownership::new(&self.job, grid, *axis).size()
            }
            _ => self.job.shard.share(0..self.job.source.size()).size(),
        }
    }

    /// How many members a sieve covers with each prime.
    pub fn line_length(&self) -> u64 {
        match (&self.plan.route, &self.job.source) {
            (Route::PrimeSieve(axis), Source::Family(_, grid)) => grid.length(*axis),
            _ => 0,
        }
    }

    fn examine_run(&self, members: Range<u64>) -> Result<Findings> {
        let sieved = match (&self.plan.route, &self.job.source) {
            (Route::ValueSieve(sieve), Source::Family(family, grid)) => {
                sieve.sieve(family, grid, members.clone(), &self.plan.finder)
            }
            _ => Vec::new(),
        };
        let mut leads = sieved.into_iter();
        self.examine(members.map(|index| Visit {
            index,
            lead: leads.next().flatten().map_or(Lead::Unknown, Lead::Factors),
            is_owned: true,
        }))
    }
}

pub fn run(context: &Arc<Context>, position: &mut Position, consume: &mut Consumer<'_>) -> Result<()> {
    let pool = Pool::new(context.engine.threads)?;
    match (&context.plan.route, &context.job.source) {
        (Route::PrimeSieve(axis), Source::Family(family, grid)) => {
            Stages::new(context, &pool, family, grid, *axis).run(position, consume)?
        }
        _ => member_by_member(context, &pool, position, consume)?,
    }
    *position = Position { next_member: context.job.source.size(), ..Position::default() };
    Ok(())
}

fn member_by_member(
    context: &Arc<Context>,
    pool: &Pool,
    position: &mut Position,
    consume: &mut Consumer<'_>,
) -> Result<()> {
    let (size, pace) = (context.job.source.size(), context.pace(context.plan.finder.smallest_batch(), 1 << 13));
    let pieces = context.job.shard.share(0..size).runs_from(position.next_member).flat_map(|mut run| {
        let pace = pace.clone();
        std::iter::from_fn(move || {
            let piece = run.start..run.end.min(run.start + pace.size());
            run.start = piece.end;
            (!piece.is_empty()).then_some(piece)
        })
    });
    let jobs = pieces.map(|piece| {
        let (context, pace) = (context.clone(), pace.clone());
        move || Ok((piece.end, pace.time(piece.end - piece.start, || context.examine_run(piece))?))
    });
    let mut work = 0.0;
    pool.run(jobs, |result| {
        let (end, findings) = result.unwrap_or((position.next_member, Findings::default()));
        position.next_member = end;
        work += findings.counts.examined as f64;
        consume(
            findings,
            position,
            Progress { phase: "searching", fraction: end as f64 / size as f64, work, unit: "members" },
        )
    })
}

//! Drives a search from any point to its end, and hands over what it finds in the order of the output.

use super::engine::Engine;
use super::examine::{Examiner, Findings, Lead, Visit};
use super::job::{Job, Source};
use super::plan::{Plan, Route};
use super::pool::{Meter, Pace, Pool};
use super::row::Counts;
use super::stage::Stages;
use crate::arith::progression::Progression;
use crate::error::Result;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

/// Why some members are to be examined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// A sieve did not rule them out at this prime.
    Prime(u32),
    /// No sieve takes them.
    Unsieved,
    /// Every member is examined, for its status.
    Census,
}

/// Members that wait to be examined, by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Suspects {
    pub members: Progression,
    pub cause: Cause,
}

/// How far a search has come. It does not depend on how the work was cut up, so any backend can go on from it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Position {
    /// All rows of the members before this one are written.
    pub next_member: u64,
    /// The sieve is at work on the members from `next_member` up to this one, or else on the rest of their stage.
    pub horizon: Option<u64>,
    /// For those members, the lines before this one are sieved by all primes.
    pub next_line: u64,
    /// If that line is begun, it is sieved by the primes below this.
    pub next_prime: Option<u64>,
    /// What the sieve found for those members.
    pub suspects: Vec<Suspects>,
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
    pub fn examiner(&self) -> Examiner<'_> {
        Examiner { job: &self.job, finder: &self.plan.finder, engine: &self.engine }
    }

    /// A GPU needs larger pieces of work to be kept busy.
    pub fn pace(&self, smallest: u64, largest: u64) -> Pace {
        let scale = if self.engine.uses_gpu() { 4 } else { 1 };
        Pace::new(smallest, largest * u64::from(scale), Duration::from_millis(15) * scale)
    }

    /// The tallies before any work is done.
    pub fn first_counts(&self) -> Counts {
        let missing = if self.job.shard.number == 1 { self.job.source.missing() } else { 0 };
        Counts { members: self.owned_members(), missing, ..Counts::default() }
    }

    /// How many members this shard accounts for.
    fn owned_members(&self) -> u64 {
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

    fn examine_run(&self, members: Range<u64>, meter: &Meter) -> Result<Findings> {
        let sieved = match (&self.plan.route, &self.job.source) {
            (Route::ValueSieve(sieve), Source::Family(family, grid)) => {
                sieve.sieve(family, grid, members.clone(), &self.plan.finder)
            }
            _ => Vec::new(),
        };
        let mut leads = sieved.into_iter();
        let visit = |i: usize| Visit {
            index: members.start + i as u64,
            lead: leads.next().flatten().map_or(Lead::Unknown, Lead::Factors),
            is_owned: true,
        };
        let count = (members.end - members.start) as usize;
        let part = meter.part(count as u64);
        let findings = self.examiner().examine((0..count).map(visit), &|share| part.set(share));
        part.finish();
        findings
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
    let (size, pace) = (context.job.source.size(), context.pace(context.plan.finder.smallest_batch, 1 << 13));
    let pieces = context.job.shard.share(0..size).runs_from(position.next_member).flat_map(|mut run| {
        let pace = pace.clone();
        std::iter::from_fn(move || {
            let piece = run.start..run.end.min(run.start + pace.size());
            run.start = piece.end;
            (!piece.is_empty()).then_some(piece)
        })
    });
    let (share, meter) = (context.job.shard.share(0..size), Meter::default());
    let done_before = share.size() - share.runs_from(position.next_member).map(|run| run.end - run.start).sum::<u64>();
    let jobs = pieces.map(|piece| {
        let (context, pace, meter) = (context.clone(), pace.clone(), meter.clone());
        move || Ok((piece.end, pace.time(piece.end - piece.start, || context.examine_run(piece, &meter))?))
    });
    let total = share.size().max(1) as f64;
    pool.run(jobs, |result| {
        let (end, findings) = result.unwrap_or((position.next_member, Findings::default()));
        position.next_member = end;
        let work = meter.read();
        let fraction = ((done_before as f64 + work) / total).min(1.0);
        consume(findings, position, Progress { phase: "searching", fraction, work, unit: "members" })
    })
}

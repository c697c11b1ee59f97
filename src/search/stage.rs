//! A search by a sieve over primes. It goes in stages of whole lines: first all primes are sieved, which leaves
//! classes of candidates, and then the members in those classes are examined in order.

use super::examine::{Findings, Lead, Visit};
use super::job::{Job, Source};
use super::plan::LINES_PER_STAGE;
use super::pool::{Pace, Pool};
use super::run::{Class, Consumer, Context, Position, Progress};
use super::shard::{Shard, Share};
use super::sieve::{Line, Progression, Segment, Sieve};
use crate::arith::primes::primes_between;
use crate::error::Result;
use crate::family::{Family, grid::Grid};
use crate::poly::irreducibility::is_inseparable;
use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::ops::Range;
use std::sync::Arc;

/// In a job of up to this many members, each is examined for the summary, even if it has no candidate.
const CENSUS: u64 = 20_000;

/// The smallest primes give most of the rows, so every shard sieves them and takes the rows of its own members.
const SHARED_PRIMES: u64 = 1024;

/// Marks of classes that belong to no prime.
const UNSIEVED: u32 = 0;
const EVERY_MEMBER: u32 = 1;

/// The longest period that is tested in order to thin out a class.
const LONGEST_REFINEMENT: u64 = 1 << 20;

/// What this shard does. With many lines it takes whole lines; otherwise a share of the primes on every line.
pub struct Ownership<'a> {
    grid: &'a Grid,
    axis: usize,
    lines: Share,
    members: Share,
    primes: Share,
}

impl<'a> Ownership<'a> {
    pub fn new(job: &Job, grid: &'a Grid, axis: usize) -> Self {
        let (lines, (low, high)) =
            (grid.size() / grid.length(axis), job.primes.bounds().expect("a sieve has a prime bound"));
        let (by_line, by_prime) =
            if lines >= 8 * job.shard.count { (job.shard, Shard::WHOLE) } else { (Shard::WHOLE, job.shard) };
        Self {
            grid,
            axis,
            lines: by_line.share(0..lines),
            members: by_prime.share(0..grid.size()),
            primes: by_prime.share(low.max(SHARED_PRIMES)..high + 1),
        }
    }

    pub fn size(&self) -> u64 {
        (self.lines.size() * self.grid.length(self.axis)).min(self.members.size())
    }

    fn owns(&self, index: u64) -> bool {
        self.members.contains(index) && self.lines.contains(self.grid.line_of(self.axis, index))
    }
}

pub struct Stages<'a> {
    context: &'a Arc<Context>,
    pool: &'a Pool,
    family: &'a Family,
    grid: &'a Grid,
    axis: usize,
    ownership: Ownership<'a>,
    /// In nanoseconds of the sieves' own estimates, and in members.
    sieve_pace: Pace,
    examine_pace: Pace,
}

/// The next range of primes in a run, sized to cost about as much as the pace allows, and its estimated cost.
pub fn next_primes(run: &mut Range<u64>, sieves: &[&dyn Sieve], pace: &Pace) -> Option<(Range<u64>, u64)> {
    run.end = run.end.min(sieves.iter().map(|sieve| sieve.last_prime().saturating_add(1)).max()?);
    let start = Some(run.start).filter(|&start| start < run.end)?;
    let longest = (start + 1000).min(1 << 24);
    let cost: f64 =
        sieves.iter().map(|sieve| sieve.cost((start + longest / 2).min(run.end - 1).min(u32::MAX.into()) as u32)).sum();
    let gap = ((start + 8) as f64).ln();
    run.start = run.end.min(start + (((pace.size() as f64 / cost).max(8.0) * gap) as u64).min(longest));
    Some((start..run.start, ((run.start - start) as f64 / gap * cost) as u64))
}

impl<'a> Stages<'a> {
    pub fn new(context: &'a Arc<Context>, pool: &'a Pool, family: &'a Family, grid: &'a Grid, axis: usize) -> Self {
        let (sieve_pace, examine_pace) = (context.pace(200_000, 1 << 36), context.pace(1, 1 << 13));
        Self {
            context,
            pool,
            family,
            grid,
            axis,
            ownership: Ownership::new(&context.job, grid, axis),
            sieve_pace,
            examine_pace,
        }
    }

    pub fn run(&self, position: &mut Position, consume: &mut Consumer<'_>) -> Result<()> {
        let (length, stride, size) = (self.grid.length(self.axis), self.grid.stride(self.axis), self.grid.size());
        let (per_stage, mut pairs) = (LINES_PER_STAGE / stride * stride, 0.0);
        while position.next_member < size {
            let first = position.next_member / length / per_stage * per_stage;
            let lines = first..(first + per_stage).min(size / length);
            self.sieve(lines.end, position, &mut pairs, consume)?;
            (position.next_line, position.next_prime) = (lines.end, 0);
            self.examine(lines.end * length, position, (size / length > per_stage).then_some(pairs), consume)?;
            position.candidates.clear();
            position.next_member = lines.end * length;
        }
        Ok(())
    }

    fn sieve(&self, end: u64, position: &mut Position, pairs: &mut f64, consume: &mut Consumer<'_>) -> Result<()> {
        let (low, high) = self.context.job.primes.bounds().expect("a sieve has a prime bound");
        let (first_line, first_prime) = (position.next_line, position.next_prime);
        let lines = self.ownership.lines.runs_from(first_line).flatten().take_while(|&number| number < end);
        let jobs = lines.flat_map(|number| {
            let start = self.grid.line_start(self.axis, number);
            let line =
                Arc::new(Line::new(self.family, self.grid.values(start), self.axis, &self.grid.ranges()[self.axis]));
            let from = if number == first_line { first_prime } else { 0 };
            let runs = std::iter::once(from.max(low)..SHARED_PRIMES.min(high + 1))
                .chain(self.ownership.primes.runs_from(from));
            let for_sizing = line.clone();
            let pieces = runs.flat_map(move |mut run| {
                let line = for_sizing.clone();
                let next = move || {
                    next_primes(
                        &mut run,
                        &line.segments.iter().filter_map(|s| s.sieve.as_deref()).collect::<Vec<_>>(),
                        &self.sieve_pace,
                    )
                };
                std::iter::from_fn(next)
            });
            // An empty first piece records the members that have no sieve.
            (from == 0).then_some((low..low, 0)).into_iter().chain(pieces).map(move |(primes, cost)| {
                let (context, line, pace) = (self.context.clone(), line.clone(), self.sieve_pace.clone());
                move || Ok((number, primes.end, pace.time(cost, || sieve_line(&context, &line, start, primes))?))
            })
        });
        let total = (self.grid.size() / self.grid.length(self.axis)) as f64;
        self.pool.run(jobs, |result| {
            let mut findings = Findings::default();
            if let Some((number, next_prime, (classes, sieved))) = result {
                (position.next_line, position.next_prime, findings) = (number, next_prime, sieved);
                position.candidates.extend(classes);
                *pairs += findings.counts.sieved_primes as f64 * self.grid.length(self.axis) as f64;
            }
            let along = position.next_prime.saturating_sub(low) as f64 / (high + 1 - low) as f64;
            consume(
                findings,
                position,
                Progress {
                    phase: "sieving",
                    fraction: (position.next_line as f64 + along) / total,
                    work: *pairs,
                    unit: "pairs",
                },
            )
        })
    }

    /// Examines the candidates before the member `end`. With several stages, progress stays that of the sieve.
    fn examine(&self, end: u64, position: &mut Position, pairs: Option<f64>, consume: &mut Consumer<'_>) -> Result<()> {
        let (from, size) = (position.next_member, self.grid.size());
        let census = (self.context.job.lists_members || size <= CENSUS).then_some(Class {
            first: from,
            p: EVERY_MEMBER,
            step: 1,
            last: end - 1,
        });
        let remaining = |class: Class| Class {
            first: class.first + from.saturating_sub(class.first).next_multiple_of(class.step),
            ..class
        };
        let classes =
            position.candidates.iter().copied().chain(census).map(remaining).filter(|class| class.first <= class.last);
        let mut heap: BinaryHeap<Reverse<Class>> = classes.map(Reverse).collect();
        let jobs = std::iter::from_fn(|| {
            let visits: Vec<Visit> =
                std::iter::from_fn(|| self.next_visit(&mut heap)).take(self.examine_pace.size() as usize).collect();
            let (next, context, pace) = (visits.last()?.index + 1, self.context.clone(), self.examine_pace.clone());
            Some(move || Ok((next, pace.time(visits.len() as u64, || context.examine(visits.into_iter()))?)))
        });
        let mut rows = 0.0;
        self.pool.run(jobs, |result| {
            let (next, findings) = result.unwrap_or((position.next_member, Findings::default()));
            position.next_member = next;
            if next == end {
                position.candidates.clear();
            }
            rows += findings.counts.rows as f64;
            let progress = match pairs {
                Some(work) => Progress { phase: "sieving", fraction: end as f64 / size as f64, work, unit: "pairs" },
                None => Progress { phase: "verifying", fraction: next as f64 / size as f64, work: rows, unit: "rows" },
            };
            consume(findings, position, progress)
        })
    }

    /// Takes all candidates of the next member that this shard has to look at.
    fn next_visit(&self, heap: &mut BinaryHeap<Reverse<Class>>) -> Option<Visit> {
        loop {
            let index = heap.peek()?.0.first;
            let (is_owned, mut primes, mut is_unsieved, mut is_wanted) =
                (self.ownership.owns(index), Vec::new(), false, false);
            while let Some(mut top) = heap.peek_mut().filter(|top| top.0.first == index) {
                let class = &mut top.0;
                if is_owned || u64::from(class.p) >= SHARED_PRIMES {
                    (is_wanted, is_unsieved) = (true, is_unsieved || class.p == UNSIEVED);
                    primes.extend((class.p > EVERY_MEMBER).then_some(class.p));
                }
                class.first += class.step;
                if class.first > class.last {
                    PeekMut::pop(top);
                }
            }
            if is_wanted {
                return Some(Visit {
                    index,
                    lead: if is_unsieved { Lead::Unknown } else { Lead::Sieve(primes) },
                    is_owned,
                });
            }
        }
    }
}

/// Sieves a line, whose first member is `start`, by a range of primes.
fn sieve_line(context: &Context, line: &Line, start: u64, range: Range<u64>) -> Result<(Vec<Class>, Findings)> {
    let Source::Family(family, grid) = &context.job.source else { unreachable!("only a family has lines") };
    let (primes, stride) = (primes_between(range.start, range.end - 1), grid.stride(line.axis));
    let (mut classes, mut findings) = (Vec::new(), Findings::default());
    findings.counts.sieved_primes = primes.len() as u64;
    for segment in &line.segments {
        let first = start + stride * segment.first.abs_diff(*grid.ranges()[line.axis].start());
        let last = first + stride * (segment.count - 1);
        let Some(sieve) = &segment.sieve else {
            classes.extend(range.is_empty().then_some(Class { first, p: UNSIEVED, step: stride, last }));
            continue;
        };
        let scan = sieve.scan(&primes, &context.engine)?;
        findings.counts.exact_primes = findings.counts.exact_primes.max(scan.exact_primes);
        for found in thin_out(family, line, segment, scan.progressions)? {
            classes.push(Class {
                first: first + stride * found.first,
                p: found.p,
                step: stride * found.step.min(segment.count),
                last,
            });
        }
    }
    Ok((classes, findings))
}

/// Drops the candidates that can be ruled out in bulk.
fn thin_out(
    family: &Family,
    line: &Line,
    segment: &Segment,
    progressions: Vec<Progression>,
) -> Result<Vec<Progression>> {
    let (mut kept, mut inseparable) = (Vec::new(), Vec::new());
    for progression in progressions.into_iter().filter(|progression| progression.first < segment.count) {
        let Progression { p, first, step, period } = progression;
        if let Some(period) =
            period.filter(|&period| period > step && period <= segment.count / 4 && period / step <= LONGEST_REFINEMENT)
        {
            kept.extend(line.refine(family, segment, progression, period)?);
            continue;
        }
        // A member with discriminant 0 passes at every prime, and would fill the memory.
        if u64::from(p) > segment.count.max(SHARED_PRIMES) && step >= segment.count {
            if !inseparable.contains(&first)
                && is_inseparable(&line.member(family, segment.first + first as i64)?.sparse()) == Some(true)
            {
                inseparable.push(first);
            }
            if inseparable.contains(&first) {
                continue;
            }
        }
        kept.push(progression);
    }
    Ok(kept)
}

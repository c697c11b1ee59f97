//! A search by a sieve over primes. It goes in stages of whole lines: first all primes are sieved, which leaves
//! suspects, and then those are examined in order. A stage with too many suspects is taken in several windows.

use super::examine::{Findings, Lead, Visit};
use super::job::{Job, Source};
use super::plan::LINES_PER_STAGE;
use super::pool::{Pace, Pool};
use super::run::{Cause, Consumer, Context, Position, Progress, Suspects};
use super::shard::{Shard, Share};
use super::sieve::{self, Line, Segment, Sieve};
use crate::arith::{prime_set::PrimeSet, progression::Progression};
use crate::error::Result;
use crate::family::{Family, grid::Grid};
use crate::poly::irreducibility::is_inseparable;
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::ops::Range;
use std::sync::Arc;

/// In a job of up to this many members, each is examined for the summary, even if it has no candidate.
const CENSUS: u64 = 20_000;

/// The smallest primes give most of the rows, so every shard sieves them and takes the rows of its own members.
const SHARED_PRIMES: u64 = 1024;

/// With more progressions of suspects than this, the window is narrowed. They take 32 MB, and as much in a checkpoint.
/// The unit tests have little room, so that they meet many windows.
const MOST_SUSPECTS: usize = if cfg!(test) { 40 } else { 1 << 20 };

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
    primes: &'a PrimeSet,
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
            primes: context.job.primes.listed().expect("a sieve has a list of primes"),
            ownership: Ownership::new(&context.job, grid, axis),
            sieve_pace,
            examine_pace,
        }
    }

    /// The lines of the stage that holds a member.
    fn stage(&self, index: u64) -> Range<u64> {
        let (length, stride) = (self.grid.length(self.axis), self.grid.stride(self.axis));
        let per_stage = LINES_PER_STAGE / stride * stride;
        let first = index / length / per_stage * per_stage;
        first..(first + per_stage).min(self.grid.size() / length)
    }

    /// The members that the sieve is at work on.
    fn window(&self, position: &Position) -> Range<u64> {
        let stage_end = self.stage(position.next_member).end * self.grid.length(self.axis);
        position.next_member..position.horizon.map_or(stage_end, |horizon| horizon.min(stage_end))
    }

    pub fn run(&self, position: &mut Position, consume: &mut Consumer<'_>) -> Result<()> {
        let mut pairs = 0.0;
        while position.next_member < self.grid.size() {
            self.narrow_if_crowded(position);
            while !self.sieve(position, &mut pairs, consume)? {}
            self.examine(position, pairs, consume)?;
        }
        Ok(())
    }

    /// Gives up the later members of a crowded window. They are sieved again when their turn comes.
    fn narrow_if_crowded(&self, position: &mut Position) -> bool {
        let window = self.window(position);
        if position.suspects.len() <= MOST_SUSPECTS || window.end - window.start == 1 {
            return false;
        }
        let horizon = position.suspects.select_nth_unstable(MOST_SUSPECTS / 2).1.members.first.max(window.start + 1);
        position.horizon = Some(horizon);
        position.suspects.retain(|suspects| suspects.members.first < horizon);
        position
            .suspects
            .iter_mut()
            .for_each(|suspects| suspects.members.last = suspects.members.last.min(horizon - 1));
        true
    }

    /// The part of a line that lies in a window.
    fn line(&self, number: u64, window: &Range<u64>) -> Option<Line> {
        let (start, stride, range) =
            (self.grid.line_start(self.axis, number), self.grid.stride(self.axis), &self.grid.ranges()[self.axis]);
        let last = start + stride * (self.grid.length(self.axis) - 1);
        let members = Progression { first: start, step: stride, last }.within(window)?;
        let value = |index: u64| range.start() + ((index - start) / stride) as i64;
        Some(
            Line::new(self.family, self.grid.values(start), self.axis, range)
                .within(&(value(members.first)..=value(members.last))),
        )
    }

    /// This shard's primes from a point on, in pieces for one line, each with its estimated cost.
    fn pieces(&self, line: Arc<Line>, from: Option<u64>) -> impl Iterator<Item = (Range<u64>, u64)> {
        let (low, start) = (self.primes.bounds().0, from.unwrap_or(0));
        let own = std::iter::once(start..SHARED_PRIMES).chain(self.ownership.primes.runs_from(start));
        let mut runs = own.flat_map(|run| self.primes.runs_in(run));
        let mut run = 0..0;
        let later = std::iter::from_fn(move || {
            let sieves: Vec<&dyn Sieve> = line.segments.iter().filter_map(|segment| segment.sieve.as_deref()).collect();
            loop {
                match next_primes(&mut run, &sieves, &self.sieve_pace) {
                    None => run = runs.next()?,
                    piece => return piece,
                }
            }
        });
        // An empty first piece records the members that have no sieve.
        from.is_none().then_some((low..low, 0)).into_iter().chain(later)
    }

    /// Sieves the window. False if it was narrowed on the way, and the rest is still to do.
    fn sieve(&self, position: &mut Position, pairs: &mut f64, consume: &mut Consumer<'_>) -> Result<bool> {
        let (window, stage, is_narrowed) = (self.window(position), self.stage(position.next_member), Cell::new(false));
        let (first_line, first_prime) = (position.next_line, position.next_prime);
        let numbers = self.ownership.lines.runs_from(first_line).flatten().take_while(|&number| number < stage.end);
        let lines = numbers.filter_map(|number| Some((number, Arc::new(self.line(number, &window)?))));
        let jobs = lines.flat_map(|(number, line)| {
            self.pieces(line.clone(), first_prime.filter(|_| number == first_line)).map(move |(primes, cost)| {
                let (context, line, pace) = (self.context.clone(), line.clone(), self.sieve_pace.clone());
                move || pace.time(cost, || sieve_line(&context, &line, number, primes))
            })
        });
        self.pool.run(jobs.take_while(|_| !is_narrowed.get()), |sieved| {
            let mut findings = Findings::default();
            if let Some(sieved) = sieved {
                (position.next_line, position.next_prime) = (sieved.line, Some(sieved.next_prime));
                let window = self.window(position);
                let clip =
                    |suspects: Suspects| Some(Suspects { members: suspects.members.within(&window)?, ..suspects });
                position.suspects.extend(sieved.suspects.into_iter().filter_map(clip));
                is_narrowed.set(self.narrow_if_crowded(position) || is_narrowed.get());
                (findings.counts.sieved_primes, findings.counts.exact_primes) = (sieved.primes, sieved.exact_primes);
                *pairs += sieved.pairs;
            }
            let along = position.next_prime.map_or(0.0, |p| self.primes.fraction_below(p));
            let share = ((position.next_line - stage.start) as f64 + along) / (stage.end - stage.start) as f64;
            let fraction = self.fraction(&self.window(position), share, 0.0);
            consume(findings, position, Progress { phase: "sieving", fraction, work: *pairs, unit: "pairs" })
        })?;
        if !is_narrowed.get() {
            (position.next_line, position.next_prime) = (stage.end, None);
        }
        Ok(!is_narrowed.get())
    }

    /// The progress of the job, given that of both phases of a window. A job of one window shows its phases apart.
    fn fraction(&self, window: &Range<u64>, sieved: f64, examined: f64) -> f64 {
        let share =
            if window.end == self.grid.size() && window.start == 0 { sieved } else { sieved.midpoint(examined) };
        (window.start as f64 + share * (window.end - window.start) as f64) / self.grid.size() as f64
    }

    /// Examines the suspects of the window, and moves on to the next.
    fn examine(&self, position: &mut Position, pairs: f64, consume: &mut Consumer<'_>) -> Result<()> {
        let (window, size) = (self.window(position), self.grid.size());
        let is_only_window = window.end == size && position.horizon.is_none() && self.stage(window.start).start == 0;
        let everyone = Suspects { members: Progression { first: 0, step: 1, last: size - 1 }, cause: Cause::Census };
        let census = (self.context.job.lists_members || size <= CENSUS).then_some(everyone);
        let waiting =
            |suspects: Suspects| Some(Reverse(Suspects { members: suspects.members.within(&window)?, ..suspects }));
        let mut heap: BinaryHeap<_> = position.suspects.iter().copied().chain(census).filter_map(waiting).collect();
        let jobs = std::iter::from_fn(|| {
            let visits: Vec<Visit> =
                std::iter::from_fn(|| self.next_visit(&mut heap)).take(self.examine_pace.size() as usize).collect();
            let (next, context, pace) = (visits.last()?.index + 1, self.context.clone(), self.examine_pace.clone());
            Some(move || {
                Ok((next, pace.time(visits.len() as u64, || context.examiner().examine(visits.into_iter(), &|_| ()))?))
            })
        });
        let (mut rows, mut reached) = (0.0, window.start);
        self.pool.run(jobs, |result| {
            let findings;
            (reached, findings) = result.unwrap_or((reached, Findings::default()));
            if reached == window.end {
                self.advance(position, &window)
            } else {
                position.next_member = reached
            }
            rows += findings.counts.rows as f64;
            let share = (reached - window.start) as f64 / (window.end - window.start) as f64;
            let progress = match is_only_window {
                true => {
                    Progress { phase: "verifying", fraction: reached as f64 / size as f64, work: rows, unit: "rows" }
                }
                false => Progress {
                    phase: "sieving",
                    fraction: self.fraction(&window, 1.0, share),
                    work: pairs,
                    unit: "pairs",
                },
            };
            consume(findings, position, progress)
        })?;
        if reached < window.end {
            self.advance(position, &window);
        }
        Ok(())
    }

    /// Opens the window after this one. After a narrowed one, its width aims at most of the room for suspects.
    fn advance(&self, position: &mut Position, window: &Range<u64>) {
        let growth = 0.75 * MOST_SUSPECTS as f64 / position.suspects.len().max(1) as f64;
        let width = (((window.end - window.start) as f64 * growth) as u64).max(1);
        let horizon = position.horizon.map(|_| window.end.saturating_add(width).min(self.grid.size()));
        *position = Position {
            next_member: window.end,
            horizon,
            next_line: self.stage(window.end).start,
            ..Position::default()
        };
    }

    /// Takes all suspicions of the next member that this shard has to look at.
    fn next_visit(&self, heap: &mut BinaryHeap<Reverse<Suspects>>) -> Option<Visit> {
        loop {
            let index = heap.peek()?.0.members.first;
            let (is_owned, mut primes, mut is_unsieved, mut is_wanted) =
                (self.ownership.owns(index), Vec::new(), false, false);
            while let Some(mut top) = heap.peek_mut().filter(|top| top.0.members.first == index) {
                match top.0.cause {
                    Cause::Prime(p) if is_owned || u64::from(p) >= SHARED_PRIMES => primes.push(p),
                    Cause::Unsieved => is_unsieved |= is_owned,
                    _ => is_wanted |= is_owned,
                }
                top.0.members.first += top.0.members.step;
                if top.0.members.is_empty() {
                    PeekMut::pop(top);
                }
            }
            if is_wanted || is_unsieved || !primes.is_empty() {
                return Some(Visit {
                    index,
                    lead: if is_unsieved { Lead::Unknown } else { Lead::Sieve(primes) },
                    is_owned,
                });
            }
        }
    }
}

/// What one range of primes leaves of one line.
#[derive(Default)]
struct Sieved {
    line: u64,
    next_prime: u64,
    suspects: Vec<Suspects>,
    primes: u64,
    exact_primes: u64,
    pairs: f64,
}

fn sieve_line(context: &Context, line: &Line, number: u64, range: Range<u64>) -> Result<Sieved> {
    let (Source::Family(family, grid), Some(listed)) = (&context.job.source, context.job.primes.listed()) else {
        unreachable!("only a family with a list of primes is sieved")
    };
    let (primes, start, stride) =
        (listed.list(range.clone()), grid.line_start(line.axis, number), grid.stride(line.axis));
    let mut sieved = Sieved { line: number, next_prime: range.end, primes: primes.len() as u64, ..Sieved::default() };
    for segment in &line.segments {
        let first = start + stride * segment.first.abs_diff(*grid.ranges()[line.axis].start());
        let members = |offset: u64, step: u64| Progression {
            first: first + stride * offset,
            step: stride * step.min(segment.count),
            last: first + stride * (segment.count - 1),
        };
        let Some(sieve) = &segment.sieve else {
            sieved
                .suspects
                .extend(range.is_empty().then_some(Suspects { members: members(0, 1), cause: Cause::Unsieved }));
            continue;
        };
        let scan = sieve.scan(&primes, &context.engine)?;
        sieved.exact_primes = sieved.exact_primes.max(scan.exact_primes);
        sieved.pairs += primes.len() as f64 * segment.count as f64;
        let kept = thin_out(family, line, segment, scan.progressions).into_iter();
        sieved.suspects.extend(
            kept.map(|found| Suspects { members: members(found.first, found.step), cause: Cause::Prime(found.p) }),
        );
    }
    Ok(sieved)
}

/// Drops the candidates that can be ruled out in bulk.
fn thin_out(
    family: &Family,
    line: &Line,
    segment: &Segment,
    progressions: Vec<sieve::Progression>,
) -> Vec<sieve::Progression> {
    let mut kept = Vec::new();
    for progression in progressions.into_iter().filter(|progression| progression.first < segment.count) {
        let sieve::Progression { step, period, .. } = progression;
        let is_short =
            |&period: &u64| period > step && period <= segment.count / 4 && period / step <= LONGEST_REFINEMENT;
        // A member that cannot be tested stays a suspect, and is reported when it is examined.
        let refined = period.filter(is_short).and_then(|period| line.refine(family, segment, progression, period).ok());
        kept.extend(refined.unwrap_or_else(|| vec![progression]));
    }
    // A member with discriminant 0 passes at every prime. It shows as the first term of many progressions.
    kept.sort_unstable_by_key(|progression| (progression.first, progression.p));
    for same in kept.chunk_by_mut(|a, b| a.first == b.first).filter(|same| same.len() > 2) {
        let member = line.member(family, segment.first + same[0].first as i64);
        // One that only seems to have it stays a suspect at one prime, so that it is reported.
        let spared = match member.map(|member| is_inseparable(&member.sparse())) {
            Ok(Some(false)) => continue,
            Ok(Some(true)) => 0,
            _ => 1,
        };
        for progression in same[spared..].iter_mut().filter(|progression| u64::from(progression.p) >= SHARED_PRIMES) {
            progression.first = progression.first.saturating_add(progression.step);
        }
    }
    kept.retain(|progression| progression.first < segment.count);
    kept
}

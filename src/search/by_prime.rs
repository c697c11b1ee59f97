//! A search by a sieve over primes. It goes in stages of whole lines: first all primes are sieved, which leaves
//! suspects, and then those are examined in order. A stage with too many suspects is taken in several windows.

use super::examine::{Findings, Visit};
use super::observer::Progress;
use super::pool::Pool;
use super::run::{Consumer, Context, Position};
use super::shard::{Shard, Share};
use super::sharing::Sharing;
use crate::arith::progression::Progression;
use crate::error::Result;
use crate::family::{counting::Counter, grid::PATIENCE};
use crate::kernel::device::Device;
use crate::route::Lead;
use crate::route::prime_sieve::lines::{Cause, Line, Lines, Sieved, Suspects, next_primes};
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};
use std::ops::Range;
use std::sync::Arc;

// The next three constants are part of the stored format.

/// A stage has about this many lines, or else all that are interleaved.
const LINES_PER_STAGE: u64 = 4096;

/// With this many lines for each shard, whole lines are shared out evenly enough.
const LINES_PER_SHARD: u64 = 8;

/// The smallest primes give most of the rows, so every shard sieves them and takes the rows of its own members.
const SHARED_PRIMES: u64 = 1024;

/// With more progressions of suspects than this, the window is narrowed. They take 32 MB, and as much in a checkpoint.
/// The unit tests have little room, so that they meet many windows.
const MOST_SUSPECTS: usize = if cfg!(test) { 40 } else { 1 << 20 };

/// What this shard does. With many lines it takes whole lines; otherwise a share of the primes on every line.
pub struct Ownership {
    all: Arc<Lines>,
    lines: Share,
    members: Share,
    primes: Share,
    /// Whether it adds the quotients of the shared primes to the checksum.
    sums_shared_primes: bool,
}

impl Ownership {
    pub fn new(shard: Shard, all: &Arc<Lines>) -> Self {
        let (low, high) = all.primes.bounds();
        let (by_line, by_prime) =
            if all.count() >= LINES_PER_SHARD * shard.count { (shard, Shard::WHOLE) } else { (Shard::WHOLE, shard) };
        Self {
            all: all.clone(),
            lines: by_line.share(0..all.count()),
            members: by_prime.share(0..all.grid.size()),
            primes: by_prime.share(low.max(SHARED_PRIMES)..high + 1),
            sums_shared_primes: by_prime.number == 1,
        }
    }

    pub fn size(&self) -> u64 {
        (self.lines.size() * self.all.length()).min(self.members.size())
    }

    /// How many of its points are members, unless that takes too long to tell.
    pub fn count_members(&self) -> Option<u64> {
        let all = &self.all;
        let mut total = 0;
        if all.grid.is_full {
            return Some(self.size());
        }
        if self.size() == all.grid.size()
            && let Some(members) = Counter::count_all(&all.grid)
        {
            return Some(members);
        }
        let mut counter = Counter::new(&all.grid, all.axis);
        for start in self.lines.runs_from(0).flatten().map(|line| all.grid.line_start(all.axis, line)) {
            for points in self.members.runs_from(start).filter_map(|run| all.members(start, all.length()).within(&run))
            {
                total += counter
                    .count(start, (points.first - start) / points.step..(points.last - start) / points.step + 1)?;
            }
        }
        Some(total)
    }

    fn owns(&self, index: u64) -> bool {
        self.members.contains(index) && self.lines.contains(self.all.grid.line_of(self.all.axis, index))
    }
}

/// One job for a thread, on the line with this number.
struct LinePiece {
    number: u64,
    line: Arc<Line>,
    /// A range of primes with its estimated cost. The first piece of a line has none, and takes what has no sieve.
    primes: Option<(Range<u64>, u64)>,
}

/// The line of a piece, its primes, and what was found.
type Done = (u64, Range<u64>, Sieved);

pub struct Stages<'a> {
    context: &'a Arc<Context>,
    pool: &'a Pool,
    lines: Arc<Lines>,
    size: u64,
    ownership: Ownership,
    sieving: Sharing,
    examining: Sharing,
}

impl<'a> Stages<'a> {
    pub fn new(context: &'a Arc<Context>, pool: &'a Pool, lines: Arc<Lines>) -> Self {
        let sieving = Sharing::of_primes(&context.engine);
        let examining = Sharing::of_suspects(&context.engine);
        let ownership = Ownership::new(context.job.shard, &lines);
        Self { context, pool, size: lines.grid.size(), lines, ownership, sieving, examining }
    }

    /// The lines of the stage that holds a member.
    fn stage(&self, index: u64) -> Range<u64> {
        let per_stage = (LINES_PER_STAGE / self.lines.stride()).max(1) * self.lines.stride();
        let first = index / self.lines.length() / per_stage * per_stage;
        first..(first + per_stage).min(self.lines.count())
    }

    /// The members that the sieve is at work on.
    fn window(&self, position: &Position) -> Range<u64> {
        let stage_end = self.stage(position.next_member).end * self.lines.length();
        position.next_member..position.horizon.map_or(stage_end, |horizon| horizon.min(stage_end))
    }

    pub fn run(&self, position: &mut Position, consume: &mut Consumer<'_>) -> Result<()> {
        let mut pairs = 0.0;
        while position.next_member < self.size {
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

    /// The pieces of one line, for this shard's primes from `next_prime` on. None straddles the prime `cut`.
    fn pieces(&self, number: u64, line: Line, next_prime: Option<u64>, cut: u64) -> impl Iterator<Item = LinePiece> {
        let line = Arc::new(line);
        let start = next_prime.unwrap_or(0);
        let first = next_prime.is_none().then(|| LinePiece { number, line: line.clone(), primes: None });
        let own = std::iter::once(start..SHARED_PRIMES).chain(self.ownership.primes.runs_from(start));
        let own = own.flat_map(move |run| [run.start..run.end.min(cut), run.start.max(cut)..run.end]);
        let mut runs = own.flat_map(|run| self.lines.primes.runs_in(run));
        let mut run = 0..0;
        let next = move || loop {
            match next_primes(&mut run, &line.sieves(), self.sieving.size()) {
                None => run = runs.next()?,
                primes => return Some(LinePiece { number, line: line.clone(), primes }),
            }
        };
        first.into_iter().chain(std::iter::from_fn(next))
    }

    /// The pieces that remain of a window.
    fn remaining(&self, position: &Position) -> impl Iterator<Item = LinePiece> + use<'_> {
        let window = self.window(position);
        let &Position { next_line, next_prime, summed, .. } = position;
        let end = self.stage(window.start).end;
        let numbers = self.ownership.lines.runs_from(next_line).flatten().take_while(move |&number| number < end);
        let lines = numbers.filter_map(move |number| Some((number, self.lines.line(number, &window)?)));
        lines.flat_map(move |(number, line)| {
            let cut = summed.filter(|&(line, _)| line == number).map_or(0, |(_, prime)| prime);
            self.pieces(number, line, next_prime.filter(|_| number == next_line), cut)
        })
    }

    /// The size of a piece and its work.
    fn job(
        &self,
        LinePiece { number, line, primes }: LinePiece,
    ) -> (u64, impl FnOnce(&Device) -> Result<Done> + use<>) {
        let lines = self.lines.clone();
        (primes.as_ref().map_or(0, |(_, cost)| *cost), move |device: &Device| match primes {
            None => Ok((number, 0..lines.primes.bounds().0, lines.unsieved(&line))),
            Some((range, _)) => Ok((number, range.clone(), lines.sieve(&line, range, device)?)),
        })
    }

    /// Adds the quotients of a piece to the checksum, unless an earlier window or another shard has them.
    fn sum_quotients(&self, line: u64, primes: &Range<u64>, sieved: &Sieved, position: &mut Position) -> (u64, u64) {
        let is_own = primes.start >= SHARED_PRIMES || self.ownership.sums_shared_primes;
        if sieved.quotients == 0 || !is_own || position.summed.is_some_and(|summed| (line, primes.start) < summed) {
            return (0, 0);
        }
        position.summed = Some((line, primes.end));
        (sieved.quotients, sieved.checksum)
    }

    /// Sieves the window. False if it was narrowed on the way, and the rest is still to do.
    fn sieve(&self, position: &mut Position, pairs: &mut f64, consume: &mut Consumer<'_>) -> Result<bool> {
        let stage = self.stage(position.next_member);
        let is_narrowed = Cell::new(false);
        let pieces = self.remaining(position);
        self.sieving.run(
            self.pool,
            pieces.take_while(|_| !is_narrowed.get()).map(|piece| self.job(piece)),
            |result| {
                let mut findings = Findings::default();
                if let Some((line, primes, sieved)) = result {
                    position.next_line = line;
                    position.next_prime = Some(primes.end);
                    (findings.counts.quotients, findings.counts.quotient_checksum) =
                        self.sum_quotients(line, &primes, &sieved, position);
                    let window = self.window(position);
                    position.suspects.extend(sieved.suspects.iter().filter_map(|suspects| suspects.within(&window)));
                    is_narrowed.set(self.narrow_if_crowded(position) || is_narrowed.get());
                    findings.counts.sieved_primes = sieved.primes;
                    findings.counts.exact_primes = sieved.exact_primes;
                    *pairs += sieved.pairs;
                }
                let along = position.next_prime.map_or(0.0, |p| self.lines.primes.fraction_below(p));
                let share = ((position.next_line - stage.start) as f64 + along) / (stage.end - stage.start) as f64;
                let fraction = self.fraction(&self.window(position), share, 0.0);
                consume(findings, position, Progress { phase: "sieving", fraction, work: *pairs, unit: "pairs" })
            },
        )?;
        if !is_narrowed.get() {
            position.next_line = stage.end;
            position.next_prime = None;
        }
        Ok(!is_narrowed.get())
    }

    /// The progress of the job, given that of both phases of a window. A job of one window shows its phases apart.
    fn fraction(&self, window: &Range<u64>, sieved: f64, examined: f64) -> f64 {
        let share = if window.end == self.size && window.start == 0 { sieved } else { sieved.midpoint(examined) };
        (window.start as f64 + share * (window.end - window.start) as f64) / self.size as f64
    }

    /// Examines the suspects of the window, and moves on to the next.
    fn examine(&self, position: &mut Position, pairs: f64, consume: &mut Consumer<'_>) -> Result<()> {
        let window = self.window(position);
        let size = self.size;
        let is_only_window = window.end == size && position.horizon.is_none() && self.stage(window.start).start == 0;
        let everyone = Suspects { members: Progression { first: 0, step: 1, last: size - 1 }, cause: Cause::Census };
        let census = self.context.job.has_census().then_some(everyone);
        let waiting = position.suspects.iter().chain(&census).filter_map(|suspects| suspects.within(&window));
        let mut heap: Heap = waiting.map(Reverse).collect();
        let jobs = std::iter::from_fn(|| {
            heap.peek()?;
            let visits = self.take_visits(&mut heap);
            let next = heap.peek().map_or(window.end, |Reverse(suspects)| suspects.members.first);
            let context = self.context.clone();
            Some((visits.len() as u64, move |device: &Device| {
                Ok((next, context.examiner(device).examine(visits, &|_| ())?))
            }))
        });
        let mut rows = 0.0;
        let mut reached = window.start;
        self.examining.run(self.pool, jobs, |result| {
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
        if reached == window.end {
            return Ok(());
        }
        self.advance(position, &window);
        consume(
            Findings::default(),
            position,
            Progress { phase: "sieving", fraction: window.end as f64 / size as f64, work: pairs, unit: "pairs" },
        )
    }

    /// Opens the window after this one. After a narrowed one, its width aims at most of the room for suspects.
    fn advance(&self, position: &mut Position, window: &Range<u64>) {
        let growth = 0.75 * MOST_SUSPECTS as f64 / position.suspects.len().max(1) as f64;
        let width = (((window.end - window.start) as f64 * growth) as u64).max(1);
        let horizon = position.horizon.map(|_| window.end.saturating_add(width).min(self.size));
        *position = Position {
            next_member: window.end,
            horizon,
            next_line: self.stage(window.end).start,
            summed: position.summed,
            ..Position::default()
        };
    }

    /// Takes the next members that this shard has to look at. It may give up before it finds one.
    fn take_visits(&self, heap: &mut Heap) -> Vec<Visit> {
        let mut visits = Vec::new();
        let mut misses = 0;
        while let Some(&Reverse(Suspects { members, .. })) = heap.peek()
            && (visits.len() as u64) < self.examining.size()
            && misses < PATIENCE.max(32 * visits.len() as u64)
        {
            let visit = match self.lines.grid.skip(members.first) {
                None => self.visit(members.first, heap),
                Some(next) => {
                    pass(heap, next, |_| ());
                    None
                }
            };
            misses += u64::from(visit.is_none());
            visits.extend(visit);
        }
        visits
    }

    /// Takes all suspicions of one member. `None` if none is this shard's concern.
    fn visit(&self, index: u64, heap: &mut Heap) -> Option<Visit> {
        let is_owned = self.ownership.owns(index);
        let mut primes = Vec::new();
        let mut is_unsieved = false;
        let mut is_wanted = false;
        pass(heap, index + 1, |cause| match cause {
            Cause::Prime(p) if is_owned || p >= SHARED_PRIMES => primes.push(p),
            Cause::Unsieved => is_unsieved |= is_owned,
            _ => is_wanted |= is_owned,
        });
        let is_needed = is_wanted || is_unsieved || !primes.is_empty();
        is_needed.then_some(Visit {
            index,
            lead: if is_unsieved { Lead::Unknown } else { Lead::Primes(primes) },
            is_owned,
        })
    }
}

/// Suspects by their next member.
type Heap = BinaryHeap<Reverse<Suspects>>;

/// Moves all suspects on to the point `end` or past it, and tells the causes of those that it moves.
fn pass(heap: &mut Heap, end: u64, mut tell: impl FnMut(Cause)) {
    while let Some(mut top) = heap.peek_mut().filter(|top| top.0.members.first < end) {
        tell(top.0.cause);
        top.0.members = top.0.members.from(end);
        if top.0.members.is_empty() {
            PeekMut::pop(top);
        }
    }
}

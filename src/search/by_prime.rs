//! A search by a sieve over primes. It goes in *stages* of whole lines: first all primes are sieved, which leaves some
//! members waiting, and then those are examined in order. A stage that leaves too many is taken in several *windows*.

use super::examine::PartialResult;
use super::observer::Progress;
use super::run::{Consumer, Context, Position};
use super::schedule::ownership::Ownership;
use super::schedule::pool::Pool;
use super::schedule::sharing::Sharing;
use super::waiting::WaitingQueue;
use crate::arith::progression::Progression;
use crate::error::Result;
use crate::kernel::device::Device;
use crate::route::prime_sieve::lines::{Cause, Line, Lines, Sieved, WaitingMembers, next_primes};
use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

/// A stage has about this many lines, or else all that are interleaved. This is part of the stored format.
const LINES_PER_STAGE: u64 = 4096;

/// With more progressions waiting than this, the window is narrowed. They take 32 MB, and as much in a checkpoint.
/// The unit tests have little room, so that they meet many windows.
const MOST_WAITING: usize = if cfg!(test) { 40 } else { 1 << 20 };

/// The share of that room at which the next window aims.
const WANTED_FILL: f64 = 0.75;

/// One piece of work for a thread, on the line with this number.
struct LinePiece {
    number: u64,
    line: Arc<Line>,
    /// The first piece of a line has none, and takes the members that have no sieve.
    primes: Option<Range<u64>>,
    /// Its estimated nanoseconds.
    cost: u64,
}

struct SievedPiece {
    line_number: u64,
    primes: Range<u64>,
    sieved: Sieved,
}

impl LinePiece {
    fn sieve(self, lines: &Lines, device: &Device) -> Result<SievedPiece> {
        let sieved = match &self.primes {
            Some(primes) => lines.sieve(&self.line, primes.clone(), device)?,
            None => lines.unsieved(&self.line),
        };
        let (least_prime, _) = lines.primes.bounds();
        Ok(SievedPiece { line_number: self.number, primes: self.primes.unwrap_or(0..least_prime), sieved })
    }
}

pub struct Stages<'a> {
    context: &'a Arc<Context>,
    pool: &'a Pool,
    lines: Arc<Lines>,
    /// The points of the box.
    size: u64,
    ownership: Ownership,
    sieving: Sharing,
    examining: Sharing,
    /// The pairs of a member and a prime that this process has sieved.
    pairs: Cell<f64>,
}

impl<'a> Stages<'a> {
    pub fn new(context: &'a Arc<Context>, pool: &'a Pool, lines: Arc<Lines>) -> Self {
        Self {
            context,
            pool,
            size: lines.grid.size(),
            ownership: Ownership::new(context.job.shard, &lines),
            lines,
            sieving: Sharing::of_primes(&context.engine),
            examining: Sharing::of_waiting(&context.engine),
            pairs: Cell::new(0.0),
        }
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
        position.next_member..position.window_end.map_or(stage_end, |end| end.min(stage_end))
    }

    pub fn run(&self, position: &mut Position, consume: &mut Consumer<'_>) -> Result<()> {
        while position.next_member < self.size {
            self.narrow_if_crowded(position);
            while !self.sieve_window(position, consume)? {}
            self.examine_window(position, consume)?;
        }
        Ok(())
    }

    /// Gives up the later members of a crowded window. They are sieved again when their turn comes.
    fn narrow_if_crowded(&self, position: &mut Position) -> bool {
        let window = self.window(position);
        if position.waiting.len() <= MOST_WAITING || window.end - window.start == 1 {
            return false;
        }
        let (_, median, _) = position.waiting.select_nth_unstable(MOST_WAITING / 2);
        let end = median.members.first.max(window.start + 1);
        position.window_end = Some(end);
        position.waiting.retain(|waiting| waiting.members.first < end);
        for waiting in &mut position.waiting {
            waiting.members.last = waiting.members.last.min(end - 1);
        }
        true
    }

    /// The pieces of one line, for this shard's primes from `next_prime` on. None straddles the prime `cut`.
    fn pieces(&self, number: u64, line: Line, next_prime: Option<u64>, cut: u64) -> impl Iterator<Item = LinePiece> {
        let line = Arc::new(line);
        let unsieved = next_prime.is_none().then(|| LinePiece { number, line: line.clone(), primes: None, cost: 0 });
        let own = self.ownership.primes_from(next_prime.unwrap_or(0));
        let own = own.flat_map(move |run| [run.start..run.end.min(cut), run.start.max(cut)..run.end]);
        let mut runs = own.flat_map(|run| self.lines.primes.runs_in(run));
        let mut run = 0..0;
        let next = move || loop {
            match next_primes(&mut run, &line.sieves(), self.sieving.size()) {
                Some((primes, cost)) => {
                    return Some(LinePiece { number, line: line.clone(), primes: Some(primes), cost });
                }
                None => run = runs.next()?,
            }
        };
        unsieved.into_iter().chain(std::iter::from_fn(next))
    }

    /// The pieces that remain of a window.
    fn remaining(&self, position: &Position) -> impl Iterator<Item = LinePiece> + use<'_> {
        let window = self.window(position);
        let &Position { next_line, next_prime, summed, .. } = position;
        let end = self.stage(window.start).end;
        let numbers = self.ownership.lines_from(next_line).take_while(move |&number| number < end);
        let lines = numbers.filter_map(move |number| Some((number, self.lines.line(number, &window)?)));
        lines.flat_map(move |(number, line)| {
            let first_unsummed = summed.filter(|&(line, _)| line == number).map_or(0, |(_, prime)| prime);
            self.pieces(number, line, next_prime.filter(|_| number == next_line), first_unsummed)
        })
    }

    /// Moves the position past a piece, and returns its tallies.
    fn take_in(&self, piece: SievedPiece, position: &mut Position) -> PartialResult {
        let SievedPiece { line_number, primes, sieved } = piece;
        let mut result = PartialResult::default();
        result.counts.sieved_primes = sieved.primes;
        result.counts.exact_primes = sieved.exact_primes;
        let is_in_earlier_window = position.summed.is_some_and(|summed| (line_number, primes.start) < summed);
        if sieved.quotients.count > 0 && self.ownership.sums(&primes) && !is_in_earlier_window {
            result.counts.quotients = sieved.quotients.count;
            result.counts.quotient_checksum = sieved.quotients.sum;
            position.summed = Some((line_number, primes.end));
        }
        position.next_line = line_number;
        position.next_prime = Some(primes.end);
        let window = self.window(position);
        position.waiting.extend(sieved.waiting.iter().filter_map(|waiting| waiting.within(&window)));
        self.pairs.set(self.pairs.get() + sieved.pairs);
        result
    }

    /// False if the window was narrowed on the way, and the rest is still to do.
    fn sieve_window(&self, position: &mut Position, consume: &mut Consumer<'_>) -> Result<bool> {
        let stage = self.stage(position.next_member);
        let is_narrowed = Cell::new(false);
        let pieces = self.remaining(position).take_while(|_| !is_narrowed.get());
        let jobs = pieces.map(|piece| {
            let lines = self.lines.clone();
            (piece.cost, move |device: &Device| piece.sieve(&lines, device))
        });
        self.sieving.run(self.pool, jobs, |piece| {
            let mut result = PartialResult::default();
            if let Some(piece) = piece {
                result = self.take_in(piece, position);
                is_narrowed.set(self.narrow_if_crowded(position) || is_narrowed.get());
            }
            let of_line = position.next_prime.map_or(0.0, |p| self.lines.primes.fraction_below(p));
            let of_stage = ((position.next_line - stage.start) as f64 + of_line) / (stage.end - stage.start) as f64;
            consume(result, position, self.progress(&self.window(position), of_stage, 0.0))
        })?;
        if is_narrowed.get() {
            return Ok(false);
        }
        position.next_line = stage.end;
        position.next_prime = None;
        Ok(true)
    }

    /// The progress of the job, given that of both phases of a window. A job of one window shows its phases apart.
    fn progress(&self, window: &Range<u64>, sieved: f64, examined: f64) -> Progress {
        let share = if *window == (0..self.size) { sieved } else { sieved.midpoint(examined) };
        let fraction = (window.start as f64 + share * (window.end - window.start) as f64) / self.size as f64;
        Progress { phase: "sieving", fraction, work: self.pairs.get(), unit: "pairs" }
    }

    /// Examines the waiting members, and moves on to the next window.
    fn examine_window(&self, position: &mut Position, consume: &mut Consumer<'_>) -> Result<()> {
        let window = self.window(position);
        let is_only_window =
            window.end == self.size && position.window_end.is_none() && self.stage(window.start).start == 0;
        let all =
            WaitingMembers { members: Progression { first: 0, step: 1, last: self.size - 1 }, cause: Cause::Status };
        let for_status = self.context.job.examines_all().then_some(all);
        let waiting = position.waiting.iter().chain(&for_status).filter_map(|waiting| waiting.within(&window));
        let mut queue = WaitingQueue::new(waiting, &self.lines.grid, &self.ownership);
        let jobs = std::iter::from_fn(|| {
            queue.next_point()?;
            let pending = queue.take(self.examining.size());
            let next = queue.next_point().unwrap_or(window.end);
            let context = self.context.clone();
            Some((pending.len() as u64, move |device: &Device| {
                Ok((next, context.examiner(device).examine(pending, &|_| ())?))
            }))
        });
        let mut rows = 0.0;
        let mut reached = window.start;
        self.examining.run(self.pool, jobs, |examined| {
            let (next, result) = examined.unwrap_or((reached, PartialResult::default()));
            reached = next;
            if reached == window.end {
                self.open_next_window(position, &window);
            } else {
                position.next_member = reached;
            }
            rows += result.counts.rows as f64;
            let progress = if is_only_window {
                Progress { phase: "verifying", fraction: reached as f64 / self.size as f64, work: rows, unit: "rows" }
            } else {
                self.progress(&window, 1.0, (reached - window.start) as f64 / (window.end - window.start) as f64)
            };
            consume(result, position, progress)
        })?;
        if reached == window.end {
            return Ok(());
        }
        // No member was waiting.
        self.open_next_window(position, &window);
        consume(PartialResult::default(), position, self.progress(&window, 1.0, 1.0))
    }

    /// After a narrowed window, the width of the next follows from how full that was.
    fn open_next_window(&self, position: &mut Position, window: &Range<u64>) {
        let growth = WANTED_FILL * MOST_WAITING as f64 / position.waiting.len().max(1) as f64;
        let width = (((window.end - window.start) as f64 * growth) as u64).max(1);
        *position = Position {
            next_member: window.end,
            window_end: position.window_end.map(|_| window.end.saturating_add(width).min(self.size)),
            next_line: self.stage(window.end).start,
            summed: position.summed,
            ..Position::default()
        };
    }
}

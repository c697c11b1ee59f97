//! The primes that may divide one member's index, from the pieces of its discriminant. Every route falls back on this.

use super::dividing::Divider;
use super::piece::{Need, Numbers, Piece};
use super::plan::Plan;
use super::shapes::{self, Collector};
use crate::arith::factor::{Budget, TESTED_BITS, factor, prime_divisors};
use crate::arith::{primes::NARROW, remainder_tree::CACHED_BOUND, trial_division::square_primes};
use crate::error::{Error, Result};
use crate::family::member::{Member, View};
use crate::family::primes::Scope;
use crate::kernel::{Kernels, SCREENED_DEGREE, blocks::BlockTask};
use crate::poly::resultant::{COMPUTED_BITS, MEASURED_BITS};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// Past this prime bound, factoring is tried before dividing by every prime.
const DIVISION_BOUND: u64 = 1 << 22;

/// The most effort that is spent on factoring in order to spare a division.
const MOST_EFFORT: f64 = 8.0;

/// A larger number is seldom factored, so that is tried only where the division could take days.
const EASY_BITS: u64 = 256;

/// How many members share one pass over the uncached primes, for division and for a kernel. More would make
/// checkpoints too rare.
const STREAMED_BATCH: u64 = 64;
const TESTED_BATCH: u64 = 8;

/// Rough costs in nanoseconds on one core: estimates, checked on the tables of the zoo.
mod cost {
    /// The square factors of a word.
    pub const WORD: f64 = 1500.0;
    /// Making a task, and the exact tests of the few primes that pass it by chance.
    pub const TASK: f64 = 20_000.0;
    /// Rho and ECM at the default effort, on a number that resists them.
    pub const FACTORING: f64 = 3e6;
    /// A division that no attempt at factoring would beat.
    pub const SHORT_DIVISION: f64 = 1e5;
}

#[derive(Clone, Debug, Default)]
pub struct Candidates {
    pub primes: Vec<BigInt>,
    /// Numbers too large for words, and tests for a kernel. They wait for [`Finder::resolve`].
    pending: Numbers,
    tasks: Vec<BlockTask>,
    pub is_inseparable: bool,
    /// Whether a cofactor was left that may hide more primes.
    pub is_incomplete: bool,
}

impl Candidates {
    pub fn of(primes: Vec<u64>) -> Self {
        Self { primes: primes.into_iter().map(BigInt::from).collect(), ..Self::default() }
    }
}

/// Is told which share of a long step is done.
pub type Report<'a> = &'a dyn Fn(f64);

/// How the candidates of a piece are found.
pub(super) enum Way {
    Write,
    Kernel(BlockTask),
    PrimeByPrime,
}

pub struct Finder {
    /// `None` unless the primes are a list.
    pub(super) divider: Option<Divider>,
    effort: u32,
    /// Whether the job names each member's primes, so that no discriminant is needed.
    pub(super) is_idle: bool,
    /// How many members should be resolved together. Each batch may have to generate the uncached primes anew.
    pub smallest_batch: u64,
}

impl Finder {
    pub fn new(primes: &Scope, effort: u32) -> Self {
        let smallest_batch =
            if primes.bounds().is_some_and(|(_, high)| high > CACHED_BOUND) { STREAMED_BATCH } else { 1 };
        let divider = primes.listed().cloned().map(Divider::new);
        Self { divider, effort, is_idle: matches!(primes, Scope::Dividing(_)), smallest_batch }
    }

    /// No larger prime is wanted.
    pub fn limit(&self) -> u64 {
        self.divider.as_ref().map_or(u64::MAX, |divider| divider.primes.bounds().1)
    }

    /// Prepares for members with such a plan.
    pub fn expect(&mut self, plan: &Plan) {
        if !plan.kinds.is_empty() {
            self.smallest_batch = self.smallest_batch.min(TESTED_BATCH);
        }
    }

    /// The nanoseconds to find the primes in a number of this size.
    pub(super) fn dividing_cost(&self, bits: u64) -> f64 {
        match &self.divider {
            _ if bits <= 64 => cost::WORD,
            Some(divider) => divider.cost(bits),
            None => cost::FACTORING * (bits as f64 / 128.0 - 0.5).min(1.0),
        }
    }

    /// The ways to deal with a piece and their costs, the cheapest first.
    pub(super) fn ways(&self, piece: &dyn Piece) -> Vec<(Way, f64)> {
        let writing = piece.writing_cost().map(|cost| cost + self.dividing_cost(piece.bits()));
        let mut ways: Vec<(Way, f64)> = writing.map(|cost| (Way::Write, cost)).into_iter().collect();
        let Some(divider @ Divider { count, .. }) = &self.divider else { return ways };
        if writing.is_none_or(|cost| cost > cost::TASK) {
            ways.extend(
                piece
                    .task()
                    .map(|task| (cost::TASK + divider.testing_cost(&task), task))
                    .map(|(cost, task)| (Way::Kernel(task), cost)),
            );
        }
        ways.extend(piece.testing_cost().map(|cost| (Way::PrimeByPrime, count * cost)));
        ways.sort_by(|a, b| a.1.total_cmp(&b.1));
        ways
    }

    /// The candidates of a monic member.
    pub fn find(&self, member: &Member, report: Report<'_>) -> Result<Candidates> {
        if self.is_idle {
            return Err(Error::input("every prime divides 0"));
        }
        let mut gatherer = Gatherer { finder: self, member, found: Candidates::default(), report };
        match word_discriminant(member) {
            Some(d) => self.add_value(&mut gatherer.found, d.unsigned_abs(), Need::Square, 2),
            None => drop(cut(member, &mut gatherer)?),
        }
        Ok(gatherer.found)
    }

    /// Adds the primes of a factor of the discriminant, which no prime below `floor` divides.
    pub fn add_value(&self, found: &mut Candidates, n: u128, need: Need, floor: u64) {
        match (u64::try_from(n), need) {
            (Ok(0), _) => found.is_inseparable = true,
            _ if floor > self.limit() => {}
            (Ok(n), Need::Square) => square_primes(n, floor, self.limit(), |p| found.primes.push(p.into())),
            (Ok(n), Need::Any) if n < floor.saturating_mul(floor) => found.primes.extend((n > 1).then(|| n.into())),
            (Ok(n), Need::Any) => found.primes.extend(prime_divisors(n).map(BigInt::from)),
            (Err(_), _) => found.pending.push((n.into(), need)),
        }
    }

    /// The effort for a number of this size, unless it is better divided by the primes at once.
    fn effort_for(&self, bits: u64) -> Option<u32> {
        let Some(divider) = &self.divider else { return Some(self.effort) };
        let (division, largest) = (divider.cost(bits), if self.limit() > NARROW { TESTED_BITS } else { EASY_BITS });
        // Each level costs four times the last, and the whole should stay well below the division.
        let effort = ((division / cost::FACTORING).log2() / 2.0).clamp(1.0, MOST_EFFORT) as u32;
        (self.limit() > DIVISION_BOUND && division > cost::SHORT_DIVISION && bits <= largest).then_some(effort)
    }

    /// Factors a number if all primes are wanted, or if that may spare a long division. False if it is left to that.
    fn try_to_factor(&self, found: &mut Candidates, n: &BigInt, need: Need) -> bool {
        let Some(effort) = self.effort_for(n.bits()) else { return false };
        let factors = factor(n, &mut Budget::new(effort));
        if self.divider.is_some() && !factors.unfactored.is_empty() {
            return false;
        }
        found.is_incomplete |= !factors.unfactored.is_empty();
        let needed = factors.primes.into_iter().filter(|(_, exponent)| need == Need::Any || *exponent > 1);
        found.primes.extend(needed.map(|(p, _)| p));
        true
    }

    /// Deals with the large numbers and the tasks of many members together, and leaves each list sorted and within
    /// the range.
    pub fn resolve(&self, members: &mut [&mut Candidates], kernels: &dyn Kernels, report: Report<'_>) -> Result<()> {
        let mut numbers: (Vec<usize>, Numbers) = Default::default();
        let mut tasks: (Vec<usize>, Vec<BlockTask>) = Default::default();
        for (i, found) in members.iter_mut().enumerate().filter(|(_, found)| !found.is_inseparable) {
            for (n, need) in std::mem::take(&mut found.pending) {
                numbers.extend((!self.try_to_factor(found, &n, need)).then_some((i, (n, need))));
            }
            tasks.extend(found.tasks.drain(..).map(|task| (i, task)));
        }
        if let Some(divider) = &self.divider {
            let primes = divider.divide(&numbers.1, report).into_iter().chain(divider.test(&tasks.1, kernels, report)?);
            for (i, primes) in numbers.0.into_iter().chain(tasks.0).zip(primes) {
                members[i].primes.extend(primes.into_iter().map(BigInt::from));
            }
        }
        let is_wanted = |p: &BigInt| {
            self.divider.as_ref().is_none_or(|divider| p.to_u64().is_some_and(|p| divider.primes.contains(p)))
        };
        for found in members {
            found.primes.retain(|p| !found.is_inseparable && is_wanted(p));
            found.primes.sort_unstable();
            found.primes.dedup();
        }
        Ok(())
    }

    /// Why a piece of a member has no way.
    pub(super) fn refusal(&self, member: &Member, piece: &dyn Piece) -> Error {
        if self.divider.is_none() {
            return too_large_to_factor();
        }
        Error::input(format!(
            "the discriminant is too large to compute: in degree {}, above {SCREENED_DEGREE}, its proof needs {} bits, \
             and the limit is {COMPUTED_BITS}; narrow the range",
            member.degree(),
            piece.bits()
        ))
    }
}

pub(super) fn word_discriminant(member: &Member) -> Option<i128> {
    if let Member::Small(f) = member { f.discriminant() } else { None }
}

pub(super) fn cut(member: &Member, collector: &mut dyn Collector) -> Result<&'static str> {
    match member.view() {
        View::Terms(f) => shapes::of_terms(&f, collector),
        View::Shape(f) => shapes::of_shaped(f, collector),
    }
}

pub(super) fn too_large_to_factor() -> Error {
    Error::input(format!(
        "the discriminant is too large for --primes all: it has more than {MEASURED_BITS} bits; narrow the range, or \
         give a range of primes"
    ))
}

/// Turns a member's pieces into candidates.
struct Gatherer<'a> {
    finder: &'a Finder,
    member: &'a Member,
    found: Candidates,
    report: Report<'a>,
}

impl Collector for Gatherer<'_> {
    fn factors(&self) -> bool {
        self.finder.divider.is_none()
    }

    fn piece(&mut self, piece: &dyn Piece) -> Result<()> {
        for (way, _) in self.finder.ways(piece) {
            match way {
                Way::Write => match piece.write(self.factors()) {
                    Some(numbers) => return self.numbers(numbers),
                    None => continue,
                },
                // A discriminant of 0 would pass at every prime.
                Way::Kernel(_) if piece.may_be_zero() && shapes::decided(self.member.is_inseparable())? => {
                    self.found.is_inseparable = true
                }
                Way::Kernel(task) => self.found.tasks.push(task),
                Way::PrimeByPrime => {
                    for block in self.finder.divider.iter().flat_map(|divider| divider.blocks(self.report)) {
                        self.found.primes.extend(block.iter().filter(|&&p| piece.may_hit(p)).map(|&p| BigInt::from(p)));
                    }
                }
            }
            return Ok(());
        }
        Err(self.finder.refusal(self.member, piece))
    }

    fn numbers(&mut self, numbers: Numbers) -> Result<()> {
        for (n, need) in numbers {
            match n.magnitude().to_u128() {
                Some(value) => self.finder.add_value(&mut self.found, value, need, 2),
                None => self.found.pending.push((n.abs(), need)),
            }
        }
        Ok(())
    }
}

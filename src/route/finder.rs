//! The primes that may divide one member's index, from the parts of its discriminant. Every route falls back on this.

use super::costs::part as cost;
use super::dividing::Divider;
use super::forced::Way;
use super::parts::{Need, Numbers, Part};
use super::plan::Plan;
use super::shapes;
use super::shapes::Collector;
use crate::arith::factoring::remainder_tree::CACHED_BOUND;
use crate::arith::factoring::trial_division::square_primes;
use crate::arith::factoring::{Budget, Means, TESTED_BITS, Threads, factor_all, prime_divisors};
use crate::arith::primes::NARROW;
use crate::error::{Error, Result};
use crate::family::member::Member;
use crate::family::ranges::primes::JobPrimes;
use crate::kernel::SCREENED_DEGREE;
use crate::kernel::blocks::BlockTask;
use crate::kernel::device::Device;
use crate::message::{Setting, message};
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
const DIVIDED_BATCH: u64 = 64;
const TESTED_BATCH: u64 = 8;

#[derive(Clone, Debug, Default)]
pub struct Candidates {
    pub primes: Vec<BigInt>,
    /// Numbers too large for words, and tests for a kernel. They wait for [`Finder::resolve`].
    pending: Numbers,
    tasks: Vec<BlockTask>,
    pub is_inseparable: bool,
    /// The bits of the largest cofactor that was left, and may hide more primes.
    pub unfactored_bits: Option<u64>,
}

impl Candidates {
    pub fn of(primes: Vec<u64>) -> Self {
        Self { primes: primes.into_iter().map(BigInt::from).collect(), ..Self::default() }
    }
}

/// Is told which share of a long step is done.
pub type ShareDone<'a> = &'a dyn Fn(f64);

/// One way to find the candidates in a part.
pub(super) struct Offer {
    pub way: Way,
    pub cost: f64,
    /// For the way by a kernel.
    pub task: Option<BlockTask>,
}

pub struct Finder {
    /// `None` unless the primes are a list.
    pub(super) divider: Option<Divider>,
    effort: u32,
    forced_way: Option<Way>,
    /// Whether the job names each member's primes, so that no discriminant is needed.
    pub(super) are_primes_given: bool,
    /// How many members should be resolved together. Each batch may have to generate the uncached primes anew.
    pub smallest_batch: u64,
}

impl Finder {
    pub(super) fn new(primes: &JobPrimes, effort: u32, forced_way: Option<Way>) -> Self {
        let has_uncached_primes = primes.bounds().is_some_and(|(_, high)| high > CACHED_BOUND);
        Self {
            divider: primes.listed().cloned().map(Divider::new),
            effort,
            forced_way,
            are_primes_given: matches!(primes, JobPrimes::Dividing(_)),
            smallest_batch: if has_uncached_primes { DIVIDED_BATCH } else { 1 },
        }
    }

    pub fn of_all_primes(effort: u32) -> Self {
        Self::new(&JobPrimes::All, effort, None)
    }

    /// No larger prime is wanted.
    pub fn largest_prime(&self) -> u64 {
        self.divider.as_ref().map_or(u64::MAX, Divider::largest_prime)
    }

    /// Whether numbers are factored, and not divided by a range of primes.
    pub(super) fn factors(&self) -> bool {
        self.divider.is_none()
    }

    /// Prepares for members with such a plan.
    pub(super) fn prepare_for(&mut self, plan: &Plan) {
        if !plan.tasks.is_empty() {
            self.smallest_batch = self.smallest_batch.min(TESTED_BATCH);
        }
    }

    /// The nanoseconds to find the primes in a number of this size.
    pub(super) fn dividing_cost(&self, bits: u64) -> f64 {
        match &self.divider {
            _ if bits <= 64 => cost::FACTORED_WORD,
            Some(divider) => divider.cost(bits),
            // From one word to three, ever more numbers resist.
            None => cost::FACTORING * (bits as f64 / 128.0 - 0.5).min(1.0),
        }
    }

    /// The ways to deal with a part, the cheapest first.
    pub(super) fn offers(&self, part: &dyn Part) -> Vec<Offer> {
        let mut offers = Vec::new();
        if let Some(writing) = part.writing_cost() {
            offers.push(Offer { way: Way::Written, cost: writing + self.dividing_cost(part.bits()), task: None });
        }
        let Some(divider) = &self.divider else { return offers };
        let beats_any_task = offers.first().is_some_and(|written| written.cost <= cost::TASK);
        if (!beats_any_task || self.forced_way == Some(Way::Kernel))
            && let Some(task) = part.task()
        {
            offers.push(Offer { way: Way::Kernel, cost: cost::TASK + divider.testing_cost(&task), task: Some(task) });
        }
        if let Some(each) = part.testing_cost() {
            offers.push(Offer { way: Way::PrimeByPrime, cost: divider.count * each, task: None });
        }
        offers.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        offers.sort_by_key(|offer| Some(offer.way) != self.forced_way);
        offers
    }

    /// The candidates of a monic member.
    pub fn find(&self, member: &Member, report: ShareDone<'_>) -> Result<Candidates> {
        // Of a job that names the primes, only a member whose parameter is 0 comes here.
        if self.are_primes_given {
            return Err(Error::input("every prime divides 0"));
        }
        let mut collector = CandidateCollector { finder: self, member, found: Candidates::default(), report };
        if let Some(discriminant) = self.word_discriminant(member) {
            self.add_value(&mut collector.found, discriminant.unsigned_abs(), Need::Square, 2);
        } else {
            shapes::of_member(member, &mut collector)?;
        }
        Ok(collector.found)
    }

    /// Adds the primes of a factor of the discriminant, which no prime below `floor` divides.
    pub fn add_value(&self, found: &mut Candidates, n: u128, need: Need, floor: u64) {
        let largest = self.largest_prime();
        match (u64::try_from(n), need) {
            (Ok(0), _) => found.is_inseparable = true,
            _ if floor > largest => {}
            (Ok(n), Need::Square) => square_primes(n, floor, largest, |p| found.primes.push(p.into())),
            (Ok(1), Need::Any) => {}
            (Ok(n), Need::Any) if n < floor.saturating_mul(floor) => found.primes.push(n.into()),
            (Ok(n), Need::Any) => found.primes.extend(prime_divisors(n).map(BigInt::from)),
            (Err(_), _) => found.pending.push((n.into(), need)),
        }
    }

    /// The budget for a number of this size, unless it is better divided by the primes at once.
    fn budget_for(&self, bits: u64) -> Option<Budget> {
        let Some(divider) = &self.divider else { return Some(Budget::new(self.effort)) };
        let division = divider.cost(bits);
        let most_bits = if divider.largest_prime() > NARROW { TESTED_BITS } else { EASY_BITS };
        if divider.largest_prime() <= DIVISION_BOUND || division <= cost::SHORT_DIVISION || bits > most_bits {
            return None;
        }
        // Each level costs four times the last, and the whole should stay well below the division.
        let effort = ((division / cost::FACTORING).log2() / 2.0).clamp(1.0, MOST_EFFORT) as u32;
        Some(Budget::new(effort).sieving_within(division / 2.0))
    }

    /// Roughly the nanoseconds to factor a number of this size, if all primes are wanted.
    pub fn factoring_cost(&self, bits: u64) -> f64 {
        if self.factors() && !self.are_primes_given { Budget::new(self.effort).mean_cost(bits) } else { 0.0 }
    }

    /// Factors the large numbers of all members together, if all primes are wanted or if that may spare a long
    /// division. Those that are left to the division stay pending.
    fn factor_pending(&self, members: &mut [&mut Candidates], means: &Means<'_>) {
        let mut numbers = Vec::new();
        let mut owners = Vec::new();
        for (i, found) in members.iter_mut().enumerate().filter(|(_, found)| !found.is_inseparable) {
            found.pending.retain(|(n, need)| {
                let Some(budget) = self.budget_for(n.bits()) else { return true };
                numbers.push((n.clone(), *need, budget));
                owners.push(i);
                false
            });
        }
        for ((factors, (n, need, _)), i) in factor_all(&numbers, means).into_iter().zip(numbers).zip(owners) {
            let found = &mut members[i];
            let left = factors.unfactored.iter().map(|(m, _)| m.bits()).max();
            if left.is_some() && !self.factors() {
                found.pending.push((n, need));
                continue;
            }
            found.unfactored_bits = found.unfactored_bits.max(left);
            let needed = factors.primes.into_iter().filter(|(_, exponent)| need == Need::Any || *exponent > 1);
            found.primes.extend(needed.map(|(p, _)| p));
        }
    }

    /// Deals with the large numbers and the tasks of many members together, and leaves each list sorted and within
    /// the range.
    pub fn resolve(
        &self,
        members: &mut [&mut Candidates],
        device: &Device,
        threads: &Threads,
        report: ShareDone<'_>,
    ) -> Result<()> {
        // If a division may follow, that is the step to report.
        let of_factoring = |share: f64| {
            if self.factors() {
                report(share)
            }
        };
        self.factor_pending(members, &Means { curves: device, threads, report: &of_factoring });
        let mut numbers = Numbers::new();
        let mut owners_of_numbers = Vec::new();
        let mut tasks = Vec::new();
        let mut owners_of_tasks = Vec::new();
        for (i, found) in members.iter_mut().enumerate().filter(|(_, found)| !found.is_inseparable) {
            owners_of_numbers.extend(found.pending.iter().map(|_| i));
            numbers.append(&mut found.pending);
            owners_of_tasks.extend(found.tasks.iter().map(|_| i));
            tasks.append(&mut found.tasks);
        }
        if let Some(divider) = &self.divider {
            let divisors = owners_of_numbers.into_iter().zip(divider.divide(&numbers, report));
            let passed = owners_of_tasks.into_iter().zip(divider.test(&tasks, device, report)?);
            for (i, primes) in divisors.chain(passed) {
                members[i].primes.extend(primes.into_iter().map(BigInt::from));
            }
        }
        for found in members {
            found.primes.retain(|p| !found.is_inseparable && self.is_wanted(p));
            found.primes.sort_unstable();
            found.primes.dedup();
        }
        Ok(())
    }

    fn is_wanted(&self, p: &BigInt) -> bool {
        let Some(divider) = &self.divider else { return true };
        p.to_u64().is_some_and(|p| divider.primes.contains(p))
    }

    /// The discriminant of a small member, unless its parts are easier to factor.
    pub(super) fn word_discriminant(&self, member: &Member) -> Option<i128> {
        let Member::Small(f) = member else { return None };
        f.discriminant().filter(|d| d.unsigned_abs() >> 64 == 0 || !self.factors() || f.deflated().1 == 1)
    }

    /// Why a part of a member's discriminant has no way.
    pub(super) fn refusal(&self, member: &Member, part: &dyn Part) -> Error {
        if self.factors() {
            return too_large_to_factor();
        }
        Error::input(format!(
            "the discriminant is too large to compute: in degree {}, above {SCREENED_DEGREE}, its proof needs {} bits, \
             and the limit is {COMPUTED_BITS}; narrow the range",
            member.degree(),
            part.bits()
        ))
    }
}

pub(super) fn too_large_to_factor() -> Error {
    Error::input(message![
        "the discriminant is too large for ",
        Setting::Primes.at("all"),
        format!(": it has more than {MEASURED_BITS} bits; narrow the range, or give a range of primes"),
    ])
}

/// Turns the parts of a member's discriminant into candidates.
struct CandidateCollector<'a> {
    finder: &'a Finder,
    member: &'a Member,
    found: Candidates,
    report: ShareDone<'a>,
}

impl CandidateCollector<'_> {
    fn test_each_prime(&mut self, part: &dyn Part) {
        let Some(divider) = &self.finder.divider else { return };
        for block in divider.blocks(self.report) {
            self.found.primes.extend(block.iter().filter(|&&p| part.may_hit(p)).map(|&p| BigInt::from(p)));
        }
    }
}

impl Collector for CandidateCollector<'_> {
    fn factors(&self) -> bool {
        self.finder.factors()
    }

    fn part(&mut self, part: &dyn Part) -> Result<()> {
        for offer in self.finder.offers(part) {
            match offer.way {
                Way::Written => match part.write(self.factors()) {
                    Some(numbers) => self.numbers(numbers)?,
                    None => continue,
                },
                // A discriminant of 0 would pass at every prime.
                Way::Kernel if part.may_be_zero() && shapes::decided(self.member.is_inseparable())? => {
                    self.found.is_inseparable = true;
                }
                Way::Kernel => self.found.tasks.extend(offer.task),
                Way::PrimeByPrime => self.test_each_prime(part),
            }
            return Ok(());
        }
        Err(self.finder.refusal(self.member, part))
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

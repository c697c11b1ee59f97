//! What it would cost to find one member's candidates, and whether the member is within the limits.

use super::finder::{Finder, too_large_to_factor};
use super::kind::RouteKind;
use super::parts::{Need, Numbers, Part};
use super::shapes::Collector;
use super::{costs, shapes};
use crate::error::Result;
use crate::family::member::Member;
use crate::kernel::blocks::BlockVariant;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::resultant::{MEASURED_BITS, MEASURED_DEGREE, has_larger_discriminant};

/// What it takes to find the candidates of a member.
#[derive(Clone)]
pub struct Plan {
    /// The route that its shape gives.
    pub kind: RouteKind,
    /// Rough nanoseconds for the member, and those that the first such member pays for all.
    pub cost: f64,
    pub starting_cost: f64,
    /// About the bits of its largest part.
    pub bits: u64,
    /// The kinds of task that it gives a kernel.
    pub tasks: Vec<BlockVariant>,
}

impl Finder {
    /// The plan for a monic member, or the limit that it is past.
    pub fn plan(&self, member: &Member) -> Result<Plan> {
        let plan =
            Plan { kind: RouteKind::DenseDiscriminants, cost: 0.0, starting_cost: 0.0, bits: 0, tasks: Vec::new() };
        if self.are_primes_given && (member.degree() <= DENSE_DEGREE || member.is_inseparable().is_some()) {
            return Ok(plan);
        }
        let mut planner = Planner { finder: self, member, plan };
        match self.word_discriminant(member) {
            Some(discriminant) => planner.numbers(vec![(discriminant.into(), Need::Square)])?,
            None => planner.plan.kind = shapes::of_member(member, &mut planner)?,
        }
        Ok(planner.plan)
    }
}

/// Adds up the costs of the parts of a member's discriminant, and refuses what is too large.
struct Planner<'a> {
    finder: &'a Finder,
    member: &'a Member,
    plan: Plan,
}

impl Planner<'_> {
    fn add(&mut self, cost: f64, bits: u64) {
        self.plan.cost += cost;
        self.plan.bits = self.plan.bits.max(bits);
        // The first number that is no word has all primes listed.
        if let Some(divider) = &self.finder.divider
            && bits > 64
        {
            self.plan.starting_cost = costs::division::PRODUCT_PRIME * divider.count;
        }
    }
}

impl Collector for Planner<'_> {
    fn factors(&self) -> bool {
        self.finder.factors()
    }

    fn part(&mut self, part: &dyn Part) -> Result<()> {
        let refusal = || self.finder.refusal(self.member, part);
        let offer = self.finder.offers(part).into_iter().next().ok_or_else(refusal)?;
        // The size of a part is only an estimate, so one that seems too large to factor is measured.
        if self.factors() && part.bits() > MEASURED_BITS {
            let Some(f) = self.member.sparse().and_then(|f| f.expand(DENSE_DEGREE)) else {
                let numbers = part.write(true).ok_or_else(refusal)?;
                return self.numbers(numbers);
            };
            if f.degree() as u64 <= MEASURED_DEGREE && has_larger_discriminant(&f, MEASURED_BITS) {
                return Err(refusal());
            }
        }
        self.plan.tasks.extend(offer.task.map(|task| task.kind()));
        self.add(offer.cost, part.bits());
        Ok(())
    }

    fn numbers(&mut self, numbers: Numbers) -> Result<()> {
        for bits in numbers.iter().map(|(n, _)| n.bits()) {
            if self.factors() && bits > MEASURED_BITS && self.member.degree() > MEASURED_DEGREE {
                return Err(too_large_to_factor());
            }
            self.add(self.finder.dividing_cost(bits), bits);
        }
        Ok(())
    }
}

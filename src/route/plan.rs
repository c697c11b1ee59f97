//! What it would cost to find one member's candidates, and whether the member is within the limits.

use super::finder::{Finder, Way, cut, too_large_to_factor, word_discriminant};
use super::piece::{Need, Numbers, Piece};
use super::shapes::{self, Collector};
use crate::error::Result;
use crate::family::member::Member;
use crate::kernel::blocks::Kind;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::resultant::{MEASURED_BITS, MEASURED_DEGREE, has_larger_discriminant};

/// Rough nanoseconds to list one prime of the range and multiply it into a product.
const PRODUCT_PRIME: f64 = 500.0;

/// What it takes to find the candidates of a member.
#[derive(Clone, Default)]
pub struct Plan {
    /// Its shape, in the words of the summary.
    pub name: &'static str,
    /// Rough nanoseconds for the member, and those that the first such member pays for all.
    pub cost: f64,
    pub starting_cost: f64,
    /// The tasks that it gives a kernel.
    pub kinds: Vec<Kind>,
}

impl Finder {
    /// The plan for a monic member, or the limit that it is past.
    pub fn plan(&self, member: &Member) -> Result<Plan> {
        let mut planner = Planner { finder: self, member, plan: Plan::default() };
        if self.is_idle && (member.degree() <= DENSE_DEGREE || member.is_inseparable().is_some()) {
            return Ok(planner.plan);
        }
        let name = match word_discriminant(member) {
            Some(d) => planner.numbers(vec![(d.into(), Need::Square)]).map(|()| shapes::DENSE)?,
            None => cut(member, &mut planner)?,
        };
        Ok(Plan { name, ..planner.plan })
    }
}

/// Adds up the costs of a member's pieces, and refuses what is too large.
struct Planner<'a> {
    finder: &'a Finder,
    member: &'a Member,
    plan: Plan,
}

impl Planner<'_> {
    fn add(&mut self, cost: f64, bits: u64) {
        self.plan.cost += cost;
        let count = self.finder.divider.as_ref().filter(|_| bits > 64).map_or(0.0, |divider| divider.count);
        self.plan.starting_cost = self.plan.starting_cost.max(PRODUCT_PRIME * count);
    }
}

impl Collector for Planner<'_> {
    fn factors(&self) -> bool {
        self.finder.divider.is_none()
    }

    fn piece(&mut self, piece: &dyn Piece) -> Result<()> {
        let refusal = || self.finder.refusal(self.member, piece);
        let (way, cost) = self.finder.ways(piece).into_iter().next().ok_or_else(refusal)?;
        if self.factors() && piece.bits() > MEASURED_BITS {
            match self.member.sparse().and_then(|f| f.expand(DENSE_DEGREE)) {
                None => return self.numbers(piece.write(true).ok_or_else(refusal)?),
                Some(f) if f.degree() as u64 <= MEASURED_DEGREE && has_larger_discriminant(&f, MEASURED_BITS) => {
                    return Err(refusal());
                }
                Some(_) => {}
            }
        }
        if let Way::Kernel(task) = way {
            self.plan.kinds.push(task.kind());
        }
        self.add(cost, piece.bits());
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

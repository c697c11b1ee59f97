//! The route for any job: each member's candidates come from its own discriminant.

use super::{Lead, Leads, Problem, Route, Walk, finder::Finder, shapes};
use crate::family::{member::Member, primes::Scope};

/// Rough nanoseconds on one core to make a member and give it a status: in words, for each term otherwise, and with
/// a shape.
const SMALL_MEMBER: f64 = 250.0;
const LARGE_TERM: f64 = 1500.0;
const SHAPED_MEMBER: f64 = 15_000.0;

/// It is named after the shape of the costliest member.
#[derive(Clone)]
struct Discriminants(&'static str);

pub fn recognise(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    let name =
        problem.samples.first().filter(|_| problem.family.is_some()).map_or(shapes::DENSE, |sample| sample.plan.name);
    if let Scope::Dividing(_) = problem.primes { Vec::new() } else { vec![Box::new(Discriminants(name))] }
}

/// What any route pays for each such member that it examines.
pub fn examining_cost(member: &Member) -> f64 {
    match member {
        Member::Small(_) => SMALL_MEMBER,
        Member::Sparse(f) | Member::Fractional(f, _) => LARGE_TERM * f.terms().len() as f64,
        Member::Shaped(_) => SHAPED_MEMBER,
    }
}

impl Route for Discriminants {
    fn name(&self) -> &'static str {
        self.0
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        problem.members * problem.member_costs().1
            + problem.samples.first().map_or(0.0, |largest| largest.plan.starting_cost)
    }

    fn walk(&self) -> Walk {
        Walk::ByMember(std::sync::Arc::new(self.clone()))
    }
}

impl Leads for Discriminants {
    fn leads(&self, members: &[u64], _: &Finder) -> Vec<Lead> {
        vec![Lead::Unknown; members.len()]
    }
}

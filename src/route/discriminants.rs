//! The route for any job: each member's candidates come from its own discriminant.

use super::finder::Finder;
use super::kind::RouteKind;
use super::problem::Problem;
use super::{ByMember, KnownCandidates, Route, Traversal, costs};
use crate::family::member::Member;
use crate::family::ranges::primes::JobPrimes;
use std::sync::Arc;

/// Its kind is that of the shape of the costliest member.
#[derive(Clone)]
struct Discriminants(RouteKind);

pub fn recognise(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    if let JobPrimes::Dividing(_) = problem.primes {
        return Vec::new();
    }
    let kind = match problem.samples.first() {
        Some(costliest) if problem.family.is_some() => costliest.plan.kind,
        _ => RouteKind::DenseDiscriminants,
    };
    vec![Box::new(Discriminants(kind))]
}

/// What any route pays for each such member that it examines.
pub fn examining_cost(member: &Member) -> f64 {
    match member {
        Member::Small(_) => costs::member::IN_WORDS,
        Member::Sparse(f) | Member::Fractional(f, _) => costs::member::TERM * f.terms().len() as f64,
        Member::Shaped(_) => costs::member::WITH_SHAPE,
    }
}

impl Route for Discriminants {
    fn kind(&self) -> RouteKind {
        self.0
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        let starting_cost = problem.samples.first().map_or(0.0, |costliest| costliest.plan.starting_cost);
        problem.members * problem.full_cost() + starting_cost
    }

    fn traversal(&self) -> Traversal {
        Traversal::ByMember(Arc::new(self.clone()))
    }
}

impl ByMember for Discriminants {
    fn candidates(&self, members: &[u64], _: &Finder) -> Vec<KnownCandidates> {
        vec![KnownCandidates::NotYet; members.len()]
    }
}

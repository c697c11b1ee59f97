//! The route for `--primes q`: each member's candidates are the primes of one of its parameters.

use super::{Lead, Leads, Problem, Route, Walk, finder::Finder};
use crate::arith::factor::prime_divisors;
use crate::family::{grid::Grid, primes::Scope};
use std::sync::Arc;

pub const NAME: &str = "Dedekind's test at the primes of a parameter";

#[derive(Clone)]
struct Divisors {
    grid: Grid,
    parameter: usize,
}

pub fn recognise(problem: &Problem<'_>) -> Vec<Box<dyn Route>> {
    match (problem.family, problem.primes) {
        (Some((_, grid)), &Scope::Dividing(parameter)) => vec![Box::new(Divisors { grid: grid.clone(), parameter })],
        _ => Vec::new(),
    }
}

impl Route for Divisors {
    fn name(&self) -> &'static str {
        NAME
    }

    fn cost(&self, problem: &Problem<'_>) -> f64 {
        problem.members * problem.member_costs().0
    }

    fn walk(&self) -> Walk {
        Walk::ByMember(Arc::new(self.clone()))
    }
}

impl Leads for Divisors {
    fn leads(&self, members: &[u64], _: &Finder) -> Vec<Lead> {
        let lead = |&index: &u64| match self.grid.with_values(index, |values| values[self.parameter].unsigned_abs()) {
            0 => Lead::Unknown,
            value => Lead::Primes(prime_divisors(value).collect()),
        };
        members.iter().map(lead).collect()
    }
}

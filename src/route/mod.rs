//! The ways to find candidates. Each route recognises the jobs that it can do, estimates its cost, and yields
//! candidates that include every hit.

mod discriminants;
mod dividing;
mod divisors;
pub mod finder;
mod piece;
mod plan;
pub mod prime_sieve;
mod samples;
pub mod shapes;
mod value_sieve;
pub mod version1;
mod wieferich;

use crate::error::{Error, Result};
use crate::family::member::{Member, Sign};
use crate::family::{Family, grid::Grid, primes::Scope};
use crate::kernel::{Kernels, SCREENED_DEGREE, selftest::Check};
use crate::poly::small::SMALL_DEGREE;
use finder::{Candidates, Finder};
use prime_sieve::lines::Lines;
use samples::Sample;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

/// Of routes that cost the same, the first is taken. So a small job keeps the route that version 1 gave it.
const ROUTES: [Recogniser; 6] = [
    prime_sieve::recognise_first,
    value_sieve::recognise,
    discriminants::recognise,
    wieferich::recognise,
    divisors::recognise,
    prime_sieve::recognise_later,
];

/// Gives the routes of one kind for a problem: none, or one for each parameter that they can go along.
type Recogniser = fn(&Problem<'_>) -> Vec<Box<dyn Route>>;

/// Below these nanoseconds, starting the program outweighs any difference between routes.
const NEGLIGIBLE: f64 = 5e7;

/// The most members that are ever examined one by one.
const MAX_EXAMINED: u64 = 10_000_000_000_000;

pub trait Route: Send + Sync {
    /// In the words of the summary.
    fn name(&self) -> &'static str;

    /// Roughly the nanoseconds of one core for the whole job, without the rows, which cost the same on any route.
    /// It depends on the job alone, so that all shards take the same route on any machine.
    fn cost(&self, problem: &Problem<'_>) -> f64;

    fn walk(&self) -> Walk;

    /// The self-test of the kernel that it uses.
    fn check(&self) -> Option<Check> {
        None
    }
}

/// The order in which a route gets through the pairs of a member and a prime.
pub enum Walk {
    /// All primes of one member, then of the next.
    ByMember(Arc<dyn Leads>),
    /// The same, where a kernel rules out most members of a range of points without writing them down.
    Sifting(Arc<dyn Sifter>),
    /// All members of a line for one prime, then for the next.
    ByPrime(Arc<Lines>),
}

pub trait Leads: Send + Sync {
    /// What is known of each of some members, which are in order.
    fn leads(&self, members: &[u64], finder: &Finder) -> Vec<Lead>;
}

pub trait Sifter: Send + Sync {
    /// The least and the greatest prime that it may give a kernel.
    fn bounds(&self) -> (u64, u64);
    /// A smaller piece of work would be little quicker.
    fn fewest_points(&self) -> u64;
    /// If it `keeps_all`, even a member with no candidate gets a lead.
    fn sift(&self, points: Range<u64>, keeps_all: bool, kernels: &dyn Kernels) -> Result<Sifted>;
}

/// What is left of a range of points.
#[derive(Default)]
pub struct Sifted {
    /// The members to examine, in order, and how many others there are.
    pub leads: Vec<(u64, Lead)>,
    pub dismissed: u64,
    /// How many quotients the kernel computed, and their sum.
    pub quotients: u64,
    pub checksum: u64,
}

impl Sifted {
    fn append(&mut self, mut other: Self) {
        self.leads.append(&mut other.leads);
        (self.dismissed, self.quotients) = (self.dismissed + other.dismissed, self.quotients + other.quotients);
        self.checksum = self.checksum.wrapping_add(other.checksum);
    }
}

/// Where a member's candidates come from.
#[derive(Clone)]
pub enum Lead {
    /// They are still to be found from its discriminant.
    Unknown,
    /// From the factors of its discriminant, which also showed whether that is 0.
    Factors(Candidates),
    /// From a sieve over primes, or from the job. They say nothing of the discriminant.
    Primes(Vec<u64>),
}

/// What the routes are told of a job.
pub struct Problem<'a> {
    /// `None` for a list.
    pub family: Option<(&'a Family, &'a Grid)>,
    /// How many members there are; an estimate, if some points of the box are left out.
    pub members: f64,
    pub primes: &'a Scope,
    /// Whether every member is examined for its status, even if it has no candidate.
    pub has_census: bool,
    /// Monic members, the costliest first.
    samples: Vec<Sample>,
    pub finder: Finder,
}

impl<'a> Problem<'a> {
    /// Refuses a family that no route can do. Doubts go to `warn`.
    pub fn of_family(
        family: &'a Family,
        grid: &'a Grid,
        primes: &'a Scope,
        effort: u32,
        warn: &dyn Fn(String),
    ) -> Result<Self> {
        let mut finder = Finder::new(primes, effort);
        let samples = samples::monic_extremes(family, grid, &finder, warn)?;
        samples.iter().take(1).for_each(|largest| finder.expect(&largest.plan));
        Ok(Self {
            family: Some((family, grid)),
            members: grid.size() as f64 * grid.density(),
            primes,
            has_census: false,
            samples,
            finder,
        })
    }

    /// Refuses a list with a row that no route can do. `large` has the monic rows that do not fit words, by number.
    pub fn of_list(
        size: u64,
        large: impl Iterator<Item = (usize, (Member, Sign))>,
        primes: &'a Scope,
        effort: u32,
    ) -> Result<Self> {
        let (finder, mut by_degree) = (Finder::new(primes, effort), BTreeMap::new());
        for (row, (member, sign)) in large {
            let plan = finder.plan(&member).map_err(|error| error.at(format_args!("in row {}", row + 1)))?;
            let degree = member.degree().min(SCREENED_DEGREE as u64 + 1);
            by_degree.insert(degree, Sample { values: Vec::new(), member, sign, plan });
        }
        Ok(Self {
            family: None,
            members: size as f64,
            primes,
            has_census: false,
            samples: by_degree.into_values().rev().collect(),
            finder,
        })
    }

    /// The family, its box, and the parameters of its costliest member, which say most about its shape.
    fn typical(&self) -> Option<(&'a Family, &'a Grid, &[i64])> {
        self.family.zip(self.samples.first()).map(|((family, grid), sample)| (family, grid, &sample.values[..]))
    }

    fn routes(&self) -> impl Iterator<Item = Box<dyn Route>> {
        ROUTES.iter().flat_map(|recognise| recognise(self))
    }

    fn cheapest_of(&self, routes: impl Iterator<Item = Box<dyn Route>>) -> Result<Box<dyn Route>> {
        let is_feasible =
            |route: &dyn Route| self.members <= MAX_EXAMINED as f64 || !matches!(route.walk(), Walk::ByMember(_));
        let costed =
            routes.filter(|route| is_feasible(&**route)).map(|route| (route.cost(self).max(NEGLIGIBLE), route));
        costed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, route)| route).ok_or_else(|| {
            Error::input(format!(
                "the box has about {:.1e} members, and its route takes them one by one, which is limited to 10^13: \
                 narrow the ranges",
                self.members
            ))
        })
    }

    pub fn cheapest_route(&self) -> Result<Box<dyn Route>> {
        self.cheapest_of(self.routes())
    }

    /// A route that can go on from the checkpoint of one that sieved along this parameter, or went by member.
    pub fn route_along(&self, axis: Option<usize>) -> Result<Box<dyn Route>> {
        match axis {
            None => self.cheapest_of(self.routes().filter(|route| route.walk().axis().is_none())),
            Some(axis) => prime_sieve::along(self, axis)
                .ok_or_else(|| Error::failure("the run record names a sieve that this job does not have")),
        }
    }

    /// The self-tests of the kernels that any route may use: those that find a member's candidates, and screen them.
    pub fn screen_checks(&self) -> Vec<Check> {
        let small = (self.family.is_none() || self.samples.is_empty()).then_some(SMALL_DEGREE as u64);
        let degrees = || self.samples.iter().map(|sample| sample.member.degree()).chain(small);
        let dense = degrees().filter(|degree| (2..=SCREENED_DEGREE as u64).contains(degree)).max();
        let sparse = degrees().any(|degree| degree > SCREENED_DEGREE as u64).then_some(Check::Sparse);
        let blocks: BTreeSet<_> = self.samples.iter().flat_map(|sample| sample.plan.kinds.clone()).collect();
        let screens = dense.map(|degree| Check::Dense(degree as usize)).into_iter().chain(sparse);
        screens.chain(blocks.into_iter().map(Check::Blocks)).collect()
    }

    /// The cost of one member when its candidates are given, and when they must be found from its discriminant.
    fn member_costs(&self) -> (f64, f64) {
        let Some(Sample { member, plan, .. }) = self.samples.first() else { return (0.0, 0.0) };
        let examining = discriminants::examining_cost(member);
        (examining, examining + plan.cost)
    }
}

impl Walk {
    /// The parameter along which a sieve over primes goes. It decides how shards share a job.
    pub fn axis(&self) -> Option<usize> {
        if let Self::ByPrime(lines) = self { Some(lines.axis) } else { None }
    }

    /// Whether a sieve over primes takes members with the leading coefficient -1. That too decides how shards share.
    pub fn sieves_negatives(&self) -> bool {
        matches!(self, Self::ByPrime(lines) if lines.negative.is_some())
    }
}

/// What would make a route with this name faster, if it is a slow one.
pub fn advice(route: &str) -> Option<&'static str> {
    match route {
        shapes::DENSE => Some(
            "large members are faster if they are written as two products of powers, such as A(T)*T^n + B(T), or as a \
             composition with subst or iterate; small ones, if one parameter has a range of a few thousand or more",
        ),
        divisors::NAME => {
            Some("f(T^q) for a fixed f has a sieve of its own, if the range of q is written as primes:A..B")
        }
        _ => None,
    }
}

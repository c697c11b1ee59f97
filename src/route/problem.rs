//! What the routes are told of a job, and the choice among them.

use super::finder::Finder;
use super::forced::Forced;
use super::samples::Sample;
use super::{ROUTES, Route, Traversal, costs, discriminants, prime_sieve, samples};
use crate::error::{Error, Result};
use crate::family::Family;
use crate::family::member::{Member, Sign};
use crate::family::ranges::grid::Grid;
use crate::family::ranges::primes::JobPrimes;
use crate::kernel::SCREENED_DEGREE;
use crate::kernel::selftest::Check;
use crate::message::Warn;
use crate::poly::small::SMALL_DEGREE;
use std::collections::{BTreeMap, BTreeSet};

/// The most members that are ever examined one by one.
const MAX_EXAMINED: u64 = 10_000_000_000_000;

/// What a job is for. That decides what becomes of a member that is not monic, or is past a limit.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// Such a member has none, and so a job that seems made of them is refused.
    Hits,
    /// It keeps its row.
    EveryMember,
}

pub struct Problem<'a> {
    /// `None` for a list.
    pub family: Option<(&'a Family, &'a Grid)>,
    /// How many members there are; an estimate, if some points of the box are left out.
    pub members: f64,
    pub primes: &'a JobPrimes,
    /// Whether every member is examined for its status, even if it has no candidate.
    pub examines_all: bool,
    /// Monic members, the costliest first.
    pub(super) samples: Vec<Sample>,
    pub finder: Finder,
    forced: Forced,
}

/// A family with the parameters of its costliest member, which say most about its shape.
pub(super) struct Typical<'a> {
    pub family: &'a Family,
    pub grid: &'a Grid,
    pub values: &'a [i64],
}

impl<'a> Problem<'a> {
    /// Refuses a family that no route can do. Doubts go to `warn`.
    pub fn of_family(
        family: &'a Family,
        grid: &'a Grid,
        primes: &'a JobPrimes,
        effort: u32,
        wanted: Wanted,
        warn: Warn<'_>,
    ) -> Result<Self> {
        let forced = Forced::from_environment();
        let mut finder = Finder::new(primes, effort, forced.way);
        let samples = samples::monic_extremes(family, grid, &finder, wanted, warn)?;
        if let Some(costliest) = samples.first() {
            finder.prepare_for(&costliest.plan);
        }
        let members = grid.size() as f64 * grid.density();
        Ok(Self { family: Some((family, grid)), members, primes, examines_all: false, samples, finder, forced })
    }

    /// Refuses a list with a row that no route can do. `large` has the monic rows that do not fit words, by number.
    pub fn of_list(
        size: u64,
        large: impl Iterator<Item = (usize, (Member, Sign))>,
        primes: &'a JobPrimes,
        effort: u32,
        wanted: Wanted,
    ) -> Result<Self> {
        let forced = Forced::from_environment();
        let finder = Finder::new(primes, effort, forced.way);
        let mut by_degree = BTreeMap::new();
        for (row, (member, sign)) in large {
            let plan = match finder.plan(&member) {
                Err(_) if wanted == Wanted::EveryMember => continue,
                plan => plan.map_err(|error| error.at(format_args!("in row {}", row + 1)))?,
            };
            let degree = member.degree().min(SCREENED_DEGREE as u64 + 1);
            by_degree.insert(degree, Sample { values: Vec::new(), member, sign, plan });
        }
        let samples = by_degree.into_values().rev().collect();
        Ok(Self { family: None, members: size as f64, primes, examines_all: false, samples, finder, forced })
    }

    pub(super) fn typical(&self) -> Option<Typical<'_>> {
        let (family, grid) = self.family?;
        Some(Typical { family, grid, values: &self.samples.first()?.values })
    }

    fn routes(&self) -> Vec<Box<dyn Route>> {
        ROUTES.iter().flat_map(|recognise| recognise(self)).collect()
    }

    fn cheapest_of(&self, mut routes: Vec<Box<dyn Route>>) -> Result<Box<dyn Route>> {
        routes.retain(|route| self.forced.allows(route.kind()));
        if let Some(word) = &self.forced.route
            && routes.is_empty()
        {
            return Err(Error::input(format!("DEDEKIND_FORCE names the route '{word}', which this job does not have")));
        }
        if self.members > MAX_EXAMINED as f64 {
            routes.retain(|route| !matches!(route.traversal(), Traversal::ByMember(_)));
        }
        // The sort keeps the order of the parameters, and the first of equal minima is taken.
        routes.sort_by_key(|route| route.kind().rank());
        let with_costs = routes.into_iter().map(|route| (route.cost(self).max(costs::NEGLIGIBLE), route));
        match with_costs.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, route)) => Ok(route),
            None => Err(Error::input(format!(
                "the box has about {:.1e} members, and its route takes them one by one, which is limited to 10^13: \
                 narrow the ranges",
                self.members
            ))),
        }
    }

    pub fn cheapest_route(&self) -> Result<Box<dyn Route>> {
        self.cheapest_of(self.routes())
    }

    /// A route that can go on from the checkpoint of one that sieved along this parameter, or went by member.
    pub fn route_along(&self, axis: Option<usize>) -> Result<Box<dyn Route>> {
        let Some(axis) = axis else {
            let mut routes = self.routes();
            routes.retain(|route| route.traversal().axis().is_none());
            return self.cheapest_of(routes);
        };
        prime_sieve::along(self, axis)
            .ok_or_else(|| Error::failure("the run record names a sieve that this job does not have"))
    }

    /// About the bits of the largest part of a discriminant. In a list, that of any small member is not known.
    pub fn largest_part(&self) -> u64 {
        let of_samples = self.samples.iter().map(|sample| sample.plan.bits).max().unwrap_or(0);
        if self.family.is_none() { of_samples.max(128) } else { of_samples }
    }

    /// The self-tests of the kernels that any route may use: those that find a member's candidates, and screen them.
    pub fn screen_checks(&self) -> Vec<Check> {
        let mut degrees: Vec<u64> = self.samples.iter().map(|sample| sample.member.degree()).collect();
        // The samples of a list leave out its small members.
        if self.family.is_none() || self.samples.is_empty() {
            degrees.push(SMALL_DEGREE as u64);
        }
        let mut checks = Vec::new();
        if let Some(&degree) = degrees.iter().filter(|degree| (2..=SCREENED_DEGREE as u64).contains(degree)).max() {
            checks.push(Check::Dense(degree as usize));
        }
        if degrees.iter().any(|&degree| degree > SCREENED_DEGREE as u64) {
            checks.push(Check::Sparse);
        }
        if self.finder.factoring_cost(self.largest_part()) > 0.0 {
            checks.push(Check::Curves(self.largest_part().next_multiple_of(64).min(256)));
        }
        let tasks: BTreeSet<_> = self.samples.iter().flat_map(|sample| sample.plan.tasks.clone()).collect();
        checks.extend(tasks.into_iter().map(Check::Blocks));
        checks
    }

    /// The cost of one member whose candidates are given.
    pub(super) fn examining_cost(&self) -> f64 {
        self.samples.first().map_or(0.0, |sample| discriminants::examining_cost(&sample.member))
    }

    /// The cost of one member whose candidates must be found from its discriminant.
    pub(super) fn full_cost(&self) -> f64 {
        self.examining_cost() + self.samples.first().map_or(0.0, |sample| sample.plan.cost)
    }
}

//! Chooses the route of a search from the shape of its expression, and refuses what no route can do.

use super::candidates::Finder;
use super::job::{Job, Source};
use super::sieve::Line;
use super::value_sieve::{self, LARGEST_STRIDE, SHORTEST_LINE, ValueSieve};
use crate::error::{Error, Result};
use crate::family::{Family, grid::Grid, member::Member};
use crate::kernel::{SCREENED_DEGREE, selftest::Check};
use crate::poly::sparse::SparsePoly;
use crate::poly::{resultant::discriminant_bits, trinomial::Trinomial};

/// The most members that are ever examined one by one.
const MAX_EXAMINED: u64 = 10_000_000_000_000;

/// The most lines whose candidates a sieve over primes holds in memory at once.
pub const LINES_PER_STAGE: u64 = 4096;

pub enum Route {
    /// Prime by prime, along the lines of one parameter.
    PrimeSieve(usize),
    /// Member by member, with the small primes of each discriminant found by sieving.
    ValueSieve(ValueSieve),
    Discriminants,
}

pub struct Plan {
    pub route: Route,
    /// The route, in the words of the summary.
    pub name: &'static str,
    pub finder: Finder,
    /// The self-tests of the kernels that the job will use.
    pub checks: Vec<Check>,
}

impl Plan {
    pub fn new(job: &Job, warn: &dyn Fn(String)) -> Result<Self> {
        let finder = Finder::new(&job.primes, job.effort);
        let mut plan = Self { route: Route::Discriminants, name: "exact discriminants", finder, checks: Vec::new() };
        let degrees = match &job.source {
            Source::Family(family, grid) => plan.choose_route(job, family, grid, warn)?,
            Source::List(list) => {
                let check = |(index, member): (usize, &Member)| {
                    plan.finder.check(&member.sparse()).map_err(|error| error.at(format_args!("in row {}", index + 1)))
                };
                list.large_members().filter(|(_, member)| member.is_monic()).try_for_each(check)?;
                list.large_members().map(|(_, member)| member.sparse().degree()).chain([8]).collect()
            }
        };
        let dense = degrees.iter().copied().filter(|degree| (2..=SCREENED_DEGREE as u64).contains(degree)).max();
        plan.checks.extend(dense.map(|degree| Check::Dense(degree as usize)));
        plan.checks.extend(degrees.iter().any(|&degree| degree > SCREENED_DEGREE as u64).then_some(Check::Sparse));
        if !matches!(plan.route, Route::PrimeSieve(_)) && job.source.size() > MAX_EXAMINED {
            return Err(Error::input(format!(
                "the box has {} members, and its route ({}) takes them one by one, which is limited to 10^13: narrow \
                 the ranges",
                job.source.size(),
                plan.name
            )));
        }
        Ok(plan)
    }

    /// Returns the degrees of some sample members.
    fn choose_route(&mut self, job: &Job, family: &Family, grid: &Grid, warn: &dyn Fn(String)) -> Result<Vec<u64>> {
        let samples = super::samples::monic_extremes(family, grid, &self.finder, warn)?;
        let mut monic: Vec<_> = samples.into_iter().map(|sample| (sample.values, sample.polynomial)).collect();
        // The costliest members say most about the family.
        let bits =
            |f: &SparsePoly| Trinomial::of(f).map_or(discriminant_bits(f.degree(), f.height_bits()), |t| t.core_bits());
        monic.sort_by_key(|(_, f)| std::cmp::Reverse((f.terms().len(), bits(f))));
        let Some((typical, largest)) = monic.first() else { return Ok(vec![8]) };
        self.finder.expect(largest);
        let mut axes: Vec<usize> = (0..grid.ranges().len()).collect();
        axes.sort_by_key(|&axis| std::cmp::Reverse((grid.length(axis), axis)));

        for &axis in axes.iter().filter(|&&axis| job.primes.bounds().is_some() && grid.stride(axis) <= LINES_PER_STAGE)
        {
            // A sieve pays for every prime on every line, so many short lines are better taken member by member.
            let (length, lines) = (grid.length(axis), grid.size() / grid.length(axis));
            let is_worthwhile = lines <= 64
                || length.saturating_mul(if largest.terms().len() == 2 { 40 } else { bits(largest) }) >= 40_000;
            let segments = if is_worthwhile {
                Line::new(family, typical.to_vec(), axis, &grid.ranges()[axis]).segments
            } else {
                Vec::new()
            };
            if let Some(sieve) = segments
                .into_iter()
                .filter(|segment| segment.sieve.is_some())
                .max_by_key(|segment| segment.count)
                .and_then(|segment| segment.sieve)
            {
                self.checks.extend(sieve.check());
                (self.route, self.name) = (Route::PrimeSieve(axis), sieve.name());
                break;
            }
        }
        let is_long = |&&axis: &&usize| grid.length(axis) >= SHORTEST_LINE && grid.stride(axis) <= LARGEST_STRIDE;
        if matches!(self.route, Route::Discriminants)
            && let Some(&axis) =
                axes.iter().filter(is_long).find(|&&axis| value_sieve::branches(family, typical, axis).is_some())
        {
            (self.route, self.name) =
                (Route::ValueSieve(ValueSieve::new(axis)), "sieve on the values of the discriminant");
        }
        Ok(monic.iter().map(|(_, f)| f.degree()).collect())
    }
}

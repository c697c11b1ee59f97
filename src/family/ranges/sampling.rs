//! A few points that stand for a whole box.

use super::grid::Grid;
use num_integer::Integer;

/// The most corners, and the most points near the origin.
const MOST_EXTREMES: usize = 256;

/// A member is looked for this far from a point that is none. No gap between primes below 10^18 is longer.
const REACH: u64 = 1500;

/// A share is estimated from this many points, which puts it within a few per cent.
const TRIALS: usize = 1024;

impl Grid {
    /// Members at which a family is likely to be at its extremes: near the corners, then near the origin.
    pub fn extremes(&self) -> Vec<Vec<i64>> {
        let corners = self.points_with(|(low, high)| vec![high, low]);
        let centre = self.points_with(|(low, high)| [1, 0, -1, 2].map(|k| k.clamp(low, high)).to_vec());
        let mut seen = std::collections::BTreeSet::new();
        let members = corners.into_iter().chain(centre).filter_map(|point| self.member_near(self.index(&point)));
        members.filter(|&index| seen.insert(index)).map(|index| self.values(index)).collect()
    }

    /// The points at which each parameter has one of the values that `choices` takes from its ends.
    fn points_with(&self, choices: impl Fn((i64, i64)) -> Vec<i64>) -> Vec<Vec<i64>> {
        let mut points = vec![Vec::new()];
        for axis in &self.axes {
            let mut longer = Vec::new();
            for point in &points {
                let mut values = choices(axis.ends(point).unwrap_or(axis.bounds()));
                values.dedup();
                longer.extend(
                    values.into_iter().enumerate().map(|(rank, value)| (rank, [&point[..], &[value]].concat())),
                );
            }
            longer.sort_by_key(|&(rank, _)| rank);
            points = longer.into_iter().take(MOST_EXTREMES).map(|(_, point)| point).collect();
        }
        points
    }

    /// A member that differs from a point in one parameter, by as little as can be.
    fn member_near(&self, index: u64) -> Option<u64> {
        let moved = |distance: u64, i: usize| {
            let place = self.place(i, index);
            let shift = distance.saturating_mul(self.stride(i));
            [(distance <= place).then(|| index - shift), (place + distance < self.length(i)).then(|| index + shift)]
        };
        let around = (1..REACH / self.dimension().max(1) as u64)
            .flat_map(|distance| (0..self.dimension()).rev().flat_map(move |i| moved(distance, i)));
        let next = || self.take(&mut (index..self.size()), 1).pop();
        std::iter::once(index).chain(around.flatten()).find(|&index| self.skip(index).is_none()).or_else(next)
    }

    /// Every point once, in an order that spreads them over the box and over the residues of each parameter.
    pub fn scattered(&self) -> impl Iterator<Item = u64> + use<> {
        // Steps of the golden ratio stay furthest from each other.
        let size = self.size();
        let step =
            ((size as f64 * 0.618_033_988_75) as u64..).find(|step| step.gcd(&size) == 1 && step.gcd(&30_030) == 1);
        let step = u128::from(step.expect("some number is prime to both"));
        (0..size).map(move |i| (u128::from(i) * step % u128::from(size)) as u64)
    }

    /// About the share of the points that pass a test. It is never 0, since a rare one may have been missed.
    fn share_of(&self, test: impl Fn(u64) -> bool) -> f64 {
        if self.is_full {
            return 1.0;
        }
        (self.scattered().take(TRIALS).filter(|&index| test(index)).count() as f64).max(0.25)
            / self.size().min(TRIALS as u64) as f64
    }

    /// About how many lines along parameter i have members.
    pub fn lines_with_members(&self, i: usize) -> f64 {
        (self.size() / self.length(i)) as f64 * self.share_of(|index| self.line_may_have_members(i, index))
    }

    /// About the share of the points that are members.
    pub fn density(&self) -> f64 {
        self.share_of(|index| self.skip(index).is_none())
    }
}

//! The box of parameter values. Members are numbered in sorted order: the last parameter varies fastest.

use crate::error::{Error, Result};
use num_integer::Integer;
use std::ops::RangeInclusive;

/// The most members that can be numbered.
const MAX_MEMBERS: u64 = 1_000_000_000_000_000_000;

#[derive(Clone, Debug)]
pub struct Grid {
    ranges: Vec<RangeInclusive<i64>>,
}

impl Grid {
    pub fn new(ranges: Vec<RangeInclusive<i64>>) -> Result<Self> {
        let grid = Self { ranges: ranges.into_iter().map(super::range::checked).collect::<Result<_>>()? };
        let lengths = || (0..grid.ranges.len()).map(|i| grid.length(i));
        if lengths().try_fold(1, u64::checked_mul).is_none_or(|size| size > MAX_MEMBERS) {
            let digits: f64 = lengths().map(|length| (length as f64).log10()).sum();
            return Err(Error::input(format!(
                "the box has about 10^{digits:.0} members, and the limit is 10^18: narrow the ranges"
            )));
        }
        Ok(grid)
    }

    pub fn ranges(&self) -> &[RangeInclusive<i64>] {
        &self.ranges
    }

    /// How many parameters there are.
    pub fn dimension(&self) -> usize {
        self.ranges.len()
    }

    /// How many values parameter i takes.
    pub fn length(&self, i: usize) -> u64 {
        self.ranges[i].end().abs_diff(*self.ranges[i].start()) + 1
    }

    pub fn size(&self) -> u64 {
        (0..self.ranges.len()).map(|i| self.length(i)).product()
    }

    /// The distance between members that differ by 1 in parameter i.
    pub fn stride(&self, i: usize) -> u64 {
        (i + 1..self.ranges.len()).map(|j| self.length(j)).product()
    }

    /// The parameter values of a member.
    pub fn values(&self, index: u64) -> Vec<i64> {
        let mut values = vec![0; self.ranges.len()];
        self.write_values(index, &mut values);
        values
    }

    pub fn write_values(&self, mut index: u64, values: &mut [i64]) {
        for i in (0..self.ranges.len()).rev() {
            values[i] = self.ranges[i].start() + (index % self.length(i)) as i64;
            index /= self.length(i);
        }
    }

    /// The lines of the box along parameter i are numbered in order. Returns the first member of one.
    pub fn line_start(&self, i: usize, line: u64) -> u64 {
        let stride = self.stride(i);
        line / stride * stride * self.length(i) + line % stride
    }

    /// The line along parameter i on which a member lies.
    pub fn line_of(&self, i: usize, index: u64) -> u64 {
        let stride = self.stride(i);
        index / (stride * self.length(i)) * stride + index % stride
    }

    /// Points where a family is likely to be at its extremes: the corners, then the values near 0.
    pub fn samples(&self) -> Vec<Vec<i64>> {
        let product = |choices: &dyn Fn(&RangeInclusive<i64>) -> Vec<i64>| {
            self.ranges.iter().fold(vec![Vec::new()], |points: Vec<Vec<i64>>, range| {
                let mut choices = choices(range);
                choices.dedup();
                choices.iter().flat_map(|c| points.iter().map(|point| [&point[..], &[*c]].concat())).take(256).collect()
            })
        };
        let corners = product(&|range| vec![*range.end(), *range.start()]);
        let centre = product(&|range| [1, 0, -1, 2].map(|k| k.clamp(*range.start(), *range.end())).to_vec());
        let mut seen = std::collections::BTreeSet::new();
        corners.into_iter().chain(centre).filter(|point| seen.insert(point.clone())).collect()
    }

    /// Every member once, in an order that spreads them over the box and over the residues of each parameter.
    pub fn scattered(&self) -> impl Iterator<Item = Vec<i64>> {
        // Steps of the golden ratio stay furthest from each other.
        let size = self.size();
        let step =
            ((size as f64 * 0.618_033_988_75) as u64..).find(|step| step.gcd(&size) == 1 && step.gcd(&30_030) == 1);
        let step = u128::from(step.expect("some number is prime to both"));
        (0..size).map(move |i| self.values((u128::from(i) * step % u128::from(size)) as u64))
    }
}

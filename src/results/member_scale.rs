//! How a picture places members along its horizontal axis, and how many lie to the left of a place.

use super::record::RunRecord;
use crate::family::ranges::grid::Grid;
use crate::search::job::Source;

/// A box with gaps is listed if it has at most this many points: under a second, and 32 MB.
const LISTED_POINTS: u64 = 1 << 22;

/// Members are placed by their one moving parameter, or else by their number.
pub struct MemberScale {
    pub name: String,
    ranges: Vec<(i64, i64)>,
    moving: Option<usize>,
    /// If the ranges have steps or gaps: the box, and its members if they could be listed.
    sparse: Option<(Grid, Option<Vec<u64>>)>,
    /// How many members the run record counts.
    total: Option<f64>,
}

fn listed(grid: &Grid) -> Option<Vec<u64>> {
    let mut points = Some(0..grid.size()).filter(|points| points.end <= LISTED_POINTS)?;
    let mut members = Vec::new();
    while !points.is_empty() {
        members.extend(grid.take(&mut points, LISTED_POINTS));
    }
    Some(members).filter(|members| !members.is_empty())
}

impl MemberScale {
    /// `record` is given if the keys are its own.
    pub fn new(keys: &[String], ranges: Vec<(i64, i64)>, record: Option<&RunRecord>) -> Self {
        let moving: Vec<usize> =
            (0..ranges.len()).filter(|&i| ranges[i].0 < ranges[i].1 || ranges.len() == 1).collect();
        let moving = if let [i] = moving[..] { Some(i) } else { None };
        let has_gaps = |grid: &Grid| {
            !grid.is_full || grid.axes.iter().any(|axis| axis.length <= axis.bounds().1.abs_diff(axis.bounds().0))
        };
        let sparse = match record.and_then(|record| record.job.description.job()).map(|job| job.source) {
            Some(Source::Family(_, grid)) if has_gaps(&grid) => Some((grid.clone(), listed(&grid))),
            _ => None,
        };
        let unit =
            if matches!(&sparse, Some((grid, None)) if !grid.is_full) { "place in the box" } else { "member number" };
        let name = moving.map_or_else(|| format!("{unit}, in the order of {}", keys.join(", ")), |i| keys[i].clone());
        Self { name, ranges, moving, sparse, total: record.map(|record| record.counts.members as f64) }
    }

    pub fn position(&self, key: &[i64]) -> f64 {
        match (self.moving, &self.sparse) {
            (Some(i), _) => key[i] as f64,
            (None, Some((grid, Some(members)))) => {
                members.partition_point(|&index| index <= grid.index(key)).max(1) as f64
            }
            (None, Some((grid, None))) => grid.index(key) as f64 + 1.0,
            (None, None) => {
                let digit = |number: f64, (&k, &(low, high)): (&i64, &(i64, i64))| {
                    number * (high as f64 - low as f64 + 1.0) + (k as f64 - low as f64)
                };
                key.iter().zip(&self.ranges).fold(0.0, digit) + 1.0
            }
        }
    }

    pub fn ends(&self) -> (f64, f64) {
        let (lows, highs): (Vec<i64>, Vec<i64>) = self.ranges.iter().copied().unzip();
        (self.position(&lows), self.position(&highs))
    }

    /// Whether `members_up_to` only spreads the members evenly over their range.
    pub fn is_approximate(&self) -> bool {
        matches!(&self.sparse, Some((grid, None)) if !grid.is_full)
    }

    /// At least 1.
    pub fn members_up_to(&self, position: f64) -> f64 {
        let (first, last) = self.ends();
        match (self.moving, &self.sparse) {
            (Some(i), Some((grid, Some(members)))) => {
                members.partition_point(|&index| grid.values(index)[i] as f64 <= position) as f64
            }
            (Some(i), Some((grid, None))) if grid.is_full => grid.axes[i].place_from(position as i64 + 1) as f64,
            _ if self.is_approximate() => (position - first + 1.0) / (last - first + 1.0) * self.total.unwrap_or(1.0),
            _ => position - first + 1.0,
        }
        .max(1.0)
    }
}

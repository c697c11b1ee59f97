//! The box of parameter values. Its points are numbered in sorted order, so the last parameter varies fastest.
//! The members are the points that no range or condition leaves out.

use super::axis::Axis;
use super::formula;
use crate::error::{Error, Result};
use crate::family::expand::refusal::Refusal;
use crate::family::syntax::expression::Expr;
use crate::family::syntax::function::Function;
use crate::message::{Setting, message};
use std::ops::Range;

pub const MAX_PARAMETERS: usize = 32;

/// The most points that can be numbered.
const MAX_POINTS: u64 = 1_000_000_000_000_000_000;

/// Whether a search for members goes on, after so many points that were some and that were none. It gives up now and
/// then, so that its caller can attend to other things.
pub fn may_look_further(members: usize, misses: u64) -> bool {
    misses < (1 << 12).max(32 * members as u64)
}

/// One of the conditions that all must hold.
#[derive(Clone, Debug)]
pub struct Clause {
    pub formula: Expr,
    /// It is tested once this parameter has its value.
    after: usize,
}

#[derive(Clone, Debug)]
pub struct Grid {
    pub axes: Vec<Axis>,
    pub clauses: Vec<Clause>,
    /// For each parameter, the distance between points that differ by one place in it.
    strides: Vec<u64>,
    size: u64,
    /// Whether every point is a member.
    pub is_full: bool,
}

impl Grid {
    /// There are conditions only if there are parameters.
    pub fn new(axes: Vec<Axis>, conditions: &[Expr]) -> Result<Self> {
        let lengths = || axes.iter().map(|axis| axis.length);
        let Some(size) = lengths().try_fold(1, u64::checked_mul).filter(|&size| size <= MAX_POINTS) else {
            let digits: f64 = lengths().map(|length| (length as f64).log10()).sum();
            return Err(Error::input(format!(
                "the box has about 10^{digits:.0} members, and the limit is 10^18: narrow the ranges"
            )));
        };
        let clause = |formula: &Expr| Clause {
            formula: formula.clone(),
            after: (0..axes.len()).rfind(|&i| formula.mentions(&Expr::Parameter(i))).unwrap_or(0),
        };
        let clauses: Vec<Clause> = conditions.iter().flat_map(conjuncts).map(clause).collect();
        let strides = (0..axes.len()).map(|i| lengths().skip(i + 1).product()).collect();
        Ok(Self { is_full: clauses.is_empty() && !axes.iter().any(Axis::has_gaps), axes, clauses, strides, size })
    }

    /// How many parameters there are.
    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// How many places parameter i has.
    pub fn length(&self, i: usize) -> u64 {
        self.axes[i].length
    }

    /// How many points there are.
    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn stride(&self, i: usize) -> u64 {
        self.strides[i]
    }

    /// The place of parameter i at a point.
    pub fn place(&self, i: usize, index: u64) -> u64 {
        index / self.stride(i) % self.length(i)
    }

    /// The parameter values of a point.
    pub fn values(&self, index: u64) -> Vec<i64> {
        self.with_values(index, <[i64]>::to_vec)
    }

    /// Lends them without allocating.
    #[inline]
    pub fn with_values<T>(&self, mut index: u64, take: impl FnOnce(&[i64]) -> T) -> T {
        let mut values = [0; MAX_PARAMETERS];
        for (value, axis) in values.iter_mut().zip(&self.axes).rev() {
            *value = axis.value(index % axis.length);
            index /= axis.length;
        }
        take(&values[..self.dimension()])
    }

    /// The number of the point with these values.
    pub fn index(&self, values: &[i64]) -> u64 {
        let place = |i: usize| self.axes[i].place_from(values[i]).min(self.length(i) - 1);
        (0..self.dimension()).map(|i| place(i) * self.stride(i)).sum()
    }

    /// The lines of the box along parameter i are numbered in order. Returns the first point of one.
    pub fn line_start(&self, i: usize, line: u64) -> u64 {
        let stride = self.stride(i);
        line / stride * stride * self.length(i) + line % stride
    }

    /// The line along parameter i on which a point lies.
    pub fn line_of(&self, i: usize, index: u64) -> u64 {
        let stride = self.stride(i);
        index / (stride * self.length(i)) * stride + index % stride
    }

    /// Whether the ranges of other parameters, or the conditions, depend on parameter i.
    pub fn mentions(&self, i: usize) -> bool {
        self.axes.iter().any(|axis| axis.mentions(i))
            || self.clauses.iter().any(|clause| clause.formula.mentions(&Expr::Parameter(i)))
    }

    /// `None` for a member. Otherwise a later point, with no member before it.
    /// A point at which a condition has no value counts as a member, so that it is reported.
    #[inline]
    pub fn skip(&self, index: u64) -> Option<u64> {
        if self.is_full {
            None
        } else {
            self.with_values(index, |values| self.skip_by(index, values, |_| true, |_| true))
        }
    }

    /// The same, by some of the ranges and of the conditions.
    fn skip_by(
        &self,
        index: u64,
        values: &[i64],
        by_range: impl Fn(usize) -> bool,
        by_clause: impl Fn(&Clause) -> bool,
    ) -> Option<u64> {
        self.axes.iter().enumerate().find_map(|(i, axis)| {
            let place = self.place(i, index);
            let fails = |clause: &Clause| {
                clause.after == i && by_clause(clause) && matches!(formula::holds(&clause.formula, values), Ok(false))
            };
            let next = by_range(i)
                .then(|| axis.skip(place, values))
                .flatten()
                .or_else(|| self.clauses.iter().any(fails).then_some(place + 1))?;
            Some((index / self.stride(i) + next - place) * self.stride(i))
        })
    }

    /// A period in parameter i, on the line through a point, of all that leaves out points but the kind of its range.
    pub fn period(&self, i: usize, index: u64) -> Option<u64> {
        let values = self.values(index);
        let is_independent = self.axes[i].is_exact() && !self.axes.iter().any(|other| other.mentions(i));
        let periods = self.clauses.iter().map(|clause| formula::period(&clause.formula, i, &values));
        periods.fold(is_independent.then_some(1), |all, one| formula::common_period(all?, one?))
    }

    /// Whether a point is a member, given that parameter i takes only primes and is one there.
    pub fn admits_prime(&self, i: usize, index: u64) -> bool {
        self.with_values(index, |values| {
            self.axes[i].skip_in_list(self.place(i, index), values).is_none()
                && self.skip_by(index, values, |j| j != i, |_| true).is_none()
        })
    }

    /// False if what does not depend on parameter i leaves out the whole line through a point.
    pub fn line_may_have_members(&self, i: usize, index: u64) -> bool {
        let by_range = |j: usize| j != i && !self.axes[j].mentions(i);
        let by_clause = |clause: &Clause| !clause.formula.mentions(&Expr::Parameter(i));
        self.is_full || self.with_values(index, |values| self.skip_by(index, values, by_range, by_clause).is_none())
    }

    /// Why a condition has no value at a member, if so.
    pub fn check_conditions(&self, values: &[i64]) -> Result<(), Refusal> {
        let placed = |refusal: Refusal| {
            Refusal::new(refusal.obstacle, message!["in ", Setting::Condition, ": ", refusal.message])
        };
        self.clauses.iter().try_for_each(|clause| formula::holds(&clause.formula, values).map(drop).map_err(placed))
    }

    /// Takes up to `count` members from the start of a range. It may take fewer, even none, before the range ends.
    pub fn take(&self, points: &mut Range<u64>, count: u64) -> Vec<u64> {
        if self.is_full {
            return points.take(count as usize).collect();
        }
        let mut members = Vec::new();
        let mut misses = 0;
        while !points.is_empty() && (members.len() as u64) < count && may_look_further(members.len(), misses) {
            match self.skip(points.start) {
                None => members.extend(points.next()),
                Some(next) => (points.start, misses) = (next.min(points.end), misses + 1),
            }
        }
        members
    }
}

fn conjuncts(condition: &Expr) -> Vec<&Expr> {
    match condition {
        Expr::Call(Function::And, parts, _) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![condition],
    }
}

//! Whole solutions of sparse homogeneous linear equations, by elimination without fractions.

use super::Steps;
use crate::arith::integer::gcd;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// The unknowns that occur in an equation, in order, with their coefficients.
pub type Row = Vec<(usize, BigInt)>;

/// Equations in triangular form: the pivot of one does not occur in any later one.
pub struct Triangular {
    rows: Vec<(usize, Row)>,
    /// Neither a pivot nor known to be 0.
    is_free: Vec<bool>,
}

fn coefficient(row: &Row, unknown: usize) -> Option<&BigInt> {
    row.binary_search_by_key(&unknown, |entry| entry.0).ok().map(|i| &row[i].1)
}

pub fn value(row: &Row, at: &[BigInt]) -> BigInt {
    row.iter().filter(|(i, _)| !at[*i].is_zero()).map(|(i, c)| c * &at[*i]).sum()
}

/// Removes the pivot of one equation from another. Returns the work, in steps.
fn eliminate(row: &mut Row, pivot: usize, by: &Row) -> u64 {
    let (Some(own), Some(other)) = (coefficient(row, pivot), coefficient(by, pivot)) else { return 0 };
    let work = (row.len() + by.len()) as u64 * (4 + (own.bits() + other.bits()) / 8);
    let common = gcd(own, other) * other.signum();
    let (scale, multiple) = (other / &common, -own / common);
    let mut others = by.iter().map(|(i, c)| (*i, c * &multiple)).peekable();
    let mut sum = Row::with_capacity(row.len() + by.len());
    for (i, c) in row.drain(..) {
        sum.extend(std::iter::from_fn(|| others.next_if(|(j, _)| *j < i)));
        let c = if scale.is_one() { c } else { c * &scale };
        let c = others.next_if(|(j, _)| *j == i).into_iter().fold(c, |c, (_, d)| c + d);
        sum.extend((!c.is_zero()).then_some((i, c)));
    }
    sum.extend(others);
    let content =
        sum.iter().fold(
            BigInt::ZERO,
            |g, (_, c)| if g.is_one() || !g.is_zero() && c.is_multiple_of(&g) { g } else { gcd(&g, c) },
        );
    if !content.is_one() {
        sum.iter_mut().for_each(|(_, c)| *c /= &content);
    }
    *row = sum;
    work
}

/// The unknowns that can be other than 0: one that is alone in an equation cannot.
pub fn possible_unknowns(equations: &[Row], count: usize) -> Vec<bool> {
    let mut is_possible = vec![true; count];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for row in equations {
            let mut left = row.iter().map(|entry| entry.0).filter(|&i| is_possible[i]);
            if let (Some(alone), None) = (left.next(), left.next()) {
                is_possible[alone] = false;
                has_changed = true;
            }
        }
    }
    is_possible
}

impl Triangular {
    /// Short equations go first, with a small and rare pivot, which keeps the others short.
    pub fn new(equations: &[Row], is_possible: Vec<bool>, steps: &mut Steps) -> Option<Self> {
        let restricted = |row: &Row| row.iter().filter(|(i, _)| is_possible[*i]).cloned().collect::<Row>();
        let mut pending: Vec<Row> = equations.iter().map(restricted).collect();
        let mut occurrences = vec![0u32; is_possible.len()];
        pending.iter().flatten().for_each(|(i, _)| occurrences[*i] += 1);
        let mut triangular = Self { rows: Vec::new(), is_free: is_possible };
        while let Some(shortest) = (0..pending.len()).min_by_key(|&i| pending[i].len()) {
            let row = pending.swap_remove(shortest);
            let Some(&(pivot, _)) = row.iter().min_by_key(|(i, c)| (c.bits(), occurrences[*i])) else { continue };
            row.iter().for_each(|(i, _)| occurrences[*i] -= 1);
            steps.spend(pending.len() as u64)?;
            for other in pending.iter_mut().filter(|other| coefficient(other, pivot).is_some()) {
                other.iter().for_each(|(i, _)| occurrences[*i] -= 1);
                steps.spend(eliminate(other, pivot, &row))?;
                other.iter().for_each(|(i, _)| occurrences[*i] += 1);
            }
            triangular.is_free[pivot] = false;
            triangular.rows.push((pivot, row));
        }
        Some(triangular)
    }

    pub fn free_unknowns(&self) -> impl Iterator<Item = usize> {
        (0..self.is_free.len()).filter(|&i| self.is_free[i])
    }

    /// A solution in which this free unknown is not 0, and the other free ones are.
    pub fn solution(&self, free: usize) -> Vec<BigInt> {
        let mut solution = vec![BigInt::ZERO; self.is_free.len()];
        solution[free] = BigInt::one();
        for (pivot, row) in self.rows.iter().rev() {
            let rest = value(row, &solution);
            let Some(own) = coefficient(row, *pivot).filter(|_| !rest.is_zero()) else { continue };
            let common = gcd(&rest, own) * own.signum();
            let scale = own / &common;
            if !scale.is_one() {
                solution.iter_mut().for_each(|x| *x *= &scale);
            }
            solution[*pivot] = -rest / common;
        }
        solution
    }
}

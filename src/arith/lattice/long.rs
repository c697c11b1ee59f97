//! LLL reduction of lattices with long entries. As in Lehmer's algorithm, the steps are found on the leading digits, in
//! doubles, and applied to the exact rows many at a time. The rows always span the same lattice.

use super::{DELTA, ETA, EXACT};
use crate::arith::integer::scaled_double;
use crate::arith::interrupt;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Zero};

/// The largest entry is scaled to so many bits, so that squares stay in range.
const TOP_BITS: i64 = 480;

/// A row is read anew when its error is this share of its largest entry.
const WORN: f64 = 1.0 / 4096.0;

struct Reduction<'a> {
    exact: &'a mut [Vec<BigInt>],
    /// The steps that are not applied yet, as a matrix of whole numbers.
    steps: Vec<Vec<f64>>,
    /// The rows after those steps, scaled, and estimates of their errors.
    rows: Vec<Vec<f64>>,
    errors: Vec<f64>,
    /// Gram and Schmidt's coefficients, with the squared norms on the diagonal.
    mu: Vec<Vec<f64>>,
}

fn largest(row: &[f64]) -> f64 {
    row.iter().fold(0.0, |most, x| if x.abs() > most { x.abs() } else { most })
}

/// Row k less q times row j, which is before it.
fn subtract(rows: &mut [Vec<f64>], k: usize, j: usize, q: f64) {
    let (before, rest) = rows.split_at_mut(k);
    rest[0].iter_mut().zip(&before[j]).for_each(|(x, y)| *x -= q * y);
}

impl Reduction<'_> {
    fn read_rows(&mut self) {
        let bits = self.exact.iter().flatten().map(BigInt::bits).max().unwrap_or(0);
        for (i, row) in self.exact.iter().enumerate() {
            self.rows[i].iter_mut().zip(row).for_each(|(x, n)| *x = scaled_double(n, TOP_BITS - bits as i64));
            self.errors[i] = largest(&self.rows[i]) * f64::EPSILON;
            self.steps[i].fill(0.0);
            self.steps[i][i] = 1.0;
        }
    }

    fn apply_steps(&mut self) {
        interrupt::check();
        let mut column = vec![BigInt::ZERO; self.exact.len()];
        for c in 0..self.exact[0].len() {
            column.iter_mut().zip(self.exact.iter_mut()).for_each(|(x, row)| *x = std::mem::take(&mut row[c]));
            for (row, weights) in self.exact.iter_mut().zip(&self.steps) {
                let terms = column.iter().zip(weights).filter(|(x, weight)| **weight != 0.0 && !x.is_zero());
                row[c] = terms.map(|(x, &weight)| x * weight as i64).reduce(|x, y| x + y).unwrap_or_default();
            }
        }
        self.read_rows();
    }

    fn orthogonalise(&mut self, k: usize) {
        for j in 0..=k {
            let product: f64 = self.rows[k].iter().zip(&self.rows[j]).map(|(x, y)| x * y).sum();
            let rest = (0..j).fold(product, |rest, i| rest - self.mu[k][i] * self.mu[i][i] * self.mu[j][i]);
            self.mu[k][j] = if j < k { rest / self.mu[j][j] } else { rest };
        }
    }

    /// One round on row k. Says whether it changed, or `None` if doubles do not suffice.
    fn size_reduce(&mut self, k: usize) -> Option<bool> {
        let mut has_changed = false;
        let mut is_worn = false;
        for j in (0..k).rev() {
            let coefficient = Some(self.mu[k][j]).filter(|x| x.is_finite())?;
            // What is within the error of the row says nothing.
            if coefficient.abs() <= ETA || coefficient * coefficient * self.mu[j][j] < 64.0 * self.errors[k].powi(2) {
                continue;
            }
            has_changed = true;
            let q = if coefficient.abs() < EXACT {
                (coefficient + 0.5f64.copysign(coefficient)) as i64 as f64
            } else {
                coefficient
            };
            (0..j).for_each(|i| self.mu[k][i] -= q * self.mu[j][i]);
            if q.abs() * largest(&self.steps[j]) + largest(&self.steps[k]) < EXACT {
                subtract(&mut self.steps, k, j, q);
                subtract(&mut self.rows, k, j, q);
                self.errors[k] += q.abs() * self.errors[j];
            } else {
                self.apply_steps();
                let q = BigInt::from_f64(q)?;
                let (before, rest) = self.exact.split_at_mut(k);
                rest[0].iter_mut().zip(&before[j]).for_each(|(x, y)| *x -= &q * y);
                is_worn = true;
            }
        }
        if is_worn || self.errors[k] > WORN * largest(&self.rows[k]) {
            self.apply_steps();
            (0..k).for_each(|i| self.orthogonalise(i));
            return Some(true);
        }
        Some(has_changed)
    }

    fn run(&mut self, mut rounds: u64) -> Option<()> {
        let mut k = 0;
        while k < self.rows.len() {
            rounds = rounds.checked_sub(1)?;
            self.orthogonalise(k);
            if self.size_reduce(k)? {
                continue;
            }
            if k > 0 && self.mu[k][k] < (DELTA - self.mu[k][k - 1].powi(2)) * self.mu[k - 1][k - 1] {
                self.rows.swap(k - 1, k);
                self.steps.swap(k - 1, k);
                self.errors.swap(k - 1, k);
                k -= 1;
            } else {
                k += 1;
            }
        }
        Some(())
    }
}

/// Reduces independent rows. It stops early where doubles do not suffice, so a caller must check any property that it
/// relies on.
pub fn reduce(exact: &mut [Vec<BigInt>]) {
    let count = exact.len();
    let bits = exact.iter().flatten().map(BigInt::bits).max().unwrap_or(0);
    let square = vec![vec![0.0; count]; count];
    let rows = vec![vec![0.0; exact[0].len()]; count];
    let mut reduction = Reduction { exact, steps: square.clone(), rows, errors: vec![0.0; count], mu: square };
    reduction.read_rows();
    // The second run starts from rows without errors.
    for _ in 0..2 {
        reduction.run(8 * (count * count) as u64 * (bits + 64));
        reduction.apply_steps();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rng::Rng;
    use num_traits::Signed;

    #[test]
    fn a_planted_relation_among_long_numbers_comes_first() {
        let mut rng = Rng::new(33);
        let mut weights: Vec<BigInt> = (0..5).map(|_| rng.big_below(&(BigInt::from(1) << 1200))).collect();
        weights.push(&weights[0] * 3 - &weights[2] * 1000);
        let row = |i: usize| (0..6).map(|j| BigInt::from(i == j)).chain([weights[i].clone()]).collect();
        let mut rows: Vec<Vec<BigInt>> = (0..6).map(row).collect();
        reduce(&mut rows);
        assert_eq!(rows[0].iter().map(Signed::abs).collect::<Vec<_>>(), [3, 0, 1000, 0, 0, 1, 0].map(BigInt::from));
        assert!(rows.iter().flatten().all(|x| x.bits() < 250));
    }
}

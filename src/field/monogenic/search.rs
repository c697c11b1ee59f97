//! Generators of O_K among the short elements, in any degree.
//!
//! The index is the product of the differences of the conjugates, over the root of |D|. Vector lanes compute a lower
//! bound on it, with the rounding error taken off each factor, so that no generator is lost.

use crate::arith::vector::vectorised;
use crate::field::geometry::enumeration::each_element;
use crate::field::geometry::short_basis::{ERROR, ShortBasis};
use num_complex::Complex64;

/// The steps of the enumeration at effort 0. Each further level allows four times as many.
const LEAST_NODES: u64 = 1 << 14;

/// The elements that are tested together.
const BATCH: usize = 64;

/// A product that is capped here is still a lower bound, and cannot overflow.
const CAP: f64 = 1e100;

type Lanes = [f64; BATCH];

struct Batch {
    /// Of the basis, scaled so that the product of the squared differences is the squared index.
    conjugates: Vec<Vec<Complex64>>,
    errors: Vec<f64>,
    /// One row for each coordinate.
    coordinates: Vec<Lanes>,
    filled: usize,
}

vectorised! {
    fn least_squared_indices(batch: &Batch, values: &mut [[Lanes; 2]]) -> Lanes {
        let mut error = [0.0; BATCH];
        values.fill([[0.0; BATCH]; 2]);
        for ((z, conjugates), own_error) in batch.coordinates.iter().zip(&batch.conjugates).zip(&batch.errors) {
            for lane in 0..BATCH {
                error[lane] += z[lane].abs() * own_error;
            }
            for ([re, im], conjugate) in values.iter_mut().zip(conjugates) {
                for lane in 0..BATCH {
                    re[lane] += z[lane] * conjugate.re;
                    im[lane] += z[lane] * conjugate.im;
                }
            }
        }
        let mut product = [1.0; BATCH];
        for (i, [re, im]) in values.iter().enumerate() {
            for [other_re, other_im] in &values[..i] {
                for lane in 0..BATCH {
                    let least = |x: f64| if x.abs() > error[lane] { x.abs() - error[lane] } else { 0.0 };
                    let (x, y) = (least(re[lane] - other_re[lane]), least(im[lane] - other_im[lane]));
                    let next = product[lane] * (x * x + y * y);
                    product[lane] = if next > CAP { CAP } else { next };
                }
            }
        }
        product
    }
    also avx512
}

impl Batch {
    fn new(basis: &ShortBasis) -> Self {
        let n = basis.lengths.len() + 1;
        let scale = (-basis.log_covolume / (n * (n - 1) / 2) as f64).exp2();
        Self {
            conjugates: basis.conjugates.iter().map(|row| row.iter().map(|z| z * scale).collect()).collect(),
            errors: basis.lengths.iter().map(|length| ERROR * length * scale).collect(),
            coordinates: vec![[0.0; BATCH]; n - 1],
            filled: 0,
        }
    }

    fn push(&mut self, z: &[f64]) {
        self.coordinates.iter_mut().zip(z).for_each(|(row, z)| row[self.filled] = *z);
        self.filled += 1;
    }

    /// Empties it, and keeps the elements whose index may be 1.
    fn test(&mut self, basis: &ShortBasis, values: &mut [[Lanes; 2]], candidates: &mut Vec<Vec<f64>>) {
        let squares = least_squared_indices(self, values);
        for lane in (0..std::mem::take(&mut self.filled)).filter(|&lane| squares[lane] < 2.0 || squares[lane].is_nan())
        {
            let z: Vec<f64> = self.coordinates.iter().map(|row| row[lane]).collect();
            candidates.extend((basis.log_index(&z)[1] > -1.0).then_some(z));
        }
    }
}

/// Searches ever larger radii, until `confirm` accepts an element or the effort is used up. Returns all that it accepts
/// within the last radius that was finished, and that radius: a bound on T2, which is 0 if there was none.
pub fn generators<T>(basis: &ShortBasis, effort: u32, confirm: impl Fn(&[f64]) -> Option<T>) -> (Vec<T>, f64) {
    let n = basis.lengths.len() + 1;
    let mut batch = Batch::new(basis);
    let mut values = vec![[[0.0; BATCH]; 2]; n];
    let mut nodes = LEAST_NODES << (2 * effort);
    let mut finished = 0.0;
    let mut radius = basis.lengths[basis.in_subfield].powi(2).floor() + 2.0;
    loop {
        let mut candidates = Vec::new();
        let outcome = each_element(basis, radius, &mut nodes, |z, _| {
            batch.push(z);
            if batch.filled == BATCH {
                batch.test(basis, &mut values, &mut candidates);
            }
        });
        batch.test(basis, &mut values, &mut candidates);
        let found: Vec<T> = candidates.iter().filter_map(|z| confirm(z)).collect();
        finished = outcome.map_or(finished, |()| radius);
        if !found.is_empty() || outcome.is_none() {
            return (found, finished);
        }
        // That makes about three times as many elements.
        radius = (radius * (1.0 + 2.5 / n as f64)).ceil();
    }
}

//! LLL reduction of small integer lattices. Floating point only guides it: the rows stay exact, and so does the one
//! conclusion that is drawn from them.

pub mod long;
pub mod sublattices;

/// Lovasz's constant, and the bound for size reduction.
const DELTA: f64 = 0.99;
const ETA: f64 = 0.51;

/// Below this, entries and the products that make them are exact in doubles.
const EXACT: f64 = (1u64 << 52) as f64;

/// Size reduction that takes more rounds has run out of precision.
const MOST_ROUNDS: usize = 32;

/// Independent rows of whole numbers.
pub struct Lattice(pub Vec<Vec<f64>>);

fn dot(x: &[f64], y: &[f64]) -> f64 {
    let ((x, x_rest), (y, y_rest)) = (x.as_chunks::<8>(), y[..x.len()].as_chunks::<8>());
    let sums = x.iter().zip(y).fold([0.0; 8], |sums, (x, y)| std::array::from_fn(|i| sums[i] + x[i] * y[i]));
    sums.into_iter().chain(x_rest.iter().zip(y_rest).map(|(x, y)| x * y)).sum()
}

impl Lattice {
    /// Size-reduces row k, given the Gram-Schmidt coefficients and squared norms before it. Returns its own
    /// coefficients, or `None` if doubles do not suffice.
    fn size_reduce(&mut self, k: usize, mu: &[Vec<f64>], norms: &[f64]) -> Option<Vec<f64>> {
        let (earlier, row) = self.0[..=k].split_last_mut().map(|(row, earlier)| (earlier, row))?;
        for _ in 0..MOST_ROUNDS {
            let mut products: Vec<f64> = Vec::with_capacity(k);
            for j in 0..k {
                products.push(dot(row, &earlier[j]) - dot(&products, &mu[j]));
            }
            let mut own: Vec<f64> = products.iter().zip(norms).map(|(product, norm)| product / norm).collect();
            if own.iter().all(|x| x.abs() <= ETA) {
                return Some(own);
            }
            for j in (0..k).rev() {
                let multiple = own[j].round();
                if multiple != 0.0 {
                    own.iter_mut().zip(&mu[j]).for_each(|(x, y)| *x -= multiple * y);
                    row.iter_mut().zip(&earlier[j]).for_each(|(x, y)| *x -= multiple * y);
                    let is_exact = row.iter().fold(true, |all, x| all & (x.abs() < EXACT));
                    if !is_exact {
                        return None;
                    }
                }
            }
        }
        None
    }

    /// Nguyen and Stehle's form of LLL. `None` if doubles do not suffice, and the rows are then worthless.
    pub fn reduce(&mut self) -> Option<()> {
        let (mut mu, mut norms): (Vec<Vec<f64>>, Vec<f64>) = (Vec::new(), Vec::new());
        let mut steps_left = 1000 * self.0.len().pow(2);
        while norms.len() < self.0.len() {
            crate::arith::interrupt::check();
            steps_left = steps_left.checked_sub(1)?;
            let k = norms.len();
            let mut own = self.size_reduce(k, &mu, &norms)?;
            // The squared norms of the row's projections. It moves up past each row that is clearly longer than that.
            let mut projections = vec![dot(&self.0[k], &self.0[k])];
            (0..k).for_each(|j| projections.push(projections[j] - own[j] * own[j] * norms[j]));
            let place = (0..k).rfind(|&j| projections[j] >= DELTA * norms[j]).map_or(0, |j| j + 1);
            self.0[place..=k].rotate_right(1);
            own.truncate(place);
            mu.splice(place.., [own]);
            norms.splice(place.., [projections[place]]);
        }
        Some(())
    }

    /// Drops the last rows where it is proved that no vector of at most this squared norm needs them.
    ///
    /// The rounding errors of Cholesky's method are less than what is taken off the diagonal. So the form
    /// of the rows is at least that of the computed factor, whose pivots bound the Gram-Schmidt norms from below.
    pub fn drop_long_rows(&mut self, squared_norm: f64) {
        let count = self.0.len();
        let margin = 1.0 - 4.0 * ((count + 2) as f64).powi(2) * f64::EPSILON;
        let exact = |x: &[f64], y: &[f64]| {
            x.iter().zip(y).map(|(&x, &y)| i128::from(x as i64) * i128::from(y as i64)).sum::<i128>() as f64
        };
        let mut factor: Vec<Vec<f64>> = Vec::new();
        for (i, row) in self.0.iter().enumerate() {
            let mut own: Vec<f64> = Vec::with_capacity(i + 1);
            for (j, above) in factor.iter().enumerate() {
                own.push((exact(row, &self.0[j]) - dot(&own, above)) / above[j]);
            }
            let pivot = margin * exact(row, row) - dot(&own, &own);
            if pivot <= 0.0 {
                return;
            }
            own.push(pivot.sqrt());
            factor.push(own);
        }
        let needed = (0..count).rfind(|&i| margin * factor[i][i].powi(2) <= squared_norm);
        self.0.truncate(needed.map_or(0, |last| last + 1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rng::Rng;

    #[test]
    fn a_planted_relation_is_all_that_remains() {
        let mut rng = Rng::new(32);
        let mut weights: Vec<i64> = (0..7).map(|_| rng.between(0, 1 << 40)).collect();
        weights.push(weights[0] + weights[3] - weights[4]);
        let row = |i: usize| (0..8).map(|j| f64::from(i == j)).chain([weights[i] as f64]).collect();
        let mut lattice = Lattice((0..8).map(row).collect());
        lattice.reduce().unwrap();
        lattice.drop_long_rows(4.0);
        let sizes: Vec<Vec<f64>> = lattice.0.iter().map(|row| row.iter().map(|x| x.abs()).collect()).collect();
        assert_eq!(sizes, [[1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0]]);
    }
}

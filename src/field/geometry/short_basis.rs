//! A reduced basis of O_K/Z, whose conjugates are known well enough to work with in doubles.
//!
//! An element of O_K/Z is measured by its part of trace 0, which is the least T2 of its translates by real numbers.

use crate::arith::balls::Ball;
use crate::arith::balls::complex::Complex;
use crate::arith::integer::{residue, scaled_double};
use crate::arith::lattice::long;
use crate::field::element::characteristic_polynomial;
use crate::field::integers::Integers;
use crate::poly::complex_roots::{places, with_conjugates};
use crate::poly::resultant::gcd;
use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::Zero;

/// The bounds on rounding errors here and in `enumeration.rs` hold up to this degree.
pub const LATTICE_DEGREE: usize = 32;

/// A difference of two computed conjugates is wrong by less than this, times the sum of |z_i| |b_i|.
pub const ERROR: f64 = 1.0 / (1u64 << 44) as f64;

/// The diagonal of the Gram matrix is lowered by this share. That is more than all rounding errors in the matrix, in
/// its factors and in their use, so that a computed length is never too large.
const LOWERING: f64 = 1.0 / (1u64 << 36) as f64;

/// The squares of longer elements would leave the range of doubles.
const MOST_BITS: i64 = 450;

pub struct ShortBasis {
    /// The coordinates of each b_i on the Hermite basis.
    coordinates: Vec<Vec<BigInt>>,
    /// The n conjugates of each, less their mean.
    pub conjugates: Vec<Vec<Complex64>>,
    /// |b_i|, the root of its T2.
    pub lengths: Vec<f64>,
    /// Modulo n.
    traces: Vec<u64>,
    /// Gram and Schmidt's coefficients for the lowered matrix, with the squared norms on the diagonal.
    pub mu: Vec<Vec<f64>>,
    /// So many of the first b_i are proved to lie in one proper subfield.
    pub in_subfield: usize,
    /// log2 of the root of |D|.
    pub log_covolume: f64,
}

fn gram_schmidt(conjugates: &[Vec<Complex64>]) -> Option<Vec<Vec<f64>>> {
    let mut mu: Vec<Vec<f64>> = Vec::new();
    for (k, row) in conjugates.iter().enumerate() {
        let product = |j: usize| row.iter().zip(&conjugates[j]).map(|(x, y)| (x * y.conj()).re).sum::<f64>();
        let mut own: Vec<f64> = Vec::with_capacity(k + 1);
        for (j, above) in mu.iter().enumerate() {
            own.push((0..j).fold(product(j), |rest, i| rest - own[i] * mu[i][i] * above[i]) / above[j]);
        }
        let pivot = (0..k).fold(product(k) * (1.0 - LOWERING), |rest, i| rest - own[i] * own[i] * mu[i][i]);
        // Otherwise the basis is far from reduced.
        own.push(Some(pivot).filter(|&pivot| pivot > 1e-7 * product(k))?);
        mu.push(own);
    }
    Some(mu)
}

/// The images of ω_1, ..., ω_(n-1) at each place, less their means.
fn images(ring: &Integers, digits: i64) -> Option<Vec<Vec<Complex>>> {
    let roots = places(&ring.f, digits)?;
    let n = BigInt::from(ring.degree());
    let of_element = |x: crate::Polynomial| {
        let mut numerator = x.numerator.scaled(&n).coefficients().to_vec();
        numerator[0] -= ring.trace(&x) * &x.denominator;
        let denominator = Complex::from(Ball::from(&n * &x.denominator));
        roots.iter().map(|root| root.value_of(&numerator).over(&denominator)).collect()
    };
    ring.order.basis().skip(1).map(of_element).collect()
}

/// The coordinates of a reduced basis, as far as the accuracy of the images allows.
fn reduced_coordinates(images: &[Vec<Complex>]) -> Vec<Vec<BigInt>> {
    let count = images.len();
    let scale = -images.iter().flatten().map(|z| z.re.error_bits().max(z.im.error_bits())).max().unwrap_or(0);
    // A pair of conjugates adds 2 |z|^2 = (re + im)^2 + (re - im)^2.
    let parts = |z: &Complex| if z.is_real() { vec![z.re.clone()] } else { vec![&z.re + &z.im, &z.re - &z.im] };
    let row = |i: usize| {
        let unit = (0..count).map(|j| BigInt::from(i == j));
        unit.chain(images[i].iter().flat_map(parts).map(|x| x.floor(scale))).collect()
    };
    let mut rows: Vec<Vec<BigInt>> = (0..count).map(row).collect();
    long::reduce(&mut rows);
    rows.iter_mut().for_each(|row| row.truncate(count));
    rows
}

/// The conjugates of an element in doubles, if they are right to the last bit of the largest.
fn conjugates_of(coordinates: &[BigInt], images: &[Vec<Complex>]) -> Option<Vec<Complex64>> {
    let at = |place: usize| {
        let terms = coordinates.iter().zip(images).map(|(c, row)| &row[place] * &Ball::from(c.clone()).into());
        terms.fold(Complex::default(), |sum, term| &sum + &term)
    };
    let values: Vec<Complex> = (0..images[0].len()).map(at).collect();
    let size = values.iter().filter_map(Complex::lower_bits).max().filter(|&size| size < MOST_BITS)?;
    let is_sharp = values.iter().all(|z| z.re.error_bits().max(z.im.error_bits()) < size - 54);
    is_sharp.then(|| with_conjugates(&values).iter().map(Complex::to_double).collect())
}

impl ShortBasis {
    /// For a degree of at least 2. `None` if the field is too large.
    pub fn new(ring: &Integers) -> Option<Self> {
        let n = ring.degree();
        if n > LATTICE_DEGREE || ring.discriminant.bits() as i64 > MOST_BITS * (n * n) as i64 {
            return None;
        }
        let first_digits = 96 + 2 * ring.f.height_bits() + 2 * ring.order.denominator().bits();
        (0..4).map(|i| (first_digits as i64) << i).take_while(|&digits| digits < 1 << 15).find_map(|digits| {
            let images = images(ring, digits)?;
            let coordinates = reduced_coordinates(&images);
            let conjugates: Vec<_> =
                coordinates.iter().map(|row| conjugates_of(row, &images)).collect::<Option<_>>()?;
            let bits = ring.discriminant.bits() as i64;
            let mut basis = Self {
                mu: gram_schmidt(&conjugates)?,
                lengths: conjugates.iter().map(|row| row.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()).collect(),
                traces: coordinates.iter().map(|row| residue(&ring.trace(&ring.element(row)), n as u64)).collect(),
                in_subfield: 0,
                log_covolume: (scaled_double(&ring.discriminant, -bits).abs().log2() + bits as f64) / 2.0,
                coordinates,
                conjugates,
            };
            basis.in_subfield = basis.count_in_subfield(ring);
            Some(basis)
        })
    }

    /// Each conjugate of b_i occurs as often as its characteristic polynomial says. If no more than that many may be
    /// equal, they are. Elements that agree at two embeddings lie in a proper subfield.
    fn count_in_subfield(&self, ring: &Integers) -> usize {
        let n = ring.degree();
        let mut agreeing: Vec<usize> = (0..n).collect();
        let stays_in_subfield = |&i: &usize| {
            let row = &self.conjugates[i];
            let may_be_equal = |j: &usize| (row[*j] - row[0]).norm_sqr().sqrt() <= ERROR * self.lengths[i];
            agreeing.retain(may_be_equal);
            agreeing.len() > 1 && {
                let f = characteristic_polynomial(&ring.f, &ring.element(&self.coordinates[i])).numerator;
                (0..n).filter(may_be_equal).count() * (n - gcd(&f, &f.derivative()).degree()) == n
            }
        };
        (0..n - 1).take_while(stays_in_subfield).count()
    }

    /// The coordinates on the Hermite basis of the sum of z_i b_i.
    pub fn on_hermite_basis(&self, z: &[f64]) -> Vec<BigInt> {
        let at = |j: usize| {
            let terms = z.iter().zip(&self.coordinates).filter(|(z, _)| !z.is_zero());
            terms.map(|(&z, row)| &row[j] * z as i64).sum()
        };
        (0..z.len()).map(at).collect()
    }

    fn conjugates_at(&self, z: &[f64]) -> Vec<Complex64> {
        (0..=z.len()).map(|j| z.iter().zip(&self.conjugates).map(|(z, row)| row[j] * z).sum()).collect()
    }

    /// The least T2 of its translates by whole numbers.
    pub fn least_t2(&self, z: &[f64]) -> f64 {
        let n = z.len() as i64 + 1;
        let trace = z.iter().zip(&self.traces).map(|(&z, &trace)| z as i64 * trace as i64).sum::<i64>().rem_euclid(n);
        self.conjugates_at(z).iter().map(Complex64::norm_sqr).sum::<f64>()
            + trace.min(n - trace).pow(2) as f64 / n as f64
    }

    /// Bounds on log2 of its index, each to within far less than 1/4. An element of a subfield has the index 0.
    pub fn log_index(&self, z: &[f64]) -> [f64; 2] {
        let conjugates = self.conjugates_at(z);
        let error = ERROR * z.iter().zip(&self.lengths).map(|(z, length)| z.abs() * length).sum::<f64>();
        let mut bounds = [-self.log_covolume; 2];
        for (i, x) in conjugates.iter().enumerate() {
            for distance in conjugates[..i].iter().map(|y| (x - y).norm_sqr().sqrt()) {
                bounds[0] += (distance - error).max(0.0).log2();
                bounds[1] += (distance + error).log2();
            }
        }
        bounds
    }
}

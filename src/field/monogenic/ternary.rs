//! Quadratic forms in three variables, and the zeros of those with the least determinant.

use crate::arith::integer::gcd;
use crate::field::thue::bezout;
use crate::poly::dense::ZPoly;
use crate::poly::print::write_form;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::array::from_fn;
use std::fmt;

pub type Vector = [BigInt; 3];

/// The places of x^2, y^2, z^2, xy, xz and yz.
const TERMS: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)];

/// The symmetric matrix H of second derivatives, so that Q(v) = v H v / 2.
#[derive(Clone, Debug)]
pub struct Ternary(pub [Vector; 3]);

pub fn dot(x: &[BigInt], y: &[BigInt]) -> BigInt {
    x.iter().zip(y).filter(|(x, y)| !x.is_zero() && !y.is_zero()).map(|(x, y)| x * y).sum()
}

/// The sum of the rows with these weights.
pub fn combination(weights: &Vector, rows: &[Vector; 3]) -> Vector {
    from_fn(|j| (0..3).map(|i| &weights[i] * &rows[i][j]).sum())
}

fn nearest(numerator: &BigInt, denominator: &BigInt) -> BigInt {
    (numerator * 2u32 + denominator).div_floor(&(denominator * 2))
}

impl Ternary {
    /// In the order of `TERMS`.
    pub fn from_coefficients([xx, yy, zz, xy, xz, yz]: [BigInt; 6]) -> Self {
        Self([[xx * 2, xy.clone(), xz.clone()], [xy, yy * 2, yz.clone()], [xz, yz, zz * 2]])
    }

    pub fn coefficients(&self) -> [BigInt; 6] {
        TERMS.map(|(i, j)| if i == j { &self.0[i][i] / 2 } else { self.0[i][j].clone() })
    }

    /// s Q + t R.
    pub fn plus(&self, s: &BigInt, t: &BigInt, other: &Self) -> Self {
        Self(from_fn(|i| from_fn(|j| s * &self.0[i][j] + t * &other.0[i][j])))
    }

    /// Q/m, which must be integral.
    pub fn divided(&self, m: &BigInt) -> Self {
        Self(from_fn(|i| from_fn(|j| &self.0[i][j] / m)))
    }

    pub fn primitive(&self) -> Self {
        self.divided(&self.coefficients().iter().fold(BigInt::ZERO, |g, c| gcd(&g, c)))
    }

    /// The form in the coordinates on these rows.
    pub fn on(&self, rows: &[Vector; 3]) -> Self {
        let images: [Vector; 3] = from_fn(|i| combination(&rows[i], &self.0));
        Self(from_fn(|i| from_fn(|j| dot(&images[i], &rows[j]))))
    }

    /// det(H)/2.
    pub fn determinant(&self) -> BigInt {
        let [a, b, c] = &self.0;
        dot(a, &[1, 2, 3].map(|k| &b[k % 3] * &c[(k + 1) % 3] - &b[(k + 1) % 3] * &c[k % 3])) / 2
    }

    /// Q(T^2, T, 1).
    pub fn on_parabola(&self) -> ZPoly {
        let [xx, yy, zz, xy, xz, yz] = self.coefficients();
        ZPoly::new(vec![zz, yz, yy + xz, xy, xx])
    }

    /// For the determinant ±1: a basis of Z^3 on which the form is ±(y^2 - xz). Its primitive zeros then have the
    /// coordinates ±(p^2, pq, q^2).
    pub fn conic_basis(&self) -> [Vector; 3] {
        let mut basis = Basis { rows: from_fn(|i| from_fn(|j| BigInt::from(i == j))), h: self.0.clone() };
        basis.find_zero();
        // The first vector has the products (0, s, t) with the basis, and gcd(s, t) = 1.
        while !basis.h[0][1].is_zero() {
            basis.subtract(2, 1, &nearest(&basis.h[0][2], &basis.h[0][1]));
            basis.swap(1, 2);
        }
        let unit = basis.h[0][2].clone();
        basis.subtract(2, 0, &(&basis.h[2][2] / 2 * &unit));
        basis.subtract(1, 0, &(&basis.h[1][2] * &unit));
        if basis.h[1][1].signum() == unit {
            basis.rows[2].iter_mut().for_each(|x| *x = -std::mem::take(x));
        }
        let [xx, yy, zz, xy, xz, yz] = self.on(&basis.rows).coefficients();
        assert!(yy.magnitude().is_one() && [xx, zz, xy, yz, xz + yy].iter().all(Zero::is_zero));
        basis.rows
    }
}

/// A basis of Z^3, and the matrix of a form on it.
struct Basis {
    rows: [Vector; 3],
    h: [Vector; 3],
}

impl Basis {
    /// Vector i less q times vector j.
    fn subtract(&mut self, i: usize, j: usize, q: &BigInt) {
        if q.is_zero() {
            return;
        }
        for matrix in [&mut self.rows, &mut self.h] {
            matrix[i] = from_fn(|k| &matrix[i][k] - q * &matrix[j][k]);
        }
        self.h.iter_mut().for_each(|row| row[i] -= q * &row[j].clone());
    }

    fn swap(&mut self, i: usize, j: usize) {
        self.rows.swap(i, j);
        self.h.swap(i, j);
        self.h.iter_mut().for_each(|row| row.swap(i, j));
    }

    fn minor(&self, i: usize, j: usize) -> BigInt {
        &self.h[0][0] * &self.h[i][j] - &self.h[0][i] * &self.h[0][j]
    }

    /// Gauss's reduction. Each swap lowers a leading minor. Without one, |h_00|^3 <= (4/3)^3 |det H| < 8, and h_00 is
    /// even.
    fn find_zero(&mut self) {
        while !self.h[0][0].is_zero() {
            self.subtract(1, 0, &nearest(&self.h[0][1], &self.h[0][0]));
            if self.h[1][1].abs() < self.h[0][0].abs() {
                self.swap(0, 1);
            } else {
                let minor = self.minor(1, 1);
                self.subtract(2, 1, &nearest(&self.minor(1, 2), &minor));
                self.subtract(2, 0, &nearest(&self.h[0][2], &self.h[0][0]));
                assert!(self.minor(2, 2).abs() < minor.abs(), "the determinant is ±1");
                self.swap(1, 2);
            }
        }
    }
}

/// A basis of all integral forms that are rational combinations of two.
pub fn saturated(first: &Ternary, second: &Ternary) -> [Ternary; 2] {
    let first = first.primitive();
    // A linear function that is 1 at the first form, by its values at both.
    let pairs = first.coefficients().into_iter().zip(second.coefficients());
    let (_, at_second) = pairs.fold((BigInt::ZERO, BigInt::ZERO), |(g, value), (c, other)| {
        let ([s, t], g) = bezout(&[g, c]);
        (g, s * value + t * other)
    });
    let mut pair = [second.plus(&BigInt::one(), &-at_second, &first).primitive(), first];
    // Gauss's reduction keeps the coefficients short.
    loop {
        let [long, short] = [0, 1].map(|i| pair[i].coefficients());
        let squared_length = dot(&short, &short);
        pair[0] = pair[0].plus(&BigInt::one(), &-nearest(&dot(&long, &short), &squared_length), &pair[1]);
        let reduced = pair[0].coefficients();
        if dot(&reduced, &reduced) >= squared_length {
            return pair;
        }
        pair.swap(0, 1);
    }
}

impl fmt::Display for Ternary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letters = |(i, j): (usize, usize)| {
            (0..3).map(|k| (['x', 'y', 'z'][k], usize::from(k == i) + usize::from(k == j))).collect()
        };
        out.write_str(&write_form(self.coefficients().into_iter().zip(TERMS.map(letters))))
    }
}

//! [`super::dense::repeated_factor`] for small polynomials and primes below 2^32, on the stack.

use crate::arith::modulus::{Modulus, Word};
use crate::poly::small::{SMALL_DEGREE, SmallPoly};

/// A polynomial modulo a word: `length` coefficients, of which the last is not zero.
#[derive(Clone, Copy)]
struct WordPoly {
    c: [u64; SMALL_DEGREE + 1],
    length: usize,
}

impl WordPoly {
    fn new(coefficients: impl Iterator<Item = u64>) -> Self {
        let mut result = Self { c: [0; SMALL_DEGREE + 1], length: 0 };
        for (i, x) in coefficients.enumerate() {
            result.c[i] = x;
            result.length = if x == 0 { result.length } else { i + 1 };
        }
        result
    }

    fn iter(&self) -> impl Iterator<Item = u64> {
        self.c[..self.length].iter().copied()
    }

    fn derivative(&self, ring: Word) -> Self {
        Self::new(self.iter().zip(0..).skip(1).map(|(x, i)| ring.small(x * i)))
    }

    /// Leaves the remainder by a monic divisor, and returns the quotient.
    fn divide(&mut self, divisor: &Self, ring: Word) -> Self {
        let degree = divisor.length - 1;
        let mut quotient = Self::new(std::iter::empty());
        quotient.length = self.length.saturating_sub(degree);
        for shift in (0..quotient.length).rev() {
            let lead = std::mem::take(&mut self.c[shift + degree]);
            quotient.c[shift] = lead;
            for i in 0..degree {
                self.c[shift + i] = ring.sub(&self.c[shift + i], &ring.mul(&lead, &divisor.c[i]));
            }
        }
        self.length = self.c[..self.length].iter().rposition(|&x| x != 0).map_or(0, |top| top + 1);
        quotient
    }

    /// The monic gcd with a polynomial; `self` is monic.
    fn gcd(mut self, mut other: Self, field: Word) -> Self {
        while other.length > 0 {
            if other.c[other.length - 1] != 1 {
                let inverse = field.inverse(&other.c[other.length - 1]);
                other.c[..other.length].iter_mut().for_each(|x| *x = field.mul(x, &inverse));
            }
            self.divide(&other, field);
            (self, other) = (other, self);
        }
        self
    }

    fn radical(mut self, p: u64) -> Self {
        let field = Word::of(p);
        while self.length > 2 {
            let derivative = self.derivative(field);
            if derivative.length == 0 {
                self = Self::new(self.iter().step_by(p as usize));
                continue;
            }
            let common = self.gcd(derivative, field);
            if common.length == 1 {
                break;
            }
            // A prime of `common` is repeated if it also divides the cofactor, or is repeated within `common`.
            let cofactor = { self }.divide(&common, field);
            let shared = common.gcd(cofactor, field);
            let excess = if shared.length > 1 { shared } else { common.radical(p) };
            self = self.divide(&excess, field);
        }
        self
    }
}

/// The repeated factor of a monic f at p, if p divides the index.
pub fn repeated_factor(f: &SmallPoly, p: u32) -> Option<SmallPoly> {
    let p = u64::from(p);
    let field = Word::of(p);
    let wide = Word::of(p * p);
    let residue = |c: &i64| if *c < 0 { wide.neg(&wide.small(c.unsigned_abs())) } else { wide.small(*c as u64) };
    let mut rest = WordPoly::new(f.coefficients().iter().map(residue));
    let reduced = WordPoly::new(rest.iter().map(|x| x % p));
    let h = reduced.gcd(reduced.derivative(field), field).radical(p);
    rest.divide(&h, wide);
    let factor = h.gcd(WordPoly::new(rest.iter().map(|x| x / p)), field);
    (factor.length > 1).then(|| SmallPoly::new(factor.c.map(|x| x as i64)))
}

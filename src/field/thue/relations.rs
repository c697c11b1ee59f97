//! The points of a box at which a form is smooth, by sieving.
//!
//! Let ρ be a root of F, and J the ideal (1, ρ). For coprime x and y, the ideal (x - ρy)/J is integral, of norm
//! |F(x, y)|. If x : y is a simple root of F modulo p, or p^2 does not divide F(x, y), then its part above p is a power
//! of one prime of degree 1, which depends only on that root. Other points are dropped.

use super::Steps;
use super::elimination::Row;
use crate::arith::modulus::{Modulus, Word};
use crate::arith::montgomery::word_inverse;
use crate::arith::primes::primes_between;
use crate::poly::binary_form::BinaryForm;
use crate::poly::dense::ZPoly;
use crate::poly::modular::PolyRing;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// Below this, the roots modulo p are found by trying all residues.
const TRIED_PRIME: u32 = 2000;

/// A prime ideal: x = root y modulo p, or y = 0 if there is no root.
struct Ideal {
    p: u32,
    root: Option<u32>,
    is_simple: bool,
}

pub struct Relations {
    pub points: Vec<[i64; 2]>,
    /// For each prime ideal, its exponents at the points.
    pub exponents: Vec<Row>,
}

pub struct Sieve<'a> {
    f: &'a ZPoly,
    /// From that of x^n down.
    coefficients: Vec<i64>,
    /// The values are least in a box whose width is 2^skew times its height.
    skew: i64,
    ideals: Vec<Ideal>,
    largest_prime: u64,
}

impl<'a> Sieve<'a> {
    /// `None` if the coefficients do not fit words.
    pub fn new(form: &'a BinaryForm) -> Option<Self> {
        let coefficients = form.f.coefficients().iter().rev().map(ToPrimitive::to_i64).collect::<Option<_>>()?;
        let n = form.degree as i64;
        let size = |skew: i64| {
            let terms = form.f.coefficients().iter().zip(0..).filter(|(c, _)| c.bits() > 0);
            terms.map(|(c, i)| 2 * c.bits() as i64 + skew * (2 * i - n)).max()
        };
        let skew = (-20..=20).min_by_key(|&skew| (size(skew), skew.abs()))?;
        Some(Self { f: &form.f, coefficients, skew, ideals: Vec::new(), largest_prime: 1 })
    }

    fn roots(&self, p: u32) -> Vec<u32> {
        let ring = PolyRing::new(Word::of(p.into()));
        let f = ring.reduce(self.f);
        if p > TRIED_PRIME {
            return if f.degree() == 0 {
                Vec::new()
            } else {
                ring.roots(&f).into_iter().map(|root| root as u32).collect()
            };
        }
        let f = f.coefficients();
        // The values stay below 2^64, where one product tells a multiple of an odd p.
        let inverse = word_inverse(p.into());
        let largest_quotient = u64::MAX / u64::from(p);
        let is_multiple =
            |n: u64| if p == 2 { n.is_multiple_of(2) } else { n.wrapping_mul(inverse) <= largest_quotient };
        (0..p).filter(|&x| is_multiple(f.iter().rev().fold(0, |value, c| value * u64::from(x) + c))).collect()
    }

    fn add_primes(&mut self, bound: u64) {
        let n = self.coefficients.len() - 1;
        for p in primes_between(self.largest_prime + 1, bound) {
            let field = Word::of(p.into());
            for root in self.roots(p) {
                let terms = self.coefficients[..n].iter().zip((1..=n as i128).rev());
                let slope = terms.fold(0, |slope, (&c, i)| {
                    field.add(&field.mul(&slope, &root.into()), &field.signed(i128::from(c) * i))
                });
                self.ideals.push(Ideal { p, root: Some(root), is_simple: slope != 0 });
            }
            if self.coefficients[0] % i64::from(p) == 0 {
                self.ideals.push(Ideal { p, root: None, is_simple: self.coefficients[1] % i64::from(p) != 0 });
            }
        }
        self.largest_prime = self.largest_prime.max(bound);
    }

    /// |F(x, y)| for x from -width to width, with 0 for a value that does not fit a word. `None` if two words may not do.
    fn fill_row(&self, values: &mut Vec<u64>, width: i64, y: i64) -> Option<()> {
        let degree = self.f.degree() as u64;
        if self.f.height_bits() + degree * u64::from((width.max(y) + 4).ilog2() + 1) > 120 {
            return None;
        }
        let value = |x: i64| {
            let terms = self.coefficients.iter().zip(0..);
            terms.fold(0, |value, (&c, i)| value * i128::from(x) + i128::from(c) * i128::from(y).pow(i))
        };
        // The differences of all orders. The fourth is constant.
        let mut differences = [0, 1, 2, 3, 4].map(|k| value(k - width));
        for order in 1..5 {
            (order..5).rev().for_each(|k| differences[k] -= differences[k - 1]);
        }
        values.clear();
        for _ in -width..=width {
            values.push(u64::try_from(differences[0].unsigned_abs()).unwrap_or(0));
            (0..4).for_each(|k| differences[k] += differences[k + 1]);
        }
        Some(())
    }

    /// The relations in a box of about 2 side^2 points, over the primes up to a bound.
    pub fn relations(&mut self, side: u64, bound: u64, steps: &mut Steps) -> Option<Relations> {
        self.add_primes(bound);
        let area = (side * side) as i64;
        let squared_height = if self.skew >= 0 { area >> self.skew } else { area << -self.skew };
        let height = squared_height.isqrt().clamp(1, area);
        let width = area / height;
        steps.spend(height as u64 * (2 * width as u64 + 20 + self.ideals.len() as u64))?;
        let mut relations = Relations { points: Vec::new(), exponents: vec![Row::new(); self.ideals.len()] };
        let mut values = vec![self.coefficients[0].unsigned_abs()];
        self.sieve_row(&mut values, 1, 0, &mut relations);
        for y in 1..=height {
            steps.spend(0)?;
            self.fill_row(&mut values, width, y)?;
            self.sieve_row(&mut values, -width, y, &mut relations);
        }
        Some(relations)
    }

    /// Divides the values of a row, which starts at x = first, by their primes, and records those that come to 1.
    fn sieve_row(&self, values: &mut [u64], first: i64, y: i64, relations: &mut Relations) {
        // Each is a position, an ideal and an exponent.
        let mut divisions: Vec<(u32, u32, u8)> = Vec::with_capacity(2 * values.len());
        for (i, ideal) in self.ideals.iter().enumerate() {
            let p = i64::from(ideal.p);
            let (start, step) = match (ideal.root, y % p == 0) {
                (Some(root), false) => ((i64::from(root) * y - first).rem_euclid(p), p),
                (None, true) => (0, 1),
                _ => continue,
            };
            for position in (start as usize..values.len()).step_by(step as usize) {
                let value = &mut values[position];
                let mut exponent = 0;
                while *value != 0 && value.is_multiple_of(p as u64) {
                    *value /= p as u64;
                    exponent += 1;
                }
                if exponent > 1 && !ideal.is_simple {
                    *value = 0;
                }
                divisions.push((position as u32, i as u32, exponent));
            }
        }
        // From here on, a value is the number of its relation, counted from 1.
        for (value, x) in values.iter_mut().zip(first..) {
            let is_relation = *value == 1 && x.gcd(&y) == 1;
            relations.points.extend(is_relation.then_some([x, y]));
            *value = if is_relation { relations.points.len() as u64 } else { 0 };
        }
        let numbered =
            divisions.into_iter().map(|(position, ideal, exponent)| (values[position as usize], ideal, exponent));
        let mut entries: Vec<(u64, u32, u8)> = numbered.filter(|&(number, ..)| number > 0).collect();
        entries.sort_unstable();
        for (number, ideal, exponent) in entries {
            relations.exponents[ideal as usize].push((number as usize - 1, exponent.into()));
        }
    }
}

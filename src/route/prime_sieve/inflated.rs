//! g(T^n) for a fixed g and a moving n > 1. A prime is a hit for every n if it is one of g or its square divides g(0).
//! Otherwise it can only be one where it divides n, and then it is if it is a hit of g(T^p).

use super::{Class, Scan, Segment, Sieve, Stretch};
use crate::arith::{affine::Affine, integer::residue};
use crate::error::Result;
use crate::family::pencil::PENCIL_BITS;
use crate::field::sparse_dedekind::repeated_factor;
use crate::kernel::{Kernels, SCREENED_DEGREE};
use crate::poly::{resultant::discriminant, sparse::SparsePoly};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

/// Rough nanoseconds on one core: for any prime, and for each square of the degree of g at a prime that divides some n.
const PRIME_COST: f64 = 20.0;
const WILD_COST: f64 = 1500.0;

pub fn segments(stretch: &Stretch<'_>) -> Option<Vec<Segment>> {
    let terms = stretch.form.clone()?.coefficients().ok()?;
    let slope = Some(terms.iter().fold(0, |common: i64, (x, _)| common.gcd(&x.slope))).filter(|&slope| slope > 0)?;
    let (top, degree) = terms
        .iter()
        .map(|(x, _)| (x, x.slope / slope))
        .max_by_key(|&(_, degree)| degree)
        .filter(|(_, degree)| *degree > 0)?;
    let n = Affine { slope, constant: top.constant / degree };
    let exponent = |x: &Affine| u64::try_from(x.slope / slope).ok().filter(|_| x.determinant(n) == 0);
    let g = SparsePoly::new(terms.iter().map(|(x, c)| Some((exponent(x)?, c.clone()))).collect::<Option<_>>()?);
    let dense = (g.is_monic() && g.terms().len() == terms.len() && g.height_bits() <= PENCIL_BITS)
        .then(|| g.expand(SCREENED_DEGREE as u64))??;
    let fixed = Some(discriminant(&dense) * dense.coefficient(0)).filter(|product| !product.is_zero())?;
    let range =
        super::where_not_negative([[n.slope.into(), i128::from(n.constant) - 2]].into_iter(), stretch.range.clone())?;
    let (first, count) = (*range.start(), range.end().abs_diff(*range.start()) + 1);
    Some(stretch.around(vec![Segment {
        first,
        count,
        sieve: Some(Box::new(InflatedSieve { g, fixed, n, first, count })),
    }]))
}

#[derive(Clone)]
struct InflatedSieve {
    g: SparsePoly,
    /// The square of a prime that hits every member divides this.
    fixed: BigInt,
    n: Affine,
    first: i64,
    count: u64,
}

impl InflatedSieve {
    fn largest_n(&self) -> u64 {
        self.n.at(self.first + (self.count - 1) as i64) as u64
    }

    fn class(&self, p: u32) -> Option<Class> {
        let is_hit = |n: u64| !matches!(repeated_factor(&self.g.inflated(n), &p.into()), Ok(None));
        if residue(&self.fixed, p.into()) == 0 && is_hit(if p == 2 { 3 } else { 2 }) {
            return Some(Class::uniform(p, 0, 1));
        }
        let multiples = (u64::from(p) <= self.largest_n()).then(|| Class::multiples(self.n, self.first, p, None))??;
        (multiples.first < self.count && is_hit(p.into())).then(|| Class::uniform(p, multiples.first, multiples.step))
    }
}

impl Sieve for InflatedSieve {
    fn name(&self) -> &'static str {
        "Wieferich's condition for compositions f(T^n)"
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        Box::new(Self { first: self.first + skipped as i64, count, ..self.clone() })
    }

    fn cost(&self, p: u32) -> f64 {
        let share = if u64::from(p) > self.largest_n() { 0.0 } else { (self.count as f64 / f64::from(p)).min(1.0) };
        PRIME_COST + share * WILD_COST * self.g.degree().pow(2) as f64
    }

    fn last_prime(&self) -> u64 {
        self.largest_n().max(1 << self.fixed.bits().div_ceil(2).min(32))
    }

    fn scan(&self, primes: &[u32], _: &dyn Kernels) -> Result<Scan> {
        Ok(Scan { classes: primes.iter().filter_map(|&p| self.class(p)).collect(), exact_primes: primes.len() as u64 })
    }
}

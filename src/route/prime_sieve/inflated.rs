//! g(T^n) for a fixed g and a moving n > 1. A prime is a hit for every n if it is one of g or its square divides g(0).
//! Otherwise it can only be one where it divides n, and then it is if it is a hit of g(T^p).

use super::{Class, Scan, Segment, Sieve, Stretch};
use crate::arith::{affine::Affine, integer::residue};
use crate::error::Result;
use crate::family::{form::Form, pencil::PENCIL_BITS};
use crate::field::sparse_dedekind::repeated_factor;
use crate::kernel::{Kernels, SCREENED_DEGREE, Supply, selftest::Check, wieferich::Method};
use crate::poly::{dense::ZPoly, resultant::discriminant, sparse::SparsePoly};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

/// Rough nanoseconds on one core for a prime that divides no n.
const PRIME_COST: f64 = 40.0;

/// A family g(T^n), where g is monic and small enough for a kernel.
pub struct Inflation {
    pub g: ZPoly,
    pub n: Affine,
}

impl Inflation {
    pub fn of(form: &Form) -> Option<Self> {
        let terms = form.clone().coefficients().ok()?;
        let slope =
            Some(terms.iter().fold(0, |common: i64, (x, _)| common.gcd(&x.slope))).filter(|&slope| slope > 0)?;
        let (top, degree) = terms
            .iter()
            .map(|(x, _)| (x, x.slope / slope))
            .max_by_key(|&(_, degree)| degree)
            .filter(|(_, degree)| *degree > 0)?;
        let n = Affine { slope, constant: top.constant / degree };
        let exponent = |x: &Affine| u64::try_from(x.slope / slope).ok().filter(|_| x.determinant(n) == 0);
        let g = SparsePoly::new(terms.iter().map(|(x, c)| Some((exponent(x)?, c.clone()))).collect::<Option<_>>()?);
        (g.is_monic() && g.terms().len() == terms.len() && g.height_bits() <= PENCIL_BITS).then_some(())?;
        Some(Self { g: g.expand(SCREENED_DEGREE as u64)?, n })
    }
}

pub fn segments(stretch: &Stretch<'_>) -> Option<Vec<Segment>> {
    let Inflation { g, n } = Inflation::of(stretch.form.as_ref()?)?;
    let fixed = Some(discriminant(&g) * g.coefficient(0)).filter(|product| !product.is_zero())?;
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
    g: ZPoly,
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

    fn hits_every_member(&self, p: u64) -> bool {
        let member = || SparsePoly::inflate(&self.g, if p == 2 { 3 } else { 2 }, 0);
        residue(&self.fixed, p) == 0 && !matches!(repeated_factor(&member(), &p.into()), Ok(None))
    }

    /// The members whose n is a multiple of p, if there are any.
    fn multiples(&self, p: u64) -> Option<Class> {
        let multiples = (p <= self.largest_n()).then(|| Class::multiples(self.n, self.first, p, None))??;
        (multiples.first < self.count).then(|| Class::uniform(p, multiples.first, multiples.step))
    }
}

impl Sieve for InflatedSieve {
    fn name(&self) -> &'static str {
        "Wieferich's condition for compositions f(T^n)"
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        Box::new(Self { first: self.first + skipped as i64, count, ..self.clone() })
    }

    fn cost(&self, p: u64) -> f64 {
        let share = if p > self.largest_n() { 0.0 } else { (self.count as f64 / p as f64).min(1.0) };
        PRIME_COST + share * Method::of(&self.g).cost(p)
    }

    fn last_prime(&self) -> u64 {
        self.largest_n().max(1 << self.fixed.bits().div_ceil(2).min(63))
    }

    fn check(&self) -> Option<Check> {
        Some(Check::Wieferich(Method::of(&self.g)))
    }

    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan> {
        let (fixed, mut others): (Vec<u64>, Vec<u64>) = primes.iter().partition(|&&p| self.hits_every_member(p));
        others.retain(|&p| self.multiples(p).is_some());
        let passed = kernels.sieve_wieferich(std::slice::from_ref(&self.g), &Supply::Listed(&others))?.found;
        let classes = fixed
            .iter()
            .map(|&p| Class::uniform(p, 0, 1))
            .chain(passed.into_iter().filter_map(|(p, _)| self.multiples(p)));
        Ok(Scan::exact(classes.collect(), &fixed))
    }
}

//! g(T^n) for a fixed g and a moving n > 1. A prime is a hit for every n if it is one of g or its square divides g(0).
//! Otherwise it can only be one where it divides n, and then it is if it is a hit of g(T^p).

use super::segment::length;
use super::sparse::square_root_bound;
use super::{LineRun, OffsetClass, Scan, Segment, Sieve};
use crate::arith::affine::Affine;
use crate::arith::integer::residue;
use crate::error::Result;
use crate::family::expand::form::Form;
use crate::family::shapes::pencil::PENCIL_BITS;
use crate::field::dedekind::sparse::repeated_factor;
use crate::kernel::selftest::Check;
use crate::kernel::wieferich::Powering;
use crate::kernel::{Kernels, SCREENED_DEGREE, Supply};
use crate::poly::dense::ZPoly;
use crate::poly::resultant::discriminant;
use crate::poly::sparse::SparsePoly;
use crate::route::costs;
use crate::route::kind::RouteKind;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

/// A family g(T^n), where g is monic and small enough for a kernel.
pub struct Inflation {
    pub g: ZPoly,
    pub n: Affine,
}

impl Inflation {
    pub fn of(form: &Form) -> Option<Self> {
        let terms = form.clone().coefficients().ok()?;
        let slope = terms.iter().fold(0, |common: i64, (x, _)| common.gcd(&x.slope));
        let highest = terms.iter().map(|(x, _)| x).max_by_key(|x| x.slope)?;
        if highest.slope <= 0 {
            return None;
        }
        let n = Affine { slope, constant: highest.constant / (highest.slope / slope) };
        let mut of_g = Vec::new();
        for (x, c) in &terms {
            // Each exponent must be a multiple of n.
            if x.determinant(n) != 0 {
                return None;
            }
            of_g.push((u64::try_from(x.slope / slope).ok()?, c.clone()));
        }
        let g = SparsePoly::new(of_g);
        if !g.is_monic() || g.terms().len() != terms.len() || g.height_bits() > PENCIL_BITS {
            return None;
        }
        Some(Self { g: g.expand(SCREENED_DEGREE as u64)?, n })
    }
}

pub fn segments(line: &LineRun<'_>) -> Option<Vec<Segment>> {
    let Inflation { g, n } = Inflation::of(line.form.as_ref()?)?;
    let fixed = discriminant(&g) * g.coefficient(0);
    if fixed.is_zero() {
        return None;
    }
    let n_less_two = [n.slope.into(), i128::from(n.constant) - 2];
    let range = line.where_not_negative([n_less_two])?;
    let first = *range.start();
    let count = length(&range);
    let sieve = InflatedSieve { g, fixed, n, first, count };
    Some(line.around(vec![Segment { first, count, sieve: Some(Box::new(sieve)) }]))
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
    fn multiples(&self, p: u64) -> Option<OffsetClass> {
        if p > self.largest_n() {
            return None;
        }
        let multiples = OffsetClass::multiples(self.n, self.first, p, None)?;
        (multiples.first < self.count).then(|| OffsetClass::uniform(p, multiples.first, multiples.step))
    }
}

impl Sieve for InflatedSieve {
    fn kind(&self) -> RouteKind {
        RouteKind::InflationSieve
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        Box::new(Self { first: self.first + skipped as i64, count, ..self.clone() })
    }

    fn cost(&self, p: u64) -> f64 {
        let share = if p > self.largest_n() { 0.0 } else { (self.count as f64 / p as f64).min(1.0) };
        costs::sieve::INFLATED_PRIME + share * Powering::of(&self.g).cost(p)
    }

    fn last_prime(&self) -> u64 {
        self.largest_n().max(square_root_bound(self.fixed.bits()))
    }

    fn check(&self) -> Option<Check> {
        Some(Check::Wieferich(Powering::of(&self.g)))
    }

    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan> {
        let (fixed, mut others): (Vec<u64>, Vec<u64>) = primes.iter().partition(|&&p| self.hits_every_member(p));
        others.retain(|&p| self.multiples(p).is_some());
        let passed = kernels.sieve_wieferich(std::slice::from_ref(&self.g), &Supply::Listed(&others))?.found;
        let mut classes: Vec<OffsetClass> = fixed.iter().map(|&p| OffsetClass::uniform(p, 0, 1)).collect();
        classes.extend(passed.into_iter().filter_map(|(p, _)| self.multiples(p)));
        Ok(Scan::exact(classes, &fixed))
    }
}

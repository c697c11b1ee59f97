//! Families of fixed degree in several powers, such as T^3 + 2^n T + 3^n. The discriminant is a sum of terms c B^j,
//! and is never written out. Modulo p^2 it and the members have period p(p - 1).
//!
//! With two terms, Fermat quotients give j modulo p outright. With more, one period modulo p is stepped through.

use super::powers::{self, undecided};
use super::{Class, Scan, Segment, Sieve, Stretch};
use crate::arith::integer::{gcd, residue};
use crate::arith::modulus::{Modulus, Word, with_modulus};
use crate::arith::primes::NARROW;
use crate::error::Result;
use crate::family::exponential_sum::{coefficients, discriminant};
use crate::kernel::cpu::sum_scan::{SumWindow, scan};
use crate::kernel::{Kernels, Offsets, PowerTerm, PowerWindow, Supply, Survivor, selftest::Check};
use num_bigint::BigInt;
use num_traits::Zero;

/// Rough nanoseconds on one core for one term at one exponent: in lanes, and at a prime past 2^32.
const STEP_COST: f64 = 0.25;
const WIDE_STEP_COST: f64 = 1.5;

/// From this exponent on, a power of a multiple of p is 0 modulo p^2.
const SETTLED: i128 = 2;

pub fn segments(stretch: &Stretch<'_>) -> Option<Vec<Segment>> {
    let (f, shift) = coefficients(stretch.form.as_ref()?)?;
    let range = super::where_not_negative([[1, -i128::from(shift) - SETTLED]].into_iter(), stretch.range.clone())?;
    let sum = discriminant(&f).filter(|sum| !sum.is_empty())?;
    let common = |numbers: &mut dyn Iterator<Item = &BigInt>| numbers.fold(BigInt::zero(), |common, n| gcd(&common, n));
    let (of_ratios, of_coefficients) = (common(&mut sum.keys()), common(&mut sum.values()));
    let terms: Vec<(BigInt, BigInt)> =
        sum.iter().map(|(ratio, c)| (c / &of_coefficients, ratio / &of_ratios)).collect();
    let condition = match &terms[..] {
        [(c, b), (d, e)] => Some(powers::linear_condition(&[(b, 1, 0), (e, -1, 0), (c, 0, 1), (d, 0, -1)])),
        _ => None,
    };
    let (first, count) = (*range.start(), range.end().abs_diff(*range.start()) + 1);
    let sieve =
        SumSieve { content: of_ratios * of_coefficients, terms, condition, first: first.abs_diff(shift), count };
    Some(stretch.around(vec![Segment { first, count, sieve: Some(Box::new(sieve)) }]))
}

#[derive(Clone)]
struct SumSieve {
    /// Its primes divide every discriminant. The terms (c, B) are what is left without it.
    content: BigInt,
    terms: Vec<(BigInt, BigInt)>,
    /// For two terms, the condition as a kernel takes it.
    condition: Option<Vec<PowerTerm>>,
    /// The first exponent j, and how many there are.
    first: u64,
    count: u64,
}

impl SumSieve {
    fn window(&self) -> Option<PowerWindow> {
        self.condition.clone().map(|terms| PowerWindow { terms, first: self.first, count: self.count })
    }

    /// Steps of p - 1 from a zero modulo p change the sum by a fixed multiple of p.
    fn lift(&self, Survivor { p, offset }: Survivor) -> Option<Class> {
        let field = Word::of(p);
        let [value, next] = [offset, offset + p - 1].map(|offset| {
            with_modulus!(&BigInt::from(p).pow(2), |wide| {
                let term = |(c, ratio): &(BigInt, BigInt)| {
                    wide.mul(&wide.reduce(c), &wide.pow(&wide.reduce(ratio), self.first + offset))
                };
                field.reduce(
                    &(wide.lift(&self.terms.iter().map(term).fold(wide.zero(), |sum, x| wide.add(&sum, &x))) / p),
                )
            })
        });
        match field.try_inverse(&field.sub(&value, &next)) {
            Ok(inverse) => {
                let first = (p - 1).checked_mul(field.mul(&value, &inverse))?.checked_add(offset)?;
                Some(Class::uniform(p, first, p.saturating_mul(p - 1)))
            }
            Err(_) => (value == 0).then(|| undecided(Class::uniform(p, offset, p - 1))),
        }
    }

    /// For two terms, given the offsets that the kernel found.
    fn by_kernel(&self, p: u64, offsets: Offsets) -> Option<Class> {
        let (field, [(c, b), (d, e)]) = (Word::of(p), [&self.terms[0], &self.terms[1]]);
        let ratio =
            |top: &BigInt, bottom: &BigInt| field.mul(&field.reduce(top), &field.inverse(&field.reduce(bottom)));
        powers::solutions(p, ratio(b, e), ratio(&-d, c), (self.first, self.count), offsets).map(undecided)
    }
}

impl Sieve for SumSieve {
    fn name(&self) -> &'static str {
        "sieve for powers of several bases"
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        Box::new(Self { first: self.first + skipped, count, ..self.clone() })
    }

    fn cost(&self, p: u64) -> f64 {
        let steps = if self.terms.len() == 1 { 0 } else { self.count.min(p) + 64 };
        powers::cost::PRIME
            + match &self.condition {
                Some(terms) => powers::cost::KERNEL * terms.len() as f64,
                None => {
                    (if p < NARROW { STEP_COST } else { WIDE_STEP_COST }) * (self.terms.len() + 1) as f64 * steps as f64
                }
            }
    }

    fn setup_cost(&self) -> f64 {
        powers::cost::SETUP
    }

    fn check(&self) -> Option<Check> {
        self.window().map(Check::Power)
    }

    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan> {
        let (fixed, mut stepped): (Vec<u64>, Vec<u64>) = primes.iter().partition(|&&p| residue(&self.content, p) == 0);
        let mut classes: Vec<Class> = fixed.iter().map(|&p| undecided(Class::uniform(p, 0, 1))).collect();
        stepped.retain(|_| self.terms.len() > 1);
        if let Some(window) = self.window() {
            let (unknown, known): (Vec<_>, Vec<_>) = kernels
                .sieve_power(&window, &Supply::Listed(&stepped))?
                .found
                .into_iter()
                .partition(|found| found.1 == Offsets::Unknown);
            classes.extend(known.into_iter().filter_map(|(p, offsets)| self.by_kernel(p, offsets)));
            stepped = unknown.into_iter().map(|(p, _)| p).collect();
        }
        let zeros = scan(&SumWindow { terms: &self.terms, first: self.first, count: self.count }, &stepped);
        classes.extend(zeros.into_iter().filter_map(|zero| self.lift(zero)));
        Ok(Scan::exact(classes, &[fixed, stepped].concat()))
    }
}

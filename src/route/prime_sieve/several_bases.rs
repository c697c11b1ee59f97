//! Families of fixed degree in several powers, such as T^3 + 2^n T + 3^n. The discriminant is a sum of terms c B^j,
//! and is never written out. Modulo p^2 it and the members have period p(p - 1).
//!
//! With two terms, Fermat quotients give j modulo p outright. With more, one period modulo p is stepped through.

use super::powers::{self, undecided};
use super::{Class, Scan, Segment, Sieve, Stretch};
use crate::arith::integer::{gcd, residue};
use crate::arith::lanes::Digits;
use crate::arith::modulus::{Modulus, Word};
use crate::error::Result;
use crate::family::exponential_sum::{coefficients, discriminant};
use crate::kernel::cpu::sum_scan::{SumWindow, scan};
use crate::kernel::{Kernels, PowerTerm, PowerWindow, Survivor, selftest::Check};
use num_bigint::BigInt;
use num_traits::Zero;

/// Rough nanoseconds on one core for one term at one exponent.
const STEP_COST: f64 = 0.25;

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
        [(c, b), (d, e)] => powers::linear_condition(&[(b, 1, 0), (e, -1, 0), (c, 0, 1), (d, 0, -1)]),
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
        let (prime, offset) = (u64::from(p), u64::from(offset));
        let (field, wide) = (Word::of(prime), Word::of(prime * prime));
        let [value, next] = [offset, offset + prime - 1].map(|offset| {
            let term = |(c, ratio): &(BigInt, BigInt)| {
                wide.mul(&wide.reduce(c), &wide.pow(&wide.reduce(ratio), self.first + offset))
            };
            self.terms.iter().map(term).fold(0, |sum, x| wide.add(&sum, &x)) / prime
        });
        match field.try_inverse(&field.sub(&value, &next)) {
            Ok(inverse) => {
                Some(Class::uniform(p, offset + (prime - 1) * field.mul(&value, &inverse), prime * (prime - 1)))
            }
            Err(_) => (value == 0).then(|| undecided(Class::uniform(p, offset, prime - 1))),
        }
    }

    fn by_kernel(&self, window: &PowerWindow, primes: &[u32], kernels: &dyn Kernels) -> Result<Vec<Class>> {
        let class = |(p, offsets)| {
            let (field, [(c, b), (d, e)]) = (Word::of(u64::from(p)), [&self.terms[0], &self.terms[1]]);
            let ratio =
                |top: &BigInt, bottom: &BigInt| field.mul(&field.reduce(top), &field.inverse(&field.reduce(bottom)));
            powers::solutions(p, ratio(b, e), ratio(&-d, c), (self.first, self.count), offsets).map(undecided)
        };
        Ok(kernels.sieve_power(window, primes)?.into_iter().filter_map(class).collect())
    }
}

impl Sieve for SumSieve {
    fn name(&self) -> &'static str {
        "sieve for powers of several bases"
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        Box::new(Self { first: self.first + skipped, count, ..self.clone() })
    }

    fn cost(&self, p: u32) -> f64 {
        let steps = if self.terms.len() == 1 { 0 } else { self.count.min(p.into()) + 64 };
        powers::cost::PRIME
            + match &self.condition {
                Some(terms) => powers::cost::KERNEL * terms.len() as f64,
                None => STEP_COST * (self.terms.len() + 1) as f64 * steps as f64,
            }
    }

    fn setup_cost(&self) -> f64 {
        powers::cost::SETUP
    }

    fn check(&self) -> Option<Check> {
        self.window().map(Check::Power)
    }

    fn scan(&self, primes: &[u32], kernels: &dyn Kernels) -> Result<Scan> {
        let (fixed, others): (Vec<u32>, Vec<u32>) =
            primes.iter().partition(|&&p| residue(&self.content, p.into()) == 0);
        let is_quick =
            |p: &u32| *p > 2 && self.condition.as_ref().is_some_and(|terms| terms.iter().all(|term| term.base != *p));
        let (quick, stepped): (Vec<u32>, Vec<u32>) =
            others.into_iter().filter(|_| self.terms.len() > 1).partition(is_quick);
        let mut classes: Vec<Class> = fixed.into_iter().map(|p| undecided(Class::uniform(p, 0, 1))).collect();
        let terms: Vec<(Digits, Digits)> =
            self.terms.iter().map(|(c, ratio)| (Digits::of(c), Digits::of(ratio))).collect();
        let zeros = scan(&SumWindow { terms: &terms, first: self.first, count: self.count }, &stepped);
        classes.extend(zeros.into_iter().filter_map(|zero| self.lift(zero)));
        if let Some(window) = self.window() {
            classes.extend(self.by_kernel(&window, &quick, kernels)?);
        }
        Ok(Scan { classes, exact_primes: (primes.len() - quick.len()) as u64 })
    }
}

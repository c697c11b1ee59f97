//! A sieve for all values of one parameter at once, as far as exponents can go.

use super::polynomial::PolynomialSieve;
use super::powers::exponential;
use super::{LineRun, OffsetClass, SIEVES, Segment, Sieve};
use crate::arith::affine::Affine;
use crate::error::{Error, Result};
use crate::family::Family;
use crate::family::expand::form::{Base, Form, MAX_EXPONENT};
use crate::family::ranges::axis::Run;
use crate::family::shapes::pencil::Pencil;
use crate::kernel::Kernels;
use crate::message::{Phrase, Setting, message};

/// The most members that are tested to find the classes of one prime.
const LONGEST_PERIOD: u64 = 2_000_000;

/// The line of a family's first parameter, cut down to the one segment that never ends.
pub struct Endless {
    family: Family,
    values: Vec<i64>,
    first: i64,
    count: u64,
    pub sieve: Box<dyn Sieve>,
    /// The classes hold from this value on, or for all integers.
    pub valid_from: Option<i64>,
}

/// The last segment of a family with growing exponents.
fn last_segment(family: &Family, values: &[i64], form: Option<Form>) -> Option<Segment> {
    // From its second step on, a power of c is 0 modulo p^2 for every prime of c.
    let first = form.as_ref().and_then(exponential).map_or(0, |family| family.shift.max(-2) + 2);
    let form = match form {
        Some(form) => form,
        None => family.blocks_along(values, 0, Affine::K)?.1.numerator,
    };
    let factors = form.terms.iter().flat_map(|(monomial, _)| monomial);
    let exponents: Vec<Affine> =
        factors.filter(|(base, _)| !matches!(base, Base::Parameter(_))).map(|(_, exponent)| *exponent).collect();
    let growing = exponents.iter().filter(|x| x.slope > 0);
    let last = growing.map(|x| (MAX_EXPONENT - x.constant.max(0)) / x.slope).min()?;
    if first >= last || exponents.iter().any(|x| x.slope < 0) {
        return None;
    }
    LineRun::new(family, values, 0, Run::between(first, last)).segments(&SIEVES).pop()
}

impl Endless {
    /// `None` if the family has no period that a sieve can find.
    pub fn new(family: Family, values: Vec<i64>) -> Option<Self> {
        let negative = family.negative();
        Self::of_monic(family, values.clone()).or_else(|| Self::of_monic(negative?, values))
    }

    fn of_monic(family: Family, values: Vec<i64>) -> Option<Self> {
        let form = family.line(&values, 0, Affine::K);
        if let Some(branches) = form.as_ref().and_then(Pencil::in_parameter).and_then(|pencil| pencil.branches()) {
            let sieve = Box::new(PolynomialSieve { branches, first: 0 });
            return Some(Self { family, values, first: 0, count: MAX_EXPONENT as u64, sieve, valid_from: None });
        }
        let Segment { first, count, sieve } = last_segment(&family, &values, form)?;
        Some(Self { family, values, first, count, sieve: sieve?, valid_from: Some(first) })
    }

    /// No larger prime has its periods within the segment.
    pub fn largest_prime(&self) -> u64 {
        self.sieve.largest_prime(self.count)
    }

    /// The hits at these primes, each verified exactly over its whole period. `first` is a value of the parameter
    /// modulo `step`.
    pub fn hits(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Vec<OffsetClass>> {
        let member = |offset: u64| self.family.member(&[&[self.first + offset as i64], &self.values[1..]].concat());
        let mut hits = Vec::new();
        for class in self.sieve.scan(primes, kernels)?.classes {
            let period = class.period.filter(|&period| period / class.step <= LONGEST_PERIOD && period <= self.count);
            let period = period.ok_or_else(|| {
                Error::input(message![
                    format!("the period at the prime {} is too long to list: leave it out of ", class.p),
                    Setting::Primes,
                    ", and use ",
                    Phrase::Command("search", None),
                    " for it",
                ])
            })?;
            hits.extend(class.refine(period, &member)?);
        }
        for class in &mut hits {
            class.first = (i128::from(self.first) + i128::from(class.first)).rem_euclid(class.step.into()) as u64;
        }
        Ok(hits)
    }
}

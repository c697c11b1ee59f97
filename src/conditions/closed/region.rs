//! The members that a closed table is about: those that meet the hypotheses, and do not scale.

use super::hypothesis::{Digits, Hypothesis};
use super::table::{Case, multiples};
use crate::arith::integer::power;
use crate::arith::interrupt;
use crate::conditions::answer::Answer;
use crate::conditions::family::Coefficients;
use crate::error::{Error, Result};
use crate::message::{Setting, message};
use crate::poly::rational::Rational;
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The most classes into which one is cut.
const MOST_PARTS: u64 = 2_000_000;

#[derive(Clone)]
pub struct Region {
    pub p: u64,
    pub hypothesis: Hypothesis,
    /// T -> pT divides each parameter by this power of p, if it takes the family to itself.
    pub weights: Option<Vec<u32>>,
}

/// The weights of the parameters, if every term has the weight of T^n.
pub fn weights(family: &Coefficients, free: usize) -> Option<Vec<u32>> {
    let of_parameter = |i: usize| {
        let is_alone = |exponents: &[u64]| (0..free).all(|j| (exponents[j] > 0) == (j == i));
        let term = family.terms.iter().find(|term| is_alone(&term.exponents))?;
        Some(((family.degree - term.degree) as u64 / term.exponents[i]) as u32)
    };
    let weights: Vec<u32> = (0..free).map(of_parameter).collect::<Option<_>>()?;
    let weight =
        |exponents: &[u64]| exponents.iter().zip(&weights).map(|(e, &weight)| e * u64::from(weight)).sum::<u64>();
    let is_homogeneous =
        family.terms.iter().all(|term| weight(&term.exponents) == (family.degree - term.degree) as u64);
    (free > 0 && is_homogeneous).then_some(weights)
}

pub fn density(class: &[Digits], p: u64) -> Rational {
    Rational::new(BigInt::one(), power(&p.into(), class.iter().map(|(_, digits)| u64::from(*digits)).sum()))
}

impl Region {
    /// Here and below, the error is a parameter of which more digits are needed.
    fn scales(&self, class: &[Digits]) -> Result<bool, usize> {
        let Some(weights) = &self.weights else { return Ok(false) };
        let may_scale = |((x, _), &weight): (&Digits, &u32)| (x % power(&self.p.into(), weight.into())).is_zero();
        if !class.iter().zip(weights).all(may_scale) {
            return Ok(false);
        }
        (0..class.len()).find(|&i| class[i].1 < weights[i]).map_or(Ok(true), Err)
    }

    pub fn holds(&self, class: &[Digits]) -> Result<bool, usize> {
        match (self.hypothesis.holds(class, &self.p.into()), self.scales(class)) {
            (Ok(false), _) | (_, Ok(true)) => Ok(false),
            (is_supposed, scales) => is_supposed.and(scales).map(|_| true),
        }
    }

    /// Cuts a class until a test is decided on each part, and visits the parts with their outcomes.
    pub fn cut(
        &self,
        class: Vec<Digits>,
        test: impl Fn(&[Digits]) -> Result<bool, usize>,
        mut visit: impl FnMut(Vec<Digits>, bool),
    ) -> Result<()> {
        let mut pending = vec![class];
        let mut parts = 0;
        while let Some(class) = pending.pop() {
            let i = match test(&class) {
                Ok(outcome) => {
                    visit(class, outcome);
                    continue;
                }
                Err(i) => i,
            };
            interrupt::check();
            parts = self.p.saturating_add(parts);
            if parts > MOST_PARTS {
                let cause =
                    format!(" needs more than {MOST_PARTS} classes at p = {}: take smaller primes or moduli", self.p);
                return Err(Error::input(message![Setting::Condition, cause]));
            }
            let unit = power(&self.p.into(), class[i].1.into());
            pending.extend((0..self.p).map(|digit| {
                let mut part = class.clone();
                part[i] = (&class[i].0 + &unit * digit, class[i].1 + 1);
                part
            }));
        }
        Ok(())
    }

    /// The density of the members that meet the hypotheses, and whose parameters these powers of p divide.
    pub fn supposed_density(&self, exponents: &[u32]) -> Result<Rational> {
        let p = self.p.into();
        let mut total = Rational::new(BigInt::ZERO, BigInt::one());
        let class = exponents.iter().map(|&k| (BigInt::ZERO, k)).collect();
        self.cut(
            class,
            |class| self.hypothesis.holds(class, &p),
            |part, holds| {
                if holds {
                    total = total.plus(&density(&part, self.p));
                }
            },
        )?;
        Ok(total)
    }

    /// The members that scale, if any meets the hypotheses.
    pub fn scaling(&self) -> Result<Option<Case>> {
        let Some(weights) = &self.weights else { return Ok(None) };
        let case = Case {
            value: Answer::Scales,
            clauses: multiples(weights, self.p),
            density: self.supposed_density(weights)?,
        };
        Ok(Some(case).filter(|case| !case.density.is_zero()))
    }
}

//! Sums, products, powers and exact quotients of forms, within a budget of work.

use super::form::{Base, Form, checked_exponent};
use super::refusal::{Refusal, too_large};
use crate::arith::affine::Affine;
use crate::arith::integer::{gcd, lcm, power};
use crate::poly::lazy::power_bits;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::cell::Cell;
use std::collections::BTreeMap;

pub type Outcome<T> = Result<T, Refusal>;

/// What one expansion may spend, in units of about 0.15 microseconds: half a second.
pub const WORK: u64 = 3_000_000;

/// A unit pays for this many products of coefficients in dense polynomials.
const DENSE_GAIN: u64 = 3;

/// Larger powers of numbers stay unevaluated.
const EVALUATED_BITS: u64 = 129;

/// Up to this exponent, a power that a substitution makes is written out, as the other coefficients around it are.
const WRITTEN_EXPONENT: i64 = 2048;

/// The most coefficients of a polynomial whose power may be kept.
const KEPT_TERMS: usize = 33;

fn exponent_sum(a: Affine, b: Affine) -> Result<Affine, Refusal> {
    checked_exponent((a.slope + b.slope).into(), (a.constant + b.constant).into())
}

fn exponent_product(a: Affine, b: Affine) -> Result<Affine, Refusal> {
    let (line, factor) = if b.slope == 0 { (a, b) } else { (b, a) };
    let factor = i128::from(factor.fixed().ok_or_else(Refusal::shapeless)?);
    checked_exponent(i128::from(line.slope) * factor, i128::from(line.constant) * factor)
}

thread_local! {
    static WORK_OF_THREAD: Cell<u64> = const { Cell::new(0) };
}

/// A limit on a series of expansions. It counts their work and not their time, so it ends the series at the same place
/// on every machine.
pub struct Allowance {
    end: u64,
}

impl Allowance {
    pub fn new(work: u64) -> Self {
        Self { end: WORK_OF_THREAD.get() + work }
    }

    /// Pays for work outside an expansion.
    pub fn spend(&mut self, work: u64) {
        self.end = self.end.saturating_sub(work);
    }

    pub fn is_spent(&self) -> bool {
        WORK_OF_THREAD.get() >= self.end
    }
}

pub struct Arithmetic {
    work_left: u64,
    /// If set, a power of a small polynomial stays as it is from this degree on, and so does a long division.
    pub kept_degree: Option<u64>,
    /// Whether anything was kept.
    pub has_kept: bool,
}

impl Arithmetic {
    pub fn new(work: u64) -> Self {
        Self { work_left: work, kept_degree: None, has_kept: false }
    }

    pub fn spend(&mut self, work: u64) -> Outcome<()> {
        let Some(left) = self.work_left.checked_sub(work) else {
            return too_large(
                "the expression is too large to multiply out: the limit is about a million terms on the way, or a \
                 dense polynomial of degree about 1000. A search needs no expansion for two blocks, if each polynomial \
                 under an exponent has degree 32 at most and all their degrees add up to 256 at most",
            );
        };
        self.work_left = left;
        WORK_OF_THREAD.set(WORK_OF_THREAD.get() + work);
        Ok(())
    }

    /// Pays for a gcd or a long product of this size.
    pub fn spend_on_bits(&mut self, bits: u64) -> Outcome<()> {
        self.spend((bits / 512).pow(2) + bits / 64)
    }

    pub fn sum(&mut self, forms: Vec<Form>) -> Outcome<Form> {
        let mut denominator = BigInt::one();
        let mut terms = Vec::with_capacity(forms.len());
        for form in forms.iter().filter(|form| !form.denominator.is_one()) {
            denominator = lcm(&denominator, &form.denominator);
            self.spend(denominator.bits() / 64)?;
        }
        for form in forms {
            let scale = &denominator / form.denominator;
            self.spend(form.terms.len() as u64 * (scale.bits() / 256))?;
            terms.extend(form.terms.into_iter().map(|(monomial, c)| (monomial, c * &scale)));
        }
        Form::collect(terms, denominator)
    }

    pub fn multiply(&mut self, a: &Form, b: &Form) -> Outcome<Form> {
        self.spend_on_bits(a.denominator.bits() + b.denominator.bits())?;
        if let (Some(f), Some(g)) = (a.dense_numerator(), b.dense_numerator()) {
            self.spend(a.weight() * b.weight() / DENSE_GAIN + a.weight() + b.weight())?;
            return Form::from_dense(&(&f * &g), &a.denominator * &b.denominator);
        }
        self.spend(2 * a.weight() * b.weight())?;
        let mut terms = Vec::with_capacity(a.terms.len() * b.terms.len());
        for ((left, c), (right, d)) in a.terms.iter().flat_map(|x| b.terms.iter().map(move |y| (x, y))) {
            let mut monomial = left.clone();
            for (base, exponent) in right {
                match monomial.binary_search_by(|(other, _)| other.cmp(base)) {
                    Ok(i) => monomial[i].1 = exponent_sum(monomial[i].1, *exponent)?,
                    Err(i) => monomial.insert(i, (base.clone(), *exponent)),
                }
            }
            monomial.retain(|(_, exponent)| *exponent != Affine::default());
            terms.push((monomial, c * d));
        }
        Form::collect(terms, &a.denominator * &b.denominator)
    }

    pub fn power(&mut self, mut base: Form, exponent: Affine) -> Outcome<Form> {
        let one = Form::integer(1);
        if exponent == Affine::default() {
            return Ok(one);
        }
        if let Some(least) = self.kept_degree.filter(|_| base.denominator.is_one() && exponent != Affine::ONE)
            && let Some(g) = base.numerator_within(KEPT_TERMS)
            && exponent.fixed().is_none_or(|e| e as u64 >= least.div_ceil(g.degree() as u64))
        {
            self.has_kept = true;
            return Ok(Form::term(vec![(Base::Polynomial(g), exponent)], BigInt::one()));
        }
        if base.terms.len() != 1 || !base.denominator.is_one() {
            let exponent = exponent.fixed().ok_or_else(Refusal::shapeless)? as u64;
            return (0..=exponent.ilog2()).rev().try_fold(one, |x, bit| {
                // Each squaring at least doubles the terms, so it may be clear early that the last is too long.
                let last = (x.terms.len() as u64).saturating_sub(1).saturating_mul(1 << bit);
                if last.saturating_pow(2) / DENSE_GAIN > self.work_left {
                    self.spend(u64::MAX)?;
                }
                let square = self.multiply(&x, &x)?;
                if exponent >> bit & 1 == 1 { self.multiply(&square, &base) } else { Ok(square) }
            });
        }
        let (mut monomial, c) = base.terms.remove(0);
        for (_, own) in &mut monomial {
            *own = exponent_product(*own, exponent)?;
        }
        let unevaluated = match exponent.fixed().map(|e| e as u64) {
            _ if c.is_one() => return Ok(Form::term(monomial, c)),
            Some(e) if e == 1 || power_bits(&c, e) <= EVALUATED_BITS => return Ok(Form::term(monomial, power(&c, e))),
            Some(e) => Form::term(vec![(Base::Number(c.abs()), exponent)], power(&c.signum(), e % 2)),
            None => Form::term(vec![(Base::Number(c), exponent)], BigInt::one()),
        };
        self.multiply(&Form::term(monomial, BigInt::one()), &unevaluated)
    }

    /// The same, but a moderate power of a single term is written out.
    pub fn written_power(&mut self, base: &Form, exponent: Affine) -> Outcome<Form> {
        match (&base.terms[..], exponent.fixed()) {
            ([(monomial, c)], Some(e @ 1..=WRITTEN_EXPONENT)) if c.bits() + base.denominator.bits() <= 128 => {
                let symbols = self.power(Form::term(monomial.clone(), BigInt::one()), exponent)?;
                let terms = symbols.terms.into_iter().map(|(monomial, _)| (monomial, power(c, e as u64))).collect();
                Ok(Form { terms, denominator: power(&base.denominator, e as u64) })
            }
            _ => self.power(base.clone(), exponent),
        }
    }

    /// The numerator's terms by their exponents, written out.
    fn sparse_terms(&mut self, form: &Form) -> Outcome<BTreeMap<u64, BigInt>> {
        let mut terms = BTreeMap::new();
        for (exponent, c) in form.clone().into_sparse()?.terms() {
            let Some(c) = c.expand() else {
                return too_large("a coefficient in a division is too large: the limit is 2^18 bits");
            };
            self.spend(1 + c.bits() / 256)?;
            terms.insert(*exponent, c);
        }
        Ok(terms)
    }

    /// f/g over Q, if it is a polynomial. The divisor is not 0.
    pub fn exact_quotient(&mut self, f: &Form, g: &Form) -> Outcome<Option<Form>> {
        let mut rest = self.sparse_terms(f)?;
        let mut divisor = self.sparse_terms(g)?;
        // By Gauss's lemma, the quotient by a primitive divisor has whole coefficients.
        let content = divisor.values().fold(BigInt::ZERO, |content, c| gcd(&content, c));
        divisor.values_mut().for_each(|c| *c /= &content);
        let Some((degree, lead)) = divisor.pop_last() else { return super::refusal::undefined("division by zero") };
        let mut quotient = Vec::new();
        while let Some((exponent, c)) = rest.pop_last() {
            let (factor, remainder) = c.div_rem(&lead);
            if exponent < degree || !remainder.is_zero() {
                return Ok(None);
            }
            self.spend((2 + divisor.len() as u64) * (1 + factor.bits() / 1024) + 8)?;
            for (lower, d) in &divisor {
                let place = exponent - degree + lower;
                let difference = rest.remove(&place).unwrap_or_default() - &factor * d;
                rest.extend((!difference.is_zero()).then_some((place, difference)));
            }
            let power = Affine { slope: 0, constant: (exponent - degree) as i64 };
            quotient.push((
                Vec::from_iter((exponent > degree).then_some((Base::Variable, power))),
                factor * &g.denominator,
            ));
        }
        Form::collect(quotient, &f.denominator * content).map(Some)
    }
}

//! The expanded form of an expression in which some parameters may be left free.

use super::refusal::{Refusal, invalid, too_large, undefined};
use crate::arith::affine::Affine;
use crate::arith::integer::gcd;
use crate::poly::dense::ZPoly;
use crate::poly::lazy::{EXPANDED_BITS, LazyInt, Summand};
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// The largest exponent, and so the largest degree.
pub const MAX_EXPONENT: i64 = 1_000_000_000_000_000_000;

/// An exponent, as a function of the one free parameter.
pub fn checked_exponent(slope: i128, constant: i128) -> Result<Affine, Refusal> {
    if slope.abs().max(constant.abs()) > MAX_EXPONENT.into() {
        return too_large("an exponent is too large: the limit is 10^18");
    }
    Ok(Affine { slope: slope as i64, constant: constant as i64 })
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Base {
    Variable,
    /// A small polynomial in T whose power is kept.
    Polynomial(ZPoly),
    Parameter(usize),
    Number(BigInt),
}

/// Powers of distinct bases, in order.
pub type Monomial = Vec<(Base, Affine)>;

/// A sum of distinct monomials with non-zero coefficients, over a positive denominator, in lowest terms.
#[derive(Clone, Debug)]
pub struct Form {
    pub terms: Vec<(Monomial, BigInt)>,
    pub denominator: BigInt,
}

impl Form {
    pub fn integer(n: impl Into<BigInt>) -> Self {
        Self::term(Vec::new(), n.into())
    }

    pub fn symbol(base: Base) -> Self {
        Self::term(vec![(base, Affine::ONE)], BigInt::one())
    }

    pub fn negated(mut self) -> Self {
        self.terms.iter_mut().for_each(|(_, c)| *c = -std::mem::take(c));
        self
    }

    /// The numerator and the denominator.
    pub fn split_denominator(self) -> (Self, Self) {
        (Self { terms: self.terms, denominator: BigInt::one() }, Self::integer(self.denominator))
    }

    /// A measure of the work that its terms make.
    pub fn weight(&self) -> u64 {
        self.terms.iter().map(|(monomial, c)| 1 + c.bits() / 2048 + monomial.len() as u64 / 3).sum()
    }

    /// The value, as an argument of `user` that must be a whole number.
    pub fn lazy_whole(self, user: &str) -> Result<LazyInt, Refusal> {
        if self.mentions_variable() {
            return invalid(format!("{user} needs a number here, not a polynomial"));
        }
        let is_whole = self.denominator.is_one();
        let value = self.coefficients()?.pop().map(|(_, c)| c).unwrap_or_default();
        if is_whole { Ok(value) } else { undefined(format!("{user} needs a whole number here, not a fraction")) }
    }

    pub fn whole(self, user: &str) -> Result<BigInt, Refusal> {
        let (numerator, denominator) = self.split_denominator();
        let (quotient, rest) = numerator.written_out(user)?.div_rem(&denominator.terms[0].1);
        if rest.is_zero() {
            Ok(quotient)
        } else {
            undefined(format!("{user} needs a whole number here, not a fraction"))
        }
    }

    pub fn floor(self, user: &str) -> Result<BigInt, Refusal> {
        let (numerator, denominator) = self.split_denominator();
        Ok(numerator.written_out(user)?.div_floor(&denominator.terms[0].1))
    }

    fn written_out(self, user: &str) -> Result<BigInt, Refusal> {
        self.lazy_whole(user)?
            .expand()
            .map_or_else(|| too_large(format!("a number is too large for {user}: the limit is 2^18 bits")), Ok)
    }

    /// The inverse of a number.
    pub fn inverse(self) -> Result<Self, Refusal> {
        let (numerator, denominator) = self.split_denominator();
        match numerator.written_out("a divisor")? {
            divisor if divisor.is_zero() => undefined("division by zero"),
            divisor => Self::collect(vec![(Vec::new(), &denominator.terms[0].1 * divisor.signum())], divisor.abs()),
        }
    }

    pub fn term(monomial: Monomial, coefficient: BigInt) -> Self {
        Self {
            terms: if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] },
            denominator: BigInt::one(),
        }
    }

    pub fn collect(mut terms: Vec<(Monomial, BigInt)>, mut denominator: BigInt) -> Result<Self, Refusal> {
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|later, first| {
            let same = later.0 == first.0;
            if same {
                first.1 += &later.1;
            }
            same
        });
        terms.retain(|(_, c)| !c.is_zero());
        if terms.iter().map(|(_, c)| c).chain([&denominator]).any(|c| c.bits() > EXPANDED_BITS) {
            return too_large(
                "a coefficient is too large: the limit is 2^18 bits, except for plain powers such as 2^n",
            );
        }
        if !denominator.is_one() {
            let common = terms.iter().fold(denominator.clone(), |g, (_, c)| if g.is_one() { g } else { gcd(&g, c) });
            terms.iter_mut().for_each(|(_, c)| *c /= &common);
            denominator /= common;
        }
        Ok(Self { terms, denominator })
    }

    /// The numerator's coefficient for each exponent of T, if no coefficient depends on a parameter.
    pub fn coefficients(self) -> Result<Vec<(Affine, LazyInt)>, Refusal> {
        let mut groups: Vec<(Affine, Vec<Summand>)> = Vec::with_capacity(self.terms.len());
        let mut constant = Vec::new();
        for (monomial, factor) in self.terms {
            let mut degree = None;
            let mut powers = Vec::new();
            for (base, exponent) in monomial {
                match (base, exponent.fixed().map(u64::try_from)) {
                    (Base::Variable, _) => degree = Some(exponent),
                    (Base::Number(n), Some(Ok(exponent))) if n.is_positive() => powers.push((n, exponent)),
                    _ => return Err(Refusal::shapeless()),
                }
            }
            // The terms are sorted, so those of one degree are neighbours.
            match (degree, groups.last_mut()) {
                (None, _) => constant.push(Summand { factor, powers }),
                (Some(degree), Some(group)) if group.0 == degree => group.1.push(Summand { factor, powers }),
                (Some(degree), _) => groups.push((degree, vec![Summand { factor, powers }])),
            }
        }
        groups.push((Affine::default(), constant));
        let mut result = Vec::with_capacity(groups.len());
        for (degree, summands) in groups {
            let Some(c) = LazyInt::new(summands) else {
                return too_large("huge powers cancel in a coefficient: simplify it first");
            };
            result.extend((!c.is_zero()).then_some((degree, c)));
        }
        Ok(result)
    }

    /// The numerator, if no parameter is free.
    pub fn into_sparse(self) -> Result<SparsePoly, Refusal> {
        let term = |(degree, c): (Affine, LazyInt)| Some((u64::try_from(degree.fixed()?).ok()?, c));
        self.coefficients()?
            .into_iter()
            .map(term)
            .collect::<Option<_>>()
            .map(SparsePoly::new)
            .ok_or_else(Refusal::shapeless)
    }

    /// The numerator, if it has several terms, only T occurs in them, and few powers of T are missing.
    pub fn dense_numerator(&self) -> Option<ZPoly> {
        self.numerator_within(8 * self.terms.len())
    }

    /// The same, if it has at most this many coefficients.
    pub fn numerator_within(&self, most: usize) -> Option<ZPoly> {
        let degree = |monomial: &Monomial| match monomial[..] {
            [] => Some(0),
            [(Base::Variable, exponent)] => usize::try_from(exponent.fixed()?).ok(),
            _ => None,
        };
        let length = degree(&self.terms.get(1).and(self.terms.first())?.0)? + 1;
        let mut coefficients = (length <= most).then(|| vec![BigInt::ZERO; length])?;
        for (monomial, c) in &self.terms {
            coefficients[degree(monomial)?] = c.clone();
        }
        Some(ZPoly::new(coefficients))
    }

    pub fn from_dense(numerator: &ZPoly, denominator: BigInt) -> Result<Self, Refusal> {
        let power = |i: i64| Vec::from_iter((i > 0).then_some((Base::Variable, Affine { slope: 0, constant: i })));
        Self::collect(
            numerator.coefficients().iter().zip(0..).map(|(c, i)| (power(i), c.clone())).collect(),
            denominator,
        )
    }

    /// The largest of the fixed exponents of T.
    pub fn degree(&self) -> u64 {
        let factors = self.terms.iter().filter_map(|(monomial, _)| monomial.first());
        factors.filter(|(base, _)| *base == Base::Variable).filter_map(|(_, e)| e.fixed()).max().unwrap_or(0) as u64
    }

    pub fn has_kept_power(&self) -> bool {
        self.terms.iter().flat_map(|(monomial, _)| monomial).any(|(base, _)| matches!(base, Base::Polynomial(_)))
    }

    pub fn mentions_variable(&self) -> bool {
        self.terms
            .iter()
            .any(|(monomial, _)| matches!(monomial.first(), Some((Base::Variable | Base::Polynomial(_), _))))
    }
}

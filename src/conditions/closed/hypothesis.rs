//! What the hypotheses on the parameters say at one prime.
//!
//! A hypothesis is read only if it is a condition at p together with one at other primes. By the Chinese remainder
//! theorem the second has no bearing on the table or its densities, and is dropped.

use crate::arith::integer::{power, remove, valuation};
use crate::arith::primality::is_probable_prime;
use crate::family::WORK;
use crate::family::expand::form::Base;
use crate::family::expand::{Binding, expand, truth};
use crate::family::syntax::expression::Expr;
use crate::family::syntax::function::{Comparison, Function};
use crate::poly::print::write_form;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::cmp::Ordering;

/// The most digits of which a hypothesis may speak.
const MOST_DIGITS: i64 = 60;

/// A remainder may be compared by size up to this modulus.
const LISTED_MODULUS: u64 = 1000;

/// Terms, each with its exponent of every free parameter.
type Terms = Vec<(BigInt, Vec<u64>)>;

#[derive(Clone, Debug, PartialEq)]
pub enum Hypothesis {
    /// This power of p divides a polynomial in the parameters.
    Divides(u32, Terms),
    Not(Box<Hypothesis>),
    /// It is true if there are none.
    All(Vec<Hypothesis>),
}

/// A p-adic integer: its first digits, and how many those are.
pub type Digits = (BigInt, u32);

impl Hypothesis {
    pub const TRUE: Self = Self::All(Vec::new());

    fn constant(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::TRUE.negated() }
    }

    pub fn as_constant(&self) -> Option<bool> {
        [true, false].into_iter().find(|&holds| *self == Self::constant(holds))
    }

    fn negated(self) -> Self {
        if let Self::Not(inner) = self { *inner } else { Self::Not(Box::new(self)) }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut parts: Vec<Self> = parts.into_iter().filter(|part| *part != Self::TRUE).collect();
        match parts.len() {
            _ if parts.contains(&Self::constant(false)) => Self::constant(false),
            1 => parts.remove(0),
            _ => Self::All(parts),
        }
    }

    fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::all(parts.into_iter().map(Self::negated)).negated()
    }

    fn divides(digits: i64, terms: &Terms) -> Option<Self> {
        (digits <= MOST_DIGITS)
            .then(|| if digits <= 0 { Self::TRUE } else { Self::Divides(digits as u32, terms.clone()) })
    }

    /// With so many digits of each parameter, it is decided.
    pub fn digits(&self) -> u32 {
        match self {
            Self::Divides(digits, _) => *digits,
            Self::Not(inner) => inner.digits(),
            Self::All(parts) => parts.iter().map(Self::digits).max().unwrap_or(0),
        }
    }

    /// Whether it holds on a whole class, or fails there. The error is a parameter of which more digits are needed.
    pub fn holds(&self, class: &[Digits], p: &BigInt) -> Result<bool, usize> {
        match self {
            Self::Not(inner) => inner.holds(class, p).map(|holds| !holds),
            Self::All(parts) => {
                let outcomes: Vec<Result<bool, usize>> = parts.iter().map(|part| part.holds(class, p)).collect();
                if outcomes.contains(&Ok(false)) {
                    Ok(false)
                } else {
                    outcomes.into_iter().find(Result::is_err).unwrap_or(Ok(true))
                }
            }
            Self::Divides(digits, terms) => {
                let least = |(x, known): &Digits| if x.is_zero() { u64::from(*known) } else { valuation(x, p) };
                let mut value = BigInt::ZERO;
                // The valuation of what the unknown digits can add, and the parameter that adds the most.
                let mut doubt = (u64::from(*digits), None);
                for (c, exponents) in terms {
                    value += class.iter().zip(exponents).fold(c.clone(), |term, ((x, _), &e)| term * power(x, e));
                    let size = valuation(c, p) + class.iter().zip(exponents).map(|(x, e)| least(x) * e).sum::<u64>();
                    for i in (0..class.len()).filter(|&i| exponents[i] > 0) {
                        doubt = doubt.min((size - least(&class[i]) + u64::from(class[i].1), Some(i)));
                    }
                }
                if !value.is_zero() && valuation(&value, p) < doubt.0 {
                    Ok(false)
                } else {
                    doubt.1.map_or(Ok(true), Err)
                }
            }
        }
    }

    pub fn for_pari(&self, names: &[String], p: u64) -> String {
        let remainder = |digits: u32, terms: &Terms| {
            let term = |(c, exponents): &(BigInt, Vec<u64>)| {
                (c.clone(), names.iter().zip(exponents).map(|(name, &e)| (name, e as usize)).collect())
            };
            let sum = write_form(terms.iter().rev().map(term));
            format!(
                "{}%{}",
                if names.contains(&sum) { sum } else { format!("({sum})") },
                power(&p.into(), digits.into())
            )
        };
        match self {
            Self::Divides(digits, terms) => format!("{} == 0", remainder(*digits, terms)),
            Self::All(parts) if parts.is_empty() => "1".into(),
            Self::All(parts) => Vec::from_iter(parts.iter().map(|part| part.for_pari(names, p))).join(" && "),
            Self::Not(inner) => match &**inner {
                Self::Divides(digits, terms) => format!("{} != 0", remainder(*digits, terms)),
                _ => format!("!({})", inner.for_pari(names, p)),
            },
        }
    }
}

/// A condition at p, and whether there is one at other primes too.
struct Reading {
    here: Hypothesis,
    is_elsewhere: bool,
}

impl Reading {
    const ELSEWHERE: Self = Self { here: Hypothesis::TRUE, is_elsewhere: true };

    fn here(here: Hypothesis) -> Self {
        Self { here, is_elsewhere: false }
    }

    fn all(parts: Vec<Self>) -> Self {
        let is_elsewhere = parts.iter().any(|part| part.is_elsewhere);
        let here = Hypothesis::all(parts.into_iter().map(|part| part.here));
        Self { is_elsewhere: is_elsewhere && here.as_constant() != Some(false), here }
    }

    /// `None` for conditions at p and elsewhere at once, whose negation is neither.
    fn negated(self) -> Option<Self> {
        if self.is_elsewhere {
            (self.here == Hypothesis::TRUE).then_some(self)
        } else {
            Some(Self::here(self.here.negated()))
        }
    }

    fn any(parts: Vec<Self>) -> Option<Self> {
        if parts.len() == 1 {
            return parts.into_iter().next();
        }
        Self::all(parts.into_iter().map(Self::negated).collect::<Option<_>>()?).negated()
    }
}

/// Reads conditions whose first parameters are free, while the others have values.
pub struct Reader<'a> {
    pub free: usize,
    pub values: &'a [i64],
    pub p: BigInt,
}

fn minus(x: &Expr, y: Expr) -> Expr {
    Expr::Sum(vec![x.clone(), Expr::Negation(Box::new(y))])
}

impl Reader<'_> {
    fn polynomial(&self, expression: &Expr) -> Option<Terms> {
        let bindings =
            std::iter::repeat_n(Binding::ITSELF, self.free).chain(self.values.iter().map(|&x| Binding::Fixed(x)));
        let form = expand(expression, &Vec::from_iter(bindings), WORK).ok().filter(|form| form.denominator.is_one())?;
        let mut terms = Terms::new();
        for (monomial, c) in &form.terms {
            let mut exponents = vec![0; self.free];
            for (base, exponent) in monomial {
                let Base::Parameter(i) = base else { return None };
                exponents[*i] = exponent.fixed()?.try_into().ok().filter(|&e| e <= 1000)?;
            }
            terms.push((c.clone(), exponents));
        }
        Some(terms)
    }

    fn number(&self, expression: &Expr) -> Option<BigInt> {
        let terms = self.polynomial(expression)?;
        terms.iter().all(|(_, exponents)| exponents.iter().all(|&e| e == 0)).then(|| terms.iter().map(|(c, _)| c).sum())
    }

    fn multiple(&self, x: &Expr, modulus: &BigInt) -> Option<Reading> {
        let mut rest = modulus.clone();
        let digits = remove(&mut rest, &self.p) as i64;
        Some(Reading { here: Hypothesis::divides(digits, &self.polynomial(x)?)?, is_elsewhere: !rest.is_one() })
    }

    fn remainder(&self, x: &Expr, modulus: &Expr, holds: &dyn Fn(Ordering) -> bool, other: &Expr) -> Option<Reading> {
        let modulus = self.number(modulus).filter(Signed::is_positive)?;
        if holds(Ordering::Less) != holds(Ordering::Greater) {
            let bound = self.number(other)?;
            let residues = (0..modulus.to_u64().filter(|&m| m <= LISTED_MODULUS)?).map(BigInt::from);
            let cases =
                residues.filter(|r| holds(r.cmp(&bound))).map(|r| self.multiple(&minus(x, Expr::Number(r)), &modulus));
            return Reading::any(cases.collect::<Option<_>>()?);
        }
        let equality = match other {
            Expr::Call(Function::Remainder, parts, _) if self.number(&parts[1]).as_ref() == Some(&modulus) => {
                self.multiple(&minus(x, parts[0].clone()), &modulus)?
            }
            _ if (BigInt::ZERO..modulus.clone()).contains(&self.number(other)?) => {
                self.multiple(&minus(x, other.clone()), &modulus)?
            }
            _ => Reading::here(Hypothesis::constant(false)),
        };
        if holds(Ordering::Equal) { Some(equality) } else { equality.negated() }
    }

    /// A comparison with k of the least valuation of some polynomials.
    fn least_valuation(&self, numbers: &[Expr], holds: &dyn Fn(Ordering) -> bool, k: i64) -> Option<Hypothesis> {
        let at_least = |k: i64| {
            let each = numbers.iter().map(|x| Hypothesis::divides(k, &self.polynomial(x)?));
            each.collect::<Option<Vec<_>>>().map(Hypothesis::all)
        };
        let (reaches, passes) = (at_least(k)?, at_least(k.checked_add(1)?)?);
        Some(match [Ordering::Less, Ordering::Equal, Ordering::Greater].map(holds) {
            [false, true, true] => reaches,
            [false, false, _] => passes,
            [true, false, false] => reaches.negated(),
            [true, true, _] => passes.negated(),
            [false, true, false] => Hypothesis::all([reaches, passes.negated()]),
            [true, false, true] => Hypothesis::any([reaches.negated(), passes]),
        })
    }

    fn comparison(&self, left: &Expr, holds: &dyn Fn(Ordering) -> bool, right: &Expr) -> Option<Reading> {
        let pattern = [Ordering::Less, Ordering::Equal, Ordering::Greater].map(holds);
        match left {
            Expr::Call(Function::Remainder, parts, _) => self.remainder(&parts[0], &parts[1], holds, right),
            Expr::Call(Function::Valuation, parts, _) => {
                let here = self.least_valuation(&parts[..1], holds, self.number(right)?.to_i64()?)?;
                let q = self.number(&parts[1]).filter(|q| q.is_positive() && is_probable_prime(q))?;
                Some(if q == self.p { Reading::here(here) } else { Reading::ELSEWHERE })
            }
            Expr::Call(Function::Gcd, parts, _) if pattern == [false, true, false] => {
                let k = valuation(&self.number(right).filter(Signed::is_positive)?, &self.p);
                Some(Reading { here: self.least_valuation(parts, holds, k as i64)?, is_elsewhere: true })
            }
            _ => None,
        }
    }

    fn reading(&self, condition: &Expr) -> Option<Reading> {
        if !(0..self.free).any(|i| condition.mentions(&Expr::Parameter(i))) {
            return Some(Reading::here(Hypothesis::constant(
                truth(condition, &[&vec![0; self.free], self.values].concat()).ok()?,
            )));
        }
        let each = |parts: &[Expr]| parts.iter().map(|part| self.reading(part)).collect::<Option<Vec<_>>>();
        match condition {
            Expr::Call(Function::And, parts, _) => Some(Reading::all(each(parts)?)),
            Expr::Call(Function::Or, parts, _) => Reading::any(each(parts)?),
            Expr::Call(Function::Not, parts, _) => self.reading(&parts[0])?.negated(),
            Expr::Call(Function::IsSquarefree, parts, _) => Some(Reading {
                here: Hypothesis::divides(2, &self.polynomial(&parts[0])?)?.negated(),
                is_elsewhere: true,
            }),
            Expr::Call(Function::Compare(comparison), sides, _) => self.either_way(*comparison, sides),
            _ => self.comparison(condition, &Ordering::is_ne, &Expr::Number(BigInt::ZERO)),
        }
    }

    fn either_way(&self, comparison: Comparison, sides: &[Expr]) -> Option<Reading> {
        let [left, right] = sides else { return None };
        let forward = self.comparison(left, &|ordering| comparison.holds(ordering), right);
        forward.or_else(|| self.comparison(right, &|ordering| comparison.holds(ordering.reverse()), left))
    }

    /// What a condition says at p. The error is the part of it that cannot be read there.
    pub fn read<'e>(&self, condition: &'e Expr) -> Result<Hypothesis, &'e Expr> {
        match condition {
            Expr::Call(Function::And, parts, _) => {
                parts.iter().map(|part| self.read(part)).collect::<Result<Vec<_>, _>>().map(Hypothesis::all)
            }
            _ => self.reading(condition).map(|reading| reading.here).ok_or(condition),
        }
    }
}

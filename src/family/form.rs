//! The expanded form of an expression in which some parameters may be left free.

use super::expression::Expr;
use crate::arith::affine::Affine;
use crate::arith::integer::{gcd, lcm, power};
use crate::error::Error;
use crate::poly::lazy::{EXPANDED_BITS, LazyInt, Summand, power_bits};
use crate::poly::{dense::ZPoly, sparse::SparsePoly};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The largest exponent, and so the largest degree.
pub const MAX_EXPONENT: i64 = 1_000_000_000_000_000_000;

/// Larger powers of numbers stay unevaluated.
const EVALUATED_BITS: u64 = 129;

/// What one expansion may spend on multiplying terms: under a second.
const EXPANSION_WORK: u64 = 1_500_000;

/// Why an expression has no expansion.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// Its shape depends on a free parameter, as with (T + 1)^n.
    Shapeless,
    /// It has no value at these parameters, though it may at others.
    Undefined(String),
    /// It is no polynomial.
    Invalid(String),
    TooLarge(String),
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Shapeless => Self::input("the expression depends on a parameter that has no value"),
            Refusal::Undefined(message) | Refusal::Invalid(message) | Refusal::TooLarge(message) => {
                Self::input(message)
            }
        }
    }
}

fn invalid<T>(message: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal::Invalid(message.into()))
}

fn undefined<T>(message: &str) -> Result<T, Refusal> {
    Err(Refusal::Undefined(message.into()))
}

fn too_large<T>(message: &str) -> Result<T, Refusal> {
    Err(Refusal::TooLarge(message.into()))
}

/// An exponent, as a function of the one free parameter.
fn checked_exponent(slope: i128, constant: i128) -> Result<Affine, Refusal> {
    if slope.abs().max(constant.abs()) > MAX_EXPONENT.into() {
        return too_large("an exponent is too large: the limit is 10^18");
    }
    Ok(Affine { slope: slope as i64, constant: constant as i64 })
}

fn exponent_sum(a: Affine, b: Affine) -> Result<Affine, Refusal> {
    checked_exponent((a.slope + b.slope).into(), (a.constant + b.constant).into())
}

fn exponent_product(a: Affine, b: Affine) -> Result<Affine, Refusal> {
    let (line, factor) = if b.slope == 0 { (a, b) } else { (b, a) };
    let factor = i128::from(factor.fixed().ok_or(Refusal::Shapeless)?);
    checked_exponent(i128::from(line.slope) * factor, i128::from(line.constant) * factor)
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Base {
    Variable,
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
    /// Expands an expression. A parameter bound to `None` is free; if it is the only one, it may stand in exponents.
    pub fn expand(expression: &Expr, bindings: &[Option<i64>]) -> Result<Self, Refusal> {
        Expander { bindings, work: 0 }.expand(expression)
    }

    fn term(monomial: Monomial, coefficient: BigInt) -> Self {
        Self {
            terms: if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] },
            denominator: BigInt::one(),
        }
    }

    fn collect(mut terms: Vec<(Monomial, BigInt)>, mut denominator: BigInt) -> Result<Self, Refusal> {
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
            let common = terms.iter().fold(denominator.clone(), |g, (_, c)| gcd(&g, c));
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
            let (mut degree, mut powers) = (None, Vec::new());
            for (base, exponent) in monomial {
                match (base, exponent.fixed().map(u64::try_from)) {
                    (Base::Variable, _) => degree = Some(exponent),
                    (Base::Number(n), Some(Ok(exponent))) if n.is_positive() => powers.push((n, exponent)),
                    _ => return Err(Refusal::Shapeless),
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
        self.coefficients()?.into_iter().map(term).collect::<Option<_>>().map(SparsePoly::new).ok_or(Refusal::Shapeless)
    }

    /// The numerator, if it has several terms, only T occurs in them, and few powers of T are missing.
    fn dense_numerator(&self) -> Option<ZPoly> {
        let degree = |monomial: &Monomial| match monomial[..] {
            [] => Some(0),
            [(Base::Variable, exponent)] => usize::try_from(exponent.fixed()?).ok(),
            _ => None,
        };
        let length = degree(&self.terms.get(1).and(self.terms.first())?.0)? + 1;
        let mut coefficients = (length <= 8 * self.terms.len()).then(|| vec![BigInt::ZERO; length])?;
        for (monomial, c) in &self.terms {
            coefficients[degree(monomial)?] = c.clone();
        }
        Some(ZPoly::new(coefficients))
    }

    fn from_dense(numerator: &ZPoly, denominator: BigInt) -> Result<Self, Refusal> {
        let power = |i: i64| Vec::from_iter((i > 0).then_some((Base::Variable, Affine { slope: 0, constant: i })));
        Self::collect(
            numerator.coefficients().iter().zip(0..).map(|(c, i)| (power(i), c.clone())).collect(),
            denominator,
        )
    }

    fn mentions_variable(&self) -> bool {
        self.terms.iter().any(|(monomial, _)| matches!(monomial.first(), Some((Base::Variable, _))))
    }
}

struct Expander<'a> {
    bindings: &'a [Option<i64>],
    work: u64,
}

impl Expander<'_> {
    fn expand(&mut self, expression: &Expr) -> Result<Form, Refusal> {
        let symbol = |base: Base| Form::term(vec![(base, Affine::ONE)], BigInt::one());
        match expression {
            Expr::Number(n) => Ok(Form::term(Vec::new(), n.clone())),
            Expr::Variable => Ok(symbol(Base::Variable)),
            Expr::Parameter(i) => {
                Ok(self.bindings[*i].map_or_else(|| symbol(Base::Parameter(*i)), |k| Form::term(Vec::new(), k.into())))
            }
            Expr::Negation(inner) => {
                let mut form = self.expand(inner)?;
                form.terms.iter_mut().for_each(|(_, c)| *c = -std::mem::take(c));
                Ok(form)
            }
            Expr::Reciprocal(inner) => self.reciprocal(inner),
            Expr::Sum(terms) => self.sum(terms),
            Expr::Product(factors) => factors[1..].iter().try_fold(self.expand(&factors[0])?, |product, factor| {
                let factor = self.expand(factor)?;
                self.multiply(&product, &factor)
            }),
            Expr::Power(base, exponent) => {
                let (base, exponent) = (self.expand(base)?, self.exponent(exponent)?);
                self.power(base, exponent)
            }
        }
    }

    fn spend(&mut self, work: u64) -> Result<(), Refusal> {
        self.work = self.work.saturating_add(work);
        if self.work > EXPANSION_WORK {
            return too_large(
                "the expression is too large to multiply out: a dense polynomial can have a degree of about 1000",
            );
        }
        Ok(())
    }

    fn sum(&mut self, terms: &[Expr]) -> Result<Form, Refusal> {
        let forms: Vec<Form> = terms.iter().map(|term| self.expand(term)).collect::<Result<_, _>>()?;
        let (mut denominator, mut terms) = (BigInt::one(), Vec::with_capacity(forms.len()));
        for form in forms.iter().filter(|form| !form.denominator.is_one()) {
            denominator = lcm(&denominator, &form.denominator);
            self.spend(denominator.bits() / 16)?;
        }
        for form in forms {
            let scale = &denominator / form.denominator;
            self.spend(form.terms.len() as u64 * (scale.bits() / 256))?;
            terms.extend(form.terms.into_iter().map(|(monomial, c)| (monomial, c * &scale)));
        }
        Form::collect(terms, denominator)
    }

    fn reciprocal(&mut self, inner: &Expr) -> Result<Form, Refusal> {
        let form = self.expand(inner)?;
        if form.mentions_variable() {
            return invalid("cannot divide by the variable: only numbers may be divisors");
        }
        let numerator = form.denominator.clone();
        let Some((_, divisor)) = form.coefficients()?.pop() else { return undefined("division by zero") };
        let Some(divisor) = divisor.expand() else {
            return too_large("a divisor is too large: the limit is 2^18 bits");
        };
        Form::collect(vec![(Vec::new(), numerator * divisor.signum())], divisor.abs())
    }

    fn multiply(&mut self, a: &Form, b: &Form) -> Result<Form, Refusal> {
        let size = |form: &Form| {
            form.terms.iter().map(|(monomial, c)| 1 + c.bits() / 2048 + monomial.len() as u64 / 3).sum::<u64>()
        };
        self.spend(size(a) * size(b))?;
        if let (Some(f), Some(g)) = (a.dense_numerator(), b.dense_numerator()) {
            return Form::from_dense(&(&f * &g), &a.denominator * &b.denominator);
        }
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

    fn exponent(&mut self, expression: &Expr) -> Result<Affine, Refusal> {
        let form = self.expand(expression)?;
        if form.mentions_variable() {
            return invalid("the variable cannot stand in an exponent");
        }
        let (mut slope, mut constant) = (0, 0);
        let word = |c: &BigInt| c.to_i64().unwrap_or(i64::MAX).into();
        let is_alone = self.bindings.iter().filter(|binding| binding.is_none()).count() == 1;
        for (monomial, c) in &form.terms {
            match monomial[..] {
                [] => constant = word(c),
                [(Base::Parameter(_), Affine::ONE)] if is_alone && form.denominator.is_one() => slope = word(c),
                _ if self.bindings.contains(&None) => return Err(Refusal::Shapeless),
                _ => return checked_exponent(0, i128::MAX),
            }
        }
        match checked_exponent(slope, constant)? {
            _ if !form.denominator.is_one() => undefined("an exponent is not a whole number"),
            Affine { slope: 0, constant: ..0 } => invalid(format!(
                "the exponent {constant} is negative: a polynomial needs exponents from 0 up, so change the \
                 expression or the range"
            )),
            exponent => Ok(exponent),
        }
    }

    fn power(&mut self, mut base: Form, exponent: Affine) -> Result<Form, Refusal> {
        let one = Form::term(Vec::new(), BigInt::one());
        if exponent == Affine::default() {
            return Ok(one);
        }
        if base.terms.len() != 1 || !base.denominator.is_one() {
            let exponent = exponent.fixed().ok_or(Refusal::Shapeless)? as u64;
            // The last squaring has at least exponent/2 terms on each side, so its cost is known before the others.
            if base.terms.len() > 1 && (exponent / 2).saturating_pow(2) > EXPANSION_WORK {
                self.spend(u64::MAX)?;
            }
            return (0..=exponent.ilog2()).rev().try_fold(one, |x, bit| {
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
}

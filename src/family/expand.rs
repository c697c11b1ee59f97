//! Multiplies an expression out, with some parameters left free.

use super::arithmetic::{Arithmetic, Outcome, WORK};
use super::expression::{At, Expr};
use super::form::{Base, Form, checked_exponent};
use super::refusal::{Refusal, invalid, too_large, undefined};
use super::{blocks::Kept, function::Function, ratio::Ratio};
use crate::arith::affine::Affine;
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

/// What a parameter stands for.
#[derive(Clone, Copy, Debug)]
pub enum Binding {
    Fixed(i64),
    /// constant + slope k, for a free k. If it is the only free one, it may stand in exponents.
    Free(Affine),
}

impl Binding {
    pub const ITSELF: Self = Self::Free(Affine::K);
}

/// The polynomial at fixed values of the parameters.
pub fn value(expression: &Expr, values: &[i64]) -> Outcome<Form> {
    expand(expression, &fixed(values), WORK)
}

pub fn fixed(values: &[i64]) -> Vec<Binding> {
    values.iter().copied().map(Binding::Fixed).collect()
}

pub fn expand(expression: &Expr, bindings: &[Binding], work: u64) -> Outcome<Form> {
    Expander::new(bindings, work).expand(expression)?.polynomial()
}

/// What an expansion that may keep powers comes to.
pub enum Keeping {
    /// There was nothing to keep, so this is what [`expand`] gives.
    Plain(Outcome<Form>),
    Kept(Kept),
    Failed,
}

/// Expands all but long divisions, and the powers of small polynomials from this degree on.
pub fn keep(expression: &Expr, bindings: &[Binding], work: u64, degree: u64) -> Keeping {
    let mut expander = Expander::new(bindings, work);
    expander.arithmetic.kept_degree = Some(degree);
    match expander.expand(expression) {
        outcome if !expander.arithmetic.has_kept => Keeping::Plain(outcome.and_then(Ratio::polynomial)),
        outcome => outcome.map(Ratio::into_parts).map_or(Keeping::Failed, |(numerator, divisor)| {
            Keeping::Kept(Kept { numerator, divisor, assumptions: expander.assumptions })
        }),
    }
}

struct Expander<'a> {
    bindings: &'a [Binding],
    /// The values of the indices of the sums and products around.
    indices: Vec<BigInt>,
    arithmetic: Arithmetic,
    assumptions: Vec<Affine>,
}

impl<'a> Expander<'a> {
    fn new(bindings: &'a [Binding], work: u64) -> Self {
        Self { bindings, indices: Vec::new(), arithmetic: Arithmetic::new(work), assumptions: Vec::new() }
    }

    fn expand(&mut self, expression: &Expr) -> Outcome<Ratio> {
        match expression {
            Expr::Number(n) => Ok(Form::integer(n.clone()).into()),
            Expr::Variable => Ok(Form::symbol(Base::Variable).into()),
            Expr::Parameter(i) => Ok(match self.bindings[*i] {
                Binding::Fixed(value) => Form::integer(value).into(),
                Binding::Free(Affine { slope, constant }) => {
                    let moving = Form::term(vec![(Base::Parameter(*i), Affine::ONE)], slope.into());
                    self.arithmetic.sum(vec![moving, Form::integer(constant)])?.into()
                }
            }),
            Expr::Index(level, _) => Ok(Form::integer(self.indices[*level].clone()).into()),
            Expr::Negation(inner) => Ok(self.expand(inner)?.negated()),
            Expr::Sum(terms) => {
                let terms = self.expand_all(terms)?;
                self.arithmetic.total(terms)
            }
            Expr::Product(factors) => factors[1..].iter().try_fold(self.expand(&factors[0])?, |product, factor| {
                let factor = self.expand(factor)?;
                self.arithmetic.times(&product, &factor)
            }),
            Expr::Reciprocal(inner, at) => {
                let inner = self.expand(inner)?;
                self.arithmetic.reciprocal(inner, *at).map_err(|refusal| refusal.at(*at))
            }
            Expr::Power(base, exponent, at) => self.power(base, exponent).map_err(|refusal| refusal.at(*at)),
            Expr::Call(function, arguments, at) => {
                if let Some(sum) = (*function == Function::Sum).then(|| self.geometric(arguments, *at)).flatten() {
                    return Ok(sum);
                }
                // Functions work on the terms of their arguments.
                let kept_degree = self.arithmetic.kept_degree.take();
                let value = self.call(*function, arguments).map_err(|refusal| refusal.at(*at));
                self.arithmetic.kept_degree = kept_degree;
                value
            }
        }
    }

    /// A sum of powers T^k as (T^(last + 1) - T^first)/(T - 1), if divisions are being kept.
    fn geometric(&mut self, arguments: &[Expr], at: At) -> Option<Ratio> {
        let Expr::Power(base, exponent, _) = &arguments[2] else { return None };
        (self.arithmetic.kept_degree.is_some() && **base == Expr::Variable && **exponent == arguments[3])
            .then_some(())?;
        let (first, last) = (self.exponent(&arguments[0]).ok()?, self.exponent(&arguments[1]).ok()?);
        let end = Affine { constant: last.constant + 1, ..last };
        end.minus(first).fixed().is_none_or(|count| count > 0).then_some(())?;
        let mut difference = |high: Affine, low: Affine| {
            let [high, low] = [high, low].map(|e| self.arithmetic.power(Form::symbol(Base::Variable), e).ok());
            self.arithmetic.sum(vec![high?, low?.negated()]).ok()
        };
        let (top, bottom) = (difference(end, first)?, difference(Affine::ONE, Affine::default())?);
        let inverse = self.arithmetic.reciprocal(bottom.into(), at).ok()?;
        self.assumptions.push(end.minus(first));
        self.arithmetic.times(&top.into(), &inverse).ok()
    }

    fn expand_all(&mut self, parts: &[Expr]) -> Outcome<Vec<Ratio>> {
        parts.iter().map(|part| self.expand(part)).collect()
    }

    fn whole(&mut self, expression: &Expr, function: Function) -> Outcome<BigInt> {
        self.expand(expression)?.polynomial()?.whole(function.name())
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Outcome<Ratio> {
        let (base, exponent) = (self.expand(base)?, self.exponent(exponent)?);
        self.arithmetic.raised(base, exponent)
    }

    fn exponent(&mut self, expression: &Expr) -> Outcome<Affine> {
        let form = self.expand(expression)?.polynomial()?;
        if form.mentions_variable() {
            return invalid("the variable cannot stand in an exponent");
        }
        let (mut slope, mut constant) = (0, 0);
        let word = |c: &BigInt| c.to_i64().unwrap_or(i64::MAX).into();
        let free = self.bindings.iter().filter(|binding| matches!(binding, Binding::Free(_))).count();
        for (monomial, c) in &form.terms {
            match monomial[..] {
                [] => constant = word(c),
                [(Base::Parameter(_), Affine::ONE)] if free == 1 && form.denominator.is_one() => slope = word(c),
                _ if free > 0 => return Err(Refusal::shapeless()),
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

    fn call(&mut self, function: Function, arguments: &[Expr]) -> Outcome<Ratio> {
        match function {
            Function::Sum | Function::Product => self.series(function, arguments),
            Function::And | Function::Or => {
                // The first argument that decides the answer spares the others, as in `m != 0 && n % m == 0`.
                let decisive = function == Function::Or;
                for argument in arguments {
                    if self.whole(argument, function)?.is_zero() != decisive {
                        return Ok(Form::integer(decisive).into());
                    }
                }
                Ok(Form::integer(!decisive).into())
            }
            _ => {
                let values = self.expand_all(arguments)?;
                self.arithmetic.call(function, values)
            }
        }
    }

    /// A sum or a product. As in PARI, the upper end may be a fraction, and one below the lower leaves no term.
    fn series(&mut self, function: Function, arguments: &[Expr]) -> Outcome<Ratio> {
        let (first, last) =
            (self.whole(&arguments[0], function)?, self.expand(&arguments[1])?.polynomial()?.floor(function.name())?);
        let Some(count) = (last - &first + 1u32).max(BigInt::ZERO).to_u64().filter(|&count| count < WORK) else {
            return too_large(format!("the {} is too large to multiply out: it has too many terms", function.name()));
        };
        self.arithmetic.spend(2 * count * arguments[2].size())?;
        let (mut terms, mut product) = (Vec::new(), Ratio::from(Form::integer(1)));
        for i in 0..count {
            self.indices.push(&first + i);
            let term = self.expand(&arguments[2])?;
            self.indices.pop();
            self.arithmetic.spend(term.top.weight())?;
            if function == Function::Sum {
                terms.push(term)
            } else {
                product = self.arithmetic.times(&product, &term)?
            }
        }
        if function == Function::Sum { self.arithmetic.total(terms) } else { Ok(product) }
    }
}

//! Multiplies an expression out, with some parameters left free.

pub mod arithmetic;
mod builtin;
pub mod form;
mod number_functions;
mod radicals;
mod ratio;
pub mod refusal;

use super::shapes::blocks::Kept;
use super::shapes::rational_maps::written_map;
use super::syntax::expression::{At, Expr};
use super::syntax::function::Function;
use crate::arith::affine::Affine;
use arithmetic::{Arithmetic, Outcome, WORK};
use form::{Base, Form, checked_exponent};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};
use number_functions::check_valuation_base;
use ratio::Ratio;
use refusal::{Refusal, invalid, too_large, undefined};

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

/// A rational function at fixed values of the parameters: its numerator, and any polynomial by which that is divided.
pub fn quotient(expression: &Expr, values: &[i64], work: u64) -> Outcome<(Form, Option<Form>)> {
    Expander::new(&fixed(values), work).expand(expression).map(Ratio::into_parts)
}

/// Whether a condition holds at fixed values of the parameters.
pub fn truth(condition: &Expr, values: &[i64]) -> Outcome<bool> {
    Expander::new(&fixed(values), WORK).truth(condition)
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

/// The largest step in the exponents of a sum that is taken as a quotient.
const LARGEST_STEP: i64 = 8;

/// Whether an index occurs once, and only under sums and products.
fn is_linear(expression: &Expr, index: &Expr) -> bool {
    let mut parts = expression.parts().filter(|part| part.mentions(index));
    match (expression, parts.next(), parts.next()) {
        (Expr::Sum(_) | Expr::Product(_) | Expr::Negation(_), Some(only), None) => is_linear(only, index),
        _ => expression == index,
    }
}

/// The exponents origin + step k, for the index k of a sum.
#[derive(Clone, Copy)]
struct SumExponents {
    origin: Affine,
    step: i64,
}

impl SumExponents {
    /// The one at k, plus a number.
    fn at(self, k: Affine, further: i64) -> Option<Affine> {
        let along = |own: i64, of_k: i64| i128::from(own) + i128::from(self.step) * i128::from(of_k);
        checked_exponent(
            along(self.origin.slope, k.slope),
            along(self.origin.constant, k.constant) + i128::from(further),
        )
        .ok()
    }
}

struct Expander<'a> {
    bindings: &'a [Binding],
    /// The values of the indices of the sums and products around.
    indices: Vec<BigInt>,
    arithmetic: Arithmetic,
    assumptions: Vec<Affine>,
}

/// Whether a factor of a product may have a large denominator, which other factors are there to cancel.
fn iterates_rational_map(factor: &Expr) -> bool {
    factor.has(&|part| matches!(part, Expr::Call(Function::Iterate, ..)) && written_map(part).is_some())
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
            Expr::Product(factors) if factors.iter().any(iterates_rational_map) => {
                let powers = factors.iter().map(|factor| self.unraised(factor)).collect::<Outcome<_>>()?;
                self.arithmetic.cancelled_product(powers)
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

    /// The base of a power, its exponent where the innermost index is 0, and the step of that exponent.
    fn exponents<'e>(&mut self, power: &'e Expr, index: &Expr) -> Option<(&'e Expr, SumExponents)> {
        let Expr::Power(base, exponent, _) = power else { return None };
        if base.mentions(index) || !is_linear(exponent, index) {
            return None;
        }
        let [origin, next] = [0, 1].map(|k| self.with_index(k.into(), |expander| expander.affine(exponent).ok()));
        let step = next?.minus(origin?).fixed().filter(|step| (1..=LARGEST_STEP).contains(&step.abs()))?;
        Some((base, SumExponents { origin: origin?, step }))
    }

    /// A power, on the assumption that its exponent is not negative.
    fn assumed_power(&mut self, base: &Form, exponent: Affine) -> Option<Form> {
        exponent.fixed().is_none_or(|x| x >= 0).then(|| self.assumptions.push(exponent))?;
        self.arithmetic.power(base.clone(), exponent).ok()
    }

    /// A sum of terms c T^(a + sk) as a quotient by T^s - r, if divisions are being kept. The coefficient c may have
    /// powers of -1, and powers of other whole numbers that fall as those of T rise; r is its ratio.
    fn geometric(&mut self, arguments: &[Expr], at: At) -> Option<Ratio> {
        let term = &arguments[2];
        let index = self.arithmetic.kept_degree.and(Some(&arguments[3]))?;
        let factors = if let Expr::Product(factors) = term { &factors[..] } else { std::slice::from_ref(term) };
        let (moving, constants): (Vec<&Expr>, Vec<&Expr>) = factors.iter().partition(|factor| factor.mentions(index));
        let moving: Vec<_> = moving.into_iter().map(|power| self.exponents(power, index)).collect::<Option<_>>()?;
        let (of_variable, of_numbers): (Vec<_>, Vec<_>) =
            moving.into_iter().partition(|(base, _)| **base == Expr::Variable);
        let [(_, degrees)] = of_variable[..] else { return None };
        let first = self.affine(&arguments[0]).ok()?;
        let last = self.affine(&arguments[1]).ok()?;
        let (lowest, highest) = if degrees.step > 0 { (first, last) } else { (last, first) };
        let variable = Form::symbol(Base::Variable);
        let step = Affine { slope: 0, constant: degrees.step.abs() };
        let low = degrees.at(lowest, 0)?;
        let end = degrees.at(highest, step.constant)?;
        // The formula needs an end that is not before the first exponent.
        end.minus(low).fixed().is_none_or(|x| x >= 0).then(|| self.assumptions.push(end.minus(low)))?;
        // Times T^s - r, all terms cancel but these two.
        let mut upper = self.assumed_power(&variable, end)?;
        let mut lower = self.assumed_power(&variable, low)?;
        let mut ratio = Form::integer(1);
        for (base, exponents) in of_numbers {
            let number = self.whole(base, Function::Sum).ok().filter(|number| !number.is_zero())?;
            if !number.magnitude().is_one() && exponents.step * degrees.step >= 0 {
                return None;
            }
            let base = Form::integer(number);
            let fall = Affine { slope: 0, constant: exponents.step.abs() };
            for (product, exponent) in
                [(&mut upper, exponents.at(highest, 0)?), (&mut lower, exponents.at(lowest, 0)?), (&mut ratio, fall)]
            {
                let power = self.assumed_power(&base, exponent)?;
                *product = self.arithmetic.multiply(product, &power).ok()?;
            }
        }
        let lower = self.arithmetic.multiply(&lower, &ratio).ok()?;
        let leading = self.arithmetic.power(variable, step).ok()?;
        let top = self.arithmetic.sum(vec![upper, lower.negated()]).ok()?;
        let bottom = self.arithmetic.sum(vec![leading, ratio.negated()]).ok()?;
        let inverse = self.arithmetic.reciprocal(bottom.into(), at).ok()?;
        constants.into_iter().try_fold(self.arithmetic.times(&top.into(), &inverse).ok()?, |product, factor| {
            let factor = self.expand(factor).ok()?;
            self.arithmetic.times(&product, &factor).ok()
        })
    }

    fn expand_all(&mut self, parts: &[Expr]) -> Outcome<Vec<Ratio>> {
        parts.iter().map(|part| self.expand(part)).collect()
    }

    fn whole(&mut self, expression: &Expr, function: Function) -> Outcome<BigInt> {
        self.expand(expression)?.polynomial()?.whole(function.name())
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Outcome<Ratio> {
        let base = self.expand(base)?;
        let exponent = self.exponent(exponent)?;
        self.arithmetic.raised(base, exponent)
    }

    /// A factor as a base and an exponent.
    fn unraised(&mut self, factor: &Expr) -> Outcome<(Ratio, Affine)> {
        match factor {
            Expr::Power(base, exponent, at) => {
                Ok((self.expand(base)?, self.exponent(exponent).map_err(|refusal| refusal.at(*at))?))
            }
            _ => Ok((self.expand(factor)?, Affine::ONE)),
        }
    }

    fn exponent(&mut self, expression: &Expr) -> Outcome<Affine> {
        match self.affine(expression)? {
            Affine { slope: 0, constant: constant @ ..0 } => invalid(format!(
                "the exponent {constant} is negative: a polynomial needs exponents from 0 up, so change the \
                 expression or the range"
            )),
            exponent => Ok(exponent),
        }
    }

    /// A whole number of either sign, as a function of the free parameter.
    fn affine(&mut self, expression: &Expr) -> Outcome<Affine> {
        let form = self.expand(expression)?.polynomial()?;
        if form.mentions_variable() {
            return invalid("the variable cannot stand in an exponent");
        }
        let mut slope = 0;
        let mut constant = 0;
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
        let value = checked_exponent(slope, constant)?;
        if form.denominator.is_one() { Ok(value) } else { undefined("an exponent is not a whole number") }
    }

    fn call(&mut self, function: Function, arguments: &[Expr]) -> Outcome<Ratio> {
        match function {
            Function::Sum | Function::Product => self.series(function, arguments),
            Function::MinimalPolynomial => self.minimal_polynomial(arguments),
            Function::RootOfUnity => invalid("a root of unity cannot stand in an exponent, or in another function"),
            Function::And | Function::Or => {
                // The first argument that decides the answer spares the others, as in `m != 0 && n % m == 0`.
                let decisive = function == Function::Or;
                for argument in arguments {
                    if self.truth(argument)? == decisive {
                        return Ok(Form::integer(decisive).into());
                    }
                }
                Ok(Form::integer(!decisive).into())
            }
            Function::Not => Ok(Form::integer(!self.truth(&arguments[0])?).into()),
            Function::Compare(comparison) if self.is_infinite(&arguments[0])? || self.is_infinite(&arguments[1])? => {
                let [left, right] = [self.is_infinite(&arguments[0])?, self.is_infinite(&arguments[1])?];
                // The other side must have a value too.
                if left != right {
                    self.expand(&arguments[usize::from(left)])?;
                }
                Ok(Form::integer(comparison.holds(left.cmp(&right))).into())
            }
            _ => {
                let values = self.expand_all(arguments)?;
                self.arithmetic.call(function, values)
            }
        }
    }

    /// As in PARI, any value but 0 is true.
    fn truth(&mut self, condition: &Expr) -> Outcome<bool> {
        if self.is_infinite(condition)? {
            return Ok(true);
        }
        let numerator = self.expand(condition)?.polynomial()?.split_denominator().0;
        Ok(!numerator.lazy_whole("a condition")?.is_zero())
    }

    /// Whether it is a valuation of 0. As in PARI, that can be compared but not computed with.
    fn is_infinite(&mut self, expression: &Expr) -> Outcome<bool> {
        let Expr::Call(Function::Valuation, arguments, _) = expression else { return Ok(false) };
        check_valuation_base(&self.whole(&arguments[1], Function::Valuation)?)?;
        Ok(!self.truth(&arguments[0])?)
    }

    /// A sum or a product. As in PARI, the upper end may be a fraction, and one below the lower leaves no term.
    fn series(&mut self, function: Function, arguments: &[Expr]) -> Outcome<Ratio> {
        let first = self.whole(&arguments[0], function)?;
        let last = self.expand(&arguments[1])?.polynomial()?.floor(function.name())?;
        let Some(count) = (last - &first + 1u32).max(BigInt::ZERO).to_u64().filter(|&count| count < WORK) else {
            return too_large(format!("the {} is too large to multiply out: it has too many terms", function.name()));
        };
        self.arithmetic.spend(2 * count * arguments[2].size())?;
        let term = &arguments[2];
        let indices = (0..count).map(|i| &first + i);
        if function == Function::Sum {
            let terms = indices.map(|index| self.term_at(index, term)).collect::<Outcome<_>>()?;
            return self.arithmetic.total(terms);
        }
        if iterates_rational_map(term) {
            let powers = indices.map(|index| self.with_index(index, |expander| expander.unraised(term)));
            let powers = powers.collect::<Outcome<_>>()?;
            return self.arithmetic.cancelled_product(powers);
        }
        let mut product = Ratio::from(Form::integer(1));
        for index in indices {
            let factor = self.term_at(index, term)?;
            product = self.arithmetic.times(&product, &factor)?;
        }
        Ok(product)
    }

    fn term_at(&mut self, index: BigInt, term: &Expr) -> Outcome<Ratio> {
        let value = self.with_index(index, |expander| expander.expand(term))?;
        self.arithmetic.spend(value.top.weight())?;
        Ok(value)
    }

    /// Does some work inside a sum or a product, at one value of its index.
    fn with_index<T>(&mut self, index: BigInt, work: impl FnOnce(&mut Self) -> T) -> T {
        self.indices.push(index);
        let outcome = work(self);
        self.indices.pop();
        outcome
    }
}

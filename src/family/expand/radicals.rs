//! The value of `minpoly`: the minimal polynomial of an expression in radicals and roots of unity.

use super::Expander;
use super::arithmetic::Outcome;
use super::form::Form;
use super::ratio::Ratio;
use super::refusal::{Obstacle, Refusal, invalid, too_large, undefined};
use crate::family::syntax::expression::Expr;
use crate::family::syntax::function::Function;
use crate::field::algebraic::{Algebraic, Failure, RADICAL_DEGREE};
use crate::poly::rational::Rational;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// The digits of the first try, and of the last.
const DIGITS: [i64; 5] = [64, 256, 1024, 4096, 16_384];

/// The most terms of a sum or a product.
const MOST_TERMS: u64 = 4096;

enum Setback {
    TooFewDigits,
    Refused(Refusal),
}

impl From<Refusal> for Setback {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Failure> for Setback {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::TooFewDigits => Self::TooFewDigits,
            Failure::DivisionByZero => Refusal::new(Obstacle::Undefined, "division by zero").into(),
            Failure::TooLarge => Refusal::new(Obstacle::TooLarge, limit()).into(),
        }
    }
}

fn limit() -> String {
    format!("minpoly is too large: each step may have the degree {RADICAL_DEGREE}, and 2^19 bits in its coefficients")
}

fn may_be_irrational(expression: &Expr) -> bool {
    expression.has(&|part| matches!(part, Expr::Power(..) | Expr::Call(Function::RootOfUnity, ..)))
}

fn whole(n: i32) -> Algebraic {
    Algebraic::rational(n.into(), 1.into())
}

impl Expander<'_> {
    fn fraction(&mut self, expression: &Expr) -> Outcome<Rational> {
        let (numerator, denominator) = self.expand(expression)?.polynomial()?.split_denominator();
        let name = Function::MinimalPolynomial.name();
        Ok(Rational::new(numerator.whole(name)?, denominator.whole(name)?))
    }

    fn algebraic_series(&mut self, function: Function, arguments: &[Expr], digits: i64) -> Result<Algebraic, Setback> {
        let first = self.whole(&arguments[0], function)?;
        let last = self.expand(&arguments[1])?.polynomial()?.floor(function.name())?;
        let count = (last - &first + 1u32).max(BigInt::ZERO).to_u64().filter(|&count| count <= MOST_TERMS);
        let is_sum = function == Function::Sum;
        (0..count.ok_or(Failure::TooLarge)?).try_fold(whole((!is_sum).into()), |total, i| {
            self.arithmetic.spend(2 * arguments[2].size())?;
            let term = self.with_index(&first + i, |expander| expander.algebraic(&arguments[2], digits))?;
            Ok(if is_sum { total.plus(&term)? } else { total.times(&term)? })
        })
    }

    fn algebraic(&mut self, expression: &Expr, digits: i64) -> Result<Algebraic, Setback> {
        let mut value = |part: &Expr| self.algebraic(part, digits);
        Ok(match expression {
            Expr::Sum(terms) => terms.iter().try_fold(whole(0), |sum, x| Ok::<_, Setback>(sum.plus(&value(x)?)?))?,
            Expr::Product(factors) => {
                factors.iter().try_fold(whole(1), |product, x| Ok::<_, Setback>(product.times(&value(x)?)?))?
            }
            Expr::Negation(inner) => value(inner)?.times(&whole(-1))?,
            Expr::Reciprocal(inner, _) => value(inner)?.inverse()?,
            Expr::Power(base, exponent, _) => {
                let base = value(base)?;
                let exponent = self.fraction(exponent)?;
                let (p, q) =
                    exponent.numerator().to_i64().zip(exponent.denominator().to_u64()).ok_or(Failure::TooLarge)?;
                base.power(p, q, digits)?
            }
            Expr::Call(Function::RootOfUnity, arguments, at) => {
                let n = self.whole(&arguments[0], Function::RootOfUnity).map_err(|refusal| refusal.at(*at))?;
                let n = if n.is_positive() { Ok(n) } else { undefined("zeta(n) is defined from n = 1 on") };
                Algebraic::root_of_unity(n.map_err(|refusal| refusal.at(*at))?.to_u64().unwrap_or(u64::MAX), digits)?
            }
            Expr::Call(function @ (Function::Sum | Function::Product), arguments, _)
                if may_be_irrational(expression) =>
            {
                self.algebraic_series(*function, arguments, digits)?
            }
            _ => {
                let x = self.fraction(expression)?;
                Algebraic::rational(x.numerator().clone(), x.denominator().clone())
            }
        })
    }

    /// The arguments are the number and the variable.
    pub(super) fn minimal_polynomial(&mut self, arguments: &[Expr]) -> Outcome<Ratio> {
        if arguments[0].mentions(&Expr::Variable) {
            return invalid("minpoly takes a number, such as sqrt(2) + I; each letter in it needs a value or a range");
        }
        for digits in DIGITS {
            match self.algebraic(&arguments[0], digits) {
                Ok(number) => {
                    let f = number.minimal_polynomial();
                    let variable = self.expand(&arguments[1])?;
                    return self.arithmetic.compose(Form::from_dense(&f.numerator, f.denominator)?.into(), &variable);
                }
                Err(Setback::Refused(refusal)) => return Err(refusal),
                Err(Setback::TooFewDigits) => {}
            }
        }
        too_large(limit())
    }
}

//! Whole numbers that depend on the parameters: conditions, and the ends of ranges.

use crate::arith::factoring::trial_division::is_squarefree_word;
use crate::arith::kronecker::kronecker_of_words;
use crate::arith::primality::is_prime_word;
use crate::family::expand;
use crate::family::expand::form::Form;
use crate::family::expand::refusal::Refusal;
use crate::family::syntax::expression::Expr;
use crate::family::syntax::function::Function;
use num_bigint::BigInt;
use num_integer::{Integer, Roots};
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

/// A function without a rule for intervals is tried at every point of its arguments, if there are at most so many.
const MOST_POINTS: u64 = 4096;

/// The value in machine words. `None` leaves it to exact arithmetic, which also names any fault.
fn quick(expression: &Expr, values: &[i64]) -> Option<i64> {
    let of = |part: &Expr| quick(part, values);
    match expression {
        Expr::Number(n) => n.to_i64(),
        Expr::Parameter(i) => Some(values[*i]),
        Expr::Negation(inner) => of(inner)?.checked_neg(),
        Expr::Sum(terms) => terms.iter().try_fold(0i64, |sum, term| sum.checked_add(of(term)?)),
        Expr::Product(factors) => factors.iter().try_fold(1i64, |product, factor| match factor {
            Expr::Reciprocal(divisor, _) => {
                of(divisor).filter(|&d| product.checked_rem(d) == Some(0)).map(|d| product / d)
            }
            _ => product.checked_mul(of(factor)?),
        }),
        Expr::Power(base, exponent, _) => of(base)?.checked_pow(of(exponent)?.try_into().ok()?),
        Expr::Call(function, arguments, _) => quick_call(*function, arguments, values),
        Expr::Variable | Expr::Index(..) | Expr::Reciprocal(..) => None,
    }
}

fn quick_call(function: Function, arguments: &[Expr], values: &[i64]) -> Option<i64> {
    let of = |i: usize| quick(&arguments[i], values);
    Some(match function {
        Function::Remainder => of(0)?.checked_rem_euclid(of(1)?)?,
        Function::Gcd => of(0)?.unsigned_abs().gcd(&of(1)?.unsigned_abs()).try_into().ok()?,
        Function::IsPrime => is_prime_word(of(0)?.max(0) as u64).into(),
        Function::IsSquarefree => is_squarefree_word(of(0)?.unsigned_abs()).into(),
        Function::IsSquare => of(0).map(|n| n >= 0 && n.isqrt().pow(2) == n)?.into(),
        Function::IsPower if arguments.len() == 2 => is_power(of(0)?, of(1)?)?.into(),
        Function::Valuation => valuation(of(0)?, of(1)?)?,
        Function::Kronecker => kronecker_of_words(of(0)?, of(1)?).into(),
        Function::Compare(comparison) => comparison.holds(of(0)?.cmp(&of(1)?)).into(),
        Function::Not => (of(0)? == 0).into(),
        Function::And => (0..arguments.len()).try_fold(true, |all, i| Some(all && of(i)? != 0))?.into(),
        Function::Or => (0..arguments.len()).try_fold(false, |any, i| Some(any || of(i)? != 0))?.into(),
        _ => return None,
    })
}

fn is_power(n: i64, k: i64) -> Option<bool> {
    let k = u32::try_from(k).ok().filter(|&k| k > 0)?;
    let has_sign_of_power = n >= 0 || k % 2 == 1;
    Some(has_sign_of_power && n.unsigned_abs().nth_root(k).pow(k) == n.unsigned_abs())
}

fn valuation(mut n: i64, p: i64) -> Option<i64> {
    if n == 0 || p.unsigned_abs() < 2 {
        return None;
    }
    let mut exponent = 0;
    while n % p == 0 {
        n /= p;
        exponent += 1;
    }
    Some(exponent)
}

/// As in PARI, any value but 0 is true.
pub fn holds(condition: &Expr, values: &[i64]) -> Result<bool, Refusal> {
    quick(condition, values).map_or_else(|| expand::truth(condition, values), |value| Ok(value != 0))
}

/// The value, rounded down and rounded up.
pub fn rounded(formula: &Expr, values: &[i64]) -> Result<Interval, Refusal> {
    if let Some(value) = quick(formula, values) {
        return Ok((value.into(), value.into()));
    }
    floor_and_ceiling(expand::value(formula, values)?)
}

fn floor_and_ceiling(number: Form) -> Result<Interval, Refusal> {
    Ok((number.clone().floor("a range")?, -number.negated().floor("a range")?))
}

/// The same in words, for a formula whose bounds are known to fit. Each of its parts has passed the limit on work by
/// itself, so their total has none.
pub fn rounded_words(formula: &Expr, values: &[i64]) -> Option<(i64, i64)> {
    let exactly = || {
        let number = expand::expand(formula, &expand::fixed(values), u64::MAX).ok()?;
        let (low, high) = floor_and_ceiling(number).ok()?;
        low.to_i64().zip(high.to_i64())
    };
    quick(formula, values).map(|value| (value, value)).or_else(exactly)
}

/// Whether two formulas in this many parameters differ by a positive constant.
pub fn exceeds(larger: &Expr, smaller: &Expr, parameters: usize) -> bool {
    let difference = Expr::Sum(vec![larger.clone(), Expr::Negation(Box::new(smaller.clone()))]);
    let form = expand::expand(&difference, &vec![expand::Binding::ITSELF; parameters], crate::family::TRIAL_WORK);
    form.is_ok_and(|form| matches!(&form.terms[..], [(monomial, c)] if monomial.is_empty() && c.is_positive()))
}

pub type Interval = (BigInt, BigInt);

fn hull(values: impl IntoIterator<Item = BigInt>) -> Option<Interval> {
    values.into_iter().map(|x| (x.clone(), x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// Bounds on a formula while each parameter stays within its own. `None` if there is no proof that it has a value.
pub fn bounds(formula: &Expr, ranges: &[(i64, i64)]) -> Option<Interval> {
    by_points(formula, ranges)
        .or_else(|| by_intervals(formula, ranges))
        .filter(|(low, high)| low.bits().max(high.bits()) <= 1024)
}

fn by_points(formula: &Expr, ranges: &[(i64, i64)]) -> Option<Interval> {
    let mut points = vec![Vec::new()];
    for (i, &(low, high)) in ranges.iter().enumerate() {
        let high = if formula.mentions(&Expr::Parameter(i)) { high } else { low };
        if (high.abs_diff(low) + 1).saturating_mul(points.len() as u64) > MOST_POINTS {
            return None;
        }
        points =
            points.iter().flat_map(|point| (low..=high).map(move |value| [&point[..], &[value]].concat())).collect();
    }
    let fits = |(low, high): &Interval| low.bits().max(high.bits()) <= 1024;
    let ends: Vec<Interval> =
        points.iter().map(|point| rounded(formula, point).ok().filter(fits)).collect::<Option<_>>()?;
    hull(ends.into_iter().flat_map(|(low, high)| [low, high]))
}

fn by_intervals(formula: &Expr, ranges: &[(i64, i64)]) -> Option<Interval> {
    let of = |part: &Expr| bounds(part, ranges);
    let corners =
        |a: Interval, b: Interval| [(a.0.clone(), b.0.clone()), (a.0, b.1.clone()), (a.1.clone(), b.0), (a.1, b.1)];
    let size = |(low, high): Interval| low.abs().max(high.abs());
    let without_zero = |part: &Expr| of(part).filter(|(low, high)| low.is_positive() || high.is_negative());
    match formula {
        Expr::Parameter(i) => Some((ranges[*i].0.into(), ranges[*i].1.into())),
        Expr::Negation(inner) => of(inner).map(|(low, high)| (-high, -low)),
        Expr::Sum(terms) => {
            terms.iter().try_fold(Interval::default(), |sum, term| of(term).map(|x| (sum.0 + x.0, sum.1 + x.1)))
        }
        Expr::Product(factors) => {
            factors.iter().try_fold((BigInt::one(), BigInt::one()), |product, factor| match factor {
                Expr::Reciprocal(divisor, _) => hull(
                    corners(product, without_zero(divisor)?)
                        .into_iter()
                        .flat_map(|(a, b)| [a.div_floor(&b), a.div_ceil(&b)]),
                ),
                _ => hull(corners(product, of(factor)?).map(|(a, b)| a * b)),
            })
        }
        Expr::Power(base, exponent, _) if is_whole(exponent) => {
            let base = of(base)?;
            let exponent = of(exponent).filter(|(low, _)| !low.is_negative())?;
            let largest = Pow::pow(size(base.clone()).max(BigInt::one()), exponent.1.to_u8()?);
            let least = if base.0.is_negative() {
                -&largest
            } else if base.0.is_zero() {
                base.0
            } else {
                Pow::pow(base.0, exponent.0.to_u8()?)
            };
            Some((least, largest))
        }
        Expr::Call(Function::Remainder, arguments, _) if arguments.iter().all(is_whole) => {
            of(&arguments[0]).and(without_zero(&arguments[1])).map(|modulus| (BigInt::ZERO, size(modulus)))
        }
        Expr::Call(Function::Gcd, arguments, _) if arguments.iter().all(is_whole) => {
            Some((BigInt::ZERO, size(of(&arguments[0])?).max(size(of(&arguments[1])?))))
        }
        Expr::Call(Function::Kronecker, arguments, _) if arguments.iter().all(is_whole) => {
            of(&arguments[0]).and(of(&arguments[1])).map(|_| (-BigInt::one(), BigInt::one()))
        }
        _ => None,
    }
}

/// Whether nothing in a formula can make a fraction.
fn is_whole(formula: &Expr) -> bool {
    !formula.has(&|part| match part {
        Expr::Reciprocal(..) => true,
        Expr::Call(function, ..) => !function.keeps_integers(),
        _ => false,
    })
}

/// A period of a formula in one parameter, while the others keep these values. It has one if the parameter stands
/// only in polynomials under `%` or `gcd`.
pub fn period(formula: &Expr, parameter: usize, values: &[i64]) -> Option<u64> {
    let moves = |part: &Expr| part.mentions(&Expr::Parameter(parameter));
    let is_polynomial = |part: &Expr| {
        !part.has(&|inner| match inner {
            Expr::Power(_, exponent, _) => moves(exponent),
            Expr::Call(..) => moves(inner),
            _ => matches!(inner, Expr::Reciprocal(..)),
        })
    };
    let modulo = |top: &Expr, modulus: &Expr| {
        (is_polynomial(top) && !moves(modulus))
            .then(|| quick(modulus, values))?
            .map(i64::unsigned_abs)
            .filter(|&m| m > 0)
    };
    let direct = match formula {
        _ if !moves(formula) => Some(1),
        Expr::Parameter(_) => return None,
        Expr::Call(Function::Remainder, parts, _) => modulo(&parts[0], &parts[1]),
        Expr::Call(Function::Gcd, parts, _) => modulo(&parts[0], &parts[1]).or_else(|| modulo(&parts[1], &parts[0])),
        _ => None,
    };
    direct.or_else(|| formula.parts().try_fold(1, |all, part| common_period(all, period(part, parameter, values)?)))
}

pub fn common_period(a: u64, b: u64) -> Option<u64> {
    (a / a.gcd(&b)).checked_mul(b)
}

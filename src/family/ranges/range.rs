//! Ranges as users type them.

use super::formula;
use super::range_list::Span;
use crate::error::{Error, Result, abridge};
use crate::family::expand::form::MAX_EXPONENT;
use crate::family::syntax::expression::Expr;
use crate::family::syntax::fault::Fault;
use crate::family::syntax::parser::{Dialect, is_minus, parse_as};
use crate::message::{Setting, message};
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};
use std::ops::RangeInclusive;

/// Reads a range that includes both ends: `2..500`, `2..=500`, `-5..5`, `2..1e6`, `2..10^6`, `2..1_000`, or one number.
///
/// ```
/// assert_eq!(dedekind::parse_range("-5..1e3")?, -5..=1000);
/// # Ok::<(), dedekind::Error>(())
/// ```
pub fn parse_range(text: &str) -> Result<RangeInclusive<i64>> {
    let (low, high) =
        text.split_once("..").map_or((text, text), |(low, high)| (low, high.strip_prefix('=').unwrap_or(high)));
    let read = |end: &str| {
        bound(end).or_else(|| constant(Span::new(end)).ok()).ok_or_else(|| {
            Error::input(format!(
                "cannot read the range '{}': each end must be a whole number of at most 18 digits, as in 2..500, \
                 -5..5 or 2..1e6",
                abridge(text)
            ))
        })
    };
    checked(read(low)?..=read(high)?)
}

/// Refuses a range that runs backward or past 10^18.
pub fn checked(range: RangeInclusive<i64>) -> Result<RangeInclusive<i64>> {
    let low = *range.start();
    let high = *range.end();
    if low > high {
        return Err(Error::input(backward(low, high)));
    }
    if low.unsigned_abs().max(high.unsigned_abs()) > MAX_EXPONENT as u64 {
        return Err(Error::input(format!(
            "the range {low}..{high} is too large: its ends must lie within 10^18 of zero"
        )));
    }
    Ok(range)
}

/// What the range of a parameter may depend on.
#[derive(Default)]
pub struct EarlierParameters<'a> {
    /// All parameters, and the bounds of those before this one.
    pub names: &'a [String],
    pub earlier: &'a [(i64, i64)],
}

/// An end or a step in a list of ranges, with its bounds.
pub fn formula(piece: Span<'_>, scope: &EarlierParameters<'_>) -> Result<(Expr, (i64, i64)), Fault> {
    let shifted = |fault: Fault| Fault::new(piece.offset + fault.offset, fault.message);
    let formula = match bound(piece.text) {
        Some(value) => Expr::Number(value.into()),
        None => parse_as(Dialect::Range, piece.text, scope.names).map_err(shifted)?.expression,
    };
    let used = |&i: &usize| formula.mentions(&Expr::Parameter(i));
    if let Some(i) = (scope.earlier.len()..scope.names.len()).find(used) {
        let name = &scope.names[i];
        return Err(piece.fault(format!(
            "the range is circular or out of order: it needs {name}, but may use only parameters given before it"
        )));
    }
    let least: Vec<i64> = scope.earlier.iter().map(|&(low, _)| low).collect();
    let (down, up) = formula::rounded(&formula, &least).map_err(|refusal| shifted(refusal.fault(piece.text)))?;
    if down != up && !(0..least.len()).any(|i| used(&i)) {
        return Err(piece.fault("expected a whole number"));
    }
    let (low, high) = formula::bounds(&formula, scope.earlier).ok_or_else(|| {
        piece.fault(message![
            "this is too large, or cannot be bounded over the earlier ranges: give a plain range, and narrow it with ",
            Setting::Condition,
        ])
    })?;
    let word = |end: BigInt| end.to_i64().filter(|end| end.unsigned_abs() <= MAX_EXPONENT as u64);
    let bounds = word(low)
        .zip(word(high))
        .ok_or_else(|| piece.fault("this is too large: a range must lie within 10^18 of zero"))?;
    Ok((formula, bounds))
}

/// An end or a step that depends on nothing.
pub fn constant(piece: Span<'_>) -> Result<i64, Fault> {
    formula(piece, &EarlierParameters::default()).map(|(_, (value, _))| value)
}

/// What to say of one value such as `1-1000`, which looks like a range.
pub fn dash_doubt(text: &str) -> Option<String> {
    let (at, dash) = text.char_indices().skip(1).find(|&(_, c)| is_minus(c))?;
    let low = bound(&text[..at])?;
    let high = bound(&text[at + dash.len_utf8()..])?;
    (low < high).then(|| format!("a dash subtracts: for a range, write {low}..{high}"))
}

pub fn backward(low: i64, high: i64) -> String {
    format!("the range {low}..{high} is empty, as it runs backward: write {high}..{low}")
}

fn bound(text: &str) -> Option<i64> {
    let mut text = text.trim().replace('_', "");
    if let Some((mantissa, exponent)) = text.split_once(['e', 'E']) {
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        text = format!("{whole}{fraction}*10^{}/10^{}", exponent.parse::<u8>().ok()?, fraction.len());
    }
    let value: Polynomial =
        text.parse().ok().filter(|_| !text.contains(|c: char| c.is_alphabetic() || ",;.=$".contains(c)))?;
    (value.degree() == 0 && value.denominator.is_one()).then(|| value.numerator.coefficient(0).to_i64())?
}

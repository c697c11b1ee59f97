//! Ranges as users type them.

use super::{fault::Fault, range_list::Piece};
use crate::error::{Error, Result, abridge};
use crate::poly::rational::Polynomial;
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
        bound(end).ok_or_else(|| {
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
    let (low, high) = (*range.start(), *range.end());
    if low > high {
        return Err(Error::input(format!("the range {low}..{high} runs backward: write {high}..{low}")));
    }
    if low.unsigned_abs().max(high.unsigned_abs()) > super::form::MAX_EXPONENT as u64 {
        return Err(Error::input(format!(
            "the range {low}..{high} is too large: its ends must lie within 10^18 of zero"
        )));
    }
    Ok(range)
}

/// An end or a step in a list of ranges.
pub fn constant(piece: Piece<'_>) -> Result<i64, Fault> {
    bound(piece.text)
        .filter(|value| value.unsigned_abs() <= super::form::MAX_EXPONENT as u64)
        .ok_or_else(|| piece.fault("expected a whole number within 10^18 of zero, such as 500 or 1e6"))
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

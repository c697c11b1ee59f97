//! Reads one cell as a whole number, or as a cell that has no value.

use crate::family::syntax::parser::is_minus;
use crate::text::cells::Cell;
use std::borrow::Cow;

/// How databases, spreadsheets, R and Python write a cell that has no value.
const NULLS: [&str; 11] = ["", "\\N", "NULL", "NA", "N/A", "<NA>", "NaN", "None", "nil", "missing", "-"];

/// What a spreadsheet leaves of a cell that it took for a formula, as it does `-10 + x^3`.
pub const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#NAME?", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#ERROR!"];

/// A floating-point number with more digits may have been rounded.
const EXACT_DIGITS: usize = 15;

/// The cell without the quotes of CSV, Python or Markdown, or the apostrophe by which a spreadsheet marks text.
pub fn unquoted<'a>(cell: &Cell<'a>) -> Cell<'a> {
    let cell = cell.inside_quotes().unwrap_or(*cell);
    match cell.text.as_bytes() {
        [b'\'', .., b'\''] | [b'`', .., b'`'] => cell.part(1, cell.text.len() - 1),
        [b'\'', ..] => cell.part(1, cell.text.len()),
        _ => cell,
    }
}

pub struct Integer<'a> {
    pub is_negative: bool,
    pub digits: Cow<'a, str>,
}

impl<'a> Integer<'a> {
    pub fn read(cell: &Cell<'a>) -> Option<Self> {
        let text = unquoted(cell).text;
        let unsigned = text.strip_prefix(|c| is_minus(c) || c == '+').unwrap_or(text).trim_start();
        let digits = if is_digits(unsigned) { unsigned.into() } else { whole_float(unsigned)?.into() };
        Some(Self { is_negative: text.starts_with(is_minus), digits })
    }

    pub fn value<T: std::str::FromStr + std::ops::Neg<Output = T>>(&self) -> Option<T> {
        let size: T = self.digits.parse().ok()?;
        Some(if self.is_negative { -size } else { size })
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of `10.`, `10.0` or `1.00e+01`, if all of them are written, and of a round number such as R's `1e+05`.
fn whole_float(text: &str) -> Option<String> {
    if let [digit @ b'0'..=b'9', b'e' | b'E', b'+', b'0', zeros @ b'0'..=b'9'] = *text.as_bytes() {
        return Some(format!("{}{}", char::from(digit), "0".repeat(usize::from(zeros - b'0'))));
    }
    let (whole, rest) = text.split_once('.').filter(|(whole, _)| is_digits(whole))?;
    let (fraction, exponent) = match rest.split_once(['e', 'E']) {
        Some((fraction, exponent)) => (fraction, exponent.parse().ok()?),
        // In 10.000 the point may separate thousands.
        None if rest.len() == 3 => return None,
        None => (rest, 0),
    };
    let (shifted, zeros) = fraction.split_at_checked(exponent)?;
    let digits = format!("{whole}{shifted}");
    let is_exact = is_digits(&digits) && digits.len() <= EXACT_DIGITS && zeros.bytes().all(|byte| byte == b'0');
    is_exact.then_some(digits)
}

pub fn is_integer(cell: &Cell<'_>) -> bool {
    Integer::read(cell).is_some()
}

pub fn is_missing(cell: &Cell<'_>) -> bool {
    let text = unquoted(cell).text;
    let is_null = || NULLS.iter().chain(&SPREADSHEET_ERRORS).any(|null| text.eq_ignore_ascii_case(null));
    text.len() < 8 && (is_null() || text.chars().all(is_minus))
}

/// Whether the digits that end one text and open the next could be one number, as in 12,345.
pub fn is_digit_group(left: &str, right: &str) -> bool {
    let before = left.bytes().rev().take_while(u8::is_ascii_digit).count();
    let after = right.bytes().take_while(u8::is_ascii_digit).count();
    (1..=3).contains(&before) && after == 3
}

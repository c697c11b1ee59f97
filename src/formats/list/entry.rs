//! Reads one cell as a polynomial or as a list of coefficients.

use crate::error::{Error, abridge};
use crate::family::parser::{self, Fault, MAX_DIGITS, is_minus};
use crate::family::{form::Form, member::Member};
use crate::formats::cells::Cell;
use crate::poly::small::{SMALL_DEGREE, SmallPoly};
use num_bigint::BigInt;

pub enum Entry {
    /// A short list of small coefficients, in the file's order.
    Words(Vec<i64>),
    /// Any other list.
    Numbers(Vec<BigInt>),
    Polynomial(Member),
}

/// The sign and the digits of a cell that holds an integer.
fn integer<'a>(cell: &Cell<'a>) -> Option<(bool, &'a str)> {
    let text = cell.inside_quotes().unwrap_or(*cell).text;
    let digits = text.strip_prefix(|c| is_minus(c) || c == '+').unwrap_or(text).trim_start();
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| (text.starts_with(is_minus), digits))
}

pub fn is_integer(cell: &Cell<'_>) -> bool {
    integer(cell).is_some()
}

impl Entry {
    /// Offsets in the fault count from the start of the text that the cells are part of.
    pub fn from_items(items: &[Cell<'_>]) -> Result<Self, Fault> {
        let word = |cell: &Cell<'_>| {
            integer(cell)
                .and_then(|(negative, digits)| Some(digits.parse::<i64>().ok()? * if negative { -1 } else { 1 }))
        };
        if let Some(words) = items.iter().map(word).collect::<Option<_>>().filter(|_| items.len() <= SMALL_DEGREE + 1) {
            return Ok(Self::Words(words));
        }
        let number = |cell: &Cell<'_>| {
            let read = integer(cell).filter(|(_, digits)| digits.len() <= MAX_DIGITS);
            let value = read
                .and_then(|(negative, digits)| Some(digits.parse::<BigInt>().ok()? * if negative { -1 } else { 1 }));
            value.ok_or_else(|| {
                Fault::new(cell.offset, format!("expected an integer of at most {MAX_DIGITS} digits as a coefficient"))
            })
        };
        items.iter().map(number).collect::<Result<_, _>>().map(Self::Numbers)
    }

    pub fn read(cell: &Cell<'_>) -> Result<Self, Fault> {
        let mut cell = cell.inside_quotes().unwrap_or(*cell);
        // A spreadsheet marks text with an apostrophe, and Python quotes with it.
        if cell.text.starts_with('\'') {
            cell = cell.part(1, cell.text.len() - usize::from(cell.text.len() > 1 && cell.text.ends_with('\'')));
        }
        if cell.text.get(..5).is_some_and(|head| head.eq_ignore_ascii_case("poly(")) {
            cell = cell.part(4, cell.text.len());
            cell = cell.items().and_then(|arguments| arguments.first().copied()).unwrap_or(cell);
        }
        match cell.items() {
            Some(items) if items.is_empty() => Err(Fault::new(cell.offset, "the list of coefficients is empty")),
            Some(items) => Self::from_items(&items),
            None if cell.text.is_empty() => Err(Fault::new(cell.offset, "the polynomial is missing")),
            None => polynomial(cell.text)
                .map(Self::Polynomial)
                .map_err(|fault| Fault::new(cell.offset + fault.offset, fault.message)),
        }
    }

    /// Whether it could hardly be anything but a defining polynomial. A class group is also a list of numbers.
    pub fn is_convincing(&self) -> bool {
        match self {
            Self::Words(words) => words.len() > 2 && (words[0] == 1 || words[words.len() - 1] == 1),
            Self::Numbers(numbers) => {
                numbers.len() > 2 && [&numbers[0], &numbers[numbers.len() - 1]].contains(&&1.into())
            }
            Self::Polynomial(member) => member.sparse().degree() > 1,
        }
    }
}

pub fn polynomial(text: &str) -> Result<Member, Fault> {
    if let Some(f) = plain_sum(text.as_bytes()) {
        return Ok(Member::Small(f));
    }
    let expression = parser::parse(text, &[])?;
    Form::expand(&expression, &[])
        .and_then(Member::from_form)
        .map_err(|refusal| Fault::new(0, abridge(Error::from(refusal))))
}

/// A shortcut for the usual spelling of a small polynomial: terms c*x^e joined by signs.
pub(super) fn plain_sum(mut text: &[u8]) -> Option<SmallPoly> {
    fn take(text: &mut &[u8], symbol: &[u8]) -> bool {
        text.strip_prefix(symbol).map(|rest| *text = rest.trim_ascii_start()).is_some()
    }
    fn number(text: &mut &[u8]) -> Option<i64> {
        let (digits, rest) = text.split_at(text.iter().take(18).take_while(|byte| byte.is_ascii_digit()).count());
        *text = rest.trim_ascii_start();
        digits.iter().map(|digit| i64::from(digit - b'0')).reduce(|value, digit| 10 * value + digit)
    }
    let variable = [*text.iter().find(|byte| byte.is_ascii_alphabetic())?];
    let (mut coefficients, mut is_negative) = ([0i64; SMALL_DEGREE + 1], take(&mut text, b"-"));
    loop {
        let factor = number(&mut text);
        let has_star = factor.is_some() && take(&mut text, b"*");
        let exponent = match take(&mut text, &variable) {
            true if take(&mut text, b"^") || take(&mut text, b"**") => number(&mut text)?,
            true => 1,
            false => factor.filter(|_| !has_star).map(|_| 0)?,
        };
        let place = coefficients.get_mut(usize::try_from(exponent).ok()?)?;
        *place = place.checked_add(factor.unwrap_or(1) * if is_negative { -1 } else { 1 })?;
        if text.is_empty() {
            return Some(SmallPoly::new(coefficients));
        }
        is_negative = take(&mut text, b"-") || take(&mut text, b"+").then_some(false)?;
    }
}

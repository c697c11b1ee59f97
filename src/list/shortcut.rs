//! A shortcut past the parser, for the usual spelling of a small polynomial: terms c*x^e joined by signs.

use crate::poly::small::{SMALL_DEGREE, SmallPoly};

/// So many digits always fit an `i64`.
const WORD_DIGITS: usize = 18;

/// `None` leaves the text to the parser.
pub fn plain_sum(text: &[u8]) -> Option<SmallPoly> {
    let variable = *text.iter().find(|byte| byte.is_ascii_alphabetic())?;
    let mut rest = Rest(text);
    let mut coefficients = [0i64; SMALL_DEGREE + 1];
    let mut sign = if rest.take(b"-") { -1 } else { 1 };
    loop {
        let (factor, exponent) = rest.term(variable)?;
        let coefficient = coefficients.get_mut(usize::try_from(exponent).ok()?)?;
        // The parser may have a doubt about a power that comes twice.
        if *coefficient != 0 {
            return None;
        }
        *coefficient = sign * factor;
        if rest.0.is_empty() {
            return Some(SmallPoly::new(coefficients));
        }
        sign = rest.sign()?;
    }
}

/// The text that is still to be read. Each step also takes the spaces after what it reads.
struct Rest<'a>(&'a [u8]);

impl Rest<'_> {
    fn take(&mut self, symbol: &[u8]) -> bool {
        let Some(rest) = self.0.strip_prefix(symbol) else { return false };
        self.0 = rest.trim_ascii_start();
        true
    }

    fn sign(&mut self) -> Option<i64> {
        if self.take(b"-") { Some(-1) } else { self.take(b"+").then_some(1) }
    }

    fn number(&mut self) -> Option<i64> {
        let length = self.0.iter().take(WORD_DIGITS).take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = self.0.split_at(length);
        self.0 = rest.trim_ascii_start();
        digits.iter().map(|digit| i64::from(digit - b'0')).reduce(|value, digit| 10 * value + digit)
    }

    /// A coefficient and an exponent.
    fn term(&mut self, variable: u8) -> Option<(i64, i64)> {
        let factor = self.number();
        let has_star = factor.is_some() && self.take(b"*");
        if !self.take(&[variable]) {
            return if has_star { None } else { Some((factor?, 0)) };
        }
        let has_exponent = self.take(b"^") || self.take(b"**");
        let exponent = if has_exponent { self.number()? } else { 1 };
        Some((factor.unwrap_or(1), exponent))
    }
}

//! PARI's spelling of a polynomial in T.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use std::fmt::{self, Display, Write};

/// Writes terms (exponent, is negative, absolute value unless it is 1), highest first.
pub fn write_terms<C: Display>(
    out: &mut impl Write,
    terms: impl Iterator<Item = (u64, bool, Option<C>)>,
) -> fmt::Result {
    let mut first = true;
    for (exponent, negative, magnitude) in terms {
        out.write_str([[" + ", " - "], ["", "-"]][usize::from(first)][usize::from(negative)])?;
        first = false;
        crate::arith::interrupt::check();
        match (magnitude, exponent) {
            (Some(c), 0) => write!(out, "{c}")?,
            (Some(c), _) => write!(out, "{c}*T")?,
            (None, 0) => out.write_char('1')?,
            (None, _) => out.write_char('T')?,
        }
        if exponent > 1 {
            write!(out, "^{exponent}")?;
        }
    }
    if first { out.write_char('0') } else { Ok(()) }
}

/// A sum of terms in several letters, each with its exponent.
pub fn write_form<L: Display>(terms: impl Iterator<Item = (BigInt, Vec<(L, usize)>)>) -> String {
    let mut text = String::new();
    for (c, letters) in terms.filter(|(c, _)| !c.is_zero()) {
        text += [[" + ", " - "], ["", "-"]][usize::from(text.is_empty())][usize::from(c.is_negative())];
        let power = |(letter, e): (L, usize)| if e == 1 { letter.to_string() } else { format!("{letter}^{e}") };
        let number = Some(c.magnitude()).filter(|c| !c.is_one()).map(ToString::to_string);
        text +=
            &Vec::from_iter(number.into_iter().chain(letters.into_iter().filter(|&(_, e)| e > 0).map(power))).join("*");
    }
    if text.is_empty() { "0".into() } else { text }
}

/// A product such as `2^4 * 3`, or `1` if it is empty. Sums are put in brackets.
pub fn product<F: Display>(factors: impl IntoIterator<Item = (F, u64)>) -> String {
    let spell = |(factor, exponent): (F, u64)| {
        let text = factor.to_string();
        let text = if text.contains(' ') && !text.starts_with('(') { format!("({text})") } else { text };
        if exponent == 1 { text } else { format!("{text}^{exponent}") }
    };
    let factors: Vec<String> = factors.into_iter().map(spell).collect();
    if factors.is_empty() { "1".into() } else { factors.join(" * ") }
}

/// Such as `T/2` or `(T + 1)/2`. A denominator 1 is left out.
pub fn fraction(numerator: impl Display, denominator: &BigInt) -> String {
    match numerator.to_string() {
        text if denominator.is_one() => text,
        text if text.contains(' ') => format!("({text})/{denominator}"),
        text => format!("{text}/{denominator}"),
    }
}

/// The items, separated by commas.
pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// Such as `(0, 3), (1, 1)`.
pub fn pairs<T: Display>(items: &[(T, T)]) -> String {
    list(items.iter().map(|(a, b)| format!("({a}, {b})")))
}

/// The pairs (e, f) of some primes, such as `[[1, 1], [2, 1]]`.
pub fn splitting(pairs: &[(u64, u64)]) -> String {
    format!("[{}]", list(pairs.iter().map(|(e, f)| format!("[{e}, {f}]"))))
}

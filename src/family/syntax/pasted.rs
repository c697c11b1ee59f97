//! What surrounds a polynomial that was pasted from a paper: styled letters, dollars, `f(x) =` and `= 0`.

use super::fault::Fault;
use super::function::SIGNATURES;
use super::latex::unstyled;
use super::token::{is_minus, lowered};
use std::borrow::Cow;
use std::ops::Range;

/// Marks around a formula, and LaTeX's spaces.
const OPENINGS: [&str; 6] = ["\\begin{equation}", "\\begin{equation*}", "\\(", "\\[", "\\displaystyle", "`"];
const CLOSINGS: [&str; 8] = ["\\end{equation}", "\\end{equation*}", "$", "\\)", "\\]", "\\,", "\\;", "`"];

/// The rings that a polynomial may be said to lie over, without their fonts.
const RINGS: [&str; 6] = ["ZZ", "QQ", "ℤ", "ℚ", "Z", "Q"];

/// The functions of Sage, Magma, Oscar and PARI that make a number field of their first argument.
const CONSTRUCTORS: [&str; 5] = ["NumberField", "QQ.extension", "number_field", "nfinit", "bnfinit"];

fn plain_character(c: char) -> char {
    match c {
        'ˆ' | '∧' => '^',
        '⁄' | '∕' => '/',
        // Mathematical italics and bold, and full-width forms. Superscripts also decompose, but must stay.
        '\u{1d400}'..='\u{1d7ff}' | 'ℎ' | '\u{ff01}'..='\u{ff5e}' => {
            let mut plain = c;
            unicode_normalization::char::decompose_compatible(c, |part| plain = part);
            plain
        }
        _ => c,
    }
}

/// The text in ordinary letters. It has one character for each of the original.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { text.chars().map(plain_character).collect() }
}

/// Where the polynomial stands in a plain text, and the name that it is given there, as in `f(x) = ...`.
pub struct Frame<'a> {
    pub body: Range<usize>,
    pub name: Option<&'a str>,
}

/// A text without the marks that open a formula.
pub fn without_opening(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        // `$.1` is Magma's variable.
        let dollar = text.strip_prefix('$').filter(|rest| !rest.starts_with(".1"));
        match dollar.or_else(|| OPENINGS.iter().find_map(|mark| text.strip_prefix(mark))) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

fn without_closing(mut text: &str) -> &str {
    let mut has_stop = false;
    loop {
        text = text.trim_end();
        if let Some(rest) = CLOSINGS.iter().find_map(|mark| text.strip_suffix(mark)) {
            text = rest;
        } else if let Some(rest) = text.strip_suffix([';', ',', '.']).filter(|_| !has_stop) {
            // Only one, since `...` stands for terms that were left out.
            (text, has_stop) = (rest, true);
        } else {
            return text;
        }
    }
}

/// Drops an ending such as `\in \mathbb{Z}[x]`.
fn without_ring(text: &str) -> &str {
    let Some((body, ring)) = text.rsplit_once("\\in").or_else(|| text.rsplit_once('∈')) else { return text };
    let ring = unstyled(ring);
    let variable = RINGS.iter().find_map(|name| ring.strip_prefix(name)?.strip_prefix('[')?.strip_suffix(']'));
    let is_ring = variable.is_some_and(|letter| letter.chars().all(char::is_alphabetic));
    if is_ring { without_closing(body) } else { text }
}

/// The offset of the first `=` outside brackets.
fn equals_sign(text: &str) -> Option<usize> {
    let mut depth = 0i32;
    text.bytes().position(|byte| {
        depth += i32::from(b"({".contains(&byte)) - i32::from(b")}".contains(&byte));
        byte == b'=' && depth == 0
    })
}

/// The name in a head such as `f`, `f(x)`, `F_{n,a}(X)`, `\Phi_n(T)` or `{\mathcal F}(x)`, with its subscript.
fn name_in(head: &str) -> Option<&str> {
    let head = head.trim_end().trim_end_matches([':', '&']).trim_end();
    let (name, arguments) = match head.strip_suffix(')') {
        Some(call) => call.trim_end_matches("\\right").split_once('(')?,
        None => head.strip_suffix("_]").and_then(|call| call.split_once('[')).unwrap_or((head, "")),
    };
    let name = name.trim_end_matches("\\left").trim_end();
    let is_function = SIGNATURES.iter().any(|signature| signature.name() == name);
    let are_letters = arguments.chars().all(|c| c.is_alphabetic() || ",; ".contains(c));
    (is_name(name) && !is_function && are_letters).then_some(name)
}

fn is_name(text: &str) -> bool {
    let (stem, subscript) = text.split_once('_').unwrap_or((text, ""));
    let is_subscript = subscript.chars().all(|c| c.is_alphanumeric() || c == '_')
        || subscript.starts_with('{') && subscript.find('}') == Some(subscript.len() - 1);
    // A space may only end a command, since `a x` is a product.
    let stem = if stem.contains('\\') { unstyled(stem) } else { stem.into() };
    // A raised digit makes a power, not a name.
    let is_plain = |c: char| c.is_alphanumeric() && lowered(c).is_none();
    is_subscript && stem.starts_with(char::is_alphabetic) && stem.chars().all(is_plain)
}

pub fn is_constructor(name: &str) -> bool {
    CONSTRUCTORS.contains(&name)
}

/// Where the polynomial stands, if the text is `K.<a> = NumberField(f, 'a')` or one of its kin, or the sentence in
/// which those systems print a field.
pub fn constructor_argument(text: &str) -> Option<Range<usize>> {
    if text.trim_start().starts_with("Number ") {
        return described_polynomial(text);
    }
    if !text.bytes().any(|byte| byte == b'(' || byte == b'<') {
        return None;
    }
    if let Some((head, rest)) = text.split_once("ext<").filter(|(head, _)| !head.contains([';', '^'])) {
        let start = head.len() + "ext<".len();
        return extension_polynomial(rest).map(|span| start + span.start..start + span.end);
    }
    let (head, rest) = text.split_once('(')?;
    let (assigned, function) = head.rsplit_once('=').unwrap_or(("", head));
    let is_in_names = |c: char| c.is_alphanumeric() || "_.<>,: ".contains(c);
    if !is_constructor(function.trim()) || !assigned.chars().all(is_in_names) {
        return None;
    }
    let arguments = rest.trim_end().trim_end_matches(';').strip_suffix(')')?;
    let mut depth = 0usize;
    let mut first = arguments.len();
    for (at, byte) in arguments.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.checked_sub(1)?,
            b',' | b':' if depth == 0 => first = first.min(at),
            _ => {}
        }
    }
    // In `x^3 - 10,000` the comma ends no argument.
    let is_in_number = arguments[first..].trim_start_matches(',').bytes().take_while(u8::is_ascii_digit).count() == 3;
    (!is_in_number).then_some(head.len() + 1..head.len() + 1 + first)
}

/// In what follows `ext<` in Magma's `K<a> := ext<Rationals() | f>`.
fn extension_polynomial(text: &str) -> Option<Range<usize>> {
    let (base, rest) = text.split_once('|')?;
    let polynomial = rest.trim_end().trim_end_matches(';').strip_suffix('>')?;
    let is_rational = ["Q", "QQ", "Rationals()", "RationalField()"].contains(&base.trim());
    is_rational.then(|| base.len() + 1..base.len() + 1 + polynomial.len())
}

/// In `Number Field in a with defining polynomial f`. Any other base field is left for the parser to refuse.
fn described_polynomial(text: &str) -> Option<Range<usize>> {
    let (_, rest) = text.split_once(" with defining polynomial ")?;
    let endings = [" over the Rational Field", " over rational field", " over QQ", " with "];
    let length = endings.iter().find_map(|ending| rest.find(ending)).unwrap_or(rest.len());
    let start = text.len() - rest.len();
    Some(start..start + length)
}

/// The offset of a line break that may stand between two polynomials: one with no operator beside it, or one after a
/// constant term, which ends a polynomial.
pub fn doubtful_break(text: &str) -> Option<usize> {
    let is_sign = |c: char| c == '+' || is_minus(c);
    let is_doubtful = |&at: &usize| {
        let before = text[..at].trim_end_matches([' ', '\t', '\r']);
        if before.is_empty() || before.ends_with('\n') {
            return false;
        }
        let after = text[at..].trim_start();
        let before_digits = before.trim_end_matches(|c: char| c.is_ascii_digit());
        let ends_in_constant = before_digits.len() < before.len() && before_digits.trim_end().ends_with(is_sign);
        let ends_in_operand = before.ends_with(|c: char| c.is_alphanumeric() || c == ')' || c == '}');
        ends_in_operand && after.starts_with(|c: char| c.is_alphanumeric() || c == '(')
            || ends_in_constant && after.starts_with(is_sign)
    };
    text.match_indices('\n').map(|(at, _)| at).find(is_doubtful)
}

pub fn frame(text: &str) -> Result<Frame<'_>, Fault> {
    if let Some(body) = constructor_argument(text) {
        if text[body.clone()].trim().chars().all(char::is_alphabetic) {
            return Err(Fault::new(body.start, "write the polynomial itself in place of its name"));
        }
        return Ok(Frame { body, name: None });
    }
    let start = text.len() - without_opening(text).len();
    let mut end = start + without_ring(without_closing(&text[start..])).len();
    let before_zero = text[start..end].strip_suffix('0').and_then(|rest| rest.trim_end().strip_suffix('='));
    if let Some(rest) = before_zero {
        end = start + rest.strip_suffix('=').unwrap_or(rest).trim_end().len();
    }
    let Some(at) = equals_sign(&text[start..end]).map(|at| start + at) else {
        return Ok(Frame { body: start..end, name: None });
    };
    let name = name_in(&text[start..at]).ok_or_else(|| equation(at))?;
    Ok(Frame { body: end - without_opening(&text[at + 1..end]).len()..end, name: Some(name) })
}

pub fn equation(at: usize) -> Fault {
    Fault::new(at, "this is an equation: move all its terms to one side, and give that")
}

//! What surrounds a polynomial that was pasted from a paper: styled letters, dollars, `f(x) =` and `= 0`.

use super::{fault::Fault, function::SIGNATURES};
use std::borrow::Cow;
use std::ops::Range;

/// Marks around a formula, and LaTeX's spaces.
const OPENINGS: [&str; 6] = ["\\begin{equation}", "\\begin{equation*}", "\\(", "\\[", "\\displaystyle", "`"];
const CLOSINGS: [&str; 8] = ["\\end{equation}", "\\end{equation*}", "$", "\\)", "\\]", "\\,", "\\;", "`"];

/// What may follow a polynomial to say where it lies, once spaces are taken out.
const RINGS: [&str; 8] = ["\\mathbb{Z}", "\\mathbb{Q}", "\\Z", "\\Q", "ℤ", "ℚ", "Z", "Q"];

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
    let ring: String = ring.split_whitespace().collect();
    let variable = RINGS.iter().find_map(|name| ring.strip_prefix(name)?.strip_prefix('[')?.strip_suffix(']'));
    if variable.is_some_and(|letter| letter.chars().count() == 1) { body.trim_end() } else { text }
}

/// The offset of the first `=` outside brackets.
fn equals_sign(text: &str) -> Option<usize> {
    let mut depth = 0i32;
    text.bytes().position(|byte| {
        depth += i32::from(b"({".contains(&byte)) - i32::from(b")}".contains(&byte));
        byte == b'=' && depth == 0
    })
}

/// The name in a head such as `f`, `f(x)`, `F_{n,a}(X)` or `\Phi_n(T)`, with its subscript.
fn name_in(head: &str) -> Option<&str> {
    let head = head.trim_end().trim_end_matches([':', '&']).trim_end();
    let (name, arguments) = match head.strip_suffix(')') {
        Some(call) => call.trim_end_matches("\\right").split_once('(')?,
        None => head.strip_suffix("_]").and_then(|call| call.split_once('[')).unwrap_or((head, "")),
    };
    let name = Some(name.trim_end_matches("\\left").trim_end())
        .filter(|name| SIGNATURES.iter().all(|signature| signature.name() != *name))?;
    let is_letters = |text: &str| text.chars().all(|c| c.is_alphabetic() || ",; ".contains(c));
    let (stem, subscript) = name.strip_prefix('\\').unwrap_or(name).split_once('_').unwrap_or((name, ""));
    let stem = stem.trim_start_matches('\\');
    let is_subscript = subscript.chars().all(|c| c.is_alphanumeric() || c == '_')
        || subscript.starts_with('{') && subscript.find('}') == Some(subscript.len() - 1);
    // A raised digit makes a power, not a name.
    let is_stem = stem.starts_with(char::is_alphabetic)
        && stem.chars().all(|c| c.is_alphanumeric() && super::token::lowered(c).is_none());
    (is_stem && is_subscript && is_letters(arguments)).then_some(name)
}

pub fn frame(text: &str) -> Result<Frame<'_>, Fault> {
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

//! Splits the text of a polynomial into tokens.

use super::{fault::Fault, latex, pasted};
use num_bigint::BigInt;
use std::ops::Range;

/// About 2^18 bits.
pub const MAX_DIGITS: usize = 78_000;
const MAX_TOKENS: usize = 200_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(BigInt),
    Parameter(usize),
    /// A letter that is no parameter.
    Letter(char),
    /// One of `+ - * / ^ ( )`.
    Symbol(char),
    /// LaTeX's `\frac`.
    Fraction,
}

/// A token and the bytes of the text that it stands for.
pub type Spanned = (Range<usize>, Token);

/// Whether a character stands for a minus sign in pasted text.
pub fn is_minus(c: char) -> bool {
    matches!(c, '-' | '\u{2212}' | '\u{2010}'..='\u{2015}' | '\u{fe63}' | '\u{ff0d}')
}

/// The ordinary form of a superscript.
pub fn lowered(superscript: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵐᵏⁱʲᵃᵇᶜᵈᵖʳˢᵗ"
        .chars()
        .zip("0123456789+-()nmkijabcdprst".chars())
        .find(|&(raised, _)| raised == superscript)
        .map(|(_, c)| c)
}

/// The tokens of a part of a plain text.
pub fn tokenize(text: &str, part: Range<usize>, parameters: &[String]) -> Result<Vec<Spanned>, Fault> {
    let (mut tokens, mut at): (Vec<Spanned>, usize) = (Vec::new(), part.start);
    while let Some(c) = text[at..part.end].chars().next() {
        let rest = &text[at..part.end];
        if tokens.len() > MAX_TOKENS {
            return Err(Fault::new(at, format!("the expression is too long: the limit is {MAX_TOKENS} symbols")));
        }
        if !c.is_ascii() && lowered(c).is_some() {
            let (length, exponent) = superscript(rest, parameters).map_err(|message| Fault::new(at, message))?;
            tokens.extend(exponent.into_iter().map(|token| (at..at + length, token)));
            at += length;
            continue;
        }
        // In `\frac12` each digit is an argument.
        let is_argument = matches!(
            tokens[..],
            [.., (_, Token::Fraction)] | [.., (_, Token::Fraction), (_, Token::Number(_) | Token::Parameter(_))]
        );
        let rest = if is_argument && c.is_ascii_digit() { &rest[..1] } else { rest };
        let (length, token) = next_token(c, rest, parameters).map_err(|message| Fault::new(at, message))?;
        tokens.extend(token.map(|token| (at..at + length, token)));
        at += length;
    }
    Ok(tokens)
}

/// The length of the raised characters that open `text`, and the tokens `^(...)` for them.
fn superscript(text: &str, parameters: &[String]) -> Result<(usize, Vec<Token>), String> {
    let plain: String = text.chars().map_while(lowered).collect();
    let inner = tokenize(&plain, 0..plain.len(), parameters).map_err(|fault| fault.message)?;
    let mut tokens = vec![Token::Symbol('^'), Token::Symbol('(')];
    tokens.extend(inner.into_iter().map(|(_, token)| token));
    tokens.push(Token::Symbol(')'));
    Ok((text.chars().take(plain.len()).map(char::len_utf8).sum(), tokens))
}

/// The length of the token that opens `text` with the character c. White space has no token.
fn next_token(c: char, text: &str, parameters: &[String]) -> Result<(usize, Option<Token>), String> {
    let symbol = |symbol: char| Ok((c.len_utf8(), Some(Token::Symbol(symbol))));
    match c {
        _ if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '~') => Ok((c.len_utf8(), None)),
        '0'..='9' => number(text, parameters),
        '*' if text.starts_with("**") => Ok((2, Some(Token::Symbol('^')))),
        // Magma's name for a variable that has none.
        '$' if text.starts_with("$.1") => Ok((3, Some(Token::Letter('x')))),
        '+' | '*' | '/' | '^' | '(' | ')' => symbol(c),
        '{' => symbol('('),
        '}' => symbol(')'),
        // The last is the invisible product of MathML.
        '·' | '⋅' | '×' | '∗' | '\u{2062}' => symbol('*'),
        '\\' => latex::command(text, parameters),
        _ if is_minus(c) => symbol('-'),
        _ if c.is_alphabetic() => name(c, text, parameters),
        _ => Err(advice(c, text)),
    }
}

fn number(text: &str, parameters: &[String]) -> Result<(usize, Option<Token>), String> {
    let length = text.bytes().take_while(u8::is_ascii_digit).count();
    if length > MAX_DIGITS {
        return Err(format!("the number is too long: the limit is {MAX_DIGITS} digits"));
    }
    let is_parameter = || parameters.iter().any(|name| text[length..].starts_with(name.as_str()));
    if matches!(text.as_bytes()[length..], [b'E', b'+', b'0'..=b'9', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9', ..])
        && !is_parameter()
    {
        return Err("a number in scientific notation may have been rounded: write it exactly, as in 3*10^6".into());
    }
    Ok((length, text[..length].parse().ok().map(Token::Number)))
}

/// The longest parameter that opens `text`, or else its first letter c.
fn name(c: char, text: &str, parameters: &[String]) -> Result<(usize, Option<Token>), String> {
    let named = parameters.iter().enumerate().filter_map(|(i, name)| Some((spelled_length(text, name)?, i)));
    let (length, token) = named.max().map_or((c.len_utf8(), Token::Letter(c)), |(n, i)| (n, Token::Parameter(i)));
    let suffix = text[length..].bytes().take(20).take_while(|byte| byte.is_ascii_digit() || *byte == b'_').count();
    if suffix > 0 {
        let name = &text[..length + suffix];
        return Err(format!(
            "unknown name '{name}': write ^ for a power or * for a product, or declare it as a parameter"
        ));
    }
    Ok((length, Some(token)))
}

/// The length of a name at the start of `text`, where LaTeX may have put its subscript in braces.
fn spelled_length(text: &str, name: &str) -> Option<usize> {
    let name = pasted::plain(name);
    if text.starts_with(&*name) {
        return Some(name.len());
    }
    let (stem, subscript) = name.split_once('_')?;
    let is_braced = text.strip_prefix(stem)?.strip_prefix("_{")?.strip_prefix(subscript)?.starts_with('}');
    is_braced.then_some(name.len() + 2)
}

/// What to say of a character c that has no place in a polynomial.
fn advice(c: char, text: &str) -> String {
    match c {
        '…' | '⋯' => latex::ELLIPSIS.into(),
        '.' if text.starts_with("..") => latex::ELLIPSIS.into(),
        '.' => "unexpected '.': write exact numbers, such as 3/2".into(),
        ',' => "unexpected ',': write numbers exactly and without separators, and give one polynomial at a time".into(),
        '±' | '∓' => format!("{c} stands for two polynomials: give each, or use a parameter"),
        '=' => pasted::equation(0).message,
        '[' | ']' => {
            format!("unexpected '{c}': group terms with round brackets, and give a list with no function around it")
        }
        '$' => "unexpected '$': give one formula at a time".into(),
        _ => format!("unexpected character {c:?}"),
    }
}

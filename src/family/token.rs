//! Splits the text of a polynomial into tokens.

use super::parser::Fault;
use num_bigint::BigInt;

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
}

/// Whether a character stands for a minus sign in pasted text.
pub fn is_minus(c: char) -> bool {
    matches!(c, '-' | '\u{2212}' | '\u{2010}'..='\u{2015}' | '\u{fe63}' | '\u{ff0d}')
}

fn lowered(superscript: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵐᵏⁱʲᵃᵇᶜᵈᵖʳˢᵗ"
        .chars()
        .zip("0123456789+-()nmkijabcdprst".chars())
        .find(|&(raised, _)| raised == superscript)
        .map(|(_, c)| c)
}

/// The tokens, each with its byte offset in the text.
pub fn tokenize(text: &str, parameters: &[String]) -> Result<Vec<(usize, Token)>, Fault> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        if tokens.len() > MAX_TOKENS {
            return Err(Fault::new(at, format!("the expression is too long: the limit is {MAX_TOKENS} symbols")));
        }
        if !c.is_ascii() && lowered(c).is_some() {
            let plain: String = rest.chars().map_while(lowered).collect();
            let exponent = tokenize(&plain, parameters).map_err(|fault| Fault::new(at, fault.message))?;
            let inner = exponent.into_iter().map(|(_, token)| token);
            tokens.extend(
                [Token::Symbol('^'), Token::Symbol('(')]
                    .into_iter()
                    .chain(inner)
                    .chain([Token::Symbol(')')])
                    .map(|token| (at, token)),
            );
            at += rest.chars().take(plain.len()).map(char::len_utf8).sum::<usize>();
            continue;
        }
        let (length, token) = match c {
            _ if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}') => (c.len_utf8(), None),
            '0'..='9' => {
                let length = rest.bytes().take_while(u8::is_ascii_digit).count();
                if length > MAX_DIGITS {
                    return Err(Fault::new(at, format!("the number is too long: the limit is {MAX_DIGITS} digits")));
                }
                (length, rest[..length].parse().ok().map(Token::Number))
            }
            '*' if rest.starts_with("**") => (2, Some(Token::Symbol('^'))),
            // Magma's name for a variable that has none.
            '$' if rest.starts_with("$.1") => (3, Some(Token::Letter('x'))),
            '+' | '*' | '/' | '^' | '(' | ')' => (1, Some(Token::Symbol(c))),
            '{' => (1, Some(Token::Symbol('('))),
            '}' => (1, Some(Token::Symbol(')'))),
            '·' | '⋅' | '×' | '∗' => (c.len_utf8(), Some(Token::Symbol('*'))),
            _ if is_minus(c) => (c.len_utf8(), Some(Token::Symbol('-'))),
            _ if c.is_alphabetic() => {
                let named = parameters.iter().enumerate().filter(|(_, name)| rest.starts_with(name.as_str()));
                let (length, token) = match named.max_by_key(|(_, name)| name.len()) {
                    Some((i, name)) => (name.len(), Token::Parameter(i)),
                    None => (c.len_utf8(), Token::Letter(c)),
                };
                let suffix = rest[length..].bytes().take(20).take_while(|b| b.is_ascii_digit() || *b == b'_').count();
                if suffix > 0 {
                    let name = &rest[..length + suffix];
                    return Err(Fault::new(
                        at,
                        format!(
                            "unknown name '{name}': write ^ for a power or * for a product, or declare it as a \
                             parameter"
                        ),
                    ));
                }
                (length, Some(token))
            }
            '.' => return Err(Fault::new(at, "unexpected '.': write exact numbers, such as 3/2")),
            _ => return Err(Fault::new(at, format!("unexpected character {c:?}"))),
        };
        tokens.extend(token.map(|token| (at, token)));
        at += length;
    }
    Ok(tokens)
}

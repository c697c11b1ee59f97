//! The signs that have a meaning only inside `minpoly(...)`. Elsewhere their letters stay free for parameters.

use super::function::{Function, ZETA};
use super::token::Token;

const SQUARE_ROOTS: [&str; 3] = ["sqrt", "Sqrt", "\\sqrt"];
const ZETAS: [&str; 3] = ["zeta", "\\zeta", "ζ"];

/// Follows the tokens, to know when they are inside.
#[derive(Default)]
pub struct Radicals {
    /// The brackets that are open since `minpoly`.
    depth: Option<usize>,
}

/// The length and the value of the digits between two marks at the start of a text.
fn number_between(text: &str, opening: &str, closing: &str) -> Option<(usize, u64)> {
    let inner = text.strip_prefix(opening)?;
    let digits = inner.bytes().take_while(u8::is_ascii_digit).count();
    let value = inner[..digits].parse().ok().filter(|&n| n > 0 && inner[digits..].starts_with(closing))?;
    Some((opening.len() + digits + closing.len(), value))
}

impl Radicals {
    pub fn follow(&mut self, token: &Token) {
        self.depth = match (self.depth, token) {
            (None, Token::Function(signature)) if signature.function == Function::MinimalPolynomial => Some(0),
            (Some(depth), Token::Symbol('(')) => Some(depth + 1),
            (Some(depth), Token::Symbol(')')) => (depth > 1).then(|| depth - 1),
            (depth, _) => depth,
        };
    }

    /// The token that opens a text, if it is one of these. A name that has a value keeps it.
    pub fn token(&self, text: &str, names: &[String]) -> Option<(usize, Token)> {
        self.depth?;
        let word = text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
        if names.iter().any(|name| name == word) {
            return None;
        }
        if let Some(sign) = SQUARE_ROOTS.into_iter().find(|sign| text.starts_with(sign)) {
            let (length, degree) =
                number_between(&text[sign.len()..], "[", "]").filter(|_| sign.starts_with('\\')).unwrap_or((0, 2));
            return Some((sign.len() + length, Token::Radical(degree)));
        }
        if let Some(sign) = ZETAS.into_iter().find(|sign| text.starts_with(sign)) {
            let rest = &text[sign.len()..];
            let subscript =
                [("_{", "}"), ("_", ""), ("", "")].into_iter().find_map(|(a, b)| number_between(rest, a, b));
            return match subscript {
                Some((length, order)) => Some((sign.len() + length, Token::RootOfUnity(order))),
                None => rest.trim_start().starts_with('(').then_some((sign.len(), Token::Function(&ZETA))),
            };
        }
        if word == "I" || word == "i" {
            return Some((1, Token::RootOfUnity(4)));
        }
        let signs = [('√', 2), ('∛', 3), ('∜', 4)];
        signs
            .into_iter()
            .find(|(sign, _)| text.starts_with(*sign))
            .map(|(sign, k)| (sign.len_utf8(), Token::Radical(k)))
    }
}

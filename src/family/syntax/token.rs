//! Splits the text of a polynomial into tokens.

use super::fault::Fault;
use super::function::{Comparison, SIGNATURES, Signature};
use super::radicals::Radicals;
use super::{latex, pasted};
use crate::message::Message;
use num_bigint::BigInt;
use std::ops::Range;

/// About 2^18 bits.
pub const MAX_DIGITS: usize = 78_000;
const MAX_TOKENS: usize = 200_000;
const MAX_INDICES: usize = 1000;

/// The symbol that stands between two powers of numbers, as in `2^{n}3^{n}`.
pub const IMPLICIT_PRODUCT: char = '\u{2062}';

/// What a text is. The signs that it may have depend on that.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Polynomial,
    /// An end of a range. Numbers may be written as `1e6` or `1_000`.
    Range,
    /// That, with comparisons and logic.
    Condition,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(BigInt),
    /// By its place among the parameters, and after those the indices of sums and products.
    Name(usize),
    /// A letter that is no such name.
    Letter(char),
    /// One of `+ - * / ^ ( ) , = ! %`, or `&` and `|` for `&&` and `||`, or [`IMPLICIT_PRODUCT`].
    Symbol(char),
    Compare(Comparison),
    Function(&'static Signature),
    /// LaTeX's `\frac` or `\binom`, which two groups follow.
    Stacked(Stack),
    /// Inside `minpoly`: a root of what follows, by its degree.
    Radical(u64),
    /// Inside `minpoly`: a root of unity, by its order.
    RootOfUnity(u64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stack {
    Fraction,
    Binomial,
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

/// The names of the indices of all sums and products in a plain text.
pub fn indices(text: &str) -> Vec<String> {
    let declared = |(at, call): (usize, &str)| {
        let rest = text[at + call.len()..].trim_start().strip_prefix('(')?.trim_start();
        let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        (rest.starts_with(char::is_alphabetic) && after.trim_start().starts_with('='))
            .then(|| rest[..rest.len() - after.len()].to_string())
    };
    let names = ["sum", "prod"].into_iter().flat_map(|call| text.match_indices(call)).filter_map(declared);
    names.take(MAX_INDICES).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

/// The tokens of a part of a plain text.
pub fn tokenize(
    text: &str,
    part: Range<usize>,
    parameters: &[String],
    dialect: Dialect,
) -> Result<Vec<Spanned>, Fault> {
    let (mut tokens, mut at): (Vec<Spanned>, usize) = (Vec::new(), part.start);
    let mut radicals = Radicals::default();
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
            [.., (_, Token::Stacked(_))] | [.., (_, Token::Stacked(_)), (_, Token::Number(_) | Token::Name(_))]
        );
        let rest = if is_argument && c.is_ascii_digit() { &rest[..1] } else { rest };
        let special = match dialect {
            Dialect::Polynomial => None,
            Dialect::Condition if c.is_alphabetic() && !text[..at].ends_with(char::is_alphabetic) => {
                logical_word(rest, parameters).map_err(|message| Fault::new(at, message))?
            }
            _ => formula_token(rest, dialect),
        };
        if c.is_ascii_digit()
            && !is_argument
            && tokens.last().is_some_and(|(last, _)| adjoins_power(&text[last.clone()], rest))
        {
            tokens.push((at..at, Token::Symbol(IMPLICIT_PRODUCT)));
        }
        let (length, token) = special
            .or_else(|| radicals.token(rest, parameters))
            .map_or_else(|| next_token(c, rest, parameters), |(length, token)| Ok((length, Some(token))))
            .map_err(|message| Fault::new(at, message))?;
        token.iter().for_each(|token| radicals.follow(token));
        tokens.extend(token.map(|token| (at..at + length, token)));
        at += length;
    }
    Ok(tokens)
}

/// Whether a number is a new base, after braces or raised characters. After `)` it may be an exponent that was pasted.
fn adjoins_power(before: &str, number: &str) -> bool {
    let is_raised = |c: char| lowered(c).is_some();
    (before == "}" || before.ends_with(is_raised))
        && number.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(|c| c == '^' || is_raised(c))
}

/// `and` or `or`, if that word opens `text`. Otherwise their letters could pass for a product of parameters.
fn logical_word(text: &str, parameters: &[String]) -> Result<Option<(usize, Token)>, String> {
    let word = text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    match word {
        _ if parameters.iter().any(|name| name == word) => Ok(None),
        "and" => Ok(Some((word.len(), Token::Symbol('&')))),
        "or" => Ok(Some((word.len(), Token::Symbol('|')))),
        "not" => Err("write !(...) to deny a condition".into()),
        "mod" => Err("write a congruence with %, as in n % 4 == 1".into()),
        _ => Ok(None),
    }
}

/// The length of the raised characters that open `text`, and the tokens `^(...)` for them.
fn superscript(text: &str, parameters: &[String]) -> Result<(usize, Vec<Token>), Message> {
    let plain: String = text.chars().map_while(lowered).collect();
    let inner = tokenize(&plain, 0..plain.len(), parameters, Dialect::Polynomial).map_err(|fault| fault.message)?;
    let mut tokens = vec![Token::Symbol('^'), Token::Symbol('(')];
    tokens.extend(inner.into_iter().map(|(_, token)| token));
    tokens.push(Token::Symbol(')'));
    Ok((text.chars().take(plain.len()).map(char::len_utf8).sum(), tokens))
}

/// A token that only ranges and conditions have, if one opens `text`.
fn formula_token(text: &str, dialect: Dialect) -> Option<(usize, Token)> {
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return scientific(text).map(|(length, value)| (length, Token::Number(value)));
    }
    let find = |spelling: &str| {
        Comparison::ALL.into_iter().find(|comparison| spelling.starts_with(comparison.spelling)).map(Token::Compare)
    };
    let others = [
        ("&&", Some(Token::Symbol('&'))),
        ("||", Some(Token::Symbol('|'))),
        ("≤", find("<=")),
        ("≥", find(">=")),
        ("≠", find("!=")),
        ("<>", find("!=")),
    ];
    match (others.into_iter().find(|(spelling, _)| text.starts_with(spelling)), find(text)) {
        // `n!==6` compares a factorial.
        _ if dialect != Dialect::Condition || text.starts_with("!==") => None,
        (Some((spelling, token)), _) => Some((spelling.len(), token?)),
        (None, Some(Token::Compare(comparison))) => Some((comparison.spelling.len(), Token::Compare(comparison))),
        _ => None,
    }
}

/// The length and the value of a whole number such as `1_000` or `2.5e6`.
fn scientific(text: &str) -> Option<(usize, BigInt)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_' || c == '.');
    let mantissa = text[..text.len() - rest.len()].replace('_', "");
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((&mantissa, ""));
    let power = rest.strip_prefix(['e', 'E']).filter(|power| power.starts_with(|c: char| c.is_ascii_digit()));
    let after = power.map_or(rest, |power| power.trim_start_matches(|c: char| c.is_ascii_digit()));
    let exponent: usize = power.map_or(Some(0), |power| power[..power.len() - after.len()].parse::<u8>().ok())?.into();
    let digits = format!("{whole}{fraction}{}", "0".repeat(exponent.checked_sub(fraction.len())?));
    Some((text.len() - after.len(), digits.parse().ok().filter(|_| digits.len() <= MAX_DIGITS)?))
}

/// The length of the token that opens `text` with the character c. White space has no token.
fn next_token(c: char, text: &str, parameters: &[String]) -> Result<(usize, Option<Token>), String> {
    let symbol = |symbol: char| Ok((c.len_utf8(), Some(Token::Symbol(symbol))));
    match c {
        _ if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '~') => Ok((c.len_utf8(), None)),
        '0'..='9' => number(text, parameters),
        '*' if text.starts_with("**") => Ok((2, Some(Token::Symbol('^')))),
        // Oscar's fractions.
        '/' if text.starts_with("//") => Ok((2, Some(Token::Symbol('/')))),
        // Magma's name for a variable that has none.
        '$' if text.starts_with("$.1") => Ok((3, Some(Token::Letter('x')))),
        '+' | '*' | '/' | '^' | '(' | ')' | ',' | '=' | '!' => symbol(c),
        // Without a parameter it is more likely a comment of LaTeX's.
        '%' if !parameters.is_empty() => symbol(c),
        '{' => symbol('('),
        '}' => symbol(')'),
        // The last is the invisible product of MathML.
        '·' | '⋅' | '×' | '∗' | '\u{2062}' => symbol('*'),
        '\\' => latex::command(text, parameters),
        // A caller may make names of quoted texts, and of lists.
        _ if !c.is_alphabetic() && parameters.iter().any(|name| spelled_length(text, name).is_some()) => {
            name(c, text, parameters)
        }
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

/// The function or the longest name that opens `text`, or else its first letter c.
fn name(c: char, text: &str, parameters: &[String]) -> Result<(usize, Option<Token>), String> {
    let is_called = |name: &str| {
        text.strip_prefix(name).is_some_and(|rest| rest.trim_start().starts_with('('))
            && !parameters.iter().any(|given| given == name)
    };
    if let Some(signature) = SIGNATURES.iter().find(|signature| is_called(signature.name())) {
        return Ok((signature.name().len(), Some(Token::Function(signature))));
    }
    let named = parameters.iter().enumerate().filter_map(|(i, name)| Some((spelled_length(text, name)?, i)));
    let (length, token) = named.max().map_or((c.len_utf8(), Token::Letter(c)), |(n, i)| (n, Token::Name(i)));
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
        '.' if text.starts_with(". ") => {
            "unexpected '.': drop the numbers of a list, or set them apart by a tab".into()
        }
        '\u{2500}'..='\u{257f}' => "a table that is drawn with lines cannot be read: save it as CSV".into(),
        '.' => "unexpected '.': write exact numbers, such as 3/2".into(),
        '√' | '∛' | '∜' => "a root may stand only inside minpoly, as in minpoly(√2 + √3)".into(),
        '±' | '∓' => format!("{c} stands for two polynomials: give each, or use a parameter"),
        '&' => "unexpected '&': in a condition, write &&".into(),
        '|' | '∣' | '∤' => {
            format!("unexpected '{c}': in a condition, write n % 3 == 0 for \"3 divides n\", and || for \"or\"")
        }
        '[' | ']' => {
            format!("unexpected '{c}': group terms with round brackets, and give a list with no function around it")
        }
        '%' => {
            "unexpected '%': it is a remainder only where there are parameters; drop it if it begins a comment".into()
        }
        '$' => "unexpected '$': give one formula at a time".into(),
        _ => format!("unexpected character {c:?}"),
    }
}

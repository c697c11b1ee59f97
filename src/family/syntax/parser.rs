//! From a text to an expression.

use super::expression::Expr;
use super::fault::Fault;
use super::function::Function;
use super::grammar::Parser;
use super::token::{Spanned, Token, indices, tokenize};
use super::{letters, pasted};
use crate::message::{Setting, message};

pub use super::token::{Dialect, MAX_DIGITS, is_minus};

/// Room for the 65 largest coefficients that a dense polynomial may have.
pub const MAX_LENGTH: usize = 6 << 20;

pub struct Parsed {
    pub expression: Expr,
    /// The first place where the writer may have meant something else.
    pub doubt: Option<Fault>,
}

/// Parses an expression in the given parameters and one variable.
pub fn parse(text: &str, parameters: &[String]) -> Result<Parsed, Fault> {
    parse_as(Dialect::Polynomial, text, parameters)
}

/// The names that an expression leaves free besides its variable and the given parameters, in alphabetical order.
/// A name is a letter, with any subscript. If the text has a fault, some may be missing.
pub fn free_parameters(text: &str, given: &[String]) -> Vec<String> {
    let text = pasted::plain(if text.len() > MAX_LENGTH { "" } else { text });
    let Ok(frame) = pasted::frame(&text) else { return Vec::new() };
    let mut free = letters::subscripted(&text[frame.body.clone()]);
    free.retain(|name| !given.contains(name));
    let known = [given, &free].concat();
    let names: Vec<String> =
        known.iter().cloned().chain(indices(&text).into_iter().filter(|name| !known.contains(name))).collect();
    let Ok(tokens) = tokenize(&text, frame.body.clone(), &names, Dialect::Polynomial) else { return free };
    free.retain(|name| tokens.iter().any(|(_, token)| matches!(token, Token::Name(i) if names[*i] == *name)));
    // minpoly brings its own variable.
    let is_minpoly =
        |(_, token): &&Spanned| matches!(token, Token::Function(f) if f.function == Function::MinimalPolynomial);
    let implied = tokens.iter().find(is_minpoly).map(|(at, _)| (at.start, 'T'));
    free.extend(letters::other_than_variable(
        &text,
        &Vec::from_iter(loose_letters(&tokens).into_iter().chain(implied)),
    ));
    free.sort_by_key(|name| (name.to_lowercase(), name.clone()));
    free.dedup();
    free
}

/// The letters that are no names, with their offsets.
fn loose_letters(tokens: &[Spanned]) -> Vec<(usize, char)> {
    let loose = |(at, token): &Spanned| if let Token::Letter(c) = token { Some((at.start, *c)) } else { None };
    tokens.iter().filter_map(loose).collect()
}

/// The first letter of a polynomial that has no parameters. `None` for a constant, and for some faults.
pub fn variable_of(text: &str) -> Option<char> {
    let text = pasted::plain(text);
    let tokens = tokenize(&text, pasted::frame(&text).ok()?.body, &indices(&text), Dialect::Polynomial).ok()?;
    loose_letters(&tokens).first().map(|&(_, letter)| letter)
}

pub fn parse_as(dialect: Dialect, text: &str, parameters: &[String]) -> Result<Parsed, Fault> {
    if text.len() > MAX_LENGTH {
        return Err(Fault::new(0, format!("the expression is too long: the limit is {} MB", MAX_LENGTH >> 20)));
    }
    let plain = pasted::plain(text);
    let in_original = |fault: Fault| {
        let offset = text.chars().take(plain[..fault.offset].chars().count()).map(char::len_utf8).sum();
        Fault { offset, ..fault }
    };
    let parsed = parse_plain(dialect, &plain, parameters).map_err(in_original)?;
    Ok(Parsed { doubt: parsed.doubt.map(in_original), ..parsed })
}

fn parse_plain(dialect: Dialect, text: &str, parameters: &[String]) -> Result<Parsed, Fault> {
    let frame = if dialect == Dialect::Polynomial {
        pasted::frame(text)?
    } else {
        pasted::Frame { body: 0..text.len(), name: None }
    };
    let names: Vec<String> =
        parameters.iter().cloned().chain(indices(text).into_iter().filter(|name| !parameters.contains(name))).collect();
    let tokens = tokenize(text, frame.body.clone(), &names, dialect)?;
    let mut parser = Parser::new(&tokens, frame.body.end, dialect, &names, parameters.len());
    let outcome = parser.whole();
    // An unknown function leaves its arguments unreadable, so it is looked for first.
    let unknown =
        || parser.letters.iter().find_map(|&(at, _)| Some(Fault::new(at, letters::unknown_function(text, at)?)));
    let expression = outcome.map_err(|fault| unknown().unwrap_or(fault))?;
    if let Some(&(at, _)) = parser.letters.first().filter(|_| dialect != Dialect::Polynomial) {
        return Err(letters::stray(text, at, parameters));
    }
    let variable = letters::variable(text, &parser.letters, parameters)?;
    // In `ax = x^2 + 1` the left side is no name.
    let is_term = |name: &str| {
        let is_known = |(_, token): &Spanned| !matches!(token, Token::Letter(c) if *c != variable);
        tokenize(name, 0..name.len(), parameters, dialect).is_ok_and(|tokens| tokens.iter().all(is_known))
    };
    if frame.name.is_some_and(is_term) {
        return Err(pasted::equation(text[..frame.body.start].rfind('=').unwrap_or(0)));
    }
    let doubt = parser.doubt.or_else(|| floor_division(text, &tokens));
    let broken = pasted::doubtful_break(text).filter(|at| dialect == Dialect::Polynomial && frame.body.contains(at));
    let advice = || {
        message!["the lines are read as one polynomial (a list of several goes into a file for ", Setting::Input, ")"]
    };
    Ok(Parsed { expression, doubt: broken.map(|at| Fault::new(at, advice())).or(doubt) })
}

/// `//` makes a fraction in Oscar and rounds down in Python. That may go unnoticed where parameters are divided.
fn floor_division(text: &str, tokens: &[Spanned]) -> Option<Fault> {
    let is_doubtful = |three: &&[Spanned]| {
        let is_fraction = matches!(three, [(_, Token::Number(_)), _, (_, Token::Number(_))]);
        &text[three[1].0.clone()] == "//" && !is_fraction
    };
    let three = tokens.windows(3).find(is_doubtful)?;
    Some(Fault::new(three[1].0.start, "// is read as an exact division, which does not round down (/ silences this)"))
}

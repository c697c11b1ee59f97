//! Decides which letter of an expression is its variable, and says what is wrong with any other.

use super::fault::Fault;
use super::function::{SIGNATURES, Signature};
use crate::error::abridge;
use crate::message::{Message, Setting, message};
use crate::poly::print::list;

/// The usual variables, in order of precedence.
const VARIABLES: [char; 3] = ['T', 'x', 'X'];

/// The variable is T, x or X, or else the only letter that is no parameter. Each letter comes with its offset.
pub fn variable(text: &str, letters: &[(usize, char)], parameters: &[String]) -> Result<char, Fault> {
    let usual = VARIABLES.into_iter().find(|&c| letters.iter().any(|&(_, letter)| letter == c));
    let variable = usual.or(letters.first().map(|&(_, c)| c)).unwrap_or('T');
    match letters.iter().find(|&&(_, c)| c != variable) {
        None => Ok(variable),
        Some(&(at, c)) => Err(Fault::new(at, advice(text, at, c, variable, parameters))),
    }
}

/// The letters that can only be parameters. What may be a slip, such as a second variable, is left to be reported.
pub fn other_than_variable(text: &str, letters: &[(usize, char)]) -> Vec<String> {
    let usual = VARIABLES.into_iter().find(|&c| letters.iter().any(|&(_, letter)| letter == c));
    let variable = usual.or(letters.first().map(|&(_, c)| c)).unwrap_or('T');
    let is_parameter =
        |&&(at, c): &&(usize, char)| c != variable && !VARIABLES.contains(&c) && unknown_function(text, at).is_none();
    letters.iter().filter(is_parameter).map(|(_, c)| c.to_string()).collect()
}

/// The names such as `a1`, `a_1` or `a_{1}` in a text. The usual variables have none, since `x2` may be a lost power.
pub fn subscripted(text: &str) -> Vec<String> {
    let name = |(at, c): (usize, char)| {
        let rest = &text[at + c.len_utf8()..];
        let (mark, digits) = rest.strip_prefix('_').map_or(("", rest), |rest| ("_", rest.trim_start_matches('{')));
        let digits = &digits[..digits.len() - digits.trim_start_matches(|c: char| c.is_ascii_digit()).len()];
        let is_exponent = c.eq_ignore_ascii_case(&'e') && text[..at].ends_with(|c: char| c.is_ascii_digit());
        (!digits.is_empty() && !is_exponent).then(|| format!("{c}{mark}{digits}"))
    };
    text.char_indices().filter(|(_, c)| c.is_alphabetic() && !VARIABLES.contains(c)).filter_map(name).collect()
}

/// The word around an offset, and what follows it.
fn word_around(text: &str, at: usize) -> (&str, &str) {
    let start = text[..at].trim_end_matches(char::is_alphabetic).len();
    let after = text[at..].trim_start_matches(char::is_alphabetic);
    (&text[start..text.len() - after.len()], after)
}

/// The word of three letters or more around an offset, if a bracket follows it.
pub fn unknown_function(text: &str, at: usize) -> Option<String> {
    let (word, after) = word_around(text, at);
    let word = abridge(word);
    let known = list(SIGNATURES.iter().map(Signature::name));
    (word.chars().count() >= 3 && after.starts_with(['(', '['])).then(|| match word.as_str() {
        "sqrt" | "zeta" => {
            format!("unknown function '{word}': it may stand only inside minpoly, as in minpoly({word}(5) + I)")
        }
        _ => format!("unknown function '{word}': the functions are {known}"),
    })
}

/// What to say of a letter in a condition or a range, which have no variable.
pub fn stray(text: &str, at: usize, parameters: &[String]) -> Fault {
    let word = abridge(text[at..].split(|c: char| !c.is_alphabetic()).next().unwrap_or_default());
    let others = if parameters.is_empty() { "there is none".into() } else { format!("those are {}", list(parameters)) };
    Fault::new(at, unknown_function(text, at).unwrap_or(format!("'{word}' is not a parameter: {others}")))
}

fn advice(text: &str, at: usize, c: char, variable: char, parameters: &[String]) -> Message {
    let differs_in_case = |name: &str| name.to_lowercase() == c.to_lowercase().to_string();
    let text = if let Some(message) = unknown_function(text, at) {
        message
    } else if differs_in_case(&variable.to_string()) {
        format!(
            "the variable is written both as {variable} and as {c}: use one of them throughout, or give {c} a range if it is a parameter"
        )
    } else if let Some(name) = parameters.iter().find(|name| differs_in_case(name)) {
        format!("'{c}' has no value, but the parameter {name} has: upper and lower case differ, so use one throughout")
    } else if VARIABLES.contains(&c) {
        format!(
            "there are two variables, {variable} and {c}: use one throughout, or call a parameter by another letter"
        )
    } else if let Some(word) = Some(word_around(text, at).0).filter(|word| word.len() > 3 && parameters.is_empty()) {
        format!("'{}' is no part of a polynomial: drop it (in a list, a comment begins with #)", abridge(word))
    } else {
        let cause =
            format!("'{c}' is not the variable ({variable}) and has no value; in a search, give it a range with ");
        return message![cause, Setting::Parameter.at(format!("{c}=RANGE"))];
    };
    text.into()
}

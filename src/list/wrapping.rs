//! Tells a polynomial that is wrapped over two lines from two polynomials.

use super::entry::{polynomial, unquoted};
use super::remarks::Remark;
use crate::family::{parser::is_minus, pasted::without_opening};
use crate::poly::sparse::SparsePoly;
use crate::text::cells::Cell;

fn is_operator(c: char) -> bool {
    is_minus(c) || "+*/^·⋅×".contains(c)
}

pub fn is_unfinished(line: &str) -> bool {
    line.trim_end().ends_with(|c| is_operator(c) || c == '\\' || c == '=')
}

/// Whether the break between two lines could lie inside a polynomial. It is quick, and seldom true.
pub fn may_continue(line: &str, next: &str) -> bool {
    // A negative constant with more terms after it opens a polynomial in ascending order.
    let after_constant = next.strip_prefix('-').map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    let opens_polynomial = after_constant.is_some_and(|rest| rest.starts_with(" + ") || rest.starts_with(" - "));
    is_unfinished(line) || next.trim_start().starts_with(is_operator) && !opens_polynomial
}

/// Whether a break could lie between a coefficient and its power, as in Mathematica's `3 x^2`.
pub fn may_split_product(line: &str, next: &str) -> bool {
    next.starts_with(' ')
        && !line.starts_with(' ')
        && line.ends_with(|c: char| c.is_ascii_digit())
        && next.trim_start().starts_with(char::is_alphabetic)
}

pub struct Verdict {
    pub is_joined: bool,
    pub remark: Option<Remark>,
}

const APART: Verdict = Verdict { is_joined: false, remark: None };
const JOINED: Verdict = Verdict { is_joined: true, remark: Some(Remark::Joined) };

fn terms(text: &str) -> Option<SparsePoly> {
    Some(polynomial(text).ok()?.sparse()?.into_owned())
}

fn lowest(f: &SparsePoly) -> u64 {
    f.terms().last().map_or(0, |&(exponent, _)| exponent)
}

/// Judges the cell that ends a line and the cell that starts the next. `opening` is the first piece of the polynomial,
/// if that is in an earlier line, and `is_indented` says that the next line stands further right than the first.
pub fn judge(opening: Option<&str>, end: &str, start: &str, is_indented: bool) -> Verdict {
    let is_first = opening.is_none();
    let (has_backslash, end) = end.strip_suffix('\\').map_or((false, end), |rest| (true, rest));
    let stem = end.trim_end_matches(|c: char| is_operator(c) || c.is_whitespace());
    let before = terms(stem);
    let has_open_bracket = stem.matches('(').count() > stem.matches(')').count();
    let is_formula =
        before.as_ref().is_some_and(|f| f.degree() > 0 || stem.len() < end.len() || is_indented) || has_open_bracket;
    let is_head = end.ends_with('=') && terms(&format!("{end} 1")).is_some();
    if is_first && !is_formula && !is_head {
        return APART;
    }
    let splits_digits = end.ends_with(|c: char| c.is_ascii_digit()) && start.starts_with(|c: char| c.is_ascii_digit());
    if is_head
        || end.trim_end().ends_with(is_operator)
        || has_backslash && (splits_digits || start.starts_with(is_operator))
    {
        return JOINED;
    }
    let Some(rest) = start.strip_prefix(is_operator).filter(|rest| rest.contains(char::is_alphanumeric)) else {
        return APART;
    };
    let (is_plus, is_spaced) = (start.starts_with('+'), rest.starts_with(char::is_whitespace));
    let is_bullet = is_first && is_spaced && end.starts_with(&start[..start.len() - rest.len()]) && !is_indented;
    let (Some(before), Some(after)) = (before, terms(start)) else {
        // Where operators have a space beside them, a minus without one is a sign.
        let is_sign =
            !is_plus && !is_spaced && !is_indented && start.split(' ').any(|word| word.chars().all(is_operator));
        return if is_bullet || is_sign { APART } else { JOINED };
    };
    // Printed terms run up or down. Each test leaves one of the parts without a constant term, and so reducible.
    let pieces = [Some(before), opening.and_then(terms)];
    let descends = pieces.iter().flatten().all(|piece| after.degree() < lowest(piece));
    let ascends = pieces.iter().flatten().all(|piece| lowest(&after) > piece.degree());
    let is_in_order = ascends || descends && (is_plus || !after.is_monic());
    let looks_joined = if after.is_monic() { is_plus && is_spaced } else { is_plus || is_spaced || is_indented };
    if is_in_order && !is_bullet && (is_spaced || is_indented || !after.is_monic() || is_plus) {
        JOINED
    } else if (is_in_order || looks_joined) && !is_bullet {
        Verdict { is_joined: true, remark: Some(Remark::JoinedInDoubt) }
    } else {
        Verdict { is_joined: false, remark: (is_plus || is_spaced).then_some(Remark::NotJoined) }
    }
}

/// Whether a cell opens as the rest of a polynomial does, behind any quotes and marks of LaTeX.
pub fn opens_like_remainder(cell: &Cell<'_>) -> bool {
    let mut text = without_opening(unquoted(cell).text);
    while let Some(rest) = ["{}", "\\quad", "\\qquad"].iter().find_map(|space| text.strip_prefix(space)) {
        text = without_opening(rest);
    }
    text.starts_with('+') || text.strip_prefix(is_minus).is_some_and(|rest| rest.starts_with(' '))
}

//! Tells a polynomial that is wrapped over two lines from two polynomials.

use crate::family::syntax::parser::is_minus;
use crate::family::syntax::pasted::without_opening;
use crate::list::entry::polynomial;
use crate::list::number::unquoted;
use crate::list::remarks::Remark;
use crate::poly::sparse::SparsePoly;
use crate::text::cells::Cell;

fn is_operator(c: char) -> bool {
    is_minus(c) || "+*/^·⋅×".contains(c)
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

pub fn is_unfinished(line: &str) -> bool {
    line.trim_end().ends_with(|c| is_operator(c) || c == '\\' || c == '=')
}

/// Whether the break between two lines could lie inside a polynomial. It is quick, and seldom true.
pub fn may_continue(line: &str, next: &str) -> bool {
    // A negative constant with more terms after it opens a polynomial in ascending order.
    let after_constant = next.strip_prefix('-').map(|rest| rest.trim_start_matches(is_digit));
    let opens_polynomial = after_constant.is_some_and(|rest| rest.starts_with(" + ") || rest.starts_with(" - "));
    is_unfinished(line) || next.trim_start().starts_with(is_operator) && !opens_polynomial
}

/// Whether a break could lie between a coefficient and its power, as in Mathematica's `3 x^2`.
pub fn may_split_product(line: &str, next: &str) -> bool {
    let is_indented = next.starts_with(' ') && !line.starts_with(' ');
    is_indented && line.ends_with(is_digit) && next.trim_start().starts_with(char::is_alphabetic)
}

/// Whether a cell opens as the rest of a polynomial does, behind any quotes and marks of LaTeX.
pub fn opens_like_remainder(cell: &Cell<'_>) -> bool {
    let mut text = without_opening(unquoted(cell).text);
    while let Some(rest) = ["{}", "\\quad", "\\qquad"].iter().find_map(|space| text.strip_prefix(space)) {
        text = without_opening(rest);
    }
    text.starts_with('+') || text.strip_prefix(is_minus).is_some_and(|rest| rest.starts_with(' '))
}

#[derive(Clone, Copy, PartialEq)]
pub enum LineBreak {
    Joined,
    JoinedInDoubt,
    ApartInDoubt,
    Apart,
}

impl LineBreak {
    pub fn is_joined(self) -> bool {
        matches!(self, Self::Joined | Self::JoinedInDoubt)
    }

    pub fn remark(self) -> Option<Remark> {
        match self {
            Self::Joined => Some(Remark::Joined),
            Self::JoinedInDoubt => Some(Remark::JoinedInDoubt),
            Self::ApartInDoubt => Some(Remark::NotJoined),
            Self::Apart => None,
        }
    }
}

/// The operator that opens a line.
#[derive(Clone, Copy)]
struct Operator {
    symbol: char,
    is_spaced: bool,
}

impl Operator {
    fn opening(text: &str) -> Option<Self> {
        let rest = text.strip_prefix(is_operator).filter(|rest| rest.contains(char::is_alphanumeric))?;
        Some(Self { symbol: text.chars().next()?, is_spaced: rest.starts_with(char::is_whitespace) })
    }

    fn is_plus(self) -> bool {
        self.symbol == '+'
    }

    /// Whether it is written as the sign of a first term would be: a minus with no space after it.
    fn may_be_sign(self) -> bool {
        !self.is_plus() && !self.is_spaced
    }
}

/// The break between the cell that ends a line and the cell that starts the next.
pub struct Break<'a> {
    /// The first piece of the polynomial, if that is in an earlier line.
    pub opening: Option<&'a str>,
    pub end: &'a str,
    pub start: &'a str,
    /// Whether the next line stands further right than the first.
    pub is_indented: bool,
}

impl Break<'_> {
    pub fn judge(&self) -> LineBreak {
        if self.follows_name() {
            return LineBreak::Joined;
        }
        if self.opening.is_none() && !self.follows_formula() {
            return LineBreak::Apart;
        }
        if self.is_announced() {
            return LineBreak::Joined;
        }
        let Some(operator) = Operator::opening(self.start) else { return LineBreak::Apart };
        if self.is_bullet(operator) {
            return LineBreak::ApartInDoubt;
        }
        match (terms(self.stem()), terms(self.start)) {
            (Some(before), Some(after)) => self.judge_by_terms(operator, &before, &after),
            _ => self.judge_by_spaces(operator),
        }
    }

    fn end_without_backslash(&self) -> &str {
        self.end.strip_suffix('\\').unwrap_or(self.end)
    }

    /// The end without the operator that may close it.
    fn stem(&self) -> &str {
        self.end_without_backslash().trim_end_matches(|c: char| is_operator(c) || c.is_whitespace())
    }

    /// As after `f(x) =`.
    fn follows_name(&self) -> bool {
        let end = self.end_without_backslash();
        end.ends_with('=') && terms(&format!("{end} 1")).is_some()
    }

    /// A number alone is no beginning of a formula, unless an operator or an indented line follows it.
    fn follows_formula(&self) -> bool {
        let stem = self.stem();
        if stem.matches('(').count() > stem.matches(')').count() {
            return true;
        }
        let has_operator = stem.len() < self.end_without_backslash().len();
        terms(stem).is_some_and(|f| f.degree() > 0 || has_operator || self.is_indented)
    }

    /// Whether the line says that it goes on: by an operator, or by a backslash inside a number or before an operator.
    fn is_announced(&self) -> bool {
        let end = self.end_without_backslash();
        if end.trim_end().ends_with(is_operator) {
            return true;
        }
        let splits_number = end.ends_with(is_digit) && self.start.starts_with(is_digit);
        self.end.ends_with('\\') && (splits_number || self.start.starts_with(is_operator))
    }

    /// Whether both lines open with the same mark, as the items of a list do.
    fn is_bullet(&self, operator: Operator) -> bool {
        self.opening.is_none() && !self.is_indented && operator.is_spaced && self.end.starts_with(operator.symbol)
    }

    /// For pieces that are no polynomials by themselves. Where operators have spaces, a minus without one is a sign.
    fn judge_by_spaces(&self, operator: Operator) -> LineBreak {
        let has_spaced_operators = self.start.split(' ').any(|word| word.chars().all(is_operator));
        if self.opens_like_row(operator) && has_spaced_operators { LineBreak::Apart } else { LineBreak::Joined }
    }

    fn opens_like_row(&self, operator: Operator) -> bool {
        operator.may_be_sign() && !self.is_indented
    }

    fn judge_by_terms(&self, operator: Operator, before: &SparsePoly, after: &SparsePoly) -> LineBreak {
        if self.continues_exponents(operator, before, after) {
            let may_be_row = after.is_monic() && self.opens_like_row(operator);
            return if may_be_row { LineBreak::JoinedInDoubt } else { LineBreak::Joined };
        }
        let looks_joined = match after.is_monic() {
            true => operator.is_plus() && operator.is_spaced,
            false => !self.opens_like_row(operator),
        };
        if looks_joined {
            LineBreak::JoinedInDoubt
        } else if operator.may_be_sign() {
            LineBreak::Apart
        } else {
            LineBreak::ApartInDoubt
        }
    }

    /// Printed terms run up or down. Either way one of the parts has no constant term, and so is reducible by itself.
    fn continues_exponents(&self, operator: Operator, before: &SparsePoly, after: &SparsePoly) -> bool {
        let opening = self.opening.and_then(terms);
        let pieces = || opening.iter().chain([before]);
        let ascends = pieces().all(|piece| lowest_exponent(after) > piece.degree());
        let descends = pieces().all(|piece| after.degree() < lowest_exponent(piece));
        // A monic piece that opens with a minus is written upwards.
        let runs_upwards = after.is_monic() && !operator.is_plus();
        ascends || descends && !runs_upwards
    }
}

fn terms(text: &str) -> Option<SparsePoly> {
    Some(polynomial(text).ok()?.sparse()?.into_owned())
}

fn lowest_exponent(f: &SparsePoly) -> u64 {
    f.terms().last().map_or(0, |&(exponent, _)| exponent)
}

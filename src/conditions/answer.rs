//! The questions that a table can answer, and their answers.

use crate::error::{Error, Result, abridge};
use crate::poly::print::{list, splitting};
use std::fmt;
use std::str::FromStr;

/// What a table says about a member and a prime p.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Whether p divides the index.
    #[default]
    Hit,
    /// The exponent of p in the index.
    Index,
    /// The (e, f) of the primes above p.
    Splitting,
    /// Whether p is a common index divisor.
    Common,
    /// The exponent of p in the field index i(K).
    FieldIndex,
    /// A basis of the order that is maximal at p, and equal to Z\[α\] at other primes.
    Basis,
}

impl Question {
    /// The answer of most members, which a closed table gives to all that have no other.
    pub(super) fn plainest_answer(self) -> Option<Answer> {
        match self {
            Self::Hit | Self::Common => Some(Answer::No),
            Self::Index | Self::FieldIndex => Some(Answer::Exponent(0)),
            Self::Splitting | Self::Basis => None,
        }
    }
}

/// Reads `hit`, `index`, `splitting`, `common`, `field-index` or `basis`.
impl FromStr for Question {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.trim().to_lowercase().replace('_', "-").as_str() {
            "hit" => Self::Hit,
            "index" => Self::Index,
            "splitting" => Self::Splitting,
            "common" => Self::Common,
            "field-index" => Self::FieldIndex,
            "basis" => Self::Basis,
            _ => {
                let choices = "hit, index, splitting, common, field-index, basis";
                return Err(Error::input(format!("unknown question '{}': choose from {choices}", abridge(text))));
            }
        })
    }
}

/// The answer on one class. It prints as the column `value`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Answer {
    /// For [`Question::Hit`] and [`Question::Common`].
    Yes,
    /// The opposite.
    No,
    /// For [`Question::Index`] and [`Question::FieldIndex`].
    Exponent(u64),
    /// The pairs (e, f), sorted.
    Splitting(Vec<(u64, u64)>),
    /// The class was not resolved.
    Undecided,
    /// For [`Question::Basis`]: polynomials in T, in Hermite form.
    Basis(Vec<String>),
    /// For [`Question::Index`] in a closed table: the exponent is half of that in the member's discriminant, less
    /// `in_field`.
    #[non_exhaustive]
    Formula {
        /// The prime.
        p: u64,
        /// The exponent of p in the discriminant of the field.
        in_field: u64,
    },
    /// In a closed table: T -> pT gives a member with smaller parameters and the same field.
    Scales,
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Yes => write!(out, "yes"),
            Self::No => write!(out, "no"),
            Self::Exponent(exponent) => write!(out, "{exponent}"),
            Self::Splitting(pairs) => write!(out, "{}", splitting(pairs)),
            Self::Undecided => write!(out, "undecided"),
            Self::Basis(elements) => write!(out, "[{}]", list(elements)),
            Self::Formula { p, in_field: 0 } => write!(out, "valuation(disc, {p})/2"),
            Self::Formula { p, in_field } => write!(out, "(valuation(disc, {p}) - {in_field})/2"),
            Self::Scales => write!(out, "scales"),
        }
    }
}

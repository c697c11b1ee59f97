//! The questions that a table can answer, and their answers.

use crate::error::{Error, Result, abridge};
use crate::poly::print::splitting;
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
}

/// Reads `hit`, `index`, `splitting`, `common` or `field-index`.
impl FromStr for Question {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.trim().to_lowercase().replace('_', "-").as_str() {
            "hit" => Self::Hit,
            "index" => Self::Index,
            "splitting" => Self::Splitting,
            "common" => Self::Common,
            "field-index" => Self::FieldIndex,
            _ => {
                let choices = "hit, index, splitting, common, field-index";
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
        }
    }
}

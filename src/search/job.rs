//! What a search is asked to do.

use crate::arith::primes::PRIME_LIMIT;
use crate::error::{Error, Result, abridge};
use crate::family::range::parse_range;
use crate::family::{Family, grid::Grid, member::Member};
use crate::formats::list::PolynomialList;
use std::str::FromStr;
use std::sync::Arc;

/// The primes to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Primes {
    /// Exactly the primes from the first number to the second, which is at most 2^32.
    Between(u64, u64),
    /// Every prime, as far as each discriminant can be factored.
    All,
}

impl Primes {
    /// The bounds of a sound range; `None` for all primes.
    pub(crate) fn bounds(self) -> Option<(u64, u64)> {
        match self {
            Self::Between(low, high) => Some((low.max(2), high)),
            Self::All => None,
        }
    }

    pub(crate) fn check(self) -> Result<Self> {
        match self {
            Self::Between(_, high) if high > PRIME_LIMIT => Err(Error::input(format!(
                "primes up to {high} are past the limit of 2^32 = {PRIME_LIMIT}: lower the bound, or use --primes all \
                 to factor each discriminant"
            ))),
            Self::Between(_, high @ ..2) => {
                Err(Error::input(format!("there are no primes up to {high}: give a range such as 2..1e6")))
            }
            Self::Between(low, high) if low > high => {
                Err(Error::input(format!("the range of primes {low}..{high} runs backward")))
            }
            _ => Ok(self),
        }
    }
}

/// Reads `all`, a range, or one number B, which means `2..B`.
impl FromStr for Primes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("all") {
            return Ok(Self::All);
        }
        let (low, high) = parse_range(text)?.into_inner();
        Self::Between(if text.contains("..") { low.max(0) as u64 } else { 2 }, high.max(0) as u64).check()
    }
}

/// An optional column of the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Column {
    /// The exponent of p in the index.
    Index,
    /// An algebraic integer h(α)/p that is not in Z\[α\].
    Witness,
    /// The (e, f) of the primes above p.
    Splitting,
    /// Whether p is a common index divisor.
    Common,
}

impl Column {
    pub(crate) const ALL: [Self; 4] = [Self::Index, Self::Witness, Self::Splitting, Self::Common];

    pub(crate) fn heading(self) -> &'static str {
        ["index_valuation", "witness", "splitting", "common_index_divisor"][self as usize]
    }
}

/// Reads `index`, `witness`, `splitting` or `common`, or a column's heading.
impl FromStr for Column {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase();
        let matches = |column: &Self| column.heading() == name || column.heading().split('_').next() == Some(&name);
        let unknown = || {
            Error::input(format!("unknown column '{}': choose from index, witness, splitting, common", abridge(text)))
        };
        Self::ALL.into_iter().find(matches).ok_or_else(unknown)
    }
}

/// Where the kernels run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if there is one, else the CPU.
    #[default]
    Auto,
    /// Any adapter, even a software one.
    Gpu,
    /// The CPU alone.
    Cpu,
}

/// The polynomials to search, numbered from 0 in the order of the output.
#[derive(Clone, Debug)]
pub enum Source {
    Family(Family, Grid),
    List(Arc<PolynomialList>),
}

impl Source {
    pub fn size(&self) -> u64 {
        match self {
            Self::Family(_, grid) => grid.size(),
            Self::List(list) => list.len() as u64,
        }
    }

    /// The leading columns of a member's rows: its parameters, or its row number.
    pub fn key(&self, index: u64) -> Vec<i64> {
        match self {
            Self::Family(_, grid) => grid.values(index),
            Self::List(_) => vec![index as i64 + 1],
        }
    }

    pub fn label(&self, index: u64) -> Option<String> {
        if let Self::List(list) = self { Some(list.label(index as usize).into()) } else { None }
    }

    pub fn member(&self, index: u64) -> Result<Member> {
        match self {
            Self::Family(family, grid) => {
                let mut values = [0; super::MAX_PARAMETERS];
                let values = &mut values[..grid.ranges().len()];
                grid.write_values(index, values);
                family.member(values)
            }
            Self::List(list) => Ok(list.member(index as usize)),
        }
    }

    /// Names a member in an error.
    pub fn blame(&self, index: u64, error: Error) -> Error {
        match self {
            Self::Family(family, _) if family.names().is_empty() => error,
            Self::Family(family, grid) => error.at(format_args!("at {}", family.describe(&grid.values(index)))),
            Self::List(_) => error.at(format_args!("in row {}", index + 1)),
        }
    }
}

/// Everything that decides the rows of a search.
#[derive(Clone, Debug)]
pub struct Job {
    pub source: Source,
    pub primes: Primes,
    /// Sorted and distinct.
    pub columns: Vec<Column>,
    pub include_reducible: bool,
    pub effort: u32,
    pub shard: super::shard::Shard,
    /// Whether every member gets a row of its own.
    pub lists_members: bool,
}

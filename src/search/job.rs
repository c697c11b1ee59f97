//! What a search is asked to do.

use super::primes::Scope;
use crate::error::{Error, Result, abridge};
use crate::family::{Family, form::Refusal, grid::Grid, member::Member};
use crate::formats::list::PolynomialList;
use std::str::FromStr;
use std::sync::Arc;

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

    pub fn member(&self, index: u64) -> Result<Member, Refusal> {
        match self {
            Self::Family(family, grid) => {
                let mut values = [0; super::MAX_PARAMETERS];
                let values = &mut values[..grid.ranges().len()];
                grid.write_values(index, values);
                family.try_member(values)
            }
            Self::List(list) => Ok(list.member(index as usize)),
        }
    }

    /// How many rows of a list have no polynomial.
    pub fn missing(&self) -> u64 {
        if let Self::List(list) = self { list.missing() } else { 0 }
    }
}

/// Everything that decides the rows of a search.
#[derive(Clone, Debug)]
pub struct Job {
    pub source: Source,
    pub primes: Scope,
    /// Sorted and distinct.
    pub columns: Vec<Column>,
    pub include_reducible: bool,
    pub effort: u32,
    pub shard: super::shard::Shard,
    /// Whether every member gets a row of its own.
    pub lists_members: bool,
}

//! The value in one optional column.

use num_bigint::BigInt;

/// A cell that is not empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cell {
    /// A whole number.
    Integer(BigInt),
    /// A polynomial in T, in PARI's spelling.
    Polynomial(String),
    /// Yes or no.
    Truth(bool),
    /// Such as the (e, f) of some primes.
    Pairs(Vec<(u64, u64)>),
}

/// Which of those a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CellType {
    Integer,
    Polynomial,
    Truth,
    Pairs,
}

impl Cell {
    /// Whether both say the same, though a spreadsheet may have changed the case or the spaces of one.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        let plain = |text: &str| text.to_uppercase().replace(' ', "");
        match (self, other) {
            (Self::Polynomial(a), Self::Polynomial(b)) => plain(a) == plain(b),
            _ => self == other,
        }
    }
}

//! The value in one optional column.

use crate::poly::rational::Rational;
use num_bigint::BigInt;
use num_traits::One;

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
    /// Such as a signature, or some primes.
    Integers(Vec<BigInt>),
    /// A rational number that is not whole.
    Fraction(Rational),
    /// Such as the name of a group.
    Text(String),
}

impl From<Rational> for Cell {
    fn from(x: Rational) -> Self {
        if x.denominator().is_one() { Self::Integer(x.numerator().clone()) } else { Self::Fraction(x) }
    }
}

/// Which of those a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CellType {
    Integer,
    Polynomial,
    Truth,
    Pairs,
    Integers,
    /// An integer or a fraction.
    Number,
    Text,
}

impl Cell {
    /// Whether both say the same, though a spreadsheet may have changed the case or the spaces of one.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        let plain = |text: &str| text.to_uppercase().replace(' ', "");
        match (self, other) {
            (Self::Polynomial(a), Self::Polynomial(b)) | (Self::Text(a), Self::Text(b)) => plain(a) == plain(b),
            _ => self == other,
        }
    }
}

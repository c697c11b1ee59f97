//! The columns of a hit, and those that all files share. CSV, JSON Lines, `verify`, `merge`, the help and Python know
//! them only from here. A new column is one entry of the table below, and the function that it names.

pub mod at_prime;
pub mod cell;

use crate::error::{Error, Result, abridge};
use crate::family::member::Member;
use crate::poly::print::list;
use cell::{Cell, CellType};
use num_bigint::BigInt;
use std::str::FromStr;

/// The columns that are not optional. Every line begins with its parameters or `row`, any `label` and `polynomial`.
pub mod fixed {
    pub const ROW: &str = "row";
    pub const LABEL: &str = "label";
    pub const POLYNOMIAL: &str = "polynomial";

    pub const P: &str = "p";
    pub const REPEATED_FACTOR: &str = "repeated_factor";
    pub const IRREDUCIBLE: &str = "irreducible";
    pub const OF_HIT: [&str; 3] = [P, REPEATED_FACTOR, IRREDUCIBLE];

    pub const STATUS: &str = "status";
    pub const OF_MEMBER: [&str; 1] = [STATUS];
}

/// A monic separable member, and a prime that divides its index.
pub struct Hit<'a> {
    pub member: &'a Member,
    pub p: &'a BigInt,
    pub repeated_factor: &'a Member,
}

struct Definition {
    /// By which it is asked for.
    name: &'static str,
    heading: &'static str,
    cell_type: CellType,
    /// `None` leaves the cell empty, as too large to compute.
    compute: fn(&Hit<'_>) -> Option<Cell>,
}

macro_rules! columns {
    ($($(#[doc = $doc:literal])* $column:ident: $name:literal, $heading:literal, $cell_type:ident, $compute:expr;)*) => {
        /// An optional column of the result.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Column {
            $($(#[doc = $doc])* $column,)*
        }

        impl Column {
            /// All of them, in the order in which they are written.
            pub const ALL: &[Self] = &[$(Self::$column,)*];

            fn definition(self) -> Definition {
                match self {
                    $(Self::$column => Definition {
                        name: $name,
                        heading: $heading,
                        cell_type: CellType::$cell_type,
                        compute: $compute,
                    },)*
                }
            }
        }
    };
}

columns! {
    /// The exponent of p in the index.
    Index: "index", "index_valuation", Integer, |hit| Some(Cell::Integer(at_prime::index_exponent(hit)?.into()));
    /// An algebraic integer h(α)/p that is not in Z\[α\].
    Witness: "witness", "witness", Polynomial, at_prime::witness;
    /// The (e, f) of the primes above p.
    Splitting: "splitting", "splitting", Pairs, at_prime::splitting;
    /// Whether p is a common index divisor.
    Common: "common", "common_index_divisor", Truth, at_prime::is_common;
    /// The exponent of p in the field index i(K).
    FieldIndex: "field-index", "field_index_valuation", Integer,
        |hit| Some(Cell::Integer(at_prime::field_index_exponent(hit)?.into()));
}

impl Column {
    /// The name by which it is asked for, such as `field-index`.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// Its heading in a result file, such as `field_index_valuation`.
    pub fn heading(self) -> &'static str {
        self.definition().heading
    }

    pub(crate) fn cell_type(self) -> CellType {
        self.definition().cell_type
    }

    pub(crate) fn of_hit(self, hit: &Hit<'_>) -> Option<Cell> {
        (self.definition().compute)(hit)
    }

    /// Those that pass a test, in the order in which they are written.
    pub(crate) fn all_that(test: impl Fn(Self) -> bool) -> Vec<Self> {
        Self::ALL.iter().copied().filter(|&column| test(column)).collect()
    }
}

/// Reads a column's name or its heading.
impl FromStr for Column {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_meant = |column: &Self| [column.name(), column.heading()].map(plain_name).contains(&plain_name(text));
        Self::ALL.iter().copied().find(is_meant).ok_or_else(|| {
            let names = list(Self::ALL.iter().map(|column| column.name()));
            Error::input(format!("unknown column '{}': choose from {names}", abridge(text)))
        })
    }
}

/// A name or a heading, without what a user or a spreadsheet may vary.
pub fn plain_name(name: &str) -> String {
    name.trim().to_lowercase().replace([' ', '-'], "_")
}

/// Whether this is the heading of a column of ours, which no parameter may take.
pub fn is_heading(name: &str) -> bool {
    [fixed::ROW, fixed::LABEL, fixed::POLYNOMIAL].contains(&name)
        || fixed::OF_HIT.contains(&name)
        || fixed::OF_MEMBER.contains(&name)
        || Column::ALL.iter().any(|column| column.heading() == name)
}

/// The heading of a parameter's column.
pub fn parameter_heading(name: &str) -> String {
    if name == fixed::P { "param_p" } else { name }.into()
}

/// The headings of the columns that number the rows of a list, and give the values of its parameters.
pub fn list_keys(parameters: &[String]) -> Vec<String> {
    std::iter::once(fixed::ROW.into()).chain(parameters.iter().map(|name| parameter_heading(name))).collect()
}

/// All headings of a file, where `own` are the fixed ones of a hit or of a member.
pub fn headings(
    keys: &[String],
    has_labels: bool,
    own: &[&str],
    optional: impl Iterator<Item = &'static str>,
) -> Vec<String> {
    let mut headings = keys.to_vec();
    if has_labels {
        headings.push(fixed::LABEL.into());
    }
    headings.push(fixed::POLYNOMIAL.into());
    headings.extend(own.iter().map(|&heading| heading.into()));
    headings.extend(optional.map(String::from));
    headings
}

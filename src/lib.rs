//! Finds the primes that divide the index [O_K : Z\[α\]] in huge families of polynomials, and explains any one
//! number field.
//!
//! | To | Start at |
//! | --- | --- |
//! | Search a family, a box of coefficients or a list | [`Search`], [`PolynomialList`] |
//! | List its members, with their discriminants and Galois groups | [`Members`] |
//! | Find the residue classes of all hits | [`Classes`] |
//! | Derive tables of congruences on the coefficients, or finite theorems | [`Conditions`], [`ClosedConditions`] |
//! | Get an integral basis, split primes, factor ideals, find the generators of O_K | [`NumberField`] |
//! | Work with result files | [`StoredRows`], [`StoredMembers`], [`verify`], [`merge`], [`plot`] |
//! | Follow or stop long work | [`Observer`], [`Interrupt`] |
//!
//! ```
//! use dedekind::{NumberField, Primes, Search};
//!
//! let search = Search::polynomial("T^3 - T + 2^n").parameter("n", 1..=30).primes(Primes::Between(3, 1000));
//! let (rows, _) = search.rows()?;
//! let field = NumberField::new(&rows[0].polynomial.parse()?)?;
//! let index = field.maximal_order()?.index.expect("the polynomial is monic");
//! assert_eq!(index % &rows[0].p, 0.into());
//! # Ok::<(), dedekind::Error>(())
//! ```

#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

mod arith;
mod classes;
mod conditions;
mod error;
mod family;
mod field;
mod kernel;
mod list;
mod message;
mod poly;
mod results;
mod route;
mod search;
mod text;

pub use arith::interrupt::Interrupt;
pub use classes::{ClassSummary, Classes, ResidueClass};
pub use conditions::{
    Answer, ClosedConditions, ClosedRow, ClosedTable, Condition, ConditionTable, Conditions, Congruence, Question,
};
pub use error::{Error, ErrorKind, Result};
pub use family::named::NamedFamily;
pub use family::ranges::primes::Primes;
pub use family::ranges::range::parse_range;
pub use field::common_index::{FieldIndexBound, Generator};
pub use field::dedekind::dense::DedekindTest;
pub use field::galois::{GaloisGroup, GaloisLimit};
pub use field::ideal::{IdealFactorization, PrimeIdeal};
pub use field::monogenic::Monogeneity;
pub use field::newton::NewtonPolygon;
pub use field::number_field::NumberField;
pub use field::orders::basis::{BasisEnlargement, BasisStep};
pub use field::orders::maximal_order::MaximalOrder;
pub use kernel::gpu::adapter::Adapter;
pub use kernel::hardware::{Backend, Hardware, SelfTestResult};
pub use list::{CoefficientOrder, ListOptions, PolynomialList};
pub use message::{Message, Note, Phrase, Setting};
pub use num_bigint::BigInt;
pub use poly::rational::{Polynomial, Rational};
pub use results::merge::merge;
pub use results::plot::plot;
pub use results::rows::Format;
pub use results::store::Output;
pub use results::stored_rows::{StoredMembers, StoredRows};
pub use results::verify::{Verification, verify};
pub use search::Search;
pub use search::columns::Column;
pub use search::columns::cell::Cell;
pub use search::gap::Gap;
pub use search::members::Members;
pub use search::members::columns::MemberColumn;
pub use search::observer::{Observer, Progress};
pub use search::row::{Counts, Irreducible, MemberRow, Row, Status};
pub use search::summary::Summary;
pub use text::ending::ending_warning;

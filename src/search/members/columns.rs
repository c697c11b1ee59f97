//! The optional columns of a member. A new one is one entry of the table below, and the method of `Facts` that it uses.

use super::facts::{Facts, Known, Missing};
use crate::error::{Error, Result, abridge};
use crate::poly::print::list;
use crate::search::columns::cell::{Cell, CellType};
use crate::search::columns::plain_name;
use num_bigint::BigInt;

/// The work that a cell needs. A condition is tested on the cheap ones first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    Nothing,
    Discriminant,
    Signature,
    /// The square factors of the discriminant.
    IndexPrimes,
    Group,
    /// All factors of the field's discriminant.
    AllPrimes,
    /// The short elements of the ring of integers.
    Lattice,
    /// The index form equation.
    Generators,
    /// One such equation after another.
    MinimalIndex,
}

struct Definition {
    /// By which it is asked for. Several columns may share it.
    name: &'static str,
    heading: &'static str,
    cell_type: CellType,
    cost: Cost,
    compute: fn(&Facts) -> Known<Cell>,
}

macro_rules! member_columns {
    ($($(#[doc = $doc:literal])* $column:ident: $name:literal, $heading:literal, $cell_type:ident, $cost:ident, $compute:expr;)*) => {
        /// An optional column of [`Members`](crate::Members).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum MemberColumn {
            $($(#[doc = $doc])* $column,)*
        }

        impl MemberColumn {
            /// All of them.
            pub const ALL: &[Self] = &[$(Self::$column,)*];

            fn definition(self) -> Definition {
                match self {
                    $(Self::$column => Definition {
                        name: $name,
                        heading: $heading,
                        cell_type: CellType::$cell_type,
                        cost: Cost::$cost,
                        compute: $compute,
                    },)*
                }
            }
        }
    };
}

member_columns! {
    /// The degree of the polynomial.
    Degree: "degree", "degree", Integer, Nothing, |facts| Ok(Cell::Integer(facts.member().degree().into()));
    /// The numbers of real embeddings, and of pairs of complex ones.
    Signature: "signature", "signature", Integers, Signature,
        |facts| Ok(Cell::Integers(facts.signature()?.map(BigInt::from).into()));
    /// The discriminant of the polynomial. It may be a fraction if a coefficient is.
    PolynomialDiscriminant: "polynomial-discriminant", "polynomial_discriminant", Number, Discriminant,
        |facts| facts.polynomial_discriminant().map(Cell::from);
    /// The discriminant of the field.
    FieldDiscriminant: "field-discriminant", "field_discriminant", Integer, IndexPrimes,
        |facts| facts.field_discriminant().map(Cell::Integer);
    /// The index [O_K : Z\[α\]].
    Index: "index", "index", Integer, IndexPrimes, |facts| facts.index().cloned().map(Cell::Integer);
    /// The field index i(K).
    FieldIndex: "field-index", "field_index", Integer, IndexPrimes, |facts| facts.field_index().map(Cell::Integer);
    /// The primes that divide the field's discriminant.
    Ramified: "ramified", "ramified_primes", Integers, AllPrimes,
        |facts| facts.ramified_primes().cloned().map(Cell::Integers);
    /// The name of the Galois group, such as `C4`.
    GaloisGroup: "galois", "galois_group", Text, Group, |facts| Ok(Cell::Text(facts.galois_group()?.name().into()));
    /// Its label, such as `4T1`.
    GaloisLabel: "galois", "galois_label", Text, Group,
        |facts| facts.galois_group()?.label().map(Cell::Text).ok_or(Missing::Inapplicable);
    /// What PARI's `polredabs` gives. Two members have the same one exactly if their fields are isomorphic.
    ReducedPolynomial: "reduced", "reduced_polynomial", Polynomial, Lattice,
        |facts| facts.reduced_polynomial().map(|f| Cell::Polynomial(f.to_string()));
    /// Whether the field is monogenic: `yes`, `no` or `unknown`.
    Monogenic: "monogenic", "monogenic", Text, Generators,
        |facts| Ok(Cell::Text(verdict_word(facts.verdict()?.monogenic).into()));
    /// Why, in a few words.
    MonogenicReason: "monogenic", "monogenic_reason", Text, Generators,
        |facts| Ok(Cell::Text(facts.verdict()?.reason.clone()));
    /// A generator of O_K, as a polynomial in the root.
    Generator: "monogenic", "generator", Polynomial, Generators,
        |facts| facts.generator().map(|x| Cell::Polynomial(x.to_string()));
    /// The number of generators of O_K, up to sign and translation.
    GeneratorClasses: "generators", "generator_classes", Integer, Generators,
        |facts| facts.generator_classes().map(|count| Cell::Integer(count.into()));
    /// The least index of an algebraic integer that generates the field.
    MinimalIndex: "minimal-index", "minimal_index", Integer, MinimalIndex,
        |facts| facts.minimal_index().map(|index| Cell::Integer(index.into()));
}

/// A cell of the column `monogenic`.
pub fn verdict_word(monogenic: Option<bool>) -> &'static str {
    monogenic.map_or("unknown", |is_monogenic| if is_monogenic { "yes" } else { "no" })
}

impl MemberColumn {
    /// The name by which it is asked for, such as `galois`.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// Its heading in a result file, such as `galois_label`.
    pub fn heading(self) -> &'static str {
        self.definition().heading
    }

    /// The distinct names of all columns.
    pub fn names() -> Vec<&'static str> {
        let mut names: Vec<&str> = Self::ALL.iter().map(|column| column.name()).collect();
        names.dedup();
        names
    }

    /// The columns that have a name, or the one that has a heading.
    pub fn named(text: &str) -> Result<Vec<Self>> {
        let is_meant = |column: &Self| [column.name(), column.heading()].map(plain_name).contains(&plain_name(text));
        let columns: Vec<Self> = Self::ALL.iter().copied().filter(is_meant).collect();
        if columns.is_empty() {
            let names = list(Self::names());
            return Err(Error::input(format!("unknown column '{}': choose from {names}", abridge(text))));
        }
        Ok(columns)
    }

    pub(crate) fn with_heading(heading: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|column| column.heading() == heading)
    }

    pub(crate) fn cell_type(self) -> CellType {
        self.definition().cell_type
    }

    pub(super) fn cost(self) -> Cost {
        self.definition().cost
    }

    pub(super) fn of(self, facts: &Facts) -> Known<Cell> {
        (self.definition().compute)(facts)
    }
}

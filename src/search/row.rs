//! What a search yields.

use super::columns::Column;
use super::columns::cell::Cell;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

/// What is proved about a member's irreducibility.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Irreducible {
    /// Proved irreducible.
    Yes,
    /// No theorem applies, and it is too large to factor.
    Unknown,
    /// Proved reducible.
    No,
}

impl Irreducible {
    /// As a result file has it: `yes`, `unknown` or `no`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Yes => "yes",
            Self::Unknown => "unknown",
            Self::No => "no",
        }
    }
}

/// A member and a prime that divides its index.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The member's parameters in the order given. In a list, its row number comes first.
    pub parameters: Vec<i64>,
    /// The member's label, in a list.
    pub label: Option<String>,
    /// The member, with big powers unevaluated. Past degree 1000 that includes powers of polynomials.
    pub polynomial: String,
    /// The prime.
    pub p: BigInt,
    /// The product of the irreducible π with π^2 | f and π | F modulo p in Dedekind's theorem.
    pub repeated_factor: String,
    /// Whether the member defines a field.
    pub irreducible: Irreducible,
    /// The exponent of p in the index. This and the next four are `None` unless asked for and affordable.
    pub index_valuation: Option<u128>,
    /// An algebraic integer h(α)/p that is not in Z\[α\].
    pub witness: Option<String>,
    /// The (e, f) of the primes above p.
    pub splitting: Option<Vec<(u64, u64)>>,
    /// Whether p divides the index of every generator of the field.
    pub common_index_divisor: Option<bool>,
    /// The exponent of p in the field index i(K), if its bounds agree, as they do up to degree 7.
    pub field_index_valuation: Option<u64>,
    /// The optional cells that are not empty. The five fields above repeat some of them.
    cells: Vec<(Column, Cell)>,
}

impl Row {
    /// A row with no optional cells.
    pub(crate) fn new(
        parameters: Vec<i64>,
        label: Option<String>,
        polynomial: String,
        p: BigInt,
        repeated_factor: String,
        irreducible: Irreducible,
    ) -> Self {
        Self {
            parameters,
            label,
            polynomial,
            p,
            repeated_factor,
            irreducible,
            index_valuation: None,
            witness: None,
            splitting: None,
            common_index_divisor: None,
            field_index_valuation: None,
            cells: Vec::new(),
        }
    }

    /// The cell in any optional column, unless that was not asked for or is too large to compute.
    pub fn cell(&self, column: Column) -> Option<&Cell> {
        self.cells.iter().find(|(own, _)| *own == column).map(|(_, cell)| cell)
    }

    /// Fills an empty cell. `None` if its number does not fit the column.
    pub(crate) fn fill(&mut self, column: Column, cell: Cell) -> Option<()> {
        match (column, &cell) {
            (Column::Index, Cell::Integer(n)) => self.index_valuation = Some(n.to_u128()?),
            (Column::Witness, Cell::Polynomial(text)) => self.witness = Some(text.clone()),
            (Column::Splitting, Cell::Pairs(pairs)) => self.splitting = Some(pairs.clone()),
            (Column::Common, Cell::Truth(holds)) => self.common_index_divisor = Some(*holds),
            (Column::FieldIndex, Cell::Integer(n)) => self.field_index_valuation = Some(n.to_u64()?),
            // Further columns need no field.
            _ => {}
        }
        self.cells.push((column, cell));
        Some(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Maximal,
    NotMaximal,
    Unknown,
    Reducible,
    Inseparable,
    NotMonic,
    /// The expression has no value.
    Undefined,
    /// It is past a limit.
    Undecided,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Maximal => "maximal",
            Self::NotMaximal => "not_maximal",
            Self::Unknown => "unknown",
            Self::Reducible => "reducible",
            Self::Inseparable => "inseparable",
            Self::NotMonic => "not_monic",
            Self::Undefined => "undefined",
            Self::Undecided => "undecided",
        }
    }
}

/// A line of the `--members` file.
#[derive(Clone, Debug)]
pub struct MemberRow {
    pub parameters: Vec<i64>,
    pub label: Option<String>,
    pub polynomial: String,
    pub status: Status,
    /// One for each optional column of a member.
    pub cells: Vec<Option<Cell>>,
}

macro_rules! counts {
    ($($(#[$doc:meta])* $field:ident,)*) => {
        /// The tallies of a search.
        #[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(default)]
        #[non_exhaustive]
        pub struct Counts {
            $($(#[$doc])* pub $field: u64,)*
        }

        impl Counts {
            pub(crate) fn add(&mut self, other: &Self) {
                $(self.$field = self.$field.wrapping_add(other.$field);)*
            }
        }
    };
}

counts! {
    /// Members of the job, or of this shard's share of it.
    members,
    /// If not 0, `members` is an upper bound: it includes this many points that ranges or conditions may leave out.
    uncounted,
    /// Members proved to have Z\[α\] = O_K.
    maximal,
    /// Members with a hit that are not proved reducible.
    not_maximal,
    /// Members proved reducible, among those examined.
    reducible,
    /// Members with discriminant 0, among those examined.
    inseparable,
    /// Members that are constant, or not monic over Z.
    not_monic,
    /// Values of the parameters at which the expression has no value, as after a division by zero.
    undefined,
    /// Members that are past a limit, so that nothing is known of them.
    undecided,
    /// Those two kinds, and the pairs of another member and a prime that could not be decided.
    gaps,
    /// Rows of a list that have no polynomial. They are not members.
    missing,
    /// Members that were looked at one by one. A sieve rules out the others without looking at them.
    examined,
    /// Members whose discriminant was not factored completely, so that they may have more index primes.
    unfactored,
    /// Rows of the result.
    rows,
    /// Rows whose member is not proved irreducible or reducible.
    rows_of_unknown_irreducibility,
    /// Optional cells left empty because they are too large to compute.
    empty_cells,
    /// Pairs of a member and a prime that the sieve or the discriminant did not rule out.
    candidates,
    /// Candidates that a shader screened. The others went straight to exact arithmetic.
    screened,
    /// Primes given to a sieve, counted once for each line of the box.
    sieved_primes,
    /// Those of them that no kernel could take.
    exact_primes,
    /// The quotients in the checksum: one for each member in a search of f(T^q) at q, and one for each prime and
    /// branch of the discriminant on a line of a family in c^n.
    quotients,
    /// Their sum modulo 2^64. It is the same on every backend and for any shards.
    quotient_checksum,
}

//! What a search yields.

use super::columns::cell::Cell;
use super::columns::{Column, plain_name};
use super::members::columns::MemberColumn;
use crate::arith::factoring::effort_for;
use crate::poly::irreducibility::Nature;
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

/// What a search proved of a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It is irreducible, and Z\[α\] is the ring of integers.
    Maximal,
    /// It has a hit, and is not proved reducible.
    NotMaximal,
    /// It has no hit among the primes that were tried.
    Unknown,
    /// It is reducible, with a discriminant that is not 0.
    Reducible,
    /// Its discriminant is 0.
    Inseparable,
    /// It is constant, or not monic over Z.
    NotMonic,
    /// The expression has no value.
    Undefined,
    /// It is past a limit.
    Undecided,
}

impl Status {
    pub(crate) const ALL: [Self; 8] = [
        Self::Maximal,
        Self::NotMaximal,
        Self::Unknown,
        Self::Reducible,
        Self::Inseparable,
        Self::NotMonic,
        Self::Undefined,
        Self::Undecided,
    ];

    /// Of a monic member. It `is_settled` if no prime can have been missed.
    pub(crate) fn of(nature: Nature, has_hits: bool, is_settled: bool) -> Self {
        match nature {
            Nature::Inseparable => Self::Inseparable,
            Nature::Reducible => Self::Reducible,
            Nature::Irreducible | Nature::Unknown if has_hits => Self::NotMaximal,
            Nature::Irreducible if is_settled => Self::Maximal,
            Nature::Irreducible | Nature::Unknown => Self::Unknown,
        }
    }

    pub(crate) fn read(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|status| status.word() == plain_name(text))
    }

    /// As a result file has it, such as `not_maximal`.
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

/// A member, with its status and any cells.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemberRow {
    /// Its parameters in the order given. In a list, its row number comes first.
    pub parameters: Vec<i64>,
    /// Its label, in a list.
    pub label: Option<String>,
    /// As in a [`Row`]. It is empty if the member could not be written down.
    pub polynomial: String,
    /// What is proved of it.
    pub status: Status,
    /// Those that are not empty.
    cells: Vec<(MemberColumn, Cell)>,
}

impl MemberRow {
    pub(crate) fn new(parameters: Vec<i64>, label: Option<String>, polynomial: String, status: Status) -> Self {
        Self { parameters, label, polynomial, status, cells: Vec::new() }
    }

    /// The cell in a column, unless that was not asked for, does not apply or is not proved.
    pub fn cell(&self, column: MemberColumn) -> Option<&Cell> {
        self.cells.iter().find(|(own, _)| *own == column).map(|(_, cell)| cell)
    }

    pub(crate) fn fill(&mut self, column: MemberColumn, cell: Cell) {
        self.cells.push((column, cell));
    }
}

impl Counts {
    /// Counts a member, if it has a cofactor left of so many bits.
    pub(crate) fn count_unfactored(&mut self, bits: Option<u64>) {
        let Some(effort) = bits.map(effort_for) else { return };
        self.unfactored += 1;
        self.unfactored_within_reach += u64::from(effort.is_some());
        self.unfactored_beyond_reach += u64::from(effort.is_none());
        self.effort_needed = self.effort_needed.max(effort.unwrap_or(0).into());
    }

    /// Counts a member's status. Another shard does that for a member that this one does not own.
    pub(crate) fn count(&mut self, status: Status, is_owned: bool) {
        let owned = u64::from(is_owned);
        match status {
            Status::Maximal => self.maximal += owned,
            // Several shards may each find a hit, so `merge` counts these anew.
            Status::NotMaximal => self.not_maximal += 1,
            Status::Reducible => self.reducible += owned,
            Status::Inseparable => self.inseparable += owned,
            Status::NotMonic => self.not_monic += owned,
            Status::Undefined => self.undefined += owned,
            Status::Undecided => self.undecided += owned,
            Status::Unknown => {}
        }
    }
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
                let effort_needed = self.effort_needed.max(other.effort_needed);
                $(self.$field = self.$field.wrapping_add(other.$field);)*
                self.effort_needed = effort_needed;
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
    /// Those of them that a higher effort is sure to settle.
    unfactored_within_reach,
    /// No tally, but the least such effort.
    effort_needed,
    /// Those of them whose cofactors are too large for that.
    unfactored_beyond_reach,
    /// Rows of the result.
    rows,
    /// Rows whose member is not proved irreducible or reducible.
    rows_of_unknown_irreducibility,
    /// Optional cells left empty because they are too large to compute, or for one of the next three reasons.
    empty_cells,
    /// Those whose member's discriminant was not factored completely.
    unfactored_cells,
    /// Those whose member is not proved irreducible or reducible.
    cells_of_unknown_irreducibility,
    /// Those of a Galois group that was not proved.
    cells_of_unproved_groups,
    /// Those whose equation or search was past the effort.
    cells_past_effort,
    /// Those that have a method only up to degree 4.
    cells_of_high_degree,
    /// Further cells, which are empty because there is no such thing, as for the field of a reducible member.
    inapplicable_cells,
    /// Members that fail the condition of [`Members::keep`](crate::Members::keep). They have no row and no status.
    left_out,
    /// Members on which that condition could not be decided. They have none either, and are among the gaps.
    undecided_conditions,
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

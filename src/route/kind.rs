//! The kinds of route, with their names.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RouteKind {
    BinomialSieve,
    TrinomialSieve,
    PowerSieve,
    ValueSieve,
    DenseDiscriminants,
    SwanFormula,
    BlockResultants,
    Compositions,
    WieferichQuotients,
    PrimesOfParameter,
    InflationSieve,
    SeveralBasesSieve,
    BlockSieve,
    QuotientSieve,
    /// Only `classes` takes this one.
    PolynomialSieve,
}

use RouteKind::*;

/// Each kind, the word that forces it, and its name in summaries and run records.
const NAMES: [(RouteKind, &str, &str); 15] = [
    (BinomialSieve, "binomials", "Wieferich primes, for pure polynomials"),
    (TrinomialSieve, "trinomials", "Fermat-quotient sieve for trinomials"),
    (PowerSieve, "powers", "Fermat-quotient sieve for powers c^n"),
    (ValueSieve, "values", "sieve on the values of the discriminant"),
    (DenseDiscriminants, "discriminants", "exact discriminants"),
    (SwanFormula, "discriminants", "exact discriminants of trinomials, by Swan's formula"),
    (BlockResultants, "discriminants", "resultants of two blocks"),
    (Compositions, "discriminants", "factored discriminants of compositions"),
    (WieferichQuotients, "wieferich", "Wieferich's quotient at the primes of a parameter"),
    (PrimesOfParameter, "divisors", "Dedekind's test at the primes of a parameter"),
    (InflationSieve, "inflated", "Wieferich's condition for compositions f(T^n)"),
    (SeveralBasesSieve, "several-bases", "sieve for powers of several bases"),
    (BlockSieve, "blocks", "Fermat-quotient sieve for two blocks"),
    (QuotientSieve, "quotient", "Fermat-quotient sieve for trinomials, less the hits of a divisor"),
    (PolynomialSieve, "polynomial", "roots of the discriminant modulo p^2"),
];

impl RouteKind {
    pub fn word(self) -> &'static str {
        NAMES[self as usize].1
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].2
    }

    /// The kind that a run record names.
    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|entry| entry.2 == name).map(|entry| entry.0)
    }

    /// Of routes that cost the same, as all do for a small job, one of the lowest rank is taken. That decides how
    /// shards share the job, so it is part of the stored format.
    pub fn rank(self) -> u8 {
        match self {
            BinomialSieve | TrinomialSieve | PowerSieve => 0,
            ValueSieve => 1,
            DenseDiscriminants | SwanFormula | BlockResultants | Compositions => 2,
            WieferichQuotients => 3,
            PrimesOfParameter => 4,
            InflationSieve | SeveralBasesSieve | BlockSieve | QuotientSieve | PolynomialSieve => 5,
        }
    }

    /// What would make a slow route faster.
    pub fn advice(self) -> Option<&'static str> {
        match self {
            DenseDiscriminants => Some(
                "large members are faster if they are written as two products of powers, such as A(T)*T^n + B(T), or \
                 as a composition with subst or iterate; small ones, if one parameter has a range of a few thousand or \
                 more",
            ),
            PrimesOfParameter => {
                Some("f(T^q) for a fixed f has a sieve of its own, if the range of q is written as primes:A..B")
            }
            _ => None,
        }
    }
}

const _: () = {
    let mut i = 0;
    while i < NAMES.len() {
        assert!(NAMES[i].0 as usize == i, "the names are in the order of the kinds");
        i += 1;
    }
};

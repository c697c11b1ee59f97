//! The tables that are sent to a device once, and stay there.

use crate::arith::primes::sieving_primes;
use crate::kernel::factor_table::{FactorTable, MAX_TABLE};

/// A composite's word is its least prime factor above its cofactor. Any other number has the word 0.
pub const COFACTOR_BITS: u32 = 20;
const _: () = assert!(MAX_TABLE / 2 < 1 << COFACTOR_BITS && MAX_TABLE.isqrt() < 1 << (32 - COFACTOR_BITS));

/// Each reaches a power of two, so that a search needs few of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LookupTable {
    None,
    /// The primes up to a bound.
    Primes(u64),
    /// A word for each number up to a size, and then the primes among them.
    Factors(u32),
}

impl LookupTable {
    pub fn of_primes(bound: u64) -> Self {
        Self::Primes(bound.next_power_of_two())
    }

    /// Also returns the place of the first prime.
    pub fn of_factors(size: u32) -> (Self, u32) {
        (Self::Factors(size.next_power_of_two()), size.next_power_of_two() + 1)
    }

    pub fn words(self) -> Vec<u32> {
        match self {
            Self::None => Vec::new(),
            Self::Primes(bound) => sieving_primes(bound).to_vec(),
            Self::Factors(size) => {
                let table = FactorTable::covering(size);
                let word =
                    |&[prime, cofactor]: &[u32; 2]| if cofactor == 1 { 0 } else { prime << COFACTOR_BITS | cofactor };
                table.factors[..=size as usize]
                    .iter()
                    .map(word)
                    .chain(table.primes_in(0, size).iter().copied())
                    .collect()
            }
        }
    }
}

//! Trial division without dividing, and the square factors of a word.

use super::factor_word;
use crate::arith::integer::{remove, residue};
use crate::arith::montgomery::word_inverse;
use crate::arith::primes::primes_between;
use crate::arith::shared::Shared;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// An odd prime p divides n exactly when n/p mod 2^64 is at most (2^64 - 1)/p.
struct OddPrime {
    p: u64,
    inverse: u64,
    largest_quotient: u64,
}

impl OddPrime {
    #[inline]
    fn divides(&self, n: u64) -> bool {
        n.wrapping_mul(self.inverse) <= self.largest_quotient
    }
}

/// Every number is tried by the primes below this bound.
pub const SMALL_BOUND: u64 = 1 << 12;
/// Trial division up to this bound is cheaper than splitting a word that has no small factor.
pub const LARGE_BOUND: u64 = 1 << 18;

static SMALL: Shared<Vec<OddPrime>> = Shared::new(|| table(3, SMALL_BOUND));
static LARGE: Shared<Vec<OddPrime>> = Shared::new(|| table(SMALL_BOUND, LARGE_BOUND));

fn table(low: u64, high: u64) -> Vec<OddPrime> {
    let primes = primes_between(low, high).into_iter().map(u64::from);
    primes.map(|p| OddPrime { p, inverse: word_inverse(p), largest_quotient: u64::MAX / p }).collect()
}

/// Divides the primes below `SMALL_BOUND`, or below `LARGE_BOUND` if `thorough`, out of n > 0.
pub fn remove_small_primes(n: &mut BigInt, thorough: bool) -> Vec<(BigInt, u64)> {
    let mut found = Vec::new();
    let mut take = |n: &mut BigInt, p: u64| {
        let p = BigInt::from(p);
        found.extend(Some(remove(n, &p)).filter(|&exponent| exponent > 0).map(|exponent| (p, exponent)));
    };
    take(n, 2);
    // The product of a group fits a word, so one long division serves it.
    for group in SMALL.chunks(5).chain(thorough.then(|| LARGE.chunks(3)).into_iter().flatten()) {
        let word = n.to_u64();
        if let Some(last) = word.filter(|&n| n < group[0].p * group[0].p) {
            if (2..if thorough { LARGE_BOUND } else { SMALL_BOUND }).contains(&last) {
                take(n, last);
            }
            break;
        }
        let r = word.unwrap_or_else(|| residue(n, group.iter().map(|prime| prime.p).product()));
        group.iter().filter(|prime| prime.divides(r)).for_each(|prime| take(n, prime.p));
    }
    found
}

pub fn is_squarefree_word(n: u64) -> bool {
    let mut has_square = n == 0;
    if !has_square {
        square_primes(n, 2, u64::MAX, |_| has_square = true);
    }
    !has_square
}

/// Reports each prime p <= `limit` with p^2 | n, and perhaps larger ones. No prime below `floor` divides n > 0.
pub fn square_primes(mut n: u64, floor: u64, limit: u64, mut report: impl FnMut(u64)) {
    let twos = n.trailing_zeros();
    n >>= twos;
    if twos >= 2 {
        report(2);
    }
    // Invariant: no prime below `reached` divides n. Once reached^3 > n, n is a square or is squarefree.
    let mut reached = floor.max(3);
    let settled = |n: u64, reached: u64| reached > limit || reached.saturating_pow(3) > n;
    for (bound, table) in [(SMALL_BOUND, &SMALL), (LARGE_BOUND, &LARGE)] {
        let hopeless = bound == LARGE_BOUND && n >= bound.pow(3) && limit > bound;
        if settled(n, reached) || reached >= bound || hopeless {
            continue;
        }
        let skipped = if reached <= table[0].p { 0 } else { table.partition_point(|prime| prime.p < reached) };
        reached = bound;
        for group in table[skipped..].chunks(16) {
            if settled(n, group[0].p) {
                reached = group[0].p;
                break;
            }
            for prime in group {
                if prime.divides(n) {
                    n = n.wrapping_mul(prime.inverse);
                    if prime.divides(n) {
                        report(prime.p);
                    }
                    while prime.divides(n) {
                        n = n.wrapping_mul(prime.inverse);
                    }
                }
            }
        }
    }
    if reached.saturating_pow(3) > n {
        // The rounded root of a square below 2^64 is exact.
        let root = ((n as f64).sqrt() + 0.5) as u64;
        if n > 1 && root.wrapping_mul(root) == n {
            report(root);
        }
    } else if reached <= limit {
        factor_word(n).into_iter().filter(|&(_, exponent)| exponent >= 2).for_each(|(p, _)| report(p));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rng::Rng;

    #[test]
    fn square_primes_agree_with_full_factoring() {
        let mut rng = Rng::new(3);
        for round in 0..3000 {
            let bits = rng.below(32) + 1;
            let planted = if round == 0 { 4_294_967_291 } else { rng.below(1 << bits).max(1) };
            let n = planted * planted * (rng.below(u64::MAX / (planted * planted)) >> rng.below(40)).max(1);
            let limit = if round % 2 == 0 { u64::MAX } else { rng.below(1 << 20) };
            let mut found = Vec::new();
            square_primes(n, 2, limit, |p| found.push(p));
            found.retain(|&p| p <= limit);
            let squares = factor_word(n).into_iter().filter(|&(p, exponent)| exponent > 1 && p <= limit);
            assert_eq!(found, squares.map(|(p, _)| p).collect::<Vec<_>>(), "{n}");
        }
    }
}

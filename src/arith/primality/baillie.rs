//! The test of Baillie, Pomerance, Selfridge and Wagstaff on several words at once: a strong test to base 2, and an
//! extra strong Lucas test. No composite below 2^64 passes both, by Feitsma's list of the pseudoprimes to base 2.

use super::is_prime_word;
use crate::arith::kronecker::jacobi;
use crate::arith::montgomery::WordRing;
use std::hint::select_unpredictable;

/// Independent products overlap.
const GROUP: usize = 8;

/// Past this, the search for Lucas's parameter is given up. That happens for a square.
const LARGEST_PARAMETER: u64 = 200;

/// Keeps the primes among odd numbers between 2^16 and 2^62.
pub fn retain_primes(numbers: &mut Vec<u64>) {
    for test in [pass_base_two, pass_lucas] {
        let verdicts = |group: &[u64]| test(std::array::from_fn(|i| WordRing::new(group[i.min(group.len() - 1)])));
        let mut verdicts = numbers.chunks(GROUP).flat_map(verdicts).collect::<Vec<bool>>().into_iter();
        numbers.retain(|_| verdicts.next() == Some(true));
    }
}

/// A mask for each bit that any exponent needs, from the highest down.
fn masks(exponents: &[u64; GROUP]) -> impl Iterator<Item = u64> + use<> {
    (0..=exponents.iter().fold(1, |bits, e| bits | e).ilog2()).rev().map(|bit| 1 << bit)
}

fn odd_part(n: u64) -> u64 {
    n >> n.trailing_zeros()
}

fn pass_base_two(rings: [WordRing; GROUP]) -> [bool; GROUP] {
    let exponents = rings.map(|ring| odd_part(ring.modulus - 1));
    let ones = rings.map(|ring| ring.enter(1));
    let mut powers = ones;
    for mask in masks(&exponents) {
        for ((x, ring), exponent) in powers.iter_mut().zip(&rings).zip(exponents) {
            *x = ring.mul(*x, *x << u32::from(exponent & mask != 0));
        }
    }
    std::array::from_fn(|i| {
        let ring = rings[i];
        let n = rings[i].modulus;
        let squares = std::iter::successors(Some(powers[i]), |&x| Some(ring.mul(x, x)));
        powers[i] == ones[i] || squares.take((n - 1).trailing_zeros() as usize).any(|x| x == n - ones[i])
    })
}

/// With Q = 1, the least P >= 3 for which P^2 - 4 is a non-residue, and n + 1 = 2^s d: either U_d = 0 and V_d = 2 or
/// -2, or V is 0 at 2^r d for some r < s - 1.
fn pass_lucas(rings: [WordRing; GROUP]) -> [bool; GROUP] {
    let parameters = rings.map(|ring| (3..LARGEST_PARAMETER).find(|p| jacobi(p * p - 4, ring.modulus) == -1));
    let traces: [u64; GROUP] = std::array::from_fn(|i| rings[i].enter(parameters[i].unwrap_or(3)));
    let exponents = rings.map(|ring| odd_part(ring.modulus + 1));
    let twos = rings.map(|ring| ring.enter(2));
    let mut here = twos;
    let mut next = traces;
    for mask in masks(&exponents) {
        for (i, ring) in rings.iter().enumerate() {
            let is_set = exponents[i] & mask != 0;
            let half = select_unpredictable(is_set, next[i], here[i]);
            let odd = ring.sub(ring.mul(here[i], next[i]), traces[i]);
            let even = ring.sub(ring.mul(half, half), twos[i]);
            here[i] = select_unpredictable(is_set, odd, even);
            next[i] = select_unpredictable(is_set, even, odd);
        }
    }
    std::array::from_fn(|i| {
        let ring = rings[i];
        let n = rings[i].modulus;
        let v = here[i];
        let two = twos[i];
        if parameters[i].is_none() {
            return is_prime_word(n);
        }
        // (P^2 - 4) U_d = 2 V_(d+1) - P V_d.
        let has_zero_u = ring.mul(two, next[i]) == ring.mul(traces[i], v);
        let doublings = std::iter::successors(Some(v), |&v| Some(ring.sub(ring.mul(v, v), two)));
        has_zero_u && (v == two || v == n - two)
            || doublings.take((n + 1).trailing_zeros() as usize - 1).any(|v| v == 0)
    })
}

#[cfg(test)]
#[test]
fn pseudoprimes_of_either_kind_are_dropped() {
    let strong = [1093 * 1093, 3_215_031_751, 341_550_071_728_321, 3_825_123_056_546_413_051];
    let mut numbers: Vec<u64> = (65_537..400_000).step_by(2).chain(strong).collect();
    assert_eq!(pass_base_two([WordRing::new(74_665); GROUP]), [true; GROUP]);
    assert_eq!(pass_lucas([WordRing::new(72_389); GROUP]), [true; GROUP]);
    let expected: Vec<u64> = numbers.iter().copied().filter(|&n| is_prime_word(n)).collect();
    retain_primes(&mut numbers);
    assert!(numbers == expected);
}

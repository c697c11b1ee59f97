//! Primality, with proof where a proof is affordable.

use super::aprcl;
use super::modulus::{Modulus, Word};
use super::montgomery::with_odd_modulus;
use super::{integer::residue, rng::Rng};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

const BASES: [u64; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// The least strong pseudoprime to all of `BASES` (Sorenson and Webster).
const FIRST_PSEUDOPRIME: u128 = 3_317_044_064_679_887_385_961_981;

/// The largest primes that are proved.
pub const PROOF_BITS: u64 = 700;

pub fn is_prime_word(n: u64) -> bool {
    if let Some(&p) = BASES.iter().find(|&&p| n.is_multiple_of(p)) {
        return n == p;
    }
    // The least strong pseudoprimes to the first 4 and 7 primes are Jaeschke's; none to 12 is below 2^64.
    let count = match n {
        ..1849 => return n > 1,
        1849..3_215_031_751 => 4,
        3_215_031_751..341_550_071_728_321 => 7,
        _ => 12,
    };
    miller_rabin(&Word::of(n), &BASES[..count])
}

/// False proves n composite. True is a proof only below 3.3e24.
pub fn is_probable_prime(n: &BigInt) -> bool {
    if let Some(word) = n.to_u64() {
        return is_prime_word(word);
    }
    if n.is_negative() || BASES.iter().any(|&p| residue(n, p) == 0) {
        return false;
    }
    let mut bases = BASES.to_vec();
    if !bases_decide(n) {
        // Bases that depend on n defeat numbers built to pass a fixed list.
        let mut rng = Rng::new(residue(n, u64::MAX));
        bases.extend((0..8).map(|_| rng.word() | 2));
    }
    with_odd_modulus!(n, |ring| miller_rabin(&ring, &bases))
}

/// Whether n, which passed [`is_probable_prime`], can be proved prime.
pub fn certify(n: &BigInt) -> bool {
    bases_decide(n) || n.bits() <= PROOF_BITS && aprcl::proves_prime(n)
}

fn bases_decide(n: &BigInt) -> bool {
    n.to_u128().is_some_and(|n| n < FIRST_PSEUDOPRIME)
}

fn miller_rabin<M: Modulus>(ring: &M, bases: &[u64]) -> bool {
    let even: BigInt = ring.value() - 1;
    let twos = even.trailing_zeros().expect("the modulus exceeds 1");
    let (odd, minus_one) = (even >> twos, ring.neg(&ring.one()));
    bases.iter().all(|&base| {
        let x = ring.big_pow(&ring.small(base), &odd);
        x == ring.one()
            || std::iter::successors(Some(x), |x| Some(ring.mul(x, x))).take(twos as usize).any(|x| x == minus_one)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strong_pseudoprimes_are_not_proved() {
        for n in [2047, 3_215_031_751, 341_550_071_728_321, 3_825_123_056_546_413_051] {
            assert!(!is_prime_word(n));
        }
        assert!(!is_probable_prime(&318_665_857_834_031_151_167_461u128.into()));
        assert!(!is_probable_prime(&FIRST_PSEUDOPRIME.into()));
        assert!(!certify(&FIRST_PSEUDOPRIME.into()));
    }

    #[test]
    fn primes_are_proved_and_their_neighbours_are_not() {
        for bits in [82u32, 100, 128, 200] {
            let odd = (0..400).map(|i| (BigInt::from(1) << bits) + 2 * i + 1);
            let verdicts: Vec<bool> = odd
                .map(|n| {
                    assert_eq!(aprcl::proves_prime(&n), is_probable_prime(&n), "{n}");
                    is_probable_prime(&n)
                })
                .collect();
            assert!(verdicts.contains(&true));
        }
        assert!(certify(&((BigInt::from(1) << 521) - 1)));
    }
}

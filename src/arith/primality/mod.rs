//! Primality, with proof where a proof is affordable.

mod aprcl;
pub mod baillie;

use super::integer::residue;
use super::modulus::{Modulus, square_and_multiply, word_bits_from_top};
use super::montgomery::{WordRing, with_odd_modulus};
use super::rng::Rng;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

const BASES: [u64; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];

/// The least strong pseudoprime to all of `BASES` (Sorenson and Webster).
const FIRST_PSEUDOPRIME: u128 = 3_317_044_064_679_887_385_961_981;

/// The largest primes that are proved.
pub const PROOF_BITS: u64 = 700;

/// No composite below 2^64 is a strong pseudoprime to all of these (Sinclair, from Feitsma's list).
pub const WORD_BASES: [u32; 7] = [2, 325, 9375, 28_178, 450_775, 9_780_504, 1_795_265_022];

pub fn is_prime_word(n: u64) -> bool {
    if let Some(&p) = BASES.iter().find(|&&p| n.is_multiple_of(p)) {
        return n == p;
    }
    let [two, others @ ..] = WORD_BASES;
    match n {
        ..1849 => n > 1,
        // The least strong pseudoprime to 2, 7 and 61 is Jaeschke's.
        1849..4_759_123_141 => are_strong_liars(n, [two]) && are_strong_liars(n, [7, 61]),
        _ => are_strong_liars(n, [two]) && are_strong_liars(n, others),
    }
}

/// One strong test, for an odd n > 2.
pub fn is_probable_prime_word(n: u64) -> bool {
    are_strong_liars(n, [2])
}

/// Miller's test of an odd n above all the bases. Their powers are independent, and so overlap.
fn are_strong_liars<const K: usize>(n: u64, bases: [u32; K]) -> bool {
    let ring = WordRing::new(n);
    let twos = (n - 1).trailing_zeros();
    let one = ring.enter(1);
    let bases = bases.map(|base| ring.enter(base.into()));
    let mul = |x: &[u64; K], y: &[u64; K]| std::array::from_fn(|i| ring.mul(x[i], y[i]));
    let powers = square_and_multiply([one; K], &bases, word_bits_from_top((n - 1) >> twos), mul);
    let squares = |x: u64| std::iter::successors(Some(x), |&x| Some(ring.mul(x, x))).take(twos as usize);
    powers.into_iter().all(|x| x == one || squares(x).any(|x| x == n - one))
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
    let odd = even >> twos;
    let minus_one = ring.neg(&ring.one());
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
        for n in [2047, 3_215_031_751, 4_759_123_141, 341_550_071_728_321, 3_825_123_056_546_413_051] {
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

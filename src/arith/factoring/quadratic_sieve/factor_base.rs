//! The multiplier, and the primes modulo which kN is a square.

use crate::arith::integer::residue;
use crate::arith::kronecker::jacobi;
use crate::arith::montgomery::{WordRing, word_inverse};
use crate::arith::primes::{LARGEST_SIEVING_PRIME, sieving_primes};
use num_bigint::BigInt;

/// Multipliers stay below this, and are judged by the primes below that.
const MULTIPLIER_BOUND: u64 = 320;
const JUDGING_BOUND: u64 = 256;

/// The arrays have one entry for each odd prime.
pub struct FactorBase {
    pub n: BigInt,
    pub kn: BigInt,
    pub primes: Vec<u32>,
    /// Of kN.
    pub square_roots: Vec<u32>,
    /// Modulo 2^64.
    pub inverses: Vec<u64>,
    /// A number below 2^32 is a multiple of p if its product with the inverse modulo 2^32 is at most the quotient.
    pub narrow_inverses: Vec<u32>,
    pub largest_quotients: Vec<u32>,
}

/// The k with kN = 1 modulo 8 for which small primes add most to a value, less its growth (Knuth and Schroeppel).
fn multiplier(n: &BigInt) -> u64 {
    let mut scores: Vec<(u64, f64)> =
        (residue(n, 8)..MULTIPLIER_BOUND).step_by(8).map(|k| (k, -0.5 * (k as f64).ln())).collect();
    for p in sieving_primes(JUDGING_BOUND)[1..].iter().map(|&p| u64::from(p)) {
        let mut is_square = [false; JUDGING_BOUND as usize];
        (1..=p as u32 / 2).for_each(|x| is_square[(x * x % p as u32) as usize] = true);
        let of_n = residue(n, p);
        let weight = (p as f64).ln() / (p - 1) as f64;
        for (k, score) in &mut scores {
            *score += match *k * of_n % p {
                0 if k.is_multiple_of(p * p) => f64::NEG_INFINITY,
                0 => weight * (p - 1) as f64 / p as f64,
                kn => 2.0 * weight * f64::from(is_square[kn as usize]),
            };
        }
    }
    scores.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(1, |(k, _)| k)
}

/// The root of a square that is not 0 modulo an odd prime, by Tonelli and Shanks.
fn square_root(square: u64, p: u64) -> u64 {
    let ring = WordRing::new(p);
    let one = ring.enter(1);
    let power = |x: u64, exponent: u64| {
        let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
        bits.fold(one, |y, i| ring.mul(ring.mul(y, y), if exponent >> i & 1 == 1 { x } else { one }))
    };
    let mut twos = (p - 1).trailing_zeros();
    let odd = (p - 1) >> twos;
    let square = ring.enter(square);
    let half = power(square, odd / 2);
    // Invariant: root^2 = square * error, where the order of the error is below that of the generator, 2^twos.
    let mut root = ring.mul(half, square);
    let mut error = ring.mul(half, root);
    let mut generator =
        if error == one { one } else { power(ring.enter((2..).find(|&z| jacobi(z, p) < 0).unwrap_or(0)), odd) };
    while error != one {
        let order =
            std::iter::successors(Some(error), |&x| Some(ring.mul(x, x))).take_while(|&x| x != one).count() as u32;
        let correction = (order + 1..twos).fold(generator, |x, _| ring.mul(x, x));
        root = ring.mul(root, correction);
        generator = ring.mul(correction, correction);
        error = ring.mul(error, generator);
        twos = order;
    }
    ring.mul(root, 1)
}

impl FactorBase {
    /// Fails with a prime that divides n.
    pub fn new(n: &BigInt, size: usize) -> Result<Self, u32> {
        let k = multiplier(n);
        let mut primes = Vec::with_capacity(size);
        let mut square_roots = Vec::with_capacity(size);
        // Far more than twice as many primes as are needed.
        for &p in &sieving_primes((64 * size as u64).clamp(1 << 12, LARGEST_SIEVING_PRIME))[1..] {
            let of_n = Some(residue(n, p.into())).filter(|&r| r != 0).ok_or(p)?;
            let square = of_n * k % u64::from(p);
            if jacobi(square, p.into()) >= 0 {
                primes.push(p);
                square_roots.push(if square == 0 { 0 } else { square_root(square, p.into()) as u32 });
            }
            if primes.len() == size {
                break;
            }
        }
        let inverses: Vec<u64> = primes.iter().map(|&p| word_inverse(p.into())).collect();
        Ok(Self {
            n: n.clone(),
            kn: n * k,
            narrow_inverses: inverses.iter().map(|&inverse| inverse as u32).collect(),
            largest_quotients: primes.iter().map(|p| u32::MAX / p).collect(),
            primes,
            square_roots,
            inverses,
        })
    }

    pub fn largest(&self) -> u32 {
        self.primes[self.primes.len() - 1]
    }
}

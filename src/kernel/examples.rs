//! Inputs for the tests of both backends.

use super::selftest::{end_primes, selmer};
use super::{PowerTerm, PowerWindow, TrinomialWindow};
use crate::arith::affine::Affine;
use crate::arith::primes::PRIME_LIMIT;
use crate::arith::rng::Rng;
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;

/// Primes on each side of every size at which some arithmetic changes.
pub fn edge_primes() -> Vec<u64> {
    let around = |bits: u32| end_primes((1 << bits) - 150, (1 << bits) + 150);
    [[16, 25, 31, 32, 33, 46, 47, 48, 53, 59].map(around).concat(), end_primes(PRIME_LIMIT - 200, PRIME_LIMIT)].concat()
}

pub fn trinomial_windows(count: u64) -> [TrinomialWindow; 5] {
    let line = |slope, constant| Affine { slope, constant };
    let far = (1 << 31) - 600;
    [
        selmer(2, count),
        selmer(far, count),
        TrinomialWindow { n: line(3, 1), m: line(2, -5), first: 10, count },
        TrinomialWindow { n: line(0, 5000), m: line(-1, 7), first: -4000, count },
        TrinomialWindow { n: line(2, 9000 - 2 * far), m: line(-1, far + 4200), first: far + 500, count },
    ]
}

pub fn power_windows() -> Vec<PowerWindow> {
    let term = |base: u128, slope, constant| PowerTerm { base: base.into(), slope, constant };
    let conditions = [
        vec![term(2, 2, -2), term(3, 0, 3)],
        vec![term(2, 1, 0)],
        vec![term(131_071, -9, 1), term(4_000_000_007, 1, -700), term(1009 << 100, 0, 1)],
    ];
    conditions.into_iter().map(|terms| PowerWindow { terms, first: 1 << 33, count: 3 << 57 }).collect()
}

/// Monic polynomials for every method, with small coefficients and large ones, and one more of each given degree.
pub fn polynomials(rng: &mut Rng, degrees: &[usize]) -> Vec<ZPoly> {
    let huge = BigInt::from(-7).pow(41);
    let small: [&[i64]; 9] =
        [&[-2, 1], &[2, 1], &[-5, 1], &[70_000, 1], &[0, 1], &[-1, 1], &[-1, -1, 1], &[1, 6, 1], &[1, 1, 1]];
    let large = [vec![huge.clone(), 1.into()], vec![(-1).into(), huge, 1.into()]].map(ZPoly::new);
    let random = |&degree: &usize| {
        let lower = (0..degree).map(|i| if i % 3 == 1 { 0 } else { (rng.word() as i64) >> rng.below(60) });
        ZPoly::from_words(&lower.chain([1]).collect::<Vec<_>>())
    };
    small.into_iter().map(ZPoly::from_words).chain(large).chain(degrees.iter().map(random)).collect()
}

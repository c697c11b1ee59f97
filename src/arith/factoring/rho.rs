//! Pollard's rho method, with Brent's cycle search.

use crate::arith::integer::gcd;
use crate::arith::interrupt;
use crate::arith::modulus::Modulus;
use num_bigint::BigInt;
use num_traits::One;

/// Looks for a proper divisor of the modulus by iterating x^2 + c about `limit` times.
pub fn rho<M: Modulus>(ring: &M, c: u64, limit: u64) -> Option<BigInt> {
    const BATCH: u64 = 128;
    let n = ring.value();
    let c = ring.small(c);
    let step = |x: &M::Residue| ring.add(&ring.mul(x, x), &c);
    let mut x = ring.small(2);
    let mut length = BATCH;
    while length < limit {
        let anchor = x.clone();
        for _ in 0..length / BATCH {
            interrupt::check();
            let start = x.clone();
            let mut product = ring.one();
            for _ in 0..BATCH {
                x = step(&x);
                product = ring.mul(&product, &ring.sub(&x, &anchor));
            }
            if !gcd(&ring.lift(&product), &n).is_one() {
                // Retrace the batch, in case it caught several primes at once.
                let walk = std::iter::successors(Some(step(&start)), |y| Some(step(y)));
                let divisor = walk.map(|y| gcd(&ring.lift(&ring.sub(&y, &anchor)), &n)).find(|g| !g.is_one());
                return divisor.filter(|g| *g != n);
            }
        }
        length *= 2;
    }
    None
}

//! The Jacobi sum primality proof of Adleman, Pomerance, Rumely, Cohen and Lenstra.
//! Names follow Cohen, *A Course in Computational Algebraic Number Theory*, section 9.1.

use super::is_prime_word;
use crate::arith::factoring::factor_word;
use crate::arith::integer::{divides, gcd, power, residue};
use crate::arith::modulus::{Big, Modulus, Word, bits_from_top, square_and_multiply};
use num_bigint::BigInt;
use num_traits::One;
use std::collections::BTreeSet;

/// True only if n > 2^64 is prime. False for a composite, and in the rare case that no proof turns up.
pub fn proves_prime(n: &BigInt) -> bool {
    let choices = [60, 180, 360, 840, 1260, 2520, 5040, 15120, 55440].into_iter().map(|t| (t, e(t)));
    let Some((t, (s, primes))) = choices.into_iter().find(|(_, (s, _))| s * s > *n) else { return false };
    if !gcd(&(&s * t), n).is_one() {
        return false;
    }
    // The primes p | t for which condition L_p is still to be shown.
    let mut open: BTreeSet<u64> = factor_word(t).into_iter().map(|(p, _)| p).collect();
    open.retain(|&p| p == 2 || Word::of(p * p).pow(&residue(n, p * p), p - 1) == 1);
    let test = |p: u64, q: u64, open: &mut BTreeSet<u64>| match test_pair(n, p, q) {
        Some(true) => open.remove(&p) | true,
        verdict => verdict.is_some(),
    };
    if !primes.iter().all(|&q| factor_word(q - 1).into_iter().all(|(p, _)| test(p, q, &mut open))) {
        return false;
    }
    for p in open.clone() {
        let spare = |q: &u64| is_prime_word(*q) && !primes.contains(q) && !(q - 1).is_multiple_of(p.pow(3).max(32));
        for q in (1..400).map(|j| 2 * j * p + 1).filter(spare) {
            if open.contains(&p) && (residue(n, q) == 0 || !test(p, q, &mut open)) {
                return false;
            }
        }
    }
    // Every divisor of n is now a power of n modulo s > sqrt(n).
    let mut powers = std::iter::successors(Some(n % &s), |r| Some(r * n % &s)).take(t as usize);
    open.is_empty() && powers.all(|r| r.is_one() || r == *n || !divides(&r, n))
}

/// The number e(t), and the primes q with q - 1 | t.
fn e(t: u64) -> (BigInt, Vec<u64>) {
    let primes: Vec<u64> = (2..=t + 1).filter(|&q| t.is_multiple_of(q - 1) && is_prime_word(q)).collect();
    let product: BigInt = primes.iter().map(|&q| power(&q.into(), u64::from(order_of(q, t)) + 1)).product();
    (product * 2, primes)
}

fn order_of(p: u64, n: u64) -> u32 {
    (1..).take_while(|&k| n.is_multiple_of(p.pow(k))).count() as u32
}

/// Tests the character of conductor q and order p^k. `None` if n is composite; else whether this shows L_p.
fn test_pair(n: &BigInt, p: u64, q: u64) -> Option<bool> {
    let order = p.pow(order_of(p, q - 1)) as usize;
    let ring = Cyclotomic { scalars: Big::new(n), order, step: order / p as usize };
    let euler = |base: i64| ring.scalars.big_pow(&ring.scalars.reduce(&base.into()), &(n >> 1));
    let (minus_one, r): (BigInt, usize) = (n - 1, residue(n, order as u64) as usize);
    if order == 2 {
        let s = euler(-(q as i64));
        return (s.is_one() || s == minus_one).then(|| s == minus_one && residue(n, 4) == 1);
    }
    let logarithms = logarithms(q);
    // The sum over x of zeta^(scale (a log x + log(1 - x))).
    let jacobi = |a: usize, scale: usize| {
        let mut counts = vec![BigInt::ZERO; order];
        (2..q as usize).for_each(|x| counts[scale * (a * logarithms[x] + logarithms[q as usize + 1 - x]) % order] += 1);
        ring.fold(counts)
    };
    let j = jacobi(1, 1);
    let s = if order == 4 {
        let square = ring.mul(&j, &j);
        let s = ring.pow(&ring.fold(square.iter().map(|c| c * q).collect()), &(n / 4));
        if r == 1 { s } else { ring.mul(&s, &square) }
    } else {
        let j = if p == 2 { ring.mul(&j, &jacobi(2, 1)) } else { j };
        let in_e = |x: &usize| if p == 2 { matches!(x % 8, 1 | 3) } else { !x.is_multiple_of(p as usize) };
        let twisted = |weight: &dyn Fn(usize) -> usize| {
            let factors = (1..order).filter(in_e).map(|x| ring.pow(&ring.untwist(&j, x), &weight(x).into()));
            factors.fold(ring.root(0), |product, factor| ring.mul(&product, &factor))
        };
        let s = ring.mul(&ring.pow(&twisted(&|x| x), &(n / order)), &twisted(&|x| r * x / order));
        if in_e(&r) { s } else { ring.mul(&s, &ring.pow(&jacobi(3, order / 8), &2.into())) }
    };
    let exponent = (0..order).find(|&i| ring.root(i) == s)?;
    Some(!exponent.is_multiple_of(p as usize) && (p != 2 || euler(q as i64) == minus_one))
}

/// The discrete logarithms modulo the prime q, to some primitive root.
fn logarithms(q: u64) -> Vec<usize> {
    let field = Word::of(q);
    let factors = factor_word(q - 1);
    let primitive = |g: &u64| factors.iter().all(|(p, _)| field.pow(g, (q - 1) / p) != 1);
    let g = (2..q).find(primitive).expect("a prime has a primitive root");
    let mut table = vec![0; q as usize];
    let mut x = 1;
    for i in 0..q as usize - 1 {
        table[x as usize] = i;
        x = x * g % q;
    }
    table
}

/// (Z/n)[zeta] for a root of unity of order p^k; `step` is p^(k-1).
struct Cyclotomic {
    scalars: Big,
    order: usize,
    step: usize,
}

impl Cyclotomic {
    /// The normal form of a polynomial in zeta.
    fn fold(&self, mut a: Vec<BigInt>) -> Vec<BigInt> {
        let degree = self.order - self.step;
        while a.len() > degree {
            let top = a.pop().expect("not empty");
            (a.len() - degree..a.len()).step_by(self.step).for_each(|i| a[i] -= &top);
        }
        a.resize(degree, BigInt::ZERO);
        a.iter().map(|c| self.scalars.reduce(c)).collect()
    }

    fn root(&self, exponent: usize) -> Vec<BigInt> {
        self.fold((0..=exponent).map(|i| u8::from(i == exponent).into()).collect())
    }

    fn mul(&self, a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
        let mut product = vec![BigInt::ZERO; self.order];
        for (i, x) in a.iter().enumerate() {
            b.iter().enumerate().for_each(|(j, y)| product[(i + j) % self.order] += x * y);
        }
        self.fold(product)
    }

    fn pow(&self, a: &Vec<BigInt>, exponent: &BigInt) -> Vec<BigInt> {
        square_and_multiply(self.root(0), a, bits_from_top(exponent), |x, y| self.mul(x, y))
    }

    /// Applies the inverse of the automorphism zeta -> zeta^x.
    fn untwist(&self, a: &[BigInt], x: usize) -> Vec<BigInt> {
        self.fold((0..self.order).map(|i| a.get(i * x % self.order).cloned().unwrap_or_default()).collect())
    }
}

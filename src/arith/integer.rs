//! Operations on big integers that num-bigint lacks, or has only in a slow form.

use super::interrupt;
use super::modulus::{Modulus, Word};
use super::primality::is_prime_word;
use super::primes::primes_between;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The least non-negative residue of `n` modulo `m`.
pub fn residue(n: &BigInt, m: u64) -> u64 {
    interrupt::check_if_long(n.iter_u64_digits().len());
    let r = match n.magnitude().to_u64() {
        Some(word) => word % m,
        None => n
            .iter_u64_digits()
            .rev()
            .fold(0, |r, word| ((u128::from(r) << 64 | u128::from(word)) % u128::from(m)) as u64),
    };
    if n.sign() == Sign::Minus && r != 0 { m - r } else { r }
}

/// n modulo 2^64.
pub fn low_word(n: &BigInt) -> u64 {
    let word = n.iter_u64_digits().next().unwrap_or(0);
    if n.is_negative() { word.wrapping_neg() } else { word }
}

/// The first `count` bits of |n|, at most 64, and the number of those that are left out.
pub fn leading_bits(n: &BigInt, count: u32) -> (u64, i64) {
    let mut words = n.iter_u64_digits();
    let below = words.len().saturating_sub(2) as i64;
    let top = words.by_ref().rev().take(2).fold(0, |top, word| top << 64 | u128::from(word));
    let dropped = (u128::BITS - top.leading_zeros()).saturating_sub(count);
    ((top >> dropped) as u64, 64 * below + i64::from(dropped))
}

/// n 2^e, to the precision of a double. It is 0 below about 2^-960, and infinite above the range.
pub fn scaled_double(n: &BigInt, e: i64) -> f64 {
    let (top, dropped) = leading_bits(n, 63);
    let power = f64::from_bits(((dropped + e + 1023).clamp(0, 2047) as u64) << 52);
    if top == 0 { 0.0 } else { top as i64 as f64 * if n.is_negative() { -power } else { power } }
}

pub fn divides(d: &BigInt, n: &BigInt) -> bool {
    d.to_u64().map_or_else(|| (n % d).is_zero(), |d| residue(n, d) == 0)
}

/// Divides `n` by `p` as often as it goes, and returns how often. Needs n != 0 and p > 1.
pub fn remove(n: &mut BigInt, p: &BigInt) -> u64 {
    debug_assert!(!n.is_zero() && p > &BigInt::one());
    if !divides(p, n) {
        return 0;
    }
    if let (Some(2), Some(twos)) = (p.to_u8(), n.trailing_zeros()) {
        *n >>= twos;
        return twos;
    }
    if let (Some(mut word), Some(p)) = (n.to_i64(), p.to_i64()) {
        let mut count = 0;
        while word % p == 0 {
            word /= p;
            count += 1;
        }
        *n = word.into();
        return count;
    }
    interrupt::check();
    *n /= p;
    // Squaring the divisor keeps the number of divisions logarithmic in the valuation.
    let mut count = 1 + 2 * remove(n, &(p * p));
    if divides(p, n) {
        *n /= p;
        count += 1;
    }
    count
}

/// The exponent of `p` in `n`, which is not zero.
pub fn valuation(n: &BigInt, p: &BigInt) -> u64 {
    remove(&mut n.clone(), p)
}

pub fn power(base: &BigInt, exponent: u64) -> BigInt {
    interrupt::check();
    num_traits::Pow::pow(base, exponent)
}

/// The largest divisor of `n` (not zero) that is prime to `m`.
pub fn coprime_part(n: &BigInt, m: &BigInt) -> BigInt {
    let mut rest = n.abs();
    let mut common = gcd(&rest, m);
    while !common.is_one() {
        remove(&mut rest, &common);
        common = gcd(&rest, &common);
    }
    rest
}

pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    match (a.magnitude().to_u128(), b.magnitude().to_u128()) {
        (Some(x), Some(y)) => double_word_gcd(x, y).into(),
        _ => lehmer(a.abs(), b.abs(), None),
    }
}

/// Stein's algorithm, until one number fits a word.
fn double_word_gcd(mut x: u128, mut y: u128) -> u128 {
    if x == 0 || y == 0 {
        return x | y;
    }
    let twos = (x | y).trailing_zeros();
    x >>= x.trailing_zeros();
    y >>= y.trailing_zeros();
    while x != y && x.min(y) >> 64 != 0 {
        let difference = x.abs_diff(y);
        x = x.min(y);
        y = difference >> difference.trailing_zeros();
    }
    let smaller = x.min(y);
    let odd = if x == y { x } else { (smaller as u64).gcd(&((x.max(y) % smaller) as u64)).into() };
    odd << twos
}

pub fn lcm(a: &BigInt, b: &BigInt) -> BigInt {
    a / gcd(a, b) * b
}

/// Returns (g, x) with g = gcd(a, m) and a x = g mod m, for m > 0.
pub fn gcd_cofactor(a: &BigInt, m: &BigInt) -> (BigInt, BigInt) {
    let mut cofactors = (BigInt::zero(), BigInt::one());
    let g = lehmer(m.clone(), a.mod_floor(m), Some(&mut cofactors));
    (g, cofactors.0)
}

/// Lehmer's algorithm. `cofactors` undergoes the same row operations as (a, b).
fn lehmer(mut a: BigInt, mut b: BigInt, mut cofactors: Option<&mut (BigInt, BigInt)>) -> BigInt {
    while !b.is_zero() {
        if let (None, Some(x), Some(y)) = (&cofactors, a.to_u128(), b.to_u128()) {
            return double_word_gcd(x, y).into();
        }
        interrupt::check_if_long(b.iter_u64_digits().len());
        let [p, q, r, s] = leading_quotients(&a, &b);
        if q == 0 {
            let (quotient, remainder) = a.div_rem(&b);
            a = b;
            b = remainder;
            if let Some((x, y)) = cofactors.as_deref_mut() {
                *x -= quotient * &*y;
                std::mem::swap(x, y);
            }
        } else {
            (a, b) = (&a * p + &b * q, a * r + b * s);
            if let Some((x, y)) = cofactors.as_deref_mut() {
                (*x, *y) = (&*x * p + &*y * q, &*x * r + &*y * s);
            }
        }
    }
    a
}

/// The matrix of those Euclidean steps on (a, b) that their leading 62 bits decide.
fn leading_quotients(a: &BigInt, b: &BigInt) -> [i64; 4] {
    let shift = a.bits().max(b.bits()).saturating_sub(62);
    let lead = |n: &BigInt| (n >> shift).to_i64().expect("62 bits fit");
    let mut x = lead(a);
    let mut y = lead(b);
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        [p, q, r, s] = [r, s, p - quotient * r, q - quotient * s];
        (x, y) = (y, x - quotient * y);
    }
    [p, q, r, s]
}

pub fn is_square(n: &BigInt) -> bool {
    n.to_u128().map_or_else(|| exact_root(n, 2).is_some(), |n| n.isqrt().pow(2) == n)
}

/// The integer whose k-th power is `n`, if there is one.
pub fn exact_root(n: &BigInt, k: u64) -> Option<BigInt> {
    if n.is_negative() && k.is_multiple_of(2) {
        return None;
    }
    if n.bits() <= 1 {
        return Some(n.clone());
    }
    if k >= n.bits() {
        return None;
    }
    // A k-th power is one modulo every prime; that rejects most numbers without a root extraction.
    let witnesses = (1..).map(|j| 2 * j * k + 1).filter(|&q| is_prime_word(q));
    for q in witnesses.take(if n.bits() > 128 { 4 } else { 0 }) {
        if Word::of(q).pow(&residue(n, q), (q - 1) / k) > 1 {
            return None;
        }
    }
    let root = n.nth_root(u32::try_from(k).ok()?);
    (power(&root, k) == *n).then_some(root)
}

/// Writes n > 1 as root^exponent with the largest exponent, given that the root has more than `root_bits` bits.
pub fn perfect_power(n: &BigInt, root_bits: u64) -> (BigInt, u64) {
    let mut root = n.clone();
    let mut exponent = 1;
    for k in primes_between(2, n.bits() / root_bits) {
        while let Some(smaller) = exact_root(&root, k.into()) {
            root = smaller;
            exponent *= u64::from(k);
        }
    }
    (root, exponent)
}

/// Pairwise coprime numbers above 1, such that each of the given positive numbers is a product of their powers.
pub fn coprime_base(mut pending: Vec<BigInt>) -> Vec<BigInt> {
    let mut base: Vec<BigInt> = Vec::new();
    while let Some(mut n) = pending.pop() {
        if n.is_one() {
            continue;
        }
        interrupt::check();
        match base.iter().map(|b| gcd(b, &n)).enumerate().find(|(_, common)| !common.is_one()) {
            None => base.push(n),
            Some((i, common)) => {
                let mut other = base.swap_remove(i);
                remove(&mut other, &common);
                remove(&mut n, &common);
                pending.extend([n, other, common]);
            }
        }
    }
    base
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rng::Rng;

    #[test]
    fn lehmer_agrees_with_the_binary_gcd() {
        let mut rng = Rng::new(1);
        for _ in 0..500 {
            let [a, b, c] = [(); 3].map(|()| {
                let bits = rng.below(400);
                rng.big_below(&(BigInt::one() << bits)) + 1
            });
            let (a, m): (BigInt, BigInt) = (&a * &c, &b * &c);
            assert_eq!(gcd(&-&a, &m), a.gcd(&m));
            let (g, x) = gcd_cofactor(&a, &m);
            assert_eq!(g, a.gcd(&m));
            assert!(divides(&m, &(a * x - g)));
        }
    }

    #[test]
    fn planted_powers_and_valuations_are_found() {
        let root = BigInt::from(1_000_003u64 * 15);
        assert_eq!(perfect_power(&power(&root, 84), 1), (root.clone(), 84));
        assert_eq!(perfect_power(&(power(&root, 84) + 1), 1).1, 1);
        assert_eq!(exact_root(&BigInt::from(-27), 3), Some(BigInt::from(-3)));
        assert_eq!(exact_root(&BigInt::from(-4), 2), None);
        assert_eq!(valuation(&power(&root, 1001), &BigInt::from(5)), 1001);
    }

    #[test]
    fn a_coprime_base_separates_shared_factors() {
        let mut base = coprime_base([12 * 35, 18 * 11].map(BigInt::from).to_vec());
        base.sort();
        assert_eq!(base, [2, 3, 11, 35].map(BigInt::from));
    }
}

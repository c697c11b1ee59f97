//! Capelli's theorem. If g is irreducible with a root a, then g(T^n) is irreducible unless a is an l-th power in Q(a)
//! for a prime l | n, or 4 | n and a is -4 times a fourth power.

use super::{Nature, classify};
use crate::arith::factoring::prime_divisors;
use crate::arith::integer::exact_root;
use crate::arith::modulus::{Modulus, Word};
use crate::arith::primality::is_prime_word;
use crate::poly::dense::ZPoly;
use crate::poly::modular::PolyRing;
use crate::poly::small::SmallPoly;
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

/// A root modulo a prime is a non-residue about half of the time or more, so this many primes rarely all fail.
const PRIMES_TRIED: usize = 48;

/// T^n - a, with a != 0, is reducible exactly when a is a q-th power for a prime q | n, or 4 | n and
/// a = -4c^4. Returns a factor.
pub fn capelli_factor(n: u64, a: &BigInt) -> Option<SparsePoly> {
    let binomial = |q: u64| Some(SparsePoly::inflate(&ZPoly::new(vec![-exact_root(a, q)?, BigInt::one()]), n / q, 0));
    prime_divisors(n).find_map(binomial).or_else(|| {
        let c = exact_root(&(-a / 4), 4).filter(|_| n.is_multiple_of(4) && a.is_multiple_of(&4.into()))?;
        Some(SparsePoly::inflate(&ZPoly::new(vec![2 * &c * &c, 2 * c, BigInt::one()]), n / 4, 0))
    })
}

/// Whether g(T^n) is irreducible, for an irreducible g with a constant term. `None` if that stays open
/// without working past the degree `limit`.
pub fn stays_irreducible(g: &SparsePoly, n: u64, limit: u64) -> Option<bool> {
    let mut is_open = false;
    for l in prime_divisors(n).chain(n.is_multiple_of(4).then_some(4)) {
        let is_wrong = g.constant().expand().is_some_and(|constant| has_wrong_norm(g.degree(), &constant, l));
        if is_wrong || g.degree() <= limit && has_non_residue(g, l) {
            continue;
        }
        let smaller = (l < n && g.degree().saturating_mul(l) <= limit).then(|| classify(&g.inflated(l), true));
        match smaller {
            Some(Nature::Reducible) => return Some(false),
            Some(Nature::Irreducible) => {}
            _ => is_open = true,
        }
    }
    (!is_open).then_some(true)
}

/// Whether a small separable f = g(T^n) is irreducible, if g and the norm of its root tell.
pub fn by_norm(f: &SmallPoly) -> Option<bool> {
    let (g, n @ 2..) = f.deflated() else { return None };
    let constant = g.coefficients()[0].into();
    let mut exponents = [2, 3, 4, 5, 7].into_iter().filter(|&l| n.is_multiple_of(l));
    let is_decided = exponents.all(|l| has_wrong_norm(g.degree() as u64, &constant, l as u64));
    g.is_irreducible().filter(|&is_irreducible| is_decided || !is_irreducible)
}

/// Whether the norm of the root of a polynomial shows that it is no l-th power. For l = 4, that it is not -4 times one.
fn has_wrong_norm(degree: u64, constant: &BigInt, l: u64) -> bool {
    match l {
        4 => exact_root(constant, 2).is_none(),
        _ => exact_root(&if degree.is_odd() { -constant } else { constant.clone() }, l).is_none(),
    }
}

/// Whether a simple root modulo some prime shows the same. It stands for a prime of degree 1 of Q(a).
fn has_non_residue(g: &SparsePoly, l: u64) -> bool {
    let primes = (1..).map_while(|k: u64| k.checked_mul(l)).map(|x| x + 1).filter(|&p| p > 2 && is_prime_word(p));
    primes.take(PRIMES_TRIED).any(|p| {
        let ring = PolyRing::new(Word::of(p));
        let field = Word::of(p);
        let g = g.reduce(&ring);
        let scale = if l == 4 { field.inverse(&(p - 4)) } else { 1 };
        let is_simple = |root: &u64| ring.evaluate(&ring.derivative(&g), root) != 0;
        ring.roots(&g).iter().any(|root| field.pow(&field.mul(root, &scale), (p - 1) / l) > 1 && is_simple(root))
    })
}

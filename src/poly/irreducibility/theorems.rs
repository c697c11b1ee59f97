//! The classical criteria, which read the terms and so work at any degree.

use super::capelli::capelli_factor;
use super::{Nature, QUICK_DEGREE, is_inseparable};
use crate::arith::factoring::prime_divisors;
use crate::arith::factoring::trial_division::remove_small_primes;
use crate::arith::integer;
use crate::arith::integer::valuation;
use crate::arith::modulus::{Big, Modulus};
use crate::arith::primality::is_prime_word;
use crate::poly::dense::ZPoly;
use crate::poly::polygon::sides;
use crate::poly::shapes::algebra::AtResidue;
use crate::poly::shapes::blocks::TwoBlocks;
use crate::poly::shapes::circuit::Circuit;
use crate::poly::sparse::SparsePoly;
use crate::poly::trinomial::Trinomial;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The terms below the leading one, highest first. The last is the constant term.
type Lower = [(u64, BigInt)];

/// The verdict of the classical theorems, at any degree.
pub fn by_theorem(f: &SparsePoly) -> Option<Nature> {
    if f.degree() == 1 {
        return Some(Nature::Irreducible);
    }
    let trinomial = Trinomial::of(f);
    if trinomial.is_some() && is_inseparable(f)? {
        return Some(Nature::Inseparable);
    }
    if trinomial.is_some_and(|t| t.b.is_zero()) {
        return Some(Nature::Reducible);
    }
    // Huge coefficients are left to reductions, unless the degree rules those out too.
    let affordable = f.height_bits() <= if f.terms().len() == 2 { 4096 } else { 256 } || f.degree() > QUICK_DEGREE;
    let lower = f.terms()[1..].iter().map(|(exponent, c)| Some((*exponent, affordable.then(|| c.expand())??)));
    let lower: Vec<(u64, BigInt)> = lower.collect::<Option<_>>()?;
    match (trinomial, &lower[..]) {
        (Some(t), [(0, b)]) => Some(Nature::separable(capelli_factor(t.n, &-b).is_none())),
        (Some(t), [(_, a), (0, b)]) if a.magnitude().is_one() && b.magnitude().is_one() => {
            Some(Nature::separable(ljunggren(&t, a, b)))
        }
        (Some(t), [(_, a), (0, b)]) if has_root_of_unity(&t, a, b) => Some(Nature::Reducible),
        (_, [.., (0, _)]) => {
            (has_dominant_term(f.degree(), &lower) || dumas(f.degree(), &lower)).then_some(Nature::Irreducible)
        }
        _ => None,
    }
}

/// Whether Z^N + a Z^M + b vanishes at 1 or -1, for N > 1.
fn has_root_of_unity(t: &Trinomial<'_>, a: &BigInt, b: &BigInt) -> bool {
    let (_, n, m) = t.reduced_exponents();
    let sign = |exponent: u64| if exponent.is_even() { 1i32 } else { -1 };
    (a + b + 1u32).is_zero() || (a * sign(m) + b + sign(n)).is_zero()
}

/// Selmer, Ljunggren and Tverberg: T^n +- T^m +- 1 is an irreducible polynomial times its cyclotomic part,
/// and that part is 1 or T^2d +- T^d + 1.
fn ljunggren(t: &Trinomial<'_>, a: &BigInt, b: &BigInt) -> bool {
    let (d, n, m) = t.reduced_exponents();
    // With Z = s w for a cube root of unity w, the three terms cancel if their exponents differ modulo 3
    // and their signs agree.
    let cancels = |s_negative: bool| {
        let negative = |exponent: u64| s_negative && exponent.is_odd();
        (n + m).is_multiple_of(3)
            && negative(n) == b.is_negative()
            && (negative(m) != a.is_negative()) == b.is_negative()
    };
    match (cancels(false), cancels(true)) {
        (false, false) => true,
        (_, sixth) => n == 2 && prime_divisors(d).all(|q| q == 3 || (sixth && q == 2)),
    }
}

/// The sides of the Newton polygon at p, as their lengths and heights.
fn polygon(n: u64, lower: &Lower, p: &BigInt) -> Vec<(u64, u64)> {
    sides(lower.iter().rev().map(|(i, c)| (*i, valuation(c, p))).chain([(n, 0)]))
}

/// Eisenstein and Dumas: the degree of a factor over Q_p is a multiple of the denominator of its slope. Whether all
/// primes together leave only the degree n.
fn dumas(n: u64, lower: &Lower) -> bool {
    let mut common = lower.iter().fold(BigInt::ZERO, |g, (_, c)| if g.is_one() { g } else { integer::gcd(&g, c) });
    let mut primes: Vec<BigInt> = remove_small_primes(&mut common, false).into_iter().map(|(p, _)| p).collect();
    primes.extend(common.to_u64().filter(|&rest| rest > 1).into_iter().flat_map(prime_divisors).map(BigInt::from));
    // For Schur's polynomials, the primes of the degree are those that count.
    primes.sort_by_key(|p| p.to_u64().is_none_or(|p| !n.is_multiple_of(p)));
    let mut step = 1;
    primes.iter().any(|p| {
        let denominators = polygon(n, lower, p).into_iter().map(|(length, height)| length / length.gcd(&height));
        step = denominators.fold(0, |all, one| all.gcd(&one)).lcm(&step);
        step == n
    })
}

/// By Rouche's theorem, a dominant term tells how many roots lie inside the unit circle. Perron's criterion is the
/// case of one root alone on its side.
fn has_dominant_term(n: u64, lower: &Lower) -> bool {
    let total: BigInt = lower.iter().map(|(_, c)| c.abs()).sum::<BigInt>() + 1;
    let constant = &lower[lower.len() - 1].1;
    match lower.iter().find(|(_, c)| c.abs() * 2 > total) {
        Some(&(i, _)) if i == n - 1 => true,
        Some((1, _)) => constant.magnitude().is_one(),
        // Every factor has a constant term above 1, and so a root that is no unit at some prime.
        Some((0, _)) => prime_of_power(constant).is_some_and(|p| {
            let sloping: Vec<_> = polygon(n, lower, &p).into_iter().filter(|&(_, height)| height > 0).collect();
            matches!(sloping[..], [(length, height)] if length.gcd(&height) == 1)
        }),
        _ => false,
    }
}

/// The prime of which a number is a power up to sign, if that is easy to see.
fn prime_of_power(n: &BigInt) -> Option<BigInt> {
    let mut rest = n.abs();
    match &remove_small_primes(&mut rest, false)[..] {
        [(p, _)] if rest.is_one() => Some(p.clone()),
        [] if rest.to_u64().is_some_and(is_prime_word) => Some(rest),
        _ => None,
    }
}

/// Perron's criterion for a numerator whose second term only just dominates. It has one root outside the unit circle
/// at most, and none on it but 1 and -1. By Kronecker's theorem, a factor without those two is irreducible.
pub fn is_perron_quotient(f: &TwoBlocks) -> bool {
    let dominates = |numerator: SparsePoly| {
        let sizes: Vec<BigInt> =
            numerator.terms().iter().map(|(_, c)| Some(c.plain()?.abs())).collect::<Option<_>>()?;
        let is_second = numerator.terms().get(1)?.0 + 1 == numerator.degree();
        Some(is_second && !numerator.constant().is_zero() && &sizes[1] * 2 >= sizes.iter().sum())
    };
    f.sparse_numerator().and_then(dominates) == Some(true)
        && [-1, 1].into_iter().all(|root| f.is_multiple_of(&ZPoly::from_words(&[root, 1])) == Some(false))
}

/// What the theorems say of (T + c)^n + Y(T), by a shift: Capelli's if Y is a number, and else Eisenstein's.
pub fn by_shift(f: &TwoBlocks) -> Option<bool> {
    let ([(base, n)], None) = (&f.blocks[0][..], f.divisor()) else { return None };
    let c = base.constant().expand().filter(|_| base.degree() == 1 && base.is_monic())?;
    let numbers = f.blocks[1].iter().filter(|(base, exponent)| base.degree() == 0 && *exponent == 1);
    let mut content: BigInt = numbers.clone().map(|(number, _)| number.constant().expand()).product::<Option<_>>()?;
    if numbers.count() == f.blocks[1].len() {
        return Some(capelli_factor(*n, &-content).is_none());
    }
    content = content.abs();
    let is_eisenstein = |(p, _): &(BigInt, u64)| {
        let wide = Big::new(&(p * p));
        !f.numerator(&AtResidue(&wide, wide.reduce(&-&c))).is_zero()
    };
    remove_small_primes(&mut content, false).iter().any(is_eisenstein).then_some(true)
}

//! Whether a monic polynomial defines a field: by theorem where one applies, else by factoring.

use super::factor_z::{PossibleDegrees, Splitting, split};
use super::resultant::{gcd, large_primes};
use super::{dense::ZPoly, modular::PolyRing, small::SmallPoly, sparse::SparsePoly, trinomial::Trinomial};
use crate::arith::factor::prime_divisors;
use crate::arith::integer::{self, exact_root, valuation};
use crate::arith::modulus::Word;
use crate::arith::{primality::is_prime_word, primes::primes_between, trial_division::remove_small_primes};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The largest degree of a polynomial that is handled in dense form.
pub const DENSE_DEGREE: u64 = 1000;

/// Up to this degree factoring is quick enough to be done for every member of a family.
const QUICK_DEGREE: u64 = 16;

/// What is proved about a monic polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    Irreducible,
    /// Reducible, with a non-zero discriminant.
    Reducible,
    /// The discriminant is zero.
    Inseparable,
    Unknown,
}

impl Nature {
    fn separable(irreducible: bool) -> Self {
        if irreducible { Self::Irreducible } else { Self::Reducible }
    }
}

/// The nature of a small monic polynomial with a non-zero discriminant.
pub fn classify_separable(f: &SmallPoly) -> Nature {
    f.is_irreducible().map_or_else(|| by_factoring(&f.to_dense()), Nature::separable)
}

/// Decides what can be decided. Unless `thorough`, only theorems and quick factoring are used.
pub fn classify(f: &SparsePoly, thorough: bool) -> Nature {
    if let Some(verdict) = by_theorem(f) {
        return verdict;
    }
    if f.degree() > if thorough { DENSE_DEGREE } else { QUICK_DEGREE } {
        return Nature::Unknown;
    }
    if f.height_bits() > 256 && by_reduction(f) {
        return Nature::Irreducible;
    }
    f.expand(DENSE_DEGREE).map_or(Nature::Unknown, |dense| by_factoring(&dense))
}

/// Whether the discriminant is zero. `None` if it seems so, but the coefficients are too large to prove it.
pub fn is_inseparable(f: &SparsePoly) -> Option<bool> {
    if let Some(trinomial) = Trinomial::of(f) {
        let survives = |p: u64| trinomial.core_mod(&Word::of(p)) != 0;
        let is_quickly_separable = f.height_bits() > 256 && large_primes().take(3).any(survives);
        return if is_quickly_separable { Some(false) } else { trinomial.is_inseparable() };
    }
    let survives = |ring: PolyRing<Word>| ring.is_squarefree(&f.reduce(&ring));
    if large_primes().take(3).map(|p| PolyRing::new(Word::of(p))).any(survives) {
        return Some(false);
    }
    f.expand(DENSE_DEGREE).map(|f| gcd(&f, &f.derivative()).degree() > 0)
}

fn by_factoring(f: &ZPoly) -> Nature {
    match split(f) {
        Splitting::Irreducible => Nature::Irreducible,
        Splitting::Undecided => Nature::Unknown,
        Splitting::Factor(_) if gcd(f, &f.derivative()).degree() > 0 => Nature::Inseparable,
        Splitting::Factor(_) => Nature::Reducible,
    }
}

/// Whether the degrees of the factors modulo small primes leave no room for a factor over Z.
fn by_reduction(f: &SparsePoly) -> bool {
    let mut degrees = PossibleDegrees::new(f.degree() as usize);
    primes_between(3, if f.degree() <= QUICK_DEGREE { 500 } else { 30 }).into_iter().any(|p| {
        let ring = PolyRing::new(Word::of(p.into()));
        degrees.restrict(&ring, &f.reduce(&ring)).is_some() && degrees.prove_irreducible()
    })
}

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
    let affordable = f.height_bits() <= 4096 || f.degree() > QUICK_DEGREE;
    let lower = f.terms()[1..].iter().map(|(exponent, c)| Some((*exponent, affordable.then(|| c.expand())??)));
    let lower: Vec<(u64, BigInt)> = lower.collect::<Option<_>>()?;
    match (trinomial, &lower[..]) {
        (Some(t), [(0, b)]) => Some(Nature::separable(capelli_factor(t.n, &-b).is_none())),
        (Some(t), [(_, a), (0, b)]) if a.magnitude().is_one() && b.magnitude().is_one() => {
            Some(Nature::separable(ljunggren(&t, a, b)))
        }
        (Some(t), [(_, a), (0, b)]) if has_root_of_unity(&t, a, b) => Some(Nature::Reducible),
        (_, [.., (0, _)]) => (eisenstein_dumas(f.degree(), &lower) || has_dominant_term(f.degree(), &lower))
            .then_some(Nature::Irreducible),
        _ => None,
    }
}

/// Capelli: T^n - a, with a != 0, is reducible exactly when a is a q-th power for a prime q | n, or 4 | n and
/// a = -4c^4. Returns a factor.
pub fn capelli_factor(n: u64, a: &BigInt) -> Option<SparsePoly> {
    let binomial = |q: u64| Some(SparsePoly::inflate(&ZPoly::new(vec![-exact_root(a, q)?, BigInt::one()]), n / q, 0));
    prime_divisors(n).find_map(binomial).or_else(|| {
        let c = exact_root(&(-a / 4), 4).filter(|_| n.is_multiple_of(4) && a.is_multiple_of(&4.into()))?;
        Some(SparsePoly::inflate(&ZPoly::new(vec![2 * &c * &c, 2 * c, BigInt::one()]), n / 4, 0))
    })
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

/// Whether, at some prime, the Newton polygon is one side with no lattice point inside.
/// `lower` ends in the constant term.
fn eisenstein_dumas(n: u64, lower: &[(u64, BigInt)]) -> bool {
    let mut common = lower.iter().fold(BigInt::ZERO, |g, (_, c)| integer::gcd(&g, c));
    let mut primes: Vec<BigInt> = remove_small_primes(&mut common, false).into_iter().map(|(p, _)| p).collect();
    primes.extend(common.to_u64().into_iter().flat_map(prime_divisors).map(BigInt::from));
    primes.iter().any(|p| {
        let height = valuation(&lower[lower.len() - 1].1, p);
        let above = |(i, c): &(u64, BigInt)| {
            u128::from(valuation(c, p)) * u128::from(n) >= u128::from(height) * u128::from(n - i)
        };
        height.gcd(&n) == 1 && lower.iter().all(above)
    })
}

/// Perron's criterion, where all roots but one lie inside the unit circle; or a prime constant term so large
/// that all roots lie outside it.
fn has_dominant_term(n: u64, lower: &[(u64, BigInt)]) -> bool {
    let total: BigInt = lower.iter().map(|(_, c)| c.abs()).sum::<BigInt>() + 1;
    let dominates = |c: &BigInt| c.abs() * 2 > total;
    let (second, constant) = (&lower[0], &lower[lower.len() - 1].1);
    (second.0 == n - 1 && dominates(&second.1))
        || (dominates(constant) && constant.magnitude().to_u64().is_some_and(is_prime_word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_theorem_agrees_with_factoring() {
        let mut decided = 0;
        for (n, m) in (2..=18).flat_map(|n| (1..n).map(move |m| (n, m))) {
            for (a, b) in (-4..=4).flat_map(|a| [-27, -8, -4, -3, -2, -1, 0, 1, 2, 3, 4, 7, 64].map(|b| (a, b))) {
                let mut coefficients = vec![0; n + 1];
                (coefficients[n], coefficients[m], coefficients[0]) = (1, a, b);
                let f = ZPoly::from_words(&coefficients);
                let (sparse, truth) = (SparsePoly::from(&f), by_factoring(&f));
                assert_eq!(is_inseparable(&sparse), Some(truth == Nature::Inseparable), "{f}");
                if let Some(verdict) = by_theorem(&sparse) {
                    assert_eq!(verdict, truth, "{f}");
                    decided += 1;
                }
            }
        }
        assert!(decided > 8000);
    }
}

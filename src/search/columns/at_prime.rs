//! The mathematics of the columns of a hit. Each is `None` where it is too large to compute.

use super::Hit;
use super::cell::Cell;
use crate::arith::integer::{divides, power, valuation};
use crate::arith::modulus::{Big, Modulus};
use crate::family::member::View;
use crate::field::common_index;
use crate::field::dedekind::dense;
use crate::field::dedekind::dense::factors_mod;
use crate::field::field_index::exponent_bounds;
use crate::field::local::Local;
use crate::field::pure::PureAt;
use crate::field::pure::binomial::BinomialAt;
use crate::poly::dense::ZPoly;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::modular::PolyRing;
use crate::poly::print::fraction;
use crate::poly::resultant::{discriminant, discriminant_bits};
use crate::poly::shapes::circuit::Circuit;
use crate::poly::sparse::SparsePoly;
use crate::poly::trinomial::Trinomial;
use num_bigint::BigInt;
use num_traits::Zero;

const WITNESS_DEGREE: u64 = 10_000;

/// Up to this degree, a repeated factor is split for the witness.
const FACTORED_DEGREE: usize = 200;

/// The most primes that the splitting of a binomial may list.
const LISTED_PRIMES: u64 = 100_000;

/// Larger coefficients are replaced by their residues modulo a power of p, of at most this size.
const LOCAL_BITS: u64 = 4096;

/// Where no such power is enough, a member is taken as it is if its discriminant can have at most these bits.
const WHOLE_BITS: u64 = 1 << 18;

/// Why a cell may be empty, for the summary.
pub fn limits() -> String {
    format!(
        "witness is limited to degree {WITNESS_DEGREE}, splitting to {LISTED_PRIMES} primes, and the others to degree {DENSE_DEGREE} unless a closed form \
         applies; all need the member modulo p^k within {LOCAL_BITS} bits, or a discriminant within {WHOLE_BITS} bits; \
         above degree 7, field-index needs its bounds to agree"
    )
}

/// p^4, p^8, p^16, ... within `LOCAL_BITS`, with their exponents.
fn precisions(p: &BigInt) -> impl Iterator<Item = (u64, Big)> {
    (2..).map(|i| 1 << i).take_while(|k| k * (p.bits() - 1) <= LOCAL_BITS).map(|k| (k, Big::new(&power(p, k))))
}

/// The a with f = T^n - a.
fn radicand(f: &SparsePoly) -> Option<BigInt> {
    Trinomial::of(f).filter(|t| t.a.is_zero())?.b.expand().map(|b| -b)
}

fn binomial(f: &SparsePoly, p: &BigInt) -> Option<BinomialAt> {
    radicand(f).map(|a| BinomialAt::new(f.degree(), &a, p))
}

/// A polynomial with the same index and splitting at p. By Krasner's lemma, it is enough to agree with f to twice
/// the valuation of the discriminant.
fn local_model(f: &SparsePoly, p: &BigInt) -> Option<ZPoly> {
    if f.height_bits() <= LOCAL_BITS || f.degree() > DENSE_DEGREE {
        return f.expand(DENSE_DEGREE);
    }
    for (k, scalars) in precisions(p) {
        let ring = PolyRing::new(scalars);
        let model = ring.lift(&f.reduce(&ring));
        let d = discriminant(&model);
        if !d.is_zero() && 2 * valuation(&d, p) < k {
            return Some(model);
        }
    }
    if discriminant_bits(f.degree(), f.height_bits()) <= WHOLE_BITS { f.expand(DENSE_DEGREE) } else { None }
}

/// For a trinomial and a prime that divides none of a, b, n, m and n - m. There are gcd(n, m) double roots, and each
/// pair is as close as the core of the discriminant says.
fn tame_index_valuation(f: &SparsePoly, p: &BigInt) -> Option<u128> {
    let t = Trinomial::of(f)?;
    let field = Big::new(p);
    if divides(p, &(t.a.reduce(&field) * t.b.reduce(&field) * t.n * t.m * (t.n - t.m))) {
        return None;
    }
    let core = precisions(p).map(|(_, ring)| t.core_mod(&ring)).find(|core| !core.is_zero())?;
    let (double_roots, ..) = t.reduced_exponents();
    Some(u128::from(double_roots) * u128::from(valuation(&core, p) / 2))
}

pub fn index_exponent(&Hit { member, p, .. }: &Hit<'_>) -> Option<u128> {
    let f = member.sparse()?;
    Some(if let Some(a) = radicand(&f) {
        match PureAt::new(f.degree(), &a, p) {
            Some(by_okutsu) => by_okutsu.index_valuation(),
            None => BinomialAt::new(f.degree(), &a, p).index_valuation(),
        }
    } else if let Some(exponent) = tame_index_valuation(&f, p) {
        exponent
    } else {
        Local::new(&local_model(&f, p)?, p).index_valuation().into()
    })
}

pub fn splitting(&Hit { member, p, .. }: &Hit<'_>) -> Option<Cell> {
    let f = member.sparse()?;
    Some(Cell::Pairs(match binomial(&f, p) {
        Some(binomial) => binomial.splitting_type(LISTED_PRIMES)?,
        None => Local::new(&local_model(&f, p)?, p).splitting_type(),
    }))
}

/// A common index divisor is less than the degree.
fn is_too_large_to_be_common(&Hit { member, p, .. }: &Hit<'_>) -> bool {
    *p >= member.degree().into()
}

pub fn is_common(hit @ &Hit { member, p, .. }: &Hit<'_>) -> Option<Cell> {
    if is_too_large_to_be_common(hit) {
        return Some(Cell::Truth(false));
    }
    let f = member.sparse()?;
    Some(Cell::Truth(match binomial(&f, p) {
        Some(binomial) => binomial.is_common_index_divisor(),
        None => Local::new(&local_model(&f, p)?, p).is_common_index_divisor(f.degree() as usize, p),
    }))
}

pub fn field_index_exponent(hit @ &Hit { member, p, .. }: &Hit<'_>) -> Option<u64> {
    if is_too_large_to_be_common(hit) {
        return Some(0);
    }
    let f = member.sparse()?;
    let (least, most) = if f.degree() > DENSE_DEGREE {
        let (least, most) = exponent_bounds(p, &binomial(&f, p)?.competing_primes(DENSE_DEGREE)?);
        (least, most?)
    } else {
        common_index::field_index_exponent(&local_model(&f, p)?, p)
    };
    (least == most).then_some(least)
}

/// Conrad's Theorem 4.1 for the first irreducible factor of the repeated factor h, or for all of a large h.
pub fn witness(&Hit { member, p, repeated_factor }: &Hit<'_>) -> Option<Cell> {
    if member.degree() > WITNESS_DEGREE {
        return None;
    }
    let ring = PolyRing::new(Big::new(p));
    let reduced = ring.lift(&match member.view() {
        View::Terms(f) => f.reduce(&ring),
        View::Shape(f) => f.reduction(&ring),
    });
    let h = repeated_factor.sparse()?.expand(WITNESS_DEGREE)?;
    let pi = if (2..=FACTORED_DEGREE).contains(&h.degree()) { factors_mod(&h, p).remove(0).0 } else { h };
    Some(Cell::Polynomial(fraction(dense::witness(&reduced, &pi, p), p)))
}

//! The optional columns of a hit. Each is `None` where it is too large to compute.

use super::{job::Column, row::Row};
use crate::arith::integer::{divides, power, valuation};
use crate::arith::modulus::{Big, Modulus};
use crate::family::member::{Member, View};
use crate::field::dedekind::{factors_mod, witness};
use crate::field::{binomial::BinomialAt, common_index::field_index_exponent};
use crate::field::{field_index::exponent_bounds, local::Local, pure::PureAt};
use crate::poly::circuit::Circuit;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::{
    dense::ZPoly,
    modular::PolyRing,
    resultant::{discriminant, discriminant_bits},
    sparse::SparsePoly,
    trinomial::Trinomial,
};
use num_bigint::BigInt;
use num_traits::Zero;

const WITNESS_DEGREE: u64 = 10_000;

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

/// Fills the wanted cells of a hit whose repeated factor is h. Returns how many stay empty.
pub fn fill(row: &mut Row, columns: &[Column], member: &Member, h: &Member) -> u64 {
    let (p, f) = (&row.p, member.sparse());
    let mut empty = 0;
    for column in columns {
        let is_filled = match column {
            Column::Index => set(&mut row.index_valuation, f.as_ref().and_then(|f| index_valuation(f, p))),
            Column::Witness => set(&mut row.witness, witness_text(member, h, p)),
            Column::Splitting => set(&mut row.splitting, f.as_ref().and_then(|f| splitting_type(f, p))),
            Column::Common if *p >= member.degree().into() => set(&mut row.common_index_divisor, Some(false)),
            Column::Common => set(&mut row.common_index_divisor, f.as_ref().and_then(|f| is_common(f, p))),
            Column::FieldIndex if *p >= member.degree().into() => set(&mut row.field_index_valuation, Some(0)),
            Column::FieldIndex => set(&mut row.field_index_valuation, f.as_ref().and_then(|f| field_index(f, p))),
        };
        empty += u64::from(!is_filled);
    }
    empty
}

fn set<T>(cell: &mut Option<T>, value: Option<T>) -> bool {
    *cell = value;
    cell.is_some()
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
    let reduced = precisions(p).find_map(|(k, scalars)| {
        let ring = PolyRing::new(scalars);
        let model = ring.lift(&f.reduce(&ring));
        let d = discriminant(&model);
        (!d.is_zero() && 2 * valuation(&d, p) < k).then_some(model)
    });
    reduced
        .or_else(|| (discriminant_bits(f.degree(), f.height_bits()) <= WHOLE_BITS).then(|| f.expand(DENSE_DEGREE))?)
}

fn index_valuation(f: &SparsePoly, p: &BigInt) -> Option<u128> {
    if let Some(a) = radicand(f) {
        let by_okutsu = PureAt::new(f.degree(), &a, p).map(|pure| pure.index_valuation());
        return by_okutsu.or_else(|| Some(BinomialAt::new(f.degree(), &a, p).index_valuation()));
    }
    let field = Big::new(p);
    let is_tame = |t: &Trinomial<'_>| !divides(p, &(t.a.reduce(&field) * t.b.reduce(&field) * t.n * t.m * (t.n - t.m)));
    if let Some(t) = Trinomial::of(f).filter(is_tame) {
        // There are gcd(n, m) double roots, and each pair is as close as the core says.
        if let Some(core) = precisions(p).map(|(_, ring)| t.core_mod(&ring)).find(|core| !core.is_zero()) {
            return Some(u128::from(t.reduced_exponents().0) * u128::from(valuation(&core, p) / 2));
        }
    }
    Some(Local::new(&local_model(f, p)?, p).index_valuation().into())
}

fn splitting_type(f: &SparsePoly, p: &BigInt) -> Option<Vec<(u64, u64)>> {
    match binomial(f, p) {
        Some(binomial) => binomial.splitting_type(LISTED_PRIMES),
        None => Some(Local::new(&local_model(f, p)?, p).splitting_type()),
    }
}

fn is_common(f: &SparsePoly, p: &BigInt) -> Option<bool> {
    match binomial(f, p) {
        Some(binomial) => Some(binomial.is_common_index_divisor()),
        None => local_model(f, p).map(|f| Local::new(&f, p).is_common_index_divisor(f.degree(), p)),
    }
}

fn field_index(f: &SparsePoly, p: &BigInt) -> Option<u64> {
    let large_binomial = if f.degree() > DENSE_DEGREE { binomial(f, p) } else { None };
    let (least, most) = match large_binomial {
        Some(binomial) => exponent_bounds(p, &binomial.competing_primes(DENSE_DEGREE)?),
        None => Some(field_index_exponent(&local_model(f, p)?, p)).map(|(least, most)| (least, Some(most)))?,
    };
    most.filter(|&most| most == least)
}

/// Theorem 4.1 for the first irreducible factor of h, or for all of h if that is too large to factor.
fn witness_text(f: &Member, h: &Member, p: &BigInt) -> Option<String> {
    let ring = PolyRing::new(Big::new(p));
    let reduced = ring.lift(&match Some(f).filter(|f| f.degree() <= WITNESS_DEGREE)?.view() {
        View::Terms(f) => f.reduce(&ring),
        View::Shape(f) => f.reduction(&ring),
    });
    let h = h.sparse()?.expand(WITNESS_DEGREE)?;
    let pi = if (2..=200).contains(&h.degree()) { factors_mod(&h, p).remove(0).0 } else { h };
    let numerator = witness(&reduced, &pi, p).to_string();
    Some(if numerator.contains(' ') { format!("({numerator})/{p}") } else { format!("{numerator}/{p}") })
}

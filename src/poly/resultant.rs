//! Resultants, discriminants and gcds over Z, from their residues modulo large primes.

use super::dense::ZPoly;
use super::modular::{ModPoly, PolyRing};
use super::multimodular;
use super::small::SmallPoly;
use crate::arith::integer::{power, residue};
use crate::arith::interrupt;
use crate::arith::modulus::{Modulus, Word};
use crate::arith::primality::is_prime_word;
use num_bigint::BigInt;
use num_traits::One;
use std::cell::RefCell;

/// A dense discriminant is proved from residues that reach Mahler's bound, however small it is. At this bound and
/// degree 1024, that takes several seconds.
pub const COMPUTED_BITS: u64 = 1 << 21;

/// Up to this degree, half a second tells whether a discriminant has more than these bits.
pub const MEASURED_DEGREE: u64 = 512;
pub const MEASURED_BITS: u64 = 1 << 16;

/// Up to this degree, large coefficients are quicker to work with as they are than modulo many primes.
const SUBRESULTANT_DEGREE: usize = 5;

/// The primes below 2^62, downwards.
pub fn large_primes() -> impl Iterator<Item = u64> {
    thread_local! {
        static KNOWN: RefCell<Vec<u64>> = RefCell::default();
    }
    (0..).map(|i| {
        KNOWN.with_borrow_mut(|known| {
            interrupt::check();
            if i == known.len() {
                let last = known.last().copied().unwrap_or(1 << 62);
                known.extend((0..last).rev().find(|&n| is_prime_word(n)));
            }
            known[i]
        })
    })
}

/// Integers known modulo a growing product of primes.
struct Remainders {
    values: Vec<BigInt>,
    modulus: BigInt,
}

impl Remainders {
    fn new(count: usize) -> Self {
        Self { values: vec![BigInt::ZERO; count], modulus: BigInt::one() }
    }

    fn extend(&mut self, p: u64, residues: &[u64]) {
        let field = Word::of(p);
        let inverse = field.inverse(&field.reduce(&self.modulus));
        for (value, r) in self.values.iter_mut().zip(residues) {
            *value += &self.modulus * field.mul(&field.sub(r, &field.reduce(value)), &inverse);
        }
        self.modulus *= p;
    }

    fn centred(&self) -> ZPoly {
        ZPoly::new(self.values.clone()).centred(&self.modulus)
    }
}

/// By Euclid's algorithm, in place.
fn resultant_mod(p: u64, f: &ModPoly<Word>, g: &ModPoly<Word>) -> u64 {
    let field = Word::of(p);
    let mut f = f.coefficients().to_vec();
    let mut g = g.coefficients().to_vec();
    let mut result = 1;
    while let Some((&lead, lower)) = g.split_last() {
        let degree = f.len() - 1;
        let inverse = field.inverse(&lead);
        while f.len() > lower.len() {
            let top = f.pop().unwrap_or(0);
            let start = f.len() - lower.len();
            if top != 0 {
                field.subtract_multiple(&mut f[start..], &field.mul(&top, &inverse), lower);
            }
        }
        while f.pop_if(|c| *c == 0).is_some() {}
        result = field.mul(&result, &field.pow(&lead, (degree - f.len().saturating_sub(1)) as u64));
        if lower.is_empty() {
            return result;
        }
        if degree * lower.len() % 2 == 1 {
            result = field.neg(&result);
        }
        std::mem::swap(&mut f, &mut g);
    }
    0
}

/// The reductions of f and g at those large primes that keep their degrees.
fn reductions(f: &ZPoly, g: &ZPoly) -> impl Iterator<Item = (u64, PolyRing<Word>, ModPoly<Word>, ModPoly<Word>)> {
    let leads = f.leading() * g.leading();
    large_primes().filter(move |&p| residue(&leads, p) != 0).map(|p| {
        let ring = PolyRing::new(Word::of(p));
        let f = ring.reduce(f);
        let g = ring.reduce(g);
        (p, ring, f, g)
    })
}

/// The resultant of two non-zero polynomials.
pub fn resultant(f: &ZPoly, g: &ZPoly) -> BigInt {
    match (f.degree().min(g.degree()), f.height_bits().max(g.height_bits())) {
        (..=2, _) | (..=SUBRESULTANT_DEGREE, 256..) => by_subresultants(f.clone(), g.clone()),
        _ => multimodular::resultant(f, g),
    }
}

/// Collins's algorithm, in the form of Cohen's 3.3.7.
fn by_subresultants(mut f: ZPoly, mut g: ZPoly) -> BigInt {
    let mut lead = BigInt::one();
    let mut h = BigInt::one();
    let mut sign = 1;
    if f.degree() < g.degree() {
        sign = if f.degree() * g.degree() % 2 == 1 { -1 } else { 1 };
        std::mem::swap(&mut f, &mut g);
    }
    while g.degree() > 0 {
        let gap = (f.degree() - g.degree()) as u64;
        sign *= if f.degree() * g.degree() % 2 == 1 { -1 } else { 1 };
        let next = f.pseudo_remainder(&g).0.divided(&(lead * power(&h, gap)));
        lead = g.leading();
        f = g;
        g = next;
        h = power(&lead, gap) * &h / power(&h, gap);
    }
    let degree = f.degree() as u64;
    sign * power(&g.leading(), degree) / power(&h, degree.saturating_sub(1))
}

/// The discriminant of a polynomial that is not constant.
pub fn discriminant(f: &ZPoly) -> BigInt {
    if let Some(word) = SmallPoly::from_dense(f).and_then(|small| small.discriminant()) {
        return word.into();
    }
    let value = resultant(f, &f.derivative()) / f.leading();
    if f.degree() % 4 < 2 { value } else { -value }
}

/// Whether the discriminant of a monic f has more than about so many bits. "Yes" is proved; "no" rests on the value
/// from the residues staying the same at two further primes.
pub fn has_larger_discriminant(f: &ZPoly, bits: u64) -> bool {
    let mut known = Remainders::new(1);
    let mut value = ZPoly::default();
    let mut repeats = 0;
    for (p, _, f, g) in reductions(f, &f.derivative()) {
        known.extend(p, &[resultant_mod(p, &f, &g)]);
        let previous = std::mem::replace(&mut value, known.centred());
        repeats = if previous == value { repeats + 1 } else { 0 };
        if repeats == 2 || value.height_bits() > bits {
            break;
        }
    }
    value.height_bits() > bits
}

/// About how many bits the discriminant can have, by Mahler's bound.
pub fn discriminant_bits(degree: u64, height_bits: u64) -> u64 {
    degree.saturating_mul(height_bits.saturating_mul(2).saturating_add(degree.max(1).ilog2().into()))
}

/// The primitive gcd of two non-zero polynomials.
pub fn gcd(f: &ZPoly, g: &ZPoly) -> ZPoly {
    let mut known = Remainders::new(f.degree() + 2);
    let mut previous = ZPoly::default();
    for (p, ring, a, b) in reductions(f, g) {
        let image = ring.scale(&ring.gcd(&a, &b), &residue(&f.leading(), p));
        if image.degree() == 0 {
            break;
        }
        // An image can only be too large, so the least degree seen is the one to follow.
        if image.coefficients().len() < known.values.len() {
            known = Remainders::new(image.coefficients().len());
        }
        if image.coefficients().len() == known.values.len() {
            known.extend(p, image.coefficients());
            let candidate = known.centred().primitive();
            if candidate == previous && f.exact_quotient(&candidate).is_some() && g.exact_quotient(&candidate).is_some()
            {
                return candidate;
            }
            previous = candidate;
        }
    }
    ZPoly::one()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rng::Rng;

    #[test]
    fn the_discriminant_is_the_product_of_squared_differences() {
        let mut rng = Rng::new(6);
        for _ in 0..300 {
            let size = 1 << rng.below(20);
            let roots: Vec<i64> = (0..=rng.below(11)).map(|_| rng.between(-size, size)).collect();
            let f = roots.iter().fold(ZPoly::one(), |f, &r| &f * &ZPoly::from_words(&[-r, 1]));
            let pairs = (0..roots.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
            assert_eq!(discriminant(&f), pairs.map(|(i, j)| BigInt::from(roots[i] - roots[j]).pow(2)).product());
        }
        assert_eq!(discriminant(&ZPoly::from_words(&[5, 3, 2])), BigInt::from(-31));
    }

    #[test]
    fn both_methods_give_the_same_resultant() {
        let mut rng = Rng::new(34);
        for round in 0..400 {
            crate::arith::vector::BASELINE.set(round % 3 == 0);
            // Gaps make the degrees drop by more than 1, and the first prime of the lanes makes one of them fail.
            let bits = rng.below(if round % 8 == 0 { 900 } else { 40 });
            let gaps = 1 + rng.below(3);
            let prime = 67_108_859;
            let [f, g] = [(); 2].map(|()| {
                let degree = rng.below(14);
                let lead = if rng.below(4) == 0 { prime } else { -3 };
                let lower = (0..degree)
                    .map(|i| rng.big_below(&(BigInt::one() << (bits + 9 * i))) * u8::from(rng.below(gaps) == 0));
                lower.chain([lead.into()]).collect::<ZPoly>()
            });
            assert_eq!(multimodular::resultant(&f, &g), by_subresultants(f, g));
        }
    }

    #[test]
    fn a_planted_gcd_is_found() {
        let common = ZPoly::from_words(&[i64::MAX, -7, 3]);
        let f = &common * &ZPoly::from_words(&[1, 5, 2]);
        let g = &common * &ZPoly::from_words(&[i64::MIN, 9]);
        assert_eq!(gcd(&f, &g), common);
    }
}

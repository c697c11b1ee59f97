//! The degrees that a factor over Z may have, from factors modulo primes and from Newton polygons.

use crate::arith::integer::{residue, valuation};
use crate::arith::modulus::{Modulus, Word};
use crate::arith::vector::vectorised;
use crate::poly::dense::ZPoly;
use crate::poly::modular::{ModPoly, PolyRing};
use crate::poly::polygon::sides;
use num_integer::Integer;
use num_traits::Zero;

/// Up to this prime, a residue plus a product of two fits 16 bits.
const NARROW_PRIME: u64 = 251;

/// Rows are worked on in whole vectors of this many residues.
const LANES: usize = 16;

/// The degrees, up to half of the whole, that a factor over Z may still have. The last entry is true.
pub struct PossibleDegrees(Vec<bool>);

impl PossibleDegrees {
    pub fn new(degree: usize) -> Self {
        Self(vec![true; degree / 2 + 1])
    }

    /// For a monic f with a constant term, by its polygons at the smallest primes of that term.
    pub fn by_polygons(f: &ZPoly) -> Self {
        let mut degrees = Self::new(f.degree());
        for p in [2, 3, 5, 7].into_iter().filter(|&p| residue(&f.coefficients()[0], p) == 0) {
            let terms = (0..).zip(f.coefficients()).filter(|(_, c)| !c.is_zero());
            let segments =
                sides(terms.map(|(i, c)| (i, valuation(c, &p.into())))).into_iter().flat_map(|(length, height)| {
                    let count = length.gcd(&height);
                    std::iter::repeat_n((length / count) as usize, count as usize)
                });
            degrees.keep_sums_of(&segments.collect::<Vec<_>>());
        }
        degrees
    }

    pub fn largest(&self) -> usize {
        self.0.len() - 1
    }

    fn keep_sums_of(&mut self, degrees: &[usize]) {
        let mut sums = vec![false; self.0.len()];
        sums[0] = true;
        for &d in degrees {
            (d..sums.len()).rev().for_each(|i| sums[i] |= sums[i - d]);
        }
        self.0.iter_mut().zip(sums).for_each(|(possible, reached)| *possible &= reached);
        while self.0.pop_if(|possible| !*possible).is_some() {}
    }

    /// Takes a monic reduction into account. Returns the degrees of its factors that are small enough to matter,
    /// or `None` if it is not squarefree.
    pub fn restrict(&mut self, p: u64, f: &ModPoly<Word>) -> Option<Vec<usize>> {
        let degrees = factor_degrees(p, f, self.largest())?;
        self.keep_sums_of(&degrees);
        Some(degrees)
    }

    pub fn prove_irreducible(&self) -> bool {
        self.largest() == 0
    }
}

/// The degrees up to `limit` of the factors of a monic f, or `None` if it is not squarefree.
pub fn factor_degrees(p: u64, f: &ModPoly<Word>, limit: usize) -> Option<Vec<usize>> {
    is_squarefree_mod(p, f).then(|| match p {
        ..=NARROW_PRIME => narrow_degrees(p, f.coefficients(), limit),
        _ => PolyRing::new(Word::of(p)).factor_degrees_up_to(f, limit),
    })
}

pub fn is_squarefree_mod(p: u64, f: &ModPoly<Word>) -> bool {
    let ring = PolyRing::new(Word::of(p));
    if p > NARROW_PRIME {
        return ring.is_squarefree(f);
    }
    narrow_are_coprime(p, f.coefficients(), ring.derivative(f).coefficients())
}

/// A polynomial of `length` terms, followed by at least a vector of zeros.
#[derive(Clone)]
struct PaddedPoly {
    terms: Vec<u16>,
    length: usize,
}

impl PaddedPoly {
    fn new(coefficients: &[u64], room: usize) -> Self {
        let mut terms: Vec<u16> = coefficients.iter().map(|&c| c as u16).collect();
        terms.resize(room.max(terms.len()) + 2 * LANES, 0);
        Self { terms, length: coefficients.len() }
    }

    #[inline(always)]
    fn trim(&mut self, length: usize) {
        self.length = self.terms[..length].iter().rposition(|&c| c != 0).map_or(0, |top| top + 1);
    }

    /// Adds factor T^shift times another row, without reducing.
    #[inline(always)]
    fn add_multiple(&mut self, factor: u16, shift: usize, other: &Self) {
        let source = other.terms[..other.length.next_multiple_of(LANES)].as_chunks::<LANES>().0;
        for (x, y) in self.terms[shift..].as_chunks_mut::<LANES>().0.iter_mut().zip(source) {
            *x = std::array::from_fn(|i| x[i].wrapping_add(factor.wrapping_mul(y[i])));
        }
    }
}

/// F_p for a narrow prime. Sums are reduced only when they might overflow.
struct NarrowField {
    p: u16,
    /// 2^16/p, rounded down.
    reciprocal: u16,
    /// How many products may be added to a residue.
    room: usize,
    inverses: Vec<u16>,
}

impl NarrowField {
    fn new(p: u64) -> Self {
        let field = Word::of(p);
        let mut inverses = vec![0, 1];
        for x in 2..p {
            inverses.push(field.mul(&(p - p / x), &inverses[(p % x) as usize].into()) as u16);
        }
        Self {
            p: p as u16,
            reciprocal: ((1 << 16) / p) as u16,
            room: ((65_535 - p) / (p - 1).pow(2)) as usize,
            inverses,
        }
    }

    #[inline(always)]
    fn residue(&self, x: u16) -> u16 {
        let quotient = ((u32::from(x) * u32::from(self.reciprocal)) >> 16) as u16;
        let rest = x.wrapping_sub(quotient.wrapping_mul(self.p));
        rest.min(rest.wrapping_sub(self.p))
    }

    #[inline(always)]
    fn reduce(&self, row: &mut PaddedPoly, length: usize) {
        for x in &mut row.terms[..length.next_multiple_of(LANES)] {
            *x = self.residue(*x);
        }
    }

    /// Leaves the remainder, and tells each term of the quotient.
    #[inline(always)]
    fn divide(&self, f: &mut PaddedPoly, g: &PaddedPoly, mut quotient: impl FnMut(usize, u16)) {
        let degree = g.length - 1;
        let mut added = 0;
        let inverse = self.inverses[usize::from(g.terms[degree])];
        for top in (degree..f.length).rev() {
            let digit = self.residue(self.residue(f.terms[top]) * inverse);
            quotient(top - degree, digit);
            if digit != 0 {
                if added == self.room {
                    self.reduce(f, top + 1);
                    added = 0;
                }
                f.add_multiple(self.p - digit, top - degree, g);
                added += 1;
            }
        }
        self.reduce(f, f.length);
        f.trim(f.length.min(degree));
    }

    /// Leaves the gcd in f.
    #[inline(always)]
    fn gcd(&self, f: &mut PaddedPoly, g: &mut PaddedPoly) {
        while g.length > 0 {
            self.divide(f, g, |_, _| ());
            std::mem::swap(f, g);
        }
    }

    /// The powers T^(ip) modulo f: the matrix of the Frobenius map.
    #[inline(always)]
    fn frobenius(&self, f: &PaddedPoly) -> Vec<PaddedPoly> {
        let n = f.length - 1;
        let p = usize::from(self.p);
        let mut rows = vec![PaddedPoly::new(&[1], n + p)];
        for i in 1..n {
            let mut row = PaddedPoly::new(&[], n + p);
            row.length = p + rows[i - 1].length;
            row.terms[p..row.length].copy_from_slice(&rows[i - 1].terms[..row.length - p]);
            self.divide(&mut row, f, |_, _| ());
            rows.push(row);
        }
        rows
    }

    #[inline(always)]
    fn apply(&self, matrix: &[PaddedPoly], g: &PaddedPoly, image: &mut PaddedPoly) {
        image.terms.fill(0);
        for (rows, weights) in matrix.chunks(self.room).zip(g.terms.chunks(self.room)) {
            for (row, &weight) in rows.iter().zip(weights) {
                image.add_multiple(weight, 0, row);
            }
            self.reduce(image, matrix.len());
        }
        image.trim(matrix.len());
    }
}

vectorised! {
    fn narrow_are_coprime(p: u64, f: &[u64], g: &[u64]) -> bool {
        let mut common = PaddedPoly::new(f, 0);
        NarrowField::new(p).gcd(&mut common, &mut PaddedPoly::new(g, 0));
        common.length == 1
    }
}

vectorised! {
    /// The degrees up to `limit` of the irreducible factors of a monic squarefree f. Those of degree d divide
    /// T^(p^d) - T.
    fn narrow_degrees(p: u64, f: &[u64], limit: usize) -> Vec<usize> {
        let field = NarrowField::new(p);
        let mut rest = PaddedPoly::new(f, 0);
        let mut degrees = Vec::new();
        let matrix = field.frobenius(&rest);
        let mut power = PaddedPoly::new(&[0, 1], f.len());
        let mut common = power.clone();
        let mut other = power.clone();
        let mut d = 0;
        while d < limit.min((rest.length - 1) / 2) {
            d += 1;
            field.apply(&matrix, &power, &mut other);
            power.terms.copy_from_slice(&other.terms);
            other.terms[1] = field.residue(other.terms[1] + field.p - 1);
            other.trim(f.len());
            common.terms.copy_from_slice(&rest.terms);
            common.length = rest.length;
            field.gcd(&mut common, &mut other);
            if common.length > 1 {
                degrees.extend(std::iter::repeat_n(d, (common.length - 1) / d));
                let mut quotient = PaddedPoly::new(&[], f.len());
                field.divide(&mut rest, &common, |i, digit| quotient.terms[i] = digit);
                quotient.trim(f.len());
                rest = quotient;
            }
        }
        degrees.extend(Some(rest.length - 1).filter(|last| (1..=limit).contains(last)));
        degrees
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rng::Rng;
    use crate::arith::vector::BASELINE;

    #[test]
    fn narrow_arithmetic_finds_the_same_degrees() {
        let mut rng = Rng::new(30);
        for (round, p) in [2, 3, 5, 7, 31, 127, 181, 251].repeat(40).into_iter().enumerate() {
            BASELINE.set(round % 3 == 0);
            let ring = PolyRing::new(Word::of(p));
            let limit = 1 + rng.below(70) as usize;
            let f = ring.poly((0..=rng.below(90)).map(|_| rng.below(p)).chain([1]).collect());
            assert_eq!(is_squarefree_mod(p, &f), ring.is_squarefree(&f));
            if ring.is_squarefree(&f) {
                assert_eq!(narrow_degrees(p, f.coefficients(), limit), ring.factor_degrees_up_to(&f, limit));
            }
        }
    }
}

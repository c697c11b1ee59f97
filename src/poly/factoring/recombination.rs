//! Finds a set of lifted factors whose product is a factor over Z.
//!
//! The map g -> f g'/g turns products into sums, and is small on true factors. So each lifted factor gets a fraction of
//! the modulus, and the fractions of a true factor add up to an integer, give or take their rounding. That is a
//! knapsack: a small one is solved by meeting in the middle, and a large one by van Hoeij's lattice.

use super::factor_z::FactorSearch;
use crate::arith::lattice::Lattice;
use crate::arith::modulus::{Big, Modulus};
use crate::arith::rng::Rng;
use crate::poly::dense::ZPoly;
use crate::poly::modular::{ModPoly, PolyRing};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

/// Weights of 32 bits, and 72 more, make the fraction of a true factor less than 2^-64.
pub const SPARE_BITS: u64 = 32 + 72;

/// Meeting in the middle takes tables of 2^(n/2) sums for n factors. It is preferred up to the first number, and is
/// the last resort up to the second.
const TABULATED: (usize, usize) = (28, 44);

/// The bits of a fraction that one column of the lattice takes in. More would outrun the precision of doubles.
const COLUMN_BITS: u32 = 30;

struct Knapsack<'a> {
    f: &'a ZPoly,
    /// All lifted factors but the last, which a factor or its cofactor avoids.
    lifted: &'a [ZPoly],
    modulus: &'a BigInt,
    /// f g'/g for each of them.
    images: Vec<ModPoly<Big>>,
    rng: Rng,
}

pub fn recombine(f: &ZPoly, lifted: &[ZPoly], modulus: &BigInt) -> FactorSearch {
    let ring = PolyRing::new(Big::new(modulus));
    let count = lifted.len();
    let image = |g: &ZPoly| ring.mul(&ring.div(&ring.reduce(f), &ring.reduce(g)), &ring.reduce(&g.derivative()));
    let lifted = &lifted[..count - 1];
    let mut knapsack = Knapsack { f, lifted, modulus, images: lifted.iter().map(image).collect(), rng: Rng::new(0) };
    match (count > TABULATED.0).then(|| knapsack.by_lattice()).flatten() {
        Some(verdict) => verdict,
        None if count <= TABULATED.1 => knapsack.by_tables(),
        None => FactorSearch::Undecided,
    }
}

impl Knapsack<'_> {
    /// In units of 2^-64, for a new random combination of the coefficients.
    fn fractions(&mut self) -> Vec<u64> {
        let weights: Vec<BigInt> = (0..self.f.degree()).map(|_| (self.rng.word() >> 32).into()).collect();
        let fraction = |image: &ModPoly<Big>| {
            let sum = Big::new(self.modulus).dot(image.coefficients().iter().zip(&weights));
            (sum << 64u32).div_floor(self.modulus).to_u64().expect("a fraction below 1")
        };
        self.images.iter().map(fraction).collect()
    }

    fn try_set(&self, chosen: impl Iterator<Item = usize>) -> Option<FactorSearch> {
        let g = chosen.fold(ZPoly::one(), |g, i| (&g * &self.lifted[i]).centred(self.modulus));
        // A false product has coefficients as large as the modulus, which would make the division slow.
        let is_small = g.height_bits() + 64 < self.modulus.bits();
        (is_small && self.f.exact_quotient(&g).is_some()).then_some(FactorSearch::Factor(g))
    }

    fn by_tables(&mut self) -> FactorSearch {
        let fractions = self.fractions();
        let used = self.lifted.len();
        let sums = |part: &[u64]| {
            let doubled =
                |sums: Vec<u64>, x: &u64| sums.iter().copied().chain(sums.iter().map(|s| s.wrapping_add(*x))).collect();
            part.iter().fold(vec![0u64], doubled)
        };
        let mut low: Vec<(u64, u64)> = sums(&fractions[..used / 2]).into_iter().zip(0..).collect();
        low.sort_unstable();
        let slack = used as u64 + 2;
        for (sum, high) in sums(&fractions[used / 2..]).into_iter().zip(0u64..) {
            let least = sum.wrapping_neg().wrapping_sub(slack);
            let start = low.partition_point(|&(x, _)| x < least);
            let near = low[start..].iter().chain(&low[..start]).take_while(|(x, _)| x.wrapping_sub(least) <= 2 * slack);
            let mut sets = near.map(|(_, set)| set | high << (used / 2)).filter(|&set| set != 0);
            if let Some(factor) = sets.find_map(|set| self.try_set((0..used).filter(|i| set >> i & 1 == 1))) {
                return factor;
            }
        }
        FactorSearch::Irreducible
    }

    /// Invariant: for each true factor, the lattice holds its set times `scale`, followed by its rounded sums.
    fn by_lattice(&mut self) -> Option<FactorSearch> {
        let count = self.lifted.len();
        let scale = (count / 2) as f64;
        let error = (count / 2 + 2) as f64;
        let mut lattice =
            Lattice((0..count).map(|i| (0..count).map(|j| scale * f64::from(i == j)).collect()).collect());
        for columns in 1..=2 * count {
            self.add_column(&mut lattice, scale);
            lattice.reduce()?;
            lattice.drop_long_rows(scale * scale * count as f64 + error * error * columns as f64);
            if lattice.0.is_empty() {
                return Some(FactorSearch::Irreducible);
            }
            // Once only true factors are left, the lifted factors of each have equal columns.
            let mut sets: BTreeMap<Vec<i64>, Vec<usize>> = BTreeMap::new();
            (0..count)
                .for_each(|i| sets.entry(lattice.0.iter().map(|row| row[i] as i64).collect()).or_default().push(i));
            sets.remove(&vec![0; lattice.0.len()]);
            if sets.len() <= lattice.0.len()
                && let Some(factor) = sets.into_values().find_map(|set| self.try_set(set.into_iter()))
            {
                return Some(factor);
            }
        }
        None
    }

    fn add_column(&mut self, lattice: &mut Lattice, scale: f64) {
        const DROPPED: u32 = 64 - COLUMN_BITS;
        let rounded: Vec<i64> =
            self.fractions().iter().map(|x| (x.wrapping_add(1 << (DROPPED - 1)) >> DROPPED) as i64).collect();
        for row in &mut lattice.0 {
            let terms = row.iter().zip(&rounded).map(|(x, fraction)| ((x / scale) as i64).wrapping_mul(*fraction));
            row.push((terms.fold(0, i64::wrapping_add) << DROPPED >> DROPPED) as f64);
        }
        let mut whole = vec![0.0; lattice.0[0].len() - 1];
        whole.push(f64::from(1u32 << COLUMN_BITS));
        lattice.0.insert(0, whole);
    }
}

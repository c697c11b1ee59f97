//! The bound S1 - S2 on the density of a union of many residue classes, where S1 is the sum of their densities and S2
//! that of their pairwise intersections.
//!
//! Classes modulo m and n meet if their residues agree modulo g = gcd(m, n), and then with density g/mn. Pairs of dense
//! classes are tested one by one. The other pairs are all taken to meet, which can only lower the bound. Since g is the
//! sum of φ(d) over its divisors, their total needs only the divisors of each modulus.

use super::density::ROUNDING;
use crate::arith::factoring::factor_word;
use num_integer::Integer;
use std::collections::HashMap;

/// Two groups are compared exactly if the product of their ranks is at most this. For `selmer`, the other pairs add
/// less than 10^-9 to S2.
const EXACT_RANKS: usize = 2_000_000;

/// Caps on time and memory. The thinner classes are left out, and a bound for part of a union holds for all of it.
/// `selmer` has 660,000 classes up to 10^7.
const MOST_CLASSES: usize = 1 << 20;
const MOST_GROUPS: usize = 200_000;
const MOST_DIVISORS: usize = 1 << 21;

/// The classes of one modulus, which are disjoint.
struct SameModulus<'a> {
    modulus: u64,
    classes: &'a [(u64, u64)],
    /// The cost of comparing one class with this group and all denser ones, in gcds.
    rank: usize,
    /// The prime powers of the modulus whose primes divide another one.
    shared: Vec<(u64, u64)>,
}

impl SameModulus<'_> {
    fn density(&self) -> f64 {
        self.classes.len() as f64 / self.modulus as f64
    }

    /// The density of the intersection with another group.
    fn overlap(&self, other: &Self) -> f64 {
        let g = (self.modulus % other.modulus).gcd(&other.modulus);
        let mut residues: Vec<u64> = self.classes.iter().map(|(_, residue)| residue % g).collect();
        residues.sort_unstable();
        let count = |r: u64| residues.partition_point(|&s| s <= r) - residues.partition_point(|&s| s < r);
        let meetings: usize = other.classes.iter().map(|(_, residue)| count(residue % g)).sum();
        meetings as f64 * g as f64 / self.modulus as f64 / other.modulus as f64
    }

    /// Each divisor d that may also divide another modulus, with φ(d).
    fn divisors(&self) -> Vec<(u64, u64)> {
        let mut divisors = vec![(1, 1)];
        for &(p, exponent) in &self.shared {
            let known = divisors.len();
            for below in (0..exponent as u32).map(|k| p.pow(k)) {
                for i in 0..known {
                    divisors.push((divisors[i].0 * below * p, divisors[i].1 * below * (p - 1)));
                }
            }
        }
        divisors
    }
}

fn groups(classes: &[(u64, u64)]) -> Vec<SameModulus<'_>> {
    let mut groups = Vec::new();
    let mut rank = 0;
    let mut occurrences = HashMap::<u64, u32>::new();
    for classes in classes.chunk_by(|a, b| a.0 == b.0).take(MOST_GROUPS) {
        let modulus = classes[0].0;
        let shared = factor_word(classes[0].0);
        shared.iter().for_each(|(p, _)| *occurrences.entry(*p).or_default() += 1);
        rank += 1 + classes.len() / 16;
        groups.push(SameModulus { modulus, classes, rank, shared });
    }
    groups.iter_mut().for_each(|group| group.shared.retain(|(p, _)| occurrences[p] > 1));
    groups
}

/// Classes (modulus, residue). The bound is sharpest if those of one prime share a modulus.
#[derive(Default)]
pub struct SecondOrder(Vec<(u64, u64)>);

impl SecondOrder {
    pub fn add(&mut self, modulus: u64, residue: u64) {
        self.0.push((modulus, residue));
        if self.0.len() > 2 * MOST_CLASSES {
            self.trim();
        }
    }

    fn trim(&mut self) {
        self.0.sort_unstable();
        self.0.dedup();
        self.0.truncate(MOST_CLASSES);
    }

    pub fn lower_bound(mut self) -> f64 {
        self.trim();
        bound_within(&self.0, EXACT_RANKS) - ROUNDING
    }
}

/// A lower bound on the density of the union, for distinct classes in increasing order.
fn bound_within(classes: &[(u64, u64)], exact_ranks: usize) -> f64 {
    let groups = groups(classes);
    let mut bound = 0.0;
    // For each d, the density of the groups in `summed` whose modulus it divides. That range grows at both ends.
    let mut multiples = HashMap::<u64, f64>::new();
    let mut summed = 0..0;
    for (i, group) in groups.iter().enumerate() {
        let exact = groups[..i].partition_point(|earlier| earlier.rank * group.rank <= exact_ranks);
        for earlier in (exact..summed.start).chain(summed.end.max(exact)..i).map(|j| &groups[j]) {
            earlier.divisors().into_iter().for_each(|(d, _)| *multiples.entry(d).or_default() += earlier.density());
        }
        summed = exact..i;
        let tested: f64 = groups[..exact].iter().map(|earlier| group.overlap(earlier)).sum();
        let untested: f64 = group.divisors().iter().filter_map(|(d, phi)| Some(*phi as f64 * multiples.get(d)?)).sum();
        // Its overlaps may have been counted beyond its own density, but no group makes the union smaller.
        bound += (group.density() * (1.0 - untested) - tested).max(0.0);
        if multiples.len() > MOST_DIVISORS {
            break;
        }
    }
    bound
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_is_the_sum_over_all_pairs_with_the_untested_ones_taken_to_meet() {
        let mut rng = crate::arith::rng::Rng::new(14);
        let mut classes: Vec<(u64, u64)> = (0..900).map(|_| (12 * (9000 + rng.below(300)), rng.below(9000))).collect();
        classes.sort_unstable();
        classes.dedup();
        let rank = |modulus: u64| classes.chunk_by(|a, b| a.0 == b.0).filter(|group| group[0].0 <= modulus).count();
        let ranks: Vec<usize> = classes.iter().map(|class| rank(class.0)).collect();
        for exact_ranks in [0, 50, 3000, EXACT_RANKS] {
            let mut added = HashMap::<u64, f64>::new();
            for (i, &(m, r)) in classes.iter().enumerate() {
                let own = added.entry(m).or_default();
                *own += 1.0 / m as f64;
                for (j, &(n, s)) in classes[..i].iter().enumerate().filter(|(_, class)| class.0 < m) {
                    let g = m.gcd(&n);
                    if ranks[i] * ranks[j] > exact_ranks || r % g == s % g {
                        *own -= g as f64 / (m * n) as f64;
                    }
                }
            }
            let expected: f64 = added.values().map(|own| own.max(0.0)).sum();
            let bound = bound_within(&classes, exact_ranks);
            assert!((bound - expected).abs() < 1e-12, "{exact_ranks}: {bound} and {expected}");
        }
    }
}

//! The index and the splitting of T^n - a at any prime p, for any degree.
//!
//! Let n = m p^s with m prime to p. Over Q_p, the algebra of T^n - a is the tensor product of those of T^m - a and
//! T^(p^s) - a. So each field of the latter is extended by the roots of T^m - a, and that extension is tame.

use super::wild_roots::{LocalFields, wild_roots};
use crate::arith::discrete_log;
use crate::arith::factoring::factor_word;
use crate::arith::integer::{power, remove, residue};
use crate::field::common_index::irreducible_count;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};
use std::collections::BTreeMap;

/// F_p has more irreducible polynomials of any higher degree than a polynomial has factors.
const LARGEST_CROWDED_DEGREE: u64 = 70;

/// How many primes there are with each (e, f).
pub type PrimeCounts = BTreeMap<(u64, u64), u64>;

/// T^n - a at p, where a = p^t u with u prime to p.
pub struct BinomialAt {
    n: u64,
    m: u64,
    s: u32,
    p: BigInt,
    t: u64,
    u: BigInt,
    /// Those of T^(p^s) - a.
    wild: LocalFields,
}

impl BinomialAt {
    /// The number a is not 0.
    pub fn new(n: u64, a: &BigInt, p: &BigInt) -> Self {
        let mut u = a.clone();
        let t = remove(&mut u, p);
        // A prime past a word divides no degree.
        let word = p.to_u64().unwrap_or(u64::MAX);
        let mut m = n;
        let mut s = 0;
        while m.is_multiple_of(word) {
            m /= word;
            s += 1;
        }
        let wild = wild_roots(word, s, t, &u);
        Self { n, m, s, p: p.clone(), t, u, wild }
    }

    /// The degree of the residual polynomial of T^m - a over a field with this ramification index.
    fn residual_degree(&self, e: u64) -> u64 {
        u128::from(self.m).gcd(&(u128::from(self.t) * u128::from(e))) as u64
    }

    /// Half the difference between the exponents of p in the two discriminants.
    pub fn index_valuation(&self) -> u128 {
        let n = u128::from(self.n);
        let of_polynomial = n * u128::from(self.s) + (n - 1) * u128::from(self.t);
        let tame_part = |&(e, f): &(u64, u64)| u128::from(f * (self.m - self.residual_degree(e)));
        let of_field =
            u128::from(self.m) * self.wild.discriminant + self.wild.fields.iter().map(tame_part).sum::<u128>();
        (of_polynomial - of_field) / 2
    }

    pub fn prime_counts(&self) -> PrimeCounts {
        let mut counts = PrimeCounts::new();
        for &(e, f) in &self.wild.fields {
            let degree = self.residual_degree(e);
            // For an odd p, a field with an even e holds the p-th roots of unity, and -p is a (p - 1)-th power in it.
            let constant = if e.is_even() && self.t.is_odd() { -&self.u } else { self.u.clone() };
            for (residue_degree, count) in factor_degrees(degree, &constant, &self.p, f) {
                *counts.entry((e * (self.m / degree), f * residue_degree)).or_default() += count;
            }
        }
        counts
    }

    /// The pairs (e, f) of the primes above p, sorted. `None` if there are more than `most`.
    pub fn splitting_type(&self, most: u64) -> Option<Vec<(u64, u64)>> {
        listed(self.prime_counts(), most)
    }

    /// The same for the primes that may compete for an irreducible polynomial modulo p.
    pub fn competing_primes(&self, most: u64) -> Option<Vec<(u64, u64)>> {
        let mut counts = self.prime_counts();
        let crowded = self.crowded_degrees(&counts);
        counts.retain(|&(_, f), _| crowded.iter().any(|&degree| degree.is_multiple_of(f)));
        listed(counts, most)
    }

    pub fn is_common_index_divisor(&self) -> bool {
        !self.crowded_degrees(&self.prime_counts()).is_empty()
    }

    /// The residue degrees with more primes than F_p has irreducible polynomials.
    fn crowded_degrees(&self, counts: &PrimeCounts) -> Vec<u64> {
        let mut by_degree = BTreeMap::<u64, u64>::new();
        counts.iter().for_each(|(&(_, f), count)| *by_degree.entry(f).or_default() += count);
        by_degree.retain(|&f, count| f <= LARGEST_CROWDED_DEGREE && irreducible_count(&self.p, f) < (*count).into());
        by_degree.into_keys().collect()
    }
}

fn listed(counts: PrimeCounts, most: u64) -> Option<Vec<(u64, u64)>> {
    if counts.values().sum::<u64>() > most {
        return None;
    }
    Some(counts.into_iter().flat_map(|(pair, count)| std::iter::repeat_n(pair, count as usize)).collect())
}

/// How many irreducible factors of each degree y^g - c has over F_q, for q = p^f. Neither g nor c is a multiple of p.
/// The degree of a root is the order of q modulo the order of the root, which is found one prime of g at a time.
fn factor_degrees(g: u64, c: &BigInt, p: &BigInt, f: u64) -> BTreeMap<u64, u64> {
    let q = power(p, f);
    let mut roots = BTreeMap::from([(1u64, 1u64)]);
    for (l, k) in factor_word(g) {
        // Each exponent of l in the order of a root, with the number of the l^k-th roots that have it.
        let orders: Vec<(u64, u64)> = match exponent_in_order(c, p, l) {
            0 => (1..=k).map(|i| (i, (l - 1) * l.pow(i as u32 - 1))).chain([(0, 1)]).collect(),
            j => vec![(j + k, l.pow(k as u32))],
        };
        let mut combined = BTreeMap::new();
        for (exponent, count) in orders {
            let own_degree = order_modulo_power(&q, l, exponent);
            for (degree, others) in &roots {
                *combined.entry(degree.lcm(&own_degree)).or_default() += others * count;
            }
        }
        roots = combined;
    }
    roots.into_iter().map(|(degree, count)| (degree, count / degree)).collect()
}

/// The exponent of the prime l in the order of c modulo p.
fn exponent_in_order(c: &BigInt, p: &BigInt, l: u64) -> u64 {
    let mut cofactor = p - 1u32;
    remove(&mut cofactor, &l.into());
    steps_to_one(c.mod_floor(p).modpow(&cofactor, p), l, p)
}

/// The order of q modulo l^exponent, for a prime l that does not divide q.
fn order_modulo_power(q: &BigInt, l: u64, exponent: u64) -> u64 {
    if exponent == 0 {
        return 1;
    }
    let modulus = power(&l.into(), exponent);
    let order = discrete_log::order(residue(q, l), l);
    order * l.pow(steps_to_one(q.modpow(&order.into(), &modulus), l, &modulus) as u32)
}

/// The j for which x has the order l^j.
fn steps_to_one(mut x: BigInt, l: u64, modulus: &BigInt) -> u64 {
    let mut steps = 0;
    while !x.is_one() {
        x = x.modpow(&l.into(), modulus);
        steps += 1;
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::rng::Rng;
    use crate::field::local::Local;
    use crate::field::montes::Montes;
    use crate::poly::dense::ZPoly;

    #[test]
    fn the_closed_forms_agree_with_the_montes_algorithm() {
        let mut rng = Rng::new(44);
        for _ in 0..1500 {
            let (p, most): (u64, u64) =
                [(2, 7), (2, 7), (3, 4), (3, 4), (5, 3), (7, 2), (13, 2)][rng.below(7) as usize];
            let wild = p.pow(rng.below(most + 1) as u32);
            let n = (wild * (1 + rng.below(if wild > 30 { 2 } else { 12 }))).max(2);
            let t = p.pow(rng.below(most.min(3) + 1) as u32) * rng.below(5) % n;
            // A unit that is a power to some depth, and then no further.
            let depth = p.pow(rng.below(most.min(4) + 1) as u32);
            let unit: BigInt =
                power(&(1 + rng.below(p - 1) + p * rng.below(40)).into(), depth) * [1, -1][rng.below(2) as usize];
            let prime = BigInt::from(p);
            let a = power(&prime, t) * (unit + power(&prime, 12));
            let f = &ZPoly::monomial(BigInt::one(), n as usize) - &ZPoly::new(vec![a.clone()]);
            let general = Local::General(Montes::new(&f, &prime));
            let closed = BinomialAt::new(n, &a, &prime);
            assert_eq!(closed.index_valuation(), general.index_valuation().into(), "{f} at {p}");
            assert_eq!(closed.splitting_type(n), Some(general.splitting_type()), "{f} at {p}");
            assert_eq!(closed.is_common_index_divisor(), general.is_common_index_divisor(f.degree(), &prime), "{f}");
        }
    }
}

//! The fields into which T^(p^s) - a splits over Q_p, and their discriminant.
//!
//! Let a = b^(p^c) with the largest c <= s. Then the polynomial is the product of the T^(p^(s - c)) - zb over the
//! p^c-th roots of unity z, and each factor over Q_p(z) is a tower of p-th roots.
//!
//! The *defect* of an element x of a local field is 0 if p does not divide its valuation, and else the largest
//! valuation of x/y^p - 1. If x has a defect d that is 0 or prime to p, a p-th root of x gives a totally ramified
//! extension whose different has the exponent pe - (p - 1)(d - 1) (Hecke). If also d < e, that root has the defect d
//! again, since the elements of the smaller field have larger ones. So a tower is regular from there on.

use crate::arith::integer::{power, residue, valuation};
use crate::field::montes::Montes;
use crate::field::montes::tree::Goal;
use crate::field::working::Working;
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

/// Over Q_2 and Q_2(i), every tower is regular from this height on. A test tries every class of radicands.
const REGULAR_HEIGHT: u32 = 4;

/// A unit matters modulo 2^(h + 2) in a tower of height h.
const UNIT_BITS: u32 = REGULAR_HEIGHT + 3;

/// The pairs (e, f) of some extensions of Q_p, and the exponent of p in the product of their discriminants.
#[derive(Default)]
pub struct LocalFields {
    pub fields: Vec<(u64, u64)>,
    pub discriminant: u128,
}

impl LocalFields {
    /// Q_p with the p^i-th roots of unity.
    fn cyclotomic(p: u64, i: u32) -> Self {
        if i == 0 {
            return Self { fields: vec![(1, 1)], discriminant: 0 };
        }
        let e = (p - 1) * p.pow(i - 1);
        Self { fields: vec![(e, 1)], discriminant: u128::from(i) * u128::from(e) - u128::from(p.pow(i - 1)) }
    }

    /// The discriminant after a p-th root is adjoined to each field, if all defects are 0.
    fn largest_next_discriminant(&self, p: u64) -> u128 {
        let different = |&(e, f): &(u64, u64)| u128::from(f) * u128::from(p * e + p - 1);
        u128::from(p) * self.discriminant + self.fields.iter().map(different).sum::<u128>()
    }

    /// Adjoins a p-th root to each field. The defects of the radicands, each taken f times, add up to `defects`.
    fn adjoin_root(&mut self, p: u64, defects: u128) {
        self.discriminant = self.largest_next_discriminant(p) - u128::from(p - 1) * defects;
        self.fields.iter_mut().for_each(|(e, _)| *e *= p);
    }

    fn append(&mut self, other: Self) {
        self.fields.extend(other.fields);
        self.discriminant += other.discriminant;
    }
}

/// For a = p^t u, with u prime to p.
pub fn wild_roots(p: u64, s: u32, t: u64, u: &BigInt) -> LocalFields {
    match (s, p) {
        (0, _) => LocalFields::cyclotomic(p, 0),
        (_, 2) => at_two(s, t, u),
        _ => at_odd_prime(p, s, t, u),
    }
}

/// The exponent of p in n, cut off at `most`.
fn capped_valuation(n: &BigInt, p: u64, most: u32) -> u32 {
    let p = BigInt::from(p);
    valuation(&n.gcd(&power(&p, most.into())), &p) as u32
}

fn at_odd_prime(p: u64, s: u32, t: u64, u: &BigInt) -> LocalFields {
    let modulus = power(&p.into(), u64::from(s) + 2);
    let excess = u.mod_floor(&modulus).modpow(&(p - 1).into(), &modulus) - 1u32;
    let r = capped_valuation(&excess, p, s + 1);
    let k = capped_valuation(&t.into(), p, s + 1);
    let c = s.min(k).min(r - 1);
    // Then the root of b is a power of p times a unit. Both have the defect 1 in its field, and these may cancel.
    let cancels = k == r && k <= s && residue(&((excess - t) / p.pow(k)), p) == 0;
    let mut all = LocalFields::default();
    for i in 0..=c {
        let mut tower = LocalFields::cyclotomic(p, i);
        for step in 0..s - c {
            let defect = match (i, step) {
                (0 | 1, _) if c == k => 0,
                (0, 1..) if cancels => 2,
                _ => 1,
            };
            tower.adjoin_root(p, defect);
        }
        all.append(tower);
    }
    all
}

/// Here a = b^(2^c) or -b^(2^c). In the second case, z runs through the roots of unity of order 2^(c + 1).
fn at_two(s: u32, t: u64, u: &BigInt) -> LocalFields {
    let is_negated = residue(u, 4) == 3;
    let unit = if is_negated { -u } else { u.clone() };
    let c = capped_valuation(&t.into(), 2, s).min(capped_valuation(&(&unit - 1u32), 2, s + 2) - 2);
    let exponent = t >> c;
    let root = root_of_unit(&unit, c);
    let mut all = LocalFields::default();
    for i in if is_negated { c + 1..=c + 1 } else { 0..=c } {
        all.append(match i {
            0 => tower_over_q2(s - c, exponent, root),
            1 => tower_over_q2(s - c, exponent, -root),
            2 => tower_over_q2(s - c + 1, 2 * exponent, -root * root),
            // Here 2 is a square, so zb has the defect of z.
            _ => {
                let mut tower = LocalFields::cyclotomic(2, i);
                (c..s).for_each(|_| tower.adjoin_root(2, 1));
                tower
            }
        });
    }
    all
}

/// The 2^c-th root that is 1 modulo 4 of a unit that is 1 modulo 2^(c + 2), to `UNIT_BITS` bits.
fn root_of_unit(unit: &BigInt, c: u32) -> i64 {
    let modulus = BigInt::one() << (c + UNIT_BITS);
    let unit = unit.mod_floor(&modulus).to_u128().expect("the modulus has under 70 bits");
    let mut root: u128 = 1;
    for bit in 2..UNIT_BITS {
        let raised = (0..c).fold(root, |x, _| x.wrapping_mul(x));
        root |= ((raised ^ unit) >> c) & (1 << bit);
    }
    root as i64
}

/// For T^(2^height) - 2^t u. The first steps are irregular, and are left to the Montes algorithm.
fn tower_over_q2(height: u32, t: u64, u: i64) -> LocalFields {
    if height <= REGULAR_HEIGHT + 1 {
        return by_montes(height, t, u);
    }
    let below = by_montes(REGULAR_HEIGHT, t, u);
    let mut tower = by_montes(REGULAR_HEIGHT + 1, t, u);
    let defects = below.largest_next_discriminant(2) - tower.discriminant;
    let is_totally_ramified = below.fields.iter().map(|&(e, f)| (2 * e, f)).eq(tower.fields.iter().copied());
    assert!(is_totally_ramified && below.fields.iter().all(|&(e, _)| defects < e.into()), "the tower is regular");
    (REGULAR_HEIGHT + 1..height).for_each(|_| tower.adjoin_root(2, defects));
    tower
}

fn by_montes(height: u32, t: u64, u: i64) -> LocalFields {
    if height == 0 {
        return LocalFields::cyclotomic(2, 0);
    }
    let n = 1u64 << height;
    let t = t % n;
    let f = &ZPoly::monomial(BigInt::one(), n as usize) - &ZPoly::new(vec![BigInt::from(u) << t]);
    let mut facts = Montes::new(&f, &2.into()).facts(Goal::Splitting, &Working::default());
    facts.primes.sort_unstable();
    let discriminant = n * u64::from(height) + (n - 1) * t - 2 * facts.index;
    LocalFields { fields: facts.primes, discriminant: discriminant.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// These are all classes of Q_2 modulo the powers that `tower_over_q2` can tell apart.
    #[test]
    fn every_tower_over_q2_becomes_regular() {
        for t in 0..2 << REGULAR_HEIGHT {
            for u in (1..1 << UNIT_BITS).step_by(2).filter(|u| t % 2 == 1 || matches!(u % 8, 3 | 5)) {
                let degree = |fields: LocalFields| fields.fields.iter().map(|(e, f)| e * f).sum::<u64>();
                assert_eq!(degree(tower_over_q2(40, t, u)), 1 << 40);
                assert_eq!(degree(tower_over_q2(40, 2 * t, -u * u)), 1 << 40);
            }
        }
    }
}

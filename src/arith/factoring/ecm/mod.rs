//! Lenstra's elliptic curve method, for many curves at once. They may be on one number or on many.

pub mod chain;

use crate::arith::integer::gcd;
use crate::arith::modulus::{Big, Modulus};
use crate::arith::simd::LANES;
use crate::arith::steps::{self, LaneRegisters, Step, limbs_for};
use chain::{AFTER_FIRST_STAGE, REGISTERS, RESULT};
use num_bigint::BigInt;
use num_traits::One;
use once_cell::race::OnceBox;

/// Bounds on the first stage whose programs are kept, each with the number of curves that repay their cost at it.
pub const LEVELS: [(u64, u64); 19] = [
    (45, 1),
    (85, 1),
    (130, 2),
    (200, 2),
    (300, 3),
    (450, 4),
    (700, 8),
    (1100, 8),
    (1700, 8),
    (2600, 16),
    (4000, 16),
    (6000, 16),
    (9000, 32),
    (14_000, 32),
    (22_000, 48),
    (33_000, 64),
    (50_000, 96),
    (75_000, 128),
    (110_000, 256),
];

/// About how many steps a program has for each unit of its bound.
pub const STEPS_PER_BOUND: u64 = 21;

/// The first of Suyama's parameters that gives a curve.
pub const FIRST_SIGMA: u64 = 6;

/// One curve, modulo an odd n.
#[derive(Clone, Copy, Debug)]
pub struct Curve<'a> {
    pub n: &'a BigInt,
    pub sigma: u64,
}

pub struct Program {
    pub steps: Vec<Step>,
    pub registers: usize,
}

pub fn program(level: usize) -> &'static Program {
    static PROGRAMS: [OnceBox<Program>; LEVELS.len()] = [const { OnceBox::new() }; LEVELS.len()];
    PROGRAMS[level].get_or_init(|| {
        let mut steps = Vec::new();
        let registers = chain::write(LEVELS[level].0, &mut |part| steps.extend(part));
        Box::new(Program { steps, registers })
    })
}

/// The proper divisor that a curve shows. If both stages together find every prime, the first may have found only some.
fn divisor(n: &BigInt, register: impl Fn(steps::Register) -> BigInt) -> Option<BigInt> {
    let common = Some(gcd(&register(RESULT), n)).filter(|g| g != n);
    Some(common.unwrap_or_else(|| gcd(&register(AFTER_FIRST_STAGE), n))).filter(|g| !g.is_one() && g != n)
}

/// The divisor that each curve finds, if any, with at least this bound. The numbers must fit the lanes, and neighbours
/// should be of one size.
pub fn in_lanes(bound: u64, curves: &[Curve<'_>]) -> Vec<Option<BigInt>> {
    let kept = LEVELS.iter().position(|&(own, _)| own >= bound).map(program);
    let mut found = Vec::with_capacity(curves.len());
    let mut last: Option<(usize, LaneRegisters)> = None;
    for group in curves.chunks(LANES) {
        let bits = group.iter().map(|curve| curve.n.bits()).max().unwrap_or(0);
        last.take_if(|(limbs, _)| *limbs != limbs_for(bits));
        let count = kept.map_or(REGISTERS, |program| program.registers);
        let (_, registers) = last.get_or_insert_with(|| (limbs_for(bits), LaneRegisters::new(bits, count)));
        for (lane, curve) in group.iter().cycle().take(LANES).enumerate() {
            registers.set_modulus(lane, curve.n);
            (0..).zip(chain::inputs(curve.sigma)).for_each(|(i, word)| registers.set(i, lane, [word].into_iter()));
        }
        match kept {
            Some(program) => registers.run(&program.steps),
            None => _ = chain::write(bound, &mut |part| registers.run(part)),
        }
        found.extend(group.iter().enumerate().map(|(lane, curve)| divisor(curve.n, |i| registers.get(i, lane))));
    }
    found
}

/// The same for one curve, on a number of any size.
pub fn one_curve(bound: u64, Curve { n, sigma }: Curve<'_>) -> Option<BigInt> {
    let ring = Big::new(n);
    let mut registers = chain::inputs(sigma).map(|word| ring.small(word)).to_vec();
    registers.resize(REGISTERS, ring.zero());
    chain::write(bound, &mut |part| steps::run(&ring, &mut registers, part));
    divisor(n, |i| registers[usize::from(i)].clone())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::factoring::factor_word;
    use crate::arith::kronecker::jacobi;
    use crate::arith::modulus::Word;

    /// The order of the group that holds Suyama's point, by counting.
    fn group_order(p: u64, sigma: u64) -> u64 {
        let field = Word::of(p);
        let [u, v, weighted, _] = chain::inputs(sigma).map(|word| word % p);
        let over = |top: u64, bottom: u64| field.mul(&top, &field.inverse(&bottom));
        let top = field.mul(&field.pow(&field.sub(&v, &u), 3), &weighted);
        let a = field.sub(&over(top, field.mul(&field.pow(&u, 3), &(4 * v % p))), &2);
        let symbol = |x: u64| i64::from(jacobi(field.mul(&x, &((field.mul(&x, &(x + a)) + 1) % p)), p));
        (p as i64 + 1 + symbol(field.pow(&over(u, v), 3)) * (0..p).map(symbol).sum::<i64>()) as u64
    }

    #[test]
    fn a_curve_finds_the_prime_whenever_its_group_order_is_smooth_enough() {
        let p = 200_003;
        let n = ((BigInt::from(1) << 127) - 1) * p;
        let curves: Vec<Curve<'_>> = (FIRST_SIGMA..70).map(|sigma| Curve { n: &n, sigma }).collect();
        let orders: Vec<_> = curves.iter().map(|curve| factor_word(group_order(p, curve.sigma))).collect();
        let mut by_second_stage = 0;
        for bound in [45, 130, 300] {
            for ((curve, found), order) in curves.iter().zip(in_lanes(bound, &curves)).zip(&orders) {
                let rest: Vec<u64> =
                    order.iter().map(|&(q, e)| q.pow(e as u32)).filter(|&power| power > bound).collect();
                if rest.is_empty() || rest.len() == 1 && rest[0] <= 50 * bound && factor_word(rest[0])[0].1 == 1 {
                    assert_eq!(found, Some(p.into()), "{curve:?} up to {bound}");
                    by_second_stage += rest.len();
                }
                assert_eq!(found, one_curve(bound, *curve));
            }
        }
        assert!(by_second_stage > 50);
        assert!((0..12).all(|level| program(level).registers <= REGISTERS));
    }
}

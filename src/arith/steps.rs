//! Straight-line programs of products modulo n. Elliptic curves and Fermat tests are written as such programs, so the
//! vector lanes, a shader and plain arithmetic each need only one loop.

use super::interrupt;
use super::modulus::Modulus;
use super::montgomery::word_inverse;
use super::simd::{LANES, LIMB_BITS, Simd, with_simd};
use num_bigint::{BigInt, Sign};

pub type Register = u16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Plain(Register),
    Sum(Register, Register),
    Difference(Register, Register),
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub target: Register,
    pub factors: [Operand; 2],
}

/// Runs steps in any ring.
pub fn run<M: Modulus>(ring: &M, registers: &mut [M::Residue], steps: &[Step]) {
    for (i, step) in steps.iter().enumerate() {
        if i.is_multiple_of(STEPS_BETWEEN_CHECKS) {
            interrupt::check();
        }
        let at = |register: Register| &registers[usize::from(register)];
        let [x, y] = step.factors.map(|operand| match operand {
            Operand::Plain(a) => at(a).clone(),
            Operand::Sum(a, b) => ring.add(at(a), at(b)),
            Operand::Difference(a, b) => ring.sub(at(a), at(b)),
        });
        registers[usize::from(step.target)] = ring.mul(&x, &y);
    }
}

const STEPS_BETWEEN_CHECKS: usize = 1 << 12;

const LIMB_MASK: i64 = (1 << LIMB_BITS) - 1;

/// With R > 32n, a product of two sums of residues in (-n/5, 6n/5) is such a residue again, and needs no subtraction.
const SPARE_BITS: u64 = 5;

type Kernel = fn(&Moduli, &mut [Limb], &[Step]);

/// The lengths for which there is code. A limb of a sum is below 2^29, so up to 25 limbs a column stays below 2^63.
const KERNELS: [(usize, Kernel); 12] = [
    (3, in_lanes::<3>),
    (4, in_lanes::<4>),
    (5, in_lanes::<5>),
    (6, in_lanes::<6>),
    (7, in_lanes::<7>),
    (8, in_lanes::<8>),
    (10, in_lanes::<10>),
    (12, in_lanes::<12>),
    (14, in_lanes::<14>),
    (17, in_lanes::<17>),
    (21, in_lanes::<21>),
    (25, in_lanes::<25>),
];

/// The largest moduli that the lanes take.
pub const LANE_BITS: u64 = 25 * LIMB_BITS - SPARE_BITS;

/// How many limbs a modulus of up to `LANE_BITS` takes.
pub fn limbs_for(bits: u64) -> usize {
    kernel_for(bits).0
}

fn kernel_for(bits: u64) -> (usize, Kernel) {
    let fits = |&(limbs, _): &(usize, Kernel)| bits + SPARE_BITS <= limbs as u64 * LIMB_BITS;
    KERNELS.into_iter().find(fits).expect("the modulus fits the lanes")
}

/// One limb in the low half of each lane. All but the highest of a residue are from 0 to 2^28, and that one has the
/// sign.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Limb([i64; LANES]);

impl Limb {
    /// Some of its lanes.
    #[inline(always)]
    fn part<S: Simd>(&self, part: usize) -> S::Words {
        bytemuck::pod_read_unaligned(
            &bytemuck::bytes_of(&self.0)[part * size_of::<S::Words>()..][..size_of::<S::Words>()],
        )
    }

    #[inline(always)]
    fn set_part<S: Simd>(&mut self, part: usize, words: S::Words) {
        let bytes = bytemuck::bytes_of_mut(&mut self.0);
        bytes[part * size_of::<S::Words>()..][..size_of::<S::Words>()].copy_from_slice(bytemuck::bytes_of(&words));
    }
}

struct Moduli {
    limbs: Vec<Limb>,
    /// -1/n modulo 2^28.
    minus_inverses: Limb,
}

/// Registers modulo several odd numbers of about one size, one in each lane. Each step also divides by R, a power of 2.
pub struct LaneRegisters {
    moduli: Moduli,
    registers: Vec<Limb>,
    kernel: Kernel,
}

/// Writes a number that is not negative into one lane.
fn write_lane(limbs: &mut [Limb], lane: usize, mut words: impl Iterator<Item = u64>) {
    let mut buffer = 0u128;
    let mut buffered = 0;
    for limb in limbs {
        if buffered < LIMB_BITS {
            buffer |= u128::from(words.next().unwrap_or(0)) << buffered;
            buffered += 64;
        }
        limb.0[lane] = buffer as i64 & LIMB_MASK;
        buffer >>= LIMB_BITS;
        buffered -= LIMB_BITS;
    }
}

impl LaneRegisters {
    /// For moduli of up to so many bits.
    pub fn new(bits: u64, count: usize) -> Self {
        let (limbs, kernel) = kernel_for(bits);
        let moduli = Moduli { limbs: vec![Limb::default(); limbs], minus_inverses: Limb::default() };
        Self { moduli, registers: vec![Limb::default(); limbs * count], kernel }
    }

    /// The logarithm of R to base 2.
    pub fn radix_bits(&self) -> u64 {
        self.moduli.limbs.len() as u64 * LIMB_BITS
    }

    fn places(&self, register: Register) -> std::ops::Range<usize> {
        let limbs = self.moduli.limbs.len();
        usize::from(register) * limbs..usize::from(register + 1) * limbs
    }

    pub fn set_modulus(&mut self, lane: usize, n: &BigInt) {
        write_lane(&mut self.moduli.limbs, lane, n.iter_u64_digits());
        let inverse = word_inverse(self.moduli.limbs[0].0[lane] as u64);
        self.moduli.minus_inverses.0[lane] = inverse.wrapping_neg() as i64 & LIMB_MASK;
    }

    /// The value has the given words, the lowest first, and is below R/32.
    pub fn set(&mut self, register: Register, lane: usize, words: impl Iterator<Item = u64>) {
        let places = self.places(register);
        write_lane(&mut self.registers[places], lane, words);
    }

    /// The residue plus the modulus, which is not negative.
    pub fn get(&self, register: Register, lane: usize) -> BigInt {
        let mut digits = [0; 25];
        let mut count = 0;
        let mut buffer = 0i64;
        let mut buffered = 0;
        for (limb, of_modulus) in self.registers[self.places(register)].iter().zip(&self.moduli.limbs) {
            buffer += (i64::from(limb.0[lane] as i32) + of_modulus.0[lane]) << buffered;
            buffered += LIMB_BITS;
            if buffered >= 32 {
                digits[count] = buffer as u32;
                count += 1;
                buffer >>= 32;
                buffered -= 32;
            }
        }
        digits[count] = buffer as u32;
        BigInt::from_slice(Sign::Plus, &digits[..=count])
    }

    pub fn run(&mut self, steps: &[Step]) {
        for part in steps.chunks(STEPS_BETWEEN_CHECKS) {
            interrupt::check();
            (self.kernel)(&self.moduli, &mut self.registers, part);
        }
    }
}

fn in_lanes<const L: usize>(moduli: &Moduli, registers: &mut [Limb], steps: &[Step]) {
    let n: &[Limb; L] = moduli.limbs.first_chunk().expect("the kernel was chosen by the length");
    let registers = registers.as_chunks_mut::<L>().0;
    with_simd!(|simd| run_in(simd, n, &moduli.minus_inverses, registers, steps));
}

#[inline(always)]
fn run_in<S: Simd, const L: usize>(
    simd: S,
    n: &[Limb; L],
    minus_inverses: &Limb,
    registers: &mut [[Limb; L]],
    steps: &[Step],
) {
    for step in steps {
        for part in 0..size_of::<Limb>() / size_of::<S::Words>() {
            let x = operand(simd, registers, step.factors[0], part);
            let y = operand(simd, registers, step.factors[1], part);
            let product = product(simd, &x, &y, n, minus_inverses.part::<S>(part), part);
            for (limb, words) in registers[usize::from(step.target)].iter_mut().zip(product) {
                limb.set_part::<S>(part, words);
            }
        }
    }
}

#[inline(always)]
fn operand<S: Simd, const L: usize>(simd: S, registers: &[[Limb; L]], operand: Operand, part: usize) -> [S::Words; L] {
    let (Operand::Plain(first) | Operand::Sum(first, _) | Operand::Difference(first, _)) = operand;
    let mut value = [simd.splat(0); L];
    for (words, limb) in value.iter_mut().zip(&registers[usize::from(first)]) {
        *words = limb.part::<S>(part);
    }
    match operand {
        Operand::Plain(_) => {}
        Operand::Sum(_, second) => {
            for (words, limb) in value.iter_mut().zip(&registers[usize::from(second)]) {
                *words = simd.add(*words, limb.part::<S>(part));
            }
        }
        Operand::Difference(_, second) => {
            for (words, limb) in value.iter_mut().zip(&registers[usize::from(second)]) {
                *words = simd.subtract(*words, limb.part::<S>(part));
            }
        }
    }
    value
}

/// xy/R, by Montgomery's method. Carries are passed on only where a limb is finished.
#[inline(always)]
fn product<S: Simd, const L: usize>(
    simd: S,
    x: &[S::Words; L],
    y: &[S::Words; L],
    n: &[Limb; L],
    minus_inverses: S::Words,
    part: usize,
) -> [S::Words; L] {
    let mask = simd.splat(LIMB_MASK);
    // With 2^63 added, no column is negative. The carry into a column brings a part of that.
    let empty = simd.splat(i64::MIN.wrapping_sub(1 << (63 - LIMB_BITS)));
    let mut sum = [empty; L];
    sum[0] = simd.splat(i64::MIN);
    for &digit in x {
        let lowest = simd.add(sum[0], simd.multiply(digit, y[0]));
        let quotient = simd.and(simd.multiply(lowest, minus_inverses), mask);
        let carry = simd.carry(simd.add(lowest, simd.multiply(quotient, n[0].part::<S>(part))));
        for j in 1..L {
            let column = simd.add(sum[j], simd.multiply(digit, y[j]));
            sum[j - 1] = simd.add(column, simd.multiply(quotient, n[j].part::<S>(part)));
        }
        sum[L - 1] = empty;
        sum[0] = simd.add(sum[0], carry);
    }
    for j in 1..L {
        sum[j] = simd.add(sum[j], simd.carry(sum[j - 1]));
        sum[j - 1] = simd.and(sum[j - 1], mask);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::modulus::Big;
    use crate::arith::rng::Rng;
    use crate::arith::vector::BASELINE;
    use std::array::from_fn;

    #[test]
    fn the_lanes_agree_with_plain_integers_up_to_the_top_of_each_length() {
        let mut rng = Rng::new(43);
        for (round, (limbs, _)) in KERNELS.repeat(5).into_iter().enumerate() {
            BASELINE.set(round % 5 == 0);
            let top = BigInt::from(1) << (limbs as u64 * LIMB_BITS - SPARE_BITS);
            let moduli: [BigInt; LANES] =
                from_fn(|i| if i == 0 { &top - 1 } else { rng.big_below(&(&top >> i)) | BigInt::from(3) });
            let starts = moduli.each_ref().map(|n| [n - 1, n - 2, rng.big_below(n)]);
            let mut lanes = LaneRegisters::new(top.bits() - 1, 3);
            for (lane, n) in moduli.iter().enumerate() {
                lanes.set_modulus(lane, n);
                (0..3).for_each(|i| lanes.set(i, lane, starts[lane][usize::from(i)].iter_u64_digits()));
            }
            let mut operand = || {
                let [a, b] = [(); 2].map(|()| rng.below(3) as Register);
                [Operand::Plain(a), Operand::Sum(a, b), Operand::Difference(a, (a + 1) % 3)][rng.below(3) as usize]
            };
            let steps: Vec<Step> = (0..60).map(|i| Step { target: i % 3, factors: [operand(), operand()] }).collect();
            lanes.run(&steps);
            for (lane, n) in moduli.iter().enumerate() {
                let ring = Big::new(n);
                let radix = ring.reduce(&(BigInt::from(1) << lanes.radix_bits()));
                let mut plain = starts[lane].each_ref().map(|x| ring.mul(x, &ring.inverse(&radix)));
                run(&ring, &mut plain, &steps);
                assert_eq!([0, 1, 2].map(|i| lanes.get(i, lane) % n), plain.map(|x| ring.mul(&x, &radix)));
            }
        }
    }
}

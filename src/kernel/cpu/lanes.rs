//! Blocks of lanes, each with its own odd prime below 2^32, and their Fermat quotients.

use crate::arith::vector::{divide_product, mul_mod, nearest_quotient};
use crate::kernel::quotient::Quotients;

/// The largest base of [`Moduli::quotients`], which keeps every quotient below 2^49.
pub const MAX_BASE: u32 = 1 << 17;

/// Lanes in one block: enough independent work to hide the latency of a product.
pub const BLOCK: usize = 64;

/// A block of lanes. It is aligned, since a vector that straddles two cache lines loads at half the speed.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct LaneBlock<T = f64>(pub [T; BLOCK]);

impl<T: Copy> LaneBlock<T> {
    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Self([value; BLOCK])
    }
}

impl<T> std::ops::Deref for LaneBlock<T> {
    type Target = [T; BLOCK];

    #[inline(always)]
    fn deref(&self) -> &[T; BLOCK] {
        &self.0
    }
}

impl<T> std::ops::DerefMut for LaneBlock<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; BLOCK] {
        &mut self.0
    }
}

/// An odd prime in each lane.
pub struct Moduli {
    pub p: LaneBlock,
    pub reciprocal: LaneBlock,
    words: LaneBlock<u64>,
}

impl Moduli {
    #[inline(always)]
    pub fn new(primes: [u32; BLOCK]) -> Self {
        let mut moduli =
            Self { p: LaneBlock::splat(0.0), reciprocal: LaneBlock::splat(0.0), words: LaneBlock::splat(0) };
        for (i, p) in primes.into_iter().enumerate() {
            (moduli.p[i], moduli.reciprocal[i], moduli.words[i]) = (p.into(), 1.0 / f64::from(p), p.into());
        }
        moduli
    }

    /// The bits that any lane's p - `less` has set.
    #[inline(always)]
    fn exponent_bits(&self, less: u64) -> u64 {
        self.words.iter().fold(0, |bits, p| bits | (p - less))
    }

    /// q(base) in each lane, for bases up to `MAX_BASE` and prime to p. The power is kept as two digits in base p.
    #[inline(always)]
    pub fn quotients<const FUSED: bool>(&self, base: &LaneBlock) -> LaneBlock {
        if !FUSED {
            return self.quotients_in_integers(base);
        }
        let mut low = LaneBlock::splat(1f64);
        let mut high = LaneBlock::splat(0f64);
        let mut z = high;
        let mut carry = high;
        for bit in (0..=self.exponent_bits(1).ilog2()).rev() {
            // Bit 0 of p - 1 is clear, and the others are those of p.
            let mask = 1 << bit & !1;
            // (low + high p)^2 s = low z + 2 high z p, where z = low s is exact.
            for i in 0..BLOCK {
                z[i] = low[i] * if self.words[i] & mask == 0 { 1.0 } else { base[i] };
                (carry[i], low[i]) = divide_product(low[i], z[i], self.p[i], self.reciprocal[i]);
            }
            for i in 0..BLOCK {
                let twice = high[i] + high[i];
                let cross = twice.mul_add(z[i], carry[i]);
                let error = twice.mul_add(z[i], -cross) + carry[i];
                high[i] = (-nearest_quotient(cross, self.reciprocal[i])).mul_add(self.p[i], cross) + error;
            }
        }
        high
    }

    fn quotients_in_integers(&self, base: &LaneBlock) -> LaneBlock {
        const GROUP: usize = 8;
        let mut quotients = LaneBlock::splat(0.0);
        for start in (0..BLOCK).step_by(GROUP) {
            let rings: [Quotients; GROUP] = std::array::from_fn(|i| Quotients::new(self.words[start + i] as u32));
            let found = Quotients::across(&rings, std::array::from_fn(|i| base[start + i] as u64));
            quotients[start..start + GROUP].copy_from_slice(&found.map(f64::from));
        }
        quotients
    }

    /// The inverse in each lane, by Fermat's little theorem; 0 for 0.
    #[inline(always)]
    pub fn inverses<const FUSED: bool>(&self, x: &LaneBlock) -> LaneBlock {
        let mut power = LaneBlock::splat(1.0);
        for bit in (0..=self.exponent_bits(2).ilog2()).rev() {
            for (i, y) in power.iter_mut().enumerate() {
                *y = mul_mod::<FUSED>(*y, *y, self.p[i], self.reciprocal[i]);
            }
            for i in 0..BLOCK {
                let factor = if (self.words[i].wrapping_sub(2)) & (1 << bit) == 0 { 1.0 } else { x[i] };
                power[i] = mul_mod::<FUSED>(power[i], factor, self.p[i], self.reciprocal[i]);
            }
        }
        power
    }
}

//! Exact arithmetic modulo p < 2^32 in doubles, and the choice of instruction set.
//!
//! A fused multiply-add gives the exact low half of a product, so a remainder is exact whenever its quotient is
//! below 2^51. Residues are kept near zero, within 0.6 p. Where the processor has no such instruction, `FUSED` is false
//! and integers give the low half.

use crate::kernel::quotient::Quotients;

/// Adding this rounds a number below 2^51 to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// The largest base of [`Moduli::quotients`], which keeps every quotient below 2^49.
pub const MAX_BASE: u32 = 1 << 17;

/// Lanes in one block: enough independent work to hide the latency of a product.
pub const BLOCK: usize = 64;

/// A block of lanes. It is aligned, since a vector that straddles two cache lines loads at half the speed.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Block<T = f64>(pub [T; BLOCK]);

impl<T: Copy> Block<T> {
    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Self([value; BLOCK])
    }
}

impl<T> std::ops::Deref for Block<T> {
    type Target = [T; BLOCK];

    #[inline(always)]
    fn deref(&self) -> &[T; BLOCK] {
        &self.0
    }
}

impl<T> std::ops::DerefMut for Block<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; BLOCK] {
        &mut self.0
    }
}

/// The proof that AVX2 and FMA may be used, if they may.
#[cfg(target_arch = "x86_64")]
pub fn avx2() -> Option<pulp::x86::V3> {
    static IS_ALLOWED: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| std::env::var_os("DEDEKIND_NO_AVX2").is_none_or(|value| value.is_empty()));
    #[cfg(test)]
    if super::tests::BASELINE.get() {
        return None;
    }
    pulp::x86::V3::try_new().filter(|_| *IS_ALLOWED)
}

/// Defines a function whose body is compiled once for each instruction set, and chosen at run time.
/// The body sees the constant `FUSED`.
macro_rules! vectorised {
    (
        $(#[$attribute:meta])*
        $visibility:vis fn $name:ident($($argument:ident: $kind:ty),* $(,)?) $(-> $result:ty)? $body:block
    ) => {
        $(#[$attribute])*
        $visibility fn $name($($argument: $kind),*) $(-> $result)? {
            #[inline(always)]
            fn body<const FUSED: bool>($($argument: $kind),*) $(-> $result)? $body
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = $crate::kernel::cpu::lanes::avx2() {
                return avx2.vectorize(#[inline(always)] || body::<true>($($argument),*));
            }
            body::<{ cfg!(target_arch = "aarch64") }>($($argument),*)
        }
    };
}
pub(super) use vectorised;

/// The integer nearest to x/p, give or take a little.
#[inline(always)]
fn nearest_quotient(x: f64, reciprocal: f64) -> f64 {
    x.mul_add(reciprocal, ROUNDER) - ROUNDER
}

/// The low 32 bits of an integer below 2^51.
#[inline(always)]
fn low_bits(x: f64) -> u32 {
    (x + ROUNDER).to_bits() as u32
}

/// The representative in 0..p of a residue between -p and p.
#[inline(always)]
pub fn canonical(x: f64, p: f64) -> u32 {
    low_bits(x + if x < 0.0 { p } else { 0.0 })
}

/// The quotient and the remainder of xy by p.
#[inline(always)]
fn divide_product(x: f64, y: f64, p: f64, reciprocal: f64) -> (f64, f64) {
    let high = x * y;
    let quotient = nearest_quotient(high, reciprocal);
    (quotient, (-quotient).mul_add(p, high) + x.mul_add(y, -high))
}

#[inline(always)]
pub fn mul_mod<const FUSED: bool>(x: f64, y: f64, p: f64, reciprocal: f64) -> f64 {
    if FUSED {
        return divide_product(x, y, p, reciprocal).1;
    }
    // The remainder is small, so it is known from the products modulo 2^64.
    let whole = |x: f64| (x + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64;
    whole(x).wrapping_mul(whole(y)).wrapping_sub(whole(x * y * reciprocal).wrapping_mul(whole(p))) as f64
}

/// The low 16 bits of the integer nearest to xy, which is below 2^38.
#[inline(always)]
pub fn rounded_product<const FUSED: bool>(x: f64, y: f64) -> u16 {
    (if FUSED { x.mul_add(y, ROUNDER) } else { x * y + ROUNDER }).to_bits() as u16
}

/// An odd prime in each lane.
pub struct Moduli {
    pub p: Block,
    pub reciprocal: Block,
    words: Block<u64>,
}

impl Moduli {
    #[inline(always)]
    pub fn new(primes: [u32; BLOCK]) -> Self {
        let mut moduli = Self { p: Block::splat(0.0), reciprocal: Block::splat(0.0), words: Block::splat(0) };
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
    pub fn quotients<const FUSED: bool>(&self, base: &Block) -> Block {
        if !FUSED {
            return self.quotients_in_integers(base);
        }
        let (mut low, mut high) = (Block::splat(1f64), Block::splat(0f64));
        let (mut z, mut carry) = (high, high);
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

    fn quotients_in_integers(&self, base: &Block) -> Block {
        const GROUP: usize = 8;
        let mut quotients = Block::splat(0.0);
        for start in (0..BLOCK).step_by(GROUP) {
            let rings: [Quotients; GROUP] = std::array::from_fn(|i| Quotients::new(self.words[start + i] as u32));
            let found = Quotients::across(&rings, std::array::from_fn(|i| base[start + i] as u64));
            quotients[start..start + GROUP].copy_from_slice(&found.map(f64::from));
        }
        quotients
    }

    /// The inverse in each lane, by Fermat's little theorem; 0 for 0.
    #[inline(always)]
    pub fn inverses<const FUSED: bool>(&self, x: &Block) -> Block {
        let mut power = Block::splat(1.0);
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

//! Exact arithmetic modulo p < 2^32 in doubles, and the choice of instruction set.
//!
//! A fused multiply-add gives the exact low half of a product, so a remainder is exact whenever its quotient is
//! below 2^51. Residues are kept near zero, within 0.6 p. Where the processor has no such instruction, `FUSED` is false
//! and integers give the low half.

#[cfg(target_arch = "x86_64")]
use super::shared::Shared;

/// Adding this rounds a number below 2^51 to an integer, and leaves that integer in the low bits.
pub const ROUNDER: f64 = 6_755_399_441_055_744.0;

#[cfg(test)]
thread_local! {
    /// Makes the vector code of this thread run without AVX2.
    pub static BASELINE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
    static IS_ODD_CALL: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

#[cfg(target_arch = "x86_64")]
fn is_unset(variable: &str) -> bool {
    std::env::var_os(variable).is_none_or(|value| value.is_empty())
}

/// The proof that AVX2 and FMA may be used, if they may.
#[cfg(target_arch = "x86_64")]
pub fn avx2() -> Option<pulp::x86::V3> {
    static IS_ALLOWED: Shared<bool> = Shared::new(|| is_unset("DEDEKIND_NO_AVX2"));
    #[cfg(test)]
    if BASELINE.get() {
        return None;
    }
    pulp::x86::V3::try_new().filter(|_| *IS_ALLOWED)
}

/// The same for AVX-512. Tests get it at every other call, so that they cover both.
#[cfg(target_arch = "x86_64")]
pub fn avx512() -> Option<pulp::x86::V4> {
    static IS_ALLOWED: Shared<bool> = Shared::new(|| is_unset("DEDEKIND_NO_AVX512"));
    #[cfg(test)]
    if IS_ODD_CALL.replace(!IS_ODD_CALL.get()) {
        return None;
    }
    avx2().and_then(|_| pulp::x86::V4::try_new()).filter(|_| *IS_ALLOWED)
}

/// Makes a closure one that is called by value. Any other is reached through a shim, which is compiled without AVX2.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

/// Defines a function whose body is compiled once for each instruction set, and chosen at run time. The body sees the
/// constant `FUSED`. With `also avx512` after it, that set is among them, which pays for long sums of products.
macro_rules! vectorised {
    (
        $(#[$attribute:meta])*
        $visibility:vis fn $name:ident($($argument:ident: $kind:ty),* $(,)?) $(-> $result:ty)? $body:block
        $(also $wider:ident)?
    ) => {
        $(#[$attribute])*
        $visibility fn $name($($argument: $kind),*) $(-> $result)? {
            #[inline(always)]
            fn body<const FUSED: bool>($($argument: $kind),*) $(-> $result)? $body
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = $crate::arith::vector::avx2() {
                let work = $crate::arith::vector::once(#[inline(always)] || body::<true>($($argument),*));
                $(if let Some(wider) = $crate::arith::vector::$wider() {
                    return wider.vectorize(work);
                })?
                return avx2.vectorize(work);
            }
            body::<{ cfg!(target_arch = "aarch64") }>($($argument),*)
        }
    };
}
pub(crate) use vectorised;

/// The integer nearest to x/p, give or take a little.
#[inline(always)]
pub fn nearest_quotient(x: f64, reciprocal: f64) -> f64 {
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
pub fn divide_product(x: f64, y: f64, p: f64, reciprocal: f64) -> (f64, f64) {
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

//! Operations on eight lanes, by name. `vectorised!` leaves the choice of instructions to the compiler, which goes
//! wrong in nests of short loops: it spreads an outer loop over the lanes, and gathers each operand.

use bytemuck::Pod;
use std::array::from_fn;

pub const LANES: usize = 8;

/// The bits that [`Simd::carry`] drops.
pub const LIMB_BITS: u64 = 28;

pub type Doubles = [f64; LANES];

/// An instruction set that this processor has.
pub trait Simd: Copy {
    /// As many of the lanes as fill one register, as integers of 64 bits.
    type Words: Pod;

    /// z + xy, which the caller keeps exact, or rounds to a whole number.
    #[inline(always)]
    fn add_product(self, z: Doubles, x: Doubles, y: Doubles) -> Doubles {
        from_fn(|i| if cfg!(target_arch = "aarch64") { x[i].mul_add(y[i], z[i]) } else { x[i] * y[i] + z[i] })
    }

    #[inline(always)]
    fn difference(self, x: Doubles, y: Doubles) -> Doubles {
        from_fn(|i| x[i] - y[i])
    }

    fn splat(self, x: i64) -> Self::Words;
    fn add(self, x: Self::Words, y: Self::Words) -> Self::Words;
    fn subtract(self, x: Self::Words, y: Self::Words) -> Self::Words;
    fn and(self, x: Self::Words, y: Self::Words) -> Self::Words;
    /// The product of the low halves, with their signs.
    fn multiply(self, x: Self::Words, y: Self::Words) -> Self::Words;
    /// Of a number without a sign.
    fn carry(self, x: Self::Words) -> Self::Words;
}

/// A method that is one expression.
macro_rules! method {
    ($name:ident($this:ident, $($x:ident: $kind:ty),*) = $value:expr) => {
        #[inline(always)]
        fn $name($this, $($x: $kind),*) -> Self::Words {
            $value
        }
    };
}

#[derive(Clone, Copy)]
pub struct Baseline;

impl Simd for Baseline {
    type Words = i64;

    method!(splat(self, x: i64) = x);
    method!(add(self, x: i64, y: i64) = x.wrapping_add(y));
    method!(subtract(self, x: i64, y: i64) = x.wrapping_sub(y));
    method!(and(self, x: i64, y: i64) = x & y);
    method!(multiply(self, x: i64, y: i64) = i64::from(x as i32) * i64::from(y as i32));
    method!(carry(self, x: i64) = (x as u64 >> LIMB_BITS) as i64);
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Doubles, LIMB_BITS, Simd};
    use bytemuck::cast;
    use pulp::x86::{V3, V4};
    use std::arch::x86_64::{__m256d, __m256i, __m512i};

    impl Simd for V3 {
        type Words = __m256i;

        #[inline(always)]
        fn add_product(self, z: Doubles, x: Doubles, y: Doubles) -> Doubles {
            let [z, x, y]: [[__m256d; 2]; 3] = [cast(z), cast(x), cast(y)];
            cast([self.fma._mm256_fmadd_pd(x[0], y[0], z[0]), self.fma._mm256_fmadd_pd(x[1], y[1], z[1])])
        }

        #[inline(always)]
        fn difference(self, x: Doubles, y: Doubles) -> Doubles {
            let [x, y]: [[__m256d; 2]; 2] = [cast(x), cast(y)];
            cast([self.avx._mm256_sub_pd(x[0], y[0]), self.avx._mm256_sub_pd(x[1], y[1])])
        }

        method!(splat(self, x: i64) = self.avx._mm256_set1_epi64x(x));
        method!(add(self, x: __m256i, y: __m256i) = self.avx2._mm256_add_epi64(x, y));
        method!(subtract(self, x: __m256i, y: __m256i) = self.avx2._mm256_sub_epi64(x, y));
        method!(and(self, x: __m256i, y: __m256i) = self.avx2._mm256_and_si256(x, y));
        method!(multiply(self, x: __m256i, y: __m256i) = self.avx2._mm256_mul_epi32(x, y));
        method!(carry(self, x: __m256i) = self.avx2._mm256_srli_epi64::<{ LIMB_BITS as i32 }>(x));
    }

    impl Simd for V4 {
        type Words = __m512i;

        #[inline(always)]
        fn add_product(self, z: Doubles, x: Doubles, y: Doubles) -> Doubles {
            cast(self.avx512f._mm512_fmadd_pd(cast(x), cast(y), cast(z)))
        }

        #[inline(always)]
        fn difference(self, x: Doubles, y: Doubles) -> Doubles {
            cast(self.avx512f._mm512_sub_pd(cast(x), cast(y)))
        }

        method!(splat(self, x: i64) = self.avx512f._mm512_set1_epi64(x));
        method!(add(self, x: __m512i, y: __m512i) = self.avx512f._mm512_add_epi64(x, y));
        method!(subtract(self, x: __m512i, y: __m512i) = self.avx512f._mm512_sub_epi64(x, y));
        method!(and(self, x: __m512i, y: __m512i) = self.avx512f._mm512_and_si512(x, y));
        method!(multiply(self, x: __m512i, y: __m512i) = self.avx512f._mm512_mul_epi32(x, y));
        method!(carry(self, x: __m512i) = self.avx512f._mm512_srli_epi64::<{ LIMB_BITS as u32 }>(x));
    }
}

/// Evaluates `$body` with `$simd` bound to the widest instruction set. All that it calls must be inlined.
macro_rules! with_simd {
    (|$simd:ident| $body:expr) => {{
        let mut result = None;
        #[cfg(target_arch = "x86_64")]
        if let Some($simd) = $crate::arith::vector::avx512() {
            result = Some($simd.vectorize($crate::arith::vector::once(
                #[inline(always)]
                || $body,
            )));
        } else if let Some($simd) = $crate::arith::vector::avx2() {
            result = Some($simd.vectorize($crate::arith::vector::once(
                #[inline(always)]
                || $body,
            )));
        }
        let $simd = $crate::arith::simd::Baseline;
        result.take().unwrap_or_else(|| $body)
    }};
}
pub(crate) use with_simd;

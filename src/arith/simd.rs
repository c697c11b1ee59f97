//! Operations on eight lanes, by name. `vectorised!` leaves the choice of instructions to the compiler, which goes
//! wrong in nests of short loops: it spreads an outer loop over the lanes, and gathers each operand.

use std::array::from_fn;

pub const LANES: usize = 8;

pub type Doubles = [f64; LANES];

/// An instruction set that this processor has.
pub trait Simd: Copy {
    /// z + xy, which the caller keeps exact, or rounds to a whole number.
    #[inline(always)]
    fn add_product(self, z: Doubles, x: Doubles, y: Doubles) -> Doubles {
        from_fn(|i| if cfg!(target_arch = "aarch64") { x[i].mul_add(y[i], z[i]) } else { x[i] * y[i] + z[i] })
    }

    #[inline(always)]
    fn difference(self, x: Doubles, y: Doubles) -> Doubles {
        from_fn(|i| x[i] - y[i])
    }
}

#[derive(Clone, Copy)]
pub struct Baseline;

impl Simd for Baseline {}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Doubles, Simd};
    use bytemuck::cast;
    use pulp::x86::{V3, V4};
    use std::arch::x86_64::__m256d;

    impl Simd for V3 {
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
    }

    impl Simd for V4 {
        #[inline(always)]
        fn add_product(self, z: Doubles, x: Doubles, y: Doubles) -> Doubles {
            cast(self.avx512f._mm512_fmadd_pd(cast(x), cast(y), cast(z)))
        }

        #[inline(always)]
        fn difference(self, x: Doubles, y: Doubles) -> Doubles {
            cast(self.avx512f._mm512_sub_pd(cast(x), cast(y)))
        }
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

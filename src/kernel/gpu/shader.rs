//! The shaders' sources, put together with the constants that they share with the host.

use super::{block_sieve, trinomial_sieve};
use crate::kernel::{Offsets, SCREENED_DEGREE, Verdict, blocks::Kind};
use crate::poly::small::SMALL_DEGREE;

pub const WORKGROUP: u32 = 64;

/// The words in one row of the scratch texture, and the most rows.
pub const SCRATCH_WIDTH: u32 = 2048;
pub const SCRATCH_HEIGHT: u32 = 4096;

/// What `loops_still_run` counts to. A loop that has been cut short runs once at most.
pub const SENTINEL: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shader {
    TrinomialSieve,
    PowerSieve,
    SparseScreen,
    /// For low degrees, so that an invocation needs little memory.
    ShortDenseScreen,
    DenseScreen,
    /// For one kind of task, and for narrow primes or any.
    BlockSieve {
        kind: Kind,
        is_narrow: bool,
    },
}

impl Shader {
    pub fn all() -> impl Iterator<Item = Self> {
        let single =
            [Self::TrinomialSieve, Self::PowerSieve, Self::SparseScreen, Self::ShortDenseScreen, Self::DenseScreen];
        let kinds = (1..=block_sieve::LARGEST_DEGREE)
            .flat_map(|degree| [false, true].map(|is_plain| Kind { degree, is_plain }));
        single
            .into_iter()
            .chain(kinds.flat_map(|kind| [false, true].map(|is_narrow| Self::BlockSieve { kind, is_narrow })))
    }

    pub fn source(self, int64: bool) -> String {
        let dense = include_str!("../../../shaders/dense_screen.wgsl");
        let (body, own): (&str, &[(&str, u32)]) = match self {
            Self::TrinomialSieve => {
                (include_str!("../../../shaders/trinomial_sieve.wgsl"), &trinomial_sieve::CONSTANTS)
            }
            Self::PowerSieve => {
                (include_str!("../../../shaders/power_sieve.wgsl"), &[("EVERY_OFFSET", Offsets::EVERY_WORD)])
            }
            Self::SparseScreen => (include_str!("../../../shaders/sparse_screen.wgsl"), &[]),
            Self::ShortDenseScreen => (dense, &[("TERMS", SMALL_DEGREE as u32 + 1)]),
            Self::DenseScreen => (dense, &[("TERMS", SCREENED_DEGREE as u32 + 1)]),
            Self::BlockSieve { kind, .. } => {
                (include_str!("../../../shaders/block_sieve.wgsl"), &block_sieve::constants(kind))
            }
        };
        let shared = [
            ("WORKGROUP", WORKGROUP),
            ("SCRATCH_WIDTH", SCRATCH_WIDTH),
            ("SENTINEL", SENTINEL),
            ("PASSES", Verdict::Passes as u32),
            ("DECLINED", Verdict::Declined as u32),
        ];
        let constants: String =
            shared.iter().chain(own).map(|(name, value)| format!("const {name} = {value}u;\n")).collect();
        let wide = if int64 {
            include_str!("../../../shaders/wide_u64.wgsl")
        } else {
            include_str!("../../../shaders/wide_u32.wgsl")
        };
        let arithmetic = match self {
            Self::BlockSieve { is_narrow: true, .. } => include_str!("../../../shaders/residues_narrow.wgsl"),
            Self::BlockSieve { is_narrow: false, .. } => include_str!("../../../shaders/residues_wide.wgsl"),
            _ => include_str!("../../../shaders/modular.wgsl"),
        };
        [&constants, include_str!("../../../shaders/batch.wgsl"), wide, arithmetic, body].concat()
    }
}

/// A prime as `modulus_at` reads it.
pub fn modulus_words(p: u32) -> [u32; 2] {
    [p, (u64::MAX / u64::from(p << p.leading_zeros())) as u32]
}

/// The digits in base p of a residue modulo p^2.
pub fn digits(x: u64, p: u32) -> [u32; 2] {
    [x % u64::from(p), x / u64::from(p)].map(|digit| digit as u32)
}

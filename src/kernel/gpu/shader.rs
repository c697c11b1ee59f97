//! The shaders' sources, put together with the constants that they share with the host.

use super::table::COFACTOR_BITS;
use super::workloads::block_sieve::Group;
use super::workloads::{block_sieve, curves, hexagon, primes, quotient_table, trinomial_sieve, wieferich};
use crate::arith::primes::NARROW;
use crate::kernel::blocks::BlockVariant;
use crate::kernel::wieferich::Powering;
use crate::kernel::{Offsets, SCREENED_DEGREE, Verdict};
use crate::poly::small::SMALL_DEGREE;

pub const WORKGROUP: u32 = 64;

/// The words in one row of a texture. Every adapter allows this many.
pub const SCRATCH_WIDTH: u32 = 2048;

/// What `loops_still_run` counts to. A loop that has been cut short runs once at most.
pub const SENTINEL: u32 = 3;

macro_rules! wgsl {
    ($name:literal) => {
        include_str!(concat!("../../../shaders/", $name, ".wgsl"))
    };
}

/// How many words a digit of `squares.wgsl` has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    Narrow = 1,
    Wide = 2,
}

impl Width {
    pub fn of(p: u64) -> Self {
        if p < NARROW { Self::Narrow } else { Self::Wide }
    }

    pub fn bits(self) -> u32 {
        32 * self as u32
    }

    /// The cost of a power modulo p^2, in the units of a task.
    pub fn power_cost(p: u64) -> f64 {
        f64::from(p.ilog2()) * if Self::of(p) == Self::Narrow { 4.0 } else { 14.0 }
    }

    fn arithmetic(self) -> [&'static str; 2] {
        [if self == Self::Narrow { wgsl!("digits_narrow") } else { wgsl!("digits_wide") }, wgsl!("squares")]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shader {
    /// For a table of the exponents themselves, or for a Farey dissection.
    TrinomialSieve {
        is_plain: bool,
    },
    Hexagon,
    DirectTrinomial {
        width: Width,
        has_table: bool,
    },
    PowerSieve(Width),
    Wieferich(Powering, Width),
    /// For numbers of so many words.
    Curves(usize),
    SparseScreen,
    /// For low degrees, so that an invocation needs little memory.
    ShortDenseScreen,
    DenseScreen,
    /// For one kind of task, and for primes below 2^23 or any narrow ones.
    BlockSieve {
        kind: BlockVariant,
        is_narrow: bool,
        group: Group,
    },
}

impl Shader {
    pub fn all() -> impl Iterator<Item = Self> {
        let mut all = vec![Self::Hexagon, Self::SparseScreen, Self::ShortDenseScreen, Self::DenseScreen];
        all.extend([false, true].map(|is_plain| Self::TrinomialSieve { is_plain }));
        all.extend(curves::WORDS.map(Self::Curves));
        for width in [Width::Narrow, Width::Wide] {
            all.push(Self::PowerSieve(width));
            all.extend([false, true].map(|has_table| Self::DirectTrinomial { width, has_table }));
            let general = (2..=wieferich::LARGEST_DEGREE).map(Powering::Algebra);
            let methods = [Powering::Doubling, Powering::Power, Powering::Lucas].into_iter().chain(general);
            all.extend(methods.map(|method| Self::Wieferich(method, width)));
        }
        for degree in 1..=block_sieve::LARGEST_DEGREE {
            for kind in [false, true].map(|is_plain| BlockVariant { degree, is_plain }) {
                for group in [Group::One, Group::Four] {
                    all.extend([false, true].map(|is_narrow| Self::BlockSieve { kind, is_narrow, group }));
                }
            }
        }
        all.into_iter()
    }

    /// Its files after those that all have.
    fn files(self) -> Vec<&'static str> {
        let with = |width: Width, files: &[&'static str]| [&width.arithmetic(), files].concat();
        match self {
            Self::TrinomialSieve { .. } => with(Width::Narrow, &[wgsl!("quotient_table"), wgsl!("trinomial_sieve")]),
            Self::Hexagon => with(Width::Narrow, &[wgsl!("quotient_table"), wgsl!("hexagon")]),
            Self::DirectTrinomial { width, .. } => with(width, &[wgsl!("direct_trinomial")]),
            Self::PowerSieve(width) => with(width, &[wgsl!("primes"), wgsl!("power_sieve")]),
            Self::Wieferich(_, width) => with(width, &[wgsl!("primes"), wgsl!("wieferich")]),
            Self::Curves(_) => vec![wgsl!("curves")],
            Self::SparseScreen => vec![wgsl!("modular"), wgsl!("sparse_screen")],
            Self::ShortDenseScreen | Self::DenseScreen => vec![wgsl!("modular"), wgsl!("dense_screen")],
            Self::BlockSieve { is_narrow, group, .. } => vec![
                if group == Group::One { wgsl!("group_of_one") } else { wgsl!("group_of_four") },
                if is_narrow { wgsl!("residues_narrow") } else { wgsl!("residues_wide") },
                wgsl!("block_sieve"),
            ],
        }
    }

    fn constants(self) -> Vec<(&'static str, u32)> {
        match self {
            Self::TrinomialSieve { is_plain } => {
                [quotient_table::constants(is_plain), vec![("TABLE_TASK", trinomial_sieve::TABLE_TASK)]].concat()
            }
            Self::Hexagon => [&quotient_table::constants(true)[..], &hexagon::CONSTANTS].concat(),
            Self::DirectTrinomial { has_table, .. } => vec![("HAS_TABLE", has_table.into())],
            Self::PowerSieve(_) => {
                vec![("EVERY_OFFSET", Offsets::EVERY_WORD as u32), ("UNKNOWN_OFFSETS", Offsets::UNKNOWN_WORD as u32)]
            }
            Self::Wieferich(method, _) => wieferich::constants(method),
            Self::Curves(words) => curves::constants(words),
            Self::SparseScreen => Vec::new(),
            Self::ShortDenseScreen => vec![("TERMS", SMALL_DEGREE as u32 + 1)],
            Self::DenseScreen => vec![("TERMS", SCREENED_DEGREE as u32 + 1)],
            Self::BlockSieve { kind, group, .. } => block_sieve::constants(kind, group),
        }
    }

    pub fn source(self, int64: bool) -> String {
        let shared = [
            ("WORKGROUP", WORKGROUP),
            ("SCRATCH_WIDTH", SCRATCH_WIDTH),
            ("SENTINEL", SENTINEL),
            ("COFACTOR_BITS", COFACTOR_BITS),
            ("PASSES", Verdict::Passes as u32),
            ("DECLINED", Verdict::Declined as u32),
        ];
        let constants: String = shared
            .into_iter()
            .chain(self.constants())
            .map(|(name, value)| format!("const {name} = {value}u;\n"))
            .collect();
        let wide = if int64 { wgsl!("wide_u64") } else { wgsl!("wide_u32") };
        [&constants, &primes::constants(), wgsl!("batch"), wide, &self.files().concat()].concat()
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

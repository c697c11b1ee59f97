//! The word-size work that the CPU and the GPU both do, behind one trait.
//!
//! For a prime p, write q(x) = (x^(p-1) - 1)/p and H(x) = (x^p - x)/p, both modulo p. Then q(xy) = q(x) + q(y),
//! H(x) = x q(x) and H(-x) = -H(x).

mod background;
pub mod blocks;
pub mod cpu;
pub mod device;
pub mod engine;
#[cfg(test)]
mod examples;
pub mod factor_table;
pub mod farey;
pub mod gpu;
pub mod hardware;
pub mod hexagon;
mod parts;
pub mod quotient;
pub mod selftest;
mod supply;
pub mod twin;
pub mod wieferich;

use crate::arith::affine::Affine;
use crate::arith::factoring::ecm::Curve;
use crate::arith::modulus::Word;
use crate::error::Result;
use crate::poly::dense::ZPoly;
use blocks::BlockTask;
use num_bigint::BigInt;
pub use supply::{Supply, Survey};

/// The members T^n + a T^m + b for `count` values of k from `first`. All have n > m > 0.
#[derive(Clone, Copy, Debug)]
pub struct TrinomialWindow {
    pub n: Affine,
    pub m: Affine,
    pub first: i64,
    pub count: u64,
}

impl TrinomialWindow {
    /// n, m and n - m.
    pub fn exponents(&self) -> [Affine; 3] {
        [self.n, self.m, self.n.minus(self.m)]
    }

    /// How many distinct residues of k there are.
    pub fn width(&self, p: u32) -> u32 {
        self.count.min(p.into()) as u32
    }

    /// n and m modulo p, and the distance between those residues.
    #[inline]
    pub fn exponents_at(&self, offset: u64, p: u64) -> [u64; 3] {
        let reduce = |x: i128| if (0..p.into()).contains(&x) { x as u64 } else { Word::of(p).signed(x) };
        let [n, m] = [self.n, self.m].map(|x| reduce(x.at(self.first + offset as i64)));
        [n, m, n.abs_diff(m)]
    }

    /// Whether p divides none of n, m and n - m at this offset.
    pub fn is_tame(&self, survivor: &Survivor) -> bool {
        self.exponents().iter().all(|x| x.at(self.first + survivor.offset as i64) % i128::from(survivor.p) != 0)
    }
}

/// An odd prime that divides neither ab nor the determinant of n and m, with q(a) and q(a/b).
///
/// It can divide the index only if H(m) + H(n-m) - H(n) + m q(a) + (n-m) q(a/b) = 0, and that depends only on the
/// ratio n/m modulo p.
#[derive(Clone, Copy, Debug)]
pub struct TrinomialPrime<W = u32> {
    pub p: W,
    pub q_a: W,
    pub q_ratio: W,
}

impl TrinomialPrime {
    /// What is added to the quotient in the terms for n, m and n - m.
    pub fn extras(&self) -> [u32; 3] {
        [0, self.q_a, self.q_ratio]
    }

    pub fn widened(&self) -> TrinomialPrime<u64> {
        TrinomialPrime { p: self.p.into(), q_a: self.q_a.into(), q_ratio: self.q_ratio.into() }
    }
}

/// The narrow primes among increasing ones, for which there are quicker methods, and the others.
pub fn split_narrow(primes: &[TrinomialPrime<u64>]) -> (Vec<TrinomialPrime>, &[TrinomialPrime<u64>]) {
    let narrowed = |prime: &TrinomialPrime<u64>| {
        Some(TrinomialPrime { p: prime.p.try_into().ok()?, q_a: prime.q_a as u32, q_ratio: prime.q_ratio as u32 })
    };
    let narrow: Vec<TrinomialPrime> = primes.iter().map_while(narrowed).collect();
    let wide = &primes[narrow.len()..];
    (narrow, wide)
}

/// One term of the condition: the sum of (slope * j + constant) q(base) is 0 modulo p. The base is positive.
#[derive(Clone, Debug)]
pub struct PowerTerm {
    pub base: BigInt,
    pub slope: i32,
    pub constant: i32,
}

/// A linear condition on `count` exponents j from `first`.
#[derive(Clone, Debug)]
pub struct PowerWindow {
    pub terms: Vec<PowerTerm>,
    pub first: u64,
    pub count: u64,
}

impl PowerWindow {
    /// The offset of the first exponent that is `solution` modulo p, if it lies in the window.
    #[inline]
    pub fn offset(&self, p: u64, solution: u64) -> Option<Offsets> {
        let start = if self.first < p { self.first } else { self.first % p };
        let offset = solution + if solution < start { p } else { 0 } - start;
        (offset < self.count).then_some(Offsets::Residue(offset))
    }
}

/// The offsets in a [`PowerWindow`] that meet its condition at a prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offsets {
    Residue(u64),
    Every,
    /// The prime is 2 or divides a base, so the condition has no meaning.
    Unknown,
}

impl Offsets {
    /// How a shader writes the last two in its list of words. No residue is as large.
    const EVERY_WORD: u64 = u64::MAX;
    const UNKNOWN_WORD: u64 = u64::MAX - 1;

    fn to_word(self) -> u64 {
        match self {
            Self::Residue(offset) => offset,
            Self::Every => Self::EVERY_WORD,
            Self::Unknown => Self::UNKNOWN_WORD,
        }
    }

    fn from_word(word: u64) -> Self {
        match word {
            Self::EVERY_WORD => Self::Every,
            Self::UNKNOWN_WORD => Self::Unknown,
            offset => Self::Residue(offset),
        }
    }
}

/// A residue modulo p, counted from the start of the window, that passes a sieve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Survivor {
    pub p: u64,
    pub offset: u64,
}

/// The question whether f(root) = 0 modulo p^2 and f'(root) = 0 modulo p.
#[derive(Clone, Debug)]
pub struct SparseTask {
    pub p: u32,
    pub root: u32,
    /// (exponent, coefficient modulo p^2).
    pub terms: Vec<(u64, u64)>,
}

/// The largest degree of a [`DenseTask`].
pub const SCREENED_DEGREE: usize = 64;

/// Dedekind's test for a monic polynomial.
#[derive(Clone, Debug)]
pub struct DenseTask {
    pub p: u32,
    /// Modulo p^2, constant term first.
    pub coefficients: Vec<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Fails = 0,
    Passes = 1,
    /// The device could not finish it, so the exact path must.
    Declined = 2,
}

/// Sieves take increasing primes and return sorted survivors, among them every tame one.
pub trait Kernels: Send + Sync {
    fn sieve_trinomial(&self, window: &TrinomialWindow, primes: &[TrinomialPrime<u64>]) -> Result<Vec<Survivor>>;
    /// The quotient of a prime is the slope of the condition plus its constant, each in 0..p, or else 0.
    fn sieve_power(&self, window: &PowerWindow, primes: &Supply<'_>) -> Result<Survey<(u64, Offsets)>>;
    /// For monic polynomials whose degree is at most [`SCREENED_DEGREE`].
    fn sieve_wieferich(&self, polynomials: &[ZPoly], primes: &Supply<'_>) -> Result<wieferich::Tally>;
    /// The tasks by their places, each with the odd narrow primes at which it passes.
    fn sieve_blocks(&self, tasks: &[BlockTask], primes: &[u32]) -> Result<Vec<(usize, u32)>>;
    /// The proper divisor that each curve finds with the bound of a level, if any. The numbers come largest first.
    fn try_curves(&self, level: usize, curves: &[Curve<'_>]) -> Result<Vec<Option<BigInt>>>;
    /// Fewer curves than this are left to the CPU.
    fn fewest_curves(&self) -> usize {
        1
    }
    fn screen_sparse(&self, tasks: &[SparseTask]) -> Result<Vec<Verdict>>;
    fn screen_dense(&self, tasks: &[DenseTask]) -> Result<Vec<Verdict>>;
}

/// Runs of primes within a factor of two of each other, for which one plan serves.
pub fn octaves(primes: &[TrinomialPrime]) -> impl Iterator<Item = &[TrinomialPrime]> {
    primes.chunk_by(|a, b| a.p.ilog2() == b.p.ilog2())
}

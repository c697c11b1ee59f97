//! The word-size work that the CPU and the GPU both do, behind one trait.
//!
//! For a prime p, write q(x) = (x^(p-1) - 1)/p and H(x) = (x^p - x)/p, both modulo p. Then q(xy) = q(x) + q(y),
//! H(x) = x q(x) and H(-x) = -H(x).

pub mod blocks;
pub mod cpu;
pub mod engine;
pub mod factor_table;
pub mod farey;
pub mod gpu;
pub mod quotient;
pub mod selftest;
pub mod twin;

use crate::arith::affine::Affine;
use crate::error::Result;
use blocks::BlockTask;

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

    /// Whether p divides none of n, m and n - m at this offset.
    pub fn is_tame(&self, survivor: &Survivor) -> bool {
        self.exponents().iter().all(|x| x.at(self.first + i64::from(survivor.offset)) % i128::from(survivor.p) != 0)
    }
}

/// An odd prime that divides neither ab nor the determinant of n and m, with q(a) and q(a/b).
///
/// It can divide the index only if H(m) + H(n-m) - H(n) + m q(a) + (n-m) q(a/b) = 0, and that depends only on the
/// ratio n/m modulo p.
#[derive(Clone, Copy, Debug)]
pub struct TrinomialPrime {
    pub p: u32,
    pub q_a: u32,
    pub q_ratio: u32,
}

/// The most bases that a [`PowerWindow`] can have.
pub const MAX_BASES: usize = 16;

/// One term of the condition: the sum of (slope * j + constant) q(base) is 0 modulo p.
#[derive(Clone, Copy, Debug)]
pub struct PowerTerm {
    pub base: u32,
    pub slope: i32,
    pub constant: i32,
}

/// A linear condition on `count` exponents j from `first`. No prime given with it is 2 or divides a base.
#[derive(Clone, Debug)]
pub struct PowerWindow {
    pub terms: Vec<PowerTerm>,
    pub first: u64,
    pub count: u64,
}

impl PowerWindow {
    /// The offset of the first exponent that is `solution` modulo p, if it lies in the window.
    #[inline]
    pub fn offset(&self, p: u32, solution: u32) -> Option<Offsets> {
        let start = if self.first < p.into() { self.first } else { self.first % u64::from(p) } as u32;
        let offset = solution.wrapping_sub(start).wrapping_add(if solution < start { p } else { 0 });
        (u64::from(offset) < self.count).then_some(Offsets::Residue(offset))
    }
}

/// The offsets in a [`PowerWindow`] that meet its condition at a prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offsets {
    Residue(u32),
    Every,
}

impl Offsets {
    /// How a shader writes `Every` in its list of words. No residue is as large.
    const EVERY_WORD: u32 = u32::MAX;

    fn to_word(self) -> u32 {
        if let Self::Residue(offset) = self { offset } else { Self::EVERY_WORD }
    }

    fn from_word(word: u32) -> Self {
        if word == Self::EVERY_WORD { Self::Every } else { Self::Residue(word) }
    }
}

/// A residue modulo p, counted from the start of the window, that passes a sieve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Survivor {
    pub p: u32,
    pub offset: u32,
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
    fn sieve_trinomial(&self, window: &TrinomialWindow, primes: &[TrinomialPrime]) -> Result<Vec<Survivor>>;
    fn sieve_power(&self, window: &PowerWindow, primes: &[u32]) -> Result<Vec<(u32, Offsets)>>;
    /// The tasks by their places, each with the odd primes at which it passes.
    fn sieve_blocks(&self, tasks: &[BlockTask], primes: &[u32]) -> Result<Vec<(usize, u32)>>;
    fn screen_sparse(&self, tasks: &[SparseTask]) -> Result<Vec<Verdict>>;
    fn screen_dense(&self, tasks: &[DenseTask]) -> Result<Vec<Verdict>>;
}

/// Runs of primes within a factor of two of each other, for which one plan serves.
pub fn octaves(primes: &[TrinomialPrime]) -> impl Iterator<Item = &[TrinomialPrime]> {
    primes.chunk_by(|a, b| a.p.ilog2() == b.p.ilog2())
}

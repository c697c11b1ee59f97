//! The kernels on the CPU. They are plain loops over lanes, which the compiler vectorises for each instruction set.

mod block_sieve;
pub mod direct_trinomial;
mod lanes;
mod plain_scan;
mod power_sieve;
mod quotient_table;
mod ratio_scan;
mod squares;
pub mod sum_scan;
#[cfg(test)]
mod tests;
pub mod trinomial_sieve;
mod wieferich;

use crate::arith::factoring::ecm::{self, Curve};
use crate::error::Result;
use crate::kernel::blocks::BlockTask;
use crate::kernel::wieferich::Tally;
use crate::kernel::{
    DenseTask, Kernels, Offsets, PowerWindow, SparseTask, Supply, Survey, Survivor, TrinomialPrime, TrinomialWindow,
    Verdict, split_narrow, twin,
};
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;

pub struct Cpu;

/// The name of the instruction set that the kernels use here.
pub fn instruction_set() -> &'static str {
    #[cfg(target_arch = "x86_64")]
    if crate::arith::vector::avx2().is_some() {
        return "AVX2";
    }
    std::env::consts::ARCH
}

impl Kernels for Cpu {
    fn sieve_trinomial(&self, window: &TrinomialWindow, primes: &[TrinomialPrime<u64>]) -> Result<Vec<Survivor>> {
        let (narrow, wide) = split_narrow(primes);
        Ok([trinomial_sieve::sieve(window, &narrow), direct_trinomial::sieve(window, wide)].concat())
    }

    fn sieve_power(&self, window: &PowerWindow, primes: &Supply<'_>) -> Result<Survey<(u64, Offsets)>> {
        Ok(power_sieve::sieve(window, primes))
    }

    fn sieve_wieferich(&self, polynomials: &[ZPoly], primes: &Supply<'_>) -> Result<Tally> {
        Ok(wieferich::sieve(polynomials, primes))
    }

    fn sieve_blocks(&self, tasks: &[BlockTask], primes: &[u32]) -> Result<Vec<(usize, u32)>> {
        Ok(block_sieve::sieve(tasks, primes))
    }

    fn try_curves(&self, level: usize, curves: &[Curve<'_>]) -> Result<Vec<Option<BigInt>>> {
        Ok(ecm::in_lanes(ecm::LEVELS[level].0, curves))
    }

    fn screen_sparse(&self, tasks: &[SparseTask]) -> Result<Vec<Verdict>> {
        Ok(tasks.iter().map(|task| twin::sparse_screen(task).verdict()).collect())
    }

    fn screen_dense(&self, tasks: &[DenseTask]) -> Result<Vec<Verdict>> {
        Ok(tasks.iter().map(|task| twin::dense_screen(task).verdict()).collect())
    }
}

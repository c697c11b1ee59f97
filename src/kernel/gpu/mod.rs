//! The kernels as WGSL compute shaders. Only this folder knows wgpu.

pub mod adapter;
mod allotment;
mod batch;
mod cards;
mod connection;
pub mod fault;
mod memory;
mod pipelines;
mod program;
mod shader;
mod table;
#[cfg(test)]
mod tests;
mod workloads;

pub use batch::{Activity, Gpu, is_unready};

use crate::arith::factoring::ecm::Curve;
use crate::error::Result;
use crate::kernel::blocks::BlockTask;
use crate::kernel::wieferich::Tally;
use crate::kernel::{
    DenseTask, Kernels, Offsets, PowerWindow, SparseTask, Supply, Survey, Survivor, TrinomialPrime, TrinomialWindow,
    Verdict, split_narrow,
};
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;
use workloads::{block_sieve, curves, direct_trinomial, power_sieve, screens, trinomial_sieve, wieferich};

impl Kernels for Gpu {
    fn sieve_trinomial(&self, window: &TrinomialWindow, primes: &[TrinomialPrime<u64>]) -> Result<Vec<Survivor>> {
        let (narrow, wide) = split_narrow(primes);
        Ok([trinomial_sieve::sieve(self, window, &narrow)?, direct_trinomial::sieve(self, window, wide)?].concat())
    }

    fn sieve_power(&self, window: &PowerWindow, primes: &Supply<'_>) -> Result<Survey<(u64, Offsets)>> {
        power_sieve::sieve(self, window, primes)
    }

    fn sieve_wieferich(&self, polynomials: &[ZPoly], primes: &Supply<'_>) -> Result<Tally> {
        wieferich::sieve(self, polynomials, primes)
    }

    fn sieve_blocks(&self, tasks: &[BlockTask], primes: &[u32]) -> Result<Vec<(usize, u32)>> {
        block_sieve::sieve(self, tasks, primes)
    }

    fn try_curves(&self, level: usize, curves: &[Curve<'_>]) -> Result<Vec<Option<BigInt>>> {
        curves::try_curves(self, level, curves)
    }

    /// The steps of a curve wait for each other, so a card gains only with many.
    fn fewest_curves(&self) -> usize {
        shader::WORKGROUP as usize * if self.is_hardware() { 32 } else { 1 }
    }

    fn screen_sparse(&self, tasks: &[SparseTask]) -> Result<Vec<Verdict>> {
        screens::screen(self, tasks)
    }

    fn screen_dense(&self, tasks: &[DenseTask]) -> Result<Vec<Verdict>> {
        screens::screen(self, tasks)
    }
}

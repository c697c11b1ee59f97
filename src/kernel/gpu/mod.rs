//! The kernels as WGSL compute shaders. Only this folder knows wgpu.

pub mod adapter;
mod allotment;
mod batch;
mod block_sieve;
mod device;
pub mod fault;
mod power_sieve;
mod screens;
mod shader;
#[cfg(test)]
mod tests;
mod trinomial_sieve;

pub use batch::Gpu;

use crate::error::Result;
use crate::kernel::blocks::BlockTask;
use crate::kernel::{
    DenseTask, Kernels, Offsets, PowerWindow, SparseTask, Survivor, TrinomialPrime, TrinomialWindow, Verdict,
};

impl Kernels for Gpu {
    fn sieve_trinomial(&self, window: &TrinomialWindow, primes: &[TrinomialPrime]) -> Result<Vec<Survivor>> {
        trinomial_sieve::sieve(self, window, primes)
    }

    fn sieve_power(&self, window: &PowerWindow, primes: &[u32]) -> Result<Vec<(u32, Offsets)>> {
        power_sieve::sieve(self, window, primes)
    }

    fn sieve_blocks(&self, tasks: &[BlockTask], primes: &[u32]) -> Result<Vec<(usize, u32)>> {
        block_sieve::sieve(self, tasks, primes)
    }

    fn screen_sparse(&self, tasks: &[SparseTask]) -> Result<Vec<Verdict>> {
        screens::screen(self, tasks)
    }

    fn screen_dense(&self, tasks: &[DenseTask]) -> Result<Vec<Verdict>> {
        screens::screen(self, tasks)
    }
}

//! One device of a search: the CPU, or a GPU. A GPU that fails is retired, and the CPU does its work again.

use super::cpu::{Cpu, instruction_set};
use super::gpu::{Activity, Gpu, adapter::Adapter};
use super::selftest::Check;
use super::{
    DenseTask, Kernels, Offsets, PowerWindow, SparseTask, Supply, Survey, Survivor, TrinomialPrime, TrinomialWindow,
    Verdict,
};
use super::{blocks::BlockTask, wieferich::Tally};
use crate::arith::rng::Rng;
use crate::error::Result;
use crate::poly::dense::ZPoly;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64};

const DOUBT: &str = "the GPU's earlier batches passed their samples but may have missed hits: run the whole search again \
                     with --backend cpu before you rely on it";

pub struct Device {
    gpu: Option<Gpu>,
    /// Why the GPU was given up.
    retired: OnceLock<String>,
    pub name: String,
    /// How many pieces of work it takes at a time, each on a thread.
    pub workers: usize,
    /// Whether it screens candidates before their exact test.
    screens: bool,
    /// Its part of the work so far, in any unit that all devices share.
    pub work: AtomicU64,
    /// Whether it is left idle because the others are faster without it.
    pub is_dropped: AtomicBool,
}

impl Device {
    pub fn cpu(threads: usize) -> Self {
        Self {
            gpu: None,
            retired: OnceLock::new(),
            name: format!("CPU ({}, {threads} thread{})", instruction_set(), if threads == 1 { "" } else { "s" }),
            workers: threads,
            screens: false,
            work: AtomicU64::new(0),
            is_dropped: AtomicBool::new(false),
        }
    }

    /// Opens an adapter, and runs the checks on it at these primes.
    pub fn gpu(adapter: &Adapter, int64: bool, workers: usize, checks: &[Check], primes: &[u64]) -> Result<Self> {
        let (mut gpu, retired) = (Gpu::open(adapter, int64 && adapter.has_int64)?, OnceLock::new());
        if let Err(error) = checks.iter().try_for_each(|check| check.run(&gpu, primes, &mut Rng::new(0))) {
            retired.get_or_init(|| format!("in its self-test, {error}"));
        }
        gpu.end_self_test();
        Ok(Self { gpu: Some(gpu), retired, name: format!("GPU {adapter}"), ..Self::cpu(workers) })
    }

    pub fn with_screens(self) -> Self {
        Self { screens: true, ..self }
    }

    pub fn is_gpu(&self) -> bool {
        self.gpu.is_some()
    }

    pub fn is_retired(&self) -> bool {
        self.retired.get().is_some()
    }

    pub fn screens(&self) -> bool {
        self.screens && !self.is_retired()
    }

    /// What the user must be told about it, oldest first.
    pub fn warnings(&self) -> Vec<String> {
        let Some(gpu) = &self.gpu else { return Vec::new() };
        let again = |why: &String| format!("warning: a GPU batch was rejected and done again: {why}");
        let activity = gpu.activity();
        let mut warnings: Vec<String> = activity.rejections.iter().take(5).map(again).collect();
        warnings.extend(
            self.retired.get().map(|why| format!("warning: the GPU cannot be trusted ({why}); finishing on the CPU")),
        );
        if activity.has_miscomputed && activity.batches > 0 {
            warnings.push(format!("warning: {DOUBT}"));
        }
        warnings
    }

    /// What a GPU has done since its self-test.
    pub fn activity(&self) -> Option<Activity> {
        self.gpu.as_ref().map(|gpu| gpu.activity().clone())
    }

    fn call<T>(&self, work: impl Fn(&dyn Kernels) -> Result<T>) -> Result<T> {
        let Some(gpu) = self.gpu.as_ref().filter(|_| !self.is_retired()) else { return work(&Cpu) };
        work(gpu).or_else(|error| {
            self.retired.get_or_init(|| error.to_string());
            work(&Cpu)
        })
    }
}

impl Kernels for Device {
    fn sieve_trinomial(&self, window: &TrinomialWindow, primes: &[TrinomialPrime<u64>]) -> Result<Vec<Survivor>> {
        self.call(|kernels| kernels.sieve_trinomial(window, primes))
    }

    fn sieve_power(&self, window: &PowerWindow, primes: &Supply<'_>) -> Result<Survey<(u64, Offsets)>> {
        self.call(|kernels| kernels.sieve_power(window, primes))
    }

    fn sieve_wieferich(&self, polynomials: &[ZPoly], primes: &Supply<'_>) -> Result<Tally> {
        self.call(|kernels| kernels.sieve_wieferich(polynomials, primes))
    }

    fn sieve_blocks(&self, tasks: &[BlockTask], primes: &[u32]) -> Result<Vec<(usize, u32)>> {
        self.call(|kernels| kernels.sieve_blocks(tasks, primes))
    }

    fn screen_sparse(&self, tasks: &[SparseTask]) -> Result<Vec<Verdict>> {
        self.call(|kernels| kernels.screen_sparse(tasks))
    }

    fn screen_dense(&self, tasks: &[DenseTask]) -> Result<Vec<Verdict>> {
        self.call(|kernels| kernels.screen_dense(tasks))
    }
}

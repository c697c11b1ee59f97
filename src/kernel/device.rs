//! One device of a search: the CPU, or a GPU. The CPU does the work that a GPU is not ready for. A GPU that fails is
//! retired, and the CPU does its work again.

use super::background::Background;
use super::blocks::BlockTask;
use super::cpu::{Cpu, instruction_set};
use super::gpu::{Activity, Gpu, is_unready};
use super::parts::PrimesOfCall;
use super::selftest::Check;
use super::wieferich::Tally;
use super::{
    DenseTask, Kernels, Offsets, PowerWindow, SparseTask, Supply, Survey, Survivor, TrinomialPrime, TrinomialWindow,
    Verdict, parts,
};
use crate::arith::factoring::ecm::Curve;
use crate::arith::factoring::{Capacity, Curves};
use crate::arith::rng::Rng;
use crate::error::Result;
use crate::message::{Message, Setting, message};
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, OnceLock};

pub struct Device {
    gpu: Option<Arc<Gpu>>,
    /// Why the GPU was given up.
    retired: Arc<OnceLock<String>>,
    /// The thread of a self-test that is not waited for.
    tester: Option<Background>,
    /// For a GPU beside the CPU: how many threads share a call of a sieve that it cannot take.
    fallback_threads: Option<usize>,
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
            retired: Arc::default(),
            tester: None,
            fallback_threads: None,
            name: format!("CPU ({}, {threads} thread{})", instruction_set(), if threads == 1 { "" } else { "s" }),
            workers: threads,
            screens: false,
            work: AtomicU64::new(0),
            is_dropped: AtomicBool::new(false),
        }
    }

    /// It gives no result of its own before it has passed its self-test.
    fn untested(gpu: Gpu, workers: usize) -> Self {
        let mut device = Self::cpu(workers);
        device.name = format!("GPU {}", gpu.name);
        device.gpu = Some(Arc::new(gpu));
        device
    }

    /// A GPU that is waited for: now while it runs the checks at these primes, and later whenever it compiles.
    pub fn awaited_gpu(gpu: Gpu, workers: usize, checks: &[Check], primes: &[u64]) -> Self {
        let device = Self::untested(gpu, workers);
        device.self_test(checks, primes)();
        device
    }

    /// A GPU that runs the checks and compiles on other threads, beside a CPU with this many.
    pub fn background_gpu(
        mut gpu: Gpu,
        workers: usize,
        checks: &[Check],
        primes: &[u64],
        threads: usize,
    ) -> Result<Self> {
        gpu.waits_for_compiler = false;
        let mut device = Self::untested(gpu, workers);
        device.fallback_threads = Some(threads);
        device.tester = Some(Background::start("self-test", device.self_test(checks, primes))?);
        Ok(device)
    }

    fn self_test(&self, checks: &[Check], primes: &[u64]) -> impl FnOnce() + Send + use<> {
        let gpu = self.gpu.clone().expect("only a GPU is tested");
        let retired = self.retired.clone();
        let checks = checks.to_vec();
        let primes = primes.to_vec();
        move || {
            // It must be retired before it counts as tested.
            if let Err(error) = checks.iter().try_for_each(|check| check.run(&*gpu, &primes, &mut Rng::new(0))) {
                retired.get_or_init(|| format!("in its self-test, {error}"));
            }
            gpu.end_self_test();
        }
    }

    pub fn with_screens(mut self) -> Self {
        self.screens = true;
        self
    }

    /// Whether it is a GPU whose self-test is not over.
    pub fn is_untested(&self) -> bool {
        self.gpu.as_ref().is_some_and(|gpu| !gpu.is_tested())
    }

    /// Whether it is a GPU that should get no work for now, but may later.
    pub fn is_preparing(&self) -> bool {
        self.is_untested() || self.gpu.as_ref().is_some_and(|gpu| gpu.is_compiling())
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
    pub fn warnings(&self) -> Vec<Message> {
        let Some(activity) = self.activity() else { return Vec::new() };
        let again = |why: &String| message![format!("a GPU batch was rejected and done again: {why}")];
        let mut warnings: Vec<Message> = activity.rejections.iter().take(5).map(again).collect();
        if let Some(why) = self.retired.get() {
            warnings.push(format!("the GPU cannot be trusted ({why}); finishing on the CPU").into());
        }
        if activity.has_miscomputed && activity.batches > 0 {
            warnings.push(message![
                "the GPU's earlier batches passed their samples but may have missed hits: run the whole search again with ",
                Setting::Backend.at("cpu"),
                " before you rely on it",
            ]);
        }
        warnings
    }

    /// What a GPU has done since its self-test.
    pub fn activity(&self) -> Option<Activity> {
        self.gpu.as_ref().map(|gpu| if gpu.is_tested() { gpu.activity().clone() } else { Activity::default() })
    }

    /// `None` if the CPU must do the work.
    fn on_gpu<T>(&self, work: impl Fn(&dyn Kernels) -> Result<T>) -> Option<T> {
        let gpu = self.gpu.as_deref()?;
        if self.is_preparing() || self.is_retired() {
            return None;
        }
        let outcome = work(gpu);
        if let Err(error) = &outcome
            && !is_unready(error)
        {
            self.retired.get_or_init(|| error.to_string());
        }
        outcome.ok()
    }

    fn call<T>(&self, work: impl Fn(&dyn Kernels) -> Result<T>) -> Result<T> {
        self.on_gpu(&work).map_or_else(|| work(&Cpu), Ok)
    }

    /// What a sieve finds in consecutive parts of the primes. Usually there is one part.
    fn sieve<P: PrimesOfCall, T: Send + Sync>(
        &self,
        primes: &P,
        sieve: impl Fn(&dyn Kernels, &P) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        if let Some(found) = self.on_gpu(|gpu| sieve(gpu, primes)) {
            return Ok(vec![found]);
        }
        match self.fallback_threads {
            Some(threads) => parts::on_threads(threads, primes, |part| self.call(|kernels| sieve(kernels, part))),
            None => Ok(vec![sieve(&Cpu, primes)?]),
        }
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        if let Some(gpu) = &self.gpu {
            gpu.abandon();
        }
    }
}

impl Curves for Device {
    fn divisors(&self, level: usize, curves: &[Curve<'_>]) -> Vec<Option<BigInt>> {
        self.try_curves(level, curves).expect("the CPU does not fail")
    }

    fn capacity(&self, numbers: usize) -> Capacity {
        let gpu = self.gpu.as_deref().filter(|_| !self.is_preparing() && !self.is_retired());
        gpu.map_or(Capacity::OF_A_CORE, |gpu| gpu.capacity_for_curves(numbers))
    }
}

impl Kernels for Device {
    fn sieve_trinomial(&self, window: &TrinomialWindow, primes: &[TrinomialPrime<u64>]) -> Result<Vec<Survivor>> {
        Ok(self.sieve(&primes, |kernels, primes| kernels.sieve_trinomial(window, primes))?.concat())
    }

    fn sieve_power(&self, window: &PowerWindow, primes: &Supply<'_>) -> Result<Survey<(u64, Offsets)>> {
        self.sieve(primes, |kernels, primes| kernels.sieve_power(window, primes)).map(Survey::joined)
    }

    fn sieve_wieferich(&self, polynomials: &[ZPoly], primes: &Supply<'_>) -> Result<Tally> {
        self.sieve(primes, |kernels, primes| kernels.sieve_wieferich(polynomials, primes)).map(Survey::joined)
    }

    fn sieve_blocks(&self, tasks: &[BlockTask], primes: &[u32]) -> Result<Vec<(usize, u32)>> {
        let parts = self.sieve(&primes, |kernels, primes| kernels.sieve_blocks(tasks, primes))?;
        let mut found = parts.concat();
        if parts.len() > 1 {
            found.sort_unstable();
        }
        Ok(found)
    }

    fn try_curves(&self, level: usize, curves: &[Curve<'_>]) -> Result<Vec<Option<BigInt>>> {
        self.call(|kernels| kernels.try_curves(level, curves))
    }

    fn screen_sparse(&self, tasks: &[SparseTask]) -> Result<Vec<Verdict>> {
        self.call(|kernels| kernels.screen_sparse(tasks))
    }

    fn screen_dense(&self, tasks: &[DenseTask]) -> Result<Vec<Verdict>> {
        self.call(|kernels| kernels.screen_dense(tasks))
    }
}

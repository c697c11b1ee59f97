//! The device of a search. A GPU that fails is retired, and the CPU does its work again.

use crate::arith::{primes::PRIME_LIMIT, rng::Rng};
use crate::error::{Error, Result};
use crate::kernel::blocks::BlockTask;
use crate::kernel::cpu::{Cpu, instruction_set};
use crate::kernel::gpu::{Gpu, adapter::Adapter};
use crate::kernel::selftest::{Check, end_primes};
use crate::kernel::{
    DenseTask, Kernels, Offsets, PowerWindow, SparseTask, Survivor, TrinomialPrime, TrinomialWindow, Verdict,
};
use std::sync::OnceLock;
use std::time::Duration;

const MAX_THREADS: usize = 1024;

/// The number of threads to use: all cores that the process may use, unless the caller says otherwise.
pub fn thread_count(wanted: Option<usize>) -> Result<usize> {
    match wanted {
        None => {
            // Slurm confines a task to its cores only where an administrator has set that up.
            let allotted = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"]
                .iter()
                .find_map(|name| std::env::var(name).ok()?.parse().ok());
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            Ok(allotted.map_or(cores, |count: usize| count.clamp(1, cores)))
        }
        Some(count @ 1..=MAX_THREADS) => Ok(count),
        Some(count) => Err(Error::input(format!("cannot use {count} threads: --threads runs from 1 to {MAX_THREADS}"))),
    }
}

/// Where the kernels run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if there is one, else the CPU.
    #[default]
    Auto,
    /// Any adapter, even a software one.
    Gpu,
    /// The CPU alone.
    Cpu,
}

/// The choice of hardware. It never changes a result.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hardware {
    /// Where the kernels run.
    pub backend: Backend,
    /// An adapter, by number or by part of its name.
    pub device: Option<String>,
    /// The number of CPU threads; all cores by default.
    pub threads: Option<usize>,
    /// Keeps the shaders to 32-bit integers, even where the device has 64-bit ones.
    pub without_int64: bool,
}

/// The outcome of one check of [`Hardware::self_test`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SelfTestResult {
    /// The device and the check.
    pub name: String,
    /// What went wrong, if anything did.
    pub failure: Option<String>,
}

impl Hardware {
    /// The given backend, with the defaults for all else.
    pub fn new(backend: Backend) -> Self {
        Self { backend, ..Self::default() }
    }

    fn adapter(&self) -> Result<Option<Adapter>> {
        match (self.backend, self.device.as_deref()) {
            (Backend::Cpu, Some(_)) => {
                Err(Error::input("--device names a GPU adapter, so it cannot go with --backend cpu"))
            }
            (Backend::Cpu, None) => Ok(None),
            (Backend::Auto, None) => {
                Ok(Adapter::allotted().unwrap_or_default().into_iter().find(|adapter| adapter.is_hardware))
            }
            (_, wanted) => Adapter::choose(wanted).map(Some),
        }
    }

    /// Runs known and planted hits through every kernel, for primes from 2 to 2^32. A GPU is tested with and
    /// without 64-bit integers, and a batch that needed a retry counts as a failure.
    pub fn self_test(&self) -> Result<Vec<SelfTestResult>> {
        let sizes = [
            (2, 100),
            (65_400, 65_600),
            (1 << 25, (1 << 25) + 100),
            ((1 << 31) - 100, (1 << 31) + 100),
            ((1 << 32) - 100, 1 << 32),
        ];
        let primes: Vec<u32> = sizes.into_iter().flat_map(|(low, high)| end_primes(low, high)).collect();
        let (mut results, mut rng) = (Vec::new(), Rng::new(0));
        let mut test = |device: String, kernels: &dyn Kernels, rejections: &dyn Fn() -> Vec<String>| {
            for (name, check) in Check::all() {
                let before = rejections().len();
                let failure = check.run(kernels, &primes, &mut rng).err().map(|error| error.to_string());
                results.push(SelfTestResult {
                    name: format!("{device}: {name}"),
                    failure: failure.or(rejections().get(before).cloned()),
                });
            }
        };
        let Some(adapter) = self.adapter()? else {
            test(format!("CPU ({})", instruction_set()), &Cpu, &Vec::new);
            return Ok(results);
        };
        for int64 in [false].into_iter().chain((adapter.has_int64 && !self.without_int64).then_some(true)) {
            let gpu = Gpu::open(&adapter, int64)?;
            test(format!("{} ({}-bit)", adapter.name, if int64 { 64 } else { 32 }), &gpu, &|| gpu.rejections());
        }
        Ok(results)
    }
}

pub struct Engine {
    gpu: Option<Gpu>,
    /// Why the GPU was given up.
    retired: OnceLock<String>,
    name: String,
    pub threads: usize,
}

impl Engine {
    /// Opens the device and, if it is a GPU, runs the checks on it with primes from both ends of the range.
    pub fn start(hardware: &Hardware, checks: &[Check], primes: Option<(u64, u64)>) -> Result<Self> {
        let threads = thread_count(hardware.threads)?;
        let cpu = format!("CPU ({}, {threads} thread{})", instruction_set(), if threads == 1 { "" } else { "s" });
        let (adapter, retired) = (hardware.adapter()?, OnceLock::new());
        let Some(adapter) = adapter else {
            let reason =
                if hardware.backend == Backend::Auto { ", as no hardware GPU was found or allotted" } else { "" };
            return Ok(Self { gpu: None, retired, name: cpu + reason, threads });
        };
        let gpu = match Gpu::open(&adapter, adapter.has_int64 && !hardware.without_int64) {
            Err(error) if hardware.backend == Backend::Auto => {
                return Ok(Self { gpu: None, retired, name: format!("{cpu}; {error}"), threads });
            }
            opened => opened?,
        };
        let (low, high) = primes.unwrap_or((2, PRIME_LIMIT));
        if let Err(error) =
            checks.iter().try_for_each(|check| check.run(&gpu, &end_primes(low, high), &mut Rng::new(0)))
        {
            retired.get_or_init(|| format!("in its self-test, {error}"));
        }
        // Each worker waits for its own batch, so two workers keep two batches in flight.
        Ok(Self { gpu: Some(gpu), retired, name: format!("GPU {adapter}, with {cpu}"), threads: threads.max(2) })
    }

    pub fn uses_gpu(&self) -> bool {
        self.gpu.is_some() && self.retired.get().is_none()
    }

    pub fn name(&self) -> String {
        self.retired
            .get()
            .map_or_else(|| self.name.clone(), |_| format!("{}; the GPU failed and the CPU took over", self.name))
    }

    /// What the user must be told about the device, oldest first.
    pub fn warnings(&self) -> Vec<String> {
        let rejections = self.gpu.iter().flat_map(Gpu::rejections).take(5);
        let mut warnings: Vec<String> =
            rejections.map(|why| format!("warning: a GPU batch was rejected and done again: {why}")).collect();
        warnings.extend(
            self.retired.get().map(|why| format!("warning: the GPU cannot be trusted ({why}); finishing on the CPU")),
        );
        warnings
    }

    /// How many batches the GPU ran, and how long their checks took.
    pub fn batches(&self) -> Option<(u32, Duration)> {
        self.gpu.as_ref().map(|gpu| (gpu.batches(), gpu.checking_time()))
    }

    fn call<T>(&self, work: impl Fn(&dyn Kernels) -> Result<T>) -> Result<T> {
        let Some(gpu) = self.gpu.as_ref().filter(|_| self.uses_gpu()) else { return work(&Cpu) };
        work(gpu).or_else(|error| {
            self.retired.get_or_init(|| error.to_string());
            work(&Cpu)
        })
    }
}

impl Kernels for Engine {
    fn sieve_trinomial(&self, window: &TrinomialWindow, primes: &[TrinomialPrime]) -> Result<Vec<Survivor>> {
        self.call(|kernels| kernels.sieve_trinomial(window, primes))
    }

    fn sieve_power(&self, window: &PowerWindow, primes: &[u32]) -> Result<Vec<(u32, Offsets)>> {
        self.call(|kernels| kernels.sieve_power(window, primes))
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

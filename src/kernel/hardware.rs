//! The choice of hardware, and its self-test.

use super::Kernels;
use super::cpu::{Cpu, instruction_set};
use super::gpu::Gpu;
use super::gpu::adapter::Adapter;
use super::selftest::{Check, end_primes};
use crate::arith::factoring::cores;
use crate::arith::primes::PRIME_LIMIT;
use crate::arith::rng::Rng;
use crate::error::{Error, Result};
use crate::message::{Setting, message};

const MAX_THREADS: usize = 1024;

/// The number of threads to use: all cores that the process may use, unless the caller says otherwise.
pub fn thread_count(wanted: Option<usize>) -> Result<usize> {
    match wanted {
        None => Ok(cores()),
        Some(count @ 1..=MAX_THREADS) => Ok(count),
        Some(count) => Err(Error::input(message![
            format!("cannot use {count} threads: "),
            Setting::Threads,
            format!(" runs from 1 to {MAX_THREADS}")
        ])),
    }
}

/// Where the kernels run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// As [`Backend::Both`] if there is a hardware GPU, else the CPU alone.
    #[default]
    Auto,
    /// Any adapter, even a software one.
    Gpu,
    /// The CPU alone.
    Cpu,
    /// The CPU and every hardware GPU, or else any adapter, by their measured rates.
    Both,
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

    /// Whether one adapter does all that a kernel can.
    pub(super) fn is_gpu_alone(&self) -> bool {
        self.backend == Backend::Gpu
    }

    pub(super) fn adapters(&self) -> Result<Vec<Adapter>> {
        match (self.backend, self.device.as_deref()) {
            (Backend::Cpu, Some(_)) => Err(Error::input(message![
                Setting::Device,
                " names a GPU adapter, so it cannot go with ",
                Setting::Backend.at("cpu")
            ])),
            (Backend::Cpu, None) => Ok(Vec::new()),
            (Backend::Auto, None) => Ok(Adapter::distinct_hardware(&Adapter::allotted().unwrap_or_default())),
            (Backend::Both, None) => {
                let all = Adapter::allotted()?;
                let hardware = Adapter::distinct_hardware(&all);
                Ok(if hardware.is_empty() { all.into_iter().take(1).collect() } else { hardware })
            }
            (Backend::Gpu, None) => Ok(vec![Adapter::best()?]),
            (_, Some(text)) => Ok(vec![Adapter::named(text)?]),
        }
    }

    /// Runs known and planted hits through every kernel, for primes from 2 to 10^18. A GPU is tested with and
    /// without 64-bit integers, and a batch that needed a retry counts as a failure.
    pub fn self_test(&self) -> Result<Vec<SelfTestResult>> {
        let around = |bits: u32| ((1 << bits) - 100, (1 << bits) + 100);
        let sizes = [
            (2, 100),
            around(16),
            around(25),
            around(31),
            ((1 << 32) - 100, (1 << 32) + 20),
            around(46),
            (PRIME_LIMIT - 50, PRIME_LIMIT),
        ];
        let primes: Vec<u64> = sizes.into_iter().flat_map(|(low, high)| end_primes(low, high)).collect();
        let mut results = Vec::new();
        let mut rng = Rng::new(0);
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
        let adapters = self.adapters()?;
        if adapters.is_empty() || !self.is_gpu_alone() {
            test(format!("CPU ({})", instruction_set()), &Cpu, &Vec::new);
        }
        for adapter in &adapters {
            let has_int64 = adapter.has_int64 && !self.without_int64;
            let choices: &[bool] = if has_int64 { &[false, true] } else { &[false] };
            for &int64 in choices {
                let gpu = Gpu::open(adapter, int64)?;
                let bits = if int64 { 64 } else { 32 };
                test(format!("{} ({bits}-bit)", adapter.name), &gpu, &|| gpu.activity().rejections.clone());
            }
        }
        Ok(results)
    }
}

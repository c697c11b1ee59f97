//! The devices of a search.

use super::device::Device;
use super::gpu::adapter::Adapter;
use super::gpu::{Activity, Gpu};
use super::hardware::{Backend, Hardware, thread_count};
use super::selftest::{Check, end_primes};
use crate::arith::factoring::Threads;
use crate::arith::primes::NARROW;
use crate::error::Result;
use crate::message::Message;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

/// Each worker waits for its own batch, so two workers keep two batches in flight.
const GPU_WORKERS: usize = 2;

/// If this is 1, the CPU waits for each GPU's self-test and shaders, so that even a short search is shared.
const WAIT_VARIABLE: &str = "DEDEKIND_WAIT_FOR_GPU";

/// The primes of a self-test: some from both ends of the range.
fn test_primes(range: Option<(u64, u64)>) -> Vec<u64> {
    let (low, high) = range.unwrap_or((2, NARROW));
    let mut primes = end_primes(low, high);
    // A range that passes 2^32 takes two kinds of arithmetic.
    if low < NARROW && NARROW < high {
        primes.extend(end_primes(NARROW - 20, NARROW));
    }
    primes.sort_unstable();
    primes.dedup();
    primes
}

fn gpu_beside_cpu(gpu: Gpu, checks: &[Check], primes: &[u64], threads: usize) -> Result<Device> {
    if gpu.has_planned_failure() || std::env::var_os(WAIT_VARIABLE).is_some_and(|value| value == "1") {
        Ok(Device::awaited_gpu(gpu, GPU_WORKERS, checks, primes))
    } else {
        Device::background_gpu(gpu, GPU_WORKERS, checks, primes, threads)
    }
}

pub struct Engine {
    /// If there are several, the first is the CPU.
    pub devices: Vec<Arc<Device>>,
    /// The quadratic sieve borrows those that are idle.
    pub threads: Threads,
    /// What the summary says after their names.
    remark: String,
    warnings: Mutex<Vec<Message>>,
}

impl Engine {
    /// Opens the devices. Each GPU runs the checks before it gets any work, and the CPU does not wait for that.
    pub fn start(hardware: &Hardware, checks: &[Check], primes: Option<(u64, u64)>) -> Result<Self> {
        let threads = thread_count(hardware.threads)?;
        let cpu = Device::cpu(threads);
        let primes = test_primes(primes);
        let adapters = hardware.adapters()?;
        let open = |adapter: &Adapter| Gpu::open(adapter, adapter.has_int64 && !hardware.without_int64);

        if hardware.is_gpu_alone() {
            let gpu = Device::awaited_gpu(open(&adapters[0])?, threads.max(GPU_WORKERS), checks, &primes);
            return Ok(Self::of(vec![gpu.with_screens()], threads, format!(", with {}", cpu.name)));
        }
        let checks: Vec<Check> = checks.iter().filter(|check| check.is_of_a_sieve()).cloned().collect();
        let mut remark = String::from(match hardware.backend {
            Backend::Cpu => "",
            Backend::Auto if adapters.is_empty() => ", as no hardware GPU was found or allotted",
            _ if adapters.is_empty() => ", as no adapter was found or allotted",
            _ if checks.is_empty() => ", as this route has no sieve for a GPU",
            _ => "",
        });
        let mut devices = vec![cpu];
        for adapter in adapters.iter().filter(|_| !checks.is_empty()) {
            match open(adapter).and_then(|gpu| gpu_beside_cpu(gpu, &checks, &primes, threads)) {
                Ok(gpu) => devices.push(gpu),
                Err(error) => remark += &format!("; {error}"),
            }
        }
        Ok(Self::of(devices, threads, remark))
    }

    fn of(devices: Vec<Device>, threads: usize, remark: String) -> Self {
        Self {
            devices: devices.into_iter().map(Arc::new).collect(),
            threads: Threads::new(threads),
            remark,
            warnings: Mutex::default(),
        }
    }

    pub fn workers(&self) -> Vec<usize> {
        self.devices.iter().map(|device| device.workers).collect()
    }

    /// The devices, and their shares of the work if there are several.
    pub fn name(&self) -> String {
        if let [only] = &self.devices[..] {
            let failure = if only.is_retired() { "; the GPU failed and the CPU took over" } else { "" };
            return format!("{}{}{failure}", only.name, self.remark);
        }
        let total: f64 = self.devices.iter().map(|device| device.work.load(Relaxed) as f64).sum();
        let share = |device: &Arc<Device>| {
            let fate = if device.is_retired() {
                ", then it failed"
            } else if device.is_untested() {
                ", as it was not ready yet"
            } else if device.is_dropped.load(Relaxed) {
                ", then dropped since the total was higher without it"
            } else {
                ""
            };
            format!(
                "{}: {:.1}% of the work{fate}",
                device.name,
                100.0 * device.work.load(Relaxed) as f64 / total.max(1.0)
            )
        };
        self.devices.iter().map(share).collect::<Vec<String>>().join("; ") + &self.remark
    }

    /// What the user must be told about the devices. Later calls only add to the end.
    pub fn warnings(&self) -> Vec<Message> {
        let mut told = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        let mut new: Vec<Message> = self.devices.iter().flat_map(|device| device.warnings()).collect();
        for warning in told.iter() {
            if let Some(place) = new.iter().position(|other| other == warning) {
                new.remove(place);
            }
        }
        told.append(&mut new);
        told.clone()
    }

    /// What all GPUs together have done, if there are any.
    pub fn activity(&self) -> Option<Activity> {
        self.devices.iter().filter_map(|device| device.activity()).reduce(|a, b| Activity {
            batches: a.batches + b.batches,
            dispatches: a.dispatches + b.dispatches,
            invocations: a.invocations + b.invocations,
            checking: a.checking + b.checking,
            rejections: [a.rejections, b.rejections].concat(),
            has_miscomputed: a.has_miscomputed || b.has_miscomputed,
        })
    }
}

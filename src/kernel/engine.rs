//! The devices of a search.

use super::device::Device;
use super::gpu::Activity;
use super::hardware::{Backend, Hardware, thread_count};
use super::selftest::{Check, end_primes};
use crate::arith::primes::NARROW;
use crate::error::Result;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

/// Each worker waits for its own batch, so two workers keep two batches in flight.
const GPU_WORKERS: usize = 2;

pub struct Engine {
    /// If there are several, the first is the CPU.
    pub devices: Vec<Arc<Device>>,
    /// What the summary says after their names.
    remark: String,
    warnings: Mutex<Vec<String>>,
}

impl Engine {
    /// Opens the devices, and runs the checks on each GPU with primes from both ends of the range.
    pub fn start(hardware: &Hardware, checks: &[Check], primes: Option<(u64, u64)>) -> Result<Self> {
        let (threads, int64) = (thread_count(hardware.threads)?, !hardware.without_int64);
        let (cpu, (low, high)) = (Device::cpu(threads), primes.unwrap_or((2, NARROW)));
        // A range that passes 2^32 takes two kinds of arithmetic.
        let edge = if low < NARROW && NARROW < high { end_primes(NARROW - 20, NARROW) } else { Vec::new() };
        let mut primes = [end_primes(low, high), edge].concat();
        primes.sort_unstable();
        primes.dedup();

        if hardware.is_gpu_alone() {
            let gpu = Device::gpu(&hardware.adapters()?[0], int64, threads.max(GPU_WORKERS), checks, &primes)?;
            return Ok(Self::of(vec![gpu.with_screens()], format!(", with {}", cpu.name)));
        }
        let (adapters, checks): (_, Vec<Check>) =
            (hardware.adapters()?, checks.iter().filter(|check| check.is_of_a_sieve()).cloned().collect());
        let mut remark = String::from(match hardware.backend {
            Backend::Cpu => "",
            Backend::Auto if adapters.is_empty() => ", as no hardware GPU was found or allotted",
            _ if adapters.is_empty() => ", as no adapter was found or allotted",
            _ if checks.is_empty() => ", as this route has no sieve for a GPU",
            _ => "",
        });
        let mut devices = vec![cpu];
        for adapter in adapters.iter().filter(|_| !checks.is_empty()) {
            match Device::gpu(adapter, int64, GPU_WORKERS, &checks, &primes) {
                Ok(gpu) => devices.push(gpu),
                Err(error) => remark += &format!("; {error}"),
            }
        }
        Ok(Self::of(devices, remark))
    }

    fn of(devices: Vec<Device>, remark: String) -> Self {
        Self { devices: devices.into_iter().map(Arc::new).collect(), remark, warnings: Mutex::default() }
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
            let fate = match (device.is_retired(), device.is_dropped.load(Relaxed)) {
                (true, _) => ", then it failed",
                (_, true) => ", then dropped since the total was higher without it",
                _ => "",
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
    pub fn warnings(&self) -> Vec<String> {
        let mut told = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        let mut new: Vec<String> = self.devices.iter().flat_map(|device| device.warnings()).collect();
        for warning in told.iter() {
            new.iter().position(|other| other == warning).map(|place| new.remove(place));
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

//! Cuts work into batches, and accepts a batch only after checking it.

use super::device::{Control, Device, PROBES, Pass, Program, Report};
use super::shader::{SENTINEL, Shader, WORKGROUP};
use super::{adapter::Adapter, fault::Fault};
use crate::arith::rng::Rng;
use crate::error::{Error, Result};
use crate::kernel::twin::{Outcome, mix};
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const HIT_CAPACITY: u32 = 1 << 15;
const ATTEMPTS: u32 = 3;

/// Far below any watchdog, and far above the cost of a submission.
const BATCH_TIME: Duration = Duration::from_millis(50);

/// The budget of the first batch, in the units of [`Workload::task_cost`].
const FIRST_BUDGET: u64 = 10_000_000;

/// wgpu's default limit of workgroups in one dimension.
const MAX_TASKS: u32 = 65_535 * WORKGROUP;

/// Numbered tasks for one shader, each of which is one invocation.
pub trait Workload {
    fn shader(&self) -> Shader;
    fn entry(&self) -> &'static str;
    fn input(&self) -> &[u32];
    fn tasks(&self) -> u32;
    /// Roughly the nanoseconds that one core would spend on a task.
    fn task_cost(&self) -> u64;
    fn twin(&self, task: u32) -> Outcome;

    fn arguments(&self) -> [u32; 12] {
        [0; 12]
    }

    /// The passes that fill the scratch texture, its size in words, and its first rows. Each invocation of those
    /// passes reports `SENTINEL`.
    fn preparation(&self) -> (Vec<Pass>, u32, &[u32]) {
        (Vec::new(), 0, &[])
    }

    /// The program that runs this many tasks.
    fn program(&self, tasks: u32) -> Program<'_> {
        let (mut passes, scratch_words, preset) = self.preparation();
        passes.push((self.entry(), tasks));
        Program { shader: self.shader(), passes, input: self.input(), scratch_words, preset }
    }

    /// What the task reports beyond `SENTINEL`.
    fn steps(&self, _task: u32) -> u32 {
        0
    }

    /// Whether this hit says that the task was not finished, so that its checksum means nothing.
    fn is_declined(&self, _value: u32) -> bool {
        false
    }
}

pub struct Gpu {
    device: Device,
    pub(super) hit_capacity: u32,
    fault: Option<Fault>,
    batches: AtomicU32,
    budgets: HashMap<Shader, AtomicU64>,
    /// Why batches were rejected, whether or not a retry then passed.
    rejections: Mutex<Vec<String>>,
    seed: u64,
    checking_nanoseconds: AtomicU64,
}

impl Gpu {
    pub fn open(adapter: &Adapter, int64: bool) -> Result<Self> {
        Ok(Self {
            device: Device::open(adapter, int64)?,
            hit_capacity: HIT_CAPACITY,
            fault: Fault::from_environment()?,
            batches: AtomicU32::new(0),
            budgets: Shader::all().map(|shader| (shader, AtomicU64::new(FIRST_BUDGET))).collect(),
            rejections: Mutex::default(),
            seed: RandomState::new().hash_one(0),
            checking_nanoseconds: AtomicU64::new(0),
        })
    }

    pub fn batches(&self) -> u32 {
        self.batches.load(Relaxed)
    }

    /// The time that the CPU has spent on recomputing samples.
    pub fn checking_time(&self) -> Duration {
        Duration::from_nanos(self.checking_nanoseconds.load(Relaxed))
    }

    pub fn rejections(&self) -> Vec<String> {
        self.rejections.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// How much task cost one batch of this shader should have.
    pub(super) fn budget(&self, shader: Shader) -> u64 {
        self.budgets[&shader].load(Relaxed)
    }

    /// All hits (task, value), sorted.
    pub(super) fn run(&self, workload: &dyn Workload) -> Result<Vec<[u32; 2]>> {
        let (mut hits, mut next) = (Vec::new(), 0);
        while next < workload.tasks() {
            let (budget, left) = (self.budget(workload.shader()), workload.tasks() - next);
            let fitting = (budget / workload.task_cost()).clamp(WORKGROUP.into(), (MAX_TASKS / 2).into()) as u32;
            let (count, started) = (if left <= 2 * fitting { left } else { fitting }, Instant::now());
            self.run_batch(workload, next..next + count, &mut hits)?;
            next += count;
            let rate = (u64::from(count) * workload.task_cost()) as f64 / started.elapsed().as_secs_f64();
            if count >= fitting / 2 {
                let wanted = ((rate * BATCH_TIME.as_secs_f64()) as u64).clamp(budget / 2, budget * 2);
                self.budgets[&workload.shader()].store(wanted.max(FIRST_BUDGET), Relaxed);
            }
        }
        hits.sort_unstable();
        Ok(hits)
    }

    fn run_batch(&self, workload: &dyn Workload, tasks: Range<u32>, hits: &mut Vec<[u32; 2]>) -> Result<()> {
        let mut reason = String::new();
        for _ in 0..ATTEMPTS {
            match self.attempt(workload, &tasks) {
                Ok(Some(found)) => {
                    hits.extend(found);
                    return Ok(());
                }
                Ok(None) => {
                    let middle = tasks.start.midpoint(tasks.end);
                    return [tasks.start..middle, middle..tasks.end]
                        .into_iter()
                        .try_for_each(|half| self.run_batch(workload, half, hits));
                }
                Err(why) => reason = why,
            }
            self.rejections.lock().unwrap_or_else(PoisonError::into_inner).push(reason.clone());
        }
        Err(Error::failure(format!("a batch failed {ATTEMPTS} times: {reason}")))
    }

    /// The hits of a sound batch, `None` if they did not fit the buffer, or why the batch is unsound.
    fn attempt(&self, workload: &dyn Workload, tasks: &Range<u32>) -> Result<Option<Vec<[u32; 2]>>, String> {
        let batch = self.batches.fetch_add(1, Relaxed).wrapping_add(1).max(1);
        let mut rng = Rng::new(self.seed ^ u64::from(batch));
        let probes: [u32; PROBES] = std::array::from_fn(|_| tasks.start + rng.below(tasks.len() as u64) as u32);
        let (first_task, count, arguments) = (tasks.start, tasks.len() as u32, workload.arguments());
        let control = Control {
            batch,
            first_task,
            tasks: count,
            hit_capacity: self.hit_capacity,
            probes,
            sentinel: [SENTINEL; 4],
            arguments,
        };
        let program = workload.program(count);
        let mut report = self.device.submit(&program, &control)?;
        if let Some(fault) = &self.fault {
            report = fault.apply(batch, &self.device, report)?;
        }

        let sentinels = program.passes.iter().map(|(_, invocations)| invocations.wrapping_mul(SENTINEL));
        let work = sentinels.chain(tasks.clone().map(|task| workload.steps(task))).fold(0, u32::wrapping_add);
        if report.header.batch != batch {
            return Err("the batch came back without its id".into());
        }
        if report.header.work != work {
            return Err(format!("the batch counted {} steps of work instead of {work}", report.header.work));
        }
        if report.header.hit_count > self.hit_capacity && count > 1 {
            return Ok(None);
        }
        let (started, verdict) = (Instant::now(), check_hits(workload, tasks, &probes, &report));
        self.checking_nanoseconds.fetch_add(started.elapsed().as_nanos() as u64, Relaxed);
        verdict.map(|()| Some(report.hits))
    }
}

fn check_hits(workload: &dyn Workload, tasks: &Range<u32>, probes: &[u32], report: &Report) -> Result<(), String> {
    let sum = report.hits.iter().map(|&[task, value]| mix(mix(0, task), value)).fold(0, u32::wrapping_add);
    if sum != report.header.hit_sum || report.hits.iter().any(|[task, _]| !tasks.contains(task)) {
        return Err("the list of hits does not match its checksum".into());
    }
    for (&probe, checksum) in probes.iter().zip(report.header.checksums) {
        let mut hits: Vec<u32> =
            report.hits.iter().filter(|[task, _]| *task == probe).map(|[_, value]| *value).collect();
        hits.sort_unstable();
        if !hits.iter().any(|&value| workload.is_declined(value))
            && workload.twin(probe) != (Outcome { checksum, hits })
        {
            return Err("residues recomputed on the CPU differ from the device's".into());
        }
    }
    Ok(())
}

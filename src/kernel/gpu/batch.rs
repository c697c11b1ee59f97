//! Cuts work into batches, and accepts a batch only after checking it.

use super::adapter::Adapter;
use super::connection::Connection;
use super::fault::DeviceFault;
use super::program::{Control, PROBES, Program, ShaderHit, ShaderReport, whole};
use super::shader::{SENTINEL, Shader, WORKGROUP};
use super::workloads::{Workload, curves};
use crate::arith::factoring::Capacity;
use crate::arith::factoring::ecm::LEVELS;
use crate::arith::rng::Rng;
use crate::error::{Error, ErrorKind, Result};
use crate::kernel::twin::{TwinOutcome, mix};
use crate::kernel::{Kernels, Survey};
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const HIT_CAPACITY: u32 = 1 << 15;
const ATTEMPTS: u32 = 3;

/// Far below any watchdog, and far above the cost of a submission.
const BATCH_TIME: Duration = Duration::from_millis(50);

/// This many invocations fill a large card. To reach it, a batch may take `STRETCH` times as long.
pub const FULL_DISPATCH: u32 = 1 << 17;
const STRETCH: u32 = 5;

/// The budget of the first batch, in the units of [`Workload::task_cost`].
const FIRST_BUDGET: u64 = 20_000_000;

/// How many times as many curves a GPU tries as a core.
const CURVE_DEPTH: u64 = 16;

/// The most tasks in a batch, so that a place among them times a small number fits a word.
const MOST_TASKS: u32 = 1 << 29;

/// The hits (task, value), with the account of the primes if the shader keeps one.
pub type Hits = Survey<(u32, u64)>;

/// What a device has done so far.
#[derive(Clone, Debug, Default)]
pub struct Activity {
    pub batches: u32,
    pub dispatches: u64,
    pub invocations: u64,
    /// The time that the CPU has spent on recomputing samples.
    pub checking: Duration,
    /// Why batches were rejected, whether or not a retry then passed.
    pub rejections: Vec<String>,
    /// Whether a sample was ever wrong.
    pub has_miscomputed: bool,
}

/// Why a batch is not used.
enum Rejection {
    /// A check of the whole batch failed, and a retry must pass the same check.
    Damaged(String),
    /// A sample is wrong. A retry could pass with the same errors outside its own sample, so there is none.
    Miscomputed,
    /// It was not run: its shader is being compiled, or the search is over.
    Unready,
}

/// Whether an error of a [`Gpu`] only says that it cannot do the work now. The device is not at fault.
pub fn is_unready(error: &Error) -> bool {
    error.kind() == ErrorKind::Interrupted
}

impl From<String> for Rejection {
    fn from(why: String) -> Self {
        Self::Damaged(why)
    }
}

pub struct Gpu {
    connection: Connection,
    /// The adapter's, with its driver.
    pub name: String,
    is_hardware: bool,
    pub(super) hit_capacity: u32,
    fault: Option<DeviceFault>,
    batches: AtomicU32,
    /// How much task cost one batch of each shader should have.
    budgets: HashMap<Shader, AtomicU64>,
    activity: Mutex<Activity>,
    seed: u64,
    /// Whether a call waits for a shader to compile, once the self-test is over. If not, it fails as unready.
    pub waits_for_compiler: bool,
    is_tested: AtomicBool,
    is_abandoned: AtomicBool,
}

impl Gpu {
    pub fn open(adapter: &Adapter, int64: bool) -> Result<Self> {
        Ok(Self {
            connection: Connection::open(adapter, int64)?,
            name: adapter.to_string(),
            is_hardware: adapter.is_hardware,
            hit_capacity: HIT_CAPACITY,
            fault: DeviceFault::from_environment()?,
            batches: AtomicU32::new(0),
            budgets: Shader::all().map(|shader| (shader, AtomicU64::new(FIRST_BUDGET))).collect(),
            activity: Mutex::default(),
            seed: RandomState::new().hash_one(0),
            waits_for_compiler: true,
            is_tested: AtomicBool::new(false),
            is_abandoned: AtomicBool::new(false),
        })
    }

    pub fn activity(&self) -> MutexGuard<'_, Activity> {
        self.activity.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// From here on, the activity is that of the search.
    pub fn end_self_test(&self) {
        let mut activity = self.activity();
        *activity = Activity { rejections: std::mem::take(&mut activity.rejections), ..Activity::default() };
        self.is_tested.store(true, SeqCst);
    }

    /// Whether its self-test is over, with any outcome.
    pub fn is_tested(&self) -> bool {
        self.is_tested.load(SeqCst)
    }

    pub fn is_compiling(&self) -> bool {
        self.connection.pipelines.is_compiling()
    }

    /// Whether a fault is injected that a search should meet, however short it is.
    pub fn has_planned_failure(&self) -> bool {
        self.fault.as_ref().is_some_and(DeviceFault::is_failure)
    }

    /// Starts no further batch, so that a self-test which nobody waits for ends soon.
    pub fn abandon(&self) {
        self.is_abandoned.store(true, SeqCst);
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(SeqCst)
    }

    /// Loses the device for good, as a driver reset would.
    pub(super) fn destroy(&self) {
        self.connection.destroy();
    }

    pub(super) fn is_hardware(&self) -> bool {
        self.is_hardware
    }

    /// Many numbers get more curves than on a core, so that few are left to the host's sieve.
    pub fn capacity_for_curves(&self, numbers: usize) -> Capacity {
        let (_, quota) = LEVELS[curves::HIGHEST_LEVEL];
        if numbers * quota as usize <= 2 * self.fewest_curves() {
            return Capacity::OF_A_CORE;
        }
        let width = if self.is_hardware { FULL_DISPATCH as usize } else { 8 * self.fewest_curves() };
        Capacity { width, depth: CURVE_DEPTH, highest_level: curves::HIGHEST_LEVEL }
    }

    /// The most that a batch may use.
    pub(super) fn scratch_words(&self) -> u32 {
        self.connection.scratch_words()
    }

    /// How many things of this cost make a batch, if `full` of them fill the device.
    pub(super) fn batch_size(&self, shader: Shader, cost: f64, full: u32) -> u32 {
        let by_time = self.budgets[&shader].load(Relaxed) as f64 / cost;
        let stretched = f64::from(full).min(f64::from(STRETCH) * by_time);
        (by_time.max(stretched) as u32).max(1)
    }

    /// Takes the first of some equal parts, which have `size` items or up to twice that, but no more than `most`.
    pub(super) fn take_evenly<'a, T>(items: &mut &'a [T], size: u32, most: u32) -> &'a [T] {
        let parts = (items.len() / size as usize).max(items.len().div_ceil(most.max(1) as usize));
        let (first, rest) = items.split_at(items.len().div_ceil(parts));
        *items = rest;
        first
    }

    /// The hits are sorted.
    pub(super) fn run(&self, workload: &dyn Workload) -> Result<Hits> {
        let mut hits = Hits::default();
        let mut next = 0;
        while next < workload.tasks() {
            let size = self.batch_size(workload.shader(), workload.task_cost(), workload.full_batch());
            let left = workload.tasks() - next;
            let parts = if workload.is_one_batch() { 1 } else { left / size.clamp(WORKGROUP, MOST_TASKS / 2) };
            let count = left.div_ceil(parts.max(1)).next_multiple_of(workload.granule());
            self.run_batch(workload, next..next + count, &mut hits)?;
            next += count;
        }
        hits.found.sort_unstable();
        Ok(hits)
    }

    fn run_batch(&self, workload: &dyn Workload, tasks: Range<u32>, hits: &mut Hits) -> Result<()> {
        let mut reason = String::new();
        for _ in 0..ATTEMPTS {
            match self.attempt(workload, &tasks) {
                Ok(Some(found)) => {
                    hits.append(found);
                    return Ok(());
                }
                Ok(None) => {
                    let middle = tasks.start + tasks.len() as u32 / workload.granule() / 2 * workload.granule();
                    self.run_batch(workload, tasks.start..middle, hits)?;
                    return self.run_batch(workload, middle..tasks.end, hits);
                }
                Err(Rejection::Damaged(why)) => reason = why,
                Err(Rejection::Unready) => return Err(Error::new(ErrorKind::Interrupted, "the GPU is not ready")),
                Err(Rejection::Miscomputed) => {
                    self.activity().has_miscomputed = true;
                    return Err(Error::failure("residues recomputed on the CPU differ from the device's"));
                }
            }
            self.activity().rejections.push(reason.clone());
        }
        Err(Error::failure(format!("a batch failed {ATTEMPTS} times: {reason}")))
    }

    /// Moves a shader's budget toward what the device would do in `BATCH_TIME`.
    fn learn(&self, shader: Shader, cost: f64, time: Duration) {
        let budget = self.budgets[&shader].load(Relaxed);
        if cost >= budget as f64 / 2.0 {
            let wanted = (cost * BATCH_TIME.as_secs_f64() / time.as_secs_f64()) as u64;
            self.budgets[&shader].store(wanted.clamp(budget / 2, budget * 4).max(FIRST_BUDGET / 4), Relaxed);
        }
    }

    fn can_run(&self, program: &Program<'_>) -> Result<bool, String> {
        if self.is_abandoned() {
            return Ok(false);
        }
        if self.waits_for_compiler || !self.is_tested() {
            return Ok(true);
        }
        self.connection.pipelines.request(program).map_err(|error| error.to_string())
    }

    /// What a sound batch found, `None` if that did not fit the buffers, or why the batch is unsound.
    fn attempt(&self, workload: &dyn Workload, tasks: &Range<u32>) -> Result<Option<Hits>, Rejection> {
        let program = workload.program(tasks);
        if !self.can_run(&program)? {
            return Err(Rejection::Unready);
        }
        let batch = self.batches.fetch_add(1, Relaxed).wrapping_add(1).max(1);
        let mut rng = Rng::new(self.seed ^ u64::from(batch));
        // One probe is any task at all, in case the device does what it should not.
        let probes: [u32; PROBES] = std::array::from_fn(|i| {
            let task = tasks.start + rng.below(tasks.len() as u64) as u32;
            if i == 0 { task } else { workload.probe_from(task..tasks.end) }
        });
        let hit_capacity = self.hit_capacity;
        let control =
            Control { batch, first_task: tasks.start, hit_capacity, probes, sentinel: SENTINEL, ..Control::default() };
        let (mut report, time) = self.connection.submit(&program, &control)?;
        if let Some(fault) = &self.fault {
            report = fault.apply(batch, self, report)?;
        }
        self.learn(program.shader, tasks.len() as f64 * workload.task_cost(), time);

        let header = report.header;
        let started = Instant::now();
        if header.batch != batch {
            return Err(Rejection::Damaged("the batch came back without its id".into()));
        }
        let has_overflowed = header.hit_count > hit_capacity || !program.has_room_for(header.listed);
        let can_be_split = tasks.len() as u32 > workload.granule();
        if has_overflowed && can_be_split {
            return Ok(None);
        }
        let work = program.work(header.listed);
        if header.work != work {
            return Err(format!("the batch counted {} steps of work instead of {work}", header.work).into());
        }
        let found = audit(workload, tasks, &probes, &report)?;
        let mut activity = self.activity();
        activity.batches += 1;
        activity.dispatches += program.passes.len() as u64;
        activity.invocations += program.passes.iter().map(|pass| u64::from(pass.invocations)).sum::<u64>();
        activity.checking += started.elapsed();
        Ok(Some(Hits { found, primes: header.primes.into(), checksum: whole(header.sum) }))
    }
}

/// Returns the true hits, if their list is whole and the probes agree with the twin.
fn audit(
    workload: &dyn Workload,
    tasks: &Range<u32>,
    probes: &[u32],
    report: &ShaderReport,
) -> Result<Vec<(u32, u64)>, Rejection> {
    let hash = |hit: &ShaderHit| [hit.task, hit.value[0], hit.value[1]].into_iter().fold(0, mix);
    let sum = report.hits.iter().map(hash).fold(0, u32::wrapping_add);
    if sum != report.header.hit_sum || report.hits.iter().any(|hit| !tasks.contains(&hit.task)) {
        return Err(Rejection::Damaged("the list of hits does not match its checksum".into()));
    }
    let mut found: Vec<(u32, u64)> = report.hits.iter().map(|hit| (hit.task, whole(hit.value))).collect();
    found.retain(|&(task, value)| workload.confirms(task, value));
    for (&probe, checksum) in probes.iter().zip(report.header.checksums) {
        let mut hits: Vec<u64> = found.iter().filter(|(task, _)| *task == probe).map(|(_, value)| *value).collect();
        hits.sort_unstable();
        let is_declined = hits.iter().any(|&value| workload.is_declined(value));
        if !is_declined && workload.twin(probe) != (TwinOutcome { checksum, hits }) {
            return Err(Rejection::Miscomputed);
        }
    }
    Ok(found)
}

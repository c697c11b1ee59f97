//! Shares pieces of work among the devices. Each gets the next piece when it has room, in the size that it does in a
//! set time, so the shares follow the measured rates. No result depends on any of this.

use super::pool::Pool;
use super::trial::Trials;
use crate::error::Result;
use crate::kernel::device::Device;
use crate::kernel::engine::Engine;
use std::cell::Cell;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The time that a piece should take on a core: long beside handing it over, and short for the eye. Beside a GPU it
/// is longer, so that few pieces wait behind one of the GPU's.
const PIECE: Duration = Duration::from_millis(15);
const PIECE_BESIDE_A_GPU: Duration = Duration::from_millis(60);

/// A piece for a GPU holds a few batches. Its workers take turns, so each waits this long for each of them. Beside the
/// CPU a turn is half as long, which shortens the trial of the GPU and the wait for its last piece.
const GPU_TURN: Duration = Duration::from_millis(150);
const LONGEST_PIECE: Duration = Duration::from_secs(1);

/// The most members in a piece, whose rows wait in memory. A GPU takes more, to fill its batches.
pub const MOST_MEMBERS: u64 = 1 << 13;
const GPU_SCALE: u64 = 4;

/// The least and the greatest piece of a sieve, in nanoseconds of its own estimate.
const SIEVE_PIECES: (u64, u64) = (200_000, 1 << 40);

/// A GPU's first piece is this many times the least, so that even its first batches are not tiny.
const GPU_START: u64 = 32;

/// The size of a device's next piece, adapted so that a piece takes a set time.
struct Pace {
    size: AtomicU64,
    smallest: u64,
    largest: u64,
    target: Duration,
}

impl Pace {
    fn learn(&self, size: u64, time: Duration) {
        let ratio = self.target.as_secs_f64() / time.as_secs_f64();
        let current = self.size.load(Relaxed);
        if size > 0 && (ratio < 1.0 || size >= current / 4) {
            let wanted = ((size as f64 * ratio) as u64).clamp(current / 4, 4 * current);
            self.size.store(wanted.clamp(self.smallest, self.largest), Relaxed);
        }
    }
}

pub struct Sharing {
    devices: Vec<(Arc<Device>, Arc<Pace>)>,
    trials: Arc<Mutex<Trials>>,
    /// The device for which the next piece is being made.
    next: Cell<usize>,
    /// Whether the pieces count toward the devices' shares.
    counts: bool,
}

fn lock(trials: &Mutex<Trials>) -> MutexGuard<'_, Trials> {
    trials.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Sharing {
    fn new(devices: &[Arc<Device>], smallest: u64, largest: u64, gpu_start: u64) -> Self {
        let pace = |device: &Arc<Device>| {
            let pace = if device.is_gpu() {
                let turn = if devices.len() > 1 { GPU_TURN / 2 } else { GPU_TURN };
                let target = (turn * device.workers as u32).min(LONGEST_PIECE);
                Pace { size: AtomicU64::new(smallest * gpu_start), smallest, largest: largest * GPU_SCALE, target }
            } else {
                let target = if devices.len() > 1 { PIECE_BESIDE_A_GPU } else { PIECE };
                Pace { size: AtomicU64::new(smallest), smallest, largest, target }
            };
            (device.clone(), Arc::new(pace))
        };
        let trials = Arc::new(Mutex::new(Trials::new(devices.len())));
        Self { devices: devices.iter().map(pace).collect(), trials, next: Cell::new(0), counts: true }
    }

    /// In members.
    pub fn of_members(engine: &Engine, smallest: u64) -> Self {
        Self::new(&engine.devices, smallest, MOST_MEMBERS, 1)
    }

    /// In members that a sieve has left. They are exact work, so no other device helps the first.
    pub fn of_waiting(engine: &Engine) -> Self {
        Self { counts: false, ..Self::new(&engine.devices[..1], 1, MOST_MEMBERS, 1) }
    }

    /// In points of the box, of which only a few are written down.
    pub fn of_points(engine: &Engine, smallest: u64) -> Self {
        Self::new(&engine.devices, smallest, SIEVE_PIECES.1, GPU_SCALE)
    }

    /// In nanoseconds of the sieves' own estimates.
    pub fn of_primes(engine: &Engine) -> Self {
        Self::new(&engine.devices, SIEVE_PIECES.0, SIEVE_PIECES.1, GPU_START)
    }

    /// The size wanted of the piece that [`Self::run`] is asking for.
    pub fn size(&self) -> u64 {
        self.devices[self.next.get()].1.size.load(Relaxed)
    }

    /// Whether that piece is for a GPU that has not failed.
    pub fn is_for_gpu(&self) -> bool {
        let (device, _) = &self.devices[self.next.get()];
        device.is_gpu() && !device.is_retired()
    }

    /// Runs jobs, each given with its size, as [`Pool::run`] does.
    pub fn run<T: Send + 'static, F: FnOnce(&Device) -> Result<T> + Send + 'static>(
        &self,
        pool: &Pool,
        mut jobs: impl Iterator<Item = (u64, F)>,
        consume: impl FnMut(Option<T>) -> Result<()>,
    ) -> Result<()> {
        let is_open = |place: usize| match self.devices.get(place) {
            Some((device, _)) if place > 0 => {
                let mut trials = lock(&self.trials);
                if device.is_preparing() {
                    trials.postpone(place);
                    return false;
                }
                let is_open = trials.admits(place, device.is_retired());
                device.is_dropped.store(trials.has_dropped(place), Relaxed);
                is_open
            }
            device => device.is_some(),
        };
        let next = |place: usize| {
            self.next.set(place);
            let (size, job) = jobs.next()?;
            let (device, pace) = self.devices[place].clone();
            let trials = self.trials.clone();
            let counts = self.counts;
            Some(move || {
                let ticket = lock(&trials).start(place, size);
                let started = Instant::now();
                let result = job(&device);
                pace.learn(size, started.elapsed());
                lock(&trials).finish(ticket);
                device.work.fetch_add(size * u64::from(counts), Relaxed);
                result
            })
        };
        lock(&self.trials).resume();
        let outcome = pool.run_on_devices(is_open, next, consume);
        lock(&self.trials).pause();
        outcome
    }
}

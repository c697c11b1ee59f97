//! Worker threads whose results come back in the order of the work.

use crate::error::{Error, Result};
use crate::kernel::engine::Engine;
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Pieces vary in length, and with this many waiting for each thread, none runs dry behind a slow one.
const JOBS_AHEAD: usize = 3;

/// The time that a piece of work should take: long beside handing it over, and short for the eye.
const PIECE: Duration = Duration::from_millis(15);

/// A GPU needs pieces this many times as large, to fill batches of about 50 ms.
const GPU_SCALE: u32 = 4;

/// The most members in a piece, whose rows wait in memory.
const MOST_MEMBERS: u64 = 1 << 13;

/// The least and the greatest piece of a sieve, in nanoseconds of its own estimate.
const SIEVE_PIECES: (u64, u64) = (200_000, 1 << 36);

/// How often the caller hears from the pool while it waits.
const TICK: Duration = Duration::from_millis(50);

/// How long an abandoned piece of work is waited for.
const GRACE: Duration = Duration::from_secs(2);

type Work = Box<dyn FnOnce() + Send>;

pub struct Pool {
    queue: Option<Sender<Work>>,
    waiting: Receiver<Work>,
    workers: Vec<JoinHandle<()>>,
}

impl Pool {
    pub fn new(threads: usize) -> Result<Self> {
        let (queue, waiting) = crossbeam_channel::unbounded::<Work>();
        let spawn = |_: usize| {
            let waiting = waiting.clone();
            std::thread::Builder::new().spawn(move || waiting.iter().for_each(|work| work()))
        };
        let workers = (0..threads)
            .map(spawn)
            .collect::<Result<_, _>>()
            .map_err(|cause| Error::failure(format!("cannot start a thread: {cause}")))?;
        Ok(Self { queue: Some(queue), waiting, workers })
    }

    /// Runs the jobs and hands over their results in order. While it waits, it hands over `None` now and then.
    /// Only a few jobs are taken ahead, so memory stays bounded.
    pub fn run<T: Send + 'static, F: FnOnce() -> Result<T> + Send + 'static>(
        &self,
        mut jobs: impl Iterator<Item = F>,
        mut consume: impl FnMut(Option<T>) -> Result<()>,
    ) -> Result<()> {
        let (mut pending, lost) = (VecDeque::new(), || Error::failure("a worker thread failed"));
        loop {
            for job in jobs.by_ref().take(JOBS_AHEAD * self.workers.len() + 1 - pending.len()) {
                let (sender, result) = crossbeam_channel::bounded(1);
                self.queue
                    .as_ref()
                    .and_then(|queue| queue.send(Box::new(move || drop(sender.send(job())))).ok())
                    .ok_or_else(lost)?;
                pending.push_back(result);
            }
            let Some(front) = pending.front() else { return Ok(()) };
            match front.recv_timeout(TICK) {
                Ok(result) => {
                    pending.pop_front();
                    consume(Some(result?))?;
                }
                Err(RecvTimeoutError::Timeout) => consume(None)?,
                Err(RecvTimeoutError::Disconnected) => return Err(lost()),
            }
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.queue = None;
        self.waiting.try_iter().for_each(drop);
        let started = Instant::now();
        while !self.workers.iter().all(JoinHandle::is_finished) && started.elapsed() < GRACE {
            std::thread::sleep(Duration::from_micros(200));
        }
    }
}

/// The size of the next piece of work, adapted so that a piece takes a set time. No result depends on it.
#[derive(Clone)]
pub struct Pace {
    size: Arc<AtomicU64>,
    smallest: u64,
    largest: u64,
    target: Duration,
}

impl Pace {
    fn new(engine: &Engine, smallest: u64, largest: u64) -> Self {
        let scale = if engine.uses_gpu() { GPU_SCALE } else { 1 };
        Self {
            size: Arc::new(AtomicU64::new(smallest)),
            smallest,
            largest: largest * u64::from(scale),
            target: PIECE * scale,
        }
    }

    /// In members.
    pub fn for_examining(engine: &Engine, smallest: u64) -> Self {
        Self::new(engine, smallest, MOST_MEMBERS)
    }

    /// In nanoseconds of the sieves' own estimates.
    pub fn for_sieving(engine: &Engine) -> Self {
        Self::new(engine, SIEVE_PIECES.0, SIEVE_PIECES.1)
    }

    pub fn size(&self) -> u64 {
        self.size.load(Relaxed)
    }

    /// Does a piece of the given size, and learns from how long it takes.
    pub fn time<T>(&self, size: u64, work: impl FnOnce() -> T) -> T {
        let (started, result) = (Instant::now(), work());
        let (ratio, current) = (self.target.as_secs_f64() / started.elapsed().as_secs_f64(), self.size());
        if ratio < 1.0 || 4 * size >= current {
            self.size.store(
                ((size as f64 * ratio) as u64).clamp(current / 4, 4 * current).clamp(self.smallest, self.largest),
                Relaxed,
            );
        }
        result
    }
}

/// Adds up the work of all threads, with the shares of the pieces that are still under way.
#[derive(Clone, Default)]
pub struct Meter(Arc<Mutex<f64>>);

/// One piece's entry in a [`Meter`].
pub struct Part<'a> {
    meter: &'a Meter,
    size: f64,
    share: Cell<f64>,
}

impl Meter {
    pub fn part(&self, size: u64) -> Part<'_> {
        Part { meter: self, size: size as f64, share: Cell::new(0.0) }
    }

    pub fn read(&self) -> f64 {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Part<'_> {
    /// A share that is less than an earlier one is ignored.
    pub fn set(&self, share: f64) {
        let before = self.share.replace(share.max(self.share.get()));
        *self.meter.0.lock().unwrap_or_else(PoisonError::into_inner) += (self.share.get() - before) * self.size;
    }

    pub fn finish(self) {
        self.set(1.0);
    }
}

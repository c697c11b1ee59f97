//! Worker threads whose results come back in the order of the work.

use crate::error::{Error, ErrorKind, Result};
use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const MAX_THREADS: usize = 1024;
const TICK: Duration = Duration::from_millis(50);

/// How long an abandoned piece of work is waited for.
const GRACE: Duration = Duration::from_secs(2);

type Work = Box<dyn FnOnce() + Send>;

pub struct Pool {
    queue: Option<mpsc::Sender<Work>>,
    workers: Vec<JoinHandle<()>>,
    closed: Arc<AtomicBool>,
}

/// The number of threads to use: all cores that the process may use, unless the caller says otherwise.
pub fn thread_count(wanted: Option<usize>) -> Result<usize> {
    match wanted {
        None => {
            // Slurm confines a task to its cores only where an administrator has set that up.
            let allotted = std::env::var("SLURM_CPUS_PER_TASK").ok().and_then(|count| count.parse().ok());
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            Ok(allotted.map_or(cores, |count: usize| count.clamp(1, cores)))
        }
        Some(count @ 1..=MAX_THREADS) => Ok(count),
        Some(count) => Err(Error::input(format!("cannot use {count} threads: --threads runs from 1 to {MAX_THREADS}"))),
    }
}

pub fn interrupted() -> Error {
    Error::new(ErrorKind::Interrupted, "interrupted")
}

impl Pool {
    pub fn new(threads: usize) -> Result<Self> {
        let (queue, waiting) = mpsc::channel::<Work>();
        let (waiting, closed) = (Arc::new(Mutex::new(waiting)), Arc::new(AtomicBool::new(false)));
        let spawn = |_: usize| {
            let (waiting, closed) = (waiting.clone(), closed.clone());
            let next = move || {
                waiting.lock().unwrap_or_else(PoisonError::into_inner).recv().ok().filter(|_| !closed.load(Relaxed))
            };
            std::thread::Builder::new().spawn(move || std::iter::from_fn(next).for_each(|work| work()))
        };
        let workers = (0..threads)
            .map(spawn)
            .collect::<Result<_, _>>()
            .map_err(|cause| Error::failure(format!("cannot start a thread: {cause}")))?;
        Ok(Self { queue: Some(queue), workers, closed })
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
            for job in jobs.by_ref().take(3 * self.workers.len() + 1 - pending.len()) {
                let (sender, result) = mpsc::sync_channel(1);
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
        self.closed.store(true, Relaxed);
        self.queue = None;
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
    pub fn new(smallest: u64, largest: u64, target: Duration) -> Self {
        Self { size: Arc::new(AtomicU64::new(smallest)), smallest, largest, target }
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

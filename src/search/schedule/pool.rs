//! Worker threads whose results come back in the order of the work.

use crate::arith::interrupt::Interrupt;
use crate::error::{Error, Result};
use crossbeam_channel::{Receiver, Sender};
use std::cell::Cell;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Pieces vary in length, and with this many waiting for each thread, none runs dry behind a slow one.
/// Those of several devices vary more.
const JOBS_AHEAD: usize = 3;
const JOBS_AHEAD_OF_DEVICES: usize = 12;

/// How often the caller hears from the pool while it waits.
const TICK: Duration = Duration::from_millis(50);

/// How long an abandoned piece of work is waited for.
const GRACE: Duration = Duration::from_secs(2);

type Work = Box<dyn FnOnce() + Send>;

/// The threads that work for one device.
struct DeviceThreads {
    queue: Sender<Work>,
    waiting: Receiver<Work>,
    size: usize,
}

pub struct Pool {
    devices: Vec<DeviceThreads>,
    workers: Vec<JoinHandle<()>>,
    /// Stops the jobs that are under way when the pool is dropped.
    interrupt: Interrupt,
}

impl Pool {
    /// With this many threads for each device.
    pub fn new(sizes: &[usize]) -> Result<Self> {
        let mut pool = Self { devices: Vec::new(), workers: Vec::new(), interrupt: Interrupt::default() };
        for &size in sizes {
            let (queue, waiting) = crossbeam_channel::unbounded::<Work>();
            for waiting in std::iter::repeat_n(waiting.clone(), size) {
                let worker = std::thread::Builder::new().name("worker".into());
                let worker = worker.spawn(move || waiting.iter().for_each(|work| work()));
                pool.workers.push(worker.map_err(|cause| Error::failure(format!("cannot start a thread: {cause}")))?);
            }
            pool.devices.push(DeviceThreads { queue, waiting, size });
        }
        Ok(pool)
    }

    /// Runs the jobs and hands over their results in order. While it waits, it hands over `None` now and then.
    /// Only a few jobs are taken ahead, so memory stays bounded.
    pub fn run<T: Send + 'static, F: FnOnce() -> Result<T> + Send + 'static>(
        &self,
        mut jobs: impl Iterator<Item = F>,
        consume: impl FnMut(Option<T>) -> Result<()>,
    ) -> Result<()> {
        self.run_on_devices(|device| device == 0, |_| jobs.next(), consume)
    }

    /// The same, where `next` makes each job for a device that has room and `is_open`. The first device always is.
    pub fn run_on_devices<T: Send + 'static, F: FnOnce() -> Result<T> + Send + 'static>(
        &self,
        mut is_open: impl FnMut(usize) -> bool,
        mut next: impl FnMut(usize) -> Option<F>,
        mut consume: impl FnMut(Option<T>) -> Result<()>,
    ) -> Result<()> {
        let (sender, finished) = crossbeam_channel::unbounded();
        let lost = || Error::failure("a worker thread failed");
        let ahead = self.workers.len() * if self.devices.len() > 1 { JOBS_AHEAD_OF_DEVICES } else { JOBS_AHEAD };
        // The first device has jobs waiting. A GPU's threads overlap anyway, and a job that waited for one would be late.
        let room = |device: usize| self.devices[device].size * if device == 0 { JOBS_AHEAD } else { 1 };
        let mut results = VecDeque::<Option<Result<T>>>::new();
        let mut handed_over = 0;
        let mut busy = vec![0; self.devices.len()];
        let mut has_more = true;
        let mut heard = Instant::now();
        loop {
            while has_more
                && results.len() <= ahead
                && let Some(device) = (0..busy.len()).rfind(|&device| is_open(device) && busy[device] < room(device))
            {
                let Some(job) = next(device) else {
                    has_more = false;
                    break;
                };
                let sender = sender.clone();
                let number = handed_over + results.len();
                let interrupt = self.interrupt.clone();
                let work = move || {
                    let result = catch_unwind(AssertUnwindSafe(|| interrupt.run(job))).unwrap_or_else(|_| Err(lost()));
                    drop(sender.send((device, number, result)));
                };
                self.devices[device].queue.send(Box::new(work)).map_err(|_| lost())?;
                busy[device] += 1;
                results.push_back(None);
            }
            if let Some(result) = results.front_mut().and_then(Option::take) {
                results.pop_front();
                consume(Some(result?))?;
                handed_over += 1;
                heard = Instant::now();
            } else if results.is_empty() {
                return Ok(());
            } else if let Ok((device, number, result)) = finished.recv_deadline(heard + TICK) {
                results[number - handed_over] = Some(result);
                busy[device] -= 1;
            } else {
                consume(None)?;
                heard = Instant::now();
            }
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.interrupt.raise();
        self.devices.drain(..).for_each(|device| device.waiting.try_iter().for_each(drop));
        let started = Instant::now();
        while !self.workers.iter().all(JoinHandle::is_finished) && started.elapsed() < GRACE {
            std::thread::sleep(Duration::from_micros(200));
        }
    }
}

/// Adds up the work of all threads, with the shares of the pieces that are still under way.
#[derive(Clone, Default)]
pub struct Meter(Arc<Mutex<f64>>);

/// One piece's entry in a [`Meter`].
pub struct MeterEntry<'a> {
    meter: &'a Meter,
    size: f64,
    share: Cell<f64>,
}

impl Meter {
    pub fn part(&self, size: u64) -> MeterEntry<'_> {
        MeterEntry { meter: self, size: size as f64, share: Cell::new(0.0) }
    }

    pub fn read(&self) -> f64 {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl MeterEntry<'_> {
    /// A share that is less than an earlier one is ignored.
    pub fn set(&self, share: f64) {
        let before = self.share.replace(share.max(self.share.get()));
        *self.meter.0.lock().unwrap_or_else(PoisonError::into_inner) += (self.share.get() - before) * self.size;
    }

    pub fn finish(self) {
        self.set(1.0);
    }
}

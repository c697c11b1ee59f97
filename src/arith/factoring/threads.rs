//! Lends idle threads to the quadratic sieve.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// The cores that this process may use.
pub fn cores() -> usize {
    // Slurm confines a task to its cores only where an administrator has set that up.
    let allotted =
        ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"].iter().find_map(|name| std::env::var(name).ok()?.parse().ok());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    allotted.map_or(cores, |count: usize| count.clamp(1, cores))
}

/// How many threads may factor at once, and how many do.
#[derive(Debug)]
pub struct Threads {
    total: usize,
    busy: AtomicUsize,
}

/// Counts one thread as busy, until it is dropped.
pub struct Busy<'a>(&'a Threads);

impl Threads {
    pub fn new(total: usize) -> Self {
        Self { total, busy: AtomicUsize::new(0) }
    }

    /// For a thread that works in any case.
    pub fn occupy(&self) -> Busy<'_> {
        self.busy.fetch_add(1, Relaxed);
        Busy(self)
    }

    /// For one more, if there is room.
    pub(super) fn lend(&self) -> Option<Busy<'_>> {
        let more = |busy: usize| (busy < self.total).then_some(busy + 1);
        self.busy.fetch_update(Relaxed, Relaxed, more).ok().map(|_| Busy(self))
    }

    /// Whether a thread that was lent should end.
    pub(super) fn are_too_many(&self) -> bool {
        self.busy.load(Relaxed) > self.total
    }
}

impl Drop for Busy<'_> {
    fn drop(&mut self) {
        self.0.busy.fetch_sub(1, Relaxed);
    }
}

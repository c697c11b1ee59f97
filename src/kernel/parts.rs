//! Spreads one call of a sieve over several threads. A piece that was sized for a GPU is far too long for one core.

use super::Supply;
use crate::error::Result;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// With this many, the threads end at about the same time, and a GPU that becomes ready can take the later parts.
const PARTS_PER_THREAD: usize = 8;

/// The primes of a call, in any form.
pub trait PrimesOfCall: Sized + Sync {
    /// At most this many consecutive parts.
    fn parts(&self, count: usize) -> Vec<Self>;
}

impl<T: Sync> PrimesOfCall for &[T] {
    fn parts(&self, count: usize) -> Vec<Self> {
        self.chunks(self.len().div_ceil(count).max(1)).collect()
    }
}

impl PrimesOfCall for Supply<'_> {
    fn parts(&self, count: usize) -> Vec<Self> {
        match self {
            Self::Listed(primes) => primes.parts(count).into_iter().map(Self::Listed).collect(),
            Self::Between(range) => {
                let length = range.end.saturating_sub(range.start).div_ceil(count as u64).max(1);
                range.clone().step_by(length as usize).map(|start| self.within(start..start + length)).collect()
            }
        }
    }
}

/// What `sieve` finds in each part, in order.
pub fn on_threads<P: PrimesOfCall, T: Send + Sync>(
    threads: usize,
    primes: &P,
    sieve: impl Fn(&P) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let parts = primes.parts(threads * PARTS_PER_THREAD);
    let results: Vec<OnceLock<Result<T>>> = parts.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        loop {
            let place = next.fetch_add(1, Relaxed);
            let Some(part) = parts.get(place) else { break };
            results[place].get_or_init(|| sieve(part));
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads.min(parts.len()) {
            // If a thread cannot start, the others do its parts.
            drop(std::thread::Builder::new().spawn_scoped(scope, work));
        }
        work();
    });
    results.into_iter().map(|result| result.into_inner().expect("every part was taken")).collect()
}

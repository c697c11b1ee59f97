//! The host's side of `power_sieve.wgsl`.

use super::batch::{Gpu, Workload};
use super::shader::{Shader, modulus_words};
use crate::error::Result;
use crate::kernel::twin::{self, Outcome};
use crate::kernel::{Offsets, PowerWindow};

/// Keeps the input of one workload at 12 MB.
const MAX_PRIMES: u64 = 1 << 20;

pub struct PowerSieve<'a> {
    window: &'a PowerWindow,
    primes: &'a [u32],
    input: Vec<u32>,
}

impl<'a> PowerSieve<'a> {
    pub fn new(window: &'a PowerWindow, primes: &'a [u32]) -> Self {
        let terms = window.terms.iter().flat_map(|term| [term.base, term.slope as u32, term.constant as u32]);
        let records = primes.iter().flat_map(|&p| [p, modulus_words(p)[1], (window.first % u64::from(p)) as u32]);
        Self { window, primes, input: terms.chain(records).collect() }
    }
}

fn cost(window: &PowerWindow) -> u64 {
    100 + 200 * window.terms.len() as u64
}

impl Workload for PowerSieve<'_> {
    fn shader(&self) -> Shader {
        Shader::PowerSieve
    }

    fn entry(&self) -> &'static str {
        "sieve"
    }

    fn input(&self) -> &[u32] {
        &self.input
    }

    fn tasks(&self) -> u32 {
        self.primes.len() as u32
    }

    fn task_cost(&self) -> u64 {
        cost(self.window)
    }

    fn twin(&self, task: u32) -> Outcome {
        twin::power_sieve(self.window, self.primes[task as usize])
    }

    fn arguments(&self) -> [u32; 12] {
        [self.window.terms.len() as u32, self.window.count.min(u32::MAX.into()) as u32, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    }
}

pub fn sieve(gpu: &Gpu, window: &PowerWindow, primes: &[u32]) -> Result<Vec<(u32, Offsets)>> {
    let mut survivors = Vec::new();
    for part in primes.chunks((gpu.budget(Shader::PowerSieve) / cost(window)).clamp(1, MAX_PRIMES) as usize) {
        let hits = gpu.run(&PowerSieve::new(window, part))?;
        survivors.extend(hits.into_iter().map(|[task, offset]| (part[task as usize], Offsets::from_word(offset))));
    }
    Ok(survivors)
}

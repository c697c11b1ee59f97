//! The host's side of `direct_trinomial.wgsl`.

use super::Workload;
use crate::arith::modulus::Word;
use crate::error::Result;
use crate::kernel::factor_table::FactorTable;
use crate::kernel::farey::wide_table_size;
use crate::kernel::gpu::batch::{FULL_DISPATCH, Gpu};
use crate::kernel::gpu::program::{Pass, Program, halves};
use crate::kernel::gpu::shader::{Shader, Width};
use crate::kernel::gpu::table::LookupTable;
use crate::kernel::quotient::radix_digits;
use crate::kernel::twin::TwinOutcome;
use crate::kernel::{Survivor, TrinomialPrime, TrinomialWindow, twin};
use std::ops::Range;

/// The offsets in a task, with a table and without.
const OFFSETS_WITH_TABLE: u32 = 16;
const OFFSETS_BY_POWERS: u32 = 4;

/// The most offsets and tasks in a workload. They are numbered in 32 bits.
const LONGEST_WINDOW: u64 = 1 << 30;
const MOST_TASKS: u32 = 1 << 30;
const MOST_PRIMES: u32 = 1 << 18;

/// The cost of a pair with a table, in the units of [`Workload::task_cost`].
const TABLE_PAIR_COST: f64 = 60.0;

/// The window is no longer than any of the primes, which have one width.
pub struct DirectTrinomial<'a> {
    window: &'a TrinomialWindow,
    primes: &'a [TrinomialPrime<u64>],
    table_size: Option<u32>,
    input: Vec<u32>,
}

impl<'a> DirectTrinomial<'a> {
    pub fn new(window: &'a TrinomialWindow, primes: &'a [TrinomialPrime<u64>]) -> Self {
        let record = |&TrinomialPrime { p, q_a, q_ratio }: &TrinomialPrime<u64>| {
            let (_, (low, high)) = radix_digits(p, Width::of(p).bits());
            let [n, m, _] = window.exponents_at(0, p);
            let [n_slope, m_slope] = [window.n, window.m].map(|x| Word::of(p).signed(x.slope.into()));
            [p, low, high, q_a, q_ratio, n, n_slope, m, m_slope]
        };
        let input = primes.iter().flat_map(record).flat_map(halves).collect();
        Self { window, primes, table_size: wide_table_size(window, primes[0].p), input }
    }

    fn offsets_per_task(&self) -> u32 {
        if self.table_size.is_some() { OFFSETS_WITH_TABLE } else { OFFSETS_BY_POWERS }
    }

    fn tasks_per_prime(&self) -> u32 {
        (self.window.count as u32).div_ceil(self.offsets_per_task())
    }

    fn prime(&self, task: u32) -> &TrinomialPrime<u64> {
        &self.primes[task as usize % self.primes.len()]
    }

    fn scratch_per_prime(&self) -> u32 {
        self.table_size.map_or(0, |size| 2 * size + 2)
    }
}

impl Workload for DirectTrinomial<'_> {
    fn shader(&self) -> Shader {
        Shader::DirectTrinomial { width: Width::of(self.primes[0].p), has_table: self.table_size.is_some() }
    }

    fn tasks(&self) -> u32 {
        self.primes.len() as u32 * self.tasks_per_prime()
    }

    fn task_cost(&self) -> f64 {
        let by_powers = 3.0 * Width::power_cost(self.primes[0].p);
        f64::from(self.offsets_per_task())
            * if self.table_size.is_some() { TABLE_PAIR_COST + by_powers / 30.0 } else { by_powers }
    }

    fn program(&self, tasks: &Range<u32>) -> Program<'_> {
        let primes = self.primes.len() as u32;
        let count = self.window.count as u32;
        let mut program = Program::new(self.shader(), "scan", tasks.len() as u32, &self.input[..]);
        let steps_before = |task: u32| {
            let [whole, more] = [0, 1].map(|more| count.min((task / primes + more) * self.offsets_per_task()));
            whole.wrapping_mul(primes).wrapping_add((more - whole) * (task % primes))
        };
        program.steps = steps_before(tasks.end).wrapping_sub(steps_before(tasks.start));
        program.arguments[0] = [primes, self.offsets_per_task(), count, 0];
        if let Some(size) = self.table_size {
            let small_primes = FactorTable::covering(size).primes_in(0, size).len() as u32;
            (program.table, program.arguments[0][3]) = LookupTable::of_factors(size);
            program.passes.insert(0, Pass::new("fill_primes", primes * small_primes));
            program.scratch_words = primes * self.scratch_per_prime();
        }
        program
    }

    fn twin(&self, task: u32) -> TwinOutcome {
        let first = u64::from(task / self.primes.len() as u32 * self.offsets_per_task());
        twin::direct_scan(
            self.window,
            self.prime(task),
            first..self.window.count.min(first + u64::from(self.offsets_per_task())),
        )
    }
}

/// For primes of one width.
pub fn sieve(gpu: &Gpu, window: &TrinomialWindow, primes: &[TrinomialPrime<u64>]) -> Result<Vec<Survivor>> {
    let mut survivors = Vec::new();
    // A prime that is shorter than the window needs a window of its own.
    for primes in primes.chunk_by(|prime, _| prime.p >= window.count) {
        let width = window.count.min(primes[0].p);
        for start in (0..width).step_by(LONGEST_WINDOW as usize) {
            let count = LONGEST_WINDOW.min(width - start);
            let part = TrinomialWindow { first: window.first + start as i64, count, ..*window };
            let found = sieve_part(gpu, &part, primes)?;
            survivors.extend(found.into_iter().map(|Survivor { p, offset }| Survivor { p, offset: start + offset }));
        }
    }
    survivors.sort_unstable();
    Ok(survivors)
}

fn sieve_part(gpu: &Gpu, window: &TrinomialWindow, mut primes: &[TrinomialPrime<u64>]) -> Result<Vec<Survivor>> {
    let mut survivors = Vec::new();
    let sample = DirectTrinomial::new(window, &primes[..1]);
    let tasks = sample.tasks_per_prime();
    let scratch = sample.scratch_per_prime().max(1);
    let most = (gpu.scratch_words() / scratch).min(MOST_TASKS / tasks).min(MOST_PRIMES);
    while !primes.is_empty() {
        let fitting =
            gpu.batch_size(sample.shader(), sample.task_cost() * f64::from(tasks), FULL_DISPATCH.div_ceil(tasks));
        let workload = DirectTrinomial::new(window, Gpu::take_evenly(&mut primes, fitting, most));
        let hits = gpu.run(&workload)?.found;
        survivors.extend(hits.into_iter().map(|(task, offset)| Survivor { p: workload.prime(task).p, offset }));
    }
    Ok(survivors)
}

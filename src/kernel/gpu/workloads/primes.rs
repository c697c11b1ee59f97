//! The host's side of `primes.wgsl`: runs a kernel at each prime of a supply, without listing the primes of a range.

use super::Workload;
use crate::arith::primality::{WORD_BASES, is_prime_word};
use crate::arith::primes::{NARROW, sieving_bound, sieving_primes};
use crate::error::Result;
use crate::kernel::gpu::batch::{FULL_DISPATCH, Gpu};
use crate::kernel::gpu::program::{Pass, Program, halves};
use crate::kernel::gpu::shader::{Shader, Width};
use crate::kernel::gpu::table::LookupTable;
use crate::kernel::twin::TwinOutcome;
use crate::kernel::{Supply, Survey};
use num_bigint::BigInt;
use num_traits::Signed;
use std::ops::Range;

/// Smaller primes stay on the host. The sieve would strike some of them, and a kernel may divide by a small factorial.
pub const LEAST_PRIME: u64 = 65;

/// The products of the primes that `collect` masks, and the last of those primes.
const MASKED: [u64; 2] = [3 * 5 * 7 * 11 * 13 * 17, 19 * 23 * 29 * 31];
const LAST_MASKED: u32 = 31;

/// The most strikes of one invocation.
const STRIKES: u32 = 32;

/// The most tasks of a workload: numbers in a range, and primes in a list. Places in the marks stay below 2^31.
const MOST_NUMBERS: u64 = 1 << 30;
const MOST_LISTED: usize = 1 << 22;

/// What it costs to sieve for one prime, in the units of [`Workload::task_cost`].
const LISTING_COST: f64 = 200.0;

const LISTED: u32 = 0;
const SIEVED: u32 = 1;
const SIEVED_IN_PART: u32 = 2;

pub fn constants() -> String {
    format!(
        "const LISTED = {LISTED}u;\nconst SIEVED = {SIEVED}u;\nconst SIEVED_IN_PART = {SIEVED_IN_PART}u;\nconst \
         WORD_BASES = array<u32, 7>({});\n",
        WORD_BASES.map(|base| base.to_string()).join(", ")
    )
}

/// The most tasks at one prime.
pub const MOST_SUBTASKS: usize = 1024;

/// A kernel whose task is one prime, and one of its subtasks, such as a polynomial.
pub trait AtEachPrime {
    fn shader(&self, width: Width) -> Shader;
    /// The input starts with their places.
    fn numbers(&self) -> Vec<BigInt>;
    fn arguments(&self) -> [u32; 4];
    fn cost(&self, p: u64) -> f64;
    fn twin(&self, p: u64, subtask: usize) -> TwinOutcome;

    fn subtasks(&self) -> u32 {
        1
    }
}

/// Whether reading some numbers bit by bit keeps an invocation well below lavapipe's cap on loops.
pub fn are_short(numbers: &[BigInt]) -> bool {
    numbers.iter().map(BigInt::bits).sum::<u64>() <= 1 << 13
}

/// The places of the numbers, and then each as `number_at` reads it.
fn encode(numbers: &[BigInt]) -> Vec<u32> {
    let mut input = vec![0; numbers.len()];
    for (i, n) in numbers.iter().enumerate() {
        input[i] = input.len() as u32;
        input.push(2 * n.bits() as u32 + u32::from(n.is_negative()));
        input.extend(n.iter_u32_digits().rev());
    }
    input
}

/// A supply that is not empty and has one width. A range starts at an odd number.
pub struct EachPrime<'a, K> {
    kernel: &'a K,
    primes: Supply<'a>,
    input: Vec<u32>,
}

impl<'a, K: AtEachPrime> EachPrime<'a, K> {
    pub fn new(kernel: &'a K, primes: Supply<'a>) -> Self {
        Self { kernel, primes, input: encode(&kernel.numbers()) }
    }

    fn number(&self, task: u32) -> u64 {
        let place = task / self.kernel.subtasks();
        match &self.primes {
            Supply::Between(range) => range.start + 2 * u64::from(place),
            Supply::Listed(primes) => primes[place as usize],
        }
    }

    fn subtask(&self, task: u32) -> usize {
        (task % self.kernel.subtasks()) as usize
    }

    fn last(&self) -> u64 {
        self.number(self.tasks() - 1)
    }

    fn sieving_program(&self, tasks: &Range<u32>) -> Program<'_> {
        let range = self.number(tasks.start)..self.number(tasks.end - 1) + 1;
        let subtasks = self.kernel.subtasks();
        let count = tasks.len() as u32 / subtasks;
        // Miller's bases must be below the numbers that they test.
        let (bound, must_test) = if range.end <= NARROW { (range.end.isqrt(), false) } else { sieving_bound(&range) };
        // A batch with more survivors than this is split. Below a bound, a share of 0.5615/log of all numbers survive.
        let share = if must_test { 1.14 / (bound as f64).ln() } else { 2.02 / (range.start as f64).ln() };
        let expected = share * f64::from(count);
        let capacity = count.min((expected + 6.0 * expected.sqrt()) as u32 + 64);

        let mut input = self.input.clone();
        let words = count.div_ceil(32);
        let strike = Pass::new("strike", push_octaves(&mut input, sieving_primes(bound), count));
        let mut program = Program::new(self.shader(), "sieve", capacity * subtasks, input);
        let before = [strike, Pass::new("collect", words)];
        program.passes.splice(..0, before.into_iter().filter(|pass| pass.invocations > 0));
        let [low, high] = halves(range.start);
        let mode = if must_test { SIEVED_IN_PART } else { SIEVED };
        let [a, b] = MASKED.map(|product| (range.start % product * product.div_ceil(2) % product) as u32);
        program.arguments[0] = [low, high, mode, self.input.len() as u32];
        program.arguments[1] = [a, b, count, capacity];
        Program {
            scratch_words: capacity,
            mark_words: words,
            table: LookupTable::of_primes(bound),
            subtasks,
            ..program
        }
    }
}

/// Describes the octaves of the sieving primes as `strike` reads them. Returns the number of its invocations.
fn push_octaves(input: &mut Vec<u32>, primes: &[u32], tasks: u32) -> u32 {
    let mut end = primes.len();
    let mut invocations = 0;
    while end > 0 && primes[end - 1] > LAST_MASKED {
        let least = 1 << primes[end - 1].ilog2();
        let start = primes.partition_point(|&p| p < least);
        let shares = tasks.div_ceil(least * STRIKES);
        let next = invocations + (end - start) as u32 * shares;
        input.extend([next - 1, invocations, start as u32, shares]);
        end = start;
        invocations = next;
    }
    invocations
}

impl<K: AtEachPrime> Workload for EachPrime<'_, K> {
    fn shader(&self) -> Shader {
        self.kernel.shader(Width::of(self.last()))
    }

    fn tasks(&self) -> u32 {
        let numbers = match &self.primes {
            Supply::Between(range) => (range.end - range.start).div_ceil(2) as u32,
            Supply::Listed(primes) => primes.len() as u32,
        };
        numbers * self.kernel.subtasks()
    }

    fn task_cost(&self) -> f64 {
        match self.primes {
            Supply::Between(_) => {
                let at_prime = LISTING_COST / f64::from(self.kernel.subtasks()) + self.kernel.cost(self.last());
                let share_of_primes = 2.0 / (self.last() as f64).ln();
                at_prime * share_of_primes
            }
            Supply::Listed(_) => self.kernel.cost(self.last()),
        }
    }

    fn full_batch(&self) -> u32 {
        // An invocation of `collect` takes 32 tasks, and fewer than that hold a prime.
        if let Supply::Between(_) = self.primes { 32 * FULL_DISPATCH } else { FULL_DISPATCH }
    }

    fn granule(&self) -> u32 {
        self.kernel.subtasks()
    }

    fn program(&self, tasks: &Range<u32>) -> Program<'_> {
        let mut program = match &self.primes {
            Supply::Between(_) => self.sieving_program(tasks),
            Supply::Listed(_) => {
                let list = tasks.clone().step_by(self.granule() as usize).flat_map(|task| halves(self.number(task)));
                let input = self.input.iter().copied().chain(list);
                let count = tasks.len() as u32;
                let mut program = Program::new(self.shader(), "sieve", count, input.collect::<Vec<u32>>());
                program.arguments[0] = [0, 0, LISTED, self.input.len() as u32];
                Program { steps: count, ..program }
            }
        };
        program.arguments[2] = self.kernel.arguments();
        program.arguments[3][0] = self.kernel.subtasks();
        program
    }

    fn twin(&self, task: u32) -> TwinOutcome {
        if is_prime_word(self.number(task)) {
            self.kernel.twin(self.number(task), self.subtask(task))
        } else {
            TwinOutcome::default()
        }
    }

    fn probe_from(&self, tasks: Range<u32>) -> u32 {
        tasks
            .clone()
            .step_by(self.granule() as usize)
            .find(|&task| is_prime_word(self.number(task)))
            .unwrap_or(tasks.start)
    }
}

/// Cuts the primes from [`LEAST_PRIME`] on into supplies that one workload can take.
fn parts<'a>(gpu: &Gpu, primes: &Supply<'a>, subtasks: u32) -> Vec<Supply<'a>> {
    let mut parts = Vec::new();
    for one_width in [LEAST_PRIME..NARROW, NARROW..u64::MAX] {
        match primes.within(one_width) {
            Supply::Listed(primes) => parts.extend(primes.chunks(MOST_LISTED / subtasks as usize).map(Supply::Listed)),
            Supply::Between(range) => {
                let most_odd_numbers = (MOST_NUMBERS / u64::from(subtasks)).min(gpu.scratch_words().into());
                let mut start = range.start | 1;
                while start < range.end {
                    // A part at most doubles, so that its primes have about one density and one cost.
                    let longest = (2 * most_odd_numbers).min((start - 1).max(1 << 20));
                    let left = range.end - start;
                    let length = left.div_ceil(left.div_ceil(longest)).next_multiple_of(2);
                    parts.push(Supply::Between(start..range.end.min(start + length)));
                    start += length;
                }
            }
        }
    }
    parts
}

/// The primes from [`LEAST_PRIME`] on that have a hit, with its subtask and its value.
pub fn survey(gpu: &Gpu, kernel: &impl AtEachPrime, primes: &Supply<'_>) -> Result<Survey<(u64, usize, u64)>> {
    let mut survey = Survey::default();
    for part in parts(gpu, primes, kernel.subtasks()) {
        let workload = EachPrime::new(kernel, part);
        survey.append(gpu.run(&workload)?.map(|(task, value)| (workload.number(task), workload.subtask(task), value)));
    }
    Ok(survey)
}

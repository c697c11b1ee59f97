//! The host's side of `block_sieve.wgsl`.
//!
//! A task is the negated lower coefficients of its modulus, and then its products: of each the numbers and then the
//! polynomials. Each list follows its length, and each base comes before its exponent. A polynomial is the list of its
//! coefficients from the top.

use super::Workload;
use crate::arith::montgomery::word_inverse;
use crate::error::Result;
use crate::kernel::blocks::{BlockTask, BlockVariant, is_variable};
use crate::kernel::cpu::Cpu;
use crate::kernel::gpu::batch::Gpu;
use crate::kernel::gpu::program::{Program, halves};
use crate::kernel::gpu::shader::Shader;
use crate::kernel::twin::TwinOutcome;
use crate::kernel::{Kernels, twin};
use crate::poly::lazy::LazyInt;
use num_bigint::BigInt;
use num_traits::Signed;
use std::collections::BTreeMap;
use std::ops::Range;

/// Above this degree, an invocation would not keep its polynomials in registers. Such tasks stay on the CPU.
pub const LARGEST_DEGREE: usize = 8;

/// So do tasks of more operations, which keeps the shader's loops well below lavapipe's cap.
const MOST_OPERATIONS: f64 = 20_000.0;

/// The bound on the primes of `residues_narrow.wgsl`.
const NARROW_BOUND: u32 = 1 << 23;
const _: () = assert!(2 * LARGEST_DEGREE < 17, "a narrow sum has 17 products at most");

/// How many primes one invocation takes. Its hit has a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Group {
    /// For a card, which has few registers for each invocation.
    One = 1,
    /// For a software adapter, which pays for each reading of the input.
    Four = 4,
}

/// The width of SwiftShader's vectors. That driver spoils a lane that leaves a loop early, if the loop tests at its end.
const VECTOR: u32 = 4;

/// The pairs of a task and a prime in one workload. They are numbered in 32 bits.
const MOST_PAIRS: usize = 1 << 26;

/// The header of an item of a number is its count of words, above these flags.
const IS_NEGATIVE: u32 = 1;
const IS_POWER: u32 = 2;
const ENDS_SUMMAND: u32 = 4;
const IS_LAST: u32 = 8;
const FLAG_BITS: u32 = 4;

pub fn constants(kind: BlockVariant, group: Group) -> Vec<(&'static str, u32)> {
    vec![
        ("DEGREE", kind.degree as u32),
        ("GROUP", group as u32),
        ("IS_PLAIN", kind.is_plain.into()),
        ("IS_NEGATIVE", IS_NEGATIVE),
        ("IS_POWER", IS_POWER),
        ("ENDS_SUMMAND", ENDS_SUMMAND),
        ("IS_LAST", IS_LAST),
        ("FLAG_BITS", FLAG_BITS),
    ]
}

fn encode_exponent(exponent: u64, input: &mut Vec<u32>) {
    input.extend(halves(exponent));
}

fn encode_item(value: &BigInt, flags: u32, input: &mut Vec<u32>) {
    let words = value.iter_u32_digits().len().max(1);
    input.push((words as u32) << FLAG_BITS | flags | if value.is_negative() { IS_NEGATIVE } else { 0 });
    input.extend(value.iter_u32_digits().rev().chain([0]).take(words));
}

fn encode_number(n: &LazyInt, input: &mut Vec<u32>) {
    let mut header = input.len();
    if n.is_zero() {
        encode_item(&BigInt::ZERO, 0, input);
    }
    for summand in n.summands() {
        header = input.len();
        encode_item(&summand.factor, 0, input);
        for (base, exponent) in summand.powers.iter().filter(|(_, exponent)| *exponent > 0) {
            header = input.len();
            encode_item(base, IS_POWER, input);
            encode_exponent(*exponent, input);
        }
        input[header] |= ENDS_SUMMAND;
    }
    input[header] |= IS_LAST;
}

fn encode(task: &BlockTask, input: &mut Vec<u32>) {
    input.push(task.degree() as u32);
    task.modulus.iter().for_each(|c| encode_number(&c.scaled(-1), input));
    input.push(task.products.len() as u32);
    for product in &task.products {
        input.push(product.numbers.len() as u32);
        for (n, exponent) in &product.numbers {
            encode_number(n, input);
            encode_exponent(*exponent, input);
        }
        input.push(product.polynomials.len() as u32);
        for (base, exponent) in &product.polynomials {
            let coefficients = if is_variable(base) { &[] } else { &base[..] };
            input.push(coefficients.len() as u32);
            coefficients.iter().rev().for_each(|c| encode_number(c, input));
            encode_exponent(*exponent, input);
        }
    }
}

pub struct BlockSieve<'a> {
    tasks: Vec<&'a BlockTask>,
    primes: &'a [u32],
    group: Group,
    input: Vec<u32>,
}

impl<'a> BlockSieve<'a> {
    /// There is a prime and a task, and all tasks are of one kind.
    pub fn new(tasks: Vec<&'a BlockTask>, primes: &'a [u32], group: Group) -> Self {
        let mut sieve = Self { tasks, primes, group, input: Vec::new() };
        for invocation in 0..sieve.groups() {
            let primes = sieve.primes_of(invocation);
            sieve.input.extend(primes.clone());
            sieve.input.extend(primes.clone().map(|p| word_inverse(p.into()) as u32));
            sieve.input.extend(primes.map(u64::from).map(|p| (p.wrapping_neg() % p) as u32));
        }
        let starts = sieve.input.len();
        sieve.input.resize(starts + sieve.tasks.len(), 0);
        for (i, task) in sieve.tasks.iter().enumerate() {
            sieve.input[starts + i] = sieve.input.len() as u32;
            encode(task, &mut sieve.input);
        }
        sieve
    }

    /// The invocations of one task. They fill whole vectors, so that no vector's lanes part ways in a loop.
    fn groups(&self) -> usize {
        self.primes.len().div_ceil(self.group as usize).next_multiple_of(VECTOR as usize)
    }

    /// The primes of an invocation. The last prime fills up the last groups.
    fn primes_of(&self, invocation: usize) -> impl Iterator<Item = u32> + Clone + use<'a> {
        let primes = self.primes;
        let first = invocation % self.groups() * self.group as usize;
        (first..first + self.group as usize).map(move |place| primes[place.min(primes.len() - 1)])
    }

    /// The place of an invocation's task.
    fn task_of(&self, invocation: usize) -> usize {
        invocation / self.groups()
    }
}

impl Workload for BlockSieve<'_> {
    fn shader(&self) -> Shader {
        let is_narrow = self.primes[self.primes.len() - 1] < NARROW_BOUND;
        Shader::BlockSieve { kind: self.tasks[0].kind(), is_narrow, group: self.group }
    }

    fn program(&self, tasks: &Range<u32>) -> Program<'_> {
        let mut program = Program::new(self.shader(), "sieve", tasks.len() as u32, &self.input[..]);
        program.arguments[0][0] = self.groups() as u32;
        program
    }

    fn tasks(&self) -> u32 {
        (self.tasks.len() * self.groups()) as u32
    }

    fn granule(&self) -> u32 {
        VECTOR
    }

    fn task_cost(&self) -> f64 {
        1.0 + self.tasks[self.tasks.len() - 1].operations() * f64::from(self.group as u32) / 8.0
    }

    fn twin(&self, invocation: u32) -> TwinOutcome {
        let task = self.tasks[self.task_of(invocation as usize)];
        let mut checksum = 0;
        let mut passed = 0;
        for (bit, p) in self.primes_of(invocation as usize).enumerate() {
            let outcome = twin::block_sieve(task, p.into());
            checksum = twin::mix(checksum, outcome.checksum);
            passed |= u64::from(!outcome.hits.is_empty()) << bit;
        }
        TwinOutcome { checksum, hits: Vec::from_iter((passed != 0).then_some(passed)) }
    }
}

pub fn sieve(gpu: &Gpu, tasks: &[BlockTask], primes: &[u32]) -> Result<Vec<(usize, u32)>> {
    if primes.is_empty() {
        return Ok(Vec::new());
    }
    let mut found = Vec::new();
    let mut by_kind = BTreeMap::<BlockVariant, Vec<usize>>::new();
    for (i, task) in tasks.iter().enumerate() {
        if task.degree() <= LARGEST_DEGREE && task.operations() <= MOST_OPERATIONS {
            by_kind.entry(task.kind()).or_default().push(i);
        } else {
            found.extend(Cpu.sieve_blocks(&tasks[i..=i], primes)?.into_iter().map(|(_, p)| (i, p)));
        }
    }
    let group = if gpu.is_hardware() { Group::One } else { Group::Four };
    let padded_primes = primes.len().next_multiple_of(group as usize * VECTOR as usize);
    let most_tasks = (MOST_PAIRS / padded_primes).max(1);
    for places in by_kind.values().flat_map(|places| places.chunks(most_tasks)) {
        let sieve = BlockSieve::new(places.iter().map(|&i| &tasks[i]).collect(), primes, group);
        for (invocation, passed) in gpu.run(&sieve)?.found {
            let place = places[sieve.task_of(invocation as usize)];
            for (bit, p) in sieve.primes_of(invocation as usize).enumerate() {
                if passed >> bit & 1 == 1 {
                    found.push((place, p));
                }
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    Ok(found)
}

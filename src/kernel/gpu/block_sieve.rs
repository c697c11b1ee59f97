//! The host's side of `block_sieve.wgsl`.
//!
//! A task is the negated lower coefficients of its modulus, and then each product: its numbers and then its
//! polynomials, each list after its length, and each base before its exponent. A polynomial is its length and its
//! coefficients from the top.

use super::batch::{Gpu, Workload};
use super::shader::Shader;
use crate::arith::montgomery::word_inverse;
use crate::error::Result;
use crate::kernel::blocks::{BlockTask, is_variable};
use crate::kernel::twin::{self, Outcome};
use crate::kernel::{Kernels, cpu::Cpu};
use crate::poly::lazy::LazyInt;
use num_bigint::BigInt;
use num_traits::Signed;

/// Above this degree, an invocation would not keep its polynomials in registers. Such tasks stay on the CPU.
pub const LARGEST_DEGREE: usize = 8;

/// So do tasks of more operations, which keeps the shader's loops well below lavapipe's cap.
const MOST_OPERATIONS: f64 = 20_000.0;

/// The pairs of a task and a prime in one workload. They are numbered in 32 bits.
const MOST_PAIRS: usize = 1 << 26;

/// The header of an item of a number is its count of words, above these flags.
const IS_NEGATIVE: u32 = 1;
const IS_POWER: u32 = 2;
const IS_LAST: u32 = 4;
const FLAG_BITS: u32 = 3;

pub fn constants(degree: u8) -> Vec<(&'static str, u32)> {
    vec![
        ("DEGREE", degree.into()),
        ("IS_NEGATIVE", IS_NEGATIVE),
        ("IS_POWER", IS_POWER),
        ("IS_LAST", IS_LAST),
        ("FLAG_BITS", FLAG_BITS),
    ]
}

fn encode_exponent(exponent: u64, input: &mut Vec<u32>) {
    input.extend([exponent as u32, (exponent >> 32) as u32]);
}

fn encode_number(n: &LazyInt, input: &mut Vec<u32>) {
    let mut items: Vec<(&BigInt, Option<u64>)> = Vec::new();
    for summand in n.summands() {
        items.push((&summand.factor, None));
        items.extend(summand.powers.iter().filter(|(_, e)| *e > 0).map(|(base, e)| (base, Some(*e))));
    }
    input.extend(items.is_empty().then_some(IS_LAST));
    for (i, (value, exponent)) in items.iter().enumerate() {
        let flag = |is_set: bool, flag: u32| if is_set { flag } else { 0 };
        let flags = flag(value.is_negative(), IS_NEGATIVE)
            | flag(exponent.is_some(), IS_POWER)
            | flag(i + 1 == items.len(), IS_LAST);
        input.push((value.iter_u32_digits().len() as u32) << FLAG_BITS | flags);
        input.extend(value.iter_u32_digits().rev());
        exponent.iter().for_each(|&exponent| encode_exponent(exponent, input));
    }
}

fn encode(task: &BlockTask, input: &mut Vec<u32>) {
    task.modulus.iter().for_each(|c| encode_number(&c.scaled(-1), input));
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
    input: Vec<u32>,
}

impl<'a> BlockSieve<'a> {
    /// There is a prime and a task, and all tasks have one degree.
    pub fn new(tasks: Vec<&'a BlockTask>, primes: &'a [u32]) -> Self {
        let record = |&p: &u32| [p, word_inverse(p.into()) as u32, (u64::from(p).wrapping_neg() % u64::from(p)) as u32];
        let mut input: Vec<u32> = primes.iter().flat_map(record).chain(tasks.iter().map(|_| 0)).collect();
        for (i, task) in tasks.iter().enumerate() {
            input[3 * primes.len() + i] = input.len() as u32;
            encode(task, &mut input);
        }
        Self { tasks, primes, input }
    }
}

impl Workload for BlockSieve<'_> {
    fn shader(&self) -> Shader {
        Shader::BlockSieve(self.tasks[0].degree() as u8)
    }

    fn entry(&self) -> &'static str {
        "sieve"
    }

    fn input(&self) -> &[u32] {
        &self.input
    }

    fn tasks(&self) -> u32 {
        (self.tasks.len() * self.primes.len()) as u32
    }

    fn task_cost(&self) -> u64 {
        1 + self.tasks[self.tasks.len() - 1].operations() as u64 / 8
    }

    fn twin(&self, pair: u32) -> Outcome {
        twin::block_sieve(self.tasks[pair as usize / self.primes.len()], self.primes[pair as usize % self.primes.len()])
    }

    fn arguments(&self) -> [u32; 12] {
        std::array::from_fn(|i| if i == 0 { self.primes.len() as u32 } else { 0 })
    }
}

pub fn sieve(gpu: &Gpu, tasks: &[BlockTask], primes: &[u32]) -> Result<Vec<(usize, u32)>> {
    let (mut found, mut by_degree) = (Vec::new(), vec![Vec::new(); LARGEST_DEGREE]);
    for (i, task) in tasks.iter().enumerate().filter(|_| !primes.is_empty()) {
        match by_degree.get_mut(task.degree() - 1).filter(|_| task.operations() <= MOST_OPERATIONS) {
            Some(places) => places.push(i),
            None => found.extend(Cpu.sieve_blocks(&tasks[i..=i], primes)?.into_iter().map(|(_, p)| (i, p))),
        }
    }
    for places in by_degree.iter().flat_map(|places| places.chunks((MOST_PAIRS / primes.len().max(1)).max(1))) {
        let hits = gpu.run(&BlockSieve::new(places.iter().map(|&i| &tasks[i]).collect(), primes))?;
        found.extend(
            hits.iter().map(|&[pair, _]| (places[pair as usize / primes.len()], primes[pair as usize % primes.len()])),
        );
    }
    found.sort_unstable();
    Ok(found)
}

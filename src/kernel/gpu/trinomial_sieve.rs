//! The host's side of `trinomial_sieve.wgsl`.

use super::batch::{Gpu, Workload};
use super::device::Pass;
use super::shader::{SCRATCH_HEIGHT, SCRATCH_WIDTH, Shader, modulus_words};
use crate::arith::modulus::Word;
use crate::error::Result;
use crate::kernel::factor_table::{FactorTable, MAX_TABLE};
use crate::kernel::farey::{Dissection, plain_size};
use crate::kernel::twin::{self, Outcome};
use crate::kernel::{Survivor, TrinomialPrime, TrinomialWindow, octaves};
use std::ops::Range;

/// Relative costs, fitted to timings on lavapipe. They choose a method and size the batches, and change no result.
const PRIME_COST: f64 = 100.0;
const TABLE_ENTRY_COST: f64 = 35.0;
const TABLE_PAIR_COST: f64 = 3.0;
const DIRECT_PAIR_COST: f64 = 500.0;

/// The most residues in a task, with a table and without. Their loops stay below 4,000 iterations.
const TABLE_TASK: u32 = 512;
const DIRECT_TASK: u32 = 32;

/// Table entries that one invocation fills.
const TABLE_RUN: u32 = 16;

const COFACTOR_BITS: u32 = 20;
const PRIME_FLAG: u32 = 1 << 31;
const _: () = assert!(MAX_TABLE / 2 < 1 << COFACTOR_BITS && MAX_TABLE.isqrt() < PRIME_FLAG >> COFACTOR_BITS);

/// These also keep the invocations of each pass within wgpu's limit.
const MAX_SCRATCH: u32 = SCRATCH_WIDTH * SCRATCH_HEIGHT;
const MAX_PRIMES: u32 = 1 << 17;

/// The words of the input for one prime.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Record {
    modulus: [u32; 2],
    q_a: u32,
    q_ratio: u32,
    width: u32,
    /// The first k: modulo p for a dissection, and modulo 2^32 for a plain table.
    start: u32,
    /// The slope and the first value of n, then of m, modulo p.
    lines: [u32; 4],
}

macro_rules! word_of {
    ($field:ident) => {
        (std::mem::offset_of!(Record, $field) / 4) as u32
    };
}

pub const CONSTANTS: [(&str, u32); 11] = [
    ("RECORD", (size_of::<Record>() / 4) as u32),
    ("Q_A", word_of!(q_a)),
    ("Q_RATIO", word_of!(q_ratio)),
    ("WIDTH", word_of!(width)),
    ("START", word_of!(start)),
    ("LINES", word_of!(lines)),
    ("TABLE_TASK", TABLE_TASK),
    ("DIRECT_TASK", DIRECT_TASK),
    ("TABLE_RUN", TABLE_RUN),
    ("COFACTOR_BITS", COFACTOR_BITS),
    ("PRIME_FLAG", PRIME_FLAG),
];

#[derive(Clone, Copy, Debug)]
pub enum Method {
    Direct,
    Plain(u32),
    Farey(Dissection),
}

impl Method {
    /// The methods that are sound for primes in low..=high.
    pub fn all(window: &TrinomialWindow, low: u32, high: u32) -> impl Iterator<Item = Self> {
        let farey = Dissection::choices(window, low, high).map(Self::Farey);
        [Self::Direct].into_iter().chain(plain_size(window, low).map(Self::Plain)).chain(farey)
    }

    fn size(self) -> u32 {
        match self {
            Self::Direct => 0,
            Self::Plain(size) | Self::Farey(Dissection { size, .. }) => size,
        }
    }

    fn task_length(self) -> u32 {
        if matches!(self, Self::Direct) { DIRECT_TASK } else { TABLE_TASK }
    }

    /// Roughly the nanoseconds of one core for a prime.
    fn cost(self, window: &TrinomialWindow, p: u32) -> f64 {
        let each = match self {
            Self::Direct => DIRECT_PAIR_COST,
            Self::Plain(_) => TABLE_PAIR_COST,
            Self::Farey(dissection) => TABLE_PAIR_COST + dissection.turnover(p),
        };
        PRIME_COST + TABLE_ENTRY_COST * f64::from(self.size()) + each * f64::from(window.width(p))
    }
}

pub struct TrinomialSieve<'a> {
    window: &'a TrinomialWindow,
    primes: &'a [TrinomialPrime],
    method: Method,
    input: Vec<u32>,
    factors: Vec<u32>,
    small_primes: u32,
    planes: u32,
    tasks_per_prime: u32,
}

impl<'a> TrinomialSieve<'a> {
    pub fn new(window: &'a TrinomialWindow, primes: &'a [TrinomialPrime], method: Method) -> Self {
        let record = |prime: &TrinomialPrime| {
            let (p, field) = (prime.p, Word::of(prime.p.into()));
            let lines =
                [window.n.slope.into(), window.n.at(window.first), window.m.slope.into(), window.m.at(window.first)];
            let start =
                if matches!(method, Method::Plain(_)) { window.first } else { window.first.rem_euclid(p.into()) }
                    as u32;
            let lines = if matches!(method, Method::Direct) { lines.map(|x| field.signed(x) as u32) } else { [0; 4] };
            Record {
                modulus: modulus_words(p),
                q_a: prime.q_a,
                q_ratio: prime.q_ratio,
                width: window.width(p),
                start,
                lines,
            }
        };
        let mut input: Vec<u32> = bytemuck::cast_slice(&primes.iter().map(record).collect::<Vec<Record>>()).to_vec();
        let (size, table) = (method.size(), FactorTable::covering(method.size()));
        let small = table.primes_in(0, size);
        input.extend(small);
        let (mut factors, mut count): (Vec<u32>, u32) = (Vec::new(), 0);
        for &[prime, cofactor] in &table.factors[..=size as usize] {
            let word = if cofactor == 1 {
                PRIME_FLAG + count
            } else {
                (factors[prime as usize] - PRIME_FLAG) << COFACTOR_BITS | cofactor
            };
            count += u32::from(cofactor == 1 && prime > 1);
            factors.push(word);
        }
        factors.resize(factors.len().next_multiple_of(SCRATCH_WIDTH as usize), 0);
        let planes = if primes.iter().all(|prime| prime.q_a == 0 && prime.q_ratio == 0) { 1 } else { 3 };
        let tasks_per_prime = window.width(primes[primes.len() - 1].p).div_ceil(method.task_length());
        Self { window, primes, method, input, factors, small_primes: small.len() as u32, planes, tasks_per_prime }
    }

    fn scratch_per_prime(&self) -> u32 {
        self.small_primes + self.planes * (self.method.size() + 1)
    }

    fn task(&self, task: u32) -> (&TrinomialPrime, Range<u32>) {
        let (prime, length) = (&self.primes[(task / self.tasks_per_prime) as usize], self.method.task_length());
        let (first, width) = (task % self.tasks_per_prime * length, self.window.width(prime.p));
        (prime, first.min(width)..first.saturating_add(length).min(width))
    }
}

impl Workload for TrinomialSieve<'_> {
    fn shader(&self) -> Shader {
        Shader::TrinomialSieve
    }

    fn entry(&self) -> &'static str {
        if matches!(self.method, Method::Direct) { "scan_direct" } else { "scan_table" }
    }

    fn input(&self) -> &[u32] {
        &self.input
    }

    fn tasks(&self) -> u32 {
        self.primes.len() as u32 * self.tasks_per_prime
    }

    fn task_cost(&self) -> u64 {
        self.method.cost(self.window, self.primes[self.primes.len() - 1].p) as u64 / u64::from(self.tasks_per_prime) + 1
    }

    fn twin(&self, task: u32) -> Outcome {
        let (prime, offsets) = self.task(task);
        twin::trinomial_sieve(
            self.window,
            prime,
            if let Method::Farey(dissection) = self.method { Some(dissection) } else { None },
            offsets,
        )
    }

    fn arguments(&self) -> [u32; 12] {
        let (size, TrinomialWindow { n, m, .. }) = (self.method.size(), self.window);
        let order = if let Method::Farey(dissection) = self.method { dissection.order } else { 0 };
        let plane = if self.planes == 1 { 0 } else { size + 1 };
        let [a, b, c, d] = [n.slope, n.constant, m.slope, m.constant].map(|x| x as u32);
        [
            self.primes.len() as u32,
            self.tasks_per_prime,
            size,
            self.small_primes,
            plane,
            self.scratch_per_prime(),
            order,
            0,
            a,
            b,
            c,
            d,
        ]
    }

    fn preparation(&self) -> (Vec<Pass>, u32, &[u32]) {
        let primes =
            if matches!(self.method, Method::Direct) { return (Vec::new(), 0, &[]) } else { self.primes.len() as u32 };
        let passes = vec![
            ("fill_primes", primes * self.small_primes),
            ("fill_planes", primes * (self.method.size() / TABLE_RUN + 1)),
        ];
        (passes, self.method.size() + 1 + primes * self.scratch_per_prime(), &self.factors)
    }

    fn steps(&self, task: u32) -> u32 {
        self.task(task).1.len() as u32
    }
}

pub fn sieve(gpu: &Gpu, window: &TrinomialWindow, primes: &[TrinomialPrime]) -> Result<Vec<Survivor>> {
    let mut survivors = Vec::new();
    for mut rest in octaves(primes) {
        let (low, high) = (rest[0].p, rest[rest.len() - 1].p);
        let cost = |method: &Method| method.cost(window, high) as u64;
        let method = Method::all(window, low, high).min_by_key(cost).expect("the direct method is always there");
        let most = ((MAX_SCRATCH - MAX_TABLE - 1) / (4 * method.size() + 4))
            .min(MAX_PRIMES)
            .min((1 << 30) / window.width(high).div_ceil(method.task_length()));
        while !rest.is_empty() {
            let fitting = (gpu.budget(Shader::TrinomialSieve) / cost(&method)).clamp(1, most.into()) as usize;
            let part;
            (part, rest) = rest.split_at(rest.len().div_ceil(rest.len().div_ceil(fitting)));
            let workload = TrinomialSieve::new(window, part, method);
            survivors.extend(
                gpu.run(&workload)?.into_iter().map(|[task, offset]| Survivor { p: workload.task(task).0.p, offset }),
            );
        }
    }
    Ok(survivors)
}

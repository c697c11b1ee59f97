//! The sieve for trinomials on a GPU: the choice of a method, and the host's side of `trinomial_sieve.wgsl`.

use super::hexagon::{Hexagon, Tiling};
use super::quotient_table::QuotientTables;
use super::{Workload, direct_trinomial};
use crate::error::Result;
use crate::kernel::farey::{Dissection, plain_size};
use crate::kernel::gpu::batch::{FULL_DISPATCH, Gpu};
use crate::kernel::gpu::program::Program;
use crate::kernel::gpu::shader::{Shader, Width};
use crate::kernel::twin::TwinOutcome;
use crate::kernel::{Survivor, TrinomialPrime, TrinomialWindow, hexagon, octaves, twin};
use std::ops::Range;

/// In the units of a task, fitted to timings on lavapipe. They choose a method and size batches, and change no result.
const PLAIN_PAIR_COST: f64 = 4.0;
const FAREY_PAIR_COST: f64 = 5.0;

/// The residues in a task.
pub const TABLE_TASK: u32 = 128;

/// Tasks are numbered in 32 bits.
const MOST_TASKS: u32 = 1 << 30;
const MOST_PRIMES: u32 = 1 << 18;

#[derive(Clone, Copy, Debug)]
pub enum TrinomialMethod {
    Direct,
    /// A table of this size holds the exponents themselves.
    Plain(u32),
    Farey(Dissection),
    /// The whole period, with a table of this size.
    Lattice(u32),
}

impl TrinomialMethod {
    /// The methods that are sound for primes in low..=high.
    pub fn all(window: &TrinomialWindow, low: u32, high: u32) -> impl Iterator<Item = Self> {
        let lattice = Some(hexagon::radius(high)).filter(|&radius| radius < low).map(Self::Lattice);
        let farey = Dissection::choices(window, low, high).map(Self::Farey);
        [Self::Direct].into_iter().chain(plain_size(window, low).map(Self::Plain)).chain(lattice).chain(farey)
    }

    /// The cost of one prime, where the lattice method scans this many orders of the terms.
    fn cost(self, window: &TrinomialWindow, p: u32, orders: usize) -> f64 {
        let width = f64::from(window.width(p));
        match self {
            Self::Direct => 3.0 * Width::power_cost(p.into()) * width,
            Self::Plain(size) => QuotientTables::cost(size, p) + PLAIN_PAIR_COST * width,
            Self::Farey(farey) => QuotientTables::cost(farey.size, p) + (FAREY_PAIR_COST + farey.turnover(p)) * width,
            Self::Lattice(size) => QuotientTables::cost(size, p) + Tiling::new(size).cost(orders),
        }
    }
}

/// A plain table, or a dissection.
pub struct TableScan<'a> {
    window: &'a TrinomialWindow,
    tables: QuotientTables<'a>,
    dissection: Option<Dissection>,
    input: Vec<u32>,
}

impl<'a> TableScan<'a> {
    pub fn new(window: &'a TrinomialWindow, tables: QuotientTables<'a>, dissection: Option<Dissection>) -> Self {
        Self { window, tables, dissection, input: tables.input(window, dissection.is_some()) }
    }

    fn last_prime(&self) -> u32 {
        self.tables.primes[self.tables.primes.len() - 1].p
    }

    fn runs(&self) -> u32 {
        self.window.width(self.last_prime()).div_ceil(TABLE_TASK)
    }

    /// The prime of a task and its offsets, as `take_lane` numbers them.
    fn task(&self, task: u32) -> (&TrinomialPrime, Range<u32>) {
        let primes = self.tables.count();
        let runs = self.runs();
        let (lane, run) =
            if self.dissection.is_none() { (task % primes, task / primes) } else { (task / runs, task % runs) };
        let prime = &self.tables.primes[lane as usize];
        let [start, end] = [run, run + 1].map(|run| run.saturating_mul(TABLE_TASK).min(self.window.width(prime.p)));
        (prime, start..end)
    }

    /// The offsets that the tasks before this one test.
    fn steps_before(&self, task: u32) -> u32 {
        let steps = |(prime, lane): (&TrinomialPrime, u32)| {
            let runs = match self.dissection {
                None => task.saturating_sub(lane).div_ceil(self.tables.count()),
                Some(_) => task.saturating_sub(lane * self.runs()),
            };
            self.window.width(prime.p).min(runs.saturating_mul(TABLE_TASK))
        };
        self.tables.primes.iter().zip(0..).map(steps).fold(0, u32::wrapping_add)
    }
}

impl Workload for TableScan<'_> {
    fn shader(&self) -> Shader {
        Shader::TrinomialSieve { is_plain: self.dissection.is_none() }
    }

    fn tasks(&self) -> u32 {
        self.tables.count() * self.runs()
    }

    fn task_cost(&self) -> f64 {
        let method = self.dissection.map_or(TrinomialMethod::Plain(self.tables.size), TrinomialMethod::Farey);
        method.cost(self.window, self.last_prime(), 1) * f64::from(self.tables.count()) / f64::from(self.tasks())
    }

    fn is_one_batch(&self) -> bool {
        self.tables.count() > 1
    }

    fn program(&self, tasks: &Range<u32>) -> Program<'_> {
        let TrinomialWindow { n, m, count, .. } = self.window;
        let mut program = self.tables.program(self.shader(), "scan_table", tasks.len() as u32, &self.input);
        let scan = program.passes.last_mut().expect("the last pass does the tasks");
        scan.own[0] = self.runs();
        program.arguments[1] =
            [self.dissection.map_or(0, |farey| farey.order), *count.min(&u32::MAX.into()) as u32, 0, 0];
        program.arguments[2] = [n.slope, n.constant, m.slope, m.constant].map(|x| x as u32);
        Program { steps: self.steps_before(tasks.end).wrapping_sub(self.steps_before(tasks.start)), ..program }
    }

    fn twin(&self, task: u32) -> TwinOutcome {
        let (prime, offsets) = self.task(task);
        twin::table_scan(self.window, prime, self.dissection, offsets)
    }

    fn confirms(&self, task: u32, offset: u64) -> bool {
        self.task(task).0.widened().residue(self.window, offset) == 0
    }
}

pub fn sieve(gpu: &Gpu, window: &TrinomialWindow, primes: &[TrinomialPrime]) -> Result<Vec<Survivor>> {
    let mut survivors = Vec::new();
    for octave in octaves(primes) {
        let low = octave[0].p;
        let high = octave[octave.len() - 1].p;
        let orders = hexagon::distinct_orders(hexagon::first_equal_terms(octave)).len();
        let costed = TrinomialMethod::all(window, low, high).map(|method| (method, method.cost(window, high, orders)));
        let (method, _) = costed.min_by(|a, b| a.1.total_cmp(&b.1)).expect("the direct method is always there");
        survivors.extend(sieve_by(gpu, method, window, octave)?);
    }
    Ok(survivors)
}

pub fn sieve_by(
    gpu: &Gpu,
    method: TrinomialMethod,
    window: &TrinomialWindow,
    mut primes: &[TrinomialPrime],
) -> Result<Vec<Survivor>> {
    let high = primes[primes.len() - 1].p;
    let orders = hexagon::distinct_orders(hexagon::first_equal_terms(primes)).len();
    let runs = window.width(high).div_ceil(TABLE_TASK);
    let size = match method {
        TrinomialMethod::Direct => {
            let widened: Vec<_> = primes.iter().map(TrinomialPrime::widened).collect();
            return direct_trinomial::sieve(gpu, window, &widened);
        }
        TrinomialMethod::Plain(size) | TrinomialMethod::Lattice(size) => size,
        TrinomialMethod::Farey(dissection) => dissection.size,
    };
    let shader = match method {
        TrinomialMethod::Lattice(_) => Shader::Hexagon,
        _ => Shader::TrinomialSieve { is_plain: matches!(method, TrinomialMethod::Plain(_)) },
    };
    // What one prime takes.
    let (tasks, scratch) = match method {
        TrinomialMethod::Lattice(_) => {
            let tiling = Tiling::new(size);
            (tiling.tiles() * orders as u32, tiling.scratch_per_prime())
        }
        _ => (runs, QuotientTables::words(size)),
    };
    let narrowest = QuotientTables { primes, size }.passes().iter().map(|pass| pass.invocations).fold(tasks, u32::min);
    let cost = method.cost(window, high, orders);
    let full = FULL_DISPATCH.div_ceil(narrowest);
    let mut survivors = Vec::new();
    let most = (gpu.scratch_words() / scratch).min(MOST_TASKS / tasks).min(MOST_PRIMES);
    while !primes.is_empty() {
        let batch = Gpu::take_evenly(&mut primes, gpu.batch_size(shader, cost, full), most);
        let tables = QuotientTables { primes: batch, size };
        if let TrinomialMethod::Lattice(_) = method {
            let workload = Hexagon::new(window, tables);
            survivors.extend(workload.survivors(window, gpu.run(&workload)?.found));
        } else {
            let dissection = if let TrinomialMethod::Farey(dissection) = method { Some(dissection) } else { None };
            let workload = TableScan::new(window, tables, dissection);
            let hits = gpu.run(&workload)?.found;
            survivors
                .extend(hits.into_iter().map(|(task, offset)| Survivor { p: workload.task(task).0.p.into(), offset }));
        }
    }
    survivors.sort_unstable();
    survivors.dedup();
    Ok(survivors)
}

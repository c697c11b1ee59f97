//! The host's side of `hexagon.wgsl`, and the twin of its tiles.

use super::Workload;
use super::quotient_table::{QuotientTables, TABLE_RUN};
use crate::arith::modulus::{Modulus, Word};
use crate::arith::montgomery::word_inverse;
use crate::kernel::gpu::program::{Pass, Program, halves, whole};
use crate::kernel::gpu::shader::Shader;
use crate::kernel::hexagon::{Order, add_survivors, distinct_orders, first_equal_terms};
use crate::kernel::quotient::Quotients;
use crate::kernel::twin::{TwinOutcome, mix};
use crate::kernel::{Survivor, TrinomialPrime, TrinomialWindow};
use std::ops::Range;

/// The shader is written for this many rows. A step takes four columns, and has a bit in a mask.
const TILE_ROWS: u32 = 16;
const TILE_COLUMNS: u32 = 128;
const _: () = assert!(TILE_COLUMNS / 4 <= 32);

/// A term past the end of the table. Any word would do that is not near 0.
const PADDING: u32 = 0x9e37_79b9;

pub const CONSTANTS: [(&str, u32); 2] = [("TILE_COLUMNS", TILE_COLUMNS), ("PADDING", PADDING)];

/// In the units of a task, fitted to timings on lavapipe.
const TILE_COST: f64 = 550.0;

/// The tiles that cover 0 < u <= v with u + v <= size.
#[derive(Clone, Copy)]
pub struct Tiling {
    size: u32,
    /// An even number. A line of `width` tiles has one strip from the top and one from the bottom.
    strips: u32,
    width: u32,
}

impl Tiling {
    pub fn new(size: u32) -> Self {
        let open = Self { size, strips: (size / 2).div_ceil(TILE_ROWS).next_multiple_of(2), width: 0 };
        Self { width: open.tiles_in(0) + open.tiles_in(open.strips - 1) + 1, ..open }
    }

    fn tiles_in(&self, strip: u32) -> u32 {
        self.size.saturating_sub(2 * TILE_ROWS * strip + 1).div_ceil(TILE_COLUMNS)
    }

    pub fn tiles(&self) -> u32 {
        self.strips / 2 * self.width
    }

    /// The first u and v of a tile, unless it lies past the end of its strip.
    fn corner(&self, tile: u32) -> Option<(u32, u32)> {
        let mut strip = tile / self.width;
        let mut column = tile % self.width;
        if column >= self.tiles_in(strip) {
            (strip, column) = (self.strips - 1 - strip, column - self.tiles_in(strip));
        }
        let u = TILE_ROWS * strip + 1;
        (column < self.tiles_in(strip)).then_some((u, u + column * TILE_COLUMNS))
    }

    fn plane_length(&self) -> u32 {
        (self.size + 1 + TILE_ROWS + TILE_COLUMNS).next_multiple_of(TABLE_RUN)
    }

    /// With room for all three planes.
    pub fn scratch_per_prime(&self) -> u32 {
        QuotientTables::words(self.size) + 3 * self.plane_length()
    }

    pub fn cost(&self, orders: usize) -> f64 {
        TILE_COST * f64::from(self.tiles()) * orders as f64
    }
}

pub struct Hexagon<'a> {
    tables: QuotientTables<'a>,
    tiling: Tiling,
    orders: Vec<Order>,
    input: Vec<u32>,
}

impl<'a> Hexagon<'a> {
    pub fn new(window: &TrinomialWindow, tables: QuotientTables<'a>) -> Self {
        let orders = distinct_orders(first_equal_terms(tables.primes));
        let mut input = tables.input(window, false);
        input.extend(orders.as_flattened().iter().map(|&term| term as u32));
        Self { tables, tiling: Tiling::new(tables.size), orders, input }
    }

    fn prime(&self, task: u32) -> &TrinomialPrime {
        &self.tables.primes[(task % self.tables.count()) as usize]
    }

    pub fn survivors(&self, window: &TrinomialWindow, hits: Vec<(u32, u64)>) -> Vec<Survivor> {
        let mut survivors = Vec::new();
        for (task, pair) in hits {
            let prime = self.prime(task);
            let [u, v] = halves(pair);
            let quotients = Quotients::new(prime.p).of([u, v, u + v].map(u64::from));
            add_survivors(window, prime, [u, v], quotients, &mut survivors);
        }
        survivors
    }
}

impl Workload for Hexagon<'_> {
    fn shader(&self) -> Shader {
        Shader::Hexagon
    }

    fn tasks(&self) -> u32 {
        self.tables.count() * self.tiling.tiles() * self.orders.len() as u32
    }

    fn task_cost(&self) -> f64 {
        let table = QuotientTables::cost(self.tables.size, self.tables.primes[0].p);
        TILE_COST + table * f64::from(self.tables.count()) / f64::from(self.tasks())
    }

    fn is_one_batch(&self) -> bool {
        self.tables.count() > 1
    }

    fn program(&self, tasks: &Range<u32>) -> Program<'_> {
        let primes = self.tables.count();
        let length = self.tiling.plane_length();
        let mut program = self.tables.program(Shader::Hexagon, "scan_tile", tasks.len() as u32, &self.input);
        program.passes.insert(program.passes.len() - 1, Pass::new("fill_planes", primes * length / TABLE_RUN));
        let orders = (self.input.len() - self.orders.as_flattened().len()) as u32;
        let terms = self.orders[0].iter().fold(0, |bits: u32, term| bits | 1 << term);
        program.arguments[2][0] = terms;
        program.arguments[1] = [length, self.tiling.strips, self.tiling.width, orders];
        let scratch_words = program.scratch_words + primes * length * (terms.ilog2() + 1);
        Program { scratch_words, steps: (tasks.len() as u32).wrapping_mul(TILE_COLUMNS / 4), ..program }
    }

    fn twin(&self, task: u32) -> TwinOutcome {
        let prime = self.prime(task);
        let number = task / self.tables.count();
        let size = self.tables.size;
        let Some((u, v)) = self.tiling.corner(number % self.tiling.tiles()) else { return TwinOutcome::default() };
        let p = u64::from(prime.p);
        let quotients = Quotients::new(prime.p);
        // Montgomery's product leaves a factor 1/2^32 in each residue.
        let field = Word::of(p);
        let inverse = word_inverse(p) as u32;
        let scale = field.inverse(&field.small(1 << 32));
        let term = |which: usize, x: u32| {
            let q = || u64::from(quotients.of([x.into()])[0]) + u64::from(prime.extras()[which]);
            if x > size { PADDING } else { (field.mul(&(q() * u64::from(x) % p), &scale) as u32).wrapping_mul(inverse) }
        };
        let order = self.orders[(number / self.tiling.tiles()) as usize];
        let terms = |i: usize, first: u32, count: u32| (first..first + count).map(|x| term(order[i], x)).collect();
        let [rows, columns, sums]: [Vec<u32>; 3] =
            [terms(0, u, TILE_ROWS), terms(1, v, TILE_COLUMNS), terms(2, u + v, TILE_ROWS + TILE_COLUMNS)];
        let mut outcome = TwinOutcome::default();
        for step in (0..TILE_COLUMNS).step_by(4) {
            let mut least = u32::MAX;
            for (i, j) in (0..TILE_ROWS).flat_map(|i| (step..step + 4).map(move |j| (i, j))) {
                let sum = rows[i as usize].wrapping_add(columns[j as usize]).wrapping_sub(sums[(i + j) as usize]);
                least = least.min(sum);
                if sum <= 1 && u + i <= v + j && u + i + v + j <= size {
                    outcome.hits.push(whole([u + i, v + j]));
                }
            }
            outcome.checksum = mix(outcome.checksum, least);
        }
        outcome.hits.sort_unstable();
        outcome
    }
}

#[cfg(test)]
#[test]
fn the_tiles_cover_each_pair_once() {
    for size in (2..400).chain([1289]) {
        let tiling = Tiling::new(size);
        let mut pairs: Vec<(u32, u32)> = (0..tiling.tiles())
            .filter_map(|tile| tiling.corner(tile))
            .flat_map(|(u, v)| (u..u + TILE_ROWS).flat_map(move |u| (v..v + TILE_COLUMNS).map(move |v| (u, v))))
            .filter(|&(u, v)| u <= v && u + v <= size)
            .collect();
        pairs.sort_unstable();
        assert!(pairs.into_iter().eq((1..size).flat_map(|u| (u..=size - u).map(move |v| (u, v)))), "{size}");
    }
}

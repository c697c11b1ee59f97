//! The host's side of `quotient_table.wgsl`.

use crate::kernel::factor_table::FactorTable;
use crate::kernel::gpu::program::{Pass, Program};
use crate::kernel::gpu::shader::Shader;
use crate::kernel::gpu::table::LookupTable;
use crate::kernel::quotient::radix_digits;
use crate::kernel::{TrinomialPrime, TrinomialWindow};

/// The entries that one invocation fills.
pub const TABLE_RUN: u32 = 8;

pub fn constants(side_by_side: bool) -> Vec<(&'static str, u32)> {
    // The rows of the input. `RADIX` has two.
    let rows = [("PRIME", 0), ("Q_A", 1), ("Q_RATIO", 2), ("START", 3), ("RADIX", 4)];
    [&rows[..], &[("TABLE_RUN", TABLE_RUN), ("SIDE_BY_SIDE", side_by_side.into())]].concat()
}

/// The powers may go this far past the root of p, to spare a last doubling that would be too short to fill a device.
const OVERSHOOT: f64 = 1.2;

/// Costs in the units of a task, fitted to timings on lavapipe: an entry, and more for one up to the root of p.
const ENTRY_COST: f64 = 6.0;
const POWERED_COST: f64 = 12.0;

/// The tables up to `size` for some increasing primes, which are above it.
#[derive(Clone, Copy)]
pub struct QuotientTables<'a> {
    pub primes: &'a [TrinomialPrime],
    pub size: u32,
}

impl QuotientTables<'_> {
    pub fn count(&self) -> u32 {
        self.primes.len() as u32
    }

    /// The words of the scratch for one prime.
    pub fn words(size: u32) -> u32 {
        size.div_ceil(2) + 1
    }

    pub fn cost(size: u32, p: u32) -> f64 {
        ENTRY_COST * f64::from(size) + POWERED_COST * f64::from(size.min(p.isqrt()))
    }

    /// The first k goes in modulo p if it `is_reduced`, and else modulo 2^32.
    pub fn input(&self, window: &TrinomialWindow, is_reduced: bool) -> Vec<u32> {
        let record = |&TrinomialPrime { p, q_a, q_ratio }: &TrinomialPrime| {
            let (_, (low, high)) = radix_digits(p.into(), 32);
            let start = if is_reduced { window.first.rem_euclid(p.into()) } else { window.first };
            [p, q_a, q_ratio, start as u32, low as u32, high as u32]
        };
        let records: Vec<[u32; 6]> = self.primes.iter().map(record).collect();
        (0..6).flat_map(|row| records.iter().map(move |record| record[row])).collect()
    }

    /// An addition costs less than starting an invocation, so a large table has longer runs of them.
    fn composite_run(&self) -> u32 {
        (self.size >> 11).clamp(TABLE_RUN, 4 * TABLE_RUN)
    }

    /// The passes that fill the tables, with their invocations for one prime.
    pub fn passes(&self) -> Vec<Pass> {
        let factors = FactorTable::covering(self.size);
        let primes_up_to = |x: u32| factors.primes_in(0, x).len() as u32;
        let root = self.primes[self.primes.len() - 1].p.isqrt() + 1;
        let doublings = (0..).find(|i| f64::from(self.size) <= OVERSHOOT * f64::from(root << i)).unwrap_or(0);
        let mut done = self.size.div_ceil(1 << doublings).max(root).min(self.size);
        let pass = |entry: &'static str, invocations: u32, [a, b, c]: [u32; 3]| Pass {
            entry,
            invocations,
            own: [invocations, a, b, c],
        };
        let powered = primes_up_to(done);
        let third = done.div_ceil(3);
        let mut passes = vec![
            pass("fill_by_powers", powered.div_ceil(2), [powered, 0, 0]),
            pass("fill_by_factors", third.div_ceil(TABLE_RUN), [third, 0, 0]),
            pass("fill_by_additions", (done - third).div_ceil(2 * self.composite_run()), [third, done, 0]),
        ];
        while done < self.size {
            let end = self.size.min(2 * done);
            let first = primes_up_to(done);
            let last = primes_up_to(end);
            let invocations = (last - first).div_ceil(TABLE_RUN) + (end - done).div_ceil(2 * self.composite_run());
            passes.push(pass("double_table", invocations, [done, first, last]));
            done = end;
        }
        passes.retain(|pass| pass.invocations > 0);
        passes
    }

    /// Fills the tables, and then runs one more pass.
    pub fn program<'a>(&self, shader: Shader, entry: &'static str, tasks: u32, input: &'a [u32]) -> Program<'a> {
        let mut program = Program::new(shader, entry, tasks, input);
        let (table, first_prime) = LookupTable::of_factors(self.size);
        let for_all = |pass: Pass| Pass { invocations: pass.invocations * self.count(), ..pass };
        program.passes.splice(..0, self.passes().into_iter().map(for_all));
        program.arguments[3][0] = self.composite_run();
        program.arguments[0] = [self.count(), self.size, first_prime, Self::words(self.size)];
        Program { table, scratch_words: self.count() * Self::words(self.size), ..program }
    }
}

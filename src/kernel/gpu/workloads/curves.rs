//! The host's side of `curves.wgsl`.

use super::Workload;
use crate::arith::factoring::ecm::chain::{self, INPUTS, REGISTERS, RESULT};
use crate::arith::factoring::ecm::{self, Curve, LEVELS};
use crate::arith::integer::divides;
use crate::arith::interrupt;
use crate::arith::montgomery::word_inverse;
use crate::arith::steps::{Operand, Step};
use crate::error::Result;
use crate::kernel::Kernels;
use crate::kernel::gpu::batch::{FULL_DISPATCH, Gpu};
use crate::kernel::gpu::program::{Pass, Program, halves};
use crate::kernel::gpu::shader::Shader;
use crate::kernel::twin::{self, TwinOutcome};
use num_bigint::BigInt;
use std::ops::Range;

/// The lengths of the variants, in words of 32 bits. They are even, so that R is that of the twin.
pub const WORDS: [usize; 4] = [4, 6, 8, 10];

/// A longer program would make one batch last for seconds, however few its curves.
pub const HIGHEST_LEVEL: usize = 12;

/// The loops of one pass stay well within the 65,535 iterations that lavapipe allows, even if none is unrolled.
const ITERATIONS: usize = 50_000;

/// The kinds of operand.
const PLAIN: u32 = 0;
const SUM: u32 = 1;
const DIFFERENCE: u32 = 2;

const _: () = assert!(REGISTERS <= 256, "a register is a byte");

pub fn constants(words: usize) -> Vec<(&'static str, u32)> {
    vec![("WORDS", words as u32), ("INPUTS", INPUTS.into()), ("PLAIN", PLAIN), ("SUM", SUM)]
}

/// The variant for a number. A word is left to the CPU.
fn words_for(n: &BigInt) -> Option<usize> {
    WORDS.into_iter().find(|&words| n.bits() <= 32 * words as u64).filter(|_| n.bits() > 64)
}

fn encode(step: &Step) -> [u32; 2] {
    let [first, second] = step.factors.map(|operand| match operand {
        Operand::Plain(a) => u32::from(a) | PLAIN << 16,
        Operand::Sum(a, b) => u32::from(a) | u32::from(b) << 8 | SUM << 16,
        Operand::Difference(a, b) => u32::from(a) | u32::from(b) << 8 | DIFFERENCE << 16,
    });
    [first | u32::from(step.target) << 24, second]
}

fn task_cost(program: &ecm::Program, words: usize) -> f64 {
    (program.steps.len() * words * (words + 8)) as f64
}

pub struct CurveBatch<'a> {
    curves: &'a [Curve<'a>],
    words: usize,
    program: &'static ecm::Program,
    input: Vec<u32>,
}

impl<'a> CurveBatch<'a> {
    pub fn new(level: usize, words: usize, curves: &'a [Curve<'a>]) -> Self {
        let program = ecm::program(level);
        let mut input: Vec<u32> = program.steps.iter().flat_map(encode).collect();
        for Curve { n, sigma } in curves {
            let start = input.len();
            input.extend(n.iter_u32_digits().chain(std::iter::repeat(0)).take(words));
            input.push(word_inverse(input[start].into()).wrapping_neg() as u32);
            input.extend(chain::inputs(*sigma).into_iter().flat_map(halves));
        }
        Self { curves, words, program, input }
    }
}

impl Workload for CurveBatch<'_> {
    fn shader(&self) -> Shader {
        Shader::Curves(self.words)
    }

    fn tasks(&self) -> u32 {
        self.curves.len() as u32
    }

    fn task_cost(&self) -> f64 {
        task_cost(self.program, self.words)
    }

    fn is_one_batch(&self) -> bool {
        true
    }

    fn program(&self, tasks: &Range<u32>) -> Program<'_> {
        let count = tasks.len() as u32;
        let steps = self.program.steps.len() as u32;
        let at_once = ITERATIONS / (self.words * (self.words + 16));
        let take = |first: u32| Pass {
            own: [first, steps.min(first + at_once as u32), 0, 0],
            ..Pass::new("take_steps", count)
        };
        let mut program = Program::new(self.shader(), "start", count, &self.input[..]);
        program.passes.extend((0..steps).step_by(at_once).map(take).chain([Pass::new("conclude", count)]));
        program.arguments[0] = [2 * steps, RESULT.into(), 0, 0];
        program.scratch_words = count * (self.program.registers * self.words) as u32;
        program
    }

    fn twin(&self, task: u32) -> TwinOutcome {
        let twin = [twin::curve::<2>, twin::curve::<3>, twin::curve::<4>, twin::curve::<5>][self.words / 2 - 2];
        twin(self.program, self.curves[task as usize])
    }
}

/// What the device reports is used only if it divides.
fn on_device(gpu: &Gpu, level: usize, words: usize, mut curves: &[Curve<'_>]) -> Result<Vec<Option<BigInt>>> {
    let most = gpu.scratch_words() / (ecm::program(level).registers * words) as u32;
    let mut found = Vec::with_capacity(curves.len());
    while !curves.is_empty() {
        let size = gpu
            .batch_size(Shader::Curves(words), task_cost(ecm::program(level), words), FULL_DISPATCH)
            .max(gpu.fewest_curves() as u32);
        let part = Gpu::take_evenly(&mut curves, size, most);
        let mut divisors = vec![BigInt::ZERO; part.len()];
        for (task, value) in gpu.run(&CurveBatch::new(level, words, part))?.found {
            let [word, place] = halves(value);
            divisors[task as usize] += BigInt::from(word) << (32 * place.min(words as u32));
        }
        let proper =
            |(d, curve): (BigInt, &Curve<'_>)| Some(d).filter(|d| d.bits() > 1 && d < curve.n && divides(d, curve.n));
        found.extend(divisors.into_iter().zip(part).map(proper));
    }
    Ok(found)
}

pub fn try_curves(gpu: &Gpu, level: usize, curves: &[Curve<'_>]) -> Result<Vec<Option<BigInt>>> {
    let mut found = Vec::with_capacity(curves.len());
    for run in curves.chunk_by(|a, b| words_for(a.n) == words_for(b.n)) {
        interrupt::check();
        match words_for(run[0].n).filter(|_| level <= HIGHEST_LEVEL && run.len() >= gpu.fewest_curves()) {
            Some(words) => found.extend(on_device(gpu, level, words, run)?),
            None => found.extend(ecm::in_lanes(LEVELS[level].0, run)),
        }
    }
    Ok(found)
}

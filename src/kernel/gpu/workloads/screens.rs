//! The host's side of `sparse_screen.wgsl` and `dense_screen.wgsl`.

use super::Workload;
use crate::error::Result;
use crate::kernel::gpu::batch::Gpu;
use crate::kernel::gpu::program::Program;
use crate::kernel::gpu::shader::{Shader, digits, modulus_words};
use crate::kernel::twin::TwinOutcome;
use crate::kernel::{DenseTask, SparseTask, Verdict, twin};
use crate::poly::small::SMALL_DEGREE;
use std::ops::Range;

/// Keeps the input of one workload under 40 MB.
const MOST_TASKS: usize = 1 << 16;

pub trait Screenable {
    /// The shader of the costliest task also takes all others of its type.
    fn shader(&self) -> Shader;
    fn cost(&self) -> u64;
    fn encode(&self, input: &mut Vec<u32>);
    fn twin(&self) -> TwinOutcome;
}

impl Screenable for SparseTask {
    fn shader(&self) -> Shader {
        Shader::SparseScreen
    }

    fn cost(&self) -> u64 {
        200 * self.terms.len() as u64
    }

    fn encode(&self, input: &mut Vec<u32>) {
        input.extend(modulus_words(self.p).into_iter().chain([self.root, self.terms.len() as u32]));
        for &(exponent, coefficient) in &self.terms {
            let lowered = exponent.saturating_sub(1);
            input.extend(digits(coefficient, self.p));
            input.extend(
                [exponent % u64::from(self.p), (exponent > 0).into(), lowered, lowered >> 32].map(|word| word as u32),
            );
        }
    }

    fn twin(&self) -> TwinOutcome {
        twin::sparse_screen(self)
    }
}

impl Screenable for DenseTask {
    fn shader(&self) -> Shader {
        if self.coefficients.len() <= SMALL_DEGREE + 1 { Shader::ShortDenseScreen } else { Shader::DenseScreen }
    }

    fn cost(&self) -> u64 {
        30 * (self.coefficients.len() as u64 + 1).pow(2)
    }

    fn encode(&self, input: &mut Vec<u32>) {
        input.extend(modulus_words(self.p).into_iter().chain([self.coefficients.len() as u32]));
        input.extend(self.coefficients.iter().flat_map(|&c| digits(c, self.p)));
    }

    fn twin(&self) -> TwinOutcome {
        twin::dense_screen(self)
    }
}

pub struct Screen<'a, T> {
    tasks: &'a [T],
    input: Vec<u32>,
    shader: Shader,
    cost: u64,
}

impl<'a, T: Screenable> Screen<'a, T> {
    /// There is at least one task.
    pub fn new(tasks: &'a [T]) -> Self {
        let mut input = vec![0; tasks.len()];
        for (i, task) in tasks.iter().enumerate() {
            input[i] = input.len() as u32;
            task.encode(&mut input);
        }
        let largest = tasks.iter().max_by_key(|task| task.cost()).expect("there is a task");
        Self { tasks, input, shader: largest.shader(), cost: largest.cost().max(1) }
    }
}

impl<T: Screenable> Workload for Screen<'_, T> {
    fn shader(&self) -> Shader {
        self.shader
    }

    fn program(&self, tasks: &Range<u32>) -> Program<'_> {
        Program::new(self.shader, "screen", tasks.len() as u32, &self.input[..])
    }

    fn tasks(&self) -> u32 {
        self.tasks.len() as u32
    }

    fn task_cost(&self) -> f64 {
        self.cost as f64
    }

    fn twin(&self, task: u32) -> TwinOutcome {
        self.tasks[task as usize].twin()
    }

    fn is_declined(&self, value: u64) -> bool {
        value == Verdict::Declined as u64
    }
}

pub fn screen<T: Screenable>(gpu: &Gpu, tasks: &[T]) -> Result<Vec<Verdict>> {
    let mut verdicts = vec![Verdict::Fails; tasks.len()];
    for (part, verdicts) in tasks.chunks(MOST_TASKS).zip(verdicts.chunks_mut(MOST_TASKS)) {
        for (task, value) in gpu.run(&Screen::new(part))?.found {
            verdicts[task as usize] = if value == Verdict::Passes as u64 { Verdict::Passes } else { Verdict::Declined };
        }
    }
    Ok(verdicts)
}

//! The host's side of each shader: how a call of a kernel becomes numbered tasks, and what their hits mean.

pub mod block_sieve;
pub mod curves;
pub mod direct_trinomial;
pub mod hexagon;
pub mod power_sieve;
pub mod primes;
pub mod quotient_table;
pub mod screens;
pub mod trinomial_sieve;
pub mod wieferich;

use super::batch::FULL_DISPATCH;
use super::program::Program;
use super::shader::Shader;
use crate::kernel::twin::TwinOutcome;
use std::ops::Range;

/// Numbered tasks for one shader.
pub trait Workload {
    fn shader(&self) -> Shader;
    fn tasks(&self) -> u32;
    /// Roughly the nanoseconds that one core would spend on a task in lavapipe.
    fn task_cost(&self) -> f64;
    fn program(&self, tasks: &Range<u32>) -> Program<'_>;
    fn twin(&self, task: u32) -> TwinOutcome;

    /// How many tasks make [`FULL_DISPATCH`] invocations.
    fn full_batch(&self) -> u32 {
        FULL_DISPATCH
    }

    /// A batch has a multiple of this many tasks, as the whole has.
    fn granule(&self) -> u32 {
        1
    }

    /// Whether it was made to the size of a batch. Its parts would each have to fill all its tables.
    fn is_one_batch(&self) -> bool {
        false
    }

    /// The first of these tasks that is worth recomputing.
    fn probe_from(&self, tasks: Range<u32>) -> u32 {
        tasks.start
    }

    /// False for a hit that passed by the chance of a rough test.
    fn confirms(&self, _task: u32, _value: u64) -> bool {
        true
    }

    /// Whether this hit says that the task was not finished, so that its checksum means nothing.
    fn is_declined(&self, _value: u64) -> bool {
        false
    }
}

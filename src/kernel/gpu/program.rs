//! What the host sends to the device for one batch, and what comes back.

use super::shader::{SENTINEL, Shader};
use super::table::LookupTable;
use bytemuck::{Pod, Zeroable};
use std::borrow::Cow;

pub const PROBES: usize = 4;

/// `Control` in `batch.wgsl`. A test compares the two layouts.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Control {
    pub batch: u32,
    pub first_task: u32,
    pub invocations: u32,
    pub hit_capacity: u32,
    pub probes: [u32; PROBES],
    pub sentinel: u32,
    pub row: u32,
    pub padding: [u32; 2],
    pub own: [u32; 4],
    pub arguments: [[u32; 4]; 4],
}

/// The fixed part of `ShaderReport` in `batch.wgsl`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Header {
    pub batch: u32,
    pub work: u32,
    pub hit_count: u32,
    pub hit_sum: u32,
    pub listed: u32,
    pub primes: u32,
    pub sum: [u32; 2],
    pub checksums: [u32; PROBES],
}

/// `ShaderHit` in `batch.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ShaderHit {
    pub task: u32,
    pub value: [u32; 2],
}

#[derive(Default)]
pub struct ShaderReport {
    pub header: Header,
    /// As many as there was room for.
    pub hits: Vec<ShaderHit>,
}

/// One dispatch. Each of its invocations reports `SENTINEL` as work.
pub struct Pass {
    pub entry: &'static str,
    pub invocations: u32,
    pub own: [u32; 4],
}

impl Pass {
    pub fn new(entry: &'static str, invocations: u32) -> Self {
        Self { entry, invocations, own: [0; 4] }
    }
}

pub struct Program<'a> {
    pub shader: Shader,
    /// None is empty, and the last does the tasks.
    pub passes: Vec<Pass>,
    pub input: Cow<'a, [u32]>,
    pub arguments: [[u32; 4]; 4],
    pub scratch_words: u32,
    pub mark_words: u32,
    pub table: LookupTable,
    /// The work that the tasks report beyond `SENTINEL`.
    pub steps: u32,
    /// The tasks for each number that the device lists. Each reports one more step.
    pub subtasks: u32,
}

impl<'a> Program<'a> {
    /// One pass, with no tables.
    pub fn new(shader: Shader, entry: &'static str, invocations: u32, input: impl Into<Cow<'a, [u32]>>) -> Self {
        Self {
            shader,
            passes: vec![Pass::new(entry, invocations)],
            input: input.into(),
            arguments: [[0; 4]; 4],
            scratch_words: 0,
            mark_words: 0,
            table: LookupTable::None,
            steps: 0,
            subtasks: 1,
        }
    }

    /// The work of a sound batch, in which the device listed this many numbers.
    pub fn work(&self, listed: u32) -> u32 {
        let invocations = self.passes.iter().map(|pass| pass.invocations).fold(0, u32::wrapping_add);
        let of_listed = listed.wrapping_mul(self.subtasks);
        invocations.wrapping_mul(SENTINEL).wrapping_add(self.steps).wrapping_add(of_listed)
    }

    /// Whether the last pass has invocations for this many listed numbers.
    pub fn has_room_for(&self, listed: u32) -> bool {
        listed <= self.passes[self.passes.len() - 1].invocations / self.subtasks
    }
}

/// Low word first.
pub fn halves(word: u64) -> [u32; 2] {
    [word as u32, (word >> 32) as u32]
}

pub fn whole([low, high]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

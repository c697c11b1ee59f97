//! The host's side of `power_sieve.wgsl`.

use super::primes::{AtEachPrime, LEAST_PRIME, are_short, survey};
use crate::error::Result;
use crate::kernel::cpu::Cpu;
use crate::kernel::gpu::batch::Gpu;
use crate::kernel::gpu::program::halves;
use crate::kernel::gpu::shader::{Shader, Width};
use crate::kernel::twin::TwinOutcome;
use crate::kernel::{Kernels, Offsets, PowerWindow, Supply, Survey, twin};
use num_bigint::BigInt;

impl AtEachPrime for PowerWindow {
    fn shader(&self, width: Width) -> Shader {
        Shader::PowerSieve(width)
    }

    fn numbers(&self) -> Vec<BigInt> {
        let terms = self.terms.iter().flat_map(|term| [term.base.clone(), term.slope.into(), term.constant.into()]);
        [self.first.into()].into_iter().chain(terms).collect()
    }

    fn arguments(&self) -> [u32; 4] {
        let [low, high] = halves(self.count);
        [low, high, self.terms.len() as u32, 0]
    }

    fn cost(&self, p: u64) -> f64 {
        Width::power_cost(p) * (self.terms.len() as f64 + 0.5)
    }

    fn twin(&self, p: u64, _: usize) -> TwinOutcome {
        twin::power_sieve(self, p)
    }
}

pub fn sieve(gpu: &Gpu, window: &PowerWindow, primes: &Supply<'_>) -> Result<Survey<(u64, Offsets)>> {
    if !are_short(&window.numbers()) {
        return Cpu.sieve_power(window, primes);
    }
    let mut found = twin::power_survey(window, &primes.within(0..LEAST_PRIME));
    found.append(survey(gpu, window, primes)?.map(|(p, _, word)| (p, Offsets::from_word(word))));
    Ok(found)
}

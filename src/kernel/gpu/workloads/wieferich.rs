//! The host's side of `wieferich.wgsl`.

use super::primes::{AtEachPrime, LEAST_PRIME, MOST_SUBTASKS, are_short, survey};
use crate::error::Result;
use crate::kernel::cpu::Cpu;
use crate::kernel::gpu::batch::Gpu;
use crate::kernel::gpu::shader::{Shader, Width};
use crate::kernel::twin::TwinOutcome;
use crate::kernel::wieferich::{Powering, Tally, quotient};
use crate::kernel::{Kernels, Supply, twin};
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;
use std::collections::BTreeMap;

/// Above this degree, an invocation would not keep its polynomials in registers. They stay on the CPU.
pub const LARGEST_DEGREE: usize = 8;

pub fn constants(method: Powering) -> Vec<(&'static str, u32)> {
    let (code, degree) = match method {
        Powering::Doubling => (0, 1),
        Powering::Power => (1, 1),
        Powering::Lucas => (2, 2),
        Powering::Algebra(degree) => (3, degree as u32),
    };
    vec![("DOUBLING", 0), ("LUCAS", 2), ("METHOD", code), ("DEGREE", degree)]
}

/// Polynomials of one method, each with its place.
pub struct Polynomials<'a>(pub &'a [(usize, &'a ZPoly)]);

impl AtEachPrime for Polynomials<'_> {
    fn shader(&self, width: Width) -> Shader {
        Shader::Wieferich(Powering::of(self.0[0].1), width)
    }

    fn subtasks(&self) -> u32 {
        self.0.len() as u32
    }

    fn numbers(&self) -> Vec<BigInt> {
        self.0.iter().flat_map(|(_, f)| &f.coefficients()[..f.degree()]).cloned().collect()
    }

    fn arguments(&self) -> [u32; 4] {
        [0; 4]
    }

    fn cost(&self, p: u64) -> f64 {
        Width::power_cost(p) * Powering::of(self.0[0].1).cost(p) / Powering::Power.cost(p)
    }

    fn twin(&self, p: u64, subtask: usize) -> TwinOutcome {
        let quotient = quotient(self.0[subtask].1, p);
        TwinOutcome { checksum: twin::mix_words([quotient]), hits: Vec::from_iter((quotient == 0).then_some(0)) }
    }
}

pub fn sieve(gpu: &Gpu, polynomials: &[ZPoly], primes: &Supply<'_>) -> Result<Tally> {
    let mut tally = Cpu.sieve_wieferich(polynomials, &primes.within(0..LEAST_PRIME))?;
    let primes = primes.within(LEAST_PRIME..u64::MAX);
    let mut by_method = BTreeMap::<Powering, Vec<_>>::new();
    for (place, f) in polynomials.iter().enumerate() {
        if f.degree() <= LARGEST_DEGREE && are_short(f.coefficients()) {
            by_method.entry(Powering::of(f)).or_default().push((place, f));
        } else {
            tally.append(Cpu.sieve_wieferich(&polynomials[place..=place], &primes)?.map(|(p, _)| (p, place)));
        }
    }
    for group in by_method.values().flat_map(|all| all.chunks(MOST_SUBTASKS)) {
        tally.append(survey(gpu, &Polynomials(group), &primes)?.map(|(p, subtask, _)| (p, group[subtask].0)));
    }
    Ok(tally.sorted())
}

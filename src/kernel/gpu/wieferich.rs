//! The host's side of `wieferich.wgsl`.

use super::batch::Gpu;
use super::primes::{AtEachPrime, LEAST_PRIME, has_short_numbers, survey};
use super::shader::{Shader, Width};
use crate::error::Result;
use crate::kernel::twin::{self, Outcome};
use crate::kernel::wieferich::{Method, Tally, quotient};
use crate::kernel::{Kernels, Supply, cpu::Cpu};
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;

/// Above this degree, an invocation would not keep its polynomials in registers. They stay on the CPU.
pub const LARGEST_DEGREE: usize = 8;

pub fn constants(method: Method) -> Vec<(&'static str, u32)> {
    let (code, degree) = match method {
        Method::Doubling => (0, 1),
        Method::Power => (1, 1),
        Method::Lucas => (2, 2),
        Method::Algebra(degree) => (3, degree as u32),
    };
    vec![("DOUBLING", 0), ("LUCAS", 2), ("METHOD", code), ("DEGREE", degree)]
}

impl AtEachPrime for ZPoly {
    fn shader(&self, width: Width) -> Shader {
        Shader::Wieferich(Method::of(self), width)
    }

    fn numbers(&self) -> Vec<BigInt> {
        self.coefficients()[..self.degree()].to_vec()
    }

    fn arguments(&self) -> [u32; 4] {
        [0; 4]
    }

    fn cost(&self, p: u64) -> f64 {
        Width::power_cost(p) * Method::of(self).cost(p) / Method::Power.cost(p)
    }

    fn twin(&self, p: u64) -> Outcome {
        let quotient = quotient(self, p);
        Outcome { checksum: twin::mix_words([quotient]), hits: Vec::from_iter((quotient == 0).then_some(0)) }
    }
}

pub fn sieve(gpu: &Gpu, f: &ZPoly, primes: &Supply<'_>) -> Result<Tally> {
    if f.degree() > LARGEST_DEGREE || !has_short_numbers(f) {
        return Ok(Cpu.sieve_wieferich(std::slice::from_ref(f), primes)?.remove(0));
    }
    let mut tally = twin::wieferich_tally(f, &primes.within(0..LEAST_PRIME));
    tally.append(survey(gpu, f, primes)?.map(|(p, _)| p));
    Ok(tally)
}

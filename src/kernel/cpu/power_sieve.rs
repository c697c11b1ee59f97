//! The sieve for families in c^n: a few Fermat quotients and one inverse for each prime.

use super::lanes::{BLOCK, Block, MAX_BASE, Moduli};
use crate::arith::vector::{canonical, mul_mod, vectorised};
use crate::kernel::{Offsets, PowerWindow, quotient::Quotients};

vectorised! {
    pub fn sieve(window: &PowerWindow, primes: &[u32]) -> Vec<(u32, Offsets)> {
        let mut survivors = Vec::new();
        for block in primes.chunks(BLOCK) {
            let mut padded = [block[0]; BLOCK];
            padded[..block.len()].copy_from_slice(block);
            let moduli = Moduli::new(padded);
            let (mut slope, mut constant) = (Block::splat(0.0), Block::splat(0.0));
            for term in &window.terms {
                let q = if term.base <= MAX_BASE {
                    moduli.quotients::<FUSED>(&Block::splat(term.base.into()))
                } else {
                    Block(padded.map(|p| Quotients::new(p).of([term.base.into()])[0].into()))
                };
                for i in 0..BLOCK {
                    slope[i] += mul_mod::<FUSED>(q[i], term.slope.into(), moduli.p[i], moduli.reciprocal[i]);
                    constant[i] += mul_mod::<FUSED>(q[i], term.constant.into(), moduli.p[i], moduli.reciprocal[i]);
                }
            }
            let (inverse, mut solutions) = (moduli.inverses::<FUSED>(&slope), [0; BLOCK]);
            for i in 0..BLOCK {
                let solution = mul_mod::<FUSED>(-constant[i], inverse[i], moduli.p[i], moduli.reciprocal[i]);
                solutions[i] = canonical(solution, moduli.p[i]);
            }
            for (i, &p) in block.iter().enumerate() {
                let offsets = if inverse[i] == 0.0 {
                    (constant[i] % moduli.p[i] == 0.0).then_some(Offsets::Every)
                } else {
                    window.offset(p, solutions[i])
                };
                survivors.extend(offsets.map(|offsets| (p, offsets)));
            }
        }
        survivors
    }
}

//! The sieve for families in c^n: a few Fermat quotients and one inverse for each prime.

use super::squares::{Doubles, Exponents, Integers, LaneDigits, NarrowSquares, Squares, WIDTH, Words, padded};
use crate::arith::primes::NARROW;
use crate::arith::vector::vectorised;
use crate::kernel::{Offsets, PowerWindow, Supply, Survey, twin};

type Found = Survey<(u64, Offsets)>;

pub fn sieve(window: &PowerWindow, primes: &Supply<'_>) -> Found {
    let mut survey = twin::power_survey(window, &primes.within(0..3));
    for block in primes.within(3..u64::MAX).blocks() {
        let rest = &block[in_doubles(window, &block, &mut survey)..];
        let (narrow, wide) = rest.split_at(rest.partition_point(|&p| p < NARROW));
        sieve_in::<NarrowSquares>(window, narrow, &mut survey);
        sieve_in::<Integers>(window, wide, &mut survey);
    }
    survey
}

vectorised! {
    /// Returns how many of the primes it could take.
    fn in_doubles(window: &PowerWindow, primes: &[u64], survey: &mut Found) -> usize {
        if !FUSED {
            return 0;
        }
        let count = primes.partition_point(|&p| p < Doubles::BOUND);
        sieve_in::<Doubles>(window, &primes[..count], survey);
        count
    }
    also avx512
}

#[inline(always)]
fn sieve_in<S: Squares>(window: &PowerWindow, primes: &[u64], survey: &mut Found) {
    for block in primes.chunks(WIDTH) {
        let primes = padded(block);
        let ring = S::new(&primes);
        let exponents = Exponents::new(&primes, 1);
        let (mut slope, mut constant, mut defects): (_, _, Words) =
            (LaneDigits::zero(), LaneDigits::zero(), [0; WIDTH]);
        for term in &window.terms {
            let excess = ring.reduce(&ring.sub(&ring.power_of(&term.base, &exponents), &ring.small(1)));
            // By Fermat this is 0 unless p divides the base.
            defects.iter_mut().zip(ring.residues(&excess)).for_each(|(defect, residue)| *defect |= residue);
            for (sum, weight) in [(&mut slope, term.slope), (&mut constant, term.constant)] {
                if weight != 0 {
                    *sum =
                        ring.reduce(&ring.add(sum, &ring.mul_mod_p(&ring.over_p(&excess), &ring.small(weight.into()))));
                }
            }
        }
        let solutions = ring.mul_mod_p(&ring.sub(&LaneDigits::zero(), &constant), &ring.inverse_mod_p(&slope, &primes));
        let slopes = ring.residues(&slope);
        let constants = ring.residues(&constant);
        let solutions = ring.residues(&solutions);
        for (i, &p) in block.iter().enumerate() {
            survey.count(if defects[i] == 0 { slopes[i] + constants[i] } else { 0 });
            let offsets = match (defects[i], slopes[i]) {
                (1.., _) => Some(Offsets::Unknown),
                (_, 0) => (constants[i] == 0).then_some(Offsets::Every),
                _ => window.offset(p, solutions[i]),
            };
            if let Some(offsets) = offsets {
                survey.found.push((p, offsets));
            }
        }
    }
}

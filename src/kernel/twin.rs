//! The plain twins of the shaders. Each does one invocation's work and returns what that invocation must report.

use super::blocks::{BlockTask, Product};
use super::farey::{Dissection, Walk};
use super::quotient::Quotients;
use super::{DenseTask, Offsets, PowerWindow, SparseTask, TrinomialPrime, TrinomialWindow, Verdict};
use crate::arith::modulus::{Modulus, Word};
use crate::poly::lazy::LazyInt;
use crate::poly::modular::{ModPoly, PolyRing};
use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// A hash of the residues computed on the way, hits or not.
    pub checksum: u32,
    pub hits: Vec<u32>,
}

/// Folds a word into a checksum, as `mix` in `batch.wgsl` does.
pub fn mix(checksum: u32, word: u32) -> u32 {
    checksum.wrapping_mul(0x0100_0193).wrapping_add(word).wrapping_add(1)
}

impl Outcome {
    fn of_test(residues: impl IntoIterator<Item = u64>, passes: bool) -> Self {
        let checksum = residues.into_iter().fold(0, |checksum, x| mix(checksum, x as u32));
        Self { checksum, hits: if passes { vec![Verdict::Passes as u32] } else { Vec::new() } }
    }

    pub fn verdict(&self) -> Verdict {
        if self.hits.is_empty() { Verdict::Fails } else { Verdict::Passes }
    }
}

/// Tests the offsets at the exponents times v if there is a dissection, and else at the exponents modulo p.
pub fn trinomial_sieve(
    window: &TrinomialWindow,
    prime: &TrinomialPrime,
    dissection: Option<Dissection>,
    offsets: Range<u32>,
) -> Outcome {
    let (field, quotients) = (Word::of(prime.p.into()), Quotients::new(prime.p));
    let start = field.signed(i128::from(window.first) + i128::from(offsets.start)) as u32;
    let mut walk = dissection.map(|dissection| Walk::new(start, prime.p, dissection.order));
    let mut outcome = Outcome::default();
    for offset in offsets {
        let [n, m] = [window.n, window.m].map(|x| field.signed(x.at(window.first + i64::from(offset))) as i64);
        let (n, m) = walk.as_ref().map_or((n, m), |walk| walk.exponents(window));
        let residue = prime.residue(&quotients, n, m);
        outcome.checksum = mix(outcome.checksum, residue);
        outcome.hits.extend((residue == 0).then_some(offset));
        walk.iter_mut().for_each(|walk| walk.advance(1));
    }
    outcome
}

/// The slope and the constant of the linear condition modulo p.
pub fn power_condition(window: &PowerWindow, p: u32) -> (u64, u64) {
    let (field, quotients) = (Word::of(p.into()), Quotients::new(p));
    window.terms.iter().fold((0, 0), |(slope, constant), term| {
        let q = i128::from(quotients.of([term.base.into()])[0]);
        (
            field.signed(i128::from(slope) + q * i128::from(term.slope)),
            field.signed(i128::from(constant) + q * i128::from(term.constant)),
        )
    })
}

pub fn power_sieve(window: &PowerWindow, p: u32) -> Outcome {
    let (field, (slope, constant)) = (Word::of(p.into()), power_condition(window, p));
    let solution = field.try_inverse(&slope).ok().map(|inverse| field.mul(&field.neg(&constant), &inverse) as u32);
    let offsets = solution.map_or((constant == 0).then_some(Offsets::Every), |solution| window.offset(p, solution));
    let checksum = [slope as u32, constant as u32, solution.unwrap_or(0)].into_iter().fold(0, mix);
    Outcome { checksum, hits: offsets.map(Offsets::to_word).into_iter().collect() }
}

/// The modulus of a task, and the sum of its products modulo that.
pub fn block_sum(task: &BlockTask, ring: &PolyRing<Word>) -> (ModPoly<Word>, ModPoly<Word>) {
    let reduce = |coefficients: &[LazyInt]| coefficients.iter().map(|c| c.reduce(&ring.scalars)).collect::<Vec<u64>>();
    let modulus = ring.poly([reduce(&task.modulus), vec![1]].concat());
    let value = |product: &Product| {
        let numbers = product.numbers.iter().map(|(n, exponent)| (std::slice::from_ref(n), exponent));
        let powers = numbers.chain(product.polynomials.iter().map(|(base, exponent)| (&base[..], exponent)));
        powers.fold(ring.one(), |x, (base, &exponent)| {
            ring.mul_mod(&x, &ring.pow_mod(&ring.poly(reduce(base)), &exponent.into(), &modulus), &modulus)
        })
    };
    let sum = ring.add(&value(&task.products[0]), &value(&task.products[1]));
    (modulus, sum)
}

pub fn block_sieve(task: &BlockTask, p: u32) -> Outcome {
    let ring = PolyRing::new(Word::of(p.into()));
    let (modulus, sum) = block_sum(task, &ring);
    Outcome::of_test(ring.padded(&sum, task.degree()), ring.gcd(&modulus, &sum).degree() > 0)
}

pub fn sparse_screen(task: &SparseTask) -> Outcome {
    let (p, root) = (u64::from(task.p), u64::from(task.root));
    let (field, wide, mut value, mut slope) = (Word::of(p), Word::of(p * p), 0, 0);
    for (exponent, c) in &task.terms {
        let lowered = wide.mul(c, &wide.pow(&root, exponent.saturating_sub(1)));
        value = wide.add(&value, &if *exponent == 0 { lowered } else { wide.mul(&lowered, &root) });
        slope = field.add(&slope, &field.mul(&(lowered % p), &(exponent % p)));
    }
    Outcome::of_test([value % p, value / p, slope], value == 0 && slope == 0)
}

/// Dedekind's test with any h such that each repeated factor of f divides both h and f/h modulo p.
pub fn dense_screen(task: &DenseTask) -> Outcome {
    let p = u64::from(task.p);
    let (ring, wide) = (PolyRing::new(Word::of(p)), PolyRing::new(Word::of(p * p)));
    let f = ring.poly(task.coefficients.iter().map(|c| c % p).collect());
    let mut h = ring.gcd(&f, &ring.derivative(&f));
    if p <= f.degree() as u64 {
        // The factors whose exponent p divides lie wholly in the gcd, as a p-th power. Give back its p-th root.
        let (mut power, mut shared) = (h.clone(), ring.div(&f, &h));
        while shared.degree() > 0 {
            shared = ring.gcd(&power, &shared);
            power = ring.div(&power, &shared);
        }
        h = ring.div(&h, &ring.poly(power.coefficients().iter().copied().step_by(p as usize).collect()));
    }
    let remainder = wide.rem(&wide.poly(task.coefficients.clone()), &wide.poly(h.coefficients().to_vec()));
    let r: ModPoly<Word> = ring.poly(remainder.coefficients().iter().map(|c| c / p).collect());
    Outcome::of_test([h.coefficients(), r.coefficients()].concat(), ring.gcd(&h, &r).degree() > 0)
}

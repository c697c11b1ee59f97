//! The plain twins of the shaders. Each does one invocation's work and returns what that invocation must report.

use super::blocks::{BlockTask, Product};
use super::farey::{Dissection, FareyWalk};
use super::quotient::{Quotients, fermat_quotient};
use super::wieferich::Tally;
use super::{
    DenseTask, Offsets, PowerWindow, SparseTask, Supply, Survey, TrinomialPrime, TrinomialWindow, Verdict, wieferich,
};
use crate::arith::factoring::ecm::{Curve, Program, chain};
use crate::arith::integer::gcd;
use crate::arith::modulus::{Modulus, Word};
use crate::arith::montgomery::Montgomery;
use crate::arith::steps;
use crate::poly::dense::ZPoly;
use crate::poly::lazy::LazyInt;
use crate::poly::modular::{ModPoly, PolyRing};
use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TwinOutcome {
    /// A hash of the residues computed on the way, hits or not.
    pub checksum: u32,
    pub hits: Vec<u64>,
}

/// Folds a word into a checksum, as `mix` in `batch.wgsl` does.
pub fn mix(checksum: u32, word: u32) -> u32 {
    checksum.wrapping_mul(0x0100_0193).wrapping_add(word).wrapping_add(1)
}

/// The same for both halves of each of some words.
pub fn mix_words(words: impl IntoIterator<Item = u64>) -> u32 {
    words.into_iter().fold(0, |checksum, word| mix(mix(checksum, word as u32), (word >> 32) as u32))
}

impl TwinOutcome {
    fn of_test(residues: impl IntoIterator<Item = u64>, passes: bool) -> Self {
        let checksum = residues.into_iter().fold(0, |checksum, x| mix(checksum, x as u32));
        Self { checksum, hits: if passes { vec![Verdict::Passes as u64] } else { Vec::new() } }
    }

    pub fn verdict(&self) -> Verdict {
        if self.hits.is_empty() { Verdict::Fails } else { Verdict::Passes }
    }
}

/// Tests the offsets at the exponents times v if there is a dissection, and else at the exponents themselves. The
/// checksum is of sums in which q(2) counts once for each factor 2, and nothing is reduced modulo p.
pub fn table_scan(
    window: &TrinomialWindow,
    prime: &TrinomialPrime,
    dissection: Option<Dissection>,
    offsets: Range<u32>,
) -> TwinOutcome {
    let p = i64::from(prime.p);
    let quotients = Quotients::new(prime.p);
    let start = (window.first + i64::from(offsets.start)).rem_euclid(p) as u32;
    let mut walk = dissection.map(|dissection| FareyWalk::new(start, prime.p, dissection.order));
    let mut outcome = TwinOutcome::default();
    let of_two = i64::from(quotients.of([2])[0]);
    for offset in offsets {
        let [n, m] = [window.n, window.m].map(|x| x.at(window.first + i64::from(offset)) as i64);
        let (n, m) = walk.as_ref().map_or((n, m), |walk| walk.exponents(window));
        let numbers = [-n, m, n - m];
        let twos = numbers.map(|x| x.trailing_zeros() % i64::BITS);
        let of_odd: [u32; 3] = quotients.of([0, 1, 2].map(|i| numbers[i].unsigned_abs() >> twos[i]));
        let term =
            |i: usize| numbers[i] * (i64::from(of_odd[i]) + i64::from(twos[i]) * of_two + i64::from(prime.extras()[i]));
        let sum = term(0) + term(1) + term(2);
        outcome.checksum = mix(outcome.checksum, sum as u32);
        outcome.hits.extend((sum % p == 0).then_some(u64::from(offset)));
        walk.iter_mut().for_each(|walk| walk.advance(1));
    }
    outcome
}

/// Tests the offsets at the exponents modulo p.
pub fn direct_scan(window: &TrinomialWindow, prime: &TrinomialPrime<u64>, offsets: Range<u64>) -> TwinOutcome {
    let residues: Vec<u64> = offsets.clone().map(|offset| prime.residue(window, offset)).collect();
    let hits = offsets.zip(&residues).filter(|(_, residue)| **residue == 0).map(|(offset, _)| offset).collect();
    TwinOutcome { checksum: mix_words(residues), hits }
}

/// The slope and the constant of the linear condition modulo p, where it has a meaning.
pub fn power_condition(window: &PowerWindow, p: u64) -> Option<(u64, u64)> {
    let field = Word::of(p);
    window.terms.iter().try_fold((p > 2).then_some((0, 0))?, |(slope, constant), term| {
        let q = (field.reduce(&term.base) != 0).then(|| i128::from(fermat_quotient(&term.base, p)))?;
        let plus = |sum: u64, weight: i32| field.signed(i128::from(sum) + q * i128::from(weight));
        Some((plus(slope, term.slope), plus(constant, term.constant)))
    })
}

pub fn power_sieve(window: &PowerWindow, p: u64) -> TwinOutcome {
    let Some((slope, constant)) = power_condition(window, p) else {
        return TwinOutcome { checksum: mix_words([0; 3]), hits: vec![Offsets::UNKNOWN_WORD] };
    };
    let field = Word::of(p);
    let solution = field.try_inverse(&slope).ok().map(|inverse| field.mul(&field.neg(&constant), &inverse));
    let offsets = solution.map_or((constant == 0).then_some(Offsets::Every), |solution| window.offset(p, solution));
    let checksum = mix_words([slope, constant, solution.unwrap_or(0)]);
    TwinOutcome { checksum, hits: offsets.map(Offsets::to_word).into_iter().collect() }
}

/// What a kernel must make of these primes.
pub fn power_survey(window: &PowerWindow, primes: &Supply<'_>) -> Survey<(u64, Offsets)> {
    let mut survey = Survey::default();
    for p in primes.blocks().flat_map(Cow::into_owned) {
        survey.count(power_condition(window, p).map_or(0, |(slope, constant)| slope + constant));
        survey.found.extend(power_sieve(window, p).hits.pop().map(|word| (p, Offsets::from_word(word))));
    }
    survey
}

pub fn wieferich_tally(polynomials: &[ZPoly], primes: &Supply<'_>) -> Tally {
    let mut tally = Tally::default();
    for p in primes.blocks().flat_map(Cow::into_owned) {
        polynomials.iter().enumerate().for_each(|(place, f)| tally.record((p, place), wieferich::quotient(f, p)));
    }
    tally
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

pub fn block_sieve(task: &BlockTask, p: u64) -> TwinOutcome {
    let ring = PolyRing::new(Word::of(p));
    let (modulus, sum) = block_sum(task, &ring);
    TwinOutcome::of_test(ring.padded(&sum, task.degree()), ring.gcd(&modulus, &sum).degree() > 0)
}

/// One curve on a number of L words. A hit is a half of a word of its proper divisor, with its place above it.
pub fn curve<const L: usize>(program: &Program, Curve { n, sigma }: Curve<'_>) -> TwinOutcome {
    let ring = Montgomery::<L>::new(n);
    let mut registers = vec![ring.zero(); program.registers];
    registers.iter_mut().zip(chain::inputs(sigma)).for_each(|(register, word)| register[0] = word);
    steps::run(&ring, &mut registers, &program.steps);
    let result = registers[usize::from(chain::RESULT)];
    let divisor = Some(gcd(&ring.lift(&result), n)).filter(|d| d.bits() > 1 && d != n).unwrap_or_default();
    let halves = divisor.iter_u32_digits().zip(0u64..).filter(|&(half, _)| half != 0);
    TwinOutcome {
        checksum: mix_words(result),
        hits: halves.map(|(half, place)| place << 32 | u64::from(half)).collect(),
    }
}

pub fn sparse_screen(task: &SparseTask) -> TwinOutcome {
    let p = u64::from(task.p);
    let root = u64::from(task.root);
    let field = Word::of(p);
    let wide = Word::of(p * p);
    let mut value = 0;
    let mut slope = 0;
    for (exponent, c) in &task.terms {
        let lowered = wide.mul(c, &wide.pow(&root, exponent.saturating_sub(1)));
        value = wide.add(&value, &if *exponent == 0 { lowered } else { wide.mul(&lowered, &root) });
        slope = field.add(&slope, &field.mul(&(lowered % p), &(exponent % p)));
    }
    TwinOutcome::of_test([value % p, value / p, slope], value == 0 && slope == 0)
}

/// Dedekind's test with any h such that each repeated factor of f divides both h and f/h modulo p.
pub fn dense_screen(task: &DenseTask) -> TwinOutcome {
    let p = u64::from(task.p);
    let ring = PolyRing::new(Word::of(p));
    let wide = PolyRing::new(Word::of(p * p));
    let f = ring.poly(task.coefficients.iter().map(|c| c % p).collect());
    let mut h = ring.gcd(&f, &ring.derivative(&f));
    if p <= f.degree() as u64 {
        // The factors whose exponent p divides lie wholly in the gcd, as a p-th power. Give back its p-th root.
        let mut power = h.clone();
        let mut shared = ring.div(&f, &h);
        while shared.degree() > 0 {
            shared = ring.gcd(&power, &shared);
            power = ring.div(&power, &shared);
        }
        h = ring.div(&h, &ring.poly(power.coefficients().iter().copied().step_by(p as usize).collect()));
    }
    let remainder = wide.rem(&wide.poly(task.coefficients.clone()), &wide.poly(h.coefficients().to_vec()));
    let r: ModPoly<Word> = ring.poly(remainder.coefficients().iter().map(|c| c / p).collect());
    TwinOutcome::of_test([h.coefficients(), r.coefficients()].concat(), ring.gcd(&h, &r).degree() > 0)
}

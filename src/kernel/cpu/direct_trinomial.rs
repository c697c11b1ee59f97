//! The sieve for trinomials at primes of any size, one prime at a time. Each pair takes its three quotients from a
//! table if the exponents are small, and else from modular powers.

use super::squares::{Doubles, Exponents, Integers, NarrowSquares, Squares, WIDTH, padded};
use crate::arith::montgomery::word_inverse;
use crate::arith::primes::NARROW;
use crate::arith::vector::vectorised;
use crate::kernel::factor_table::FactorTable;
use crate::kernel::farey::wide_table_size;
use crate::kernel::{Survivor, TrinomialPrime, TrinomialWindow};

/// Rough nanoseconds on one core: a quotient for each bit of p, and an entry of the table with its share of them.
const POWER_BIT: f64 = 1.5;
const TABLE_ENTRY: f64 = 8.0;

/// The pairs whose powers are taken together.
const RUN: u64 = 1024;

/// Roughly the nanoseconds for one prime.
pub fn cost(window: &TrinomialWindow, p: u64) -> f64 {
    let powers = |count: u64| POWER_BIT * f64::from(p.ilog2()) * count.max(WIDTH as u64) as f64;
    match wide_table_size(window, p) {
        Some(size) => powers(0) + TABLE_ENTRY * f64::from(size),
        None => powers(3 * window.count.min(p)),
    }
}

pub fn sieve(window: &TrinomialWindow, primes: &[TrinomialPrime<u64>]) -> Vec<Survivor> {
    let mut survivors = Vec::new();
    let mut table = Vec::new();
    for prime in primes {
        let mut pass = |offset: u64| survivors.push(Survivor { p: prime.p, offset });
        match wide_table_size(window, prime.p) {
            Some(size) => {
                fill_table(&mut table, prime.p, size);
                scan_table(window, prime, &table, &mut pass);
            }
            None => scan_by_powers(window, prime, &mut pass),
        }
    }
    survivors
}

fn fill_table(table: &mut Vec<u64>, p: u64, size: u32) {
    let factors = FactorTable::covering(size);
    let small: Vec<u64> = factors.primes_in(1, size).iter().map(|&l| l.into()).collect();
    table.resize(size as usize + 1, 0);
    small.iter().zip(quotients(p, &small)).for_each(|(&l, q)| table[l as usize] = q);
    for (x, &[prime, cofactor]) in factors.factors[..table.len()].iter().enumerate() {
        let sum = table[prime as usize] + table[cofactor as usize];
        table[x] = sum.min(sum.wrapping_sub(p));
    }
}

/// A multiple of p times the inverse of p modulo 2^64 is small. Only the sums that pass that test are reduced.
fn scan_table(window: &TrinomialWindow, prime: &TrinomialPrime<u64>, table: &[u64], pass: &mut impl FnMut(u64)) {
    let inverse = word_inverse(prime.p);
    let size = table.len() as u64;
    let [mut n, mut m] = [window.n, window.m].map(|x| x.at(window.first) as u64);
    for offset in 0..window.count {
        let term = |x: u64, extra: u64| x.wrapping_mul(table[x as usize] + extra);
        let sum = term(m, prime.q_a).wrapping_add(term(n - m, prime.q_ratio)).wrapping_sub(term(n, 0));
        let exponents = [n, m, n - m];
        if sum.wrapping_mul(inverse).wrapping_add(size) <= 3 * size
            && prime.residue_from(exponents, exponents.map(|x| table[x as usize])) == 0
        {
            pass(offset);
        }
        n = n.wrapping_add_signed(window.n.slope);
        m = m.wrapping_add_signed(window.m.slope);
    }
}

fn scan_by_powers(window: &TrinomialWindow, prime: &TrinomialPrime<u64>, pass: &mut impl FnMut(u64)) {
    let width = window.count.min(prime.p);
    for start in (0..width).step_by(RUN as usize) {
        let offsets = start..width.min(start + RUN);
        let exponents: Vec<[u64; 3]> = offsets.clone().map(|offset| window.exponents_at(offset, prime.p)).collect();
        let quotients = quotients(prime.p, exponents.as_flattened());
        let pairs = offsets.zip(exponents.into_iter().zip(quotients.as_chunks::<3>().0));
        pairs.filter(|(_, (x, q))| prime.residue_from(*x, **q) == 0).for_each(|(offset, _)| pass(offset));
    }
}

vectorised! {
    /// q(x) for each x below p. It means nothing for 0.
    fn quotients(p: u64, numbers: &[u64]) -> Vec<u64> {
        if FUSED && p < Doubles::BOUND { quotients_in::<Doubles>(p, numbers) } else { in_integers(p, numbers) }
    }
    also avx512
}

#[inline(never)]
fn in_integers(p: u64, numbers: &[u64]) -> Vec<u64> {
    if p < NARROW { quotients_in::<NarrowSquares>(p, numbers) } else { quotients_in::<Integers>(p, numbers) }
}

#[inline(always)]
fn quotients_in<S: Squares>(p: u64, numbers: &[u64]) -> Vec<u64> {
    let ring = S::new(&[p; WIDTH]);
    let exponents = Exponents::new(&[p; WIDTH], 1);
    let mut quotients = Vec::new();
    for block in numbers.chunks(WIDTH) {
        let excess = ring.sub(&ring.power(&ring.words(&padded(block)), &exponents), &ring.small(1));
        quotients.extend_from_slice(&ring.residues(&ring.over_p(&ring.reduce(&excess)))[..block.len()]);
    }
    quotients
}

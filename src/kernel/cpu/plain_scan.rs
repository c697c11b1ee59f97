//! Tests a window whose exponents are all in the table, for eight primes at once.
//!
//! The condition says that p divides an integer D between -np and 2np. If so, D/p modulo 2^32 is near zero,
//! and one multiplication shows that. The few pairs that pass are then tested exactly.

use super::quotient_table::{LANES, WordLanes};
use crate::arith::montgomery::word_inverse;
use crate::arith::vector::vectorised;
use crate::kernel::{Survivor, TrinomialPrime, TrinomialWindow};

vectorised! {
    pub fn scan(
        window: &TrinomialWindow,
        primes: &[TrinomialPrime; LANES],
        table: &[WordLanes],
        survivors: &mut Vec<Survivor>,
    ) {
        match window.m.slope {
            0 => scan_with::<true>(window, primes, table, survivors),
            _ => scan_with::<false>(window, primes, table, survivors),
        }
    }
}

#[inline(always)]
fn scan_with<const FIXED_M: bool>(
    window: &TrinomialWindow,
    primes: &[TrinomialPrime; LANES],
    table: &[WordLanes],
    survivors: &mut Vec<Survivor>,
) {
    let inverse = WordLanes::from_fn(|i| word_inverse(primes[i].p.into()) as u32);
    let q_a = WordLanes::from_fn(|i| primes[i].q_a);
    let q_ratio = WordLanes::from_fn(|i| primes[i].q_ratio);
    // D = m (q(m) + q(a)) + w (q(w) + q(a/b)) - n q(n) lies between -np and 2np.
    let largest = table.len() as u32;
    let term = |x: usize, extra: WordLanes| {
        let q = table[x];
        WordLanes::from_fn(|i| q.0[i].wrapping_add(extra.0[i]).wrapping_mul(x as u32))
    };
    let mut n = window.n.at(window.first) as usize;
    let mut m = window.m.at(window.first) as usize;
    let fixed = term(m, q_a);
    for offset in 0..window.count as u32 {
        let middle = if FIXED_M { fixed } else { term(m, q_a) };
        let rest = term(n.wrapping_sub(m), q_ratio);
        let whole = term(n, WordLanes::default());
        let shifted = WordLanes::from_fn(|i| {
            middle.0[i]
                .wrapping_add(rest.0[i])
                .wrapping_sub(whole.0[i])
                .wrapping_mul(inverse.0[i])
                .wrapping_add(largest)
        });
        if shifted.0.iter().fold(false, |any, &x| any | (x <= 3 * largest)) {
            confirm(primes, table, shifted.0.map(|x| x <= 3 * largest), (n, m), offset, survivors);
        }
        n = n.wrapping_add_signed(window.n.slope as isize);
        if !FIXED_M {
            m = m.wrapping_add_signed(window.m.slope as isize);
        }
    }
}

#[cold]
#[inline(never)]
fn confirm(
    primes: &[TrinomialPrime; LANES],
    table: &[WordLanes],
    passed: [bool; LANES],
    (n, m): (usize, usize),
    offset: u32,
    survivors: &mut Vec<Survivor>,
) {
    for (i, prime) in primes.iter().enumerate().filter(|&(i, _)| passed[i]) {
        if prime.residue_from(n as i64, m as i64, [n, m, n - m].map(|x| table[x].0[i])) == 0 {
            survivors.push(Survivor { p: prime.p.into(), offset: offset.into() });
        }
    }
}

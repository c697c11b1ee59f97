//! Steps through a sum of terms c B^j with a prime in each lane: one product for each term and each j. It has no
//! shader.

use crate::arith::lanes::{Digits, Fields, LANES, Lanes, is_narrow, places};
use crate::arith::modulus::{Modulus, Word};
use crate::arith::montgomery::WordRing;
use crate::arith::vector::vectorised;
use crate::kernel::Survivor;
use num_bigint::BigInt;

/// The terms (c, B), for `count` exponents from `first`.
pub struct SumWindow<'a> {
    pub terms: &'a [(BigInt, BigInt)],
    pub first: u64,
    pub count: u64,
}

#[inline(always)]
fn scan_group<const FUSED: bool, const WIDE: bool>(window: &SumWindow<'_>, primes: &[u32], found: &mut Vec<Survivor>) {
    let fields = Fields::<FUSED, WIDE>::new(primes);
    let mut terms = Vec::new();
    for (c, ratio) in window.terms {
        let ratio = fields.number(&Digits::of(ratio));
        terms.push((fields.mul(&fields.number(&Digits::of(c)), &fields.power(&ratio, window.first)), ratio));
    }
    for offset in 0..window.count.min(u64::from(primes[primes.len() - 1]) - 1) as u32 {
        let mut sum = Lanes::ZERO;
        for (value, ratio) in &mut terms {
            sum = sum.plus(value);
            *value = fields.mul(value, ratio);
        }
        let sum = fields.reduce(&sum);
        if sum.iter().fold(false, |any, x| any | (*x == 0.0)) {
            let zeros = places(sum.zeros()).filter_map(|i| primes.get(i));
            found.extend(zeros.filter(|&&p| offset < p - 1).map(|&p| Survivor { p: p.into(), offset: offset.into() }));
        }
    }
}

/// The offsets below p - 1 at which each of some increasing primes divides the sum.
pub fn scan(window: &SumWindow<'_>, primes: &[u64]) -> Vec<Survivor> {
    let narrow: Vec<u32> = primes.iter().map_while(|&p| p.try_into().ok()).collect();
    let mut found = scan_narrow(window, &narrow);
    primes[narrow.len()..].iter().for_each(|&p| scan_wide(window, p, &mut found));
    found
}

fn scan_wide(window: &SumWindow<'_>, p: u64, found: &mut Vec<Survivor>) {
    let field = Word::of(p);
    let ring = WordRing::new(p);
    let start = |(c, ratio): &(BigInt, BigInt)| {
        let ratio = field.reduce(ratio);
        (field.mul(&field.reduce(c), &field.pow(&ratio, window.first)), ring.enter(ratio))
    };
    let mut terms: Vec<(u64, u64)> = window.terms.iter().map(start).collect();
    for offset in 0..window.count.min(p - 1) {
        let mut sum = 0;
        for (value, ratio) in &mut terms {
            sum = ring.sub(sum, *value);
            *value = ring.mul(*value, *ratio);
        }
        found.extend((sum == 0).then_some(Survivor { p, offset }));
    }
}

vectorised! {
    fn scan_narrow(window: &SumWindow<'_>, primes: &[u32]) -> Vec<Survivor> {
        let mut found = Vec::new();
        for group in primes.chunks(LANES) {
            match is_narrow(group[group.len() - 1], 1) {
                true => scan_group::<FUSED, false>(window, group, &mut found),
                false => scan_group::<FUSED, true>(window, group, &mut found),
            }
        }
        found
    }
    also avx512
}

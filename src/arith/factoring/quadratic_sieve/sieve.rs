//! Sieves one polynomial after another, and factors the values that stand out.

use super::super::splitting::{Composite, split_all};
use super::super::{Budget, alone};
use super::Parameters;
use super::factor_base::FactorBase;
use super::polynomials::{Family, Roots, float, low_bits, shift};
use super::relations::{FIRST_PRIME, MINUS_ONE, Relation, TWO};
use crate::arith::lanes::places;
use crate::arith::montgomery::word_inverse;
use crate::arith::primality::is_probable_prime_word;
use crate::arith::vector::vectorised;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::ops::Range;
use std::sync::Arc;

/// The primes are tested so many at a time.
const CHUNK: usize = 16;

/// The primes below the second bound are sieved in blocks of the first, which fit the first cache.
const BLOCK: usize = 1 << 15;
const BLOCKED_BOUND: u32 = 1 << 13;

/// A root that is past the end marks one of so many spare bytes, since a branch would be mispredicted.
const SPARE: usize = 64;

/// A byte that reaches this stands out.
const MARK: u8 = 0x80;

/// What rounded logarithms and powers of primes may hide, in bits.
const ROUNDING: f64 = 2.5;

/// Products of two large primes are split so many at a time.
const DOUBLES_AT_ONCE: usize = 64;

/// The family at hand. A number is known modulo 2^128 and as a double, which together give a small cofactor exactly.
struct Current {
    family: Arc<Family>,
    /// The number of the polynomial. Its Gray code gives the signs of the terms.
    number: u32,
    a: (i128, f64),
    terms: Vec<(i128, f64)>,
}

pub struct Sieve<'a> {
    base: &'a FactorBase,
    length: usize,
    kn: (i128, f64),
    bytes: Vec<u8>,
    /// For each bit.
    scale: f64,
    /// What each byte begins with.
    start: u8,
    /// Scaled, and 0 for the primes of A.
    logarithms: Vec<u8>,
    /// The primes that are sieved block by block. Those before are not sieved.
    blocked: Range<usize>,
    /// The place of the first prime that exceeds the length.
    first_long: usize,
    block_residues: Vec<u32>,
    block_roots: [Vec<u32>; 2],
    large_bound: u64,
    cofactor_bound: u64,
    roots: Roots,
    current: Option<Current>,
    /// Relations whose cofactors are still to be split.
    doubles: Vec<Composite<Relation>>,
    places: Vec<u32>,
}

impl<'a> Sieve<'a> {
    pub fn new(base: &'a FactorBase, parameters: Parameters) -> Self {
        let Parameters { length, least_sieved, large_bits, double_bits, allowance, .. } = parameters;
        let largest = f64::from(base.largest());
        let large_bound = largest * large_bits.exp2();
        let cofactor_bound = if double_bits > 0.0 { largest * largest * double_bits.exp2() } else { large_bound };
        let value_bits = (length as f64 / 2.0 * (float(&base.kn) / 8.0).sqrt()).log2();
        let threshold = value_bits - cofactor_bound.log2() - allowance;
        let scale = (110.0 / threshold).min(2.0).min(200.0 / value_bits);
        let place_of = |bound: u32| base.primes.partition_point(|&p| p < bound);
        let first_sieved = place_of(least_sieved);
        let blocked = first_sieved..if length > BLOCK { place_of(BLOCKED_BOUND) } else { first_sieved };
        Self {
            base,
            length,
            kn: (low_bits(&base.kn), float(&base.kn)),
            bytes: vec![0; length + SPARE],
            scale,
            start: MARK - (threshold * scale) as u8,
            logarithms: base.primes.iter().map(|&p| logarithm(p, scale)).collect(),
            first_long: place_of(length as u32).next_multiple_of(CHUNK),
            block_residues: base.primes[blocked.clone()].iter().map(|p| BLOCK as u32 % p).collect(),
            block_roots: Default::default(),
            blocked,
            large_bound: large_bound as u64,
            cofactor_bound: cofactor_bound as u64,
            roots: Roots::default(),
            current: None,
            doubles: Vec::new(),
            places: Vec::new(),
        }
    }

    /// The new relations, if there are any.
    pub fn next_polynomial(&mut self, next_family: impl FnOnce() -> Family) -> Option<Vec<Relation>> {
        let current = self.advance(next_family);
        self.add_logarithms();
        let mut found = Vec::new();
        let signs = current.number ^ current.number >> 1;
        let b = current.terms.iter().enumerate().fold((0i128, 0.0), |b, (i, term)| match signs >> i & 1 {
            0 => (b.0.wrapping_add(term.0), b.1 + term.1),
            _ => (b.0.wrapping_sub(term.0), b.1 - term.1),
        });
        for place in marked(&self.bytes[..self.length]) {
            let x = place as i32 - self.length as i32 / 2;
            let u = (current.a.0.wrapping_mul((2 * x).into()).wrapping_add(b.0), current.a.1 * f64::from(2 * x) + b.1);
            let Some((columns, cofactor)) = self.factor_value(&current, place, u) else { continue };
            let relation = Relation { family: current.family.clone(), signs, x, columns, large_primes: [1; 2] };
            if cofactor <= self.large_bound {
                found.push(Relation { large_primes: [1, cofactor as u32], ..relation });
            } else {
                self.doubles.push(Composite::new(cofactor.into(), relation));
            }
        }
        if self.doubles.len() >= DOUBLES_AT_ONCE {
            self.split_doubles(&mut found);
        }
        self.current = Some(current);
        Some(found).filter(|found| !found.is_empty())
    }

    fn advance(&mut self, next_family: impl FnOnce() -> Family) -> Current {
        if let Some(mut current) = self.current.take() {
            current.number += 1;
            let term = current.number.trailing_zeros() as usize;
            if term + 1 < current.terms.len() {
                self.roots.flip(self.base, term, (current.number ^ current.number >> 1) >> term & 1 == 1);
                return current;
            }
            current.family.places.iter().for_each(|&i| self.logarithms[i] = logarithm(self.base.primes[i], self.scale));
        }
        let family = next_family();
        family.places.iter().for_each(|&i| self.logarithms[i] = 0);
        self.roots.start(self.base, &family, self.length as u32 / 2);
        let both = |n| (low_bits(n), float(n));
        Current {
            number: 0,
            a: both(&family.a),
            terms: family.terms.iter().map(both).collect(),
            family: Arc::new(family),
        }
    }

    fn add_logarithms(&mut self) {
        let primes = &self.base.primes;
        let blocked = self.blocked.clone();
        for (own, roots) in self.block_roots.iter_mut().zip(&self.roots.roots) {
            own.clear();
            own.extend(&roots[blocked.clone()]);
        }
        for start in (0..self.length).step_by(BLOCK) {
            // The spare bytes of one block are the first of the next, which is not begun yet.
            let block = &mut self.bytes[start..(start + BLOCK).min(self.length) + SPARE];
            block.fill(self.start);
            let [first, second] = &mut self.block_roots;
            add_at_roots(block, &primes[blocked.clone()], [first, second], &self.logarithms[blocked.clone()]);
            shift(first, second, &self.block_residues, &primes[blocked.clone()], false);
        }
        let roots = self.roots.roots.each_ref().map(|roots| &roots[blocked.end..]);
        add_at_roots(&mut self.bytes, &primes[blocked.end..], roots, &self.logarithms[blocked.end..]);
    }

    /// The columns of u^2 - kN, and its cofactor, if that is a large prime or may be a product of two.
    fn factor_value(&mut self, current: &Current, place: u32, u: (i128, f64)) -> Option<(Vec<u32>, u64)> {
        let base = self.base;
        let wrapped = u.0.wrapping_mul(u.0).wrapping_sub(self.kn.0);
        let twos = Some(wrapped.trailing_zeros()).filter(|&twos| twos < 64)?;
        let value = (u.1 * u.1 - self.kn.1) / current.a.1 / (1u64 << twos) as f64;
        let unsieved = self.blocked.start.next_multiple_of(CHUNK);
        self.places.clear();
        dividing(base, &self.roots.roots, 0..unsieved, place, &mut self.places);
        let small = self.places.iter().filter(|&&i| (i as usize) < self.blocked.start);
        let of_small: u32 = small.map(|&i| u32::from(self.logarithms[i as usize])).sum();
        let found = f64::from(of_small + u32::from(self.bytes[place as usize].wrapping_sub(self.start))) / self.scale;
        if value.abs() > self.cofactor_bound as f64 * (found + ROUNDING).exp2() {
            return None;
        }
        let first_long = self.first_long.max(unsieved);
        dividing(base, &self.roots.roots, unsieved..first_long, place, &mut self.places);
        at_a_root(&self.roots.roots, first_long, place, &mut self.places);
        self.places.retain(|&i| self.logarithms[i as usize] > 0);

        let signed = ((wrapped >> twos) as u64).wrapping_mul(word_inverse(current.a.0 as u64));
        let mut cofactor = if value < 0.0 { signed.wrapping_neg() } else { signed };
        let mut product = 1.0;
        for &i in &self.places {
            cofactor = cofactor.wrapping_mul(base.inverses[i as usize]);
            product *= f64::from(base.primes[i as usize]);
        }
        // The word is the true cofactor only if that is small enough to be one.
        if (cofactor as f64 * product / value.abs() - 1.0).abs() > 1e-3 {
            return None;
        }
        let of_a = current.family.places.iter().map(|&i| i as u32);
        self.places.extend(of_a);
        for k in 0..self.places.len() {
            let i = self.places[k] as usize;
            while cofactor.wrapping_mul(base.inverses[i]).checked_mul(base.primes[i].into()).is_some() {
                cofactor = cofactor.wrapping_mul(base.inverses[i]);
                self.places.push(i as u32);
            }
        }
        let may_be_double = (u64::from(base.largest()).pow(2)..self.cofactor_bound).contains(&cofactor);
        if cofactor > self.large_bound && (!may_be_double || is_probable_prime_word(cofactor)) {
            return None;
        }
        let others = std::iter::repeat_n(TWO, twos as usize).chain((value < 0.0).then_some(MINUS_ONE));
        Some((self.places.iter().map(|i| i + FIRST_PRIME).chain(others).collect(), cofactor))
    }

    fn split_doubles(&mut self, found: &mut Vec<Relation>) {
        let keep = |double: &Composite<Relation>, divisor: BigInt| {
            let factors = [&double.n / &divisor, divisor].map(|p| p.to_u64().filter(|&p| p <= self.large_bound));
            if let [Some(p), Some(q)] = factors {
                found.push(Relation { large_primes: [p as u32, q as u32], ..double.owner.clone() });
            }
            Vec::new()
        };
        let doubles = std::mem::take(&mut self.doubles);
        alone(|means| split_all(doubles, &Budget::new(0), means, keep));
    }
}

fn logarithm(p: u32, scale: f64) -> u8 {
    (f64::from(p).log2() * scale).round() as u8
}

/// Adds the logarithm of each prime wherever one of its roots recurs. The last `SPARE` bytes take what falls outside.
fn add_at_roots(bytes: &mut [u8], primes: &[u32], [first, second]: [&[u32]; 2], logarithms: &[u8]) {
    let length = bytes.len() - SPARE;
    let mut done = 0;
    while let Some(&p) = primes.get(done) {
        let periods = length / p as usize;
        let end = match periods {
            0 => primes.len(),
            1..8 => done + primes[done..].partition_point(|&p| periods * p as usize <= length),
            _ => done + primes[done..].iter().take_while(|&&p| periods * p as usize <= length).count(),
        };
        let run = done..end;
        done = run.end;
        let rows = (&primes[run.clone()], &first[run.clone()], &second[run.clone()], &logarithms[run]);
        // The few periods of a large prime are worth their own code.
        match periods {
            0 => add_periods(bytes, rows, 0),
            1 => add_periods(bytes, rows, 1),
            2 => add_periods(bytes, rows, 2),
            3 => add_periods(bytes, rows, 3),
            _ => add_periods(bytes, rows, periods),
        }
    }
}

/// For primes that fit so many times into the length.
#[inline(always)]
fn add_periods(bytes: &mut [u8], (primes, first, second, logarithms): (&[u32], &[u32], &[u32], &[u8]), periods: usize) {
    let length = bytes.len() - SPARE;
    for (i, (((&p, &x), &y), &logarithm)) in primes.iter().zip(first).zip(second).zip(logarithms).enumerate() {
        debug_assert!(x < p && y < p && periods * p as usize <= length);
        let mut places = [x as usize, y as usize];
        let mut add = |place: usize| {
            // SAFETY: `Roots` and `shift` keep each root below p, so within the whole periods a place is below the
            // length. The last place is cut off at one of the spare bytes.
            let byte = unsafe { bytes.get_unchecked_mut(place) };
            *byte = byte.wrapping_add(logarithm);
        };
        for _ in 0..periods {
            add(places[0]);
            add(places[1]);
            places = places.map(|place| place + p as usize);
        }
        let spare = length + 2 * i % SPARE;
        add(places[0].min(spare));
        add(places[1].min(spare + 1));
    }
}

vectorised! {
    fn marked(bytes: &[u8]) -> Vec<u32> {
        let mut places = Vec::new();
        for (run, start) in bytes.as_chunks::<128>().0.iter().zip((0..).step_by(128)) {
            let words = run.as_chunks::<8>().0;
            let marks = |word: &[u8; 8]| u64::from_le_bytes(*word) & u64::from_le_bytes([MARK; 8]);
            if words.iter().fold(0, |any, word| any | marks(word)) != 0 {
                for (word, start) in words.iter().zip((start..).step_by(8)) {
                    let mut left = marks(word);
                    while left != 0 {
                        places.push(start + left.trailing_zeros() / 8);
                        left &= left - 1;
                    }
                }
            }
        }
        places
    }
}

/// Lists the places of the bits of a mask of one chunk.
#[inline(always)]
fn list(mask: u32, start: usize, found: &mut Vec<u32>) {
    found.extend(places(mask).map(|i| (start + i) as u32));
}

vectorised! {
    /// Lists the primes that have a root congruent to the place.
    fn dividing(base: &FactorBase, roots: &[Vec<u32>; 2], range: Range<usize>, place: u32, found: &mut Vec<u32>) {
        let rows = [&base.primes, &roots[0], &roots[1], &base.narrow_inverses, &base.largest_quotients];
        let [primes, first, second, inverses, quotients] = rows.map(|row| row[range.clone()].as_chunks::<CHUNK>().0);
        for (k, p) in primes.iter().enumerate() {
            let mut mask = 0;
            for i in 0..CHUNK {
                let quotient = |root: u32| (place + p[i] - root).wrapping_mul(inverses[k][i]);
                mask |= u32::from(quotient(first[k][i]).min(quotient(second[k][i])) <= quotients[k][i]) << i;
            }
            list(mask, range.start + CHUNK * k, found);
        }
    }
}

vectorised! {
    /// The same for the primes that exceed the length.
    fn at_a_root(roots: &[Vec<u32>; 2], start: usize, place: u32, found: &mut Vec<u32>) {
        let [first, second] = roots.each_ref().map(|row| row[start..].as_chunks::<CHUNK>().0);
        for (k, (x, y)) in first.iter().zip(second).enumerate() {
            let is_root = |i: usize| (x[i] == place) | (y[i] == place);
            if (0..CHUNK).fold(false, |any, i| any | is_root(i)) {
                list((0..CHUNK).fold(0, |mask, i| mask | u32::from(is_root(i)) << i), start + CHUNK * k, found);
            }
        }
    }
}

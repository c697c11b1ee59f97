//! Wieferich's quotient of a polynomial at many primes: one power, one Lucas ladder, or a power in Z[T]/(f).

use super::squares::{Doubles, Exponents, Integers, LaneDigits, NarrowSquares, Squares, WIDTH, Words, padded};
use crate::arith::primes::NARROW;
use crate::arith::vector::vectorised;
use crate::kernel::Supply;
use crate::kernel::wieferich::{Powering, Tally, quotient};
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

type Value<S> = LaneDigits<<S as Squares>::Digit>;

/// A polynomial and its place.
type Numbered<'a> = (usize, &'a ZPoly);

pub fn sieve(polynomials: &[ZPoly], primes: &Supply<'_>) -> Tally {
    let mut tally = Tally::default();
    for block in primes.blocks() {
        for (place, f) in polynomials.iter().enumerate() {
            // The norm is divided by the factorial of the degree.
            let (small, others) = block.split_at(block.partition_point(|&p| p <= f.degree().max(2) as u64));
            small.iter().for_each(|&p| tally.record((p, place), quotient(f, p)));
            let rest = &others[in_doubles((place, f), others, &mut tally)..];
            let (narrow, wide) = rest.split_at(rest.partition_point(|&p| p < NARROW));
            sieve_in::<NarrowSquares>((place, f), narrow, &mut tally);
            sieve_in::<Integers>((place, f), wide, &mut tally);
        }
    }
    tally.sorted()
}

vectorised! {
    /// Returns how many of the primes it could take.
    fn in_doubles(f: Numbered<'_>, primes: &[u64], tally: &mut Tally) -> usize {
        if !FUSED {
            return 0;
        }
        let count = primes.partition_point(|&p| p < Doubles::BOUND);
        sieve_in::<Doubles>(f, &primes[..count], tally);
        count
    }
    also avx512
}

#[inline(always)]
fn sieve_in<S: Squares>((place, f): Numbered<'_>, primes: &[u64], tally: &mut Tally) {
    let method = Powering::of(f);
    let c = f.coefficients();
    for block in primes.chunks(WIDTH) {
        let primes = padded(block);
        let ring = S::new(&primes);
        let exponents = Exponents::new(&primes, 0);
        let quotients = match method {
            Powering::Doubling | Powering::Power => of_binomial(&ring, &c[0], &exponents),
            Powering::Lucas => of_unit(&ring, &c[1], c[0].is_negative(), &exponents),
            Powering::Algebra(_) => RingsModSquares::new(&ring, f).quotient(&primes, &exponents),
        };
        block.iter().zip(ring.residues(&quotients)).for_each(|(&p, quotient)| tally.record((p, place), quotient));
    }
}

/// For T + c: (c - c^p)/p, as p is odd.
#[inline(always)]
fn of_binomial<S: Squares>(ring: &S, c: &BigInt, exponents: &Exponents) -> Value<S> {
    let power = ring.power_of(c, exponents);
    let c_mod = ring.number(c);
    ring.over_p(&ring.reduce(&if c.is_negative() { ring.add(&c_mod, &power) } else { ring.sub(&c_mod, &power) }))
}

/// For T^2 + cT + Q with Q = 1 or -1: Q ((V_p + c)/p)^2, where V_j is the trace of the j-th power of a root.
#[inline(always)]
fn of_unit<S: Squares>(ring: &S, c: &BigInt, is_negative: bool, exponents: &Exponents) -> Value<S> {
    let zero = LaneDigits::zero();
    let words = &exponents.words;
    let trace = ring.sub(&zero, &ring.number(c));
    let two = ring.small(2);
    let opposite_trace = ring.sub(&zero, &trace);
    let minus_two = ring.sub(&zero, &two);
    // V_j and V_(j+1), for j the leading bits of p.
    let mut here = two;
    let mut next = trace;
    for mask in exponents.masks() {
        // V_(2j+1) = V_j V_(j+1) - V_1 Q^j, and V_2i = V_i^2 - 2 Q^i for i = j or j + 1.
        let mut odd_term = trace;
        let mut even_term = two;
        if is_negative {
            let mut parities = [0; WIDTH];
            for (parity, word) in parities.iter_mut().zip(words) {
                *parity = word ^ word >> 1;
            }
            odd_term = LaneDigits::select(words, mask << 1, &opposite_trace, &trace);
            even_term = LaneDigits::select(&parities, mask, &minus_two, &two);
        }
        let odd = ring.sub(&ring.mul(&here, &next), &odd_term);
        let even = ring.sub(&ring.square(&LaneDigits::select(words, mask, &next, &here)), &even_term);
        here = LaneDigits::select(words, mask, &odd, &even);
        next = LaneDigits::select(words, mask, &even, &odd);
    }
    let root = ring.over_p(&ring.reduce(&ring.sub(&here, &trace)));
    let square = ring.mul_mod_p(&root, &root);
    if is_negative { ring.sub(&zero, &square) } else { square }
}

/// The rings Z[T]/(p^2, f). An element has a reduced coefficient for each power of T below the degree.
struct RingsModSquares<'a, S: Squares> {
    ring: &'a S,
    /// The coefficients of f below the leading one; `None` for 0.
    modulus: Vec<Option<Value<S>>>,
    product: Vec<Value<S>>,
}

impl<'a, S: Squares> RingsModSquares<'a, S> {
    #[inline(always)]
    fn new(ring: &'a S, f: &ZPoly) -> Self {
        let mut modulus = Vec::new();
        for c in &f.coefficients()[..f.degree()] {
            modulus.push(if c.is_zero() { None } else { Some(ring.number(c)) });
        }
        Self { ring, modulus, product: vec![LaneDigits::zero(); 2 * f.degree()] }
    }

    /// Reduces the first `length` coefficients of `self.product` modulo f, into x.
    #[inline(always)]
    fn finish(&mut self, length: usize, x: &mut [Value<S>]) {
        let ring = self.ring;
        let degree = x.len();
        for top in (0..length).rev() {
            let leading = ring.reduce(&self.product[top]);
            if top < degree {
                x[top] = leading;
                continue;
            }
            for (term, c) in self.product[top - degree..].iter_mut().zip(&self.modulus) {
                if let Some(c) = c {
                    *term = ring.sub(term, &ring.mul(&leading, c));
                }
            }
        }
    }

    /// x becomes xy.
    #[inline(always)]
    fn mul(&mut self, x: &mut [Value<S>], y: &[Value<S>]) {
        self.product.fill(LaneDigits::zero());
        for (i, a) in x.iter().enumerate() {
            for (term, b) in self.product[i..].iter_mut().zip(y) {
                *term = self.ring.add(term, &self.ring.mul(a, b));
            }
        }
        self.finish(2 * x.len() - 1, x);
    }

    /// x becomes x^2, times T in the lanes whose exponent has this bit.
    #[inline(always)]
    fn square_and_shift(&mut self, x: &mut [Value<S>], exponents: &Exponents, mask: u64) {
        let ring = self.ring;
        let shift = exponents.any & mask != 0;
        self.product.fill(LaneDigits::zero());
        for (i, a) in x.iter().enumerate() {
            let twice = ring.add(a, a);
            self.product[2 * i] = ring.add(&self.product[2 * i], &ring.square(a));
            for (term, b) in self.product[2 * i + 1..].iter_mut().zip(&x[i + 1..]) {
                *term = ring.add(term, &ring.mul(&twice, b));
            }
        }
        if shift {
            let mut below = LaneDigits::zero();
            for term in &mut self.product {
                (*term, below) = (LaneDigits::select(&exponents.words, mask, &below, term), *term);
            }
        }
        self.finish(2 * x.len() - 1 + usize::from(shift), x);
    }

    /// The norm of f(T^p)/p.
    #[inline(always)]
    fn quotient(&mut self, primes: &Words, exponents: &Exponents) -> Value<S> {
        let ring = self.ring;
        let degree = self.modulus.len();
        let mut value = vec![LaneDigits::zero(); degree];
        value[0] = ring.small(1);
        let mut power = value.clone();
        for mask in exponents.masks() {
            self.square_and_shift(&mut power, exponents, mask);
        }
        for i in (0..degree).rev() {
            self.mul(&mut value, &power);
            if let Some(c) = &self.modulus[i] {
                value[0] = ring.reduce(&ring.add(&value[0], c));
            }
        }
        value.iter_mut().for_each(|c| *c = ring.over_p(c));
        self.norm(&value, primes)
    }

    /// The norm modulo p, by the recurrence of Faddeev and LeVerrier without its divisions. Elements are kept times
    /// f', since the trace of x is the top coefficient of x f' (Euler).
    #[inline(always)]
    fn norm(&mut self, x: &[Value<S>], primes: &Words) -> Value<S> {
        let ring = self.ring;
        let degree = x.len();
        let mut slope = vec![ring.small(degree as i64); degree];
        for i in 1..degree {
            slope[i - 1] = ring.mul_mod_p(&ring.small(i as i64), &self.modulus[i].unwrap_or(LaneDigits::zero()));
        }
        let mut element = slope.clone();
        let mut trace = LaneDigits::zero();
        let mut factorial = ring.small(-1);
        for k in 1..=degree as i64 {
            self.mul(&mut element, x);
            trace = element[degree - 1];
            for (c, s) in element.iter_mut().zip(&slope) {
                *c = ring.sub(&ring.mul_mod_p(c, &ring.small(k)), &ring.mul_mod_p(s, &trace));
            }
            factorial = ring.mul_mod_p(&factorial, &ring.small(-k));
        }
        ring.mul_mod_p(&trace, &ring.inverse_mod_p(&factorial, primes))
    }
}

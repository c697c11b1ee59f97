//! Resultants from their residues modulo many primes of 26 bits, a vector of them at a time.

use super::dense::ZPoly;
use super::lazy::logarithm;
use crate::arith::interrupt;
use crate::arith::lanes::{Digits, Fields, LANES, Lanes, places};
use crate::arith::modulus::{Modulus, Word};
use crate::arith::primes::primes_between;
use crate::arith::vector::vectorised;
use num_bigint::BigInt;
use num_traits::Zero;
use std::cell::RefCell;

/// Below this, a sum of three products of residues is exact, and so is one of eight with digits.
const TOP: u64 = 1 << 26;

/// Below these bits, a better bound than Hadamard's plain one does not repay the search for it.
const SCALED_BITS: f64 = 4096.0;

type Narrow<const FUSED: bool> = Fields<FUSED, false>;

/// The i-th vector of primes, from the top down.
fn primes(i: usize) -> [u32; LANES] {
    thread_local! {
        static KNOWN: RefCell<Vec<u32>> = RefCell::default();
    }
    interrupt::check();
    KNOWN.with_borrow_mut(|known| {
        while known.len() < (i + 1) * LANES {
            let below = known.last().map_or(TOP, |&p| p.into());
            let width = 4096 + 8 * known.len() as u64;
            known.extend(primes_between(below - width, below - 1).into_iter().rev());
        }
        std::array::from_fn(|lane| known[i * LANES + lane])
    })
}

/// A bound on the bits of the resultant. Hadamard's holds for f(sT) and g(sT) too, and is convex in log s.
fn bound(f: &ZPoly, g: &ZPoly) -> f64 {
    let m = f.degree() as f64;
    let n = g.degree() as f64;
    let plain = f.norm_bits() as f64 * n + g.norm_bits() as f64 * m;
    if plain < SCALED_BITS {
        return plain;
    }
    let [of_f, of_g] = [f, g].map(|h| {
        let terms = h.coefficients().iter().enumerate().filter(|(_, c)| !c.is_zero());
        terms.map(|(i, c)| (i as f64, logarithm(c))).collect::<Vec<_>>()
    });
    let norm = |terms: &[(f64, f64)], s: f64| {
        let top = terms.iter().map(|(i, size)| size + i * s).fold(f64::MIN, f64::max);
        top + terms.iter().map(|(i, size)| (2.0 * (size + i * s - top)).exp2()).sum::<f64>().log2() / 2.0
    };
    let scaled = |s: f64| norm(&of_f, s) * n + norm(&of_g, s) * m - s * m * n;
    let mut s = 0.0;
    let mut best = scaled(0.0);
    let mut step = f.height_bits().max(g.height_bits()) as f64 / 2.0;
    // A bound below 1 shows that the resultant is 0, and then the search could go on for ever.
    while best > 0.0 && step * m * n > best / 64.0 {
        (s, best) = [s - step, s + step]
            .into_iter()
            .map(|t| (t, scaled(t)))
            .fold((s, best), |a, b| if b.1 < a.1 { b } else { a });
        step /= 2.0;
    }
    // Far more than the rounding errors.
    plain.min(best.max(0.0) * 1.000_001 + 16.0)
}

/// Euclid's algorithm in all lanes at once. A lane whose degrees fall behind the others' is given up.
struct Euclid<'a, const FUSED: bool> {
    fields: &'a Narrow<FUSED>,
    live: u32,
    /// The resultant sought is that of the current pair, times this fraction.
    top: Lanes,
    bottom: Lanes,
}

impl<const FUSED: bool> Euclid<'_, FUSED> {
    #[inline(always)]
    fn trim(&mut self, f: &mut Vec<Lanes>) {
        while f.pop_if(|lead| !lead.zeros() & self.live == 0).is_some() {}
        self.live &= f.last().map_or(u32::MAX, |lead| !lead.zeros());
    }

    /// Replaces f by its remainder. Returns the power of g's leading coefficient by which that was scaled.
    #[inline(always)]
    fn divide(&self, f: &mut Vec<Lanes>, g: &[Lanes]) -> usize {
        let fields = self.fields;
        let n = g.len() - 1;
        if f.len() == n + 2 {
            // The usual step: a quotient of two terms, with no inverse and one reduction for each coefficient.
            let square = fields.mul(&g[n], &g[n]);
            let high = fields.mul(&g[n], &f[n + 1]).negated();
            let cross = fields.mul_add(&g[n].negated(), &f[n], &Lanes::ZERO);
            let low = fields.reduce(&fields.mul_add(&f[n + 1], &g[n - 1], &cross));
            f.truncate(n);
            let mut below = &Lanes::ZERO;
            for (x, y) in f.iter_mut().zip(g) {
                let sum = fields.mul_add(&low, y, &fields.mul_add(&square, x, &Lanes::ZERO));
                *x = fields.reduce(&fields.mul_add(&high, below, &sum));
                below = y;
            }
            return 2;
        }
        let inverse = fields.inverse(&g[n]).negated();
        while f.len() > n
            && let Some(top) = f.pop()
        {
            let digit = fields.mul(&top, &inverse);
            let start = f.len() - n;
            for (x, y) in f[start..].iter_mut().zip(g) {
                *x = fields.reduce(&fields.mul_add(&digit, y, x));
            }
        }
        0
    }

    #[inline(always)]
    fn run(&mut self, mut f: Vec<Lanes>, mut g: Vec<Lanes>) {
        let fields = self.fields;
        while let Some(&lead) = g.last() {
            let m = f.len() - 1;
            let n = g.len() - 1;
            if n == 0 {
                self.top = fields.mul(&self.top, &fields.power(&lead, m as u64));
                return;
            }
            let scaling = self.divide(&mut f, &g) * n;
            self.trim(&mut f);
            let drop = m - f.len().saturating_sub(1);
            let side = if drop > scaling { &mut self.top } else { &mut self.bottom };
            *side = fields.mul(side, &fields.power(&lead, drop.abs_diff(scaling) as u64));
            if m * n % 2 == 1 {
                self.top = self.top.negated();
            }
            std::mem::swap(&mut f, &mut g);
        }
        self.top = Lanes::ZERO;
    }
}

/// An integer in Garner's mixed radix: d_0 + p_0 (d_1 + p_1 (d_2 + ...)), with each digit nearest to 0.
#[derive(Default)]
struct MixedRadix {
    digits: Vec<(i64, u32)>,
    bits: f64,
}

impl MixedRadix {
    /// The value so far and the product of its primes, in each lane.
    #[inline(always)]
    fn residues<const FUSED: bool>(&self, fields: &Narrow<FUSED>) -> (Lanes, Lanes) {
        let mut value = Lanes::ZERO;
        let mut product = Lanes::ONE;
        for &(digit, p) in &self.digits {
            value = fields.reduce(&fields.mul_add(&product, &Lanes([digit as f64; LANES]), &value));
            product = fields.mul(&product, &Lanes([p.into(); LANES]));
        }
        (value, product)
    }

    /// Takes in the residues top/bottom, until the primes have more than these bits.
    #[inline(always)]
    fn extend<const FUSED: bool>(&mut self, primes: &[u32], euclid: &Euclid<'_, FUSED>, enough: f64) {
        let fields = euclid.fields;
        let (mut value, mut product) = self.residues(fields);
        for i in places(euclid.live) {
            let p = primes[i];
            let field = Word::of(primes[i].into());
            let word = |x: &Lanes| (x[i] + if x[i] < 0.0 { f64::from(p) } else { 0.0 }) as u64;
            let missing = field.sub(&word(&euclid.top), &field.mul(&word(&value), &word(&euclid.bottom)));
            let digit = field.mul(&missing, &field.inverse(&field.mul(&word(&product), &word(&euclid.bottom)))) as i64;
            let digit = if 2 * digit > p.into() { digit - i64::from(p) } else { digit };
            value = fields.reduce(&fields.mul_add(&product, &Lanes([digit as f64; LANES]), &value));
            product = fields.mul(&product, &Lanes([p.into(); LANES]));
            self.digits.push((digit, p));
            self.bits += f64::from(p).log2() - 1e-6;
            if self.bits > enough {
                break;
            }
        }
    }
}

/// The value of some digits, and the product of their primes.
fn assemble(digits: &[(i64, u32)]) -> (BigInt, BigInt) {
    if digits.len() <= 4 {
        let step = |(value, product): (i128, i128), &(digit, p): &(i64, u32)| {
            (value + product * i128::from(digit), product * i128::from(p))
        };
        let (value, product) = digits.iter().fold((0, 1), step);
        return (value.into(), product.into());
    }
    let (low, high) = digits.split_at(digits.len() / 2);
    let (low, radix) = assemble(low);
    let (high, rest) = assemble(high);
    (low + high * &radix, radix * rest)
}

vectorised! {
    /// The resultant of two polynomials that are not 0.
    pub fn resultant(f: &ZPoly, g: &ZPoly) -> BigInt {
        let enough = bound(f, g) + 1.0;
        let mut known = MixedRadix::default();
        let digits = [f, g].map(|h| h.coefficients().iter().map(Digits::of).collect::<Vec<_>>());
        for group in (0..).map(primes) {
            let fields = Narrow::<FUSED>::new(&group);
            let mut reduced = [Vec::new(), Vec::new()];
            for (digits, reduced) in digits.iter().zip(&mut reduced) {
                for c in digits {
                    reduced.push(fields.number(c));
                }
            }
            let [f, g] = reduced;
            let live = !(f[f.len() - 1].zeros() | g[g.len() - 1].zeros());
            let mut euclid = Euclid { fields: &fields, live, top: Lanes::ONE, bottom: Lanes::ONE };
            euclid.run(f, g);
            known.extend(&group, &euclid, enough);
            if known.bits > enough {
                break;
            }
        }
        assemble(&known.digits).0
    }
    also avx512
}

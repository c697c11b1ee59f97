//! Tests a window through small representatives of the ratio n/m modulo p, one prime at a time.
//!
//! The three terms of the condition are kept as 16-bit fractions of p. Where the condition holds their sum is within
//! 1 of zero, and the few pairs that pass are then tested exactly.

use super::quotient_table::Lanes;
use crate::arith::modulus::{Modulus, Word};
use crate::arith::vector::{rounded_product, vectorised};
use crate::kernel::farey::Walk;
use crate::kernel::{Survivor, TrinomialPrime, TrinomialWindow};

/// Pairs compared between two branches. The tables are padded by as much.
const STRIDE: usize = 128;

/// The radius of a hexagon max(|n|, |m|, |n - m|) <= R of area 4p or more, in which by Minkowski's theorem every
/// ratio modulo p has a representative.
pub fn lattice_radius(p: u32) -> u32 {
    (u64::from(p) * 4 / 3).isqrt() as u32 + 1
}

/// The terms for n, m and n - m at -size..=size, for one prime.
#[derive(Default)]
pub struct Fractions {
    quotients: Vec<u32>,
    terms: [Vec<u16>; 3],
    /// Where each term is. Equal ones are kept once, which spares the cache.
    places: [usize; 3],
}

vectorised! {
    fn fill_term(term: &mut Vec<u16>, quotients: &[u32], extra: u32, p: u32) {
        let (size, scale) = (quotients.len() - 1, 65536.0 / f64::from(p));
        term.resize(2 * size + 1 + STRIDE, 0);
        let (negative, positive) = term.split_at_mut(size);
        for ((fraction, &q), x) in positive.iter_mut().zip(quotients).zip(0..i32::MAX) {
            *fraction = rounded_product::<FUSED>((f64::from(q) + f64::from(extra)) * scale, x.into());
        }
        for (mirrored, fraction) in negative.iter_mut().rev().zip(&positive[1..]) {
            *mirrored = fraction.wrapping_neg();
        }
        // An exponent divisible by p never counts, and would pass in every row if q(a) = 0.
        positive[0] = 0x4000;
    }
}

impl Fractions {
    pub fn load(&mut self, table: &[Lanes], lane: usize, prime: &TrinomialPrime) {
        self.quotients.clear();
        self.quotients.extend(table.iter().map(|entry| entry.0[lane]));
        for (which, extra) in [0, prime.q_a, prime.q_ratio].into_iter().enumerate() {
            self.places[which] = if extra == 0 { 0 } else { which };
            if self.places[which] == which {
                fill_term(&mut self.terms[which], &self.quotients, extra, prime.p);
            }
        }
    }

    fn term(&self, which: usize) -> &[u16] {
        &self.terms[self.places[which]]
    }

    fn size(&self) -> i64 {
        self.quotients.len() as i64 - 1
    }

    fn holds(&self, prime: &TrinomialPrime, n: i64, m: i64) -> bool {
        let quotients = [n, m, n - m].map(|x| self.quotients.get(x.unsigned_abs() as usize));
        matches!(quotients, [Some(&a), Some(&b), Some(&c)] if prime.residue_from(n, m, [a, b, c]) == 0)
    }

    /// Tests each offset at its fraction in a Farey dissection.
    pub fn scan_farey(
        &self,
        window: &TrinomialWindow,
        prime: &TrinomialPrime,
        order: u32,
        survivors: &mut Vec<Survivor>,
    ) {
        let mut walk = Walk::new(window.first.rem_euclid(prime.p.into()) as u32, prime.p, order);
        let (mut offset, width) = (0, window.width(prime.p));
        while offset < width {
            let (run, (n, m)) = (walk.run().min(width - offset), walk.exponents(window));
            let steps = (window.n.slope * walk.v, window.m.slope * walk.v);
            let close = self.first_close((n, m), steps, run);
            if close < run && self.holds(prime, n + steps.0 * i64::from(close), m + steps.1 * i64::from(close)) {
                survivors.push(Survivor { p: prime.p, offset: offset + close });
            }
            walk.advance(run.min(close + 1));
            offset += run.min(close + 1);
        }
    }

    /// How many steps from (n, m) the fractions first nearly cancel; `count` if they do not before that.
    #[inline(never)]
    fn first_close(&self, (n, m): (i64, i64), (n_step, m_step): (i64, i64), count: u32) -> u32 {
        let (size, last) = (self.size(), i64::from(count - 1));
        let term = |which: usize, start: i64, step: i64| {
            assert!(start.abs().max((start + last * step).abs()) <= size);
            let fractions = self.term(which);
            // SAFETY: a term has the places -size..=size, shifted by size, and both ends of the run lie within them.
            move |i: u32| unsafe { *fractions.get_unchecked((size + start + i64::from(i) * step) as usize) }
        };
        let (whole, middle, rest) = (term(0, n, n_step), term(1, m, m_step), term(2, n - m, n_step - m_step));
        let is_close = |i: u32, middle: u16| rest(i).wrapping_sub(whole(i)).wrapping_add(middle) <= 2;
        let fixed = middle(0).wrapping_add(1);
        match m_step {
            0 => (0..count).find(|&i| is_close(i, fixed)),
            _ => (0..count).find(|&i| is_close(i, middle(i).wrapping_add(1))),
        }
        .unwrap_or(count)
    }

    /// Finds every ratio that passes, and keeps those that occur in the window. The table reaches the lattice radius.
    pub fn scan_lattice(&self, window: &TrinomialWindow, prime: &TrinomialPrime, survivors: &mut Vec<Survivor>) {
        let field = Word::of(prime.p.into());
        for (n, m) in close_pairs(self).into_iter().filter(|&(n, m)| self.holds(prime, n, m)) {
            // Solve n(k) m = m(k) n for the offset of k.
            let cross = |of_n: i128, of_m: i128| field.signed(of_n * i128::from(m) - of_m * i128::from(n));
            let at_first = cross(window.n.at(window.first), window.m.at(window.first));
            let offset = field
                .try_inverse(&cross(window.n.slope.into(), window.m.slope.into()))
                .map(|x| field.mul(&field.neg(&at_first), &x));
            survivors.extend(
                offset
                    .ok()
                    .filter(|&offset| offset < window.count)
                    .map(|offset| Survivor { p: prime.p, offset: offset as u32 }),
            );
        }
    }
}

vectorised! {
    /// The pairs (n, m) with m > 0 in the hexagon, and a few just outside, whose fractions nearly cancel.
    fn close_pairs(fractions: &Fractions) -> Vec<(i64, i64)> {
        let [of_n, of_m, of_w] = [0, 1, 2].map(|which| fractions.term(which));
        let (size, mut pairs) = (fractions.size() as usize, Vec::new());
        for m in 1..=size {
            let middle = of_m[size + m].wrapping_add(1);
            let strides = of_n[m..].as_chunks::<STRIDE>().0.iter().zip(of_w.as_chunks::<STRIDE>().0);
            for (stride, (wholes, rests)) in strides.enumerate() {
                let sum = |i: usize| rests[i].wrapping_sub(wholes[i]).wrapping_add(middle);
                if (0..STRIDE).fold(u16::MAX, |least, i| least.min(sum(i))) <= 2 {
                    let first_n = (m + stride * STRIDE) as i64 - size as i64;
                    note_pairs(wholes, rests, middle, (first_n, m as i64), &mut pairs);
                }
            }
        }
        pairs
    }
}

#[cold]
#[inline(never)]
fn note_pairs(wholes: &[u16], rests: &[u16], middle: u16, (first_n, m): (i64, i64), pairs: &mut Vec<(i64, i64)>) {
    let sums = wholes.iter().zip(rests).map(|(whole, rest)| rest.wrapping_sub(*whole).wrapping_add(middle));
    pairs.extend(sums.zip(first_n..).filter(|&(sum, _)| sum <= 2).map(|(_, n)| (n, m)));
}

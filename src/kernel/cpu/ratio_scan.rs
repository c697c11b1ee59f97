//! Tests a window through small representatives of the ratio n/m modulo p, one prime at a time.
//!
//! The three terms of the condition are kept as 16-bit fractions of p. Where the condition holds their sum is within
//! 1 of zero, and the few pairs that pass are then tested exactly.

use super::quotient_table::WordLanes;
use crate::arith::vector::{rounded_product, vectorised};
use crate::kernel::farey::FareyWalk;
use crate::kernel::{Survivor, TrinomialPrime, TrinomialWindow, hexagon};
use std::ops::Range;

/// The lattice scan keeps this many columns in registers, and takes this many rows between two branches.
const COLUMNS: usize = 64;
const ROWS: usize = 8;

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
        let size = quotients.len() - 1;
        let scale = 65536.0 / f64::from(p);
        term.resize(2 * size + 1 + COLUMNS + ROWS, 0);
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
    pub fn load(&mut self, table: &[WordLanes], lane: usize, prime: &TrinomialPrime) {
        self.quotients.clear();
        self.quotients.extend(table.iter().map(|entry| entry.0[lane]));
        self.places = hexagon::first_equal_terms(&[*prime]);
        for (which, extra) in prime.extras().into_iter().enumerate().filter(|&(which, _)| self.places[which] == which) {
            fill_term(&mut self.terms[which], &self.quotients, extra, prime.p);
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
        let mut walk = FareyWalk::new(window.first.rem_euclid(prime.p.into()) as u32, prime.p, order);
        let mut offset = 0;
        let width = window.width(prime.p);
        while offset < width {
            let run = walk.run().min(width - offset);
            let (n, m) = walk.exponents(window);
            let steps = (window.n.slope * walk.v, window.m.slope * walk.v);
            let close = self.first_close((n, m), steps, run);
            if close < run && self.holds(prime, n + steps.0 * i64::from(close), m + steps.1 * i64::from(close)) {
                survivors.push(Survivor { p: prime.p.into(), offset: (offset + close).into() });
            }
            walk.advance(run.min(close + 1));
            offset += run.min(close + 1);
        }
    }

    /// How many steps from (n, m) the fractions first nearly cancel; `count` if they do not before that.
    #[inline(never)]
    fn first_close(&self, (n, m): (i64, i64), (n_step, m_step): (i64, i64), count: u32) -> u32 {
        let size = self.size();
        let last = i64::from(count - 1);
        let term = |which: usize, start: i64, step: i64| {
            assert!(start.abs().max((start + last * step).abs()) <= size);
            let fractions = self.term(which);
            // SAFETY: a term has the places -size..=size, shifted by size, and both ends of the run lie within them.
            move |i: u32| unsafe { *fractions.get_unchecked((size + start + i64::from(i) * step) as usize) }
        };
        let whole = term(0, n, n_step);
        let middle = term(1, m, m_step);
        let rest = term(2, n - m, n_step - m_step);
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
        let size = self.size() as usize;
        for order in hexagon::distinct_orders(self.places) {
            for [u, v] in close_pairs(order.map(|which| &self.terms[which][size..]), size) {
                let quotients = [u, v, u + v].map(|x| self.quotients[x]);
                hexagon::add_survivors(window, prime, [u as u32, v as u32], quotients, survivors);
            }
        }
    }
}

vectorised! {
    /// The pairs 0 < u <= v with u + v <= size at which the terms at u and at v nearly add up to that at u + v.
    fn close_pairs(terms: [&[u16]; 3], size: usize) -> Vec<[usize; 2]> {
        let [of_u, of_v, of_sum] = terms;
        let mut pairs = Vec::new();
        for first_v in (1..size).step_by(COLUMNS) {
            let mut columns = [0u16; COLUMNS];
            for (column, fraction) in columns.iter_mut().zip(&of_v[first_v..first_v + COLUMNS]) {
                *column = fraction.wrapping_add(1);
            }
            for first_u in (1..=(first_v + COLUMNS - 1).min(size - first_v)).step_by(ROWS) {
                let rows = &of_u[first_u..first_u + ROWS];
                let diagonals = &of_sum[first_u + first_v..first_u + first_v + COLUMNS + ROWS - 1];
                if least_sum(rows, &columns, diagonals) > 2 {
                    continue;
                }
                for (row, u) in (first_u..first_u + ROWS).enumerate() {
                    if least_sum(&rows[row..=row], &columns, &diagonals[row..]) <= 2 {
                        let end = (first_v + COLUMNS).min((size + 1).saturating_sub(u));
                        note_pairs(terms, u, first_v.max(u)..end, &mut pairs);
                    }
                }
            }
        }
        pairs
    }
    also avx512
}

#[inline(always)]
fn least_sum(rows: &[u16], columns: &[u16; COLUMNS], diagonals: &[u16]) -> u16 {
    let mut least = [u16::MAX; COLUMNS];
    for (row, fraction) in rows.iter().enumerate() {
        let diagonals = &diagonals[row..row + COLUMNS];
        for i in 0..COLUMNS {
            least[i] = least[i].min(columns[i].wrapping_sub(diagonals[i]).wrapping_add(*fraction));
        }
    }
    least.into_iter().fold(u16::MAX, u16::min)
}

#[cold]
#[inline(never)]
fn note_pairs([of_u, of_v, of_sum]: [&[u16]; 3], u: usize, columns: Range<usize>, pairs: &mut Vec<[usize; 2]>) {
    let is_close = |&v: &usize| of_u[u].wrapping_add(of_v[v]).wrapping_sub(of_sum[u + v]).wrapping_add(1) <= 2;
    pairs.extend(columns.filter(is_close).map(|v| [u, v]));
}

//! The Fermat quotients of 1, 2, 3, ... for eight primes at once.
//!
//! Only the primes l up to sqrt(p) need a modular power. A larger one has p = k l + r with k and |r| below l, and
//! then q(l) = q(r) - q(k) + 1/r. Every other entry is one addition.

use super::lanes::{BLOCK, MAX_BASE, Moduli, canonical, low_bits, mul_mod, nearest_quotient, vectorised};
use crate::kernel::factor_table::FactorTable;
use std::sync::Arc;

pub const LANES: usize = 8;

/// Rows of lanes in one block.
const ROWS: usize = BLOCK / LANES;

/// Entries filled at a time, so that those just written are still in the cache.
const SPAN: u32 = 1024;

/// This many primes l share one inversion.
const BATCH: usize = 2048;

const _: () = assert!(MAX_BASE > 1 << 16, "powers are needed for bases up to sqrt(2^32) + 1");

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Lanes(pub [u32; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn from_fn(lane: impl Fn(usize) -> u32) -> Self {
        let mut lanes = [0; LANES];
        for (i, x) in lanes.iter_mut().enumerate() {
            *x = lane(i);
        }
        Self(lanes)
    }

    /// The difference modulo p of residues in 0..=p.
    #[inline(always)]
    fn sub(self, other: Self, p: Self) -> Self {
        Self::from_fn(|i| {
            self.0[i].wrapping_sub(other.0[i]).wrapping_add(if self.0[i] < other.0[i] { p.0[i] } else { 0 })
        })
    }

    #[inline(always)]
    fn add(self, other: Self, p: Self) -> Self {
        self.sub(Self::from_fn(|i| p.0[i].wrapping_sub(other.0[i])), p)
    }
}

/// For a block of primes l: k, |r| and 1/r in each lane.
#[derive(Clone, Copy)]
struct Descent {
    k: [u32; BLOCK],
    r: [u32; BLOCK],
    inverse: [u32; BLOCK],
}

/// The table and its scratch space, kept from one group of primes to the next.
#[derive(Default)]
pub struct QuotientTable {
    entries: Vec<Lanes>,
    factors: Arc<FactorTable>,
    descents: Vec<Descent>,
    /// For each block, its remainders r and the product of those before them.
    products: Vec<[[f64; BLOCK]; 2]>,
}

impl QuotientTable {
    /// Entry x holds q(x) for 0 < x <= size, and entry 0 holds 0. Every prime is odd and above `size`.
    pub fn fill(&mut self, primes: Lanes, size: u32) -> &[Lanes] {
        if self.entries.len() <= size as usize {
            self.factors = FactorTable::covering(size);
            self.entries = vec![Lanes::default(); size as usize + 1];
        }
        fill(self, primes, size);
        &self.entries[..=size as usize]
    }
}

/// A block with the same prime l along each row. A short block repeats its last one.
#[inline(always)]
fn spread(small: &[u32]) -> [f64; BLOCK] {
    let mut block = [0.0; BLOCK];
    for (row, lanes) in block.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        *lanes = [small[row.min(small.len() - 1)].into(); LANES];
    }
    block
}

/// Fills the entries from `low` + 1 to `high`, whose primes are filled already.
#[inline(always)]
fn fill_composites(entries: &mut [Lanes], factors: &FactorTable, low: u32, high: u32, p: Lanes) {
    let entries = &mut entries[..=high as usize];
    for (x, &[prime, cofactor]) in factors.factors[..entries.len()].iter().enumerate().skip(low as usize + 1) {
        // SAFETY: both factors of x are at most x, and x is below the length of `entries`.
        let (a, b) = unsafe { (*entries.get_unchecked(prime as usize), *entries.get_unchecked(cofactor as usize)) };
        entries[x] = a.add(b, p);
    }
}

vectorised! {
    fn fill(table: &mut QuotientTable, p: Lanes, size: u32) {
        let QuotientTable { entries, factors, descents, products } = table;
        let moduli = Moduli::new(std::array::from_fn(|i| p.0[i % LANES]));
        let mut done = size.min(p.0.iter().fold(0, |largest, p| p.isqrt().max(largest)) + 1);
        for small in factors.primes_in(1, done).chunks(ROWS) {
            let q = moduli.quotients(&spread(small));
            for (&l, q) in small.iter().zip(q.as_chunks::<LANES>().0) {
                entries[l as usize] = Lanes::from_fn(|i| canonical(q[i], moduli.p[i]));
            }
        }
        fill_composites(entries, factors, 1, done, p);

        for batch in factors.primes_in(done, size).chunks(BATCH) {
            descend(&moduli, batch, descents, products);
            let mut next = 0;
            while next < batch.len() {
                // Up to `end`, both k <= sqrt(p) + 1 and |r| <= l/2 lie in the finished part.
                let end = (done + done.min(SPAN)).min(batch[batch.len() - 1]);
                while let Some(&l) = batch.get(next).filter(|&&l| l <= end) {
                    let (descent, row) = (&descents[next / ROWS], next % ROWS * LANES);
                    let gather = |places: &[u32]| Lanes::from_fn(|i| entries[places[row + i] as usize].0[i]);
                    let inverse = Lanes::from_fn(|i| descent.inverse[row + i]);
                    entries[l as usize] = gather(&descent.r).sub(gather(&descent.k), p).add(inverse, p);
                    next += 1;
                }
                fill_composites(entries, factors, done, end, p);
                done = end;
            }
        }
        fill_composites(entries, factors, done, size, p);
    }
}

/// Divides each p by each l, and inverts all the remainders at the cost of three products each.
#[inline(always)]
fn descend(moduli: &Moduli, batch: &[u32], descents: &mut Vec<Descent>, products: &mut Vec<[[f64; BLOCK]; 2]>) {
    let (p, reciprocal, count) = (&moduli.p, &moduli.reciprocal, batch.len().div_ceil(ROWS));
    descents.resize(count.max(descents.len()), Descent { k: [0; BLOCK], r: [0; BLOCK], inverse: [0; BLOCK] });
    products.resize(descents.len(), [[0.0; BLOCK]; 2]);
    let mut product = [1.0; BLOCK];
    for ((small, descent), [remainders, before]) in batch.chunks(ROWS).zip(descents.iter_mut()).zip(products.iter_mut())
    {
        let l = spread(small);
        for i in 0..BLOCK {
            let k = nearest_quotient(p[i], 1.0 / l[i]);
            let r = (-k).mul_add(l[i], p[i]);
            (descent.k[i], descent.r[i], remainders[i], before[i]) = (low_bits(k), low_bits(r.abs()), r, product[i]);
            product[i] = mul_mod(product[i], r, p[i], reciprocal[i]);
        }
    }
    let mut inverse = moduli.inverses(&product);
    for (descent, [remainders, before]) in descents[..count].iter_mut().zip(&products[..count]).rev() {
        for i in 0..BLOCK {
            descent.inverse[i] = canonical(mul_mod(inverse[i], before[i], p[i], reciprocal[i]), p[i]);
            inverse[i] = mul_mod(inverse[i], remainders[i], p[i], reciprocal[i]);
        }
    }
}

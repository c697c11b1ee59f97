//! The Fermat quotients of 1, 2, 3, ... for eight neighbouring primes at once.
//!
//! A composite entry is one addition. For a prime l, write p = k l + r with |r| < l; then q(l) = q(r) - q(k) + 1/r.
//! That serves whenever k has only prime factors below l, and only the other primes l need a modular power.

use super::lanes::{BLOCK, LaneBlock, MAX_BASE, Moduli};
use crate::arith::vector::{canonical, mul_mod, vectorised};
use crate::kernel::factor_table::FactorTable;
use std::sync::Arc;

pub const LANES: usize = 8;

/// The most by which the primes in the lanes may differ, so that one k serves them all.
pub const MAX_SPREAD: u32 = 1 << 14;

/// Rows of lanes in one block.
const ROWS: usize = BLOCK / LANES;

/// The most entries filled at a time.
const SPAN: u32 = 1024;

/// This many primes l share one inversion.
const BATCH: usize = 1024;

/// No larger k is factored.
const LARGEST_K: u32 = 1 << 18;

// Past MAX_BASE the nearest k always serves, so no larger base needs a power.
const _: () = assert!(u32::MAX / MAX_BASE < reach(MAX_BASE) && MAX_BASE / 2 + MAX_SPREAD < reach(MAX_BASE));

/// The table is complete up to here by the time that the prime l is filled in.
const fn reach(l: u32) -> u32 {
    l - l / 8 - 1
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct WordLanes(pub [u32; LANES]);

impl WordLanes {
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

/// The table and its scratch space, kept from one group of primes to the next.
#[derive(Default)]
pub struct QuotientTable {
    entries: Vec<WordLanes>,
    factors: Arc<FactorTable>,
    /// The primes l that need a power, and the others with their k.
    powered: Vec<u32>,
    descents: Vec<[u32; 2]>,
    /// For each block of descents, its remainders r and the product of those before them, and then 1/r.
    products: Vec<[LaneBlock; 2]>,
    inverses: Vec<LaneBlock<u32>>,
}

impl QuotientTable {
    /// Entry x holds q(x) for 0 < x <= size, and entry 0 holds 0. The primes are odd, increasing and above `size`.
    pub fn fill(&mut self, primes: WordLanes, size: u32) -> &[WordLanes] {
        let low = primes.0[0];
        let high = primes.0[LANES - 1];
        assert!(primes.0.is_sorted() && high - low <= MAX_SPREAD && size < low);
        if self.entries.len() <= size as usize {
            self.factors = FactorTable::covering(size.max(LARGEST_K));
            self.entries = vec![WordLanes::default(); size as usize + 1];
            self.products = vec![[LaneBlock::splat(0.0); 2]; BATCH / ROWS];
            self.inverses = vec![LaneBlock::splat(0); BATCH / ROWS];
        }
        self.powered.clear();
        self.descents.clear();
        for &l in self.factors.primes_in(1, size) {
            let serves = |&k: &u32| {
                let multiple = u64::from(k) * u64::from(l);
                multiple.abs_diff(low.into()).max(multiple.abs_diff(high.into())) <= reach(l).into()
                    && self.is_smooth(k, reach(l))
            };
            let floor = low / l;
            let is_up = low % l > l / 2;
            match [floor + u32::from(is_up), floor + u32::from(!is_up)].into_iter().find(serves) {
                Some(k) => self.descents.push([l, k]),
                None => self.powered.push(l),
            }
        }
        fill(self, primes, size);
        &self.entries[..=size as usize]
    }

    #[inline]
    fn is_smooth(&self, mut k: u32, bound: u32) -> bool {
        while k > bound {
            match self.factors.factors[..=LARGEST_K as usize].get(k as usize) {
                Some(&[prime, cofactor]) if prime <= bound => k = cofactor,
                _ => return false,
            }
        }
        true
    }
}

/// A block with one number along each row. A short block repeats its last one.
#[inline(always)]
fn spread<T>(rows: &[T], number: impl Fn(&T) -> f64) -> LaneBlock {
    let mut block = LaneBlock::splat(0.0);
    for (row, lanes) in block.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        *lanes = [number(&rows[row.min(rows.len() - 1)]); LANES];
    }
    block
}

/// Fills the entries from `low` + 1 to `high`, whose primes are filled already.
#[inline(always)]
fn fill_composites(entries: &mut [WordLanes], factors: &FactorTable, low: u32, high: u32, p: WordLanes) {
    let entries = &mut entries[..=high as usize];
    for (x, &[prime, cofactor]) in factors.factors[..entries.len()].iter().enumerate().skip(low as usize + 1) {
        // SAFETY: both factors of x are at most x, and x is below the length of `entries`.
        let (a, b) = unsafe { (*entries.get_unchecked(prime as usize), *entries.get_unchecked(cofactor as usize)) };
        entries[x] = a.add(b, p);
    }
}

vectorised! {
    fn fill(table: &mut QuotientTable, p: WordLanes, size: u32) {
        let QuotientTable { entries, factors, powered, descents, products, inverses } = table;
        let moduli = Moduli::new(std::array::from_fn(|i| p.0[i % LANES]));
        for small in powered.chunks(ROWS) {
            let q = moduli.quotients::<FUSED>(&spread(small, |&l| l.into()));
            for (&l, q) in small.iter().zip(q.as_chunks::<LANES>().0) {
                entries[l as usize] = WordLanes::from_fn(|i| canonical(q[i], moduli.p[i]));
            }
        }
        let mut done = 1;
        for batch in descents.chunks(BATCH) {
            invert_remainders::<FUSED>(&moduli, batch, products, inverses);
            let rows = inverses.iter().flat_map(|block| block.as_chunks::<LANES>().0);
            for (&[l, mut k], &inverse) in batch.iter().zip(rows) {
                if done < reach(l) || done + SPAN < l {
                    fill_composites(entries, factors, done, l - 1, p);
                    done = l - 1;
                }
                let multiple = k.wrapping_mul(l);
                let r = WordLanes::from_fn(|i| (p.0[i].wrapping_sub(multiple) as i32).unsigned_abs());
                // SAFETY: k was chosen so that |r| < l in every lane, and l <= size is within `entries`.
                let of_r = WordLanes::from_fn(|i| unsafe { entries.get_unchecked(r.0[i] as usize) }.0[i]);
                let mut q = of_r.add(WordLanes(inverse), p);
                while k > done {
                    let [prime, cofactor] = factors.factors[k as usize];
                    q = q.sub(entries[prime as usize], p);
                    k = cofactor;
                }
                entries[l as usize] = q.sub(entries[k as usize], p);
            }
        }
        fill_composites(entries, factors, done, size, p);
    }
}

/// Inverts all the remainders p - k l at the cost of three products each.
#[inline(always)]
fn invert_remainders<const FUSED: bool>(
    moduli: &Moduli,
    batch: &[[u32; 2]],
    products: &mut [[LaneBlock; 2]],
    inverses: &mut [LaneBlock<u32>],
) {
    let p = &moduli.p;
    let reciprocal = &moduli.reciprocal;
    let count = batch.len().div_ceil(ROWS);
    let mut product = LaneBlock::splat(1.0);
    for (rows, stored) in batch.chunks(ROWS).zip(products.iter_mut()) {
        let mut remainders = spread(rows, |&[l, k]| f64::from(l) * f64::from(k));
        stored[1] = product;
        for i in 0..BLOCK {
            remainders[i] = p[i] - remainders[i];
            product[i] = mul_mod::<FUSED>(product[i], remainders[i], p[i], reciprocal[i]);
        }
        stored[0] = remainders;
    }
    let mut inverse = moduli.inverses::<FUSED>(&product);
    for (stored, [remainders, before]) in inverses[..count].iter_mut().zip(&products[..count]).rev() {
        let mut words = LaneBlock::splat(0);
        for i in 0..BLOCK {
            words[i] = canonical(mul_mod::<FUSED>(inverse[i], before[i], p[i], reciprocal[i]), p[i]);
        }
        *stored = words;
        for i in 0..BLOCK {
            inverse[i] = mul_mod::<FUSED>(inverse[i], remainders[i], p[i], reciprocal[i]);
        }
    }
}

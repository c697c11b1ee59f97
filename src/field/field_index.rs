//! Bounds on the exponent of p in the field index i(K), from the splitting of p alone.
//!
//! The exponent is the least index of a generator of the product of the local fields. By the theorem of the index, that
//! of one generator is a sum over its Newton polygons, and depends only on how the fields are shared out among residual
//! factors and slopes. The least sum over all ways to share them out is a lower bound. For the upper bound, only ways
//! count that some generator takes whatever the fields are: at a whole slope its next digit is free, but at a slope
//! with denominator e only up to an e-th power, and beyond that not at all. The two agree up to degree 7.

use super::common_index::{crowded_degree, irreducible_count};
use crate::arith::modulus::{Modulus, Word};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;
use std::cell::RefCell;
use std::collections::HashMap;

/// The pairs (e, f) of some local fields, sorted.
type LocalFields = Vec<(u64, u64)>;

/// The most ways that are tried for one bound: a few tenths of a second.
const MOST_WAYS: u64 = 1_000_000;

/// Past this ramification index, there are too many slopes to go through.
const LARGEST_RAMIFICATION: u64 = 512;

const IMPOSSIBLE: u64 = u64::MAX / 4096;

/// The bounds that a thread remembers, since the rows of a search have few splittings among them.
const REMEMBERED: usize = 4096;

/// A lower bound, and an upper bound unless the search for it was too long.
pub type Bounds = (u64, Option<u64>);

pub fn exponent_bounds(p: &BigInt, splitting: &[(u64, u64)]) -> Bounds {
    thread_local! {
        static KNOWN: RefCell<HashMap<(u64, LocalFields), Bounds>> = RefCell::default();
    }
    let Some(word) = crowded_degree(p, splitting).and_then(|_| p.to_u64()) else { return (0, Some(0)) };
    let fields = competing(p, splitting);
    let least = |is_attained: bool| {
        let mut search = LeastIndex { p: word, is_attained, known: HashMap::new(), ways_left: MOST_WAYS };
        fields.iter().all(|&(e, _)| e <= LARGEST_RAMIFICATION).then(|| search.any(&fields, 1))?
    };
    KNOWN.with_borrow_mut(|known| {
        if known.len() > REMEMBERED {
            known.clear();
        }
        *known
            .entry((word, fields.clone()))
            .or_insert_with(|| (least(false).unwrap_or(1), least(true).filter(|&most| most < IMPOSSIBLE)))
    })
}

/// The fields without those that can have irreducible polynomials of their own degree which no other field wants.
fn competing(p: &BigInt, splitting: &[(u64, u64)]) -> LocalFields {
    let is_crowded = |d: u64| irreducible_count(p, d) < splitting.iter().filter(|field| field.1 == d).count().into();
    let crowded: Vec<u64> = splitting.iter().map(|field| field.1).filter(|&d| is_crowded(d)).collect();
    let mut fields: LocalFields =
        splitting.iter().copied().filter(|(_, f)| crowded.iter().any(|d| d % f == 0)).collect();
    fields.sort_unstable();
    fields
}

fn degree(fields: &[(u64, u64)]) -> u64 {
    fields.iter().map(|(e, f)| e * f).sum()
}

/// The lattice points on or under a side, right of its start and above its end.
fn under_side(length: u64, height: u64) -> u64 {
    (length * height + length.gcd(&height) - length - height) / 2
}

/// Each way to take some of the fields that `may` be taken, with those that are left.
fn choices(
    fields: &[(u64, u64)],
    may: impl Fn(&(u64, u64)) -> bool,
) -> impl Iterator<Item = (LocalFields, LocalFields)> {
    let kinds: Vec<(&[(u64, u64)], usize)> =
        fields.chunk_by(|a, b| a == b).map(|same| (same, if may(&same[0]) { same.len() + 1 } else { 1 })).collect();
    (0..kinds.iter().fold(1, |ways: usize, kind| ways.saturating_mul(kind.1))).map(move |mut way| {
        let mut taken = Vec::new();
        let mut left = Vec::new();
        for (same, options) in &kinds {
            taken.extend(&same[..way % options]);
            left.extend(&same[way % options..]);
            way /= options;
        }
        (taken, left)
    })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Placement {
    /// The fields go to irreducible polynomials of degree `d` or more, of which this many of degree d are free.
    Residues { d: u64, free: usize },
    /// The fields go to sides steeper than h/e.
    Slopes { h: u64, e: u64 },
}

/// Each method gives the least index over the unramified extension of degree k, or `None` if it has tried too many ways.
struct LeastIndex {
    p: u64,
    /// Whether only the ways count that some generator is sure to take.
    is_attained: bool,
    known: HashMap<(LocalFields, u64, Placement, bool), u64>,
    ways_left: u64,
}

impl LeastIndex {
    /// The irreducible polynomials of degree d, as far as that many fields can use them.
    fn polynomials(&self, k: u64, d: u64, fields: usize) -> usize {
        irreducible_count(&BigInt::from(self.p).pow(k as u32), d)
            .to_usize()
            .map_or(fields + 1, |count| count.min(fields + 1))
    }

    fn any(&mut self, fields: &[(u64, u64)], k: u64) -> Option<u64> {
        if fields.len() <= 1 {
            return Some(0);
        }
        Some(self.spread(fields, k)?.min(self.nilpotent(fields, k)?))
    }

    /// Of a generator whose residues are not all one scalar.
    fn spread(&mut self, fields: &[(u64, u64)], k: u64) -> Option<u64> {
        self.least(fields, k, Placement::Residues { d: 1, free: self.polynomials(k, 1, fields.len()) }, true)
    }

    /// Of a generator with positive value in every field.
    fn nilpotent(&mut self, fields: &[(u64, u64)], k: u64) -> Option<u64> {
        if let [(_, 1)] = fields { Some(0) } else { self.least(fields, k, Placement::Slopes { h: 0, e: 1 }, true) }
    }

    /// `is_whole` says that nothing has been split off yet. Then the way that would only come back here is left out.
    fn least(&mut self, fields: &[(u64, u64)], k: u64, step: Placement, is_whole: bool) -> Option<u64> {
        let key = (fields.to_vec(), k, step, is_whole);
        if let Some(known) = self.known.get(&key).copied().or(fields.is_empty().then_some(0)) {
            return Some(known);
        }
        let least = match step {
            Placement::Residues { d, free } => self.by_residues(fields, k, (d, free), is_whole)?,
            Placement::Slopes { h, e } => self.by_slopes(fields, k, (h, e), is_whole)?,
        };
        self.known.insert(key, least.min(IMPOSSIBLE));
        Some(least.min(IMPOSSIBLE))
    }

    fn by_residues(&mut self, fields: &[(u64, u64)], k: u64, (d, free): (u64, usize), is_whole: bool) -> Option<u64> {
        if fields.iter().any(|&(_, f)| f < d) {
            return Some(IMPOSSIBLE);
        }
        let mut least = self.least(
            fields,
            k,
            Placement::Residues { d: d + 1, free: self.polynomials(k, d + 1, fields.len()) },
            false,
        )?;
        for (taken, left) in choices(fields, |(_, f)| free > 0 && f % d == 0).skip(1) {
            self.ways_left = self.ways_left.checked_sub(1)?;
            if !(is_whole && left.is_empty()) {
                let rest = self.least(&left, k, Placement::Residues { d, free: (free - 1).min(left.len()) }, false)?;
                let above: LocalFields = taken.iter().map(|&(e, f)| (e, f / d)).collect();
                least = least.min(if rest < least { rest + d * self.nilpotent(&above, k * d)? } else { least });
            }
        }
        Some(least)
    }

    fn by_slopes(&mut self, fields: &[(u64, u64)], k: u64, after: (u64, u64), is_whole: bool) -> Option<u64> {
        let next =
            fields.iter().map(|&(e, _)| (after.0 * e / after.1 + 1, e)).min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)))?;
        let h = next.0 / next.0.gcd(&next.1);
        let e = next.1 / next.0.gcd(&next.1);
        if e == 1 {
            // The generator over p is any generator of these fields.
            let rest = if is_whole { self.spread(fields, k)? } else { self.any(fields, k)? };
            return Some(under_side(degree(fields), degree(fields)) + rest);
        }
        let mut least = IMPOSSIBLE;
        for (taken, left) in choices(fields, |field| field.0 % e == 0) {
            self.ways_left = self.ways_left.checked_sub(1)?;
            let length = degree(&taken);
            let height = degree(&taken) / e * h;
            let polygon = degree(&left) * height + under_side(length, height);
            if polygon < least {
                let rest = self.least(&left, k, Placement::Slopes { h, e }, is_whole && taken.is_empty())?;
                least = least.min(if polygon + rest < least {
                    polygon + rest + self.on_side(&taken, k, e)?
                } else {
                    least
                });
            }
        }
        Some(least)
    }

    /// What the polygons of higher order add, for the fields on a side whose slope has denominator e > 1.
    fn on_side(&mut self, fields: &[(u64, u64)], k: u64, e: u64) -> Option<u64> {
        // The residual polynomial does not have the root 0.
        let polynomials = |d: u64| self.polynomials(k, d, fields.len()) - usize::from(d == 1);
        if !self.is_attained {
            let above: LocalFields = fields.iter().map(|&(own, f)| (own / e, f)).collect();
            return self.least(&above, k, Placement::Residues { d: 1, free: polynomials(1) }, false);
        }
        let ring = Word::of(e);
        let has_all_powers = |f: u64| ring.sub(&ring.pow(&ring.small(self.p), k * f), &1).gcd(&e) == 1;
        let is_free =
            |same: &[(u64, u64)]| same[0].0 == e && has_all_powers(same[0].1) && same.len() <= polynomials(same[0].1);
        let is_regular = fields == [(e, 1)] || fields.chunk_by(|a, b| a == b).all(is_free);
        Some(if is_regular { 0 } else { IMPOSSIBLE })
    }
}

/// Is shown splittings, and may end the list by returning false.
pub type Visit<'a> = dyn FnMut(&[(u64, u64)]) -> bool + 'a;

/// Every multiset of pairs (e, f) of this total degree, each sorted.
pub fn each_splitting(degree: u64, visit: &mut Visit<'_>) -> bool {
    fn extend(start: &mut LocalFields, left: u64, visit: &mut Visit<'_>) -> bool {
        let least = start.last().copied().unwrap_or((1, 1));
        let mut pairs =
            (least.0..=left).flat_map(|e| (1..=left / e).map(move |f| (e, f))).filter(|&pair| pair >= least);
        (left > 0 || visit(start))
            && pairs.all(|(e, f)| {
                start.push((e, f));
                let goes_on = extend(start, left - e * f, visit);
                start.pop();
                goes_on
            })
    }
    extend(&mut Vec::new(), degree, visit)
}

#[cfg(test)]
#[test]
fn the_bounds_meet_up_to_degree_7_at_the_known_values() {
    let table = include_str!("../../tests/fixtures/cases/field-index.tsv");
    let mut listed = 0;
    for (p, degree) in [2, 3, 5, 7].into_iter().flat_map(|p| (1..=7).map(move |degree| (p, degree))) {
        each_splitting(degree, &mut |splitting| {
            let pairs: Vec<String> = splitting.iter().map(|(e, f)| format!("[{e}, {f}]")).collect();
            let start = format!("{p}\t[{}]\t", pairs.join(", "));
            let known =
                table.lines().find_map(|line| line.strip_prefix(&start)).map_or(0, |cell| cell.parse().unwrap());
            assert_eq!(exponent_bounds(&p.into(), splitting), (known, Some(known)), "{start}");
            listed += usize::from(known > 0);
            true
        });
    }
    assert_eq!(listed + 1, table.lines().count());
    // Engstrom's example: here the exponent depends on the fields.
    assert_eq!(exponent_bounds(&3.into(), &[(2, 1); 4]), (2, Some(3)));
}

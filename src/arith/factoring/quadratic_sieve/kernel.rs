//! Dependencies among sparse rows over F_2, by structured Gaussian elimination (Pomerance and Smith).
//!
//! A row with one open column becomes the pivot of that column. When there is none, the heaviest open column is set
//! aside. That leaves a dense system in the columns set aside and the rows that are no pivots, a few times smaller.

use crate::arith::interrupt;
use crate::arith::vector::vectorised;
use std::cmp::Reverse;

/// The dense system is made so many words of each row at a time.
const STRIP: usize = 8;

struct Reduction<'a> {
    rows: &'a [Vec<u32>],
    columns: usize,
    /// Each row with its column. Its other columns are set aside, or have earlier pivots.
    pivots: Vec<(usize, usize)>,
    set_aside: Vec<usize>,
    other_rows: Vec<usize>,
}

impl<'a> Reduction<'a> {
    fn new(rows: &'a [Vec<u32>], columns: usize) -> Self {
        let mut rows_of = vec![Vec::new(); columns];
        for (i, row) in rows.iter().enumerate() {
            row.iter().for_each(|&column| rows_of[column as usize].push(i));
        }
        let mut by_weight: Vec<usize> = (0..columns).collect();
        by_weight.sort_by_key(|&column| Reverse(rows_of[column].len()));
        let mut is_open = vec![true; columns];
        let mut is_pivot = vec![false; rows.len()];
        let mut open_counts: Vec<usize> = rows.iter().map(Vec::len).collect();
        let mut ready: Vec<usize> = (0..rows.len()).filter(|&i| open_counts[i] == 1).collect();
        let mut pivots = Vec::new();
        let mut set_aside = Vec::new();
        let mut heaviest = by_weight.into_iter().filter(|&column| !rows_of[column].is_empty());
        loop {
            let column = if let Some(i) = ready.pop() {
                let Some(column) = rows[i].iter().map(|&column| column as usize).find(|&column| is_open[column]) else {
                    continue;
                };
                is_pivot[i] = true;
                pivots.push((i, column));
                column
            } else if let Some(column) = heaviest.find(|&column| is_open[column]) {
                set_aside.push(column);
                column
            } else {
                break;
            };
            is_open[column] = false;
            for &i in &rows_of[column] {
                open_counts[i] -= 1;
                ready.extend((open_counts[i] == 1).then_some(i));
            }
        }
        Self { rows, columns, pivots, set_aside, other_rows: (0..rows.len()).filter(|&i| !is_pivot[i]).collect() }
    }

    /// Each bit stands for a set of the other rows. Adds the pivots that clear their columns, and tells of those.
    /// Returns the sums in all columns.
    fn complete<const W: usize>(
        &self,
        sets: impl Iterator<Item = (usize, [u64; W])>,
        mut tell: impl FnMut(usize, [u64; W]),
    ) -> Vec<[u64; W]> {
        interrupt::check();
        let mut sums = vec![[0; W]; self.columns];
        let mut add = |sums: &mut [[u64; W]], i: usize, bits: [u64; W]| {
            tell(i, bits);
            for &column in &self.rows[i] {
                sums[column as usize].iter_mut().zip(bits).for_each(|(sum, word)| *sum ^= word);
            }
        };
        sets.for_each(|(i, bits)| add(&mut sums, i, bits));
        for &(i, column) in self.pivots.iter().rev() {
            let bits = sums[column];
            add(&mut sums, i, bits);
        }
        sums
    }

    /// One equation for each column that is set aside, with a bit for each of the other rows.
    fn dense_system(&self) -> Vec<Vec<u64>> {
        let words = self.other_rows.len().next_multiple_of(64 * STRIP) / 64;
        let mut equations: Vec<Vec<u64>> = self.set_aside.iter().map(|_| Vec::with_capacity(words)).collect();
        for strip in self.other_rows.chunks(64 * STRIP) {
            let unit = |k: usize| std::array::from_fn(|word| u64::from(word == k / 64) << (k % 64));
            let sums = self.complete::<STRIP>(strip.iter().enumerate().map(|(k, &i)| (i, unit(k))), |_, _| ());
            equations.iter_mut().zip(&self.set_aside).for_each(|(equation, &column)| equation.extend(sums[column]));
        }
        equations
    }
}

vectorised! {
    /// Brings equations to echelon form. Returns the first unknown of each that is not 0.
    fn eliminate(equations: &mut [Vec<u64>], unknowns: usize) -> Vec<usize> {
        let mut leading = Vec::new();
        for unknown in 0..unknowns {
            interrupt::check();
            let word = unknown / 64;
            let has_it = |equation: &Vec<u64>| equation[word] >> (unknown % 64) & 1 == 1;
            let rest = &mut equations[leading.len()..];
            let Some(first) = rest.iter().position(has_it) else { continue };
            rest.swap(0, first);
            let (pivot, others) = rest.split_at_mut(first + 1);
            let start = word / STRIP * STRIP;
            for equation in others.iter_mut().filter(|equation| has_it(equation)) {
                equation[start..].iter_mut().zip(&pivot[0][start..]).for_each(|(x, y)| *x ^= y);
            }
            leading.push(unknown);
        }
        leading
    } also avx512
}

/// Up to 64 sets of rows whose sums are 0. Bit k of entry i says whether set k has row i.
pub fn dependencies(rows: &[Vec<u32>], columns: usize) -> Vec<u64> {
    let reduction = Reduction::new(rows, columns);
    let mut equations = reduction.dense_system();
    let unknowns = reduction.other_rows.len();
    let leading = eliminate(&mut equations, unknowns);
    let mut solutions = vec![0u64; unknowns];
    let free = (0..unknowns).rev().filter(|unknown| leading.binary_search(unknown).is_err());
    free.zip(0..u64::BITS).for_each(|(unknown, bit)| solutions[unknown] = 1 << bit);
    for (&unknown, equation) in leading.iter().zip(&equations).rev() {
        let later = (unknown + 1..unknowns).map(|k| solutions[k] & (equation[k / 64] >> (k % 64) & 1).wrapping_neg());
        solutions[unknown] = later.fold(0, |sum, bits| sum ^ bits);
    }
    let mut chosen = vec![0; rows.len()];
    reduction
        .complete(reduction.other_rows.iter().copied().zip(solutions.into_iter().map(|bits| [bits])), |i, [bits]| {
            chosen[i] = bits
        });
    chosen
}

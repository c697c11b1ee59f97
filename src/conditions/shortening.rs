//! Makes a partition into classes short, without changing the value of any point.

use super::class::{Class, Congruence, everything, split};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Up to this many rows in a class, every order of splitting the parameters is tried.
const FEW_ROWS: usize = 2048;

/// After looking at this many rows, only the most promising order is. It takes about a second.
const WORK: u64 = 30_000_000;

/// A longer table is only merged.
const MOST_REGROUPED: usize = 200_000;

#[derive(Clone, Debug, PartialEq)]
pub struct ValuedClass {
    pub class: Class,
    pub value: u32,
}

pub fn shortened(rows: Vec<ValuedClass>, parameters: usize, p: u64) -> Vec<ValuedClass> {
    let mut rows = merged(rows, parameters, p);
    if parameters > 1 && rows.len() <= MOST_REGROUPED {
        let mut regrouping = Regrouping { rows: &rows, p, best: HashMap::new(), work: 0 };
        let all = (0..rows.len()).collect::<Vec<usize>>();
        let mut regrouped = Vec::new();
        regrouping.fewest(&everything(parameters), &all);
        regrouping.write(everything(parameters), &all, &mut regrouped);
        rows = std::cmp::min_by_key(merged(regrouped, parameters, p), rows.clone(), Vec::len);
    }
    rows.sort_unstable_by(|a, b| a.class.cmp(&b.class));
    rows
}

/// Joins p rows that differ only in the last digit of one parameter, for as long as there are such rows.
fn merged(mut rows: Vec<ValuedClass>, parameters: usize, p: u64) -> Vec<ValuedClass> {
    // A pass leaves nothing to join along its own parameter, so the others must all find nothing after it.
    let mut settled = 0;
    for parameter in (0..parameters).rev().cycle() {
        let before = rows.len();
        rows = merged_along(rows, parameter, p);
        settled = if rows.len() == before { settled + 1 } else { 1 };
        if settled == parameters {
            break;
        }
    }
    rows
}

fn merged_along(mut rows: Vec<ValuedClass>, parameter: usize, p: u64) -> Vec<ValuedClass> {
    // Sorting by the digits from the lowest puts the parts of any class next to each other. A hash stands for the rest
    // of a row; a collision could only leave rows unjoined.
    let places = rows.iter().map(|row| row.class[parameter].modulus).max().unwrap_or(1).ilog(p);
    rows.sort_by_cached_key(|row| {
        let mut rest = DefaultHasher::new();
        let mut residue = row.class[parameter].residue;
        (row.value, &row.class[..parameter], &row.class[parameter + 1..]).hash(&mut rest);
        let reversed = (0..places).fold(0, |reversed, _| {
            let digit = residue % p;
            residue /= p;
            reversed * p + digit
        });
        (rest.finish(), reversed)
    });
    let mut kept: Vec<ValuedClass> = Vec::new();
    for mut row in rows {
        while let Some(parent) = completed_parent(&kept, &row, parameter, p) {
            kept.truncate(kept.len() - (p - 1) as usize);
            row.class = parent;
        }
        kept.push(row);
    }
    kept
}

/// The class of which a row is the last part, if the rows before it end with the other parts.
fn completed_parent(before: &[ValuedClass], row: &ValuedClass, parameter: usize, p: u64) -> Option<Class> {
    let Congruence { modulus, residue } = row.class[parameter];
    let mut parent = row.class.clone();
    if modulus <= 1 || residue / (modulus / p) != p - 1 {
        return None;
    }
    parent[parameter] = Congruence { modulus: modulus / p, residue: residue % (modulus / p) };
    let others = &before[before.len().checked_sub((p - 1) as usize)?..];
    let is_whole =
        split(&parent, parameter, p).zip(others).all(|(part, other)| part == other.class && other.value == row.value);
    is_whole.then_some(parent)
}

/// Finds the order of splitting that needs the fewest rows. A class comes with the rows that meet it.
struct Regrouping<'a> {
    rows: &'a [ValuedClass],
    p: u64,
    /// For a class with several values: the fewest rows, and the parameter to split first.
    best: HashMap<Class, (usize, usize)>,
    work: u64,
}

impl Regrouping<'_> {
    fn parts(&self, class: &Class, meeting: &[usize], parameter: usize) -> Vec<(Class, Vec<usize>)> {
        let mut parts: Vec<(Class, Vec<usize>)> =
            split(class, parameter, self.p).map(|part| (part, Vec::new())).collect();
        for &i in meeting {
            let own = self.rows[i].class[parameter];
            let modulus = class[parameter].modulus;
            match own.modulus > modulus {
                true => parts[(own.residue / modulus % self.p) as usize].1.push(i),
                false => parts.iter_mut().for_each(|part| part.1.push(i)),
            }
        }
        parts
    }

    fn is_uniform(&self, meeting: &[usize]) -> bool {
        meeting.iter().all(|&i| self.rows[i].value == self.rows[meeting[0]].value)
    }

    fn fewest(&mut self, class: &Class, meeting: &[usize]) -> usize {
        if let Some(count) = self.is_uniform(meeting).then_some(1).or_else(|| Some(self.best.get(class)?.0)) {
            return count;
        }
        // Each parameter that matters here, after the number of rows that its next digit would cut.
        let cuts =
            |i: usize| meeting.iter().filter(|&&row| self.rows[row].class[i].modulus <= class[i].modulus).count();
        let mut choices: Vec<(usize, usize)> =
            (0..class.len()).map(|i| (cuts(i), i)).filter(|&(cuts, _)| cuts < meeting.len()).collect();
        choices.sort_unstable();
        let mut best = (usize::MAX, 0);
        for (rank, (cuts, parameter)) in choices.into_iter().enumerate() {
            let size = meeting.len() + cuts * (self.p - 1) as usize;
            if rank == 0 || size <= FEW_ROWS && self.work < WORK {
                self.work += (size + 16 * self.p as usize) as u64;
                let parts = self.parts(class, meeting, parameter);
                best = best.min((parts.iter().map(|(part, meeting)| self.fewest(part, meeting)).sum(), parameter));
            }
        }
        self.best.insert(class.clone(), best);
        best.0
    }

    fn write(&self, class: Class, meeting: &[usize], rows: &mut Vec<ValuedClass>) {
        if self.is_uniform(meeting) {
            return rows.push(ValuedClass { class, value: self.rows[meeting[0]].value });
        }
        for (part, meeting) in self.parts(&class, meeting, self.best[&class].1) {
            self.write(part, &meeting, rows);
        }
    }
}

#[cfg(test)]
#[test]
fn a_value_that_one_parameter_decides_needs_no_other() {
    let congruence = |modulus, residue| Congruence { modulus, residue };
    let value = |a: u64, b: u64| if b.is_multiple_of(3) { u32::from(a == 4) } else { 2 };
    let cells = (0..9).flat_map(|a| {
        (0..9).map(move |b| ValuedClass { class: [congruence(9, a), congruence(9, b)][..].into(), value: value(a, b) })
    });
    let rows = shortened(cells.collect(), 2, 3);
    assert_eq!(rows.len(), 2 + 2 + 3);
    for (a, b) in (0..9).flat_map(|a| (0..9).map(move |b| (a, b))) {
        let holding = rows.iter().filter(|row| row.class.iter().zip([a, b]).all(|(c, x)| x % c.modulus == c.residue));
        assert_eq!(holding.map(|row| row.value).collect::<Vec<_>>(), [value(a, b)]);
    }
}

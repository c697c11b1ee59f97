//! Joins cells into few cases. A case grows from one cell, for as long as it holds only whole cells that have its
//! answer and no case yet. So the cases are right and disjoint, however they are chosen.

use super::Trinomial;
use super::cells::{ANY, Block, Cell, Cells, LEFT_OUT};
use crate::conditions::answer::Question;
use crate::conditions::closed::LONGEST_MODULUS;
use crate::conditions::closed::clause::{Clause, Progression, Test};
use crate::conditions::closed::table::Case;
use crate::error::Result;
use crate::poly::rational::Rational;
use num_integer::Integer;

/// The orders in which the conditions on a, b and D are loosened. The first that gives the largest case is taken.
const ORDERS: [[usize; 3]; 6] = [[2, 1, 0], [2, 0, 1], [1, 0, 2], [0, 1, 2], [1, 2, 0], [0, 2, 1]];

/// A condition on one of a, b and D.
#[derive(Clone, PartialEq)]
struct Side {
    valuations: Progression,
    /// The digits of the unit part that matter.
    digits: u32,
    /// Whether each unit part of a cell is allowed. `ANY` is only if all are.
    allows: Vec<bool>,
}

#[derive(Clone)]
struct Candidate {
    sides: [Side; 3],
    value: u16,
    /// The number of its cells.
    size: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Overlap {
    Nothing,
    Part,
    All,
}

/// How much of the valuations of a block a progression holds.
fn overlap(of_block: Progression, range: Progression) -> Overlap {
    let Progression { first, step, .. } = of_block;
    let offset = first.abs_diff(range.first);
    let has_first = first >= range.first && offset.is_multiple_of(range.step);
    match range.last {
        Some(last) if first > last => Overlap::Nothing,
        _ if of_block.is_single() => {
            if has_first {
                Overlap::All
            } else {
                Overlap::Nothing
            }
        }
        None if has_first && step.is_multiple_of(range.step) => Overlap::All,
        _ if offset.is_multiple_of(step.gcd(&range.step)) => Overlap::Part,
        _ => Overlap::Nothing,
    }
}

impl Candidate {
    fn overlap(&self, block: &Block) -> Overlap {
        (0..3).map(|i| overlap(block.valuations[i], self.sides[i].valuations)).fold(Overlap::All, Overlap::min)
    }

    fn touches(&self, cell: &Cell, i: usize) -> bool {
        cell.units[i] == ANY || self.sides[i].allows[cell.units[i] as usize]
    }

    fn holds(&self, cell: &Cell) -> bool {
        (0..3).all(|i| self.sides[i].allows[cell.units[i] as usize])
    }
}

struct Cover {
    cells: Cells,
    /// Those of the valuations of a, b and D.
    periods: [u32; 3],
}

impl Cover {
    /// The side that allows these units, and all that have the same first digits.
    fn side(&self, valuations: Progression, digits: u32, units: impl Iterator<Item = usize>) -> Side {
        let modulus = self.cells.p.pow(digits) as usize;
        let mut residues = vec![false; modulus];
        units.for_each(|unit| residues[unit % modulus] = true);
        Side { valuations, digits, allows: residues.repeat(self.cells.p.pow(self.cells.digits - digits) as usize) }
    }

    /// The number of its cells, unless it touches one that it must not.
    fn size(&self, candidate: &Candidate) -> Option<usize> {
        let mut size = 0;
        for block in &self.cells.blocks {
            let overlap = candidate.overlap(block);
            for row in
                block.rows.iter().take_while(|_| overlap > Overlap::Nothing).filter(|row| candidate.touches(&row[0], 0))
            {
                for cell in row.iter().filter(|cell| candidate.touches(cell, 1) && candidate.touches(cell, 2)) {
                    if overlap == Overlap::Part || cell.value != candidate.value || !candidate.holds(cell) {
                        return None;
                    }
                    size += 1;
                }
            }
        }
        Some(size)
    }

    /// Takes a looser side if that is allowed, and gains a cell or is simpler to state. Says whether it is allowed.
    fn loosen(&self, candidate: &mut Candidate, i: usize, side: Side, is_simpler: bool) -> bool {
        if side == candidate.sides[i] {
            return true;
        }
        let before = std::mem::replace(&mut candidate.sides[i], side);
        let size = self.size(candidate);
        match size.filter(|&size| is_simpler || size > candidate.size) {
            Some(size) => candidate.size = size,
            None => candidate.sides[i] = before,
        }
        size.is_some()
    }

    fn drop_digits(&self, candidate: &mut Candidate, i: usize) {
        while let Some(digits) = candidate.sides[i].digits.checked_sub(1) {
            let Side { valuations, allows, .. } = &candidate.sides[i];
            let side = self.side(*valuations, digits, (0..allows.len()).filter(|&unit| allows[unit]));
            if !self.loosen(candidate, i, side, true) {
                return;
            }
        }
    }

    fn add_valuations(&self, candidate: &mut Candidate, i: usize) {
        let take = |candidate: &mut Candidate, valuations: Progression, is_simpler: bool| {
            self.loosen(candidate, i, Side { valuations, ..candidate.sides[i].clone() }, is_simpler)
        };
        let own = candidate.sides[i].valuations;
        let period = if own.is_single() { self.periods[i] } else { own.step };
        let _ = (1..=period)
            .filter(|step| period.is_multiple_of(*step))
            .any(|step| take(candidate, Progression::from(own.first, step), step == 1));
        let own = candidate.sides[i].valuations;
        for first in (own.first % own.step..own.first).step_by(own.step as usize).rev() {
            if !take(candidate, Progression { first, ..own }, first < own.step && !own.is_single()) {
                break;
            }
        }
        let own = candidate.sides[i].valuations;
        let largest = self.cells.blocks.iter().map(|block| block.valuations[i].first).max().unwrap_or(0);
        for last in own.last.map_or(largest, |last| last.min(largest)) + 1..=largest {
            if !take(candidate, Progression { last: Some(last), ..own }, false) {
                break;
            }
        }
    }

    fn add_residues(&self, candidate: &mut Candidate, i: usize) {
        let p = self.cells.p as usize;
        for unit in (1..p.pow(candidate.sides[i].digits)).filter(|unit| unit % p != 0) {
            let Side { valuations, digits, allows } = &candidate.sides[i];
            let side = self.side(*valuations, *digits, (0..allows.len()).filter(|&other| allows[other]).chain([unit]));
            self.loosen(candidate, i, side, false);
        }
    }

    /// A unit part is stated only with the valuations that occur. That keeps 0 from it, and often makes it a
    /// congruence.
    fn drop_valuations(&self, candidate: &mut Candidate, i: usize) {
        let has_cell = |block: &&Block| {
            candidate.overlap(block) == Overlap::All && block.rows.iter().flatten().any(|cell| candidate.holds(cell))
        };
        let occurring: Vec<Progression> =
            self.cells.blocks.iter().filter(has_cell).map(|block| block.valuations[i]).collect();
        let firsts = || occurring.iter().map(|range| range.first);
        let side = &mut candidate.sides[i];
        if let (Some(first), Some(last)) = (firsts().min(), firsts().max())
            && side.digits > 0
            && occurring.iter().all(|range| range.is_single())
        {
            side.valuations =
                Progression { first, last: Some(last), step: if first == last { 1 } else { side.valuations.step } };
        }
    }

    fn grown(&self, block: &Block, cell: Cell) -> Candidate {
        let digits = |i: usize| if cell.units[i] == ANY { 0 } else { self.cells.digits };
        let sides = [0, 1, 2].map(|i| self.side(block.valuations[i], digits(i), [cell.units[i].into()].into_iter()));
        let seed = Candidate { sides, value: cell.value, size: 1 };
        let free = self.side(Progression::ALL, 0, [0].into_iter());
        let in_order = |order: [usize; 3]| {
            let mut candidate = seed.clone();
            for i in order {
                if !self.loosen(&mut candidate, i, free.clone(), true) {
                    self.drop_digits(&mut candidate, i);
                    self.add_valuations(&mut candidate, i);
                }
            }
            candidate
        };
        let mut best = ORDERS
            .map(in_order)
            .into_iter()
            .reduce(|best, next| if next.size > best.size { next } else { best })
            .unwrap_or(seed);
        (0..3).rev().for_each(|i| self.add_residues(&mut best, i));
        (0..2).for_each(|i| self.drop_valuations(&mut best, i));
        best
    }

    /// Gives its cells their case, and returns their density.
    fn take(&mut self, candidate: &Candidate) -> Rational {
        assert!(self.size(candidate).is_some());
        let of_block = |block: &mut Block| {
            let cells = block.rows.iter_mut().flatten().filter(|cell| candidate.holds(cell));
            let count = cells.fold(0usize, |count, cell| {
                cell.value = LEFT_OUT;
                count + 1
            });
            Rational::new(block.density.numerator() * count, block.density.denominator().clone())
        };
        Rational::total(
            self.cells.blocks.iter_mut().filter(|block| candidate.overlap(block) == Overlap::All).map(of_block),
        )
    }

    /// A plain congruence, where that is short.
    fn tests(&self, Side { valuations, digits, allows }: &Side) -> Vec<Test> {
        let p = self.cells.p;
        let digits = (*digits).max((valuations.last == Some(0) || p == 2 && valuations.is_single()).into());
        let units: Vec<u64> = (1..p.pow(digits)).filter(|&unit| unit % p != 0 && allows[unit as usize]).collect();
        let short = |digits: u32| p.checked_pow(digits).filter(|&modulus| modulus <= LONGEST_MODULUS);
        let first = valuations.first;
        match (short(first + digits), digits) {
            (_, 0) if *valuations == Progression::ALL => Vec::new(),
            (Some(modulus), 0) if *valuations == Progression::from(first, 1) => vec![Test::Residue(modulus, vec![0])],
            (_, 0) => vec![Test::Valuation(*valuations)],
            (Some(modulus), _) if valuations.is_single() => {
                vec![Test::Residue(modulus, units.iter().map(|unit| unit * p.pow(first)).collect())]
            }
            _ => {
                let of_valuation = (*valuations != Progression::ALL).then_some(Test::Valuation(*valuations));
                let is_every_unit = units.len() as u64 == p.pow(digits) - p.pow(digits - 1);
                of_valuation.into_iter().chain((!is_every_unit).then(|| Test::Unit(p.pow(digits), units))).collect()
            }
        }
    }
}

pub fn cases(
    cells: Cells,
    trinomial: &Trinomial,
    question: Question,
    report: &mut dyn FnMut() -> Result<()>,
) -> Result<Vec<Case>> {
    let mut cover = Cover { cells, periods: [1, trinomial.m, 2] };
    let plainest = question.plainest_answer();
    // A case that grows from the far end of a branch takes in as much of the branch as it can.
    cover.cells.blocks.sort_by_key(|block| (block.valuations[2].is_single(), block.valuations[1].is_single()));
    let quantities = [trinomial.parameters[0], trinomial.parameters[1], 2];
    let mut cases = Vec::new();
    for i in 0..cover.cells.blocks.len() {
        loop {
            let Cells { blocks, answers, .. } = &cover.cells;
            let needs_case =
                |cell: &&Cell| answers.get(cell.value as usize).is_some_and(|answer| Some(answer) != plainest.as_ref());
            let Some(&cell) = blocks[i].rows.iter().flatten().find(needs_case) else { break };
            report()?;
            let candidate = cover.grown(&blocks[i], cell);
            let of_side = |(side, quantity): (&Side, usize)| {
                cover.tests(side).into_iter().map(move |test| Clause { quantity, test })
            };
            let mut clauses: Vec<Clause> = candidate.sides.iter().zip(quantities).flat_map(of_side).collect();
            clauses.sort_by_key(|clause| clause.quantity);
            let value = answers[cell.value as usize].clone();
            cases.push(Case { value, clauses, density: cover.take(&candidate) });
        }
    }
    Ok(cases)
}

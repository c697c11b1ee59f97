//! Divides all (a, b) into finitely many cells, each with one answer.

use super::Trinomial;
use super::discs::{Discs, Line};
use super::periods::Periods;
use crate::arith::integer::{power, remove, residue};
use crate::arith::modulus::{Modulus, Word};
use crate::conditions::answer::{Answer, Question};
use crate::conditions::closed::clause::Progression;
use crate::conditions::closed::hypothesis::Digits;
use crate::conditions::closed::region::Region;
use crate::error::Result;
use crate::poly::rational::Rational;
use num_bigint::BigInt;
use std::collections::{BTreeMap, BTreeSet, HashMap};

const MOST_CELLS: u64 = 10_000_000;

/// Stands for every unit.
pub const ANY: u16 = 0;

/// The value of a cell that needs no case: it is outside the region, or has one.
pub const LEFT_OUT: u16 = u16::MAX;

#[derive(Clone, Copy)]
pub struct Cell {
    /// The unit parts of a, b and D, modulo p^digits.
    pub units: [u16; 3],
    /// The place of its answer.
    pub value: u16,
}

/// The cells with the same valuations of a, b and D. Each of those is one number, or a progression without end.
pub struct Block {
    pub valuations: [Progression; 3],
    /// Of each cell.
    pub density: Rational,
    /// One row for each unit part of a.
    pub rows: Vec<Vec<Cell>>,
}

pub struct Cells {
    pub p: u64,
    pub digits: u32,
    pub blocks: Vec<Block>,
    pub answers: Vec<Answer>,
}

/// One attempt, with so many digits of each unit.
struct Division<'a, 'b> {
    trinomial: &'a Trinomial,
    region: &'a Region,
    periods: &'b Periods<'a>,
    discs: &'b mut Discs<'a>,
    ring: Word,
    cells: Cells,
}

impl Cells {
    fn place_of(&mut self, answer: Answer) -> u16 {
        self.answers.iter().position(|known| *known == answer).unwrap_or_else(|| {
            self.answers.push(answer);
            self.answers.len() - 1
        }) as u16
    }

    /// With the fewest digits that fix all answers. `None` if there would be too many cells.
    pub fn new(
        trinomial: &Trinomial,
        question: Question,
        region: &Region,
        report: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Option<Self>> {
        let p = region.p;
        let periods = Periods { trinomial, p };
        let mut discs = Discs::new(trinomial, question, p);
        'digits: for digits in discs.digits_of_w().max(1).. {
            let Some(modulus) = p.checked_pow(digits).filter(|&modulus| modulus < u64::from(u16::MAX)) else { break };
            let cells = Self { p, digits, blocks: Vec::new(), answers: Vec::new() };
            let mut division =
                Division { trinomial, region, periods: &periods, discs: &mut discs, ring: Word::of(modulus), cells };
            let pairs = division.valuations();
            if pairs.len() as u64 * (modulus - modulus / p).pow(2) > MOST_CELLS {
                break;
            }
            for pair in pairs {
                report()?;
                if division.add_blocks(pair).is_none() {
                    continue 'digits;
                }
            }
            division.add_scaling();
            if question == Question::Index {
                division.use_formulas();
            }
            return Ok(Some(division.cells));
        }
        Ok(None)
    }
}

impl Division<'_, '_> {
    /// Of the two terms of D.
    fn term_valuations(&self, valuations: [u32; 2]) -> [u32; 2] {
        let Trinomial { core, exponents, .. } = self.trinomial;
        [0, 1].map(|i| self.periods.valuation(core[i].clone()) as u32 + exponents[i] * valuations[i])
    }

    /// The valuations of a and b for the members that do not scale. In a progression, the algebra repeats, the
    /// hypotheses are decided, and one term of D fixes its digits.
    fn valuations(&self) -> Vec<[Progression; 2]> {
        let Trinomial { n, m, .. } = *self.trinomial;
        let is_negligible = |i: usize, pair: [u32; 2]| {
            let terms = self.term_valuations(pair);
            terms[i] >= terms[1 - i] + self.cells.digits && pair[i] >= self.region.hypothesis.digits()
        };
        let last_a = (n - m..).find(|&a| self.periods.is_near_no_a([a, n - 1]) && is_negligible(0, [a, n - 1]));
        let last_b = (n..).find(|&b| self.periods.is_near_no_b([n - m - 1, b]) && is_negligible(1, [n - m - 1, b]));
        let up_to = |start: Option<u32>, period: u32| {
            let start = start.expect("both tests hold in the end");
            (0..start)
                .map(Progression::only)
                .chain((start..start + period).map(move |first| Progression::from(first, period)))
        };
        let pairs = up_to(last_a, 1).flat_map(|a| up_to(last_b, m).map(move |b| [a, b]));
        pairs.filter(|[a, b]| a.first < n - m || b.first < n).collect()
    }

    /// The members that scale, as one cell that no case may touch.
    fn add_scaling(&mut self) {
        let weights = [self.trinomial.n - self.trinomial.m, self.trinomial.n];
        let [of_a, of_b] = self.term_valuations(weights);
        let valuations = [weights[0], weights[1], of_a.min(of_b)].map(|first| Progression::from(first, 1));
        let rows = vec![vec![Cell { units: [ANY; 3], value: LEFT_OUT }]];
        self.cells.blocks.push(Block { valuations, density: Rational::new(0.into(), 1.into()), rows });
    }

    fn units(&self) -> impl Iterator<Item = u64> + use<> {
        let p = self.cells.p;
        (1..p.pow(self.cells.digits)).filter(move |unit| unit % p != 0)
    }

    /// Whether a cell meets the hypotheses. `None` if that needs more digits.
    fn is_supposed(&self, pair: [Progression; 2], units: [u64; 2]) -> Option<bool> {
        let hypothesis = &self.region.hypothesis;
        let p = BigInt::from(self.cells.p);
        hypothesis.as_constant().or_else(|| {
            let mut class: [Digits; 2] = Default::default();
            for (i, first) in pair.map(|range| range.first).into_iter().enumerate() {
                let known = (power(&p, first.into()) * units[i], first + self.cells.digits);
                class[self.trinomial.parameters[i]] = if pair[i].is_single() { known } else { (BigInt::ZERO, first) };
            }
            hypothesis.holds(&class, &p).ok()
        })
    }

    /// Where the terms of D have one valuation: the valuations of τ with its unit parts, given its first digits.
    fn values_of_tau(&self, tau: u64, start: u32) -> Vec<(Progression, u64)> {
        let (p, digits) = (self.cells.p, self.cells.digits);
        if tau == 0 {
            let depths = (digits..start)
                .map(Progression::only)
                .chain([start, start + 1].map(|first| Progression::from(first, 2)));
            return depths.flat_map(|depth| self.units().map(move |unit| (depth, unit))).collect();
        }
        let depth = self.periods.valuation(tau) as u32;
        let lifts = (0..p.pow(depth)).map(|digit| tau / p.pow(depth) + digit * p.pow(digits - depth));
        lifts.map(|unit| (Progression::only(depth), unit)).collect()
    }

    /// The density of a cell. Given the digits of a and b, those of τ are uniform.
    fn density(&self, pair: [Progression; 2], is_any: [bool; 2], depth: Progression) -> Rational {
        let p = BigInt::from(self.cells.p);
        let mut digits = depth.first + pair[0].first + pair[1].first;
        digits += is_any.iter().map(|&is_any| if is_any { 0 } else { self.cells.digits }).sum::<u32>();
        let series =
            [(pair[1], is_any[1]), (depth, false)].into_iter().find(|(range, is_any)| !range.is_single() && !is_any);
        let ratio = series.map(|(range, _)| power(&p, range.step.into()));
        let (top, bottom) = ratio.map_or((1.into(), 1.into()), |ratio| (ratio.clone(), ratio - 1));
        Rational::new(top, bottom * power(&p, digits.into()))
    }

    /// The cells with these valuations of a and b. `None` if they need more digits.
    fn add_blocks(&mut self, pair: [Progression; 2]) -> Option<()> {
        let (p, digits, ring) = (self.cells.p, self.cells.digits, self.ring);
        let Trinomial { core, exponents, .. } = self.trinomial;
        let valuations = pair.map(|range| range.first);
        let terms = self.term_valuations(valuations);
        let core = core.clone().map(|mut c| {
            remove(&mut c, &p.into());
            residue(&c, p.pow(digits))
        });
        let start = self.periods.near_double_root().max(digits);
        // With the period 1, the algebra does not depend on that parameter at all.
        let is_any = pair.map(|range| !range.is_single() && range.step == 1);
        let [of_a, of_b] =
            is_any.map(|is_any| self.units().take(if is_any { 1 } else { usize::MAX }).collect::<Vec<_>>());
        let mut blocks: BTreeMap<Progression, Vec<Cell>> = BTreeMap::new();
        let mut values: HashMap<(Line, u64), u16> = HashMap::new();
        for units in of_a.iter().flat_map(|&a| of_b.iter().map(move |&b| [a, b])) {
            let is_supposed = self.is_supposed(pair, units)?;
            let powers = [0, 1].map(|i| ring.pow(&units[i], exponents[i].into()));
            let sum = (0..2).fold(0, |sum, i| {
                let shift = ring.pow(&ring.small(p), (terms[i] - terms[0].min(terms[1])).into());
                ring.add(&sum, &ring.mul(&ring.mul(&core[i], &powers[i]), &shift))
            });
            let last_term = ring.mul(&core[1], &powers[1]);
            // Each is the depth, the coordinate on the line, and the unit part of D.
            let parts: Vec<(Progression, u64, u64)> = if terms[0] == terms[1] {
                let taus = self.values_of_tau(ring.mul(&sum, &ring.inverse(&last_term)), start);
                taus.into_iter().map(|(depth, unit)| (depth, unit, ring.mul(&unit, &last_term))).collect()
            } else {
                vec![(Progression::only(0), ring.mul(&powers[0], &ring.inverse(&powers[1])), sum)]
            };
            let w = self.discs.class_of_w(&ring, units);
            for (depth, coordinate, of_core) in parts {
                let line = Line { valuations, w, depth: (terms[0] == terms[1]).then_some(depth.first) };
                let value = match values.get(&(line, coordinate)) {
                    _ if !is_supposed => LEFT_OUT,
                    Some(&value) => value,
                    None => {
                        let value = self.cells.place_of(self.discs.answer(line, coordinate, digits)?);
                        *values.entry((line, coordinate)).or_insert(value)
                    }
                };
                let [a, b] = [0, 1].map(|i| if is_any[i] { ANY } else { units[i] as u16 });
                blocks.entry(depth).or_default().push(Cell { units: [a, b, of_core as u16], value });
            }
        }
        for (depth, cells) in blocks {
            let first = terms[0].min(terms[1]) + depth.first;
            let of_core = Progression { first, last: depth.last.map(|_| first), step: depth.step };
            let rows = cells.chunk_by(|x, y| x.units[0] == y.units[0]).map(<[Cell]>::to_vec).collect();
            let density = self.density(pair, is_any, depth);
            self.cells.blocks.push(Block { valuations: [pair[0], pair[1], of_core], density, rows });
        }
        Some(())
    }

    /// What repeats is the discriminant of the algebra, and the index grows with that of f. A bounded index gets the
    /// formula too where it fits one, so that their cells can be joined.
    fn use_formulas(&mut self) {
        let Trinomial { m, d, cofactor, .. } = self.trinomial;
        let of_cofactor = self.periods.valuation(cofactor.clone()) as u64;
        let of_discriminant = |block: &Block| {
            of_cofactor + u64::from((m - 1) * block.valuations[1].first + d * block.valuations[2].first)
        };
        let grows = |block: &Block| !block.valuations[2].is_single() || *m > 1 && !block.valuations[1].is_single();
        let exponents = std::mem::take(&mut self.cells.answers);
        let exponent = |cell: &Cell| {
            if let Some(Answer::Exponent(e)) = exponents.get(cell.value as usize) { Some(*e) } else { None }
        };
        let mut blocks = std::mem::take(&mut self.cells.blocks);
        let mut unbounded = BTreeSet::new();
        for block in blocks.iter().filter(|block| grows(block)) {
            unbounded.extend(block.rows.iter().flatten().filter_map(exponent).map(|e| of_discriminant(block) - 2 * e));
        }
        for block in &mut blocks {
            let (total, grows) = (of_discriminant(block), grows(block));
            for cell in block.rows.iter_mut().flatten() {
                let Some(e) = exponent(cell) else { continue };
                let in_field = total - 2 * e;
                let is_formula = grows || e > 0 && unbounded.contains(&in_field);
                cell.value = self.cells.place_of(if is_formula {
                    Answer::Formula { p: self.cells.p, in_field }
                } else {
                    Answer::Exponent(e)
                });
            }
        }
        self.cells.blocks = blocks;
    }
}

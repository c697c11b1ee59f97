//! Two blocks with fixed bases and moving exponents. W depends only on k modulo p, so a prime costs one period at most.
//!
//! For each residue, a Fermat quotient modulo W tells whether a repeated root can lift to a root modulo p^2, and a
//! discrete logarithm then gives the class. Factors at which a base or the divisor vanishes are tested over a period.

use super::segment::length;
use super::{LineRun, OffsetClass, Scan, Segment, Sieve, quotient};
use crate::arith::affine::Affine;
use crate::arith::factoring::prime_divisors;
use crate::arith::modulus::Word;
use crate::arith::primes::NARROW;
use crate::error::Result;
use crate::family::member::Member;
use crate::family::shapes::blocks::MovingBlocks;
use crate::field::dedekind::shaped::Rings;
use crate::kernel::Kernels;
use crate::poly::modular::ModPoly;
use crate::poly::shapes::algebra::{Algebra, ModPolys};
use crate::poly::shapes::blocks::{Block, Quotient, critical, product};
use crate::poly::shapes::shaped::{Shape, Shaped};
use crate::route::costs;
use crate::route::kind::RouteKind;
use num_bigint::BigInt;
use num_integer::Integer;
use std::collections::HashMap;
use std::ops::RangeInclusive;

/// The largest degree of W, and of the polynomial that is factored where W vanishes.
const CRITICAL_DEGREE: u64 = 32;
const WILD_DEGREE: u64 = 256;

/// The most members that are tested at one factor, and the largest order in which a logarithm is taken.
const LONGEST_PERIOD: u64 = 1 << 21;
const LARGEST_ORDER: u64 = 1 << 40;

type WordPoly = ModPoly<Word>;

pub fn segments(line: &LineRun<'_>) -> Option<Vec<Segment>> {
    let (parameter, _) = line.run.in_steps();
    let (family, kept) = line.family.blocks_along(line.values, line.axis, parameter)?;
    let regular = (0..2).filter_map(|top| regular_range(line, &family, top, &kept.assumptions));
    let range = regular.max_by_key(length).filter(|range| length(range) > 1)?;
    let first = *range.start();
    let count = length(&range);
    // The remainders by the divisor obey a recurrence of order 2, so two zeros make all later ones zero.
    let f = family.at(first)?;
    let g = family.at(first + 1)?;
    // A factor that both blocks have would have to be tested at every prime and every residue.
    if f.critical.degree() > CRITICAL_DEGREE || f.seems_degenerate() && g.seems_degenerate() {
        return None;
    }
    let general = BlockSieve { family, first, count };
    let (numerator, _) = kept.normalised()?;
    let segments = match quotient::segments(&line.with_form(numerator, range), &general) {
        Some(of_trinomial) => of_trinomial,
        None => vec![Segment { first, count, sieve: Some(Box::new(general)) }],
    };
    Some(line.around(segments))
}

/// The k at which one block is monic and has the higher degree, and each moving power is past its first few.
fn regular_range(
    line: &LineRun<'_>,
    family: &MovingBlocks,
    top: usize,
    assumptions: &[Affine],
) -> Option<RangeInclusive<i64>> {
    let moving: Vec<Affine> = family.exponents().filter(|exponent| exponent.slope != 0).collect();
    let can_divide = family.divisor.is_none() || moving.iter().all(|exponent| exponent.slope > 0);
    let is_monic = family.blocks[top].iter().all(|(base, _)| base.leading() == BigInt::from(1).into());
    if moving.is_empty() || !can_divide || !is_monic {
        return None;
    }
    let degree = |block: &Block<Affine>| {
        let weighted =
            block.iter().map(|(base, e)| [e.slope, e.constant].map(|x| i128::from(x) * i128::from(base.degree())));
        weighted.fold([0, 0], |sum, x| [sum[0] + x[0], sum[1] + x[1]])
    };
    let high = degree(&family.blocks[top]);
    let low = degree(&family.blocks[1 - top]);
    // From this power on, a base that pi divides is 0 modulo p^2 and pi^2 times the divisor.
    let settled = 2 * (2 + family.divisor.as_ref().map_or(0, |divisor| divisor.degree() as i128));
    let at_least = |x: &Affine, least: i128| [x.slope.into(), i128::from(x.constant) - least];
    let bounds = moving.iter().map(|x| at_least(x, settled)).chain(assumptions.iter().map(|x| at_least(x, 0)));
    let top_is_higher = [high[0] - low[0], high[1] - low[1] - 1];
    line.where_not_negative(bounds.chain([top_is_higher]))
}

#[derive(Clone)]
pub struct BlockSieve {
    pub family: MovingBlocks,
    pub first: i64,
    pub count: u64,
}

impl BlockSieve {
    /// Moves the blocks of one member on to another offset.
    pub fn move_to(&self, blocks: &mut [Block; 2], offset: u64) {
        for ((_, exponent), moving) in blocks.iter_mut().flatten().zip(self.family.exponents()) {
            *exponent = moving.at(self.first + offset as i64) as u64;
        }
    }

    /// False if the exact test rules out one member.
    pub fn may_hit(&self, offset: u64, p: u64) -> bool {
        let member = |f| Member::Shaped(Box::new(Shaped::new(Shape::Blocks(f), None)));
        self.family
            .at(self.first + offset as i64)
            .is_none_or(|f| !matches!(member(f).repeated_factor(&p.into()), Ok(None)))
    }

    pub fn start(&self) -> [Block; 2] {
        self.family.blocks_at(self.first).expect("the exponents are positive")
    }
}

/// The sieve at one prime below 2^32.
struct BlocksAtPrime<'a> {
    sieve: &'a BlockSieve,
    p: u64,
    rings: Rings<Word>,
    blocks: [Block; 2],
    /// The product of the bases of each block, and the divisor.
    bases: [WordPoly; 2],
    divisor: WordPoly,
    classes: Vec<OffsetClass>,
}

impl<'a> BlocksAtPrime<'a> {
    fn new(sieve: &'a BlockSieve, p: u64) -> Self {
        let rings = Rings::new(&p.into(), Word::of(p * p));
        let blocks = sieve.start();
        let divisor = sieve.family.divisor.as_ref().map_or(rings.ring.one(), |divisor| rings.ring.reduce(divisor));
        Self {
            sieve,
            p,
            bases: blocks.each_ref().map(|block| rings.bases([block])),
            divisor,
            rings,
            blocks,
            classes: Vec::new(),
        }
    }

    fn factors(&self, f: &WordPoly) -> Vec<WordPoly> {
        let ring = &self.rings.ring;
        if f.degree() == 0 {
            Vec::new()
        } else {
            ring.factor(&ring.monic(f.clone())).into_iter().map(|(pi, _)| pi).collect()
        }
    }

    fn divides(&self, pi: &WordPoly, f: &WordPoly) -> bool {
        self.rings.ring.rem(f, pi).is_zero()
    }

    /// Leaves a whole residue class to the exact test.
    fn give_up(&mut self, residue: u64) {
        self.classes.push(OffsetClass { p: self.p, first: residue, step: self.p, period: None });
    }

    fn run(mut self) -> Vec<OffsetClass> {
        let ring = self.rings.ring.clone();
        let p = self.p;
        // If a block is 0 modulo p, the gcd is the product of the other's bases.
        let special = self.factors(&ring.mul(&ring.gcd(&self.bases[0], &self.bases[1]), &self.divisor));
        let has_no_block = self.bases.iter().any(WordPoly::is_zero);
        let [start, next] = [0, 1].map(|offset| {
            self.sieve.move_to(&mut self.blocks, offset);
            critical(&ModPolys(&ring, None), &self.blocks)
        });
        let step = ring.sub(&next, &start);
        let mut critical = start;
        for residue in 0..self.sieve.count.min(p) {
            for pi in &special {
                if has_no_block || self.divides(pi, &critical) {
                    self.test_period(residue, pi);
                }
            }
            if !has_no_block && (critical.degree() > 0 || critical.is_zero()) {
                self.ordinary(residue, &critical);
            }
            critical = ring.add(&critical, &step);
        }
        self.classes
    }

    /// The order of a unit modulo pi, if the field is small enough.
    fn order(&self, x: &WordPoly, pi: &WordPoly) -> Option<u64> {
        let field = ModPolys(&self.rings.ring, Some(pi));
        let units = self.p.checked_pow(pi.degree() as u32)? - 1;
        Some(prime_divisors(units).fold(units, |mut order, l| {
            while order.is_multiple_of(l) && field.power(x, order / l) == field.word(1) {
                order /= l;
            }
            order
        }))
    }

    /// After how many steps of p the members repeat modulo (p, pi)^2.
    fn period(&self, pi: &WordPoly) -> Option<u64> {
        let field = ModPolys(&self.rings.ring, Some(pi));
        let p = self.p;
        let moving = self.sieve.family.blocks.iter().flatten().filter(|(_, exponent)| exponent.slope != 0);
        let mut units = moving.map(|(base, _)| field.of(base)).filter(|x| !x.is_zero());
        let order = units.try_fold(1, |all: u64, x| Some(all.lcm(&self.order(&x, pi)?)))?;
        // Where pi divides the divisor, the numerator matters modulo a higher power of pi.
        let depth = if self.divides(pi, &self.divisor) { self.divisor.degree() as u64 + 2 } else { 1 };
        let power_of_p = (0..).map(|j| p.pow(j)).find(|&power| power >= depth)?;
        order.checked_mul(power_of_p)
    }

    /// Tests the members of one residue at one factor, as far as they go or for one period.
    fn test_period(&mut self, residue: u64, pi: &WordPoly) {
        let p = self.p;
        let members = (self.sieve.count - residue).div_ceil(self.p);
        let tested = self.period(pi).map_or(members, |period| period.min(members));
        if tested > LONGEST_PERIOD {
            return self.give_up(residue);
        }
        let is_hit = |i: u64| {
            self.sieve.move_to(&mut self.blocks, residue + i * p);
            self.rings.offending(&Quotient(&self.blocks, self.sieve.family.divisor.as_ref()), pi).degree() > 0
        };
        let hits: Vec<bool> = (0..tested).map(is_hit).collect();
        self.classes.extend(OffsetClass::uniform(self.p, residue, p).thinned(&hits));
    }

    /// The hits of one residue at the factors of W that divide no base.
    fn ordinary(&mut self, residue: u64, critical: &WordPoly) {
        self.sieve.move_to(&mut self.blocks, residue);
        let rings = &self.rings;
        let ring = &self.rings.ring;
        let offending = if critical.is_zero() {
            let defect = (rings.defect_degree(&self.blocks) <= WILD_DEGREE).then(|| rings.defect(&self.blocks, None));
            let are_coprime = self.divisor.degree() == 0 && ring.gcd(&self.bases[0], &self.bases[1]).degree() == 0;
            if are_coprime && defect.as_ref().is_some_and(WordPoly::is_zero) {
                // Every root offends, as for a Wieferich prime.
                return self.classes.push(OffsetClass::uniform(self.p, residue, self.p));
            }
            let Some(defect) = defect.filter(|defect| !defect.is_zero()) else { return self.give_up(residue) };
            defect
        } else {
            let modulus = ring.monic(critical.clone());
            ring.gcd(&modulus, &rings.defect(&self.blocks, Some(&modulus)))
        };
        for pi in self.factors(&offending) {
            if !self.bases.iter().chain([&self.divisor]).any(|f| self.divides(&pi, f)) {
                self.solve(residue, &pi);
            }
        }
    }

    /// The members of a residue with X + Y = 0 modulo (p, pi). A step of p multiplies X/Y by a fixed unit.
    fn solve(&mut self, residue: u64, pi: &WordPoly) {
        let ring = &self.rings.ring;
        let p = self.p;
        let field = ModPolys(ring, Some(pi));
        let quotient = |x: &WordPoly, y: &WordPoly| field.mul(x, &ring.inverse_mod(y, pi));
        let mut unit = field.word(1);
        for (side, block) in self.sieve.family.blocks.iter().enumerate() {
            for (base, exponent) in block {
                let factor = field.power(&field.power(&field.of(base), exponent.slope.unsigned_abs()), p);
                unit = if (exponent.slope > 0) == (side == 0) {
                    field.mul(&unit, &factor)
                } else {
                    quotient(&unit, &factor)
                };
            }
        }
        let [x, y] = self.blocks.each_ref().map(|block| product(&field, block));
        let target = field.sub(&field.word(0), &quotient(&y, &x));
        let members = (self.sieve.count - residue).div_ceil(p);
        let step = self
            .order(&unit, pi)
            .filter(|&order| order.min(members) <= LARGEST_ORDER)
            .and_then(|order| order.checked_mul(p));
        let Some(step) = step else { return self.give_up(residue) };
        let found = logarithm(&field, &unit, target, members.min(step / p));
        self.classes.extend(found.map(|steps| OffsetClass::uniform(self.p, residue + p * steps, step)));
    }
}

/// The least t below `count` with base^t = target, by Shanks's steps. The order of the base is at least `count`.
fn logarithm(field: &ModPolys<'_, Word>, base: &WordPoly, target: WordPoly, count: u64) -> Option<u64> {
    let width = count.isqrt();
    let steps = std::iter::successors(Some(target), |x| Some(field.mul(x, base)));
    let babies: HashMap<Vec<u64>, u64> =
        steps.zip(0..=width).skip(1).map(|(x, i)| (x.coefficients().to_vec(), i)).collect();
    let stride = field.power(base, width);
    let giants =
        std::iter::successors(Some(stride.clone()), |x| Some(field.mul(x, &stride))).zip(1..=count.div_ceil(width));
    giants.into_iter().find_map(|(x, giant)| Some(giant * width - babies.get(x.coefficients())?)).filter(|&t| t < count)
}

impl Sieve for BlockSieve {
    fn kind(&self) -> RouteKind {
        RouteKind::BlockSieve
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        Box::new(Self { family: self.family.clone(), first: self.first + skipped as i64, count })
    }

    fn cost(&self, p: u64) -> f64 {
        let degree: u64 = self.family.blocks.iter().flatten().map(|(base, _)| base.degree()).sum();
        costs::sieve::BLOCKS_RESIDUE * (degree * degree) as f64 * f64::from(p.ilog2()) * self.count.min(p) as f64
    }

    fn setup_cost(&self) -> f64 {
        costs::sieve::BLOCKS_LINE
    }

    fn scan(&self, primes: &[u64], _: &dyn Kernels) -> Result<Scan> {
        // Past 2^32 no period could be gone through, so each member is tested by itself.
        let mut classes = Vec::new();
        for &p in primes {
            if p < NARROW {
                classes.extend(BlocksAtPrime::new(self, p).run());
            } else {
                let offsets = (0..self.count).filter(|&offset| self.may_hit(offset, p));
                classes.extend(offsets.map(|offset| OffsetClass::uniform(p, offset, self.count)));
            }
        }
        Ok(Scan::exact(classes, primes))
    }
}

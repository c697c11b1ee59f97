//! Cuts the discriminant of one member into parts, by the member's shape. Together they hold every prime of the index.
//! Each function returns the kind of route that the shape gives.

use super::kind::RouteKind;
use super::parts::{BlockResultant, Coefficient, Discriminant, Need, Numbers, Part, SwanCore, resultants};
use crate::arith::factoring::prime_divisors;
use crate::arith::modulus::Word;
use crate::error::{Error, Result};
use crate::family::member::{Member, View};
use crate::poly::irreducibility::{DENSE_DEGREE, is_inseparable};
use crate::poly::lazy::LazyInt;
use crate::poly::resultant::resultant;
use crate::poly::shapes::blocks::{BASES_DEGREE, TwoBlocks, largest_gap};
use crate::poly::shapes::circuit::Circuit;
use crate::poly::shapes::pullback::{Pullback, Stage};
use crate::poly::shapes::shaped::{Shape, Shaped};
use crate::poly::shapes::tower::{Branching, Tower};
use crate::poly::small::SMALL_DEGREE;
use crate::poly::sparse::SparsePoly;
use crate::poly::trinomial::Trinomial;
use num_bigint::BigInt;

/// Up to the largest dense degree, two blocks are used only if W has at most this degree, and a quarter of the
/// member's.
const CRITICAL_DEGREE: u64 = 8;

/// Takes the parts.
pub trait Collector {
    /// Whether the numbers will be factored, and not divided by a range of primes.
    fn factors(&self) -> bool;

    fn part(&mut self, part: &dyn Part) -> Result<()>;

    /// Numbers that are written out already. A 0 says that the discriminant is 0.
    fn numbers(&mut self, numbers: Numbers) -> Result<()>;

    fn zero(&mut self) -> Result<()> {
        self.numbers(vec![(BigInt::ZERO, Need::Any)])
    }

    fn coefficient(&mut self, value: &LazyInt, need: Need) -> Result<()> {
        self.part(&Coefficient { value, need })
    }
}

/// Whether the discriminant is 0, or an error if that cannot be proved either way.
pub fn decided(is_inseparable: Option<bool>) -> Result<bool> {
    is_inseparable
        .ok_or_else(|| Error::input("the discriminant seems to be 0, but the coefficients are too large to prove it"))
}

pub fn of_member(member: &Member, collector: &mut dyn Collector) -> Result<RouteKind> {
    match member.view() {
        View::Terms(f) => of_terms(&f, collector),
        View::Shape(f) => of_shaped(f, collector),
    }
}

fn of_terms(f: &SparsePoly, collector: &mut dyn Collector) -> Result<RouteKind> {
    if let Some(trinomial) = Trinomial::of(f) {
        if decided(is_inseparable(f))? {
            collector.zero()?;
        } else {
            of_trinomial(trinomial, collector)?;
        }
        return Ok(RouteKind::SwanFormula);
    }
    let is_small = f.degree() <= SMALL_DEGREE as u64;
    if f.stride() > 1 && (!is_small || collector.factors()) {
        return of_inflated(f, collector);
    }
    if is_small {
        return whole_discriminant(f, collector);
    }
    if let Some(blocks) = TwoBlocks::of_sparse(f)
        && of_blocks(&blocks, collector)?
    {
        return Ok(RouteKind::BlockResultants);
    }
    of_dense(f, collector)
}

fn of_shaped(f: &Shaped, collector: &mut dyn Collector) -> Result<RouteKind> {
    match &f.shape {
        Shape::Blocks(blocks) => {
            if of_blocks(blocks, collector)? {
                return Ok(RouteKind::BlockResultants);
            }
        }
        Shape::Tower(tower) => {
            if let Some(numbers) = of_tower(tower, collector.factors()) {
                collector.numbers(numbers)?;
                return Ok(RouteKind::Compositions);
            }
        }
        Shape::Pullback(pullback) => {
            if let Some(numbers) = of_pullback(pullback, collector.factors()) {
                collector.numbers(numbers)?;
                of_terms(&(&pullback.outer).into(), collector)?;
                return Ok(RouteKind::Compositions);
            }
        }
    }
    let terms = f.expansion().ok_or_else(|| {
        Error::input("the coefficients or the critical values are too large: the limit is 2^18 bits; narrow the range")
    })?;
    of_terms(terms, collector)
}

fn whole_discriminant(f: &SparsePoly, collector: &mut dyn Collector) -> Result<RouteKind> {
    collector.part(&Discriminant(f))?;
    Ok(RouteKind::DenseDiscriminants)
}

/// The cases of the trinomial criterion: p^2 | b; p | a and n; p | b and n - m; p | n and m; p^2 | the core.
fn of_trinomial(t: Trinomial<'_>, collector: &mut dyn Collector) -> Result<()> {
    let of_degree = prime_divisors(t.n).filter(|&p| t.m.is_multiple_of(p) || t.a.reduce(&Word::of(p)) == 0);
    let gap = if t.a.is_zero() { 1 } else { t.n - t.m };
    let of_gap = prime_divisors(gap).filter(|&p| t.b.reduce(&Word::of(p)) == 0);
    collector.numbers(of_degree.chain(of_gap).map(|p| (p.into(), Need::Any)).collect())?;
    if t.b.is_zero() {
        return collector.coefficient(t.a, Need::Any);
    }
    collector.coefficient(t.b, Need::Square)?;
    if t.a.is_zero() { Ok(()) } else { collector.part(&SwanCore(t)) }
}

/// For f = g(T^n): a prime of n, a prime whose square divides g(0), or a hit of g.
fn of_inflated(f: &SparsePoly, collector: &mut dyn Collector) -> Result<RouteKind> {
    let (g, n) = f.deflated();
    if g.constant().is_zero() {
        collector.zero()?;
        return Ok(RouteKind::Compositions);
    }
    collector.numbers(vec![(n.into(), Need::Any)])?;
    collector.coefficient(&g.constant(), Need::Square)?;
    of_terms(&g, collector)?;
    Ok(RouteKind::Compositions)
}

/// False if the member is small enough to be taken by its terms, and had better be.
fn of_blocks(f: &TwoBlocks, collector: &mut dyn Collector) -> Result<bool> {
    let has_terms = f.degree() <= DENSE_DEGREE;
    if has_terms && f.critical.degree() > CRITICAL_DEGREE.min(f.degree() / 4) {
        return Ok(false);
    }
    let is_degenerate = f.seems_degenerate();
    if is_degenerate && has_terms {
        return Ok(false);
    }
    if is_degenerate && decided(f.is_inseparable())? {
        collector.zero()?;
        return Ok(true);
    }
    // A prime that divides a base of positive degree divides W too.
    for (base, _) in f.blocks.iter().flatten().filter(|(base, _)| base.degree() == 0) {
        collector.coefficient(&base.constant(), Need::Any)?;
    }
    match collector.part(&BlockResultant { f, is_degenerate }) {
        Ok(()) => Ok(true),
        Err(_) if has_terms => Ok(false),
        Err(error) => Err(error),
    }
}

fn of_tower(f: &Tower, to_factor: bool) -> Option<Numbers> {
    let mut numbers = Vec::new();
    for Branching { scale, outer, critical } in f.branchings() {
        numbers.extend(resultants(outer, &critical, to_factor)?);
        numbers.push((scale, Need::Any));
    }
    Some(numbers)
}

/// The parts of all stages. Those of the outermost polynomial remain.
fn of_pullback(f: &Pullback, to_factor: bool) -> Option<Numbers> {
    let mut numbers = Vec::new();
    for Stage { polynomial, map } in &f.stages {
        numbers.extend(resultants(polynomial, &map.critical(), to_factor)?);
        numbers.push((resultant(&map.top, &map.bottom), Need::Any));
    }
    Some(numbers)
}

fn of_dense(f: &SparsePoly, collector: &mut dyn Collector) -> Result<RouteKind> {
    if f.degree() > DENSE_DEGREE {
        if is_inseparable(f) != Some(true) {
            return Err(past_dense_degree(f));
        }
        collector.zero()?;
        return Ok(RouteKind::DenseDiscriminants);
    }
    let Some(g) = f.half_of_reciprocal(DENSE_DEGREE) else { return whole_discriminant(f, collector) };
    // Away from T = 1 and -1, the map T + 1/T does not branch.
    collector.numbers([2, -2].map(|x| (g.evaluate(&x.into()), Need::Square)).to_vec())?;
    of_terms(&(&g).into(), collector)?;
    Ok(RouteKind::Compositions)
}

/// Names the limit that a large polynomial is past.
fn past_dense_degree(f: &SparsePoly) -> Error {
    let degree = f.degree();
    // With a gap of half its degree, it can only be meant as two blocks.
    let cause = match largest_gap(f).filter(|&(_, spread)| spread <= degree / 2) {
        Some((_, spread)) => format!(
            "as A(T)*T^n + B(T), the degrees of A and B add up to {spread}, and past degree {DENSE_DEGREE} the limit \
             is {BASES_DEGREE}"
        ),
        None => format!(
            "the limit is degree {DENSE_DEGREE}, except for trinomials, two blocks such as A(T)*T^n + B(T) or \
             (T^2 + 1)^n + 3*T^n, and compositions of polynomials; write the family so, or narrow the range"
        ),
    };
    Error::input(format!("a part of degree {degree} is too large: {cause}"))
}

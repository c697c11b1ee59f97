//! Cuts the discriminant of one member into pieces, by the member's shape. Together they hold every prime of the index.

use super::piece::{Core, Critical, Discriminant, Need, Number, Numbers, Piece, resultants};
use crate::arith::factor::prime_divisors;
use crate::arith::modulus::Word;
use crate::error::{Error, Result};
use crate::poly::irreducibility::{DENSE_DEGREE, is_inseparable};
use crate::poly::pullback::{Pullback, Stage};
use crate::poly::resultant::resultant;
use crate::poly::shaped::{Shape, Shaped};
use crate::poly::tower::{Branching, Tower};
use crate::poly::{blocks, blocks::TwoBlocks, circuit::Circuit, small::SMALL_DEGREE};
use crate::poly::{sparse::SparsePoly, trinomial::Trinomial};
use num_bigint::BigInt;

/// The names of the shapes, in the words of the summary.
pub const DENSE: &str = "exact discriminants";
const TRINOMIAL: &str = "exact discriminants of trinomials, by Swan's formula";
const BLOCKS: &str = "resultants of two blocks";
const COMPOSITION: &str = "factored discriminants of compositions";

/// Up to the largest dense degree, two blocks are used only if W has at most this degree, and a quarter of the
/// member's.
const CRITICAL_DEGREE: u64 = 8;

/// Takes the pieces.
pub trait Collector {
    /// Whether the numbers will be factored, and not divided by a range of primes.
    fn factors(&self) -> bool;
    fn piece(&mut self, piece: &dyn Piece) -> Result<()>;
    /// Numbers that are written out already. A 0 says that the discriminant is 0.
    fn numbers(&mut self, numbers: Numbers) -> Result<()>;
}

/// The name of the shape that was used.
type Cut = Result<&'static str>;

/// Whether the discriminant is 0, or an error if that cannot be proved either way.
pub fn decided(is_inseparable: Option<bool>) -> Result<bool> {
    is_inseparable
        .ok_or_else(|| Error::input("the discriminant seems to be 0, but the coefficients are too large to prove it"))
}

fn zero(collector: &mut dyn Collector) -> Result<()> {
    collector.numbers(vec![(BigInt::ZERO, Need::Any)])
}

pub fn of_terms(f: &SparsePoly, collector: &mut dyn Collector) -> Cut {
    if let Some(t) = Trinomial::of(f) {
        if decided(is_inseparable(f))? {
            zero(collector)?
        } else {
            of_trinomial(t, collector)?
        }
        return Ok(TRINOMIAL);
    }
    if f.degree() <= SMALL_DEGREE as u64 {
        return collector.piece(&Discriminant(f)).map(|()| DENSE);
    }
    if f.stride() > 1 {
        return of_inflated(f, collector);
    }
    if let Some(blocks) = TwoBlocks::of_sparse(f) {
        return of_blocks(&blocks, &|collector| of_dense(f, collector), collector);
    }
    of_dense(f, collector)
}

pub fn of_shaped(f: &Shaped, collector: &mut dyn Collector) -> Cut {
    let expanded = |collector: &mut dyn Collector| of_terms(f.expansion().ok_or_else(too_large)?, collector);
    match &f.shape {
        Shape::Blocks(blocks) => of_blocks(blocks, &expanded, collector),
        Shape::Tower(tower) => match of_tower(tower, collector.factors()) {
            Some(numbers) => collector.numbers(numbers).map(|()| COMPOSITION),
            None => expanded(collector),
        },
        Shape::Pullback(pullback) => match of_pullback(pullback, collector.factors()) {
            Some(numbers) => {
                collector.numbers(numbers)?;
                of_terms(&(&pullback.outer).into(), collector).map(|_| COMPOSITION)
            }
            None => expanded(collector),
        },
    }
}

fn too_large() -> Error {
    Error::input("the coefficients or the critical values are too large: the limit is 2^18 bits; narrow the range")
}

/// The cases of the trinomial criterion: p^2 | b; p | a and n; p | b and n - m; p | n and m; p^2 | the core.
fn of_trinomial(t: Trinomial<'_>, collector: &mut dyn Collector) -> Result<()> {
    let of_degree = prime_divisors(t.n).filter(|&p| t.m.is_multiple_of(p) || t.a.reduce(&Word::of(p)) == 0);
    let gap = if t.a.is_zero() { 1 } else { t.n - t.m };
    let of_gap = prime_divisors(gap).filter(|&p| t.b.reduce(&Word::of(p)) == 0);
    collector.numbers(of_degree.chain(of_gap).map(|p| (p.into(), Need::Any)).collect())?;
    if t.b.is_zero() {
        return collector.piece(&Number(t.a, Need::Any));
    }
    collector.piece(&Number(t.b, Need::Square))?;
    if t.a.is_zero() { Ok(()) } else { collector.piece(&Core(t)) }
}

/// For f = g(T^n): a prime of n, a prime whose square divides g(0), or a hit of g.
fn of_inflated(f: &SparsePoly, collector: &mut dyn Collector) -> Cut {
    let (g, n) = f.deflated();
    collector.numbers(vec![(n.into(), Need::Any)])?;
    collector.piece(&Number(&g.constant(), Need::Square))?;
    of_terms(&g, collector).map(|_| COMPOSITION)
}

fn of_blocks(f: &TwoBlocks, otherwise: &dyn Fn(&mut dyn Collector) -> Cut, collector: &mut dyn Collector) -> Cut {
    let (is_dense, degree) = (f.degree() <= DENSE_DEGREE, f.critical.degree());
    if is_dense && degree > CRITICAL_DEGREE.min(f.degree() / 4) {
        return otherwise(collector);
    }
    let is_degenerate = f.seems_degenerate();
    if is_degenerate && is_dense {
        return otherwise(collector);
    }
    if is_degenerate && decided(f.is_inseparable())? {
        return zero(collector).map(|()| BLOCKS);
    }
    // A prime that divides a base of positive degree divides W too.
    for (base, _) in f.blocks.iter().flatten().filter(|(base, _)| base.degree() == 0) {
        collector.piece(&Number(&base.constant(), Need::Any))?;
    }
    match collector.piece(&Critical { f, is_degenerate }) {
        Err(_) if is_dense => otherwise(collector),
        outcome => outcome.map(|()| BLOCKS),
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

/// The pieces of all stages. Those of the outermost polynomial remain.
fn of_pullback(f: &Pullback, to_factor: bool) -> Option<Numbers> {
    let mut numbers = Vec::new();
    for Stage { polynomial, map } in &f.stages {
        numbers.extend(resultants(polynomial, &map.critical(), to_factor)?);
        numbers.push((resultant(&map.top, &map.bottom), Need::Any));
    }
    Some(numbers)
}

fn of_dense(f: &SparsePoly, collector: &mut dyn Collector) -> Cut {
    if f.degree() > DENSE_DEGREE {
        return match is_inseparable(f) {
            Some(true) => zero(collector).map(|()| DENSE),
            _ => Err(past_dense_degree(f)),
        };
    }
    let Some(g) = f.half_of_reciprocal(DENSE_DEGREE) else { return collector.piece(&Discriminant(f)).map(|()| DENSE) };
    // Away from T = 1 and -1, the map T + 1/T does not branch.
    collector.numbers([2, -2].map(|x| (g.evaluate(&x.into()), Need::Square)).to_vec())?;
    of_terms(&(&g).into(), collector).map(|_| COMPOSITION)
}

/// Names the limit that a large polynomial is past.
fn past_dense_degree(f: &SparsePoly) -> Error {
    let degree = f.degree();
    // With a gap of half its degree, it can only be meant as two blocks.
    let cause = match blocks::largest_gap(f).filter(|&(_, spread)| spread <= degree / 2) {
        Some((_, spread)) => format!(
            "as A(T)*T^n + B(T), the degrees of A and B add up to {spread}, and past degree {DENSE_DEGREE} the limit is {}",
            blocks::BASES_DEGREE
        ),
        None => format!(
            "the limit is degree {DENSE_DEGREE}, except for trinomials, two blocks such as A(T)*T^n + B(T) or \
             (T^2 + 1)^n + 3*T^n, and compositions of polynomials; write the family so, or narrow the range"
        ),
    };
    Error::input(format!("a part of degree {degree} is too large: {cause}"))
}

//! Polynomials f = (X + Y)/C, where the blocks X and Y are products of powers of small polynomials.
//!
//! A repeated factor of X + Y modulo p divides the numerator W of X'/X - Y'/Y, unless p divides X or Y outright.
//! The degree of W does not grow with the exponents.

use super::algebra::{Algebra, Exact, Symbolic};
use super::circuit::{Circuit, TRIAL_PRIME};
use crate::arith::modulus::Word;
use crate::poly::dense::ZPoly;
use crate::poly::lazy::{EXPANDED_BITS, LazyInt};
use crate::poly::modular::PolyRing;
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use std::fmt;

/// The most that the degrees of all bases may add up to.
pub const BASES_DEGREE: u64 = 256;

/// Bases with their exponents. A base may be a constant.
pub type Block<E = u64> = Vec<(SparsePoly, E)>;

/// A monic polynomial of that form, with exponents that are not 0.
#[derive(Clone, Debug, PartialEq)]
pub struct TwoBlocks {
    pub blocks: [Block; 2],
    divisor: Option<ZPoly>,
    degree: u64,
    /// W, which is not 0.
    pub critical: SparsePoly,
}

pub fn product<A: Algebra>(algebra: &A, block: &Block) -> A::Element {
    let powers = block.iter().map(|(base, exponent)| algebra.power(&algebra.of(base), *exponent));
    powers.reduce(|x, y| algebra.mul(&x, &y)).unwrap_or_else(|| algebra.word(1))
}

/// The numerator of the sum of the e u/v over X, less that over Y, where `fraction` gives (u, v) for a base.
pub fn weighted_sum<A: Algebra>(
    algebra: &A,
    blocks: &[Block; 2],
    fraction: impl Fn(&SparsePoly, u64) -> Option<(A::Element, A::Element)>,
) -> A::Element {
    let mut top = algebra.word(0);
    let mut bottom = algebra.word(1);
    for (side, block) in blocks.iter().enumerate() {
        for ((u, v), exponent) in block.iter().filter_map(|(base, e)| Some((fraction(base, *e)?, *e))) {
            let old = algebra.mul(&top, &v);
            let new = algebra.mul(&algebra.mul(&u, &algebra.word(exponent)), &bottom);
            top = if side == 0 { algebra.add(&old, &new) } else { algebra.sub(&old, &new) };
            bottom = algebra.mul(&bottom, &v);
        }
    }
    top
}

/// W.
pub fn critical<A: Algebra>(algebra: &A, blocks: &[Block; 2]) -> A::Element {
    weighted_sum(algebra, blocks, |base, _| {
        (base.degree() > 0).then(|| (algebra.of(&base.derivative()), algebra.of(base)))
    })
}

pub fn degree(block: &Block) -> Option<u64> {
    block.iter().try_fold(0u64, |sum, (base, exponent)| sum.checked_add(base.degree().checked_mul(*exponent)?))
}

/// Terms that lie close together, as a power of T times a polynomial.
pub fn cluster(terms: &[(u64, LazyInt)]) -> Block {
    let shift = terms.last().map_or(0, |(exponent, _)| *exponent);
    vec![
        (SparsePoly::new(terms.iter().map(|(exponent, c)| (exponent - shift, c.clone())).collect()), 1),
        (Symbolic.variable(), shift),
    ]
}

/// How many terms lie above the largest gap, and the sum of the degrees that both sides span. It takes two terms.
pub fn largest_gap(f: &SparsePoly) -> Option<(usize, u64)> {
    let terms = f.terms();
    let cut = (1..terms.len()).max_by_key(|&i| terms[i - 1].0 - terms[i].0)?;
    Some((cut, terms[0].0 - terms[cut - 1].0 + terms[cut].0 - terms[terms.len() - 1].0))
}

/// The terms on each side of that gap, if they span little.
pub fn split_at_gap(f: &SparsePoly) -> Option<[Block; 2]> {
    let (cut, spread) = largest_gap(f)?;
    (spread <= BASES_DEGREE).then(|| [cluster(&f.terms()[..cut]), cluster(&f.terms()[cut..])])
}

/// (X + Y)/C with nothing checked, which is enough to evaluate it.
pub struct Quotient<'a>(pub &'a [Block; 2], pub Option<&'a ZPoly>);

impl Circuit for Quotient<'_> {
    fn degree(&self) -> u64 {
        self.0.iter().filter_map(degree).max().unwrap_or(0).saturating_sub(self.1.map_or(0, |c| c.degree() as u64))
    }

    fn numerator<A: Algebra>(&self, algebra: &A) -> A::Element {
        algebra.add(&product(algebra, &self.0[0]), &product(algebra, &self.0[1]))
    }

    fn divisor(&self) -> Option<&ZPoly> {
        self.1
    }
}

impl TwoBlocks {
    /// `None` unless the bases are small, the monic divisor is proved to divide, and the quotient is monic.
    pub fn new(mut blocks: [Block; 2], divisor: Option<ZPoly>) -> Option<Self> {
        let is_one = |base: &SparsePoly| matches!(base.terms(), [(0, c)] if c.plain().is_some_and(One::is_one));
        blocks.iter_mut().for_each(|block| block.retain(|(base, exponent)| *exponent > 0 && !is_one(base)));
        if degree(&blocks[0])? < degree(&blocks[1])? {
            blocks.swap(0, 1);
        }
        let bases = blocks.iter().flatten().try_fold(0u64, |sum, (base, _)| sum.checked_add(base.degree()))?;
        let degree = Quotient(&blocks, divisor.as_ref()).degree();
        let is_whole = |c| Quotient(&blocks, None).is_multiple_of(c);
        let is_fit = bases <= BASES_DEGREE + 2 && degree > 0 && leading(&blocks)?.is_one();
        if !is_fit || !divisor.as_ref().map_or(Some(true), is_whole)? {
            return None;
        }
        let critical = Some(critical(&Symbolic, &blocks)).filter(|w| !w.terms().is_empty())?;
        Some(Self { blocks, divisor, degree, critical })
    }

    /// `None` unless the blocks are much smaller than f.
    pub fn of_sparse(f: &SparsePoly) -> Option<Self> {
        let spread = |block: &Block| block[0].0.degree();
        let is_tight = |blocks: &[Block; 2]| 3 * blocks.iter().map(spread).sum::<u64>() <= f.degree();
        Self::new(split_at_gap(f).filter(is_tight)?, None)
    }

    /// Whether X + Y and W seem to have a common factor over Z. If not, the discriminant is not 0.
    pub fn seems_degenerate(&self) -> bool {
        let ring = PolyRing::new(Word::of(TRIAL_PRIME));
        let critical = self.critical.reduce(&ring);
        let vanishes = |(base, _): &(SparsePoly, u64)| base.reduce(&ring).is_zero();
        critical.is_zero()
            || self.blocks.iter().flatten().any(vanishes)
            || Quotient(&self.blocks, None).common_factor(&ring, &critical).degree() > 0
    }

    /// Whether the discriminant is 0, if that can be told.
    pub fn is_inseparable(&self) -> Option<bool> {
        if !self.seems_degenerate() {
            return Some(false);
        }
        self.likely_factors_of(&self.critical)?
            .iter()
            .try_fold(false, |any, g| Some(any || self.is_multiple_of(&(g * g))?))
    }

    /// X + Y, if only T has an exponent above 1.
    pub fn sparse_numerator(&self) -> Option<SparsePoly> {
        let is_sparse = self.blocks.iter().flatten().all(|(base, exponent)| *exponent == 1 || base.is_variable());
        is_sparse.then(|| self.numerator(&Symbolic))
    }

    /// Whether no coefficient has an unevaluated power.
    pub fn is_plain(&self) -> bool {
        self.blocks.iter().flatten().all(|(base, _)| base.terms().iter().all(|(_, c)| c.plain().is_some()))
    }
}

/// The coefficient of X + Y at the degree of X, unless it is huge.
fn leading(blocks: &[Block; 2]) -> Option<BigInt> {
    let exact = Exact::new(None, EXPANDED_BITS);
    let mut sum = BigInt::zero();
    for block in blocks.iter().filter(|block| degree(block) == degree(&blocks[0])) {
        let lead = |(base, e): &(SparsePoly, u64)| (SparsePoly::new(vec![(0, base.leading())]), *e);
        let leads: Block = block.iter().filter(|(base, _)| !base.is_monic()).map(lead).collect();
        sum += exact.checked(product(&exact, &leads))?.numerator.coefficient(0);
    }
    Some(sum)
}

impl Circuit for TwoBlocks {
    fn degree(&self) -> u64 {
        self.degree
    }

    fn numerator<A: Algebra>(&self, algebra: &A) -> A::Element {
        Quotient(&self.blocks, None).numerator(algebra)
    }

    fn divisor(&self) -> Option<&ZPoly> {
        self.divisor.as_ref()
    }
}

fn spell(block: &Block) -> String {
    let factor = |(base, exponent): &(SparsePoly, u64)| match (base.to_string(), exponent) {
        (text, 1) if block.len() == 1 || base.degree() == 0 && !text.contains(' ') => text,
        (text, 1) if text == "T" => text,
        (text, 1) => format!("({text})"),
        (text, _) if text == "T" => format!("T^{exponent}"),
        (text, _) => format!("({text})^{exponent}"),
    };
    let mut factors: Vec<&(SparsePoly, u64)> = block.iter().collect();
    factors.sort_by_key(|(base, _)| base.degree() > 0);
    let text = factors.into_iter().map(factor).collect::<Vec<_>>().join("*");
    if text.is_empty() { "1".into() } else { text.strip_prefix("-1*").map_or(text.clone(), |rest| format!("-{rest}")) }
}

impl fmt::Display for TwoBlocks {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numerator = match self.sparse_numerator() {
            Some(numerator) => numerator.to_string(),
            None => format!("{} + {}", spell(&self.blocks[0]), spell(&self.blocks[1])).replace("+ -", "- "),
        };
        match &self.divisor {
            Some(divisor) => write!(out, "({numerator})/({divisor})"),
            None => out.write_str(&numerator),
        }
    }
}

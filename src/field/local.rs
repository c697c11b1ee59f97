//! A monic separable polynomial at one prime: its index, its maximal order and its splitting.

use super::common_index::crowded_degree;
use super::montes::Montes;
use super::montes::tree::Goal;
use super::orders::order::Order;
use super::orders::round2;
use super::orders::round2::ROUND2_DEGREE;
use super::ore::{Analysis, analyse};
use super::pure::{PureAt, radicand};
use super::working::{Working, note};
use crate::arith::modulus::with_modulus;
use crate::error::{Error, Result};
use crate::poly::dense::ZPoly;
use crate::poly::modular::PolyRing;
use crate::poly::print::{list, pairs};
use num_bigint::BigInt;

/// Up to this degree the working goes on from Ore's polygons by Round 2, as the texts do.
const EXPLAINED_ROUND2_DEGREE: usize = 16;

/// Up to this degree, Ore's elements are a quicker basis than that of the Montes algorithm, where they are enough.
const ORE_DEGREE: usize = 32;

/// Round 2 gives up past this much work, in products of words: about a minute.
const ROUND2_WORK: f64 = 3e10;

pub enum Local<'a> {
    Pure(PureAt),
    General(Montes<'a>),
}

impl<'a> Local<'a> {
    pub fn new(f: &'a ZPoly, p: &'a BigInt) -> Self {
        let pure = radicand(f).and_then(|a| PureAt::new(f.degree() as u64, &a, p));
        pure.map_or_else(|| Self::General(Montes::new(f, p)), Self::Pure)
    }

    pub fn index_valuation(&self) -> u64 {
        match self {
            Self::Pure(pure) => pure.index_valuation() as u64,
            Self::General(montes) => montes.facts(Goal::Index, &Working::default()).index,
        }
    }

    /// The order that is maximal at p and equal to Z\[theta\] at every other prime.
    pub fn order(&self, p: &BigInt, working: &Working) -> Result<Order> {
        match self {
            Self::Pure(pure) => {
                note!(
                    working,
                    "  The closed form for pure fields gives the index {p}^{} at {p}.",
                    pure.index_valuation()
                );
                Ok(pure.order())
            }
            Self::General(montes) if working.is_on() => explained_order(montes, working),
            Self::General(montes) => regular_order(montes).map_or_else(|| checked_order(montes), Ok),
        }
    }

    /// The pairs (e, f) of the primes above p, sorted.
    pub fn splitting_type(&self) -> Vec<(u64, u64)> {
        match self {
            Self::Pure(pure) => pure.splitting_type(),
            Self::General(montes) => primes(montes, |_| usize::MAX),
        }
    }

    /// Enough of the splitting to tell what p contributes to the field index. The monic irreducible polynomials of
    /// degree d have at least 2^(d - 1) roots, so they run short only if that is below the degree of the field. The
    /// simple factors of a degree compete for them only with primes of a repeated factor.
    pub fn competing_primes(&self, degree: usize) -> Vec<(u64, u64)> {
        let Self::General(montes) = self else { return self.splitting_type() };
        let largest = degree.ilog2() as usize + 1;
        let mut reduction = montes.reduction.clone();
        reduction.repeated.retain(|(phi, _)| phi.degree() <= largest);
        primes(&Montes { reduction, ..*montes }, |repeated| {
            repeated.iter().map(|&(_, f)| f as usize).filter(|&f| f <= largest).max().unwrap_or(0)
        })
    }

    pub fn is_common_index_divisor(&self, degree: usize, p: &BigInt) -> bool {
        crowded_degree(p, &self.competing_primes(degree)).is_some()
    }
}

/// The pairs (e, f), sorted. A simple factor modulo p counts only up to a degree, which depends on the other primes.
fn primes(montes: &Montes<'_>, limit: impl FnOnce(&[(u64, u64)]) -> usize) -> Vec<(u64, u64)> {
    let mut primes = montes.facts(Goal::Splitting, &Working::default()).primes;
    primes.extend(montes.reduction.simple_primes(montes.p, limit(&primes)));
    primes.sort_unstable();
    primes
}

fn ore_analyses(Montes { f, p, reduction }: &Montes<'_>) -> Vec<Analysis> {
    with_modulus!(p, |field| {
        let ring = PolyRing::new(field);
        reduction.repeated.iter().map(|(phi, exponent)| analyse(&ring, f, &ring.reduce(phi), *exponent)).collect()
    })
}

/// The order, if polygons of the first order settle it.
fn regular_order(montes: &Montes<'_>) -> Option<Order> {
    let analyses = (montes.f.degree() <= ORE_DEGREE).then(|| ore_analyses(montes))?;
    analyses.iter().all(|analysis| analysis.is_regular).then(|| {
        let elements: Vec<_> = analyses.iter().flat_map(|analysis| analysis.polygon.elements(montes.p)).collect();
        let equation = Order::equation(montes.f.degree());
        if elements.is_empty() { equation } else { equation.enlarged(&elements) }
    })
}

/// The basis of the Montes algorithm carries a check. Should that ever fail, Round 2 does the work.
fn checked_order(montes: &Montes<'_>) -> Result<Order> {
    let equation = || Order::equation(montes.f.degree());
    if montes.facts(Goal::Index, &Working::default()).index == 0 {
        return Ok(equation());
    }
    montes.order().map_or_else(|| round2_from(montes.f, equation(), montes.p, &Working::default()), Ok)
}

/// The same order, with Ore's polygons first, and those of higher order where they are needed.
fn explained_order(montes: &Montes<'_>, working: &Working) -> Result<Order> {
    let f = montes.f;
    let p = montes.p;
    let analyses = ore_analyses(montes);
    let mut elements = Vec::new();
    for Analysis { polygon, is_regular } in &analyses {
        let found = polygon.elements(p);
        note!(
            working,
            "  In powers of {}, the Newton polygon of f has the vertices {}.",
            polygon.phi,
            pairs(&polygon.vertices)
        );
        note!(
            working,
            "    It adds {p}^{} to the index, through the integral elements {}.",
            polygon.index(),
            list(&found)
        );
        match is_regular {
            true => note!(working, "    Its residual polynomials are squarefree, so by Ore's theorem that is all."),
            false => note!(working, "    A residual polynomial has a repeated factor, so there may be more."),
        }
        elements.extend(found);
    }
    if analyses.iter().all(|analysis| analysis.is_regular) {
        return checked_order(montes);
    }
    let index = montes.explain(working);
    if f.degree() > EXPLAINED_ROUND2_DEGREE || index > 4 * f.degree() as u64 {
        note!(working, "  Products of the keys, over powers of {p}, give a basis with that index.");
        return checked_order(montes);
    }
    note!(working, "  Round 2 reaches that index from Ore's elements:");
    round2_from(f, Order::equation(f.degree()).enlarged(&elements), p, working)
}

/// About how many products of words one Round 2 step takes.
pub(super) fn round2_cost(order: &Order, m: &BigInt) -> f64 {
    let words = (2 * (order.denominator().bits() + m.bits())).div_ceil(64) as f64;
    (order.degree() as f64).powi(3) * 4.0 * if words > 1.0 { 30.0 + words * words } else { 3.0 }
}

/// Enlarges an order until it is maximal at p.
pub(super) fn round2_from(f: &ZPoly, mut order: Order, p: &BigInt, working: &Working) -> Result<Order> {
    let mut work = 0.0;
    loop {
        work += round2_cost(&order, p);
        if f.degree() > ROUND2_DEGREE || work > ROUND2_WORK {
            return Err(Error::input(format!(
                "the prime {p} needs Round 2, which is limited to degree {ROUND2_DEGREE} and about a minute of work; \
                 a polynomial with smaller coefficients for the same field may do"
            )));
        }
        let step = round2::step(f, &order, p).expect("the modulus is prime");
        note!(working, "  Round 2: the radical I of {p}O has dimension {} in O/{p}O.", step.radical_dimension);
        if step.multipliers.is_empty() {
            note!(working, "    The ring {{x : xI in I}} is O itself, so O is maximal at {p}.");
            return Ok(order);
        }
        note!(
            working,
            "    The ring {{x : xI in I}} is larger by {p}^{}. Adjoin {}.",
            step.multipliers.len(),
            list(&step.multipliers)
        );
        order = order.enlarged(&step.multipliers);
    }
}

//! A monic separable polynomial at one prime: its index, its maximal order and its splitting.

use super::decomposition::decompose;
use super::dedekind::factor_degrees_mod;
use super::order::Order;
use super::ore::{Analysis, analyse};
use super::pure::{PureAt, radicand};
use super::round2::{self, ROUND2_DEGREE};
use super::working::{Working, note};
use crate::arith::integer::valuation;
use crate::arith::modulus::with_modulus;
use crate::error::{Error, Result};
use crate::poly::print::{list, pairs};
use crate::poly::{dense::ZPoly, modular::PolyRing};
use num_bigint::BigInt;

/// Round 2 gives up past this much work, in products of words: about a minute.
const ROUND2_WORK: f64 = 3e10;

pub struct Local<'a> {
    f: &'a ZPoly,
    p: &'a BigInt,
    method: Method,
}

enum Method {
    Pure(PureAt),
    /// The product of the simple factors modulo p, and a polygon for each repeated one.
    Ore(ZPoly, Vec<Analysis>),
}

impl<'a> Local<'a> {
    pub fn new(f: &'a ZPoly, p: &'a BigInt) -> Self {
        match radicand(f).and_then(|a| PureAt::new(f.degree() as u64, &a, p)) {
            Some(pure) => Self { f, p, method: Method::Pure(pure) },
            None => Self::by_polygons(f, p),
        }
    }

    pub fn by_polygons(f: &'a ZPoly, p: &'a BigInt) -> Self {
        with_modulus!(p, |field| {
            let ring = PolyRing::new(field);
            let (mut simple, mut analyses) = (ZPoly::one(), Vec::new());
            for (part, multiplicity) in ring.squarefree_parts(&ring.reduce(f)) {
                if multiplicity == 1 {
                    simple = ring.lift(&part);
                } else {
                    analyses.extend(ring.factor(&part).iter().map(|(phi, _)| analyse(&ring, f, phi, multiplicity)));
                }
            }
            Self { f, p, method: Method::Ore(simple, analyses) }
        })
    }

    /// The exponent of p in the index, where no Round 2 is needed to know it.
    pub fn settled_index_valuation(&self) -> Option<u64> {
        match &self.method {
            Method::Pure(pure) => pure.index_valuation().try_into().ok(),
            Method::Ore(_, analyses) => analyses.iter().map(|a| a.is_regular.then(|| a.polygon.index())).sum(),
        }
    }

    pub fn index_valuation(&self) -> Result<u64> {
        self.settled_index_valuation()
            .map_or_else(|| Ok(valuation(&self.order(&Working::default())?.index(), self.p)), Ok)
    }

    /// The order that is maximal at p and equal to Z\[theta\] at every other prime.
    pub(super) fn order(&self, working: &Working) -> Result<Order> {
        let p = self.p;
        let analyses = match &self.method {
            Method::Pure(pure) => {
                note!(
                    working,
                    "  The closed form for pure fields gives the index {p}^{} at {p}.",
                    pure.index_valuation()
                );
                return Ok(pure.order());
            }
            Method::Ore(_, analyses) => analyses,
        };
        let mut elements = Vec::new();
        for Analysis { polygon, is_regular, .. } in analyses {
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
            note!(
                working,
                "    {}",
                if *is_regular {
                    "Its residual polynomials are squarefree, so by Ore's theorem that is all."
                } else {
                    "A residual polynomial has a repeated factor, so there may be more."
                }
            );
            elements.extend(found);
        }
        let order = Order::equation(self.f.degree()).enlarged(&elements);
        match self.settled_index_valuation() {
            Some(_) => Ok(order),
            None => round2_from(self.f, order, p, working),
        }
    }

    /// The pairs (e, f) of the primes above p, sorted. `order` supplies a p-maximal order if one is needed.
    pub(super) fn splitting_type_with(&self, order: impl FnOnce() -> Result<Order>) -> Result<Vec<(u64, u64)>> {
        let mut primes: Vec<(u64, u64)> = match &self.method {
            Method::Pure(pure) => pure.splitting_type(),
            Method::Ore(simple, analyses) if analyses.iter().all(|a| a.primes.is_some()) => {
                let degrees = factor_degrees_mod(simple, self.p);
                let repeated = analyses.iter().flat_map(|a| a.primes.iter().flatten().copied());
                degrees.into_iter().map(|f| (1, f as u64)).chain(repeated).collect()
            }
            Method::Ore(..) => {
                decompose(self.f, &order()?, self.p, false)?.iter().map(|part| (part.e, part.f())).collect()
            }
        };
        primes.sort_unstable();
        Ok(primes)
    }

    pub fn splitting_type(&self) -> Result<Vec<(u64, u64)>> {
        self.splitting_type_with(|| self.order(&Working::default()))
    }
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

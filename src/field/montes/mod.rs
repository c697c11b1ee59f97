//! The Montes (OM) algorithm at one prime, after Guàrdia, Montes and Nart: the index, the splitting, a p-integral basis
//! and the prime ideals. The work is done modulo p^k, and k is raised until nothing is in doubt.

mod basis;
pub mod composite;
mod factors;
pub mod finite_field;
mod residual;
pub mod tree;
pub mod valuation;

use super::orders::order::Order;
use super::working::{Working, note};
use crate::arith::integer::power;
use crate::arith::modulus::with_modulus;
use crate::poly::dense::ZPoly;
use crate::poly::modular::PolyRing;
use crate::poly::rational::Polynomial;
use factors::Factors;
use num_bigint::BigInt;
use tree::{Goal, ProvedFacts, Tree};
use valuation::{Adic, Plain};

/// A monic polynomial modulo p.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// The product of the simple factors, and the others with their exponents.
    pub simple: ZPoly,
    pub repeated: Vec<(ZPoly, u64)>,
}

impl Reduction {
    pub fn new(f: &ZPoly, p: &BigInt) -> Self {
        with_modulus!(p, |field| {
            let ring = PolyRing::new(field);
            let mut reduction = Self { simple: ZPoly::one(), repeated: Vec::new() };
            for (part, exponent) in ring.squarefree_parts(&ring.reduce(f)) {
                match exponent {
                    1 => reduction.simple = ring.lift(&part),
                    _ => {
                        reduction.repeated.extend(ring.factor(&part).iter().map(|(phi, _)| (ring.lift(phi), exponent)))
                    }
                }
            }
            reduction
        })
    }

    /// The pairs (e, f) of the simple factors of degree up to a limit.
    pub fn simple_primes(&self, p: &BigInt, limit: usize) -> Vec<(u64, u64)> {
        with_modulus!(p, |field| {
            let ring = PolyRing::new(field);
            ring.factor_degrees_up_to(&ring.reduce(&self.simple), limit.min(self.simple.degree()))
                .into_iter()
                .map(|f| (1, f as u64))
                .collect()
        })
    }
}

/// A prime ideal (p, `generator`), with the least valuation there of some elements.
pub struct ValuedPrime {
    pub e: u64,
    pub f: u64,
    pub generator: Polynomial,
    pub valuation: u64,
}

/// A monic separable polynomial at one prime.
pub struct Montes<'a> {
    pub f: &'a ZPoly,
    pub p: &'a BigInt,
    pub reduction: Reduction,
}

/// The first precision fills half a word, in which products are cheap.
pub fn first_precision(p: &BigInt) -> u64 {
    (32 / (p - 1u32).bits()).max(3)
}

/// Evaluates `$attempt` with `$adic` at ever higher precision, until it is `Ok`. Its error is the precision to try next.
macro_rules! with_enough_precision {
    ($p:expr, |$adic:ident| $attempt:expr) => {{
        let mut precision = $crate::field::montes::first_precision($p);
        loop {
            match $crate::arith::modulus::with_modulus!(&$crate::arith::integer::power($p, precision), |scalars| {
                let $adic = &$crate::field::montes::valuation::Adic::new(scalars, $p, precision);
                $attempt
            }) {
                Ok(result) => break result,
                Err(needed) => precision = needed,
            }
        }
    }};
}
pub(crate) use with_enough_precision;

/// The next precision after one that was too low. It stays within a word as long as it can.
pub fn doubled(p: &BigInt, precision: u64) -> u64 {
    let fits = |&k: &u64| precision < 64 && power(p, k).bits() < 63;
    (precision + precision / 2 + 1..2 * precision)
        .rfind(fits)
        .filter(|_| !fits(&(2 * precision)))
        .unwrap_or(2 * precision)
}

impl<'a> Montes<'a> {
    pub fn new(f: &'a ZPoly, p: &'a BigInt) -> Self {
        Self { f, p, reduction: Reduction::new(f, p) }
    }

    /// The index, and for `Goal::Splitting` the primes of the repeated factors.
    pub fn facts(&self, goal: Goal, working: &Working) -> ProvedFacts {
        if self.reduction.repeated.is_empty() {
            return ProvedFacts::default();
        }
        with_enough_precision!(self.p, |adic| {
            let f = adic.ring.reduce(self.f);
            let lines = Working::new(working.is_on());
            let facts = Tree::grow(adic, (&f, &[]), &self.reduction.repeated, goal, &lines).facts;
            if facts.clusters.is_empty() {
                lines.take().into_iter().for_each(|line| working.push(|| line));
                Ok(facts)
            } else {
                Err(doubled(self.p, adic.precision))
            }
        })
    }

    /// Shows the polygons of every order, and returns the exponent of the index.
    pub fn explain(&self, working: &Working) -> u64 {
        note!(working, "  The Montes algorithm draws a polygon of the next order for each repeated residual factor:");
        let index = self.facts(Goal::Splitting, working).index;
        note!(working, "  By the theorem of the index, the exponent of {} in the index is {index}.", self.p);
        index
    }

    /// Lifts the factors over Z_p that belong to some factors modulo p, and uses them with the index that those give.
    fn with_factors<M: Plain, T>(
        &self,
        adic: &Adic<M>,
        (roots, extra): (&[(ZPoly, u64)], u64),
        take: impl FnOnce(&Factors<'_, M>, u64) -> T,
    ) -> Result<T, u64> {
        let f = adic.ring.reduce(self.f);
        let silent = Working::default();
        let tree = Tree::grow(adic, (&f, &[]), roots, Goal::Factors, &silent);
        if !tree.facts.clusters.is_empty() {
            return Err(doubled(self.p, adic.precision));
        }
        Ok(take(&Factors::lift(adic, &f, tree.leaves, extra).expect("p is prime")?, tree.facts.index))
    }

    /// The order that is maximal at p and equal to Z\[theta\] elsewhere, unless its check fails.
    pub(super) fn order(&self) -> Option<Order> {
        with_enough_precision!(self.p, |adic| self.with_factors(adic, (&self.reduction.repeated, 0), basis::order))
    }

    /// All primes above p. At each, one of the elements has a value of at most `bound`, where that of p is 1.
    pub fn primes(&self, elements: &[ZPoly], bound: u64) -> Vec<ValuedPrime> {
        let simple = super::dedekind::dense::factors_mod(&self.reduction.simple, self.p);
        let mut primes = with_enough_precision!(self.p, |adic| {
            self.with_factors(adic, (&self.reduction.repeated, bound), |factors, _| {
                describe(factors, basis::generators(factors), elements)
            })
        });
        // By the theorem of Kummer and Dedekind, a simple factor generates its prime.
        let generators = || simple.iter().map(|(g, _)| Polynomial::integral(g.clone())).collect();
        primes.extend(with_enough_precision!(self.p, |adic| {
            self.with_factors(adic, (&simple, bound), |factors, _| describe(factors, generators(), elements))
        }));
        primes
    }
}

fn describe<M: Plain>(factors: &Factors<'_, M>, generators: Vec<Polynomial>, elements: &[ZPoly]) -> Vec<ValuedPrime> {
    let elements: Vec<_> = elements.iter().map(|x| factors.adic.ring.reduce(x)).collect();
    let prime = |(i, generator): (usize, Polynomial)| ValuedPrime {
        e: factors.leaves[i].valuation.ramification() as u64,
        f: factors.leaves[i].valuation.field().degree as u64,
        generator,
        valuation: elements.iter().map(|x| factors.value(i, x) as u64).min().unwrap_or(0),
    };
    generators.into_iter().enumerate().map(prime).collect()
}

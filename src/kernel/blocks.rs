//! The task of the kernel for two blocks: one test that is the same sequence of word products at every prime.

use crate::arith::lanes::is_narrow;
use crate::poly::lazy::LazyInt;
use crate::poly::shapes::blocks::Block;
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_traits::{One, Signed};

/// The largest degree of the modulus.
pub const MODULUS_DEGREE: usize = 64;

/// Nanoseconds for one operation of the CPU's kernel at one prime, from the window of the benchmark's section `zoo`.
/// Products that are reduced one by one cost about three times as much.
const OPERATION: f64 = 0.03;
const WIDE_OPERATION: f64 = 0.09;

/// A product of powers of numbers, and of polynomials of positive degree, whose coefficients start at the constant
/// term.
#[derive(Clone, Debug, Default)]
pub struct Product {
    pub numbers: Vec<(LazyInt, u64)>,
    pub polynomials: Vec<(Vec<LazyInt>, u64)>,
}

/// The question whether the sum of two products and a monic polynomial have a common factor modulo p.
#[derive(Clone, Debug)]
pub struct BlockTask {
    /// The lower coefficients of that polynomial, of which there is at least one.
    pub modulus: Vec<LazyInt>,
    pub products: [Product; 2],
}

/// What decides the shader of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockVariant {
    pub degree: usize,
    /// Whether every number is written out, and no polynomial but T has an exponent.
    pub is_plain: bool,
}

/// Whether coefficients are those of T, by which a product is only a shift.
pub fn is_variable(coefficients: &[LazyInt]) -> bool {
    matches!(coefficients, [low, high] if low.is_zero() && is_one(high))
}

fn is_one(n: &LazyInt) -> bool {
    n.plain().is_some_and(One::is_one)
}

/// The d + 1 coefficients of lead^d f(T/lead), for f of degree at most d.
fn scaled(f: &SparsePoly, d: u64, lead: &LazyInt) -> Vec<LazyInt> {
    let mut coefficients = vec![LazyInt::default(); d as usize + 1];
    let mut power = LazyInt::from(BigInt::one());
    let mut reached = d;
    for (exponent, c) in f.terms() {
        power = (*exponent..std::mem::replace(&mut reached, *exponent)).fold(power, |power, _| power.times(lead));
        coefficients[*exponent as usize] = c.times(&power);
    }
    coefficients
}

impl BlockTask {
    /// Passes every prime of the resultant of X + Y and a polynomial W that is not constant. `None` if W is too large.
    ///
    /// T is divided by the leading coefficient L of W, which makes W monic with no inverse, and the blocks are brought
    /// to one power of L. Their resultant is then the old one times a power of L.
    pub fn new(w: &SparsePoly, blocks: &[Block; 2]) -> Option<Self> {
        let degrees =
            [crate::poly::shapes::blocks::degree(&blocks[0])?, crate::poly::shapes::blocks::degree(&blocks[1])?];
        let sign = if w.leading().plain().is_some_and(Signed::is_negative) { -1 } else { 1 };
        let lead = Some(w.leading().scaled(sign)).filter(|lead| lead.summands().len() == 1 || w.degree() <= 8)?;
        let lower = SparsePoly::new(w.terms()[1..].iter().map(|(exponent, c)| (*exponent, c.scaled(sign))).collect());
        let modulus = (w.degree() <= MODULUS_DEGREE as u64).then(|| scaled(&lower, w.degree() - 1, &lead))?;
        let product = |i: usize| {
            let mut product = Product::default();
            for (base, exponent) in &blocks[i] {
                match base.degree() {
                    0 => product.numbers.push((base.constant(), *exponent)),
                    degree => product.polynomials.push((scaled(base, degree, &lead), *exponent)),
                }
            }
            product.numbers.push((lead.clone(), degrees[0].max(degrees[1]) - degrees[i]));
            product.without_ones()
        };
        Some(Self { modulus, products: [product(0), product(1)] })
    }

    /// Passes the primes of a sum of two products of powers of numbers.
    pub fn of_numbers(products: [Vec<(LazyInt, u64)>; 2]) -> Self {
        let products = products.map(|numbers| Product { numbers, polynomials: Vec::new() }.without_ones());
        Self { modulus: vec![LazyInt::default()], products }
    }

    pub fn degree(&self) -> usize {
        self.modulus.len()
    }

    pub fn kind(&self) -> BlockVariant {
        let mut powers = self.products.iter().flat_map(|product| &product.polynomials);
        let is_plain =
            powers.all(|(base, e)| *e == 1 || is_variable(base)) && self.numbers().all(|n| n.plain().is_some());
        BlockVariant { degree: self.degree(), is_plain }
    }

    fn numbers(&self) -> impl Iterator<Item = &LazyInt> {
        let bases = self.products.iter().flat_map(|product| product.polynomials.iter().flat_map(|(base, _)| base));
        self.modulus
            .iter()
            .chain(bases)
            .chain(self.products.iter().flat_map(|product| &product.numbers).map(|(n, _)| n))
    }

    /// Whether the CPU's kernel may add products up before it reduces them, at primes up to p.
    pub fn is_narrow(&self, p: u64) -> bool {
        is_narrow(p.min(u32::MAX.into()) as u32, 2 * self.degree() + 2)
    }

    /// About how many products and reductions one prime takes.
    pub fn operations(&self) -> f64 {
        let d = self.degree() as f64;
        let bits = |exponent: u64| f64::from(exponent.max(1).ilog2());
        let scalar = 6.0;
        let polynomial = 1.5 * d * d + 6.0 * d;
        let summands = self.numbers().flat_map(LazyInt::summands);
        let reading: f64 = summands
            .map(|s| 4.0 + s.factor.bits() as f64 / 10.0 + s.powers.iter().map(|(_, e)| scalar * bits(*e)).sum::<f64>())
            .sum();
        let powers = self.products.iter().map(|product| {
            let of_polynomials = product
                .polynomials
                .iter()
                .map(|(base, e)| polynomial * (bits(*e) + 1.0) + scalar * d * base.len() as f64);
            of_polynomials.chain(product.numbers.iter().map(|(_, e)| scalar * (bits(*e) + 1.0))).sum::<f64>()
        });
        150.0 + reading + powers.sum::<f64>() + 14.0 * d * d
    }

    /// Roughly the nanoseconds at one prime up to p.
    pub fn cost(&self, p: u64) -> f64 {
        self.operations() * if self.is_narrow(p) { OPERATION } else { WIDE_OPERATION }
    }
}

impl Product {
    fn without_ones(mut self) -> Self {
        for (n, exponent) in &mut self.numbers {
            if n.plain().is_some_and(|n| n.magnitude().is_one()) {
                *exponent %= 2;
            }
        }
        self.numbers.retain(|(n, exponent)| *exponent > 0 && !is_one(n));
        self
    }
}

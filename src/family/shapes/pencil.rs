//! A monic polynomial f(T, y), and what its discriminant G(y) says about index primes.

use crate::arith::affine::Affine;
use crate::arith::factoring::{Budget, factor};
use crate::arith::integer::{divides, power};
use crate::arith::modulus::{Word, with_modulus};
use crate::arith::primes::primes_between;
use crate::family::expand::form::{Base, Form};
use crate::poly::dense::ZPoly;
use crate::poly::factoring::factor_z::irreducible_factors;
use crate::poly::lazy::power_bits;
use crate::poly::modular::PolyRing;
use crate::poly::resultant::{discriminant, discriminant_bits, resultant};
use num_bigint::BigInt;
use num_traits::One;

/// Bounds on a pencil's degrees in T and in y and on its coefficients, which keep its discriminant quick to factor.
const PENCIL_DEGREE: i64 = 64;
pub const PENCIL_BITS: u64 = 1024;

/// Past these sizes, analysing G(y) costs more than it saves.
const MAX_DISCRIMINANT_DEGREE: usize = 256;
const MAX_DISCRIMINANT_SIZE: u64 = 1 << 19;

/// The coefficients of f in T, each a polynomial in y.
#[derive(Clone, Debug)]
pub struct Pencil(Vec<ZPoly>);

/// An irreducible factor g of G(y).
#[derive(Clone, Debug)]
pub struct DiscriminantFactor {
    pub polynomial: ZPoly,
    /// Whether the curve f = 0 has a singular point above the roots of g.
    pub is_singular: bool,
}

/// A prime that is not exceptional divides the index of f(T, y) only if it divides g(y) for a singular branch g,
/// or its square divides g(y) for a smooth one. Where y is a simple root of g modulo p, the converse holds.
///
/// The reason: f lies in (p, pi)^2 at a singular point whatever y is modulo p^2, and at a smooth point only if y
/// agrees with the root of g modulo p^2. Counting ramification shows that a smooth branch stays smooth modulo
/// every prime at which its roots stay simple.
#[derive(Clone, Debug)]
pub struct Branches {
    pub branches: Vec<DiscriminantFactor>,
    pub exceptional: Vec<BigInt>,
    /// The content of G.
    pub content: BigInt,
}

impl Pencil {
    /// Builds a pencil, given how to write each factor that depends on k as c y^e.
    pub fn from_form(form: &Form, in_y: impl Fn(&Base, Affine) -> Option<(BigInt, i64)>) -> Option<Self> {
        let mut coefficients = Vec::new();
        for (monomial, c) in &form.terms {
            let mut c = c.clone();
            let mut degree = 0;
            let mut y_degree = 0;
            for (base, exponent) in monomial {
                match (base, exponent.fixed()) {
                    (Base::Variable, fixed) => degree = fixed.filter(|d| (0..=PENCIL_DEGREE).contains(d))? as usize,
                    (Base::Number(n), Some(e)) => {
                        c *= power(n, u64::try_from(e).ok().filter(|&e| power_bits(n, e) <= PENCIL_BITS)?)
                    }
                    _ => {
                        let (factor, e) = in_y(base, *exponent)?;
                        c *= factor;
                        y_degree = Some(y_degree + e).filter(|e| (0..=PENCIL_DEGREE).contains(e))?;
                    }
                }
            }
            if c.bits() > PENCIL_BITS {
                return None;
            }
            coefficients.resize(coefficients.len().max(degree + 1), ZPoly::default());
            coefficients[degree] = &coefficients[degree] + &ZPoly::monomial(c, y_degree as usize);
        }
        (coefficients.len() > 2 && coefficients.last() == Some(&ZPoly::one())).then_some(Self(coefficients))
    }

    /// The family as f(T, y) with y = k.
    pub fn in_parameter(form: &Form) -> Option<Self> {
        Self::from_form(form, |base, exponent| {
            matches!(base, Base::Parameter(_)).then(|| Some((BigInt::one(), exponent.fixed()?)))?
        })
    }

    fn at(&self, y: &BigInt) -> ZPoly {
        self.0.iter().map(|c| c.evaluate(y)).collect()
    }

    fn discriminant(&self) -> Option<ZPoly> {
        // Roots grow at most like y^w, where w is the largest deg(c_i)/(n - i), so deg G <= w n (n - 1).
        let n = self.0.len() - 1;
        let degrees = self.0[..n].iter().enumerate().map(|(i, c)| (c.degree(), c.degree() * n * (n - 1) / (n - i)));
        let (widest, by_roots) = degrees.fold((0, 0), |(a, b), (c, d)| (a.max(c), b.max(d)));
        let bound = by_roots.min(widest * (2 * n - 2));
        let size = discriminant_bits(n as u64, self.0.iter().map(ZPoly::height_bits).max()?) * bound as u64;
        (bound <= MAX_DISCRIMINANT_DEGREE && size <= MAX_DISCRIMINANT_SIZE)
            .then(|| ZPoly::interpolate((0..=bound).map(|y| discriminant(&self.at(&y.into()))).collect()))
    }

    /// `None` if G is zero or too hard to analyse.
    pub fn branches(&self) -> Option<Branches> {
        let whole = self.discriminant().filter(|g| !g.is_zero())?;
        let content = whole.content_with(&BigInt::ZERO);
        let factors = irreducible_factors(&whole)?;
        let is_repeated = |g: &ZPoly| whole.exact_quotient(&(g * g)).is_some();
        let mut obstructions = vec![content.clone()];
        for (i, g) in factors.iter().enumerate() {
            obstructions.extend(factors[..i].iter().map(|h| resultant(g, h)));
            if is_repeated(g) {
                obstructions.extend([g.leading(), discriminant(g)]);
            }
        }
        let mut exceptional = Vec::new();
        let budget = Budget::new(1).sieving_within(1e7);
        for n in &obstructions {
            let found = Some(factor(n, budget.clone())).filter(|found| found.unfactored.is_empty())?;
            exceptional.extend(found.primes.into_iter().map(|(p, _)| p));
        }
        exceptional.sort();
        exceptional.dedup();
        let branch = |g: ZPoly| {
            Some(DiscriminantFactor {
                is_singular: is_repeated(&g) && self.is_singular(&g, &exceptional)?,
                polynomial: g,
            })
        };
        Some(Branches { branches: factors.into_iter().map(branch).collect::<Option<_>>()?, exceptional, content })
    }

    /// Decides it at one root of g modulo one prime that is not exceptional.
    fn is_singular(&self, g: &ZPoly, exceptional: &[BigInt]) -> Option<bool> {
        let ordinary = primes_between(2, 20_000).into_iter().filter(|&p| !exceptional.contains(&p.into()));
        ordinary.map(|p| PolyRing::new(Word::of(p.into()))).find_map(|ring| {
            let y = BigInt::from(ring.roots(&ring.reduce(g)).pop()?);
            let f = ring.reduce(&self.at(&y));
            let f_y = ring.reduce(&self.0.iter().map(|c| c.derivative().evaluate(&y)).collect());
            Some(ring.gcd(&ring.gcd(&f, &ring.derivative(&f)), &f_y).degree() > 0)
        })
    }
}

impl Branches {
    /// Whether p divides every value of G.
    pub fn is_fixed_divisor(&self, p: &BigInt) -> bool {
        divides(p, &self.content)
    }

    pub fn is_exceptional(&self, p: u64) -> bool {
        self.exceptional.binary_search(&p.into()).is_ok()
    }
}

impl DiscriminantFactor {
    /// The roots modulo p.
    pub fn roots(&self, p: u64) -> Vec<u64> {
        let ring = PolyRing::new(Word::of(p));
        ring.roots(&ring.reduce(&self.polynomial))
    }

    /// The root modulo p^2 above a root modulo p. There is none, or many, if that root is repeated.
    pub fn lift(&self, root: u64, p: u64) -> Option<BigInt> {
        with_modulus!(&BigInt::from(p).pow(2), |ring| {
            let root = ring.small(root);
            let wide = PolyRing::new(ring);
            let g = wide.reduce(&self.polynomial);
            let ring = &wide.scalars;
            let slope = ring.try_inverse(&wide.evaluate(&wide.derivative(&g), &root)).ok()?;
            Some(ring.lift(&ring.sub(&root, &ring.mul(&wide.evaluate(&g, &root), &slope))))
        })
    }
}

//! Rings with an element T, in which a polynomial can be evaluated without being multiplied out.

use crate::arith::integer::power;
use crate::arith::modulus::{Modulus, square_and_multiply, word_bits_from_top};
use crate::poly::dense::ZPoly;
use crate::poly::lazy::LazyInt;
use crate::poly::modular::{ModPoly, PolyRing};
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_traits::One;
use std::cell::Cell;

pub trait Algebra {
    type Element: Clone;

    fn number(&self, n: &LazyInt) -> Self::Element;
    fn variable(&self) -> Self::Element;
    fn add(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn sub(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn mul(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn word(&self, n: u64) -> Self::Element;

    fn power(&self, x: &Self::Element, exponent: u64) -> Self::Element {
        square_and_multiply(self.word(1), x, word_bits_from_top(exponent), |x, y| self.mul(x, y))
    }

    /// f(x), by Horner's rule.
    fn at(&self, f: &SparsePoly, x: &Self::Element) -> Self::Element {
        let raised = |value: Self::Element, gap: u64| match gap {
            0 => value,
            1 => self.mul(&value, x),
            _ => self.mul(&value, &self.power(x, gap)),
        };
        let Some(((degree, lead), lower)) = f.terms().split_first() else { return self.word(0) };
        let step = |(value, reached), (exponent, c): &(u64, LazyInt)| {
            (self.add(&raised(value, reached - exponent), &self.number(c)), *exponent)
        };
        let (value, reached) = lower.iter().fold((self.number(lead), *degree), step);
        raised(value, reached)
    }

    /// f(T).
    fn of(&self, f: &SparsePoly) -> Self::Element {
        self.at(f, &self.variable())
    }
}

/// Z/m, with a value for T.
pub struct AtResidue<'a, M: Modulus>(pub &'a M, pub M::Residue);

impl<M: Modulus> Algebra for AtResidue<'_, M> {
    type Element = M::Residue;

    fn number(&self, n: &LazyInt) -> M::Residue {
        n.reduce(self.0)
    }

    fn word(&self, n: u64) -> M::Residue {
        self.0.small(n)
    }

    fn variable(&self) -> M::Residue {
        self.1.clone()
    }

    fn add(&self, x: &M::Residue, y: &M::Residue) -> M::Residue {
        self.0.add(x, y)
    }

    fn sub(&self, x: &M::Residue, y: &M::Residue) -> M::Residue {
        self.0.sub(x, y)
    }

    fn mul(&self, x: &M::Residue, y: &M::Residue) -> M::Residue {
        self.0.mul(x, y)
    }
}

/// (Z/m)\[T\], modulo a monic polynomial if there is one.
pub struct ModPolys<'a, M: Modulus>(pub &'a PolyRing<M>, pub Option<&'a ModPoly<M>>);

impl<M: Modulus> ModPolys<'_, M> {
    fn reduced(&self, f: ModPoly<M>) -> ModPoly<M> {
        match self.1 {
            Some(modulus) => self.0.rem_monic(f, modulus),
            None => f,
        }
    }
}

impl<M: Modulus> Algebra for ModPolys<'_, M> {
    type Element = ModPoly<M>;

    fn number(&self, n: &LazyInt) -> ModPoly<M> {
        self.0.poly(vec![n.reduce(&self.0.scalars)])
    }

    fn word(&self, n: u64) -> ModPoly<M> {
        self.0.poly(vec![self.0.scalars.small(n)])
    }

    fn variable(&self) -> ModPoly<M> {
        self.reduced(self.0.variable())
    }

    fn add(&self, x: &ModPoly<M>, y: &ModPoly<M>) -> ModPoly<M> {
        self.0.add(x, y)
    }

    fn sub(&self, x: &ModPoly<M>, y: &ModPoly<M>) -> ModPoly<M> {
        self.0.sub(x, y)
    }

    fn mul(&self, x: &ModPoly<M>, y: &ModPoly<M>) -> ModPoly<M> {
        self.reduced(self.0.mul(x, y))
    }

    fn of(&self, f: &SparsePoly) -> ModPoly<M> {
        let is_dense = f.degree() < 8 * f.terms().len() as u64 || self.1.is_none();
        if is_dense { self.reduced(f.reduce(self.0)) } else { self.at(f, &self.variable()) }
    }
}

/// Z\[T\] as sums of terms, with big powers unevaluated.
pub struct Symbolic;

impl Algebra for Symbolic {
    type Element = SparsePoly;

    fn number(&self, n: &LazyInt) -> SparsePoly {
        SparsePoly::new(vec![(0, n.clone())])
    }

    fn word(&self, n: u64) -> SparsePoly {
        SparsePoly::new(vec![(0, BigInt::from(n).into())])
    }

    fn variable(&self) -> SparsePoly {
        self.word(1).shifted(1)
    }

    fn add(&self, x: &SparsePoly, y: &SparsePoly) -> SparsePoly {
        SparsePoly::sum([x.terms(), y.terms()].concat())
    }

    fn sub(&self, x: &SparsePoly, y: &SparsePoly) -> SparsePoly {
        SparsePoly::sum(x.terms().iter().cloned().chain(y.terms().iter().map(|(i, c)| (*i, c.scaled(-1)))).collect())
    }

    fn mul(&self, x: &SparsePoly, y: &SparsePoly) -> SparsePoly {
        SparsePoly::sum(
            x.terms().iter().flat_map(|(i, c)| y.terms().iter().map(move |(j, d)| (i + j, c.times(d)))).collect(),
        )
    }

    fn power(&self, x: &SparsePoly, exponent: u64) -> SparsePoly {
        if x.is_variable() {
            return self.word(1).shifted(exponent);
        }
        square_and_multiply(self.word(1), x, word_bits_from_top(exponent), |x, y| self.mul(x, y))
    }

    fn of(&self, f: &SparsePoly) -> SparsePoly {
        f.clone()
    }
}

/// Q\[T\], modulo a polynomial if there is one. It gives up on numbers past a size.
pub struct Exact<'a> {
    modulus: Option<&'a ZPoly>,
    most_bits: u64,
    has_overflowed: Cell<bool>,
}

/// A polynomial over a power of the modulus's leading coefficient.
#[derive(Clone, Default)]
pub struct Fraction {
    pub numerator: ZPoly,
    pub exponent: u64,
}

impl<'a> Exact<'a> {
    pub fn new(modulus: Option<&'a ZPoly>, most_bits: u64) -> Self {
        Self { modulus, most_bits, has_overflowed: Cell::new(false) }
    }

    /// A value that was computed here, unless some step was too large.
    pub fn checked(&self, value: Fraction) -> Option<Fraction> {
        (!self.has_overflowed.get()).then_some(value)
    }

    fn denominator_bits(&self, exponent: u64) -> u64 {
        self.modulus
            .and_then(|modulus| modulus.coefficients().last())
            .map_or(0, |lead| lead.bits().saturating_mul(exponent))
    }

    fn overflow(&self) -> Fraction {
        self.has_overflowed.set(true);
        Fraction::default()
    }

    pub fn element(&self, f: ZPoly) -> Fraction {
        self.reduced(f, 0)
    }

    fn reduced(&self, f: ZPoly, exponent: u64) -> Fraction {
        let (numerator, steps) = match self.modulus {
            Some(modulus) => f.pseudo_remainder(modulus),
            None => (f, 0),
        };
        let exponent = if self.modulus.is_none_or(|modulus| modulus.leading().is_one()) { 0 } else { exponent + steps };
        if numerator.height_bits().max(self.denominator_bits(exponent)) > self.most_bits {
            self.overflow()
        } else {
            Fraction { numerator, exponent }
        }
    }

    fn join(&self, x: &Fraction, y: &Fraction, join: impl Fn(&ZPoly, &ZPoly) -> ZPoly) -> Fraction {
        let exponent = x.exponent.max(y.exponent);
        let widened = |z: &Fraction| {
            let lead = self.modulus.map_or(BigInt::one(), ZPoly::leading);
            z.numerator.scaled(&power(&lead, exponent - z.exponent))
        };
        let numerator =
            if x.exponent == y.exponent { join(&x.numerator, &y.numerator) } else { join(&widened(x), &widened(y)) };
        Fraction { numerator, exponent }
    }
}

impl Algebra for Exact<'_> {
    type Element = Fraction;

    fn number(&self, n: &LazyInt) -> Fraction {
        n.expand().map_or_else(|| self.overflow(), |n| self.element(ZPoly::new(vec![n])))
    }

    fn word(&self, n: u64) -> Fraction {
        Fraction { numerator: ZPoly::new(vec![n.into()]), exponent: 0 }
    }

    fn variable(&self) -> Fraction {
        self.element(ZPoly::from_words(&[0, 1]))
    }

    fn add(&self, x: &Fraction, y: &Fraction) -> Fraction {
        self.join(x, y, |f, g| f + g)
    }

    fn sub(&self, x: &Fraction, y: &Fraction) -> Fraction {
        self.join(x, y, |f, g| f - g)
    }

    fn mul(&self, x: &Fraction, y: &Fraction) -> Fraction {
        self.reduced(&x.numerator * &y.numerator, x.exponent + y.exponent)
    }

    fn power(&self, x: &Fraction, exponent: u64) -> Fraction {
        let bits = (x.numerator.height_bits() + u64::from((x.numerator.degree() + 1).ilog2())).saturating_mul(exponent);
        if (self.modulus.is_none() || x.numerator.degree() == 0)
            && bits.max(self.denominator_bits(x.exponent.saturating_mul(exponent))) <= self.most_bits
        {
            return Fraction { numerator: x.numerator.power(exponent), exponent: x.exponent * exponent };
        }
        square_and_multiply(self.word(1), x, word_bits_from_top(exponent), |x, y| self.mul(x, y))
    }

    fn of(&self, f: &SparsePoly) -> Fraction {
        let degree = if self.modulus.is_none() { f.degree() } else { 8 * f.terms().len() as u64 };
        f.expand(degree).map_or_else(|| self.at(f, &self.variable()), |f| self.element(f))
    }
}

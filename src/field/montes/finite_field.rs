//! Finite fields as towers over F_p. An element is the list of its coordinates over the field below, one after another.
//! Methods that start with `try_` also work modulo a composite and squarefree polynomials, until they meet a zero divisor.

use crate::arith::modulus::{Divisor, Modulus, bits_from_top, square_and_multiply, word_bits_from_top};
use crate::poly::modular::PolyRing;
use num_bigint::BigInt;
use smallvec::SmallVec;
use std::rc::Rc;

const SMALL_DEGREE: usize = 8;

pub type Element<M> = SmallVec<[<M as Modulus>::Residue; 4]>;

/// Coefficients from the constant term up; the last is not zero.
pub type Poly<M> = Vec<Element<M>>;

/// What shows that a tower is no field.
#[derive(Debug)]
pub enum ZeroDivisor<Residue> {
    Scalar(Divisor),
    /// A monic factor of one of its polynomials.
    Factor(Vec<SmallVec<[Residue; 4]>>),
}

impl<Residue> From<Divisor> for ZeroDivisor<Residue> {
    fn from(divisor: Divisor) -> Self {
        Self::Scalar(divisor)
    }
}

pub type IfField<T, M> = Result<T, ZeroDivisor<<M as Modulus>::Residue>>;

pub struct Field<M: Modulus> {
    pub prime: PolyRing<M>,
    /// Over F_p.
    pub degree: usize,
    /// The field below, and the monic irreducible polynomial that makes this one. `None` for F_p.
    below: Option<(Rc<Self>, Poly<M>)>,
}

impl<M: Modulus> Field<M> {
    pub fn new(prime: M) -> Rc<Self> {
        Rc::new(Self { prime: PolyRing::new(prime), degree: 1, below: None })
    }

    /// The field of a root of a monic irreducible polynomial, and that root.
    pub fn adjoin(self: &Rc<Self>, psi: &Poly<M>) -> (Rc<Self>, Element<M>) {
        if psi.len() == 2 {
            return (self.clone(), self.neg(&psi[0]));
        }
        let degree = self.degree * (psi.len() - 1);
        let field = Self { prime: self.prime.clone(), degree, below: Some((self.clone(), psi.clone())) };
        let root = field.joined(&[self.zero(), self.one()]);
        (Rc::new(field), root)
    }

    pub fn size(&self) -> BigInt {
        self.prime.scalars.value().pow(self.degree as u32)
    }

    /// An element of a field below as one of this.
    pub fn embed(&self, x: &[M::Residue]) -> Element<M> {
        x.iter().cloned().chain(std::iter::repeat(self.prime.scalars.zero())).take(self.degree).collect()
    }

    pub fn zero(&self) -> Element<M> {
        self.embed(&[])
    }

    pub fn one(&self) -> Element<M> {
        self.embed(&[self.prime.scalars.one()])
    }

    pub fn is_zero(&self, x: &[M::Residue]) -> bool {
        x.iter().all(|c| self.prime.scalars.is_zero(c))
    }

    pub fn add(&self, x: &Element<M>, y: &Element<M>) -> Element<M> {
        x.iter().zip(y).map(|(a, b)| self.prime.scalars.add(a, b)).collect()
    }

    pub fn sub(&self, x: &Element<M>, y: &Element<M>) -> Element<M> {
        x.iter().zip(y).map(|(a, b)| self.prime.scalars.sub(a, b)).collect()
    }

    pub fn neg(&self, x: &Element<M>) -> Element<M> {
        self.sub(&self.zero(), x)
    }

    /// The polynomial over this field whose value is an element of the field above.
    pub fn parts(&self, x: &Element<M>) -> Poly<M> {
        self.trimmed(x.chunks(self.degree).map(Element::<M>::from).collect())
    }

    fn joined(&self, parts: &[Element<M>]) -> Element<M> {
        self.embed(&parts.iter().flatten().cloned().collect::<Vec<_>>())
    }

    pub fn mul(&self, x: &Element<M>, y: &Element<M>) -> Element<M> {
        match &self.below {
            None => self.embed(&[self.prime.scalars.mul(&x[0], &y[0])]),
            Some((base, psi)) if base.degree == 1 && self.degree <= SMALL_DEGREE => self.small_product(x, y, psi),
            Some((base, psi)) => self.joined(&base.mul_mod(&base.parts(x), &base.parts(y), psi)),
        }
    }

    /// A product in F_p\[y\]/(psi), without the heap.
    fn small_product(&self, x: &Element<M>, y: &Element<M>, psi: &Poly<M>) -> Element<M> {
        let scalars = &self.prime.scalars;
        let d = self.degree;
        let coefficient = |k: usize| {
            let low = k.saturating_sub(d - 1);
            scalars.dot(x[low..].iter().zip(y[..=k - low].iter().rev()))
        };
        let mut product: SmallVec<[M::Residue; 2 * SMALL_DEGREE]> = (0..2 * d - 1).map(coefficient).collect();
        for k in (0..d - 1).rev() {
            let (lower, upper) = product[k..].split_at_mut(d);
            for (c, a) in lower.iter_mut().zip(psi).filter(|(_, a)| !self.is_zero(a)) {
                *c = scalars.sub(c, &scalars.mul(&upper[0], &a[0]));
            }
        }
        product.into_iter().take(d).collect()
    }

    /// For x other than 0.
    pub fn try_inverse(&self, x: &Element<M>) -> IfField<Element<M>, M> {
        Ok(match &self.below {
            _ if *x == self.one() => x.clone(),
            None => self.embed(&[self.prime.scalars.try_inverse(&x[0])?]),
            Some((base, psi)) => self.joined(&base.try_inverse_mod(base.parts(x), psi)?),
        })
    }

    pub fn pow(&self, x: &Element<M>, exponent: u64) -> Element<M> {
        if *x == self.one() {
            return x.clone();
        }
        square_and_multiply(self.one(), x, word_bits_from_top(exponent), |a, b| self.mul(a, b))
    }

    pub fn pth_root(&self, x: &Element<M>) -> Element<M> {
        let exponent = self.size() / self.prime.scalars.value();
        square_and_multiply(self.one(), x, bits_from_top(&exponent), |a, b| self.mul(a, b))
    }
}

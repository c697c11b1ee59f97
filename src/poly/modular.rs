//! Dense polynomials over Z/m. Methods that start with `try_` work for a composite m until they meet a divisor.

use super::dense::ZPoly;
use crate::arith::modulus::{Divisor, Modulus, bits_from_top, square_and_multiply};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// Coefficients from the constant term up; the last is not zero.
#[derive(Clone, Debug)]
pub struct ModPoly<M: Modulus>(Vec<M::Residue>);

impl<M: Modulus> PartialEq for ModPoly<M> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<M: Modulus> ModPoly<M> {
    pub fn coefficients(&self) -> &[M::Residue] {
        &self.0
    }

    /// The degree, with 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }
}

/// The ring (Z/m)\[T\].
#[derive(Clone, Debug)]
pub struct PolyRing<M: Modulus> {
    pub scalars: M,
}

impl<M: Modulus> PolyRing<M> {
    pub fn new(scalars: M) -> Self {
        Self { scalars }
    }

    pub fn poly(&self, mut coefficients: Vec<M::Residue>) -> ModPoly<M> {
        while coefficients.last().is_some_and(|c| self.scalars.is_zero(c)) {
            coefficients.pop();
        }
        ModPoly(coefficients)
    }

    pub fn one(&self) -> ModPoly<M> {
        ModPoly(vec![self.scalars.one()])
    }

    pub fn variable(&self) -> ModPoly<M> {
        ModPoly(vec![self.scalars.zero(), self.scalars.one()])
    }

    pub fn reduce(&self, f: &ZPoly) -> ModPoly<M> {
        self.poly(f.coefficients().iter().map(|c| self.scalars.reduce(c)).collect())
    }

    /// The lift with coefficients in 0..m.
    pub fn lift(&self, f: &ModPoly<M>) -> ZPoly {
        f.0.iter().map(|c| self.scalars.lift(c)).collect()
    }

    /// The first `length` coefficients, with zeros past the degree.
    pub fn padded(&self, f: &ModPoly<M>, length: usize) -> Vec<M::Residue> {
        f.0.iter().cloned().chain(std::iter::repeat(self.scalars.zero())).take(length).collect()
    }

    fn termwise(
        &self,
        f: &ModPoly<M>,
        g: &ModPoly<M>,
        join: impl Fn(&M::Residue, &M::Residue) -> M::Residue,
    ) -> ModPoly<M> {
        let zero = self.scalars.zero();
        let term = |i: usize| join(f.0.get(i).unwrap_or(&zero), g.0.get(i).unwrap_or(&zero));
        self.poly((0..f.0.len().max(g.0.len())).map(term).collect())
    }

    pub fn add(&self, f: &ModPoly<M>, g: &ModPoly<M>) -> ModPoly<M> {
        self.termwise(f, g, |a, b| self.scalars.add(a, b))
    }

    pub fn sub(&self, f: &ModPoly<M>, g: &ModPoly<M>) -> ModPoly<M> {
        self.termwise(f, g, |a, b| self.scalars.sub(a, b))
    }

    pub fn scale(&self, f: &ModPoly<M>, c: &M::Residue) -> ModPoly<M> {
        self.poly(f.0.iter().map(|a| self.scalars.mul(a, c)).collect())
    }

    pub fn mul(&self, f: &ModPoly<M>, g: &ModPoly<M>) -> ModPoly<M> {
        if f.is_zero() || g.is_zero() {
            return ModPoly(Vec::new());
        }
        let coefficient = |k: usize| {
            let low = k.saturating_sub(g.degree());
            self.scalars.dot(f.0[low..].iter().zip(g.0[..=k - low].iter().rev()))
        };
        self.poly((0..=f.degree() + g.degree()).map(coefficient).collect())
    }

    pub fn derivative(&self, f: &ModPoly<M>) -> ModPoly<M> {
        let terms = f.0.iter().enumerate().skip(1);
        self.poly(terms.map(|(i, c)| self.scalars.mul(c, &self.scalars.small(i as u64))).collect())
    }

    pub fn evaluate(&self, f: &ModPoly<M>, x: &M::Residue) -> M::Residue {
        f.0.iter().rev().fold(self.scalars.zero(), |value, c| self.scalars.add(&self.scalars.mul(&value, x), c))
    }

    pub fn try_div_rem(&self, f: &ModPoly<M>, g: &ModPoly<M>) -> Result<(ModPoly<M>, ModPoly<M>), Divisor> {
        let ring = &self.scalars;
        let n = g.degree();
        if f.0.len() <= n {
            return Ok((ModPoly(Vec::new()), f.clone()));
        }
        let inverse = if g.0[n] == ring.one() { None } else { Some(ring.try_inverse(&g.0[n])?) };
        // Each coefficient is one dot product, so it is reduced once.
        let mut quotient = vec![ring.zero(); f.0.len() - n];
        for k in (0..quotient.len()).rev() {
            let c = ring.sub(&f.0[k + n], &ring.dot(quotient[k + 1..].iter().zip(g.0[..n].iter().rev())));
            quotient[k] = inverse.as_ref().map_or(c.clone(), |inverse| ring.mul(&c, inverse));
        }
        let remainder = (0..n).map(|k| ring.sub(&f.0[k], &ring.dot(quotient.iter().zip(g.0[..=k].iter().rev()))));
        let remainder = self.poly(remainder.collect());
        Ok((self.poly(quotient), remainder))
    }

    /// Division by a polynomial whose leading coefficient is a unit.
    pub fn div_rem(&self, f: &ModPoly<M>, g: &ModPoly<M>) -> (ModPoly<M>, ModPoly<M>) {
        self.try_div_rem(f, g).expect("the leading coefficient is a unit")
    }

    pub fn div(&self, f: &ModPoly<M>, g: &ModPoly<M>) -> ModPoly<M> {
        self.div_rem(f, g).0
    }

    pub fn rem(&self, f: &ModPoly<M>, g: &ModPoly<M>) -> ModPoly<M> {
        self.div_rem(f, g).1
    }

    pub fn mul_mod(&self, f: &ModPoly<M>, g: &ModPoly<M>, modulus: &ModPoly<M>) -> ModPoly<M> {
        self.rem(&self.mul(f, g), modulus)
    }

    pub fn pow(&self, f: &ModPoly<M>, exponent: u64) -> ModPoly<M> {
        square_and_multiply(self.one(), f, bits_from_top(&exponent.into()), |g, h| self.mul(g, h))
    }

    pub fn pow_mod(&self, f: &ModPoly<M>, exponent: &BigInt, modulus: &ModPoly<M>) -> ModPoly<M> {
        let one = self.rem(&self.one(), modulus);
        let base = self.rem(f, modulus);
        square_and_multiply(one, &base, bits_from_top(exponent), |g, h| self.mul_mod(g, h, modulus))
    }

    /// The remainder, in place, by a divisor with these lower terms. `inverse` is that of a leading term that is not 1.
    fn eliminate(&self, mut f: ModPoly<M>, lower: &[M::Residue], inverse: Option<&M::Residue>) -> ModPoly<M> {
        while f.0.len() > lower.len()
            && let Some(top) = f.0.pop()
        {
            if !self.scalars.is_zero(&top) {
                let start = f.0.len() - lower.len();
                let digit = inverse.map(|inverse| self.scalars.mul(&top, inverse));
                self.scalars.subtract_multiple(&mut f.0[start..], &digit.unwrap_or(top), lower);
            }
        }
        self.poly(f.0)
    }

    /// The remainder by a monic polynomial. For a low degree this spares the allocations of [`Self::rem`].
    pub fn rem_monic(&self, f: ModPoly<M>, monic: &ModPoly<M>) -> ModPoly<M> {
        if monic.degree() > 8 { self.rem(&f, monic) } else { self.eliminate(f, &monic.0[..monic.degree()], None) }
    }

    /// The monic gcd.
    pub fn try_gcd(&self, f: &ModPoly<M>, g: &ModPoly<M>) -> Result<ModPoly<M>, Divisor> {
        let mut f = f.clone();
        let mut g = g.clone();
        while let Some((lead, lower)) = g.0.split_last() {
            f = self.eliminate(f, lower, Some(&self.scalars.try_inverse(lead)?));
            std::mem::swap(&mut f, &mut g);
        }
        self.try_monic(f)
    }

    fn try_monic(&self, f: ModPoly<M>) -> Result<ModPoly<M>, Divisor> {
        Ok(match f.0.last() {
            Some(lead) => self.scale(&f, &self.scalars.try_inverse(lead)?),
            None => f,
        })
    }

    /// The monic multiple of f, modulo a prime; 0 for 0.
    pub fn monic(&self, f: ModPoly<M>) -> ModPoly<M> {
        self.try_monic(f).expect("the modulus is prime")
    }

    /// The monic gcd, modulo a prime.
    pub fn gcd(&self, f: &ModPoly<M>, g: &ModPoly<M>) -> ModPoly<M> {
        self.try_gcd(f, g).expect("the modulus is prime")
    }

    /// The inverse of f modulo a polynomial prime to it, modulo a prime.
    pub fn inverse_mod(&self, f: &ModPoly<M>, modulus: &ModPoly<M>) -> ModPoly<M> {
        let mut r = modulus.clone();
        let mut s = self.rem(f, modulus);
        let mut x = ModPoly(Vec::new());
        let mut y = self.one();
        while !s.is_zero() {
            let (quotient, remainder) = self.div_rem(&r, &s);
            let next = self.sub(&x, &self.mul(&quotient, &y));
            r = s;
            s = remainder;
            x = y;
            y = next;
        }
        debug_assert_eq!(r.degree(), 0);
        self.div(&x, &r)
    }

    /// Whether f has no repeated factor, modulo a prime.
    pub fn is_squarefree(&self, f: &ModPoly<M>) -> bool {
        self.gcd(f, &self.derivative(f)).degree() == 0
    }

    /// Writes a monic f as a product of powers of coprime squarefree polynomials.
    /// The modulus is prime, or has no prime factor up to the degree.
    pub fn try_squarefree_parts(&self, f: &ModPoly<M>) -> Result<Vec<(ModPoly<M>, u64)>, Divisor> {
        let mut rest = self.try_gcd(f, &self.derivative(f))?;
        let mut parts = Vec::new();
        let mut present = self.div(f, &rest);
        let mut exponent = 1;
        while present.degree() > 0 {
            let later = self.try_gcd(&rest, &present)?;
            if later.degree() < present.degree() {
                parts.push((self.div(&present, &later), exponent));
            }
            rest = self.div(&rest, &later);
            present = later;
            exponent += 1;
        }
        if rest.degree() > 0 {
            // What is left is g(T^p) = g(T)^p.
            let p = self.scalars.value().to_usize().expect("only a prime up to the degree leaves a p-th power");
            let root = ModPoly(rest.0.into_iter().step_by(p).collect());
            parts.extend(self.try_squarefree_parts(&root)?.into_iter().map(|(g, e)| (g, e * p as u64)));
        }
        Ok(parts)
    }

    pub fn squarefree_parts(&self, f: &ModPoly<M>) -> Vec<(ModPoly<M>, u64)> {
        self.try_squarefree_parts(f).expect("the modulus is prime")
    }

    /// The product of the distinct irreducible factors of a monic f, modulo a prime.
    pub fn radical(&self, f: &ModPoly<M>) -> ModPoly<M> {
        if f.degree() <= 1 {
            return f.clone();
        }
        self.squarefree_parts(f).iter().fold(self.one(), |product, (g, _)| self.mul(&product, g))
    }
}

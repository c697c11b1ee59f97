//! Polynomials over a finite field, as far as factoring needs. Over F_p itself the work goes to `PolyRing`.

use super::finite_field::{Element, Field, IfField, Poly, ZeroDivisor};
use crate::arith::modulus::{Modulus, bits_from_top, square_and_multiply};
use crate::arith::rng::Rng;
use crate::poly::modular::ModPoly;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

impl<M: Modulus> Field<M> {
    pub fn trimmed(&self, mut f: Poly<M>) -> Poly<M> {
        while f.pop_if(|c| self.is_zero(c)).is_some() {}
        f
    }

    fn over_prime(&self, f: &Poly<M>) -> Option<ModPoly<M>> {
        (self.degree == 1).then(|| self.prime.poly(f.iter().map(|c| c[0].clone()).collect()))
    }

    pub fn lifted(&self, f: &ModPoly<M>) -> Poly<M> {
        f.coefficients().iter().map(|c| self.embed(std::slice::from_ref(c))).collect()
    }

    fn difference(&self, f: &Poly<M>, g: &Poly<M>) -> Poly<M> {
        let zero = self.zero();
        let term = |i: usize| self.sub(f.get(i).unwrap_or(&zero), g.get(i).unwrap_or(&zero));
        self.trimmed((0..f.len().max(g.len())).map(term).collect())
    }

    fn product(&self, f: &Poly<M>, g: &Poly<M>) -> Poly<M> {
        let mut product = vec![self.zero(); f.len() + g.len()];
        for (i, a) in f.iter().enumerate().filter(|(_, a)| !self.is_zero(a)) {
            product[i..].iter_mut().zip(g).for_each(|(c, b)| *c = self.add(c, &self.mul(a, b)));
        }
        self.trimmed(product)
    }

    /// Division by a monic polynomial.
    fn div_rem(&self, mut f: Poly<M>, g: &Poly<M>) -> (Poly<M>, Poly<M>) {
        let lower = &g[..g.len() - 1];
        let mut quotient = Vec::new();
        while f.len() > lower.len()
            && let Some(digit) = f.pop()
        {
            let start = f.len() - lower.len();
            if !self.is_zero(&digit) {
                f[start..].iter_mut().zip(lower).for_each(|(c, b)| *c = self.sub(c, &self.mul(&digit, b)));
            }
            quotient.push(digit);
        }
        quotient.reverse();
        (quotient, self.trimmed(f))
    }

    fn quotient(&self, f: Poly<M>, g: &Poly<M>) -> Poly<M> {
        self.div_rem(f, g).0
    }

    pub fn mul_mod(&self, f: &Poly<M>, g: &Poly<M>, modulus: &Poly<M>) -> Poly<M> {
        match [f, g, modulus].map(|f| self.over_prime(f)) {
            [Some(f), Some(g), Some(modulus)] => self.lifted(&self.prime.mul_mod(&f, &g, &modulus)),
            _ => self.div_rem(self.product(f, g), modulus).1,
        }
    }

    fn pow_mod(&self, f: &Poly<M>, exponent: &BigInt, modulus: &Poly<M>) -> Poly<M> {
        if let (Some(f), Some(modulus)) = (self.over_prime(f), self.over_prime(modulus)) {
            return self.lifted(&self.prime.pow_mod(&f, exponent, &modulus));
        }
        square_and_multiply(vec![self.one()], f, bits_from_top(exponent), |a, b| self.mul_mod(a, b, modulus))
    }

    fn scaled(&self, f: &Poly<M>, unit: &Element<M>) -> Poly<M> {
        f.iter().map(|c| self.mul(c, unit)).collect()
    }

    /// For f other than 0, and of lower degree than the monic modulus.
    pub fn try_inverse_mod(&self, f: Poly<M>, modulus: &Poly<M>) -> IfField<Poly<M>, M> {
        let mut r = modulus.clone();
        let mut s = f;
        let mut x = Vec::new();
        let mut y = vec![self.one()];
        while let Some(lead) = s.last() {
            let inverse = self.try_inverse(lead)?;
            s = self.scaled(&s, &inverse);
            y = self.scaled(&y, &inverse);
            let (quotient, remainder) = self.div_rem(r, &s);
            let next = self.difference(&x, &self.product(&quotient, &y));
            r = s;
            s = remainder;
            x = y;
            y = next;
        }
        if r.len() == 1 { Ok(x) } else { Err(ZeroDivisor::Factor(r)) }
    }

    pub fn try_monic(&self, f: Poly<M>) -> IfField<Poly<M>, M> {
        Ok(match f.last() {
            Some(lead) => self.scaled(&f, &self.try_inverse(lead)?),
            None => f,
        })
    }

    /// For a monic f.
    fn try_gcd(&self, mut f: Poly<M>, mut g: Poly<M>) -> IfField<Poly<M>, M> {
        while !g.is_empty() {
            g = self.try_monic(g)?;
            (g, f) = (self.div_rem(f, &g).1, g);
        }
        Ok(f)
    }

    fn gcd(&self, f: Poly<M>, g: Poly<M>) -> Poly<M> {
        self.try_gcd(f, g).expect("the tower is a field")
    }

    /// Writes a monic f as a product of powers of coprime squarefree polynomials.
    pub fn try_squarefree_parts(&self, f: Poly<M>) -> IfField<Vec<(Poly<M>, u64)>, M> {
        if f.len() == 2 {
            return Ok(vec![(f, 1)]);
        }
        if let Some(f) = self.over_prime(&f) {
            return Ok(self.prime.try_squarefree_parts(&f)?.iter().map(|(g, e)| (self.lifted(g), *e)).collect());
        }
        let times = |(c, i): (&Element<M>, u64)| self.mul(c, &self.embed(&[self.prime.scalars.small(i)]));
        let mut rest = self.try_gcd(f.clone(), self.trimmed(f.iter().zip(0..).skip(1).map(times).collect()))?;
        let mut parts = Vec::new();
        let mut present = self.quotient(f, &rest);
        let mut exponent = 1;
        while present.len() > 1 {
            let later = self.try_gcd(rest.clone(), present.clone())?;
            if later.len() < present.len() {
                parts.push((self.quotient(present, &later), exponent));
            }
            rest = self.quotient(rest, &later);
            present = later;
            exponent += 1;
        }
        if rest.len() > 1 {
            let p = self.prime.scalars.value().to_usize().expect("only a prime up to the degree leaves a p-th power");
            let root = rest.iter().step_by(p).map(|c| self.pth_root(c)).collect();
            parts.extend(self.try_squarefree_parts(root)?.into_iter().map(|(g, e)| (g, e * p as u64)));
        }
        Ok(parts)
    }

    /// Splits a monic f by those of some monic polynomials, over any fields, that divide it over this one.
    pub fn split_by(&self, f: Poly<M>, candidates: &[Poly<M>]) -> Vec<Poly<M>> {
        let mut pieces = vec![f];
        for g in candidates.iter().filter(|g| g[0].len() == self.degree) {
            let split = |piece: Poly<M>| match self.div_rem(piece.clone(), g) {
                (quotient, rest) if rest.is_empty() && quotient.len() > 1 => vec![g.clone(), quotient],
                _ => vec![piece],
            };
            pieces = pieces.into_iter().flat_map(split).collect();
        }
        pieces
    }

    /// For a monic squarefree f, the product of its irreducible factors of each degree.
    fn distinct_degree_parts(&self, mut f: Poly<M>) -> Vec<(Poly<M>, usize)> {
        let variable = vec![self.zero(), self.one()];
        let size = self.size();
        let mut parts = Vec::new();
        let mut power = variable.clone();
        let mut degree = 1;
        while 2 * degree < f.len() {
            power = self.pow_mod(&power, &size, &f);
            let part = self.gcd(f.clone(), self.difference(&power, &variable));
            if part.len() > 1 {
                f = self.quotient(f, &part);
                parts.push((part, degree));
            }
            degree += 1;
        }
        let degree = f.len() - 1;
        parts.extend((degree > 0).then_some((f, degree)));
        parts
    }

    /// The degrees of the irreducible factors of a monic squarefree f.
    pub fn factor_degrees(&self, f: Poly<M>) -> Vec<usize> {
        if let Some(f) = self.over_prime(&f).filter(|f| f.degree() > 1) {
            return self.prime.factor_degrees(&f);
        }
        self.distinct_degree_parts(f).into_iter().flat_map(|(g, d)| std::iter::repeat_n(d, (g.len() - 1) / d)).collect()
    }

    /// The monic irreducible factors of a monic squarefree f.
    pub fn factors(&self, f: Poly<M>) -> Vec<Poly<M>> {
        if let Some(f) = self.over_prime(&f).filter(|f| f.degree() > 1) {
            return self.prime.factors_up_to(&f, f.degree()).iter().map(|g| self.lifted(g)).collect();
        }
        let mut factors = Vec::new();
        let mut pending = self.distinct_degree_parts(f);
        let mut rng = Rng::new(0);
        while let Some((product, degree)) = pending.pop() {
            if product.len() == degree + 1 {
                factors.push(product);
                continue;
            }
            let part = self.gcd(product.clone(), self.random_splitter(&product, degree, &mut rng));
            let pieces = [self.quotient(product, &part), part];
            pending.extend(pieces.into_iter().filter(|g| g.len() > 1).map(|g| (g, degree)));
        }
        factors
    }

    /// Is 0 modulo about half of the factors of f, which all have one degree (Cantor and Zassenhaus).
    fn random_splitter(&self, f: &Poly<M>, degree: usize, rng: &mut Rng) -> Poly<M> {
        let scalars = &self.prime.scalars;
        let p = self.prime.scalars.value();
        let mut element = |_| (0..self.degree).map(|_| scalars.reduce(&rng.big_below(&p))).collect();
        let random = self.trimmed((1..f.len()).map(&mut element).collect());
        if p == 2.into() {
            let conjugates = std::iter::successors(Some(random), |x| Some(self.mul_mod(x, x, f)));
            return conjugates.take(self.degree * degree).fold(Vec::new(), |trace, x| self.difference(&trace, &x));
        }
        self.difference(&self.pow_mod(&random, &(self.size().pow(degree as u32) >> 1), f), &vec![self.one()])
    }
}

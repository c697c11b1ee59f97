//! Factoring over F_p, by the method of Cantor and Zassenhaus.

use crate::arith::modulus::Modulus;
use crate::arith::rng::Rng;
use crate::poly::modular::{ModPoly, PolyRing};
use num_bigint::BigInt;

/// The map g -> g^p on F_p\[T\]/(f), which is linear.
struct Frobenius<'a, M: Modulus> {
    ring: &'a PolyRing<M>,
    modulus: &'a ModPoly<M>,
    /// Column j holds the j-th coefficients of the powers T^(ip). It is empty when powering is cheaper.
    columns: Vec<Vec<M::Residue>>,
}

impl<'a, M: Modulus> Frobenius<'a, M> {
    /// For about `uses` applications.
    fn new(ring: &'a PolyRing<M>, modulus: &'a ModPoly<M>, uses: usize) -> Self {
        let n = modulus.degree();
        let p = ring.scalars.value();
        let mut columns = Vec::new();
        if n > 3 && (uses as u64).saturating_mul(p.bits()) > if p < n.into() { 24 } else { n as u64 } {
            let image = ring.pow_mod(&ring.variable(), &p, modulus);
            columns = vec![Vec::with_capacity(n); n];
            for power in std::iter::successors(Some(ring.one()), |g| Some(ring.mul_mod(g, &image, modulus))).take(n) {
                columns.iter_mut().zip(ring.padded(&power, n)).for_each(|(column, c)| column.push(c));
            }
        }
        Self { ring, modulus, columns }
    }

    fn apply(&self, g: &ModPoly<M>) -> ModPoly<M> {
        let ring = self.ring;
        if self.columns.is_empty() {
            return ring.pow_mod(g, &ring.scalars.value(), self.modulus);
        }
        ring.poly(self.columns.iter().map(|column| ring.scalars.dot(column.iter().zip(g.coefficients()))).collect())
    }
}

impl<M: Modulus> PolyRing<M> {
    /// For a monic squarefree f, the product of its irreducible factors of each degree up to `limit`.
    fn distinct_degree_parts(&self, f: &ModPoly<M>, limit: usize) -> Vec<(ModPoly<M>, usize)> {
        let frobenius = Frobenius::new(self, f, limit);
        let variable = self.variable();
        let mut parts = Vec::new();
        let mut rest = f.clone();
        let mut power = variable.clone();
        let mut done = 0;
        while done < limit.min(rest.degree() / 2) {
            // A gcd costs several products, and most degrees have no factor, so one gcd serves a block of them.
            let count = (1 + done / 2).min(32).min(limit.min(rest.degree() / 2) - done);
            let next = |_: usize| {
                power = frobenius.apply(&power);
                self.sub(&power, &variable)
            };
            let block: Vec<ModPoly<M>> = (0..count).map(next).collect();
            let product = block[1..].iter().fold(block[0].clone(), |product, g| self.mul_mod(&product, g, &rest));
            let mut found = self.gcd(&rest, &product);
            rest = self.div(&rest, &found);
            for g in block {
                done += 1;
                let part = if count == 1 || found.degree() == 0 { found.clone() } else { self.gcd(&found, &g) };
                if part.degree() > 0 {
                    found = self.div(&found, &part);
                    parts.push((part, done));
                }
            }
        }
        if (1..=limit).contains(&rest.degree()) {
            parts.push((rest.clone(), rest.degree()));
        }
        parts
    }

    /// The irreducible factors of a monic squarefree f of degree up to `limit`.
    pub fn factors_up_to(&self, f: &ModPoly<M>, limit: usize) -> Vec<ModPoly<M>> {
        let parts = self.distinct_degree_parts(f, limit);
        let mut rng = Rng::new(0);
        parts.into_iter().flat_map(|(product, degree)| self.equal_degree_factors(product, degree, &mut rng)).collect()
    }

    /// Their degrees alone.
    pub fn factor_degrees_up_to(&self, f: &ModPoly<M>, limit: usize) -> Vec<usize> {
        self.distinct_degree_parts(f, limit)
            .into_iter()
            .flat_map(|(g, d)| std::iter::repeat_n(d, g.degree() / d))
            .collect()
    }

    /// The degrees of the irreducible factors of a monic squarefree f.
    pub fn factor_degrees(&self, f: &ModPoly<M>) -> Vec<usize> {
        self.factor_degrees_up_to(f, f.degree())
    }

    /// Splits a product of distinct irreducible polynomials of one degree.
    fn equal_degree_factors(&self, f: ModPoly<M>, degree: usize, rng: &mut Rng) -> Vec<ModPoly<M>> {
        if f.degree() <= degree {
            return if f.degree() == 0 { Vec::new() } else { vec![f] };
        }
        let p = self.scalars.value();
        let frobenius = (degree > 1).then(|| Frobenius::new(self, &f, 4 * degree));
        let half: BigInt = &p >> 1;
        let mut pieces = vec![f.clone()];
        while pieces.len() < f.degree() / degree {
            // The trace of a random element is a random scalar modulo each factor.
            let random = self.poly((0..f.degree()).map(|_| self.scalars.reduce(&rng.big_below(&p))).collect());
            let conjugates = std::iter::successors(Some(random), |g| Some(frobenius.as_ref()?.apply(g)));
            let trace = conjugates.take(degree).reduce(|sum, g| self.add(&sum, &g)).expect("the degree is positive");
            let split = |g: ModPoly<M>| {
                if g.degree() == degree {
                    return vec![g];
                }
                let part = self.gcd(&self.sub(&self.pow_mod(&trace, &half, &g), &self.one()), &g);
                [self.div(&g, &part), part].into_iter().filter(|h| h.degree() > 0).collect()
            };
            pieces = pieces.into_iter().flat_map(split).collect();
        }
        pieces
    }

    /// The monic irreducible factors of a monic f with their exponents, by degree and then by coefficients.
    pub fn factor(&self, f: &ModPoly<M>) -> Vec<(ModPoly<M>, u64)> {
        let mut factors = Vec::new();
        for (part, exponent) in self.squarefree_parts(f) {
            factors.extend(self.factors_up_to(&part, part.degree()).into_iter().map(|g| (g, exponent)));
        }
        factors.sort_by_cached_key(|(g, _)| (g.degree(), self.lift(g)));
        factors
    }

    /// The distinct roots of a non-zero f.
    pub fn roots(&self, f: &ModPoly<M>) -> Vec<M::Residue> {
        let mut split = self.monic(f.clone());
        if split.degree() > 1 {
            let power = self.pow_mod(&self.variable(), &self.scalars.value(), &split);
            split = self.gcd(&self.sub(&power, &self.variable()), &split);
        }
        let factors = self.equal_degree_factors(split, 1, &mut Rng::new(0));
        factors.iter().map(|g| self.scalars.neg(&g.coefficients()[0])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::modulus::Word;

    #[test]
    fn factors_multiply_back_and_roots_are_all_found() {
        let mut rng = Rng::new(5);
        for p in [2, 3, 5, 101].repeat(40) {
            let ring = PolyRing::new(Word::of(p));
            let mut f = ring.one();
            for _ in 0..4 {
                let g = ring.poly((0..=rng.below(5)).map(|_| rng.below(p)).chain([1]).collect());
                f = ring.mul(&f, &ring.pow(&g, 1 + rng.below(4)));
            }
            let factors = ring.factor(&f);
            assert!(factors.iter().fold(ring.one(), |product, (g, e)| ring.mul(&product, &ring.pow(g, *e))) == f);
            assert!(factors.iter().all(|(g, _)| ring.factor_degrees(g) == [g.degree()]));
            let mut roots = ring.roots(&f);
            roots.sort();
            assert_eq!(roots, (0..p).filter(|x| ring.evaluate(&f, x) == 0).collect::<Vec<_>>());
        }
    }
}

//! Factoring over F_p, by the method of Cantor and Zassenhaus.

use super::modular::{ModPoly, PolyRing};
use crate::arith::{modulus::Modulus, rng::Rng};
use num_bigint::BigInt;

/// The map g -> g^p on F_p\[T\]/(f), which is linear.
struct Frobenius<'a, M: Modulus> {
    ring: &'a PolyRing<M>,
    modulus: &'a ModPoly<M>,
    /// Column j holds the j-th coefficients of the powers T^(ip). It is empty when powering is cheaper.
    columns: Vec<Vec<M::Residue>>,
}

impl<'a, M: Modulus> Frobenius<'a, M> {
    fn new(ring: &'a PolyRing<M>, modulus: &'a ModPoly<M>) -> Self {
        let (n, p) = (modulus.degree(), ring.scalars.value());
        let mut columns = Vec::new();
        if n > 3 && p.bits() > 2 {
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
    /// For a monic squarefree f, the product of its irreducible factors of each degree.
    pub fn distinct_degree_parts(&self, f: &ModPoly<M>) -> Vec<(ModPoly<M>, usize)> {
        let frobenius = Frobenius::new(self, f);
        let (mut parts, mut rest, mut power, mut degree) = (Vec::new(), f.clone(), self.variable(), 1);
        while 2 * degree <= rest.degree() {
            power = frobenius.apply(&power);
            let part = self.gcd(&self.sub(&power, &self.variable()), &rest);
            if part.degree() > 0 {
                rest = self.div(&rest, &part);
                parts.push((part, degree));
            }
            degree += 1;
        }
        if rest.degree() > 0 {
            parts.push((rest.clone(), rest.degree()));
        }
        parts
    }

    /// The degrees of the irreducible factors of a monic squarefree f.
    pub fn factor_degrees(&self, f: &ModPoly<M>) -> Vec<usize> {
        self.distinct_degree_parts(f).into_iter().flat_map(|(g, d)| std::iter::repeat_n(d, g.degree() / d)).collect()
    }

    /// Splits a product of distinct irreducible polynomials of one degree.
    fn equal_degree_factors(&self, f: ModPoly<M>, degree: usize, rng: &mut Rng) -> Vec<ModPoly<M>> {
        if f.degree() <= degree {
            return if f.degree() == 0 { Vec::new() } else { vec![f] };
        }
        let (p, frobenius) = (self.scalars.value(), (degree > 1).then(|| Frobenius::new(self, &f)));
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
        let (mut factors, mut rng) = (Vec::new(), Rng::new(0));
        for (part, exponent) in self.squarefree_parts(f) {
            for (product, degree) in self.distinct_degree_parts(&part) {
                factors.extend(self.equal_degree_factors(product, degree, &mut rng).into_iter().map(|g| (g, exponent)));
            }
        }
        factors.sort_by_cached_key(|(g, _)| (g.degree(), self.lift(g)));
        factors
    }

    /// The distinct roots of a non-zero f.
    pub fn roots(&self, f: &ModPoly<M>) -> Vec<M::Residue> {
        let mut split = self.gcd(f, &self.poly(Vec::new()));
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

//! The valuations from which the algebra Q_p\[T\]/(f) repeats along each endless branch.
//!
//! All three rest on one fact: 1 + ε has an e-th root in Q_p(ε), by the binomial series, if v(ε) > v(e) + 1/(p - 1), or
//! if v(ε) > 0 and p does not divide e. Here a and b stand for the coefficients, and E = (n - m) v(b) - n v(a).

use super::Trinomial;
use crate::arith::integer::valuation;
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

pub struct Periods<'a> {
    pub trinomial: &'a Trinomial,
    pub p: u64,
}

impl Periods<'_> {
    pub fn valuation(&self, x: impl Into<BigInt>) -> i64 {
        valuation(&x.into(), &self.p.into()) as i64
    }

    /// e times that bound on v(ε), rounded down.
    fn root_bound(&self, e: u32) -> i64 {
        let v = self.valuation(e);
        if v == 0 { 0 } else { i64::from(e) * v + (u64::from(e) / (self.p - 1)) as i64 }
    }

    /// E, for the valuations of the two parameters.
    fn excess(&self, valuations: [u32; 2]) -> i64 {
        let Trinomial { n, m, constants, .. } = self.trinomial;
        let [a, b] = [0, 1].map(|i| i64::from(valuations[i]) + self.valuation(constants[i].clone()));
        i64::from(n - m) * b - i64::from(*n) * a
    }

    /// A root has α^n = -b (1 + ε), with v(ε) = -E/n. So the algebra is that of T^n + b, whatever a is.
    pub fn is_near_no_a(&self, valuations: [u32; 2]) -> bool {
        -self.excess(valuations) > self.root_bound(self.trinomial.n)
    }

    /// There are m roots with α^m = -(b/a)(1 + ε) and v(ε) = E/m, and the others have α^(n-m) = -a (1 + ε) with
    /// v(ε) = E/(n - m). So the algebra is that of (T^m + b/a)(T^(n-m) + a), which has the period m in v(b).
    pub fn is_near_no_b(&self, valuations: [u32; 2]) -> bool {
        let Trinomial { n, m, .. } = *self.trinomial;
        self.excess(valuations) > self.root_bound(m).max(self.root_bound(n - m))
    }

    /// From this valuation of τ = D/(B b^k) on, the algebra depends on τ only through its square class.
    ///
    /// Put -α^(n-m)/a = (1 + u) m_1/n_1. Then u^2 h(u) = (1 + u)^(m_1) (1 - u m_1/k)^k - 1 equals τ/(1 - τ). Two roots
    /// u are near 0, and give the square root of τ/h(0). Each other one is near a root of h, and has its field by
    /// Hensel's lemma. Lastly α^d is a monomial in 1 + u and 1 - u m_1/k, which must stay within d-th powers.
    pub fn near_double_root(&self) -> u32 {
        let Trinomial { d, exponents: [n1, k], .. } = *self.trinomial;
        let m1 = n1 - k;
        let numerator = &ZPoly::from_words(&[1, 1]).power(m1.into())
            * &ZPoly::from_words(&[k.into(), -i64::from(m1)]).power(k.into());
        let h = &numerator.coefficients()[2..];
        let of_constant = self.valuation(h[0].clone());
        let slopes = h.iter().zip(0..).skip(1).filter(|(c, _)| !c.is_zero());
        // No root of h has a greater valuation.
        let slope =
            slopes.map(|(c, i)| Integer::div_ceil(&(of_constant - self.valuation(c.clone())), &i)).fold(0, i64::max);
        let for_roots = if self.valuation(d) > 0 { self.valuation(d) + 1 } else { 0 };
        let of_small_roots = (slope + 2 * self.valuation(2)).max(for_roots + self.valuation(k));
        let for_pair = of_constant - i64::from(k) * self.valuation(k) + 2 * of_small_roots;
        // It bounds the valuation of the logarithmic derivative at a root of h, in units of the distance to the nearest
        // zero.
        let of_derivative = self.valuation(m1) + self.valuation(n1) + slope;
        (for_pair.max(2 * of_derivative + 2).max(of_derivative + for_roots) + 1) as u32
    }
}

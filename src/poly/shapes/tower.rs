//! Compositions of small monic polynomials and Dickson polynomials: iterates, shifted Chebyshev polynomials, f(g).

use super::algebra::{Algebra, Exact, Fraction};
use super::circuit::Circuit;
use crate::arith::integer::power;
use crate::arith::modulus::word_bits_from_top;
use crate::poly::classical::dickson_first;
use crate::poly::dense::ZPoly;
use crate::poly::lazy::EXPANDED_BITS;
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use std::fmt;

/// A composition is tested as a dense polynomial modulo p^2, which at this degree takes a second or two.
pub const TOWER_DEGREE: u64 = 1 << 14;

#[derive(Clone, Debug, PartialEq)]
pub enum Layer {
    /// Monic.
    Plain(SparsePoly),
    /// D_n(T, a), with D_n(x + a/x) = x^n + (a/x)^n. For a = 0 it is T^n; otherwise n > 2.
    Dickson { n: u64, a: BigInt },
}

/// Layers from the innermost out. A slice of them is a polynomial too, and the empty one is T.
#[derive(Clone, Debug, PartialEq)]
pub struct Tower(pub Vec<Layer>);

impl Layer {
    pub fn dickson(n: u64, a: BigInt) -> Self {
        if n > 2 || a.is_zero() { Self::Dickson { n, a } } else { Self::Plain((&dickson_first(n, &a)).into()) }
    }

    pub fn degree(&self) -> u64 {
        match self {
            Self::Plain(g) => g.degree(),
            Self::Dickson { n, .. } => *n,
        }
    }

    pub fn at<A: Algebra>(&self, algebra: &A, x: &A::Element) -> A::Element {
        match self {
            Self::Plain(g) => algebra.at(g, x),
            Self::Dickson { n, a } if a.is_zero() => algebra.power(x, *n),
            Self::Dickson { n, a } => dickson_at(algebra, *n, &algebra.number(&a.clone().into()), x),
        }
    }
}

/// D_n(x, a). Lucas's ladder keeps D_k, D_(k+1) and a^k.
pub fn dickson_at<A: Algebra>(algebra: &A, n: u64, a: &A::Element, x: &A::Element) -> A::Element {
    let mut low = algebra.word(2);
    let mut high = x.clone();
    let mut norm = algebra.word(1);
    for bit in word_bits_from_top(n) {
        let middle = algebra.sub(&algebra.mul(&low, &high), &algebra.mul(x, &norm));
        let (kept, own) = if bit { (&high, algebra.mul(&norm, a)) } else { (&low, norm.clone()) };
        let doubled = algebra.sub(&algebra.mul(kept, kept), &algebra.add(&own, &own));
        (low, high) = if bit { (middle, doubled) } else { (doubled, middle) };
        norm = algebra.mul(&norm, &own);
    }
    low
}

impl Circuit for [Layer] {
    fn degree(&self) -> u64 {
        self.iter().map(Layer::degree).product()
    }

    fn numerator<A: Algebra>(&self, algebra: &A) -> A::Element {
        self.iter().fold(algebra.variable(), |x, layer| layer.at(algebra, &x))
    }
}

/// Where one layer g of f = F(g(h)) branches. A prime of the index of f divides `scale`, or its square divides the
/// resultant of `outer` and `critical`, for some layer.
pub struct Branching<'a> {
    pub scale: BigInt,
    pub outer: &'a [Layer],
    pub critical: ZPoly,
}

impl Tower {
    pub fn branchings(&self) -> impl Iterator<Item = Branching<'_>> {
        self.0.iter().enumerate().filter(|(_, layer)| layer.degree() > 1).map(|(i, layer)| match layer {
            Layer::Plain(g) => {
                let slope = g.derivative().expand(g.degree()).expect("a layer is written out");
                Branching { scale: slope.content_with(&BigInt::ZERO), outer: &self.0[i..], critical: slope.primitive() }
            }
            // The critical values are 0, or the square roots of 4 a^n.
            Layer::Dickson { n, a } => {
                let values = if a.is_zero() { vec![] } else { vec![-4 * power(a, *n)] };
                let critical = values.into_iter().chain([BigInt::ZERO, BigInt::one()]).collect();
                Branching { scale: (*n).into(), outer: &self.0[i + 1..], critical }
            }
        })
    }

    /// Whether the discriminant is 0, if that can be told.
    pub fn is_inseparable(&self) -> Option<bool> {
        self.branchings().try_fold(false, |any, Branching { outer, critical, .. }| {
            let mut factors = outer.likely_factors_of(&(&critical).into())?.into_iter();
            factors.try_fold(any, |any, g| Some(any || outer.is_multiple_of(&g)?))
        })
    }
}

/// Some layers multiplied out, unless a coefficient is too large.
pub fn expand(layers: &[Layer]) -> Option<ZPoly> {
    let exact = Exact::new(None, EXPANDED_BITS);
    let (start, outer): (Fraction, _) = match layers {
        [Layer::Dickson { n, a }, outer @ ..] => (exact.element(dickson_first(*n, a)), outer),
        _ => (exact.variable(), layers),
    };
    Some(exact.checked(outer.iter().fold(start, |x, layer| layer.at(&exact, &x)))?.numerator)
}

impl fmt::Display for Tower {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bracketed = |inner: &str| if inner == "T" { inner.into() } else { format!("({inner})") };
        let wrap = |inner: String, layer: &Layer| match layer {
            Layer::Plain(g) if g.degree() == 1 || inner == "T" => g.to_string().replace('T', &inner),
            Layer::Plain(g) => format!("subst({g}, T, {inner})"),
            Layer::Dickson { n, a } if a.is_zero() => format!("{}^{n}", bracketed(&inner)),
            Layer::Dickson { n, a } if a.is_one() => format!("2*polchebyshev({n}, 1, {}/2)", bracketed(&inner)),
            Layer::Dickson { n, a } => format!("lucasv({n}, {inner}, {a})"),
        };
        out.write_str(&self.0.iter().fold("T".into(), wrap))
    }
}

//! Monic polynomials that keep the shape in which they were written, and are multiplied out only to be printed or
//! factored.

use super::algebra::Algebra;
use super::blocks::TwoBlocks;
use super::circuit::Circuit;
use super::pullback::Pullback;
use super::tower;
use super::tower::Tower;
use crate::poly::dense::ZPoly;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::lazy::EXPANDED_BITS;
use crate::poly::sparse::SparsePoly;
use std::fmt;
use std::sync::OnceLock;

/// Up to this degree, two blocks and towers are printed term by term. It decides the bytes of stored results.
pub const PRINTED_DEGREE: u64 = 1000;

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Blocks(TwoBlocks),
    Tower(Tower),
    Pullback(Pullback),
}

#[derive(Clone, Debug)]
pub struct Shaped {
    pub shape: Shape,
    expansion: OnceLock<Option<SparsePoly>>,
}

impl Shaped {
    /// The expansion is given if it is to keep unevaluated powers.
    pub fn new(shape: Shape, expansion: Option<SparsePoly>) -> Self {
        Self { shape, expansion: expansion.map_or_else(OnceLock::new, |f| Some(f).into()) }
    }

    /// Its terms, up to the largest dense degree.
    pub fn expansion(&self) -> Option<&SparsePoly> {
        let expand = || match &self.shape {
            _ if self.degree() > DENSE_DEGREE => None,
            Shape::Blocks(f) => f.exact_remainder(None, EXPANDED_BITS).map(|f| f.numerator),
            Shape::Tower(f) => tower::expand(&f.0),
            Shape::Pullback(f) => Some(f.polynomial().clone()),
        };
        self.expansion.get_or_init(|| expand().as_ref().map(SparsePoly::from)).as_ref()
    }

    /// Whether the discriminant is 0, if that can be told.
    pub fn is_inseparable(&self) -> Option<bool> {
        let by_shape = match &self.shape {
            Shape::Blocks(f) => f.is_inseparable(),
            Shape::Tower(f) => f.is_inseparable(),
            Shape::Pullback(_) => None,
        };
        by_shape.or_else(|| crate::poly::irreducibility::is_inseparable(self.expansion()?))
    }
}

impl PartialEq for Shaped {
    fn eq(&self, other: &Self) -> bool {
        self.shape == other.shape
    }
}

impl Circuit for Shaped {
    fn degree(&self) -> u64 {
        match &self.shape {
            Shape::Blocks(f) => f.degree(),
            Shape::Tower(f) => f.0.degree(),
            Shape::Pullback(f) => f.polynomial().degree() as u64,
        }
    }

    fn numerator<A: Algebra>(&self, algebra: &A) -> A::Element {
        match &self.shape {
            Shape::Blocks(f) => f.numerator(algebra),
            Shape::Tower(f) => f.0.numerator(algebra),
            Shape::Pullback(f) => f.polynomial().numerator(algebra),
        }
    }

    fn divisor(&self) -> Option<&ZPoly> {
        if let Shape::Blocks(f) = &self.shape { f.divisor() } else { None }
    }
}

impl fmt::Display for Shaped {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = || if self.degree() <= PRINTED_DEGREE { self.expansion() } else { None };
        match (terms(), &self.shape) {
            (Some(f), _) => f.fmt(out),
            (None, Shape::Blocks(f)) => f.fmt(out),
            (None, Shape::Tower(f)) => f.fmt(out),
            (None, Shape::Pullback(f)) => f.polynomial().fmt(out),
        }
    }
}

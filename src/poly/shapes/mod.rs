//! Polynomials that keep the shape in which they were written, and are evaluated instead of being expanded.

pub mod algebra;
pub mod blocks;
pub mod circuit;
pub mod pullback;
pub mod shaped;
pub mod tower;

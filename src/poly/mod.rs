//! Polynomials over Z, Q and Z/m: dense, sparse and word-sized.

pub mod binary_form;
pub mod classical;
pub mod complex_roots;
pub mod dense;
pub mod factoring;
pub mod irreducibility;
pub mod lazy;
pub mod modular;
mod multimodular;
pub mod polygon;
pub mod print;
pub mod rational;
pub mod real_roots;
pub mod resultant;
pub mod shapes;
pub mod small;
pub mod sparse;
pub mod trinomial;

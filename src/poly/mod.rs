//! Polynomials over Z, Q and Z/m: dense, sparse and word-sized.

pub mod algebra;
pub mod blocks;
pub mod circuit;
pub mod classical;
mod cyclotomic_factors;
pub mod dense;
pub mod factor_mod;
pub mod factor_z;
pub mod irreducibility;
pub mod lazy;
pub mod modular;
mod multimodular;
mod patterns;
pub mod polygon;
pub mod print;
pub mod pullback;
pub mod rational;
mod recombination;
pub mod resultant;
pub mod shaped;
pub mod small;
pub mod sparse;
pub mod tower;
pub mod trinomial;

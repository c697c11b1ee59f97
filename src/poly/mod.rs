//! Polynomials over Z, Q and Z/m: dense, sparse and word-sized.

pub mod classical;
pub mod dense;
pub mod factor_mod;
pub mod factor_z;
pub mod irreducibility;
pub mod lazy;
pub mod modular;
pub mod print;
pub mod rational;
pub mod resultant;
pub mod small;
pub mod sparse;
pub mod trinomial;

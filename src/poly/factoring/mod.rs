//! Factoring over F_p and over Z.

mod cyclotomic_factors;
mod factor_mod;
pub mod factor_z;
pub mod patterns;
mod recombination;

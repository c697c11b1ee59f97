//! Factoring over F_p and over Z.

pub mod cycle_types;
mod cyclotomic_factors;
mod factor_mod;
pub mod factor_z;
pub mod patterns;
mod recombination;

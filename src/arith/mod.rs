//! Word and big integers: moduli, primes, factoring.

pub mod affine;
mod aprcl;
mod baillie;
pub mod discrete_log;
mod ecm;
pub mod factor;
pub mod integer;
pub mod interrupt;
pub mod kronecker;
pub mod lanes;
pub mod lattice;
pub mod matrix;
pub mod modulus;
pub mod montgomery;
pub mod primality;
pub mod prime_set;
pub mod primes;
pub mod progression;
pub mod remainder_tree;
mod rho;
pub mod rng;
pub mod shared;
pub mod trial_division;
pub mod vector;
mod wheel;

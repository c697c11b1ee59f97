//! Word and big integers: moduli, primes, factoring.

pub mod affine;
pub mod balls;
pub mod discrete_log;
pub mod factoring;
pub mod integer;
pub mod interrupt;
pub mod kronecker;
pub mod lanes;
pub mod lattice;
pub mod matrix;
pub mod modulus;
pub mod montgomery;
pub mod primality;
pub mod primes;
pub mod progression;
pub mod rng;
pub mod shared;
pub mod simd;
pub mod steps;
pub mod vector;

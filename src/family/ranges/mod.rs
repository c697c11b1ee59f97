//! The values that the parameters and the primes of a search run over.

pub mod axis;
pub mod counting;
pub mod formula;
pub mod grid;
pub mod primes;
pub mod range;
mod range_list;
mod sampling;

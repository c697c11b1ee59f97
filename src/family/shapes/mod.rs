//! Recognises the structure of a family that the routes can use.

pub mod blocks;
pub mod exponential_sum;
pub mod pencil;
pub mod rational_maps;
pub mod shape;
pub mod tower;

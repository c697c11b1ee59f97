#![allow(dead_code)]
mod arith;
mod cpu;
mod error;
mod family;
mod field;
mod gpu;
mod kernel;
mod poly;
pub use error::*;
pub use poly::rational::*;

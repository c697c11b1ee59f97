#![allow(dead_code)]
mod arith;
mod error;
mod family;
mod field;
mod poly;
pub use error::*;
pub use poly::rational::*;

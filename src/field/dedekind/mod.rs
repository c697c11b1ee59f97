//! Dedekind's test, once for each way of holding a polynomial.

pub mod dense;
pub mod shaped;
pub mod small;
pub mod sparse;

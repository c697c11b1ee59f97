//! The ring of integers as a lattice under T2, the sum of the squared moduli of an element's conjugates.

pub mod enumeration;
pub mod reduced_polynomial;
pub mod short_basis;

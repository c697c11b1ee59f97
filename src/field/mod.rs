//! One number field: Dedekind's test, orders, ideals.

pub mod algebraic;
pub mod common_index;
pub mod dedekind;
mod element;
pub mod field_index;
pub mod galois;
pub mod geometry;
pub mod ideal;
pub mod integers;
pub mod local;
pub mod monogenic;
pub mod montes;
pub mod newton;
pub mod number_field;
pub mod orders;
mod ore;
pub mod pure;
#[cfg(test)]
mod tests;
mod thue;
pub mod working;

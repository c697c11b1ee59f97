//! One number field: Dedekind's test, orders, ideals.

mod algebra;
pub mod basis;
pub mod binomial;
pub mod block_dedekind;
pub mod common_index;
mod decomposition;
pub mod dedekind;
mod element;
pub mod field_index;
pub mod ideal;
pub mod local;
pub mod maximal_order;
pub mod montes;
pub mod newton;
pub mod number_field;
mod order;
mod ore;
pub mod pure;
mod round2;
pub mod small_dedekind;
pub mod sparse_dedekind;
#[cfg(test)]
mod tests;
mod wild_roots;
pub mod working;

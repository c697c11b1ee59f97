//! Orders of a number field, and the ways to enlarge one to the maximal order.

pub mod basis;
pub mod decomposition;
pub mod maximal_order;
pub mod order;
pub mod quotient_ring;
pub mod round2;

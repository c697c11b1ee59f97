//! Reading lists of polynomials, and writing, reading, merging and drawing results.

mod cells;
pub mod list;
pub mod merge;
pub mod plot;
pub mod record;
mod results;
pub mod rows;
pub mod store;
mod text;
pub mod verify;

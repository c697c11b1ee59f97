//! Reading lists of polynomials, and writing, reading, merging and drawing results.

mod cells;
mod checkpoint;
pub mod list;
mod lock;
pub mod merge;
pub mod plot;
pub mod record;
mod results;
pub mod rows;
mod sink;
pub mod store;
mod text;
pub mod verify;

//! What a search keeps: rows, run records and checkpoints; and merging, verifying and drawing them.

mod checkpoint;
mod compatibility;
mod lock;
mod member_scale;
pub mod merge;
pub mod plot;
mod reading;
mod record;
pub mod rows;
mod sink;
pub mod store;
pub mod stored_rows;
pub mod verify;
mod write;

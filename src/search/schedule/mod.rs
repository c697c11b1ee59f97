//! Who does which work: shards, threads and devices.

pub mod ownership;
pub mod pool;
pub mod shard;
pub mod sharing;
mod trial;

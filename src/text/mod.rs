//! From bytes to lines, and from lines to cells: what lists and result files share.

pub mod cells;
pub mod ending;
pub mod lines;
pub mod objects;
pub mod packed;
pub mod workbook;

use sha2::{Digest, Sha256};

/// A digest as `sha256sum` prints it.
pub fn hex(hash: Sha256) -> String {
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

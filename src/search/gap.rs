//! What a search could not decide.

use serde::{Deserialize, Serialize};

/// This many gaps are kept, which keeps a run record near a megabyte. All are counted.
const MOST_LISTED: usize = 5000;

/// A member that a search could not decide, at one prime or at all.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gap {
    /// The member's parameters in the order given, or its row number in a list.
    pub parameters: Vec<i64>,
    /// The prime in decimal, if the member is decided at all others.
    pub p: Option<String>,
    /// Why.
    pub reason: String,
}

/// Adds later gaps to a list, as far as it has room.
pub fn keep(listed: &mut Vec<Gap>, later: &[Gap]) {
    listed.extend(later.iter().take(MOST_LISTED.saturating_sub(listed.len())).cloned());
}

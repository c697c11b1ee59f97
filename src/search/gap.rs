//! What a search could not decide.

use crate::error::Error;
use crate::message::Message;
use serde::{Deserialize, Serialize};

/// This many gaps are kept, which keeps a run record near a megabyte. All are counted.
const MOST_LISTED: usize = 5000;

/// A member that a search could not decide, at one prime or at all.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gap {
    /// The member's parameters in the order given. In a list, its row number comes first.
    pub parameters: Vec<i64>,
    /// The prime in decimal, if the member is decided at all others.
    pub p: Option<String>,
    /// Why, in the words of the command line.
    pub reason: String,
    /// A run record keeps only that text.
    #[serde(skip)]
    message: Option<Message>,
}

impl Gap {
    pub(crate) fn new(parameters: Vec<i64>, p: Option<String>, reason: &Error) -> Self {
        Self { parameters, p, reason: reason.to_string(), message: Some(reason.message().clone()) }
    }

    /// The reason, for a front end that has its own words for settings.
    pub fn message(&self) -> Message {
        self.message.clone().unwrap_or_else(|| self.reason.as_str().into())
    }
}

/// Adds later gaps to a list, as far as it has room.
pub fn keep(listed: &mut Vec<Gap>, later: &[Gap]) {
    listed.extend(later.iter().take(MOST_LISTED.saturating_sub(listed.len())).cloned());
}

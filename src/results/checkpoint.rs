//! The stored form of how far a search has come.

use crate::arith::progression::Progression;
use crate::route::prime_sieve::lines::{Cause, WaitingMembers};
use crate::search::run::Position;
use serde::{Deserialize, Serialize};

/// How the format writes "no prime", both for a line that is not begun and for members that have no sieve.
const NO_PRIME: u64 = 0;

/// The field `done` of a run record. It must write back exactly what it read, since the checksum covers it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Done {
    /// The points of the box before this one are written.
    next_member: u64,
    /// For the points from there to here, a sieve has reached `next_prime` on the line `next_line`.
    #[serde(rename = "horizon", default, skip_serializing_if = "Option::is_none")]
    window_end: Option<u64>,
    next_line: u64,
    next_prime: u64,
    /// The prime, and the first member, the step and the last member.
    candidates: Vec<(u64, u64, u64, u64)>,
    /// The quotients before this line and prime are in the checksum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    summed: Option<(u64, u64)>,
}

impl From<&Position> for Done {
    fn from(position: &Position) -> Self {
        let stored = |&WaitingMembers { members, cause }: &WaitingMembers| {
            let p = if let Cause::Prime(p) = cause { p } else { NO_PRIME };
            (p, members.first, members.step, members.last)
        };
        Self {
            next_member: position.next_member,
            window_end: position.window_end,
            next_line: position.next_line,
            next_prime: position.next_prime.unwrap_or(NO_PRIME),
            candidates: position.waiting.iter().map(stored).collect(),
            summed: position.summed,
        }
    }
}

impl From<Done> for Position {
    fn from(done: Done) -> Self {
        let waiting = |(p, first, step, last)| WaitingMembers {
            members: Progression { first, step, last },
            cause: if p == NO_PRIME { Cause::Unsieved } else { Cause::Prime(p) },
        };
        Self {
            next_member: done.next_member,
            window_end: done.window_end,
            next_line: done.next_line,
            next_prime: Some(done.next_prime).filter(|&p| p != NO_PRIME),
            waiting: done.candidates.into_iter().map(waiting).collect(),
            summed: done.summed,
        }
    }
}

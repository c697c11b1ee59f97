//! Turns the progressions that a sieve leaves into members to examine, in order.

use super::examine::{MemberNumber, PendingMember};
use super::schedule::ownership::{Ownership, SHARED_PRIMES};
use crate::family::ranges::grid::{Grid, may_look_further};
use crate::route::KnownCandidates;
use crate::route::prime_sieve::lines::{Cause, WaitingMembers};
use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};

pub struct WaitingQueue<'a> {
    /// By their next member.
    heap: BinaryHeap<Reverse<WaitingMembers>>,
    grid: &'a Grid,
    ownership: &'a Ownership,
}

impl<'a> WaitingQueue<'a> {
    pub fn new(waiting: impl Iterator<Item = WaitingMembers>, grid: &'a Grid, ownership: &'a Ownership) -> Self {
        Self { heap: waiting.map(Reverse).collect(), grid, ownership }
    }

    pub fn next_point(&self) -> Option<u64> {
        self.heap.peek().map(|Reverse(waiting)| waiting.members.first)
    }

    /// Takes up to `count` members that this shard has to look at. It may give up before it finds one.
    pub fn take(&mut self, count: u64) -> Vec<PendingMember> {
        let mut pending = Vec::new();
        let mut misses = 0;
        while let Some(point) = self.next_point()
            && (pending.len() as u64) < count
            && may_look_further(pending.len(), misses)
        {
            if let Some(next) = self.grid.skip(point) {
                self.advance_to(next, |_| ());
                misses += 1;
            } else if let Some(member) = self.take_member(point) {
                pending.push(member);
            } else {
                misses += 1;
            }
        }
        pending
    }

    /// Takes all causes of the next member. `None` if none is this shard's concern.
    fn take_member(&mut self, index: u64) -> Option<PendingMember> {
        let is_owned = self.ownership.owns(index);
        let mut primes = Vec::new();
        let mut is_unsieved = false;
        self.advance_to(index + 1, |cause| match cause {
            Cause::Prime(p) if is_owned || p >= SHARED_PRIMES => primes.push(p),
            Cause::Unsieved => is_unsieved = true,
            Cause::Prime(_) | Cause::Status => {}
        });
        if !is_owned && primes.is_empty() {
            return None;
        }
        let known = if is_unsieved && is_owned { KnownCandidates::NotYet } else { KnownCandidates::Primes(primes) };
        Some(PendingMember { number: MemberNumber { index, is_owned }, known })
    }

    /// Moves all progressions on to the point `end` or past it, and tells the causes of those that it moves.
    fn advance_to(&mut self, end: u64, mut tell: impl FnMut(Cause)) {
        while let Some(mut top) = self.heap.peek_mut().filter(|top| top.0.members.first < end) {
            tell(top.0.cause);
            top.0.members = top.0.members.from(end);
            if top.0.members.is_empty() {
                PeekMut::pop(top);
            }
        }
    }
}

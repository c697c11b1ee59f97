//! Finite arithmetic progressions of natural numbers.

use std::ops::Range;

/// first, first + step, ... as far as `last`, which need not be a term. It is empty if first > last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Progression {
    pub first: u64,
    pub step: u64,
    pub last: u64,
}

impl Progression {
    pub fn is_empty(self) -> bool {
        self.first > self.last
    }

    pub fn contains(self, x: u64) -> bool {
        (self.first..=self.last).contains(&x) && (x - self.first).is_multiple_of(self.step)
    }

    /// The terms from x on.
    pub fn from(self, x: u64) -> Self {
        let skipped = x.saturating_sub(self.first).div_ceil(self.step).saturating_mul(self.step);
        Self { first: self.first.saturating_add(skipped), ..self }
    }

    /// The terms in a range, if there are any.
    pub fn within(self, range: &Range<u64>) -> Option<Self> {
        Some(Self { last: self.last.min(range.end.checked_sub(1)?), ..self.from(range.start) })
            .filter(|rest| !rest.is_empty())
    }
}

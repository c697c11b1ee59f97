//! What a sieve yields: residue classes of members that a prime may hit.

use crate::arith::affine::Affine;
use crate::arith::modulus::{Modulus, Word};
use crate::error::Result;
use crate::family::member::Member;

/// The most members that are tested in order to thin out one class.
const LONGEST_REFINEMENT: u64 = 1 << 20;

/// Below this, a prime keeps a member with discriminant 0 as a candidate, so that it gets counted.
const SMALL_PRIMES: u64 = 1024;

/// Makes the member at an offset of a segment.
pub type Members<'a> = &'a dyn Fn(u64) -> Result<Member>;

/// The offsets first, first + step, ... of a segment, as candidates at p. A step too large for a word saturates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OffsetClass {
    pub p: u64,
    pub first: u64,
    pub step: u64,
    /// A multiple of `step` after which hits repeat, if one is known and fits a word.
    pub period: Option<u64>,
}

impl OffsetClass {
    /// A class whose members are all hits, or all not.
    pub fn uniform(p: u64, first: u64, step: u64) -> Self {
        Self { p, first, step, period: Some(step) }
    }

    /// The offsets at which p divides an exponent, for a segment that starts at k = `first`.
    pub fn multiples(exponent: Affine, first: i64, p: u64, period: Option<u64>) -> Option<Self> {
        let field = Word::of(p);
        let start = field.signed(exponent.at(first));
        match field.try_inverse(&field.signed(exponent.slope.into())) {
            Ok(inverse) => Some(Self { p, first: field.mul(&field.neg(&start), &inverse), step: p, period }),
            Err(_) => (start == 0).then_some(Self { p, first: 0, step: 1, period }),
        }
    }

    /// Tests one period exactly. Returns the classes of hits, with the least period.
    pub fn refine(self, period: u64, member: Members<'_>) -> Result<Vec<Self>> {
        let Self { p, first, step, .. } = self;
        let is_hit = |i: u64| Ok(member(first + i * step)?.repeated_factor(&p.into())?.is_some());
        let hits: Vec<bool> = (0..period / step).map(is_hit).collect::<Result<_>>()?;
        Ok(self.thinned(&hits))
    }

    /// The classes of hits with the least period, given which of its members in one period are hits.
    pub fn thinned(self, hits: &[bool]) -> Vec<Self> {
        let repeats =
            |&length: &usize| hits.len().is_multiple_of(length) && hits[length..] == hits[..hits.len() - length];
        let length = (1..hits.len()).find(repeats).unwrap_or(hits.len()) as u64;
        let class = |i: u64| Self::uniform(self.p, self.first + i * self.step, length * self.step);
        (0..length).filter(|&i| hits[i as usize]).map(class).collect()
    }
}

/// Drops the candidates that can be ruled out in bulk, in a segment of `count` members.
pub fn thin_out(classes: Vec<OffsetClass>, count: u64, member: Members<'_>) -> Vec<OffsetClass> {
    let mut kept = Vec::new();
    for class in classes.into_iter().filter(|class| class.first < count) {
        // Testing a period pays if the segment has several.
        let is_short =
            |&period: &u64| period > class.step && period <= count / 4 && period / class.step <= LONGEST_REFINEMENT;
        // A member that cannot be tested stays a candidate, and is reported when it is examined.
        match class.period.filter(is_short).and_then(|period| class.refine(period, member).ok()) {
            Some(hits) => kept.extend(hits),
            None => kept.push(class),
        }
    }
    skip_inseparable(&mut kept, member);
    kept.retain(|class| class.first < count);
    kept
}

/// A member with discriminant 0 passes at every prime. It shows as the first term of many classes, and is kept only
/// in those of the small primes, by which it gets counted.
fn skip_inseparable(classes: &mut [OffsetClass], member: Members<'_>) {
    classes.sort_unstable_by_key(|class| (class.first, class.p));
    for same in classes.chunk_by_mut(|a, b| a.first == b.first).filter(|same| same.len() > 2) {
        // One that only seems to have it stays a candidate at one prime, so that it is reported.
        let spared = match member(same[0].first).map(|member| member.is_inseparable()) {
            Ok(Some(false)) => continue,
            Ok(Some(true)) => 0,
            _ => 1,
        };
        for class in same[spared..].iter_mut().filter(|class| class.p >= SMALL_PRIMES) {
            class.first = class.first.saturating_add(class.step);
        }
    }
}

//! Cuts one run of a parameter on a line into segments, each of one shape and so with one sieve or none.

use super::Sieve;
use crate::family::Family;
use crate::family::expand::form::Form;
use crate::family::ranges::axis::Run;
use std::ops::RangeInclusive;

/// Cuts a run into segments, if it knows the shape of its members.
pub type SieveRecogniser = fn(&LineRun<'_>) -> Option<Vec<Segment>>;

/// Consecutive values of k. Without a sieve, its members are examined one by one. *Offsets* count from its start.
pub struct Segment {
    pub first: i64,
    pub count: u64,
    pub sieve: Option<Box<dyn Sieve>>,
}

impl Segment {
    /// `count` of its members, after the first `skipped`.
    pub fn part(self, skipped: u64, count: u64) -> Self {
        if count == self.count {
            return self;
        }
        Self { first: self.first + skipped as i64, count, sieve: self.sieve.map(|sieve| sieve.part(skipped, count)) }
    }
}

pub fn has_sieve(segments: &[Segment]) -> bool {
    segments.iter().any(|segment| segment.sieve.is_some())
}

/// One run of a parameter, on the line through a point.
pub struct LineRun<'a> {
    pub family: &'a Family,
    pub values: &'a [i64],
    pub axis: usize,
    pub run: Run,
    /// The family in one free parameter k, if it has an expansion, and the range of k.
    pub form: Option<Form>,
    pub range: RangeInclusive<i64>,
}

impl<'a> LineRun<'a> {
    pub fn new(family: &'a Family, values: &'a [i64], axis: usize, run: Run) -> Self {
        let (parameter, range) = run.in_steps();
        Self { family, values, axis, run, form: family.line(values, axis, parameter), range }
    }

    /// All integers from its first value to its last.
    pub fn filled(&self) -> Self {
        Self::new(self.family, self.values, self.axis, Run::between(self.run.first, self.run.last()))
    }

    /// The same line with another form, on a part of its range.
    pub fn with_form(&self, form: Form, range: RangeInclusive<i64>) -> Self {
        Self { form: Some(form), range, ..*self }
    }

    /// All of it as one segment.
    pub fn whole(&self, sieve: Option<Box<dyn Sieve>>) -> Vec<Segment> {
        vec![Segment { first: *self.range.start(), count: self.run.count, sieve }]
    }

    /// Some consecutive segments, between segments with no sieve for the rest of the range.
    pub fn around(&self, mut segments: Vec<Segment>) -> Vec<Segment> {
        let start = segments[0].first;
        let end = start + segments.iter().map(|segment| segment.count).sum::<u64>() as i64;
        let unsieved = |first: i64, end: i64| Segment { first, count: end.abs_diff(first), sieve: None };
        if *self.range.start() < start {
            segments.insert(0, unsieved(*self.range.start(), start));
        }
        if end <= *self.range.end() {
            segments.push(unsieved(end, self.range.end() + 1));
        }
        segments
    }

    /// By the first of some recognisers that has a sieve for it.
    pub fn segments(&self, sieves: &[SieveRecogniser]) -> Vec<Segment> {
        let mut cuts = sieves.iter().filter_map(|recognise| recognise(self));
        cuts.find(|segments| has_sieve(segments)).unwrap_or_else(|| self.whole(None))
    }

    /// Its k at which no slope k + constant is negative, if there are any.
    pub fn where_not_negative(&self, lines: impl IntoIterator<Item = [i128; 2]>) -> Option<RangeInclusive<i64>> {
        let mut low = i128::from(*self.range.start());
        let mut high = i128::from(*self.range.end());
        for [slope, constant] in lines {
            match slope {
                1.. => low = low.max(-constant.div_euclid(slope)),
                0 if constant < 0 => return None,
                0 => {}
                _ => high = high.min(constant.div_euclid(-slope)),
            }
        }
        (low <= high).then_some(low as i64..=high as i64)
    }
}

/// How many values a range has.
pub fn length(range: &RangeInclusive<i64>) -> u64 {
    range.end().abs_diff(*range.start()) + 1
}

//! The values of one parameter. They are numbered by their *place* in a few arithmetic progressions, the *runs*,
//! which may also hold values that are left out.

use super::range_list::{Item, RangeList, Span};
use super::{formula, range};
use crate::arith::affine::Affine;
use crate::arith::factoring::trial_division::is_squarefree_word;
use crate::arith::primality::is_prime_word;
use crate::family::syntax::expression::Expr;
use crate::family::syntax::fault::Fault;
use crate::message::{Setting, message};
use crate::poly::print::list;
use num_integer::Integer;
use std::ops::RangeInclusive;

/// Items become one run while at least one place in this many is a value, since a sieve pays for each run.
const SPARSEST_RUN: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    pub first: i64,
    pub step: u64,
    pub count: u64,
    /// The place of its first value.
    pub place: u64,
    /// Whether the list holds each of its values.
    is_exact: bool,
}

impl Run {
    fn new(first: i64, last: i64, step: u64, is_exact: bool) -> Self {
        let count = last.abs_diff(first) / step + 1;
        Self { first, step: if count == 1 { 1 } else { step }, count, place: 0, is_exact }
    }

    pub fn between(first: i64, last: i64) -> Self {
        Self::new(first, last, 1, true)
    }

    /// `count` of its values, after the first `skipped`.
    pub fn part(self, skipped: u64, count: u64) -> Self {
        Self { first: self.first + (skipped * self.step) as i64, count, place: self.place + skipped, ..self }
    }

    pub fn last(self) -> i64 {
        self.first + (self.step * (self.count - 1)) as i64
    }

    /// The parameter as a function of some k, and the range of k. With a step of 1, k is the parameter itself.
    pub fn in_steps(self) -> (Affine, RangeInclusive<i64>) {
        match self.step {
            1 => (Affine::K, self.first..=self.last()),
            step => (Affine { slope: step as i64, constant: self.first }, 0..=self.count as i64 - 1),
        }
    }

    /// How many of its values are at most x.
    pub fn count_up_to(self, x: i64) -> u64 {
        if x < self.first { 0 } else { (x.abs_diff(self.first) / self.step + 1).min(self.count) }
    }

    /// The least run that holds this one and one that starts no earlier.
    fn joined(self, later: Self) -> Self {
        let own = |run: Self| if run.count == 1 { 0 } else { run.step };
        let step = own(self).gcd(&own(later)).gcd(&later.first.abs_diff(self.first)).max(1);
        let has_step = |run: Self| run.is_exact && (run.count == 1 || run.step == step);
        let is_exact = has_step(self) && has_step(later) && later.first <= self.last() + step as i64;
        Self::new(self.first, self.last().max(later.last()), step, is_exact)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ValueSet {
    Integers,
    Primes,
    Squarefree,
}

/// An end or a step. If it depends on earlier parameters, it comes with its bounds.
#[derive(Clone, Debug)]
enum End {
    Fixed(i64),
    Moving(Expr, (i64, i64)),
}

impl End {
    fn read(piece: Span<'_>, scope: &range::EarlierParameters<'_>) -> Result<Self, Fault> {
        Ok(match range::formula(piece, scope)? {
            (_, (low, high)) if low == high => Self::Fixed(low),
            (formula, bounds) => Self::Moving(formula, bounds),
        })
    }

    fn bounds(&self) -> (i64, i64) {
        match self {
            Self::Fixed(value) => (*value, *value),
            Self::Moving(_, bounds) => *bounds,
        }
    }

    /// Rounded down and rounded up.
    fn at(&self, values: &[i64]) -> (i64, i64) {
        match self {
            Self::Fixed(value) => (*value, *value),
            Self::Moving(formula, _) => {
                formula::rounded_words(formula, values).expect("a formula with bounds has a value")
            }
        }
    }

    fn spell(&self, names: &[String]) -> String {
        match self {
            Self::Fixed(value) => value.to_string(),
            Self::Moving(formula, _) => formula.spell(names),
        }
    }
}

/// One item of the list.
#[derive(Clone, Debug)]
struct RangeItem {
    low: End,
    high: End,
    step: End,
}

impl RangeItem {
    fn read(item: &Item<'_>, scope: &range::EarlierParameters<'_>) -> Result<Self, Fault> {
        let low = End::read(item.low, scope)?;
        let step = item.step.map_or(Ok(End::Fixed(1)), |step| End::read(step, scope))?;
        let high = item.high.map_or(Ok(low.clone()), |high| End::read(high, scope))?;
        match (&low, &high) {
            _ if step.bounds().0 < 1 => Err(item.step.unwrap_or(item.low).fault("a step must be 1 or more")),
            (End::Fixed(low), End::Fixed(high)) if low > high => Err(item.low.fault(range::backward(*low, *high))),
            _ => Ok(Self { low, high, step }),
        }
    }

    /// A run that holds it, whatever the earlier parameters are.
    fn run(&self) -> Option<Run> {
        let first = self.low.bounds().0;
        let last = self.high.bounds().1;
        let step = if let (End::Fixed(_), End::Fixed(step)) = (&self.low, &self.step) { *step as u64 } else { 1 };
        (first <= last).then(|| Run::new(first, last, step, self.formulas().next().is_none()))
    }

    /// Its values, if they are fixed and consecutive.
    fn interval(&self) -> Option<Run> {
        self.run().filter(|run| run.is_exact && run.step == 1)
    }

    fn formulas(&self) -> impl Iterator<Item = &Expr> {
        [&self.low, &self.high, &self.step]
            .into_iter()
            .filter_map(|end| if let End::Moving(formula, _) = end { Some(formula) } else { None })
    }

    /// Its first and its last value, and its step. An end that is a fraction is rounded inward.
    fn at(&self, values: &[i64]) -> Option<Run> {
        let first = self.low.at(values).1;
        let last = self.high.at(values).0;
        (first <= last).then(|| Run::new(first, last, self.step.at(values).0 as u64, true))
    }
}

#[derive(Clone, Debug)]
pub struct Axis {
    /// In increasing order, and at least one.
    pub runs: Vec<Run>,
    pub length: u64,
    pub kind: ValueSet,
    /// The items as they were written.
    stretches: Vec<RangeItem>,
    /// The same values, so that a long list is not scanned: sorted intervals, and the items with a step or a formula.
    intervals: Vec<Run>,
    others: Vec<RangeItem>,
    is_exact: bool,
}

impl Axis {
    pub fn plain(range: RangeInclusive<i64>) -> Self {
        let run = Run::between(*range.start(), *range.end());
        let stretches = Vec::new();
        let others = Vec::new();
        Self {
            runs: vec![run],
            length: run.count,
            kind: ValueSet::Integers,
            stretches,
            intervals: vec![run],
            others,
            is_exact: true,
        }
    }

    /// Reads any range that `--param` takes, and any doubt about it.
    pub fn read(text: &str, scope: &range::EarlierParameters<'_>) -> Result<(Self, Option<Fault>), Fault> {
        let whole = Span::new(text);
        let (kind, rest) = match whole.split_once(":") {
            Some((word, rest)) if word.text.eq_ignore_ascii_case("primes") => (ValueSet::Primes, rest),
            Some((word, rest)) if word.text.eq_ignore_ascii_case("squarefree") => (ValueSet::Squarefree, rest),
            Some((word, _)) if word.text.len() > 2 && word.text.chars().all(char::is_alphabetic) => {
                return Err(word.fault("only primes: or squarefree: may stand before a range"));
            }
            _ => (ValueSet::Integers, whole),
        };
        if let Some(at) = ["primes:", "squarefree:"].iter().find_map(|word| rest.text.find(word)) {
            let message = message![
                "primes: or squarefree: stands once, before the whole list; or choose values with ",
                Setting::Condition
            ];
            return Err(Fault::new(rest.offset + at, message));
        }
        let RangeList { items, doubt } = RangeList::read(rest)?;
        let stretches: Vec<RangeItem> =
            items.iter().map(|item| RangeItem::read(item, scope)).collect::<Result<_, _>>()?;
        let runs = merge(stretches.iter().filter_map(RangeItem::run).collect());
        let length = runs.last().map(|run| run.place + run.count).ok_or_else(|| rest.fault("the range is empty"))?;
        let intervals = disjoint(stretches.iter().filter_map(RangeItem::interval).collect());
        let others = stretches.iter().filter(|stretch| stretch.interval().is_none()).cloned().collect();
        let is_exact = runs.iter().all(|run| run.is_exact);
        Ok((Self { runs, length, kind, stretches, intervals, others, is_exact }, doubt))
    }

    /// The least and the greatest value at any place.
    pub fn bounds(&self) -> (i64, i64) {
        (self.runs[0].first, self.runs[self.runs.len() - 1].last())
    }

    /// Whether every place is in the list, whatever the kind then leaves out.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    pub fn has_gaps(&self) -> bool {
        self.kind != ValueSet::Integers || !self.is_exact()
    }

    pub fn mentions(&self, parameter: usize) -> bool {
        self.others.iter().flat_map(RangeItem::formulas).any(|formula| formula.mentions(&Expr::Parameter(parameter)))
    }

    /// In one fixed spelling, by which a stored job is recognised; `None` if it is all integers within its bounds.
    pub fn spell(&self, names: &[String]) -> Option<String> {
        let item = |RangeItem { low, high, step }: &RangeItem| match [low, high, step].map(|end| end.spell(names)) {
            [low, high, _] if low == high => low,
            [low, high, step] if step == "1" => format!("{low}..{high}"),
            [low, high, step] => format!("{low}..{high}:{step}"),
        };
        let is_plain = !self.has_gaps() && matches!(self.runs[..], [Run { step: 1, .. }]);
        let kind = ["", "primes:", "squarefree:"][self.kind as usize];
        (!is_plain).then(|| format!("{kind}{}", list(self.stretches.iter().map(item))))
    }

    #[inline]
    pub fn run_at(&self, place: u64) -> &Run {
        match &self.runs[..] {
            [only] => only,
            runs => &runs[runs.partition_point(|run| run.place <= place) - 1],
        }
    }

    #[inline]
    pub fn value(&self, place: u64) -> i64 {
        let run = self.run_at(place);
        run.first + ((place - run.place) * run.step) as i64
    }

    /// The first place whose value is at least this; the length if there is none.
    pub fn place_from(&self, value: i64) -> u64 {
        let run = self.runs.get(self.runs.partition_point(|run| run.last() < value));
        run.map_or(self.length, |run| run.place + value.max(run.first).abs_diff(run.first).div_ceil(run.step))
    }

    /// The least and the greatest value in the list, given the earlier parameters.
    pub fn ends(&self, earlier: &[i64]) -> Option<(i64, i64)> {
        if self.is_exact() {
            return Some(self.bounds());
        }
        let outermost = self.intervals.first().into_iter().chain(self.intervals.last()).copied();
        let runs = self.others.iter().filter_map(|stretch| stretch.at(earlier)).chain(outermost);
        let ends = runs.map(|run| (run.first, run.last()));
        ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The values of a range of integers with one item, given the earlier parameters. `None` for any other range.
    pub fn only_run(&self, earlier: &[i64]) -> Option<Option<Run>> {
        match (&self.stretches[..], self.kind) {
            ([only], ValueSet::Integers) => Some(only.at(earlier)),
            _ => None,
        }
    }

    /// Whether each item ends a fixed distance before it starts, as `n+1..n` does. It has this many earlier parameters.
    pub fn runs_backward(&self, earlier: usize) -> bool {
        self.stretches.iter().all(|stretch| match (&stretch.low, &stretch.high) {
            (End::Moving(low, _), End::Moving(high, _)) => formula::exceeds(low, high, earlier),
            _ => false,
        })
    }

    /// Whether every step is a whole number, given the earlier parameters.
    pub fn has_whole_steps(&self, earlier: &[i64]) -> bool {
        self.others.iter().map(|stretch| stretch.step.at(earlier)).all(|(down, up)| down == up)
    }

    /// `None` if the list has the value at a place, whatever its kind. Otherwise a later place, with none before it.
    pub fn skip_in_list(&self, place: u64, earlier: &[i64]) -> Option<u64> {
        let value = (!self.run_at(place).is_exact).then(|| self.value(place))?;
        let next_in = |run: Run| {
            (value <= run.last())
                .then(|| run.first + value.max(run.first).abs_diff(run.first).next_multiple_of(run.step) as i64)
        };
        let interval = self.intervals.get(self.intervals.partition_point(|run| run.last() < value)).copied();
        let runs = self.others.iter().filter_map(|stretch| stretch.at(earlier)).chain(interval);
        let next = runs.filter_map(next_in).min();
        (next != Some(value)).then(|| next.map_or(self.length, |next| self.place_from(next)))
    }

    /// `None` if the value at a place is one of this parameter's. Otherwise a later place, with none before it.
    pub fn skip(&self, place: u64, earlier: &[i64]) -> Option<u64> {
        if let Some(next) = self.skip_in_list(place, earlier) {
            return Some(next);
        }
        let value = self.value(place);
        // What divides both a value and the step divides the rest of the run.
        let run = self.run_at(place);
        let common = || value.unsigned_abs().gcd(&run.step);
        let next = |is_hopeless: bool| Some(if is_hopeless { run.place + run.count } else { place + 1 });
        match self.kind {
            ValueSet::Primes if value < 2 => Some(self.place_from(2)),
            ValueSet::Primes if !is_prime_word(value as u64) => next(common() > 1),
            ValueSet::Squarefree if !is_squarefree_word(value.unsigned_abs()) => next(!is_squarefree_word(common())),
            _ => None,
        }
    }
}

/// Sorts intervals, and joins those that overlap.
fn disjoint(mut intervals: Vec<Run>) -> Vec<Run> {
    intervals.sort_by_key(|run| run.first);
    intervals.dedup_by(|later, earlier| {
        let overlaps = later.first <= earlier.last();
        if overlaps {
            *earlier = Run::between(earlier.first, earlier.last().max(later.last()));
        }
        overlaps
    });
    intervals
}

/// Sorts runs, joins those that overlap or lie close, and gives them their places.
fn merge(mut runs: Vec<Run>) -> Vec<Run> {
    runs.sort_by_key(|run| run.first);
    // Each with the number of values that it was made from.
    let mut merged: Vec<(Run, u64)> = Vec::new();
    for run in runs {
        let is_near = |(before, values): &&mut (Run, u64)| {
            run.first <= before.last() || before.joined(run).count / SPARSEST_RUN < values.saturating_add(run.count)
        };
        match merged.last_mut().filter(is_near) {
            Some((before, values)) => (*before, *values) = (before.joined(run), values.saturating_add(run.count)),
            None => merged.push((run, run.count)),
        }
    }
    let mut runs: Vec<Run> = merged.into_iter().map(|(run, _)| run).collect();
    for i in 1..runs.len() {
        runs[i].place = runs[i - 1].place + runs[i - 1].count;
    }
    runs
}

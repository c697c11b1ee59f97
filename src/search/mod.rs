//! Runs a search: takes the cheapest route, shares out the work, verifies candidates and counts. It names no route
//! and opens no file. `docs/code-map.md` explains the nouns.

mod by_member;
mod by_prime;
pub mod columns;
pub mod description;
pub mod examine;
pub mod gap;
pub mod job;
pub mod members;
pub mod observer;
pub mod ranges;
pub mod row;
pub mod run;
pub mod schedule;
mod screening;
pub mod summary;
#[cfg(test)]
mod tests;
mod waiting;

use crate::arith::factoring::Budget;
use crate::error::{Error, Result};
use crate::family::named::NamedFamily;
use crate::family::ranges::primes::{JobPrimes, Primes, Request};
use crate::kernel::hardware::Hardware;
use crate::list::PolynomialList;
use crate::message::{Message, Note, Setting, Warn, message};
use columns::Column;
use description::Description;
use examine::PartialResult;
use job::{Job, Source, check_names, parse_family};
use observer::{Observer, Reporter};
use ranges::{Ranges, Values};
use row::Row;
use run::{Context, Position};
use schedule::shard::Shard;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Instant;
use summary::Summary;

pub const DEFAULT_EFFORT: u32 = 2;

#[derive(Clone, Debug)]
enum Input {
    Expression(String),
    List(Arc<PolynomialList>),
}

/// A search for the primes that divide the index [O_K : Z\[α\]]. Nothing is checked until it runs.
///
/// ```
/// use dedekind::{Primes, Search};
///
/// let search = Search::family("selmer")?.parameter("n", 2..=500).primes(Primes::Between(2, 1000));
/// let (rows, summary) = search.rows()?;
/// assert_eq!(rows[0].polynomial, "T^130 - T - 1");
/// assert_eq!(rows[0].p, 83.into());
/// assert_eq!(summary.counts.rows, 3);
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Search {
    subject: Input,
    ranges: Ranges,
    primes: Request,
    columns: Vec<Column>,
    include_reducible: bool,
    factors: bool,
    effort: u32,
    shard: (u64, u64),
    hardware: Hardware,
    /// Only inside [`members::Members`].
    listing: Option<members::Request>,
}

impl Search {
    fn new(subject: Input) -> Self {
        Self {
            subject,
            ranges: Ranges::default(),
            primes: Request::Simple(Primes::Between(2, 1_000_000)),
            columns: Vec::new(),
            factors: false,
            include_reducible: false,
            effort: DEFAULT_EFFORT,
            shard: (1, 1),
            hardware: Hardware::default(),
            listing: None,
        }
    }

    /// Searches one of the [`NamedFamily`]s.
    pub fn family(name: &str) -> Result<Self> {
        NamedFamily::find(name).map(|family| Self::polynomial(family.polynomial))
    }

    /// Searches the family given by an expression, such as `T^n + a*T + 1`.
    pub fn polynomial(expression: &str) -> Self {
        Self::new(Input::Expression(expression.into()))
    }

    /// Searches a list of polynomials.
    pub fn list(list: PolynomialList) -> Self {
        Self::new(Input::List(Arc::new(list)))
    }

    /// Gives a parameter its range. Rows are sorted by the parameters in the order of these calls.
    pub fn parameter(mut self, name: &str, range: RangeInclusive<i64>) -> Self {
        self.ranges.names.push(name.trim().into());
        self.ranges.values.push(Values::Plain(range));
        self
    }

    /// The same, by any text that `--param` takes: `3..99:4`, `3,6,10..14`, `primes:2..1e6`, `squarefree:2..300`, or
    /// ends that depend on earlier parameters.
    ///
    /// ```
    /// use dedekind::{Primes, Search};
    ///
    /// let trinomials = Search::polynomial("T^n + T^m + 4").parameter_in("n", "3..9:2").parameter_in("m", "1..n-1");
    /// let (_, summary) = trinomials.condition("gcd(n, m) == 1").primes(Primes::All).rows()?;
    /// assert_eq!(summary.counts.members, 2 + 4 + 6 + 6);
    /// # Ok::<(), dedekind::Error>(())
    /// ```
    pub fn parameter_in(mut self, name: &str, range: &str) -> Self {
        self.ranges.names.push(name.trim().into());
        self.ranges.values.push(Values::Text(range.into()));
        self
    }

    /// Keeps only the values of the parameters that meet a condition, as `--where` does. All conditions must hold.
    pub fn condition(mut self, condition: &str) -> Self {
        self.ranges.conditions.push(condition.into());
        self
    }

    /// Replaces each reducible member by its distinct irreducible factors.
    pub fn factors(self, factors: bool) -> Self {
        Self { factors, ..self }
    }

    /// Sets the primes; by default those up to 10^6.
    pub fn primes(self, primes: Primes) -> Self {
        Self { primes: Request::Simple(primes), ..self }
    }

    /// Sets the primes by any text that `--primes` takes, such as `2..100, 1009, 2000..1e6`, or the name of a
    /// parameter for the primes that divide it.
    pub fn primes_in(self, list: &str) -> Self {
        Self { primes: Request::Text(list.into()), ..self }
    }

    /// Adds an optional column.
    pub fn with(mut self, column: Column) -> Self {
        self.columns.push(column);
        self
    }

    /// Keeps the rows of members that are proved reducible.
    pub fn include_reducible(self, include_reducible: bool) -> Self {
        Self { include_reducible, ..self }
    }

    /// Sets how hard [`Primes::All`] tries to factor each discriminant: from 0 to 12, by default 2.
    pub fn effort(self, effort: u32) -> Self {
        Self { effort, ..self }
    }

    /// Does only part `number`, from 1, of `count` parts of about equal work.
    pub fn shard(self, number: u64, count: u64) -> Self {
        Self { shard: (number, count), ..self }
    }

    /// Chooses the backend, the device and the threads.
    pub fn hardware(self, hardware: Hardware) -> Self {
        Self { hardware, ..self }
    }

    /// The headings of the columns of its result.
    pub fn headings(&self) -> Vec<String> {
        let (keys, has_labels) = self.leading_headings();
        let optional = self.optional_columns().into_iter().map(Column::heading);
        columns::headings(&keys, has_labels, &columns::fixed::OF_HIT, optional)
    }

    /// The names of the numbers with which each row begins, and whether a label follows.
    fn leading_names(&self) -> (Vec<String>, bool) {
        match &self.subject {
            Input::List(list) => ([&[columns::fixed::ROW.into()], list.parameter_names()].concat(), true),
            Input::Expression(_) => (self.ranges.names.clone(), false),
        }
    }

    fn leading_headings(&self) -> (Vec<String>, bool) {
        let (names, has_labels) = self.leading_names();
        (names.iter().map(|name| columns::parameter_heading(name)).collect(), has_labels)
    }

    fn optional_columns(&self) -> Vec<Column> {
        Column::all_that(|column| self.columns.contains(&column))
    }

    pub(crate) fn job(&self, lists_members: bool, warn: Warn<'_>) -> Result<Job> {
        Budget::check_effort(self.effort)?;
        let names = &self.ranges.names;
        check_names(names)?;
        let primes = self.primes.read(names, warn)?;
        let (keys, has_labels) = self.leading_names();
        let listing = self.listing.as_ref().map(|request| request.read(&keys, has_labels, warn)).transpose()?;
        let source = match &self.subject {
            Input::List(list) if !names.is_empty() || !self.ranges.conditions.is_empty() => {
                let (cause, alternative) = match list.parameter_names() {
                    [] => ("a list has no parameters", message![", or use ", Setting::Expression]),
                    _ => ("each row gives the parameters their values", message![", or else ", Setting::Input]),
                };
                return Err(Error::input(message![
                    cause,
                    ": drop ",
                    Setting::ParameterN,
                    ", ",
                    Setting::Parameter,
                    " and ",
                    Setting::Condition,
                    alternative
                ]));
            }
            Input::List(list) => {
                check_names(list.parameter_names())?;
                Source::List(list.clone())
            }
            Input::Expression(text) => {
                let grid = self.ranges.grid(warn)?;
                let is_used = |i: usize| grid.mentions(i) || primes == JobPrimes::Dividing(i);
                Source::Family(Box::new(parse_family(text, names, &is_used, warn)?), grid)
            }
        };
        let shard = Shard::new(self.shard.0, self.shard.1)?;
        let include_reducible = self.include_reducible;
        Ok(Job {
            source,
            primes,
            factors: self.factors,
            columns: self.optional_columns(),
            include_reducible,
            effort: self.effort,
            shard,
            lists_members: lists_members || listing.is_some(),
            listing,
            negates: true,
        })
    }

    /// Runs the search and collects its rows.
    pub fn rows(&self) -> Result<(Vec<Row>, Summary)> {
        let mut rows = Vec::new();
        let summary = self.for_each(&(), |row| {
            rows.push(row);
            Ok(())
        })?;
        Ok((rows, summary))
    }

    /// Runs the search and hands over each row, in order. An error from `visit` ends the search.
    pub fn for_each(&self, observer: &dyn Observer, mut visit: impl FnMut(Row) -> Result<()>) -> Result<Summary> {
        self.stream(observer, |partial| partial.rows.into_iter().try_for_each(&mut visit))
    }

    fn stream(&self, observer: &dyn Observer, mut visit: impl FnMut(PartialResult) -> Result<()>) -> Result<Summary> {
        let started = Instant::now();
        let context = self.prepare(false, observer)?;
        let mut reporter = Reporter::new(observer);
        let mut counts = context.first_counts();
        let mut gaps = Vec::new();
        context.run(&mut Position::default(), &mut |partial, _, progress| {
            counts.add(&partial.counts);
            gap::keep(&mut gaps, &partial.gaps);
            visit(partial)?;
            reporter.report(context.engine.warnings(), &progress)
        })?;
        let description = Description::new(&context.job, false);
        let summary = Summary::new(
            description,
            context.route.kind().name().into(),
            counts,
            gaps,
            context.engine.name(),
            started.elapsed(),
        );
        Ok(summary.with_rate(&context))
    }

    /// Checks the job, chooses its route, and opens and tests the device.
    pub(crate) fn prepare(&self, lists_members: bool, observer: &dyn Observer) -> Result<Arc<Context>> {
        let warn = |doubt: Message| observer.notice(&Note::warning(doubt));
        Context::new(self.job(lists_members, &warn)?, &self.hardware, &warn, |problem| problem.cheapest_route())
    }

    /// The same job, on a route that goes on from a checkpoint. `axis` is the parameter that was sieved, if one was.
    pub(crate) fn prepare_along(&self, job: Job, axis: Option<usize>) -> Result<Arc<Context>> {
        Context::new(job, &self.hardware, &|_| (), |problem| problem.route_along(axis))
    }
}

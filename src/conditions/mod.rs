//! Tables of congruences: for a family of fixed degree, the residue classes of its parameters on which a question
//! about one prime has one answer. Every decided row is proved by tracked precision.

mod answer;
mod class;
mod closed;
mod family;
mod refinement;
mod shortening;
mod table;
mod theorem;
mod verdict;

use crate::error::{Error, ErrorKind, Result};
use crate::family::named::NamedFamily;
use crate::family::ranges::primes::{Primes, Request};
use crate::family::ranges::range::checked;
use crate::family::syntax::parser::free_parameters;
use crate::kernel::hardware::thread_count;
use crate::message::{Message, Note, Setting, Warn, message};
use crate::poly::print::{list, splitting};
use crate::search::job::{check_names, parse_family};
use crate::search::observer::{Observer, Progress, Reporter};
use crate::search::schedule::pool::Pool;
pub use answer::{Answer, Question};
pub use class::Congruence;
pub use closed::{ClosedConditions, ClosedRow, ClosedTable};
use family::Coefficients;
use refinement::Refinement;
use std::sync::Arc;
pub use table::{Condition, ConditionTable};
use verdict::Judge;

const DEFAULT_UNDECIDED: f64 = 1e-3;

/// The most classes that the tables of all primes together must be expected to need.
const MOST_CLASSES_IN_ALL: f64 = 3e7;
const MOST_PRIMES: f64 = 1e6;

/// A table of congruences on the parameters of a family, for each prime of a range.
///
/// ```
/// use dedekind::{Answer, Conditions, Question};
///
/// let tables = Conditions::polynomial("T^2 - d").primes_in("2").of(Question::Hit).tables()?;
/// assert_eq!(tables[0].densities()[0].0, Answer::Yes);
/// assert!(tables[0].text().contains("d ≡ 0, 1 (mod 4)"));
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Conditions {
    expression: String,
    fixed: Vec<(String, i64)>,
    primes: Request,
    question: Question,
    undecided: Option<f64>,
    threads: Option<usize>,
}

fn too_many(cause: String) -> Error {
    Error::input(message![cause, ": take fewer or smaller primes, or fix a parameter with ", Setting::Parameter])
}

impl Conditions {
    /// For one of the [`NamedFamily`]s.
    pub fn family(name: &str) -> Result<Self> {
        NamedFamily::find(name).map(|family| Self::polynomial(family.polynomial))
    }

    /// For the family given by an expression. Each letter but the variable is a parameter, and so is a name such as
    /// `a1`.
    pub fn polynomial(expression: &str) -> Self {
        Self {
            expression: expression.into(),
            fixed: Vec::new(),
            primes: Request::Simple(Primes::Between(2, 2)),
            question: Question::default(),
            undecided: None,
            threads: None,
        }
    }

    /// Fixes a parameter.
    pub fn parameter(mut self, name: &str, value: i64) -> Self {
        self.fixed.push((name.trim().into(), value));
        self
    }

    /// Sets the range of primes; by default 2 alone.
    pub fn primes(self, primes: Primes) -> Self {
        Self { primes: Request::Simple(primes), ..self }
    }

    /// Sets the primes by a list of numbers and ranges. One number B means `2..B`, as it does in a search.
    pub fn primes_in(self, list: &str) -> Self {
        Self { primes: Request::Text(list.into()), ..self }
    }

    /// Sets the question; by default [`Question::Hit`].
    pub fn of(self, question: Question) -> Self {
        Self { question, ..self }
    }

    /// Sets the density that may stay undecided at each prime; by default 1/1000. A table of hits is always complete.
    pub fn undecided(self, density: f64) -> Self {
        Self { undecided: Some(density), ..self }
    }

    /// Sets the number of threads; by default all cores. It never changes a table.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The tables of all the primes.
    pub fn tables(&self) -> Result<Vec<ConditionTable>> {
        let mut tables = Vec::new();
        self.for_each(&(), |table| {
            tables.push(table);
            Ok(())
        })?;
        Ok(tables)
    }

    /// The free parameters, the coefficients, and the family as text and in LaTeX.
    fn read_family(
        &self,
        settings: &[(String, i64)],
        warn: Warn<'_>,
    ) -> Result<(Vec<String>, Coefficients, [String; 2])> {
        let (fixed, values): (Vec<String>, Vec<i64>) = settings.iter().cloned().unzip();
        values.iter().try_for_each(|&value| checked(value..=value).map(drop))?;
        check_names(&fixed)?;
        let free = free_parameters(&self.expression, &fixed);
        let names = [&free[..], &fixed].concat();
        check_names(&names)?;
        let family = parse_family(&self.expression, &names, &|_| false, warn)?;
        let coefficients = Coefficients::new(&family, free.len(), &values)?;
        let settings = list(settings.iter().map(|(name, value)| format!("{name} = {value}")));
        let text = family.spelling() + &if fixed.is_empty() { String::new() } else { format!(", with {settings},") };
        let latex = theorem::latex_polynomial(&coefficients, &free);
        Ok((free, coefficients, [text, latex]))
    }

    /// The primes, once the options are checked.
    fn listed_primes(&self, warn: Warn<'_>) -> Result<Vec<u64>> {
        if let Some(density) = self.undecided.filter(|density| !(0.0..=1.0).contains(density)) {
            let given = Setting::Undecided.at(density);
            return Err(Error::input(message![given, " is no density: give a number from 0 to 1"]));
        }
        let scope = self.primes.read(&[], warn)?;
        let primes = scope.listed().ok_or_else(|| Error::input("conditions needs a range of primes, such as 2..7"))?;
        if primes.estimated_count() > MOST_PRIMES {
            return Err(too_many(format!("the range has more than {MOST_PRIMES} primes")));
        }
        let listed: Vec<u64> = primes.blocks(0..u64::MAX).flatten().collect();
        if listed.is_empty() { Err(Error::input(format!("there is no prime in {primes}"))) } else { Ok(listed) }
    }

    /// The density that may stay open.
    fn allowance(&self, judge: &Judge) -> f64 {
        if judge.is_finite() { 0.0 } else { self.undecided.unwrap_or(DEFAULT_UNDECIDED) }
    }

    /// Hands over the tables in the order of their primes. An error from `visit` ends the work. If the observer asks to
    /// stop, the table at hand is handed over with more left undecided, and then the error is that of an interruption.
    pub fn for_each(&self, observer: &dyn Observer, mut visit: impl FnMut(ConditionTable) -> Result<()>) -> Result<()> {
        let warn = |doubt: Message| observer.notice(&Note::warning(doubt));
        let primes = self.listed_primes(&warn)?;
        let (parameters, coefficients, spellings) = self.read_family(&self.fixed, &warn)?;
        let family = Arc::new(coefficients);
        let judge = |p: u64| Judge::new(family.clone(), self.question, p);
        let size = |&p: &u64| Ok((p, judge(p).checked_size(parameters.len())?));
        let sizes: Vec<(u64, f64)> = primes.iter().map(size).collect::<Result<_>>()?;
        let total: f64 = sizes.iter().map(|(_, size)| size).sum();
        if total > MOST_CLASSES_IN_ALL {
            return Err(too_many(format!("the tables would pass the limit of {MOST_CLASSES_IN_ALL} classes in all")));
        }

        let pool = Pool::new(&[thread_count(self.threads)?])?;
        let mut reporter = Reporter::new(observer);
        let mut done = 0.0;
        let mut work = 0.0;
        for (p, size) in sizes {
            let mut report = |share: f64, classes: u64| {
                work += classes as f64;
                reporter.report(
                    Vec::new(),
                    &Progress { phase: "refining", fraction: (done + share * size) / total, work, unit: "classes" },
                )
            };
            let allowance = self.allowance(&judge(p));
            let partition = Refinement::new(judge(p), &pool, allowance).run(parameters.len(), &mut report)?;
            if let Some(pairs) = &partition.undecided_splitting {
                observer.notice(&Note::warning(format!(
                    "some members split at {p} as {}, and above degree 7 that need not fix the exponent in i(K): such \
                     classes stay undecided at any depth",
                    splitting(pairs)
                )));
            }
            let is_interrupted = partition.is_interrupted;
            let rows = ConditionTable::rows_of(partition, parameters.len(), p);
            visit(ConditionTable {
                p,
                parameters: parameters.clone(),
                rows,
                question: self.question,
                spellings: spellings.clone(),
            })?;
            if is_interrupted || observer.should_stop() {
                let message = format!(
                    "interrupted; the tables end at p = {p}, where more may be undecided than was asked, but every row is true"
                );
                return Err(Error::new(ErrorKind::Interrupted, message));
            }
            done += size;
        }
        Ok(())
    }
}

//! Closed tables: finitely many conditions, which may speak of valuations and unit parts, in place of endless residue
//! classes.

mod classes;
mod clause;
mod hypothesis;
mod region;
mod table;
mod theorem;
mod trinomial;

use super::answer::Question;
use super::family::Coefficients;
use super::refinement::Refinement;
use super::verdict::Judge;
use super::{Conditions, MOST_PRIMES};
use crate::error::{Error, Result, abridge};
use crate::family::syntax::expression::Expr;
use crate::kernel::hardware::thread_count;
use crate::message::{Message, Note, Setting, Warn, message};
use crate::search::columns::parameter_heading;
use crate::search::job::check_names;
use crate::search::observer::{Observer, Progress, Reporter};
use crate::search::ranges::{Ranges, Values, read_conditions};
use crate::search::schedule::pool::Pool;
use hypothesis::{Hypothesis, Reader};
use region::Region;
use std::sync::Arc;
use table::{Cases, Subject};
pub use table::{ClosedRow, ClosedTable};
use trinomial::Trinomial;

/// Beyond this, a valuation is easier to read than a congruence.
const LONGEST_MODULUS: u64 = 20_000;

/// Unless a density is asked for, a family that is no trinomial is refined into about so many classes at most.
const USUAL_CLASSES: u64 = 20_000;

/// The most values of the parameters that have ranges.
const MOST_FAMILIES: u64 = 10_000;

/// Names that the rows and their conditions have for other things.
const RESERVED: [&str; 4] = ["disc", "condition", "value", "density"];

/// Finite theorems on the parameters of a family, for each prime of a range.
///
/// ```
/// use dedekind::{Answer, Conditions, Question};
///
/// let tables = Conditions::polynomial("T^3 + a*T + b").of(Question::Common).closed().tables()?;
/// let values: Vec<&Answer> = tables[0].rows.iter().map(|row| &row.value).collect();
/// assert_eq!(values, [&Answer::Scales, &Answer::Yes, &Answer::No]);
/// assert_eq!(tables[0].rows[1].density.to_string(), "1/24");
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ClosedConditions {
    conditions: Conditions,
    ranges: Vec<(String, String)>,
    hypotheses: Vec<String>,
}

/// The family at one value of the parameters that have ranges.
struct Instance {
    family: Arc<Coefficients>,
    subject: Subject,
    /// Of all parameters that are not free.
    values: Vec<i64>,
    ranged: Vec<(String, i64)>,
    /// Of all parameters, the free ones first.
    names: Vec<String>,
    hypotheses: Vec<Expr>,
}

impl Conditions {
    /// The same tables in closed form.
    pub fn closed(self) -> ClosedConditions {
        ClosedConditions { conditions: self, ranges: Vec::new(), hypotheses: Vec::new() }
    }
}

impl Instance {
    fn region(&self, p: u64) -> Result<Region> {
        let free = self.subject.free.len();
        let reader = Reader { free, values: &self.values, p: p.into() };
        let refuse = |part: &Expr| {
            let cause = format!(
                ": the hypothesis {} cannot be read at p = {p}; use congruences, valuations against numbers, issquarefree and \
                 gcd, and join conditions at different primes only by &&",
                abridge(part.spell(&self.names))
            );
            Error::input(message!["in ", Setting::Condition, cause])
        };
        let parts = self.hypotheses.iter().map(|condition| reader.read(condition).map_err(refuse));
        // A member that scales is a hit, which says more than that it scales.
        let weights = region::weights(&self.family, free).filter(|_| self.subject.question != Question::Hit);
        Ok(Region { p, hypothesis: Hypothesis::all(parts.collect::<Result<Vec<_>>>()?), weights })
    }
}

impl ClosedConditions {
    /// Gives a range to a parameter, as to one in an exponent. Each value has its own tables. A range may use earlier
    /// ones.
    pub fn parameter_in(mut self, name: &str, range: &str) -> Self {
        self.ranges.push((name.trim().into(), range.into()));
        self
    }

    /// Adds a hypothesis, as `--where` does: congruences, valuations, `issquarefree` and `gcd`.
    pub fn supposing(mut self, hypothesis: &str) -> Self {
        self.hypotheses.push(hypothesis.into());
        self
    }

    /// All the tables.
    pub fn tables(&self) -> Result<Vec<ClosedTable>> {
        let mut tables = Vec::new();
        self.for_each(&(), |table| {
            tables.push(table);
            Ok(())
        })?;
        Ok(tables)
    }

    fn instance(&self, ranged: Vec<(String, i64)>, warn: Warn<'_>) -> Result<Instance> {
        let fixed = [&ranged[..], &self.conditions.fixed].concat();
        let (free, family, spellings) = self.conditions.read_family(&fixed, warn)?;
        let (others, values): (Vec<String>, Vec<i64>) = fixed.into_iter().unzip();
        let names = [&free[..], &others].concat();
        if let Some(name) = names.iter().find(|name| RESERVED.contains(&name.as_str())) {
            return Err(Error::input(format!(
                "cannot use the parameter '{name}': a closed table has that name; choose another"
            )));
        }
        let hypotheses = read_conditions(&self.hypotheses, &names, warn)?;
        let spelled = hypotheses.iter().map(|condition| condition.spell(&names)).collect();
        let subject = Subject { question: self.conditions.question, spellings, free, hypotheses: spelled };
        Ok(Instance { family: Arc::new(family), subject, values, ranged, names, hypotheses })
    }

    fn instances(&self, warn: Warn<'_>) -> Result<Vec<Instance>> {
        let fixed = self.conditions.fixed.iter().map(|(name, value)| (name.clone(), Values::Plain(*value..=*value)));
        let ranged = self.ranges.iter().map(|(name, text)| (name.clone(), Values::Text(text.clone())));
        let (names, values): (Vec<String>, Vec<Values>) = fixed.chain(ranged).unzip();
        check_names(&names)?;
        let grid = Ranges { names: names.clone(), values, conditions: Vec::new() }.grid(warn)?;
        if grid.size() > MOST_FAMILIES {
            return Err(Error::input(format!(
                "the ranges have more than {MOST_FAMILIES} values: give one only to a parameter in an exponent, and leave the \
                 others free"
            )));
        }
        let points = (0..grid.size()).filter(|&point| grid.skip(point).is_none());
        let instance = |(i, point): (usize, u64)| {
            let ranged = names.iter().cloned().zip(grid.values(point)).skip(self.conditions.fixed.len()).collect();
            self.instance(ranged, if i == 0 { warn } else { &|_| () })
        };
        points.enumerate().map(instance).collect()
    }

    fn by_classes(
        &self,
        instance: &Instance,
        region: &Region,
        pool: &Pool,
        report: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Cases> {
        let Subject { question, free, .. } = &instance.subject;
        let (p, outer) = (region.p, region.clone());
        let mut judge = Judge::new(instance.family.clone(), *question, p);
        judge.is_ignored = Some(Box::new(move |class| outer.holds(&classes::digits(class, p)) == Ok(false)));
        let allowance = self.conditions.allowance(&judge);
        let least = judge.checked_size(free.len())? as u64;
        let refinement = Refinement::new(judge, pool, allowance);
        let is_open_ended = self.conditions.undecided.is_none() && allowance > 0.0;
        let refinement = refinement.closing(is_open_ended.then_some(USUAL_CLASSES + 2 * least));
        let partition = refinement.run(free.len(), &mut |_, _| report())?;
        if partition.is_interrupted {
            return Err(Error::interrupted());
        }
        let obstacle = match Trinomial::recognise(&instance.family) {
            _ if partition.undecided_splitting.is_some() => UNFIXED_EXPONENT,
            _ if *question == Question::Basis => "the basis needs ever more digits of the parameters",
            Some(_) => "the closed form of this trinomial has too many cells at this prime",
            None => {
                "the answer needs ever more digits near the zeros of the discriminant, and such branches are closed only for \
                     T^n + a*T^m + b with n <= 64"
            }
        };
        let cases = classes::cases(partition, *question, region, free.len())?;
        Ok(Cases { cases, obstacle: Some(obstacle.into()), ..Cases::default() })
    }

    /// `None` if no member meets the hypotheses.
    fn table(
        &self,
        instance: &Instance,
        p: u64,
        pool: &Pool,
        report: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Option<ClosedTable>> {
        let Subject { question, free, .. } = &instance.subject;
        let mut region = instance.region(p)?;
        let whole = region.supposed_density(&vec![0; free.len()])?;
        if whole.is_zero() {
            return Ok(None);
        }
        let is_trivial = Judge::new(instance.family.clone(), *question, p).trivial_answer().is_some();
        let is_endless = !is_trivial && !matches!(question, Question::Hit | Question::Basis);
        let closed = match Trinomial::recognise(&instance.family).filter(|_| is_endless) {
            Some(trinomial) => trinomial.cases(*question, &region, free, report)?,
            None => None,
        };
        let cases = match closed {
            Some(cases) => Cases { obstacle: Some(UNFIXED_EXPONENT.into()), ..cases },
            None => {
                // Classes have moduli of one word. Beyond that, the members that scale stay among the undecided.
                let lost = region
                    .weights
                    .take_if(|weights| !is_trivial && weights.iter().any(|&k| p.checked_pow(k).is_none()));
                let cases = self.by_classes(instance, &region, pool, report)?;
                let is_out_of_range = lost.is_some() && free.len() == 1;
                if is_out_of_range {
                    Cases { obstacle: Some("a modulus would pass 2^63".into()), ..cases }
                } else {
                    cases
                }
            }
        };
        let cases = Cases { scaling: region.scaling()?, ..cases };
        let mut table = ClosedTable::new(p, instance.subject.clone(), cases, &region.hypothesis, &whole);
        table.parameters = instance.ranged.iter().map(|(name, value)| (parameter_heading(name), *value)).collect();
        Ok(Some(table))
    }

    /// Hands over the tables, in the order of the ranges and then of the primes. An error from `visit` ends the work.
    pub fn for_each(&self, observer: &dyn Observer, mut visit: impl FnMut(ClosedTable) -> Result<()>) -> Result<()> {
        let warn = |doubt: Message| observer.notice(&Note::warning(doubt));
        let primes = self.conditions.listed_primes(&warn)?;
        let instances = self.instances(&warn)?;
        let total = (instances.len() * primes.len()) as f64;
        if total > MOST_PRIMES {
            return Err(Error::input(format!(
                "there would be more than {MOST_PRIMES} tables: take fewer primes or values"
            )));
        }
        let jobs = || instances.iter().flat_map(|instance| primes.iter().map(move |&p| (instance, p)));
        // A hypothesis is refused before any table is written.
        jobs().try_for_each(|(instance, p)| instance.region(p).map(drop))?;
        let pool = Pool::new(&[thread_count(self.conditions.threads)?])?;
        let mut reporter = Reporter::new(observer);
        let mut has_table = false;
        for (done, (instance, p)) in jobs().enumerate() {
            let progress =
                Progress { phase: "closing", fraction: done as f64 / total, work: done as f64, unit: "tables" };
            let mut report = || reporter.report(Vec::new(), &progress);
            report()?;
            if let Some(table) = self.table(instance, p, &pool, &mut report)? {
                has_table = true;
                visit(table)?;
            } else if instance.ranged.is_empty() {
                return Err(no_member());
            }
        }
        if has_table { Ok(()) } else { Err(no_member()) }
    }
}

const UNFIXED_EXPONENT: &str = "above degree 7, the splitting need not fix the exponent in i(K)";

fn no_member() -> Error {
    Error::input(message!["in ", Setting::Condition, ": no values of the parameters meet the hypotheses"])
}

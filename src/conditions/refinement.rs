//! Splits classes until few enough are left open. Each round splits all open classes once, so those of one round have
//! the same density.

use super::answer::Answer;
use super::class::{Class, everything, split};
use super::shortening::ValuedClass;
use super::verdict::{ClassModP, ClassVerdict, Judge};
use crate::error::{Error, ErrorKind, Result};
use crate::message::{Setting, message};
use crate::search::schedule::pool::Pool;
use std::collections::HashMap;
use std::sync::Arc;

/// The most classes that are judged for one prime. They take a few hundred megabytes.
pub const MOST_CLASSES: u64 = 3_000_000;

/// No modulus passes this.
const LARGEST_MODULUS: u64 = 1 << 63;

/// Once few enough classes are open, this many more are judged, in the hope that none will be.
const BONUS: u64 = 5000;

/// From this many classes on, a table whose growth would take it this many times past the limit is given up.
const FORECAST_FROM: u64 = 30_000;
const FORECAST_MARGIN: f64 = 10.0;

const CLASSES_PER_JOB: usize = 128;

/// The place of [`Answer::Undecided`] among the answers.
const UNDECIDED: u32 = 0;

type Open = (Class, usize, Option<Arc<ClassModP>>);

/// A partition into classes. A row's value is its place among the answers.
pub struct Partition {
    pub rows: Vec<ValuedClass>,
    pub answers: Vec<Answer>,
    pub is_interrupted: bool,
    /// The first splitting that left a class undecided for good.
    pub undecided_splitting: Option<Vec<(u64, u64)>>,
}

pub struct Refinement<'a> {
    judge: Arc<Judge>,
    pool: &'a Pool,
    /// The density that may stay open.
    allowance: f64,
    /// With this, it stops there and not at the allowance, if that comes first.
    most_classes: Option<u64>,
    bonus: u64,
    rows: Vec<ValuedClass>,
    answers: HashMap<Answer, u32>,
    open: Vec<Open>,
    /// How many classes each round has left open, and how many were judged in all.
    history: Vec<usize>,
    judged: u64,
    undecided_splitting: Option<Vec<(u64, u64)>>,
}

/// Is told the share of the work that is done, and how many more classes were judged. It may ask to stop.
pub type Report<'a> = dyn FnMut(f64, u64) -> Result<()> + 'a;

impl<'a> Refinement<'a> {
    pub fn new(judge: Judge, pool: &'a Pool, allowance: f64) -> Self {
        let answers = HashMap::from([(Answer::Undecided, UNDECIDED)]);
        Self {
            judge: Arc::new(judge),
            pool,
            allowance,
            most_classes: None,
            bonus: BONUS,
            rows: Vec::new(),
            answers,
            open: Vec::new(),
            history: Vec::new(),
            judged: 0,
            undecided_splitting: None,
        }
    }

    /// For a closed table, which should be finished wherever its branches are finite, however large p is.
    pub fn closing(self, most_classes: Option<u64>) -> Self {
        Self { most_classes, bonus: BONUS.max(self.judge.p.saturating_mul(64).min(MOST_CLASSES)), ..self }
    }

    pub fn run(mut self, parameters: usize, report: &mut Report<'_>) -> Result<Partition> {
        let verdict = self.judge.verdict(&everything(parameters), None);
        self.record(everything(parameters), verdict);
        self.history.push(self.open.len());
        let is_interrupted = match self.refine(report) {
            Err(error) if error.kind() == ErrorKind::Interrupted => true,
            outcome => outcome.map(|()| false)?,
        };
        self.rows.extend(self.open.into_iter().map(|(class, ..)| ValuedClass { class, value: UNDECIDED }));
        let mut answers: Vec<(Answer, u32)> = self.answers.into_iter().collect();
        answers.sort_by_key(|&(_, place)| place);
        Ok(Partition {
            rows: self.rows,
            answers: answers.into_iter().map(|(answer, _)| answer).collect(),
            is_interrupted,
            undecided_splitting: self.undecided_splitting,
        })
    }

    fn record(&mut self, class: Class, verdict: ClassVerdict) {
        self.judged += 1;
        match verdict {
            ClassVerdict::Split { parameter, residues } => self.open.push((class, parameter, residues)),
            ClassVerdict::Undecided(splitting) => {
                self.undecided_splitting.get_or_insert(splitting);
                self.rows.push(ValuedClass { class, value: UNDECIDED });
            }
            ClassVerdict::Proved(answer) => {
                let next = self.answers.len() as u32;
                self.rows.push(ValuedClass { class, value: *self.answers.entry(answer).or_insert(next) });
            }
        }
    }

    /// Of the classes that a round left open. It is rounded up.
    fn open_density(&self, round: usize) -> f64 {
        self.history[round] as f64 / (self.judge.p as f64).powi(round as i32) * (1.0 + 1e-12)
    }

    /// How many classes will have been judged after the next round, if its moduli fit.
    fn after_next_round(&self) -> Option<u64> {
        let fits = |(class, parameter, _): &Open| class[*parameter].modulus <= LARGEST_MODULUS / self.judge.p;
        self.open
            .iter()
            .all(fits)
            .then(|| self.judged.saturating_add(self.judge.p.saturating_mul(self.open.len() as u64)))
    }

    /// Whether the later half of the rounds so far shows that the limit will be far too low.
    fn is_hopeless(&self) -> bool {
        let last = self.history.len() - 1;
        let middle = self.history.len() * 2 / 3;
        if self.judged < FORECAST_FROM || middle + 4 > last {
            return false;
        }
        let growth = (self.history[last] as f64 / self.history[middle] as f64).ln();
        let fall = (self.open_density(middle) / self.open_density(last)).ln();
        let to_fall = (self.open_density(last) / self.allowance).ln();
        growth > 0.0
            && fall > 0.0
            && self.history[last] as f64 * (growth * to_fall / fall).exp() > FORECAST_MARGIN * MOST_CLASSES as f64
            && !self.judge.is_finite()
    }

    fn refine(&mut self, report: &mut Report<'_>) -> Result<()> {
        while self.open_density(self.history.len() - 1) > self.allowance {
            if self.most_classes.is_some_and(|most| self.after_next_round().is_none_or(|judged| judged > most)) {
                break;
            }
            if self.after_next_round().is_none_or(|judged| judged > MOST_CLASSES) || self.is_hopeless() {
                return Err(self.too_large());
            }
            self.round(report)?;
        }
        let rows = self.rows.len();
        let open = self.open.clone();
        let undecided_splitting = self.undecided_splitting.clone();
        let most = self.judged + self.bonus;
        while !self.open.is_empty() {
            if self.after_next_round().is_none_or(|judged| judged > most) {
                self.rows.truncate(rows);
                self.open = open;
                self.undecided_splitting = undecided_splitting;
                break;
            }
            self.round(report)?;
        }
        Ok(())
    }

    fn too_large(&self) -> Error {
        let p = self.judge.p;
        let density = self.open_density(self.history.len() - 1);
        let mut message = message![format!(
            "the table at p = {p} would pass the limit of {MOST_CLASSES} classes, or of moduli up to 2^63: "
        )];
        if density < 0.5 && !self.judge.is_finite() {
            message = message![message, "give ", Setting::Undecided.at(format!("{:.0e}", 1.5 * density)), " or more, "];
        }
        Error::input(message![message, "fix a parameter with ", Setting::Parameter, ", or take smaller primes"])
    }

    /// If it is stopped, the classes that it has not come to stay open.
    fn round(&mut self, report: &mut Report<'_>) -> Result<()> {
        let judge = self.judge.clone();
        let parents = std::mem::take(&mut self.open);
        let round = self.history.len() - 1;
        let parts = || {
            parents.iter().flat_map(|(class, parameter, residues)| {
                split(class, *parameter, judge.p).map(|part| (part, residues.clone()))
            })
        };
        let mut waiting = parts();
        let jobs = std::iter::from_fn(|| {
            let classes = waiting.by_ref().take(CLASSES_PER_JOB).collect::<Vec<_>>();
            let judge = judge.clone();
            let each = move |(class, residues): (Class, _)| (judge.verdict(&class, residues), class);
            (!classes.is_empty()).then_some(move || Ok(classes.into_iter().map(each).collect::<Vec<_>>()))
        });
        // The work grows about as the open density falls.
        let share = (self.allowance / self.open_density(round)).min(1.0);
        let pool = self.pool;
        let mut done = 0;
        let outcome = pool.run(jobs, |verdicts| {
            let count = verdicts.as_ref().map_or(0, Vec::len);
            verdicts.into_iter().flatten().for_each(|(verdict, class)| self.record(class, verdict));
            done += count;
            report(share, count as u64)
        });
        self.open.extend(parts().skip(done).map(|(class, residues)| (class, 0, residues)));
        self.history.push(self.open.len());
        outcome
    }
}

//! A condition on the parameters and the columns of a member.
//!
//! A test on a cell that does not apply, such as the group of a reducible member, is void: neither it nor its negation
//! holds. A test on a cell that is not known is open, and so is the condition, unless the other tests decide it.

mod reading;

use super::columns::{Cost, MemberColumn};
use super::facts::{Facts, Known, Missing};
use crate::family::ranges::formula::holds;
use crate::family::syntax::expression::{At, Expr};
use crate::family::syntax::function::Comparison;
use crate::field::galois::GaloisLimit;
use crate::field::galois::names::Named;
use crate::message::{Message, Setting, message};
use crate::search::columns::cell::Cell;
use crate::search::row::Status;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::cmp::Ordering;

/// The order of the work where the discriminant fits a word, and where factoring it may take long.
const WORD_ORDER: [Cost; 9] = order(Cost::IndexPrimes, Cost::Group);
const LONG_ORDER: [Cost; 9] = order(Cost::Group, Cost::IndexPrimes);

const fn order(fourth: Cost, fifth: Cost) -> [Cost; 9] {
    use Cost::{AllPrimes, Discriminant, Generators, Lattice, MinimalIndex, Nothing, Signature};
    [Nothing, Discriminant, Signature, fourth, fifth, AllPrimes, Lattice, Generators, MinimalIndex]
}

/// A member as a condition sees it.
pub struct Subject<'a> {
    pub key: &'a [i64],
    pub label: Option<&'a str>,
    /// Only the status, if it could not be written down.
    pub facts: Result<&'a Facts, Status>,
}

/// Why a member that could not be written down has no cells.
pub fn missing_for(status: Status) -> Missing {
    if status == Status::Undefined { Missing::Inapplicable } else { Missing::TooLarge }
}

pub enum Verdict {
    Holds,
    Fails,
    Undecided(Message),
}

/// A number that a formula may name.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Quantity {
    /// A parameter, or the number of a row.
    Key(usize),
    Column(MemberColumn),
    /// Of a list, from 0.
    Entry(MemberColumn, usize),
    Length(MemberColumn),
}

/// A formula, with the quantity for each of the names that it has, by their numbers.
#[derive(Clone, Debug)]
struct Formula {
    expression: Expr,
    quantities: Vec<(usize, Quantity)>,
}

#[derive(Clone, Debug)]
enum Question {
    Formula(Formula),
    /// The formula compares the index with a number. A divisor of the index may settle that.
    IndexAgainst(Formula, Comparison, BigInt),
    Group(Named),
    Cell(MemberColumn, Cell),
    /// "Unknown" is an answer only to the question whether it is unknown.
    Monogenic(Option<bool>),
    Status(Status),
    Label(String),
    Polynomial(String),
}

#[derive(Clone, Debug)]
enum Test {
    Question(Cost, Question),
    Not(Box<Test>),
    /// The cheapest come first.
    All(Vec<Test>),
    Any(Vec<Test>),
}

#[derive(Clone, Debug)]
pub struct Keep {
    test: Test,
    costs: Vec<Cost>,
    /// Each condition in one fixed spelling, by which a stored job is recognised.
    pub spellings: Vec<String>,
}

/// In this order, "and" takes the least and "or" the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    False,
    Void,
    True,
}

/// The least and the greatest that a test may come to, and why it is open.
struct Outcome {
    least: Truth,
    most: Truth,
    reason: Option<Message>,
}

impl Truth {
    fn negated(self) -> Self {
        [Self::True, Self::Void, Self::False][self as usize]
    }
}

impl Outcome {
    fn exactly(truth: Truth) -> Self {
        Self { least: truth, most: truth, reason: None }
    }

    fn of(holds: bool) -> Self {
        Self::exactly(if holds { Truth::True } else { Truth::False })
    }

    fn open(reason: Option<Message>) -> Self {
        Self { least: Truth::False, most: Truth::True, reason }
    }

    fn of_cell(heading: &str, holds: Known<bool>) -> Self {
        match holds {
            Ok(holds) => Self::of(holds),
            Err(Missing::Inapplicable) => Self::exactly(Truth::Void),
            Err(missing) => Self::open(Some(message![format!("{heading} is not known, as "), missing.reason()])),
        }
    }

    /// Joins the outcomes of some tests, up to the first that comes to the `decisive` value.
    fn join(outcomes: impl Iterator<Item = Self>, pick: fn(Truth, Truth) -> Truth, decisive: Truth) -> Self {
        let mut all = Self::exactly(decisive.negated());
        for one in outcomes {
            all = Self {
                least: pick(all.least, one.least),
                most: pick(all.most, one.most),
                reason: all.reason.or(one.reason),
            };
            if (all.least, all.most) == (decisive, decisive) {
                return Self::exactly(decisive);
            }
        }
        all
    }
}

impl Subject<'_> {
    fn facts(&self) -> Known<&Facts> {
        self.facts.map_err(missing_for)
    }

    fn cell(&self, column: MemberColumn) -> Known<Cell> {
        column.of(self.facts()?)
    }

    fn number(&self, quantity: Quantity) -> Known<Expr> {
        let entries = |column: MemberColumn| match self.cell(column)? {
            Cell::Integers(entries) => Ok(entries),
            _ => unreachable!("only a list has entries"),
        };
        Ok(Expr::Number(match quantity {
            Quantity::Key(i) => self.key[i].into(),
            Quantity::Entry(column, i) => entries(column)?.into_iter().nth(i).ok_or(Missing::Inapplicable)?,
            Quantity::Length(column) => entries(column)?.len().into(),
            Quantity::Column(column) => match self.cell(column)? {
                Cell::Integer(n) => n,
                Cell::Fraction(x) => {
                    let [top, bottom] = [x.numerator(), x.denominator()].map(|n| Expr::Number(n.clone()));
                    return Ok(Expr::Product(vec![top, Expr::Reciprocal(Box::new(bottom), At(0))]));
                }
                _ => unreachable!("a formula names only numbers"),
            },
        }))
    }

    fn formula(&self, Formula { expression, quantities }: &Formula) -> Outcome {
        let mut words = vec![0; quantities.last().map_or(0, |&(name, _)| name + 1)];
        let mut large = Vec::new();
        let mut unknown = None;
        for &(name, quantity) in quantities {
            match self.number(quantity) {
                Ok(Expr::Number(n)) if n.bits() < 64 => words[name] = n.to_i64().unwrap_or_default(),
                Ok(value) => large.push((name, value)),
                Err(Missing::Inapplicable) => return Outcome::exactly(Truth::Void),
                Err(missing) => unknown = unknown.or(Some((quantity, missing))),
            }
        }
        if let Some((quantity, missing)) = unknown {
            return Outcome::of_cell(quantity.column().map_or("", MemberColumn::heading), Err(missing));
        }
        let verdict =
            if large.is_empty() { holds(expression, &words) } else { holds(&expression.with(&large), &words) };
        verdict.map_or_else(|refusal| Outcome::open(Some(refusal.message)), Outcome::of)
    }

    fn has_group(&self, named: &Named) -> Known<bool> {
        let facts = self.facts()?;
        match facts.galois_group() {
            Ok(group) => Ok(named.is(group)),
            Err(Missing::Group(limit)) if !named.may_be(facts.member().degree(), limit == GaloisLimit::Imprimitive) => {
                Ok(false)
            }
            Err(missing) => Err(missing),
        }
    }

    /// A status that only says that nothing is known rules out no better one.
    fn has_status(&self, wanted: Status) -> Outcome {
        let status = self.facts.map_or_else(|status| status, Facts::status);
        let is_open = |status: Status| matches!(status, Status::Unknown | Status::Undecided);
        let may_be_reducible = self.facts.is_ok_and(|facts| facts.index().err() == Some(Missing::Irreducibility));
        let is_possible = match wanted {
            Status::Maximal | Status::NotMaximal => is_open(status),
            Status::Reducible | Status::Inseparable => may_be_reducible,
            _ => false,
        };
        if is_possible {
            Outcome::open(Some(format!("the status is only {}", status.word()).into()))
        } else {
            Outcome::of(status == wanted)
        }
    }

    fn answer(&self, question: &Question) -> Outcome {
        match question {
            Question::Formula(formula) => self.formula(formula),
            Question::IndexAgainst(formula, comparison, bound) => {
                match self.facts().and_then(Facts::divisor_of_index) {
                    Ok(divisor) if divisor > *bound => Outcome::of(comparison.holds(Ordering::Greater)),
                    _ => self.formula(formula),
                }
            }
            Question::Group(named) => Outcome::of_cell("the Galois group", self.has_group(named)),
            Question::Cell(column, cell) => {
                Outcome::of_cell(column.heading(), self.cell(*column).map(|own| own == *cell))
            }
            Question::Monogenic(wanted) => match self.facts().and_then(Facts::verdict) {
                Ok(verdict) if verdict.monogenic.is_none() && wanted.is_some() => {
                    Outcome::open(Some(format!("monogenic is not known, as {}", verdict.reason).into()))
                }
                verdict => Outcome::of_cell("monogenic", verdict.map(|verdict| verdict.monogenic == *wanted)),
            },
            Question::Status(status) => self.has_status(*status),
            Question::Label(label) => Outcome::of(self.label == Some(label)),
            Question::Polynomial(text) => {
                Outcome::of_cell("the polynomial", self.facts().map(|facts| facts.member().to_string() == *text))
            }
        }
    }

    /// Questions of other costs are left open.
    fn outcome(&self, test: &Test, costs: &[Cost]) -> Outcome {
        let of_part = |test: &Test| self.outcome(test, costs);
        match test {
            Test::Question(cost, question) if costs.contains(cost) => self.answer(question),
            Test::Question(..) => Outcome::open(None),
            Test::Not(inner) => {
                let Outcome { least, most, reason } = self.outcome(inner, costs);
                Outcome { least: most.negated(), most: least.negated(), reason }
            }
            Test::All(tests) => Outcome::join(tests.iter().map(of_part), Truth::min, Truth::False),
            Test::Any(tests) => Outcome::join(tests.iter().map(of_part), Truth::max, Truth::True),
        }
    }

    fn order(&self) -> &'static [Cost] {
        if self.facts.is_ok_and(Facts::has_word_discriminant) { &WORD_ORDER } else { &LONG_ORDER }
    }
}

impl Quantity {
    fn column(self) -> Option<MemberColumn> {
        match self {
            Self::Key(_) => None,
            Self::Column(column) | Self::Entry(column, _) | Self::Length(column) => Some(column),
        }
    }
}

impl Keep {
    pub fn costs(&self) -> impl Iterator<Item = Cost> {
        self.costs.iter().copied()
    }

    /// Allows one more cost at a time, until the condition is decided.
    fn decide(&self, subject: &Subject<'_>, order: &[Cost]) -> Verdict {
        let mut reason = None;
        for last in (0..order.len()).filter(|&i| i == 0 || self.costs.contains(&order[i])) {
            match subject.outcome(&self.test, &order[..=last]) {
                Outcome { least: Truth::True, .. } => return Verdict::Holds,
                Outcome { most: Truth::False | Truth::Void, .. } => return Verdict::Fails,
                open => reason = open.reason,
            }
        }
        Verdict::Undecided(message![Setting::Keep, " is not decided: ", reason.unwrap_or_default()])
    }

    pub fn fails_before_factoring(&self, subject: &Subject<'_>) -> bool {
        let order = if self.costs.contains(&Cost::Group) { subject.order() } else { &WORD_ORDER };
        let before = order.split(|&cost| cost == Cost::IndexPrimes).next().unwrap_or_default();
        before.iter().any(|cost| self.costs.contains(cost)) && matches!(self.decide(subject, before), Verdict::Fails)
    }

    /// Once the primes of the index are tested.
    pub fn verdict(&self, subject: &Subject<'_>) -> Verdict {
        self.decide(subject, &WORD_ORDER)
    }
}

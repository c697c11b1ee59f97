//! Reads a condition on members. Each heading, quoted text and list in it becomes one more name for the parser of
//! conditions, and then each name is checked against the place where it stands.

use super::super::columns::{Cost, MemberColumn, verdict_word};
use super::{Formula, Keep, Quantity, Question, Test};
use crate::error::{Error, Result, abridge};
use crate::family::member::Member;
use crate::family::syntax::expression::Expr;
use crate::family::syntax::fault::Fault;
use crate::family::syntax::function::{Comparison, Function, SIGNATURES};
use crate::family::syntax::parser::{Dialect, parse_as};
use crate::family::syntax::pasted;
use crate::field::galois::names::Named;
use crate::list::entry::polynomial;
use crate::message::{Setting, Warn, message};
use crate::poly::print::list;
use crate::search::columns::cell::{Cell, CellType};
use crate::search::columns::{fixed, parameter_heading};
use crate::search::row::Status;
use num_bigint::BigInt;

/// Stands for either the name or the label of the group.
const GALOIS: &str = "galois";

const VERDICTS: [Option<bool>; 3] = [Some(true), Some(false), None];

const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

/// What a name stands for.
#[derive(Clone, PartialEq)]
enum Meaning {
    Number(Quantity),
    Group,
    List(MemberColumn),
    /// Any other column that holds a text or a polynomial.
    Words(MemberColumn),
    Status,
    Label,
    Polynomial,
    /// What the user wrote in quotes, and in square brackets.
    Text(String),
    Numbers(Vec<BigInt>),
}

struct Reader<'a> {
    text: &'a str,
    names: Vec<String>,
    meanings: Vec<Meaning>,
}

impl Keep {
    /// `keys` name the leading cells of a row.
    pub fn read(conditions: &[String], keys: &[String], has_labels: bool, warn: Warn<'_>) -> Result<Self> {
        let mut tests = Vec::new();
        let mut spellings = Vec::new();
        for text in conditions {
            let explain = |fault: Fault| message!["in ", Setting::Keep, ": ", fault.render(text)];
            let refuse = |fault: Fault| Error::input(explain(fault));
            let mut reader = Reader::new(text, keys, has_labels);
            reader.add_literals().map_err(refuse)?;
            let parsed = parse_as(Dialect::Condition, text, &reader.names).map_err(refuse)?;
            parsed.doubt.map(explain).into_iter().for_each(warn);
            tests.push(reader.test(&parsed.expression).map_err(refuse)?);
            spellings.push(parsed.expression.spell(&reader.names));
        }
        let test = Test::All(by_cost(tests));
        Ok(Self { costs: test.costs(), test, spellings })
    }
}

impl Test {
    fn costs(&self) -> Vec<Cost> {
        match self {
            Self::Question(cost, _) => vec![*cost],
            Self::Not(inner) => inner.costs(),
            Self::All(tests) | Self::Any(tests) => tests.iter().flat_map(Self::costs).collect(),
        }
    }
}

fn by_cost(mut tests: Vec<Test>) -> Vec<Test> {
    tests.sort_by_key(|test| test.costs().into_iter().max());
    tests
}

fn list_column(heading: &str) -> Option<MemberColumn> {
    MemberColumn::with_heading(heading).filter(|column| column.cell_type() == CellType::Integers)
}

fn word_at(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default()
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, keys: &[String], has_labels: bool) -> Self {
        let mut reader = Self { text, names: Vec::new(), meanings: Vec::new() };
        for (i, key) in keys.iter().enumerate() {
            reader.add(key, Meaning::Number(Quantity::Key(i)));
            reader.add(&parameter_heading(key), Meaning::Number(Quantity::Key(i)));
        }
        if has_labels {
            reader.add(fixed::LABEL, Meaning::Label);
        }
        reader.add(fixed::POLYNOMIAL, Meaning::Polynomial);
        reader.add(fixed::STATUS, Meaning::Status);
        for &column in MemberColumn::ALL {
            let meaning = match column.cell_type() {
                _ if column.name() == GALOIS => Meaning::Group,
                CellType::Integers => Meaning::List(column),
                CellType::Text | CellType::Polynomial => Meaning::Words(column),
                _ => Meaning::Number(Quantity::Column(column)),
            };
            reader.add(column.heading(), meaning);
        }
        reader.add(GALOIS, Meaning::Group);
        reader
    }

    fn add(&mut self, name: &str, meaning: Meaning) {
        if !self.names.iter().any(|known| known == name) {
            self.names.push(name.into());
            self.meanings.push(meaning);
        }
    }

    /// Adds the texts, the lists and the parts of lists, and refuses any word that means nothing.
    fn add_literals(&mut self) -> Result<(), Fault> {
        let choices = list(&self.names);
        let mut at = 0;
        while let Some(first) = self.text[at..].chars().next() {
            let rest = &self.text[at..];
            let up_to = |closing: char| {
                let length = rest[first.len_utf8()..].find(closing);
                let length = length.ok_or_else(|| Fault::new(at, format!("this is never closed by {closing}")))?;
                Ok(&rest[..first.len_utf8() + length + closing.len_utf8()])
            };
            let (name, meaning) = if let Some(&(_, closing)) = QUOTES.iter().find(|(opening, _)| *opening == first) {
                let quoted = up_to(closing)?;
                (quoted, Meaning::Text(quoted[first.len_utf8()..quoted.len() - closing.len_utf8()].into()))
            } else if first == '[' {
                let refusal = || Fault::new(at, "a list holds whole numbers, as in [2, 1]");
                (up_to(']')?, Meaning::Numbers(numbers(up_to(']')?).ok_or_else(refusal)?))
            } else if first == '#' {
                let word = word_at(&rest[1..]);
                let refusal = || Fault::new(at, "# gives the length of a list, as in #ramified_primes");
                (&rest[..=word.len()], Meaning::Number(Quantity::Length(list_column(word).ok_or_else(refusal)?)))
            } else if first.is_alphabetic() {
                let word = word_at(rest);
                if let Some(column) = list_column(word).filter(|_| rest[word.len()..].starts_with('[')) {
                    let name = up_to(']')?;
                    let place = name[word.len() + 1..name.len() - 1].trim().parse::<usize>().ok();
                    let refusal = || Fault::new(at, format!("entries are numbered from 1, as in {word}[1]"));
                    let place = place.and_then(|i| i.checked_sub(1)).ok_or_else(refusal)?;
                    (name, Meaning::Number(Quantity::Entry(column, place)))
                } else {
                    self.check_word(word, at, &choices)?;
                    at += word.len();
                    continue;
                }
            } else {
                at += first.len_utf8();
                continue;
            };
            self.add(name, meaning);
            at += name.len();
        }
        Ok(())
    }

    fn check_word(&self, word: &str, at: usize, choices: &str) -> Result<(), Fault> {
        let plain = pasted::plain(word);
        let is_name = |name: &str| self.names.iter().any(|known| pasted::plain(known) == name);
        let is_exponent = self.text[..at].ends_with(|c: char| c.is_ascii_digit()) && word.starts_with(['e', 'E']);
        // The parser has its own words for what is left, such as a stray letter, or `mod`.
        let is_for_parser = plain.chars().filter(char::is_ascii_alphanumeric).count() <= 1
            || ["and", "or", "not", "mod"].contains(&word)
            || SIGNATURES.iter().any(|signature| signature.name() == word)
            || plain.chars().all(|c| !c.is_alphabetic() || is_name(&c.to_string()));
        let is_value =
            Named::read(word).is_some() || Status::read(word).is_some() || VERDICTS.map(verdict_word).contains(&word);
        if is_name(&plain) || is_exponent || is_for_parser && !is_value {
            Ok(())
        } else if is_value {
            Err(Fault::new(at, format!("write a text in quotes, as in \"{word}\"")))
        } else {
            Err(Fault::new(at, format!("unknown column '{}': choose from {choices}", abridge(word))))
        }
    }

    /// A complaint at the first place where a name stands.
    fn fault(&self, name: usize, complaint: String) -> Fault {
        Fault::new(self.text.find(&self.names[name]).unwrap_or(0), complaint)
    }

    fn test(&self, expression: &Expr) -> Result<Test, Fault> {
        let each = |parts: &[Expr]| parts.iter().map(|part| self.test(part)).collect::<Result<_, _>>().map(by_cost);
        match expression {
            Expr::Call(Function::And, parts, _) => each(parts).map(Test::All),
            Expr::Call(Function::Or, parts, _) => each(parts).map(Test::Any),
            Expr::Call(Function::Not, parts, _) => Ok(Test::Not(Box::new(self.test(&parts[0])?))),
            Expr::Call(Function::Compare(comparison), sides, _) => self.comparison(expression, *comparison, sides),
            _ => self.formula(expression).map(|formula| Test::Question(formula.cost(), Question::Formula(formula))),
        }
    }

    fn comparison(&self, whole: &Expr, comparison: Comparison, sides: &[Expr]) -> Result<Test, Fault> {
        if let [Expr::Parameter(left), Expr::Parameter(right)] = sides
            && ["==", "!="].contains(&comparison.spelling)
            && let Some(test) = self.equality(*left, *right).or_else(|| self.equality(*right, *left))
        {
            return Ok(if comparison.spelling == "==" { test? } else { Test::Not(Box::new(test?)) });
        }
        let formula = self.formula(whole)?;
        let cost = formula.cost();
        let index = Meaning::Number(Quantity::Column(MemberColumn::Index));
        Ok(Test::Question(
            cost,
            match sides {
                [Expr::Parameter(i), Expr::Number(bound)] if self.meanings[*i] == index => {
                    Question::IndexAgainst(formula, comparison, bound.clone())
                }
                _ => Question::Formula(formula),
            },
        ))
    }

    /// The test that a column has a value, if they are of one kind and no numbers.
    fn equality(&self, column: usize, value: usize) -> Option<Result<Test, Fault>> {
        let unknown = |kind: &str, text: &str, choices: String| {
            self.fault(value, format!("unknown {kind} '{}': choose from {choices}", abridge(text)))
        };
        let (cost, question) = match (&self.meanings[column], &self.meanings[value]) {
            (Meaning::Group, Meaning::Text(text)) => (
                Cost::Group,
                Named::read(text).map(Question::Group).ok_or_else(|| unknown("group", text, Named::choices())),
            ),
            (Meaning::Status, Meaning::Text(text)) => {
                let refusal = || unknown("status", text, list(Status::ALL.map(Status::word)));
                (Cost::IndexPrimes, Status::read(text).map(Question::Status).ok_or_else(refusal))
            }
            (Meaning::Label, Meaning::Text(text)) => (Cost::Nothing, Ok(Question::Label(text.clone()))),
            (Meaning::Polynomial, Meaning::Text(text)) => {
                let member = self.polynomial(text, value);
                (Cost::Nothing, member.map(|member| Question::Polynomial(member.with_sign().0.to_string())))
            }
            (Meaning::Words(column @ MemberColumn::Monogenic), Meaning::Text(text)) => {
                let verdict = VERDICTS.into_iter().find(|&verdict| verdict_word(verdict).eq_ignore_ascii_case(text));
                let refusal = || unknown("verdict", text, list(VERDICTS.map(verdict_word)));
                (column.cost(), verdict.map(Question::Monogenic).ok_or_else(refusal))
            }
            (Meaning::Words(column), Meaning::Text(text)) => {
                let cell = match column.cell_type() {
                    CellType::Text => Ok(Cell::Text(text.clone())),
                    _ => self.polynomial(text, value).map(|f| Cell::Polynomial(f.to_string())),
                };
                (column.cost(), cell.map(|cell| Question::Cell(*column, cell)))
            }
            (Meaning::List(column), Meaning::Numbers(entries)) => {
                (column.cost(), self.list_question(*column, entries.clone(), value))
            }
            (Meaning::List(column), Meaning::Text(text)) => {
                (column.cost(), self.list_question(*column, numbers(text)?, value))
            }
            _ => return None,
        };
        Some(question.map(|question| Test::Question(cost, question)))
    }

    fn polynomial(&self, text: &str, name: usize) -> Result<Member, Fault> {
        polynomial(text).map_err(|fault| Fault { offset: self.fault(name, String::new()).offset, ..fault })
    }

    fn list_question(&self, column: MemberColumn, mut entries: Vec<BigInt>, value: usize) -> Result<Question, Fault> {
        match column {
            MemberColumn::Ramified => entries.sort(),
            MemberColumn::Signature if entries.len() != 2 => {
                return Err(self.fault(value, "a signature is two numbers, as in [2, 1]".into()));
            }
            _ => {}
        }
        Ok(Question::Cell(column, Cell::Integers(entries)))
    }

    /// Refuses any name that is no number.
    fn formula(&self, expression: &Expr) -> Result<Formula, Fault> {
        let named = (0..self.names.len()).filter(|&i| expression.mentions(&Expr::Parameter(i)));
        let quantity = |i: usize| {
            let name = &self.names[i];
            let advice = match &self.meanings[i] {
                Meaning::Number(quantity) => return Ok((i, *quantity)),
                Meaning::Group => format!("compare it by == or != with one of these in quotes: {}", Named::choices()),
                Meaning::Status => {
                    format!(
                        "compare it by == or != with one of these in quotes: {}",
                        list(Status::ALL.map(Status::word))
                    )
                }
                Meaning::List(_) => {
                    format!("write {name} == [2, 1], or {name}[1] for an entry, or #{name} for its length")
                }
                Meaning::Words(MemberColumn::Monogenic) => format!("write {name} == \"yes\", or \"no\""),
                Meaning::Label | Meaning::Polynomial | Meaning::Words(_) => {
                    "compare it by == or != with a text in quotes".into()
                }
                Meaning::Text(_) => "a text goes with a column of texts, such as galois or status, and == or !=".into(),
                Meaning::Numbers(_) => "a list goes with signature or ramified_primes, and == or !=".into(),
            };
            Err(self.fault(i, format!("{} is not a number: {advice}", abridge(name))))
        };
        Ok(Formula { expression: expression.clone(), quantities: named.map(quantity).collect::<Result<_, _>>()? })
    }
}

impl Formula {
    fn cost(&self) -> Cost {
        let columns = self.quantities.iter().filter_map(|(_, quantity)| quantity.column());
        columns.map(MemberColumn::cost).max().unwrap_or(Cost::Nothing)
    }
}

/// Reads `[2, 1]`.
fn numbers(text: &str) -> Option<Vec<BigInt>> {
    let inner = text.trim().strip_prefix('[')?.strip_suffix(']')?.trim();
    inner.split(',').filter(|_| !inner.is_empty()).map(|entry| entry.trim().parse().ok()).collect()
}

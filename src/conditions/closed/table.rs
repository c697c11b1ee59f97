//! The closed table of one prime.

use super::clause::{Clause, Test};
use super::hypothesis::Hypothesis;
use crate::conditions::answer::{Answer, Question};
use crate::poly::rational::Rational;
use std::collections::BTreeMap;

/// PARI/GP reads a chain of at most so many alternatives at a time, so that its recursion stays shallow.
const CHAIN: usize = 50;

/// All members that meet a condition have this answer, unless their discriminant is 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClosedRow {
    /// An expression for PARI/GP, in the free parameters and `disc`, the member's discriminant.
    pub condition: String,
    /// The answer.
    pub value: Answer,
    /// Its share of the members that meet the hypotheses.
    pub density: Rational,
}

/// Finitely many conditions, of which each member that meets the hypotheses meets exactly one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClosedTable {
    /// The heading and the value of each parameter that was given a range.
    pub parameters: Vec<(String, i64)>,
    /// The prime.
    pub p: u64,
    /// The conditions.
    pub rows: Vec<ClosedRow>,
    /// Why some members are undecided, if any are.
    pub obstacle: Option<String>,
    pub(super) cases: Cases,
    pub(super) subject: Subject,
}

/// What a theorem is about.
#[derive(Clone, Debug)]
pub struct Subject {
    pub question: Question,
    /// The family, as text and in LaTeX.
    pub spellings: [String; 2],
    pub free: Vec<String>,
    /// As the user gave them, in one fixed spelling.
    pub hypotheses: Vec<String>,
}

/// The members that pass all these clauses.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub value: Answer,
    pub clauses: Vec<Clause>,
    /// Among all values of the parameters.
    pub density: Rational,
}

/// Disjoint cases, within the hypotheses. Those of the question's plainest answer are left out.
#[derive(Clone, Debug, Default)]
pub struct Cases {
    pub cases: Vec<Case>,
    /// Only this one may reach beyond the hypotheses. Its density does not.
    pub scaling: Option<Case>,
    /// The factor of the discriminant of which the clauses speak, if they do not speak of all of it.
    pub factor: Option<String>,
    pub obstacle: Option<String>,
}

fn one_of(conditions: &[String]) -> String {
    if conditions.len() > CHAIN {
        return one_of(&Vec::from_iter(conditions.chunks(CHAIN).map(one_of)));
    }
    if let [only] = conditions {
        only.clone()
    } else {
        Vec::from_iter(conditions.iter().map(|x| format!("({x})"))).join(" || ")
    }
}

fn all_of(conditions: impl IntoIterator<Item = String>) -> String {
    let conditions: Vec<String> = conditions.into_iter().filter(|condition| condition != "1").collect();
    if conditions.is_empty() { "1".into() } else { conditions.join(" && ") }
}

impl ClosedTable {
    /// The hypothesis has this density, which is not 0.
    pub(super) fn new(p: u64, subject: Subject, mut cases: Cases, hypothesis: &Hypothesis, whole: &Rational) -> Self {
        cases.cases.sort_by(|x, y| (&x.value, &x.clauses).cmp(&(&y.value, &y.clauses)));
        let third = cases.factor.as_ref().map_or("disc".into(), |factor| format!("({factor})"));
        let spell = |case: &Case| {
            all_of(
                case.clauses
                    .iter()
                    .map(|clause| clause.for_pari(subject.free.get(clause.quantity).unwrap_or(&third), p)),
            )
        };
        let supposed = hypothesis.for_pari(&subject.free, p);
        let row = |condition: String, value: &Answer, density: &Rational| ClosedRow {
            condition,
            value: value.clone(),
            density: density.over(whole),
        };
        let (undecided, decided): (Vec<&Case>, Vec<&Case>) =
            cases.cases.iter().partition(|case| case.value == Answer::Undecided);
        let scaling =
            cases.scaling.iter().map(|case| row(all_of([spell(case), supposed.clone()]), &case.value, &case.density));
        let mut rows: Vec<ClosedRow> =
            scaling.chain(decided.iter().map(|case| row(spell(case), &case.value, &case.density))).collect();
        let all = || cases.scaling.iter().chain(&cases.cases);
        let rest = whole.plus(&Rational::total(all().map(|case| case.density.negated())));
        if let Some(value) = subject.question.plainest_answer().filter(|_| !rest.is_zero()) {
            let others: Vec<String> = all().map(spell).collect();
            let negation = (!others.is_empty()).then(|| format!("!({})", one_of(&others)));
            rows.push(row(all_of([supposed].into_iter().chain(negation)), &value, &rest));
        } else {
            assert!(rest.is_zero(), "the cases cover everything");
        }
        if !undecided.is_empty() {
            let condition = one_of(&Vec::from_iter(undecided.iter().map(|case| spell(case))));
            rows.push(row(
                condition,
                &Answer::Undecided,
                &Rational::total(undecided.iter().map(|case| case.density.clone())),
            ));
        }
        let obstacle = cases.obstacle.take().filter(|_| !undecided.is_empty());
        Self { parameters: Vec::new(), p, rows, obstacle, cases, subject }
    }

    /// Each answer that occurs, with its density.
    pub fn densities(&self) -> Vec<(Answer, Rational)> {
        let mut shares: BTreeMap<&Answer, Vec<Rational>> = BTreeMap::new();
        self.rows.iter().for_each(|row| shares.entry(&row.value).or_default().push(row.density.clone()));
        shares.into_iter().map(|(answer, shares)| (answer.clone(), Rational::total(shares))).collect()
    }
}

/// The clauses that say that each parameter is divisible by a power of p.
pub fn multiples(exponents: &[u32], p: u64) -> Vec<Clause> {
    let test = |k: u32| match p.checked_pow(k).filter(|&modulus| modulus <= super::LONGEST_MODULUS) {
        Some(modulus) => Test::Residue(modulus, vec![0]),
        None => Test::Valuation(super::clause::Progression::from(k, 1)),
    };
    exponents
        .iter()
        .enumerate()
        .filter(|(_, k)| **k > 0)
        .map(|(quantity, &k)| Clause { quantity, test: test(k) })
        .collect()
}

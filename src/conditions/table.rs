//! The table of one prime.

use super::answer::{Answer, Question};
use super::class::Congruence;
use super::refinement::Partition;
use super::shortening::shortened;
use crate::poly::rational::Rational;
use num_bigint::BigInt;
use std::collections::BTreeMap;

/// All members in one residue class of the parameters have this answer, unless their discriminant is 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// One for each free parameter.
    pub congruences: Vec<Congruence>,
    /// The answer.
    pub value: Answer,
}

impl Condition {
    /// The share of all values of the parameters that it holds.
    pub fn density(&self) -> Rational {
        Rational::new(1.into(), self.congruences.iter().map(|congruence| BigInt::from(congruence.modulus)).product())
    }
}

/// A partition of all integer values of the parameters into classes modulo powers of p.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConditionTable {
    /// The prime.
    pub p: u64,
    /// The free parameters, in alphabetical order.
    pub parameters: Vec<String>,
    /// The classes. They are disjoint and cover everything.
    pub rows: Vec<Condition>,
    pub(super) question: Question,
    /// The family, as text and in LaTeX.
    pub(super) spellings: [String; 2],
}

impl ConditionTable {
    pub(super) fn rows_of(partition: Partition, parameters: usize, p: u64) -> Vec<Condition> {
        let rows = shortened(partition.rows, parameters, p).into_iter();
        rows.map(|row| Condition {
            congruences: row.class.into_vec(),
            value: partition.answers[row.value as usize].clone(),
        })
        .collect()
    }

    /// Each answer that occurs, with the density of its classes.
    pub fn densities(&self) -> Vec<(Answer, Rational)> {
        let digits =
            |row: &Condition| row.congruences.iter().map(|congruence| congruence.modulus.ilog(self.p)).sum::<u32>();
        let mut counts: BTreeMap<&Answer, BTreeMap<u32, u64>> = BTreeMap::new();
        self.rows.iter().for_each(|row| *counts.entry(&row.value).or_default().entry(digits(row)).or_default() += 1);
        let total = |counts: BTreeMap<u32, u64>| {
            let p = BigInt::from(self.p);
            let most = counts.keys().max().copied().unwrap_or(0);
            Rational::new(counts.iter().map(|(digits, &count)| p.pow(most - digits) * count).sum(), p.pow(most))
        };
        counts.into_iter().map(|(answer, counts)| (answer.clone(), total(counts))).collect()
    }
}

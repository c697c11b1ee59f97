//! The cases of a closed table for any family, from a table of residue classes.

use super::clause::{Clause, Test};
use super::hypothesis::Digits;
use super::region::Region;
use super::table::Case;
use crate::conditions::answer::{Answer, Question};
use crate::conditions::class::{Class, Congruence};
use crate::conditions::refinement::Partition;
use crate::conditions::shortening::{ValuedClass, shortened};
use crate::error::{Error, Result};
use crate::poly::rational::Rational;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

/// The value of a class that gets no case.
const LEFT_OUT: u32 = u32::MAX;

pub fn digits(class: &Class, p: u64) -> Vec<Digits> {
    class.iter().map(|x| (x.residue.into(), x.modulus.ilog(p))).collect()
}

fn in_words(class: &[Digits], p: u64) -> Option<Class> {
    class
        .iter()
        .map(|(x, digits)| Some(Congruence { residue: x.to_u64()?, modulus: p.checked_pow(*digits)? }))
        .collect()
}

/// Joins the rows that differ only in the residue of their last parameter that matters.
fn joined(rows: &[ValuedClass], answers: &[Answer]) -> Vec<Case> {
    let mut groups: BTreeMap<(u32, &[Congruence], u64), Vec<u64>> = BTreeMap::new();
    for ValuedClass { class, value } in rows.iter().filter(|row| row.value != LEFT_OUT) {
        let (others, last) = match class.iter().rposition(|x| x.modulus > 1) {
            Some(last) => (&class[..last], class[last]),
            None => (&class[..0], Congruence { modulus: 1, residue: 0 }),
        };
        groups.entry((*value, others, last.modulus)).or_default().push(last.residue);
    }
    let case = |((value, others, modulus), mut residues): ((u32, &[Congruence], u64), Vec<u64>)| {
        residues.sort_unstable();
        let classes: BigInt = others.iter().map(|x| BigInt::from(x.modulus)).product();
        let density = Rational::new(residues.len().into(), classes * modulus);
        let tests = others.iter().map(|x| (x.modulus, vec![x.residue])).chain([(modulus, residues)]).enumerate();
        let clause = |(quantity, (modulus, residues))| {
            (modulus > 1).then_some(Clause { quantity, test: Test::Residue(modulus, residues) })
        };
        Case { value: answers[value as usize].clone(), clauses: tests.filter_map(clause).collect(), density }
    };
    groups.into_iter().map(case).collect()
}

pub fn cases(partition: Partition, question: Question, region: &Region, free: usize) -> Result<Vec<Case>> {
    let p = region.p;
    let plainest = question.plainest_answer();
    let mut rows = Vec::new();
    let mut fits = true;
    for ValuedClass { class, value } in partition.rows {
        if Some(&partition.answers[value as usize]) == plainest.as_ref() {
            rows.push(ValuedClass { class, value: LEFT_OUT });
            continue;
        }
        region.cut(
            digits(&class, p),
            |class| region.holds(class),
            |part, holds| match in_words(&part, p) {
                Some(class) => rows.push(ValuedClass { class, value: if holds { value } else { LEFT_OUT } }),
                None => fits = false,
            },
        )?;
    }
    if !fits {
        return Err(Error::input(format!(
            "the table at p = {p} needs a modulus past 2^64: take smaller primes or moduli"
        )));
    }
    Ok(joined(&shortened(rows, free, p), &partition.answers))
}

//! Residue classes of one parameter, and tables of congruences.

use crate::numbers::fraction;
use crate::search::Machine;
use crate::task::{Task, Value};
use dedekind::{Answer, Classes, Condition, ConditionTable, Conditions};
use pyo3::prelude::*;

#[pyfunction]
pub fn classes(
    expression: String,
    fixed: Vec<(String, i64)>,
    primes: String,
    over: String,
    machine: Machine,
) -> PyResult<Task> {
    Task::start(move |link| {
        let classes = Classes::polynomial(&expression).over(&over).primes_in(&primes).hardware(machine.hardware()?);
        let classes = fixed.iter().fold(classes, |classes, (name, value)| classes.parameter(name, *value));
        let summary = classes.for_each(link, |class| link.send((class.p, class.modulus, class.residue)))?;
        Ok((summary.classes, summary.primes, summary.valid_from, summary.density, summary.method))
    })
}

#[derive(IntoPyObject)]
enum Cell {
    Truth(bool),
    Exponent(u64),
    Splitting(Vec<(u64, u64)>),
}

/// `None` if it is undecided.
fn cell(answer: &Answer) -> Option<Cell> {
    match answer {
        Answer::Yes | Answer::No => Some(Cell::Truth(*answer == Answer::Yes)),
        Answer::Exponent(exponent) => Some(Cell::Exponent(*exponent)),
        Answer::Splitting(pairs) => Some(Cell::Splitting(pairs.clone())),
        _ => None,
    }
}

fn table_cells(table: ConditionTable) -> impl Value {
    let row = |row: &Condition| {
        (row.congruences.iter().map(|class| (class.residue, class.modulus)).collect::<Vec<_>>(), cell(&row.value))
    };
    let rows: Vec<_> = table.rows.iter().map(row).collect();
    let densities: Vec<_> = table.densities().iter().map(|(answer, share)| (cell(answer), fraction(share))).collect();
    (table.p, table.parameters.clone(), rows, densities, table.text(), table.latex())
}

#[pyfunction]
pub fn conditions(
    expression: String,
    fixed: Vec<(String, i64)>,
    primes: String,
    question: String,
    undecided: f64,
    threads: Option<usize>,
) -> PyResult<Task> {
    Task::start(move |link| {
        let all = Conditions::polynomial(&expression).primes_in(&primes).of(question.parse()?).undecided(undecided);
        let all = fixed.iter().fold(all, |all, (name, value)| all.parameter(name, *value));
        threads.into_iter().fold(all, Conditions::threads).for_each(link, |table| link.send(table_cells(table)))
    })
}

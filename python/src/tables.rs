//! Residue classes of one parameter, and tables of congruences.

use crate::numbers::fraction;
use crate::search::Machine;
use crate::task::{Task, Value};
use dedekind::{Answer, Classes, ClosedRow, ClosedTable, Condition, ConditionTable, Conditions};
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
    Basis(Vec<String>),
    Words(String),
}

/// `None` if it is undecided.
fn cell(answer: &Answer) -> Option<Cell> {
    match answer {
        Answer::Yes | Answer::No => Some(Cell::Truth(*answer == Answer::Yes)),
        Answer::Exponent(exponent) => Some(Cell::Exponent(*exponent)),
        Answer::Splitting(pairs) => Some(Cell::Splitting(pairs.clone())),
        Answer::Basis(elements) => Some(Cell::Basis(elements.clone())),
        Answer::Undecided => None,
        _ => Some(Cell::Words(answer.to_string())),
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

fn closed_cells(table: ClosedTable) -> impl Value {
    let row = |row: &ClosedRow| (row.condition.clone(), cell(&row.value), fraction(&row.density));
    let rows: Vec<_> = table.rows.iter().map(row).collect();
    (table.parameters.clone(), table.p, rows, table.obstacle.clone(), table.text(), table.latex())
}

/// The ranges of parameters, and the hypotheses.
type Closing = (Vec<(String, String)>, Vec<String>);

#[pyfunction]
pub fn conditions(
    expression: String,
    fixed: Vec<(String, i64)>,
    primes: String,
    question: String,
    undecided: Option<f64>,
    threads: Option<usize>,
    closing: Option<Closing>,
) -> PyResult<Task> {
    Task::start(move |link| {
        let all = Conditions::polynomial(&expression).primes_in(&primes).of(question.parse()?);
        let all = fixed.iter().fold(all, |all, (name, value)| all.parameter(name, *value));
        let all = undecided.into_iter().fold(all, Conditions::undecided);
        let all = threads.into_iter().fold(all, Conditions::threads);
        let Some((ranges, hypotheses)) = closing else {
            return all.for_each(link, |table| link.send(table_cells(table)));
        };
        let closed = ranges.iter().fold(all.closed(), |closed, (name, range)| closed.parameter_in(name, range));
        let closed = hypotheses.iter().fold(closed, |closed, hypothesis| closed.supposing(hypothesis));
        closed.for_each(link, |table| link.send(closed_cells(table)))
    })
}

//! Rechecks a result file: each row from its own cells, and the whole against its run record.

use super::reading::{Headings, Record, ResultFile};
use super::record::RunRecord;
use crate::arith::factoring::seems_prime;
use crate::arith::interrupt;
use crate::arith::primality::certify;
use crate::error::{Error, Result, abridge};
use crate::family::member::{Member, View};
use crate::field::dedekind::sparse::{certifies, certifies_circuit};
use crate::kernel::hardware::thread_count;
use crate::list::entry::polynomial;
use crate::poly::irreducibility::Nature;
use crate::search::DEFAULT_EFFORT;
use crate::search::columns::cell::Cell;
use crate::search::columns::{Column, Hit, fixed};
use crate::search::members::columns::{MemberColumn, verdict_word};
use crate::search::members::recompute;
use crate::search::row::{Irreducible, MemberRow, Row, Status};
use crate::search::schedule::pool::Pool;
use crate::text::hex;
use sha2::{Digest, Sha256};
use std::path::Path;
use std::sync::Arc;

const ROWS_PER_JOB: usize = 256;
const MAX_FAILURES: usize = 1000;

/// The outcome of [`verify`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// How many rows were checked.
    pub rows: u64,
    /// How many of them failed.
    pub failed_rows: u64,
    /// What is wrong, for the first thousand rows that failed and for the file as a whole. Empty if all is well.
    pub failures: Vec<String>,
    /// The job, if the file has a run record.
    pub job: Option<String>,
}

fn read(text: &str, name: &str) -> Result<Member, String> {
    polynomial(text.trim_start_matches('\''))
        .map_err(|fault| format!("cannot read {name}: {}", fault.message.with_flags()))
}

/// The member's row in the spelling that a search would give it, or what is wrong with it. All is computed anew from
/// the polynomial. An empty cell, an open status and an open verdict claim nothing.
fn check_member(headings: &Headings, record: &Record, effort: u32) -> Result<MemberRow, String> {
    let claimed = headings.member_row(record)?;
    let columns: Vec<MemberColumn> =
        MemberColumn::ALL.iter().copied().filter(|&column| claimed.cell(column).is_some()).collect();
    let is_open = |status: Status| matches!(status, Status::Unknown | Status::Undecided);
    if claimed.polynomial.is_empty()
        && columns.is_empty()
        && matches!(claimed.status, Status::Undefined | Status::Undecided)
    {
        return Ok(claimed);
    }
    let member = read(&claimed.polynomial, fixed::POLYNOMIAL)?;
    let truth = recompute(member, &columns, effort).map_err(|error| error.to_string())?;
    let unproved = |name: &str| format!("{name} cannot be confirmed at effort {effort}");
    if claimed.status != truth.status && !is_open(claimed.status) {
        let is_unproved = is_open(truth.status);
        return Err(if is_unproved {
            unproved(fixed::STATUS)
        } else {
            format!("status should be {}", truth.status.word())
        });
    }
    let mut row =
        MemberRow::new(claimed.parameters.clone(), claimed.label.clone(), truth.polynomial.clone(), claimed.status);
    let open_verdict = Cell::Text(verdict_word(None).into());
    let has_open_verdict = claimed.cell(MemberColumn::Monogenic).is_some_and(|cell| cell.agrees_with(&open_verdict));
    let is_unclaimed = |column: MemberColumn| {
        has_open_verdict && matches!(column, MemberColumn::Monogenic | MemberColumn::MonogenicReason)
    };
    for column in columns {
        if let Some(cell) = claimed.cell(column).filter(|_| is_unclaimed(column)) {
            row.fill(column, cell.clone());
            continue;
        }
        let cell = truth.cell(column).ok_or_else(|| unproved(column.heading()))?;
        if !claimed.cell(column).is_some_and(|claim| cell.agrees_with(claim)) {
            return Err(format!("{} is wrong", column.heading()));
        }
        row.fill(column, cell.clone());
    }
    Ok(row)
}

/// The row in the spelling that a search would give it, or what is wrong with it.
fn check_row(headings: &Headings, record: &Record) -> Result<Row, String> {
    let claimed = headings.row(record)?;
    let member = read(&claimed.polynomial, "polynomial")?;
    let factor = read(&claimed.repeated_factor, "repeated_factor")?;
    let p = &claimed.p;
    let require = |holds: bool, fault: &str| if holds { Ok(()) } else { Err(fault.to_string()) };
    require(seems_prime(p) && certify(p), "p is not a proved prime")?;
    require(member.is_monic() && factor.is_monic(), "the polynomial or its repeated factor is not monic")?;
    match member.repeated_factor(p).map_err(|error| error.to_string())? {
        None => return Err("p does not divide the index".into()),
        Some(truth) => require(truth == factor, &format!("the repeated factor should be {}", abridge(&truth)))?,
    }
    let certificate = factor.sparse().and_then(|h| match member.view() {
        View::Terms(f) => certifies(&f, &h, p),
        View::Shape(f) => certifies_circuit(f, &h, p),
    });
    require(certificate != Some(false), "the polynomial is not in the square of (p, repeated_factor)")?;
    let nature = if claimed.irreducible == Irreducible::Unknown { Nature::Unknown } else { member.classify(true) };
    match claimed.irreducible {
        Irreducible::Yes => require(
            nature == Nature::Irreducible,
            "the polynomial is said to be irreducible, which is false or unproved",
        )?,
        Irreducible::No => {
            require(nature == Nature::Reducible, "the polynomial is said to be reducible, which is false or unproved")?
        }
        Irreducible::Unknown => require(member.is_inseparable() == Some(false), "the discriminant is 0")?,
    }
    let Row { parameters, label, irreducible, .. } = claimed.clone();
    let mut row = Row::new(parameters, label, member.to_string(), p.clone(), factor.to_string(), irreducible);
    let hit = Hit { member: &member, p, repeated_factor: &factor };
    // An earlier release may have left a cell empty that this one could fill.
    for &column in Column::ALL {
        let Some(claim) = claimed.cell(column) else { continue };
        let truth = column.of_hit(&hit).filter(|truth| truth.agrees_with(claim));
        truth.and_then(|truth| row.fill(column, truth)).ok_or_else(|| format!("{} is wrong", column.heading()))?;
    }
    Ok(row)
}

/// Rechecks every row of a result file exactly. Wrong rows are reported in the result; a file that is no result
/// is an error.
pub fn verify(path: impl AsRef<Path>) -> Result<Verification> {
    let path = path.as_ref();
    let mut report = Verification::default();
    let finished_name =
        if path.extension().is_some_and(|ending| ending == "partial") { path.with_extension("") } else { path.into() };
    let record = match RunRecord::load(&finished_name) {
        Err(error) if error.kind() == crate::error::ErrorKind::Failure => {
            report.failures.push(error.to_string());
            None
        }
        other => other?,
    };
    if let Some(record) = record.as_ref().filter(|record| !record.finished) {
        return Err(Error::failure(format!(
            "the search ({}) is unfinished: run its command again to finish it",
            record.job
        )));
    }
    let mut file = ResultFile::open(path, &[fixed::REPEATED_FACTOR, fixed::STATUS])?;
    let is_laid_out = record.as_ref().is_some_and(|record| file.headings.adopt(&record.table()));
    let headings = Arc::new(file.headings.clone());
    let effort = record.as_ref().and_then(|record| record.job.description.effort).unwrap_or(DEFAULT_EFFORT);
    let mut unreadable = None;
    let jobs = std::iter::from_fn(|| {
        let mut next = || {
            unreadable
                .is_none()
                .then(|| file.next_record().unwrap_or_else(|error| unreadable.replace(error).and(None)))?
        };
        let (records, headings): (Vec<Record>, _) =
            (std::iter::from_fn(&mut next).take(ROWS_PER_JOB).collect(), headings.clone());
        (!records.is_empty()).then_some(move || Ok(check_rows(&headings, &records, effort)))
    });
    // The rows are written out again, so that the digest survives a spreadsheet's changes of form.
    let mut hash = Sha256::new_with_prefix(headings.table.rows_header());
    Pool::new(&[thread_count(None)?])?.run(jobs, |checked| {
        interrupt::check();
        for outcome in checked.into_iter().flatten() {
            report.rows += 1;
            match outcome {
                Ok(text) => hash.update(text),
                Err(fault) => {
                    report.failed_rows += 1;
                    report.failures.extend(
                        (report.failures.len() < MAX_FAILURES).then(|| format!("row {}, {fault}", report.rows)),
                    );
                }
            }
        }
        Ok(())
    })?;
    report.failures.extend(unreadable.map(|error| error.to_string()));
    if let Some(record) = record {
        if !(record.result.is(path) || is_laid_out && hex(hash) == record.result.sha256) {
            let counts = format!("the record has {} rows, and the file {}", record.counts.rows, report.rows);
            report.failures.push(format!(
                "the file does not match its run record: rows were changed, added, removed or reordered ({counts})"
            ));
        }
        report.job = Some(record.job.to_string());
    }
    Ok(report)
}

fn check_rows(headings: &Headings, records: &[Record], effort: u32) -> Vec<Result<String, String>> {
    let table = &headings.table;
    let check = |record: &Record| {
        let mut text = String::new();
        let checked = match table.member_columns {
            Some(_) => check_member(headings, record, effort).map(|row| table.write_member(&mut text, &row)),
            None => check_row(headings, record).map(|row| table.write_row(&mut text, &row)),
        };
        checked.map_err(|fault| format!("line {} ({}): {fault}", record.line, abridge(record.text.escape_debug())))?;
        Ok(text)
    };
    records.iter().map(check).collect()
}

//! Runs a search into files, with checkpoints.

use super::record::{JobRecord, Sitting, VERSION};
use super::rows::Table;
use super::store::{Output, Store};
use crate::arith::interrupt::Interrupt;
use crate::error::{Error, ErrorKind, Result};
use crate::message::{Note, Setting, message};
use crate::search::description::Description;
use crate::search::examine::PartialResult;
use crate::search::members::Members;
use crate::search::observer::{Observer, Reporter};
use crate::search::run::{Context, Position};
use crate::search::summary::Summary;
use crate::search::{Search, gap};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Writes rows to the store, and keeps its record in step with them.
struct Writer {
    store: Store,
    table: Table,
    text: String,
    started: Instant,
    saved: Instant,
}

impl Writer {
    fn write(&mut self, partial: &PartialResult) -> Result<()> {
        self.text.clear();
        partial.rows.iter().for_each(|row| self.table.write_row(&mut self.text, row));
        self.store.rows.write(&self.text)?;
        let is_of_members = self.table.member_columns.is_some();
        if let Some(sink) = if is_of_members { Some(&mut self.store.rows) } else { self.store.members.as_mut() } {
            self.text.clear();
            partial.members.iter().for_each(|member| self.table.write_member(&mut self.text, member));
            sink.write(&self.text)?;
        }
        Ok(())
    }

    fn save(&mut self, context: &Context, position: &Position, how: fn(&mut Store) -> Result<()>) -> Result<()> {
        let record = &mut self.store.record;
        record.done = position.into();
        if let Some(sitting) = record.runs.last_mut() {
            sitting.device = context.engine.name();
            sitting.milliseconds = self.started.elapsed().as_millis() as u64;
        }
        how(&mut self.store)
    }
}

impl Members {
    /// Runs the search and writes its rows, as [`Search::write`] does.
    pub fn write(&self, output: &Output, observer: &dyn Observer) -> Result<Summary> {
        if output.members.is_some() {
            return Err(Error::input(message!["each member has its row in the result, so drop ", Setting::Members]));
        }
        self.0.write(output, observer)
    }
}

impl Search {
    /// Runs the search and writes its rows. If the output file holds an unfinished run of the same job, it goes on
    /// from the last checkpoint; if it holds a finished one, nothing is done.
    pub fn write(&self, output: &Output, observer: &dyn Observer) -> Result<Summary> {
        let started = Instant::now();
        let mut context = self.prepare(output.members.is_some(), observer)?;
        let job =
            JobRecord { description: Description::new(&context.job, output.path.is_some()), format: output.format };
        let route = (context.route.kind().name(), context.route.traversal().axis());
        let mut store = Store::open(output, job, route, &|doubt| observer.notice(&Note::warning(doubt)))?;
        if let Some(omission) = store.record.omission() {
            observer.notice(&Note::warning(format!("not covered: {omission}")));
        }
        if store.record.finished {
            observer.notice(&Note::routine("this job is already finished, and its files are intact"));
            return Ok(store.record.summary());
        }
        if store.record.runs.is_empty() {
            // Nothing was done yet, whatever release made the record.
            store.record.version = VERSION;
            store.record.counts = context.first_counts();
            store.record.negated = context.route.traversal().sieves_negatives();
            store.write_headers()?;
        } else {
            let rows = store.record.counts.rows;
            observer.notice(&Note::routine(format!("resuming from the checkpoint, with {rows} rows written")));
            if let Some(job) = store.record.former_job(&context.job) {
                context = self.prepare_along(job, store.record.axis)?;
            } else if store.record.axis != context.route.traversal().axis() {
                context = self.prepare_along(context.job.clone(), store.record.axis)?;
            }
        }
        (store.record.route, store.record.axis) =
            (context.route.kind().name().into(), context.route.traversal().axis());
        store.record.runs.push(Sitting::begin(context.engine.name()));
        let table = store.record.table();
        let mut writer = Writer { store, table, text: String::new(), started, saved: Instant::now() };
        drive(&context, &mut writer, output.checkpoint_every, observer)?;
        Ok(writer.store.record.summary().with_rate(&context))
    }
}

fn drive(context: &Arc<Context>, writer: &mut Writer, interval: Duration, observer: &dyn Observer) -> Result<()> {
    let mut position = Position::from(std::mem::take(&mut writer.store.record.done));
    let mut reporter = Reporter::new(observer);
    let is_resumable = writer.store.is_resumable();
    let mut consume = |partial: PartialResult, position: &Position, progress| {
        writer.store.record.counts.add(&partial.counts);
        writer.store.record.negated |= partial.has_negated;
        gap::keep(&mut writer.store.record.not_covered, &partial.gaps);
        if !partial.rows.is_empty() || !partial.members.is_empty() {
            let mut written = Err(Error::failure("the observer did not let the rows be written"));
            observer.around_output(&mut || written = writer.write(&partial));
            written?;
        }
        let verdict = reporter.report(context.engine.warnings(), &progress);
        if verdict.is_err() || writer.saved.elapsed() >= interval {
            if is_resumable {
                writer.save(context, position, Store::checkpoint)?;
            }
            writer.saved = Instant::now();
            observer.checkpoint(&progress);
        }
        verdict
    };
    // The caller's interrupt is heeded only through the reporter, where a checkpoint can be saved.
    let outcome = Interrupt::default().run(|| context.run(&mut position, &mut consume));
    outcome.and_then(|()| writer.save(context, &position, Store::finish)).map_err(|error| match error.kind() {
        ErrorKind::Interrupted if is_resumable => {
            error.advising("a checkpoint is saved, so run the same command again to resume")
        }
        ErrorKind::Failure if is_resumable => {
            error.advising("mend that, and run the same command again to resume from the last checkpoint")
        }
        ErrorKind::ClosedPipe => error,
        _ => error.advising("the search is unfinished, and its rows are incomplete"),
    })
}

//! A search that takes the members in order, each with all its primes. A shard takes its share of the members.

use super::examine::{Findings, Visit};
use super::observer::Progress;
use super::pool::{Meter, Pace, Pool};
use super::run::{Consumer, Context, Position};
use crate::error::Result;
use crate::family::grid::Grid;
use crate::route::{Leads, finder::Report};
use std::ops::Range;
use std::sync::Arc;

pub fn run(
    context: &Arc<Context>,
    pool: &Pool,
    leads: Arc<dyn Leads>,
    position: &mut Position,
    consume: &mut Consumer<'_>,
) -> Result<()> {
    let (share, meter) = (context.job.shard.share(0..context.job.source.size()), Meter::default());
    let pace = Pace::for_examining(&context.engine, context.finder.smallest_batch);
    let job = |(points, members): (Range<u64>, Vec<u64>)| {
        let (context, leads, pace, meter) = (context.clone(), leads.clone(), pace.clone(), meter.clone());
        move || {
            let (part, count) = (meter.part(points.end - points.start), members.len() as u64);
            let findings = pace.time(count, || examine(&context, &*leads, members, &|share| part.set(share)))?;
            part.finish();
            Ok((points.end, findings))
        }
    };
    let pieces =
        share.runs_from(position.next_member).flat_map(|run| cut(run, context.job.source.sparse_grid(), &pace));
    let (total, left) = (share.size().max(1) as f64, share.size_from(position.next_member) as f64);
    let mut examined = 0.0;
    pool.run(pieces.map(job), |result| {
        let (end, findings) = result.unwrap_or((position.next_member, Findings::default()));
        position.next_member = end;
        examined += findings.counts.examined as f64;
        let fraction = (1.0 - (left - meter.read()) / total).min(1.0);
        let work = if context.job.source.sparse_grid().is_some() { examined } else { meter.read() };
        consume(findings, position, Progress { phase: "searching", fraction, work, unit: "members" })
    })
}

/// Cuts a run of points into pieces, each with as many members as the pace has when it is asked for.
fn cut(mut run: Range<u64>, grid: Option<&Grid>, pace: &Pace) -> impl Iterator<Item = (Range<u64>, Vec<u64>)> {
    std::iter::from_fn(move || {
        let start = Some(run.start).filter(|_| !run.is_empty())?;
        let members = match grid {
            Some(grid) => grid.take(&mut run, pace.size()),
            None => run.by_ref().take(pace.size() as usize).collect(),
        };
        Some((start..run.start, members))
    })
}

fn examine(context: &Context, leads: &dyn Leads, members: Vec<u64>, report: Report<'_>) -> Result<Findings> {
    let leads = leads.leads(&members, &context.finder);
    let visits = members.into_iter().zip(leads).map(|(index, lead)| Visit { index, lead, is_owned: true }).collect();
    context.examiner().examine(visits, report)
}

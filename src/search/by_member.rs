//! A search that takes the members in order, each with all its primes. A shard takes its share of the members.

use super::examine::{Findings, Visit};
use super::observer::Progress;
use super::pool::{Meter, Pace, Pool};
use super::run::{Consumer, Context, Position};
use crate::error::Result;
use crate::route::Leads;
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
    let job = |piece: Range<u64>| {
        let (context, leads, pace, meter) = (context.clone(), leads.clone(), pace.clone(), meter.clone());
        move || Ok((piece.end, pace.time(piece.end - piece.start, || examine(&context, &*leads, piece, &meter))?))
    };
    let pieces = share.runs_from(position.next_member).flat_map(|run| cut(run, &pace));
    let (total, left) = (share.size().max(1) as f64, share.size_from(position.next_member) as f64);
    pool.run(pieces.map(job), |result| {
        let (end, findings) = result.unwrap_or((position.next_member, Findings::default()));
        position.next_member = end;
        let work = meter.read();
        let fraction = (1.0 - (left - work) / total).min(1.0);
        consume(findings, position, Progress { phase: "searching", fraction, work, unit: "members" })
    })
}

/// Cuts a run into pieces, each of the size that the pace has when it is asked for.
fn cut(mut run: Range<u64>, pace: &Pace) -> impl Iterator<Item = Range<u64>> {
    std::iter::from_fn(move || {
        let piece = run.start..run.end.min(run.start + pace.size());
        run.start = piece.end;
        (!piece.is_empty()).then_some(piece)
    })
}

fn examine(context: &Context, leads: &dyn Leads, members: Range<u64>, meter: &Meter) -> Result<Findings> {
    let part = meter.part(members.end - members.start);
    let leads = leads.leads(members.clone(), &context.finder);
    let visits = members.zip(leads).map(|(index, lead)| Visit { index, lead, is_owned: true }).collect();
    let findings = context.examiner().examine(visits, &|share| part.set(share));
    part.finish();
    findings
}

//! A search that takes the members in order, each with all its primes. A shard takes its share of the members.

use super::examine::{Findings, Visit};
use super::observer::Progress;
use super::pool::{Meter, Pool};
use super::run::{Consumer, Context, Position};
use super::sharing::{MOST_MEMBERS, Sharing};
use crate::error::Result;
use crate::family::grid::Grid;
use crate::kernel::device::Device;
use crate::route::{Lead, Leads, Sifter, finder::Report};
use std::ops::Range;
use std::sync::Arc;

/// The least piece of points that is worth a call of a kernel.
const FEWEST_POINTS: u64 = 1 << 16;

/// Every member is written down and examined.
pub fn run(
    context: &Arc<Context>,
    pool: &Pool,
    leads: Arc<dyn Leads>,
    position: &mut Position,
    consume: &mut Consumer<'_>,
) -> Result<()> {
    let sharing = Sharing::of_members(&context.engine, context.finder.smallest_batch);
    let take = |run: &mut Range<u64>| {
        let members = take_members(run, context.job.source.sparse_grid(), sharing.size());
        let (context, leads) = (context.clone(), leads.clone());
        (members.len() as u64, move |device: &Device, report: Report<'_>| {
            let leads = leads.leads(&members, &context.finder);
            context.examiner(device).examine(members.into_iter().zip(leads).map(visit).collect(), report)
        })
    };
    walk(context, pool, &sharing, take, position, consume)
}

/// Only the members that a kernel leaves are written down, unless all are wanted for their status.
pub fn run_sifted(
    context: &Arc<Context>,
    pool: &Pool,
    sifter: Arc<dyn Sifter>,
    position: &mut Position,
    consume: &mut Consumer<'_>,
) -> Result<()> {
    let keeps_all = context.job.has_census();
    let sharing = match keeps_all {
        true => Sharing::of_members(&context.engine, MOST_MEMBERS / 4),
        false => Sharing::of_points(&context.engine, sifter.fewest_points().max(FEWEST_POINTS)),
    };
    let take = |run: &mut Range<u64>| {
        let points = run.start..run.end.min(run.start + sharing.size());
        let (context, sifter) = (context.clone(), sifter.clone());
        run.start = points.end;
        (points.end - points.start, move |device: &Device, _: Report<'_>| {
            let (sifted, mut findings) = (sifter.sift(points, keeps_all, device)?, Findings::default());
            let counts = &mut findings.counts;
            (counts.members, counts.quotients, counts.quotient_checksum) =
                (sifted.dismissed, sifted.quotients, sifted.checksum);
            for leads in sifted.leads.chunks(MOST_MEMBERS as usize) {
                findings.append(context.examiner(device).examine(leads.iter().cloned().map(visit).collect(), &|_| ())?);
            }
            Ok(findings)
        })
    };
    walk(context, pool, &sharing, take, position, consume)
}

fn visit((index, lead): (u64, Lead)) -> Visit {
    Visit { index, lead, is_owned: true }
}

fn take_members(run: &mut Range<u64>, grid: Option<&Grid>, count: u64) -> Vec<u64> {
    match grid {
        Some(grid) => grid.take(run, count),
        None => run.by_ref().take(count as usize).collect(),
    }
}

/// `take` cuts the next piece from a run of points, and returns its size and its work.
fn walk<W: FnOnce(&Device, Report<'_>) -> Result<Findings> + Send + 'static>(
    context: &Context,
    pool: &Pool,
    sharing: &Sharing,
    take: impl Fn(&mut Range<u64>) -> (u64, W),
    position: &mut Position,
    consume: &mut Consumer<'_>,
) -> Result<()> {
    let (share, meter) = (context.job.shard.share(0..context.job.source.size()), Meter::default());
    let job = |run: &mut Range<u64>| {
        let start = Some(run.start).filter(|_| !run.is_empty())?;
        let ((size, work), end, meter) = (take(run), run.start, meter.clone());
        Some((size, move |device: &Device| {
            let part = meter.part(end - start);
            let findings = work(device, &|share| part.set(share))?;
            part.finish();
            Ok((end, findings))
        }))
    };
    let jobs = share.runs_from(position.next_member).flat_map(|mut run| std::iter::from_fn(move || job(&mut run)));
    let (total, left) = (share.size().max(1) as f64, share.size_from(position.next_member) as f64);
    let mut members = 0.0;
    sharing.run(pool, jobs, |result| {
        let (end, findings) = result.unwrap_or((position.next_member, Findings::default()));
        position.next_member = end;
        members += findings.counts.members as f64;
        let fraction = (1.0 - (left - meter.read()) / total).min(1.0);
        let work = if context.job.source.sparse_grid().is_some() { members } else { meter.read() };
        consume(findings, position, Progress { phase: "searching", fraction, work, unit: "members" })
    })
}

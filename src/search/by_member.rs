//! A search that takes the members in order, each with all its primes. A shard takes its share of the members.

use super::examine::{MemberNumber, PartialResult, PendingMember};
use super::job::Source;
use super::observer::Progress;
use super::run::{Consumer, Context, Position};
use super::schedule::pool::{Meter, Pool};
use super::schedule::sharing::{MOST_MEMBERS, Sharing};
use crate::error::Result;
use crate::family::ranges::primes::JobPrimes;
use crate::kernel::device::Device;
use crate::route::finder::ShareDone;
use crate::route::{ByMember, Filtered, KnownCandidates, MemberFilter};
use std::ops::Range;
use std::sync::Arc;

/// The least piece of points that is worth a call of a kernel.
const FEWEST_POINTS: u64 = 1 << 16;

/// The most factoring in one piece, in nanoseconds of a core. A checkpoint loses the pieces that are under way. A GPU
/// takes all of this whatever its pace, since it gains nothing from a few numbers.
const FACTORING_ON_A_CORE: f64 = 2e8;
const FACTORING_ON_A_GPU: f64 = 1e10;

/// Every member is written down and examined.
pub fn run(
    context: &Arc<Context>,
    pool: &Pool,
    route: Arc<dyn ByMember>,
    position: &mut Position,
    consume: &mut Consumer<'_>,
) -> Result<()> {
    let sharing = Sharing::of_members(&context.engine, context.finder.smallest_batch);
    let take = |run: &mut Range<u64>| {
        let size = piece_size(context, &sharing, run);
        let members: Vec<u64> = match context.job.source.sparse_grid() {
            Some(grid) => grid.take(run, size),
            None => run.by_ref().take(size as usize).collect(),
        };
        let context = context.clone();
        let route = route.clone();
        (members.len() as u64, move |device: &Device, report: ShareDone<'_>| {
            let known = route.candidates(&members, &context.finder);
            context.examiner(device).examine(members.into_iter().zip(known).map(owned).collect(), report)
        })
    };
    run_pieces(context, pool, &sharing, take, position, consume)
}

/// A measured pace cannot foresee a hard number, so the estimate of the factoring bounds a piece too.
fn piece_size(context: &Context, sharing: &Sharing, run: &Range<u64>) -> u64 {
    let within = |nanoseconds: f64, most: u64| {
        if let Source::Family(..) = context.job.source {
            return ((nanoseconds / context.factoring_cost(run.start)) as u64).clamp(1, most);
        }
        let totals = run.clone().take(most as usize).scan(0.0, |total, index| {
            *total += context.factoring_cost(index);
            Some(*total)
        });
        totals.take_while(|&total| total <= nanoseconds).count().max(1) as u64
    };
    if context.job.primes != JobPrimes::All {
        sharing.size()
    } else if sharing.is_for_gpu() && context.factoring_cost(run.start) > 0.0 {
        within(FACTORING_ON_A_GPU, 2 * MOST_MEMBERS)
    } else {
        within(FACTORING_ON_A_CORE, sharing.size())
    }
}

/// Only the members that a kernel leaves are written down, unless all are wanted for their status.
pub fn run_filtered(
    context: &Arc<Context>,
    pool: &Pool,
    filter: Arc<dyn MemberFilter>,
    position: &mut Position,
    consume: &mut Consumer<'_>,
) -> Result<()> {
    let keeps_all = context.job.examines_all();
    let sharing = if keeps_all {
        Sharing::of_members(&context.engine, MOST_MEMBERS / 4)
    } else {
        Sharing::of_points(&context.engine, filter.fewest_points().max(FEWEST_POINTS))
    };
    let take = |run: &mut Range<u64>| {
        let points = run.start..run.end.min(run.start + sharing.size());
        run.start = points.end;
        let context = context.clone();
        let filter = filter.clone();
        (points.end - points.start, move |device: &Device, _: ShareDone<'_>| {
            examine_kept(&context, filter.filter(points, keeps_all, device)?, device)
        })
    };
    run_pieces(context, pool, &sharing, take, position, consume)
}

fn examine_kept(context: &Context, filtered: Filtered, device: &Device) -> Result<PartialResult> {
    let mut result = PartialResult::default();
    result.counts.members = filtered.dismissed;
    result.counts.quotients = filtered.quotients.count;
    result.counts.quotient_checksum = filtered.quotients.sum;
    for kept in filtered.kept.chunks(MOST_MEMBERS as usize) {
        let pending = kept.iter().cloned().map(owned).collect();
        result.append(context.examiner(device).examine(pending, &|_| ())?);
    }
    Ok(result)
}

fn owned((index, known): (u64, KnownCandidates)) -> PendingMember {
    PendingMember { number: MemberNumber { index, is_owned: true }, known }
}

/// `take` cuts the next piece from a run of points, and returns its size and its work.
fn run_pieces<W: FnOnce(&Device, ShareDone<'_>) -> Result<PartialResult> + Send + 'static>(
    context: &Context,
    pool: &Pool,
    sharing: &Sharing,
    take: impl Fn(&mut Range<u64>) -> (u64, W),
    position: &mut Position,
    consume: &mut Consumer<'_>,
) -> Result<()> {
    let share = context.job.shard.share(0..context.job.source.size());
    let points_done = Meter::default();
    let next_job = |run: &mut Range<u64>| {
        if run.is_empty() {
            return None;
        }
        let start = run.start;
        let (size, work) = take(run);
        let end = run.start;
        let points_done = points_done.clone();
        Some((size, move |device: &Device| {
            let part = points_done.part(end - start);
            let result = work(device, &|share| part.set(share))?;
            part.finish();
            Ok((end, result))
        }))
    };
    let jobs = share.runs_from(position.next_member).flat_map(|mut run| std::iter::from_fn(move || next_job(&mut run)));
    let total = share.size().max(1) as f64;
    let left_at_start = share.size_from(position.next_member) as f64;
    let mut members = 0.0;
    sharing.run(pool, jobs, |examined| {
        let (end, result) = examined.unwrap_or((position.next_member, PartialResult::default()));
        position.next_member = end;
        members += result.counts.members as f64;
        let fraction = (1.0 - (left_at_start - points_done.read()) / total).min(1.0);
        let work = if context.job.source.sparse_grid().is_some() { members } else { points_done.read() };
        consume(result, position, Progress { phase: "searching", fraction, work, unit: "members" })
    })
}

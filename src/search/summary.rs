//! The account of a search: what it covered, what it did not, and how.

use super::{columns, description::Description, description::Subject, gap::Gap, row::Counts, run::Context};
use crate::kernel::gpu::Activity;
use crate::poly::print::list;
use crate::route::{Traversal, kind::RouteKind};
use std::fmt;
use std::time::Duration;

const GAPS_SHOWN: usize = 20;

/// A job that took less needs no advice on speed, and its rate would only measure the start of the program.
const QUICK: Duration = Duration::from_secs(1);

/// What a finished search covered and found. It prints as the text that the command line shows, and with `{:#}` as
/// that of `--verbose`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The tallies.
    pub counts: Counts,
    /// How candidates were found.
    pub route: String,
    /// The devices that did the work.
    pub device: String,
    /// The wall time, added over all resumed runs and merged shards.
    pub elapsed: Duration,
    /// The first 5000 of the members, or pairs of a member and a prime, that could not be decided.
    pub gaps: Vec<Gap>,
    job: Description,
    /// What else is not covered, if an earlier release began the run.
    omission: Option<&'static str>,
    /// The pairs of a member and a prime that a sieve covered, and what the GPUs did in this process.
    pairs: u128,
    activity: Option<Activity>,
}

impl Summary {
    pub(crate) fn new(
        job: Description,
        route: String,
        counts: Counts,
        gaps: Vec<Gap>,
        device: String,
        elapsed: Duration,
    ) -> Self {
        Self { counts, route, device, elapsed, gaps, job, omission: None, pairs: 0, activity: None }
    }

    pub(crate) fn with_omission(self, omission: Option<&'static str>) -> Self {
        Self { omission, ..self }
    }

    pub(crate) fn with_rate(self, context: &Context) -> Self {
        let length = if let Traversal::ByPrime(lines) = context.route.traversal() { lines.length() } else { 0 };
        Self {
            pairs: u128::from(self.counts.sieved_primes) * u128::from(length),
            activity: context.engine.activity(),
            ..self
        }
    }

    fn members(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let c = &self.counts;
        let fields = c.members.saturating_sub(c.reducible + c.inseparable + c.not_monic + c.undefined);
        let unknown = fields.saturating_sub(c.maximal + c.not_maximal + c.undecided);
        write!(out, "members: {}{}", if c.uncounted > 0 { "at most " } else { "" }, c.members)?;
        if c.uncounted > 0 {
            return writeln!(out, " ({} not maximal)", c.not_maximal);
        }
        let statuses = [
            (c.not_maximal, "not maximal"),
            (unknown, "unknown"),
            (c.reducible, "reducible"),
            (c.inseparable, "inseparable"),
            (c.not_monic, "not monic"),
        ];
        let rare = [(c.undefined, "undefined"), (c.undecided, "undecided")].into_iter().filter(|&(count, _)| count > 0);
        let maximal = self.job.has_all_primes().then_some((c.maximal, "maximal"));
        writeln!(
            out,
            " ({})",
            list(maximal.into_iter().chain(statuses).chain(rare).map(|(count, name)| format!("{count} {name}")))
        )?;
        if self.job.has_all_primes() && fields > 0 {
            let share = 100.0 * c.maximal as f64 / fields as f64;
            writeln!(out, "share proved maximal: {share:.4}% of the {fields} members that may define a field")?;
        }
        Ok(())
    }

    /// How the work was divided among the parts of the program.
    fn workings(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let c = &self.counts;
        if c.sieved_primes > 0 {
            writeln!(out, "sieve: {} primes, {} of them on the exact path", c.sieved_primes, c.exact_primes)?;
        }
        let (screened, straight) = (c.screened, c.candidates - c.screened);
        writeln!(
            out,
            "screen: {} candidates, {screened} screened by a shader and {straight} sent straight to the exact path",
            c.candidates
        )?;
        let Some(Activity { batches, dispatches, invocations, checking, .. }) = &self.activity else { return Ok(()) };
        let (mean, seconds) = (invocations / dispatches.max(&1), checking.as_secs_f64());
        writeln!(
            out,
            "shaders: {batches} batches, {mean} invocations a dispatch, with {seconds:.3} s of checks on the CPU"
        )
    }

    /// Every way in which the result falls short of a complete answer.
    fn shortfalls(&self) -> Vec<String> {
        let (c, mut gaps) = (&self.counts, Vec::new());
        if let Some((low, high)) = self.job.primes {
            let below = if low > 2 { format!("below {low} or ") } else { String::new() };
            let others = if self.job.prime_list.is_some() {
                "all other primes".into()
            } else {
                format!("primes {below}above {high}")
            };
            gaps.push(format!("{others}, so no member is proved maximal"));
        }
        gaps.extend(
            self.job
                .primes_of
                .iter()
                .map(|name| format!("primes that do not divide {name}, so no member is proved maximal")),
        );
        let keys = self.job.keys();
        for Gap { parameters, p, reason } in self.gaps.iter().take(GAPS_SHOWN) {
            let member = list(keys.iter().zip(parameters).map(|(name, value)| format!("{name} = {value}")));
            let member = if member.is_empty() { "the polynomial".into() } else { member };
            gaps.push(format!("{member}{}: {reason}", p.as_ref().map_or(String::new(), |p| format!(" at p = {p}"))));
        }
        let mut add = |count: u64, text: String| gaps.extend((count > 0).then_some(text));
        add(self.job.shard.1 - 1, "the other shards; `dedekind merge` joins them".into());
        let more = c.gaps.saturating_sub(self.gaps.len().min(GAPS_SHOWN) as u64);
        add(more, format!("{more} more such members; the run record of --output lists the first {}", self.gaps.len()));
        add(
            c.uncounted,
            "the number of members: the ranges and conditions are tested only where there may be a hit".into(),
        );
        add(self.omission.is_some().into(), self.omission.unwrap_or_default().into());
        add(c.missing, format!("{} rows of the list, which have no polynomial", c.missing));
        let effort = self.job.effort.unwrap_or(0);
        add(
            c.unfactored,
            format!(
                "large primes of {} members, whose discriminants were not fully factored at --effort {effort}",
                c.unfactored
            ),
        );
        let unexamined = c.members.saturating_sub(c.examined);
        let how_many = if c.uncounted > 0 { String::new() } else { format!("{unexamined} ") };
        add(
            unexamined,
            format!("the irreducibility of the {how_many}members that needed no closer look; --members examines all"),
        );
        add(
            c.rows_of_unknown_irreducibility,
            format!("the irreducibility of the member in {} rows", c.rows_of_unknown_irreducibility),
        );
        add(
            c.empty_cells,
            format!("{} cells, left empty as too large to compute: {}", c.empty_cells, columns::limits()),
        );
        gaps
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let c = &self.counts;
        let is_quick = self.elapsed < QUICK;
        writeln!(out, "covered: {}", self.job)?;
        writeln!(out, "hits: {}, each verified exactly", c.rows)?;
        self.members(out)?;
        let gaps = self.shortfalls();
        if gaps.is_empty() {
            writeln!(out, "not covered: nothing; every discriminant was settled")?;
        }
        gaps.iter().try_for_each(|gap| writeln!(out, "not covered: {gap}"))?;
        writeln!(out, "route: {}", self.route)?;
        let is_family = matches!(self.job.subject, Subject::Family { .. });
        if let Some(advice) =
            RouteKind::named(&self.route).and_then(RouteKind::advice).filter(|_| is_family && !is_quick)
        {
            writeln!(out, "faster: {advice}")?;
        }
        if c.quotients > 0 {
            writeln!(out, "checksum: {}, the sum of {} quotients modulo 2^64", c.quotient_checksum, c.quotients)?;
        }
        writeln!(out, "device: {}", self.device)?;
        if out.alternate() {
            self.workings(out)?;
        }
        let seconds = self.elapsed.as_secs_f64();
        write!(out, "time: {seconds:.2} s")?;
        if is_quick {
            return Ok(());
        }
        let (work, unit) = if self.pairs > 0 { (self.pairs as f64, "pairs") } else { (c.members as f64, "members") };
        write!(out, ", {:.2e} {unit}/s", work / seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Search;

    #[test]
    fn only_a_slow_job_gets_advice_and_a_rate() {
        let text = |family: &str, milliseconds: u64| {
            let (_, summary) = Search::polynomial(family).parameter("n", 20..=22).rows().unwrap();
            Summary { elapsed: Duration::from_millis(milliseconds), ..summary }.to_string()
        };
        let dense = "sum(k=0, n, n!/k!*T^k)";
        assert!(text(dense, 3000).contains("\nfaster: ") && text(dense, 3000).ends_with("3.00 s, 1.00e0 members/s"));
        assert!(!text(dense, 20).contains("faster") && text(dense, 20).ends_with("time: 0.02 s"));
        assert!(!text("T^n + T^2 + T - 1", 3000).contains("faster"));
    }
}

//! The account of a search: what it covered, what it did not, and how.

use super::columns::at_prime;
use super::description::{Description, Subject};
use super::gap::Gap;
use super::row::Counts;
use super::run::Context;
use crate::arith::factoring::LONGEST_REACH;
use crate::kernel::gpu::Activity;
use crate::message::{Message, Phrase, Setting, message};
use crate::poly::print::list;
use crate::route::Traversal;
use crate::route::kind::RouteKind;
use std::fmt;
use std::time::Duration;

const GAPS_SHOWN: usize = 20;

const MEMBER_LIMITS: &str = "the member or its discriminant is past a limit, or the bounds on a field index differ";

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

    /// Its text, for a front end that has its own words for settings. A `verbose` one says how the work was divided.
    pub fn message(&self, verbose: bool) -> Message {
        let c = &self.counts;
        let rows = match self.job.of_members {
            true if self.job.keep.is_empty() => format!("rows: {}", c.rows),
            true => format!("rows: {} of {} members; {} fail the condition", c.rows, c.members, c.left_out),
            false => format!("hits: {}, each verified exactly", c.rows),
        };
        let mut lines = vec![format!("covered: {}", self.job), rows];
        lines.extend(self.members());
        if c.inapplicable_cells > 0 {
            let cause = "a member has no field, no index as it is not monic, no label for its group, or no generator";
            lines.push(format!("empty cells: {} that do not apply, where {cause}", c.inapplicable_cells));
        }
        let mut shortfalls = self.shortfalls();
        if shortfalls.is_empty() {
            shortfalls.push("nothing; every discriminant was settled".into());
        }
        let shortfalls = shortfalls.into_iter().map(|shortfall| message!["not covered: ", shortfall]);
        let method = self.method(verbose).into_iter().map(Message::from);
        Message::lines(lines.into_iter().map(Message::from).chain(shortfalls).chain(method))
    }

    fn members(&self) -> Vec<String> {
        let c = &self.counts;
        if c.uncounted > 0 {
            return vec![format!("members: at most {} ({} not maximal)", c.members, c.not_maximal)];
        }
        let is_selection = !self.job.keep.is_empty();
        let members = if is_selection { c.rows } else { c.members };
        let fields = members.saturating_sub(c.reducible + c.inseparable + c.not_monic + c.undefined);
        let unknown = fields.saturating_sub(c.maximal + c.not_maximal + c.undecided);
        let statuses = [
            (c.maximal, "maximal", self.job.has_all_primes()),
            (c.not_maximal, "not maximal", true),
            (unknown, "unknown", true),
            (c.reducible, "reducible", true),
            (c.inseparable, "inseparable", true),
            (c.not_monic, "not monic", true),
            (c.undefined, "undefined", c.undefined > 0),
            (c.undecided, "undecided", c.undecided > 0),
        ];
        let shown =
            statuses.iter().filter(|(.., is_shown)| *is_shown).map(|(count, name, _)| format!("{count} {name}"));
        let mut lines = vec![format!("{}: {members} ({})", if is_selection { "kept" } else { "members" }, list(shown))];
        if self.job.has_all_primes() && fields > 0 && !is_selection {
            let share = 100.0 * c.maximal as f64 / fields as f64;
            lines.push(format!("share proved maximal: {share:.4}% of the {fields} members that may define a field"));
        }
        lines
    }

    /// The primes that were not searched, if there are any.
    fn other_primes(&self) -> Option<String> {
        Some(match (&self.job.primes_of, self.job.primes) {
            (Some(name), _) => format!("primes that do not divide {name}"),
            _ if self.job.prime_list.is_some() => "all other primes".into(),
            (None, Some((low @ 3.., high))) => format!("primes below {low} or above {high}"),
            (None, Some((_, high))) => format!("primes above {high}"),
            (None, None) => return None,
        })
    }

    fn describe(&self, gap: &Gap) -> Message {
        let values = self.job.keys().into_iter().zip(&gap.parameters).map(|(name, value)| format!("{name} = {value}"));
        let member = if gap.parameters.is_empty() { "the polynomial".into() } else { list(values) };
        let prime = gap.p.as_ref().map_or(String::new(), |p| format!(" at p = {p}"));
        message![format!("{member}{prime}: "), gap.message()]
    }

    /// Every way in which the result falls short of a complete answer.
    fn shortfalls(&self) -> Vec<Message> {
        let c = &self.counts;
        let mut all: Vec<Message> = Vec::new();
        if let Some(primes) = self.other_primes() {
            all.push(format!("{primes}, so no member is proved maximal").into());
        }
        all.extend(self.gaps.iter().take(GAPS_SHOWN).map(|gap| self.describe(gap)));
        if self.job.shard.1 > 1 {
            all.push(message!["the other shards; ", Phrase::Command("merge", None), " joins them"]);
        }
        let more = c.gaps.saturating_sub(self.gaps.len().min(GAPS_SHOWN) as u64);
        if more > 0 {
            let listed = format!(" lists the first {}", self.gaps.len());
            all.push(message![format!("{more} more such members; the run record of "), Setting::Output, listed]);
        }
        if c.uncounted > 0 {
            all.push(
                "the number of members: the ranges and conditions are tested only where there may be a hit".into(),
            );
        }
        all.extend(self.omission.map(Message::from));
        if c.missing > 0 {
            all.push(format!("{} rows of the list, which have no polynomial", c.missing).into());
        }
        if c.unfactored > 0 {
            let members =
                format!("large primes of {} members, whose discriminants were not fully factored at ", c.unfactored);
            all.push(message![members, Setting::Effort.at(self.job.effort.unwrap_or(0)), self.prospects()]);
        }
        if c.members > c.examined {
            let count = if c.uncounted > 0 { String::new() } else { format!("{} ", c.members - c.examined) };
            let members = format!("the irreducibility of the {count}members that needed no closer look; ");
            all.push(message![members, Setting::Members, " examines all"]);
        }
        if c.rows_of_unknown_irreducibility > 0 {
            all.push(format!("the irreducibility of the member in {} rows", c.rows_of_unknown_irreducibility).into());
        }
        all.extend(self.empty_cells());
        all
    }

    /// What more effort would do for the members that are not factored.
    fn prospects(&self) -> Message {
        let c = &self.counts;
        let mut prospects = Message::default();
        if c.unfactored_within_reach > 0 {
            let count = if c.unfactored_within_reach == c.unfactored {
                "all".into()
            } else {
                c.unfactored_within_reach.to_string()
            };
            prospects = message!["; ", Setting::Effort.at(c.effort_needed), format!(" would settle {count} of them")];
        }
        if c.unfactored_beyond_reach > 0 {
            let count = c.unfactored_beyond_reach;
            prospects = prospects
                .then(format!("; no effort is likely to finish the {count} with more than {LONGEST_REACH} bits left"));
        }
        prospects
    }

    fn empty_cells(&self) -> impl Iterator<Item = Message> {
        let c = &self.counts;
        let limits = if self.job.of_members { MEMBER_LIMITS.into() } else { at_prime::limits() };
        let reasons = [
            (c.unfactored_cells, "their discriminants were not fully factored".into()),
            (c.cells_of_unknown_irreducibility, "their members are not proved irreducible".into()),
            (c.cells_of_unproved_groups, "their groups were not proved: above degree 8, only S_n and A_n are".into()),
            (c.cells_past_effort, message!["they need more work; raise ", Setting::Effort]),
            (c.cells_of_high_degree, "all generators, and most minimal indices, are found only up to degree 4".into()),
        ];
        let explained = reasons.iter().map(|(count, _)| count).sum();
        let others = (c.empty_cells.saturating_sub(explained), format!("too large to compute: {limits}").into());
        let line = |(count, reason): (u64, Message)| message![format!("{count} cells, left empty as "), reason];
        reasons.into_iter().chain([others]).filter(|(count, _)| *count > 0).map(line)
    }

    /// The route, the devices and the time.
    fn method(&self, verbose: bool) -> Vec<String> {
        let c = &self.counts;
        let is_quick = self.elapsed < QUICK;
        let mut lines = vec![format!("route: {}", self.route)];
        if let Some(advice) = RouteKind::named(&self.route).and_then(RouteKind::advice)
            && matches!(self.job.subject, Subject::Family { .. })
            && !is_quick
        {
            lines.push(format!("faster: {advice}"));
        }
        if c.quotients > 0 {
            lines.push(format!("checksum: {}, the sum of {} quotients modulo 2^64", c.quotient_checksum, c.quotients));
        }
        lines.push(format!("device: {}", self.device));
        if verbose {
            lines.extend(self.division_of_work());
        }
        let seconds = self.elapsed.as_secs_f64();
        let (work, unit) = if self.pairs > 0 { (self.pairs as f64, "pairs") } else { (c.members as f64, "members") };
        let rate = if is_quick { String::new() } else { format!(", {:.2e} {unit}/s", work / seconds) };
        lines.push(format!("time: {seconds:.2} s{rate}"));
        lines
    }

    /// How the work was divided among the sieve, the shaders and exact arithmetic.
    fn division_of_work(&self) -> Vec<String> {
        let Counts { sieved_primes, exact_primes, candidates, screened, .. } = self.counts;
        let mut lines = Vec::new();
        if sieved_primes > 0 {
            lines.push(format!("sieve: {sieved_primes} primes, {exact_primes} of them on the exact path"));
        }
        lines.push(format!(
            "screen: {candidates} candidates, {screened} screened by a shader and {} sent straight to the exact path",
            candidates - screened
        ));
        if let Some(Activity { batches, dispatches, invocations, checking, .. }) = &self.activity {
            lines.push(format!(
                "shaders: {batches} batches, {} invocations a dispatch, with {:.3} s of checks on the CPU",
                invocations / dispatches.max(&1),
                checking.as_secs_f64()
            ));
        }
        lines
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message(out.alternate()).with_flags())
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

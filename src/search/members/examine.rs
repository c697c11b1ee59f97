//! From members to their rows. A condition is tested before the discriminants are factored, and again after.

use super::Listing;
use super::columns::{Cost, MemberColumn};
use super::facts::Facts;
use super::keep::{Subject, Verdict, missing_for};
use crate::arith::factoring::Threads;
use crate::error::{Error, Result};
use crate::family::member::{Member, Sign};
use crate::kernel::device::Device;
use crate::poly::irreducibility::Nature;
use crate::route::KnownCandidates;
use crate::route::finder::{Candidates, Finder, ShareDone};
use crate::search::examine::{Examiner, PartialResult, PendingMember, UncoveredMember, factors_of, spell};
use crate::search::gap::Gap;
use crate::search::row::MemberRow;

/// A member, or one of its factors, that the condition has not ruled out so far.
struct Entry {
    key: Vec<i64>,
    label: Option<String>,
    facts: Result<Facts, UncoveredMember>,
    /// `None` if they are not needed, and an error if the member is past a limit.
    candidates: Option<Result<Candidates>>,
}

impl Entry {
    fn subject(&self) -> Subject<'_> {
        let facts = self.facts.as_ref().map_err(|uncovered| uncovered.status);
        Subject { key: &self.key, label: self.label.as_deref(), facts }
    }
}

/// The candidates of the monic polynomial, if a cell or the status needs them.
fn candidates(
    facts: &Facts,
    known: KnownCandidates,
    needs_index_primes: bool,
    finder: &Finder,
    report: ShareDone<'_>,
) -> Option<Result<Candidates>> {
    let f = facts.monic().ok().filter(|_| needs_index_primes || facts.member().is_monic())?;
    matches!(facts.nature(), Nature::Irreducible | Nature::Unknown).then(|| match known {
        KnownCandidates::OfDiscriminant(candidates) => Ok(candidates),
        _ => finder.find(f, report),
    })
}

fn needs_index_primes(mut costs: impl Iterator<Item = Cost>) -> bool {
    costs.any(|cost| cost == Cost::IndexPrimes || cost >= Cost::AllPrimes)
}

impl Examiner<'_> {
    pub(in crate::search) fn list_members(
        &self,
        listing: &Listing,
        pending: Vec<PendingMember>,
        report: ShareDone<'_>,
    ) -> Result<PartialResult> {
        let mut result = PartialResult::default();
        let total = pending.len() as f64;
        let costs = listing.columns.iter().map(|column| column.cost());
        let needs_index_primes = needs_index_primes(costs.chain(listing.keep.costs()));
        let mut entries = Vec::with_capacity(pending.len());
        for (i, PendingMember { number, known }) in pending.into_iter().enumerate() {
            let report = |share: f64| report((i as f64 + share) / total);
            result.counts.members = result.counts.members.wrapping_sub((!self.counts_members).into());
            self.write_down(number.index, known, &mut result, |facts, known, result| {
                result.counts.members = result.counts.members.wrapping_add(1);
                result.counts.examined += 1;
                let source = &self.job.source;
                let mut entry =
                    Entry { key: source.key(number.index), label: source.label(number.index), facts, candidates: None };
                if listing.keep.fails_before_factoring(&entry.subject()) {
                    result.counts.left_out += 1;
                    return;
                }
                if let Ok(facts) = &entry.facts {
                    entry.candidates = candidates(facts, known, needs_index_primes, self.finder, &report);
                }
                entries.push(entry);
            });
        }
        let mut all: Vec<_> = entries.iter_mut().filter_map(|entry| entry.candidates.as_mut()?.as_mut().ok()).collect();
        self.finder.resolve(&mut all, self.device, self.threads, report)?;
        result.counts.candidates = all.iter().map(|candidates| candidates.primes.len() as u64).sum();
        entries.into_iter().for_each(|entry| record(listing, entry, &mut result));
        result.counts.gaps = result.gaps.len() as u64;
        Ok(result)
    }

    /// Hands over a member, or each of its factors.
    fn write_down(
        &self,
        index: u64,
        known: KnownCandidates,
        result: &mut PartialResult,
        mut take: impl FnMut(Result<Facts, UncoveredMember>, KnownCandidates, &mut PartialResult),
    ) {
        let (member, sign) = match self.job.member(index) {
            Ok(signed) => signed,
            Err(refusal) => return take(Err(UncoveredMember::refused(refusal)), known, result),
        };
        result.has_negated |= sign == Sign::Minus;
        let facts = Facts::new(member, self.job.effort);
        if !self.job.factors || matches!(facts.nature(), Nature::Irreducible | Nature::Unknown) {
            return take(Ok(facts), known, result);
        }
        match factors_of(facts.member()) {
            Err(uncovered) => take(Err(uncovered), KnownCandidates::NotYet, result),
            Ok(factors) => {
                for factor in factors {
                    take(Ok(Facts::irreducible(factor, self.job.effort)), KnownCandidates::NotYet, result);
                }
            }
        }
    }
}

/// Gives a member its row if it meets the condition, and its gap if that or its status is undecided.
fn record(listing: &Listing, mut entry: Entry, result: &mut PartialResult) {
    let mut obstacle = entry.facts.as_ref().err().map(|uncovered| uncovered.reason.clone());
    match (entry.candidates.take(), &mut entry.facts) {
        (Some(Ok(candidates)), Ok(facts)) => facts.test(candidates),
        (Some(Err(limit)), _) => obstacle = Some(limit),
        _ => {}
    }
    let verdict = listing.keep.verdict(&entry.subject());
    let Entry { key, label, facts, .. } = entry;
    match verdict {
        Verdict::Holds => result.gaps.extend(obstacle.map(|reason| Gap::new(key.clone(), None, &reason))),
        Verdict::Fails => return result.counts.left_out += 1,
        Verdict::Undecided(reason) => {
            result.counts.undecided_conditions += 1;
            return result.gaps.push(Gap::new(key, None, &Error::input(reason)));
        }
    }
    let counts = &mut result.counts;
    let mut row = match &facts {
        Ok(facts) => MemberRow::new(key, label, spell(facts.member()), facts.status()),
        Err(uncovered) => MemberRow::new(key, label, uncovered.polynomial.clone(), uncovered.status),
    };
    for &column in &listing.columns {
        match facts.as_ref().map_err(|uncovered| missing_for(uncovered.status)).and_then(|f| column.of(f)) {
            Ok(cell) => row.fill(column, cell),
            Err(missing) => missing.count(counts),
        }
    }
    counts.rows += 1;
    counts.count_unfactored(facts.ok().and_then(|facts| facts.unfactored_bits()));
    counts.count(row.status, true);
    result.members.push(row);
}

/// The row of one polynomial with some columns, from nothing else.
pub fn recompute(member: Member, columns: &[MemberColumn], effort: u32) -> Result<MemberRow> {
    let finder = Finder::of_all_primes(effort);
    let mut facts = Facts::new(member, effort);
    let is_needed = needs_index_primes(columns.iter().map(|column| column.cost()));
    if let Some(Ok(mut found)) = candidates(&facts, KnownCandidates::NotYet, is_needed, &finder, &|_| ()) {
        finder.resolve(&mut [&mut found], &Device::cpu(1), &Threads::new(0), &|_| ())?;
        facts.test(found);
    }
    let mut row = MemberRow::new(Vec::new(), None, spell(facts.member()), facts.status());
    for &column in columns {
        column.of(&facts).into_iter().for_each(|cell| row.fill(column, cell));
    }
    Ok(row)
}

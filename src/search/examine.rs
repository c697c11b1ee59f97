//! From candidates to rows: screening, exact verification, irreducibility and status.

use super::columns::Hit;
use super::gap::Gap;
use super::job::Job;
use super::row::{Counts, Irreducible, MemberRow, Row, Status};
use super::screening::screen;
use crate::arith::factoring::Threads;
use crate::error::{Error, Result};
use crate::family::expand::refusal::{Obstacle, Refusal};
use crate::family::member::{Member, Sign};
use crate::family::ranges::primes::JobPrimes;
use crate::kernel::Verdict;
use crate::kernel::device::Device;
use crate::poly::dense::ZPoly;
use crate::poly::factoring::factor_z::irreducible_factors;
use crate::poly::irreducibility::{Nature, classify_separable};
use crate::poly::sparse::SparsePoly;
use crate::route::KnownCandidates;
use crate::route::finder::{Candidates, Finder, ShareDone};
use crate::route::shapes::decided;
use num_bigint::BigInt;

/// A member's number.
#[derive(Clone, Copy)]
pub struct MemberNumber {
    pub index: u64,
    /// False if another shard accounts for the member, and this one only for some of its primes.
    pub is_owned: bool,
}

/// A member to examine.
pub struct PendingMember {
    pub number: MemberNumber,
    pub known: KnownCandidates,
}

/// What some consecutive members add to the result.
#[derive(Default)]
pub struct PartialResult {
    pub rows: Vec<Row>,
    pub members: Vec<MemberRow>,
    pub gaps: Vec<Gap>,
    pub counts: Counts,
    /// Whether some member had the leading coefficient -1, and was searched as its negative.
    pub has_negated: bool,
}

impl PartialResult {
    pub fn append(&mut self, mut later: Self) {
        self.rows.append(&mut later.rows);
        self.members.append(&mut later.members);
        self.gaps.append(&mut later.gaps);
        self.counts.add(&later.counts);
        self.has_negated |= later.has_negated;
    }
}

/// A member that could be written down, with its candidates.
struct MemberWithCandidates {
    member: Member,
    candidates: Candidates,
    /// Whether `candidates.is_inseparable` was decided.
    is_discriminant_tested: bool,
    /// What is proved of it, if that is known already.
    nature: Option<Nature>,
}

/// A member of which nothing can be said.
pub(super) struct UncoveredMember {
    pub status: Status,
    /// Empty if it could not be written down.
    pub polynomial: String,
    pub reason: Error,
}

impl UncoveredMember {
    fn undecided(member: &Member, reason: Error) -> Self {
        Self { status: Status::Undecided, polynomial: spell(member), reason }
    }

    pub fn refused(refusal: Refusal) -> Self {
        let status = if refusal.obstacle == Obstacle::TooLarge { Status::Undecided } else { Status::Undefined };
        Self { status, polynomial: String::new(), reason: Error::input(refusal.message) }
    }
}

type Prepared = Result<MemberWithCandidates, UncoveredMember>;

pub struct Examiner<'a> {
    pub job: &'a Job,
    pub finder: &'a Finder,
    pub device: &'a Device,
    pub threads: &'a Threads,
    /// Whether members are counted here. Otherwise they were counted before the search, each as one.
    pub counts_members: bool,
}

impl Examiner<'_> {
    pub fn examine(&self, pending: Vec<PendingMember>, report: ShareDone<'_>) -> Result<PartialResult> {
        let _busy = self.threads.occupy();
        if let Some(listing) = &self.job.listing {
            return self.list_members(listing, pending, report);
        }
        let mut result = PartialResult::default();
        let mut prepared = self.prepare_all(pending, report, &mut result);

        let mut covered: Vec<_> = prepared.iter_mut().filter_map(|(_, member)| member.as_mut().ok()).collect();
        let mut candidates: Vec<&mut Candidates> = covered.iter_mut().map(|member| &mut member.candidates).collect();
        self.finder.resolve(&mut candidates, self.device, self.threads, report)?;
        result.counts.candidates = covered.iter().map(|member| member.candidates.primes.len() as u64).sum();
        // On the CPU a screen would cost as much as the exact test that it is meant to spare.
        if self.device.screens() {
            result.counts.screened = self.screen(&mut covered)?;
        }

        for (number, member) in prepared {
            result.counts.examined += u64::from(number.is_owned);
            if let Err(uncovered) = member.and_then(|member| self.decide(number, &member, &mut result)) {
                self.record_uncovered(number, uncovered, &mut result);
            }
        }
        if self.job.factors {
            result.rows.sort_by(|a, b| (&a.parameters, &a.p).cmp(&(&b.parameters, &b.p)));
        }
        result.counts.gaps = result.gaps.len() as u64;
        Ok(result)
    }

    /// Writes the members down, or their factors, and counts them.
    fn prepare_all(
        &self,
        pending: Vec<PendingMember>,
        report: ShareDone<'_>,
        result: &mut PartialResult,
    ) -> Vec<(MemberNumber, Prepared)> {
        let total = pending.len() as f64;
        let mut prepared = Vec::with_capacity(pending.len());
        for (i, PendingMember { number, known }) in pending.into_iter().enumerate() {
            let report = |share: f64| report((i as f64 + share) / total);
            let before = prepared.len();
            match self.job.member(number.index) {
                Err(refusal) => prepared.push((number, Err(UncoveredMember::refused(refusal)))),
                Ok((member, sign)) => {
                    result.has_negated |= sign == Sign::Minus;
                    if self.job.factors {
                        let factors = self.prepare_factors(member, known, number.is_owned, &report);
                        prepared.extend(factors.into_iter().map(|factor| (number, factor)));
                    } else {
                        prepared.push((number, self.prepare(member, known, &report)));
                    }
                }
            }
            if number.is_owned {
                let counted_before = u64::from(!self.counts_members);
                result.counts.members += (prepared.len() - before) as u64 - counted_before;
            }
        }
        prepared
    }

    /// Each distinct irreducible factor of a reducible member, and else the member itself. The factors are all their
    /// owner's work.
    fn prepare_factors(
        &self,
        member: Member,
        known: KnownCandidates,
        is_owned: bool,
        report: ShareDone<'_>,
    ) -> Vec<Prepared> {
        let irreducible = |member: Member, known: KnownCandidates| {
            Ok(MemberWithCandidates { nature: Some(Nature::Irreducible), ..self.prepare(member, known, report)? })
        };
        match member.is_monic().then(|| member.classify(true)) {
            None | Some(Nature::Unknown) => return vec![self.prepare(member, known, report)],
            Some(Nature::Irreducible) => return vec![irreducible(member, known)],
            Some(Nature::Reducible | Nature::Inseparable) if !is_owned => return Vec::new(),
            Some(Nature::Reducible | Nature::Inseparable) => {}
        }
        let factors = match factors_of(&member) {
            Ok(factors) => factors,
            Err(uncovered) => return vec![Err(uncovered)],
        };
        // The primes that a job names hold for the factors too. Those of a sieve are the member's.
        let known = if let JobPrimes::Dividing(_) = self.job.primes { known } else { KnownCandidates::NotYet };
        factors.into_iter().map(|factor| irreducible(factor, known.clone())).collect()
    }

    fn prepare(&self, member: Member, known: KnownCandidates, report: ShareDone<'_>) -> Prepared {
        let is_discriminant_tested = !matches!(known, KnownCandidates::Primes(_));
        let mut nature = None;
        let candidates = match known {
            _ if !member.is_monic() => Candidates::default(),
            KnownCandidates::NotYet if self.is_reducible_and_slow(&member) => {
                nature = Some(Nature::Reducible);
                Candidates::default()
            }
            KnownCandidates::NotYet => {
                self.finder.find(&member, report).map_err(|error| UncoveredMember::undecided(&member, error))?
            }
            KnownCandidates::OfDiscriminant(candidates) => candidates,
            KnownCandidates::Primes(primes) => Candidates::of(primes),
        };
        Ok(MemberWithCandidates { member, candidates, is_discriminant_tested, nature })
    }

    /// No kernel can take two blocks that share a factor with their W. So it pays to find out first that such a member
    /// is reducible, and will have no rows.
    fn is_reducible_and_slow(&self, member: &Member) -> bool {
        !self.job.include_reducible && member.seems_degenerate() && member.classify(true) == Nature::Reducible
    }

    /// Drops the candidates that a shader rules out. Returns how many it judged.
    fn screen(&self, members: &mut [&mut MemberWithCandidates]) -> Result<u64> {
        let pairs = members.iter().flat_map(|own| own.candidates.primes.iter().map(|p| (&own.member, p)));
        let verdicts = screen(self.device, pairs)?;
        let mut next = verdicts.iter();
        for member in members {
            member.candidates.primes.retain(|_| next.next() != Some(&Verdict::Fails));
        }
        Ok(verdicts.iter().filter(|&&verdict| verdict != Verdict::Declined).count() as u64)
    }

    /// What is proved about a monic member. It does not depend on which candidates were found, only on the hits.
    fn nature(&self, prepared: &MemberWithCandidates, has_hits: bool) -> Result<Nature> {
        if let Some(nature) = prepared.nature {
            return Ok(nature);
        }
        let thorough = has_hits || self.job.lists_members || self.job.primes == JobPrimes::All;
        let nature = match &prepared.member {
            _ if prepared.candidates.is_inseparable => Nature::Inseparable,
            Member::Small(f) if prepared.is_discriminant_tested => classify_separable(f),
            member => member.classify(thorough),
        };
        let may_be_inseparable = nature == Nature::Unknown && !prepared.is_discriminant_tested;
        Ok(if may_be_inseparable && decided(prepared.member.is_inseparable())? { Nature::Inseparable } else { nature })
    }

    /// Tests the candidates exactly, and records the rows and the status.
    fn decide(
        &self,
        number: MemberNumber,
        prepared: &MemberWithCandidates,
        result: &mut PartialResult,
    ) -> Result<(), UncoveredMember> {
        let MemberWithCandidates { member, candidates, .. } = prepared;
        if !member.is_monic() {
            self.record_status(number, Status::NotMonic, || spell(member), result);
            return Ok(());
        }
        let mut hits = Vec::new();
        let mut untested = Vec::new();
        for p in &candidates.primes {
            match member.repeated_factor(p) {
                Ok(Some(factor)) => hits.push((p, factor)),
                Ok(None) => {}
                Err(reason) => untested.push((p, reason)),
            }
        }
        let has_hits = !hits.is_empty();
        let nature = self.nature(prepared, has_hits).map_err(|error| UncoveredMember::undecided(member, error))?;
        let is_settled =
            self.job.primes == JobPrimes::All && candidates.unfactored_bits.is_none() && untested.is_empty();
        // Rows are written only if there is a word for their column `irreducible`.
        let irreducible = match nature {
            Nature::Reducible if self.job.include_reducible => Some(Irreducible::No),
            Nature::Irreducible if has_hits => Some(Irreducible::Yes),
            Nature::Unknown if has_hits => Some(Irreducible::Unknown),
            _ => None,
        };
        let status = Status::of(nature, has_hits, is_settled);
        self.record_status(number, status, || spell(member), result);
        if matches!(status, Status::NotMaximal | Status::Unknown) {
            result.counts.count_unfactored(candidates.unfactored_bits);
        }
        if status == Status::Unknown || irreducible.is_some() {
            result.gaps.extend(untested.into_iter().map(|(p, reason)| self.gap(number, Some(p), &reason)));
        }
        if let Some(irreducible) = irreducible.filter(|_| has_hits) {
            let spellings = std::iter::repeat_n(spell(member), hits.len());
            for ((p, factor), polynomial) in hits.into_iter().zip(spellings) {
                self.record_hit(number, &Hit { member, p, repeated_factor: &factor }, polynomial, irreducible, result);
            }
        }
        Ok(())
    }

    fn record_hit(
        &self,
        number: MemberNumber,
        hit: &Hit<'_>,
        polynomial: String,
        irreducible: Irreducible,
        result: &mut PartialResult,
    ) {
        let parameters = self.job.source.key(number.index);
        let label = self.job.source.label(number.index);
        let mut row = Row::new(parameters, label, polynomial, hit.p.clone(), spell(hit.repeated_factor), irreducible);
        for &column in &self.job.columns {
            if column.of_hit(hit).and_then(|cell| row.fill(column, cell)).is_none() {
                result.counts.empty_cells += 1;
            }
        }
        result.counts.rows += 1;
        result.counts.rows_of_unknown_irreducibility += u64::from(irreducible == Irreducible::Unknown);
        result.rows.push(row);
    }

    /// Even a shard that does not own the member reports it, since the owner may have had no candidate for it.
    fn record_uncovered(&self, number: MemberNumber, uncovered: UncoveredMember, result: &mut PartialResult) {
        self.record_status(number, uncovered.status, || uncovered.polynomial, result);
        result.gaps.push(self.gap(number, None, &uncovered.reason));
    }

    fn gap(&self, number: MemberNumber, p: Option<&BigInt>, reason: &Error) -> Gap {
        Gap::new(self.job.source.key(number.index), p.map(BigInt::to_string), reason)
    }

    /// Counts a member, and gives it its line of the members file.
    fn record_status(
        &self,
        number: MemberNumber,
        status: Status,
        spelling: impl FnOnce() -> String,
        result: &mut PartialResult,
    ) {
        result.counts.count(status, number.is_owned);
        if self.job.lists_members && number.is_owned {
            let source = &self.job.source;
            result.members.push(MemberRow::new(
                source.key(number.index),
                source.label(number.index),
                spelling(),
                status,
            ));
        }
    }
}

/// The distinct irreducible factors of a reducible member, by degree.
pub(super) fn factors_of(member: &Member) -> Result<Vec<Member>, UncoveredMember> {
    let too_large =
        || UncoveredMember::undecided(member, Error::input("the member is reducible, but too large to factor"));
    let mut factors = member.dense().and_then(|f| irreducible_factors(&f)).ok_or_else(too_large)?;
    factors.sort_by_key(ZPoly::degree);
    Ok(factors.iter().map(|factor| SparsePoly::from(factor).into()).collect())
}

/// `to_string`, with one allocation in the usual case.
pub(super) fn spell(member: &Member) -> String {
    let mut text = String::with_capacity(56);
    std::fmt::write(&mut text, format_args!("{member}")).expect("writing to a string cannot fail");
    text
}

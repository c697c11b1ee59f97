//! From candidates to rows: screening, exact verification, irreducibility and status.

use super::candidates::{Candidates, Finder, has_zero_discriminant};
use super::job::{Job, Primes};
use super::row::{Counts, Irreducible, MemberRow, Row, Status};
use super::{columns, engine::Engine, screening::screen};
use crate::error::Result;
use crate::family::member::Member;
use crate::field::{small_dedekind, sparse_dedekind};
use crate::kernel::Verdict;
use crate::poly::irreducibility::{Nature, classify, classify_separable};
use crate::poly::small::SmallPoly;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// Where a member's candidates come from.
pub enum Lead {
    /// They are still to be found from its discriminant.
    Unknown,
    /// From the factors of its discriminant, which also showed whether that is 0.
    Factors(Candidates),
    /// From a sieve over primes, which says nothing of the discriminant.
    Sieve(Vec<u32>),
}

/// A member to examine.
pub struct Visit {
    pub index: u64,
    pub lead: Lead,
    /// False if another shard accounts for the member, and this one only for some of its primes.
    pub is_owned: bool,
}

/// The outcome of consecutive visits.
#[derive(Default)]
pub struct Findings {
    pub rows: Vec<Row>,
    pub members: Vec<MemberRow>,
    pub counts: Counts,
}

struct Case {
    index: u64,
    is_owned: bool,
    member: Member,
    candidates: Candidates,
    /// Whether `candidates.is_inseparable` was decided.
    is_tested: bool,
}

pub struct Examiner<'a> {
    pub job: &'a Job,
    pub finder: &'a Finder,
    pub engine: &'a Engine,
}

impl Examiner<'_> {
    pub fn examine(&self, visits: impl Iterator<Item = Visit>) -> Result<Findings> {
        let mut cases = Vec::with_capacity(visits.size_hint().0);
        for visit in visits {
            cases.push(self.open(visit)?);
        }
        self.finder.resolve(&mut cases.iter_mut().map(|case| &mut case.candidates).collect::<Vec<_>>());
        let mut findings = Findings::default();
        findings.counts.candidates = cases.iter().map(|case| case.candidates.primes.len() as u64).sum();
        // On the CPU a screen would cost as much as the exact test that it is meant to spare.
        if self.engine.uses_gpu() {
            let pairs = cases.iter().flat_map(|case| case.candidates.primes.iter().map(|p| (&case.member, p)));
            let verdicts = screen(self.engine, pairs)?;
            findings.counts.screened = verdicts.iter().filter(|&&verdict| verdict != Verdict::Declined).count() as u64;
            let mut verdicts = verdicts.into_iter();
            cases
                .iter_mut()
                .for_each(|case| case.candidates.primes.retain(|_| verdicts.next() != Some(Verdict::Fails)));
        }
        for case in &cases {
            self.close(case, &mut findings).map_err(|error| self.job.source.blame(case.index, error))?;
        }
        Ok(findings)
    }

    fn open(&self, Visit { index, lead, is_owned }: Visit) -> Result<Case> {
        let (member, is_tested) = (self.job.source.member(index)?, !matches!(lead, Lead::Sieve(_)));
        let candidates = match lead {
            _ if !member.is_monic() => Candidates::default(),
            Lead::Unknown => self.finder.find(&member).map_err(|error| self.job.source.blame(index, error))?,
            Lead::Factors(candidates) => candidates,
            Lead::Sieve(primes) => Candidates::of(primes),
        };
        Ok(Case { index, is_owned, member, candidates, is_tested })
    }

    /// What is proved about a monic member. It does not depend on which candidates were found, only on the hits.
    fn nature(&self, case: &Case, has_hits: bool) -> Result<Nature> {
        let thorough = has_hits || self.job.lists_members || self.job.primes == Primes::All;
        let nature = match &case.member {
            _ if case.candidates.is_inseparable => Nature::Inseparable,
            Member::Small(f) if case.is_tested => classify_separable(f),
            member => classify(&member.sparse(), thorough),
        };
        let is_untested = nature == Nature::Unknown && !case.is_tested;
        Ok(if is_untested && has_zero_discriminant(&case.member.sparse())? { Nature::Inseparable } else { nature })
    }

    fn close(&self, case: &Case, findings: &mut Findings) -> Result<()> {
        let (job, Findings { rows, members, counts }) = (self.job, findings);
        let mut hits = Vec::new();
        for p in &case.candidates.primes {
            hits.extend(repeated_factor(&case.member, p)?.map(|factor| (p, factor)));
        }
        let nature = case.member.is_monic().then(|| self.nature(case, !hits.is_empty())).transpose()?;
        let (status, irreducible) = match nature {
            None => (Status::NotMonic, None),
            Some(Nature::Inseparable) => (Status::Inseparable, None),
            Some(Nature::Reducible) => (Status::Reducible, job.include_reducible.then_some(Irreducible::No)),
            Some(Nature::Irreducible) if !hits.is_empty() => (Status::NotMaximal, Some(Irreducible::Yes)),
            Some(Nature::Unknown) if !hits.is_empty() => (Status::NotMaximal, Some(Irreducible::Unknown)),
            Some(Nature::Irreducible) if job.primes == Primes::All && !case.candidates.is_incomplete => {
                (Status::Maximal, None)
            }
            Some(_) => (Status::Unknown, None),
        };
        let owned = u64::from(case.is_owned);
        counts.examined += owned;
        counts.unfactored +=
            u64::from(case.candidates.is_incomplete && matches!(status, Status::NotMaximal | Status::Unknown));
        match status {
            Status::Maximal => counts.maximal += owned,
            Status::NotMaximal => counts.not_maximal += 1,
            Status::Reducible => counts.reducible += owned,
            Status::Inseparable => counts.inseparable += owned,
            Status::NotMonic => counts.not_monic += owned,
            Status::Unknown => {}
        }
        let identity = || (job.source.key(case.index), job.source.label(case.index), spell(&case.member));
        if job.lists_members && case.is_owned {
            let (parameters, label, polynomial) = identity();
            members.push(MemberRow { parameters, label, polynomial, status });
        }
        let Some(irreducible) = irreducible else { return Ok(()) };
        for (p, factor) in hits {
            let (parameters, label, polynomial) = identity();
            let mut row = Row::new(parameters, label, polynomial, p.clone(), spell(&factor), irreducible);
            if !job.columns.is_empty() {
                counts.empty_cells += columns::fill(&mut row, &job.columns, &case.member.sparse(), &factor.sparse());
            }
            counts.rows += 1;
            counts.rows_of_unknown_irreducibility += u64::from(irreducible == Irreducible::Unknown);
            rows.push(row);
        }
        Ok(())
    }
}

/// `to_string`, with one allocation in the usual case.
fn spell(member: &Member) -> String {
    let mut text = String::with_capacity(56);
    std::fmt::write(&mut text, format_args!("{member}")).expect("writing to a string cannot fail");
    text
}

/// The exact test. It shares no arithmetic with the sieves or the shaders.
fn repeated_factor(member: &Member, p: &BigInt) -> Result<Option<Member>> {
    let in_words = |f: &SmallPoly, p: u32| small_dedekind::repeated_factor(f, p).map(Member::Small);
    match (member, p.to_u32()) {
        (Member::Small(f), Some(p)) => Ok(in_words(f, p)),
        _ => Ok(sparse_dedekind::repeated_factor(&member.sparse(), p)?.map(Member::Sparse)),
    }
}

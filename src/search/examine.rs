//! From candidates to rows: screening, exact verification, irreducibility and status.

use super::row::{Counts, Irreducible, MemberRow, Row, Status};
use super::{columns, gap::Gap, job::Job, screening::screen};
use crate::error::{Error, Result};
use crate::family::{member::Member, member::Sign, primes::Scope, refusal::Obstacle};
use crate::kernel::{Verdict, device::Device};
use crate::poly::irreducibility::{DENSE_DEGREE, Nature, classify_separable};
use crate::poly::{dense::ZPoly, factor_z::irreducible_factors, sparse::SparsePoly};
use crate::route::Lead;
use crate::route::finder::{Candidates, Finder, Report};
use crate::route::shapes::decided;
use num_bigint::BigInt;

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
    pub gaps: Vec<Gap>,
    pub counts: Counts,
    /// Whether some member had the leading coefficient -1, and was searched as its negative.
    pub has_negated: bool,
}

impl Findings {
    pub fn append(&mut self, mut later: Self) {
        self.rows.append(&mut later.rows);
        self.members.append(&mut later.members);
        self.gaps.append(&mut later.gaps);
        self.counts.add(&later.counts);
        self.has_negated |= later.has_negated;
    }
}

/// A visit to a member that could be written down.
struct Case {
    member: Member,
    candidates: Candidates,
    /// Whether `candidates.is_inseparable` was decided.
    is_tested: bool,
    /// What is proved of it, if that is known already.
    nature: Option<Nature>,
}

/// A member of which nothing can be said, with its status, its spelling if it has one, and the reason.
struct Impasse(Status, String, Error);

/// A member's number, and whether this shard accounts for it.
#[derive(Clone, Copy)]
struct Place {
    index: u64,
    is_owned: bool,
}

pub struct Examiner<'a> {
    pub job: &'a Job,
    pub finder: &'a Finder,
    pub device: &'a Device,
    pub counts_members: bool,
}

impl Examiner<'_> {
    pub fn examine(&self, visits: Vec<Visit>, report: Report<'_>) -> Result<Findings> {
        let (count, mut cases, mut findings) =
            (visits.len() as f64, Vec::with_capacity(visits.len()), Findings::default());
        for (i, Visit { index, lead, is_owned }) in visits.into_iter().enumerate() {
            let (place, report, before) =
                (Place { index, is_owned }, |share: f64| report((i as f64 + share) / count), cases.len());
            let signed = self.member(index);
            findings.has_negated |= matches!(signed, Ok((_, Sign::Minus)));
            match signed.map(|(member, _)| member) {
                Ok(member) if self.job.factors => cases
                    .extend(self.open_factors(member, lead, is_owned, &report).into_iter().map(|case| (place, case))),
                member => cases.push((place, member.and_then(|member| self.open(member, lead, &report)))),
            }
            if is_owned {
                findings.counts.members += (cases.len() - before) as u64 - u64::from(!self.counts_members);
            }
        }
        let mut open: Vec<&mut Case> = cases.iter_mut().filter_map(|(_, case)| case.as_mut().ok()).collect();
        let mut candidates: Vec<&mut Candidates> = open.iter_mut().map(|case| &mut case.candidates).collect();
        self.finder.resolve(&mut candidates, self.device, report)?;
        findings.counts.candidates = open.iter().map(|case| case.candidates.primes.len() as u64).sum();
        // On the CPU a screen would cost as much as the exact test that it is meant to spare.
        if self.device.screens() {
            findings.counts.screened = self.screen(&mut open)?;
        }
        for (place, case) in cases {
            findings.counts.examined += u64::from(place.is_owned);
            if let Err(impasse) = case.and_then(|case| self.close(place, &case, &mut findings)) {
                self.give_up(place, impasse, &mut findings);
            }
        }
        if self.job.factors {
            findings.rows.sort_by(|a, b| (&a.parameters, &a.p).cmp(&(&b.parameters, &b.p)));
        }
        findings.counts.gaps = findings.gaps.len() as u64;
        Ok(findings)
    }

    fn member(&self, index: u64) -> Result<(Member, Sign), Impasse> {
        self.job.member(index).map_err(|refusal| {
            let status = if refusal.obstacle == Obstacle::TooLarge { Status::Undecided } else { Status::Undefined };
            Impasse(status, String::new(), Error::input(refusal.message))
        })
    }

    /// A case for each distinct irreducible factor of a reducible member, and else one for the member itself.
    /// The factors are all their owner's work.
    fn open_factors(
        &self,
        member: Member,
        lead: Lead,
        is_owned: bool,
        report: Report<'_>,
    ) -> Vec<Result<Case, Impasse>> {
        let nature = member.is_monic().then(|| member.classify(true));
        if !matches!(nature, Some(Nature::Reducible | Nature::Inseparable)) {
            let nature = nature.filter(|&nature| nature == Nature::Irreducible);
            return vec![self.open(member, lead, report).map(|case| Case { nature, ..case })];
        }
        if !is_owned {
            return Vec::new();
        }
        let Some(mut factors) = member.sparse().and_then(|f| irreducible_factors(&f.expand(DENSE_DEGREE)?)) else {
            return vec![Err(undecided(&member, Error::input("the member is reducible, but too large to factor")))];
        };
        factors.sort_by_key(ZPoly::degree);
        let lead = if let Scope::Dividing(_) = self.job.primes { lead } else { Lead::Unknown };
        let open = |factor: &ZPoly| self.open(SparsePoly::from(factor).into(), lead.clone(), report);
        factors
            .iter()
            .map(|factor| open(factor).map(|case| Case { nature: Some(Nature::Irreducible), ..case }))
            .collect()
    }

    fn open(&self, member: Member, lead: Lead, report: Report<'_>) -> Result<Case, Impasse> {
        let is_tested = !matches!(lead, Lead::Primes(_));
        // Such a member may have a common factor with its W, and then no kernel can take it.
        let is_dear = matches!(lead, Lead::Unknown) && !self.job.include_reducible && member.seems_degenerate();
        if is_dear && member.classify(true) == Nature::Reducible {
            return Ok(Case { member, candidates: Candidates::default(), is_tested, nature: Some(Nature::Reducible) });
        }
        let candidates = match lead {
            _ if !member.is_monic() => Candidates::default(),
            Lead::Unknown => self.finder.find(&member, report).map_err(|error| undecided(&member, error))?,
            Lead::Factors(candidates) => candidates,
            Lead::Primes(primes) => Candidates::of(primes),
        };
        Ok(Case { member, candidates, is_tested, nature: None })
    }

    /// Drops the candidates that a shader rules out. Returns how many it judged.
    fn screen(&self, cases: &mut [&mut Case]) -> Result<u64> {
        let pairs = cases.iter().flat_map(|case| case.candidates.primes.iter().map(|p| (&case.member, p)));
        let verdicts = screen(self.device, pairs)?;
        let mut next = verdicts.iter();
        for case in cases {
            case.candidates.primes.retain(|_| next.next() != Some(&Verdict::Fails));
        }
        Ok(verdicts.iter().filter(|&&verdict| verdict != Verdict::Declined).count() as u64)
    }

    /// What is proved about a monic member. It does not depend on which candidates were found, only on the hits.
    fn nature(&self, case: &Case, has_hits: bool) -> Result<Nature> {
        if let Some(nature) = case.nature {
            return Ok(nature);
        }
        let thorough = has_hits || self.job.lists_members || self.job.primes == Scope::All;
        let nature = match &case.member {
            _ if case.candidates.is_inseparable => Nature::Inseparable,
            Member::Small(f) if case.is_tested => classify_separable(f),
            member => member.classify(thorough),
        };
        let is_untested = nature == Nature::Unknown && !case.is_tested;
        Ok(if is_untested && decided(case.member.is_inseparable())? { Nature::Inseparable } else { nature })
    }

    /// Tests the candidates exactly, and records the rows and the status.
    fn close(&self, place: Place, case: &Case, findings: &mut Findings) -> Result<(), Impasse> {
        let (job, mut hits, mut untested) = (self.job, Vec::new(), Vec::new());
        for p in &case.candidates.primes {
            match case.member.repeated_factor(p) {
                Ok(factor) => hits.extend(factor.map(|factor| (p, factor))),
                Err(reason) => untested.push((p, reason)),
            }
        }
        let nature = case.member.is_monic().then(|| self.nature(case, !hits.is_empty())).transpose();
        let is_settled = job.primes == Scope::All && !case.candidates.is_incomplete && untested.is_empty();
        let (status, irreducible) = match nature.map_err(|error| undecided(&case.member, error))? {
            None => (Status::NotMonic, None),
            Some(Nature::Inseparable) => (Status::Inseparable, None),
            Some(Nature::Reducible) => (Status::Reducible, job.include_reducible.then_some(Irreducible::No)),
            Some(Nature::Irreducible) if !hits.is_empty() => (Status::NotMaximal, Some(Irreducible::Yes)),
            Some(Nature::Unknown) if !hits.is_empty() => (Status::NotMaximal, Some(Irreducible::Unknown)),
            Some(Nature::Irreducible) if is_settled => (Status::Maximal, None),
            Some(_) => (Status::Unknown, None),
        };
        findings.counts.unfactored +=
            u64::from(case.candidates.is_incomplete && matches!(status, Status::NotMaximal | Status::Unknown));
        self.account(place, status, || spell(&case.member), findings);
        if status == Status::Unknown || irreducible.is_some() {
            findings.gaps.extend(untested.into_iter().map(|(p, reason)| self.gap(place, Some(p), reason)));
        }
        let Some(irreducible) = irreducible.filter(|_| !hits.is_empty()) else { return Ok(()) };
        let spellings = std::iter::repeat_n(spell(&case.member), hits.len());
        for ((p, factor), polynomial) in hits.into_iter().zip(spellings) {
            let (parameters, label) = (job.source.key(place.index), job.source.label(place.index));
            let mut row = Row::new(parameters, label, polynomial, p.clone(), spell(&factor), irreducible);
            if !job.columns.is_empty() {
                findings.counts.empty_cells += columns::fill(&mut row, &job.columns, &case.member, &factor);
            }
            findings.counts.rows += 1;
            findings.counts.rows_of_unknown_irreducibility += u64::from(irreducible == Irreducible::Unknown);
            findings.rows.push(row);
        }
        Ok(())
    }

    /// Even a shard that does not own the member reports it, since the owner may have had no candidate for it.
    fn give_up(&self, place: Place, Impasse(status, polynomial, reason): Impasse, findings: &mut Findings) {
        self.account(place, status, || polynomial, findings);
        findings.gaps.push(self.gap(place, None, reason));
    }

    fn gap(&self, place: Place, p: Option<&BigInt>, reason: Error) -> Gap {
        Gap { parameters: self.job.source.key(place.index), p: p.map(BigInt::to_string), reason: reason.to_string() }
    }

    /// Counts a member, and gives it its line of the members file.
    fn account(&self, place: Place, status: Status, polynomial: impl FnOnce() -> String, findings: &mut Findings) {
        let (counts, owned) = (&mut findings.counts, u64::from(place.is_owned));
        match status {
            Status::Maximal => counts.maximal += owned,
            Status::NotMaximal => counts.not_maximal += 1,
            Status::Reducible => counts.reducible += owned,
            Status::Inseparable => counts.inseparable += owned,
            Status::NotMonic => counts.not_monic += owned,
            Status::Undefined => counts.undefined += owned,
            Status::Undecided => counts.undecided += owned,
            Status::Unknown => {}
        }
        if self.job.lists_members && place.is_owned {
            let (parameters, label) = (self.job.source.key(place.index), self.job.source.label(place.index));
            findings.members.push(MemberRow { parameters, label, polynomial: polynomial(), status });
        }
    }
}

fn undecided(member: &Member, reason: Error) -> Impasse {
    Impasse(Status::Undecided, spell(member), reason)
}

/// `to_string`, with one allocation in the usual case.
fn spell(member: &Member) -> String {
    let mut text = String::with_capacity(56);
    std::fmt::write(&mut text, format_args!("{member}")).expect("writing to a string cannot fail");
    text
}

//! Looks at some members of a family before its search, to refuse what cannot be searched and to warn of a slip.

use super::finder::Finder;
use super::plan::Plan;
use super::problem::Wanted;
use crate::error::{Error, Result, abridge};
use crate::family::expand::refusal::Obstacle;
use crate::family::member::{Member, Sign};
use crate::family::ranges::grid::Grid;
use crate::family::{Allowance, Family, WORK};
use crate::message::{Message, Warn};
use crate::poly::resultant::discriminant_bits;
use crate::poly::trinomial::Trinomial;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::cmp::Reverse;

/// Where the extremes are not all monic, this many more points are tried, within the work of one expansion.
const FURTHER_SAMPLES: u64 = 4096;

/// The work of making a member, beside that of its expansion.
const MEMBER_WORK: u64 = 100;

/// This many of the first members are tried if the family divides by a polynomial: all residues modulo 12.
const DIVISION_SAMPLES: u64 = 12;

/// Less than one monic member in this many draws a warning.
const RARE: usize = 8;

/// The most fractional coefficients of one member that are compared with those of others.
const COMPARED_FRACTIONS: usize = 16;

/// A monic member, with its parameters.
pub struct Sample {
    pub values: Vec<i64>,
    pub member: Member,
    pub sign: Sign,
    pub plan: Plan,
}

/// The monic members among the extremes of a family, the costliest first. One that is past a limit is an error, unless
/// every member is wanted.
pub fn monic_extremes(
    family: &Family,
    grid: &Grid,
    finder: &Finder,
    wanted: Wanted,
    warn: Warn<'_>,
) -> Result<Vec<Sample>> {
    check_divisions(family, grid, wanted)?;
    let extremes = grid.extremes();
    let mut monic = Vec::new();
    for values in &extremes {
        if let Some((member, sign)) = defined_member(family, values, wanted)?
            && member.is_monic()
        {
            let plan = match finder.plan(&member) {
                Err(_) if wanted == Wanted::EveryMember => continue,
                plan => plan.map_err(|error| family.blame(values, error))?,
            };
            monic.push(Sample { values: values.clone(), member, sign, plan });
        }
    }
    if 2 * monic.len() <= extremes.len() && wanted == Wanted::Hits {
        WiderSample::take(family, grid, &extremes).judge(family, warn)?;
    }
    monic.sort_by_cached_key(|sample| Reverse(size(&sample.member)));
    Ok(monic)
}

/// `None` where the expression has no value. Any other obstacle refuses the family.
fn defined_member(family: &Family, values: &[i64], wanted: Wanted) -> Result<Option<(Member, Sign)>> {
    match family.signed_member(values) {
        Ok(member) => Ok(Some(member)),
        Err(refusal) if refusal.obstacle == Obstacle::Undefined => Ok(None),
        Err(refusal) if refusal.obstacle == Obstacle::TooLarge && wanted == Wanted::EveryMember => Ok(None),
        Err(refusal) => Err(family.explain(values, refusal)),
    }
}

/// A division that is exact at the corners may be inexact in between, as (T^n + 1)/(T + 1) is.
fn check_divisions(family: &Family, grid: &Grid, wanted: Wanted) -> Result<()> {
    if family.expression.divides_by_polynomial() {
        for index in grid.take(&mut (0..grid.size()), DIVISION_SAMPLES) {
            defined_member(family, &grid.values(index), wanted)?;
        }
    }
    Ok(())
}

/// The number of terms, and about the bits of the number that holds the candidates.
fn size(member: &Member) -> (usize, u64) {
    let Some(f) = &member.sparse() else { return (usize::MAX, member.degree()) };
    let bits = match Trinomial::of(f) {
        Some(trinomial) => trinomial.core_bits(),
        None => discriminant_bits(f.degree(), f.height_bits()),
    };
    (f.terms().len(), bits)
}

/// Members from all over a family, with the extremes first.
#[derive(Default)]
struct WiderSample {
    members: Vec<Member>,
    /// How many of them are extremes.
    extremes: usize,
    /// How many points were tried, including those that have no value.
    tried: usize,
    /// Whether every member was tried.
    is_complete: bool,
    first_refusal: Option<Error>,
}

impl WiderSample {
    fn take(family: &Family, grid: &Grid, extremes: &[Vec<i64>]) -> Self {
        let mut sample = Self::default();
        extremes.iter().for_each(|values| sample.add(family, values));
        sample.extremes = sample.members.len();
        let mut allowance = Allowance::new(WORK);
        for index in grid.scattered().take(FURTHER_SAMPLES as usize) {
            if allowance.is_spent() {
                return sample;
            }
            let values = grid.values(index);
            if grid.skip(index).is_none() && !extremes.contains(&values) {
                sample.add(family, &values);
                allowance.spend(MEMBER_WORK);
            }
        }
        sample.is_complete = grid.size() <= FURTHER_SAMPLES;
        sample
    }

    fn add(&mut self, family: &Family, values: &[i64]) {
        self.tried += 1;
        match family.member(values) {
            Ok(member) => self.members.push(member),
            Err(error) if self.first_refusal.is_none() => self.first_refusal = Some(error),
            Err(_) => {}
        }
    }

    /// Refuses a family that seems to have no monic member, and warns of one that has few.
    fn judge(self, family: &Family, warn: Warn<'_>) -> Result<()> {
        if self.members.is_empty() {
            return self.first_refusal.map_or(Ok(()), Err);
        }
        let Some(example) = self.members.iter().find(|member| !member.is_monic()).map(abridge) else { return Ok(()) };
        let monic = self.members.iter().filter(|member| member.is_monic()).count();
        let reading = abridge(family.spelling());
        if monic == 0 && (self.is_complete || self.rules_out_monic()) {
            return Err(Error::input(format!(
                "the family {reading} is not monic: a member is {example}. A search needs leading coefficient 1 or -1, \
                 integer coefficients and a positive degree; if the leading coefficient is c, substitute T/c for T \
                 and clear denominators"
            )));
        }
        if monic * RARE < self.tried || monic == 1 && self.tried > 2 {
            warn(Message::from(format!(
                "almost no member is monic ({monic} of the {} tried), and only monic ones are searched: the family is \
                 taken to be {reading}, and one member is {example}",
                self.tried
            )));
        }
        Ok(())
    }

    /// Whether the samples leave no reason to expect a monic member.
    fn rules_out_monic(&self) -> bool {
        let are_constant = self.members.iter().all(|member| member.degree() == 0);
        self.extremes > 0 && (are_constant || self.leads_keep_away_from_one() || self.share_a_fraction())
    }

    /// Whether the leading coefficients all lie on one side of 1 and -1, and come nearest to 0 at an extreme.
    fn leads_keep_away_from_one(&self) -> bool {
        let Some(leads) = self.members.iter().map(whole_lead).collect::<Option<Vec<BigInt>>>() else { return true };
        let is_on_one_side = |lead: &BigInt| lead.sign() == leads[0].sign() && !lead.magnitude().is_one();
        let nearest = |leads: &[BigInt]| leads.iter().map(|lead| lead.magnitude().clone()).min();
        leads.iter().all(is_on_one_side) && nearest(&leads[..self.extremes]) == nearest(&leads)
    }

    /// Whether every member has a coefficient with one and the same fractional part.
    fn share_a_fraction(&self) -> bool {
        let fractions: Vec<_> = self.members.iter().map(fractional_parts).collect();
        fractions[0].iter().any(|part| fractions.iter().all(|parts| parts.contains(part)))
    }
}

/// The leading coefficient, rounded toward 0. `None` if it is too large to write out.
fn whole_lead(member: &Member) -> Option<BigInt> {
    let Some(f) = member.sparse() else { return Some(BigInt::one()) };
    let lead = f.leading().expand()?;
    Some(if let Member::Fractional(_, denominator) = member { lead / denominator } else { lead })
}

/// The fractional parts of the coefficients that have one, as numerators and denominators in lowest terms.
fn fractional_parts(member: &Member) -> Vec<(BigInt, BigInt)> {
    let Member::Fractional(numerator, denominator) = member else { return Vec::new() };
    let rests = numerator.terms().iter().filter_map(|(_, c)| Some(c.plain()?.mod_floor(denominator)));
    let lowest_terms = |rest: BigInt| {
        let common = rest.gcd(denominator);
        (rest / &common, denominator / common)
    };
    rests.filter(|rest| !rest.is_zero()).take(COMPARED_FRACTIONS).map(lowest_terms).collect()
}

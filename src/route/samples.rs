//! Looks at some members of a family before its search, to refuse what cannot be searched and to warn of a slip.

use super::{finder::Finder, plan::Plan};
use crate::error::{Error, Result, abridge};
use crate::family::{
    Allowance, Family, WORK, expression::Expr, grid::Grid, member::Member, member::Sign, refusal::Obstacle,
};
use crate::poly::{resultant::discriminant_bits, trinomial::Trinomial};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

/// Where the extremes are not all monic, this many more points are tried, within the work of one expansion.
const FURTHER_SAMPLES: u64 = 4096;

/// The work of making a member, beside that of its expansion.
const MEMBER_WORK: u64 = 100;

/// This many of the first members are tried if the family divides by a polynomial: all residues modulo 12.
const DIVISION_SAMPLES: u64 = 12;

/// Less than one monic member in this many draws a warning.
const RARE: usize = 8;

/// A monic member, with its parameters.
pub struct Sample {
    pub values: Vec<i64>,
    pub member: Member,
    pub sign: Sign,
    pub plan: Plan,
}

/// The monic members among the extremes of a family, the costliest first. One that is past a limit is an error.
pub fn monic_extremes(family: &Family, grid: &Grid, finder: &Finder, warn: &dyn Fn(String)) -> Result<Vec<Sample>> {
    let (extremes, mut monic) = (grid.extremes(), Vec::new());
    check_divisions(family, grid)?;
    for values in &extremes {
        match family.signed_member(values) {
            Ok((member, sign)) if member.is_monic() => {
                let plan = finder.plan(&member).map_err(|error| family.blame(values, error))?;
                monic.push(Sample { values: values.clone(), member, sign, plan });
            }
            Err(refusal) if refusal.obstacle != Obstacle::Undefined => return Err(family.explain(values, refusal)),
            _ => {}
        }
    }
    if 2 * monic.len() <= extremes.len() {
        Survey::take(family, grid, extremes).judge(family, warn)?;
    }
    monic.sort_by_cached_key(|sample| std::cmp::Reverse(size(&sample.member)));
    Ok(monic)
}

/// A division that is exact at the corners may be inexact in between, as (T^n + 1)/(T + 1) is.
fn check_divisions(family: &Family, grid: &Grid) -> Result<()> {
    if !family.expression.has(&|part| matches!(part, Expr::Reciprocal(divisor, _) if divisor.mentions(&Expr::Variable)))
    {
        return Ok(());
    }
    for values in grid.take(&mut (0..grid.size()), DIVISION_SAMPLES).into_iter().map(|index| grid.values(index)) {
        match family.try_member(&values) {
            Err(refusal) if refusal.obstacle != Obstacle::Undefined => return Err(family.explain(&values, refusal)),
            _ => {}
        }
    }
    Ok(())
}

/// The number of terms, and about the bits of the number that holds the candidates.
fn size(member: &Member) -> (usize, u64) {
    let Some(f) = &member.sparse() else { return (usize::MAX, member.degree()) };
    (f.terms().len(), Trinomial::of(f).map_or(discriminant_bits(f.degree(), f.height_bits()), |t| t.core_bits()))
}

/// Members from all over a family, with the extremes first.
struct Survey {
    members: Vec<Member>,
    extremes: usize,
    tried: usize,
    /// Whether every member was tried.
    is_complete: bool,
    first_refusal: Option<Error>,
}

impl Survey {
    fn take(family: &Family, grid: &Grid, extremes: Vec<Vec<i64>>) -> Self {
        let mut survey = Self { members: Vec::new(), extremes: 0, tried: 0, is_complete: false, first_refusal: None };
        extremes.iter().for_each(|values| survey.add(family, values));
        survey.extremes = survey.members.len();
        let mut allowance = Allowance::new(WORK);
        for index in grid.scattered().take(FURTHER_SAMPLES as usize) {
            if allowance.is_spent() {
                return survey;
            }
            let values = grid.values(index);
            if grid.skip(index).is_none() && !extremes.contains(&values) {
                survey.add(family, &values);
                allowance.spend(MEMBER_WORK);
            }
        }
        survey.is_complete = grid.size() <= FURTHER_SAMPLES;
        survey
    }

    fn add(&mut self, family: &Family, values: &[i64]) {
        self.tried += 1;
        match family.member(values) {
            Ok(member) => self.members.push(member),
            Err(error) => drop(self.first_refusal.get_or_insert(error)),
        }
    }

    fn judge(self, family: &Family, warn: &dyn Fn(String)) -> Result<()> {
        let Some(example) = self.members.iter().find(|member| !member.is_monic()).map(abridge) else {
            return self.first_refusal.filter(|_| self.members.is_empty()).map_or(Ok(()), Err);
        };
        let (monic, reading) =
            (self.members.iter().filter(|member| member.is_monic()).count(), abridge(family.spelling()));
        if monic == 0 && (self.is_complete || self.is_hopeless()) {
            return Err(Error::input(format!(
                "the family {reading} is not monic: a member is {example}. A search needs leading coefficient 1 \
                 or -1, integer coefficients and a positive degree; if the leading coefficient is c, substitute T/c for T \
                 and clear denominators"
            )));
        }
        if monic * RARE < self.tried || monic == 1 && self.tried > 2 {
            warn(format!(
                "almost no member is monic ({monic} of the {} tried), and only monic ones are searched: the family is \
                 taken to be {reading}, and one member is {example}",
                self.tried
            ));
        }
        Ok(())
    }

    /// Whether the samples leave no reason to expect a monic member: the leading coefficient keeps away from 1 and -1,
    /// or one coefficient always has the same denominator.
    fn is_hopeless(&self) -> bool {
        if self.extremes == 0 {
            return false;
        }
        let leads: Option<Vec<BigInt>> = self.members.iter().map(whole_lead).collect();
        let keeps_away = |leads: Vec<BigInt>| {
            let nearest = |leads: &[BigInt]| leads.iter().map(|lead| lead.magnitude().clone()).min();
            let is_on_one_side = |lead: &BigInt| lead.sign() == leads[0].sign() && !lead.magnitude().is_one();
            leads.iter().all(is_on_one_side) && nearest(&leads[..self.extremes]) == nearest(&leads)
        };
        let fractions: Vec<Vec<Fraction>> = self.members.iter().map(fractional_parts).collect();
        self.members.iter().all(|member| member.degree() == 0)
            || leads.is_none_or(keeps_away)
            || fractions[0].iter().any(|part| fractions.iter().all(|parts| parts.contains(part)))
    }
}

/// The leading coefficient, rounded toward 0. `None` if it is too large to write out.
fn whole_lead(member: &Member) -> Option<BigInt> {
    let lead = member.sparse().map_or(Some(1.into()), |f| f.leading().expand())?;
    Some(if let Member::Fractional(_, denominator) = member { lead / denominator } else { lead })
}

/// A fraction between 0 and 1 in lowest terms, as its numerator and denominator.
type Fraction = (BigInt, BigInt);

/// The fractional parts of the coefficients that have one.
fn fractional_parts(member: &Member) -> Vec<Fraction> {
    let Member::Fractional(numerator, denominator) = member else { return Vec::new() };
    let rests = numerator.terms().iter().filter_map(|(_, c)| Some(c.plain()?.mod_floor(denominator)));
    let lowest_terms = |rest: BigInt| (&rest / rest.gcd(denominator), denominator / rest.gcd(denominator));
    rests.filter(|rest| *rest != BigInt::ZERO).take(16).map(lowest_terms).collect()
}

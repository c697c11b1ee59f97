//! Proves one answer for all members of a class, or names the parameter whose next digit is needed.

use super::answer::{Answer, Question};
use super::class::Class;
use super::family::{Coefficients, Neighbourhood};
use crate::arith::modulus::{Word, with_modulus};
use crate::field::common_index::crowded_degree;
use crate::field::field_index::{Visit, each_splitting, exponent_bounds};
use crate::field::montes::tree::{Cluster, Doubt, Goal, ProvedFacts, Tree};
use crate::field::montes::{Reduction, doubled, with_enough_precision};
use crate::field::working::Working;
use crate::poly::modular::PolyRing;
use num_bigint::BigInt;
use std::sync::{Arc, OnceLock};

/// The most ways to complete a splitting that are tried, in the hope that all give one answer.
const MOST_COMPLETIONS: u32 = 500;

/// What all members of a class have in common modulo p. The parts of a class inherit it.
pub struct ClassModP {
    reduction: Reduction,
    simple_primes: OnceLock<Vec<(u64, u64)>>,
}

pub enum ClassVerdict {
    Proved(Answer),
    /// All members have this splitting, but it does not fix the exponent in i(K). No further digit would.
    Undecided(Vec<(u64, u64)>),
    Split {
        parameter: usize,
        residues: Option<Arc<ClassModP>>,
    },
}

pub struct Judge {
    pub family: Arc<Coefficients>,
    pub question: Question,
    pub p: u64,
}

impl Judge {
    /// The answer for all members, if the degree alone gives it.
    pub fn trivial_answer(&self) -> Option<Answer> {
        match self.question {
            Question::Common if self.p >= self.family.degree as u64 => Some(Answer::No),
            Question::FieldIndex if self.p >= self.family.degree as u64 => Some(Answer::Exponent(0)),
            _ => None,
        }
    }

    /// Whether every class is sure to be decided in the end. Dedekind's test needs two digits.
    pub fn is_finite(&self) -> bool {
        self.question == Question::Hit
    }

    /// About the fewest classes that a table can take: all residues, and for hits two digits along the discriminant.
    pub fn least_classes(&self, parameters: usize) -> f64 {
        let digits = if self.is_finite() { (2 * parameters).saturating_sub(1) } else { parameters };
        if self.trivial_answer().is_some() { 1.0 } else { (self.p as f64).powi(digits as i32) }
    }

    pub fn verdict(&self, class: &Class, known: Option<Arc<ClassModP>>) -> ClassVerdict {
        if let Some(answer) = self.trivial_answer() {
            return ClassVerdict::Proved(answer);
        }
        let residues = match known.map_or_else(|| self.residues(class), Ok) {
            Ok(residues) => residues,
            Err(parameter) => return ClassVerdict::Split { parameter, residues: None },
        };
        let outcome = match self.question {
            Question::Hit => self.dedekind_test(class, &residues.reduction).map(ClassVerdict::Proved),
            _ => self.by_polygons(class, &residues),
        };
        outcome.unwrap_or_else(|parameter| ClassVerdict::Split { parameter, residues: Some(residues) })
    }

    /// Here and below, the error is the parameter to split.
    fn residues(&self, class: &Class) -> Result<Arc<ClassModP>, usize> {
        let ring = PolyRing::new(Word::of(self.p));
        let Neighbourhood { f, parameters, .. } = self.family.around(&ring, class);
        let known = || {
            Arc::new(ClassModP {
                reduction: Reduction::new(&ring.lift(&f), &self.p.into()),
                simple_primes: OnceLock::new(),
            })
        };
        parameters.first().map_or_else(|| Ok(known()), |&parameter| Err(parameter))
    }

    /// A hit is a repeated factor modulo p that divides f modulo p^2.
    fn dedekind_test(&self, class: &Class, reduction: &Reduction) -> Result<Answer, usize> {
        with_modulus!(&BigInt::from(self.p).pow(2), |scalars| {
            let ring = PolyRing::new(scalars);
            let around = self.family.around(&ring, class);
            let mut outcome = Ok(Answer::No);
            for phi in reduction.repeated.iter().map(|(phi, _)| ring.reduce(phi)) {
                match around.unknowns.iter().position(|g| !ring.rem(g, &phi).is_zero()) {
                    Some(i) => outcome = outcome.and(Err(around.parameters[i])),
                    None if ring.rem(&around.f, &phi).is_zero() => return Ok(Answer::Yes),
                    None => {}
                }
            }
            outcome
        })
    }

    fn by_polygons(&self, class: &Class, residues: &ClassModP) -> Result<ClassVerdict, usize> {
        let p = &BigInt::from(self.p);
        let silent = Working::default();
        let goal = if self.question == Question::Index { Goal::Index } else { Goal::Splitting };
        let (ProvedFacts { index, mut primes, clusters }, wanted) = with_enough_precision!(p, |adic| {
            let Neighbourhood { f, unknowns, parameters } = self.family.around(&adic.ring, class);
            let facts = Tree::grow(adic, (&f, &unknowns), &residues.reduction.repeated, goal, &silent).facts;
            let wanted =
                |cluster: &Cluster| if let Doubt::Unknown(i) = cluster.doubt { Some(parameters[i]) } else { None };
            // Taking the coarsest parameter keeps one endless cluster from starving the others.
            let wanted = facts.clusters.iter().map(wanted).collect::<Option<Vec<usize>>>();
            wanted
                .map(|wanted| (facts, wanted.into_iter().min_by_key(|&i| class[i].modulus)))
                .ok_or_else(|| doubled(p, adic.precision))
        });
        if goal == Goal::Splitting {
            primes
                .extend(residues.simple_primes.get_or_init(|| residues.reduction.simple_primes(p, self.family.degree)));
            primes.sort_unstable();
        }
        let answer = match self.question {
            Question::Index => clusters.is_empty().then_some(Answer::Exponent(index)),
            Question::Splitting => clusters.is_empty().then(|| Answer::Splitting(primes.clone())),
            Question::Common if crowded_degree(p, &primes).is_some() => Some(Answer::Yes),
            _ => self.answer_of_all_completions(&primes, &clusters),
        };
        match (answer, wanted) {
            (Some(answer), _) => Ok(ClassVerdict::Proved(answer)),
            (None, Some(parameter)) => Err(parameter),
            (None, None) => Ok(ClassVerdict::Undecided(primes)),
        }
    }

    /// The answer that a splitting gives, if it fixes one.
    fn answer_of(&self, splitting: &[(u64, u64)]) -> Option<Answer> {
        if self.question == Question::Common {
            return Some(crowded_degree(&self.p.into(), splitting).is_some().into());
        }
        let (least, most) = exponent_bounds(&self.p.into(), splitting);
        (most == Some(least)).then_some(Answer::Exponent(least))
    }

    /// The answer, if it is the same however the clusters split.
    fn answer_of_all_completions(&self, primes: &[(u64, u64)], clusters: &[Cluster]) -> Option<Answer> {
        let mut common = None;
        let mut count = 0;
        let agree = each_completion(primes, clusters, &mut |splitting| {
            count += 1;
            count <= MOST_COMPLETIONS
                && self.answer_of(splitting).is_some_and(|answer| *common.get_or_insert(answer.clone()) == answer)
        });
        common.filter(|_| agree)
    }
}

/// Whether `visit` returns true for every splitting that the clusters could complete these primes to.
fn each_completion(primes: &[(u64, u64)], clusters: &[Cluster], visit: &mut Visit<'_>) -> bool {
    let Some((cluster, others)) = clusters.split_first() else { return visit(primes) };
    each_splitting(cluster.size, &mut |parts| {
        let above = parts.iter().map(|(e, f)| (e * cluster.e, f * cluster.f));
        each_completion(&primes.iter().copied().chain(above).collect::<Vec<_>>(), others, visit)
    })
}

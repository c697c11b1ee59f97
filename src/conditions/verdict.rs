//! Proves one answer for all members of a class, or names the parameter whose next digit is needed.

use super::answer::{Answer, Question};
use super::class::Class;
use super::family::{Coefficients, Neighbourhood};
use super::refinement::MOST_CLASSES;
use super::too_many;
use crate::arith::integer::power;
use crate::arith::modulus::{Big, Modulus, Word, with_modulus};
use crate::error::Error;
use crate::field::common_index::crowded_degree;
use crate::field::field_index::{Visit, each_splitting, exponent_bounds};
use crate::field::local::Local;
use crate::field::montes::tree::{Cluster, Doubt, Goal, ProvedFacts, Tree};
use crate::field::montes::{Reduction, doubled, with_enough_precision};
use crate::field::orders::order::Order;
use crate::field::working::Working;
use crate::poly::dense::ZPoly;
use crate::poly::modular::PolyRing;
use crate::poly::print::fraction;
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
    /// Tells the classes that need no answer.
    pub is_ignored: Option<ClassTest>,
}

type ClassTest = Box<dyn Fn(&Class) -> bool + Send + Sync>;

impl Judge {
    pub fn new(family: Arc<Coefficients>, question: Question, p: u64) -> Self {
        Self { family, question, p, is_ignored: None }
    }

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
    pub fn checked_size(&self, parameters: usize) -> Result<f64, Error> {
        let digits = if self.is_finite() { (2 * parameters).saturating_sub(1) } else { parameters };
        let size = if self.trivial_answer().is_some() { 1.0 } else { (self.p as f64).powi(digits as i32) };
        if size > MOST_CLASSES as f64 {
            return Err(too_many(format!(
                "the table at p = {} would pass the limit of {MOST_CLASSES} classes",
                self.p
            )));
        }
        Ok(size)
    }

    pub fn verdict(&self, class: &Class, known: Option<Arc<ClassModP>>) -> ClassVerdict {
        if let Some(answer) = self.trivial_answer() {
            return ClassVerdict::Proved(answer);
        }
        if self.is_ignored.as_ref().is_some_and(|is_ignored| is_ignored(class)) {
            return ClassVerdict::Proved(Answer::Scales);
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
        let goal = goal(self.question);
        let (mut facts, wanted, precision) = with_enough_precision!(p, |adic| {
            let Neighbourhood { f, unknowns, parameters } = self.family.around(&adic.ring, class);
            let facts = Tree::grow(adic, (&f, &unknowns), &residues.reduction.repeated, goal, &silent).facts;
            let wanted =
                |cluster: &Cluster| if let Doubt::Unknown(i) = cluster.doubt { Some(parameters[i]) } else { None };
            // Taking the coarsest parameter keeps one endless cluster from starving the others.
            let wanted = facts.clusters.iter().map(wanted).collect::<Option<Vec<usize>>>();
            wanted
                .map(|wanted| (facts, wanted.into_iter().min_by_key(|&i| class[i].modulus), adic.precision))
                .ok_or_else(|| doubled(p, adic.precision))
        });
        if goal == Goal::Splitting {
            facts
                .primes
                .extend(residues.simple_primes.get_or_init(|| residues.reduction.simple_primes(p, self.family.degree)));
            facts.primes.sort_unstable();
        }
        match (answer_of_facts(&facts, self.p, self.question), wanted) {
            (Some(Answer::Exponent(index)), _) if self.question == Question::Basis => {
                self.basis(class, index, precision)
            }
            (Some(answer), _) => Ok(ClassVerdict::Proved(answer)),
            (None, Some(parameter)) => Err(parameter),
            (None, None) => Ok(ClassVerdict::Undecided(facts.primes)),
        }
    }

    /// All members have this index, as was proved at this precision. If the denominators of one member's basis divide
    /// p^k, then it spans a ring for all members that agree with that one modulo p^(2k).
    fn basis(&self, class: &Class, index: u64, precision: u64) -> Result<ClassVerdict, usize> {
        let p = &BigInt::from(self.p);
        let ring = PolyRing::new(Big::new(&power(p, precision.max(2 * index))));
        let Neighbourhood { f, unknowns, parameters } = self.family.around(&ring, class);
        let order = match index {
            0 => Order::equation(self.family.degree),
            _ => {
                Local::new(&ring.lift(&f), p).order(p, &Working::default()).expect("the Montes algorithm gives a basis")
            }
        };
        let modulus = order.denominator().pow(2);
        match unknowns.iter().position(|g| !ring.lift(g).modulo(&modulus).is_zero()) {
            Some(i) => Err(parameters[i]),
            None => Ok(ClassVerdict::Proved(Answer::Basis(
                order.basis().map(|x| fraction(x.numerator, &x.denominator)).collect(),
            ))),
        }
    }
}

fn goal(question: Question) -> Goal {
    if matches!(question, Question::Index | Question::Basis) { Goal::Index } else { Goal::Splitting }
}

/// The answer for all f + t_1 g_1 + t_2 g_2 + ..., if the polygons fix it. They agree modulo p. It is `Undecided` if
/// the splitting is known, but does not give it.
pub fn answer_around(f: &ZPoly, unknowns: &[ZPoly], p: u64, question: Question) -> Option<Answer> {
    let prime = &BigInt::from(p);
    let reduction = Reduction::new(f, prime);
    let mut facts = with_enough_precision!(prime, |adic| {
        let unknowns: Vec<_> = unknowns.iter().map(|g| adic.ring.reduce(g)).collect();
        let facts = Tree::grow(
            adic,
            (&adic.ring.reduce(f), &unknowns),
            &reduction.repeated,
            goal(question),
            &Working::default(),
        )
        .facts;
        let needs_precision = facts.clusters.iter().any(|cluster| cluster.doubt == Doubt::Precision);
        if needs_precision { Err(doubled(prime, adic.precision)) } else { Ok(facts) }
    });
    facts.primes.extend(reduction.simple_primes(prime, f.degree()));
    facts.primes.sort_unstable();
    answer_of_facts(&facts, p, question).or(facts.clusters.is_empty().then_some(Answer::Undecided))
}

/// The primes are sorted, and include those of the simple factors modulo p. For a basis, it is the index.
fn answer_of_facts(
    ProvedFacts { index, primes, clusters }: &ProvedFacts,
    p: u64,
    question: Question,
) -> Option<Answer> {
    match question {
        Question::Index | Question::Basis => clusters.is_empty().then_some(Answer::Exponent(*index)),
        Question::Splitting => clusters.is_empty().then(|| Answer::Splitting(primes.clone())),
        Question::Common if crowded_degree(&p.into(), primes).is_some() => Some(Answer::Yes),
        _ => answer_of_all_completions(primes, clusters, p, question),
    }
}

/// The answer that a splitting gives, if it fixes one.
fn answer_of(splitting: &[(u64, u64)], p: u64, question: Question) -> Option<Answer> {
    if question == Question::Common {
        return Some(crowded_degree(&p.into(), splitting).is_some().into());
    }
    let (least, most) = exponent_bounds(&p.into(), splitting);
    (most == Some(least)).then_some(Answer::Exponent(least))
}

/// The answer, if it is the same however the clusters split.
fn answer_of_all_completions(
    primes: &[(u64, u64)],
    clusters: &[Cluster],
    p: u64,
    question: Question,
) -> Option<Answer> {
    let mut common = None;
    let mut count = 0;
    let agree = each_completion(primes, clusters, &mut |splitting| {
        count += 1;
        count <= MOST_COMPLETIONS
            && answer_of(splitting, p, question).is_some_and(|answer| *common.get_or_insert(answer.clone()) == answer)
    });
    common.filter(|_| agree)
}

/// Whether `visit` returns true for every splitting that the clusters could complete these primes to.
fn each_completion(primes: &[(u64, u64)], clusters: &[Cluster], visit: &mut Visit<'_>) -> bool {
    let Some((cluster, others)) = clusters.split_first() else { return visit(primes) };
    each_splitting(cluster.size, &mut |parts| {
        let above = parts.iter().map(|(e, f)| (e * cluster.e, f * cluster.f));
        each_completion(&primes.iter().copied().chain(above).collect::<Vec<_>>(), others, visit)
    })
}

//! A family of fixed degree, with coefficients that are polynomials in its free parameters, on one residue class.

use super::class::Congruence;
use crate::arith::integer::{coprime_part, power};
use crate::arith::modulus::{Big, Modulus, Word};
use crate::arith::rng::Rng;
use crate::error::{Error, Result, abridge};
use crate::family::Family;
use crate::family::expand::Binding;
use crate::family::expand::form::{Base, Monomial};
use crate::family::expand::refusal::Obstacle;
use crate::message::{Message, Phrase, Setting, message};
use crate::poly::dense::ZPoly;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::lazy::{EXPANDED_BITS, power_bits};
use crate::poly::modular::{ModPoly, PolyRing};
use crate::poly::resultant::discriminant;
use num_bigint::BigInt;
use num_integer::binomial;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;

/// The most terms in all the derivatives of a family together.
const MOST_TERMS: u64 = 20_000;

/// The discriminant is tried at this many points modulo each of two primes before it is taken to be 0.
const SEPARABILITY_TRIALS: usize = 3;
const SEPARABILITY_PRIMES: [u64; 2] = [(1 << 61) - 1, 999_999_999_999_999_989];

#[derive(Clone, Debug)]
pub struct Term {
    pub degree: usize,
    pub coefficient: BigInt,
    /// One for each free parameter.
    pub exponents: Vec<u64>,
}

pub struct Coefficients {
    pub degree: usize,
    /// The family is the sum of the terms over the denominator, which cancels at all integers, as in a(a + 1)/2.
    pub terms: Vec<Term>,
    pub denominator: BigInt,
    /// Taylor's coefficients of positive order, each with its order in every parameter.
    derivatives: Vec<(Vec<u64>, Vec<Term>)>,
}

/// The members of a class are f + t_1 g_1 + t_2 g_2 + ... for some t_i in Z_p.
pub struct Neighbourhood<M: Modulus> {
    pub f: ModPoly<M>,
    /// The g_i that are not 0, and for each the parameter whose next digit would shrink it. The coarsest come first.
    pub unknowns: Vec<ModPoly<M>>,
    pub parameters: Vec<usize>,
}

fn unsuitable(family: &Family, cause: impl Into<Message>) -> Error {
    Error::input(message![abridge(family.spelling()), " ", cause])
}

fn moving() -> Message {
    message![
        "has a free parameter in its degree, an exponent or a function, and conditions need coefficients that are \
         polynomials in the parameters: fix it, as in ",
        Setting::Parameter.at("n=6"),
        ", or use ",
        Phrase::Command("classes", None),
    ]
}

fn not_monic() -> Message {
    message![
        "is not monic with whole coefficients for all values of its parameters: fix the parameter that is at fault with ",
        Setting::Parameter,
        ", or rescale T or that parameter",
    ]
}

impl Coefficients {
    /// The first `free` parameters of the family are free, and the others have these values.
    pub fn new(family: &Family, free: usize, values: &[i64]) -> Result<Self> {
        let bindings: Vec<Binding> =
            std::iter::repeat_n(Binding::ITSELF, free).chain(values.iter().map(|&x| Binding::Fixed(x))).collect();
        let form = family.expansion(&bindings).map_err(|refusal| match refusal.obstacle {
            Obstacle::Shapeless => unsuitable(family, moving()),
            _ => family.explain(&[], refusal),
        })?;
        let term = |(monomial, c): &(Monomial, BigInt)| read_term(family, monomial, c, free);
        let mut terms: Vec<Term> = form.terms.iter().map(term).collect::<Result<_>>()?;
        let degree = terms.iter().map(|term| term.degree).max().unwrap_or(0);
        if terms.iter().any(|term| term.degree == degree && term.coefficient.is_negative()) {
            terms.iter_mut().for_each(|term| term.coefficient *= -1);
        }
        let leading: Vec<&Term> = terms.iter().filter(|term| term.degree == degree).collect();
        let is_one = |term: &Term| term.coefficient == form.denominator && term.exponents.iter().all(|&e| e == 0);
        if degree == 0 || !matches!(leading[..], [only] if is_one(only)) {
            return Err(unsuitable(family, not_monic()));
        }
        let size = |term: &Term| term.exponents.iter().fold(1, |size: u64, e| size.saturating_mul(e + 1));
        if terms.iter().map(size).fold(0, u64::saturating_add) > MOST_TERMS {
            let cause = message!["has too high a degree in its parameters: fix some of them with ", Setting::Parameter];
            return Err(unsuitable(family, cause));
        }
        let coefficients =
            Self { degree, derivatives: derivatives(&terms), terms, denominator: form.denominator.clone() };
        if !coefficients.denominator.is_one() && !coefficients.takes_whole_values(free) {
            return Err(unsuitable(family, not_monic()));
        }
        if !coefficients.is_separable(free) {
            return Err(unsuitable(
                family,
                "has discriminant 0 for all values of its parameters: divide out its repeated factor",
            ));
        }
        Ok(coefficients)
    }

    /// By Newton's interpolation, it is enough to try the points that lie at or below the exponents of some term.
    fn takes_whole_values(&self, free: usize) -> bool {
        let ring = PolyRing::new(Big::new(&self.denominator));
        let origin = vec![0; free];
        self.derivatives.iter().map(|(orders, _)| orders).chain([&origin]).all(|point| {
            let point: Vec<Congruence> = point.iter().map(|&residue| Congruence { residue, modulus: 1 }).collect();
            self.evaluate(&ring, &self.terms, &point).is_zero()
        })
    }

    /// True is a proof. False would be wrong only if every trial met a root of the discriminant.
    fn is_separable(&self, free: usize) -> bool {
        let mut rng = Rng::new(0);
        let mut point = || (0..free).map(|_| Congruence { residue: rng.word() >> 4, modulus: 1 }).collect::<Vec<_>>();
        SEPARABILITY_PRIMES.repeat(SEPARABILITY_TRIALS).into_iter().any(|p| {
            let ring = PolyRing::new(Word::of(p));
            ring.is_squarefree(&self.evaluate(&ring, &self.terms, &point()))
        }) || free == 0 && !discriminant(&self.constant_member()).is_zero()
    }

    fn constant_member(&self) -> ZPoly {
        self.terms.iter().fold(ZPoly::default(), |f, term| &f + &ZPoly::monomial(term.coefficient.clone(), term.degree))
    }

    fn evaluate<M: Modulus>(&self, ring: &PolyRing<M>, terms: &[Term], class: &[Congruence]) -> ModPoly<M> {
        let scalars = &ring.scalars;
        let length = terms.iter().map(|term| term.degree + 1).max().unwrap_or(0);
        let mut coefficients = vec![scalars.zero(); length];
        for Term { degree, coefficient, exponents } in terms {
            let powers = class
                .iter()
                .zip(exponents)
                .filter(|(_, e)| **e > 0)
                .map(|(x, &e)| scalars.pow(&scalars.small(x.residue), e));
            let value = powers.fold(scalars.reduce(coefficient), |value, x| scalars.mul(&value, &x));
            coefficients[*degree] = scalars.add(&coefficients[*degree], &value);
        }
        ring.poly(coefficients)
    }

    /// With x = residue + modulus t for each parameter, each product of powers of the t counts as one unknown.
    /// An unknown that keeps p in its denominator is given as 1, so that the class is split before anything is proved.
    pub fn around<M: Modulus>(&self, ring: &PolyRing<M>, class: &[Congruence]) -> Neighbourhood<M> {
        if self.denominator.is_one() {
            return self.numerators_around(ring, class);
        }
        let modulus = ring.scalars.value();
        let unit = coprime_part(&self.denominator, &modulus);
        let at_p = &self.denominator / &unit;
        let inverse = ring.scalars.inverse(&ring.scalars.reduce(&unit));
        let wide = PolyRing::new(Big::new(&(modulus * &at_p)));
        let divided = |g: &ModPoly<Big>| match wide.lift(g) {
            g if g.content_with(&at_p) == at_p => ring.scale(&ring.reduce(&g.divided(&at_p)), &inverse),
            _ => ring.one(),
        };
        let Neighbourhood { f, unknowns, parameters } = self.numerators_around(&wide, class);
        Neighbourhood { f: divided(&f), unknowns: unknowns.iter().map(divided).collect(), parameters }
    }

    fn numerators_around<M: Modulus>(&self, ring: &PolyRing<M>, class: &[Congruence]) -> Neighbourhood<M> {
        let scalars = &ring.scalars;
        let mut parts = Vec::new();
        for (orders, terms) in &self.derivatives {
            let moving = || (0..class.len()).filter(|&i| orders[i] > 0);
            let scale = moving()
                .fold(scalars.one(), |x, i| scalars.mul(&x, &scalars.pow(&scalars.small(class[i].modulus), orders[i])));
            let g =
                if scalars.is_zero(&scale) { continue } else { ring.scale(&self.evaluate(ring, terms, class), &scale) };
            parts.extend(moving().min_by_key(|&i| class[i].modulus).filter(|_| !g.is_zero()).map(|i| (g, i)));
        }
        parts.sort_by_key(|&(_, i)| class[i].modulus);
        let (unknowns, parameters) = parts.into_iter().unzip();
        Neighbourhood { f: self.evaluate(ring, &self.terms, class), unknowns, parameters }
    }
}

fn read_term(family: &Family, monomial: &Monomial, coefficient: &BigInt, free: usize) -> Result<Term> {
    let mut term = Term { degree: 0, coefficient: coefficient.clone(), exponents: vec![0; free] };
    for (base, exponent) in monomial {
        match (base, exponent.fixed().and_then(|e| u64::try_from(e).ok())) {
            (Base::Variable, Some(e)) if e <= DENSE_DEGREE => term.degree = e as usize,
            (Base::Parameter(i), Some(e)) => term.exponents[*i] = e,
            (Base::Number(n), Some(e)) if power_bits(n, e) <= EXPANDED_BITS => term.coefficient *= power(n, e),
            (_, Some(_)) => {
                return Err(unsuitable(
                    family,
                    format!("is too large: the limits are degree {DENSE_DEGREE} and coefficients of 2^18 bits"),
                ));
            }
            (_, None) => return Err(unsuitable(family, moving())),
        }
    }
    Ok(term)
}

fn derivatives(terms: &[Term]) -> Vec<(Vec<u64>, Vec<Term>)> {
    let mut all: BTreeMap<Vec<u64>, Vec<Term>> = BTreeMap::new();
    for term in terms {
        let mut parts = vec![(Vec::new(), term.clone())];
        for (i, &exponent) in term.exponents.iter().enumerate() {
            let lowered = |(orders, term): &(Vec<u64>, Term), k: u64| {
                let mut term = Term {
                    coefficient: &term.coefficient * binomial(BigInt::from(exponent), k.into()),
                    ..term.clone()
                };
                term.exponents[i] -= k;
                ([&orders[..], &[k]].concat(), term)
            };
            parts = parts.iter().flat_map(|part| (0..=exponent).map(move |k| lowered(part, k))).collect();
        }
        parts.into_iter().skip(1).for_each(|(orders, term)| all.entry(orders).or_default().push(term));
    }
    all.into_iter().rev().collect()
}

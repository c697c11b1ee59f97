//! What is known of one member's field. Each fact is computed when it is first asked for.

mod elements;

use crate::arith::factoring::trial_division::SMALL_BOUND;
use crate::arith::factoring::{Budget, factor};
use crate::arith::integer::{coprime_base, gcd, power, valuation};
use crate::family::member::Member;
use crate::field::galois::names::Transitive;
use crate::field::galois::{self, GaloisLimit};
use crate::field::working::Working;
use crate::message::{Message, Setting, message};
use crate::poly::irreducibility::{DENSE_DEGREE, Nature, classify_separable};
use crate::poly::lazy::EXPANDED_BITS;
use crate::poly::rational::{Polynomial, Rational};
use crate::poly::real_roots;
use crate::poly::sparse::SparsePoly;
use crate::route::finder::Candidates;
use crate::search::columns::{Hit, at_prime};
use crate::search::row::{Counts, Status};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use std::cell::OnceCell;

/// Why a cell is empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Missing {
    /// There is no such thing, as there is no field of a reducible member.
    Inapplicable,
    Irreducibility,
    Unfactored,
    TooLarge,
    Group(GaloisLimit),
    /// An equation or a search among the integers of the field was not finished.
    PastEffort,
    /// There is a method only up to degree 4.
    HighDegree,
}

pub type Known<T> = Result<T, Missing>;

impl Missing {
    pub fn count(self, counts: &mut Counts) {
        counts.empty_cells += u64::from(self != Self::Inapplicable);
        match self {
            Self::Inapplicable => counts.inapplicable_cells += 1,
            Self::Irreducibility => counts.cells_of_unknown_irreducibility += 1,
            Self::Unfactored => counts.unfactored_cells += 1,
            Self::Group(_) => counts.cells_of_unproved_groups += 1,
            Self::PastEffort => counts.cells_past_effort += 1,
            Self::HighDegree => counts.cells_of_high_degree += 1,
            Self::TooLarge => {}
        }
    }

    pub fn reason(self) -> Message {
        match self {
            Self::Inapplicable => "it does not apply to this member".into(),
            Self::Irreducibility => "the member is not proved irreducible or reducible".into(),
            Self::Unfactored => message!["the discriminant was not fully factored; raise ", Setting::Effort],
            Self::TooLarge => "it is too large to compute".into(),
            Self::Group(limit) => limit.to_string().into(),
            Self::PastEffort => message!["it needs more work; raise ", Setting::Effort],
            Self::HighDegree => "the degree is above 4".into(),
        }
    }
}

/// The primes of an index that were found, each with its repeated factor.
struct IndexPrimes {
    hits: Vec<(BigInt, Member)>,
    /// Whether every candidate had its exact test.
    is_tested: bool,
    /// The size of any cofactor that is left, and may hide more.
    unfactored_bits: Option<u64>,
}

pub struct Facts {
    member: Member,
    /// A monic polynomial with the same field, if the member is not monic itself.
    monic_form: Option<Known<Member>>,
    effort: u32,
    index_primes: Known<IndexPrimes>,
    // All that follow are of the monic polynomial.
    nature: OnceCell<Nature>,
    discriminant: OnceCell<Option<BigInt>>,
    signature: OnceCell<Known<[u64; 2]>>,
    index: OnceCell<Known<BigInt>>,
    ramified_primes: OnceCell<Known<Vec<BigInt>>>,
    group: OnceCell<Known<Transitive>>,
    elements: OnceCell<Box<elements::Elements>>,
}

/// The member over Q, unless it is too large to be made monic.
fn as_polynomial(member: &Member) -> Option<Polynomial> {
    let numerator = member.dense().filter(|f| f.degree() as u64 * f.leading().bits() <= EXPANDED_BITS)?;
    let denominator = if let Member::Fractional(_, denominator) = member { denominator.clone() } else { BigInt::one() };
    Some(Polynomial::new(numerator, denominator))
}

fn monic_form(member: &Member) -> Known<Member> {
    if member.degree() == 0 {
        return Err(Missing::Inapplicable);
    }
    let f = as_polynomial(member).ok_or(Missing::TooLarge)?;
    Ok(SparsePoly::from(&f.numerator.primitive().monic_transform()).into())
}

impl Facts {
    pub fn new(member: Member, effort: u32) -> Self {
        Self {
            monic_form: (!member.is_monic()).then(|| monic_form(&member)),
            member,
            effort,
            index_primes: Err(Missing::TooLarge),
            nature: OnceCell::new(),
            discriminant: OnceCell::new(),
            signature: OnceCell::new(),
            index: OnceCell::new(),
            ramified_primes: OnceCell::new(),
            group: OnceCell::new(),
            elements: OnceCell::new(),
        }
    }

    /// For a member that is known to be irreducible.
    pub fn irreducible(member: Member, effort: u32) -> Self {
        Self { nature: Nature::Irreducible.into(), ..Self::new(member, effort) }
    }

    pub fn member(&self) -> &Member {
        &self.member
    }

    pub fn monic(&self) -> Known<&Member> {
        self.monic_form.as_ref().map_or(Ok(&self.member), |form| form.as_ref().map_err(|missing| *missing))
    }

    pub fn nature(&self) -> Nature {
        *self.nature.get_or_init(|| match self.monic() {
            Err(_) => Nature::Unknown,
            Ok(Member::Small(_)) if self.discriminant().is_ok_and(Zero::is_zero) => Nature::Inseparable,
            Ok(Member::Small(f)) => classify_separable(f),
            Ok(f) => match f.classify(true) {
                Nature::Unknown if f.is_inseparable() == Some(true) => Nature::Inseparable,
                nature => nature,
            },
        })
    }

    /// The monic polynomial, if it is proved irreducible.
    fn field(&self) -> Known<&Member> {
        let f = self.monic()?;
        match self.nature() {
            Nature::Irreducible => Ok(f),
            Nature::Reducible | Nature::Inseparable => Err(Missing::Inapplicable),
            Nature::Unknown => Err(Missing::Irreducibility),
        }
    }

    fn discriminant(&self) -> Known<&BigInt> {
        let f = self.monic()?;
        self.discriminant.get_or_init(|| f.discriminant()).as_ref().ok_or(Missing::TooLarge)
    }

    /// Whether the primes of the index come for less than the Galois group.
    pub fn has_word_discriminant(&self) -> bool {
        matches!(self.monic(), Ok(Member::Small(_))) && self.discriminant().is_ok_and(|d| d.bits() <= 64)
    }

    /// Tests the candidates of the monic polynomial. Without this, the member counts as past a limit.
    pub fn test(&mut self, candidates: Candidates) {
        let Ok(f) = self.monic() else { return };
        let mut found = IndexPrimes { hits: Vec::new(), is_tested: true, unfactored_bits: candidates.unfactored_bits };
        for p in candidates.primes {
            match f.repeated_factor(&p) {
                Ok(factor) => found.hits.extend(factor.map(|factor| (p, factor))),
                Err(_) => found.is_tested = false,
            }
        }
        self.index_primes = Ok(found);
    }

    fn index_primes(&self) -> Known<&IndexPrimes> {
        self.index_primes.as_ref().map_err(|missing| *missing)
    }

    fn hits(&self) -> Known<impl Iterator<Item = Hit<'_>>> {
        let member = self.field()?;
        Ok(self.index_primes()?.hits.iter().map(move |(p, repeated_factor)| Hit { member, p, repeated_factor }))
    }

    pub fn unfactored_bits(&self) -> Option<u64> {
        self.index_primes().ok()?.unfactored_bits
    }

    pub fn status(&self) -> Status {
        if self.monic_form.is_some() {
            return Status::NotMonic;
        }
        match (self.nature(), self.index_primes()) {
            (nature @ (Nature::Reducible | Nature::Inseparable), _) => Status::of(nature, false, false),
            (nature, Ok(found)) => {
                Status::of(nature, !found.hits.is_empty(), found.is_tested && found.unfactored_bits.is_none())
            }
            (_, Err(_)) => Status::Undecided,
        }
    }

    pub fn polynomial_discriminant(&self) -> Known<Rational> {
        let of_monic = self.discriminant()?;
        Ok(match self.monic_form.as_ref().and_then(|_| as_polynomial(&self.member)) {
            Some(f) => f.discriminant_from(of_monic),
            None => Rational::new(of_monic.clone(), BigInt::one()),
        })
    }

    pub fn signature(&self) -> Known<[u64; 2]> {
        *self.signature.get_or_init(|| {
            let f = self.field()?;
            let n = f.degree();
            // The sign of the discriminant is that of (-1)^r2.
            let pairs = match n {
                ..=3 => u64::from(self.discriminant()?.is_negative()),
                4 if self.discriminant()?.is_negative() => 1,
                _ => (n - f.sparse().and_then(|f| real_roots::count(&f, DENSE_DEGREE)).ok_or(Missing::TooLarge)?) / 2,
            };
            Ok([n - 2 * pairs, pairs])
        })
    }

    fn index_of_monic(&self) -> Known<&BigInt> {
        let compute = || {
            let hits = self.hits()?;
            match self.index_primes()? {
                IndexPrimes { unfactored_bits: Some(_), .. } => Err(Missing::Unfactored),
                IndexPrimes { is_tested: false, .. } => Err(Missing::TooLarge),
                _ => hits.map(|hit| prime_power(hit.p, self.index_exponent(&hit))).product(),
            }
        };
        self.index.get_or_init(compute).as_ref().map_err(|missing| *missing)
    }

    fn index_exponent(&self, hit: &Hit<'_>) -> Option<u128> {
        // The square of the index divides the discriminant.
        let known = self.discriminant.get().and_then(Option::as_ref);
        if known.is_some_and(|d| valuation(d, hit.p) < 4) { Some(1) } else { at_prime::index_exponent(hit) }
    }

    pub fn index(&self) -> Known<&BigInt> {
        if self.monic_form.is_some() { Err(Missing::Inapplicable) } else { self.index_of_monic() }
    }

    /// The product of the primes of the index that were found.
    pub fn divisor_of_index(&self) -> Known<BigInt> {
        if self.monic_form.is_some() { Err(Missing::Inapplicable) } else { Ok(self.hits()?.map(|hit| hit.p).product()) }
    }

    pub fn field_discriminant(&self) -> Known<BigInt> {
        self.field()?;
        let discriminant = self.discriminant()?;
        let index = self.index_of_monic()?;
        Ok(if index.is_one() { discriminant.clone() } else { discriminant / (index * index) })
    }

    /// Its primes are below the degree, and trial division finds them even in a number that is not factored.
    pub fn field_index(&self) -> Known<BigInt> {
        let hits = self.hits()?;
        match self.index_primes()? {
            IndexPrimes { unfactored_bits: Some(_), .. } if self.member.degree() > SMALL_BOUND => {
                Err(Missing::Unfactored)
            }
            IndexPrimes { is_tested: false, .. } => Err(Missing::TooLarge),
            _ => hits.map(|hit| prime_power(hit.p, at_prime::field_index_exponent(&hit).map(u128::from))).product(),
        }
    }

    pub fn ramified_primes(&self) -> Known<&Vec<BigInt>> {
        let compute = || {
            let discriminant = self.field_discriminant()?.abs();
            // These often share large primes with it, and parting them spares the search for those.
            let constant = self.field()?.sparse().and_then(|f| f.constant().expand()).unwrap_or_default();
            let hints = [&constant, self.index_of_monic()?].map(|hint| gcd(hint, &discriminant));
            let is_word = discriminant.bits() <= 64;
            let parts = if is_word { vec![discriminant] } else { coprime_base([&[discriminant], &hints[..]].concat()) };
            let mut primes = Vec::new();
            for factors in parts.iter().map(|part| factor(part, Budget::new(self.effort))) {
                if !factors.unfactored.is_empty() {
                    return Err(Missing::Unfactored);
                }
                primes.extend(factors.primes.into_iter().map(|(p, _)| p));
            }
            primes.sort();
            Ok(primes)
        };
        self.ramified_primes.get_or_init(compute).as_ref().map_err(|missing| *missing)
    }

    pub fn galois_group(&self) -> Known<Transitive> {
        *self.group.get_or_init(|| {
            let f = self.field()?.dense().ok_or(Missing::Group(GaloisLimit::Size))?;
            galois::group(&f, || self.discriminant().ok(), &Working::default()).map_err(Missing::Group)
        })
    }
}

fn prime_power(p: &BigInt, exponent: Option<u128>) -> Known<BigInt> {
    let fits = |exponent: &u128| exponent.saturating_mul((p.bits() - 1).into()) <= EXPANDED_BITS.into();
    exponent.filter(fits).map(|exponent| power(p, exponent as u64)).ok_or(Missing::TooLarge)
}

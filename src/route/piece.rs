//! The numbers in which a member's candidates are sought. Each can be written out and divided, or tested prime by
//! prime.

use crate::arith::integer::{coprime_part, gcd};
use crate::arith::modulus::Word;
use crate::kernel::blocks::{BlockTask, MODULUS_DEGREE};
use crate::poly::lazy::{EXPANDED_BITS, LazyInt};
use crate::poly::resultant::{COMPUTED_BITS, MEASURED_BITS, discriminant, discriminant_bits};
use crate::poly::{blocks::Block, blocks::TwoBlocks, circuit::Circuit, dense::ZPoly, factor_z::irreducible_factors};
use crate::poly::{irreducibility::DENSE_DEGREE, modular::PolyRing, sparse::SparsePoly, trinomial::Trinomial};
use num_bigint::BigInt;
use num_traits::One;

/// Rough costs in nanoseconds on one core: estimates, checked on the tables of the zoo.
mod cost {
    /// Any number that is written out, and one product of two of its words.
    pub const NUMBER: f64 = 1500.0;
    pub const WORD_PRODUCT: f64 = 1.0;
    /// One word of a dense discriminant, for each square of the degree.
    pub const EUCLID_WORD: f64 = 0.3;
    /// One product of polynomials, for each square of the degree of their modulus.
    pub const POLYNOMIAL_PRODUCT: f64 = 300.0;
}

/// Which primes of a number are candidates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Any,
    Square,
}

pub type Numbers = Vec<(BigInt, Need)>;

pub trait Piece {
    /// About how many bits it has.
    fn bits(&self) -> u64;

    /// The nanoseconds to write it out; `None` if it is too large.
    fn writing_cost(&self) -> Option<f64>;

    /// Its factors, which include 0 only if the discriminant is 0. `None` if they turn out too large.
    /// If they are `to_factor`, it pays to make them as small as can be.
    fn write(&self, to_factor: bool) -> Option<Numbers>;

    /// The test at one prime, as a kernel takes it.
    fn task(&self) -> Option<BlockTask>;

    /// Whether it is 0 when the discriminant is. Other pieces are made only once that is ruled out.
    fn may_be_zero(&self) -> bool {
        false
    }

    /// The test at one prime without a kernel, if it has no task.
    fn may_hit(&self, _p: u64) -> bool {
        true
    }

    /// The nanoseconds for that, if it is on offer.
    fn testing_cost(&self) -> Option<f64> {
        None
    }
}

fn squared_words(bits: u64) -> f64 {
    cost::WORD_PRODUCT * (bits as f64 / 64.0).powi(2)
}

/// A coefficient.
pub struct Number<'a>(pub &'a LazyInt, pub Need);

impl Piece for Number<'_> {
    fn bits(&self) -> u64 {
        if let [only] = self.0.summands() { only.factor.bits() } else { self.0.bits() }
    }

    fn writing_cost(&self) -> Option<f64> {
        (self.bits() <= EXPANDED_BITS).then(|| squared_words(self.bits()))
    }

    fn write(&self, _: bool) -> Option<Numbers> {
        let [only] = self.0.summands() else { return Some(vec![(self.0.expand()?, self.1)]) };
        Some(
            only.powers
                .iter()
                .map(|(base, _)| (base.clone(), Need::Any))
                .chain([(only.factor.clone(), self.1)])
                .collect(),
        )
    }

    fn task(&self) -> Option<BlockTask> {
        Some(BlockTask::of_numbers([vec![(self.0.clone(), 1)], vec![(LazyInt::default(), 1)]]))
    }
}

/// The core of Swan's formula, for a trinomial with no zero coefficient.
pub struct Core<'a>(pub Trinomial<'a>);

impl Piece for Core<'_> {
    fn bits(&self) -> u64 {
        self.0.core_size()
    }

    fn writing_cost(&self) -> Option<f64> {
        (self.bits() <= MEASURED_BITS).then(|| cost::NUMBER + squared_words(self.bits()))
    }

    /// The primes of both a and b are candidates only if their squares divide b.
    fn write(&self, _: bool) -> Option<Numbers> {
        Some(vec![(coprime_part(&self.0.core()?, &gcd(&self.0.a.expand()?, &self.0.b.expand()?)), Need::Square)])
    }

    fn task(&self) -> Option<BlockTask> {
        let ((_, n, m), word) = (self.0.reduced_exponents(), |x: i64| LazyInt::from(BigInt::from(x)));
        let own = |k: u64| (word(k as i64), k);
        let right = vec![own(n - m), own(m), (self.0.a.clone(), n), (word(-1), n + 1)];
        Some(BlockTask::of_numbers([vec![own(n), (self.0.b.clone(), n - m)], right]))
    }
}

/// The discriminant of a polynomial with no known shape.
pub struct Discriminant<'a>(pub &'a SparsePoly);

impl Piece for Discriminant<'_> {
    fn bits(&self) -> u64 {
        discriminant_bits(self.0.degree(), self.0.height_bits())
    }

    fn writing_cost(&self) -> Option<f64> {
        let euclid = cost::EUCLID_WORD * (self.0.degree() as f64).powi(2) * self.bits() as f64 / 64.0;
        (self.bits() <= COMPUTED_BITS && self.0.height_bits() <= EXPANDED_BITS)
            .then(|| 4.0 * cost::NUMBER + euclid + squared_words(self.bits()))
    }

    fn write(&self, _: bool) -> Option<Numbers> {
        Some(vec![(discriminant(&self.0.expand(DENSE_DEGREE)?), Need::Square)])
    }

    fn may_be_zero(&self) -> bool {
        true
    }

    fn task(&self) -> Option<BlockTask> {
        (self.0.degree() <= MODULUS_DEGREE as u64).then_some(())?;
        BlockTask::new(self.0, &[vec![(self.0.derivative(), 1)], vec![(SparsePoly::default(), 1)]])
    }
}

/// The resultants of f with the factors of g, and the content of g. If f lies in (p, pi)^2 and pi divides a polynomial
/// modulo p, then p^2 divides their resultant.
pub fn resultants(f: &(impl Circuit + ?Sized), g: &ZPoly, to_factor: bool) -> Option<Numbers> {
    let (content, g) = (g.content_with(&BigInt::ZERO), g.primitive());
    let factors = (to_factor && g.degree() > 1).then(|| irreducible_factors(&g)).flatten().unwrap_or_else(|| vec![g]);
    let values =
        factors.iter().filter(|h| h.degree() > 0).map(|h| Some((f.resultant_with(h, EXPANDED_BITS)?, Need::Square)));
    values.chain((!content.is_one()).then_some(Some((content, Need::Any)))).collect()
}

/// The resultant of two blocks with their W, for a member whose discriminant is not 0.
pub struct Critical<'a> {
    pub f: &'a TwoBlocks,
    /// Whether X + Y and W may have a common factor, so that a kernel would let every prime pass.
    pub is_degenerate: bool,
}

impl Critical<'_> {
    fn products(&self) -> f64 {
        let chain = |block: &Block| block.iter().map(|(_, e)| f64::from(2 * e.ilog2() + 2)).sum::<f64>();
        self.f.blocks.iter().map(chain).sum::<f64>() * (self.f.critical.degree().max(1) as f64).powi(2)
    }
}

impl Piece for Critical<'_> {
    fn bits(&self) -> u64 {
        let w = &self.f.critical;
        let size = |(base, e): &(SparsePoly, u64)| {
            let of_root = base.degree().saturating_mul(w.height_bits());
            of_root.saturating_add(w.degree().saturating_mul(base.height_bits())).saturating_mul(*e)
        };
        let block = |block: &Block| block.iter().map(size).fold(0, u64::saturating_add);
        if w.degree() == 0 { w.height_bits() } else { self.f.blocks.iter().map(block).max().unwrap_or(0) }
    }

    fn writing_cost(&self) -> Option<f64> {
        let growth = (self.f.critical.degree() as f64).powi(4);
        Some(cost::NUMBER + cost::POLYNOMIAL_PRODUCT * self.products() + growth * squared_words(self.bits()))
    }

    fn write(&self, to_factor: bool) -> Option<Numbers> {
        let critical = self.f.critical.expand(self.f.critical.degree()).filter(|w| !w.is_zero())?;
        let numbers = resultants(self.f, &critical, to_factor || self.is_degenerate)?;
        numbers.iter().all(|(n, _)| *n != BigInt::ZERO).then_some(numbers)
    }

    fn task(&self) -> Option<BlockTask> {
        match self.f.critical.degree() {
            _ if self.is_degenerate => None,
            0 => Number(&self.f.critical.constant(), Need::Any).task(),
            _ => BlockTask::new(&self.f.critical, &self.f.blocks),
        }
    }

    fn may_hit(&self, p: u64) -> bool {
        let ring = PolyRing::new(Word::of(p));
        let critical = self.f.critical.reduce(&ring);
        critical.is_zero() || {
            let roots = self.f.common_factor(&ring, &critical);
            roots.degree() > 0 && {
                let slope = ring.derivative(&self.f.remainder(&ring, &ring.mul(&roots, &roots)));
                ring.gcd(&roots, &slope).degree() > 0
            }
        }
    }

    fn testing_cost(&self) -> Option<f64> {
        Some(cost::NUMBER + 10.0 * self.products())
    }
}

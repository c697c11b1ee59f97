//! The parts of a discriminant: the numbers in which a member's candidates are sought. Each can be written out and
//! divided, or tested prime by prime.

use super::costs::part as cost;
pub use crate::arith::factoring::Need;
use crate::arith::integer::{coprime_part, gcd};
use crate::arith::modulus::Word;
use crate::kernel::blocks::{BlockTask, MODULUS_DEGREE};
use crate::poly::dense::ZPoly;
use crate::poly::factoring::factor_z::irreducible_factors;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::lazy::{EXPANDED_BITS, LazyInt};
use crate::poly::modular::PolyRing;
use crate::poly::resultant::{COMPUTED_BITS, MEASURED_BITS, discriminant, discriminant_bits};
use crate::poly::shapes::blocks::{Block, TwoBlocks};
use crate::poly::shapes::circuit::Circuit;
use crate::poly::sparse::SparsePoly;
use crate::poly::trinomial::Trinomial;
use num_bigint::BigInt;
use num_traits::{One, Zero};

pub type Numbers = Vec<(BigInt, Need)>;

pub trait Part {
    /// About how many bits it has.
    fn bits(&self) -> u64;

    /// The nanoseconds to write it out; `None` if it is too large.
    fn writing_cost(&self) -> Option<f64>;

    /// Its factors, which include 0 only if the discriminant is 0. `None` if they turn out too large.
    /// If they are `to_factor`, it pays to make them as small as can be.
    fn write(&self, to_factor: bool) -> Option<Numbers>;

    /// The test at one prime, as a kernel takes it.
    fn task(&self) -> Option<BlockTask>;

    /// Whether it is 0 when the discriminant is. Other parts are made only once that is ruled out.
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

/// The cost of one long product.
fn product_cost(bits: u64) -> f64 {
    cost::WORD_PRODUCT * (bits as f64 / 64.0).powi(2)
}

pub struct Coefficient<'a> {
    pub value: &'a LazyInt,
    pub need: Need,
}

impl Part for Coefficient<'_> {
    /// A product of powers is written as its factors.
    fn bits(&self) -> u64 {
        if let [only] = self.value.summands() { only.factor.bits() } else { self.value.bits() }
    }

    fn writing_cost(&self) -> Option<f64> {
        (self.bits() <= EXPANDED_BITS).then(|| product_cost(self.bits()))
    }

    fn write(&self, _: bool) -> Option<Numbers> {
        let [only] = self.value.summands() else { return Some(vec![(self.value.expand()?, self.need)]) };
        let mut numbers: Numbers = only.powers.iter().map(|(base, _)| (base.clone(), Need::Any)).collect();
        numbers.push((only.factor.clone(), self.need));
        Some(numbers)
    }

    fn task(&self) -> Option<BlockTask> {
        let zero = LazyInt::default();
        Some(BlockTask::of_numbers([vec![(self.value.clone(), 1)], vec![(zero, 1)]]))
    }
}

/// The core of Swan's formula, for a trinomial with no zero coefficient.
pub struct SwanCore<'a>(pub Trinomial<'a>);

impl Part for SwanCore<'_> {
    fn bits(&self) -> u64 {
        self.0.core_size()
    }

    fn writing_cost(&self) -> Option<f64> {
        (self.bits() <= MEASURED_BITS).then(|| cost::NUMBER + product_cost(self.bits()))
    }

    /// The primes of both a and b are candidates only if their squares divide b.
    fn write(&self, _: bool) -> Option<Numbers> {
        let common = gcd(&self.0.a.expand()?, &self.0.b.expand()?);
        Some(vec![(coprime_part(&self.0.core()?, &common), Need::Square)])
    }

    /// n^n b^(n - m) + (-1)^(n + 1) (n - m)^(n - m) m^m a^n.
    fn task(&self) -> Option<BlockTask> {
        let (_, n, m) = self.0.reduced_exponents();
        let word = |x: i64| LazyInt::from(BigInt::from(x));
        let own_power = |k: u64| (word(k as i64), k);
        let left = vec![own_power(n), (self.0.b.clone(), n - m)];
        let right = vec![own_power(n - m), own_power(m), (self.0.a.clone(), n), (word(-1), n + 1)];
        Some(BlockTask::of_numbers([left, right]))
    }
}

/// The discriminant of a polynomial with no known shape.
pub struct Discriminant<'a>(pub &'a SparsePoly);

impl Part for Discriminant<'_> {
    fn bits(&self) -> u64 {
        discriminant_bits(self.0.degree(), self.0.height_bits())
    }

    fn writing_cost(&self) -> Option<f64> {
        if self.bits() > COMPUTED_BITS || self.0.height_bits() > EXPANDED_BITS {
            return None;
        }
        let euclid = cost::EUCLID_WORD * (self.0.degree() as f64).powi(2) * self.bits() as f64 / 64.0;
        Some(4.0 * cost::NUMBER + euclid + product_cost(self.bits()))
    }

    fn write(&self, _: bool) -> Option<Numbers> {
        Some(vec![(discriminant(&self.0.expand(DENSE_DEGREE)?), Need::Square)])
    }

    fn may_be_zero(&self) -> bool {
        true
    }

    /// Whether f and f' have a common factor.
    fn task(&self) -> Option<BlockTask> {
        if self.0.degree() > MODULUS_DEGREE as u64 {
            return None;
        }
        let zero = SparsePoly::default();
        BlockTask::new(self.0, &[vec![(self.0.derivative(), 1)], vec![(zero, 1)]])
    }
}

/// The resultants of f with the factors of g, and the content of g. If f lies in (p, pi)^2 and pi divides a polynomial
/// modulo p, then p^2 divides their resultant.
pub fn resultants(f: &(impl Circuit + ?Sized), g: &ZPoly, to_factor: bool) -> Option<Numbers> {
    let content = g.content_with(&BigInt::ZERO);
    let g = g.primitive();
    let irreducible = if to_factor && g.degree() > 1 { irreducible_factors(&g) } else { None };
    let mut numbers = Numbers::new();
    for factor in irreducible.unwrap_or_else(|| vec![g]) {
        if factor.degree() > 0 {
            numbers.push((f.resultant_with(&factor, EXPANDED_BITS)?, Need::Square));
        }
    }
    if !content.is_one() {
        numbers.push((content, Need::Any));
    }
    Some(numbers)
}

/// The resultant of two blocks with their W, for a member whose discriminant is not 0.
pub struct BlockResultant<'a> {
    pub f: &'a TwoBlocks,
    /// Whether X + Y and W may have a common factor, so that a kernel would let every prime pass.
    pub is_degenerate: bool,
}

impl BlockResultant<'_> {
    /// The products of coefficients that it takes to compute X + Y modulo W.
    fn products(&self) -> f64 {
        let of_block = |block: &Block| block.iter().map(|(_, e)| f64::from(2 * e.ilog2() + 2)).sum::<f64>();
        let of_polynomials: f64 = self.f.blocks.iter().map(of_block).sum();
        of_polynomials * (self.f.critical.degree().max(1) as f64).powi(2)
    }
}

impl Part for BlockResultant<'_> {
    fn bits(&self) -> u64 {
        let w = &self.f.critical;
        if w.degree() == 0 {
            return w.height_bits();
        }
        let of_power = |(base, exponent): &(SparsePoly, u64)| {
            let from_w = base.degree().saturating_mul(w.height_bits());
            let from_base = w.degree().saturating_mul(base.height_bits());
            from_w.saturating_add(from_base).saturating_mul(*exponent)
        };
        let of_block = |block: &Block| block.iter().map(of_power).fold(0, u64::saturating_add);
        self.f.blocks.iter().map(of_block).max().unwrap_or(0)
    }

    fn writing_cost(&self) -> Option<f64> {
        let remainder = cost::POLYNOMIAL_PRODUCT * self.products();
        let resultant = (self.f.critical.degree() as f64).powi(4) * product_cost(self.bits());
        Some(cost::NUMBER + remainder + resultant)
    }

    fn write(&self, to_factor: bool) -> Option<Numbers> {
        let w = self.f.critical.expand(self.f.critical.degree()).filter(|w| !w.is_zero())?;
        let numbers = resultants(self.f, &w, to_factor || self.is_degenerate)?;
        // The discriminant is not 0, so a 0 here says nothing.
        if numbers.iter().any(|(n, _)| n.is_zero()) { None } else { Some(numbers) }
    }

    fn task(&self) -> Option<BlockTask> {
        match self.f.critical.degree() {
            _ if self.is_degenerate => None,
            0 => Coefficient { value: &self.f.critical.constant(), need: Need::Any }.task(),
            _ => BlockTask::new(&self.f.critical, &self.f.blocks),
        }
    }

    /// Whether f has a repeated factor modulo p among those of W.
    fn may_hit(&self, p: u64) -> bool {
        let ring = PolyRing::new(Word::of(p));
        let w = self.f.critical.reduce(&ring);
        if w.is_zero() {
            return true;
        }
        let common = self.f.common_factor(&ring, &w);
        if common.degree() == 0 {
            return false;
        }
        let derivative = ring.derivative(&self.f.remainder(&ring, &ring.mul(&common, &common)));
        ring.gcd(&common, &derivative).degree() > 0
    }

    fn testing_cost(&self) -> Option<f64> {
        Some(cost::NUMBER + cost::MODULAR_PRODUCT * self.products())
    }
}

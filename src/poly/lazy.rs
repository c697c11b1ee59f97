//! Integers whose big powers are left unevaluated, such as 3*2^100000000 + 1.

use super::resultant::large_primes;
use crate::arith::integer::{coprime_base, power, valuation};
use crate::arith::modulus::{Modulus, Word};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::fmt;

/// The largest coefficient that is ever written out in full.
pub const EXPANDED_BITS: u64 = 1 << 18;

/// A factor times a product of powers.
#[derive(Clone, Debug, PartialEq)]
pub struct Summand {
    pub factor: BigInt,
    pub powers: Vec<(BigInt, u64)>,
}

/// An upper bound on the bits of base^exponent.
pub fn power_bits(base: &BigInt, exponent: u64) -> u64 {
    (base.abs() - 1u32).bits().saturating_mul(exponent).saturating_add(1)
}

/// To base 2, of the absolute value of a number that is not 0.
pub fn logarithm(n: &BigInt) -> f64 {
    let shift = n.bits().saturating_sub(64);
    (n.magnitude() >> shift).to_f64().map_or(0.0, f64::log2) + shift as f64
}

impl Summand {
    fn bits(&self) -> u64 {
        if self.powers.is_empty() { self.factor.bits() } else { (self.logarithm() as u64).saturating_add(2) }
    }

    /// To base 2, of the absolute value.
    fn logarithm(&self) -> f64 {
        logarithm(&self.factor) + self.powers.iter().map(|(base, e)| logarithm(base) * *e as f64).sum::<f64>()
    }
}

/// The absolute value of the factor, and the powers.
impl fmt::Display for Summand {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        if self.powers.is_empty() || !self.factor.magnitude().is_one() {
            write!(out, "{}", self.factor.magnitude())?;
            separator = "*";
        }
        for (base, exponent) in &self.powers {
            write!(out, "{separator}{base}^{exponent}")?;
            separator = "*";
        }
        Ok(())
    }
}

/// A sum of [`Summand`]s with positive bases. Zero has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LazyInt(Vec<Summand>);

impl LazyInt {
    /// `None` if the summands are too large to add up and seem to cancel to something small.
    pub fn new(summands: Vec<Summand>) -> Option<Self> {
        let sum = Self(summands);
        if sum.0.len() < 2 {
            return Some(sum);
        }
        // A value of few bits has small residues modulo large primes, so one large residue rules it out.
        let large = |p: u64| (1 << 32..p - (1 << 32)).contains(&sum.reduce(&Word::of(p)));
        if large_primes().take(2).any(large) { Some(sum) } else { sum.expand().map(Self::from) }
    }

    /// Summands with the same powers are joined. Other cancellations go unseen, so the sum may be a hidden 0.
    pub fn plus(mut self, other: Self) -> Self {
        for summand in other.0 {
            match self.0.iter_mut().find(|own| own.powers == summand.powers) {
                Some(own) => own.factor += summand.factor,
                None => self.0.push(summand),
            }
        }
        self.0.retain(|summand| !summand.factor.is_zero());
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let pairs = self.0.iter().flat_map(|x| other.0.iter().map(move |y| (x, y)));
        let product = |(x, y): (&Summand, &Summand)| {
            let mut powers = [&x.powers[..], &y.powers[..]].concat();
            powers.sort();
            Self(vec![Summand { factor: &x.factor * &y.factor, powers }])
        };
        pairs.map(product).reduce(Self::plus).unwrap_or_default()
    }

    pub fn scaled(&self, factor: impl Into<BigInt>) -> Self {
        self.times(&factor.into().into())
    }

    pub fn summands(&self) -> &[Summand] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The value, if it holds no unevaluated power.
    pub fn plain(&self) -> Option<&BigInt> {
        static ZERO: BigInt = BigInt::ZERO;
        match &self.0[..] {
            [] => Some(&ZERO),
            [only] if only.powers.is_empty() => Some(&only.factor),
            _ => None,
        }
    }

    /// An upper bound on the bits of the value.
    pub fn bits(&self) -> u64 {
        self.0.iter().map(Summand::bits).max().map_or(0, |bits| bits.saturating_add(self.0.len() as u64 - 1))
    }

    /// To base 2, of the sum of the summands' absolute values, or a little more.
    pub fn logarithm(&self) -> f64 {
        self.0.iter().map(Summand::logarithm).fold(f64::MIN, f64::max) + (self.0.len().max(1) as f64).log2()
    }

    /// The value, if it has at most about `EXPANDED_BITS` bits.
    pub fn expand(&self) -> Option<BigInt> {
        let value = |s: &Summand| s.powers.iter().fold(s.factor.clone(), |value, (base, e)| value * power(base, *e));
        (self.bits() <= EXPANDED_BITS).then(|| self.0.iter().map(value).sum())
    }

    pub fn reduce<M: Modulus>(&self, ring: &M) -> M::Residue {
        if let Some(n) = self.plain() {
            return ring.reduce(n);
        }
        self.0.iter().fold(ring.zero(), |sum, summand| {
            let powers = summand.powers.iter().map(|(base, exponent)| ring.pow(&ring.reduce(base), *exponent));
            ring.add(&sum, &powers.fold(ring.reduce(&summand.factor), |product, x| ring.mul(&product, &x)))
        })
    }
}

/// Whether two products of powers of positive numbers are equal. Nothing is multiplied out: over a coprime base,
/// each side is a vector of exponents.
pub fn products_agree(left: &[(BigInt, BigInt)], right: &[(BigInt, BigInt)]) -> bool {
    let bases = left.iter().chain(right).map(|(base, _)| base.clone()).filter(|base| !base.is_one());
    let exponent = |side: &[(BigInt, BigInt)], q: &BigInt| -> BigInt {
        side.iter().map(|(base, exponent)| exponent * valuation(base, q)).sum()
    };
    coprime_base(bases.collect()).iter().all(|q| exponent(left, q) == exponent(right, q))
}

impl From<BigInt> for LazyInt {
    fn from(factor: BigInt) -> Self {
        Self(if factor.is_zero() { Vec::new() } else { vec![Summand { factor, powers: Vec::new() }] })
    }
}

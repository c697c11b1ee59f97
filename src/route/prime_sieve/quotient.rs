//! A trinomial F divided by a fixed polynomial C, as the k-bonacci polynomials are. Every hit of F/C is one of F, so
//! the sieve for trinomials finds them, along with hits that come from C.

use super::blocks::BlockSieve;
use super::{LineRun, OffsetClass, Scan, Segment, Sieve, has_sieve, trinomial};
use crate::arith::integer::residue;
use crate::error::Result;
use crate::kernel::Kernels;
use crate::kernel::selftest::Check;
use crate::poly::resultant::discriminant;
use crate::route::kind::RouteKind;
use num_bigint::BigInt;
use num_traits::Zero;

/// `numerator` has the form of F, on the range of the general sieve.
pub fn segments(numerator: &LineRun<'_>, general: &BlockSieve) -> Option<Vec<Segment>> {
    let terms = numerator.form.clone()?.coefficients().ok()?;
    let coefficients: BigInt = terms.iter().map(|(_, c)| c.plain()).product::<Option<_>>()?;
    let special = coefficients * discriminant(general.family.divisor.as_ref()?) * 2u32;
    if special.is_zero() {
        return None;
    }
    let wrap = |Segment { first, count, sieve }: Segment| {
        let general = BlockSieve { family: general.family.clone(), first, count };
        let wrapped =
            |inner: Box<dyn Sieve>| QuotientSieve { special: &special * inner.period_factor(), inner, general };
        Segment { first, count, sieve: sieve.map(|inner| Box::new(wrapped(inner)) as _) }
    };
    let segments = trinomial::segments(numerator).filter(|segments| has_sieve(segments))?;
    Some(segments.into_iter().map(wrap).collect())
}

/// At a prime that is not special, a root of F is double at most and C is squarefree. So F/C has no hit at a root of
/// C, and its other hits repeat as those of F do.
struct QuotientSieve {
    inner: Box<dyn Sieve>,
    general: BlockSieve,
    special: BigInt,
}

impl QuotientSieve {
    /// False for a class of F that comes from C alone.
    fn may_hit(&self, class: &OffsetClass) -> bool {
        class.period != Some(class.step)
            || class.first >= self.general.count
            || self.general.may_hit(class.first, class.p)
    }
}

impl Sieve for QuotientSieve {
    fn kind(&self) -> RouteKind {
        RouteKind::QuotientSieve
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        let general = BlockSieve { first: self.general.first + skipped as i64, count, ..self.general.clone() };
        Box::new(Self { inner: self.inner.part(skipped, count), general, special: self.special.clone() })
    }

    fn cost(&self, p: u64) -> f64 {
        self.inner.cost(p)
    }

    fn setup_cost(&self) -> f64 {
        self.general.setup_cost()
    }

    fn check(&self) -> Option<Check> {
        self.inner.check()
    }

    fn period_factor(&self) -> u128 {
        self.inner.period_factor()
    }

    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan> {
        let (special, ordinary): (Vec<u64>, Vec<u64>) = primes.iter().partition(|&&p| residue(&self.special, p) == 0);
        let mut scan = self.general.scan(&special, kernels)?;
        let of_numerator = self.inner.scan(&ordinary, kernels)?;
        scan.classes.extend(of_numerator.classes.into_iter().filter(|class| self.may_hit(class)));
        Ok(scan)
    }
}

//! Families of fixed degree in several powers, such as T^3 + 2^n T + 3^n. The discriminant is a sum of terms c B^j,
//! and is never written out. Modulo p^2 it and the members have period p(p - 1).
//!
//! With two terms, Fermat quotients give j modulo p outright. With more, one period modulo p is stepped through.

use super::powers::undecided;
use super::segment::length;
use super::{LineRun, OffsetClass, Scan, Segment, Sieve, powers};
use crate::arith::integer::{gcd, residue};
use crate::arith::modulus::{Modulus, Word, with_modulus};
use crate::arith::primes::NARROW;
use crate::error::Result;
use crate::family::shapes::exponential_sum::{coefficients, discriminant};
use crate::kernel::cpu::sum_scan::{SumWindow, scan};
use crate::kernel::selftest::Check;
use crate::kernel::{Kernels, Offsets, PowerTerm, PowerWindow, Supply, Survivor};
use crate::route::costs::powers as cost;
use crate::route::kind::RouteKind;
use num_bigint::BigInt;
use num_traits::Zero;

/// From this exponent on, a power of a multiple of p is 0 modulo p^2.
const SETTLED: i128 = 2;

pub fn segments(line: &LineRun<'_>) -> Option<Vec<Segment>> {
    let (f, shift) = coefficients(line.form.as_ref()?)?;
    let range = line.where_not_negative([[1, -i128::from(shift) - SETTLED]])?;
    let sum = discriminant(&f).filter(|sum| !sum.is_empty())?;
    let common = |numbers: &mut dyn Iterator<Item = &BigInt>| numbers.fold(BigInt::zero(), |common, n| gcd(&common, n));
    let of_ratios = common(&mut sum.keys());
    let of_coefficients = common(&mut sum.values());
    let terms: Vec<(BigInt, BigInt)> =
        sum.iter().map(|(ratio, c)| (c / &of_coefficients, ratio / &of_ratios)).collect();
    let condition = match &terms[..] {
        [(c, b), (d, e)] => Some(powers::linear_condition(&[(b, 1, 0), (e, -1, 0), (c, 0, 1), (d, 0, -1)])),
        _ => None,
    };
    let first = *range.start();
    let count = length(&range);
    let sieve =
        SumSieve { content: of_ratios * of_coefficients, terms, condition, first: first.abs_diff(shift), count };
    Some(line.around(vec![Segment { first, count, sieve: Some(Box::new(sieve)) }]))
}

#[derive(Clone)]
struct SumSieve {
    /// Its primes divide every discriminant. The terms (c, B) are what is left without it.
    content: BigInt,
    terms: Vec<(BigInt, BigInt)>,
    /// For two terms, the condition as a kernel takes it.
    condition: Option<Vec<PowerTerm>>,
    /// The first exponent j, and how many there are.
    first: u64,
    count: u64,
}

impl SumSieve {
    fn window(&self) -> Option<PowerWindow> {
        self.condition.clone().map(|terms| PowerWindow { terms, first: self.first, count: self.count })
    }

    /// The sum divided by p, modulo p, at an offset where p divides it.
    fn quotient(&self, p: u64, offset: u64) -> u64 {
        with_modulus!(&BigInt::from(p).pow(2), |wide| {
            let mut sum = wide.zero();
            for (c, ratio) in &self.terms {
                let power = wide.pow(&wide.reduce(ratio), self.first + offset);
                sum = wide.add(&sum, &wide.mul(&wide.reduce(c), &power));
            }
            residue(&(wide.lift(&sum) / p), p)
        })
    }

    /// Steps of p - 1 from a zero modulo p change the sum by a fixed multiple of p.
    fn lift(&self, Survivor { p, offset }: Survivor) -> Option<OffsetClass> {
        let field = Word::of(p);
        let value = self.quotient(p, offset);
        let next = self.quotient(p, offset + p - 1);
        match field.try_inverse(&field.sub(&value, &next)) {
            Ok(inverse) => {
                let first = (p - 1).checked_mul(field.mul(&value, &inverse))?.checked_add(offset)?;
                Some(OffsetClass::uniform(p, first, p.saturating_mul(p - 1)))
            }
            Err(_) => (value == 0).then(|| undecided(OffsetClass::uniform(p, offset, p - 1))),
        }
    }

    /// For two terms, given the offsets that the kernel found.
    fn by_kernel(&self, p: u64, offsets: Offsets) -> Option<OffsetClass> {
        let field = Word::of(p);
        let [(c, b), (d, e)] = [&self.terms[0], &self.terms[1]];
        let ratio =
            |top: &BigInt, bottom: &BigInt| field.mul(&field.reduce(top), &field.inverse(&field.reduce(bottom)));
        powers::solutions(p, ratio(b, e), ratio(&-d, c), (self.first, self.count), offsets).map(undecided)
    }
}

impl Sieve for SumSieve {
    fn kind(&self) -> RouteKind {
        RouteKind::SeveralBasesSieve
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        Box::new(Self { first: self.first + skipped, count, ..self.clone() })
    }

    fn cost(&self, p: u64) -> f64 {
        let steps = if self.terms.len() == 1 { 0 } else { self.count.min(p) + 64 };
        let step = if p < NARROW { cost::STEP } else { cost::WIDE_STEP };
        match &self.condition {
            Some(terms) => cost::PRIME + cost::KERNEL * terms.len() as f64,
            None => cost::PRIME + step * (self.terms.len() + 1) as f64 * steps as f64,
        }
    }

    fn setup_cost(&self) -> f64 {
        cost::LINE
    }

    fn check(&self) -> Option<Check> {
        self.window().map(Check::Power)
    }

    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan> {
        let (fixed, mut stepped): (Vec<u64>, Vec<u64>) = primes.iter().partition(|&&p| residue(&self.content, p) == 0);
        let mut classes: Vec<OffsetClass> = fixed.iter().map(|&p| undecided(OffsetClass::uniform(p, 0, 1))).collect();
        // A single term is 0 only at the primes of the content.
        if self.terms.len() == 1 {
            stepped.clear();
        }
        if let Some(window) = self.window() {
            let found = kernels.sieve_power(&window, &Supply::Listed(&stepped))?.found;
            let (unknown, known): (Vec<_>, Vec<_>) = found.into_iter().partition(|found| found.1 == Offsets::Unknown);
            classes.extend(known.into_iter().filter_map(|(p, offsets)| self.by_kernel(p, offsets)));
            stepped = unknown.into_iter().map(|(p, _)| p).collect();
        }
        let zeros = scan(&SumWindow { terms: &self.terms, first: self.first, count: self.count }, &stepped);
        classes.extend(zeros.into_iter().filter_map(|zero| self.lift(zero)));
        Ok(Scan::exact(classes, &[fixed, stepped].concat()))
    }
}

//! T^n + a T^m + b with moving exponents: the Fermat-quotient sieve, and the primes that it cannot take.

use super::sparse::ReducedCoefficient;
use super::{LineRun, OffsetClass, Scan, Segment, Sieve, sparse};
use crate::arith::discrete_log;
use crate::arith::modulus::{Modulus, Word};
use crate::error::Result;
use crate::field::dedekind::sparse::wild_polynomial;
use crate::kernel::cpu::direct_trinomial;
use crate::kernel::cpu::trinomial_sieve::cheapest;
use crate::kernel::selftest::Check;
use crate::kernel::{Kernels, Survivor, TrinomialPrime, TrinomialWindow};
use crate::poly::lazy::LazyInt;
use crate::poly::modular::PolyRing;
use crate::route::costs;
use crate::route::kind::RouteKind;
use num_integer::Integer;

/// Above this, a prime that divides both exponents has too long a period to be of use.
const PERIODIC_WILD_PRIME: u64 = 64;

pub fn segments(line: &LineRun<'_>) -> Option<Vec<Segment>> {
    sparse::segments(line, |[(n, _), (m, a), (_, b)], first, count| {
        let window = TrinomialWindow { n: *n, m: *m, first, count };
        (n.determinant(*m) != 0).then(|| Box::new(TrinomialSieve { window, a: a.clone(), b: b.clone() }) as _)
    })
}

struct TrinomialSieve {
    window: TrinomialWindow,
    a: LazyInt,
    b: LazyInt,
}

impl TrinomialSieve {
    /// The gcd of n and m divides the determinant, so whatever depends on it repeats after that many steps.
    fn period(&self, step: u64) -> Option<u64> {
        self.period_factor().checked_mul(step.into())?.try_into().ok()
    }

    /// In how many orders the lattice method scans its terms: they agree where a, b or a/b is 1 or -1.
    fn orders(&self) -> usize {
        let is_unit = |c: &LazyInt| c.plain().is_some_and(|c| c.bits() == 1);
        match (is_unit(&self.a), is_unit(&self.b) || self.a == self.b || self.a == self.b.scaled(-1)) {
            (true, true) => 1,
            (false, false) => 6,
            _ => 3,
        }
    }

    /// Among the offsets that agree with a survivor modulo p, those at which p divides the discriminant:
    /// U^m = V^(n-m) for U = -am/n and V = -bn/(a(n-m)). U and V stay fixed, so that is a discrete logarithm.
    fn tame(&self, survivor: &Survivor) -> Option<OffsetClass> {
        let p = survivor.p;
        let offset = survivor.offset;
        let field = Word::of(p);
        let k = self.window.first + offset as i64;
        let [n, m, w] = self.window.exponents().map(|x| field.signed(x.at(k)));
        let a = self.a.reduce(&field);
        let b = self.b.reduce(&field);
        let ratio = |top: u64, bottom: u64| field.mul(&field.neg(&top), &field.inverse(&bottom));
        let u = ratio(field.mul(&a, &m), n);
        let over_v = ratio(field.mul(&a, &w), field.mul(&b, &n));
        let [_, m, w] = self.window.exponents();
        let base = field.mul(&field.signed_pow(u, m.slope.into()), &field.signed_pow(over_v, w.slope.into()));
        let target = field.mul(&field.signed_pow(u, -m.at(k)), &field.signed_pow(over_v, -w.at(k)));
        let (t, order) = discrete_log::solve(base, target, p, (self.window.count - offset).div_ceil(p))?;
        let period = p.checked_mul(order).and_then(|step| self.period(step));
        Some(OffsetClass { p, first: offset + p * t, step: p.saturating_mul(order), period })
    }

    /// A prime that divides a or b.
    fn dividing_a_coefficient(&self, p: u64, a: ReducedCoefficient, b: ReducedCoefficient) -> Option<OffsetClass> {
        let first = self.window.first;
        let [n, m, w] = self.window.exponents();
        let period = p.checked_mul(p - 1).and_then(|step| self.period(step));
        let divides_a = !matches!(a, ReducedCoefficient::Unit(_));
        match b {
            ReducedCoefficient::MultipleOfSquare if divides_a || m.at(first) > 1 => Some(OffsetClass::uniform(p, 0, 1)),
            ReducedCoefficient::Unit(_) if divides_a => OffsetClass::multiples(n, first, p, period),
            _ if divides_a => None,
            _ => OffsetClass::multiples(w, first, p, period),
        }
    }

    /// At a prime of both exponents, hits repeat with the orders of the roots of W, which lie in extensions of F_p.
    fn wild_period(&self, p: u64) -> Option<u64> {
        if p > PERIODIC_WILD_PRIME {
            return None;
        }
        let ring = PolyRing::new(Word::of(p));
        let [a, b] = [&self.a, &self.b].map(|c| c.reduce(&Word::of(p * p)).into());
        let w = ring.monic(ring.reduce(&wild_polynomial(&a, &b, p)));
        let mut lcm: u64 = 1;
        for (g, _) in ring.factor(&w) {
            let units = p.checked_pow(g.degree() as u32)? - 1;
            lcm = (lcm / lcm.gcd(&units)).checked_mul(units)?;
        }
        self.period(lcm.checked_mul(p)?)
    }

    /// The offsets at which p, which divides the determinant but not ab, divides both exponents.
    fn wild(&self, p: u64) -> Option<OffsetClass> {
        let period = self.wild_period(p);
        let [of_n, of_m] =
            [self.window.n, self.window.m].map(|x| OffsetClass::multiples(x, self.window.first, p, period));
        // The exponents are proportional modulo p, so two proper classes coincide.
        Some(std::cmp::max_by_key(of_n?, of_m?, |class| class.step))
    }
}

impl Sieve for TrinomialSieve {
    fn kind(&self) -> RouteKind {
        RouteKind::TrinomialSieve
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        let window = TrinomialWindow { first: self.window.first + skipped as i64, count, ..self.window };
        Box::new(Self { window, a: self.a.clone(), b: self.b.clone() })
    }

    fn cost(&self, p: u64) -> f64 {
        let by_tables = u32::try_from(p).map(|p| cheapest(&self.window, p, p, self.orders()).1);
        costs::sieve::TRINOMIAL_PRIME + by_tables.unwrap_or_else(|_| direct_trinomial::cost(&self.window, p))
    }

    fn check(&self) -> Option<Check> {
        Some(Check::Trinomial(self.window))
    }

    fn period_factor(&self) -> u128 {
        self.window.n.determinant(self.window.m).unsigned_abs()
    }

    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan> {
        let window = &self.window;
        let determinant = self.period_factor();
        let mut scan = Scan::default();
        let mut ordinary = Vec::with_capacity(primes.len());
        let mut survivors = Vec::new();
        for &p in primes {
            let a = ReducedCoefficient::at(&self.a, p);
            let b = ReducedCoefficient::at(&self.b, p);
            let (ReducedCoefficient::Unit(q_a), ReducedCoefficient::Unit(q_b)) = (a, b) else {
                scan.classes.extend(self.dividing_a_coefficient(p, a, b));
                continue;
            };
            // 2 divides one of n, m and n - m, so it is never tame.
            let tame = (p > 2).then(|| TrinomialPrime { p, q_a, q_ratio: Word::of(p).sub(&q_a, &q_b) });
            if determinant >= p.into() && determinant.is_multiple_of(p.into()) {
                scan.classes.extend(self.wild(p));
                survivors.extend(direct_trinomial::sieve(window, tame.as_slice()));
            } else {
                ordinary.extend(tame);
            }
        }
        scan.exact_primes = (primes.len() - ordinary.len()) as u64;
        survivors.extend(kernels.sieve_trinomial(window, &ordinary)?);
        scan.classes.extend(survivors.iter().filter(|s| window.is_tame(s)).filter_map(|s| self.tame(s)));
        Ok(scan)
    }
}

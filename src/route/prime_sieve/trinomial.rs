//! T^n + a T^m + b with moving exponents: the Fermat-quotient sieve, and the primes that it cannot take.

use super::{Class, Scan, Segment, Sieve, Stretch, sparse};
use crate::arith::discrete_log;
use crate::arith::modulus::{Modulus, Word};
use crate::error::Result;
use crate::field::sparse_dedekind::wild_polynomial;
use crate::kernel::cpu::trinomial_sieve::cheapest;
use crate::kernel::{Kernels, Survivor, TrinomialPrime, TrinomialWindow, quotient::Quotients, selftest::Check, twin};
use crate::poly::{lazy::LazyInt, modular::PolyRing};
use num_integer::Integer;

/// Above this, a prime that divides both exponents has too long a period to be of use.
const PERIODIC_WILD_PRIME: u32 = 64;

/// Rough nanoseconds for what a prime needs outside the kernel: two reductions, and at most two Fermat quotients.
const PRIME_COST: f64 = 100.0;

pub fn segments(stretch: &Stretch<'_>) -> Option<Vec<Segment>> {
    sparse::segments(stretch, |[(n, _), (m, a), (_, b)], first, count| {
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

    fn input(p: u32, a: u64, b: u64) -> TrinomialPrime {
        let is_unit = |x: u64| x == 1 || x == u64::from(p).pow(2) - 1;
        let [q_a, q_b] = if is_unit(a) && is_unit(b) { [0, 0] } else { Quotients::new(p).of([a, b]) };
        TrinomialPrime { p, q_a, q_ratio: Word::of(p.into()).sub(&q_a.into(), &q_b.into()) as u32 }
    }

    /// Among the offsets that agree with a survivor modulo p, those at which p divides the discriminant:
    /// U^m = V^(n-m) for U = -am/n and V = -bn/(a(n-m)). U and V stay fixed, so that is a discrete logarithm.
    fn tame(&self, survivor: &Survivor) -> Option<Class> {
        let (p, offset) = (u64::from(survivor.p), u64::from(survivor.offset));
        let (field, k) = (Word::of(p), self.window.first + offset as i64);
        let [n, m, w] = self.window.exponents().map(|x| field.signed(x.at(k)));
        let (a, b) = (self.a.reduce(&field), self.b.reduce(&field));
        let ratio = |top: u64, bottom: u64| field.mul(&field.neg(&top), &field.inverse(&bottom));
        let (u, over_v) = (ratio(field.mul(&a, &m), n), ratio(field.mul(&a, &w), field.mul(&b, &n)));
        let [_, m, w] = self.window.exponents();
        let base = field.mul(&field.signed_pow(u, m.slope.into()), &field.signed_pow(over_v, w.slope.into()));
        let target = field.mul(&field.signed_pow(u, -m.at(k)), &field.signed_pow(over_v, -w.at(k)));
        let (t, order) = discrete_log::solve(base, target, p, (self.window.count - offset).div_ceil(p))?;
        Some(Class { p: survivor.p, first: offset + p * t, step: p * order, period: self.period(p * order) })
    }

    /// A prime that divides a or b, given their residues modulo p^2.
    fn dividing_a_coefficient(&self, p: u32, a: u64, b: u64) -> Option<Class> {
        let (first, [n, m, w]) = (self.window.first, self.window.exponents());
        let period = self.period(u64::from(p) * u64::from(p - 1));
        match (a.is_multiple_of(p.into()), b.is_multiple_of(p.into())) {
            (divides_a, _) if b == 0 && (divides_a || m.at(first) > 1) => Some(Class::uniform(p, 0, 1)),
            (true, true) => None,
            (true, false) => Class::multiples(n, first, p, period),
            _ => Class::multiples(w, first, p, period),
        }
    }

    /// The offsets at which p, which divides the determinant but not ab, divides both exponents.
    fn wild(&self, p: u32, a: u64, b: u64) -> Option<Class> {
        // Hits repeat with the orders of the roots of W, which lie in extensions of F_p.
        let orders = || {
            let ring = PolyRing::new(Word::of(p.into()));
            let w = ring.monic(ring.reduce(&wild_polynomial(&a.into(), &b.into(), p.into())));
            ring.factor(&w).iter().try_fold(1, |lcm: u64, (g, _)| {
                let order = u64::from(p).checked_pow(g.degree() as u32)? - 1;
                (lcm / lcm.gcd(&order)).checked_mul(order)
            })
        };
        let period = (p <= PERIODIC_WILD_PRIME).then(|| self.period(orders()?.checked_mul(p.into())?)).flatten();
        let [of_n, of_m] = [self.window.n, self.window.m].map(|x| Class::multiples(x, self.window.first, p, period));
        // The exponents are proportional modulo p, so two proper classes coincide.
        Some(std::cmp::max_by_key(of_n?, of_m?, |class| class.step))
    }
}

impl Sieve for TrinomialSieve {
    fn name(&self) -> &'static str {
        "Fermat-quotient sieve for trinomials"
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        let window = TrinomialWindow { first: self.window.first + skipped as i64, count, ..self.window };
        Box::new(Self { window, a: self.a.clone(), b: self.b.clone() })
    }

    fn cost(&self, p: u32) -> f64 {
        PRIME_COST + cheapest(&self.window, p, p).1
    }

    fn check(&self) -> Option<Check> {
        Some(Check::Trinomial(self.window))
    }

    fn period_factor(&self) -> u128 {
        self.window.n.determinant(self.window.m).unsigned_abs()
    }

    fn scan(&self, primes: &[u32], kernels: &dyn Kernels) -> Result<Scan> {
        let (window, determinant) = (&self.window, self.period_factor());
        let (mut scan, mut ordinary, mut survivors) = (Scan::default(), Vec::with_capacity(primes.len()), Vec::new());
        for &p in primes {
            let wide = Word::of(u64::from(p).pow(2));
            let (a, b) = (self.a.reduce(&wide), self.b.reduce(&wide));
            if a.is_multiple_of(p.into()) || b.is_multiple_of(p.into()) {
                scan.classes.extend(self.dividing_a_coefficient(p, a, b));
            } else if determinant >= p.into() && determinant.is_multiple_of(p.into()) {
                scan.classes.extend(self.wild(p, a, b));
                let offsets = if p == 2 {
                    Vec::new()
                } else {
                    twin::trinomial_sieve(window, &Self::input(p, a, b), None, 0..window.width(p)).hits
                };
                survivors.extend(offsets.into_iter().map(|offset| Survivor { p, offset }));
            } else if p > 2 {
                // 2 divides one of n, m and n - m, so it is never tame.
                ordinary.push(Self::input(p, a, b));
            }
        }
        scan.exact_primes = (primes.len() - ordinary.len()) as u64;
        survivors.extend(kernels.sieve_trinomial(window, &ordinary)?);
        scan.classes.extend(survivors.iter().filter(|s| window.is_tame(s)).filter_map(|s| self.tame(s)));
        Ok(scan)
    }
}

//! Families f(T, y) of fixed degree with y = c^j.
//!
//! On a smooth branch, y must agree with a root modulo p^2, and Fermat quotients turn that into a linear
//! condition on j modulo p.

use super::segment::length;
use super::stepped::Stepped;
use super::{LineRun, OffsetClass, Scan, Segment, Sieve, scan_blocks};
use crate::arith::affine::Affine;
use crate::arith::discrete_log;
use crate::arith::factoring::{Budget, factor};
use crate::arith::integer::{perfect_power, power};
use crate::arith::modulus::{Modulus, Word};
use crate::error::Result;
use crate::family::expand::form::{Base, Form};
use crate::family::shapes::pencil::{Branches, DiscriminantFactor, PENCIL_BITS, Pencil};
use crate::kernel::quotient::fermat_quotient;
use crate::kernel::selftest::Check;
use crate::kernel::{Kernels, Offsets, PowerTerm, PowerWindow, Supply};
use crate::poly::lazy::power_bits;
use crate::route::QuotientSum;
use crate::route::costs::powers as cost;
use crate::route::kind::RouteKind;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

pub fn segments(line: &LineRun<'_>) -> Option<Vec<Segment>> {
    let plan = |line: &LineRun<'_>| ExponentialSieve::plan(exponential(line.form.as_ref()?)?, &line.range);
    // A step would make the base large, and spare no work at any prime.
    if line.run.step > 1
        && let Some(inner) = plan(&line.filled())
    {
        return Some(line.whole(Some(Box::new(Stepped { inner, step: line.run.step }))));
    }
    Some(line.whole(Some(plan(line)?)))
}

/// A family f(T, y) with y = base^(k - shift), for k >= shift.
pub struct Exponential {
    pub pencil: Pencil,
    pub base: BigInt,
    pub shift: i64,
}

pub fn exponential(form: &Form) -> Option<Exponential> {
    let mut moving: Vec<(&BigInt, Affine)> = Vec::new();
    for (base, exponent) in form.terms.iter().flat_map(|(monomial, _)| monomial) {
        if let Base::Number(n) = base
            && exponent.slope != 0
        {
            if exponent.slope < 0 || power_bits(n, exponent.slope as u64) > PENCIL_BITS {
                return None;
            }
            moving.push((n, *exponent));
        }
    }
    let ratios: Vec<BigInt> = moving.iter().map(|&(n, exponent)| ratio(n, exponent)).collect();
    let base = common_base(&ratios)?;
    let shift = moving.iter().map(|(_, e)| -Integer::div_floor(&e.constant, &e.slope)).max()?;
    let pencil = Pencil::from_form(form, |factor, exponent| {
        let Base::Number(n) = factor else { return None };
        let start = u64::try_from(exponent.at(shift)).ok().filter(|&e| power_bits(n, e) <= PENCIL_BITS)?;
        Some((power(n, start), logarithm(&ratio(n, exponent), &base)? as i64))
    })?;
    Some(Exponential { pencil, base, shift })
}

/// What a power of n is multiplied by when k grows by 1.
fn ratio(n: &BigInt, exponent: Affine) -> BigInt {
    power(n, exponent.slope as u64)
}

/// The positive e with base^e = n.
fn logarithm(n: &BigInt, base: &BigInt) -> Option<u64> {
    (1..=n.bits()).find(|&e| power(base, e) == *n)
}

/// The largest number of which all may be powers. It is negative if one of them is.
fn common_base(numbers: &[BigInt]) -> Option<BigInt> {
    let (root, _) = perfect_power(&numbers.iter().map(Signed::abs).find(|n| !n.is_one())?, 1);
    let mut exponent = 0;
    for n in numbers {
        exponent = logarithm(&n.abs(), &root)?.gcd(&exponent);
    }
    let size = power(&root, exponent);
    Some(if numbers.iter().any(Signed::is_negative) { -size } else { size })
}

#[derive(Clone)]
struct ExponentialSieve {
    base: BigInt,
    /// The first exponent j, and how many there are.
    first: u64,
    count: u64,
    branches: Branches,
    /// For each branch, its condition as a kernel takes it.
    windows: Vec<Option<PowerWindow>>,
}

impl ExponentialSieve {
    fn plan(family: Exponential, range: &RangeInclusive<i64>) -> Option<Box<dyn Sieve>> {
        let first = u64::try_from(range.start() - family.shift).ok()?;
        let count = length(range);
        let branches = family.pencil.branches()?;
        let window =
            |branch: &DiscriminantFactor| Some(PowerWindow { terms: power_terms(branch, &family.base)?, first, count });
        let windows = branches.branches.iter().map(window).collect();
        Some(Box::new(Self { base: family.base, first, count, branches, windows }))
    }

    /// Those of the offsets with y^power = target modulo p.
    fn solutions(&self, p: u64, power: u64, target: u64, offsets: Offsets) -> Option<OffsetClass> {
        let field = Word::of(p);
        solutions(p, field.pow(&field.reduce(&self.base), power), target, (self.first, self.count), offsets)
    }

    /// One branch at a prime that is not special, without a kernel.
    fn by_roots(&self, branch: &DiscriminantFactor, p: u64) -> Vec<OffsetClass> {
        let field = Word::of(p);
        let at = |root: u64| {
            if branch.is_singular {
                return self.solutions(p, 1, root, Offsets::Every);
            }
            let Some(lifted) = branch.lift(root, p) else {
                return self.solutions(p, 1, root, Offsets::Every).map(undecided);
            };
            let [q_root, q_base] = [&lifted, &self.base].map(|x| fermat_quotient(x, p));
            let window = PowerWindow { terms: Vec::new(), first: self.first, count: self.count };
            let offsets = match field.try_inverse(&q_base) {
                Ok(inverse) => window.offset(p, field.mul(&q_root, &inverse)),
                Err(_) => (q_root == 0).then_some(Offsets::Every),
            };
            self.solutions(p, 1, root, offsets?)
        };
        branch.roots(p).into_iter().filter(|&root| root != 0).filter_map(at).collect()
    }

    fn is_special(&self, p: u64) -> bool {
        p == 2 || self.branches.is_exceptional(p) || Word::of(p).reduce(&self.base) == 0
    }

    /// A branch A y^k + B at an ordinary prime, given the offsets that the kernel found.
    fn by_kernel(&self, branch: &DiscriminantFactor, p: u64, offsets: Offsets) -> Option<OffsetClass> {
        let field = Word::of(p);
        let g = &branch.polynomial;
        let constant = field.reduce(&g.coefficients()[0]);
        let lead = field.reduce(&g.coefficients()[g.degree()]);
        let target = field.mul(&field.neg(&constant), &field.inverse(&lead));
        let found = self.solutions(p, g.degree() as u64, target, offsets);
        if (g.degree() as u64).is_multiple_of(p) { found.map(undecided) } else { found }
    }

    /// Also counts the primes. A branch that no kernel takes needs them listed.
    fn scan_branches(&self, primes: &Supply<'_>, kernels: &dyn Kernels) -> Result<Scan> {
        let known = self.branches.exceptional.iter().filter_map(ToPrimitive::to_u64);
        let mut exact: BTreeSet<u64> = known.filter(|&p| primes.contains(p)).collect();
        let mut scan = Scan::default();
        for (branch, window) in self.branches.branches.iter().zip(&self.windows) {
            let found = match window {
                Some(window) => {
                    let survey = kernels.sieve_power(window, primes)?;
                    scan.primes = survey.primes;
                    scan.quotients.add(QuotientSum { count: survey.primes, sum: survey.checksum });
                    survey.found
                }
                None => primes.blocks().flat_map(|block| block.into_owned()).map(|p| (p, Offsets::Unknown)).collect(),
            };
            for (p, offsets) in found {
                if offsets == Offsets::Unknown {
                    exact.insert(p);
                }
                match offsets {
                    _ if self.is_special(p) => {}
                    Offsets::Unknown => scan.classes.extend(self.by_roots(branch, p)),
                    _ => scan.classes.extend(self.by_kernel(branch, p, offsets)),
                }
            }
        }
        scan.classes.extend(exact.iter().filter(|&&p| self.is_special(p)).flat_map(|&p| self.special(p)));
        Ok(Scan { exact_primes: exact.len() as u64, ..scan })
    }

    /// 2, an exceptional prime, or a prime of c. Hits depend on y modulo p^2.
    fn special(&self, p: u64) -> Vec<OffsetClass> {
        if Word::of(p).reduce(&self.base) == 0 {
            // From the exponent 2 on, y is 0 modulo p^2.
            let early = 2u64.saturating_sub(self.first);
            let mut classes: Vec<OffsetClass> =
                (0..early).map(|offset| OffsetClass::uniform(p, offset, self.count)).collect();
            classes.push(OffsetClass::uniform(p, early, 1));
            return classes;
        }
        if self.branches.is_fixed_divisor(&p.into()) {
            return vec![undecided(OffsetClass::uniform(p, 0, 1))];
        }
        let mut roots: Vec<u64> = self.branches.branches.iter().flat_map(|branch| branch.roots(p)).collect();
        roots.sort_unstable();
        roots.dedup();
        roots.into_iter().filter_map(|root| self.solutions(p, 1, root, Offsets::Every)).map(undecided).collect()
    }
}

/// Those of the offsets in a window of exponents j, given as its first and its count, with base^j = target modulo p.
pub fn solutions(p: u64, base: u64, target: u64, (first, count): (u64, u64), offsets: Offsets) -> Option<OffsetClass> {
    let field = Word::of(p);
    let (offset, stride) = match offsets {
        Offsets::Every | Offsets::Unknown => (0, 1),
        Offsets::Residue(offset) => (offset, p),
    };
    // A stride of p multiplies the power by base^p = base.
    let target = field.mul(&target, &field.inverse(&field.pow(&base, first + offset)));
    let (t, order) = discrete_log::solve(base, target, p, (count - offset).div_ceil(stride))?;
    Some(OffsetClass::uniform(p, offset + stride * t, stride.saturating_mul(order)))
}

/// A class of which all that is known is that hits depend on the powers modulo p^2.
pub fn undecided(class: OffsetClass) -> OffsetClass {
    OffsetClass { period: class.p.checked_mul(class.p - 1), ..class }
}

/// For a smooth branch A y^k + B: the condition k j q(c) + q(A) - q(B) = 0.
fn power_terms(branch: &DiscriminantFactor, base: &BigInt) -> Option<Vec<PowerTerm>> {
    let g = &branch.polynomial;
    let k = branch.polynomial.degree();
    if branch.is_singular || g.coefficient(0).is_zero() || !g.coefficients()[1..k].iter().all(Zero::is_zero) {
        return None;
    }
    Some(linear_condition(&[(base, k as i32, 0), (&g.leading(), 0, 1), (&g.coefficient(0), 0, -1)]))
}

/// The sum of the (slope j + constant) q(n) for some n that are not 0. It is taken over their primes if those are no
/// more.
pub fn linear_condition(parts: &[(&BigInt, i32, i32)]) -> Vec<PowerTerm> {
    let collect = |split: &dyn Fn(&BigInt) -> Vec<(BigInt, u64)>| {
        let mut terms: BTreeMap<BigInt, PowerTerm> = BTreeMap::new();
        for &(n, slope, constant) in parts {
            for (base, exponent) in split(n).into_iter().filter(|(base, _)| !base.is_one()) {
                let term = terms.entry(base.clone()).or_insert(PowerTerm { base, slope: 0, constant: 0 });
                term.slope += slope * exponent as i32;
                term.constant += constant * exponent as i32;
            }
        }
        terms.into_values().collect::<Vec<PowerTerm>>()
    };
    let factored = collect(&|n| {
        let found = factor(n, Budget::new(0));
        [found.primes, found.unfactored].concat()
    });
    std::cmp::min_by_key(factored, collect(&|n| vec![(n.abs(), 1)]), Vec::len)
}

impl Sieve for ExponentialSieve {
    fn kind(&self) -> RouteKind {
        RouteKind::PowerSieve
    }

    fn part(&self, skipped: u64, count: u64) -> Box<dyn Sieve> {
        let mut part = Self { first: self.first + skipped, count, ..self.clone() };
        for window in part.windows.iter_mut().flatten() {
            window.first = part.first;
            window.count = count;
        }
        Box::new(part)
    }

    fn cost(&self, p: u64) -> f64 {
        let logarithm = |count: u64| cost::LOGARITHM_STEP * (count.min(p) as f64).sqrt();
        let cost = |(branch, window): (&DiscriminantFactor, &Option<PowerWindow>)| match window {
            Some(_) => cost::KERNEL + logarithm(self.count / p),
            None => cost::ROOTS + if branch.is_singular { logarithm(self.count) } else { 0.0 },
        };
        cost::PRIME + self.branches.branches.iter().zip(&self.windows).map(cost).sum::<f64>()
    }

    fn setup_cost(&self) -> f64 {
        cost::LINE
    }

    fn check(&self) -> Option<Check> {
        self.windows.iter().flatten().next().cloned().map(Check::Power)
    }

    fn scan(&self, primes: &[u64], kernels: &dyn Kernels) -> Result<Scan> {
        if self.windows.is_empty() {
            let special = primes.iter().filter(|&&p| self.is_special(p));
            return Ok(Scan::exact(special.flat_map(|&p| self.special(p)).collect(), &[]));
        }
        self.scan_branches(&Supply::Listed(primes), kernels)
    }

    fn scan_supply(&self, primes: &Supply<'_>, kernels: &dyn Kernels) -> Result<Scan> {
        let kernels_take_all = !self.windows.is_empty() && self.windows.iter().all(Option::is_some);
        if kernels_take_all { self.scan_branches(primes, kernels) } else { scan_blocks(self, primes.blocks(), kernels) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::Family;
    use crate::family::named::NamedFamily;

    #[test]
    fn discriminants_of_the_named_pencils_have_the_known_branches() {
        let branches = |name: &str| {
            let form = Family::parse(NamedFamily::find(name).unwrap().polynomial, &["n".into()])
                .unwrap()
                .line(&[0], 0, Affine::K)
                .unwrap();
            let pencil = Pencil::in_parameter(&form).or_else(|| Some(exponential(&form)?.pencil)).unwrap();
            let found = pencil.branches().unwrap().branches;
            found.iter().map(|branch| format!("{} {}", branch.polynomial, branch.is_singular)).collect::<Vec<_>>()
        };
        assert_eq!(branches("simplest-cubic"), ["T^2 + 3*T + 9 false"]);
        assert_eq!(branches("quartic-6n"), ["T - 1 false", "16*T + 9 false"]);
        assert_eq!(
            branches("lehmer-quintic"),
            ["T^3 + 5*T^2 + 10*T + 7 true", "T^4 + 5*T^3 + 15*T^2 + 25*T + 25 false"]
        );
    }
}

//! Polynomials T^n + a T^m + b, and their discriminants by Swan's formula.

use super::lazy::{LazyInt, Summand, products_agree};
use super::sparse::SparsePoly;
use crate::arith::integer::{exact_root, power};
use crate::arith::modulus::Modulus;
use crate::arith::shared::Shared;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// T^n + a T^m + b with n > m > 0. For a binomial T^n + b, a is zero and m is 1.
#[derive(Clone, Copy, Debug)]
pub struct Trinomial<'a> {
    pub n: u64,
    pub m: u64,
    pub a: &'a LazyInt,
    pub b: &'a LazyInt,
}

impl<'a> Trinomial<'a> {
    /// Recognises the shape in a monic polynomial of degree at least 2.
    pub fn of(f: &'a SparsePoly) -> Option<Self> {
        static ZERO: Shared<LazyInt> = Shared::new(LazyInt::default);
        let n = Some(f.degree()).filter(|&n| n >= 2)?;
        match &f.terms()[1..] {
            [] => Some(Self { n, m: 1, a: &ZERO, b: &ZERO }),
            [(0, b)] => Some(Self { n, m: 1, a: &ZERO, b }),
            [(m, a)] => Some(Self { n, m: *m, a, b: &ZERO }),
            [(m, a), (0, b)] => Some(Self { n, m: *m, a, b }),
            _ => None,
        }
    }

    /// (d, N, M) with d = gcd(n, m), n = dN and m = dM.
    pub fn reduced_exponents(&self) -> (u64, u64, u64) {
        let d = self.n.gcd(&self.m);
        (d, self.n / d, self.m / d)
    }

    /// D = N^N b^(N-M) - (N-M)^(N-M) M^M (-a)^N. The discriminant is +-d^n b^(m-1) D^d.
    pub fn core_mod<R: Modulus>(&self, ring: &R) -> R::Residue {
        let (_, n, m) = self.reduced_exponents();
        let term = |coefficient: R::Residue, base: u64, exponent: u64| {
            ring.pow(&ring.mul(&coefficient, &ring.small(base)), exponent)
        };
        let minus_a = ring.neg(&self.a.reduce(ring));
        let left = ring.mul(&term(self.b.reduce(ring), n, n - m), &term(ring.one(), n, m));
        ring.sub(&left, &ring.mul(&term(minus_a.clone(), n - m, n - m), &term(minus_a, m, m)))
    }

    /// The bits of the larger term of the core D, for a and b that are not 0.
    pub fn core_size(&self) -> u64 {
        let (_, n, m) = self.reduced_exponents();
        let own = |k: u64| k as f64 * (k as f64).log2();
        let terms = [own(n) + (n - m) as f64 * self.b.logarithm(), own(n - m) + own(m) + n as f64 * self.a.logarithm()];
        (terms[0].max(terms[1]) as u64).saturating_add(1)
    }

    /// A crude upper bound on the bits of the core D.
    pub fn core_bits(&self) -> u64 {
        let (_, n, _) = self.reduced_exponents();
        n.saturating_mul(self.a.bits().max(self.b.bits()).saturating_add(u64::from(n.ilog2()) + 1))
    }

    /// The core D in full. The caller bounds its size.
    pub fn core(&self) -> Option<BigInt> {
        let (_, n, m) = self.reduced_exponents();
        let a = self.a.expand()?;
        let b = self.b.expand()?;
        let own = |k: u64| power(&k.into(), k);
        Some(own(n) * power(&b, n - m) - own(n - m) * own(m) * power(&-a, n))
    }

    /// The discriminant, unless it has more than about so many bits.
    pub fn discriminant(&self, most_bits: u64) -> Option<BigInt> {
        let (d, ..) = self.reduced_exponents();
        let of_core = self.core_bits().saturating_mul(d).saturating_add(self.n.saturating_mul(d.ilog2().into()));
        if of_core.saturating_add(self.m.saturating_mul(self.b.bits())) > most_bits {
            return None;
        }
        let size = power(&d.into(), self.n) * power(&self.b.expand()?, self.m - 1) * power(&self.core()?, d);
        Some(if self.n % 4 < 2 { size } else { -size })
    }

    /// Whether the two terms of the core are equal, for coefficients that are products of powers.
    fn core_cancels(&self, a: &Summand, b: &Summand) -> bool {
        let (_, n, m) = self.reduced_exponents();
        let raised = |c: &Summand, k: u64| {
            let powers = c.powers.iter().map(|(base, exponent)| (base.clone(), BigInt::from(*exponent) * k));
            powers.chain([(c.factor.abs(), k.into())]).collect::<Vec<_>>()
        };
        let own = |k: u64| vec![(k.into(), k.into())];
        (b.factor.is_negative() && (n - m).is_odd()) == (a.factor.is_positive() && n.is_odd())
            && products_agree(&[own(n), raised(b, n - m)].concat(), &[own(n - m), own(m), raised(a, n)].concat())
    }

    /// Whether the discriminant is 0; `None` if the coefficients are too large to tell.
    pub fn is_inseparable(&self) -> Option<bool> {
        if self.b.is_zero() || self.a.is_zero() {
            return Some(self.b.is_zero() && (self.a.is_zero() || self.m > 1));
        }
        if let ([a], [b]) = (self.a.summands(), self.b.summands())
            && !(a.powers.is_empty() && b.powers.is_empty())
        {
            return Some(self.core_cancels(a, b));
        }
        // A repeated root r makes z = r^d an integer with N z^(N-M) = -aM and (N-M) a z^M = -Nb.
        let (_, n, m) = self.reduced_exponents();
        let a = self.a.expand()?;
        let b = self.b.expand()?;
        let quotient = |x: BigInt, y: BigInt| Some(x.div_rem(&y)).filter(|(_, r)| r.is_zero()).map(|(q, _)| q);
        let roots = || {
            let u = quotient(-&a * m, n.into())?;
            let v = quotient(-b * n, &a * (n - m))?;
            let size = exact_root(&u.abs(), n - m).filter(|z| exact_root(&v.abs(), m).as_ref() == Some(z))?;
            Some([-&size, size].iter().any(|z| power(z, n - m) == u && power(z, m) == v))
        };
        Some(roots().unwrap_or(false))
    }
}

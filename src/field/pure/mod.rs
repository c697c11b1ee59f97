//! Closed forms for T^n - a at a prime that does not divide both n and a, after Okutsu (1982).
//!
//! Okutsu's printed basis is too small for some a when p^2 | n. The one here is the corrected form.

pub mod binomial;
mod wild_roots;

use super::orders::order::Order;
use crate::arith::integer::{divides, power, remove, valuation};
use crate::arith::modulus::{Big, Modulus};
use crate::poly::dense::ZPoly;
use binomial::BinomialAt;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// T^n - a at one prime.
#[derive(Clone, Debug)]
pub enum PureAt {
    /// q does not divide n, and a = q^t u with u prime to q.
    Tame { n: u64, q: BigInt, t: u64, u: BigInt },
    /// p does not divide a, p^s exactly divides n, and r = v_p(a^(p-1) - 1), cut off at s + 2.
    Wild { n: u64, a: BigInt, p: u64, s: u32, r: u32 },
}

/// The number a, if f = T^n - a with n > 1 and a != 0.
pub fn radicand(f: &ZPoly) -> Option<BigInt> {
    let c = f.coefficients();
    (f.degree() > 1 && !c[0].is_zero() && c[1..f.degree()].iter().all(Zero::is_zero)).then(|| -&c[0])
}

impl PureAt {
    /// `None` if the prime divides both n and a. A `Tame` order is also sound for a composite.
    pub fn new(n: u64, a: &BigInt, prime: &BigInt) -> Option<Self> {
        if !divides(prime, &n.into()) {
            let mut u = a.clone();
            return Some(Self::Tame { n, q: prime.clone(), t: remove(&mut u, prime), u });
        }
        let p = prime.to_u64()?;
        let s = valuation(&n.into(), prime);
        let modulus = power(prime, s + 2);
        let ring = Big::new(&modulus);
        let r = valuation(&(ring.pow(&ring.reduce(a), p - 1) - 1u32).gcd(&modulus), prime);
        (r > 0 && !divides(prime, a)).then(|| Self::Wild { n, a: a.clone(), p, s: s as u32, r: r as u32 })
    }

    pub fn index_valuation(&self) -> u128 {
        match *self {
            // The lattice points under the polygon, by Pick's theorem.
            Self::Tame { t: 0, .. } => 0,
            Self::Tame { n, t, .. } => (u128::from(n - 1) * u128::from(t - 1) + u128::from(n.gcd(&t)) - 1) / 2,
            Self::Wild { n, p, s, r, .. } => (1..=s.min(r - 1)).map(|k| u128::from(n / p.pow(k))).sum(),
        }
    }

    pub(super) fn order(&self) -> Order {
        match self {
            Self::Tame { n, q, t, .. } => Order::from_triangular(
                (0..*n).map(|i| (ZPoly::monomial(BigInt::one(), i as usize), power(q, i * t / n))),
            ),
            // With beta = alpha^(n/p^k), the element (beta^(p^k) - a^(p^k))/((beta - a) p^k) has degree n - n/p^k.
            Self::Wild { n, a, p, s, r } => Order::from_triangular((0..*n).map(|i| {
                let k = (0..=(*s).min(r - 1)).rfind(|&k| i >= n - n / p.pow(k)).unwrap_or(0);
                let denominator = BigInt::from(p.pow(k));
                let stride = (n / p.pow(k)) as usize;
                let mut numerator = vec![BigInt::ZERO; i as usize + 1];
                let powers = std::iter::successors(Some(BigInt::one()), |c| Some((c * a).mod_floor(&denominator)));
                numerator.iter_mut().rev().step_by(stride).zip(powers).for_each(|(place, c)| *place = c);
                (ZPoly::new(numerator), denominator)
            })),
        }
    }

    /// The binomial T^l - c whose factors modulo the prime give the residue degrees.
    pub fn residual(&self) -> (u64, &BigInt) {
        match self {
            Self::Tame { n, t, u, .. } => (n.gcd(t), u),
            Self::Wild { n, a, p, s, .. } => (n / p.pow(*s), a),
        }
    }

    /// The (e, f) of the primes above the prime, sorted.
    pub fn splitting_type(&self) -> Vec<(u64, u64)> {
        let binomial = match self {
            Self::Tame { n, q, t, u } => BinomialAt::new(*n, &(power(q, *t) * u), q),
            Self::Wild { n, a, p, .. } => BinomialAt::new(*n, a, &(*p).into()),
        };
        binomial.splitting_type(u64::MAX).unwrap_or_default()
    }
}

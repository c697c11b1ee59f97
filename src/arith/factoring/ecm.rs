//! Lenstra's elliptic curve method, on Montgomery curves with Suyama's parametrisation.

use crate::arith::integer::gcd;
use crate::arith::interrupt;
use crate::arith::modulus::Modulus;
use crate::arith::primes::primes_between;
use num_bigint::BigInt;
use num_traits::One;

/// The second stage runs to this multiple of the first stage's bound.
const SECOND_STAGE: u64 = 50;

/// About how many modular products a curve takes for each unit of its bound.
pub const PRODUCTS_PER_BOUND: u64 = 30;

/// The first-stage bound of the i-th curve. It follows the best bound for the factors not yet ruled out.
pub fn bound(i: u64) -> u64 {
    130 + 12 * i * (i + 1).isqrt()
}

/// A point (X : Z).
type Point<M> = (<M as Modulus>::Residue, <M as Modulus>::Residue);

/// A curve by (A + 2)/4, kept as a fraction to spare an inversion.
struct Curve<'a, M: Modulus> {
    ring: &'a M,
    numerator: M::Residue,
    denominator: M::Residue,
}

impl<M: Modulus> Curve<'_, M> {
    #[inline]
    fn double(&self, (x, z): &Point<M>) -> Point<M> {
        let r = self.ring;
        let sum = r.add(x, z);
        let difference = r.sub(x, z);
        let sum = r.mul(&sum, &sum);
        let difference = r.mul(&difference, &difference);
        let cross = r.sub(&sum, &difference);
        let scaled = r.mul(&difference, &self.denominator);
        (r.mul(&sum, &scaled), r.mul(&cross, &r.add(&scaled, &r.mul(&cross, &self.numerator))))
    }

    /// P + Q, given P - Q.
    #[inline]
    fn add(&self, p: &Point<M>, q: &Point<M>, difference: &Point<M>) -> Point<M> {
        let r = self.ring;
        let u = r.mul(&r.sub(&p.0, &p.1), &r.add(&q.0, &q.1));
        let v = r.mul(&r.add(&p.0, &p.1), &r.sub(&q.0, &q.1));
        let plus = r.add(&u, &v);
        let minus = r.sub(&u, &v);
        (r.mul(&difference.1, &r.mul(&plus, &plus)), r.mul(&difference.0, &r.mul(&minus, &minus)))
    }

    /// kP by Montgomery's ladder, for k > 0.
    fn multiple(&self, p: &Point<M>, k: u64) -> Point<M> {
        interrupt::check();
        let twos = k.trailing_zeros();
        let odd = k >> twos;
        let mut low = p.clone();
        if odd > 1 {
            let mut high = self.double(p);
            for i in (1..odd.ilog2()).rev() {
                let sum = self.add(&low, &high, p);
                (low, high) = if odd >> i & 1 == 1 { (sum, self.double(&high)) } else { (self.double(&low), sum) };
            }
            low = self.add(&low, &high, p);
        }
        (0..twos).fold(low, |point, _| self.double(&point))
    }

    /// A product that vanishes modulo a prime if the order of P there is g w +- j for some g w up to `limit`.
    fn second_stage(&self, p: &Point<M>, limit: u64) -> M::Residue {
        let r = self.ring;
        let width: u64 = if limit < 200_000 { 210 } else { 2310 };
        let twice = self.double(p);
        let mut babies = Vec::new();
        let mut previous = p.clone();
        let mut current = p.clone();
        for j in (1..width / 2).step_by(2) {
            if num_integer::gcd(j, width) == 1 {
                babies.push((current.clone(), r.mul(&current.0, &current.1)));
            }
            (previous, current) = (current.clone(), self.add(&current, &twice, &previous));
        }
        let stride = self.multiple(p, width);
        let mut giant = stride.clone();
        let mut next = self.double(&stride);
        let mut product = r.one();
        for _ in 0..limit / width {
            interrupt::check();
            let own = r.mul(&giant.0, &giant.1);
            for ((x, z), xz) in &babies {
                let cross = r.mul(&r.sub(&giant.0, x), &r.add(&giant.1, z));
                product = r.mul(&product, &r.add(&r.sub(&cross, &own), xz));
            }
            (giant, next) = (next.clone(), self.add(&next, &stride, &giant));
        }
        product
    }
}

/// Runs the i-th curve, and returns a proper divisor of the modulus if it finds one.
pub fn try_curve<M: Modulus>(ring: &M, i: u64) -> Option<BigInt> {
    let n = ring.value();
    let limit = bound(i);
    let sigma = BigInt::from(i + 6);
    let (u, v): (BigInt, BigInt) = (&sigma * &sigma - 5, 4 * sigma);
    let numerator = ring.reduce(&((&v - &u).pow(3) * (3 * &u + &v)));
    let curve = Curve { ring, numerator, denominator: ring.reduce(&(16 * u.pow(3) * &v)) };
    let start = (ring.reduce(&u.pow(3)), ring.reduce(&v.pow(3)));
    let powers: Vec<u64> = primes_between(2, limit).into_iter().map(u64::from).map(|p| p.pow(limit.ilog(p))).collect();
    let common = |x: &M::Residue| Some(gcd(&ring.lift(x), &n)).filter(|g| !g.is_one());

    let mut point = start.clone();
    for &k in &powers {
        point = curve.multiple(&point, k);
    }
    let divisor = match common(&point.1) {
        None => common(&curve.second_stage(&point, SECOND_STAGE * limit)),
        // Every prime fell at once: retrace, and stop at the first.
        Some(g) if g == n => {
            point = start;
            powers.iter().find_map(|&k| {
                point = curve.multiple(&point, k);
                common(&point.1)
            })
        }
        found => found,
    };
    divisor.filter(|g| *g != n)
}

//! The rings Z/m behind one trait, so that an algorithm is written once for words and for big integers.

use super::integer::{gcd_cofactor, residue};
use super::interrupt;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::fmt::Debug;

/// num-bigint's modular power cannot be interrupted. Up to this size it takes less than half a second.
const UNBROKEN_POWER_BITS: u64 = 8192;

/// The gcd with the modulus of a residue that has no inverse. For a non-zero residue it is a proper divisor.
#[derive(Clone, Debug)]
pub struct Divisor(pub BigInt);

/// The ring Z/m, for m > 1.
pub trait Modulus: Clone {
    type Residue: Clone + PartialEq + Debug;

    fn new(m: &BigInt) -> Self;
    fn value(&self) -> BigInt;
    fn zero(&self) -> Self::Residue;
    fn one(&self) -> Self::Residue;
    fn reduce(&self, n: &BigInt) -> Self::Residue;
    /// The representative in 0..m.
    fn lift(&self, a: &Self::Residue) -> BigInt;
    fn add(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue;
    fn sub(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue;
    fn mul(&self, a: &Self::Residue, b: &Self::Residue) -> Self::Residue;

    /// The remainder and the quotient by m of a residue modulo m^2.
    fn digits(&self, a: &Self::Residue) -> (Self::Residue, Self::Residue) {
        let (high, low) = self.lift(a).div_rem(&self.value());
        (self.reduce(&low), self.reduce(&high))
    }

    fn is_zero(&self, a: &Self::Residue) -> bool {
        *a == self.zero()
    }

    fn neg(&self, a: &Self::Residue) -> Self::Residue {
        self.sub(&self.zero(), a)
    }

    fn small(&self, n: u64) -> Self::Residue {
        self.reduce(&n.into())
    }

    fn try_inverse(&self, a: &Self::Residue) -> Result<Self::Residue, Divisor> {
        let (g, x) = gcd_cofactor(&self.lift(a), &self.value());
        if g.is_one() { Ok(self.reduce(&x)) } else { Err(Divisor(g)) }
    }

    /// The inverse of a residue that is known to be a unit.
    fn inverse(&self, a: &Self::Residue) -> Self::Residue {
        self.try_inverse(a).expect("the residue is a unit")
    }

    /// The sum of the products. Implementations reduce once, at the end.
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Self::Residue, &'a Self::Residue)>) -> Self::Residue
    where
        Self::Residue: 'a,
    {
        pairs.fold(self.zero(), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }

    /// target -= factor * source, as far as both reach.
    fn subtract_multiple(&self, target: &mut [Self::Residue], factor: &Self::Residue, source: &[Self::Residue]) {
        target.iter_mut().zip(source).for_each(|(x, y)| *x = self.sub(x, &self.mul(factor, y)));
    }

    fn pow(&self, a: &Self::Residue, exponent: u64) -> Self::Residue {
        square_and_multiply(self.one(), a, word_bits_from_top(exponent), |x, y| self.mul(x, y))
    }

    fn big_pow(&self, a: &Self::Residue, exponent: &BigInt) -> Self::Residue {
        square_and_multiply(self.one(), a, bits_from_top(exponent), |x, y| self.mul(x, y))
    }
}

pub fn word_bits_from_top(n: u64) -> impl Iterator<Item = bool> {
    (0..u64::BITS - n.leading_zeros()).rev().map(move |i| n >> i & 1 == 1)
}

pub fn bits_from_top(n: &BigInt) -> impl Iterator<Item = bool> {
    (0..n.bits()).rev().inspect(|_| interrupt::check()).map(|i| n.bit(i))
}

/// The power of `base` whose exponent has the given bits, of which the first, if any, is set.
#[inline]
pub fn square_and_multiply<T: Clone>(
    one: T,
    base: &T,
    mut bits: impl Iterator<Item = bool>,
    mul: impl Fn(&T, &T) -> T,
) -> T {
    if bits.next().is_none() {
        return one;
    }
    bits.fold(base.clone(), |x, bit| {
        let square = mul(&x, &x);
        if bit { mul(&square, base) } else { square }
    })
}

/// Evaluates `$body` with `$ring` bound to the cheapest ring for the modulus `$m`.
macro_rules! with_modulus {
    ($m:expr, |$ring:ident| $body:expr) => {{
        use $crate::arith::modulus::{Big, Modulus, Word};
        if $m.bits() <= 64 {
            let $ring = Word::new($m);
            $body
        } else {
            let $ring = Big::new($m);
            $body
        }
    }};
}
pub(crate) use with_modulus;

/// A modulus below 2^64, on the processor's own division.
#[derive(Clone, Copy, Debug)]
pub struct Word(u64);

impl Word {
    pub fn of(m: u64) -> Self {
        Self(m)
    }

    pub fn signed(&self, n: i128) -> u64 {
        n.rem_euclid(self.0.into()) as u64
    }

    /// A power of a unit modulo a prime, for an exponent of either sign.
    pub fn signed_pow(&self, unit: u64, exponent: i128) -> u64 {
        self.pow(&unit, Self(self.0 - 1).signed(exponent))
    }
}

impl Modulus for Word {
    type Residue = u64;

    fn new(m: &BigInt) -> Self {
        Self(m.to_u64().expect("the modulus fits a word"))
    }

    fn value(&self) -> BigInt {
        self.0.into()
    }

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn reduce(&self, n: &BigInt) -> u64 {
        residue(n, self.0)
    }

    fn small(&self, n: u64) -> u64 {
        n % self.0
    }

    fn digits(&self, a: &u64) -> (u64, u64) {
        (a % self.0, a / self.0)
    }

    fn lift(&self, a: &u64) -> BigInt {
        (*a).into()
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.sub(a, &(self.0 - b))
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        a.wrapping_sub(*b).wrapping_add(if a < b { self.0 } else { 0 })
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        if self.0 >> 32 == 0 { a * b % self.0 } else { (u128::from(*a) * u128::from(*b) % u128::from(self.0)) as u64 }
    }

    fn try_inverse(&self, a: &u64) -> Result<u64, Divisor> {
        // The cofactors alternate in sign, so their absolute values add.
        let mut r = self.0;
        let mut s = *a;
        let mut x = 0u64;
        let mut y = 1u64;
        let mut negative = true;
        while s != 0 {
            (r, s, x, y, negative) = (s, r % s, y, x + r / s * y, !negative);
        }
        match r {
            1 => Ok(if negative { self.0 - x } else { x }),
            _ => Err(Divisor(r.into())),
        }
    }

    /// By Shoup's method: one quotient of the factor serves every product.
    fn subtract_multiple(&self, target: &mut [u64], factor: &u64, source: &[u64]) {
        interrupt::check_if_long(source.len());
        let m = self.0;
        if m >> 62 != 0 || source.len() < 3 {
            return target.iter_mut().zip(source).for_each(|(x, y)| *x = self.sub(x, &self.mul(factor, y)));
        }
        let scaled = ((u128::from(*factor) << 64) / u128::from(m)) as u64;
        for (x, &y) in target.iter_mut().zip(source) {
            let quotient = ((u128::from(scaled) * u128::from(y)) >> 64) as u64;
            // The product is reduced to below 2m, so this lies between 0 and 3m.
            let difference = *x + 2 * m - factor.wrapping_mul(y).wrapping_sub(quotient.wrapping_mul(m));
            let difference = difference.min(difference.wrapping_sub(2 * m));
            *x = difference.min(difference.wrapping_sub(m));
        }
    }

    #[inline]
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        interrupt::check_if_long(pairs.size_hint().0);
        let m = u128::from(self.0);
        if self.0 >> 16 == 0 {
            return pairs.map(|(&a, &b)| u64::from(a as u32) * u64::from(b as u32)).sum::<u64>() % self.0;
        }
        let sum = pairs.fold(0u128, |sum, (&a, &b)| {
            let product = u128::from(a) * u128::from(b);
            sum.checked_add(product).unwrap_or_else(|| sum % m + product)
        });
        u64::try_from(sum).map_or_else(|_| (sum % m) as u64, |sum| sum % self.0)
    }
}

/// A modulus of any size, on num-bigint.
#[derive(Clone, Debug)]
pub struct Big(BigInt);

impl Modulus for Big {
    type Residue = BigInt;

    fn new(m: &BigInt) -> Self {
        Self(m.clone())
    }

    fn value(&self) -> BigInt {
        self.0.clone()
    }

    fn zero(&self) -> BigInt {
        BigInt::zero()
    }

    fn one(&self) -> BigInt {
        BigInt::one()
    }

    fn reduce(&self, n: &BigInt) -> BigInt {
        n.mod_floor(&self.0)
    }

    fn lift(&self, a: &BigInt) -> BigInt {
        a.clone()
    }

    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        let sum = a + b;
        if sum >= self.0 { sum - &self.0 } else { sum }
    }

    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        let difference = a - b;
        if difference.is_negative() { difference + &self.0 } else { difference }
    }

    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        interrupt::check();
        a * b % &self.0
    }

    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a BigInt, &'a BigInt)>) -> BigInt {
        interrupt::check();
        pairs.fold(BigInt::zero(), |sum, (a, b)| sum + a * b) % &self.0
    }

    fn big_pow(&self, a: &BigInt, exponent: &BigInt) -> BigInt {
        if self.0.bits() > UNBROKEN_POWER_BITS {
            return square_and_multiply(self.one(), a, bits_from_top(exponent), |x, y| self.mul(x, y));
        }
        interrupt::check();
        a.modpow(exponent, &self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::montgomery::Montgomery;
    use crate::arith::rng::Rng;

    fn agrees_with_plain_integers<M: Modulus>(m: BigInt) {
        let ring = M::new(&m);
        let mut rng = Rng::new(2);
        for round in 0..200 {
            let [a, b] = [(); 2].map(|()| if round == 0 { &m - 1 } else { rng.big_below(&m) });
            let x = ring.reduce(&a);
            let y = ring.reduce(&(&b - &m));
            assert_eq!(ring.lift(&ring.add(&x, &y)), (&a + &b) % &m);
            assert_eq!(ring.lift(&ring.sub(&x, &y)), (&a - &b).mod_floor(&m));
            assert_eq!(ring.lift(&ring.dot([(&x, &y); 3].into_iter())), 3 * &a * &b % &m);
            assert_eq!(ring.lift(&ring.big_pow(&x, &b)), a.modpow(&b, &m));
            assert_eq!(ring.try_inverse(&x).ok().map(|z| ring.lift(&z)), a.modinv(&m));
        }
    }

    #[test]
    fn every_ring_is_right_up_to_the_top_of_its_range() {
        let below = |bits: u32| (BigInt::one() << bits) - 1;
        for bits in [2, 16, 17, 32, 33, 64] {
            agrees_with_plain_integers::<Word>(below(bits));
            agrees_with_plain_integers::<Montgomery<1>>(below(bits));
        }
        agrees_with_plain_integers::<Montgomery<2>>(below(128));
        agrees_with_plain_integers::<Montgomery<4>>(below(200));
        agrees_with_plain_integers::<Big>(below(300) + 1);
    }
}

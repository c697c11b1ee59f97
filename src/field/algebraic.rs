//! Exact arithmetic on complex algebraic numbers, for their minimal polynomials.
//!
//! A number is a polynomial in an algebraic integer θ, which is known by its minimal polynomial and a ball. Balls only
//! choose among factors and roots. Where one is too wide for that, the work must be done again with more digits.

use super::element::{characteristic_polynomial, combination};
use crate::arith::balls::Ball;
use crate::arith::balls::complex::Complex;
use crate::arith::integer::power;
use crate::arith::modulus::{square_and_multiply, word_bits_from_top};
use crate::poly::classical::cyclotomic;
use crate::poly::complex_roots::{places, with_conjugates};
use crate::poly::dense::ZPoly;
use crate::poly::factoring::factor_z::irreducible_factors;
use crate::poly::rational::Polynomial;
use crate::poly::resultant::gcd;
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The largest degree of a polynomial that is factored on the way.
pub const RADICAL_DEGREE: u64 = 256;

/// The most bits in all coefficients of such a polynomial.
const MOST_BITS: u64 = 1 << 19;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    TooFewDigits,
    TooLarge,
    DivisionByZero,
}

type Outcome<T> = Result<T, Failure>;

#[derive(Clone, Debug, PartialEq)]
struct Root {
    /// Monic and irreducible.
    f: ZPoly,
    ball: Complex,
    /// Whether the ball is known to hold no other root of f.
    is_isolated: bool,
}

#[derive(Clone, Debug)]
pub struct Algebraic {
    root: Root,
    /// Reduced modulo the polynomial of the root.
    value: Polynomial,
}

fn check_size(degree: u64, height_bits: u64) -> Outcome<()> {
    let fits = degree <= RADICAL_DEGREE && degree.saturating_mul(height_bits) <= MOST_BITS;
    if fits { Ok(()) } else { Err(Failure::TooLarge) }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Outcome<T> {
    items.next().filter(|_| items.next().is_none()).ok_or(Failure::TooFewDigits)
}

/// Of some roots that are not below the real line, the one that is furthest to the right.
fn rightmost(roots: &[Root]) -> Outcome<Root> {
    let is_beaten = |root: &Root| roots.iter().any(|other| (&other.ball.re - &root.ball.re).is_positive());
    only(roots.iter().filter(|root| !is_beaten(root)).cloned())
}

impl Root {
    fn places_of(f: &ZPoly, digits: i64) -> Outcome<Vec<Self>> {
        let balls = places(f, digits).ok_or(Failure::TooLarge)?;
        Ok(balls.into_iter().map(|ball| Self { f: f.clone(), ball, is_isolated: true }).collect())
    }

    /// The root of a monic polynomial that is in a ball.
    fn of_multiple(multiple: &ZPoly, ball: Complex) -> Outcome<Self> {
        let factors = irreducible_factors(multiple).ok_or(Failure::TooLarge)?;
        let f = only(factors.into_iter().filter(|f| ball.value_of(f.coefficients()).may_be_zero()))?;
        Ok(Self { f, ball, is_isolated: false })
    }

    /// The sum or the product. The power sums of all sums or products of conjugates follow from their own.
    fn composed(&self, other: &Self, is_sum: bool) -> Outcome<Self> {
        let [m, n] = [self, other].map(|root| root.f.degree());
        check_size((m * n) as u64, n as u64 * self.f.height_bits() + m as u64 * other.f.height_bits())?;
        let [s, t] = [self, other].map(|root| root.f.power_sums(m * n + 1));
        let of_sums = |k: usize| {
            let mut binomial = BigInt::one();
            let terms = (0..=k).map(|i| {
                let term = &binomial * &s[i] * &t[k - i];
                binomial = &binomial * (k - i) / (i + 1);
                term
            });
            terms.sum()
        };
        let sums: Vec<BigInt> = (1..=m * n).map(|k| if is_sum { of_sums(k) } else { &s[k] * &t[k] }).collect();
        let ball = if is_sum { &self.ball + &other.ball } else { &self.ball * &other.ball };
        Self::of_multiple(&ZPoly::from_power_sums(&sums), ball)
    }

    /// The principal k-th root of a root that is not 0.
    fn principal_root(&self, k: u64, digits: i64) -> Outcome<Self> {
        check_size(k.saturating_mul(self.f.degree() as u64), self.f.height_bits())?;
        let conjugates = with_conjugates(&places(&self.f, digits).ok_or(Failure::TooLarge)?);
        let z = only(conjugates.into_iter().filter(|z| (z - &self.ball).may_be_zero()))?;
        let is_below = !z.is_real() && !z.im.is_positive();
        let z = if is_below { z.conjugate() } else { z };
        let spread = self
            .f
            .coefficients()
            .iter()
            .flat_map(|c| [c.clone()].into_iter().chain(vec![BigInt::ZERO; k as usize - 1]));
        let mut roots = Vec::new();
        for factor in irreducible_factors(&spread.collect()).ok_or(Failure::TooLarge)? {
            roots.extend(Self::places_of(&factor, digits)?);
        }
        let kth_power = |w: &Complex| square_and_multiply(Ball::from(1).into(), w, word_bits_from_top(k), |x, y| x * y);
        let count = |w: &Complex| {
            with_conjugates(std::slice::from_ref(w)).iter().filter(|w| (&kth_power(w) - &z).may_be_zero()).count()
        };
        if roots.iter().map(|root| count(&root.ball)).sum::<usize>() != k as usize {
            return Err(Failure::TooFewDigits);
        }
        roots.retain(|root| (&kth_power(&root.ball) - &z).may_be_zero());
        let root = rightmost(&roots)?;
        Ok(if is_below { Self { ball: root.ball.conjugate(), ..root } } else { root })
    }
}

impl Algebraic {
    pub fn rational(numerator: BigInt, denominator: BigInt) -> Self {
        let root = Root { f: ZPoly::from_words(&[0, 1]), ball: Complex::default(), is_isolated: true };
        Self { root, value: Polynomial::new(ZPoly::new(vec![numerator]), denominator) }
    }

    /// A root over a denominator.
    fn of_root(root: Root, denominator: BigInt) -> Self {
        Self { value: Polynomial::new(ZPoly::from_words(&[0, 1]).div_rem(&root.f).1, denominator), root }
    }

    /// exp(2πi/n), for n > 0.
    pub fn root_of_unity(n: u64, digits: i64) -> Outcome<Self> {
        // φ(n) > n/6 in this range.
        let f = (n <= 6 * RADICAL_DEGREE).then(|| cyclotomic(n)).ok_or(Failure::TooLarge)?;
        check_size(f.degree() as u64, 0)?;
        Ok(Self::of_root(rightmost(&Root::places_of(&f, digits)?)?, BigInt::one()))
    }

    fn is_rational(&self) -> bool {
        self.value.degree() == 0
    }

    /// The root in which both are polynomials, if that is plain.
    fn common_root<'a>(&'a self, other: &'a Self) -> Option<&'a Root> {
        let is_shared = other.is_rational() || self.root.is_isolated && self.root == other.root;
        if is_shared { Some(&self.root) } else { self.is_rational().then_some(&other.root) }
    }

    /// Its numerator times a whole number, as a root.
    fn scaled_numerator(&self, factor: &BigInt) -> Root {
        let numerator = self.value.numerator.scaled(factor);
        let ball = self.root.ball.value_of(numerator.coefficients());
        let multiple = characteristic_polynomial(&self.root.f, &Polynomial::integral(numerator)).numerator;
        let is_plain = self.value.degree() == 1;
        let f = if is_plain { multiple } else { multiple.div_rem(&gcd(&multiple, &multiple.derivative())).0 };
        Root { f, ball, is_isolated: false }
    }

    pub fn plus(&self, other: &Self) -> Outcome<Self> {
        if let Some(root) = self.common_root(other) {
            let one = BigInt::one();
            let value = combination(&[one.clone(), one.clone()], &[self.value.clone(), other.value.clone()], &one);
            return Ok(Self { root: root.clone(), value });
        }
        let [d, e] = [self, other].map(|x| &x.value.denominator);
        Ok(Self::of_root(self.scaled_numerator(e).composed(&other.scaled_numerator(d), true)?, d * e))
    }

    pub fn times(&self, other: &Self) -> Outcome<Self> {
        let denominator = &self.value.denominator * &other.value.denominator;
        if let Some(root) = self.common_root(other) {
            let numerator = (&self.value.numerator * &other.value.numerator).div_rem(&root.f).1;
            let n = root.f.degree() as u64;
            check_size(n, n * (numerator.height_bits() + denominator.bits()))?;
            return Ok(Self { root: root.clone(), value: Polynomial::new(numerator, denominator) });
        }
        let [x, y] = [self, other].map(|x| x.scaled_numerator(&BigInt::one()));
        Ok(Self::of_root(x.composed(&y, false)?, denominator))
    }

    /// From the minimal polynomial of the numerator.
    pub fn inverse(&self) -> Outcome<Self> {
        let f = self.scaled_numerator(&BigInt::one()).f;
        let constant = Some(f.coefficient(0)).filter(|c| !c.is_zero()).ok_or(Failure::DivisionByZero)?;
        let step = |sum: ZPoly, c: &BigInt| {
            &(&sum * &self.value.numerator).div_rem(&self.root.f).1 + &ZPoly::new(vec![c.clone()])
        };
        let numerator = f.coefficients()[1..].iter().rev().fold(ZPoly::default(), step);
        Ok(Self {
            root: self.root.clone(),
            value: Polynomial::new(numerator.scaled(&self.value.denominator), -constant),
        })
    }

    /// The principal value of the power with the exponent p/q, for q > 0.
    pub fn power(&self, p: i64, q: u64, digits: i64) -> Outcome<Self> {
        let d = &self.value.denominator;
        let mut base = if q == 1 || self.value.numerator.is_zero() {
            self.clone()
        } else {
            check_size(q, d.bits())?;
            Self::of_root(self.scaled_numerator(&power(d, q - 1)).principal_root(q, digits)?, d.clone())
        };
        if p < 0 {
            base = base.inverse()?;
        }
        // With itself, a number shares its root even if that is not isolated.
        let is_isolated = std::mem::replace(&mut base.root.is_isolated, true);
        let one = Self::rational(BigInt::one(), BigInt::one());
        let step =
            |x: Self, bit: bool| x.times(&x).and_then(|square| if bit { square.times(&base) } else { Ok(square) });
        let value = word_bits_from_top(p.unsigned_abs()).try_fold(one, step)?.value;
        Ok(Self { root: Root { is_isolated, ..base.root }, value })
    }

    /// Monic over Q.
    pub fn minimal_polynomial(&self) -> Polynomial {
        let f = self.scaled_numerator(&BigInt::one()).f.stretched(&self.value.denominator);
        let leading = f.leading();
        Polynomial::new(f, leading)
    }
}

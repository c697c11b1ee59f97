//! Logarithms and arguments of balls.
//!
//! Factors 1 + 2^-j, or 1 ± 2^-j i, bring a number near 1 by shifts and additions. Their logarithms are in a table, and
//! a short series does the rest. Doubles only choose the factors.

use super::Ball;
use super::complex::Complex;
use crate::arith::interrupt;
use once_cell::race::OnceBox;

/// The values of j. Doubles can choose no further ones.
const FACTORS: usize = 48;

/// Table i has `LEAST_BITS << i` bits.
const LEAST_BITS: i64 = 384;
const TABLES: usize = 7;
pub const MOST_BITS: i64 = LEAST_BITS << (TABLES - 1);

#[derive(Clone, Copy, PartialEq)]
enum Series {
    Arctan,
    Artanh,
}

impl Series {
    /// t ± t^3/3 + t^5/5 ± ..., to so many bits after the point. `next` multiplies by t^2. `None` unless |t| < 1.
    fn sum(self, t: Ball, bits: i64, next: impl Fn(&Ball) -> Option<Ball>) -> Option<Ball> {
        if t.upper_bits() > 0 || next(&1.into())?.upper_bits() >= 0 {
            return None;
        }
        let mut sum = t.clone();
        let mut power = next(&t)?;
        for k in (3..).step_by(2) {
            if power.upper_bits() < -bits.min(-sum.error_bits()) {
                break;
            }
            let term = power.over(&k.into())?;
            sum = if self == Self::Arctan && k % 4 == 3 { &sum - &term } else { &sum + &term };
            // Digits far below those of the sum are of no use.
            power = next(&power.widened(-bits - 32))?;
        }
        // As t^2 < 1/2, the other terms add up to less than this power.
        Some(sum.widened(power.upper_bits().max(-bits)))
    }

    fn at(self, t: Ball, bits: i64) -> Option<Ball> {
        let square = &t * &t;
        self.sum(t, bits, |power| Some(power * &square))
    }

    fn at_reciprocal(self, q: u64, bits: i64) -> Ball {
        interrupt::check();
        let square = Ball::from(u128::from(q).pow(2));
        let t = Ball::from(1).with_digits(bits + 32).over(&q.into());
        t.and_then(|t| self.sum(t, bits + 16, |power| power.over(&square))).expect("q is at least 2")
    }
}

/// Logarithms to a number of bits after the point, or as many as the argument allows.
#[derive(Clone, Copy)]
pub struct Logarithms {
    bits: i64,
    table: usize,
}

impl Logarithms {
    pub fn new(bits: i64) -> Option<Self> {
        (0..TABLES).find(|&i| LEAST_BITS << i >= bits).map(|table| Self { bits, table })
    }

    pub fn bits(self) -> i64 {
        self.bits
    }

    /// log(1 + 2^-j).
    fn of_factors(self) -> &'static [Ball] {
        static KNOWN: [OnceBox<Vec<Ball>>; TABLES] = [const { OnceBox::new() }; TABLES];
        let entry = |j: usize| Series::Artanh.at_reciprocal((2 << j) + 1, LEAST_BITS << self.table).scaled(1);
        KNOWN[self.table].get_or_init(|| Box::new((0..FACTORS).map(entry).collect()))
    }

    /// arctan 2^-j.
    fn angles(self) -> &'static [Ball] {
        static KNOWN: [OnceBox<Vec<Ball>>; TABLES] = [const { OnceBox::new() }; TABLES];
        let arctan = |q: u64| Series::Arctan.at_reciprocal(q, LEAST_BITS << self.table);
        let entry = |j: usize| if j == 0 { &arctan(2) + &arctan(3) } else { arctan(1 << j) };
        KNOWN[self.table].get_or_init(|| Box::new((0..FACTORS).map(entry).collect()))
    }

    pub fn pi(self) -> Ball {
        self.angles()[0].clone().scaled(2)
    }

    /// log |z|.
    pub fn of_modulus(self, z: &Complex) -> Option<Ball> {
        if z.is_real() { self.of_real(&z.re) } else { Some(self.of_real(&z.norm())?.scaled(-1)) }
    }

    fn of_real(self, x: &Ball) -> Option<Ball> {
        let table = self.of_factors();
        let twos = x.lower_bits().map(|_| x.upper_bits())?;
        let mut x = if x.is_positive() { x.clone() } else { -x.clone() }.scaled(-twos).with_digits(self.bits);
        let mut logarithm = &table[0] * &twos.into();
        let mut guide = x.to_double(0);
        for (j, of_factor) in table.iter().enumerate() {
            let factor = 1.0 + 1.0 / (1u64 << j) as f64;
            if guide * factor <= 1.0 {
                guide *= factor;
                x = &x * &Ball::from((1u64 << j) + 1).scaled(-(j as i64));
                logarithm = &logarithm - of_factor;
            }
        }
        let one = Ball::from(1);
        let rest = Series::Artanh.at((&x - &one).over(&(&x + &one))?, self.bits)?;
        Some(&logarithm + &rest.scaled(1))
    }

    /// The argument of z, plus some multiple of π.
    pub fn argument(self, z: &Complex) -> Option<Ball> {
        let size = z.lower_bits().map(|_| z.upper_bits())?;
        let Complex { mut re, mut im } = z.with_digits(self.bits);
        let (mut x, mut y) = (re.to_double(-size), im.to_double(-size));
        let mut argument = Ball::default();
        for (j, angle) in self.angles().iter().enumerate() {
            let tangent = 1.0 / (1u64 << j) as f64;
            while y.abs() > 0.75 * tangent * x.abs() {
                let sign: i32 = if x * y > 0.0 { 1 } else { -1 };
                let step = Ball::from(sign).scaled(-(j as i64));
                (re, im) = (&re + &(&im * &step), &im - &(&re * &step));
                (x, y) = (x + y * tangent * f64::from(sign), y - x * tangent * f64::from(sign));
                argument = if sign > 0 { &argument + angle } else { &argument - angle };
            }
        }
        Some(&argument + &Series::Arctan.at(im.over(&re)?, self.bits)?)
    }
}

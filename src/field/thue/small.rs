//! The solutions of F(x, y) = ±1 below a bound, for an irreducible form of any degree n > 2.
//!
//! Let ρ be the root nearest to x/y. Then |x - ρy| <= 1, and |x - ρy| <= 2^(n-1) / (|F'(ρ)| |y|^(n-1)). So beyond a
//! small y, ρ is real and x/y is within 1/4y^2 of it.

use super::Solutions;
use crate::arith::balls::Ball;
use crate::arith::balls::complex::Complex;
use crate::arith::integer::low_word;
use crate::poly::binary_form::{BinaryForm, Point};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// A reduced form needs far fewer values of y.
const MOST_DIRECT_BITS: i64 = 16;

/// Whether F may be ±1, from x and y modulo 2^64.
fn word_test(form: &BinaryForm) -> impl Fn([u64; 2]) -> bool {
    let coefficients: Vec<u64> = form.f.coefficients().iter().rev().map(low_word).collect();
    move |[x, y]| {
        let (value, _) = coefficients.iter().fold((0u64, 1u64), |(value, power), c| {
            (value.wrapping_mul(x).wrapping_add(c.wrapping_mul(power)), power.wrapping_mul(y))
        });
        value == 1 || value == u64::MAX
    }
}

fn is_solution(form: &BinaryForm, point: &Point) -> bool {
    form.value(point).magnitude().is_one()
}

/// A k with |x - ρy| <= 2^k / |y|^(n-1).
pub fn closeness_bits(form: &BinaryForm, root: &Complex) -> Option<i64> {
    Some(form.degree as i64 - 1 - root.value_of(form.f.derivative().coefficients()).lower_bits()?)
}

/// The solutions near one root whose y is too small for the argument above.
fn direct(form: &BinaryForm, root: &Complex) -> Option<Vec<Point>> {
    let n = form.degree as i64;
    let closeness = closeness_bits(form, root)?;
    let (bits, power) = if root.is_real() { (closeness + 2, n - 2) } else { (closeness - root.im.lower_bits()?, n) };
    let bits = Some(Integer::div_ceil(&bits, &power)).filter(|&bits| bits <= MOST_DIRECT_BITS)?;
    if root.re.error_bits() + bits > -1 {
        return None;
    }
    let may_be_solution = word_test(form);
    let mut found = Vec::new();
    for y in 1..=if bits < 0 { 0 } else { 1u64 << bits } {
        let below = (&root.re.point(-bits - 2) * &y.into()).floor(0);
        let near = (-1..=2i64).filter(|&k| may_be_solution([low_word(&below).wrapping_add_signed(k), y]));
        found.extend(near.map(|k| [&below + k, y.into()]).filter(|point| is_solution(form, point)));
    }
    Some(found)
}

/// The solutions with |y| <= 2^bits that are within 1/4y^2 of a real root. By Legendre's theorem they are convergents
/// of any number within 2^(-2 bits)/4 of it. `None` if the ball is too wide.
pub fn among_convergents(form: &BinaryForm, root: &Ball, bits: i64) -> Option<Vec<Point>> {
    let digits = 2 * bits + 3;
    if root.error_bits() > -digits {
        return None;
    }
    let may_be_solution = word_test(form);
    let (mut dividend, mut divisor) = (root.floor(digits), BigInt::one() << digits);
    let mut quotients: Vec<BigInt> = Vec::new();
    let (mut last, mut before) = ([1u64, 0], [0u64, 1]);
    let mut found = Vec::new();
    // Invariant: the next denominator times the divisor is at least 2^(digits - 1).
    while !divisor.is_zero() && divisor.bits() as i64 + bits >= digits {
        let (quotient, remainder) = dividend.div_mod_floor(&divisor);
        (dividend, divisor) = (divisor, remainder);
        let word = low_word(&quotient);
        (last, before) = ([0, 1].map(|i| word.wrapping_mul(last[i]).wrapping_add(before[i])), last);
        quotients.push(quotient);
        if may_be_solution(last) {
            let point = quotients.iter().rev().fold([BigInt::one(), BigInt::ZERO], |[x, y], q| [q * &x + y, x]);
            found.extend(Some(point).filter(|point| is_solution(form, point)));
        }
    }
    Some(found)
}

/// They are complete if all with |y| <= 2^bits are among them, and all whose x/y is far from the real places.
pub fn search(form: &BinaryForm, places: &[Complex], bits: i64) -> Solutions<Point> {
    let at_infinity = [BigInt::one(), BigInt::ZERO];
    let mut solutions = Solutions::all(Vec::from_iter(Some(at_infinity).filter(|point| is_solution(form, point))));
    let convergents = places.iter().filter(|root| root.is_real()).map(|root| among_convergents(form, &root.re, bits));
    for found in places.iter().map(|root| direct(form, root)).chain(convergents) {
        solutions.is_complete &= found.is_some();
        solutions.found.extend(found.into_iter().flatten());
    }
    solutions
}

//! The complex roots of a squarefree polynomial, as balls that each hold exactly one.
//!
//! Within n |f(z)/f'(z)| of any z there is a root. So n such discs that do not meet hold one root each, and that of a
//! disc with a real centre is real. Only this test is rigorous; how the centres are found does not matter.

use super::dense::ZPoly;
use super::polygon::lower_hull;
use crate::arith::balls::Ball;
use crate::arith::balls::complex::Complex;
use crate::arith::integer::scaled_double;
use crate::arith::interrupt;
use num_complex::Complex64;
use num_traits::Zero;

/// Roots that doubles cannot tell apart are given up after about so many products of words: some seconds.
const MOST_WORK: i64 = 4_000_000_000;

/// Points near the circles on which the Newton polygon puts the roots: each is a number and a power of 2.
fn starting_points(f: &ZPoly) -> Vec<(Complex64, i64)> {
    let terms = f.coefficients().iter().enumerate().filter(|(_, c)| !c.is_zero());
    let hull = lower_hull(terms.map(|(i, c)| (i as i64, -(c.bits() as i64))));
    let mut points = Vec::new();
    for side in hull.windows(2) {
        let (count, height) = (side[1].0 - side[0].0, side[1].1 - side[0].1);
        let radius = 1.0 + height.rem_euclid(count) as f64 / count as f64;
        for k in 0..count {
            // A rational point of the circle, since sines differ between machines. No two are conjugate.
            let t = (4.0 * k as f64 + 1.3 + 0.1 * (side[0].0 % 7) as f64) / count as f64 - 2.0;
            let half = Complex64::new(1.0, t / 2.0 + t * t * t / 40.0).powi(2);
            points.push((half / half.conj() * -radius, height.div_euclid(count)));
        }
    }
    points
}

/// All roots of a polynomial with f(0) != 0, roughly, by Aberth's method. `None` if doubles lack the range.
pub fn in_doubles(f: &ZPoly) -> Option<Vec<Complex64>> {
    let n = f.degree();
    let start = starting_points(f);
    // The roots are divided by 2^scale, and f by about its leading coefficient.
    let scale = start.iter().map(|(_, e)| e).sum::<i64>() / n as i64;
    let top = f.coefficients()[n].bits() as i64;
    let coefficient = |i: usize| scaled_double(&f.coefficients()[i], -top - scale * (n - i) as i64);
    let coefficients: Vec<f64> = (0..=n).rev().map(coefficient).collect();
    let power = |e: i64| scaled_double(&1.into(), e);
    let mut roots: Vec<Complex64> = start.iter().map(|(z, e)| z * power(e - scale)).collect();
    for _ in 0..60 + 2 * n {
        let mut is_moving = false;
        for i in 0..n {
            let z = roots[i];
            let (mut value, mut slope, mut size) = (Complex64::ZERO, Complex64::ZERO, 0.0);
            let modulus = z.norm_sqr().sqrt();
            for c in &coefficients {
                (value, slope, size) = (value * z + c, slope * z + value, size * modulus + c.abs());
            }
            if value.l1_norm() > size * f64::EPSILON {
                let repulsion: Complex64 = (0..n).filter(|&j| j != i).map(|j| (z - roots[j]).inv()).sum();
                let newton = (value / size) / (slope / size);
                roots[i] -= newton / (1.0 - newton * repulsion);
                is_moving |= value.l1_norm() > 8.0 * n as f64 * size * f64::EPSILON;
            }
        }
        if !is_moving {
            break;
        }
    }
    roots.into_iter().map(|z| Some(z * power(scale)).filter(|z| z.is_finite() && !z.is_zero())).collect()
}

/// One round of Weierstrass's method with so many digits. Says whether more rounds could gain anything.
fn improve(f: &ZPoly, roots: &mut [Complex], digits: i64) -> bool {
    let mut is_moving = false;
    for i in 0..roots.len() {
        interrupt::check();
        let z = roots[i].with_digits(digits);
        let value = z.value_of(f.coefficients());
        let others = roots.iter().enumerate().filter(|&(j, _)| j != i);
        let divisor = others.fold(Complex::from(Ball::from(f.leading())), |product, (_, w)| &product * &(&z - w));
        if let Some(step) = value.over(&divisor).filter(|_| !value.may_be_zero()) {
            let next = &roots[i] - &step;
            roots[i] = next.map(|x| x.point(next.upper_bits() - digits));
            is_moving = true;
        }
    }
    is_moving
}

/// Newton's method from an exact point, up to a ball that holds a root.
fn enclose(f: &ZPoly, derivative: &ZPoly, mut z: Complex, digits: i64) -> Option<Complex> {
    let mut known = 0;
    loop {
        interrupt::check();
        let size = z.lower_bits()?;
        let value = z.value_of(f.coefficients());
        let slope = z.value_of(derivative.coefficients());
        let step_bits = value.upper_bits() - slope.lower_bits()?;
        let right = size - step_bits;
        if right >= digits {
            let radius = step_bits.max(size - digits - 16) + i64::from(f.degree().ilog2()) + 1;
            return Some(z.map(|x| x.widened(radius)));
        }
        if right <= known {
            return None;
        }
        known = right;
        let step = value.with_digits(right + 32).over(&slope.with_digits(right + 32))?;
        z = (&z - &step).map(|x| x.point(size - digits.min(2 * right) - 24));
    }
}

/// The places, if these points, which have about `known` digits, lead to all of them.
fn certified(f: &ZPoly, points: &[Complex], known: i64, digits: i64) -> Option<Vec<Complex>> {
    let derivative = f.derivative();
    let (real, complex): (Vec<_>, Vec<_>) = points.iter().partition(|z| z.im.upper_bits() < z.upper_bits() - known);
    let upper = complex.into_iter().filter(|z| z.im.is_positive()).cloned();
    let centres = real.into_iter().map(|z| z.re.clone().into()).chain(upper);
    let places: Vec<Complex> = centres.map(|z| enclose(f, &derivative, z, digits)).collect::<Option<_>>()?;
    let count: usize = places.iter().map(|z| if z.is_real() { 1 } else { 2 }).sum();
    let is_apart = |(i, z): (usize, &Complex)| {
        (z.is_real() || z.im.is_positive()) && places[..i].iter().all(|w| !(z - w).may_be_zero())
    };
    (count == f.degree() && places.iter().enumerate().all(is_apart)).then_some(places)
}

/// The real roots and those of the upper half-plane, to at least about so many digits. Needs f(0) != 0. `None` if they
/// are too close to each other.
pub fn places(f: &ZPoly, digits: i64) -> Option<Vec<Complex>> {
    let rough = in_doubles(f);
    let exact = |roots: &[Complex64]| roots.iter().copied().map(Complex::of_double).collect::<Vec<_>>();
    if let Some(places) = rough.as_ref().and_then(|roots| certified(f, &exact(roots), 26, digits)) {
        return Some(places);
    }
    // Equal points would never part, and real ones would stay real.
    let moved = |(k, z): (usize, &Complex64)| z * Complex64::new(1.0, 1e-9 * (k + 1) as f64);
    let mut points = match rough {
        Some(roots) => exact(&roots.iter().enumerate().map(moved).collect::<Vec<_>>()),
        None => starting_points(f).iter().map(|&(z, e)| Complex::of_double(z).map(|x| x.clone().scaled(e))).collect(),
    };
    let n = f.degree() as i64;
    let mut work = 0;
    for precision in (7..).map(|i| 1 << i) {
        for _ in 0..100 + 2 * precision {
            work += 8 * n * n * (100 + (precision / 64) * (precision / 64));
            if work > MOST_WORK {
                return None;
            }
            if !improve(f, &mut points, precision) {
                break;
            }
        }
        if let Some(places) = certified(f, &points, precision / 2, digits.max(precision)) {
            return Some(places);
        }
    }
    None
}

/// All roots: the places, and then the conjugates of those that are not real.
pub fn with_conjugates(places: &[Complex]) -> Vec<Complex> {
    places.iter().cloned().chain(places.iter().filter(|z| !z.is_real()).map(Complex::conjugate)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::classical::{chebyshev_first, cyclotomic};
    use num_bigint::BigInt;

    #[test]
    fn close_and_huge_roots_are_isolated() {
        let huge = BigInt::from(10).pow(400);
        // Mignotte's polynomials have two roots within 10^-27 of each other, which are real for one sign.
        let square = ZPoly::from_words(&[-1, 1_000_000]).power(2).scaled(&2.into());
        let seventh = ZPoly::monomial(1.into(), 7);
        let cases = [
            (&seventh - &square, 3),
            (&seventh + &square, 1),
            (ZPoly::new(vec![huge.clone(), (-1).into(), 0.into(), 1.into()]), 1),
            (ZPoly::new(vec![1.into(), -huge, 0.into(), 1.into()]), 3),
            (&ZPoly::from_words(&[-1_000_000_007, 1]).power(5) - &ZPoly::from_words(&[2]), 1),
            (chebyshev_first(40), 40),
            (cyclotomic(105), 0),
            (ZPoly::from_words(&[1, 0, 1]), 0),
        ];
        for (f, real) in cases {
            let roots = with_conjugates(&places(&f, 200).unwrap());
            assert_eq!((roots.len(), roots.iter().filter(|z| z.is_real()).count()), (f.degree(), real), "{f}");
            let is_sharp = |z: &Complex| z.re.error_bits() < z.upper_bits() - 180;
            assert!(roots.iter().all(|z| is_sharp(z) && z.value_of(f.coefficients()).may_be_zero()), "{f}");
        }
    }
}

//! Factorials, binomial coefficients, and the classical families of polynomials.

use super::dense::ZPoly;
use crate::arith::factoring::prime_divisors;
use num_bigint::BigInt;
use num_traits::One;

/// top (top - 1) ... with `count` factors.
pub fn falling_factorial(top: &BigInt, count: u64) -> BigInt {
    if count <= 16 {
        return (0..count).fold(BigInt::one(), |product, i| product * (top - i));
    }
    falling_factorial(top, count / 2) * falling_factorial(&(top - count / 2), count - count / 2)
}

pub fn factorial(n: u64) -> BigInt {
    falling_factorial(&n.into(), n)
}

/// The cyclotomic polynomial of a squarefree n, as the product of the (1 - T^(n/d))^mu(d), in power series.
pub fn cyclotomic_of_squarefree(n: u64) -> ZPoly {
    if n == 1 {
        return ZPoly::from_words(&[-1, 1]);
    }
    let mut divisors = vec![(n as usize, true)];
    let mut degree = 1;
    for p in prime_divisors(n).map(|p| p as usize) {
        divisors.extend(divisors.clone().into_iter().map(|(d, is_factor)| (d / p, !is_factor)));
        degree *= p - 1;
    }
    let mut series = ZPoly::one().padded(degree + 1);
    for (d, is_factor) in divisors {
        for i in d..=degree {
            let i = if is_factor { degree + d - i } else { i };
            let earlier = series[i - d].clone();
            if is_factor { series[i] -= earlier } else { series[i] += earlier }
        }
    }
    ZPoly::new(series)
}

pub fn cyclotomic(n: u64) -> ZPoly {
    let radical: u64 = prime_divisors(n).product();
    let gaps = std::iter::repeat_n(BigInt::ZERO, (n / radical - 1) as usize);
    cyclotomic_of_squarefree(radical)
        .coefficients()
        .iter()
        .flat_map(|c| [c.clone()].into_iter().chain(gaps.clone()))
        .collect()
}

/// A polynomial of degree n with every second term. Each coefficient is the one above times -top/bottom, where
/// `ratio` gives those two from the exponent above and the number of steps taken.
fn from_ratios(n: u64, lead: BigInt, ratio: impl Fn(u64, u64) -> (u64, u64)) -> ZPoly {
    let mut coefficients = vec![BigInt::ZERO; n as usize + 1];
    coefficients[n as usize] = lead;
    for k in 1..=n / 2 {
        let above = n + 2 - 2 * k;
        let (top, bottom) = ratio(above, k);
        coefficients[above as usize - 2] = -&coefficients[above as usize] * top / bottom;
    }
    ZPoly::new(coefficients)
}

/// Multiplies the k-th term of such a polynomial by a^k.
fn with_parameter(f: ZPoly, a: &BigInt) -> ZPoly {
    let mut coefficients = f.coefficients().to_vec();
    let mut power = BigInt::one();
    for c in coefficients.iter_mut().rev().step_by(2) {
        *c *= &power;
        power *= a;
    }
    ZPoly::new(coefficients)
}

/// D_n(T, a), for n > 0: D_n(x + a/x) = x^n + (a/x)^n.
pub fn dickson_first(n: u64, a: &BigInt) -> ZPoly {
    with_parameter(from_ratios(n, BigInt::one(), |e, k| (e * (e - 1), k * (n - k))), a)
}

/// E_n(T, a), which is the Lucas sequence U_(n+1)(T, a).
pub fn dickson_second(n: u64, a: &BigInt) -> ZPoly {
    with_parameter(from_ratios(n, BigInt::one(), |e, k| (e * (e - 1), k * (n - k + 1))), a)
}

pub fn chebyshev_first(n: u64) -> ZPoly {
    from_ratios(n, BigInt::one() << n.saturating_sub(1), |e, k| (e * (e - 1), 4 * k * (n - k)))
}

pub fn chebyshev_second(n: u64) -> ZPoly {
    from_ratios(n, BigInt::one() << n, |e, k| (e * (e - 1), 4 * k * (n - k + 1)))
}

/// The physicists' Hermite polynomial.
pub fn hermite(n: u64) -> ZPoly {
    from_ratios(n, BigInt::one() << n, |e, k| (e * (e - 1), 4 * k))
}

/// 2^n times the Legendre polynomial.
pub fn scaled_legendre(n: u64) -> ZPoly {
    let lead = falling_factorial(&(2 * n).into(), n) / factorial(n);
    from_ratios(n, lead, |e, k| (e * (e - 1), 2 * k * (2 * (n - k) + 1)))
}

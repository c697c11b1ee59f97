//! Elements of Q\[T\]/(f) for a monic f over Z, as polynomials in its root.

use crate::arith::integer::{lcm, power};
use crate::poly::dense::ZPoly;
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;
use num_traits::One;

/// The characteristic polynomial of x, from the traces of its powers.
pub fn characteristic_polynomial(f: &ZPoly, x: &Polynomial) -> Polynomial {
    let n = f.degree();
    let sums = f.power_sums(f.degree());
    let powers = std::iter::successors(Some(x.numerator.clone()), |y| Some((y * &x.numerator).div_rem(f).1));
    let traces: Vec<BigInt> =
        powers.take(n).map(|y| y.coefficients().iter().zip(&sums).map(|(c, s)| c * s).sum()).collect();
    let of_numerator = ZPoly::from_power_sums(&traces);
    Polynomial::new(of_numerator.stretched(&x.denominator), power(&x.denominator, n as u64))
}

pub fn is_integral(f: &ZPoly, x: &Polynomial) -> bool {
    x.denominator.is_one() || characteristic_polynomial(f, x).denominator.is_one()
}

/// The sum of the elements with the given weights, over a divisor.
pub fn combination(weights: &[BigInt], elements: &[Polynomial], divisor: &BigInt) -> Polynomial {
    let common = elements.iter().fold(BigInt::one(), |d, x| lcm(&d, &x.denominator));
    let terms =
        weights.iter().zip(elements).map(|(weight, x)| x.numerator.scaled(&(&common / &x.denominator * weight)));
    Polynomial::new(terms.fold(ZPoly::default(), |sum, term| &sum + &term), common * divisor)
}

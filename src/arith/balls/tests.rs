use super::complex::Complex;
use super::logarithm::Logarithms;
use super::*;
use crate::arith::rng::Rng;

/// A ball, and an exact point at one of its ends.
fn random(rng: &mut Rng) -> (Ball, Ball) {
    let size = BigInt::from(1) << rng.below(200);
    let centre = rng.big_below(&size) - &size / 2;
    let radius = rng.below(1 << 31) >> rng.below(40);
    let exponent = rng.between(-150, 150);
    let end = &centre + radius as i64 * [-1, 1][rng.below(2) as usize];
    (Ball { centre, radius, exponent }, Ball::from(end).scaled(exponent))
}

fn ends(x: &Ball) -> [Ball; 2] {
    [-1, 1].map(|sign| Ball::from(&x.centre + sign * x.radius as i64).scaled(x.exponent))
}

fn is_between(x: &Ball, [a, b]: [Ball; 2]) -> bool {
    !(&(x - &a) * &(x - &b)).is_positive()
}

#[test]
fn results_hold_those_of_the_ends_of_their_operands() {
    let mut rng = Rng::new(7);
    for _ in 0..20_000 {
        let ((x, a), (y, b)) = (random(&mut rng), random(&mut rng));
        assert!(is_between(&(&a + &b), ends(&(&x + &y))));
        assert!(is_between(&(&a - &b), ends(&(&x - &y))));
        assert!(is_between(&(&a * &b), ends(&(&x * &y))));
        assert!(is_between(&a, ends(&x.with_digits(20))));
        assert!(x.over(&y).is_none_or(|q| is_between(&a, ends(&q).map(|end| &end * &b))));
        let size = if a.is_zero() { VANISHING } else { a.centre.bits() as i64 + a.exponent };
        assert!(size <= x.upper_bits() && x.lower_bits().is_none_or(|k| k < size));
    }
}

#[test]
fn logarithms_and_arguments_add_up() {
    let mut rng = Rng::new(8);
    for bits in [100, 384, 1000, 2000] {
        let logs = Logarithms::new(bits).unwrap();
        let is_tiny = |x: Ball| x.may_be_zero() && x.upper_bits() < 40 - bits;
        for _ in 0..20 {
            let [z, w] = [(); 2].map(|()| Complex { re: random(&mut rng).1, im: random(&mut rng).1 });
            if z.may_be_zero() || w.may_be_zero() {
                continue;
            }
            let [a, b, c] = [&z, &w, &(&z * &w)].map(|z| logs.of_modulus(z).unwrap());
            assert!((a.to_double(0) - z.to_double().norm().ln()).abs() < 1e-9);
            assert!(is_tiny(&(&a + &b) - &c));
            let [a, b, c] = [&z, &w, &(&z * &w)].map(|z| logs.argument(z).unwrap());
            assert!((a.to_double(0) - z.to_double().arg()).sin().abs() < 1e-9);
            let turns = (&(&a + &b) - &c).over(&logs.pi()).unwrap();
            assert!(is_tiny(&turns - &Ball::of_double(turns.to_double(0).round())));
        }
    }
}

#[test]
fn pi_has_its_known_digits() {
    let digits = &Logarithms::new(300).unwrap().pi() * &BigInt::from(10).pow(50).into();
    assert_eq!(digits.floor(0).to_string(), "314159265358979323846264338327950288419716939937510");
}

//! The functions from numbers to whole numbers, with PARI's conventions.

use super::arithmetic::{Arithmetic, Outcome};
use super::form::Form;
use super::refusal::{too_large, undefined};
use crate::arith::factoring::{Budget, TESTED_BITS, factor, seems_prime};
use crate::arith::integer::{exact_root, gcd, perfect_power, valuation};
use crate::arith::kronecker::kronecker;
use crate::arith::modulus::{Big, Modulus};
use crate::arith::primality::certify;
use crate::family::syntax::function::Function;
use crate::poly::lazy::EXPANDED_BITS;
use crate::poly::rational::Rational;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

impl Arithmetic {
    /// The parser has counted the arguments.
    pub fn number_function(&mut self, function: Function, mut arguments: Vec<Form>) -> Outcome<BigInt> {
        let name = function.name();
        let first = arguments.remove(0);
        let second = arguments.pop().map(|number| number.whole(name)).transpose()?;
        match (function, second) {
            (Function::Remainder, Some(modulus)) => remainder(first, &modulus),
            (Function::Gcd, Some(b)) => {
                let a = first.whole(name)?;
                self.spend_on_bits(a.bits().max(b.bits()))?;
                Ok(gcd(&a, &b))
            }
            (Function::Kronecker, Some(b)) => {
                let a = first.whole(name)?;
                self.spend((b.bits() / 32).pow(2))?;
                Ok(kronecker(&a, &b).into())
            }
            (Function::IsPrime | Function::IsSquarefree, None) => {
                let n = first.whole(name)?;
                self.spend_on_bits(if n.bits() > 64 { EXPANDED_BITS } else { 64 * n.bits() })?;
                Ok(if function == Function::IsPrime { is_prime(&n)? } else { is_squarefree(&n)? }.into())
            }
            (Function::IsSquare, None) => Ok(is_power(&self.fraction(first, name)?, &2.into())?.into()),
            (Function::IsPower, Some(k)) => Ok(is_power(&self.fraction(first, name)?, &k)?.into()),
            (Function::IsPower, None) => {
                let x = self.fraction(first, name)?;
                self.spend(((x.numerator().bits() + x.denominator().bits()) / 32).pow(2))?;
                Ok(largest_exponent(&x).into())
            }
            (Function::Valuation, Some(p)) => finite_valuation(&self.fraction(first, name)?, &p),
            _ => unreachable!("{name} is no function of numbers, or has other arguments"),
        }
    }

    /// An argument that may be a fraction.
    fn fraction(&mut self, number: Form, user: &str) -> Outcome<Rational> {
        let denominator = number.denominator.clone();
        let numerator = number.split_denominator().0.whole(user)?;
        self.spend_on_bits(numerator.bits() + denominator.bits())?;
        Ok(Rational::new(numerator, denominator))
    }
}

/// From 0 up. A huge power is reduced without being written out.
fn remainder(value: Form, modulus: &BigInt) -> Outcome<BigInt> {
    if modulus.is_zero() {
        return undefined("division by zero");
    }
    Ok(value.lazy_whole("%")?.reduce(&Big::new(&modulus.abs())))
}

fn is_prime(n: &BigInt) -> Outcome<bool> {
    match n.is_positive() && seems_prime(n) {
        false if n.bits() <= TESTED_BITS => Ok(false),
        true if certify(n) => Ok(true),
        _ => too_large("the number is too large for isprime to prove"),
    }
}

fn is_squarefree(n: &BigInt) -> Outcome<bool> {
    if n.is_zero() {
        return Ok(false);
    }
    let found = factor(n, Budget::new(2).sieving_within(1e9));
    match found.primes.iter().chain(&found.unfactored).all(|&(_, exponent)| exponent == 1) {
        true if !found.unfactored.is_empty() => too_large("the number is too large for issquarefree to factor"),
        answer => Ok(answer),
    }
}

/// Whether x is the k-th power of a rational number.
fn is_power(x: &Rational, k: &BigInt) -> Outcome<bool> {
    if !k.is_positive() {
        return undefined("ispower needs an exponent from 1 up");
    }
    // Past a word, only the parity of the exponent can matter.
    let k = k.to_u64().unwrap_or(u64::MAX - u64::from(k.is_even()));
    Ok(exact_root(x.numerator(), k).is_some() && exact_root(x.denominator(), k).is_some())
}

/// The largest k > 1 for which x is a k-th power. It is 0 if there is none, as for 0, 1 and -1.
fn largest_exponent(x: &Rational) -> u64 {
    let of_part = |n: BigInt| if n > BigInt::one() { perfect_power(&n, 1).1 } else { 0 };
    let mut exponent = of_part(x.numerator().abs()).gcd(&of_part(x.denominator().clone()));
    if exponent > 0 && x.numerator().is_negative() {
        exponent >>= exponent.trailing_zeros();
    }
    if exponent > 1 { exponent } else { 0 }
}

fn finite_valuation(x: &Rational, p: &BigInt) -> Outcome<BigInt> {
    check_valuation_base(p)?;
    if x.numerator().is_zero() {
        return undefined("the valuation of 0 is infinite: it can be compared, but is no number");
    }
    Ok(BigInt::from(valuation(x.numerator(), &p.abs())) - valuation(x.denominator(), &p.abs()))
}

pub fn check_valuation_base(p: &BigInt) -> Outcome<()> {
    if p.bits() > 1 { Ok(()) } else { undefined(format!("there is no valuation at {p}")) }
}

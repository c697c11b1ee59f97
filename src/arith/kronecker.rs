//! The symbols of Jacobi and Kronecker.

use super::integer::residue;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

/// (2/n) for an odd n, of which only the last three bits count.
fn of_two(n: u64) -> i32 {
    if matches!(n % 8, 1 | 7) { 1 } else { -1 }
}

/// (a/n) for an odd n.
pub fn jacobi(mut a: u64, mut n: u64) -> i32 {
    let mut sign = 1;
    a %= n;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        if twos % 2 == 1 {
            sign *= of_two(n);
        }
        if a % 4 == 3 && n % 4 == 3 {
            sign = -sign;
        }
        (a, n) = (n % a, a);
    }
    if n == 1 { sign } else { 0 }
}

/// (a/b) for any integers.
pub fn kronecker_of_words(a: i64, b: i64) -> i32 {
    if b == 0 {
        return (a.unsigned_abs() == 1).into();
    }
    let twos = b.trailing_zeros();
    if twos > 0 && a.is_even() {
        return 0;
    }
    let at_infinity = if a < 0 && b < 0 { -1 } else { 1 };
    let at_two = if twos % 2 == 1 { of_two(a as u64) } else { 1 };
    let odd = b.unsigned_abs() >> twos;
    at_infinity * at_two * jacobi(i128::from(a).rem_euclid(odd.into()) as u64, odd)
}

/// The same at any size. Reciprocity brings b down to a word.
pub fn kronecker(a: &BigInt, b: &BigInt) -> i32 {
    let mut sign = if a.is_negative() && b.is_negative() { -1 } else { 1 };
    let mut a = a.clone();
    let mut b = b.abs();
    loop {
        let Some(twos) = b.trailing_zeros() else { return if a.bits() == 1 { sign } else { 0 } };
        if twos > 0 && a.is_even() {
            return 0;
        }
        if twos % 2 == 1 {
            sign *= of_two(residue(&a, 8));
        }
        b >>= twos;
        if let Some(word) = b.to_u64() {
            return sign * jacobi(residue(&a, word), word);
        }
        a = a.mod_floor(&b);
        if a.is_zero() {
            return 0;
        }
        let lowest_bit = a.trailing_zeros().unwrap_or(0);
        if a.bit(lowest_bit + 1) && b.bit(1) {
            sign = -sign;
        }
        std::mem::swap(&mut a, &mut b);
    }
}

//! The lattice method: a whole period of the trinomial condition, through small representatives of the ratio n/m.
//!
//! With w = n - m the condition is [H(m) + m q(a)] + [H(w) + w q(a/b)] + H(-n) = 0, on three numbers whose sum is 0.
//! Up to sign they are u, v and -(u + v) with 0 < u <= v, in one of six orders. So one sixth of a half hexagon is
//! scanned, once for each order that gives another condition.

use super::{Survivor, TrinomialPrime, TrinomialWindow};
use crate::arith::modulus::{Modulus, Word};
use num_integer::Integer;

/// Which of the terms for n, m and n - m is taken at u, which at v and which at u + v.
pub type Order = [usize; 3];

const ORDERS: [Order; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// The radius of a hexagon max(|n|, |m|, |n - m|) <= R of area 4p or more, in which by Minkowski's theorem every
/// ratio modulo p has a representative.
pub fn radius(p: u32) -> u32 {
    (u64::from(p) * 4 / 3).isqrt() as u32 + 1
}

/// For each term, the first that equals it at all these primes.
pub fn first_equal_terms(primes: &[TrinomialPrime]) -> [usize; 3] {
    let agree = |i: usize, j: usize| primes.iter().all(|prime| prime.extras()[i] == prime.extras()[j]);
    [0, 1, 2].map(|i| (0..i).find(|&j| agree(i, j)).unwrap_or(i))
}

/// The one, three or six orders that differ, in the terms of [`first_equal_terms`].
pub fn distinct_orders(terms: [usize; 3]) -> Vec<Order> {
    let mut orders: Vec<Order> = ORDERS.iter().map(|order| order.map(|term| terms[term])).collect();
    orders.sort_unstable();
    orders.dedup();
    orders
}

/// Adds the offsets of the window at which an image of (u, v) passes, given q at u, v and u + v.
pub fn add_survivors(
    window: &TrinomialWindow,
    prime: &TrinomialPrime,
    [u, v]: [u32; 2],
    quotients: [u32; 3],
    survivors: &mut Vec<Survivor>,
) {
    let p = i64::from(prime.p);
    let numbers = [i64::from(u), i64::from(v), -i64::from(u + v)];
    let sum: i64 = numbers.iter().zip(quotients).map(|(x, q)| x * i64::from(q)).sum();
    for [at_n, at_m, at_w] in ORDERS {
        let n = -numbers[at_n];
        let m = numbers[at_m];
        let passes = (sum + m * i64::from(prime.q_a) + numbers[at_w] * i64::from(prime.q_ratio)) % p == 0;
        // A pair with a common divisor repeats the ratio of a smaller one.
        if passes && u.gcd(&v) == 1 {
            survivors.extend(offset_of_ratio(window, p as u64, n, m).map(|offset| Survivor { p: p as u64, offset }));
        }
    }
}

/// Solves n(k) m = m(k) n modulo p for the offset of k.
fn offset_of_ratio(window: &TrinomialWindow, p: u64, n: i64, m: i64) -> Option<u64> {
    let field = Word::of(p);
    let cross = |of_n: i128, of_m: i128| field.signed(of_n * i128::from(m) - of_m * i128::from(n));
    let at_first = cross(window.n.at(window.first), window.m.at(window.first));
    let inverse = field.try_inverse(&cross(window.n.slope.into(), window.m.slope.into())).ok()?;
    Some(field.mul(&field.neg(&at_first), &inverse)).filter(|&offset| offset < window.count)
}

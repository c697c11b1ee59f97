//! The number of real roots of an irreducible polynomial, by Descartes's rule of signs.

use super::dense::ZPoly;
use super::sparse::SparsePoly;
use crate::arith::interrupt;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

/// Bisection gives up after about so many additions of words: some ten seconds.
const MOST_WORK: u64 = 10_000_000_000;

fn sign_changes(signs: impl Iterator<Item = bool>) -> u64 {
    let mut last = None;
    signs.filter(|&sign| last.replace(sign) == Some(!sign)).count() as u64
}

/// For a monic irreducible f. `None` if it is too large. It is multiplied out only up to `dense_degree`.
pub fn count(f: &SparsePoly, dense_degree: u64) -> Option<u64> {
    if f.degree() == 1 {
        return Some(1);
    }
    let terms: Vec<(u64, BigInt)> = f.terms().iter().map(|(i, c)| Some((*i, c.expand()?))).collect::<Option<_>>()?;
    let on_side =
        |is_left: bool| match sign_changes(terms.iter().map(|(i, c)| c.is_negative() != (is_left && i % 2 == 1))) {
            changes @ ..=1 => Some(changes),
            _ => positive_roots(&f.expand(dense_degree)?.stretched(&if is_left { -1 } else { 1 }.into())),
        };
    Some(on_side(false)? + on_side(true)?)
}

/// By the bisection of Collins and Akritas. The polynomial has no rational root.
fn positive_roots(f: &ZPoly) -> Option<u64> {
    let n = f.degree();
    // Fujiwara's bound.
    let bits = (0..n).map(|i| f.coefficients()[i].bits().div_ceil((n - i) as u64)).max().unwrap_or(0) + 1;
    let mut pending = vec![f.stretched(&(BigInt::from(1) << bits)).coefficients().to_vec()];
    let mut roots = 0;
    let mut work = 0;
    // Invariant: the roots that are not counted yet correspond to those of the pending polynomials between 0 and 1.
    while let Some(g) = pending.pop() {
        work += (n * n) as u64 * (8 + g.iter().map(BigInt::bits).max().unwrap_or(0) / 64);
        if work > MOST_WORK {
            return None;
        }
        let on_half_line = shifted_by_one(g.iter().rev().cloned().collect());
        match sign_changes(on_half_line.iter().filter(|c| !c.is_zero()).map(Signed::is_negative)) {
            changes @ ..=1 => roots += changes,
            _ => {
                let left = halved(g);
                pending.extend([shifted_by_one(left.clone()), left]);
            }
        }
    }
    Some(roots)
}

/// g(T + 1).
fn shifted_by_one(mut g: Vec<BigInt>) -> Vec<BigInt> {
    for start in 0..g.len() {
        interrupt::check();
        for i in (start + 1..g.len()).rev() {
            let (lower, upper) = g.split_at_mut(i);
            lower[i - 1] += &upper[0];
        }
    }
    g
}

/// g(T/2), times the least power of 2 that makes it whole.
fn halved(g: Vec<BigInt>) -> Vec<BigInt> {
    let scaled: Vec<BigInt> = (0..g.len()).rev().zip(g).map(|(shift, c)| c << shift).collect();
    let twos = scaled.iter().filter_map(BigInt::trailing_zeros).min().unwrap_or(0);
    scaled.into_iter().map(|c| c >> twos).collect()
}

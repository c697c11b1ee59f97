//! Families of fixed degree whose coefficients are sums of terms c B^j, and their discriminants, which are such sums
//! too.

use super::pencil::PENCIL_BITS;
use crate::arith::integer::power;
use crate::family::expand::form::{Base, Form};
use crate::poly::lazy::power_bits;
use crate::poly::small::SMALL_DEGREE;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeMap;

/// The products of terms that one discriminant may take: a few hundredths of a second.
const MOST_PRODUCTS: usize = 200_000;

/// The coefficient c of each ratio B. None is 0.
pub type Sum = BTreeMap<BigInt, BigInt>;

fn number(n: impl Into<BigInt>) -> Sum {
    Sum::from([(BigInt::one(), n.into())])
}

/// Counts the products of terms.
struct Multiplier(usize);

impl Multiplier {
    /// The sum of the products, each negated if its flag is set.
    fn dot<'a>(&mut self, products: impl Iterator<Item = (&'a Sum, &'a Sum, bool)>) -> Option<Sum> {
        let mut total = Sum::new();
        for (x, y, is_negated) in products {
            self.0 = self.0.checked_sub(x.len() * y.len())?;
            for ((b, c), (d, e)) in x.iter().flat_map(|left| y.iter().map(move |right| (left, right))) {
                *total.entry(b * d).or_default() += if is_negated { -c * e } else { c * e };
            }
        }
        total.retain(|_, c| !c.is_zero());
        Some(total)
    }
}

/// The coefficients of a monic family from the constant term up, as sums in j = k - shift >= 0, and that shift.
pub fn coefficients(form: &Form) -> Option<(Vec<Sum>, i64)> {
    let factors = form.terms.iter().flat_map(|(monomial, _)| monomial);
    let shift = factors.filter(|(_, e)| e.slope > 0).map(|(_, e)| -Integer::div_floor(&e.constant, &e.slope)).max()?;
    let modest =
        |n: &BigInt, e: i128| u64::try_from(e).ok().filter(|&e| power_bits(n, e) <= PENCIL_BITS).map(|e| power(n, e));
    let mut sums = vec![Sum::new(); SMALL_DEGREE + 1];
    for (monomial, c) in &form.terms {
        let mut degree = 0;
        let mut ratio = BigInt::one();
        let mut c = Some(c.clone()).filter(|c| c.bits() <= PENCIL_BITS)?;
        for (base, exponent) in monomial {
            match base {
                Base::Variable => degree = usize::try_from(exponent.fixed()?).ok()?,
                Base::Number(n) => {
                    (ratio, c) = (ratio * modest(n, exponent.slope.into())?, c * modest(n, exponent.at(shift))?)
                }
                _ => return None,
            }
        }
        *sums.get_mut(degree)?.entry(ratio).or_default() += c;
    }
    sums.iter_mut().for_each(|sum| sum.retain(|_, c| !c.is_zero()));
    while sums.pop_if(|sum| sum.is_empty()).is_some() {}
    (sums.len() > 2 && sums.last() == Some(&number(1))).then_some((sums, shift))
}

/// The determinant of the traces Tr(T^(i+j)), by Newton's identities and Laplace's expansion. `None` if it is too long.
pub fn discriminant(f: &[Sum]) -> Option<Sum> {
    let n = f.len() - 1;
    let mut multiplier = Multiplier(MOST_PRODUCTS);
    let mut traces = vec![number(n)];
    for k in 1..2 * n - 1 {
        let own = number(k);
        let products = (1..=k.min(n)).map(|i| (&f[n - i], if i == k { &own } else { &traces[k - i] }, true));
        let trace = multiplier.dot(products)?;
        traces.push(trace);
    }
    // minors[set] is the minor on the first |set| rows and the columns in the set.
    let mut minors = vec![number(1)];
    for set in 1..1usize << n {
        let row = set.count_ones() as usize - 1;
        let columns = (0..n).rev().filter(|column| set >> column & 1 == 1);
        let minor =
            multiplier.dot(columns.enumerate().map(|(i, j)| (&traces[row + j], &minors[set ^ 1 << j], i % 2 == 1)))?;
        minors.push(minor);
    }
    minors.pop()
}

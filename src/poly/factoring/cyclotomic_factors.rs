//! Irreducible factors that come from roots of unity. They have many factors modulo every prime, so lifting is slow.
//!
//! For z of order 2k with k > 2, the minimal polynomials of z^2, of z^2 + z^-2 and of z - 1/z are the cyclotomic
//! polynomial of k, its real half h, and h(T^2 + 2). The last root is imaginary, so it doubles the degree of its square.
//! The Chebyshev, Fibonacci and Lucas polynomials are products of these.

use crate::arith::discrete_log::root_of_unity;
use crate::arith::modulus::Modulus;
use crate::poly::classical::cyclotomic;
use crate::poly::dense::ZPoly;
use crate::poly::modular::PolyRing;
use crate::poly::shapes::tower::{Layer, expand};
use crate::poly::sparse::SparsePoly;

/// For the degrees that can be factored, k is below this many times phi(k).
const ORDER_RATIO: usize = 6;

fn totients(bound: usize) -> Vec<usize> {
    let mut phi: Vec<usize> = (0..=bound).collect();
    for p in 2..=bound {
        if phi[p] == p {
            (p..=bound).step_by(p).for_each(|multiple| phi[multiple] -= phi[multiple] / p);
        }
    }
    phi
}

fn real_half(k: u64) -> ZPoly {
    SparsePoly::from(&cyclotomic(k)).half_of_reciprocal(k).expect("a cyclotomic polynomial is reciprocal")
}

fn imaginary(k: u64) -> ZPoly {
    let layers = [ZPoly::from_words(&[2, 0, 1]), real_half(k)].map(|g| Layer::Plain((&g).into()));
    expand(&layers).expect("the coefficients have fewer bits than twice the degree")
}

/// Such a factor of f, perhaps f itself, whose degree is wanted. It is proved by exact division.
pub fn find(f: &ZPoly, is_wanted: impl Fn(usize) -> bool) -> Option<ZPoly> {
    let orders = (0..).zip(totients(2 * ORDER_RATIO * f.degree())).skip(3);
    orders.filter(|&(_, phi)| is_wanted(phi) || is_wanted(phi / 2)).find_map(|(k, phi)| {
        let (field, z) = root_of_unity(2 * k);
        let ring = PolyRing::new(field);
        let inverse = field.inverse(&z);
        let reduced = ring.reduce(f);
        let square = field.mul(&z, &z);
        let candidates = [
            (phi, square, cyclotomic as fn(u64) -> ZPoly),
            (phi / 2, field.add(&square, &field.mul(&inverse, &inverse)), real_half),
            (phi, field.sub(&z, &inverse), imaginary),
        ];
        let likely =
            candidates.into_iter().filter(|(degree, root, _)| is_wanted(*degree) && ring.evaluate(&reduced, root) == 0);
        likely.map(|(.., minimal)| minimal(k)).find(|g| f.exact_quotient(g).is_some())
    })
}

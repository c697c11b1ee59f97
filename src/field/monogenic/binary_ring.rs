//! Generators of O_K where it is the ring of a binary form F, as for many polynomials that are not monic.
//!
//! If F(x, y) = ±1, a change of variables makes F monic, and its root then generates the ring (Birch and Merriman).
//! Such generators are often far too long for a search.

use crate::arith::integer::{exact_root, power};
use crate::field::integers::Integers;
use crate::field::thue::{bezout, small};
use crate::poly::binary_form::{BinaryForm, Point};
use crate::poly::complex_roots::places;
use crate::poly::dense::ZPoly;
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;

const SOLUTION_BITS: i64 = 64;

/// The form F with the root θ/a, if its discriminant is that of the field.
fn form(ring: &Integers) -> Option<BinaryForm> {
    let n = ring.degree() as u64;
    let a = exact_root(&ring.index, (n - 1) * (n - 2) / 2)?;
    BinaryForm { f: ring.f.stretched(&a), degree: ring.degree() }.divided(&power(&a, n - 1))
}

/// For sx + ty = 1 and ρ = θ/a, the element (sρ + t) F(x, y)/(x - ρy).
fn generator(ring: &Integers, form: &BinaryForm, point: &Point) -> Option<Vec<BigInt>> {
    let [x, y] = point;
    let n = form.degree as u64;
    let ([s, t], _) = bezout(point);
    let difference = &ZPoly::new(vec![form.value(point)]) - &form.f.scaled(&power(y, n));
    let in_rho = &difference.exact_quotient(&ZPoly::new(vec![x.clone(), -y]))? * &ZPoly::new(vec![t, s]);
    let a = form.f.leading();
    let in_theta: ZPoly =
        in_rho.padded(form.degree + 1).iter().zip((0..=n).rev()).map(|(c, k)| c * power(&a, k)).collect();
    let coordinates = ring.order.coordinates(&Polynomial::new(in_theta.div_rem(&ring.f).1, power(&a, n)))?;
    Some(coordinates[1..].to_vec())
}

/// The coordinates of those that come from small solutions.
pub fn generators(ring: &Integers) -> Option<Vec<Vec<BigInt>>> {
    let form = form(ring)?;
    let (reduced, change) = form.reduced();
    let roots = places(&reduced.f, 2 * SOLUTION_BITS + 16 + reduced.f.height_bits() as i64)?;
    let points = small::search(&reduced, &roots, SOLUTION_BITS).found;
    Some(points.iter().filter_map(|point| generator(ring, &form, &change.image(point))).collect())
}

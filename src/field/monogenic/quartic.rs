//! The elements of a quartic ring with a given index, by the method of Gaál, Pethő and Pohst.
//!
//! The index form is R(B, A), for a binary cubic form R and two quadratic forms A and B. So an element of index m lies
//! on the conic uA = vB, where R(u, v) = ±m. Along that conic, the equation becomes a quartic Thue equation.

use super::cubic;
use super::ternary::{Ternary, Vector, combination, saturated};
use crate::arith::integer::residue;
use crate::arith::lattice::sublattices;
use crate::field::integers::Integers;
use crate::field::thue::{self, Solutions, Steps, Wanted, bezout};
use crate::field::working::{Working, note};
use crate::poly::binary_form::{BinaryForm, Point};
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;
use std::array::from_fn;

pub struct IndexForm {
    pub a: Ternary,
    pub b: Ternary,
    /// R(u, v), the determinant of uA - vB.
    pub resolvent: BinaryForm,
}

impl IndexForm {
    pub fn new(ring: &Integers) -> Self {
        let [d, c, b, a] = [0, 1, 2, 3].map(|i| ring.f.coefficient(i));
        let number = BigInt::from;
        // The two forms for the coordinates on θ, θ^2 and θ^3.
        let first = [number(1), b.clone(), &b * &b - &a * &c + d, -&a, &a * &a - &b * 2, c - &a * &b];
        let second = [number(0), number(1), b, number(0), number(-1), -a];
        let (numerators, denominators) = (ring.order.numerators(), ring.order.denominators());
        let rows: [Vector; 3] =
            from_fn(|i| from_fn(|j| numerators[i + 1].coefficient(j + 1) * (&denominators[3] / &denominators[i + 1])));
        let [first, second] = [first, second].map(|form| Ternary::from_coefficients(form).on(&rows));
        let [a, b] = saturated(&first, &second);
        let values = (0..4).map(|u| a.plus(&number(u), &number(-1), &b).determinant());
        let resolvent = BinaryForm { f: ZPoly::interpolate(values.collect()), degree: 3 };
        // The index form is a rational multiple of R(B, A), and this shows that the factor is ±1.
        assert_eq!(resolvent.discriminant(), ring.discriminant);
        Self { a, b, resolvent }
    }

    /// The elements with (B, A) = ±(u, v). The ring of one has index m, and uA - vB is m times a form of determinant ±1
    /// on it.
    fn over(&self, point: &Point, m: u64, wanted: Wanted, steps: &mut Steps, working: &Working) -> Solutions<Vector> {
        let [u, v] = point;
        let conic = self.a.plus(u, &-v, &self.b);
        let ([s, t], common) = bezout(point);
        let other = self.b.plus(&s, &t, &self.a);
        // Modulo 2m, since the value of a form is half its product.
        let h = conic.0.each_ref().map(|row| row.each_ref().map(|x| u128::from(residue(x, 2 * m))));
        let product = |x: &[u64; 3], y: &[u64; 3]| {
            (0..9).map(|k| h[k / 3][k % 3] * u128::from(x[k / 3]) * u128::from(y[k % 3])).sum::<u128>()
        };
        let mut tests = 0;
        let bases = sublattices::of_index(m, &mut |rows| {
            tests += 1;
            let (last, before) = (&rows[rows.len() - 1], &rows[..rows.len() - 1]);
            before.iter().all(|row| product(row, last) % u128::from(m) == 0)
                && product(last, last) % u128::from(2 * m) == 0
        });
        if steps.spend(2 * tests).is_none() {
            return Solutions::unknown();
        }
        let on_sublattice = |basis: [[u64; 3]; 3]| {
            let basis: [Vector; 3] = basis.map(|row| row.map(Into::into));
            let rows = conic.on(&basis).divided(&m.into()).conic_basis().map(|row| combination(&row, &basis));
            let form = BinaryForm { f: other.on(&rows).on_parabola(), degree: 4 }.divided(&common)?;
            note!(working, "For (u, v) = ({u}, {v}), the conic uA = vB has the points (x, y, z) = ±({}).", {
                let coordinate =
                    |j: usize| BinaryForm { f: (0..3).rev().map(|i| rows[i][j].clone()).collect(), degree: 2 };
                crate::poly::print::list((0..3).map(|j| coordinate(j).in_letters(['p', 'q'])))
            });
            note!(working, "  That leaves {} = ±1.", form.in_letters(['p', 'q']));
            let solutions = thue::solve(&form, wanted, steps, working);
            note!(working, "  {}", solutions.in_words("(p, q)"));
            Some(solutions.map(|[p, q]| combination(&[&p * &p, p * &q, &q * &q], &rows)))
        };
        Solutions::of_cases(bases.into_iter().filter_map(on_sublattice), wanted)
    }

    pub fn with_index(&self, m: u64, wanted: Wanted, steps: &mut Steps, working: &Working) -> Solutions<Vector> {
        note!(working, "First solve R(u, v) = ±{m}.");
        let mut points = cubic::with_index(&self.resolvent, m, Wanted::All, steps, working);
        thue::up_to_sign(&mut points.found);
        note!(working, "  {}", points.in_words("(u, v)"));
        let solutions =
            Solutions::of_cases(points.found.iter().map(|point| self.over(point, m, wanted, steps, working)), wanted);
        Solutions { is_complete: solutions.is_complete && points.is_complete, ..solutions }
    }
}

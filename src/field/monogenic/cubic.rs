//! The elements of a cubic ring with a given index.

use crate::arith::integer::residue;
use crate::arith::lattice::sublattices;
use crate::field::integers::Integers;
use crate::field::thue::{self, Solutions, Steps, Wanted};
use crate::field::working::Working;
use crate::poly::binary_form::{BinaryForm, Point, Substitution};
use crate::poly::dense::ZPoly;

/// The index of x ω_1 + y ω_2 is the determinant of it and its square.
pub fn index_form(ring: &Integers) -> BinaryForm {
    let [xx, xy, yy] = [(1, 1), (2, 1), (2, 2)].map(|(i, j)| ring.product(i, j));
    let coefficients = vec![-&yy[1], &yy[2] - &xy[1] * 2, &xy[2] * 2 - &xx[1], xx[2].clone()];
    BinaryForm { f: ZPoly::new(coefficients), degree: 3 }
}

/// The solutions of F = ±m, for a cubic form whose discriminant is not 0. F is the index form of a ring (Delone and
/// Faddeev). A solution generates a subring of index m, whose index form is F/m on a sublattice of that index.
pub fn with_index(form: &BinaryForm, m: u64, wanted: Wanted, steps: &mut Steps, working: &Working) -> Solutions<Point> {
    if steps.spend(4 * m).is_none() {
        return Solutions::unknown();
    }
    let coefficients = [3, 2, 1, 0].map(|i| residue(&form.f.coefficient(i), m));
    let is_zero = |[x, y]: [u64; 2]| {
        coefficients.iter().fold((0, 1), |(value, power), c| ((value * x + c * power) % m, power * y % m)).0 == 0
    };
    let on_sublattice = |basis: [[u64; 2]; 2]| {
        let change = Substitution(basis.map(|row| row.map(Into::into)));
        let subring = form.substituted(&change).divided(&m.into())?;
        Some(thue::solve(&subring, wanted, steps, working).map(|point| change.image(&point)))
    };
    let bases = sublattices::of_index(m, &mut |rows| is_zero(rows[rows.len() - 1]));
    Solutions::of_cases(bases.into_iter().filter_map(on_sublattice), wanted)
}

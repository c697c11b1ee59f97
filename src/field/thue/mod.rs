//! All solutions of a cubic or quartic Thue equation F(x, y) = ±1, with no class group and no fundamental units.
//!
//! `products.rs` finds independent units. With them `first_bound.rs` bounds y, `bound.rs` reduces that bound, and
//! `small.rs` tries all that is below it. docs/monogenic.md has the proof.

mod bound;
mod elimination;
mod first_bound;
mod products;
mod relations;
pub mod small;
#[cfg(test)]
mod tests;

use super::working::{Working, note};
use crate::arith::balls::complex::Complex;
use crate::arith::integer::{exact_root, gcd_cofactor, residue};
use crate::arith::interrupt;
use crate::poly::binary_form::{BinaryForm, Point, Substitution};
use crate::poly::complex_roots::places;
use crate::poly::factoring::factor_z::irreducible_factors;
use crate::poly::print::list;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// Moduli at which cubic and quartic forms often miss 1 and -1.
const MODULI: [&[u64]; 2] = [&[2, 7, 9], &[3, 5, 16, 13]];

/// Solutions with so many bits are sought before any proof.
const SMALL_BITS: i64 = 24;

/// The work of an equation before its proof, in steps.
const STEPS_OF_EQUATION: u64 = 4000;

/// The work that is left, in steps of 10 to 40 ns. It is counted, so that results repeat on any machine.
pub struct Steps(pub u64);

impl Steps {
    pub fn spend(&mut self, steps: u64) -> Option<()> {
        interrupt::check();
        let left = self.0.checked_sub(steps);
        self.0 = left.unwrap_or(0);
        left.map(|_| ())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    One,
    All,
}

/// Solutions of some equation, up to sign.
pub struct Solutions<T> {
    pub found: Vec<T>,
    /// Whether it is proved that there are no others.
    pub is_complete: bool,
}

impl<T> Solutions<T> {
    pub fn all(found: Vec<T>) -> Self {
        Self { found, is_complete: true }
    }

    pub fn unknown() -> Self {
        Self { found: Vec::new(), is_complete: false }
    }

    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Solutions<U> {
        Solutions { found: self.found.into_iter().map(change).collect(), is_complete: self.is_complete }
    }

    /// Joins those of several cases, as far as they are wanted.
    pub fn of_cases(cases: impl Iterator<Item = Self>, wanted: Wanted) -> Self {
        let mut all = Self::all(Vec::new());
        for case in cases {
            all.found.extend(case.found);
            all.is_complete &= case.is_complete;
            if wanted == Wanted::One && !all.found.is_empty() {
                return Self { is_complete: false, ..all };
            }
        }
        all
    }
}

impl Solutions<Point> {
    /// A sentence for the working.
    pub fn in_words(&self, letters: &str) -> String {
        let points = list(self.found.iter().map(|[x, y]| format!("({x}, {y})")));
        match (self.found.is_empty(), self.is_complete) {
            (true, true) => "There is no solution.".into(),
            (true, false) => "No solution was found, but the proof is past the effort.".into(),
            (false, true) => format!("Up to sign, the solutions are {letters} = {points}."),
            (false, false) => format!("Some solutions are {letters} = {points}; the proof is past the effort."),
        }
    }
}

/// Sorts vectors, and keeps one of v and -v.
pub fn up_to_sign<V: AsMut<[BigInt]> + Ord>(vectors: &mut Vec<V>) {
    for vector in vectors.iter_mut().map(AsMut::as_mut) {
        if vector.iter().rfind(|x| !x.is_zero()).is_some_and(Signed::is_negative) {
            vector.iter_mut().for_each(|x| *x = -std::mem::take(x));
        }
    }
    vectors.sort();
    vectors.dedup();
}

/// (s, t) with sx + ty = gcd(x, y), and that gcd.
pub fn bezout([x, y]: &Point) -> (Point, BigInt) {
    if y.is_zero() {
        return ([x.signum(), BigInt::ZERO], x.abs());
    }
    let (g, s) = gcd_cofactor(x, &y.abs());
    let t = (&g - &s * x) / y;
    ([s, t], g)
}

/// F modulo a small q.
fn modulo(form: &BinaryForm, q: u64) -> impl Fn(u64, u64) -> u64 {
    let coefficients: Vec<u64> = (0..=form.degree).rev().map(|i| residue(&form.f.coefficient(i), q)).collect();
    move |x, y| coefficients.iter().fold((0, 1), |(value, power), c| (value * x + c * power, power * y)).0 % q
}

fn misses_units(form: &BinaryForm, q: u64) -> bool {
    let value = modulo(form, q);
    !(0..q).any(|x| (0..q).any(|y| [1, q - 1].contains(&value((x + y + 1) % q, y))))
}

/// A rational zero of a primitive cubic form, if it has one. `None` if that is undecided.
fn rational_zero(form: &BinaryForm) -> Option<Option<Point>> {
    if form.f.degree() < form.degree {
        return Some(Some([BigInt::one(), BigInt::ZERO]));
    }
    let has_no_zero = |p: u64| {
        let value = modulo(form, p);
        value(1, 0) != 0 && (0..p).all(|x| value(x, 1) != 0)
    };
    if [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().any(has_no_zero) {
        return Some(None);
    }
    let linear = irreducible_factors(&form.f)?.into_iter().find(|factor| factor.degree() == 1);
    Some(linear.map(|factor| [-factor.coefficient(0), factor.coefficient(1)]))
}

/// With the zero moved to (1, 0), the cubic form is y (ax^2 + bxy + cy^2). So y = 1, up to sign.
fn of_reducible(form: &BinaryForm, zero: Point) -> Vec<Point> {
    let ([s, t], _) = bezout(&zero);
    let change = Substitution([zero, [-t, s]]);
    let quadratic = form.substituted(&change).f;
    let [c, b, a] = [0, 1, 2].map(|i| quadratic.coefficient(i));
    let roots = [-1, 1].into_iter().filter_map(|value: i32| exact_root(&(&b * &b - &a * (&c - value) * 4), 2));
    let numerators = roots.flat_map(|root| [&root - &b, -root - &b]);
    let points = numerators.map(|numerator| [numerator / (&a * 2), BigInt::one()]).map(|point| change.image(&point));
    points.filter(|point| form.value(point).magnitude().is_one()).collect()
}

/// The solutions with a large y, for a reduced form.
fn large_solutions(form: &BinaryForm, rough: &[Complex], steps: &mut Steps, working: &Working) -> Option<Vec<Point>> {
    let products = products::find(form, rough, steps)?;
    let mut found = Vec::new();
    let mut most_bits = 0;
    for (root, bits) in bound::at_real_roots(form, &products, steps)? {
        found.extend(small::among_convergents(form, &root, bits)?);
        most_bits = most_bits.max(bits);
    }
    note!(
        working,
        "  Products of {} numbers x - ρy give units of full rank. With them Matveev's theorem bounds y, and lattice \
         reduction brings that down to |y| < 2^{most_bits}. The convergents of the real roots ρ are tried that far.",
        products.points.len()
    );
    Some(found)
}

fn of_irreducible(form: &BinaryForm, wanted: Wanted, steps: &mut Steps, working: &Working) -> Solutions<Point> {
    let (form, change) = form.reduced();
    let Some(roots) = places(&form.f, 2 * SMALL_BITS + 16 + form.f.height_bits() as i64) else {
        return Solutions::unknown();
    };
    let mut solutions = small::search(&form, &roots, SMALL_BITS);
    if !roots.iter().any(Complex::is_real) {
        note!(working, "  The form is definite, so all solutions are small.");
    } else if solutions.is_complete && (wanted == Wanted::All || solutions.found.is_empty()) {
        let large = large_solutions(&form, &roots, steps, working);
        solutions.is_complete = large.is_some();
        solutions.found.extend(large.into_iter().flatten());
    } else {
        solutions.is_complete = false;
    }
    solutions.map(|point| change.image(&point))
}

/// F is a cubic form whose discriminant is not 0, or an irreducible quartic form.
pub fn solve(form: &BinaryForm, wanted: Wanted, steps: &mut Steps, working: &Working) -> Solutions<Point> {
    let content = form.f.content_with(&BigInt::ZERO);
    let missed = MODULI[form.degree - 3].iter().find(|&&q| misses_units(form, q)).map(|&q| BigInt::from(q));
    if let Some(q) = missed.or(Some(content).filter(|content| !content.is_one())) {
        note!(working, "  The form is never ±1 modulo {q}.");
        return Solutions::all(Vec::new());
    }
    let zero = if form.degree == 3 { rational_zero(form) } else { Some(None) };
    let mut solutions = match steps.spend(STEPS_OF_EQUATION).and(zero) {
        None => Solutions::unknown(),
        Some(None) => of_irreducible(form, wanted, steps, working),
        Some(Some(zero)) => {
            note!(working, "  The form has a linear factor, and both factors must be ±1.");
            Solutions::all(of_reducible(form, zero))
        }
    };
    up_to_sign(&mut solutions.found);
    solutions
}

//! Whether O_K has a generator, by the cheapest argument that settles it.

use super::ternary::Vector;
use super::{Monogeneity, binary_ring, cubic, quartic, search};
use crate::arith::integer::{divides, exact_root, power};
use crate::arith::primality::is_prime_word;
use crate::arith::primes::primes_between;
use crate::field::common_index::Generator;
use crate::field::integers::Integers;
use crate::field::local::Local;
use crate::field::thue::{Solutions, Steps, Wanted, up_to_sign};
use crate::field::working::{Working, note};
use crate::poly::binary_form::BinaryForm;
use crate::poly::print::list;
use crate::poly::rational::Polynomial;
use crate::poly::resultant::discriminant;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The steps for the index form equation at effort 0. Each further level allows twice as many.
const LEAST_STEPS: u64 = 25_000_000;

/// The steps for the minimal index. Up to effort 4 they stay well within a second, since `monogenic` always seeks it.
fn steps_of_minimal_index(effort: u32) -> Steps {
    Steps(2_000_000 * (u64::from(effort.min(4)) + 2) * 3u64.pow(effort.saturating_sub(4)))
}

/// The index form of a field of degree 3 or 4.
enum IndexForm {
    Cubic(BinaryForm),
    Quartic(Box<quartic::IndexForm>),
}

impl IndexForm {
    fn new(ring: &Integers) -> Option<Self> {
        match ring.degree() {
            3 => Some(Self::Cubic(cubic::index_form(ring))),
            4 => Some(Self::Quartic(Box::new(quartic::IndexForm::new(ring)))),
            _ => None,
        }
    }

    fn with_index(&self, m: u64, wanted: Wanted, steps: &mut Steps, working: &Working) -> Solutions<Vec<BigInt>> {
        match self {
            Self::Cubic(form) => {
                let solutions = cubic::with_index(form, m, wanted, steps, working);
                note!(working, "  {}", solutions.in_words("(x, y)"));
                solutions.map(Vec::from)
            }
            Self::Quartic(form) => form.with_index(m, wanted, steps, working).map(|x: Vector| x.into()),
        }
    }
}

impl Integers {
    fn describe_index_form(&self, working: &Working) {
        if !working.is_on() {
            return;
        }
        let (d, index) = (&self.discriminant, &self.index);
        note!(working, "The field has the discriminant {d}, and the root has the index {index}.");
        note!(working, "An integral basis is {}.", list(self.order.basis()));
        let n = self.degree();
        match IndexForm::new(self) {
            Some(IndexForm::Cubic(form)) => {
                note!(working, "Call it 1, ω_1, ω_2. The index of x ω_1 + y ω_2 is |I(x, y)|, for the index form");
                note!(working, "  I = {form}.");
            }
            Some(IndexForm::Quartic(form)) => {
                note!(
                    working,
                    "Call it 1, ω_1, ω_2, ω_3. The index of x ω_1 + y ω_2 + z ω_3 is |I(x, y, z)|, for the index form"
                );
                note!(working, "  I = ±R(B, A), where R(u, v) = {},", form.resolvent.in_letters(['u', 'v']));
                note!(working, "  A = {} and", form.a);
                note!(working, "  B = {}.", form.b);
            }
            None if n > 2 => note!(
                working,
                "The index of γ is |I(γ)|, where the index form I is the determinant of 1, γ, ..., γ^{} on that basis. It \
                 has degree {} in {} variables.",
                n - 1,
                n * (n - 1) / 2,
                n - 1
            ),
            None => {}
        }
    }

    fn common_index_divisors(&self) -> impl Iterator<Item = u32> {
        let n = self.degree();
        let is_common =
            move |p: BigInt| divides(&p, &self.index) && Local::new(&self.f, &p).is_common_index_divisor(n, &p);
        primes_between(2, n as u64 - 1).into_iter().filter(move |&p| is_common(p.into()))
    }

    /// A cyclic field of prime degree n > 3 is monogenic only if it is the real cyclotomic field of conductor 2n + 1
    /// (M.-N. Gras). In prime degree, a field is cyclic if it holds two roots of one irreducible polynomial.
    fn is_excluded_by_gras(&self) -> bool {
        let n = self.degree() as u64;
        let conductor = (n > 3 && is_prime_word(n)).then(|| exact_root(&self.discriminant, n - 1)).flatten();
        let polynomials =
            conductor.filter(|conductor| *conductor != (2 * n + 1).into()).and_then(|_| self.shortest_generators());
        polynomials.is_some_and(|all| (1..all.len()).any(|i| all[..i].contains(&all[i])))
    }

    fn obstruction(&self, working: &Working) -> Option<Monogeneity> {
        if let Some(p) = self.common_index_divisors().next() {
            note!(working, "So every value of I is divisible by {p}.");
            return Some(Monogeneity::of_common_index_divisor(p.into()));
        }
        if self.is_excluded_by_gras() {
            note!(working, "The field is cyclic of prime degree, and is not the real subfield of a cyclotomic field.");
            return Some(Monogeneity::no("Gras's theorem on cyclic fields of prime degree".into()));
        }
        self.local_obstruction(working).map(Monogeneity::no)
    }

    fn root(&self) -> Generator {
        Generator {
            element: Polynomial::from_coefficients([0, 1]),
            minimal_polynomial: Polynomial::integral(self.f.clone()),
        }
    }

    /// One element of a class, if its discriminant shows that it has this index.
    fn with_checked_index(&self, coordinates: &[BigInt], index: u64) -> Option<Generator> {
        let (element, f) = self.centred(&self.element(coordinates)).swap_remove(0);
        let has_index = discriminant(&f) == &self.discriminant * power(&index.into(), 2);
        has_index.then(|| Generator { element, minimal_polynomial: Polynomial::integral(f) })
    }

    /// One for each class, with the root first if it is one, and then by the size of their polynomials.
    fn checked_generators(&self, mut classes: Vec<Vec<BigInt>>) -> Vec<Generator> {
        up_to_sign(&mut classes);
        classes.retain(|x| !(self.index.is_one() && x[0].is_one() && x[1..].iter().all(Zero::is_zero)));
        let check = |x: &Vec<BigInt>| self.with_checked_index(x, 1).expect("a solution has the index 1");
        let mut generators: Vec<Generator> = classes.iter().map(check).collect();
        generators.sort_by_cached_key(|found| {
            found.minimal_polynomial.numerator.coefficients().iter().map(Signed::abs).sum::<BigInt>()
        });
        self.index.is_one().then(|| self.root()).into_iter().chain(generators).collect()
    }

    fn by_equation(&self, form: &IndexForm, working: &Working) -> Monogeneity {
        note!(working, "The generators are the solutions of I = ±1.");
        let Solutions { found, is_complete } =
            form.with_index(1, Wanted::All, &mut Steps(LEAST_STEPS << self.effort), working);
        let generators = self.checked_generators(found);
        match (generators.is_empty(), is_complete) {
            (true, true) => Monogeneity::no("the index form equation has no solution".into()),
            (true, false) => Monogeneity::unknown("the index form equation is past the effort".into()),
            (false, _) => self.yes("the index form equation has a solution", generators, is_complete),
        }
    }

    fn by_search(&self, working: &Working) -> Monogeneity {
        let Some(basis) = self.short_basis() else {
            return match self.index.is_one() {
                true => self.yes("", vec![self.root()], false),
                false => Monogeneity::unknown("the field is too large for a search".into()),
            };
        };
        let confirm = |z: &[f64]| Some(basis.on_hermite_basis(z)).filter(|x| self.with_checked_index(x, 1).is_some());
        let (mut found, radius) = search::generators(basis, self.effort, confirm);
        note!(working, "All elements were tried whose part of trace 0 has T2 <= {radius}. T2 sums the |conjugate|^2.");
        if found.is_empty() {
            found = binary_ring::generators(self).unwrap_or_default();
        }
        match self.checked_generators(found) {
            none if none.is_empty() => Monogeneity::unknown(format!("no generator has T2 <= {radius}")),
            generators => self.yes("a search found a generator", generators, false),
        }
    }

    fn yes(&self, reason: &str, generators: Vec<Generator>, complete: bool) -> Monogeneity {
        let n = self.degree() as u64;
        let answer = if self.index.is_one() { Monogeneity::of_index_one(n) } else { Monogeneity::yes(n, reason) };
        Monogeneity { generators, complete, ..answer }
    }

    /// The answer, with all generators that can be found. They are polynomials in θ.
    pub fn monogeneity(&self, working: &Working) -> Monogeneity {
        self.describe_index_form(working);
        if self.degree() <= 2 {
            let classes = Vec::from_iter((self.degree() == 2).then(|| vec![BigInt::one()]));
            return self.yes("", self.checked_generators(classes), true);
        }
        if let Some(no) = (!self.index.is_one()).then(|| self.obstruction(working)).flatten() {
            return no;
        }
        IndexForm::new(self).map_or_else(|| self.by_search(working), |form| self.by_equation(&form, working))
    }

    /// The least index of an element, for a field that is not monogenic. `None` if it is past the effort, or in general
    /// above degree 4.
    pub fn minimal_index(&self, working: &Working) -> Option<u64> {
        let divisor: u64 = self.common_index_divisors().map(u64::from).try_fold(1, u64::checked_mul)?;
        let form = IndexForm::new(self);
        let mut steps = steps_of_minimal_index(self.effort);
        for m in (divisor.max(2)..).step_by(divisor as usize) {
            if self.index.to_u64() == Some(m) {
                note!(working, "No element has a smaller index than the root.");
                return Some(m);
            }
            let solutions = form.as_ref()?.with_index(m, Wanted::One, &mut steps, &Working::default());
            if let Some(x) = solutions.found.first() {
                let found = self.with_checked_index(x, m).expect("a solution has its index");
                note!(working, "No element has an index below {m}, and {} has that index.", found.element);
                return Some(m);
            }
            if !solutions.is_complete {
                note!(working, "No element has an index below {m}. To go on is past the effort.");
                break;
            }
        }
        None
    }
}

//! The Galois group up to degree 8, by Stauduhar's descent with p-adic roots (Geissler and Klüners).
//!
//! Let the group lie in G, and let F have the stabiliser H in G. The m conjugates of F are the roots of a resolvent R
//! over Z. If the group lies in a conjugate of H, one root is an integer; if a simple root is one, the converse holds.
//! Suppose that all roots are below B, and that one is congruent to an integer c below B modulo p^k > (2B)^m. Then R(c)
//! is a multiple of p^k and smaller than it, so it is 0.

use super::GaloisLimit;
use super::blocks::Blocks;
use super::names::Transitive;
use super::roots::{Invariant, SLACK, SplitPolynomial, reordered};
use super::table::{Groups, Permutation, Resolvent, Subgroup};
use crate::arith::integer::is_square;
use crate::arith::modulus::{Modulus, Word};
use crate::arith::montgomery::with_odd_modulus;
use crate::arith::rng::Rng;
use crate::field::working::{Working, note};
use crate::poly::dense::ZPoly;
use crate::poly::factoring::cycle_types::{cycle_types, roots};
use crate::poly::lazy::logarithm;
use crate::poly::print::list;
use num_bigint::BigInt;

/// No proof takes a larger power of p. It would take about a minute.
pub const PRECISION_BITS: u64 = 1 << 20;

/// The first power of p fits two words.
const FIRST_BITS: u64 = 106;

/// With so many bits beyond the bound, a root that is no integer seldom looks like one.
const SPARE_BITS: u64 = 16;

/// A random transformation separates the roots of a resolvent almost surely, so these never run out in practice.
const MOST_TRANSFORMATIONS: u64 = 200;

/// If this many primes leave a group open, it pays to look whether f is a composition.
const PRIMES_BEFORE_DECOMPOSING: usize = 16;

/// What is proved so far.
struct Bounds<'a> {
    table: &'static Groups,
    degree: usize,
    /// The place of a group that holds the Galois group.
    upper: usize,
    /// The groups that have the right parity, and all cycle types that were seen.
    possible: u64,
    working: &'a Working,
}

impl Bounds<'_> {
    fn is_possible(&self, place: usize) -> bool {
        self.possible >> place & 1 == 1
    }

    fn name(&self, place: usize) -> Transitive {
        Transitive::Listed { degree: self.degree, number: place + 1 }
    }

    /// The even part of an odd group, if the discriminant puts the Galois group there.
    fn even_part(&self, place: usize) -> Option<&'static Subgroup> {
        let table = self.table;
        let is_even = |place: usize| table.even >> place & 1 == 1;
        let must_descend = !is_even(place) && self.possible & !table.even == 0;
        must_descend.then(|| table.groups[place].subgroups.iter().find(|subgroup| is_even(subgroup.place)))?
    }

    /// The Galois group, if no roots are needed to tell it.
    fn settled(&self) -> Option<usize> {
        let place = self.even_part(self.upper).map_or(self.upper, |even| even.place);
        self.table.groups[place].subgroups.iter().all(|subgroup| !self.is_possible(subgroup.place)).then_some(place)
    }

    fn use_blocks(&mut self, blocks: Option<&Blocks>) {
        let Some(blocks) = blocks else { return };
        self.upper = self.table.wreath_product(blocks.size(), self.degree / blocks.size());
        note!(
            self.working,
            "f is a polynomial in {blocks}, so its roots fall into blocks of {}, and the group lies in {}.",
            blocks.size(),
            self.name(self.upper).title()
        );
    }

    fn conclude(&self, place: usize) -> Transitive {
        note!(self.working, "No smaller transitive group is left, so the group is {}.", self.name(place).title());
        self.name(place)
    }
}

/// For a monic irreducible f of degree up to 8.
pub fn group(f: &ZPoly, discriminant: &BigInt, working: &Working) -> Result<Transitive, GaloisLimit> {
    let n = f.degree();
    let table = Groups::of_degree(n);
    let is_even = is_square(discriminant);
    match is_even {
        true => {
            note!(working, "f is irreducible and its discriminant is a square, so the group is transitive and even.")
        }
        false => {
            note!(working, "f is irreducible and its discriminant is no square, so the group is transitive and odd.")
        }
    }
    let all = u64::MAX >> (64 - table.groups.len());
    let possible = if is_even { table.even } else { all & !table.even };
    let mut bounds = Bounds { table, degree: n, upper: table.groups.len() - 1, possible, working };
    let mut blocks = Blocks::of_terms(f);
    bounds.use_blocks(blocks.as_ref());
    if let Some(place) = bounds.settled() {
        return Ok(bounds.conclude(place));
    }
    let mut split_prime = None;
    for (tried, (p, cycle_type)) in cycle_types(f, discriminant).enumerate() {
        let before = (bounds.possible, bounds.upper);
        bounds.possible &= table.with_cycle_type(cycle_type);
        if bounds.possible != before.0 {
            let left = bounds.possible.count_ones();
            let degrees = || list(cycle_type.lengths(n));
            note!(working, "Modulo {p} the factors have the degrees {}. Groups that remain: {left}.", degrees());
        }
        if tried == PRIMES_BEFORE_DECOMPOSING && blocks.is_none() {
            blocks = Blocks::of_composition(f);
            bounds.use_blocks(blocks.as_ref());
        }
        if (bounds.possible, bounds.upper) != before
            && let Some(place) = bounds.settled()
        {
            return Ok(bounds.conclude(place));
        }
        split_prime = split_prime.or(cycle_type.is_split(n).then_some(p));
        // A large group is quicker to prove by more primes than by its resolvents.
        if split_prime.is_some() && (blocks.is_some() || tried >= PRIMES_BEFORE_DECOMPOSING) {
            break;
        }
    }
    let p = split_prime.ok_or(GaloisLimit::NoSplitPrime)?;
    let mut residues = roots(f.coefficients(), p);
    if let Some(blocks) = blocks {
        residues.sort_by_cached_key(|&x| blocks.value(x.into(), Word::of(p.into())));
    }
    note!(working, "f splits modulo {p}. Its roots in Z_{p} are {} modulo {p}.", list(&residues));
    let split = SplitPolynomial { f, p, residues };
    let transformation = ZPoly::from_words(&[0, 1]);
    Descent { root_bound: split.root_bound(), bounds, split, transformation, transformations: 0, ruled_out: 0 }.run()
}

/// Why a descent in one ring stops short.
enum Halt {
    /// It needs a modulus with more bits than these.
    Precision(u64),
    Limit(GaloisLimit),
}

/// What one resolvent says.
enum Verdict {
    /// With the roots in this order, the Galois group lies in the standard copy of the subgroup.
    Inside(Permutation),
    Outside,
    RepeatedRoot,
}

/// Invariant: with the roots in their present order, the Galois group lies in the standard copy of `bounds.upper`.
struct Descent<'a> {
    bounds: Bounds<'a>,
    split: SplitPolynomial<'a>,
    root_bound: f64,
    /// Invariants are evaluated at the values of this polynomial at the roots (Tschirnhaus).
    transformation: ZPoly,
    transformations: u64,
    /// So many of the first subgroups of the present group do not hold the Galois group.
    ruled_out: usize,
}

impl Descent<'_> {
    fn run(mut self) -> Result<Transitive, GaloisLimit> {
        let mut bits = FIRST_BITS;
        while bits <= PRECISION_BITS {
            let precision = self.split.precision(bits);
            match with_odd_modulus!(&self.split.modulus(precision), |ring| self.descend(&ring, precision, bits)) {
                Ok(()) => return Ok(self.bounds.conclude(self.bounds.upper)),
                Err(Halt::Precision(needed)) => bits = needed.max(2 * bits),
                Err(Halt::Limit(limit)) => return Err(limit),
            }
        }
        Err(GaloisLimit::Precision)
    }

    /// Goes down as far as it can, modulo p^precision > 2^bits.
    fn descend<M: Modulus>(&mut self, ring: &M, precision: u64, bits: u64) -> Result<(), Halt> {
        let table = self.bounds.table;
        let working = self.bounds.working;
        let mut roots = self.split.roots(ring, precision);
        loop {
            if let Some(even) = self.bounds.even_part(self.bounds.upper) {
                note!(working, "The group is even, so it lies in {}.", self.bounds.name(even.place).title());
                self.enter(even, &even.conjugator, &mut roots);
            }
            let group = &table.groups[self.bounds.upper];
            let Some(subgroup) = group.subgroups.get(self.ruled_out) else { return Ok(()) };
            let is_open = self.bounds.is_possible(subgroup.place);
            let Some(resolvent) = is_open.then(|| table.resolvent(group, subgroup)).flatten() else {
                self.ruled_out += 1;
                continue;
            };
            let subject = |descent: &Self| {
                let [small, large] =
                    [subgroup.place, descent.bounds.upper].map(|place| descent.bounds.name(place).title());
                format!("The resolvent of degree {} for {small} in {large}", resolvent.orders.len())
            };
            match self.examine(ring, bits, &roots, resolvent)? {
                Verdict::Inside(order) => {
                    note!(working, "{} has a simple root in Z, so the group lies in the former.", subject(self));
                    self.enter(subgroup, &order, &mut roots);
                }
                Verdict::Outside => {
                    note!(working, "{} has no root in Z.", subject(self));
                    self.ruled_out += 1;
                }
                Verdict::RepeatedRoot => {
                    self.transform()?;
                    note!(
                        working,
                        "{} has a repeated root. Apply {} to the roots.",
                        subject(self),
                        self.transformation
                    );
                }
            }
        }
    }

    fn enter<T: Clone>(&mut self, subgroup: &Subgroup, order: &Permutation, roots: &mut Vec<T>) {
        *roots = reordered(roots, order);
        self.split.residues = reordered(&self.split.residues, order);
        self.bounds.upper = subgroup.place;
        self.ruled_out = 0;
    }

    /// Takes a transformation of higher degree, and later with larger coefficients.
    fn transform(&mut self) -> Result<(), Halt> {
        self.transformations += 1;
        if self.transformations > MOST_TRANSFORMATIONS {
            return Err(Halt::Limit(GaloisLimit::Precision));
        }
        let degree = (1 + self.transformations as usize).min(self.bounds.degree - 1);
        let mut rng = Rng::new(self.transformations);
        let middle = (1..degree).map(|_| 1 + rng.below(self.transformations));
        self.transformation = std::iter::once(0).chain(middle).chain([1]).map(BigInt::from).collect();
        Ok(())
    }

    /// All roots of the resolvent are below 2 to this power.
    fn root_bits(&self, resolvent: &Resolvent) -> u64 {
        let t = &self.transformation;
        let of_value = logarithm(&t.coefficients().iter().sum()) + t.degree() as f64 * self.root_bound;
        let degree: u8 = resolvent.exponents.iter().sum();
        let terms = resolvent.terms.len() / resolvent.exponents.len();
        ((terms as f64).log2() + f64::from(degree) * of_value + SLACK) as u64 + 1
    }

    fn examine<M: Modulus>(
        &self,
        ring: &M,
        bits: u64,
        roots: &[M::Residue],
        resolvent: &Resolvent,
    ) -> Result<Verdict, Halt> {
        let root_bits = self.root_bits(resolvent);
        if root_bits + SPARE_BITS > bits {
            return Err(Halt::Precision(root_bits + SPARE_BITS));
        }
        let invariant = Invariant::new(ring, roots, &self.transformation, resolvent);
        let values: Vec<M::Residue> = resolvent.orders.iter().map(|order| invariant.at(order)).collect();
        let small = |value: &M::Residue| Some(ring.lift(value)).filter(|c| c.bits() <= root_bits);
        let proof_bits = (root_bits + 1) * values.len() as u64;
        let mut verdict = Verdict::Outside;
        for (value, order) in values.iter().zip(&resolvent.orders) {
            let Some(c) = small(value).or_else(|| small(&ring.neg(value)).map(|c| -c)) else { continue };
            if values.iter().filter(|&other| other == value).count() > 1 {
                verdict = Verdict::RepeatedRoot;
            } else if proof_bits <= bits || self.is_congruent(resolvent, order, &c, proof_bits)? {
                return Ok(Verdict::Inside(*order));
            }
        }
        Ok(verdict)
    }

    /// Whether one root of the resolvent is c, modulo a power of p with more than so many bits.
    fn is_congruent(&self, resolvent: &Resolvent, order: &Permutation, c: &BigInt, bits: u64) -> Result<bool, Halt> {
        if bits > PRECISION_BITS {
            return Err(Halt::Limit(GaloisLimit::Precision));
        }
        let precision = self.split.precision(bits);
        Ok(with_odd_modulus!(&self.split.modulus(precision), |ring| {
            let roots = self.split.roots(&ring, precision);
            Invariant::new(&ring, &roots, &self.transformation, resolvent).at(order) == ring.reduce(c)
        }))
    }
}

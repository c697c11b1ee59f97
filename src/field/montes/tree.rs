//! The Montes algorithm: Newton polygons of every order, for a polynomial that may be known only in part.
//!
//! A point of a polygon is *certain* if its value is below that of the same digit of every unknown part, and below the
//! precision. Any other point is only known to lie no lower than that. What rests on certain points holds for all
//! polynomials in question; the rest is left as clusters of roots.

use super::finite_field::{IfField, Poly};
use super::valuation::{Adic, Plain, Slope, Valuation};
use crate::field::working::{Working, note};
use crate::poly::dense::ZPoly;
use crate::poly::modular::ModPoly;
use crate::poly::polygon::lower_hull;
use crate::poly::print::{list, pairs};
use crate::poly::rational::Rational;
use num_integer::Integer;

/// How much is wanted. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Goal {
    Index,
    Splitting,
    Factors,
}

/// What keeps a point from being certain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    Precision,
    /// The unknown part with this number.
    Unknown(usize),
}

/// Roots that could not be told apart. Their primes have multiples of `e` and `f`, and total degree e f `size`.
#[derive(Clone, Copy, Debug)]
pub struct Cluster {
    pub e: u64,
    pub f: u64,
    pub size: u64,
    pub doubt: Doubt,
}

/// What is proved about the repeated factors modulo p. The index is complete only if there is no cluster.
#[derive(Clone, Debug, Default)]
pub struct ProvedFacts {
    pub index: u64,
    /// The pairs (e, f).
    pub primes: Vec<(u64, u64)>,
    pub clusters: Vec<Cluster>,
}

/// One prime: its valuation, and a key that is nearer to its factor over Z_p than to any other.
pub struct Leaf<'a, M: Plain> {
    pub valuation: Valuation<'a, M>,
    pub key: ModPoly<M>,
}

/// The roots at which a key has more than the value `floor`. There are `size` times as many as its degree.
struct Branch<'a, M: Plain> {
    valuation: Valuation<'a, M>,
    key: ModPoly<M>,
    floor: i64,
    size: usize,
}

struct PolygonPoint<M: Plain> {
    digit: ModPoly<M>,
    /// A lower bound, if there is a doubt.
    value: i64,
    doubt: Option<Doubt>,
}

/// The polynomials f + t_1 g_1 + t_2 g_2 + ... for all t_i in Z_p. They agree modulo p, and are monic.
pub struct Tree<'a, M: Plain> {
    f: &'a ModPoly<M>,
    unknowns: &'a [ModPoly<M>],
    goal: Goal,
    working: &'a Working,
    branches: Vec<Branch<'a, M>>,
    pub facts: ProvedFacts,
    /// For `Goal::Factors`. The leaves of any subtree are neighbours.
    pub leaves: Vec<Leaf<'a, M>>,
}

impl<'a, M: Plain> Tree<'a, M> {
    /// Follows some irreducible factors modulo p, each given with its exponent.
    pub fn grow(
        adic: &'a Adic<M>,
        polynomials: (&'a ModPoly<M>, &'a [ModPoly<M>]),
        factors: &[(ZPoly, u64)],
        goal: Goal,
        working: &'a Working,
    ) -> Self {
        Self::try_grow(adic, polynomials, factors, goal, working).expect("p is prime")
    }

    /// The same where p may be composite. The goal must then be `Goal::Factors`.
    pub fn try_grow(
        adic: &'a Adic<M>,
        (f, unknowns): (&'a ModPoly<M>, &'a [ModPoly<M>]),
        factors: &[(ZPoly, u64)],
        goal: Goal,
        working: &'a Working,
    ) -> IfField<Self, M> {
        let root = |(phi, size): &(ZPoly, u64)| Branch {
            valuation: adic.valuation_at(phi),
            key: adic.ring.reduce(phi),
            floor: 0,
            size: *size as usize,
        };
        let branches = factors.iter().rev().map(root).collect();
        let mut tree = Self { f, unknowns, goal, working, branches, facts: ProvedFacts::default(), leaves: Vec::new() };
        while let Some(branch) = tree.branches.pop() {
            match branch.size {
                1 => tree.add_leaf(branch.valuation, branch.key),
                _ => tree.follow(adic, &branch)?,
            }
        }
        Ok(tree)
    }

    fn add_leaf(&mut self, valuation: Valuation<'a, M>, key: ModPoly<M>) {
        self.facts.primes.push((valuation.ramification() as u64, valuation.field().degree as u64));
        self.leaves.extend((self.goal == Goal::Factors).then_some(Leaf { valuation, key }));
    }

    fn points(&self, adic: &Adic<M>, Branch { valuation, key, size, .. }: &Branch<'a, M>) -> Vec<PolygonPoint<M>> {
        let digits = adic.digits(self.f, key).take(size + 1);
        let point = |digit: ModPoly<M>| {
            let value = valuation.value(&digit);
            PolygonPoint { digit, value, doubt: (value == valuation.precision()).then_some(Doubt::Precision) }
        };
        let mut points: Vec<PolygonPoint<M>> = digits.map(point).collect();
        // The last point is certain, since the residual polynomial before it was. Of equal doubts the first stays.
        for (i, unknown) in self.unknowns.iter().enumerate() {
            for (point, digit) in points[..*size].iter_mut().zip(adic.digits(unknown, key)) {
                let bound = valuation.value(&digit);
                if bound < point.value || bound == point.value && point.doubt.is_none() {
                    point.value = bound;
                    point.doubt = Some(Doubt::Unknown(i));
                }
            }
        }
        points
    }

    /// Draws the polygon of a branch, and deals with its sides from the right.
    fn follow(&mut self, adic: &Adic<M>, branch: &Branch<'a, M>) -> IfField<(), M> {
        let points = self.points(adic, branch);
        let valuation = &branch.valuation;
        let e = valuation.ramification() as u64;
        let f = valuation.field().degree as u64;
        if points[branch.size].doubt.is_some() {
            self.facts.clusters.push(Cluster { e, f, size: branch.size as u64, doubt: Doubt::Precision });
            return Ok(());
        }
        let vertices = lower_hull((0..).zip(points.iter().map(|point| point.value)));
        let index = f * lattice_points(&vertices, branch.floor);
        self.facts.index += index;
        self.explain_polygon(adic, branch, &vertices, index);
        for side in vertices.windows(2).rev() {
            let [(start, top), (end, bottom)] = [side[0], side[1]];
            if end == 1 {
                // However high the first point is, this side has one root.
                note!(self.working, "    The side of length 1 gives a prime with e = {e} and f = {f}.");
                self.add_leaf(valuation.clone(), branch.key.clone());
                break;
            }
            if let Some(doubt) = points[start as usize].doubt {
                self.facts.clusters.push(Cluster { e, f, size: end as u64, doubt });
                break;
            }
            let degree = (end - start).gcd(&(top - bottom));
            let slope = Slope { h: (top - bottom) / degree, e: (end - start) / degree };
            let on_side =
                |j: i64| Some(&points[(start + j * slope.e) as usize]).filter(|point| point.value == top - j * slope.h);
            if let Some(doubt) = (0..degree).filter_map(on_side).find_map(|point| point.doubt) {
                self.facts.clusters.push(Cluster { e: e * slope.e as u64, f, size: degree as u64, doubt });
            } else if degree == 1 && self.goal < Goal::Factors && !self.working.is_on() {
                self.facts.primes.push((e * slope.e as u64, f));
            } else {
                let residue = |j: i64| {
                    on_side(j).map_or(valuation.field().zero(), |point| valuation.residue(&point.digit, point.value))
                };
                self.split_side(adic, branch, slope, (0..=degree).map(residue).collect())?;
            }
        }
        Ok(())
    }

    /// Each factor of the residual polynomial gives a prime if it is simple, and else a new branch.
    fn split_side(
        &mut self,
        adic: &Adic<M>,
        Branch { valuation, key, .. }: &Branch<'a, M>,
        slope: Slope,
        residual: Poly<M>,
    ) -> IfField<(), M> {
        let field = valuation.field();
        let e = (valuation.ramification() * slope.e) as u64;
        let root_value = || Rational::new(slope.h.into(), e.into());
        if !adic.is_prime() {
            // The side must start here at every prime. Making its polynomial monic shows the same for its end.
            field.try_inverse(&residual[0])?;
        }
        for (part, size) in field.try_squarefree_parts(field.try_monic(residual)?)? {
            if size == 1 && self.goal < Goal::Factors {
                let degrees = if self.goal == Goal::Index { Vec::new() } else { field.factor_degrees(part) };
                let primes: Vec<(u64, u64)> = degrees.into_iter().map(|d| (e, (d * field.degree) as u64)).collect();
                note!(
                    self.working,
                    "    Where the key has value {}, the simple factors of the residual polynomial give primes with (e, f) = {}.",
                    root_value(),
                    pairs(&primes)
                );
                self.facts.primes.extend(primes);
                continue;
            }
            for psi in adic.factors(field, part) {
                note!(
                    self.working,
                    "    Where the key has value {}, the residual polynomial has a factor of degree {} to the power {size}.",
                    root_value(),
                    psi.len() - 1
                );
                let (valuation, key, floor) = valuation.augmented(key, slope, &psi)?;
                self.branches.push(Branch { valuation, key, floor, size: size as usize });
            }
        }
        Ok(())
    }

    fn explain_polygon(&self, adic: &Adic<M>, branch: &Branch<'a, M>, vertices: &[(i64, i64)], index: u64) {
        let vertex = |&(s, value): &(i64, i64)| {
            let bound = if value == branch.valuation.precision() { " or more" } else { "" };
            format!("({s}, {}{bound})", Rational::new(value.into(), branch.valuation.ramification().into()))
        };
        note!(
            self.working,
            "  Order {}: in powers of the key {}, the polygon has the vertices {}. It adds {}^{index} to the index.",
            branch.valuation.order() + 1,
            adic.ring.lift(&branch.key).centred(&adic.ring.scalars.value()),
            list(vertices.iter().map(vertex)),
            adic.p
        );
    }
}

/// The lattice points on or under a polygon, right of its start, and above the line of slope -floor through its end.
fn lattice_points(vertices: &[(i64, i64)], floor: i64) -> u64 {
    let under = |side: &[(i64, i64)]| {
        let length = side[1].0 - side[0].0;
        let height = side[0].1 - side[1].1 - floor * length;
        side[0].0 * height + (length * height - length - height + length.gcd(&height)) / 2
    };
    // A polygon with a doubtful point may dip below that line, but then its index is not used.
    vertices.windows(2).map(under).sum::<i64>().max(0) as u64
}

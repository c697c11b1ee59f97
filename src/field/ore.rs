//! Ore's method: the Newton polygon of f in powers of a repeated factor phi.
//!
//! Write f = sum of a_j phi^j and q_j = f div phi^j. If the polygon of the points (j, v(a_j)) has height y_j at j,
//! then q_j/m^floor(y_j) is integral, and by convexity these elements span a ring over Z\[theta\]. For a prime m that
//! ring is maximal at phi when every side has a squarefree residual polynomial.

use super::montes::finite_field::{Field, Poly};
use crate::arith::integer::{gcd, power, remove};
use crate::arith::modulus::{Divisor, Modulus, with_modulus};
use crate::poly::dense::ZPoly;
use crate::poly::modular::{ModPoly, PolyRing};
use crate::poly::polygon::lower_hull;
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

pub struct Polygon {
    pub phi: ZPoly,
    pub vertices: Vec<(i64, i64)>,
    /// (v(a_j), a_j/m^v(a_j)), for j up to the multiplicity of phi.
    digits: Vec<(i64, ZPoly)>,
    /// q_1, q_2, ...
    quotients: Vec<ZPoly>,
}

/// The digits and the quotients, modulo a power of m.
fn expansion<M: Modulus>(scalars: M, f: &ZPoly, phi: &ZPoly, count: u64) -> (Vec<ZPoly>, Vec<ZPoly>) {
    let ring = PolyRing::new(scalars);
    let mut rest = ring.reduce(f);
    let phi = ring.reduce(phi);
    let next = |_: u64| {
        let digit;
        (rest, digit) = ring.div_rem(&rest, &phi);
        (ring.lift(&digit), ring.lift(&rest))
    };
    (0..=count).map(next).unzip()
}

impl Polygon {
    /// The part of negative slope, for a separable f that phi divides `multiplicity` > 1 times modulo m.
    pub fn new(f: &ZPoly, phi: ZPoly, multiplicity: u64, m: &BigInt) -> Result<Self, Divisor> {
        let mut precision = (62 / m.bits()).max(3);
        loop {
            let modulus = power(m, precision);
            let (digits, quotients) = with_modulus!(&modulus, |ring| expansion(ring, f, &phi, multiplicity));
            let split = |a: ZPoly| {
                let mut content = a.content_with(&modulus);
                let v = remove(&mut content, m);
                if content.is_one() { Ok((v as i64, a.divided(&power(m, v)))) } else { Err(Divisor(gcd(&content, m))) }
            };
            let digits: Vec<(i64, ZPoly)> = digits.into_iter().map(split).collect::<Result<_, _>>()?;
            // If a_0 is far above a_1, the first side has length 1 and its exact slope does not matter.
            if digits[0].0.min(2 * digits[1].0) < precision as i64 {
                let vertices = lower_hull((0..).zip(digits.iter().map(|(v, _)| *v)));
                return Ok(Self { phi, vertices, digits, quotients });
            }
            precision *= 2;
        }
    }

    /// floor(y_j) for j = 1, 2, ...
    fn heights(&self) -> impl Iterator<Item = u64> {
        self.vertices.windows(2).flat_map(|side| {
            let [(x0, y0), (x1, y1)] = [side[0], side[1]];
            (x0 + 1..=x1).map(move |x| (y1 + (y0 - y1) * (x1 - x) / (x1 - x0)) as u64)
        })
    }

    /// The exponent of m that the elements add to the index.
    pub fn index(&self) -> u64 {
        self.heights().sum::<u64>() * self.phi.degree() as u64
    }

    pub fn elements(&self, m: &BigInt) -> Vec<Polynomial> {
        let over = |(q, height): (&ZPoly, u64)| {
            let denominator = power(m, height);
            let q = q.modulo(&denominator);
            (0..self.phi.degree())
                .map(move |i| Polynomial { numerator: q.shifted(i), denominator: denominator.clone() })
        };
        self.quotients.iter().zip(self.heights()).filter(|&(_, height)| height > 0).flat_map(over).collect()
    }

    /// The sides, for a prime modulus and an irreducible phi.
    fn sides<M: Modulus>(&self, ring: &PolyRing<M>) -> Vec<Side<M>> {
        let side = |ends: &[(i64, i64)]| {
            let [(x0, y0), (x1, y1)] = [ends[0], ends[1]];
            let degree = (x1 - x0).gcd(&(y0 - y1));
            let run = (x1 - x0) / degree;
            let fall = (y0 - y1) / degree;
            let coefficient = |i: i64| match &self.digits[(x0 + i * run) as usize] {
                (v, unit) if *v == y0 - i * fall => ring.reduce(unit),
                _ => ring.poly(Vec::new()),
            };
            Side { run: run as u64, fall: fall as u64, residual: (0..=degree).map(coefficient).collect() }
        };
        self.vertices.windows(2).map(side).collect()
    }
}

/// A side of slope -fall/run in lowest terms, with its residual polynomial over F_p\[T\]/(phi).
struct Side<M: Modulus> {
    run: u64,
    fall: u64,
    residual: Vec<ModPoly<M>>,
}

impl<M: Modulus> Side<M> {
    /// The monic squarefree parts of the residual polynomial that divide it more than once.
    fn repeated_parts(&self, field: &Field<M>) -> Vec<Poly<M>> {
        if self.residual.len() == 2 {
            return Vec::new();
        }
        let residual = self.residual.iter().map(|c| field.embed(c.coefficients())).collect();
        let parts = field.try_monic(residual).and_then(|monic| field.try_squarefree_parts(monic));
        let parts = parts.expect("phi is irreducible").into_iter();
        parts.filter(|&(_, exponent)| exponent > 1).map(|(part, _)| part).collect()
    }
}

/// The best polygon found for one repeated factor modulo a prime.
pub struct Analysis {
    pub polygon: Polygon,
    /// Whether every residual polynomial is squarefree, so that the polygon gives the whole index at phi.
    pub is_regular: bool,
}

/// Lifts phi closer to the roots for as long as that raises the polygon.
pub fn analyse<M: Modulus>(ring: &PolyRing<M>, f: &ZPoly, phi: &ModPoly<M>, multiplicity: u64) -> Analysis {
    let p = ring.scalars.value();
    let prime_field = Field::new(ring.scalars.clone());
    let (field, _) = prime_field.adjoin(&prime_field.lifted(phi));
    let polygon_of = |lift: ZPoly| Polygon::new(f, lift, multiplicity, &p).expect("the modulus is prime");
    let mut polygon = polygon_of(ring.lift(phi));
    loop {
        let mut is_regular = true;
        let mut closer = Vec::new();
        for side in polygon.sides(ring) {
            for part in side.repeated_parts(&field) {
                is_regular = false;
                // A repeated root on a side of integral slope gives the next p-adic digit of phi.
                if side.run == 1 && part.len() == 2 {
                    let digit = ring.lift(&ring.poly(field.neg(&part[0]).to_vec()));
                    closer.push(polygon_of(&polygon.phi - &digit.scaled(&power(&p, side.fall))));
                }
            }
        }
        match closer.into_iter().max_by_key(Polygon::index) {
            Some(better) if better.index() > polygon.index() => polygon = better,
            _ => return Analysis { polygon, is_regular },
        }
    }
}

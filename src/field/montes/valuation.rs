//! MacLane's inductive valuations of Z_p\[T\], which Montes calls types, on polynomials modulo p^k.
//!
//! A valuation starts at an irreducible polynomial modulo p. Each level gives a key polynomial phi the value h/(eE),
//! where E is the product of the earlier e, and chooses an irreducible factor of a residual polynomial. Values are
//! kept as integers, in units of 1/E for the whole chain. Residues are taken after dividing by a power of
//! pi = phi^l pi'^l', which has value 1 since lh + l'e = 1. So the residue of a product is the product of the residues.

use super::finite_field::{Element, Field, IfField, Poly};
use crate::arith::integer::{power, remove};
use crate::arith::modulus::{Big, Modulus, Word};
use crate::poly::dense::ZPoly;
use crate::poly::modular::{ModPoly, PolyRing};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use std::rc::Rc;

/// A ring Z/p^k whose residues are plain integers, so that one modulo p is also one modulo p^k.
pub trait Plain: Modulus {
    /// For a residue that is not 0, its valuation and its first digit that is not 0.
    fn first_digit(a: &Self::Residue, prime: &Self) -> Option<(i64, Self::Residue)>;
}

impl Plain for Word {
    fn first_digit(a: &u64, prime: &Self) -> Option<(i64, u64)> {
        let mut digits = std::iter::successors(Some(prime.digits(a)), |(_, rest)| Some(prime.digits(rest))).zip(0..);
        (*a != 0).then(|| digits.find(|((digit, _), _)| *digit != 0))?.map(|((digit, _), place)| (place, digit))
    }
}

impl Plain for Big {
    fn first_digit(a: &BigInt, prime: &Self) -> Option<(i64, BigInt)> {
        let mut unit = Some(a).filter(|a| !a.is_zero())?.clone();
        let p = prime.value();
        if p == 2.into() {
            return Some((a.trailing_zeros()? as i64, 1.into()));
        }
        Some((remove(&mut unit, &p) as i64, prime.reduce(&unit)))
    }
}

/// Z_p\[T\] modulo p^precision.
pub struct Adic<M: Plain> {
    pub ring: PolyRing<M>,
    pub p: BigInt,
    pub precision: u64,
    prime_field: Rc<Field<M>>,
    /// Where p may be composite, nothing is factored but by these polynomials.
    known_factors: Option<Vec<Poly<M>>>,
}

impl<M: Plain> Adic<M> {
    /// The scalars are Z/p^precision.
    pub fn new(scalars: M, p: &BigInt, precision: u64) -> Self {
        let prime_field = Field::new(M::new(p));
        Self { ring: PolyRing::new(scalars), p: p.clone(), precision, prime_field, known_factors: None }
    }

    /// The same for a p that may be composite.
    pub fn without_factoring(&self, known_factors: Vec<Poly<M>>) -> Self {
        Self { known_factors: Some(known_factors), ..Self::new(self.ring.scalars.clone(), &self.p, self.precision) }
    }

    pub fn is_prime(&self) -> bool {
        self.known_factors.is_none()
    }

    /// The factors of a monic squarefree polynomial over a residue field, as far as they can be found.
    pub fn factors(&self, field: &Field<M>, f: Poly<M>) -> Vec<Poly<M>> {
        match &self.known_factors {
            None => field.factors(f),
            Some(known) => field.split_by(f, known),
        }
    }

    /// The same over F_p.
    pub fn factors_modulo_p(&self, f: &ZPoly) -> Vec<ZPoly> {
        let field = &self.prime_field;
        let scalars = &self.prime_field.prime.scalars;
        let factors = self.factors(field, field.lifted(&field.prime.reduce(f)));
        factors.iter().map(|g| g.iter().map(|c| scalars.lift(&c[0])).collect()).collect()
    }

    pub fn power_of_p(&self, exponent: u64) -> M::Residue {
        self.ring.scalars.pow(&self.ring.scalars.reduce(&self.p), exponent)
    }

    /// A polynomial whose coefficients p^exponent divides, over that.
    pub fn divided(&self, f: &ModPoly<M>, exponent: u64) -> ModPoly<M> {
        self.ring.reduce(&self.ring.lift(f).divided(&power(&self.p, exponent)))
    }

    /// The digits of f in powers of a monic phi, up to the last that is not 0.
    pub fn digits<'a>(&'a self, f: &'a ModPoly<M>, phi: &'a ModPoly<M>) -> impl Iterator<Item = ModPoly<M>> + 'a {
        let is_monomial = phi.coefficients()[..phi.degree()].iter().all(|c| self.ring.scalars.is_zero(c));
        let mut chunks = f.coefficients().chunks(phi.degree());
        let mut rest = None;
        std::iter::from_fn(move || {
            if is_monomial {
                return chunks.next().map(|chunk| self.ring.poly(chunk.to_vec()));
            }
            let (quotient, digit) = self.ring.div_rem(Some(rest.as_ref().unwrap_or(f)).filter(|f| !f.is_zero())?, phi);
            rest = Some(quotient);
            Some(digit)
        })
    }

    /// The valuation of order 0 at a monic polynomial that is irreducible modulo p.
    pub fn valuation_at(&self, phi: &ZPoly) -> Valuation<'_, M> {
        let (ground, _) = self.prime_field.adjoin(&self.prime_field.lifted(&self.prime_field.prime.reduce(phi)));
        Valuation { adic: self, ground, levels: Vec::new() }
    }
}

/// A side's slope, -h/e in lowest terms.
#[derive(Clone, Copy, Debug)]
pub struct Slope {
    pub h: i64,
    pub e: i64,
}

struct Level<M: Modulus> {
    phi: ModPoly<M>,
    slope: Slope,
    /// l and l'.
    bezout: (i64, i64),
    /// The residue field, and in it the residue of phi^e/pi'^h and its inverse.
    field: Rc<Field<M>>,
    root: Element<M>,
    inverse: Element<M>,
    /// The value of the next key.
    key_value: i64,
}

impl<M: Modulus> Level<M> {
    /// The residue of phi^s pi'^u.
    fn residue_of(&self, s: i64, u: i64) -> Element<M> {
        let exponent = self.bezout.1 * s - self.bezout.0 * u;
        self.field.pow(if exponent < 0 { &self.inverse } else { &self.root }, exponent.unsigned_abs())
    }
}

/// It gives the true value, at the roots that it belongs to, of any polynomial of lower degree than its next key.
#[derive(Clone)]
pub struct Valuation<'a, M: Plain> {
    adic: &'a Adic<M>,
    ground: Rc<Field<M>>,
    levels: Vec<Rc<Level<M>>>,
}

impl<M: Plain> Valuation<'_, M> {
    fn field_at(&self, order: usize) -> &Rc<Field<M>> {
        order.checked_sub(1).map_or(&self.ground, |top| &self.levels[top].field)
    }

    pub fn field(&self) -> &Rc<Field<M>> {
        self.field_at(self.order())
    }

    pub fn order(&self) -> usize {
        self.levels.len()
    }

    /// The value of p.
    pub fn ramification(&self) -> i64 {
        self.levels.iter().map(|level| level.slope.e).product()
    }

    /// No value from here on can be trusted.
    pub fn precision(&self) -> i64 {
        self.ramification() * self.adic.precision as i64
    }

    /// The value of any next key. Every element of the local field with at least this value is in Z_p\[theta\].
    pub fn key_value(&self) -> i64 {
        self.levels.last().map_or(0, |level| level.key_value)
    }

    /// T unless the first key is linear, and the keys. Their degrees increase, and each divides the next.
    pub fn keys(&self) -> Vec<ModPoly<M>> {
        let variable = (self.ground.degree > 1).then(|| self.adic.ring.variable());
        variable.into_iter().chain(self.levels.iter().map(|level| level.phi.clone())).collect()
    }

    /// At most the precision.
    pub fn value(&self, a: &ModPoly<M>) -> i64 {
        self.value_at(self.order(), a).map_or(self.precision(), |value| value.min(self.precision()))
    }

    fn value_at(&self, order: usize, a: &ModPoly<M>) -> Option<i64> {
        let Some(level) = order.checked_sub(1).map(|top| &self.levels[top]) else {
            return a
                .coefficients()
                .iter()
                .filter_map(|c| Some(M::first_digit(c, &self.ground.prime.scalars)?.0))
                .min();
        };
        let term =
            |(digit, s): (ModPoly<M>, i64)| Some(self.value_at(order - 1, &digit)? * level.slope.e + s * level.slope.h);
        self.adic.digits(a, &level.phi).zip(0..).filter_map(term).min()
    }

    /// The residue of a polynomial with this value, which is below the precision.
    pub fn residue(&self, a: &ModPoly<M>, value: i64) -> Element<M> {
        self.residue_at(self.order(), a, value)
    }

    /// It is 0 for a polynomial of greater value.
    fn residue_at(&self, order: usize, a: &ModPoly<M>, value: i64) -> Element<M> {
        let field = self.field_at(order);
        let scalars = &self.ground.prime.scalars;
        let Some(level) = order.checked_sub(1).map(|top| &self.levels[top]) else {
            let digit =
                |c| M::first_digit(c, scalars).filter(|found| found.0 == value).map_or(scalars.zero(), |found| found.1);
            return field.embed(&a.coefficients().iter().map(digit).collect::<Element<M>>());
        };
        let mut sum = field.zero();
        for (digit, s) in self.adic.digits(a, &level.phi).zip(0..) {
            if let (u @ 0.., 0) = (value - s * level.slope.h).div_mod_floor(&level.slope.e) {
                let residue = field.embed(&self.residue_at(order - 1, &digit, u));
                if !field.is_zero(&residue) {
                    sum = field.add(&sum, &field.mul(&residue, &level.residue_of(s, u)));
                }
            }
        }
        sum
    }

    /// A polynomial with this residue and this value, which is at least that of a key.
    pub fn lift(&self, residue: &Element<M>, value: i64) -> ModPoly<M> {
        self.lift_at(self.order(), residue, value)
    }

    fn lift_at(&self, order: usize, residue: &Element<M>, value: i64) -> ModPoly<M> {
        let ring = &self.adic.ring;
        let Some(level) = order.checked_sub(1).map(|top| &self.levels[top]) else {
            let scale = self.adic.power_of_p(value.try_into().expect("the value is at least that of a key"));
            return ring.scale(&ring.poly(residue.to_vec()), &scale);
        };
        let Slope { h, e } = level.slope;
        let s = (value % e * level.bezout.0).rem_euclid(e);
        let u = (value - s * h) / e;
        let parts = self.field_at(order - 1).parts(&level.field.mul(residue, &level.residue_of(-s, -u)));
        ring.mul(&self.along_side(order - 1, &parts, &level.phi, level.slope, u), &ring.pow(&level.phi, s as u64))
    }

    /// The sum of a_j phi^(je), where a_j has residue j of the list and the value u - jh.
    fn along_side(&self, order: usize, residues: &[Element<M>], phi: &ModPoly<M>, slope: Slope, u: i64) -> ModPoly<M> {
        let ring = &self.adic.ring;
        let field = self.field_at(order);
        let step = if residues.len() > 1 { ring.pow(phi, slope.e as u64) } else { ring.one() };
        residues.iter().enumerate().rev().fold(ring.poly(Vec::new()), |sum, (j, c)| {
            let sum = ring.mul(&sum, &step);
            if field.is_zero(c) { sum } else { ring.add(&sum, &self.lift_at(order, c, u - j as i64 * slope.h)) }
        })
    }

    /// The valuation for a side of a polygon in powers of phi and a monic irreducible factor psi of its residual
    /// polynomial, with its next key and the value that this has. A key of the same degree only takes the place of phi.
    pub fn augmented(&self, phi: &ModPoly<M>, slope: Slope, psi: &Poly<M>) -> IfField<(Self, ModPoly<M>, i64), M> {
        let ring = &self.adic.ring;
        let degree = psi.len() as i64 - 1;
        let lower = self.along_side(self.order(), &psi[..psi.len() - 1], phi, slope, degree * slope.h);
        let key = ring.add(&ring.pow(phi, (slope.e * degree) as u64), &lower);
        let key_value = slope.e * degree * slope.h;
        let mut next = self.clone();
        if key.degree() > phi.degree() {
            let l = slope.h.extended_gcd(&slope.e).x.rem_euclid(slope.e);
            let (field, root) = self.field().adjoin(psi);
            let bezout = (l, (1 - l * slope.h) / slope.e);
            let inverse = field.try_inverse(&root)?;
            next.levels.push(Rc::new(Level { phi: phi.clone(), slope, bezout, field, root, inverse, key_value }));
        }
        Ok((next, key, key_value))
    }
}

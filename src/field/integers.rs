//! A proved ring of integers, with what the questions about its elements share.

use super::element::characteristic_polynomial;
use super::geometry::short_basis::ShortBasis;
use super::local::Local;
use super::number_field::NumberField;
use super::orders::order::Order;
use super::working::Working;
use crate::error::Result;
use crate::poly::dense::ZPoly;
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;
use num_integer::Integer;
use std::cell::OnceCell;

/// O_K, for K = Q(θ). An element of O_K/Z is given by its coordinates on the Hermite basis ω_1, ..., ω_(n-1).
pub struct Integers {
    /// The minimal polynomial of θ.
    pub(super) f: ZPoly,
    pub(super) order: Order,
    /// That of Z\[θ\].
    pub(super) index: BigInt,
    /// That of the field.
    pub(super) discriminant: BigInt,
    pub(super) effort: u32,
    table: OnceCell<Vec<Vec<BigInt>>>,
    short_basis: OnceCell<Option<ShortBasis>>,
}

impl Integers {
    fn new(f: ZPoly, order: Order, discriminant_of_f: &BigInt, effort: u32) -> Self {
        let index = order.index();
        let discriminant = discriminant_of_f / index.pow(2);
        Self { f, order, index, discriminant, effort, table: OnceCell::new(), short_basis: OnceCell::new() }
    }

    /// From all the primes that divide the index of a monic irreducible f.
    pub fn from_index_primes(f: ZPoly, primes: &[&BigInt], discriminant_of_f: &BigInt, effort: u32) -> Result<Self> {
        let orders = primes.iter().map(|p| Local::new(&f, p).order(p, &Working::default()));
        let order = Order::sum(f.degree(), &orders.collect::<Result<Vec<_>>>()?);
        Ok(Self::new(f, order, discriminant_of_f, effort))
    }

    pub(super) fn degree(&self) -> usize {
        self.f.degree()
    }

    /// The coordinates of ω_i ω_j, with that of 1 first. Needs 0 < j <= i.
    pub(super) fn product(&self, i: usize, j: usize) -> &[BigInt] {
        let compute = |(i, j): (usize, usize)| {
            let (numerators, denominators) = (self.order.numerators(), self.order.denominators());
            let numerator = (&numerators[i] * &numerators[j]).div_rem(&self.f).1;
            let product = Polynomial { numerator, denominator: &denominators[i] * &denominators[j] };
            self.order.coordinates(&product).expect("an order is a ring")
        };
        let pairs = (1..self.degree()).flat_map(|i| (1..=i).map(move |j| (i, j)));
        &self.table.get_or_init(|| pairs.map(compute).collect())[i * (i - 1) / 2 + j - 1]
    }

    /// `None` if the field is too large.
    pub(super) fn short_basis(&self) -> Option<&ShortBasis> {
        self.short_basis.get_or_init(|| ShortBasis::new(self)).as_ref()
    }

    pub fn has_short_basis(&self) -> bool {
        self.short_basis().is_some()
    }

    pub(super) fn trace(&self, x: &Polynomial) -> BigInt {
        let sums = self.f.power_sums(self.degree());
        x.numerator.coefficients().iter().zip(&sums).map(|(c, sum)| c * sum).sum::<BigInt>() / &x.denominator
    }

    pub(super) fn element(&self, coordinates: &[BigInt]) -> Polynomial {
        self.order.element(&[&[BigInt::ZERO], coordinates].concat())
    }

    /// The translates of x whose trace is least in size, with their characteristic polynomials. There are two if that
    /// trace is -n/2 or n/2, and else one.
    pub(super) fn centred(&self, x: &Polynomial) -> Vec<(Polynomial, ZPoly)> {
        let n = BigInt::from(self.degree());
        let (quotient, remainder) = self.trace(x).div_mod_floor(&n);
        let twice: BigInt = remainder * 2;
        let shifts = [(twice <= n).then(|| quotient.clone()), (twice >= n).then(|| quotient + 1)];
        let translate = |shift: BigInt| {
            let numerator = &x.numerator - &ZPoly::new(vec![shift * &x.denominator]);
            let element = Polynomial { numerator, denominator: x.denominator.clone() };
            let f = characteristic_polynomial(&self.f, &element).numerator;
            (element, f)
        };
        shifts.into_iter().flatten().map(translate).collect()
    }
}

impl NumberField {
    /// `None` if the discriminant is not factored far enough.
    pub(super) fn integers(&self) -> Result<Option<Integers>> {
        if self.proved_order.get().is_none() {
            let (order, unfactored) = self.working.silently(|| self.largest_order(&[]))?;
            if unfactored.is_empty() {
                self.proved_order.get_or_init(|| order);
            }
        }
        let ring = |order: &Order| Integers::new(self.f.clone(), order.clone(), self.discriminant(), self.effort);
        Ok(self.proved_order.get().map(ring))
    }
}

//! Orders that contain Z\[theta\], in Hermite form.

use crate::arith::integer::{gcd_cofactor, lcm};
use crate::poly::dense::{ZPoly, subtract_multiple};
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// The i-th basis element is g_i(theta)/d_i, where g_i is monic of degree i and d_j | d_i for j < i.
/// The coefficient of theta^j in g_i lies in 0..d_i/d_j, which makes the basis unique.
#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    numerators: Vec<ZPoly>,
    denominators: Vec<BigInt>,
}

impl Order {
    /// Z\[theta\].
    pub fn equation(degree: usize) -> Self {
        let numerators = (0..degree).map(|i| ZPoly::monomial(BigInt::one(), i)).collect();
        Self { numerators, denominators: vec![BigInt::one(); degree] }
    }

    /// From any triangular basis (g_i, d_i) of an order.
    pub fn from_triangular(basis: impl IntoIterator<Item = (ZPoly, BigInt)>) -> Self {
        let mut order = Self { numerators: Vec::new(), denominators: Vec::new() };
        for (i, (g, d)) in basis.into_iter().enumerate() {
            let mut coefficients = g.padded(i + 1);
            for j in (0..i).rev() {
                if !coefficients[j].is_zero() {
                    // Z[theta] is in the order, so this keeps the numbers short at no cost.
                    coefficients[j] %= &d;
                    let excess = &coefficients[j] - coefficients[j].mod_floor(&(&d / &order.denominators[j]));
                    subtract_multiple(&mut coefficients, &excess, order.numerators[j].coefficients());
                }
            }
            order.numerators.push(ZPoly::new(coefficients));
            order.denominators.push(d);
        }
        order
    }

    pub fn degree(&self) -> usize {
        self.numerators.len()
    }

    pub fn numerators(&self) -> &[ZPoly] {
        &self.numerators
    }

    pub fn denominators(&self) -> &[BigInt] {
        &self.denominators
    }

    /// The common denominator of all elements.
    pub fn denominator(&self) -> &BigInt {
        &self.denominators[self.degree() - 1]
    }

    /// The index of Z\[theta\] in this order.
    pub fn index(&self) -> BigInt {
        self.denominators.iter().product()
    }

    pub fn basis(&self) -> impl Iterator<Item = Polynomial> {
        let element = |(g, d): (&ZPoly, &BigInt)| Polynomial { numerator: g.clone(), denominator: d.clone() };
        self.numerators.iter().zip(&self.denominators).map(element)
    }

    /// The numerator over [`Self::denominator`] of the element with these coordinates.
    pub fn numerator(&self, coordinates: &[BigInt]) -> ZPoly {
        let mut sum = vec![BigInt::ZERO; self.degree()];
        for ((c, g), d) in coordinates.iter().zip(&self.numerators).zip(&self.denominators) {
            subtract_multiple(&mut sum, &-(self.denominator() / d * c), g.coefficients());
        }
        ZPoly::new(sum)
    }

    pub fn element(&self, coordinates: &[BigInt]) -> Polynomial {
        Polynomial::new(self.numerator(coordinates), self.denominator().clone())
    }

    /// The coordinates of a reduced element, if it lies in the order.
    pub fn coordinates(&self, x: &Polynomial) -> Option<Vec<BigInt>> {
        let mut rest = x.numerator.padded(self.degree());
        for i in (0..self.degree()).rev() {
            let (lower, upper) = rest.split_at_mut(i);
            subtract_multiple(lower, &upper[0], self.numerators[i].coefficients());
            let (quotient, remainder) = (&rest[i] * &self.denominators[i]).div_rem(&x.denominator);
            rest[i] = remainder.is_zero().then_some(quotient)?;
        }
        Some(rest)
    }

    /// The lattice spanned by this order and the reduced elements, which must be a ring again.
    pub fn enlarged(&self, elements: &[Polynomial]) -> Self {
        let common = elements.iter().fold(self.denominator().clone(), |d, x| lcm(&d, &x.denominator));
        let scaled = |x: &Polynomial| x.numerator.scaled(&(&common / &x.denominator));
        let mut lattice = TriangularBasis {
            rows: self.basis().map(|x| scaled(&x).padded(x.degree() + 1)).collect(),
            modulus: common.clone(),
        };
        elements.iter().for_each(|x| lattice.insert(&scaled(x)));
        Self::from_triangular(
            lattice.rows.into_iter().map(ZPoly::new).map(|row| (row.divided(&row.leading()), &common / row.leading())),
        )
    }

    /// The sum of orders whose indices are coprime in pairs, by the Chinese remainder theorem.
    pub fn sum(degree: usize, orders: &[Self]) -> Self {
        if let [only] = orders {
            return only.clone();
        }
        Self::from_triangular((0..degree).map(|i| {
            let start = (ZPoly::monomial(BigInt::one(), i), BigInt::one());
            orders.iter().filter(|order| !order.denominators[i].is_one()).fold(start, |(g, d), order| {
                let e = &order.denominators[i];
                let step = (&order.numerators[i] - &g).modulo(e).scaled(&gcd_cofactor(&d, e).1).modulo(e);
                (&g + &step.scaled(&d), d * e)
            })
        }))
    }
}

/// A triangular basis of a lattice that contains `modulus` Z^n. Row i has i + 1 entries.
pub struct TriangularBasis {
    rows: Vec<Vec<BigInt>>,
    modulus: BigInt,
}

impl TriangularBasis {
    /// `modulus` Z^n.
    pub fn new(dimension: usize, modulus: BigInt) -> Self {
        Self { rows: (0..dimension).map(|i| ZPoly::monomial(modulus.clone(), i).padded(i + 1)).collect(), modulus }
    }

    /// Its index in Z^n.
    pub fn index(&self) -> BigInt {
        self.rows.iter().filter_map(|row| row.last()).product()
    }

    pub fn insert(&mut self, vector: &ZPoly) {
        let mut vector = vector.coefficients().to_vec();
        while let Some(top) = vector.pop() {
            let top = top.mod_floor(&self.modulus);
            let row = &mut self.rows[vector.len()];
            let pivot = row[vector.len()].clone();
            if top.is_multiple_of(&pivot) {
                subtract_multiple(&mut vector, &(top / pivot), row);
                continue;
            }
            let (g, x) = gcd_cofactor(&top, &pivot);
            let y = (&g - &x * &top) / &pivot;
            let a = pivot / &g;
            let b = top / &g;
            for (v, r) in vector.iter_mut().zip(row.iter_mut()) {
                (*v, *r) = ((&a * &*v - &b * &*r) % &self.modulus, (&x * &*v + &y * &*r) % &self.modulus);
            }
            row[vector.len()] = g;
        }
    }
}

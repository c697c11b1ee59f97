//! Multiplication in O/mO, as matrices that act on rows of coordinates.
//!
//! Products are taken in the power basis modulo D^2 m, where D is the denominator of O. That is enough to
//! recover coordinates modulo m.

use super::order::Order;
use crate::arith::modulus::{Modulus, bits_from_top, square_and_multiply, with_modulus};
use crate::poly::dense::ZPoly;
use crate::poly::modular::{ModPoly, PolyRing};
use num_bigint::BigInt;

pub type IntegerMatrix = Vec<Vec<BigInt>>;

/// O/mO, for an order O of the field of the monic polynomial f.
pub struct QuotientRing<'a> {
    pub f: &'a ZPoly,
    pub order: &'a Order,
    pub m: &'a BigInt,
}

impl QuotientRing<'_> {
    fn precision(&self) -> BigInt {
        self.order.denominator().pow(2) * self.m
    }

    /// Row i is the product of x with the i-th basis element.
    pub fn multiplication_matrix(&self, x: &[BigInt]) -> IntegerMatrix {
        with_modulus!(&self.precision(), |ring| Workspace::new(self, ring).multiplication_matrix(x))
    }

    /// Row i is the m-th power of the i-th basis element.
    pub fn frobenius_matrix(&self) -> IntegerMatrix {
        with_modulus!(&self.precision(), |ring| Workspace::new(self, ring).frobenius_matrix())
    }

    /// The traces of the products of basis elements.
    pub fn trace_matrix(&self) -> IntegerMatrix {
        with_modulus!(&self.precision(), |ring| Workspace::new(self, ring).trace_matrix())
    }
}

struct Workspace<'a, M: Modulus> {
    algebra: &'a QuotientRing<'a>,
    ring: PolyRing<M>,
    f: ModPoly<M>,
    /// The non-zero coefficients (j, g_ij) of each numerator g_i.
    rows: Vec<Vec<(usize, M::Residue)>>,
    /// The non-zero (i, g_ij) with i > j, for each j.
    columns: Vec<Vec<(usize, M::Residue)>>,
}

impl<'a, M: Modulus> Workspace<'a, M> {
    fn new(algebra: &'a QuotientRing<'a>, scalars: M) -> Self {
        let n = algebra.order.degree();
        let mut rows = vec![Vec::new(); n];
        let mut columns = vec![Vec::new(); n];
        for (i, g) in algebra.order.numerators().iter().enumerate() {
            for (j, c) in
                g.coefficients().iter().map(|c| scalars.reduce(c)).enumerate().filter(|(_, c)| !scalars.is_zero(c))
            {
                columns[j].extend((i > j).then(|| (i, c.clone())));
                rows[i].push((j, c));
            }
        }
        let ring = PolyRing::new(scalars);
        Self { algebra, f: ring.reduce(algebra.f), ring, rows, columns }
    }

    /// The sum of the entries of `values`, weighted by a sparse row.
    fn weigh<'b>(&self, row: &'b [(usize, M::Residue)], values: impl Fn(usize) -> &'b M::Residue) -> M::Residue {
        self.ring.scalars.dot(row.iter().map(|(j, c)| (c, values(*j))))
    }

    /// The coordinates modulo m of the element numerator/denominator of O.
    fn coordinates(&self, mut numerator: Vec<M::Residue>, denominator: &BigInt) -> Vec<BigInt> {
        let scalars = &self.ring.scalars;
        for j in (0..numerator.len()).rev() {
            numerator[j] = scalars.sub(&numerator[j], &self.weigh(&self.columns[j], |i| &numerator[i]));
        }
        let scaled = numerator.iter().zip(self.algebra.order.denominators());
        scaled.map(|(b, d)| scalars.lift(b) * d / denominator % self.algebra.m).collect()
    }

    fn multiplication_matrix(&self, x: &[BigInt]) -> IntegerMatrix {
        let ring = &self.ring;
        let order = self.algebra.order;
        let n = self.rows.len();
        let shift = |g: &ModPoly<M>| Some(ring.mul_mod(g, &ring.variable(), &self.f));
        let shifts = std::iter::successors(Some(ring.reduce(&order.numerator(x))), shift);
        let shifts: Vec<Vec<M::Residue>> = shifts.take(n).map(|g| ring.padded(&g, n)).collect();
        let product = |(row, d): (&Vec<(usize, M::Residue)>, &BigInt)| {
            self.coordinates((0..n).map(|k| self.weigh(row, |j| &shifts[j][k])).collect(), &(d * order.denominator()))
        };
        self.rows.iter().zip(order.denominators()).map(product).collect()
    }

    fn frobenius_matrix(&self) -> IntegerMatrix {
        let ring = &self.ring;
        let order = self.algebra.order;
        let power = |(g, d): (&ZPoly, &BigInt)| {
            // Each power is kept as its numerator over D.
            let over_common = ring.reduce(&g.scaled(&(order.denominator() / d)));
            let mul = |x: &ModPoly<M>, y: &ModPoly<M>| {
                ring.reduce(&ring.lift(&ring.mul_mod(x, y, &self.f)).divided(order.denominator()))
            };
            let power = square_and_multiply(ring.one(), &over_common, bits_from_top(self.algebra.m), mul);
            self.coordinates(ring.padded(&power, self.rows.len()), order.denominator())
        };
        order.numerators().iter().zip(order.denominators()).map(power).collect()
    }

    fn trace_matrix(&self) -> IntegerMatrix {
        let scalars = &self.ring.scalars;
        let n = self.rows.len();
        let denominators = self.algebra.order.denominators();
        let sums: Vec<M::Residue> = self.algebra.f.power_sums(2 * n).iter().map(|s| scalars.reduce(s)).collect();
        let traces = |(row, d): (&Vec<(usize, M::Residue)>, &BigInt)| {
            let against_powers: Vec<M::Residue> = (0..n).map(|k| self.weigh(row, |j| &sums[j + k])).collect();
            let entries = self.rows.iter().zip(denominators);
            entries.map(|(other, e)| scalars.lift(&self.weigh(other, |k| &against_powers[k])) / (d * e)).collect()
        };
        self.rows.iter().zip(denominators).map(traces).collect()
    }
}

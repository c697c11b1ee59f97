//! Linear algebra modulo m, on row vectors. A pivot that is no unit reveals a divisor of m.

use super::interrupt;
use super::modulus::{Divisor, Modulus};

pub type Vector<M> = Vec<<M as Modulus>::Residue>;
pub type Matrix<M> = Vec<Vector<M>>;

/// A subspace in echelon form. Pivots are sought in the first `width` columns; further columns ride along.
pub struct Echelon<'a, M: Modulus> {
    ring: &'a M,
    width: usize,
    rows: Vec<(usize, Vector<M>)>,
}

impl<'a, M: Modulus> Echelon<'a, M> {
    pub fn new(ring: &'a M, width: usize) -> Self {
        Self { ring, width, rows: Vec::new() }
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Adds a vector. If it was in the span already, returns what remains of its further columns.
    pub fn insert(&mut self, mut vector: Vector<M>) -> Result<Option<Vector<M>>, Divisor> {
        interrupt::check();
        let ring = self.ring;
        for (pivot, row) in &self.rows {
            let factor = vector[*pivot].clone();
            if !ring.is_zero(&factor) {
                for (x, y) in vector.iter_mut().zip(row).skip(*pivot).filter(|(_, y)| !ring.is_zero(y)) {
                    *x = ring.sub(x, &ring.mul(&factor, y));
                }
            }
        }
        let Some(pivot) = vector[..self.width].iter().position(|x| !ring.is_zero(x)) else {
            return Ok(Some(vector.split_off(self.width)));
        };
        let inverse = ring.try_inverse(&vector[pivot])?;
        self.rows.push((pivot, vector.iter().map(|x| ring.mul(x, &inverse)).collect()));
        Ok(None)
    }

    /// Adds the i-th vector of a sequence. If it depends on the earlier ones, returns the relation, which ends in 1.
    pub fn insert_numbered(&mut self, mut vector: Vector<M>, i: usize) -> Result<Option<Vector<M>>, Divisor> {
        vector.resize(self.width + i, self.ring.zero());
        vector.push(self.ring.one());
        self.insert(vector)
    }
}

/// A basis of the relations among the rows. Each ends in a 1, at a place where the others are 0 or have ended.
pub fn left_kernel<M: Modulus>(ring: &M, rows: Matrix<M>) -> Result<Matrix<M>, Divisor> {
    let mut echelon = Echelon::new(ring, rows.first().map_or(0, Vec::len));
    rows.into_iter().enumerate().filter_map(|(i, row)| echelon.insert_numbered(row, i).transpose()).collect()
}

/// The combination of the rows with the given weights. Missing weights count as 0.
pub fn combine<M: Modulus>(ring: &M, weights: &[M::Residue], rows: &[Vector<M>]) -> Vector<M> {
    (0..rows[0].len()).map(|j| ring.dot(weights.iter().zip(rows).map(|(weight, row)| (weight, &row[j])))).collect()
}

/// The coefficients of the monic polynomial g of least degree with g(step)(start) = 0, and the vectors
/// step^i(start) below that degree. The modulus is prime, and vectors have at most `width` entries.
pub fn krylov<M: Modulus>(
    ring: &M,
    width: usize,
    start: Vector<M>,
    step: impl Fn(&Vector<M>) -> Vector<M>,
) -> (Vector<M>, Matrix<M>) {
    let mut echelon = Echelon::new(ring, width);
    let mut powers = Vec::new();
    let mut vector = start;
    loop {
        if let Some(relation) = echelon.insert_numbered(vector.clone(), powers.len()).expect("the modulus is prime") {
            return (relation, powers);
        }
        let next = step(&vector);
        powers.push(std::mem::replace(&mut vector, next));
    }
}

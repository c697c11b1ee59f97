//! Relations, the cycles of their large primes, and the congruences of squares that they give.

use super::factor_base::FactorBase;
use super::kernel::dependencies;
use super::polynomials::Family;
use crate::arith::integer::gcd;
use crate::arith::interrupt;
use crate::arith::modulus::Modulus;
use crate::arith::montgomery::with_odd_modulus;
use num_bigint::BigInt;
use num_traits::One;
use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

/// The columns of the matrix: these two, and then the odd primes of the base.
pub const MINUS_ONE: u32 = 0;
pub const TWO: u32 = 1;
pub const FIRST_PRIME: u32 = 2;

/// u^2 - kN is the product of the columns, which may repeat, and of the two large primes, which may be 1.
#[derive(Clone)]
pub struct Relation {
    pub family: Arc<Family>,
    pub signs: u32,
    pub x: i32,
    pub columns: Vec<u32>,
    pub large_primes: [u32; 2],
}

/// A graph with a vertex for 1 and for each large prime, and an edge for each relation.
#[derive(Default)]
pub struct Relations {
    edges: Vec<(Relation, [usize; 2])>,
    vertices: HashMap<u32, usize>,
    /// A forest whose trees are the components.
    parents: Vec<usize>,
    cycles: usize,
}

/// The entries that occur an odd number of times.
fn odd_entries(mut entries: Vec<u32>) -> Vec<u32> {
    entries.sort_unstable();
    entries.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect()
}

impl Relations {
    /// The independent cycles. A relation without a large prime is one.
    pub fn count(&self) -> usize {
        self.cycles
    }

    fn vertex(&mut self, prime: u32) -> usize {
        *self.vertices.entry(prime).or_insert_with(|| {
            self.parents.push(self.parents.len());
            self.parents.len() - 1
        })
    }

    fn component(&mut self, mut vertex: usize) -> usize {
        while self.parents[vertex] != vertex {
            self.parents[vertex] = self.parents[self.parents[vertex]];
            vertex = self.parents[vertex];
        }
        vertex
    }

    pub fn add(&mut self, relation: Relation) {
        let ends = relation.large_primes.map(|prime| self.vertex(prime));
        let [a, b] = ends.map(|end| self.component(end));
        self.cycles += usize::from(a == b);
        self.parents[a.max(b)] = a.min(b);
        self.edges.push((relation, ends));
    }

    /// For each vertex, its depth and the edge above it, in a breadth-first forest that begins at 1.
    fn forest(&self) -> Vec<(usize, usize)> {
        // The edges at a vertex are a linked list of their ends.
        let mut last_end = vec![usize::MAX; self.parents.len()];
        let ends = self.edges.iter().flat_map(|(_, ends)| ends).enumerate();
        let earlier_end: Vec<usize> =
            ends.map(|(end, &vertex)| std::mem::replace(&mut last_end[vertex], end)).collect();
        let mut forest = vec![None; self.parents.len()];
        let mut queue = VecDeque::new();
        for root in self.vertices.get(&1).copied().into_iter().chain(0..forest.len()) {
            if forest[root].is_none() {
                forest[root] = Some((0, usize::MAX));
                queue.push_back((root, 0));
            }
            while let Some((vertex, depth)) = queue.pop_front() {
                let mut end = last_end[vertex];
                while end != usize::MAX {
                    let other = self.edges[end / 2].1[1 - end % 2];
                    if forest[other].is_none() {
                        forest[other] = Some((depth + 1, end / 2));
                        queue.push_back((other, depth + 1));
                    }
                    end = earlier_end[end];
                }
            }
        }
        forest.into_iter().flatten().collect()
    }

    /// Each edge outside the forest, with the path that joins its ends there.
    fn cycles(&self) -> Vec<Vec<&Relation>> {
        let forest = self.forest();
        let close = |edge: usize| {
            let mut cycle = vec![&self.edges[edge].0];
            let mut ends = self.edges[edge].1;
            while ends[0] != ends[1] {
                let deeper = usize::from(forest[ends[1]].0 > forest[ends[0]].0);
                let (above, [a, b]) = &self.edges[forest[ends[deeper]].1];
                cycle.push(above);
                ends[deeper] ^= a ^ b;
            }
            cycle
        };
        (0..self.edges.len())
            .filter(|&edge| self.edges[edge].1.iter().all(|&end| forest[end].1 != edge))
            .map(close)
            .collect()
    }

    /// `None` if there is no dependency yet, or each gives only a trivial congruence.
    pub fn divisor(&self, base: &FactorBase) -> Option<BigInt> {
        let cycles = self.cycles();
        let row = |cycle: &Vec<&Relation>| {
            odd_entries(cycle.iter().flat_map(|relation| &relation.columns).copied().collect())
        };
        let chosen =
            dependencies(&cycles.iter().map(row).collect::<Vec<_>>(), base.primes.len() + FIRST_PRIME as usize);
        let present = chosen.iter().fold(0, |all, bits| all | bits);
        (0..u64::BITS).filter(|bit| present >> bit & 1 == 1).find_map(|bit| {
            let relations =
                cycles.iter().zip(&chosen).filter(|&(_, bits)| bits >> bit & 1 == 1).flat_map(|(cycle, _)| cycle);
            let common =
                with_odd_modulus!(&base.n, |ring| gcd(&difference_of_roots(&ring, base, relations.copied()), &base.n));
            Some(common).filter(|common| !common.is_one() && *common != base.n)
        })
    }
}

/// x - y, where x^2 = y^2 is the product of the relations.
fn difference_of_roots<'a, M: Modulus>(
    ring: &M,
    base: &FactorBase,
    relations: impl Iterator<Item = &'a Relation>,
) -> BigInt {
    interrupt::check();
    let mut x = ring.one();
    let mut exponents = vec![0; base.primes.len() + FIRST_PRIME as usize];
    let mut large_primes = Vec::new();
    for relation in relations {
        x = ring.mul(&x, &ring.reduce(&relation.family.u(relation.signs, relation.x)));
        relation.columns.iter().for_each(|&column| exponents[column as usize] += 1);
        large_primes.extend(relation.large_primes.into_iter().filter(|&prime| prime > 1));
    }
    large_primes.sort_unstable();
    let of_base = std::iter::once(&2).chain(&base.primes).zip(&exponents[TWO as usize..]).map(|(&p, e)| (p, e / 2));
    let powers = of_base.chain(large_primes.into_iter().step_by(2).map(|prime| (prime, 1))).filter(|&(_, e)| e > 0);
    let y = powers.fold(ring.one(), |y, (p, exponent)| ring.mul(&y, &ring.pow(&ring.small(p.into()), exponent)));
    ring.lift(&ring.sub(&x, &y))
}

//! Proves one answer on a cell, by way of one coordinate.
//!
//! For a unit λ, the members (a, b) and (λ^(n-m) a, λ^n b) have the same order. So with the valuations of a and b
//! fixed, all depends on s = a^(n_1)/b^k, and on the class modulo d-th powers of a monomial w that makes a basis with
//! s. A disc of s lies in a class of (a, b), on which the Montes algorithm can prove an answer.

use super::Trinomial;
use crate::arith::integer::{power, remove};
use crate::arith::interrupt;
use crate::arith::modulus::{Big, Modulus, Word};
use crate::conditions::answer::{Answer, Question};
use crate::conditions::verdict::answer_around;
use crate::poly::dense::ZPoly;
use num_bigint::BigInt;
use num_integer::Integer;
use std::collections::HashMap;

/// The members with these valuations and this class of w.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Line {
    pub valuations: [u32; 2],
    pub w: u64,
    /// The valuation of τ = D/(B b^k), if the two terms of D have one valuation. The coordinate is then the unit part
    /// of τ, and else that of s.
    pub depth: Option<u32>,
}

pub struct Discs<'a> {
    trinomial: &'a Trinomial,
    question: Question,
    p: u64,
    /// (x, y) with n_1 x - k y = 1, so that a = w^k s^x and b = w^(n_1) s^y.
    cofactors: [i64; 2],
    /// For a coordinate with so many digits, the answer if the algorithm proved one.
    known: HashMap<(Line, u64, u32), Option<Answer>>,
}

fn signed_power<M: Modulus>(ring: &M, x: &M::Residue, e: i64) -> M::Residue {
    ring.pow(&if e < 0 { ring.inverse(x) } else { x.clone() }, e.unsigned_abs())
}

impl<'a> Discs<'a> {
    pub fn new(trinomial: &'a Trinomial, question: Question, p: u64) -> Self {
        let [n1, k] = trinomial.exponents.map(i64::from);
        let bezout = n1.extended_gcd(&k);
        Self { trinomial, question, p, cofactors: [bezout.x, -bezout.y], known: HashMap::new() }
    }

    /// A unit with so many digits is known modulo d-th powers.
    pub fn digits_of_w(&self) -> u32 {
        match remove(&mut self.trinomial.d.into(), &self.p.into()) as u32 {
            0 => (u64::from(self.trinomial.d).gcd(&(self.p - 1)) > 1).into(),
            v => v + 1 + u32::from(self.p == 2),
        }
    }

    /// w, with as many digits as matter, for the unit parts of a and b.
    pub fn class_of_w(&self, ring: &Word, [a, b]: [u64; 2]) -> u64 {
        let [x, y] = self.cofactors;
        match self.digits_of_w() {
            0 => 1,
            digits => ring.mul(&signed_power(ring, &a, -y), &signed_power(ring, &b, x)) % self.p.pow(digits),
        }
    }

    fn proved(&self, line: Line, coordinate: u64, digits: u32) -> Option<Answer> {
        interrupt::check();
        let Trinomial { n, m, exponents: [n1, k], constants, core, .. } = self.trinomial;
        let p = BigInt::from(self.p);
        let modulus = power(&p, (digits + line.depth.unwrap_or(0)).into());
        let ring = Big::new(&modulus);
        let s = line.depth.map_or(coordinate.into(), |depth| {
            let [of_a, of_b] = core.clone().map(|mut c| {
                remove(&mut c, &p);
                ring.reduce(&c)
            });
            ring.reduce(&((power(&p, depth.into()) * coordinate - 1) * of_b * ring.inverse(&of_a)))
        });
        let term = |i: usize, unit: &BigInt| {
            ZPoly::monomial(&constants[i] * power(&p, line.valuations[i].into()) * unit, [*m as usize, 0][i])
        };
        let unit = |i: usize| {
            ring.mul(&power(&line.w.into(), [*k, *n1][i].into()), &signed_power(&ring, &s, self.cofactors[i]))
        };
        let f = (0..2).fold(ZPoly::monomial(1.into(), *n as usize), |f, i| &f + &term(i, &unit(i)));
        answer_around(&f, &[term(0, &modulus), term(1, &modulus)], self.p, self.question)
    }

    fn remembered(&mut self, line: Line, coordinate: u64, digits: u32) -> Option<Answer> {
        let key = (line, coordinate, digits);
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let answer = self.proved(line, coordinate, digits);
        self.known.insert(key, answer.clone());
        answer
    }

    /// The answer that all parts of a disc have. This ends, since no member of a disc has the discriminant 0.
    fn of_parts(&mut self, line: Line, coordinate: u64, digits: u32) -> Option<Answer> {
        let modulus = self.p.checked_pow(digits + 1)? / self.p;
        let mut answers = (0..self.p).map(|digit| {
            let part = coordinate + digit * modulus;
            self.remembered(line, part, digits + 1).or_else(|| self.of_parts(line, part, digits + 1))
        });
        let first = answers.next()??;
        answers.all(|answer| answer.as_ref() == Some(&first)).then_some(first)
    }

    /// The answer on a disc, or `None` if it has several.
    pub fn answer(&mut self, line: Line, coordinate: u64, digits: u32) -> Option<Answer> {
        let p = self.p;
        let of_larger = (1..=digits).find_map(|i| self.remembered(line, coordinate % p.pow(i), i));
        of_larger.or_else(|| self.of_parts(line, coordinate, digits))
    }
}

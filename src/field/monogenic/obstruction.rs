//! Congruences that keep the index form from 1 and -1.
//!
//! The index form I(x) is the determinant of 1, x, ..., x^(n-1) on the Hermite basis. Its degree is d = n(n - 1)/2. A
//! generator has I = 1 or I = -1, with the same sign at every modulus.

use crate::arith::factoring::{Budget, factor};
use crate::arith::integer::{divides, gcd};
use crate::arith::interrupt;
use crate::arith::modulus::{Modulus, Word, with_modulus};
use crate::arith::rng::Rng;
use crate::field::geometry::short_basis::LATTICE_DEGREE;
use crate::field::integers::Integers;
use crate::field::local::Local;
use crate::field::working::{Working, note};
use crate::poly::print::pairs;
use crate::poly::resultant::resultant;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

/// Larger primes seldom obstruct, unless they ramify.
const SMALL_PRIMES: [u64; 6] = [2, 3, 5, 7, 11, 13];

/// Random elements that are tried first. They nearly always show that a modulus is no obstruction.
const SAMPLES: usize = 200;

/// At effort 0, a modulus is tried if it has so few elements up to scaling. Each further level allows twice as many.
const LEAST_POINTS: u64 = 1 << 13;

/// The limit for the test at ramified primes, which needs a resultant and a splitting.
const RAMIFIED_DEGREE: usize = 256;

const SIGNS: [i32; 2] = [1, -1];

/// Whether I may be 1, and -1.
type Signs = [bool; 2];

/// The index form modulo a power of a prime.
struct IndexForm<M: Modulus> {
    ring: M,
    n: usize,
    /// For each i and k, coordinate k of the products of ω_i with ω_1, ..., ω_(n-1).
    table: Vec<M::Residue>,
}

impl<M: Modulus> IndexForm<M> {
    fn new(integers: &Integers, ring: M) -> Self {
        let n = integers.degree();
        let entries = (0..n).flat_map(|k| (0..n).flat_map(move |i| (1..n).map(move |j| (k, i, j))));
        let entry = |(k, i, j): (usize, usize, usize)| match i {
            0 => ring.small((j == k).into()),
            _ => ring.reduce(&integers.product(i.max(j), i.min(j))[k]),
        };
        Self { table: entries.map(entry).collect(), ring, n }
    }

    /// I(x), if it is a unit.
    fn unit_value(&self, x: &[M::Residue]) -> Option<M::Residue> {
        interrupt::check();
        let (ring, n) = (&self.ring, self.n);
        let times_x: Vec<M::Residue> = self.table.chunks(n - 1).map(|row| ring.dot(row.iter().zip(x))).collect();
        let mut powers = vec![[&[ring.zero()], x].concat()];
        for k in 0..n - 2 {
            powers.push(times_x.chunks(n).map(|row| ring.dot(row.iter().zip(&powers[k]))).collect());
        }
        let mut determinant = ring.one();
        for column in 1..n {
            let invert = |(i, row): (usize, &Vec<M::Residue>)| Some((i, ring.try_inverse(&row[column]).ok()?));
            let (i, inverse) =
                powers.iter().enumerate().filter(|(_, row)| !ring.is_zero(&row[column])).find_map(invert)?;
            let pivot = powers.remove(i);
            determinant =
                ring.mul(&determinant, &if i % 2 == 0 { pivot[column].clone() } else { ring.neg(&pivot[column]) });
            for row in &mut powers {
                let multiple = ring.mul(&row[column], &inverse);
                ring.subtract_multiple(&mut row[column..], &multiple, &pivot[column..]);
            }
        }
        Some(determinant)
    }

    fn sampled_units(&self) -> impl Iterator<Item = M::Residue> {
        let mut rng = Rng::new(1);
        (0..SAMPLES)
            .filter_map(move |_| self.unit_value(&Vec::from_iter((1..self.n).map(|_| self.ring.small(rng.word())))))
    }
}

/// The vectors modulo q = p^k whose first unit is 1, of which there is one on each line.
fn points(p: u64, q: u64, length: usize) -> impl Iterator<Item = Vec<u64>> {
    (0..length).flat_map(move |first| {
        let count = (q / p).pow(first as u32) * q.pow((length - 1 - first) as u32);
        (0..count).map(move |mut number| {
            let mut digit = |base: u64| {
                let (rest, digit) = number.div_rem(&base);
                number = rest;
                digit
            };
            (0..length)
                .map(|i| {
                    if i < first {
                        p * digit(q / p)
                    } else if i == first {
                        1
                    } else {
                        digit(q)
                    }
                })
                .collect()
        })
    })
}

impl Integers {
    /// By trying all elements, modulo the power of p that decides by Hensel's lemma. `None` if they are too many.
    fn signs_at_small_prime(&self, p: u64, working: &Working) -> Option<(BigInt, Signs)> {
        let n = self.degree();
        let d = (n * (n - 1) / 2) as u64;
        let in_degree = d.gcd(&p.pow(9));
        let q = p * in_degree * if p == 2 && in_degree > 1 { 2 } else { 1 };
        let ring = Word::of(q);
        // I(tx) = t^d I(x).
        let mut scalings: Vec<u64> = (1..q).filter(|t| t % p != 0).map(|t| ring.pow(&t, d)).collect();
        scalings.sort_unstable();
        scalings.dedup();
        // Then any unit value will do, and there is one unless p is a common index divisor.
        let is_onto = scalings.len() as u64 == q - q / p;
        if is_onto || q.checked_pow(n as u32 - 2).is_none_or(|count| count > LEAST_POINTS << self.effort) {
            return None;
        }
        let form = IndexForm::new(self, ring);
        let mut signs = [false; 2];
        for value in form.sampled_units().chain(points(p, q, n - 1).filter_map(|x| form.unit_value(&x))) {
            signs = [0, 1].map(|i| signs[i] || scalings.iter().any(|t| t * value % q == [1, q - 1][i]));
            if signs == [true; 2] {
                return None;
            }
        }
        note!(working, "All elements modulo {q} were tried, and I is never {}.", missed(signs));
        Some((q.into(), signs))
    }

    /// Let each ramification index be listed f times, and g be the gcd of all e_i (e_i - 1)/2 and e_i e_j. Modulo p, I
    /// is a constant times a product of linear forms with those exponents. So its unit values differ by g-th powers.
    fn signs_at_ramified_prime(&self, p: BigInt, working: &Working) -> Option<(BigInt, Signs)> {
        let splitting = Local::new(&self.f, &p).splitting_type();
        let indices: Vec<u64> = splitting.iter().flat_map(|&(e, f)| std::iter::repeat_n(e, f as usize)).collect();
        let exponents = indices
            .iter()
            .enumerate()
            .flat_map(|(i, &e)| indices[..i].iter().map(move |other| e * other).chain([e * (e - 1) / 2]));
        let units: BigInt = &p - 1;
        let g = gcd(&exponents.fold(0, |g, exponent| exponent.gcd(&g)).into(), &units);
        let value = match divides(&p, &self.index) {
            _ if g.is_one() => return None,
            false => self.index.clone(),
            true if self.degree() > LATTICE_DEGREE => return None,
            true => with_modulus!(&p, |ring| {
                let form = IndexForm::new(self, ring);
                let value = form.sampled_units().next()?;
                form.ring.lift(&value)
            }),
        };
        let signs = SIGNS.map(|sign| (&value * sign).mod_floor(&p).modpow(&(&units / &g), &p).is_one());
        (signs != [true; 2]).then(|| {
            note!(
                working,
                "The primes above {p} have (e, f) = {}. So modulo {p}, each unit value of I is {} t^{g} for some t, which \
                 is never {}.",
                pairs(&splitting),
                value.mod_floor(&p),
                missed(signs)
            );
            (p, signs)
        })
    }

    /// The primes that may have g > 1. Then some e is at least 3, and f has a triple root modulo p.
    fn highly_ramified_primes(&self) -> Vec<BigInt> {
        if self.degree() > RAMIFIED_DEGREE {
            return Vec::new();
        }
        let common = gcd(&resultant(&self.f, &self.f.derivative().derivative()), &self.discriminant.abs());
        let primes = factor(&common, Budget::new(self.effort.min(1))).primes.into_iter().map(|(p, _)| p);
        primes.filter(|p| p.bits() > 1 && *p != 2.into() && divides(&(p * p), &self.discriminant)).collect()
    }

    /// An obstruction, in a few words. The field has no common index divisor.
    pub(super) fn local_obstruction(&self, working: &Working) -> Option<String> {
        let at_ramified = self.highly_ramified_primes().into_iter().map(|p| self.signs_at_ramified_prime(p, working));
        let small = SMALL_PRIMES.into_iter().filter(|_| self.degree() <= LATTICE_DEGREE);
        let mut missing: [Option<BigInt>; 2] = [None, None];
        for (q, signs) in at_ramified.chain(small.map(|p| self.signs_at_small_prime(p, working))).flatten() {
            match signs {
                [false, false] => return Some(format!("the index form misses 1 and -1 modulo {q}")),
                [takes_one, _] => missing[usize::from(takes_one)].get_or_insert(q),
            };
        }
        let [without_one, without_minus_one] = missing;
        Some(format!("the index form misses 1 modulo {} and -1 modulo {}", without_one?, without_minus_one?))
    }
}

fn missed(signs: Signs) -> &'static str {
    match signs {
        [false, false] => "1 or -1",
        [false, true] => "1",
        _ => "-1",
    }
}

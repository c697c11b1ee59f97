//! Enlarges a Q-basis of algebraic integers to an integral basis, one element at a time.
//!
//! If a basis B is not integral, some (r_1 b_1 + ... + r_n b_n)/p is an algebraic integer, where p^2 divides the
//! discriminant of B, 0 <= r_i < p and some r_j = 1. Putting it in place of b_j divides the discriminant by p^2.

use super::order::Order;
use super::round2::reduce;
use crate::arith::factoring::trial_division::remove_small_primes;
use crate::arith::factoring::{Budget, factor_with};
use crate::arith::integer::{coprime_base, divides};
use crate::arith::matrix::left_kernel;
use crate::arith::modulus::{Big, Divisor, Modulus};
use crate::error::{Error, Result, abridge};
use crate::field::element::{characteristic_polynomial, combination, is_integral};
use crate::field::number_field::NumberField;
use crate::field::working::note;
use crate::message::{Setting, message};
use crate::poly::dense::ZPoly;
use crate::poly::print::list;
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::collections::BTreeSet;

const MAX_DEGREE: usize = 64;
const MAX_STEPS: u64 = 5000;

/// Up to this many combinations are tried one by one. Beyond it, linear algebra in O_K finds one.
const SEARCH_LIMIT: u64 = 1000;

/// One exchange of a basis element.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BasisStep {
    /// The denominator: a prime, or a composite that could be treated as one.
    pub p: BigInt,
    /// The position, from 0, of the element that leaves.
    pub position: usize,
    /// The element that enters.
    pub element: Polynomial,
    /// The discriminant afterwards.
    pub discriminant: BigInt,
}

/// The way from a given basis to an integral one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BasisEnlargement {
    /// The discriminant of the given basis.
    pub discriminant: BigInt,
    /// The exchanges, in order.
    pub steps: Vec<BasisStep>,
    /// The final basis, which is integral except perhaps at the primes of `unfactored`.
    pub basis: Vec<Polynomial>,
    /// Divisors of its discriminant that were neither split nor proved prime.
    pub unfactored: Vec<BigInt>,
}

/// Tries every combination whose last non-zero weight is 1. Uses nothing but characteristic polynomials.
pub(crate) fn search(f: &ZPoly, basis: &[Polynomial], p: u64) -> Option<Vec<BigInt>> {
    let mut combinations = (0..basis.len() as u32).flat_map(|j| {
        (0..p.pow(j))
            .map(move |digits| (0..j).map(|i| digits / p.pow(i) % p).chain([1]).map(BigInt::from).collect::<Vec<_>>())
    });
    combinations.find(|weights| is_integral(f, &combination(weights, basis, &p.into())))
}

/// The determinant up to sign, by Bareiss's elimination, or else the first row that depends on those before it.
fn determinant(rows: Vec<Vec<BigInt>>) -> Result<BigInt, usize> {
    let mut reduced: Vec<(usize, Vec<BigInt>)> = Vec::new();
    for (i, mut row) in rows.into_iter().enumerate() {
        let mut previous = BigInt::one();
        for (column, above) in &reduced {
            crate::arith::interrupt::check();
            let factor = row[*column].clone();
            row.iter_mut().zip(above).for_each(|(x, y)| *x = (&*x * &above[*column] - &factor * y) / &previous);
            previous = above[*column].clone();
        }
        reduced.push((row.iter().position(|x| !x.is_zero()).ok_or(i)?, row));
    }
    Ok(reduced.last().map_or(BigInt::one(), |(column, row)| row[*column].clone()))
}

impl NumberField {
    /// Checks that the elements are a Q-basis of algebraic integers, and enlarges it to an integral basis.
    pub fn enlarge_basis(&self, elements: &[Polynomial]) -> Result<BasisEnlargement> {
        let (mut basis, given) = self.check_basis(elements)?;
        let working = &self.working;
        note!(working, "The discriminant of the basis is det(Tr(b_i b_j)) = {given}.");
        let hints: Vec<BigInt> = basis.iter().map(|x| x.denominator.clone()).collect();
        let (order, unfactored) = working.silently(|| self.largest_order(&hints))?;
        let index = (&given * order.index().pow(2) / self.discriminant()).sqrt();
        let found =
            self.factoring(|means| factor_with(&index, Budget::new(self.effort.min(2)).until(&self.stop), means));
        if found.primes.iter().map(|(_, exponent)| exponent).sum::<u64>() > MAX_STEPS {
            return Err(Error::input(format!(
                "this basis needs more than {MAX_STEPS} steps, which is the limit: `field` gives an integral basis \
                 directly"
            )));
        }
        let squared = remove_small_primes(&mut given.abs(), false).into_iter().filter(|(_, exponent)| *exponent > 1);
        let mut moduli: BTreeSet<BigInt> =
            found.primes.into_iter().chain(found.unfactored).chain(squared).map(|(p, _)| p).collect();

        let mut steps = Vec::new();
        let mut discriminant = given.clone();
        while let Some(p) = moduli.pop_first() {
            while divides(&(&p * &p), &discriminant) {
                note!(
                    working,
                    "{p}^2 divides {discriminant}, so look for an algebraic integer (r_1 b_1 + ... + r_n b_n)/{p} \
                     with 0 <= r_i < {p}."
                );
                match self.integral_combination(&basis, &order, &p)? {
                    Err(Divisor(d)) => {
                        moduli.extend(coprime_base(vec![&p / &d, d]));
                        break;
                    }
                    Ok(None) => {
                        note!(working, "  Only r = 0 gives one, so the basis is integral at {p}.");
                        break;
                    }
                    Ok(Some(weights)) => {
                        let position = weights.len() - 1;
                        let element = combination(&weights, &basis, &p);
                        discriminant /= &p * &p;
                        let r = || list(ZPoly::new(weights.clone()).padded(basis.len()));
                        note!(
                            working,
                            "  r = ({}) gives {element}, a root of {}.",
                            r(),
                            characteristic_polynomial(&self.f, &element)
                        );
                        note!(
                            working,
                            "  It replaces b_{}, and the discriminant becomes {discriminant}.",
                            position + 1
                        );
                        basis[position] = element.clone();
                        steps.push(BasisStep {
                            p: p.clone(),
                            position,
                            element: self.in_alpha(element),
                            discriminant: discriminant.clone(),
                        });
                    }
                }
            }
        }
        note!(
            working,
            "No other prime gives a new algebraic integer{}.",
            if unfactored.is_empty() { "" } else { ", unless it divides an unfactored number" }
        );
        Ok(BasisEnlargement {
            discriminant: given,
            steps,
            basis: basis.into_iter().map(|x| self.in_alpha(x)).collect(),
            unfactored,
        })
    }

    /// The elements in terms of theta, and their discriminant.
    fn check_basis(&self, elements: &[Polynomial]) -> Result<(Vec<Polynomial>, BigInt)> {
        self.check_degree(MAX_DEGREE, "enlarging a basis")?;
        let n = self.degree();
        if elements.len() != n {
            return Err(Error::input(format!(
                "a basis of a field of degree {n} has {n} elements, and {} were given",
                elements.len()
            )));
        }
        let basis: Vec<Polynomial> = elements.iter().map(|x| self.in_theta(x)).collect::<Result<_>>()?;
        let name = |i: usize| format!("element {} ({})", i + 1, abridge(&elements[i]));
        for (i, x) in basis.iter().enumerate() {
            let characteristic = || characteristic_polynomial(&self.f, x);
            if !is_integral(&self.f, x) {
                return Err(Error::input(format!(
                    "{} is not an algebraic integer: its characteristic polynomial is {}",
                    name(i),
                    abridge(characteristic())
                )));
            }
            note!(
                self.working,
                "b_{} = {x} has the characteristic polynomial {}, so it is an algebraic integer.",
                i + 1,
                characteristic()
            );
        }
        let dependent = |i: usize| {
            Error::input(format!(
                "{} is a rational combination of the elements before it, so this is no basis",
                name(i)
            ))
        };
        let volume = determinant(basis.iter().map(|x| x.numerator.padded(n)).collect()).map_err(dependent)?;
        let discriminant =
            self.discriminant() * volume.pow(2) / basis.iter().map(|x| x.denominator.pow(2)).product::<BigInt>();
        Ok((basis, discriminant))
    }

    /// Weights that end in 1 and give an algebraic integer over p, if there are any.
    fn integral_combination(
        &self,
        basis: &[Polynomial],
        order: &Order,
        p: &BigInt,
    ) -> Result<Result<Option<Vec<BigInt>>, Divisor>> {
        if let Some(p) =
            p.to_u64().filter(|p| p.checked_pow(basis.len() as u32).is_some_and(|count| count <= SEARCH_LIMIT))
        {
            return Ok(Ok(search(&self.f, basis, p)));
        }
        let coordinates = basis.iter().map(|x| order.coordinates(x)).collect::<Option<_>>();
        let coordinates = coordinates.ok_or_else(|| {
            Error::input(message![
                "the basis has a denominator that could not be factored: raise ",
                Setting::Effort,
                ", or name its primes with ",
                Setting::KnownPrimes,
            ])
        })?;
        let ring = Big::new(p);
        Ok(left_kernel(&ring, reduce(&ring, &coordinates)).map(|kernel| kernel.into_iter().next()))
    }
}

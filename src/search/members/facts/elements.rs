//! The facts that need the elements of the ring of integers: its generators, and its shortest polynomial.

use super::{Facts, Known, Missing, as_polynomial};
use crate::field::geometry::short_basis::LATTICE_DEGREE;
use crate::field::integers::Integers;
use crate::field::monogenic::Monogeneity;
use crate::field::working::Working;
use crate::poly::dense::ZPoly;
use crate::poly::rational::Polynomial;
use crate::search::columns::at_prime;
use crate::search::columns::cell::Cell;
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};
use std::cell::OnceCell;

#[derive(Default)]
pub struct Elements {
    ring: OnceCell<Known<Integers>>,
    reduced_polynomial: OnceCell<Known<ZPoly>>,
    /// The first stops at the root, if that is a generator.
    verdict: OnceCell<Known<Monogeneity>>,
    all_generators: OnceCell<Monogeneity>,
    minimal_index: OnceCell<Known<u64>>,
}

fn borrowed<T>(known: &Known<T>) -> Known<&T> {
    known.as_ref().map_err(|missing| *missing)
}

impl Facts {
    fn elements(&self) -> &Elements {
        self.elements.get_or_init(Box::default)
    }

    fn ring(&self) -> Known<&Integers> {
        borrowed(self.elements().ring.get_or_init(|| {
            self.index_of_monic()?;
            let f = self.field()?.dense().ok_or(Missing::TooLarge)?;
            let primes: Vec<&BigInt> = self.hits()?.map(|hit| hit.p).collect();
            Integers::from_index_primes(f, &primes, self.discriminant()?, self.effort).map_err(|_| Missing::TooLarge)
        }))
    }

    pub fn reduced_polynomial(&self) -> Known<&ZPoly> {
        borrowed(self.elements().reduced_polynomial.get_or_init(|| {
            if self.field()?.degree() > LATTICE_DEGREE as u64 {
                return Err(Missing::TooLarge);
            }
            let ring = self.ring()?;
            ring.reduced_polynomial()
                .ok_or_else(|| if ring.has_short_basis() { Missing::PastEffort } else { Missing::TooLarge })
        }))
    }

    fn all_generators(&self) -> Known<&Monogeneity> {
        let ring = self.ring()?;
        Ok(self.elements().all_generators.get_or_init(|| ring.monogeneity(&Working::default())))
    }

    /// Any generator in it is a polynomial in the root of the monic form.
    pub fn verdict(&self) -> Known<&Monogeneity> {
        borrowed(self.elements().verdict.get_or_init(|| {
            let f = self.field()?;
            if self.index_of_monic().is_ok_and(One::is_one) {
                return Ok(Monogeneity::of_index_one(f.degree()));
            }
            let mut common =
                self.hits().into_iter().flatten().filter(|hit| at_prime::is_common(hit) == Some(Cell::Truth(true)));
            if let Some(p) = common.next().and_then(|hit| hit.p.to_u64()) {
                return Ok(Monogeneity::of_common_index_divisor(p));
            }
            Ok(match self.all_generators() {
                Ok(answer) => answer.clone(),
                Err(Missing::Unfactored) => Monogeneity::of_unfactored(f.degree()),
                Err(_) => Monogeneity::unknown("the field is too large".into()),
            })
        }))
    }

    /// Why a cell is empty that needs a verdict, or a whole list of generators.
    fn obstacle(&self) -> Missing {
        self.ring().err().unwrap_or(Missing::PastEffort)
    }

    pub fn generator(&self) -> Known<Polynomial> {
        let verdict = self.verdict()?;
        let in_theta = match verdict.generators.first() {
            _ if verdict.monogenic == Some(false) => return Err(Missing::Inapplicable),
            _ if self.index_of_monic().is_ok_and(One::is_one) => Polynomial::from_coefficients([0, 1]),
            Some(found) => found.element.clone(),
            None => return Err(self.obstacle()),
        };
        let scale = self
            .monic_form
            .as_ref()
            .and_then(|_| as_polynomial(&self.member))
            .map(|f| f.numerator.primitive().leading());
        Ok(Polynomial::new(in_theta.numerator.stretched(&scale.unwrap_or_else(BigInt::one)), in_theta.denominator))
    }

    pub fn generator_classes(&self) -> Known<usize> {
        match (self.verdict()?.monogenic, self.member.degree()) {
            (Some(false), _) => Ok(0),
            (_, ..=2) => Ok(1),
            (Some(true), 5..) => Err(Missing::HighDegree),
            _ => self
                .all_generators()
                .and_then(|all| all.complete.then_some(all.generators.len()).ok_or(Missing::PastEffort)),
        }
    }

    pub fn minimal_index(&self) -> Known<u64> {
        *self.elements().minimal_index.get_or_init(|| match self.verdict()?.monogenic {
            Some(true) => Ok(1),
            Some(false) => {
                let missing = if self.member.degree() > 4 { Missing::HighDegree } else { Missing::PastEffort };
                self.ring()?.minimal_index(&Working::default()).ok_or(missing)
            }
            None => Err(self.obstacle()),
        })
    }
}

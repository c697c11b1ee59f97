//! Closed tables for T^n + a T^m + b. docs/methods.md has the proofs.
//!
//! Let d = gcd(n, m), n = d n_1, m = d m_1 and k = n_1 - m_1. The discriminant is a constant times b^(m-1) D^d, where
//! D = A a^(n_1) + B b^k. The cells of the table fix the valuations and some digits of a, b and D. Three branches are
//! endless: a -> 0, b -> 0 and D -> 0. On each the algebra repeats from a valuation on, which `periods.rs` gives.

mod cells;
mod cover;
mod discs;
mod periods;

use super::region::Region;
use super::table::Cases;
use crate::arith::integer::{gcd, power};
use crate::conditions::answer::Question;
use crate::conditions::family::{Coefficients, Term};
use crate::error::Result;
use crate::poly::print::write_form;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

/// Beyond this, a table has too many cells.
const MOST_DEGREE: usize = 64;

/// T^n + c_0 a T^m + c_1 b, for two parameters a and b and two constants.
pub struct Trinomial {
    n: u32,
    m: u32,
    d: u32,
    /// n_1 and k: the exponents of a and of b in D.
    exponents: [u32; 2],
    constants: [BigInt; 2],
    /// The places of a and b among the parameters.
    parameters: [usize; 2],
    /// A and B. If m = 1, D is the discriminant itself.
    core: [BigInt; 2],
    /// The size of the constant in the discriminant.
    cofactor: BigInt,
}

impl Trinomial {
    pub fn recognise(family: &Coefficients) -> Option<Self> {
        let parameter = |term: &Term| [[1, 0], [0, 1]].iter().position(|exponents| term.exponents == exponents);
        let middle = family.terms.iter().find(|term| (1..family.degree).contains(&term.degree))?;
        let last = family.terms.iter().find(|term| term.degree == 0)?;
        let parameters = [parameter(middle)?, parameter(last)?];
        if family.terms.len() != 3
            || !family.denominator.is_one()
            || parameters[0] == parameters[1]
            || family.degree > MOST_DEGREE
        {
            return None;
        }
        let (n, m) = (family.degree as u32, middle.degree as u32);
        let d = n.gcd(&m);
        let (n1, m1, k) = (n / d, m / d, (n - m) / d);
        let own_power = |x: u32| power(&x.into(), x.into());
        let constants = [middle.coefficient.clone(), last.coefficient.clone()];
        // Swan's formula.
        let of_a = -own_power(k) * own_power(m1) * power(&-&constants[0], n1.into());
        let of_b = own_power(n1) * power(&constants[1], k.into());
        let divisor =
            if m == 1 { BigInt::from(if n % 4 < 2 { 1 } else { -1 }) } else { gcd(&of_a, &of_b) * of_a.signum() };
        let cofactor =
            (power(&d.into(), n.into()) * power(&divisor, d.into()) * power(&constants[1], (m - 1).into())).abs();
        Some(Self {
            n,
            m,
            d,
            exponents: [n1, k],
            constants,
            parameters,
            core: [of_a / &divisor, of_b / divisor],
            cofactor,
        })
    }

    /// `None` if the table would have too many cells.
    pub fn cases(
        &self,
        question: Question,
        region: &Region,
        names: &[String],
        report: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Option<Cases>> {
        let Some(cells) = cells::Cells::new(self, question, region, report)? else { return Ok(None) };
        let term = |i: usize| (self.core[i].clone(), vec![(&names[self.parameters[i]], self.exponents[i] as usize)]);
        Ok(Some(Cases {
            cases: cover::cases(cells, self, question, report)?,
            factor: (self.m > 1).then(|| write_form((0..2).map(term))),
            ..Cases::default()
        }))
    }
}

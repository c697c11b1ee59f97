//! One polynomial of a family or a list.

use super::form::Form;
use super::refusal::{Obstacle, Refusal};
use crate::arith::integer::divides;
use crate::poly::{small::SmallPoly, sparse::SparsePoly};
use num_bigint::BigInt;
use num_traits::One;
use std::{borrow::Cow, fmt};

#[derive(Clone, Debug, PartialEq)]
pub enum Member {
    Small(SmallPoly),
    /// Too large to be `Small`.
    Sparse(SparsePoly),
    /// A numerator and a denominator above 1.
    Fractional(SparsePoly, BigInt),
}

impl Member {
    /// From a form with no free parameter.
    pub fn from_form(form: Form) -> Result<Self, Refusal> {
        let denominator = form.denominator.clone();
        let numerator = form.into_sparse()?;
        if denominator.is_one() {
            return Ok(numerator.into());
        }
        // Unevaluated powers may yet cancel the denominator, as in (4^n - 1)/3.
        let divided = numerator.terms().iter().map(|(exponent, c)| {
            let c = c.expand().ok_or_else(|| {
                Refusal::new(Obstacle::TooLarge, "a coefficient with a divisor is too large: the limit is 2^18 bits")
            })?;
            Ok(divides(&denominator, &c).then(|| (*exponent, (c / &denominator).into())))
        });
        Ok(match divided.collect::<Result<Option<Vec<_>>, Refusal>>()? {
            Some(terms) => SparsePoly::new(terms).into(),
            None => Self::Fractional(numerator, denominator),
        })
    }

    /// Whether it is monic over Z and not constant.
    pub fn is_monic(&self) -> bool {
        match self {
            Self::Small(f) => f.is_monic(),
            Self::Sparse(f) => f.is_monic(),
            Self::Fractional(..) => false,
        }
    }

    /// The polynomial, or its numerator.
    pub fn sparse(&self) -> Cow<'_, SparsePoly> {
        match self {
            Self::Small(f) => Cow::Owned((&f.to_dense()).into()),
            Self::Sparse(f) | Self::Fractional(f, _) => Cow::Borrowed(f),
        }
    }
}

impl From<SparsePoly> for Member {
    fn from(f: SparsePoly) -> Self {
        SmallPoly::from_sparse(&f).map_or(Self::Sparse(f), Self::Small)
    }
}

impl fmt::Display for Member {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(f) => f.fmt(out),
            Self::Sparse(f) => f.fmt(out),
            Self::Fractional(f, denominator) => write!(out, "({f})/{denominator}"),
        }
    }
}

//! One polynomial of a family or a list.

use super::expand::form::Form;
use super::expand::refusal::{Obstacle, Refusal};
use crate::arith::integer::divides;
use crate::error::Result;
use crate::field::dedekind::{small, sparse};
use crate::poly::dense::ZPoly;
use crate::poly::irreducibility;
use crate::poly::irreducibility::{DENSE_DEGREE, Nature};
use crate::poly::resultant::{COMPUTED_BITS, discriminant, discriminant_bits};
use crate::poly::shapes::blocks::TwoBlocks;
use crate::poly::shapes::circuit::Circuit;
use crate::poly::shapes::shaped::{Shape, Shaped};
use crate::poly::small::SmallPoly;
use crate::poly::sparse::SparsePoly;
use crate::poly::trinomial::Trinomial;
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};
use std::borrow::Cow;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Member {
    Small(SmallPoly),
    /// Too large to be `Small`.
    Sparse(SparsePoly),
    /// Two blocks or a composition, with too many terms to be `Sparse` for free.
    Shaped(Box<Shaped>),
    /// A numerator and a denominator above 1.
    Fractional(SparsePoly, BigInt),
}

/// Whether a member is the value f of its expression, or -f. A leading coefficient -1 is turned into 1, since f and -f
/// have the same roots.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    Plus,
    Minus,
}

impl Member {
    /// -f if that is monic, and else f itself.
    pub fn with_sign(self) -> (Self, Sign) {
        let negative = match &self {
            Self::Small(f) if f.degree() > 0 && f.coefficients()[f.degree()] == -1 => {
                let words = f.coefficients().iter().map(|c| c.checked_neg()).enumerate();
                SmallPoly::from_terms(words)
                    .map_or_else(|| SparsePoly::from(&f.to_dense()).negated().into(), Self::Small)
            }
            Self::Sparse(f) if f.degree() > 0 && f.terms()[0].1.plain() == Some(&-BigInt::one()) => f.negated().into(),
            _ => return (self, Sign::Plus),
        };
        (negative, Sign::Minus)
    }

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
            Self::Shaped(_) => true,
            Self::Fractional(..) => false,
        }
    }

    pub fn degree(&self) -> u64 {
        match self {
            Self::Small(f) => f.degree() as u64,
            Self::Sparse(f) | Self::Fractional(f, _) => f.degree(),
            Self::Shaped(f) => f.degree(),
        }
    }

    /// Its terms, or those of its numerator. `None` for a shape that is too large to multiply out.
    pub fn sparse(&self) -> Option<Cow<'_, SparsePoly>> {
        match self.view() {
            View::Terms(f) => Some(f),
            View::Shape(f) => f.expansion().map(Cow::Borrowed),
        }
    }

    /// The same in dense form, up to the dense degree.
    pub fn dense(&self) -> Option<ZPoly> {
        match self {
            Self::Small(f) => Some(f.to_dense()),
            _ if self.degree() > DENSE_DEGREE => None,
            _ => self.sparse()?.expand(DENSE_DEGREE),
        }
    }

    /// About the most bits that its discriminant can have.
    pub fn discriminant_bits(&self) -> u64 {
        match self {
            Self::Small(f) => {
                let height = f.coefficients().iter().fold(1, |all, c| all | c.unsigned_abs());
                discriminant_bits(self.degree(), u64::from(height.ilog2()) + 1)
            }
            Self::Sparse(f) | Self::Fractional(f, _) => discriminant_bits(f.degree(), f.height_bits()),
            Self::Shaped(_) => u64::MAX,
        }
    }

    /// The discriminant of a monic member, unless it is too large.
    pub fn discriminant(&self) -> Option<BigInt> {
        if let Self::Small(f) = self
            && let Some(word) = f.discriminant()
        {
            return Some(word.into());
        }
        let f = self.sparse()?;
        match Trinomial::of(&f) {
            Some(trinomial) => trinomial.discriminant(COMPUTED_BITS),
            None if discriminant_bits(f.degree(), f.height_bits()) > COMPUTED_BITS => None,
            None => Some(discriminant(&f.expand(DENSE_DEGREE)?)),
        }
    }

    pub fn view(&self) -> View<'_> {
        match self {
            Self::Small(f) => View::Terms(Cow::Owned((&f.to_dense()).into())),
            Self::Sparse(f) | Self::Fractional(f, _) => View::Terms(Cow::Borrowed(f)),
            Self::Shaped(f) => View::Shape(f),
        }
    }

    /// What can be proved of a monic member. Unless `thorough`, only by theorems and quick factoring.
    pub fn classify(&self, thorough: bool) -> Nature {
        match self.view() {
            View::Terms(f) => irreducibility::classify(&f, thorough),
            View::Shape(f) => irreducibility::classify_shaped(f, thorough),
        }
    }

    /// Whether the discriminant of a monic member is 0. `None` if it seems so, but that cannot be proved.
    pub fn is_inseparable(&self) -> Option<bool> {
        match self.view() {
            View::Terms(f) => irreducibility::is_inseparable(&f),
            View::Shape(f) => f.is_inseparable(),
        }
    }

    /// Whether it is a monic member past the dense degree, with two blocks that seem to share a factor with their W.
    pub fn seems_degenerate(&self) -> bool {
        match self {
            _ if self.degree() <= DENSE_DEGREE || !self.is_monic() => false,
            Self::Shaped(f) => matches!(&f.shape, Shape::Blocks(blocks) if blocks.seems_degenerate()),
            Self::Sparse(f) => {
                f.terms().len() > 3 && TwoBlocks::of_sparse(f).is_some_and(|blocks| blocks.seems_degenerate())
            }
            _ => false,
        }
    }

    /// The exact test for a monic member: its repeated factor at p, if p divides the index. It shares no arithmetic
    /// with the kernels.
    pub fn repeated_factor(&self, p: &BigInt) -> Result<Option<Self>> {
        if let (Self::Small(f), Some(p)) = (self, p.to_u32()) {
            return Ok(small::repeated_factor(f, p).map(Self::Small));
        }
        let factor = match self.view() {
            View::Terms(f) => sparse::repeated_factor(&f, p)?,
            View::Shape(f) => sparse::of_shaped(f, p)?,
        };
        Ok(factor.map(Self::from))
    }
}

/// A member as the algorithms take it.
pub enum View<'a> {
    Terms(Cow<'a, SparsePoly>),
    Shape(&'a Shaped),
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
            Self::Shaped(f) => f.fmt(out),
            Self::Fractional(f, denominator) => write!(out, "({f})/{denominator}"),
        }
    }
}

//! The Galois group of an irreducible polynomial. It is proved, or it is not given.

mod blocks;
mod descent;
mod jordan;
pub mod names;
mod roots;
mod table;

use super::number_field::NumberField;
use super::working::Working;
use crate::arith::integer::is_square;
use crate::poly::dense::ZPoly;
use crate::poly::irreducibility::DENSE_DEGREE;
use names::Transitive;
use num_bigint::BigInt;
use std::fmt;
use table::TABLE_DEGREE;

/// The Galois group of a field's normal closure, as it permutes the roots.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GaloisGroup {
    /// Such as `C4` or `S60`. It is the label, if the group has no common name.
    pub name: String,
    /// Such as `4T1`, as in LMFDB. There is none above degree 47.
    pub label: Option<String>,
    /// The number of its elements.
    pub order: BigInt,
}

/// Why a Galois group was not proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GaloisLimit {
    /// The degree is above 8, and the shape of the polynomial shows that the group is neither S_n nor A_n.
    Imprimitive,
    /// The degree is above 8, and the factors modulo primes did not show that the group is S_n or A_n.
    Patterns,
    /// The degree or the discriminant is too large.
    Size,
    /// A resolvent is too large.
    Precision,
    /// The polynomial splits modulo none of the primes that were tried.
    NoSplitPrime,
}

impl fmt::Display for GaloisLimit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let only_large = format!("above degree {TABLE_DEGREE} only S_n and A_n are proved");
        match self {
            Self::Imprimitive => write!(out, "the group is imprimitive, and {only_large}"),
            Self::Patterns => write!(out, "{only_large}, and {} primes showed neither", jordan::PRIMES_TRIED),
            Self::Size => write!(out, "the degree is above {DENSE_DEGREE}, or the discriminant is too large"),
            Self::Precision => write!(out, "a resolvent needs more than {} bits", descent::PRECISION_BITS),
            Self::NoSplitPrime => write!(out, "the polynomial splits modulo no unramified prime below 2^21"),
        }
    }
}

/// For a monic irreducible f. Its discriminant is asked for only where it is needed, and may be too large to give.
pub fn group<'a>(
    f: &ZPoly,
    discriminant: impl FnOnce() -> Option<&'a BigInt>,
    working: &Working,
) -> Result<Transitive, GaloisLimit> {
    match f.degree() {
        ..=TABLE_DEGREE => descent::group(f, discriminant().ok_or(GaloisLimit::Size)?, working),
        n if n as u64 > DENSE_DEGREE => Err(GaloisLimit::Size),
        _ => jordan::group(f, || discriminant().map(is_square), working),
    }
}

impl NumberField {
    /// The Galois group: any up to degree 8, and S_n or A_n above that.
    ///
    /// ```
    /// use dedekind::NumberField;
    ///
    /// let group = NumberField::new(&"x^7 - 7*x + 3".parse()?)?.galois_group().expect("the degree is at most 8");
    /// assert_eq!((group.name.as_str(), group.label.as_deref()), ("PSL3(2)", Some("7T5")));
    /// assert_eq!(group.order, 168.into());
    /// # Ok::<(), dedekind::Error>(())
    /// ```
    pub fn galois_group(&self) -> Result<GaloisGroup, GaloisLimit> {
        let group = group(&self.f, || Some(self.discriminant()), &self.working)?;
        Ok(GaloisGroup { name: group.name().into(), label: group.label(), order: group.order() })
    }
}

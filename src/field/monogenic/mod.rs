//! Whether O_K is Z\[γ\] for some γ, and for which. docs/monogenic.md names the theorems.

mod binary_ring;
mod cubic;
mod decision;
mod obstruction;
mod quartic;
mod search;
mod ternary;

use super::common_index::Generator;
use super::number_field::NumberField;
use crate::error::Result;

/// What is proved about the generators of a ring of integers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Monogeneity {
    /// Whether there is one. `None` if that is not known.
    pub monogenic: Option<bool>,
    /// Why, in a few words. They may change between releases.
    pub reason: String,
    /// Generators of O_K, of which no two differ only by sign and translation.
    pub generators: Vec<Generator>,
    /// Whether it is proved that there are no others.
    pub complete: bool,
    /// The least index of an algebraic integer that generates the field. `None` if it is past the effort, and mostly
    /// for a field above degree 4 that is not monogenic.
    pub minimal_index: Option<u64>,
}

impl Monogeneity {
    fn no(reason: String) -> Self {
        Self { monogenic: Some(false), reason, generators: Vec::new(), complete: true, minimal_index: None }
    }

    pub(crate) fn unknown(reason: String) -> Self {
        Self { monogenic: None, reason, generators: Vec::new(), complete: false, minimal_index: None }
    }

    /// With no generator listed yet.
    fn yes(degree: u64, reason: &str) -> Self {
        let reason = if degree <= 2 { "the degree is at most 2" } else { reason };
        Self { monogenic: Some(true), minimal_index: Some(1), ..Self::unknown(reason.into()) }
    }

    pub(crate) fn of_index_one(degree: u64) -> Self {
        Self::yes(degree, "the root has index 1")
    }

    pub(crate) fn of_common_index_divisor(p: u64) -> Self {
        Self::no(format!("common index divisor {p}"))
    }

    pub(crate) fn of_unfactored(degree: u64) -> Self {
        if degree <= 2 { Self::yes(degree, "") } else { Self::unknown("the discriminant is not fully factored".into()) }
    }
}

impl NumberField {
    /// Whether the field is monogenic. Up to degree 4 the answer has all generators, unless it is past the effort.
    ///
    /// ```
    /// use dedekind::NumberField;
    ///
    /// let answer = NumberField::new(&"T^3 - 10".parse()?)?.monogeneity()?;
    /// assert_eq!((answer.monogenic, answer.generators.len(), answer.complete), (Some(true), 1, true));
    /// let answer = NumberField::new(&"T^3 - T^2 - 2*T - 8".parse()?)?.monogeneity()?;
    /// assert_eq!((answer.monogenic, answer.minimal_index), (Some(false), Some(2)));
    /// # Ok::<(), dedekind::Error>(())
    /// ```
    pub fn monogeneity(&self) -> Result<Monogeneity> {
        let divisor = self.common_index_divisors()?.first().copied();
        let mut answer = match self.integers()? {
            Some(ring) => match ring.monogeneity(&self.working) {
                no @ Monogeneity { monogenic: Some(false), .. } => {
                    Monogeneity { minimal_index: ring.minimal_index(&self.working), ..no }
                }
                other => other,
            },
            None => {
                divisor.map_or(Monogeneity::of_unfactored(self.degree() as u64), Monogeneity::of_common_index_divisor)
            }
        };
        answer.generators.iter_mut().for_each(|found| found.element = self.in_alpha(found.element.clone()));
        Ok(answer)
    }
}

//! Residue classes of the parameters, modulo powers of one prime.

use smallvec::SmallVec;

/// A parameter is `residue` modulo `modulus`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Congruence {
    /// A power of p. It is 1 if the parameter does not matter.
    pub modulus: u64,
    /// Below the modulus.
    pub residue: u64,
}

/// A congruence for each parameter.
pub type Class = SmallVec<[Congruence; 3]>;

pub fn everything(parameters: usize) -> Class {
    Class::from_elem(Congruence { modulus: 1, residue: 0 }, parameters)
}

/// The p classes for the next digit of one parameter.
pub fn split(class: &Class, parameter: usize, p: u64) -> impl Iterator<Item = Class> {
    let Congruence { modulus, residue } = class[parameter];
    (0..p).map(move |digit| {
        let mut part = class.clone();
        part[parameter] = Congruence { modulus: modulus * p, residue: residue + digit * modulus };
        part
    })
}

//! The named families, which are lines of `data/families.tsv`.

use crate::error::{Error, Result, abridge};
use crate::message::{Setting, message};
use crate::poly::print::list;

/// A family that can be asked for by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedFamily {
    /// Its name, such as `selmer`.
    pub name: &'static str,
    /// Its expression, such as `T^n - T - 1`.
    pub polynomial: &'static str,
    /// A few words about it.
    pub description: &'static str,
}

impl NamedFamily {
    /// Every named family.
    pub fn all() -> Vec<Self> {
        let parse = |line: &'static str| {
            let mut cells = line.split('\t');
            Some(Self { name: cells.next()?, polynomial: cells.next()?, description: cells.next()? })
        };
        include_str!("../../data/families.tsv").lines().skip(1).filter_map(parse).collect()
    }

    /// The family of this name, in any letter case.
    pub fn find(name: &str) -> Result<Self> {
        Self::all().into_iter().find(|family| family.name.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            let names = list(Self::all().iter().map(|family| family.name));
            let cause = format!("unknown family '{}': choose one of {names}, or give your own with ", abridge(name));
            Error::input(message![cause, Setting::Expression])
        })
    }
}

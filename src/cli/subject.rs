//! The options that name a family, for the commands that cover all values of its parameters.

use super::{bad_input, search::parse_parameter};
use dedekind::Result;

#[derive(clap::Args)]
#[group(id = "subject", required = true, multiple = false)]
pub struct Options {
    /// A family from `dedekind families`
    #[arg(long, value_name = "NAME")]
    family: Option<String>,
    /// A polynomial in T and parameters
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    poly: Option<String>,
}

impl Options {
    pub fn open<T>(&self, named: fn(&str) -> Result<T>, written: fn(&str) -> T) -> Result<T> {
        self.family.as_deref().map_or_else(|| Ok(written(self.poly.as_deref().unwrap_or_default())), named)
    }
}

/// Reads `NAME=VALUE`. The reason is given if it is a range instead.
pub fn fixed_parameter<'a>(text: &'a str, reason: &str) -> Result<(&'a str, i64)> {
    let (name, range) = parse_parameter(text)?;
    match dedekind::parse_range(range)?.into_inner() {
        (first, last) if first == last => Ok((name, first)),
        _ => Err(bad_input(format!("--param {text}: {reason}"))),
    }
}

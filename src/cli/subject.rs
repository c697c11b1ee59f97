//! The arguments that name a family.

use super::bad_input;
use super::job::parse_parameter;
use dedekind::{NamedFamily, Result};
use std::path::Path;

#[derive(clap::Args)]
#[group(id = "subject", multiple = false)]
pub struct Options {
    /// The name of a family or its polynomial, in place of --family or --poly
    #[arg(value_name = "FAMILY")]
    name_or_poly: Option<String>,
    /// A family from `dedekind families`
    #[arg(long, value_name = "NAME")]
    family: Option<String>,
    /// A polynomial in T and parameters, such as 'T^n + a*T + 1'
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    poly: Option<String>,
}

impl Options {
    /// The polynomial of the family, if one is given.
    pub fn expression(&self) -> Result<Option<&str>> {
        let name = match self.name_or_poly.as_deref() {
            Some(text) if is_name(text) => Some(text),
            Some(text) if Path::new(text).is_file() => {
                return Err(bad_input(format!("{text} is a file: search a list with --input {text}")));
            }
            Some(text) => return Ok(Some(text)),
            None => self.family.as_deref(),
        };
        match name {
            Some(name) => Ok(Some(NamedFamily::find(name)?.polynomial)),
            None => Ok(self.poly.as_deref()),
        }
    }

    pub fn required_expression(&self) -> Result<&str> {
        self.expression()?.ok_or_else(|| {
            bad_input(
                "a family is required: give its polynomial, such as 'x^n - x - 1', or a name from `dedekind families`",
            )
        })
    }
}

/// Whether a text is the name of a family, or a slip for one. Such a word is no polynomial.
fn is_name(text: &str) -> bool {
    let is_word = text.bytes().take_while(u8::is_ascii_alphabetic).count() > 3
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
    NamedFamily::find(text).is_ok() || is_word && !Path::new(text).is_file()
}

/// Reads `NAME=VALUE`. The reason is given if it is a range instead.
pub fn fixed_parameter<'a>(text: &'a str, reason: &str) -> Result<(&'a str, i64)> {
    let (name, range) = parse_parameter(text)?;
    match dedekind::parse_range(range)?.into_inner() {
        (first, last) if first == last => Ok((name, first)),
        _ => Err(bad_input(format!("--param {text}: {reason}"))),
    }
}

//! `dedekind generator`.

use super::AtPrime;
use dedekind::Result;
use serde_json::json;

/// An algebraic integer that generates the field and whose index is prime to p
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dedekind generator 'T^3 - 10' --p 3")]
pub struct Command {
    #[command(flatten)]
    at: AtPrime,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let (p, field) = self.at.read()?;
        let (element, minimal) =
            field.generator(&p)?.map(|found| (found.element.to_string(), found.minimal_polynomial.to_string())).unzip();
        let lines = match element.as_ref().zip(minimal.as_ref()) {
            Some((element, minimal)) => vec![format!("element: {element}"), format!("minimal polynomial: {minimal}")],
            None => vec![format!("there is none: {p} is a common index divisor")],
        };
        self.at.options.answer(&field, lines, json!({ "element": element, "minimal_polynomial": minimal }))
    }
}

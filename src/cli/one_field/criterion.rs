//! `dedekind criterion`.

use super::{AtPrime, listed, strings, yes_or_no};
use dedekind::Result;
use serde_json::{Value, json};

/// Dedekind's index theorem at p: the factors modulo p, F, and algebraic integers h(α)/p
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dedekind criterion 'T^3 + 2*T + 22' --p 5")]
pub struct Command {
    #[command(flatten)]
    at: AtPrime,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let (p, field) = self.at.read()?;
        let test = field.dedekind_test(&p)?;
        let lines = vec![
            format!(
                "factors modulo {p}: {}",
                listed(test.factors.iter().map(|(factor, exponent)| format!("({factor})^{exponent}")))
            ),
            format!("F: {}", test.remainder),
            format!("repeated factors that divide F: {}", listed(&test.offending)),
            format!("algebraic integers outside Z[α]: {}", listed(&test.witnesses)),
            format!("{p} divides the index: {}", yes_or_no(!test.offending.is_empty())),
        ];
        let factors: Vec<Value> = test
            .factors
            .iter()
            .map(|(factor, exponent)| json!({ "factor": factor.to_string(), "exponent": exponent }))
            .collect();
        let object = json!({
            "factors": factors,
            "remainder": test.remainder.to_string(),
            "offending_factors": strings(&test.offending),
            "witnesses": strings(&test.witnesses),
            "divides_index": !test.offending.is_empty(),
        });
        self.at.options.answer(&field, lines, object)
    }
}

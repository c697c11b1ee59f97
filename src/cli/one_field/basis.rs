//! `dedekind basis`.

use super::{Factoring, Options, listed, proof_lines, strings, yes_or_no};
use dedekind::{BasisStep, Result};
use serde_json::{Value, json};

/// Check a Q-basis of algebraic integers, and enlarge it step by step to an integral basis
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dedekind basis 'T^3 - 10' 1 T 'T^2' --explain")]
pub struct Command {
    #[command(flatten)]
    options: Options,
    /// The elements, as polynomials in the root, or one list of them in any letter
    #[arg(value_name = "ELEMENT")]
    elements: Vec<String>,
    #[command(flatten)]
    factoring: Factoring,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let (field, elements) = self.options.field_and_elements(&self.elements)?;
        let field = self.factoring.apply(field)?;
        let result = field.enlarge_basis(&elements)?;
        let is_proved = result.unfactored.is_empty();
        let is_integral = (is_proved || !result.steps.is_empty()).then_some(result.steps.is_empty());
        let mut lines = vec![
            format!("discriminant: {}", result.discriminant),
            format!("is an integral basis: {}", is_integral.map_or("unknown", yes_or_no)),
        ];
        let line = |step: &BasisStep| {
            format!(
                "  at {}: replace element {} by {}; the discriminant becomes {}",
                step.p,
                step.position + 1,
                step.element,
                step.discriminant
            )
        };
        lines.extend(result.steps.iter().map(line));
        lines.push(format!("integral basis: {}", listed(&result.basis)));
        lines.extend(proof_lines(&result.unfactored, "the primes of the numbers below may allow more steps"));
        let step = |step: &BasisStep| {
            json!({
                "p": step.p.to_string(),
                "replaces": step.position + 1,
                "element": step.element.to_string(),
                "discriminant": step.discriminant.to_string(),
            })
        };
        let object = json!({
            "discriminant": result.discriminant.to_string(),
            "is_integral_basis": is_integral,
            "steps": result.steps.iter().map(step).collect::<Vec<Value>>(),
            "integral_basis": strings(&result.basis),
            "proved": is_proved,
            "unfactored": strings(&result.unfactored),
        });
        self.options.answer(&field, lines, object)
    }
}

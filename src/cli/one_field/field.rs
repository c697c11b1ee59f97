//! `dedekind field`.

use super::super::json::natural;
use super::{Factoring, Options, listed, proof_lines, strings};
use dedekind::{FieldIndexBound, Result};
use serde_json::json;

/// The ring of integers: integral basis, discriminant, index and common index divisors
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dedekind field 'T^3 - T^2 - 2*T - 8' --explain\n  dedekind field 'T^16 - 17' \
                        --format json")]
pub struct Command {
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    factoring: Factoring,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let field = self.factoring.apply(self.options.field()?)?;
        let order = field.maximal_order()?;
        let divisors = field.common_index_divisors()?;
        let bounds = field.field_index_bounds()?;
        let (least, most) = FieldIndexBound::products(&bounds);
        let field_index = (least == most).then(|| natural(least.clone()));
        let basis = strings(&order.basis);
        let discriminant = field.polynomial_discriminant().to_string();
        let index = order.index.as_ref().map(ToString::to_string);
        let mut lines = vec![
            format!("polynomial: {}", field.polynomial()),
            format!("degree: {}", field.degree()),
            format!("polynomial discriminant: {discriminant}"),
            format!("field discriminant: {}", order.discriminant),
            format!("index: {}", index.as_deref().unwrap_or("none, as the polynomial is not monic over Z")),
            "integral basis:".into(),
        ];
        lines.extend(basis.iter().map(|element| format!("  {element}")));
        lines.push(format!("common index divisors: {}", listed(&divisors)));
        lines.push(match least == most {
            true => format!("field index i(K): {least}"),
            false => format!("field index i(K): not settled; it is a multiple of {least} and divides {most}"),
        });
        lines.extend(proof_lines(
            &order.unfactored,
            "the order is maximal except perhaps at the primes of the numbers below",
        ));
        let object = json!({
            "degree": field.degree(),
            "polynomial_discriminant": discriminant,
            "field_discriminant": order.discriminant.to_string(),
            "index": index,
            "integral_basis": basis,
            "common_index_divisors": divisors,
            "field_index": field_index,
            "field_index_bounds": bounds.iter().map(|bound| json!({"p": bound.p, "least": bound.least, "most": bound.most})).collect::<Vec<_>>(),
            "proved": order.is_proved(),
            "unfactored": strings(&order.unfactored),
        });
        self.options.answer(&field, lines, object)
    }
}

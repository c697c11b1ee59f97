//! `dedekind ideal`.

use super::{Factoring, Options, ideal_product, prime_object, proof_lines, strings};
use dedekind::{PrimeIdeal, Result};
use serde_json::{Value, json};

/// The norm and the prime factorization of an ideal
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dedekind ideal 'T^2 + 5' 6 '1 + T'")]
pub struct Command {
    #[command(flatten)]
    options: Options,
    /// The generators, as polynomials in the root, or one list of them in any letter
    #[arg(value_name = "GEN")]
    generators: Vec<String>,
    #[command(flatten)]
    factoring: Factoring,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let (field, generators) = self.options.field_and_elements(&self.generators)?;
        let field = self.factoring.apply(field)?;
        let ideal = field.factor_ideal(&generators)?;
        let product = ideal_product(ideal.factors.iter().map(|(prime, exponent)| (prime, *exponent)));
        let mut lines = vec![format!("norm: {}", ideal.norm), format!("factorization: {product}")];
        lines.extend(
            ideal
                .factors
                .iter()
                .map(|(prime, exponent)| format!("  {prime}: e = {}, f = {}, exponent {exponent}", prime.e, prime.f)),
        );
        lines.extend(proof_lines(&ideal.unfactored, "the prime ideals above the numbers below are missing"));
        let factor = |(prime, exponent): &(PrimeIdeal, i64)| {
            let mut object = prime_object(prime);
            object["exponent"] = (*exponent).into();
            object
        };
        let factors: Vec<Value> = ideal.factors.iter().map(factor).collect();
        let object = json!({
            "norm": ideal.norm.to_string(),
            "factors": factors,
            "proved": ideal.unfactored.is_empty(),
            "unfactored": strings(&ideal.unfactored),
        });
        self.options.answer(&field, lines, object)
    }
}

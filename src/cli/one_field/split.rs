//! `dedekind split`.

use super::{AtPrime, ideal_product, prime_object, yes_or_no};
use dedekind::Result;
use serde_json::{Value, json};

/// The prime ideals above p, with e, f and two generators
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dedekind split 'T^3 - T^2 - 2*T - 8' --p 2")]
pub struct Command {
    #[command(flatten)]
    at: AtPrime,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let (p, field) = self.at.read()?;
        let primes = field.split(&p)?;
        let is_common = field.is_common_index_divisor(&p)?;
        let mut lines = vec![format!("({p}) = {}", ideal_product(primes.iter().map(|prime| (prime, prime.e as i64))))];
        lines.extend(primes.iter().map(|prime| format!("  {prime}: e = {}, f = {}", prime.e, prime.f)));
        lines.push(format!("common index divisor: {}", yes_or_no(is_common)));
        let objects: Vec<Value> = primes.iter().map(prime_object).collect();
        self.at.options.answer(&field, lines, json!({ "primes": objects, "common_index_divisor": is_common }))
    }
}

//! `dedekind newton`.

use super::{AtPrime, listed, strings};
use dedekind::Result;
use serde_json::json;

/// The Newton polygon at p, and the degrees of the factors over Q_p
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dedekind newton 'T^3 + 2*T + 4' --p 2")]
pub struct Command {
    #[command(flatten)]
    at: AtPrime,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let (p, field) = self.at.read()?;
        let polygon = field.newton_polygon(&p)?;
        let lines = vec![
            format!(
                "vertices (i, valuation of the coefficient of T^(n-i)): {}",
                listed(polygon.vertices.iter().map(|vertex| format!("{vertex:?}")))
            ),
            format!("slopes (valuations of the roots): {}", listed(&polygon.slopes)),
            format!("degrees of the factors over Q_{p}: {}", listed(&polygon.factor_degrees)),
        ];
        let object = json!({
            "vertices": polygon.vertices,
            "slopes": strings(&polygon.slopes),
            "factor_degrees": polygon.factor_degrees,
        });
        self.at.options.answer(&field, lines, object)
    }
}

//! `dedekind monogenic`.

use super::{Factoring, Options, yes_or_no};
use dedekind::{Generator, Result};
use serde_json::{Value, json};

/// Whether one element generates the ring of integers; up to degree 4, all that do, or else the minimal index
#[derive(clap::Args)]
#[command(after_help = "The effort also limits the proof, the search and the minimal index.\n\nExamples:\n  dedekind \
                        monogenic 'T^3 - T^2 - 2*T - 8' --explain\n  dedekind monogenic 'minpoly(sqrt(2) + I)' \
                        --format json")]
pub struct Command {
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    factoring: Factoring,
}

fn generator_object(found: &Generator) -> Value {
    json!({"element": found.element.to_string(), "minimal_polynomial": found.minimal_polynomial.to_string()})
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let field = self.factoring.apply(self.options.field()?)?;
        let answer = field.monogeneity()?;
        let mut lines = vec![
            format!("polynomial: {}", field.polynomial()),
            format!("monogenic: {}", answer.monogenic.map_or("unknown", yes_or_no)),
            format!("reason: {}", answer.reason),
        ];
        if !answer.generators.is_empty() {
            let count = answer.generators.len();
            let extent = if answer.complete { "there are no others" } else { "there may be others" };
            lines.push(format!("generators: {count}, up to sign and translation; {extent}"));
        }
        let line = |found: &Generator| format!("  {}, a root of {}", found.element, found.minimal_polynomial);
        lines.extend(answer.generators.iter().map(line));
        let may_improve = answer.monogenic.is_none() || field.degree() <= 4;
        lines.push(match answer.minimal_index {
            Some(index) => format!("minimal index: {index}"),
            None if may_improve => "minimal index: unknown (a higher --effort may find it)".into(),
            None => "minimal index: unknown (the degree is above 4)".into(),
        });
        let object = json!({
            "monogenic": answer.monogenic,
            "reason": answer.reason,
            "generators": answer.generators.iter().map(generator_object).collect::<Vec<_>>(),
            "complete": answer.complete,
            "minimal_index": answer.minimal_index,
        });
        self.options.answer(&field, lines, object)
    }
}

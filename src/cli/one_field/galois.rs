//! `dedekind galois`.

use super::super::json::natural;
use super::Options;
use dedekind::Result;
use serde_json::json;

/// The Galois group: any up to degree 8, and S_n or A_n above that
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dedekind galois 'x^7 - 7*x + 3' --explain\n  dedekind galois 'x^60 - x - 1' \
                        --format json")]
pub struct Command {
    #[command(flatten)]
    options: Options,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let field = self.options.field()?;
        let (lines, object) = match field.galois_group() {
            Ok(group) => (
                vec![
                    format!("group: {}", group.name),
                    format!("label: {}", group.label.as_deref().unwrap_or("none")),
                    format!("order: {}", group.order),
                ],
                json!({"name": group.name, "label": group.label, "order": natural(group.order), "reason": null}),
            ),
            Err(limit) => (
                vec![format!("group: unknown ({limit})")],
                json!({"name": null, "label": null, "order": null, "reason": limit.to_string()}),
            ),
        };
        self.options.answer(&field, lines, object)
    }
}

//! `dedekind conditions --closed`.

use super::super::job::parse_parameter;
use super::super::json::natural;
use super::super::terminal::{Terminal, print};
use super::{Command, Format, csv_cell, densities_line, first_lines, json_value};
use dedekind::{ClosedConditions, ClosedRow, ClosedTable, ErrorKind, Observer, Result};
use serde_json::{Map, Value};

fn csv_row(table: &ClosedTable, row: &ClosedRow) -> String {
    let values: String = table.parameters.iter().map(|(_, value)| format!("{value},")).collect();
    format!("{values}{},{},{},{}\n", table.p, csv_cell(&row.condition), csv_cell(&row.value), row.density)
}

fn json_row(table: &ClosedTable, row: &ClosedRow) -> String {
    let mut object: Map<String, Value> =
        table.parameters.iter().map(|(name, value)| (name.clone(), (*value).into())).collect();
    object.extend([
        ("p".into(), natural(table.p)),
        ("condition".into(), row.condition.as_str().into()),
        ("value".into(), json_value(&row.value)),
        ("density".into(), row.density.to_string().into()),
    ]);
    format!("{}\n", Value::Object(object))
}

/// Such as `n = 5, p = 2`.
fn name(table: &ClosedTable) -> String {
    let values: String = table.parameters.iter().map(|(name, value)| format!("{name} = {value}, ")).collect();
    format!("{values}p = {}", table.p)
}

impl Command {
    fn closed_conditions(&self) -> Result<ClosedConditions> {
        let is_number = |text: &String| {
            let range = parse_parameter(text).and_then(|(_, range)| dedekind::parse_range(range));
            range.is_ok_and(|range| range.start() == range.end()) && !text.contains("..")
        };
        let (fixed, ranged): (Vec<String>, Vec<String>) = self.settings().partition(is_number);
        let mut closed = self.conditions(fixed.into_iter())?.closed();
        for text in &ranged {
            let (name, range) = parse_parameter(text)?;
            closed = closed.parameter_in(name, range);
        }
        Ok(self.hypotheses.iter().fold(closed, |closed, hypothesis| closed.supposing(hypothesis)))
    }

    fn spell_closed(&self, table: &ClosedTable, is_first: bool) -> String {
        let start = match (self.format, is_first) {
            (Format::Csv, true) => {
                let columns: String = table.parameters.iter().map(|(name, _)| format!("{name},")).collect();
                format!("{columns}p,condition,value,density\n")
            }
            (Format::Text | Format::Latex, false) => "\n".into(),
            _ => String::new(),
        };
        let body = match self.format {
            Format::Csv => table.rows.iter().map(|row| csv_row(table, row)).collect(),
            Format::Jsonl => table.rows.iter().map(|row| json_row(table, row)).collect(),
            Format::Text => table.text(),
            Format::Latex => table.latex(),
        };
        start + &body
    }

    pub(super) fn run_closed(&self) -> Result<()> {
        let terminal = Terminal::new(self.quiet).logging_now_and_then();
        let mut lines = Vec::new();
        let mut gaps = Vec::new();
        let mut rows = 0;
        let outcome = self.closed_conditions()?.for_each(&terminal, |table| {
            let text = self.spell_closed(&table, lines.is_empty());
            let mut printed = Ok(());
            terminal.around_output(&mut || printed = print(&text));
            lines.push(densities_line(&name(&table), table.rows.len(), &table.densities()));
            gaps.extend(
                table
                    .obstacle
                    .as_ref()
                    .map(|cause| format!("not covered: the undecided row at {}, as {cause}", name(&table))),
            );
            rows += table.rows.len();
            printed
        });
        if !lines.is_empty() && outcome.as_ref().err().is_none_or(|error| error.kind() != ErrorKind::ClosedPipe) {
            let proved = format!(
                "rows: {rows}; each that is decided is proved for all its members with a non-zero discriminant"
            );
            let gaps = if gaps.is_empty() && outcome.is_ok() {
                vec!["not covered: nothing".into()]
            } else {
                first_lines(&gaps, "tables")
            };
            first_lines(&lines, "tables").iter().chain([&proved]).chain(&gaps).for_each(|line| terminal.note(line));
        }
        outcome
    }
}

//! `dedekind conditions`.

use super::json::natural;
use super::terminal::{Terminal, print};
use super::{bad_input, subject};
use dedekind::{Answer, BigInt, Condition, ConditionTable, Conditions, Observer, Rational, Result};
use serde_json::{Map, Value};

const EXAMPLES: &str = "\
Examples:
  dedekind conditions 'T^3 + a*T + b' --primes 2 --of hit
  dedekind conditions --poly 'T^n + a*T + b' --param n=6 --primes 2..5 --of common --format text";

const POLY: &str = "A monic polynomial in T whose coefficients are polynomials in other letters";

/// The summary has a line for each of this many tables.
const TABLES_SHOWN: usize = 25;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Csv,
    Jsonl,
    /// As a theorem
    Text,
    /// As a theorem in LaTeX
    Latex,
}

/// Derive and prove a table of congruences on the parameters of a family
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("poly", |poly| poly.help(POLY)))]
pub struct Command {
    #[command(flatten)]
    subject: subject::Options,
    /// A range of primes such as 3..3, a list of primes and ranges, or a bound B for 2..B
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    primes: String,
    /// hit, index, splitting, common or field-index
    #[arg(long, value_name = "QUESTION")]
    of: String,
    /// The density that may stay undecided at each prime
    #[arg(long, value_name = "DENSITY", default_value = "1e-3", allow_hyphen_values = true)]
    undecided: String,
    /// The value of a parameter
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
    /// Short for --param n=VALUE
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    n: Option<String>,
    #[arg(long, value_enum, default_value = "csv", ignore_case = true)]
    format: Format,
    /// CPU threads [default: all cores]
    #[arg(long, value_name = "COUNT")]
    threads: Option<usize>,
    /// No progress and no summary; warnings stay
    #[arg(long)]
    quiet: bool,
}

/// A decimal or a fraction.
fn density(text: &str) -> Result<f64> {
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    let value = || Some(top.trim().parse::<f64>().ok()? / bottom.trim().parse::<f64>().ok()?);
    value().ok_or_else(|| bad_input("--undecided takes a density such as 1e-3 or 1/1000"))
}

fn decimal(x: &Rational) -> f64 {
    const SCALE: u64 = 1 << 62;
    let scaled: BigInt = x.numerator() * SCALE / x.denominator();
    u64::try_from(scaled).unwrap_or(SCALE) as f64 / SCALE as f64
}

fn csv_row(p: u64, row: &Condition) -> String {
    let classes: String = row.congruences.iter().map(|class| format!("{},{},", class.residue, class.modulus)).collect();
    let quote = if matches!(row.value, Answer::Splitting(_)) { "\"" } else { "" };
    format!("{p},{classes}{quote}{}{quote},{}\n", row.value, row.density())
}

fn json_row(table: &ConditionTable, row: &Condition) -> String {
    let mut object = Map::from_iter([("p".into(), natural(table.p))]);
    for (name, class) in table.parameters.iter().zip(&row.congruences) {
        object.extend([
            (format!("{name}_residue"), natural(class.residue)),
            (format!("{name}_modulus"), natural(class.modulus)),
        ]);
    }
    let value = match &row.value {
        Answer::Exponent(exponent) => natural(*exponent),
        Answer::Splitting(pairs) => serde_json::json!(pairs),
        word => word.to_string().into(),
    };
    object.extend([("value".into(), value), ("density".into(), row.density().to_string().into())]);
    format!("{}\n", Value::Object(object))
}

/// The summary so far.
#[derive(Default)]
struct Totals {
    lines: Vec<String>,
    rows: usize,
    cut_short: usize,
    /// The sum of the logarithms of the densities of the members that are no hit.
    logarithm: f64,
}

impl Totals {
    fn add(&mut self, table: &ConditionTable) {
        let densities = table.densities();
        let parts: Vec<String> = densities.iter().map(|(answer, density)| format!("{answer}: {density}")).collect();
        let rows = if table.rows.len() == 1 { "1 row".into() } else { format!("{} rows", table.rows.len()) };
        self.lines.push(format!("p = {}: {rows}; density of {}", table.p, parts.join(", of ")));
        self.rows += table.rows.len();
        self.cut_short += usize::from(densities.iter().any(|(answer, _)| *answer == Answer::Undecided));
        self.logarithm +=
            densities.iter().find(|(answer, _)| *answer == Answer::No).map_or(0.0, |(_, x)| decimal(x)).ln();
    }

    fn summary(&self, is_of_hits: bool) -> Vec<String> {
        let count = self.lines.len();
        let mut lines = self.lines[..self.lines.len().min(TABLES_SHOWN)].to_vec();
        lines.extend((count > TABLES_SHOWN).then(|| format!("and {} more primes", count - TABLES_SHOWN)));
        lines.push(format!(
            "rows: {}; each that is decided is proved for all its members with a non-zero discriminant",
            self.rows
        ));
        if self.cut_short > 0 {
            lines.push(format!("not covered: the undecided rows; {} of {count} tables are cut short, and a smaller --undecided goes further", self.cut_short));
        } else if is_of_hits && count > 1 {
            let product = self.logarithm.exp();
            lines.push(format!(
                "product of the local densities of no hit: {product:.9}; other primes can only lower it"
            ));
        }
        lines
    }
}

impl Command {
    fn conditions(&self) -> Result<Conditions> {
        let mut conditions = Conditions::polynomial(self.subject.required_expression()?);
        let reason = "conditions cover every value of a parameter, so leave it out, or fix it to one value";
        for text in self.n.iter().map(|value| format!("n={value}")).chain(self.param.iter().cloned()) {
            let (name, value) = subject::fixed_parameter(&text, reason)?;
            conditions = conditions.parameter(name, value);
        }
        let conditions = conditions.primes_in(&self.primes).of(self.of.parse()?).undecided(density(&self.undecided)?);
        Ok(self.threads.into_iter().fold(conditions, Conditions::threads))
    }

    fn spell(&self, table: &ConditionTable, is_first: bool) -> String {
        let start = match (self.format, is_first) {
            (Format::Csv, true) => {
                let columns: String =
                    table.parameters.iter().map(|name| format!("{name}_residue,{name}_modulus,")).collect();
                format!("p,{columns}value,density\n")
            }
            (Format::Text | Format::Latex, false) => "\n".into(),
            _ => String::new(),
        };
        start
            + &match self.format {
                Format::Csv => table.rows.iter().map(|row| csv_row(table.p, row)).collect(),
                Format::Jsonl => table.rows.iter().map(|row| json_row(table, row)).collect(),
                Format::Text => table.text(),
                Format::Latex => table.latex(),
            }
    }

    pub fn run(&self) -> Result<()> {
        let conditions = self.conditions()?;
        let terminal = Terminal::new(self.quiet).logging_now_and_then();
        let mut tally = Totals::default();
        let outcome = conditions.for_each(&terminal, |table| {
            let text = self.spell(&table, tally.lines.is_empty());
            let mut printed = Ok(());
            terminal.around_output(&mut || printed = print(&text));
            tally.add(&table);
            printed
        });
        if !tally.lines.is_empty()
            && outcome.as_ref().err().is_none_or(|error| error.kind() != dedekind::ErrorKind::ClosedPipe)
        {
            tally
                .summary(self.of.parse::<dedekind::Question>()? == dedekind::Question::Hit)
                .iter()
                .for_each(|line| terminal.note(line));
        }
        outcome
    }
}

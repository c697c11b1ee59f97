//! `dedekind conditions`.

mod closed;

use super::json::natural;
use super::terminal::{Terminal, print};
use super::{bad_input, subject};
use dedekind::{Answer, BigInt, Condition, ConditionTable, Conditions, Observer, Rational, Result};
use serde_json::{Map, Value};

const EXAMPLES: &str = "\
Examples:
  dedekind conditions 'T^3 + a*T + b' --primes 2 --of hit
  dedekind conditions --poly 'T^n + a*T + b' --param n=6 --primes 2..5 --of common --format text
  dedekind conditions 'T^n + a*T + b' --n 3..9 --primes 2..7 --of common --closed --format text
  dedekind conditions 'T^9 - m' --where 'issquarefree(m)' --primes 3..3 --of basis --closed";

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
    /// hit, index, splitting, common, field-index or basis
    #[arg(long, value_name = "QUESTION")]
    of: String,
    /// A finite theorem, whose conditions may speak of valuations and of the discriminant
    #[arg(long)]
    closed: bool,
    /// With --closed, a hypothesis: congruences, valuations, issquarefree and gcd
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true, requires = "closed")]
    hypotheses: Vec<String>,
    /// The density that may stay undecided at each prime [default: 1e-3]
    #[arg(long, value_name = "DENSITY", allow_hyphen_values = true)]
    undecided: Option<String>,
    /// The value of a parameter; with --closed, it may be a range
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
    format!("{p},{classes}{},{}\n", csv_cell(&row.value), row.density())
}

/// No answer or condition has a quote in it.
fn csv_cell(cell: &impl ToString) -> String {
    let text = cell.to_string();
    if text.contains(',') { format!("\"{text}\"") } else { text }
}

fn json_value(answer: &Answer) -> Value {
    match answer {
        Answer::Exponent(exponent) => natural(*exponent),
        Answer::Splitting(pairs) => serde_json::json!(pairs),
        Answer::Basis(elements) => serde_json::json!(elements),
        word => word.to_string().into(),
    }
}

/// One line of a summary. Bases are too long for it.
fn densities_line(name: &str, rows: usize, densities: &[(Answer, Rational)]) -> String {
    let short = densities.iter().filter(|(answer, _)| !matches!(answer, Answer::Basis(_)));
    let parts: Vec<String> = short.map(|(answer, density)| format!("{answer}: {density}")).collect();
    let rows = if rows == 1 { "1 row".into() } else { format!("{rows} rows") };
    if parts.is_empty() {
        format!("{name}: {rows}")
    } else {
        format!("{name}: {rows}; density of {}", parts.join(", of "))
    }
}

/// The first lines, and the number of the others.
fn first_lines(lines: &[String], noun: &str) -> Vec<String> {
    let more = (lines.len() > TABLES_SHOWN).then(|| format!("and {} more {noun}", lines.len() - TABLES_SHOWN));
    lines.iter().take(TABLES_SHOWN).cloned().chain(more).collect()
}

fn json_row(table: &ConditionTable, row: &Condition) -> String {
    let mut object = Map::from_iter([("p".into(), natural(table.p))]);
    for (name, class) in table.parameters.iter().zip(&row.congruences) {
        object.extend([
            (format!("{name}_residue"), natural(class.residue)),
            (format!("{name}_modulus"), natural(class.modulus)),
        ]);
    }
    object.extend([("value".into(), json_value(&row.value)), ("density".into(), row.density().to_string().into())]);
    format!("{}\n", Value::Object(object))
}

/// The summary so far.
#[derive(Default)]
struct Totals {
    lines: Vec<String>,
    rows: usize,
    cut_short: usize,
    /// The primes whose tables are cut short, and so far say only "no".
    without_yes: Vec<String>,
    /// The sum of the logarithms of the densities of the members that are no hit.
    logarithm: f64,
}

impl Totals {
    fn add(&mut self, table: &ConditionTable) {
        let densities = table.densities();
        self.lines.push(densities_line(&format!("p = {}", table.p), table.rows.len(), &densities));
        self.rows += table.rows.len();
        let has = |wanted: Answer| densities.iter().any(|(answer, _)| *answer == wanted);
        self.cut_short += usize::from(has(Answer::Undecided));
        self.without_yes
            .extend((has(Answer::Undecided) && has(Answer::No) && !has(Answer::Yes)).then(|| table.p.to_string()));
        self.logarithm +=
            densities.iter().find(|(answer, _)| *answer == Answer::No).map_or(0.0, |(_, x)| decimal(x)).ln();
    }

    fn summary(&self, is_of_hits: bool) -> Vec<String> {
        let count = self.lines.len();
        let mut lines = first_lines(&self.lines, "primes");
        lines.push(format!(
            "rows: {}; each that is decided is proved for all its members with a non-zero discriminant",
            self.rows
        ));
        if self.cut_short > 0 {
            lines.push(format!("not covered: the undecided rows; {} of {count} tables are cut short, and a smaller --undecided goes further", self.cut_short));
            lines.push(match self.without_yes.is_empty() {
                true => "a value that no row has could be hiding among the undecided classes; --closed may settle them".into(),
                false => format!(
                    "no row says yes at p = {}, but a yes could be hiding among the undecided classes; --closed may settle them",
                    self.without_yes.join(", ")
                ),
            });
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
    /// Each is NAME=VALUE.
    fn settings(&self) -> impl Iterator<Item = String> {
        self.n.iter().map(|value| format!("n={value}")).chain(self.param.iter().cloned())
    }

    fn conditions(&self, fixed: impl Iterator<Item = String>) -> Result<Conditions> {
        let mut conditions = Conditions::polynomial(self.subject.required_expression()?);
        let reason = "conditions cover every value of a parameter, so leave it out, or fix it to one value; with --closed, \
                      one in an exponent may have a range";
        for text in fixed {
            let (name, value) = subject::fixed_parameter(&text, reason)?;
            conditions = conditions.parameter(name, value);
        }
        conditions = conditions.primes_in(&self.primes).of(self.of.parse()?);
        if let Some(text) = &self.undecided {
            conditions = conditions.undecided(density(text)?);
        }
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
        if self.closed {
            return self.run_closed();
        }
        let conditions = self.conditions(self.settings())?;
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

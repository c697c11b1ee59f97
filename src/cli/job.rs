//! The arguments that `search` and `members` share: what is searched, and where the rows go.

use super::terminal::{Terminal, say};
use super::{bad_input, hardware, subject};
use clap::{ArgMatches, FromArgMatches};
use dedekind::{CoefficientOrder, Format, ListOptions, Observer, Output, PolynomialList, Result, Search, Summary};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    Csv,
    Jsonl,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum OrderName {
    /// The constant term first
    Ascending,
    /// The leading coefficient first
    Descending,
}

#[derive(clap::Args)]
#[group(id = "job")]
pub struct Options {
    #[command(flatten)]
    subject: subject::Options,
    /// A list of polynomials (text, .gz or .xlsx), or - for standard input. With a family, a table of the values of
    /// its parameters
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    parameters: Parameters,
    /// Keep only the members that meet a condition, such as 'gcd(n,m) == 1 && n % 3 != 0'
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    conditions: Vec<String>,
    /// Replace each reducible member by its irreducible factors
    #[arg(long)]
    factors: bool,
    /// How hard to try to factor a discriminant for all primes, from 0 to 12. The default splits any number of 260 bits [default: 2]
    #[arg(long, value_name = "LEVEL")]
    effort: Option<u32>,
    /// Write to FILE, with a run record and checkpoints; the same command resumes
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format of the rows
    #[arg(long, value_enum, default_value = "csv", ignore_case = true)]
    format: FormatName,
    /// Overwrite files that are not this job's
    #[arg(long)]
    force: bool,
    /// Show no progress and no summary; warnings stay
    #[arg(long, short)]
    quiet: bool,
    /// Also show how the work was divided among the sieve, the shaders and exact arithmetic
    #[arg(long, short, conflicts_with = "quiet")]
    verbose: bool,
    /// The time between checkpoints, and between lines of progress in a log
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, allow_hyphen_values = true)]
    checkpoint_every: f64,
    /// Do only part I, from 1, of K
    #[arg(long, value_name = "I/K")]
    shard: Option<String>,
    /// The order of coefficient lists in --input, where the file does not show it
    #[arg(long, value_enum, ignore_case = true, conflicts_with = "subject")]
    order: Option<OrderName>,
    /// The column of --input that holds the polynomials, by heading or by number from 1
    #[arg(long, conflicts_with = "subject")]
    column: Option<String>,
    /// The code page of --input, if it is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME", requires = "input")]
    encoding: Option<String>,
    #[command(flatten)]
    hardware: hardware::Options,
}

/// `--n` and `--param` as `NAME=RANGE`, in the order in which they were given.
struct Parameters(Vec<String>);

impl FromArgMatches for Parameters {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |id: &str| {
            matches
                .indices_of(id)
                .into_iter()
                .flatten()
                .zip(matches.get_many::<String>(id).into_iter().flatten().cloned())
        };
        let mut all: Vec<(usize, String)> =
            given("n").map(|(at, range)| (at, format!("n={range}"))).chain(given("param")).collect();
        all.sort();
        Ok(Self(all.into_iter().map(|(_, text)| text).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parameters| *self = parameters)
    }
}

impl clap::Args for Parameters {
    fn augment_args(command: clap::Command) -> clap::Command {
        let n = clap::Arg::new("n")
            .long("n")
            .value_name("RANGE")
            .allow_hyphen_values(true)
            .help("Short for --param n=RANGE");
        let param = clap::Arg::new("param").long("param").value_name("NAME=RANGE").action(clap::ArgAction::Append);
        command.arg(n).arg(param.help("The range of a parameter; columns and sorting follow the order given"))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Rows {
    OfHits,
    OfMembers,
}

pub fn parse_parameter(text: &str) -> Result<(&str, &str)> {
    text.split_once('=')
        .ok_or_else(|| bad_input(format!("cannot read --param {text}: write NAME=RANGE, as in a=-5..5")))
}

impl Options {
    fn read_list(&self, path: &Path, output: &Output, rows: Rows) -> Result<PolynomialList> {
        output.check_apart_from(path)?;
        let mut options = ListOptions::default();
        options.column = self.column.clone();
        options.encoding = self.encoding.clone();
        options.family = self.subject.expression()?.map(String::from);
        options.order = self.order.map(|order| match order {
            OrderName::Ascending => CoefficientOrder::Ascending,
            OrderName::Descending => CoefficientOrder::Descending,
        });
        let list = if path == Path::new("-") {
            PolynomialList::read(std::io::stdin(), "standard input", &options)?
        } else {
            PolynomialList::open(path, &options)?
        };
        for note in if rows == Rows::OfMembers { list.notices_for_members() } else { list.notices().to_vec() } {
            if note.is_warning {
                say(note);
            } else if !self.quiet {
                say(format_args!("input: {note}"));
            }
        }
        Ok(list)
    }

    pub fn output(&self) -> Result<Output> {
        let mut output = Output::default();
        output.path = self.output.clone();
        output.force = self.force;
        output.format = if matches!(self.format, FormatName::Csv) { Format::Csv } else { Format::Jsonl };
        output.checkpoint_every_seconds(self.checkpoint_every)
    }

    pub fn search(&self, output: &Output, rows: Rows) -> Result<Search> {
        let mut search = match (&self.input, self.subject.expression()?) {
            (Some(path), _) => Search::list(self.read_list(path, output, rows)?),
            (None, Some(expression)) => Search::polynomial(expression),
            (None, None) => {
                return Err(bad_input(
                    "a family or a list is required: give a polynomial such as 'x^n - x - 1', a name from `dedekind \
                     families`, or --input FILE",
                ));
            }
        };
        output.ending_warnings().into_iter().for_each(say);
        for text in &self.parameters.0 {
            let (name, range) = parse_parameter(text)?;
            search = search.parameter_in(name, range);
        }
        search =
            self.conditions.iter().fold(search, |search, condition| search.condition(condition)).factors(self.factors);
        if let Some(text) = &self.shard {
            let numbers =
                text.split_once('/').and_then(|(i, k)| Some((i.trim().parse().ok()?, k.trim().parse().ok()?)));
            let (number, count) =
                numbers.ok_or_else(|| bad_input(format!("cannot read --shard {text}: write I/K, as in 3/8")))?;
            search = search.shard(number, count);
        }
        if let Some(effort) = self.effort {
            search = search.effort(effort);
        }
        Ok(search.hardware(self.hardware.hardware()))
    }

    /// Does the work, and shows its summary.
    pub fn report(&self, work: impl FnOnce(&dyn Observer) -> Result<Summary>) -> Result<()> {
        let summary = work(&Terminal::new(self.quiet))?;
        if self.verbose {
            say(format_args!("{summary:#}"));
        } else if !self.quiet {
            say(summary);
        } else if let Some(gap) = summary.gaps.first() {
            say(format_args!(
                "warning: not covered: {} member(s), the first for this reason: {}",
                summary.counts.gaps, gap.reason
            ));
        }
        Ok(())
    }
}

//! `dedekind classes`.

use super::terminal::{Terminal, print, say};
use super::{hardware, subject};
use dedekind::{Classes, Observer, Result};

const EXAMPLES: &str = "\
Examples:
  dedekind classes selmer --primes 2..100
  dedekind classes --family pure --param a=2 --primes 2..1e4";

/// Rows are printed in pieces of about this many bytes.
const PIECE: usize = 1 << 12;

/// List the residue classes of n on which each prime divides the index
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Command {
    #[command(flatten)]
    subject: subject::Options,
    /// A range of primes, a list of primes and ranges, or a bound B for 2..B
    #[arg(long, value_name = "RANGE", default_value = "2..1e4", allow_hyphen_values = true)]
    primes: String,
    /// The free parameter
    #[arg(long, value_name = "NAME", default_value = "n")]
    over: String,
    /// The value of another parameter
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
    #[command(flatten)]
    hardware: hardware::Options,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let mut classes = Classes::polynomial(self.subject.required_expression()?);
        let reason = format!("classes cover every value of {}, and each other parameter takes one value", self.over);
        for text in &self.param {
            let (name, value) = subject::fixed_parameter(text, &reason)?;
            classes = classes.parameter(name, value);
        }
        let classes = classes.over(&self.over).primes_in(&self.primes).hardware(self.hardware.hardware());
        let terminal = Terminal::new(false);
        let mut text = String::from("p,modulus,residue\n");
        let summary = classes.for_each(&terminal, |class| {
            text += &format!("{},{},{}\n", class.p, class.modulus, class.residue);
            let mut printed = Ok(());
            if text.len() >= PIECE {
                terminal.around_output(&mut || printed = print(std::mem::take(&mut text)));
            }
            printed
        })?;
        drop(terminal);
        print(text)?;
        let range =
            summary.valid_from.map_or(format!("every {}", self.over), |from| format!("every {} >= {from}", self.over));
        let outward = |x: f64, round: fn(f64) -> f64| round(x * 1e9) / 1e9;
        let lower = outward(summary.density.0, f64::floor);
        let upper = outward(summary.density.1, f64::ceil);
        say(format_args!(
            "covered: primes {}{}, for {range} whose member defines a field",
            if self.primes.contains("..") || self.primes.contains(',') { "" } else { "2.." },
            self.primes
        ));
        say(format_args!("classes: {} at {} primes, each verified exactly", summary.classes, summary.primes));
        say(format_args!("density of the members in a class: between {lower:.9} and {upper:.9}, overlaps allowed for"));
        say(format_args!(
            "density of the others: between {:.9} and {:.9}; larger primes can only lower it, so the latter (the \
             second-order bound) holds for all primes",
            1.0 - upper,
            1.0 - lower
        ));
        say(format_args!("route: {}", summary.method));
        Ok(())
    }
}

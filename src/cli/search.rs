//! `dedekind search`.

use super::job;
use dedekind::{Column, Result};
use std::path::PathBuf;

const EXAMPLES: &str = "\
A RANGE includes both ends: 2..500, -5..5, 2..1e6, 2..10^6, or one number. It may have a step (3..99:4), be a list
(3,6,10..14), keep only some values (primes:2..1e6, squarefree:2..300), or use earlier parameters (m=1..n-1).

An EXPR may use n!, binomial, fibonacci, sum, prod, subst, iterate, polcyclo, polchebyshev, polhermite, pollaguerre,
pollegendre, lucasu, lucasv and minpoly, and divide exactly by a polynomial. A CONDITION may also use gcd, isprime,
issquarefree, issquare, ispower, valuation and kronecker.

Examples:
  dedekind search selmer --n 2..500
  dedekind search 'x^n - x - 1' --n 2..500
  dedekind search --family cubic-2n --n 1..20 --primes 100 --with index,common
  dedekind search --poly 'T^n + T^m + 4' --n 3..30 --param m=1..n-1 --where 'gcd(n,m) == 1'
  dedekind search --poly 'T^(2*q) - 2*T^q - 1' --param q=primes:2..1e4 --primes q
  dedekind search --poly 'T^5 + a*T + b' --param a=-9..9 --param b=1..9 --primes all --output box.csv";

/// Search a family or a list for the primes that divide the index
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Command {
    /// A range of primes up to 10^18, a list such as 2..100,1009, a bound B for 2..B, `all`, or a parameter for
    /// the primes that divide it
    #[arg(long, value_name = "RANGE", default_value = "2..1e6", allow_hyphen_values = true)]
    primes: String,
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', help = columns_help())]
    with: Vec<String>,
    /// Keep the rows of members that are proved reducible
    #[arg(long)]
    include_reducible: bool,
    /// Also write one row for each member, with its status
    #[arg(long, value_name = "FILE")]
    members: Option<PathBuf>,
    #[command(flatten)]
    job: job::Options,
}

fn columns_help() -> String {
    format!("More columns: {}", Column::ALL.iter().map(|column| column.name()).collect::<Vec<_>>().join(", "))
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let mut output = self.job.output()?;
        output.members = self.members.clone();
        let mut search = self
            .job
            .search(&output, job::Rows::OfHits)?
            .primes_in(&self.primes)
            .include_reducible(self.include_reducible);
        for name in &self.with {
            search = search.with(name.parse::<Column>()?);
        }
        self.job.report(|observer| search.write(&output, observer))
    }
}

//! `dedekind members`.

use super::{bad_input, job};
use dedekind::{MemberColumn, Members, Result};

const EXAMPLES: &str = r#"Families and ranges are as in `dedekind search --help`.

The CONDITION of --keep may name the parameters and any column by its heading, written or not: degree, signature,
polynomial_discriminant, field_discriminant, index, field_index, ramified_primes, galois, reduced_polynomial, monogenic,
generator_classes, minimal_index and status. Write galois == "C4" or "4T1", monogenic == "yes", signature == [2, 1] or
signature[2] > 0, and #ramified_primes for their number.

Examples:
  dedekind members 'x^4 + b*x^2 + d' --param b=-20..20 --param d=-20..20 --keep 'index == 1 && galois == "C4"'
  dedekind members 'T^5 + a*T + b' --param a=-9..9 --param b=1..9 --with field-discriminant,galois
  dedekind members 'minpoly(sqrt(m) + sqrt(n))' --param m=-7..-1 --param n=2..7 --with reduced,monogenic,generators
  dedekind members cubic-2n --n 1..20 --with index,field-index,ramified --output cubics.csv"#;

/// List the members of a family or a list, with their discriminants, indices, Galois groups and generators
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Command {
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', help = columns_help())]
    with: Vec<String>,
    /// Keep only the members that meet a condition on the parameters and the columns, such as 'index == 1'
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    keep: Vec<String>,
    /// Only `all`, which is the default
    #[arg(long, value_name = "all", allow_hyphen_values = true, hide = true)]
    primes: Option<String>,
    #[command(flatten)]
    job: job::Options,
}

fn columns_help() -> String {
    format!("More columns, in the order given: {}", MemberColumn::names().join(", "))
}

impl Command {
    pub fn run(&self) -> Result<()> {
        if self.primes.as_ref().is_some_and(|primes| !primes.trim().eq_ignore_ascii_case("all")) {
            return Err(bad_input("members tries all primes: drop --primes, or use `dedekind search --members FILE`"));
        }
        let columns = self.with.iter().map(|name| MemberColumn::named(name)).collect::<Result<Vec<_>>>()?;
        let output = self.job.output()?;
        let members = columns
            .into_iter()
            .flatten()
            .fold(self.job.search(&output, job::Rows::OfMembers)?.members(), Members::with);
        let members = self.keep.iter().fold(members, |members, condition| members.keep(condition));
        self.job.report(|observer| members.write(&output, observer))
    }
}

//! What the commands on one field share: their options, and the two forms of their answers.

pub mod basis;
pub mod criterion;
pub mod field;
pub mod galois;
pub mod generator;
pub mod ideal;
pub mod monogenic;
pub mod newton;
pub mod split;

use super::bad_input;
use super::terminal::{of_long_steps, print};
use dedekind::{BigInt, NumberField, Polynomial, PrimeIdeal, Result};
use serde_json::{Value, json};
use std::fmt::Display;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum FormatName {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct Options {
    /// An irreducible polynomial over Q, its coefficients, or a definition such as 'K.<a> = NumberField(x^3 - 2)';
    /// elements are polynomials in its root
    #[arg(value_name = "POLY", required_unless_present = "poly")]
    first_argument: Option<String>,
    /// The polynomial, in place of the first argument
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    poly: Option<String>,
    /// Text for a person, or one JSON object
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: FormatName,
    /// Show the working, step by step
    #[arg(long)]
    explain: bool,
}

/// For the commands that have to factor an integer.
#[derive(clap::Args)]
pub struct Factoring {
    /// How hard to try to factor, from 0 to 12. The default splits any number of 280 bits [default: 4]
    #[arg(long, value_name = "LEVEL")]
    effort: Option<u32>,
    /// Primes that you know, to be tried as factors
    #[arg(long = "prime", alias = "primes", value_name = "P", value_delimiter = ',')]
    known_primes: Vec<String>,
}

/// For the commands on one prime.
#[derive(clap::Args)]
pub struct AtPrime {
    #[command(flatten)]
    pub options: Options,
    /// A prime of any size, such as 7 or 2^89-1
    #[arg(long, value_name = "P")]
    p: String,
}

fn parse_integer(text: &str) -> Result<BigInt> {
    let value = text.replace('_', "").parse::<Polynomial>()?;
    let constant = value.coefficient(0);
    if value.degree() > 0 || *constant.denominator() != 1.into() {
        return Err(bad_input(format!("{} is not a prime: give a whole number", text.trim())));
    }
    Ok(constant.numerator().clone())
}

impl AtPrime {
    pub fn read(&self) -> Result<(BigInt, NumberField)> {
        Ok((parse_integer(&self.p)?, self.options.field()?))
    }
}

impl Factoring {
    pub fn apply(&self, field: NumberField) -> Result<NumberField> {
        let field = field
            .with_progress(of_long_steps())
            .with_known_primes(self.known_primes.iter().map(|text| parse_integer(text)).collect::<Result<_>>()?)?;
        match self.effort {
            Some(effort) => field.with_effort(effort),
            None => Ok(field),
        }
    }
}

impl Options {
    fn polynomial(&self) -> &str {
        self.poly.as_ref().or(self.first_argument.as_ref()).map_or("", String::as_str)
    }

    fn open(&self) -> Result<NumberField> {
        let field = NumberField::new(&self.polynomial().parse()?)?;
        Ok(if self.explain { field.with_working() } else { field })
    }

    /// For a command that takes no elements.
    pub fn field(&self) -> Result<NumberField> {
        if self.poly.is_some() && self.first_argument.is_some() {
            return Err(bad_input("the polynomial is given twice: drop --poly or the argument"));
        }
        self.open()
    }

    /// `others` are the arguments after the first. With `--poly`, the first is an element too.
    pub fn field_and_elements(&self, others: &[String]) -> Result<(NumberField, Vec<Polynomial>)> {
        let first = self.first_argument.iter().filter(|_| self.poly.is_some());
        let mut texts: Vec<String> = first.chain(others).cloned().collect();
        let Some(opening) = texts.first() else {
            return Err(bad_input("elements are required: give each as an argument, or all as one list"));
        };
        // The shell splits a list that has no quotes around it.
        if opening.starts_with('[') && !opening.ends_with(']') {
            texts = vec![texts.join(" ")];
        }
        Ok((self.open()?, Polynomial::parse_elements(&texts, self.polynomial())?))
    }

    /// Prints the working, if it was asked for, and the answer in the chosen form.
    pub fn answer(&self, field: &NumberField, lines: Vec<String>, mut object: Value) -> Result<()> {
        let working = field.take_working();
        if self.format == FormatName::Json {
            if self.explain {
                object["working"] = working.into();
            }
            return print(format_args!("{object}\n"));
        }
        let gap = self.explain.then(String::new);
        print(working.into_iter().chain(gap).chain(lines).map(|line| line + "\n").collect::<String>())
    }
}

pub fn strings<T: Display>(items: impl IntoIterator<Item = T>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

/// The items with commas between them, or "none".
pub fn listed<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    Some(strings(items).join(", ")).filter(|text| !text.is_empty()).unwrap_or("none".into())
}

pub fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

/// The lines that say whether a result is proved, and if not, what would prove it.
pub fn proof_lines(unfactored: &[BigInt], consequence: &str) -> Vec<String> {
    if unfactored.is_empty() {
        return vec!["proved: true".into()];
    }
    vec![
        format!("proved: false ({consequence}; raise --effort, or name primes with --prime)"),
        format!("unfactored: {}", listed(unfactored)),
    ]
}

pub fn prime_object(prime: &PrimeIdeal) -> Value {
    json!({
        "p": prime.p.to_string(),
        "e": prime.e,
        "f": prime.f,
        "generators": [prime.p.to_string(), prime.generator.to_string()],
    })
}

/// Such as `(2, T + 1)^2 * (3, T)`.
pub fn ideal_product<'a>(factors: impl Iterator<Item = (&'a PrimeIdeal, i64)>) -> String {
    let factors: Vec<String> = factors
        .map(|(prime, exponent)| if exponent == 1 { prime.to_string() } else { format!("{prime}^{exponent}") })
        .collect();
    if factors.is_empty() { "(1)".into() } else { factors.join(" * ") }
}

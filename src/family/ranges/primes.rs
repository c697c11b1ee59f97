//! The primes that a search is asked to try.

use super::range::{constant, dash_doubt, parse_range};
use super::range_list::{Item, RangeList, Span};
use crate::arith::primality::is_prime_word;
use crate::arith::primes::PRIME_LIMIT;
use crate::arith::primes::prime_set::PrimeSet;
use crate::arith::progression::Progression;
use crate::error::{Error, Result, abridge};
use crate::message::{Setting, Warn, message};
use std::str::FromStr;

/// The primes to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Primes {
    /// Exactly the primes from the first number to the second, which is at most 10^18.
    Between(u64, u64),
    /// Every prime, as far as each discriminant can be factored.
    All,
}

impl Primes {
    pub(crate) fn check(self) -> Result<Self> {
        match self {
            Self::Between(_, high) if high > PRIME_LIMIT => Err(Error::input(message![
                format!("primes up to {high} are past the limit of 10^18: lower the bound, or use "),
                Setting::Primes.at("all"),
                " to factor each discriminant",
            ])),
            Self::Between(_, high @ ..2) => Err(no_primes(high as i64, None)),
            Self::Between(low, high) if low > high => {
                Err(Error::input(format!("the range of primes {low}..{high} runs backward")))
            }
            _ => Ok(self),
        }
    }
}

fn no_primes(high: i64, advice: Option<String>) -> Error {
    let advice = advice.unwrap_or("give a range such as 2..1e6".into());
    Error::input(format!("there are no primes up to {high}: {advice}"))
}

/// Reads `all`, a range, or one number B, which means `2..B`.
impl FromStr for Primes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("all") {
            return Ok(Self::All);
        }
        let (low, high) = parse_range(text)?.into_inner();
        if high < 2 {
            return Err(no_primes(high, dash_doubt(text)));
        }
        Self::Between(if text.contains("..") { low.max(0) as u64 } else { 2 }, high as u64).check()
    }
}

/// The primes as the caller gave them.
#[derive(Clone, Debug)]
pub enum Request {
    Simple(Primes),
    Text(String),
}

/// The primes of a job.
#[derive(Clone, Debug, PartialEq)]
pub enum JobPrimes {
    Listed(PrimeSet),
    All,
    /// For each member, those that divide this parameter.
    Dividing(usize),
}

impl JobPrimes {
    pub fn listed(&self) -> Option<&PrimeSet> {
        if let Self::Listed(primes) = self { Some(primes) } else { None }
    }

    pub fn bounds(&self) -> Option<(u64, u64)> {
        self.listed().map(PrimeSet::bounds)
    }
}

impl Request {
    /// Doubts about the text go to `warn`.
    pub fn read(&self, parameters: &[String], warn: Warn<'_>) -> Result<JobPrimes> {
        let primes = match self {
            Self::Simple(primes) => primes.check()?,
            Self::Text(text) if text.trim() != "all" && parameters.iter().any(|name| name == text.trim()) => {
                return Ok(JobPrimes::Dividing(parameters.iter().take_while(|name| *name != text.trim()).count()));
            }
            Self::Text(text) if is_name(text) && !text.trim().eq_ignore_ascii_case("all") => {
                return Err(Error::input(message![
                    Setting::Primes.at(abridge(text)),
                    " names no parameter: give it a range with ",
                    Setting::Parameter,
                    ", or give a range of primes",
                ]));
            }
            Self::Text(text) if Span::new(text).split_once(",").is_none() && !text.contains(':') => text.parse()?,
            Self::Text(text) => return read_list(text, warn).map(JobPrimes::Listed),
        };
        Ok(match primes {
            Primes::Between(low, high) => JobPrimes::Listed(PrimeSet::between(low.max(2), high)),
            Primes::All => JobPrimes::All,
        })
    }
}

fn is_name(text: &str) -> bool {
    text.trim().starts_with(char::is_alphabetic) && text.trim().chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn read_list(text: &str, warn: Warn<'_>) -> Result<PrimeSet> {
    let refuse = |fault: crate::family::syntax::fault::Fault| {
        Error::input(message!["in ", Setting::Primes, ": ", fault.render(text)])
    };
    let whole = Span::new(text);
    let whole = whole.split_once(":").filter(|(kind, _)| kind.text == "primes").map_or(whole, |(_, list)| list);
    let list = RangeList::read(whole).map_err(refuse)?;
    let read = |item: &Item<'_>| {
        let low = constant(item.low).map_err(refuse)?;
        let step = item.step.map_or(Ok(1), constant).map_err(refuse)?;
        let high = match item.high {
            Some(high) => constant(high).map_err(refuse)?,
            None if is_prime_word(low.max(0) as u64) => low,
            None => {
                let advice = dash_doubt(item.low.text).unwrap_or("in a list, a number stands for itself".into());
                return Err(refuse(item.low.fault(format!("{low} is not a prime: {advice}"))));
            }
        };
        if step < 1 {
            return Err(refuse(item.step.unwrap_or(item.low).fault("a step must be 1 or more")));
        }
        Primes::Between(low.max(0) as u64, high.max(0) as u64).check()?;
        let first = if low < 2 { 2 + (low - 2).rem_euclid(step) } else { low };
        let part = Progression { first: first as u64, step: step as u64, last: high as u64 };
        if part.is_empty() { Err(refuse(item.low.fault("this range has no number above 1"))) } else { Ok(part) }
    };
    let parts = list.items.iter().map(read).collect::<Result<_>>()?;
    list.doubt.into_iter().for_each(|doubt| warn(message!["in ", Setting::Primes, ": ", doubt.render(text)]));
    Ok(PrimeSet::new(parts))
}

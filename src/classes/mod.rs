//! For each prime, the residue classes of a parameter on which it divides the index.

mod density;
mod second_order;

use crate::error::{Error, Result, abridge};
use crate::family::named::NamedFamily;
use crate::family::ranges::primes::{Primes, Request};
use crate::family::ranges::range::checked;
use crate::kernel::device::Device;
use crate::kernel::engine::Engine;
use crate::kernel::hardware::Hardware;
use crate::message::{Message, Note, Phrase, message};
use crate::route::prime_sieve::OffsetClass;
use crate::route::prime_sieve::endless::Endless;
use crate::route::prime_sieve::lines::next_primes;
use crate::search::job::{check_names, parse_family};
use crate::search::observer::{Observer, Progress, Reporter};
use crate::search::schedule::pool::Pool;
use crate::search::schedule::sharing::Sharing;
use density::Union;
use second_order::SecondOrder;
use std::sync::Arc;

/// A class is restated modulo p(p - 1) if that takes at most this many rows.
const MOST_RESTATED: u64 = 10_000;

/// The prime p divides the index whenever the parameter is `residue` modulo `modulus`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct ResidueClass {
    /// The prime.
    pub p: u64,
    /// The modulus.
    pub modulus: u64,
    /// The residue, below the modulus.
    pub residue: u64,
}

/// What [`Classes::for_each`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassSummary {
    /// How many classes there are.
    pub classes: u64,
    /// How many primes have one.
    pub primes: u64,
    /// The classes describe all members from this value of the parameter on; `None` for all integers.
    pub valid_from: Option<i64>,
    /// A lower and an upper bound on the density of the members in some class.
    pub density: (f64, f64),
    /// The route and the device.
    pub method: String,
}

/// The answer to a search for all values of one parameter at once.
///
/// ```
/// use dedekind::{Classes, Primes};
///
/// let mut found = Vec::new();
/// Classes::family("selmer")?.primes(Primes::Between(59, 59)).for_each(&(), |class| Ok(found.push(class)))?;
/// assert!(found.iter().any(|class| (class.modulus, class.residue) == (59 * 58, 257)));
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Classes {
    expression: String,
    /// The free parameter first, then the fixed ones.
    parameters: Vec<(String, i64)>,
    primes: Request,
    hardware: Hardware,
}

impl Classes {
    /// For one of the [`NamedFamily`]s.
    pub fn family(name: &str) -> Result<Self> {
        NamedFamily::find(name).map(|family| Self::polynomial(family.polynomial))
    }

    /// For the family given by an expression.
    pub fn polynomial(expression: &str) -> Self {
        Self {
            expression: expression.into(),
            parameters: vec![("n".into(), 0)],
            primes: Request::Simple(Primes::Between(2, 10_000)),
            hardware: Hardware::default(),
        }
    }

    /// Names the free parameter; by default `n`.
    pub fn over(mut self, name: &str) -> Self {
        self.parameters[0].0 = name.trim().into();
        self
    }

    /// Fixes another parameter.
    pub fn parameter(mut self, name: &str, value: i64) -> Self {
        self.parameters.push((name.trim().into(), value));
        self
    }

    /// Sets the range of primes; by default those up to 10^4.
    pub fn primes(self, primes: Primes) -> Self {
        Self { primes: Request::Simple(primes), ..self }
    }

    /// Sets the primes by a list of numbers and ranges, such as `2..100, 1009`.
    pub fn primes_in(self, list: &str) -> Self {
        Self { primes: Request::Text(list.into()), ..self }
    }

    /// Chooses the backend, the device and the threads.
    pub fn hardware(self, hardware: Hardware) -> Self {
        Self { hardware, ..self }
    }

    /// Hands over the classes, sorted by prime. An error from `visit` ends the computation.
    pub fn for_each(
        &self,
        observer: &dyn Observer,
        mut visit: impl FnMut(ResidueClass) -> Result<()>,
    ) -> Result<ClassSummary> {
        let warn = |doubt: Message| observer.notice(&Note::warning(doubt));
        let scope = self.primes.read(&[], &warn)?;
        let listed = scope.listed().ok_or_else(|| Error::input("classes needs a range of primes, such as 2..1e4"))?;
        let (low, high) = listed.bounds();
        let (names, values): (Vec<String>, Vec<i64>) = self.parameters.iter().cloned().unzip();
        values.iter().try_for_each(|&value| checked(value..=value).map(drop))?;
        check_names(&names)?;
        let family = parse_family(&self.expression, &names, &|_| false, &warn)?;
        let endless = Endless::new(family, values).ok_or_else(|| {
            let family = abridge(&self.expression);
            let n = &names[0];
            let cause = format!(
                "{family} has no period in {n} that can be computed. Classes exist for two blocks with fixed \
                 coefficients and growing exponents, such as A(T)*T^{n} + B(T), for f(T^{n}), and for families of fixed \
                 degree in {n} or in powers c^{n}; use "
            );
            Error::input(message![cause, Phrase::Command("search", None), " for others"])
        })?;
        let largest = endless.largest_prime();
        if high > largest {
            return Err(Error::input(format!(
                "the moduli for primes up to {high} are past the limit of 10^18: for this family, keep the primes \
                 below {largest}"
            )));
        }
        let engine = Engine::start(&self.hardware, endless.sieve.check().as_slice(), scope.bounds())?;
        let endless = Arc::new(endless);
        let pool = Pool::new(&engine.workers())?;
        let sharing = Sharing::of_primes(&engine);
        let listed = Arc::new(listed.clone());
        let pieces = listed.runs_in(0..u64::MAX).flat_map(|mut run| {
            let sieve = &*endless.sieve;
            let sharing = &sharing;
            std::iter::from_fn(move || next_primes(&mut run, &[sieve], sharing.size()))
        });
        let jobs = pieces.map(|(range, cost)| {
            let endless = endless.clone();
            let listed = listed.clone();
            (cost, move |device: &Device| {
                let hits = listed.blocks(range.clone()).map(|primes| endless.hits(&primes, device));
                Ok((range.end, sorted(hits.collect::<Result<Vec<_>>>()?.concat())))
            })
        });
        let mut union = Union::default();
        let mut reporter = Reporter::new(observer);
        let mut reached = low;
        let mut classes = 0;
        let mut primes = 0;
        let mut second_order = SecondOrder::default();
        sharing.run(&pool, jobs, |result| {
            let found: Vec<ResidueClass>;
            (reached, found) = result.unwrap_or((reached, Vec::new()));
            found.iter().for_each(|class| union.add(class.modulus, class.residue));
            for of_prime in found.chunk_by(|a, b| a.p == b.p) {
                let mut rows: Vec<ResidueClass> = of_prime.iter().flat_map(restate).collect();
                rows.sort_unstable();
                classes += rows.len() as u64;
                primes += 1;
                rows.iter().for_each(|class| second_order.add(class.modulus, class.residue));
                rows.into_iter().try_for_each(&mut visit)?;
            }
            let fraction = listed.fraction_below(reached);
            reporter.report(
                engine.warnings(),
                &Progress { phase: "sieving", fraction, work: classes as f64, unit: "classes" },
            )
        })?;
        let (lower, upper) = union.bounds();
        Ok(ClassSummary {
            classes,
            primes,
            valid_from: endless.valid_from,
            density: (lower.max(second_order.lower_bound()), upper),
            method: format!("{}, on {}", endless.sieve.kind().name(), engine.name()),
        })
    }
}

/// The same class modulo p(p - 1), if its modulus is p times a proper divisor of p - 1.
fn restate(class: &ResidueClass) -> impl Iterator<Item = ResidueClass> {
    let ResidueClass { p, modulus, residue } = *class;
    let usual = class.p.saturating_mul(class.p - 1);
    let is_restated =
        modulus > p && modulus.is_multiple_of(p) && usual.is_multiple_of(modulus) && usual / modulus <= MOST_RESTATED;
    let (wider, count) = if is_restated { (usual, usual / modulus) } else { (modulus, 1) };
    (0..count).map(move |i| ResidueClass { p, modulus: wider, residue: residue + i * modulus })
}

fn sorted(hits: Vec<OffsetClass>) -> Vec<ResidueClass> {
    let restated = |class: OffsetClass| ResidueClass { p: class.p, modulus: class.step, residue: class.first };
    let mut classes: Vec<ResidueClass> = hits.into_iter().map(restated).collect();
    classes.sort_unstable();
    classes.dedup();
    classes
}

//! For each prime, the residue classes of a parameter on which it divides the index.

use super::engine::{Engine, Hardware};
use super::pool::{Pace, Pool};
use super::primes::{Primes, Request};
use super::run::Progress;
use super::sieve::{Line, ONCE, PolynomialSieve, Progression, Segment, Sieve};
use super::{Observer, density::Union, parse_family, stage::next_primes, value_sieve, write::Reporter};
use crate::error::{Error, Result, abridge};
use crate::family::form::{Base, MAX_EXPONENT};
use crate::family::{Family, named::NamedFamily, range::checked, shape};
use std::sync::Arc;
use std::time::Duration;

/// The most members that are tested to find the classes of one prime.
const LONGEST_PERIOD: u64 = 2_000_000;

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

/// The line of the free parameter, cut down to the one segment that never ends.
struct Tail {
    family: Family,
    line: Line,
    engine: Engine,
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

    /// The segment that reaches as far as exponents can, and where its classes begin to hold.
    fn tail(&self, family: &Family, values: &[i64]) -> Option<(Segment, Option<i64>)> {
        if let Some(branches) = value_sieve::branches(family, values, 0) {
            return Some((
                Segment {
                    first: 0,
                    count: MAX_EXPONENT as u64,
                    sieve: Some(Box::new(PolynomialSieve { branches, first: 0 })),
                },
                None,
            ));
        }
        let form = family.line(values, 0)?;
        let exponents = || {
            form.terms
                .iter()
                .flat_map(|(monomial, _)| monomial)
                .filter(|(base, _)| !matches!(base, Base::Parameter(_)))
                .map(|(_, exponent)| exponent)
        };
        let last = exponents().filter(|x| x.slope > 0).map(|x| (MAX_EXPONENT - x.constant.max(0)) / x.slope).min()?;
        // From its second step on, a power of c is 0 modulo p^2 for every prime of c.
        let first = shape::exponential(&form).map_or(0, |family| family.shift.max(-2) + 2);
        let is_endless = first < last && exponents().all(|x| x.slope >= 0);
        let segment = is_endless.then(|| Line::new(family, values.to_vec(), 0, &(first..=last)).segments.pop())??;
        let from = segment.first;
        segment.sieve.is_some().then_some((segment, Some(from)))
    }

    /// Hands over the classes, sorted by prime. An error from `visit` ends the computation.
    pub fn for_each(
        &self,
        observer: &dyn Observer,
        mut visit: impl FnMut(ResidueClass) -> Result<()>,
    ) -> Result<ClassSummary> {
        let warn = |doubt: String| observer.note(&format!("warning: {doubt}"));
        let scope = self.primes.read(&warn)?;
        let listed = scope.listed().ok_or_else(|| Error::input("classes needs a range of primes, such as 2..1e4"))?;
        let (low, high) = listed.bounds();
        let (names, values): (Vec<String>, Vec<i64>) = self.parameters.iter().cloned().unzip();
        values.iter().try_for_each(|&value| checked(value..=value).map(drop))?;
        let family = parse_family(&self.expression, &names, &warn)?;
        let (segment, valid_from) = self.tail(&family, &values).ok_or_else(|| {
            Error::input(format!(
                "{} has no period in {} that can be computed. Classes exist for monic binomials and trinomials with \
                 fixed coefficients and exponents that grow out of proportion, and for families of fixed degree in \
                 {1} or in one power c^{1}; use `dedekind search` for others",
                abridge(&self.expression),
                names[0]
            ))
        })?;
        let sieve = segment.sieve.as_deref().expect("the tail has a sieve");
        let largest = (u128::from(segment.count) / sieve.period_factor()).isqrt() as u64;
        if high > largest {
            return Err(Error::input(format!(
                "the moduli for primes up to {high} are past the limit of 10^18: for this family, keep the primes \
                 below {largest}"
            )));
        }
        let engine = Engine::start(&self.hardware, sieve.check().as_slice(), scope.bounds())?;
        let (name, pool) = (sieve.name(), Pool::new(engine.threads)?);
        let tail = Arc::new(Tail { family, line: Line { values, axis: 0, segments: vec![segment] }, engine });

        let pace = Pace::new(200_000, 1 << 36, Duration::from_millis(30));
        let pieces = listed.runs_in(0..u64::MAX).flat_map(|mut run| {
            let (tail, pace) = (&tail, &pace);
            std::iter::from_fn(move || next_primes(&mut run, &[tail.sieve()], pace))
        });
        let jobs = pieces.map(|(range, cost)| {
            let (tail, pace, listed) = (tail.clone(), pace.clone(), listed.clone());
            move || Ok((range.end, pace.time(cost, || tail.classes(&listed.list(range)))?))
        });
        let (mut union, mut reporter, mut reached) = (Union::default(), Reporter::new(observer), low);
        let (mut classes, mut primes) = (0, 0);
        pool.run(jobs, |result| {
            let found: Vec<ResidueClass>;
            (reached, found) = result.unwrap_or((reached, Vec::new()));
            found.iter().for_each(|class| union.add(class.modulus, class.residue));
            for of_prime in found.chunk_by(|a, b| a.p == b.p) {
                let mut rows: Vec<ResidueClass> = of_prime.iter().flat_map(restate).collect();
                rows.sort_unstable();
                (classes, primes) = (classes + rows.len() as u64, primes + 1);
                rows.into_iter().try_for_each(&mut visit)?;
            }
            let fraction = listed.fraction_below(reached);
            reporter.report(
                tail.engine.warnings(),
                &Progress { phase: "sieving", fraction, work: classes as f64, unit: "classes" },
            )
        })?;
        Ok(ClassSummary {
            classes,
            primes,
            valid_from,
            density: union.bounds(),
            method: format!("{name}, on {}", tail.engine.name()),
        })
    }
}

/// The same class modulo p(p - 1), if its modulus is p times a proper divisor of p - 1.
fn restate(class: &ResidueClass) -> impl Iterator<Item = ResidueClass> {
    let (ResidueClass { p, modulus, residue }, usual) = (*class, class.p * (class.p - 1));
    let is_restated =
        modulus > p && modulus.is_multiple_of(p) && usual.is_multiple_of(modulus) && usual / modulus <= MOST_RESTATED;
    let (wider, count) = if is_restated { (usual, usual / modulus) } else { (modulus, 1) };
    (0..count).map(move |i| ResidueClass { p, modulus: wider, residue: residue + i * modulus })
}

impl Tail {
    fn sieve(&self) -> &dyn Sieve {
        self.line.segments[0].sieve.as_deref().expect("the tail has a sieve")
    }

    /// The classes of these primes, each verified exactly over its whole period.
    fn classes(&self, primes: &[u32]) -> Result<Vec<ResidueClass>> {
        let (segment, mut classes) = (&self.line.segments[0], Vec::new());
        for progression in self
            .sieve()
            .scan(primes, &self.engine)?
            .progressions
            .into_iter()
            .filter(|progression| progression.step != ONCE)
        {
            let Progression { p, step, .. } = progression;
            let period = progression
                .period
                .filter(|&period| period / step <= LONGEST_PERIOD && period <= segment.count)
                .ok_or_else(|| {
                    Error::input(format!(
                        "the period at the prime {p} is too long to list: leave it out of --primes, and use `dedekind \
                         search` for it"
                    ))
                })?;
            let class = |hits: Progression| {
                let residue = (i128::from(segment.first) + i128::from(hits.first)).rem_euclid(hits.step.into()) as u64;
                ResidueClass { p: p.into(), modulus: hits.step, residue }
            };
            classes.extend(self.line.refine(&self.family, segment, progression, period)?.into_iter().map(class));
        }
        classes.sort_unstable();
        classes.dedup();
        Ok(classes)
    }
}

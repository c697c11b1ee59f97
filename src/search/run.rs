//! Drives a search from any point to its end, and hands over what it finds in the order of the output.

use super::examine::{Examiner, Findings};
use super::{by_member, by_prime, job::Job, observer::Progress, pool::Pool, row::Counts};
use crate::error::Result;
use crate::kernel::{device::Device, engine::Engine, hardware::Hardware};
use crate::route::prime_sieve::lines::Suspects;
use crate::route::{Problem, Route, Walk, finder::Finder};
use std::sync::Arc;

/// How far a search has come. It does not depend on how the work was cut up, so any backend can go on from it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Position {
    /// All rows of the members before this one are written.
    pub next_member: u64,
    /// The sieve is at work on the members from `next_member` up to this one, or else on the rest of their stage.
    pub horizon: Option<u64>,
    /// For those members, the lines before this one are sieved by all primes.
    pub next_line: u64,
    /// If that line is begun, it is sieved by the primes below this.
    pub next_prime: Option<u64>,
    /// What the sieve found for those members.
    pub suspects: Vec<Suspects>,
    /// The quotients before this line and prime are in the checksum. A later window may sieve them again.
    pub summed: Option<(u64, u64)>,
}

/// Takes each step's findings with the position after them, and is also called now and then with none.
pub type Consumer<'a> = dyn FnMut(Findings, &Position, Progress) -> Result<()> + 'a;

/// What all threads of a search share.
pub struct Context {
    pub job: Job,
    pub route: Box<dyn Route>,
    pub finder: Finder,
    pub engine: Engine,
    /// Whether the members are counted as they are examined.
    counts_members: bool,
}

impl Context {
    pub fn new(
        job: Job,
        hardware: &Hardware,
        warn: &dyn Fn(String),
        choose: impl FnOnce(&Problem<'_>) -> Result<Box<dyn Route>>,
    ) -> Result<Arc<Self>> {
        let problem = job.problem(warn)?;
        let route = choose(&problem)?;
        let checks: Vec<_> = route.check().into_iter().chain(problem.screen_checks()).collect();
        let bounds = if let Walk::Sifting(sifter) = route.walk() { Some(sifter.bounds()) } else { job.primes.bounds() };
        let engine = Engine::start(hardware, &checks, bounds)?;
        let finder = problem.finder;
        let counts_members = job.source.sparse_grid().is_some() && (route.walk().axis().is_none() || job.has_census());
        Ok(Arc::new(Self { job, route, finder, engine, counts_members }))
    }

    pub fn examiner<'a>(&'a self, device: &'a Device) -> Examiner<'a> {
        Examiner { job: &self.job, finder: &self.finder, device, counts_members: self.counts_members }
    }

    /// The tallies before any work is done.
    pub fn first_counts(&self) -> Counts {
        let (members, uncounted) = match self.route.walk() {
            _ if self.counts_members => (0, 0),
            Walk::ByMember(_) | Walk::Sifting(_) => (self.job.shard.share(0..self.job.source.size()).size(), 0),
            Walk::ByPrime(lines) => {
                let ownership = by_prime::Ownership::new(self.job.shard, &lines);
                ownership.count_members().map_or((ownership.size(), ownership.size()), |members| (members, 0))
            }
        };
        let missing = if self.job.shard.number == 1 { self.job.source.missing() } else { 0 };
        Counts { members, uncounted, missing, ..Counts::default() }
    }

    pub fn run(self: &Arc<Self>, position: &mut Position, consume: &mut Consumer<'_>) -> Result<()> {
        let pool = Pool::new(&self.engine.workers())?;
        match self.route.walk() {
            Walk::ByPrime(lines) => by_prime::Stages::new(self, &pool, lines).run(position, consume)?,
            Walk::ByMember(leads) => by_member::run(self, &pool, leads, position, consume)?,
            Walk::Sifting(sifter) => by_member::run_sifted(self, &pool, sifter, position, consume)?,
        }
        *position = Position { next_member: self.job.source.size(), ..Position::default() };
        Ok(())
    }
}

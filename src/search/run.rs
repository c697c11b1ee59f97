//! Drives a search from any point to its end, and hands over what it finds in the order of the output.

use super::examine::{Examiner, PartialResult};
use super::job::{Job, Source};
use super::observer::Progress;
use super::row::Counts;
use super::schedule::ownership::Ownership;
use super::schedule::pool::Pool;
use super::{by_member, by_prime};
use crate::error::Result;
use crate::kernel::device::Device;
use crate::kernel::engine::Engine;
use crate::kernel::hardware::Hardware;
use crate::message::Warn;
use crate::route::finder::Finder;
use crate::route::prime_sieve::lines::WaitingMembers;
use crate::route::problem::Problem;
use crate::route::{Route, Traversal};
use std::sync::Arc;

/// How far a search has come. It does not depend on how the work was cut up, so any backend can go on from it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Position {
    /// All rows of the members before this one are written.
    pub next_member: u64,
    /// The sieve is at work on the members from `next_member` up to this one, or else on the rest of their stage.
    pub window_end: Option<u64>,
    /// For those members, the lines before this one are sieved by all primes.
    pub next_line: u64,
    /// If that line is begun, it is sieved by the primes below this.
    pub next_prime: Option<u64>,
    /// What the sieve found for those members.
    pub waiting: Vec<WaitingMembers>,
    /// The quotients before this line and prime are in the checksum. A later window may sieve them again.
    pub summed: Option<(u64, u64)>,
}

/// Takes what each step adds, with the position after them, and is also called now and then with none.
pub type Consumer<'a> = dyn FnMut(PartialResult, &Position, Progress) -> Result<()> + 'a;

/// What all threads of a search share.
pub struct Context {
    pub job: Job,
    pub route: Box<dyn Route>,
    pub finder: Finder,
    pub engine: Engine,
    /// Whether the members are counted as they are examined.
    counts_members: bool,
    /// About the bits of the largest part of a discriminant in a family.
    largest_part: u64,
}

impl Context {
    pub fn new(
        job: Job,
        hardware: &Hardware,
        warn: Warn<'_>,
        choose: impl FnOnce(&Problem<'_>) -> Result<Box<dyn Route>>,
    ) -> Result<Arc<Self>> {
        let problem = job.problem(warn)?;
        let route = choose(&problem)?;
        let checks: Vec<_> = route.check().into_iter().chain(problem.screen_checks()).collect();
        let bounds = match route.traversal() {
            Traversal::Filtered(filter) => Some(filter.bounds()),
            _ => job.primes.bounds(),
        };
        let engine = Engine::start(hardware, &checks, bounds)?;
        let largest_part = problem.largest_part();
        let finder = problem.finder;
        let meets_every_member = route.traversal().axis().is_none() || job.examines_all();
        let counts_members = job.source.sparse_grid().is_some() && meets_every_member;
        Ok(Arc::new(Self { job, route, finder, engine, counts_members, largest_part }))
    }

    pub fn examiner<'a>(&'a self, device: &'a Device) -> Examiner<'a> {
        Examiner {
            job: &self.job,
            finder: &self.finder,
            device,
            threads: &self.engine.threads,
            counts_members: self.counts_members,
        }
    }

    /// Roughly the nanoseconds that the factoring of a member takes, if all primes are wanted.
    pub fn factoring_cost(&self, index: u64) -> f64 {
        self.finder.factoring_cost(match &self.job.source {
            Source::Family(..) => self.largest_part,
            Source::List(list) => list.member(index as usize).discriminant_bits(),
        })
    }

    /// The tallies before any work is done.
    pub fn first_counts(&self) -> Counts {
        let mut counts = Counts::default();
        if self.job.shard.number == 1 {
            counts.missing = self.job.source.missing();
        }
        match self.route.traversal() {
            _ if self.counts_members => {}
            Traversal::ByMember(_) | Traversal::Filtered(_) => {
                counts.members = self.job.shard.share(0..self.job.source.size()).size();
            }
            Traversal::ByPrime(lines) => {
                let ownership = Ownership::new(self.job.shard, &lines);
                let counted = ownership.count_members();
                counts.members = counted.unwrap_or(ownership.size());
                counts.uncounted = if counted.is_some() { 0 } else { ownership.size() };
            }
        }
        counts
    }

    pub fn run(self: &Arc<Self>, position: &mut Position, consume: &mut Consumer<'_>) -> Result<()> {
        let pool = Pool::new(&self.engine.workers())?;
        match self.route.traversal() {
            Traversal::ByPrime(lines) => by_prime::Stages::new(self, &pool, lines).run(position, consume)?,
            Traversal::ByMember(route) => by_member::run(self, &pool, route, position, consume)?,
            Traversal::Filtered(filter) => by_member::run_filtered(self, &pool, filter, position, consume)?,
        }
        *position = Position { next_member: self.job.source.size(), ..Position::default() };
        Ok(())
    }
}

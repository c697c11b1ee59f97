//! The ways to find candidates. Each route recognises the jobs that it can do, estimates its cost, and yields
//! candidates that include every hit.

mod costs;
mod discriminants;
mod dividing;
mod divisors;
pub mod finder;
mod forced;
pub mod kind;
mod parts;
mod plan;
pub mod prime_sieve;
pub mod problem;
mod samples;
pub mod shapes;
mod value_sieve;
mod wieferich;

use crate::error::Result;
use crate::kernel::Kernels;
use crate::kernel::selftest::Check;
use finder::{Candidates, Finder};
use kind::RouteKind;
use prime_sieve::lines::Lines;
use problem::Problem;
use std::ops::Range;
use std::sync::Arc;

/// Gives the routes of one sort for a problem: none, or one for each parameter that they can go along.
type RouteRecogniser = fn(&Problem<'_>) -> Vec<Box<dyn Route>>;

const ROUTES: [RouteRecogniser; 5] = [
    prime_sieve::recognise,
    value_sieve::recognise,
    discriminants::recognise,
    wieferich::recognise,
    divisors::recognise,
];

pub trait Route: Send + Sync {
    fn kind(&self) -> RouteKind;

    /// Roughly the nanoseconds of one core for the whole job, without the rows, which cost the same on any route.
    /// It depends on the job alone, so that all shards take the same route on any machine.
    fn cost(&self, problem: &Problem<'_>) -> f64;

    fn traversal(&self) -> Traversal;

    /// The self-test of the kernel that it uses.
    fn check(&self) -> Option<Check> {
        None
    }
}

/// The order in which a route gets through the pairs of a member and a prime.
pub enum Traversal {
    /// All primes of one member, then of the next.
    ByMember(Arc<dyn ByMember>),
    /// The same, where a kernel rules out most members of a range of points without writing them down.
    Filtered(Arc<dyn MemberFilter>),
    /// All members of a line for one prime, then for the next.
    ByPrime(Arc<Lines>),
}

impl Traversal {
    /// The parameter along which a sieve over primes goes. It decides how shards share a job.
    pub fn axis(&self) -> Option<usize> {
        if let Self::ByPrime(lines) = self { Some(lines.axis) } else { None }
    }

    /// Whether a sieve over primes takes members with the leading coefficient -1. That too decides how shards share.
    pub fn sieves_negatives(&self) -> bool {
        matches!(self, Self::ByPrime(lines) if lines.negative.is_some())
    }
}

/// What a route knows of one member's candidates.
#[derive(Clone)]
pub enum KnownCandidates {
    /// They are still to be found from its discriminant.
    NotYet,
    /// From the factors of its discriminant, which also showed whether that is 0.
    OfDiscriminant(Candidates),
    /// From a sieve over primes, or from the job. They say nothing of the discriminant.
    Primes(Vec<u64>),
}

pub trait ByMember: Send + Sync {
    /// For each of some members, which are in order.
    fn candidates(&self, members: &[u64], finder: &Finder) -> Vec<KnownCandidates>;
}

pub trait MemberFilter: Send + Sync {
    /// The least and the greatest prime that it may give a kernel.
    fn bounds(&self) -> (u64, u64);

    /// A smaller piece of work would be little quicker.
    fn fewest_points(&self) -> u64;

    /// If it `keeps_all`, even a member with no candidate is kept.
    fn filter(&self, points: Range<u64>, keeps_all: bool, kernels: &dyn Kernels) -> Result<Filtered>;
}

/// What is left of a range of points.
#[derive(Default)]
pub struct Filtered {
    /// The members to examine, in order.
    pub kept: Vec<(u64, KnownCandidates)>,
    /// How many others there are.
    pub dismissed: u64,
    pub quotients: QuotientSum,
}

impl Filtered {
    fn append(&mut self, mut other: Self) {
        self.kept.append(&mut other.kept);
        self.dismissed += other.dismissed;
        self.quotients.add(other.quotients);
    }
}

/// How many quotients the kernels computed, and their sum modulo 2^64: the checksum of a search.
#[derive(Clone, Copy, Default)]
pub struct QuotientSum {
    pub count: u64,
    pub sum: u64,
}

impl QuotientSum {
    fn add(&mut self, other: Self) {
        self.count += other.count;
        self.sum = self.sum.wrapping_add(other.sum);
    }
}

//! The primes that may divide one member's index, from its discriminant. Every route falls back on this.

use crate::arith::factor::{Budget, factor, prime_divisors};
use crate::arith::integer::{coprime_part, gcd};
use crate::arith::modulus::Word;
use crate::arith::prime_set::PrimeSet;
use crate::arith::{
    remainder_tree::{CACHED_BOUND, PrimeProduct},
    trial_division::square_primes,
};
use crate::error::{Error, Result};
use crate::family::{member::Member, primes::Scope};
use crate::kernel::SCREENED_DEGREE;
use crate::poly::irreducibility::{DENSE_DEGREE, is_inseparable};
use crate::poly::resultant::{
    COMPUTED_BITS, MEASURED_BITS, MEASURED_DEGREE, discriminant, discriminant_bits, has_larger_discriminant,
};
use crate::poly::{lazy::EXPANDED_BITS, modular::PolyRing, small::SmallPoly, sparse::SparsePoly, trinomial::Trinomial};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

/// The largest discriminant that `--primes all` sets out to factor, and that is written out where a test modulo each
/// prime would do.
const WRITTEN_BITS: u64 = MEASURED_BITS;

/// Past this prime bound, factoring is tried before dividing by every prime.
const DIVISION_BOUND: u64 = 1 << 22;

/// How many members share one pass over the uncached primes. More would make checkpoints too rare.
const STREAMED_BATCH: u64 = 64;

/// Costs in nanoseconds, from searches on the route of exact discriminants on one Zen 3 core.
mod cost {
    /// A word of a discriminant, and its square factors.
    pub const WORD: f64 = 1500.0;
    /// One product modulo a word, in Euclid's algorithm.
    pub const EUCLID_STEP: f64 = 3.0;
    /// Swan's formula modulo one prime.
    pub const SWAN_PRIME: f64 = 700.0;
    /// A word of the product of all primes, against a word of a discriminant, in a remainder tree.
    pub const TREE_WORDS: f64 = 0.2;
    /// One prime of that product, when it is built.
    pub const PRODUCT_PRIME: f64 = 500.0;
    /// Rho and ECM at the default effort, on a number that resists them.
    pub const FACTORING: f64 = 3e6;
}

/// Which primes of a number are candidates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Any,
    Square,
}

#[derive(Clone, Debug, Default)]
pub struct Candidates {
    pub primes: Vec<BigInt>,
    /// Numbers too large for words, which wait for [`Finder::resolve`].
    pending: Vec<(BigInt, Need)>,
    pub is_inseparable: bool,
    /// Whether a cofactor was left that may hide more primes.
    pub is_incomplete: bool,
}

impl Candidates {
    pub fn of(primes: Vec<u64>) -> Self {
        Self { primes: primes.into_iter().map(BigInt::from).collect(), ..Self::default() }
    }
}

/// How a member that is not small is handled.
enum Method {
    /// Swan's formula, written out.
    Swan,
    /// The dense discriminant.
    Dense,
    /// One test modulo each prime of the range.
    PrimeByPrime,
}

/// Is told which share of a long step is done.
pub type Report<'a> = &'a dyn Fn(f64);

pub struct Finder {
    primes: Option<PrimeSet>,
    bounds: Option<(u64, u64)>,
    product: Option<PrimeProduct>,
    effort: u32,
    /// Whether the job names each member's primes, so that no discriminant is needed.
    is_idle: bool,
    /// How many members should be resolved together. Each batch may have to generate the uncached primes anew.
    pub smallest_batch: u64,
}

impl Finder {
    pub fn new(primes: &Scope, effort: u32) -> Self {
        let is_idle = matches!(primes, Scope::Dividing(_));
        let (bounds, primes) = (primes.bounds(), primes.listed().cloned());
        let smallest_batch = if bounds.is_some_and(|(_, high)| high > CACHED_BOUND) { STREAMED_BATCH } else { 1 };
        Self { bounds, product: primes.clone().map(PrimeProduct::new), primes, effort, is_idle, smallest_batch }
    }

    /// No larger prime is wanted.
    pub fn limit(&self) -> u64 {
        self.bounds.map_or(u64::MAX, |(_, high)| high)
    }

    /// Prepares for members as large as f. Those that are tested prime by prime gain nothing from a batch.
    pub fn expect(&mut self, f: &SparsePoly) {
        if matches!(self.method(f), Ok(Method::PrimeByPrime)) {
            self.smallest_batch = 1;
        }
    }

    /// Roughly the nanoseconds to find the candidates of a member like f.
    pub fn cost(&self, f: &SparsePoly) -> f64 {
        let (count, words) =
            (self.primes.as_ref().map_or(0.0, PrimeSet::estimated_count), candidate_bits(f) as f64 / 64.0);
        let euclid = cost::EUCLID_STEP * (f.degree() as f64).powi(2);
        let is_word =
            || SmallPoly::from_sparse(f).and_then(|f| f.discriminant()).is_some_and(|d| d.unsigned_abs() >> 64 == 0);
        let dividing = match self.primes {
            _ if words <= 1.0 || is_word() => 0.0,
            Some(_) => cost::TREE_WORDS * words * count * (self.limit().ilog2() as f64 / 64.0),
            None => cost::FACTORING * (words / 2.0 - 0.5).min(1.0),
        };
        match self.method(f) {
            Err(_) => f64::INFINITY,
            Ok(Method::PrimeByPrime) => {
                count * if Trinomial::of(f).is_some() { cost::SWAN_PRIME } else { cost::SWAN_PRIME + euclid }
            }
            Ok(Method::Dense) if !is_word() => cost::WORD * words + words * euclid + dividing,
            Ok(_) => cost::WORD * words + dividing,
        }
    }

    /// What the first member like f pays for all the others.
    pub fn starting_cost(&self, f: &SparsePoly) -> f64 {
        self.primes
            .as_ref()
            .filter(|_| candidate_bits(f) > 64)
            .map_or(0.0, |primes| cost::PRODUCT_PRIME * primes.estimated_count())
    }

    /// Refuses a monic member that is too large for every method.
    pub fn check(&self, f: &SparsePoly) -> Result<()> {
        if self.is_idle && (f.degree() <= DENSE_DEGREE || Trinomial::of(f).is_some()) {
            return Ok(());
        }
        let is_suspect =
            matches!(self.method(f)?, Method::Dense) && self.bounds.is_none() && candidate_bits(f) > WRITTEN_BITS;
        if is_suspect && f.expand(MEASURED_DEGREE).is_some_and(|f| has_larger_discriminant(&f, WRITTEN_BITS)) {
            return Err(too_large_to_factor());
        }
        Ok(())
    }

    fn method(&self, f: &SparsePoly) -> Result<Method> {
        let (n, bits) = (f.degree(), candidate_bits(f));
        let can_scan = self.bounds.is_some() && n <= SCREENED_DEGREE as u64;
        match Trinomial::of(f) {
            Some(_) if bits <= WRITTEN_BITS => Ok(Method::Swan),
            Some(_) if self.bounds.is_none() => Err(too_large_to_factor()),
            Some(_) => Ok(Method::PrimeByPrime),
            None if n > DENSE_DEGREE => Err(Error::input(format!(
                "the degree {n} is too large: a member with more than three terms is limited to degree \
                 {DENSE_DEGREE}; narrow the range (trinomials can have any degree)"
            ))),
            None if can_scan && bits > WRITTEN_BITS => Ok(Method::PrimeByPrime),
            None if bits <= COMPUTED_BITS && f.height_bits() <= EXPANDED_BITS => Ok(Method::Dense),
            None => Err(Error::input(format!(
                "the discriminant is too large to compute: with coefficients of {} bits in degree {n}, its proof needs \
                 {bits} bits, and the limit is {COMPUTED_BITS}; narrow the range{}",
                f.height_bits(),
                if n <= SCREENED_DEGREE as u64 { ", or give a range of primes" } else { "" }
            ))),
        }
    }

    /// The candidates of a monic member.
    pub fn find(&self, member: &Member, report: Report<'_>) -> Result<Candidates> {
        if self.is_idle {
            return Err(Error::input("every prime divides 0"));
        }
        let mut found = Candidates::default();
        if let Member::Small(f) = member
            && let Some(d) = f.discriminant()
        {
            self.add_value(&mut found, d.unsigned_abs(), Need::Square, 2);
            return Ok(found);
        }
        let f = member.sparse();
        let method = self.method(&f)?;
        if let Method::Dense = method
            && let Some(dense) = f.expand(DENSE_DEGREE)
        {
            self.add(&mut found, discriminant(&dense), Need::Square);
            return Ok(found);
        }
        found.is_inseparable = has_zero_discriminant(&f)?;
        match Trinomial::of(&f) {
            _ if found.is_inseparable => {}
            Some(t) => self.of_trinomial(&t, &method, &mut found, report),
            None => self.scan(&mut found, report, |p| {
                let ring = PolyRing::new(Word::of(p));
                !ring.is_squarefree(&f.reduce(&ring))
            }),
        }
        Ok(found)
    }

    /// The cases of the trinomial criterion: p^2 | b; p | a and n; p | b and n - m; p | n and m; p^2 | the core.
    fn of_trinomial(&self, t: &Trinomial<'_>, method: &Method, found: &mut Candidates, report: Report<'_>) {
        let of_degree = prime_divisors(t.n).filter(|&p| t.m.is_multiple_of(p) || t.a.reduce(&Word::of(p)) == 0);
        let of_gap = if t.a.is_zero() { 1 } else { t.n - t.m };
        found.primes.extend(
            of_degree.chain(prime_divisors(of_gap).filter(|&p| t.b.reduce(&Word::of(p)) == 0)).map(BigInt::from),
        );
        let written = || matches!(method, Method::Swan).then(|| t.a.expand().zip(t.b.expand()))?;
        match written() {
            Some((a, b)) if b.is_zero() => self.add(found, a, Need::Any),
            Some((a, b)) => {
                let core = (!a.is_zero()).then(|| t.core()).flatten();
                core.into_iter().for_each(|core| self.add(found, coprime_part(&core, &gcd(&a, &b)), Need::Square));
                self.add(found, b, Need::Square);
            }
            None => self.scan(found, report, |p| {
                let wide = Word::of(p * p);
                (t.m > 1 && t.b.reduce(&wide) == 0) || t.core_mod(&wide) == 0
            }),
        }
    }

    fn scan(&self, found: &mut Candidates, report: Report<'_>, is_candidate: impl Fn(u64) -> bool) {
        let primes = self.primes.as_ref().expect("only a bounded search goes prime by prime");
        for block in primes.blocks(0..u64::MAX) {
            found.primes.extend(block.iter().copied().filter(|&p| is_candidate(p.into())).map(BigInt::from));
            report(primes.fraction_below(block[block.len() - 1].into()));
        }
    }

    fn add(&self, found: &mut Candidates, n: BigInt, need: Need) {
        match n.magnitude().to_u128() {
            Some(value) => self.add_value(found, value, need, 2),
            None => found.pending.push((n.abs(), need)),
        }
    }

    /// Adds the primes of a factor of the discriminant, which no prime below `floor` divides.
    pub fn add_value(&self, found: &mut Candidates, n: u128, need: Need, floor: u64) {
        match (u64::try_from(n), need) {
            (Ok(0), _) => found.is_inseparable = true,
            _ if floor > self.limit() => {}
            (Ok(n), Need::Square) => square_primes(n, floor, self.limit(), |p| found.primes.push(p.into())),
            (Ok(n), Need::Any) if n < floor.saturating_mul(floor) => found.primes.extend((n > 1).then(|| n.into())),
            (Ok(n), Need::Any) => found.primes.extend(prime_divisors(n).map(BigInt::from)),
            (Err(_), _) => found.pending.push((n.into(), need)),
        }
    }

    /// Deals with the large numbers of many members together, and leaves each list sorted and within the range.
    pub fn resolve(&self, members: &mut [&mut Candidates], report: Report<'_>) {
        let mut undivided: Vec<(usize, BigInt, Need)> = Vec::new();
        for (i, found) in members.iter_mut().enumerate() {
            for (n, need) in std::mem::take(&mut found.pending).into_iter().filter(|_| !found.is_inseparable) {
                let effort = self
                    .bounds
                    .map_or(Some(self.effort), |(_, high)| (high > DIVISION_BOUND && n.bits() <= 256).then_some(1));
                match effort.map(|effort| factor(&n, &mut Budget::new(effort))) {
                    Some(factors) if self.bounds.is_none() || factors.unfactored.is_empty() => {
                        found.is_incomplete |= !factors.unfactored.is_empty();
                        let needed =
                            factors.primes.into_iter().filter(|(_, exponent)| need == Need::Any || *exponent > 1);
                        found.primes.extend(needed.map(|(p, _)| p));
                    }
                    _ => undivided.push((i, n, need)),
                }
            }
        }
        if let Some(product) = &self.product {
            let radicals = product.radicals(&undivided.iter().map(|(_, n, _)| n).collect::<Vec<_>>(), report);
            for ((i, n, need), radical) in undivided.iter().zip(radicals) {
                let needed = if *need == Need::Any { radical } else { gcd(&(n / &radical), &radical) };
                members[*i].primes.extend(product.primes_of(needed).into_iter().map(BigInt::from));
            }
        }
        for found in members {
            let is_wanted =
                |p: &BigInt| self.primes.as_ref().is_none_or(|primes| p.to_u64().is_some_and(|p| primes.contains(p)));
            found.primes.retain(|p| !found.is_inseparable && is_wanted(p));
            found.primes.sort_unstable();
            found.primes.dedup();
        }
    }
}

fn too_large_to_factor() -> Error {
    Error::input(format!(
        "the discriminant is too large for --primes all: it has more than {WRITTEN_BITS} bits; narrow the range, or \
         give a range of primes"
    ))
}

/// A bound on the bits of the number whose square factors are the candidates.
fn candidate_bits(f: &SparsePoly) -> u64 {
    match Trinomial::of(f) {
        Some(t) if t.a.is_zero() || t.b.is_zero() => f.height_bits(),
        Some(t) => t.core_size(),
        None => discriminant_bits(f.degree(), f.height_bits()),
    }
}

/// Whether the discriminant is 0, or an error if that cannot be proved either way.
pub fn has_zero_discriminant(f: &SparsePoly) -> Result<bool> {
    is_inseparable(f)
        .ok_or_else(|| Error::input("the discriminant seems to be 0, but the coefficients are too large to prove it"))
}

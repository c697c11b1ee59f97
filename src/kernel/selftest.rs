//! Known and planted hits, run through the real kernels.

use super::blocks::{BlockTask, BlockVariant, Product};
use super::wieferich::Powering;
use super::{
    DenseTask, Kernels, PowerTerm, PowerWindow, SCREENED_DEGREE, SparseTask, Supply, Survivor, TrinomialPrime,
    TrinomialWindow, Verdict, twin,
};
use crate::arith::affine::Affine;
use crate::arith::factoring::ecm::{Curve, FIRST_SIGMA, LEVELS, one_curve};
use crate::arith::modulus::{Modulus, Word};
use crate::arith::primes::primes_in;
use crate::arith::rng::Rng;
use crate::error::{Error, Result};
use crate::poly::dense::ZPoly;
use crate::poly::lazy::{LazyInt, Summand};
use crate::poly::modular::PolyRing;
use num_bigint::BigInt;

/// A longer window is tested at this length, which already takes the same path.
const LONGEST_WINDOW: u64 = 1 << 18;

/// The same at a prime that has no table of quotients, or a costly one.
const LONGEST_WIDE_WINDOW: u64 = 1 << 12;

/// The device lists the primes within this distance of a planted one.
const RADIUS: u64 = 500;

/// One check, for primes of the given sizes.
#[derive(Clone, Debug)]
pub enum Check {
    /// The published hits of T^n - T - 1 at 59 and 83.
    KnownHits,
    Trinomial(TrinomialWindow),
    Power(PowerWindow),
    Wieferich(Powering),
    Blocks(BlockVariant),
    /// Elliptic curves on numbers of up to so many bits.
    Curves(u64),
    Sparse,
    /// Up to this degree.
    Dense(usize),
}

/// T^n - T - 1 for `count` values of n.
pub fn selmer(first: i64, count: u64) -> TrinomialWindow {
    TrinomialWindow { n: Affine { slope: 1, constant: 0 }, m: Affine::ONE, first, count }
}

/// A few primes from each end of a range.
pub fn end_primes(low: u64, high: u64) -> Vec<u64> {
    // No gap between primes below 10^18 is as long.
    const REACH: u64 = 1500;
    let first = primes_in(low..high.min(low + REACH) + 1);
    let last = primes_in(low.max(high.saturating_sub(REACH))..high + 1);
    let mut primes = [&first[..first.len().min(3)], &last[last.len().saturating_sub(3)..]].concat();
    primes.sort_unstable();
    primes.dedup();
    primes
}

fn expect<T: PartialEq>(found: T, expected: T, what: &str) -> Result<()> {
    if found == expected {
        Ok(())
    } else {
        Err(Error::failure(format!("the {what} gave a wrong answer on planted hits")))
    }
}

impl Check {
    /// Every kernel, at the edges of what it takes.
    pub fn all() -> Vec<(&'static str, Self)> {
        let term = |base: u32, slope: i32, constant: i32| PowerTerm { base: base.into(), slope, constant };
        let cubic = vec![term(2, 2, -2), term(3, 0, 3)];
        let steep = TrinomialWindow { m: Affine { slope: 0, constant: 1 << 30 }, ..selmer(1 << 40, 500) };
        vec![
            ("published hits of T^n - T - 1", Self::KnownHits),
            ("trinomial sieve, small degrees", Self::Trinomial(selmer(2, 20_000))),
            ("trinomial sieve, degrees near 10^9", Self::Trinomial(selmer(1_000_000_000, 200_000))),
            ("trinomial sieve, without a table", Self::Trinomial(steep)),
            ("sieve for c^n", Self::Power(PowerWindow { terms: cubic, first: 1, count: 1_000_000 })),
            ("Wieferich primes, base 2", Self::Wieferich(Powering::Doubling)),
            ("Wieferich primes, any base", Self::Wieferich(Powering::Power)),
            ("Wall-Sun-Sun primes", Self::Wieferich(Powering::Lucas)),
            ("Wieferich primes of a cubic", Self::Wieferich(Powering::Algebra(3))),
            (
                "two blocks with powers, modulo a linear polynomial",
                Self::Blocks(BlockVariant { degree: 1, is_plain: false }),
            ),
            ("two blocks, modulo a cubic", Self::Blocks(BlockVariant { degree: 3, is_plain: true })),
            ("elliptic curves, 128 bits", Self::Curves(128)),
            ("elliptic curves, 256 bits", Self::Curves(256)),
            ("sparse screen", Self::Sparse),
            ("dense screen, degree 8", Self::Dense(8)),
            ("dense screen, degree 64", Self::Dense(SCREENED_DEGREE)),
        ]
    }

    /// Whether its kernel finds candidates. The others only screen them.
    pub fn is_of_a_sieve(&self) -> bool {
        !matches!(self, Self::Sparse | Self::Dense(_))
    }

    pub fn run(&self, kernels: &dyn Kernels, primes: &[u64], rng: &mut Rng) -> Result<()> {
        let narrow: Vec<u32> = primes.iter().filter_map(|&p| p.try_into().ok()).collect();
        match self {
            Self::KnownHits => known_hits(kernels),
            Self::Trinomial(window) => {
                let short = |count: u64| TrinomialWindow { count: window.count.min(count), ..*window };
                let (small, large) = primes.split_at(narrow.len());
                trinomial(kernels, &short(LONGEST_WINDOW), small, rng)?;
                trinomial(kernels, &short(LONGEST_WIDE_WINDOW), large, rng)
            }
            Self::Wieferich(method) => planted_wieferich(kernels, *method, primes, rng),
            Self::Power(window) => power(kernels, window, primes, rng),
            Self::Blocks(kind) => blocks(kernels, *kind, &narrow, rng),
            Self::Curves(bits) => planted_divisors(kernels, *bits, rng),
            Self::Sparse => {
                let (tasks, expected): (Vec<SparseTask>, Vec<Verdict>) =
                    narrow.iter().flat_map(|&p| planted_sparse(p, rng)).unzip();
                expect(kernels.screen_sparse(&tasks)?, expected, "sparse screen")
            }
            Self::Dense(degree) => {
                let (tasks, expected): (Vec<DenseTask>, Vec<Verdict>) =
                    narrow.iter().flat_map(|&p| planted_dense(p, *degree, rng)).unzip();
                expect(kernels.screen_dense(&tasks)?, expected, "dense screen")
            }
        }
    }
}

fn known_hits(kernels: &dyn Kernels) -> Result<()> {
    let found =
        kernels.sieve_trinomial(&selmer(2, 499), &[59, 83].map(|p| TrinomialPrime { p, q_a: 0, q_ratio: 0 }))?;
    let published = [(83, 130), (59, 257), (59, 487)].map(|(p, n)| Survivor { p, offset: (n - 2) % p });
    expect(published.iter().all(|hit| found.contains(hit)), true, "trinomial sieve")
}

/// A prime with q(a) chosen so that an offset passes, if p does not divide m there.
pub fn planted_trinomial(window: &TrinomialWindow, hit: Survivor, q_ratio: u64) -> TrinomialPrime<u64> {
    let field = Word::of(hit.p);
    let prime = TrinomialPrime { p: hit.p, q_a: 0, q_ratio };
    let inverse = field.try_inverse(&window.exponents_at(hit.offset, hit.p)[1]).unwrap_or(0);
    TrinomialPrime { q_a: field.mul(&field.neg(&prime.residue(window, hit.offset)), &inverse), ..prime }
}

/// Each prime gets an offset that must pass. Every survivor must also be a true one.
fn trinomial(kernels: &dyn Kernels, window: &TrinomialWindow, primes: &[u64], rng: &mut Rng) -> Result<()> {
    let mut inputs = Vec::new();
    let mut planted = Vec::new();
    for (i, &p) in
        primes.iter().enumerate().filter(|&(_, &p)| p > 2 && window.n.determinant(window.m) % i128::from(p) != 0)
    {
        let last = window.count.min(p) - 1;
        let hit = Survivor { p, offset: if i % 3 == 2 { last } else { rng.below(last + 1) } };
        inputs.push(planted_trinomial(window, hit, rng.below(p)));
        planted.extend(window.is_tame(&hit).then_some(hit));
    }
    let found = kernels.sieve_trinomial(window, &inputs)?;
    let is_true = |s: &Survivor| inputs.iter().any(|prime| prime.p == s.p && prime.residue(window, s.offset) == 0);
    expect(planted.iter().all(|hit| found.contains(hit)) && found.iter().all(is_true), true, "trinomial sieve")
}

/// Both ways to give a kernel the primes around one.
fn supplies(p: &u64) -> [Supply<'_>; 2] {
    [Supply::Between(p.saturating_sub(RADIUS)..p + RADIUS), Supply::Listed(std::slice::from_ref(p))]
}

/// Moves the window over each prime's solution.
fn power(kernels: &dyn Kernels, window: &PowerWindow, primes: &[u64], rng: &mut Rng) -> Result<()> {
    for (i, p) in primes.iter().enumerate() {
        let whole = PowerWindow { first: 0, count: *p, ..window.clone() };
        let solution = twin::power_sieve(&whole, *p).hits.pop().filter(|solution| solution < p).unwrap_or(0);
        let moved = PowerWindow { first: solution + p - rng.below(window.count.min(*p)), ..window.clone() };
        let supply = &supplies(p)[i % 3 / 2];
        expect(kernels.sieve_power(&moved, supply)?, twin::power_survey(&moved, supply), "sieve for c^n")?;
    }
    Ok(())
}

/// A polynomial for this method. Unless it is T - 2, it has the quotient 0 at p, since one root is a p-th power.
pub fn planted_polynomial(method: Powering, p: u64, rng: &mut Rng) -> ZPoly {
    let square = BigInt::from(p).pow(2);
    let root: BigInt = BigInt::from(1 + rng.below(p - 1)).modpow(&p.into(), &square) + &square * 3;
    let linear = ZPoly::new(vec![-&root, 1.into()]);
    match method {
        Powering::Doubling => ZPoly::from_words(&[-2, 1]),
        Powering::Power => linear,
        Powering::Lucas => {
            let norm = if rng.below(2) == 0 { 1 } else { -1 };
            let other = root.modinv(&square).expect("the root is a unit") * norm;
            ZPoly::new(vec![norm.into(), -root - other, 1.into()])
        }
        Powering::Algebra(degree) => {
            let cofactor: Vec<i64> = (1..degree).map(|_| 2 + rng.below(50) as i64).chain([1]).collect();
            &linear * &ZPoly::from_words(&cofactor)
        }
    }
}

/// Base 2 has its two known primes, and any other method a polynomial made for each prime.
fn planted_wieferich(kernels: &dyn Kernels, method: Powering, primes: &[u64], rng: &mut Rng) -> Result<()> {
    let known: &[u64] = if method == Powering::Doubling { &[1093, 3511] } else { &[] };
    for (i, p) in primes.iter().chain(known).enumerate() {
        // The planted one comes second, as in a search of many lines.
        let polynomials = [3, *p].map(|p| planted_polynomial(method, p, rng));
        let supply = &supplies(p)[i % 3 / 2];
        let found = kernels.sieve_wieferich(&polynomials, supply)?;
        let is_planted = method != Powering::Doubling || known.contains(p);
        expect(found.found.contains(&(*p, 1)), is_planted, "Wieferich kernel")?;
        expect(found, twin::wieferich_tally(&polynomials, supply), "Wieferich kernel")?;
    }
    Ok(())
}

/// Each prime gets a task that it must pass, and every other pair must agree with the twin.
fn blocks(kernels: &dyn Kernels, kind: BlockVariant, primes: &[u32], rng: &mut Rng) -> Result<()> {
    // Small primes and large ones may go to different shaders.
    for primes in primes.chunk_by(|p, q| p.ilog2() == q.ilog2()).map(|run| &run[usize::from(run[0] == 2)..]) {
        let tasks: Vec<BlockTask> = primes.iter().map(|&p| planted_blocks(p, kind, rng)).collect();
        let pairs = (0..tasks.len()).flat_map(|i| primes.iter().map(move |&p| (i, p)));
        let expected =
            pairs.filter(|&(i, p)| p == primes[i] || !twin::block_sieve(&tasks[i], p.into()).hits.is_empty());
        expect(kernels.sieve_blocks(&tasks, primes)?, expected.collect(), "sieve for two blocks")?;
    }
    Ok(())
}

/// A random task, whose last polynomial cancels the first product modulo p and a factor of the modulus.
pub fn planted_blocks(p: u32, BlockVariant { degree, is_plain }: BlockVariant, rng: &mut Rng) -> BlockTask {
    let ring = PolyRing::new(Word::of(p.into()));
    let shared = 1 + rng.below(degree.min(3) as u64) as usize;
    let mut monic = |degree: usize| ring.poly((0..degree).map(|_| rng.below(p.into())).chain([1]).collect());
    let factor = monic(shared);
    let cofactor = monic(degree - shared);
    let words = |words: &[u64]| words.iter().map(|&c| BigInt::from(c).into()).collect::<Vec<LazyInt>>();
    let mut exponent = || 1 + (rng.word() >> (4 + rng.below(60)));
    let [a, b, c, d] = [(); 4].map(|()| exponent());
    let summands = [(-BigInt::from(a).pow(20), vec![]), (b.into(), vec![(3.into(), c), (d.into(), 5)])];
    let lazy = summands.map(|(factor, powers)| LazyInt::new(vec![Summand { factor, powers }]).unwrap_or_default());
    let number = lazy[0].clone().plus(if is_plain { LazyInt::default() } else { lazy[1].clone() });
    let polynomials =
        vec![(words(&[0, 1]), a), ([words(&[d, 0]), vec![number.clone()]].concat(), if is_plain { 1 } else { b })];
    let first = Product { numbers: vec![(number, c)], polynomials };
    let nothing = Product { numbers: vec![(LazyInt::default(), 1)], polynomials: Vec::new() };
    let mut task = BlockTask {
        modulus: words(&ring.mul(&factor, &cofactor).coefficients()[..degree]),
        products: [first, nothing],
    };
    let opposite = ring.sub(&factor, &ring.rem(&twin::block_sum(&task, &ring).1, &factor));
    task.products[1] = Product { numbers: Vec::new(), polynomials: vec![(words(opposite.coefficients()), 1)] };
    task
}

/// Odd numbers just below 2^bits, each with one of some small primes.
pub fn planted_composites(bits: u64, count: usize, rng: &mut Rng) -> Vec<BigInt> {
    let top = BigInt::from(1) << bits;
    let cofactor = |p: u64| (&top / p - 2 - (rng.word() >> 24)) | BigInt::from(1);
    let primes = primes_in(1 << 20..(1 << 20) + 20 * count as u64 + 200);
    primes.iter().copied().map(cofactor).zip(&primes).map(|(m, p)| m * p).take(count).collect()
}

/// Enough curves for any device to take them. A sample of them must find what the plain arithmetic finds.
fn planted_divisors(kernels: &dyn Kernels, bits: u64, rng: &mut Rng) -> Result<()> {
    const SAMPLED: usize = 16;
    let numbers = planted_composites(bits, SAMPLED, rng);
    let curve = |(n, i)| Curve { n, sigma: FIRST_SIGMA + i % SAMPLED as u64 };
    let curves: Vec<Curve<'_>> =
        numbers.iter().cycle().zip(0..kernels.fewest_curves().max(SAMPLED) as u64).map(curve).collect();
    let found = kernels.try_curves(0, &curves)?;
    let expected: Vec<_> = curves[..SAMPLED].iter().map(|&curve| one_curve(LEVELS[0].0, curve)).collect();
    expect(
        found.chunks(SAMPLED).all(|part| part == expected) && expected.iter().any(Option::is_some),
        true,
        "curve kernel",
    )
}

/// T^n + aT + b with a double root modulo p^2, and the same with b off by p.
fn planted_sparse(p: u32, rng: &mut Rng) -> [(SparseTask, Verdict); 2] {
    let wide = Word::of(u64::from(p).pow(2));
    let root = rng.below(p.into());
    let n = 2 + rng.below(1 << 60);
    let a = wide.neg(&wide.mul(&wide.small(n), &wide.pow(&root, n - 1)));
    let b = wide.neg(&wide.add(&wide.pow(&root, n), &wide.mul(&a, &root)));
    let task = |b: u64| SparseTask { p, root: root as u32, terms: vec![(n, 1), (1, a), (0, b)] };
    [(task(b), Verdict::Passes), (task(wide.add(&b, &p.into())), Verdict::Fails)]
}

/// A square times a cofactor modulo p^2, and the same plus p, for which F = 1.
pub fn planted_dense(p: u32, degree: usize, rng: &mut Rng) -> [(DenseTask, Verdict); 2] {
    let square = u64::from(p).pow(2);
    let ring = PolyRing::new(Word::of(p.into()));
    let wide = PolyRing::new(Word::of(square));
    let half = 1 + rng.below(degree as u64 / 2) as usize;
    let mut monic = |degree: usize| wide.poly((0..degree).map(|_| rng.below(p.into())).chain([1]).collect());
    let g = monic(half);
    let h = monic(degree - 2 * half);
    let factors = ring.factor(&ring.reduce(&wide.lift(&wide.mul(&wide.mul(&g, &g), &h))));
    let f = factors
        .iter()
        .fold(wide.one(), |f, (pi, e)| wide.mul(&f, &wide.pow(&wide.poly(pi.coefficients().to_vec()), *e)));
    let task =
        |extra: u64| DenseTask { p, coefficients: wide.add(&f, &wide.poly(vec![extra])).coefficients().to_vec() };
    [(task(0), Verdict::Passes), (task(p.into()), Verdict::Fails)]
}

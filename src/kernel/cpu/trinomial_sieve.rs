//! The sieve for trinomials: chooses the cheapest method for each run of primes, and applies it.

use super::quotient_table::{LANES, MAX_SPREAD, QuotientTable, WordLanes};
use super::ratio_scan::Fractions;
use super::{direct_trinomial, plain_scan};
use crate::kernel::farey::{Dissection, plain_size};
use crate::kernel::{Survivor, TrinomialPrime, TrinomialWindow, hexagon, octaves};
use std::cell::RefCell;

#[derive(Clone, Copy, Debug)]
pub enum ScanMethod {
    /// Three modular powers for each pair.
    Direct,
    /// A table of this size holds the exponents themselves.
    Plain(u32),
    Farey(Dissection),
    /// The whole period, with a table of this size.
    Lattice(u32),
}

/// Costs in nanoseconds, fitted to timings of each method by itself on one Zen 3 core. They only choose a method.
mod cost {
    /// Three modular powers.
    pub const DIRECT_PAIR: f64 = 120.0;
    pub const TABLE_START: f64 = 200.0;
    /// One addition; and on top of that, for entries up to half the root of p, their share of the modular powers.
    pub const TABLE_ENTRY: f64 = 0.45;
    pub const POWERED_ENTRY: f64 = 2.0;
    pub const PLAIN_PAIR: f64 = 0.2;
    /// A row of the hexagon, and one of the p ratios in it, for each order of the terms.
    pub const LATTICE_ROW: f64 = 1.0;
    pub const LATTICE_RATIO: f64 = 0.009;
    /// An entry turned into a 16-bit fraction, a pair, and a step to the next Farey fraction.
    pub const FAREY_ENTRY: f64 = 2.0;
    pub const FAREY_PAIR: f64 = 0.6;
    pub const FAREY_STEP: f64 = 20.0;
}

/// The methods that are sound for primes in low..=high, with their rough cost for each prime in nanoseconds.
/// The lattice method scans this many orders of the terms.
pub fn methods(window: &TrinomialWindow, low: u32, high: u32, orders: usize) -> Vec<(ScanMethod, f64)> {
    let width = f64::from(window.width(high));
    let p = f64::from(high);
    let table = |size: u32| {
        cost::TABLE_START
            + cost::TABLE_ENTRY * f64::from(size)
            + cost::POWERED_ENTRY * f64::from(size).min(p.sqrt() / 2.0)
    };
    let mut methods = vec![(ScanMethod::Direct, cost::DIRECT_PAIR * width)];
    methods
        .extend(plain_size(window, low).map(|size| (ScanMethod::Plain(size), table(size) + cost::PLAIN_PAIR * width)));
    let radius = Some(hexagon::radius(high)).filter(|&radius| radius < low);
    methods.extend(radius.map(|radius| {
        let scan = cost::LATTICE_ROW * f64::from(radius) + cost::LATTICE_RATIO * p;
        (ScanMethod::Lattice(radius), table(radius) + orders as f64 * scan)
    }));
    let farey = |d: Dissection| {
        table(d.size)
            + cost::FAREY_ENTRY * f64::from(d.size)
            + width * (cost::FAREY_PAIR + cost::FAREY_STEP * d.turnover(high))
    };
    methods.extend(
        Dissection::choices(window, low, high).map(|dissection| (ScanMethod::Farey(dissection), farey(dissection))),
    );
    methods
}

pub fn cheapest(window: &TrinomialWindow, low: u32, high: u32, orders: usize) -> (ScanMethod, f64) {
    methods(window, low, high, orders)
        .into_iter()
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .expect("the direct method is always there")
}

pub fn sieve(window: &TrinomialWindow, primes: &[TrinomialPrime]) -> Vec<Survivor> {
    let runs = octaves(primes).flat_map(|octave| octave.chunks(512));
    let method = |run: &[TrinomialPrime]| {
        let orders = hexagon::distinct_orders(hexagon::first_equal_terms(run)).len();
        cheapest(window, run[0].p, run[run.len() - 1].p, orders).0
    };
    runs.flat_map(|run| sieve_by(method(run), window, run)).collect()
}

pub fn sieve_by(method: ScanMethod, window: &TrinomialWindow, primes: &[TrinomialPrime]) -> Vec<Survivor> {
    thread_local! {
        static SCRATCH: RefCell<(QuotientTable, Fractions)> = RefCell::default();
    }
    let mut survivors = Vec::new();
    let (ScanMethod::Plain(size) | ScanMethod::Lattice(size) | ScanMethod::Farey(Dissection { size, .. })) = method
    else {
        return direct_trinomial::sieve(window, &primes.iter().map(TrinomialPrime::widened).collect::<Vec<_>>());
    };
    SCRATCH.with_borrow_mut(|(table, fractions)| {
        for group in
            primes.chunk_by(|a, b| b.p - a.p <= MAX_SPREAD / LANES as u32).flat_map(|close| close.chunks(LANES))
        {
            let padded: [TrinomialPrime; LANES] = std::array::from_fn(|i| group[i.min(group.len() - 1)]);
            let entries = table.fill(WordLanes::from_fn(|i| padded[i].p), size);
            if let ScanMethod::Plain(_) = method {
                plain_scan::scan(window, &padded, entries, &mut survivors);
                continue;
            }
            for (lane, prime) in group.iter().enumerate() {
                fractions.load(entries, lane, prime);
                match method {
                    ScanMethod::Farey(dissection) => {
                        fractions.scan_farey(window, prime, dissection.order, &mut survivors)
                    }
                    _ => fractions.scan_lattice(window, prime, &mut survivors),
                }
            }
        }
    });
    survivors.sort_unstable();
    survivors.dedup();
    survivors
}

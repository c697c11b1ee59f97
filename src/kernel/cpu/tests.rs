use super::quotient_table::{LANES, QuotientTable, WordLanes};
use super::trinomial_sieve::{ScanMethod, methods, sieve_by};
use super::{Cpu, direct_trinomial, power_sieve, wieferich};
use crate::arith::affine::Affine;
use crate::arith::modulus::{Modulus, Word};
use crate::arith::primes::primes_between;
use crate::arith::rng::Rng;
use crate::arith::vector::BASELINE;
use crate::kernel::blocks::BlockVariant;
use crate::kernel::examples::{edge_primes, polynomials, power_windows, trinomial_windows};
use crate::kernel::selftest::{Check, planted_blocks, planted_trinomial};
use crate::kernel::{Supply, Survivor, TrinomialPrime, TrinomialWindow, split_narrow, twin};

/// Eight primes just below each size at which the arithmetic could go wrong.
fn edges() -> Vec<Vec<u32>> {
    let below = |top: u64| primes_between(top - 400, top).into_iter().rev().take(LANES).rev().collect();
    [500, 1 << 16, 70_000, 1 << 25, 1 << 31, (1 << 31) + 400, 1 << 32].map(below).to_vec()
}

#[test]
fn the_table_holds_the_fermat_quotients_on_both_instruction_sets() {
    let mut table = QuotientTable::default();
    for baseline in [false, true] {
        BASELINE.set(baseline);
        for primes in edges().into_iter().chain([vec![3; LANES], vec![5; LANES], vec![7, 11, 13, 17, 19, 23, 29, 31]]) {
            let size = (primes[0] - 1).min(100_000);
            let entries = table.fill(WordLanes::from_fn(|i| primes[i]), size);
            for (x, entry) in entries.iter().enumerate().skip(1) {
                let p = u64::from(primes[x % LANES]);
                assert_eq!(
                    u64::from(entry.0[x % LANES]),
                    Word::of(p * p).pow(&(x as u64), p - 1) / p,
                    "q({x}) modulo {p}"
                );
            }
        }
    }
}

/// A hit for each prime. The quotients of a and b agree in each possible way in turn.
fn planted(window: &TrinomialWindow, primes: &[u64], rng: &mut Rng) -> Vec<TrinomialPrime<u64>> {
    let plant = |(i, &p): (usize, &u64)| {
        let hit = Survivor { p, offset: rng.below(window.count.min(p)) };
        match (i, planted_trinomial(window, hit, if i == 1 { 0 } else { rng.below(p) })) {
            (0, _) => TrinomialPrime { p, q_a: 0, q_ratio: 0 },
            (2, prime) => TrinomialPrime { q_ratio: prime.q_a, ..prime },
            (3, prime) => TrinomialPrime { q_a: 0, ..prime },
            (_, prime) => prime,
        }
    };
    primes.iter().enumerate().map(plant).collect()
}

fn brute_force(window: &TrinomialWindow, primes: &[TrinomialPrime<u64>]) -> Vec<Survivor> {
    let hits = |prime: &TrinomialPrime<u64>| {
        let p = prime.p;
        let offsets = twin::direct_scan(window, prime, 0..window.count.min(prime.p)).hits;
        offsets.into_iter().map(move |offset| Survivor { p, offset })
    };
    primes.iter().flat_map(hits).filter(|s| window.is_tame(s)).collect()
}

#[test]
fn every_method_finds_exactly_the_residues_that_brute_force_finds() {
    let mut rng = Rng::new(14);
    let mut seen = [0; 4];
    for (window, primes) in
        trinomial_windows(3000).iter().flat_map(|window| edges().into_iter().map(move |primes| (window, primes)))
    {
        let inputs = planted(window, &primes.iter().map(|&p| p.into()).collect::<Vec<_>>(), &mut rng);
        let expected = brute_force(window, &inputs);
        let inputs = split_narrow(&inputs).0;
        assert!(expected.len() >= 4);
        for (i, (method, _)) in methods(window, primes[0], primes[LANES - 1], 1).into_iter().enumerate() {
            let (kind, count) = match method {
                ScanMethod::Direct => (0, LANES),
                ScanMethod::Plain(_) => (1, LANES),
                ScanMethod::Farey(_) => (2, LANES),
                ScanMethod::Lattice(size) => (3, if size > 10_000 { 2 } else { LANES }),
            };
            if kind != 2 || i % 7 == 0 {
                BASELINE.set(seen[kind] % 3 == 0);
                let wanted: Vec<Survivor> =
                    expected.iter().copied().filter(|s| s.p <= primes[count - 1].into()).collect();
                let found = sieve_by(method, window, &inputs[..count]).into_iter().filter(|s| window.is_tame(s));
                assert_eq!(found.collect::<Vec<_>>(), wanted, "{method:?} on {window:?}");
                seen[kind] += 1;
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 10));
}

#[test]
fn the_sixfold_symmetry_loses_nothing_in_a_whole_period() {
    let mut rng = Rng::new(37);
    let window = TrinomialWindow { n: Affine::K, m: Affine::ONE, first: 2, count: 1 << 20 };
    for primes in primes_between(7, 1500).chunks(6).filter(|primes| primes[0] > 60) {
        let inputs = planted(&window, &primes.iter().map(|&p| p.into()).collect::<Vec<_>>(), &mut rng);
        let method = ScanMethod::Lattice(crate::kernel::hexagon::radius(primes[primes.len() - 1]));
        let found = sieve_by(method, &window, &split_narrow(&inputs).0).into_iter().filter(|s| window.is_tame(s));
        assert_eq!(found.collect::<Vec<_>>(), brute_force(&window, &inputs));
    }
}

#[test]
fn the_direct_method_is_right_at_every_size() {
    let mut rng = Rng::new(38);
    for (i, window) in trinomial_windows(300).iter().enumerate() {
        BASELINE.set(i % 2 == 1);
        let inputs = planted(window, &edge_primes(), &mut rng);
        let found: Vec<_> =
            direct_trinomial::sieve(window, &inputs).into_iter().filter(|s| window.is_tame(s)).collect();
        assert!(found == brute_force(window, &inputs) && found.len() > 20);
    }
}

#[test]
fn the_kernels_for_one_prime_agree_with_their_twins() {
    let edges = edge_primes();
    let mut rng = Rng::new(39);
    for (baseline, supply) in
        [false, true].into_iter().flat_map(|b| [(b, Supply::Between(0..1500)), (b, Supply::Listed(&edges))])
    {
        BASELINE.set(baseline);
        for window in power_windows() {
            assert_eq!(power_sieve::sieve(&window, &supply), twin::power_survey(&window, &supply));
        }
        let polynomials = polynomials(&mut rng, &[2, 3, 4, 9, 30]);
        assert_eq!(wieferich::sieve(&polynomials, &supply), twin::wieferich_tally(&polynomials, &supply));
    }
}

#[test]
fn the_self_test_passes() {
    for (name, check) in Check::all() {
        assert!(
            check
                .run(&Cpu, &[2, 3, 7, 65_521, 4_294_967_291, 4_294_967_311, 999_999_999_999_999_989], &mut Rng::new(15))
                .is_ok(),
            "{name}"
        );
    }
}

#[test]
fn the_block_sieve_equals_its_twin_at_every_degree() {
    let mut rng = Rng::new(35);
    let primes = [primes_between(3, 200), edges().concat()].concat();
    for (round, degree) in (1..=9).chain([17, 31, 64]).enumerate() {
        BASELINE.set(round % 3 == 2);
        let tasks: Vec<_> = primes
            .iter()
            .step_by(degree)
            .map(|&p| planted_blocks(p, BlockVariant { degree, is_plain: p % 4 == 1 }, &mut rng))
            .collect();
        let pairs = (0..tasks.len()).flat_map(|i| primes.iter().map(move |&p| (i, p)));
        let expected: Vec<_> =
            pairs.filter(|&(i, p)| !twin::block_sieve(&tasks[i], p.into()).hits.is_empty()).collect();
        assert!(expected.len() >= tasks.len());
        assert_eq!(super::block_sieve::sieve(&tasks, &primes), expected, "degree {degree}");
    }
}

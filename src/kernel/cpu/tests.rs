use super::quotient_table::{LANES, Lanes, QuotientTable};
use super::trinomial_sieve::{Method, methods, sieve_by};
use super::{Cpu, power_sieve};
use crate::arith::modulus::{Modulus, Word};
use crate::arith::{affine::Affine, primes::primes_between, rng::Rng, vector::BASELINE};
use crate::kernel::blocks::Kind;
use crate::kernel::selftest::{Check, planted_blocks, selmer};
use crate::kernel::{Offsets, PowerTerm, PowerWindow, Survivor, TrinomialPrime, TrinomialWindow, twin};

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
            let entries = table.fill(Lanes::from_fn(|i| primes[i]), size);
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

#[test]
fn every_method_finds_exactly_the_residues_that_brute_force_finds() {
    let (mut rng, mut seen) = (Rng::new(14), [0; 4]);
    let line = |slope, constant| Affine { slope, constant };
    let windows = [
        selmer(2, 3000),
        selmer(999_999_000, 3000),
        TrinomialWindow { n: line(3, 1), m: line(2, -5), first: 10, count: 2000 },
        TrinomialWindow { n: line(0, 2500), m: line(-1, 7), first: -2000, count: 2000 },
    ];
    for (window, primes) in windows.iter().flat_map(|window| edges().into_iter().map(move |primes| (window, primes))) {
        // Plant a hit for each prime; the first keeps q(a) = q(b) = 0.
        let plant = |(i, &p): (usize, &u32)| {
            let (field, offset) = (Word::of(p.into()), rng.below(window.width(p).into()) as u32);
            let mut prime = TrinomialPrime { p, q_a: 0, q_ratio: if i == 0 { 0 } else { rng.below(p.into()) as u32 } };
            let rest = twin::trinomial_sieve(window, &prime, None, offset..offset + 1).checksum - 1;
            if let (1.., Ok(inverse)) =
                (i, field.try_inverse(&field.signed(window.m.at(window.first + i64::from(offset)))))
            {
                prime.q_a = field.mul(&field.neg(&rest.into()), &inverse) as u32;
            }
            prime
        };
        let inputs: Vec<TrinomialPrime> = primes.iter().enumerate().map(plant).collect();
        let tame = |method, inputs| {
            sieve_by(method, window, inputs).into_iter().filter(|s| window.is_tame(s)).collect::<Vec<_>>()
        };
        let expected = tame(Method::Direct, &inputs);
        assert!(expected.len() >= 6);
        for (i, (method, _)) in methods(window, primes[0], primes[LANES - 1]).into_iter().enumerate() {
            let (kind, count) = match method {
                Method::Direct => continue,
                Method::Plain(_) => (1, LANES),
                Method::Farey(_) => (2, LANES),
                Method::Lattice(size) => (3, if size > 10_000 { 2 } else { LANES }),
            };
            if kind != 2 || i % 4 == 0 {
                BASELINE.set(seen[kind] % 3 == 0);
                let wanted: Vec<Survivor> = expected.iter().copied().filter(|s| s.p <= primes[count - 1]).collect();
                assert_eq!(tame(method, &inputs[..count]), wanted, "{method:?} on {window:?}");
                seen[kind] += 1;
            }
        }
    }
    assert!(seen[1..].iter().all(|&count| count > 10));
}

#[test]
fn the_power_sieve_agrees_with_its_twin() {
    let term = |base, slope, constant| PowerTerm { base, slope, constant };
    let primes = [primes_between(5, 4000), edges().split_off(1).concat()].concat();
    for terms in [
        vec![term(2, 2, -2), term(3, 0, 3)],
        vec![term(2, 1, 0)],
        vec![term(131_071, -9, 1), term(4_000_000_007, 1, -700)],
    ] {
        let window = PowerWindow { terms, first: 1 << 33, count: 3 << 30 };
        let expected = primes
            .iter()
            .flat_map(|&p| twin::power_sieve(&window, p).hits.pop().map(|word| (p, Offsets::from_word(word))));
        for baseline in [false, true] {
            BASELINE.set(baseline);
            assert_eq!(power_sieve::sieve(&window, &primes), expected.clone().collect::<Vec<_>>());
        }
    }
}

#[test]
fn the_self_test_passes() {
    for (name, check) in Check::all() {
        assert!(check.run(&Cpu, &[2, 3, 7, 65_521, 4_294_967_291], &mut Rng::new(15)).is_ok(), "{name}");
    }
}

#[test]
fn the_block_sieve_equals_its_twin_at_every_degree() {
    let (mut rng, primes) = (Rng::new(35), [primes_between(3, 200), edges().concat()].concat());
    for (round, degree) in (1..=9).chain([17, 31, 64]).enumerate() {
        BASELINE.set(round % 3 == 2);
        let tasks: Vec<_> = primes
            .iter()
            .step_by(degree)
            .map(|&p| planted_blocks(p, Kind { degree, is_plain: p % 4 == 1 }, &mut rng))
            .collect();
        let pairs = (0..tasks.len()).flat_map(|i| primes.iter().map(move |&p| (i, p)));
        let expected: Vec<_> = pairs.filter(|&(i, p)| !twin::block_sieve(&tasks[i], p).hits.is_empty()).collect();
        assert!(expected.len() >= tasks.len());
        assert_eq!(super::block_sieve::sieve(&tasks, &primes), expected, "degree {degree}");
    }
}

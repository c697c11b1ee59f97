//! Each shader against its twin, with and without 64-bit integers. These need an adapter, and fail without one.

use crate::arith::factoring::ecm::Curve;
use crate::arith::modulus::Word;
use crate::arith::primes::{NARROW, PRIME_LIMIT, primes_between};
use crate::arith::rng::Rng;
use crate::kernel::blocks::BlockVariant;
use crate::kernel::cpu::Cpu;
use crate::kernel::device::Device;
use crate::kernel::examples::{edge_primes, polynomials, power_windows, trinomial_windows};
use crate::kernel::gpu::adapter::Adapter;
use crate::kernel::gpu::batch::{Gpu, is_unready};
use crate::kernel::gpu::connection::Connection;
use crate::kernel::gpu::program::Control;
use crate::kernel::gpu::shader::SENTINEL;
use crate::kernel::gpu::workloads::block_sieve::{BlockSieve, Group, LARGEST_DEGREE};
use crate::kernel::gpu::workloads::curves::{CurveBatch, WORDS};
use crate::kernel::gpu::workloads::direct_trinomial::DirectTrinomial;
use crate::kernel::gpu::workloads::hexagon::Hexagon;
use crate::kernel::gpu::workloads::primes::{EachPrime, are_short};
use crate::kernel::gpu::workloads::quotient_table::QuotientTables;
use crate::kernel::gpu::workloads::screens::Screen;
use crate::kernel::gpu::workloads::trinomial_sieve::{TableScan, TrinomialMethod, sieve_by};
use crate::kernel::gpu::workloads::wieferich::Polynomials;
use crate::kernel::gpu::workloads::{Workload, wieferich};
use crate::kernel::selftest::{
    Check, end_primes, planted_blocks, planted_composites, planted_dense, planted_trinomial, selmer,
};
use crate::kernel::{DenseTask, Kernels, SparseTask, Supply, Survivor, TrinomialPrime, twin};
use crate::poly::dense::ZPoly;
use crate::poly::modular::PolyRing;
use std::sync::LazyLock;

static ADAPTER: LazyLock<Adapter> = LazyLock::new(|| Adapter::best().expect("tests/run.sh installs an adapter"));
static GPUS: LazyLock<[(Gpu, Connection); 2]> = LazyLock::new(|| {
    [false, ADAPTER.has_int64]
        .map(|int64| (Gpu::open(&ADAPTER, int64).unwrap(), Connection::open(&ADAPTER, int64).unwrap()))
});

fn narrow_end_primes(low: u64, high: u64) -> Vec<u32> {
    end_primes(low, high).into_iter().map(|p| p as u32).collect()
}

fn edges() -> Vec<Vec<u32>> {
    [1 << 16, 70_000, 1 << 25, 1 << 31, (1 << 31) + 400, 1 << 32].map(|top| narrow_end_primes(top - 300, top)).to_vec()
}

/// Compares every task's hits, and the checksum of every task of a small workload. Returns the number of hits.
fn compare(workload: &dyn Workload) -> usize {
    let outcomes: Vec<_> = (0..workload.tasks()).map(|task| workload.twin(task)).collect();
    let expected: Vec<(u32, u64)> =
        outcomes.iter().zip(0..).flat_map(|(o, task)| o.hits.iter().map(move |&hit| (task, hit))).collect();
    for (gpu, connection) in GPUS.iter() {
        assert_eq!(gpu.run(workload).unwrap().found, expected);
        assert_eq!(gpu.activity().rejections, Vec::<String>::new());
        let batches = if workload.program(&(0..1)).scratch_words > 10_000 { 1 } else { 30 };
        for first_task in (0..workload.tasks()).step_by(4).take(batches) {
            let tasks = 4.min(workload.tasks() - first_task);
            let probes = [0, 1, 2, 3].map(|i| first_task + i % tasks);
            let control =
                Control { batch: 1, first_task, hit_capacity: 1, probes, sentinel: SENTINEL, ..Control::default() };
            let (report, _) =
                connection.submit(&workload.program(&(first_task..first_task + tasks)), &control).unwrap();
            assert_eq!(report.header.checksums, probes.map(|task| outcomes[task as usize].checksum));
        }
    }
    expected.len()
}

#[test]
fn the_trinomial_sieve_equals_its_twin_by_every_method() {
    let mut rng = Rng::new(16);
    let mut hits = [0; 3];
    for window in trinomial_windows(700) {
        for primes in edges().into_iter().chain([vec![3], vec![5, 7], vec![59, 61], primes_between(600, 700)]) {
            let has_a = rng.below(2);
            let has_ratio = rng.below(2);
            let mut random = |p: u32, has: u64| (has * rng.below(p.into())) as u32;
            let inputs: Vec<_> = primes
                .iter()
                .map(|&p| TrinomialPrime { p, q_a: random(p, has_a), q_ratio: random(p, has_ratio) })
                .collect();
            let inputs = &inputs[..inputs.len().min(if primes[0] > 1 << 20 { 2 } else { 99 })];
            let methods: Vec<TrinomialMethod> =
                TrinomialMethod::all(&window, primes[0], primes[primes.len() - 1]).collect();
            for &method in methods.iter().take(3).chain(methods.last()) {
                let tables = |size: u32| QuotientTables { primes: inputs, size };
                match method {
                    TrinomialMethod::Plain(size) => hits[0] += compare(&TableScan::new(&window, tables(size), None)),
                    TrinomialMethod::Farey(farey) if farey.size < 150_000 => {
                        hits[1] += compare(&TableScan::new(&window, tables(farey.size), Some(farey)))
                    }
                    TrinomialMethod::Lattice(size) if size < 1000 => {
                        hits[2] += compare(&Hexagon::new(&window, tables(size)))
                    }
                    _ => {}
                }
            }
        }
    }
    assert!(hits[1] > 50 && hits[2] > 50, "{hits:?}");
}

#[test]
fn the_lattice_method_finds_what_the_cpu_finds_in_a_whole_period() {
    let mut rng = Rng::new(40);
    let window = selmer(2, 1 << 40);
    for (primes, is_plain) in
        [(primes_between(1_000_000, 1_001_000), true), (primes_between(1 << 25, (1 << 25) + 300), false)]
    {
        let mut random = |p: u32| if is_plain { 0 } else { rng.below(p.into()) as u32 };
        let inputs: Vec<_> = primes.iter().map(|&p| TrinomialPrime { p, q_a: random(p), q_ratio: random(p) }).collect();
        let expected = Cpu.sieve_trinomial(&window, &inputs.iter().map(TrinomialPrime::widened).collect::<Vec<_>>());
        let method = TrinomialMethod::Lattice(crate::kernel::hexagon::radius(primes[primes.len() - 1]));
        let found = sieve_by(&GPUS[0].0, method, &window, &inputs).unwrap();
        assert_eq!(found, expected.unwrap());
        assert!(found.len() > 2);
    }
}

#[test]
fn the_direct_method_equals_its_twin_at_every_size() {
    let mut rng = Rng::new(41);
    let primes = edge_primes();
    for window in trinomial_windows(50) {
        let mut plant = |p: u64| planted_trinomial(&window, Survivor { p, offset: rng.below(50) }, rng.below(p));
        let inputs: Vec<_> = primes.iter().map(|&p| plant(p)).collect();
        for inputs in inputs.chunk_by(|a, b| (a.p < NARROW) == (b.p < NARROW)) {
            assert!(compare(&DirectTrinomial::new(&window, inputs)) >= inputs.len());
        }
    }
}

#[test]
fn the_kernels_for_one_prime_equal_their_twins() {
    let primes = edge_primes();
    let mut rng = Rng::new(42);
    let (narrow, wide) = primes.split_at(primes.partition_point(|&p| p < NARROW));
    for supply in [Supply::Between(65..1500), Supply::Listed(narrow), Supply::Listed(wide)] {
        let of_powers = power_windows().into_iter().map(|window| compare(&EachPrime::new(&window, supply.clone())));
        let of_polynomials = polynomials(&mut rng, &[2, 3])
            .into_iter()
            .map(|f| compare(&EachPrime::new(&Polynomials(&[(0, &f)]), supply.clone())));
        assert!(of_powers.sum::<usize>() > 50 && of_polynomials.sum::<usize>() > 50);
    }
}

#[test]
fn many_polynomials_share_the_primes_of_a_batch() {
    let polynomials = polynomials(&mut Rng::new(44), &[2, 2, 2, 9]);
    let primes = edge_primes();
    for supply in [Supply::Between(0..30_000), Supply::Between(1 << 50..(1 << 50) + 3000), Supply::Listed(&primes)] {
        let expected = Cpu.sieve_wieferich(&polynomials, &supply).unwrap();
        assert!(GPUS[0].0.sieve_wieferich(&polynomials, &supply).unwrap() == expected);
    }
}

#[test]
fn the_device_lists_the_primes_that_the_host_lists() {
    let around = |middle: u64, radius: u64| middle - radius..middle + radius;
    let f = [ZPoly::from_words(&[-2, 1])];
    let square = 1_000_003 * 1_000_003;
    for range in [
        0..3,
        60..70,
        0..3_000_000,
        around(NARROW, 100_000),
        around(square, 40_000),
        around(square, 300),
        around(1 << 48, 300_000),
        around(3_825_123_056_546_413_051 / 149_491, 999),
        PRIME_LIMIT - 30_000..PRIME_LIMIT,
    ] {
        let supply = Supply::Between(range.clone());
        let expected = Cpu.sieve_wieferich(&f, &Supply::Between(range)).unwrap();
        GPUS.iter().for_each(|(gpu, _)| assert_eq!(gpu.sieve_wieferich(&f, &supply).unwrap(), expected));
    }
}

#[test]
fn the_largest_polynomial_stays_under_the_loop_cap() {
    let coefficient = num_bigint::BigInt::from(-3).pow(639);
    let f = ZPoly::new([vec![coefficient; wieferich::LARGEST_DEGREE], vec![1.into()]].concat());
    let supply = Supply::Between(PRIME_LIMIT - 200..PRIME_LIMIT);
    assert!(are_short(f.coefficients()));
    let f = [f];
    assert_eq!(wieferich::sieve(&GPUS[0].0, &f, &supply).unwrap(), twin::wieferich_tally(&f, &supply));
}

#[test]
fn the_block_sieve_equals_its_twin() {
    let mut rng = Rng::new(36);
    let narrow = [vec![3, 5, 7, 65_537], narrow_end_primes((1 << 23) - 300, 1 << 23)].concat();
    let wide = [vec![3, 5], edges().iter().map(|primes| primes[5]).collect()].concat();
    for (degree, is_plain, primes) in
        [(1, false, &narrow), (2, true, &wide), (3, true, &narrow), (4, false, &wide), (LARGEST_DEGREE, true, &narrow)]
    {
        let tasks: Vec<_> =
            primes.iter().map(|&p| planted_blocks(p, BlockVariant { degree, is_plain }, &mut rng)).collect();
        for group in [Group::One, Group::Four] {
            assert!(compare(&BlockSieve::new(tasks.iter().collect(), primes, group)) >= primes.len());
        }
    }
}

#[test]
fn the_block_sieve_for_a_card_finds_what_the_cpu_finds() {
    let card = Gpu::open(&Adapter { is_hardware: true, ..ADAPTER.clone() }, false).unwrap();
    let mut rng = Rng::new(37);
    let primes = primes_between(3, 2000);
    let kind = BlockVariant { degree: 3, is_plain: true };
    let tasks: Vec<_> = primes.iter().step_by(9).map(|&p| planted_blocks(p, kind, &mut rng)).collect();
    let found = card.sieve_blocks(&tasks, &primes).unwrap();
    assert_eq!(found, Cpu.sieve_blocks(&tasks, &primes).unwrap());
    assert!(found.len() >= tasks.len());
    assert!(card.activity().invocations >= (tasks.len() * primes.len()) as u64);
}

#[test]
fn the_sparse_screen_equals_its_twin() {
    let mut rng = Rng::new(17);
    let task = |p: u32| {
        let terms =
            (0..=rng.below(5)).map(|_| (rng.word() >> rng.below(64) >> 1, rng.below(u64::from(p).pow(2)))).collect();
        SparseTask { p, root: rng.below(p.into()) as u32, terms }
    };
    let tasks: Vec<SparseTask> =
        [edges().concat(), vec![2, 2, 2, 3, 3, 5]].concat().repeat(9).into_iter().map(task).collect();
    assert!(compare(&Screen::new(&tasks)) > 3);
}

#[test]
fn the_dense_screen_equals_its_twin_and_stays_under_the_loop_cap() {
    let mut rng = Rng::new(18);
    for degree in [2, 5, 8, 9, 64] {
        let mut tasks = Vec::new();
        for p in [edges().concat(), [2, 3, 5, 7, 61].repeat(8)].concat() {
            tasks.extend(planted_dense(p, degree, &mut rng).map(|(task, _)| task));
            // High powers, which take the longest path for a small prime.
            let wide = PolyRing::new(Word::of(u64::from(p).pow(2)));
            let mut f = vec![1];
            while f.len() <= degree {
                let d = 1 + rng.below((degree + 1 - f.len()).min(4) as u64);
                let g = wide.poly((0..d).map(|_| rng.below(u64::from(p).pow(2))).chain([1]).collect());
                let power = wide.pow(&g, 1 + rng.below((degree + 1 - f.len()) as u64 / d));
                f = wide.mul(&wide.poly(f), &power).coefficients().to_vec();
            }
            f[0] = (f[0] / u64::from(p) + rng.below(2)) % u64::from(p) * u64::from(p) + f[0] % u64::from(p);
            let task = DenseTask { p, coefficients: f };
            let exact = crate::field::dedekind::dense::repeated_factor(
                &task.coefficients.iter().map(|&c| c.into()).collect::<ZPoly>(),
                &p.into(),
            );
            assert_eq!(twin::dense_screen(&task).hits.len(), exact.degree().min(1));
            tasks.push(task);
        }
        assert!(compare(&Screen::new(&tasks)) > 70);
    }
}

#[test]
fn a_full_hit_buffer_splits_the_batch() {
    let mut gpu = Gpu::open(&ADAPTER, false).unwrap();
    gpu.hit_capacity = 16;
    let f = [-1, 1, 0].map(|c| ZPoly::from_words(&[c, 1]));
    let supply = Supply::Between(0..2000);
    assert_eq!(gpu.sieve_wieferich(&f, &supply).unwrap(), twin::wieferich_tally(&f, &supply));
    let activity = gpu.activity();
    assert!(activity.batches > 16 && activity.rejections.is_empty());
}

#[test]
fn the_self_test_passes_at_every_size() {
    let primes = [vec![2, 3, 7], edge_primes().into_iter().step_by(7).collect()].concat();
    for ((gpu, _), (name, check)) in
        GPUS.iter().flat_map(|pair| Check::all().into_iter().map(move |check| (pair, check)))
    {
        assert_eq!(check.run(gpu, &primes, &mut Rng::new(19)).map_err(|error| error.to_string()), Ok(()), "{name}");
    }
}

/// With no checks, the self-test compiles nothing. So each first call finds its shader missing.
#[test]
fn the_cpu_does_the_work_while_a_shader_compiles() {
    let device = Device::background_gpu(Gpu::open(&ADAPTER, false).unwrap(), 2, &[], &[], 3).unwrap();
    let await_device = || {
        while device.is_preparing() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
    };
    let batches = || device.activity().unwrap().batches;
    let primes = primes_between(1030, 1400).into_iter().map(u64::from).collect::<Vec<u64>>();
    for check in [
        Check::Trinomial(selmer(2, 20_000)),
        Check::Power(power_windows().remove(0)),
        Check::Wieferich(crate::kernel::wieferich::Powering::Power),
        Check::Blocks(BlockVariant { degree: 3, is_plain: true }),
    ] {
        await_device();
        check.run(&device, &primes, &mut Rng::new(20)).unwrap();
        await_device();
        let before = batches();
        check.run(&device, &primes, &mut Rng::new(20)).unwrap();
        assert!(batches() > before, "{check:?}");
    }
    assert_eq!(device.warnings(), []);
}

#[test]
fn a_gpu_that_does_not_wait_refuses_a_shader_that_it_has_not_compiled() {
    let mut gpu = Gpu::open(&ADAPTER, false).unwrap();
    gpu.waits_for_compiler = false;
    gpu.end_self_test();
    let refusal = gpu.sieve_wieferich(&[ZPoly::from_words(&[-2, 1])], &Supply::Between(100..2000)).unwrap_err();
    assert!(is_unready(&refusal) && gpu.activity().rejections.is_empty());
}

#[test]
fn the_curve_shader_agrees_with_its_twin_at_the_top_of_each_length() {
    let mut rng = Rng::new(45);
    for words in WORDS {
        let bits = 32 * words as u64;
        let numbers = [planted_composites(bits, 8, &mut rng), planted_composites(bits - 61, 4, &mut rng)].concat();
        let curves: Vec<Curve<'_>> =
            numbers.iter().zip([6, 7, 70_000].repeat(4)).map(|(n, sigma)| Curve { n, sigma }).collect();
        assert!(compare(&CurveBatch::new(0, words, &curves)) > 3);
    }
}

//! Each shader against its twin, with and without 64-bit integers. These need an adapter, and fail without one.

use super::batch::{Gpu, Workload};
use super::block_sieve::{BlockSieve, LARGEST_DEGREE};
use super::device::{Control, Device, Header};
use super::shader::{SENTINEL, Shader};
use super::trinomial_sieve::{Method, TrinomialSieve};
use super::{adapter::Adapter, power_sieve::PowerSieve, screens::Screen};
use crate::arith::modulus::Word;
use crate::arith::{affine::Affine, primes::primes_between, rng::Rng};
use crate::kernel::blocks::Kind;
use crate::kernel::selftest::{Check, end_primes, planted_blocks, planted_dense, selmer};
use crate::kernel::{DenseTask, Kernels, PowerTerm, PowerWindow, SparseTask, TrinomialPrime, TrinomialWindow, twin};
use crate::poly::modular::PolyRing;
use std::mem::offset_of;
use std::sync::LazyLock;
use wgpu::naga;

static ADAPTER: LazyLock<Adapter> = LazyLock::new(|| Adapter::choose(None).expect("tests/run.sh installs an adapter"));
static VARIANTS: LazyLock<[(Gpu, Device); 2]> = LazyLock::new(|| {
    [false, ADAPTER.has_int64]
        .map(|int64| (Gpu::open(&ADAPTER, int64).unwrap(), Device::open(&ADAPTER, int64).unwrap()))
});

fn edges() -> Vec<Vec<u32>> {
    [1 << 16, 70_000, 1 << 25, 1 << 31, (1 << 31) + 400, 1 << 32].map(|top| end_primes(top - 300, top)).to_vec()
}

/// Compares every task's hits, and the checksum of every task of a small workload. Returns the number of hits.
fn compare(workload: &dyn Workload) -> usize {
    let outcomes: Vec<_> = (0..workload.tasks()).map(|task| workload.twin(task)).collect();
    let expected: Vec<[u32; 2]> =
        outcomes.iter().zip(0..).flat_map(|(o, task)| o.hits.iter().map(move |&hit| [task, hit])).collect();
    for (gpu, device) in VARIANTS.iter() {
        assert_eq!(gpu.run(workload).unwrap(), expected);
        assert_eq!(gpu.rejections(), Vec::<String>::new());
        for first_task in (0..workload.tasks()).step_by(4).take(if workload.preparation().1 > 10_000 { 1 } else { 100 })
        {
            let tasks = 4.min(workload.tasks() - first_task);
            let probes = [0, 1, 2, 3].map(|i| first_task + i % tasks);
            let control = Control {
                batch: 1,
                first_task,
                tasks,
                hit_capacity: 1,
                probes,
                sentinel: [SENTINEL; 4],
                arguments: workload.arguments(),
            };
            let report = device.submit(&workload.program(tasks), &control).unwrap();
            assert_eq!(report.header.checksums, probes.map(|task| outcomes[task as usize].checksum));
        }
    }
    expected.len()
}

#[test]
fn naga_validates_every_variant_and_the_layouts_match() {
    for (shader, int64) in Shader::all().flat_map(|shader| [(shader, false), (shader, true)]) {
        let source = shader.source(int64);
        let module =
            naga::front::wgsl::parse_str(&source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
        let capabilities =
            if int64 { naga::valid::Capabilities::SHADER_INT64 } else { naga::valid::Capabilities::empty() };
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), capabilities).validate(&module).unwrap();
        let offsets =
            |name: &str| match &module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap().1.inner {
                naga::TypeInner::Struct { members, .. } => {
                    members.iter().map(|member| member.offset as usize).collect::<Vec<_>>()
                }
                other => panic!("{other:?}"),
            };
        assert_eq!(
            offsets("Control")[3..],
            [
                offset_of!(Control, hit_capacity),
                offset_of!(Control, probes),
                offset_of!(Control, sentinel),
                offset_of!(Control, arguments)
            ]
        );
        assert_eq!(
            offsets("Report")[3..],
            [offset_of!(Header, hit_sum), offset_of!(Header, checksums), size_of::<Header>()]
        );
    }
}

#[test]
fn the_trinomial_sieve_equals_its_twin_by_every_method() {
    let (mut rng, mut hits) = (Rng::new(16), 0);
    let line = |slope, constant| Affine { slope, constant };
    let far = (1 << 31) - 600;
    for window in [
        selmer(2, 1100),
        selmer(far, 1100),
        TrinomialWindow { n: line(2, 3 - 2 * far), m: line(-1, far + 1200), first: far + 500, count: 600 },
        TrinomialWindow { n: line(3, 1), m: line(2, -5), first: 9, count: 700 },
    ] {
        for primes in edges().into_iter().chain([vec![3], vec![5, 7], vec![59, 61], primes_between(600, 700)]) {
            let plain = rng.below(2) == 0;
            let mut random = |p: u32| if plain { 0 } else { rng.below(p.into()) as u32 };
            let inputs: Vec<_> =
                primes.iter().map(|&p| TrinomialPrime { p, q_a: random(p), q_ratio: random(p) }).collect();
            let methods: Vec<Method> = Method::all(&window, primes[0], primes[primes.len() - 1]).collect();
            let is_cheap = |method: &&Method| !matches!(method, Method::Farey(dissection) if dissection.size > 150_000);
            for &method in methods.iter().take(2).chain(methods.last()).filter(is_cheap) {
                hits += compare(&TrinomialSieve::new(
                    &window,
                    &inputs[..inputs.len().min(if primes[0] > 1 << 20 { 2 } else { 99 })],
                    method,
                ));
            }
        }
    }
    assert!(hits > 100);
}

#[test]
fn the_power_sieve_equals_its_twin() {
    let term = |base, slope, constant| PowerTerm { base, slope, constant };
    let primes = [edges().concat(), primes_between(5, 1100)].concat();
    for terms in [
        vec![term(2, 2, -2), term(3, 0, 3)],
        vec![term(2, 1, 0)],
        vec![term(131_071, -9, 1), term(4_000_000_007, 1, -700)],
    ] {
        assert!(compare(&PowerSieve::new(&PowerWindow { terms, first: 1 << 33, count: 3 << 30 }, &primes)) > 180);
    }
}

#[test]
fn the_block_sieve_equals_its_twin() {
    let (mut rng, narrow) = (Rng::new(36), [vec![3, 5, 7, 65_537], end_primes((1 << 23) - 300, 1 << 23)].concat());
    let wide = [vec![3, 5], edges().iter().map(|primes| primes[5]).collect()].concat();
    for (degree, is_plain, primes) in
        [(1, false, &narrow), (2, true, &wide), (3, true, &narrow), (4, false, &wide), (LARGEST_DEGREE, true, &narrow)]
    {
        let tasks: Vec<_> = primes.iter().map(|&p| planted_blocks(p, Kind { degree, is_plain }, &mut rng)).collect();
        assert!(compare(&BlockSieve::new(tasks.iter().collect(), primes)) >= primes.len());
    }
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
            let (wide, mut f) = (PolyRing::new(Word::of(u64::from(p).pow(2))), vec![1]);
            while f.len() <= degree {
                let d = 1 + rng.below((degree + 1 - f.len()).min(4) as u64);
                let g = wide.poly((0..d).map(|_| rng.below(u64::from(p).pow(2))).chain([1]).collect());
                let power = wide.pow(&g, 1 + rng.below((degree + 1 - f.len()) as u64 / d));
                f = wide.mul(&wide.poly(f), &power).coefficients().to_vec();
            }
            f[0] = (f[0] / u64::from(p) + rng.below(2)) % u64::from(p) * u64::from(p) + f[0] % u64::from(p);
            let task = DenseTask { p, coefficients: f };
            let exact = crate::field::dedekind::repeated_factor(
                &task.coefficients.iter().map(|&c| c.into()).collect::<crate::poly::dense::ZPoly>(),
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
    let window = PowerWindow { terms: vec![PowerTerm { base: 2, slope: 1, constant: 5 }], first: 0, count: 1 << 20 };
    let primes = primes_between(3, 2000);
    assert_eq!(gpu.sieve_power(&window, &primes).unwrap().iter().map(|&(p, _)| p).collect::<Vec<_>>(), primes);
    assert!(gpu.batches() > 30 && gpu.rejections().is_empty());
}

#[test]
fn the_self_test_passes_at_every_size() {
    let primes = [vec![2, 3, 7], edges().iter().map(|primes| primes[5]).collect()].concat();
    for ((gpu, _), (name, check)) in
        VARIANTS.iter().flat_map(|variant| Check::all().into_iter().map(move |check| (variant, check)))
    {
        assert_eq!(check.run(gpu, &primes, &mut Rng::new(19)).map_err(|error| error.to_string()), Ok(()), "{name}");
    }
}

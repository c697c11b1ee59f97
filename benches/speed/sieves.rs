//! The Fermat-quotient sieves, beside FLINT and PARI/GP.

use crate::measure::{Bench, Cost, Target, project, report};
use dedekind::Adapter;
use std::process::Command;

const LAST: u64 = 200_000;
const WINDOW: (u64, u64) = (1_200_000, 1_299_709);

/// PARI/GP is timed on the start of the window only, since all of it would take a quarter of an hour.
const PARI_WINDOW: (u64, u64) = (1_200_000, 1_202_000);

/// The window has no hits, so agreement is also checked where there are many.
const RICH_WINDOW: (u64, u64) = (2, 500);

fn pairs((low, high): (u64, u64)) -> f64 {
    let is_prime = |n: &u64| (2..=n.isqrt()).all(|d| !n.is_multiple_of(d));
    (low..=high).filter(is_prime).count() as f64 * (LAST - 1) as f64
}

fn selmer(first: u64, (low, high): (u64, u64), options: &str) -> String {
    format!("--family selmer --n {first}..{} --primes {low}..{high} {options}", first + LAST - 2)
}

fn sorted(mut lines: Vec<String>) -> Vec<String> {
    lines.sort();
    lines
}

pub fn run(bench: &Bench) {
    bench.once(
        Command::new("cc")
            .args(["-O2", "-o", "flint_baseline"])
            .arg(project("benches/flint_baseline.c"))
            .args(["-lflint", "-lgmp"]),
    );
    let printed = || sorted(bench.output().lines().map(String::from).collect());
    let flint = |(low, high): (u64, u64)| {
        (
            bench.once(Command::new(bench.path("flint_baseline")).args([LAST, low, high].map(|n| n.to_string()))),
            printed(),
        )
    };
    let pari = |(low, high): (u64, u64)| (bench.pari(&format!("selmer({LAST}, {low}, {high})")), printed());
    let product = |window: (u64, u64), options: &str| {
        (bench.search(&selmer(2, window, options)), sorted(bench.columns(&["n", "p"])))
    };
    let adapter = Adapter::all().into_iter().next();
    let gpu_options =
        adapter.iter().flat_map(|adapter| [("--backend gpu", adapter.has_int64), ("--backend gpu --no-int64", true)]);
    let gpu_options: Vec<&str> = gpu_options.filter(|(_, differs)| *differs).map(|(options, _)| options).collect();

    let rich = flint(RICH_WINDOW).1;
    assert!(rich.len() > 1000 && pari(RICH_WINDOW).1 == rich, "FLINT and PARI/GP disagree");
    assert!(
        gpu_options.iter().chain(&["--backend cpu"]).all(|options| product(RICH_WINDOW, options).1 == rich),
        "the product disagrees with FLINT"
    );

    let each = |cost: Cost, window: (u64, u64)| cost.cpu * 1e9 / pairs(window);
    let ((baseline, hits), (cpu, found)) = (flint(WINDOW), product(WINDOW, "--backend cpu"));
    assert!(found == hits, "the product disagrees with FLINT");
    let (flint_each, cpu_each, pari_each) =
        (each(baseline, WINDOW), each(cpu, WINDOW), each(pari(PARI_WINDOW).0, PARI_WINDOW));
    report(
        "`selmer` window, CPU against FLINT",
        flint_each / cpu_each,
        "x",
        &format!("{cpu_each:.2} and {flint_each:.0} ns a pair"),
        Target::AtLeast(120.0),
    );
    report("The same against PARI/GP", pari_each / cpu_each, "x", &format!("{pari_each:.0} ns a pair"), Target::None);
    for options in &gpu_options {
        let (gpu, found) = product(WINDOW, options);
        assert!(found == hits, "the GPU disagrees with FLINT");
        // A real GPU works while the CPU waits, so only wall time means anything there.
        let (seconds, clock) = if adapter.as_ref().is_some_and(|adapter| adapter.is_hardware) {
            (gpu.wall, "wall")
        } else {
            (gpu.cpu, "CPU")
        };
        let detail = format!("{:.2} ns of {clock} time a pair", seconds * 1e9 / pairs(WINDOW));
        report(
            &format!("The same, `{options}` against FLINT"),
            baseline.cpu / seconds,
            "x",
            &detail,
            Target::AtLeast(12.0),
        );
    }
    let [one, two] = [1, 2].map(|threads| product(WINDOW, &format!("--backend cpu --threads {threads}")).0.wall);
    report("The same, two threads against one, wall time", one / two, "x", "", Target::AtLeast(1.8));
    peak(cpu_each);
    let megabytes = scaling(bench, !gpu_options.is_empty()).max(cpu.megabytes);
    report("Peak memory of these runs on the CPU", megabytes, " MB", "", Target::AtMost(256.0));
}

/// How the cost grows with the primes and with n. Returns the peak memory.
fn scaling(bench: &Bench, has_gpu: bool) -> f64 {
    let (small, middle, large) =
        ((1 << 20, (1 << 20) + 100_000), (99_900_000, 100_000_000), ((1 << 31) - 100_000, 1 << 31));
    let each = |first: u64, window: (u64, u64), backend: &str| {
        bench.search(&selmer(first, window, &format!("--backend {backend}"))).cpu * 1e9 / pairs(window)
    };
    let ratio = |work: &str, a: f64, b: f64, target: Target| {
        report(work, a / b, "x", &format!("{a:.2} and {b:.2} ns a pair"), target)
    };
    ratio("Primes near 2^31 against 2^20, CPU", each(2, large, "cpu"), each(2, small, "cpu"), Target::AtMost(3.0));
    if has_gpu {
        ratio("The same, GPU, in CPU time", each(2, large, "gpu"), each(2, small, "gpu"), Target::AtMost(3.0));
    }
    for (name, window) in [("the window", WINDOW), ("primes near 10^8", middle), ("primes near 2^31", large)] {
        ratio(
            &format!("n near 10^9 against n <= 200000, {name}"),
            each(1_000_000_000, window, "cpu"),
            each(2, window, "cpu"),
            Target::AtMost(1.1),
        );
    }
    let record = bench.search(&selmer(2, (2, WINDOW.1), "--backend cpu"));
    report(
        "`selmer`, n <= 200000, p <= 1299709, wall time",
        record.wall,
        " s",
        &format!("{} hits", bench.columns(&["n"]).len()),
        Target::AtMost(60.0),
    );
    let [short, long] = ["1e4", "1e6"]
        .map(|last| bench.search(&format!("--family cubic-2n --n 1..{last} --primes 3..1e9 --backend cpu")));
    report(
        "`cubic-2n`, primes 3..1e9: n <= 10^6 against 10^4",
        long.cpu / short.cpu,
        "x",
        &format!("{:.1} and {:.1} s", long.cpu, short.cpu),
        Target::AtMost(2.0),
    );
    let job = "--family cubic-2n --n 1..1e6 --primes 3..1e9 --backend cpu";
    let plain = bench.best(crate::measure::search_command(job).env("DEDEKIND_NO_AVX2", "1"));
    report("The same search without AVX2 and FMA, against with", plain.cpu / long.cpu, "x", "", Target::AtMost(5.0));
    record.megabytes.max(long.megabytes)
}

/// On the window, the kernel compares 2p ratios for each prime, 16 to a vector, with three vector operations each.
/// The peak is the rate of such operations on values that stay in registers.
fn peak(nanoseconds_a_pair: f64) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        use std::arch::x86_64::{__m256i, _mm256_add_epi16, _mm256_min_epu16, _mm256_set1_epi16, _mm256_sub_epi16};
        const ROUNDS: u32 = 100_000_000;
        #[target_feature(enable = "avx2")]
        fn operations() -> [[__m256i; 3]; 4] {
            let mut chains = std::hint::black_box([[_mm256_set1_epi16(3); 3]; 4]);
            for _ in 0..ROUNDS {
                for [a, b, c] in &mut chains {
                    (*a, *b, *c) = (_mm256_sub_epi16(*a, *b), _mm256_add_epi16(*b, *c), _mm256_min_epu16(*c, *a));
                }
            }
            chains
        }
        let started = std::time::Instant::now();
        // SAFETY: the processor was just seen to have AVX2.
        std::hint::black_box(unsafe { operations() });
        let peak = 12.0 * f64::from(ROUNDS) / started.elapsed().as_nanos() as f64;
        let reached = (WINDOW.0 + WINDOW.1) as f64 / 16.0 * 3.0 / (nanoseconds_a_pair * LAST as f64);
        let detail = format!("{reached:.1} of {peak:.1} vector operations a ns");
        return report(
            "The CPU kernel's share of the arithmetic peak",
            100.0 * reached / peak,
            "%",
            &detail,
            Target::None,
        );
    }
    println!(
        "| The CPU kernel's share of the arithmetic peak | not measured without AVX2 ({nanoseconds_a_pair:.2} ns a \
         pair) | |"
    );
}

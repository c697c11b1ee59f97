//! The Fermat-quotient sieves, beside FLINT and PARI/GP.

use crate::measure::{Bench, Cost, Target, report};
use dedekind::Adapter;
use std::process::Command;

const LAST: u64 = 200_000;
const WINDOW: (u64, u64) = (1_200_000, 1_299_709);

const MIDDLE: (u64, u64) = (99_900_000, 100_000_000);
const LARGE: (u64, u64) = ((1 << 31) - 100_000, 1 << 31);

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
    let baseline = bench.compile("flint_baseline");
    let printed = || sorted(bench.output().lines().map(String::from).collect());
    let flint = |(low, high): (u64, u64)| {
        (bench.once(Command::new(&baseline).args([LAST, low, high].map(|n| n.to_string()))), printed())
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
        Target::AtLeast(600.0),
    );
    report("The same against PARI/GP", pari_each / cpu_each, "x", &format!("{pari_each:.0} ns a pair"), Target::None);
    for options in &gpu_options {
        let (gpu, found) = product(WINDOW, options);
        assert!(found == hits, "the GPU disagrees with FLINT");
        let (seconds, dispatch) = (gpu.of_device(), bench.figure_before(" invocations"));
        let detail = format!("{:.2} ns a pair, {dispatch} invocations a dispatch", seconds * 1e9 / pairs(WINDOW));
        report(
            &format!("The same, `{options}` against FLINT"),
            baseline.cpu / seconds,
            "x",
            &detail,
            Target::AtLeast(60.0),
        );
    }
    if !gpu_options.is_empty() {
        let [short, long] = ["2e5", "1e6"].map(|last| {
            bench
                .search(&format!("--family selmer --n 2..{last} --primes {}..{} --backend gpu", WINDOW.0, WINDOW.1))
                .of_device()
        });
        report(
            "`--backend gpu` on the window's primes: 10^6 members against 200000",
            long / short,
            "x",
            "",
            Target::AtMost(1.2),
        );
        for (name, window, target) in [("10^8", MIDDLE, Target::None), ("2^31", LARGE, Target::AtLeast(9.0))] {
            let each = product(window, "--backend gpu").0.of_device() * 1e9 / pairs(window);
            let detail = format!("{each:.1} ns a pair, {} invocations a dispatch", bench.figure_before(" invocations"));
            report(
                &format!("`--backend gpu` at primes near {name}, against FLINT's cost for a pair"),
                flint_each / each,
                "x",
                &detail,
                target,
            );
        }
    }
    let [one, two] = [1, 2].map(|threads| product((2, WINDOW.1), &format!("--backend cpu --threads {threads}")).0.wall);
    report("`selmer`, p <= 1299709: two threads against one, wall time", one / two, "x", "", Target::AtLeast(1.8));
    peak(cpu_each);
    let megabytes = scaling(bench).max(cpu.megabytes);
    report("Peak memory of these runs on the CPU", megabytes, " MB", "", Target::AtMost(256.0));
}

/// How the cost grows with the primes and with n. Returns the peak memory.
fn scaling(bench: &Bench) -> f64 {
    let each = |first: u64, window: (u64, u64)| {
        bench.search(&selmer(first, window, "--backend cpu")).cpu * 1e9 / pairs(window)
    };
    let (large, small) = (each(2, LARGE), each(2, (1 << 20, (1 << 20) + 100_000)));
    report(
        "Primes near 2^31 against 2^20, CPU",
        large / small,
        "x",
        &format!("{large:.2} and {small:.2} ns a pair"),
        Target::AtMost(3.0),
    );
    for (name, window) in [("the window", WINDOW), ("primes near 10^8", MIDDLE), ("primes near 2^31", LARGE)] {
        let (far, near) = (each(1_000_000_000, window), each(2, window));
        let (work, detail) =
            (format!("n near 10^9 against n <= 200000, {name}"), format!("{far:.2} and {near:.2} ns a pair"));
        report(&work, far / near, "x", &detail, Target::AtMost(1.1));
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

/// On the window, the kernel compares p/3 pairs for each prime, 16 to a vector, with three vector operations each.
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
        let reached = (WINDOW.0 + WINDOW.1) as f64 / 6.0 / 16.0 * 3.0 / (nanoseconds_a_pair * LAST as f64);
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

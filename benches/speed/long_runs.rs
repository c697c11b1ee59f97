//! What checkpoints, checks of the device and shards cost.

use crate::measure::{Bench, Cost, Target, report, search_command};
use crate::members::quintics;

/// The least CPU times of two searches that take turns, so that both meet the same noise.
fn alternate(bench: &Bench, plain: &str, other: &str) -> (f64, f64) {
    let once = |job: &str| {
        let cost = bench.once(&mut search_command(job));
        let _ = std::fs::remove_file(bench.path("out.csv"));
        cost.cpu
    };
    (0..3).fold((f64::MAX, f64::MAX), |(a, b), _| (a.min(once(plain)), b.min(once(other))))
}

pub fn run(bench: &Bench) {
    let job = "--family selmer --n 2..200000 --primes 2..3e6 --backend cpu";
    let (plain, saved) = alternate(bench, job, &format!("{job} --output out.csv --force --checkpoint-every 1"));
    report("A checkpoint every second, CPU", 100.0 * (saved / plain - 1.0), "%", "", Target::AtMost(5.0));
    if !dedekind::Adapter::all().is_empty() {
        let job = "--family selmer --n 2..200000 --primes 1e6..1.5e6 --backend gpu";
        let (plain, saved) = alternate(bench, job, &format!("{job} --output out.csv --force --checkpoint-every 1"));
        let checks = bench.figure_before(" s of checks");
        let detail = format!("sampling {:.1}%", 100.0 * checks / plain);
        report(
            "The same and sampling together, GPU",
            100.0 * (saved / (plain - checks) - 1.0),
            "%",
            &detail,
            Target::AtMost(5.0),
        );
    }
    for (name, job) in [
        ("`selmer`", "--family selmer --n 2..200000 --primes 2..1299709".into()),
        ("`cubic-2n`", "--family cubic-2n --n 1..1e6 --primes 3..1e9".into()),
        ("`simplest-cubic`", "--family simplest-cubic --n 1..1e7 --primes all".into()),
        ("quintics", quintics("-8..8") + " --primes all"),
    ] {
        let shard = |part: &str| -> Cost { bench.search(&format!("{job} --backend cpu --shard {part}")) };
        let (whole, parts) = (shard("1/1").cpu, [1, 2, 3, 4, 5, 6, 7, 8].map(|i| shard(&format!("{i}/8")).cpu));
        let total: f64 = parts.iter().sum();
        report(&format!("Eight shards against one run, {name}"), total / whole, "x", "", Target::AtMost(1.2));
        report(
            "Their slowest against their mean",
            parts.into_iter().fold(0.0, f64::max) * 8.0 / total,
            "x",
            "",
            Target::AtMost(1.3),
        );
    }
}

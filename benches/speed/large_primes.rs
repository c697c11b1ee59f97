//! The search for Wieferich and Wall-Sun-Sun primes, beside `benches/wieferich_baseline.c`.

use crate::measure::{Bench, Target, report};
use std::process::Command;

/// `RANGE`, as the baseline reads it.
const BOUNDS: [&str; 2] = ["1000000000000", "1001000000000"];
pub const RANGE: &str = "1e12..1e12+1e9";

pub fn job(polynomial: &str, range: &str) -> String {
    format!("--poly {polynomial} --param q=primes:{range} --primes q")
}

/// The CPU time of the baseline on `RANGE`. Its primes and their quotients must be those of the last search.
fn baseline(bench: &Bench) -> f64 {
    let quotients = bench.figure_before(" quotients");
    let checksum = bench.summary_line("checksum").expect("the search has a checksum");
    let cost = bench.once(Command::new(bench.compile("wieferich_baseline")).args(BOUNDS));
    let printed = bench.output();
    let (count, sum) = printed.trim().split_once(' ').expect("a count and a sum");
    assert!(count.parse() == Ok(quotients) && checksum.contains(&format!(" {sum},")), "the baseline disagrees");
    cost.cpu
}

pub fn run(bench: &Bench) {
    let search = |polynomial: &str, range: &str, backend: &str| {
        let cost = bench.search(&format!("{} --backend {backend}", job(polynomial, range)));
        (cost, cost.cpu * 1e9 / bench.figure_before(" quotients"), bench.summary_line("checksum"))
    };
    let (cpu, each, checksum) = search("T^q-2", RANGE, "cpu");
    let baseline = baseline(bench);
    let against_baseline = |work: &str, seconds: f64, detail: String, target: f64| {
        report(&format!("{work} against FLINT and GMP"), baseline / seconds, "x", &detail, Target::AtLeast(target))
    };
    let detail = format!("{each:.0} and {:.0} ns a prime", each * baseline / cpu.cpu);
    against_baseline("`T^q-2` near 10^12, CPU", cpu.cpu, detail, 8.0);
    if !dedekind::Adapter::all().is_empty() {
        let (gpu, _, found) = search("T^q-2", RANGE, "gpu");
        assert!(found == checksum, "the backends disagree");
        let (seconds, dispatch) = (gpu.of_device(), bench.figure_before(" invocations"));
        let detail = format!("{:.0} ns a prime, {dispatch} invocations a dispatch", each * seconds / cpu.cpu);
        against_baseline("The same, `--backend gpu`", seconds, detail, 0.5);
    }
    let (lucas, ..) = search("T^(2q)-T^q-1", RANGE, "cpu");
    report("Wall-Sun-Sun against Wieferich, CPU", lucas.cpu / cpu.cpu, "x", "", Target::AtMost(4.0));
    let mut megabytes = cpu.megabytes.max(lucas.megabytes);
    for (work, polynomial, range) in [
        ("`T^(3q)-T^q-1` near 10^12", "T^(3q)-T^q-1", "1e12..1e12+1e8"),
        ("`T^q-2` near 10^14", "T^q-2", "1e14..1e14+2e8"),
        ("`T^q-2` near 10^18", "T^q-2", "1e18-1e8..1e18"),
    ] {
        let (cost, each, _) = search(polynomial, range, "cpu");
        report(&format!("{work}, CPU"), each, " ns a prime", "", Target::None);
        megabytes = megabytes.max(cost.megabytes);
    }
    report("Peak memory of these runs on the CPU", megabytes, " MB", "", Target::AtMost(256.0));
}

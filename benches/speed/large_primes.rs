//! The search for Wieferich and Wall-Sun-Sun primes, beside Yves Gallot's searcher.

use crate::measure::{Bench, Target, report};
use std::process::Command;

/// Names the source file of that searcher, which is no part of this project.
const PEER: &str = "DEDEKIND_WIEFERICH_PEER";

pub const RANGE: &str = "1e12..1e12+1e9";

pub fn job(polynomial: &str, range: &str) -> String {
    format!("--poly {polynomial} --param q=primes:{range} --primes q")
}

/// The CPU time of the peer on `RANGE`.
fn peer(bench: &Bench) -> Option<f64> {
    let source = std::fs::read_to_string(std::env::var_os(PEER)?).expect("the source of the peer");
    // It takes its range in units of 10^12, which would take hours.
    assert!(source.contains("1000000000000ull"), "the peer has no constant TERA");
    std::fs::write(bench.path("peer.cpp"), source.replace("1000000000000ull", "1000000000ull"))
        .expect("a scratch file");
    bench.once(Command::new("c++").args(["-w", "-O3", "-march=native", "-pthread", "-o", "peer", "peer.cpp"]));
    let cost = bench.once(Command::new(bench.path("peer")).args(["2", "1000", "1001"]));
    assert!(bench.output().contains("1000441824409"), "the peer misses its near miss");
    Some(cost.cpu)
}

pub fn run(bench: &Bench) {
    let search = |polynomial: &str, range: &str, backend: &str| {
        let cost = bench.search(&format!("{} --backend {backend}", job(polynomial, range)));
        (cost, cost.cpu * 1e9 / bench.figure_before(" quotients"), bench.summary_line("checksum"))
    };
    let ((cpu, each, checksum), peer) = (search("T^q-2", RANGE, "cpu"), peer(bench));
    let against_peer = |work: &str, seconds: f64, detail: String, target: f64| match peer {
        Some(peer) => {
            report(&format!("{work} against Gallot's searcher"), peer / seconds, "x", &detail, Target::AtLeast(target))
        }
        None => println!("| {work} | {detail}; {PEER} names no peer | |"),
    };
    against_peer("`T^q-2` near 10^12, CPU", cpu.cpu, format!("{each:.0} ns a prime"), 8.0);
    if !dedekind::Adapter::all().is_empty() {
        let (gpu, _, found) = search("T^q-2", RANGE, "gpu");
        assert!(found == checksum, "the backends disagree");
        let (seconds, dispatch) = (gpu.of_device(), bench.figure_before(" invocations"));
        let detail = format!("{:.0} ns a prime, {dispatch} invocations a dispatch", each * seconds / cpu.cpu);
        against_peer("The same, `--backend gpu`", seconds, detail, 0.5);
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

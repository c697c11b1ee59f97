//! Discriminants of 70 to 260 bits, factored until each member is settled.

use crate::devices::ceiling;
use crate::measure::{Bench, Target, report, search_command};
use crate::zoo::{against_pari, jobs};

/// The boxes whose discriminants have about 100 to 160 bits.
const BOXES: [&str; 3] = ["dense-sextics", "degree-13", "degree-19"];

/// The primes are those after 2^129 sqrt(2) and 2^129 sqrt(3). Their product has 260 bits.
const SEMIPRIME: &str = "T^2-962463876672018046180135089910500227791*1178772696853720965536349822743068309327";

pub fn run(bench: &Bench) {
    // A child's peak memory starts at this process's, so it is measured before any output is read.
    let sieve = bench.once(&mut search_command(&format!("--poly {SEMIPRIME} --primes all --backend cpu")));
    let detail = format!("{:.0} s of wall time", sieve.wall);
    report("One product of two primes, of 260 bits", sieve.cpu, " s", &detail, Target::None);
    report("Its peak memory", sieve.megabytes, " MB", "", Target::AtMost(512.0));
    let jobs = jobs("settled");
    against_pari(bench, &jobs, &[("DEDEKIND_NO_AVX512", "1")], 5.0);
    if dedekind::Adapter::all().is_empty() {
        return println!("| Devices | not measured without an adapter | |");
    }
    for (name, arguments) in jobs.iter().filter(|(name, _)| BOXES.contains(&name.as_str())) {
        let job: Vec<String> = arguments.iter().map(|argument| argument.replace(' ', "")).collect();
        let job = job.join(" ");
        let [cpu, gpu] = ["cpu", "gpu"].map(|backend| bench.search(&format!("{job} --backend {backend}")));
        report(&format!("`{name}`, `--backend gpu` against `cpu`"), gpu.of_device() / cpu.cpu, "x", "", Target::None);
        ceiling(bench, &format!("`{name}`"), &job, 10.0);
    }
}

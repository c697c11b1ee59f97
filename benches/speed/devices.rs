//! What a GPU could gain at most, and what it costs to share a job with one.

use crate::large_primes;
use crate::measure::{Bench, Target, report, search_command};
use std::process::Command;

/// Samples in each second of CPU time.
const SAMPLING: u32 = 10_000;

/// Seconds of CPU time from when the workers start: in the program's own code, and in all that its threads call, which
/// includes the driver's host side and the system. `None` if `perf` is missing or not allowed.
fn host_time(bench: &Bench, job: &str) -> Option<(f64, f64)> {
    let search = search_command(&format!("{job} --backend gpu"));
    let record = ["record", "-q", "-e", "cpu-clock", "-F", &SAMPLING.to_string(), "-o", "perf.data"];
    Command::new("perf")
        .args(record)
        .arg("true")
        .current_dir(bench.path(""))
        .output()
        .ok()
        .filter(|run| run.status.success())?;
    bench.once(Command::new("perf").args(record).arg(search.get_program()).args(search.get_args()));
    let script =
        Command::new("perf").args(["script", "-F", "comm,pid,tid,ip,dso", "-i"]).arg(bench.path("perf.data")).output();
    let samples = String::from_utf8(script.ok()?.stdout).ok()?;
    let is_worker = |sample: &&str| sample.trim_start().starts_with("worker");
    let is_first_thread = |sample: &&str| {
        sample.split_whitespace().any(|word| word.split_once('/').is_some_and(|(process, thread)| process == thread))
    };
    let ours: Vec<&str> = samples
        .lines()
        .skip_while(|sample| !is_worker(sample))
        .filter(|sample| is_worker(sample) || is_first_thread(sample))
        .collect();
    let own_code = ours.iter().filter(|sample| sample.ends_with("/dedekind)")).count();
    (own_code > 0).then(|| (own_code as f64 / f64::from(SAMPLING), ours.len() as f64 / f64::from(SAMPLING)))
}

/// Reports how much faster than the CPU backend a search could be, if the device took no time.
pub fn ceiling(bench: &Bench, name: &str, job: &str, target: f64) {
    let (cpu, rows) = (bench.search(&format!("{job} --backend cpu")).cpu, bench.output());
    let work = format!("The ceiling for {name}");
    let Some((host, with_calls)) = host_time(bench, job) else {
        return println!("| {work} | not measured without `perf` | |");
    };
    assert!(bench.output() == rows, "the backends disagree");
    let dispatch = bench.figure_before(" invocations");
    let detail = format!("{:.1}x with the driver and the system; {dispatch} invocations a dispatch", cpu / with_calls);
    report(&work, cpu / host, "x", &detail, Target::AtLeast(target));
}

pub fn run(bench: &Bench) {
    if dedekind::Adapter::all().is_empty() {
        return println!("| Devices | not measured without an adapter | |");
    }
    for (name, job) in [
        ("`selmer` near 2^31", "--family selmer --n 2..200000 --primes 2^31-1e5..2^31".into()),
        ("`cubic-2n`, primes 3..1e9", "--family cubic-2n --n 1..1e6 --primes 3..1e9".into()),
        ("`cubic-2n`, primes 1e9..2e9", "--family cubic-2n --n 1..1e6 --primes 1e9..2e9".into()),
        ("`T^q-2` near 10^12", large_primes::job("T^q-2", large_primes::RANGE)),
    ] {
        ceiling(bench, name, &job, 20.0);
    }
    let wall = |backend: &str| {
        bench.once(&mut search_command(&format!("--family selmer --n 2..2e5 --primes 7e6 --backend {backend}"))).wall
    };
    let (cpu, both) = (0..2).fold((f64::MAX, f64::MAX), |(a, b), _| (a.min(wall("cpu")), b.min(wall("both"))));
    report(
        "`--backend both` against `cpu`, wall time",
        both / cpu,
        "x",
        &format!("{both:.1} and {cpu:.1} s"),
        Target::AtMost(1.15),
    );
}

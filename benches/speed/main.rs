//! Times the product beside its baselines, checks that they agree, and prints a table. Run `benches/run.sh`.

mod devices;
mod fields;
mod galois;
mod large_primes;
mod local;
mod long_runs;
mod measure;
mod members;
mod monogenic;
mod ranges;
mod settled;
mod sieves;
mod zoo;

use dedekind::Adapter;
use measure::{Bench, project};
use std::path::PathBuf;
use std::process::{Command, Stdio};

type Section = (&'static str, fn(&Bench));

const SECTIONS: [Section; 13] = [
    ("sieves", sieves::run),
    ("large-primes", large_primes::run),
    ("devices", devices::run),
    ("zoo", zoo::run),
    ("members", members::run),
    ("settled", settled::run),
    ("galois", galois::run),
    ("monogenic", monogenic::run),
    ("ranges", ranges::run),
    ("fields", fields::run),
    ("local", local::run),
    ("long-runs", long_runs::run),
    ("python", python),
];

/// `benches/quartics.py` prints its own rows.
fn python(bench: &Bench) {
    let built = Command::new(project("scripts/venv.sh")).arg("release").stderr(Stdio::inherit()).output();
    let built = built.ok().filter(|built| built.status.success()).expect("the Python package builds");
    let programs = PathBuf::from(String::from_utf8_lossy(&built.stdout).trim());
    bench.once(Command::new(programs.join("python")).arg(project("benches/quartics.py")));
    print!("{}", bench.output());
}

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if let [mode, polynomials] = &wanted[..]
        && mode == fields::WORKER
    {
        return fields::work(polynomials);
    }
    let names = SECTIONS.map(|(name, _)| name);
    assert!(wanted.iter().all(|name| names.contains(&name.as_str())), "the sections are {names:?}");
    let information = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let processor = information
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "))
        .map_or(std::env::consts::ARCH, |(_, name)| name);
    println!("dedekind {}", env!("CARGO_PKG_VERSION"));
    println!("CPU: {processor}, {} cores", std::thread::available_parallelism().map_or(1, usize::from));
    println!("GPU: {}\n", Adapter::all().first().map_or("none".into(), ToString::to_string));
    println!("| Work | Measured | Target |\n| --- | --- | --- |");
    let bench = Bench::new();
    SECTIONS
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|other| other == name))
        .for_each(|(_, run)| run(&bench));
}

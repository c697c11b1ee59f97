//! Families from the literature, beside a careful PARI/GP loop that finds the same rows.

use crate::measure::{Bench, Cost, Target, project, report, search_command};
use serde_json::{Map, Value};

/// The members of the window, its primes, and the members on which PARI/GP is timed.
const WINDOW: (u64, u64) = (50_000, 59_999);
const PRIMES: (u64, u64) = (900_000, 1_000_000);
const SAMPLED: u64 = 100;

/// The PARI/GP call for the arguments of a search, and the names of its parameters.
fn pari_loop<'a>(arguments: &[&'a str]) -> (String, Vec<&'a str>) {
    let values = |option: &'static str| arguments.windows(2).filter(move |pair| pair[0] == option).map(|pair| pair[1]);
    let [family, primes] = ["--poly", "--primes"].map(|option| values(option).next().expect("every job has it"));
    let names: Vec<&str> = values("--param").filter_map(|range| range.split('=').next()).collect();
    let member = format!("zoo_member(strjoin([{}], \",\"), {family}, P)", names.join(", "));
    let loops =
        values("--param").rev().fold(member, |body, range| format!("for ({}, {body})", range.replace("..", ", ")));
    let product =
        if primes == "all" { "0".into() } else { format!("vecprod(primes([{}]))", primes.replace("..", ", ")) };
    (format!("P = {product}; {loops}"), names)
}

/// The jobs of a folder of `tests/fixtures/cases`: the name and the arguments of each.
pub fn jobs(folder: &str) -> Vec<(String, Vec<String>)> {
    let text = std::fs::read_to_string(project(&format!("tests/fixtures/cases/{folder}/jobs.json"))).expect("the jobs");
    let jobs: Map<String, Value> = serde_json::from_str(&text).expect("JSON");
    jobs.into_iter().map(|(name, job)| (name, serde_json::from_value(job).expect("arguments"))).collect()
}

/// Reports each job on the CPU against PARI/GP, and then the geometric mean.
pub fn against_pari(bench: &Bench, jobs: &[(String, Vec<String>)], environment: &[(&str, &str)], target_of_mean: f64) {
    let mut logarithms = 0.0;
    for (name, job) in jobs {
        let arguments: Vec<&str> = job.iter().map(String::as_str).collect();
        let (call, keys) = pari_loop(&arguments);
        let ours = bench.best(search_command("--backend cpu").args(job).envs(environment.iter().copied()));
        assert!(!bench.summary_line("not covered").is_some_and(|line| line.contains("factored")), "{name} is open");
        let (rows, theirs) = (bench.columns(&[&keys[..], &["p"]].concat()), bench.pari(&call));
        assert!(bench.output().lines().eq(&rows), "the product disagrees with PARI/GP on {name}");
        logarithms += (theirs.cpu / ours.cpu).ln();
        let detail = format!("{:.3} and {:.1} s", ours.cpu, theirs.cpu);
        report(&format!("`{name}`, against PARI/GP"), theirs.cpu / ours.cpu, "x", &detail, Target::AtLeast(2.0));
    }
    let (mean, work) = ((logarithms / jobs.len() as f64).exp(), format!("Those {} tables, geometric mean", jobs.len()));
    report(&work, mean, "x", "", Target::AtLeast(target_of_mean));
}

fn window(bench: &Bench) {
    let ((first, last), (low, high)) = (WINDOW, PRIMES);
    let theirs = bench.pari(&format!("quadrinomial_pairs({first}, {}, {low}, {high})", first + SAMPLED - 1));
    let whole = theirs.cpu * (last - first + 1) as f64 / SAMPLED as f64;
    for (backend, target) in [("cpu", 150.0), ("gpu", 20.0)] {
        let ours =
            bench.search(&format!("--poly T^n+T^2+T-1 --n {first}..{last} --primes {low}..{high} --backend {backend}"));
        let work = format!("`T^n+T^2+T-1` window, `--backend {backend}` against PARI/GP");
        report(&work, whole / ours.cpu, "x", &format!("{:.1} and {whole:.0} s", ours.cpu), Target::AtLeast(target));
    }
}

pub fn run(bench: &Bench) {
    let search = |job: &str| bench.search(&format!("{job} --backend cpu"));
    // A child's peak memory starts at this process's, so it is measured before any output is read.
    let mut runs: Vec<Cost> = Vec::new();
    for (work, job, sizes) in [
        ("Two blocks", "--poly T^n+T^2+T-1 --primes 9e5..1e6 --n 1e6..", ["1e6+999", "1e6+9999"]),
        ("Several bases", "--poly T^4+2^n*T^2+3^n*T+5^n --primes 1e5 --n 1e6..", ["1e6+1e4", "1e6+1e5"]),
        ("`f(T^n)`", "--poly T^(3n)+2T^(2n)-T^n-1 --primes 1e6 --n 1e9..", ["1e9+1e5", "1e9+1e6"]),
    ] {
        let [small, large] = sizes.map(|size| search(&format!("{job}{size}")));
        report(&format!("{work}: ten times as many members"), large.cpu / small.cpu, "x", "", Target::AtMost(13.0));
        runs.push(large);
    }
    let [selmer, bonacci] = ["selmer", "k-bonacci"].map(|name| search(&format!("--family {name} --n 2..2e5")));
    report("`k-bonacci` against `selmer`, n <= 200000", bonacci.cpu / selmer.cpu, "x", "", Target::AtMost(8.0));
    let peak = runs.iter().map(|run| run.megabytes).fold(bonacci.megabytes, f64::max);
    report("Peak memory of these runs", peak, " MB", "", Target::AtMost(256.0));
    let [low, high] = ["2..1000", "1001..1e5"].map(|range| search(&format!("--poly T^n+T+8 --n {range}")));
    report("`T^n+T+8`, n <= 1000 against n = 1001..100000", low.cpu / high.cpu, "x", "", Target::AtMost(1.0));
    window(bench);
    let mut tables = jobs("zoo");
    tables.retain(|(name, _)| !name.starts_with("far-"));
    against_pari(bench, &tables, &[], 25.0);
}

//! One prime at a time: the Montes algorithm beside PARI's `nfdisc`, and tables of congruences.

use crate::measure::{Bench, Cost, Target, project, report, search_command};
use std::process::Command;

fn deep_fields(bench: &Bench) {
    let table = std::fs::read_to_string(project("tests/fixtures/cases/deep-fields.tsv")).expect("the table");
    let ratio = |line: &str| {
        let [f, p, index] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("three cells: {line}") };
        let ours = bench.best(search_command(&format!("--primes {p}..{p} --with index --backend cpu --poly")).arg(f));
        let found = bench.columns(&["index_valuation"]);
        bench.pari(&format!("time_nfdisc({f}, {p})"));
        let theirs = bench.output();
        let (microseconds, exponent) = theirs.trim().split_once('\n').expect("two lines");
        assert!(found == [index] && exponent == index, "the product disagrees with PARI/GP on {f}");
        microseconds.parse::<f64>().expect("a time") / 1e6 / ours.cpu
    };
    let ratios: Vec<f64> = table.lines().skip(1).map(ratio).collect();
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let work = format!("`--with index` on {} deep fields, geometric mean against `nfdisc`", ratios.len());
    report(&work, mean, "x", "", Target::AtLeast(10.0));
    report("The worst of them", ratios.into_iter().fold(f64::MAX, f64::min), "x", "", Target::AtLeast(1.0));
}

fn conditions(bench: &Bench) {
    let mut costs: Vec<Cost> = Vec::new();
    for (n, m) in (2..=8).flat_map(|n| (1..n).map(move |m| (n, m))) {
        for (question, p) in ["common", "splitting", "index"].into_iter().flat_map(|of| [(of, 2), (of, 3)]) {
            let job = format!("conditions --poly T^{n}+a*T^{m}+b --primes {p}..{p} --of {question}");
            costs.push(bench.once(Command::new(env!("CARGO_BIN_EXE_dedekind")).args(job.split(' '))));
        }
    }
    let most = |value: fn(&Cost) -> f64| costs.iter().map(value).fold(0.0, f64::max);
    let work = format!("The slowest of {} tables of `conditions` for T^n + a T^m + b, n <= 8", costs.len());
    report(&work, most(|cost| cost.cpu), " s", "", Target::AtMost(60.0));
    report("Their peak memory", most(|cost| cost.megabytes), " MB", "", Target::AtMost(1024.0));
}

fn closed_tables(bench: &Bench) {
    let mut jobs = Vec::new();
    for (n, p) in (2..=9).flat_map(|n| [2, 3, 5, 7].map(|p| (n, p))) {
        let options = format!("--primes {p}..{p} --closed");
        let questions = ["common", "splitting", "index", "field-index"].into_iter().take(if n <= 7 { 4 } else { 3 });
        for (question, m) in questions.filter(|_| p < n).flat_map(|question| (1..n).map(move |m| (question, m))) {
            jobs.push(format!("T^{n}+a*T^{m}+b --of {question} {options}"));
        }
        jobs.extend(["index", "basis"].map(|of| format!("T^{n}-m --where issquarefree(m) --of {of} {options}")));
    }
    let measure = |job: &String| {
        let cost = bench.once(Command::new(env!("CARGO_BIN_EXE_dedekind")).arg("conditions").args(job.split(' ')));
        assert!(!bench.output().contains("undecided"), "{job} is not closed");
        cost
    };
    let costs: Vec<Cost> = jobs.iter().map(measure).collect();
    let slowest = (0..jobs.len()).max_by(|&i, &j| costs[i].cpu.total_cmp(&costs[j].cpu)).unwrap_or(0);
    let detail = format!("{}; all take {:.0} s", jobs[slowest], costs.iter().map(|cost| cost.cpu).sum::<f64>());
    report(
        &format!("The slowest of {} closed tables", jobs.len()),
        costs[slowest].cpu,
        " s",
        &detail,
        Target::AtMost(10.0),
    );
    let memory = costs.iter().map(|cost| cost.megabytes).fold(0.0, f64::max);
    report("Their peak memory", memory, " MB", "", Target::AtMost(512.0));
}

pub fn run(bench: &Bench) {
    closed_tables(bench);
    conditions(bench);
    deep_fields(bench);
    let job = "--poly x^(3^r)+a*x+b --param r=1..5 --param a=1..30 --param b=1..30 --primes 2..3 --backend cpu";
    let [with, without] = ["--with common", ""].map(|columns| bench.search(&format!("{job} {columns}")).cpu);
    let (work, detail) = ("`x^(3^r)+a*x+b`: `--with common` against without", format!("{with:.2} and {without:.2} s"));
    report(work, with / without, "x", &detail, Target::AtMost(2.0));
}

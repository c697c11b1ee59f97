//! Maximal orders, beside PARI's `nfbasis`. Neither side counts start-up or parsing; only ours proves irreducibility.

use crate::measure::{Bench, Target, coefficients, project, report};
use dedekind::{NumberField, Polynomial};
use std::process::Command;
use std::time::{Duration, Instant};

/// The argument with which this program runs itself, so that each row's memory can be measured.
pub const WORKER: &str = "time-fields";

/// Prints what `time_nfbasis` in `baselines.gp` prints, for the polynomials in a file.
pub fn work(path: &str) {
    let polynomials: Vec<Polynomial> = std::fs::read_to_string(path)
        .expect("a list")
        .lines()
        .map(|line| line.parse().expect("a polynomial"))
        .collect();
    let (started, mut rounds, mut orders) = (Instant::now(), 0, Vec::new());
    while started.elapsed() < Duration::from_millis(200) {
        orders = polynomials
            .iter()
            .map(|f| NumberField::new(f).and_then(|field| field.maximal_order()).expect("a field"))
            .collect();
        rounds += 1;
    }
    println!("{}", started.elapsed().as_micros() / rounds);
    assert!(orders.iter().all(|order| order.is_proved()));
    orders.iter().for_each(|order| println!("{}", order.discriminant));
}

/// Our time, PARI's time, and our peak memory.
fn compare(bench: &Bench, polynomials: &[String]) -> (f64, f64, f64) {
    std::fs::write(bench.path("fields.txt"), polynomials.join("\n") + "\n").expect("a scratch file");
    let (cost, ours) = (
        bench.once(Command::new(std::env::current_exe().expect("this program")).args([WORKER, "fields.txt"])),
        bench.output(),
    );
    bench.pari("time_nfbasis(readvec(\"fields.txt\"))");
    let theirs = bench.output();
    assert!(ours.lines().skip(1).eq(theirs.lines().skip(1)), "the product disagrees with PARI/GP");
    let seconds =
        |text: &str| text.lines().next().and_then(|line| line.parse::<f64>().ok()).expect("a time").max(1.0) / 1e6;
    (seconds(&ours), seconds(&theirs), cost.megabytes)
}

pub fn run(bench: &Bench) {
    let mut next = coefficients(100);
    let random = std::iter::repeat_with(|| Polynomial::from_coefficients((0..6).map(|_| next()).chain([1])));
    let sextics: Vec<String> =
        random.filter(|f| NumberField::new(f).is_ok()).take(2000).map(|f| f.to_string()).collect();
    let (ours, theirs, _) = compare(bench, &sextics);
    report(
        "2,000 random sextics, time against `nfbasis`",
        ours / theirs,
        "x",
        &format!("{ours:.2} and {theirs:.2} s"),
        Target::AtMost(1.0),
    );

    let Ok(path) = std::env::var("DEDEKIND_HARD_FIELDS") else {
        return println!("| Hard fields | not measured: set DEDEKIND_HARD_FIELDS to a table of them | |");
    };
    let table = std::fs::read_to_string(project(&path)).expect("the table of hard fields");
    let rows: Vec<(f64, f64, f64)> =
        table.lines().skip(1).map(|row| compare(bench, &[row.split('\t').next().unwrap_or(row).into()])).collect();
    let mean = (rows.iter().map(|(ours, theirs, _)| (ours / theirs).ln()).sum::<f64>() / rows.len() as f64).exp();
    let most = |value: fn(&(f64, f64, f64)) -> f64| rows.iter().map(value).fold(0.0, f64::max);
    let work = format!("{} hard fields, geometric mean of the time against `nfbasis`", rows.len());
    report(&work, mean, "x", "", Target::AtMost(0.7));
    report("The worst of them", most(|row| row.0 / row.1), "x", "", Target::AtMost(4.0));
    report("Their slowest row", most(|row| row.0), " s", "", Target::AtMost(60.0));
    report("Their peak memory", most(|row| row.2), " MB", "", Target::AtMost(1024.0));
}

//! Searches with `--primes all`, beside a PARI/GP loop that finds the same rows.

use crate::measure::{Bench, Cost, Target, coefficients, report};
use dedekind::Polynomial;
use std::io::Write;

pub fn quintics(leading: &str) -> String {
    format!(
        "--poly T^5+a*T^4+b*T^3+c*T^2+d*T+e --param a={leading} --param b=-8..8 --param c=-8..8 --param d=-8..8 \
         --param e=-8..8"
    )
}

/// Writes monic quartics with coefficients in -100..100, and returns the arguments that search them.
fn quartics(bench: &Bench, count: usize) -> String {
    let (mut next, name) = (coefficients(100), format!("quartics-{count}.txt"));
    let mut file = std::io::BufWriter::new(std::fs::File::create(bench.path(&name)).expect("a scratch file"));
    (0..count).for_each(|_| {
        writeln!(file, "{}", Polynomial::from_coefficients([next(), next(), next(), next(), 1]))
            .expect("a scratch file")
    });
    format!("--input {name}")
}

pub fn run(bench: &Bench) {
    let search = |job: &str| bench.search(&format!("{job} --primes all --backend cpu"));
    let cubics = |last: &str| format!("--family simplest-cubic --n 1..{last}");
    let jobs = [
        ("`simplest-cubic`, n <= 10^6", [cubics("1e6"), cubics("1e7")], "simplest_cubics(10^6)", 20.0),
        ("Quintics with coefficients in -8..8", [quintics("-8..8"), String::new()], "quintics(8)", 10.0),
        (
            "A file of 10^5 quartics",
            [quartics(bench, 100_000), quartics(bench, 1_000_000)],
            "listed(\"quartics-100000.txt\")",
            5.0,
        ),
    ];
    // A child's peak memory starts at this process's, so it is measured before any output is read.
    for (work, [job, larger], ..) in jobs.iter().filter(|(_, [_, larger], ..)| !larger.is_empty()) {
        let (small, large): (Cost, Cost) = (search(job), search(larger));
        report(&format!("{work}: ten times as many members"), large.cpu / small.cpu, "x", "", Target::AtMost(13.0));
        report("Its peak memory", large.megabytes, " MB", "", Target::AtMost(512.0));
    }
    for (work, [job, _], call, target) in &jobs {
        let (ours, rows) = (search(job), bench.columns(&["n", "row", "a", "b", "c", "d", "e", "p"]));
        let theirs = bench.pari(call);
        assert!(!rows.is_empty() && bench.output().lines().eq(&rows), "the product disagrees with PARI/GP on {work}");
        report(
            &format!("{work}, against PARI/GP"),
            theirs.cpu / ours.cpu,
            "x",
            &format!("{:.2} and {:.1} s", ours.cpu, theirs.cpu),
            Target::AtLeast(*target),
        );
    }
}

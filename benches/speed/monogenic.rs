//! All generators of cubic and quartic fields, beside a PARI/GP script that calls `thue`.

use crate::measure::{Bench, Target, coefficients, job_command, project, report};
use std::io::Write;

/// Their discriminants are near 10^18 and -10^18.
const LARGE_CUBICS: [&str; 2] = ["12347*T^3+9001*T^2-25105*T-7389", "12347*T^3+9001*T^2+11001*T+17389"];

/// The polynomials of a table, as a list.
fn write_table(bench: &Bench, name: &str) {
    let table =
        std::fs::read_to_string(project(&format!("tests/fixtures/cases/monogenic/{name}.tsv"))).expect("the table");
    let polynomials: Vec<&str> = table.lines().skip(1).filter_map(|line| line.split('\t').next()).collect();
    std::fs::write(bench.path("fields.txt"), polynomials.join("\n")).expect("a scratch file");
}

pub fn run(bench: &Bench) {
    let members = |columns: &str| job_command("members", &format!("--input fields.txt --with {columns} --backend cpu"));
    // A child's peak memory starts at this process's, so it is measured before any output is read.
    let mut list = std::io::BufWriter::new(std::fs::File::create(bench.path("fields.txt")).expect("a scratch file"));
    let mut next = coefficients(100);
    for _ in 0..1_000_000 {
        writeln!(list, "T^3 + ({})*T^2 + ({})*T + ({})", next(), next(), next()).expect("a scratch file");
    }
    drop(list);
    let cost = bench.once(&mut members("monogenic"));
    report("`--with monogenic` on a list of a million cubics", cost.cpu, " s", "", Target::None);
    report("Its peak memory", cost.megabytes, " MB", "", Target::AtMost(256.0));
    for (name, target) in [("cubics", 50.0), ("quartics", 10.0)] {
        write_table(bench, name);
        let ours = bench.best(&mut members("monogenic,generators"));
        let rows = bench.columns(&["generator_classes"]);
        let oracle = project("tests/pari/monogenic.gp");
        let theirs = bench.pari(&format!(
            "read(\"{}\");\nforeach(readvec(\"fields.txt\"), f, print(#generators(subst(f, T, x))))",
            oracle.display()
        ));
        assert!(bench.output().lines().eq(&rows), "the product disagrees with PARI/GP on the {name}");
        let detail = format!("{:.2} and {:.1} s", ours.cpu, theirs.cpu);
        report(&format!("`{name}.tsv`, against PARI/GP"), theirs.cpu / ours.cpu, "x", &detail, Target::AtLeast(target));
    }
    for f in LARGE_CUBICS {
        let proof = bench.best(&mut job_command("members", &format!("{f} --with monogenic,generators --backend cpu")));
        let command = bench.best(std::process::Command::new(env!("CARGO_BIN_EXE_dedekind")).args(["monogenic", f]));
        let detail = format!("{:.2} s without the minimal index", proof.cpu);
        report(&format!("`monogenic {f}`"), command.cpu, " s", &detail, Target::AtMost(1.0));
    }
}

//! Field discriminants and Galois groups of boxes, beside a PARI/GP loop that finds the same.

use crate::measure::{Bench, Target, job_command, report};

/// A family, the bound on its parameters, and the target.
const BOXES: [(&str, i64, f64); 4] =
    [("T^4+a*T^2+b", 100, 10.0), ("T^5+a*T+b", 100, 10.0), ("T^6+a*T^3+b", 50, 5.0), ("T^8+a*T^4+b", 50, 3.0)];

pub fn run(bench: &Bench) {
    let members = |family: &str, first: i64, last: i64, size: i64| {
        let ranges = format!("--param a={first}..{last} --param b=-{size}..{size}");
        let arguments = format!("--poly {family} {ranges} --with field-discriminant,galois --backend cpu");
        bench.best(&mut job_command("members", &arguments))
    };
    // A child's peak memory starts at this process's, so it is measured before any output is read.
    for (family, ..) in BOXES {
        let [small, large] = [50, 500].map(|last| members(family, 1, last, 500));
        report(&format!("`{family}`: ten times as many members"), large.cpu / small.cpu, "x", "", Target::AtMost(13.0));
        report("Its peak memory", large.megabytes, " MB", "", Target::AtMost(256.0));
    }
    for (family, size, target) in BOXES {
        let ours = members(family, -size, size, size);
        let mut rows = bench.columns(&["a", "b", "field_discriminant", "galois_label"]);
        rows.retain(|row| !row.ends_with(','));
        let theirs = bench.pari(&format!("groups((a, b) -> {family}, {size})"));
        assert!(!rows.is_empty() && bench.output().lines().eq(&rows), "the product disagrees with PARI/GP on {family}");
        let detail = format!("{:.2} and {:.1} s", ours.cpu, theirs.cpu);
        report(&format!("`{family}`, against PARI/GP"), theirs.cpu / ours.cpu, "x", &detail, Target::AtLeast(target));
    }
}

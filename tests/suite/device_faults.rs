//! A device that lies or dies never changes a result.

use crate::common::{Folder, output};

const FAULTS: [&str; 6] = ["dropped-hit", "zeroed-buffer", "short-count", "wrong-residue", "timeout", "lost-device"];

#[test]
fn a_search_survives_each_fault_and_says_so() {
    let folder = Folder::new();
    for job in [
        "--family selmer --n 2..5000 --primes 20000",
        "--poly 'T^3 + a*T + b' --param a=1..40 --param b=1..40 --primes all",
    ] {
        let expected = output(&format!("search {job} --backend cpu"));
        for (fault, when) in FAULTS.into_iter().flat_map(|fault| ["", "@4..1e9"].map(|when| (fault, when))) {
            let outcome =
                folder.script(&format!("DEDEKIND_INJECT_FAULT={fault}{when} dedekind search {job} --backend gpu"));
            assert!(outcome.code == 0 && outcome.out == expected, "{fault}{when}: {}", outcome.err);
            assert!(outcome.err.contains("finishing on the CPU"), "{fault}{when}: {}", outcome.err);
        }
        let passing =
            folder.script(&format!("DEDEKIND_INJECT_FAULT=zeroed-buffer@4 dedekind search {job} --backend gpu"));
        assert!(
            passing.out == expected
                && passing.err.contains("done again")
                && !passing.err.contains("finishing on the CPU")
        );
    }
}

#[test]
fn the_kernel_for_two_blocks_is_audited() {
    let job = "search --poly 'T^n + 2*T^2 + 3*T - 5' --n 1e9..1e9+200 --primes 3000";
    let expected = output(&format!("{job} --backend cpu"));
    for fault in ["dropped-hit", "wrong-residue", "short-count"] {
        // The self-tests come first, and take fewer batches than this.
        let outcome =
            Folder::new().script(&format!("DEDEKIND_INJECT_FAULT={fault}@7..1e9 dedekind {job} --backend gpu"));
        assert!(outcome.out == expected && expected.lines().count() > 5, "{fault}");
        assert!(outcome.err.contains("finishing on the CPU") && !outcome.err.contains("self-test"), "{}", outcome.err);
    }
}

#[test]
fn selftest_fails_on_each_fault_and_passes_without() {
    let folder = Folder::new();
    for backend in ["cpu", "gpu"] {
        assert!(folder.ok(&format!("selftest --backend {backend}")).out.lines().all(|line| line.ends_with(": ok")));
    }
    for fault in FAULTS {
        let outcome =
            folder.script(&format!("DEDEKIND_INJECT_FAULT={fault}@1 dedekind selftest --backend gpu --no-int64"));
        assert!(outcome.code == 1 && outcome.out.contains("FAILED"), "{fault}");
    }
}

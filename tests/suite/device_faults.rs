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

/// A retry would draw another sample, and could pass with the same errors.
#[test]
fn one_wrong_sample_retires_the_device_and_puts_its_earlier_work_in_doubt() {
    let job = "search --poly 'T^3 + a*T + b' --param a=1..200 --param b=1..200 --primes all --threads 1";
    let (expected, mut doubts) = (output(&format!("{job} --backend cpu")), 0);
    for batch in 1..=8 {
        let outcome =
            Folder::new().script(&format!("DEDEKIND_INJECT_FAULT=wrong-residue@{batch} dedekind {job} --backend gpu"));
        assert!(outcome.out == expected && outcome.err.contains("finishing on the CPU"), "{batch}: {}", outcome.err);
        let is_doubted = outcome.err.contains("may have missed hits");
        assert!(!is_doubted || !outcome.err.contains("self-test"), "{batch}: {}", outcome.err);
        doubts += usize::from(is_doubted);
    }
    assert!(doubts > 0);
}

#[test]
fn each_other_kernel_is_audited_after_its_self_test() {
    let checksum = |summary: &str| summary.lines().find(|line| line.starts_with("checksum")).map(String::from);
    for job in [
        "--poly 'T^n + 2*T^2 + 3*T - 5' --n 1e9..1e9+200 --primes 3000",
        "--family selmer --n 2..1e5 --primes 50..3000",
        "--poly 'T^n - T + 20994025381142244262' --n 2..1000 --primes 6e9..6e9+3000",
        "--family cubic-2n --n 1..1e5 --primes 100..1e5",
        "--poly 'T^q - 5' --param q=primes:6692e6..6693e6 --primes q",
        "--poly 'T^(2*q) - 6*T^q - 1' --param q=primes:25e6..26e6 --primes q",
    ] {
        let expected = Folder::new().ok(&format!("search {job} --backend cpu"));
        for fault in ["dropped-hit", "wrong-residue", "short-count"] {
            let outcome = Folder::new()
                .script(&format!("DEDEKIND_INJECT_FAULT={fault}@search dedekind search {job} --backend gpu"));
            assert!(outcome.out == expected.out && expected.out.lines().count() > 1, "{fault}: {job}");
            assert!(
                outcome.err.contains("finishing on the CPU") && !outcome.err.contains("self-test"),
                "{}",
                outcome.err
            );
            assert_eq!(checksum(&outcome.err), checksum(&expected.err));
        }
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

//! The CPU and an adapter at one job.

use crate::common::{Folder, output};

/// Each has more work than the first pieces of the adapter, which are cut before any time is measured.
const COMMANDS: [&str; 4] = [
    "search --family selmer --n 2..1e5 --primes 1e5",
    "search --poly 'T^n + 2*T^2 + 3*T - 5' --n 1e9..1e9+900 --primes 3000",
    "search --family wieferich --param p=primes:2..3e6 --param a=2..3 --primes p",
    "classes --family selmer --primes 3e4",
];

/// The percentages of the CPU and the adapter, in a run whose output must be that of the CPU alone.
fn shares(environment: &str, command: &str) -> (f64, f64, String) {
    let outcome = Folder::new().script(&format!("{environment} dedekind {command} --backend both --threads 2"));
    assert!(outcome.code == 0 && !outcome.err.contains("warning"), "{command}: {}", outcome.err);
    assert!(outcome.out == output(&format!("{command} --backend cpu")), "{command}");
    let shares: Vec<f64> =
        outcome.err.split("% of the work").filter_map(|text| text.rsplit(' ').next()?.parse().ok()).collect();
    assert!(shares.len() == 2 && (99.8..100.2).contains(&(shares[0] + shares[1])), "{}", outcome.err);
    (shares[0], shares[1], outcome.err)
}

#[test]
fn each_device_gets_a_share_and_the_bytes_stay_the_same() {
    for command in COMMANDS {
        let verbose = if command.starts_with("search") { " --verbose" } else { "" };
        let (cpu, gpu, summary) = shares("DEDEKIND_WAIT_FOR_GPU=1", &format!("{command}{verbose}"));
        assert!(cpu > 0.0 && gpu > 0.0 && !summary.contains("shaders: 0 batches"), "{command}: {summary}");
    }
}

#[test]
fn the_cpu_does_not_wait_for_an_adapter_and_takes_nothing_from_an_untested_one() {
    for command in COMMANDS {
        let (_, gpu, summary) = shares("DEDEKIND_INJECT_FAULT=stall", command);
        assert!(gpu == 0.0 && summary.contains("not ready yet"), "{command}: {summary}");
    }
}

#[test]
fn a_search_may_end_while_the_driver_compiles() {
    for command in COMMANDS {
        shares("MESA_SHADER_CACHE_DISABLE=true", command);
    }
}

#[test]
fn the_cpu_goes_on_alone_and_says_why() {
    let (folder, job) = (Folder::new(), "dedekind search --family selmer --n 2..1e5 --primes 1e5 --backend");
    let expected = folder.script(&format!("{job} cpu")).out;
    for (environment, reason) in [
        ("DEDEKIND_INJECT_FAULT=wrong-residue", "then it failed"),
        ("DEDEKIND_INJECT_FAULT=lost-device@3..1e9", "then it failed"),
        ("VK_ICD_FILENAMES=none.json VK_DRIVER_FILES=none.json", "no adapter was found"),
    ] {
        let outcome = folder.script(&format!("{environment} {job} both"));
        assert!(outcome.code == 0 && outcome.out == expected && outcome.err.contains(reason), "{}", outcome.err);
    }
    let exact = folder.ok("search --family simplest-cubic --n 1..99 --primes all --backend both");
    assert!(exact.err.contains("no sieve for a GPU"), "{}", exact.err);
}

//! The CPU and an adapter at one job.

use crate::common::{Folder, output};

#[test]
fn each_device_gets_a_share_and_the_bytes_stay_the_same() {
    for command in [
        "search --family selmer --n 2..1e5 --primes 1e5",
        "search --poly 'T^n + 2*T^2 + 3*T - 5' --n 1e9..1e9+900 --primes 3000",
        "search --family wieferich --param p=primes:2..3e6 --param a=2..3 --primes p",
        "classes --family selmer --primes 3000",
    ] {
        let outcome = Folder::new().ok(&format!("{command} --backend both"));
        assert!(outcome.out == output(&format!("{command} --backend cpu")), "{command}");
        let shares: Vec<f64> =
            outcome.err.split("% of the work").filter_map(|text| text.rsplit(' ').next()?.parse().ok()).collect();
        assert!(shares.len() == 2 && (99.8..100.2).contains(&(shares[0] + shares[1])), "{}", outcome.err);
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

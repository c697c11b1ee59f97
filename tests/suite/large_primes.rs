//! Primes past 2^32, and the searches whose cost for a prime is constant.

use crate::common::{Folder, Random, fixture, output, pari, search, without};
use serde_json::Value;

const ALL_BACKENDS: [&str; 4] = ["cpu", "gpu", "gpu --no-int64", "both"];

/// The number of quotients and their sum, from the run record of a search.
fn checksum(folder: &Folder, name: &str) -> String {
    let record: Value = serde_json::from_str(&folder.read(&format!("{name}.run.json"))).unwrap();
    format!("{} {}", record["counts"]["quotients"], record["counts"]["quotient_checksum"])
}

fn keys(csv: &str) -> Vec<String> {
    without(csv, &["polynomial", "repeated_factor", "irreducible"]).split_off(1)
}

#[test]
fn the_known_and_planted_hits_on_every_backend() {
    let cases: Vec<Value> = serde_json::from_str(&fixture("cases/large-primes.json")).unwrap();
    assert_eq!(cases.len(), 9);
    for case in cases {
        let arguments: Vec<String> = case["args"].as_array().unwrap().iter().map(Value::to_string).collect();
        for backend in ALL_BACKENDS {
            let rows = output(&format!("search {} --backend {backend}", arguments.join(" ")));
            assert_eq!(Value::from(keys(&rows)), case["rows"], "{} on {backend}", case["name"]);
        }
    }
}

#[test]
fn checksums_are_those_of_the_definition() {
    let (folder, mut random) = (Folder::new(), Random::new(43));
    let ranges = ["2..700", "2^32-400..2^32+400", "2^46-500..2^46+500", "2^53-500..2^53+500", "10^17..10^17+900"];
    for (i, g) in [
        "T - 2",
        "T + 10",
        "T - 3^50",
        "T^2 - 7*T - 1",
        "T^2 + 2^70*T + 1",
        "T^2 - T + 5",
        "T^3 - T - 1",
        "T^9 + 3*T^4 - 5",
    ]
    .into_iter()
    .enumerate()
    {
        for range in [ranges[i % 5], random.pick(&ranges)] {
            let expected = pari(&format!(
                "g = {g}; v = [lift(Mod(1, p) * polresultant(g, liftall(subst(g, T, Mod(Mod(1, p^2) * T, g)^p)) / p)) | p <- \
                 primes([{}])]; print(#v, \" \", vecsum(v) % 2^64)",
                range.replace("..", ", ")
            ));
            for backend in ["cpu", random.pick(&ALL_BACKENDS[1..3])] {
                let job = format!("--poly 'subst({g}, T, T^q)' --param q=primes:{range} --primes q");
                folder.ok(&format!("search {job} --backend {backend} --output out.csv --force"));
                assert_eq!(checksum(&folder, "out.csv"), expected[0], "{g} on {range}, {backend}");
                std::fs::remove_file(folder.path("out.csv")).unwrap();
            }
        }
    }
    let expected = pari(
        "q(x, p) = lift(Mod(x, p^2)^(p - 1)) \\ p;\nv = primes([5, 3000]); \
         print(#v + 2, \" \", vecsum([2 * q(2, p) % p + (q(27, p) - q(4, p)) % p | p <- v]))",
    );
    folder.ok("search --family cubic-2n --n 1..100000 --primes 3000 --output cubic.csv");
    assert_eq!(checksum(&folder, "cubic.csv"), expected[0]);
}

#[test]
fn a_checksum_does_not_depend_on_the_backend_or_the_shards() {
    for job in [
        "--family wieferich --param p=primes:2..2e6 --param a=2..4 --primes p",
        "--family wall-sun-sun --param k=1..2 --param p=primes:2^32-1e6..2^32+1e6 --primes p",
        "--family cubic-2n --n 1..1e5 --primes 2..2e6",
    ] {
        let folder = Folder::new();
        let summary = folder.ok(&format!("search {job} --backend cpu --output whole.csv")).err;
        for (i, backend) in ALL_BACKENDS.iter().enumerate() {
            folder.ok(&format!("search {job} --backend {backend} --shard {}/4 --output part-{i}.csv", i + 1));
        }
        folder.ok("merge part-?.csv --output merged.csv");
        let whole = checksum(&folder, "whole.csv");
        assert!(whole == checksum(&folder, "merged.csv") && folder.read("whole.csv") == folder.read("merged.csv"));
        assert!(summary.contains(&format!("checksum: {},", whole.split(' ').nth(1).unwrap())), "{summary}");
    }
}

/// With `isprime` as a condition, each member gets Dedekind's test.
#[test]
fn the_kernel_leaves_the_rows_and_members_that_the_exact_test_does() {
    let members = |summary: &str| summary.split("members: ").nth(1).unwrap().split(' ').next().unwrap().to_string();
    for (family, before, range, after) in [
        ("T^q - a", "--param a=-12..30", "-5..400", ""),
        ("T^(2*q) - a*T^q - 1", "", "2..300", "--param a=-9..40"),
        ("T^(3*q) + a*T^q + 4", "--param a=-20..20", "2..50,3..900:4", ""),
        ("T^(4*q) + a*T^(2*q) + 9", "", "1..200", "--param a=1..q --where 'q % 5 != a % 7'"),
        ("T^q - a", "--param a=2..90", "a..3*a", ""),
        ("T^q - a", "--param a=2..3", "1..3e5", ""),
        ("T^q - a", "", "3..9e5:4", "--param a=3,5,14 --where 'q % 5 != 4'"),
        ("T^q - 2", "", "1..1e8:1092", ""),
    ] {
        let job = |range: &str| {
            format!("--poly '{family}' {before} --param q={range} {after} --primes q --include-reducible")
        };
        let exact = Folder::new().ok(&format!("search {} --where 'isprime(q)' --backend cpu", job(range)));
        let sieved = Folder::new().ok(&format!("search {} --backend cpu", job(&format!("primes:{range}"))));
        assert!(exact.err.contains("Dedekind's test at") && sieved.err.contains("Wieferich's quotient"), "{family}");
        assert!(search(&job(&format!("primes:{range}"))) == exact.out && exact.out.lines().count() > 1, "{family}");
        assert_eq!(members(&sieved.err), members(&exact.err), "{family}");
    }
}

#[test]
fn each_other_route_finds_a_large_prime() {
    const P: u64 = 999_999_999_999_999_989;
    let base = &pari(&format!("print(lift(Mod(5, {P}^2)^{P}))"))[0];
    let primes = format!("--primes 1000..1100,{}..1e18", P - 200);
    for (job, key) in [
        (format!("--poly 'T^n - {base}' --n 1e18-1e9..1e18"), P),
        (format!("--poly 'T^n - 7*{P}^2' --n 9"), 9),
        (format!("--poly 'T^(2*n) + T^n + 3*{P}^2' --n 30000..90000"), 77_777),
        (format!("--poly 'T^n + 5*T^2 + 3*{P}^2' --n 30000..90000"), 77_777),
        (format!("--poly 'T^2 - n*{P}^2' --n 2..5000"), 4999),
        (format!("--poly 'T^3 - 3*T + 2 + n*{P}^2*(2^200 + 235)' --n 1..3"), 2),
        (format!("--poly 'iterate(T^2 + 5*{P}^2, n)' --n 1..3"), 3),
        (
            format!(
                "--poly 'T^2 + 2^n*T + 4^n + 2^(n + 1) - {}' --n 1..3000",
                pari(&format!("print(lift(Mod(3, {P}^2) * 4^2000 + 2^2002))"))[0]
            ),
            2001,
        ),
    ] {
        assert!(keys(&search(&format!("{job} {primes}"))).contains(&format!("{key},{P}")), "{job}");
    }
    // Factoring settles a range that could never be listed.
    let rows = output("search --poly 'T^3 - n*100000000003^2' --n 2..3 --primes 1e6..1e18");
    assert_eq!(keys(&rows), ["2,100000000003", "3,100000000003"]);
}

#[test]
fn a_checkpoint_past_2_to_the_32_resumes_on_another_backend() {
    for job in [
        "--poly 'T^q - 5' --param q=primes:6.68e9..6.71e9 --primes q",
        "--poly 'T^3 - T + 2879308519065059477091*2^n' --n 1..1000 --primes 1e11..1e11+1e7",
    ] {
        let folder = Folder::new();
        assert_eq!(folder.interrupt(&format!("search {job} --threads 1"), "TERM"), Some(130), "{job}");
        assert!(folder.ok(&format!("search {job} --backend both --output out.csv")).err.contains("resuming"));
        folder.ok(&format!("search {job} --backend cpu --output whole.csv"));
        assert!(folder.read("out.csv") == folder.read("whole.csv") && folder.read("out.csv").lines().count() == 2);
        assert_eq!(checksum(&folder, "out.csv"), checksum(&folder, "whole.csv"));
        folder.ok("verify out.csv");
    }
}

//! Families built to have a hit at a chosen prime, at the sizes where word arithmetic could fail.

use crate::common::{Folder, Random, output, pari, search, without};

const SIZES: [&str; 12] = [
    "precprime(2^16)",
    "nextprime(2^16)",
    "nextprime(2^25)",
    "precprime(2^31)",
    "nextprime(2^31)",
    "precprime(2^32)",
    "nextprime(2^32)",
    "precprime(2^46)",
    "nextprime(2^46)",
    "precprime(2^53)",
    "nextprime(2^53)",
    "precprime(10^18)",
];

/// Runs a script that prints a family, a prime and a repeated factor, and looks for that hit among its neighbours.
fn assert_planted(script: &str, n: i64, range: &str) {
    for size in SIZES {
        let lines = pari(&format!("setrand({n}); p = {size}; n = {n}; r = Mod(1 + random(p - 1), p^2); {script}"));
        let p: u64 = lines[1].parse().unwrap();
        let rows = search(&format!(
            "--poly '{}' --n {range} --primes {}..{}",
            lines[0],
            p - 300,
            (p + 300).min(10u64.pow(18))
        ));
        assert!(
            without(&rows, &["polynomial", "irreducible"]).contains(&format!("{n},{p},{}", lines[2])),
            "{lines:?}: {rows}"
        );
    }
}

const REPORT: &str = "print(p); print(T + lift(-r) % p)";

#[test]
fn in_trinomials_of_any_degree() {
    let mut random = Random::new(4);
    for (low, high, m) in [(2, 30_000, 1), (999_970_000, 1_000_000_000, 1), (1 << 50, (1 << 50) + 300, 1_000_003)] {
        let script = format!(
            "a = -n * r^(n - {m}) / {m}; print(\"T^n + \", lift(a), \"*T^{m} + \", lift(-r^n - a * r^{m})); {REPORT}"
        );
        assert_planted(&script, random.between(low, high), &format!("{low}..{high}"));
    }
}

#[test]
fn in_families_with_huge_powers() {
    let quadratic = "print(\"T^2 - 2^n + \", lift(Mod(2, p^2)^n)); print(p); print(T)";
    assert_planted(quadratic, 100_000_000, "99990000..100010000");
    let cubic =
        format!("print(\"T^3 + \", lift(-3 * r^2), \"*T + \", lift(2 * r^3 / Mod(3, p^2)^n), \"*3^n\"); {REPORT}");
    assert_planted(&cubic, Random::new(5).between(1, 5000), "1..5000");
}

#[test]
fn in_dense_members() {
    for degree in [3, 20, 64] {
        let script = format!(
            "g = T^{0} + Pol(vector({0}, i, random(p)), T); print(lift(Mod(1, p^2) * (T - r)^2 * g), \" + n - 7\"); \
             {REPORT}",
            degree - 2
        );
        assert_planted(&script, 7, "5..9");
    }
}

#[test]
fn in_a_member_too_large_to_write_out() {
    let constant = &pari("print(lift(-Mod(2, 1009^2)^(10^8) - 3^(10^3)))")[0];
    for f in ["T^3", "T^4 + T^3 + 5*T^2", "T^1000000000 + 3*T^2"] {
        let rows = search(&format!("--poly '{f} + 2^(10^8) + 3^1000 + {constant}' --primes 1000..1100"));
        assert!(rows.contains(",1009,T,"), "{rows}");
    }
}

#[test]
fn beyond_a_word_when_all_primes_are_asked_for() {
    let rows = search("--poly 'T^3 - 2*(2^89 - 1)^2' --primes all");
    assert!(rows.ends_with(",618970019642690137449562111,T,yes\n"), "{rows}");
    let hard = &pari("print((2^127 - 1)^2 * (2^107 - 1))")[0];
    let folder = Folder::new();
    let summary =
        folder.ok(&format!("search --poly 'T^2 - 2*{hard}' --primes all --effort 1 --members members.csv")).err;
    assert!(summary.contains("not fully factored") && folder.read("members.csv").ends_with(",unknown\n"));
}

#[test]
fn threads_do_not_change_the_bytes() {
    for job in ["--family selmer --n 2..1e6 --primes 3000", "--family simplest-quartic --n 1..20000 --primes all"] {
        assert!(output(&format!("search {job} --threads 1")) == output(&format!("search {job} --threads 7")));
    }
}

#[test]
fn in_two_blocks() {
    let script = format!(
        "a = -(n * r^(n - 1) + 2 * r); print(\"T^n + T^2 + \", lift(a), \"*T + \", lift(-r^n - r^2 - a * r)); {REPORT}"
    );
    assert_planted(&script, 999_999_999_999_999_990, "1e18-20..1e18");
}

#[test]
fn with_several_bases() {
    let script = format!(
        "print(\"T^3 + \", lift(-3 * r^2 / Mod(2, p^2)^n), \"*2^n*T + 5^n + \", \
         lift(2 * r^3 - Mod(5, p^2)^n)); {REPORT}"
    );
    assert_planted(&script, 1_000_100_000, "1e9..1e9+2e5");
}

/// The repeated factor is a quadratic that is irreducible modulo p.
#[test]
fn at_a_factor_of_degree_two() {
    for size in SIZES {
        let lines = pari(&format!(
            "p = {size}; until (polisirreducible(h * Mod(1, p)), h = T^2 + random(p) * T + random(p)); \
             print(p); print(h); print(\"T^n - (\", liftall(Mod(T, Mod(1, p^2) * h^2)^1000000007), \")\")"
        ));
        let rows = search(&format!("--poly '{}' --n 1e9..1e9+9 --primes {1}..{1}", lines[2], lines[0]));
        assert!(
            without(&rows, &["polynomial", "irreducible"]).contains(&format!("1000000007,{},{}", lines[0], lines[1]))
        );
    }
}

#[test]
fn in_compositions_with_a_prime_power() {
    // Each side of the bound on the sieving primes too. The root r of the polynomial is a p-th power.
    for size in SIZES.into_iter().chain(["precprime(2^48)", "nextprime(2^48)"]) {
        for (degree, g) in [(1, "T - r"), (2, "T^2 - (r - 1/r)*T - 1"), (3, "T^3 - T - r^3 + r")] {
            let lines = pari(&format!(
                "p = {size}; r = Mod(7, p^2)^p; print(min(p, 10^18 \\ {degree})); print(p); print(lift({g}))"
            ));
            if lines[0] == lines[1] {
                let job = format!(
                    "--poly 'subst({}, T, T^q)' --param q=primes:{1}-3000..{1}+11 --primes q",
                    lines[2], lines[1]
                );
                assert!(search(&job).contains(&format!("\n{},", lines[1])), "{job}");
            }
        }
    }
}

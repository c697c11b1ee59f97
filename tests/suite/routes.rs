//! Every route, and every way through a discriminant, is forced on a job and compared with PARI/GP. So no change to an
//! estimate of cost can leave one untested.

use crate::common::{BACKENDS, Folder, pari, without};

/// Runs a family in n with `DEDEKIND_FORCE`, and returns whether the GPU ran a shader.
fn forced(force: &str, route: &str, family: &str, range: &str, primes: &str, loops: &str) -> bool {
    let test = format!("f = {family}; if (issquarefree(f) && is_hit(f, p), print(n, \",\", p))");
    let expected = pari(&loops.replace("TEST", &test));
    assert!(!expected.is_empty(), "{family}");
    let mut summary = String::new();
    for backend in BACKENDS {
        let job = format!("search '{family}' --n {range} --primes {primes} --include-reducible --verbose {backend}");
        let outcome = Folder::new().script(&format!("DEDEKIND_FORCE={force} dedekind {job}"));
        assert!(outcome.code == 0 && !outcome.err.contains("warning"), "{force} {job}: {}", outcome.err);
        assert_eq!(outcome.route(), route, "{force} {job}");
        let found = without(&outcome.out, &["polynomial", "repeated_factor", "irreducible"]);
        assert_eq!(found[1..], expected, "{force} {job}");
        summary = outcome.err;
    }
    summary.contains("\nshaders: ") && !summary.contains("shaders: 0 batches")
}

fn over_primes(force: &str, route: &str, family: &str, last: u64) -> bool {
    forced(
        force,
        route,
        family,
        &format!("9..{last}"),
        "60",
        &format!("for (n = 9, {last}, forprime (p = 2, 60, TEST))"),
    )
}

#[test]
fn each_sieve_over_primes() {
    for (force, route, family, has_shader) in [
        ("binomials", "Wieferich primes, for pure polynomials", "T^n - 10", true),
        ("trinomials", "Fermat-quotient sieve for trinomials", "T^n + 3*T + 5", true),
        ("powers", "Fermat-quotient sieve for powers c^n", "T^3 - T + 2^n", true),
        ("inflated", "Wieferich's condition for compositions f(T^n)", "T^(2*n) - 2*T^n - 1", true),
        ("several-bases", "sieve for powers of several bases", "T^3 + 2^n*T + 3^n", true),
        ("several-bases", "sieve for powers of several bases", "T^3 + 2^n*T + 3^n + 1", false),
        ("blocks", "Fermat-quotient sieve for two blocks", "T^n + 2*T^2 + 3*T - 5", false),
        (
            "quotient",
            "Fermat-quotient sieve for trinomials, less the hits of a divisor",
            "T^n - 2*(T^n - 1)/(T - 1)",
            true,
        ),
    ] {
        assert!(over_primes(force, route, family, 70) || !has_shader, "{force}");
    }
}

#[test]
fn each_route_by_member() {
    over_primes("values", "sieve on the values of the discriminant", "T^3 - n*T^2 - (n + 3)*T - 1", 300);
    let at_n = "forprime (n = 3, 200, p = n; TEST)";
    for (force, route) in [
        ("wieferich", "Wieferich's quotient at the primes of a parameter"),
        ("divisors", "Dedekind's test at the primes of a parameter"),
    ] {
        assert!(forced(force, route, "T^(2*n) - 2*T^n - 1", "primes:3..200", "n", at_n) || force == "divisors");
    }
}

#[test]
fn each_way_through_the_parts_of_a_discriminant() {
    for (route, family, ways) in [
        ("exact discriminants", "T^5 + 3^n*T^3 + n*T + 2^(2*n) + 1", &["written", "kernel"][..]),
        ("exact discriminants of trinomials, by Swan's formula", "T^n + n*T + 6", &["written", "kernel"]),
        ("resultants of two blocks", "T^n + n*T^2 + 3*T - 5", &["written", "kernel", "prime-by-prime"]),
        ("factored discriminants of compositions", "iterate(T^2 + n, 4)", &["written"]),
    ] {
        for way in ways {
            assert!(over_primes(&format!("discriminants,{way}"), route, family, 40) || *way != "kernel", "{family}");
        }
    }
}

#[test]
fn a_route_that_a_job_does_not_have_cannot_be_forced() {
    let outcome = Folder::new().script("DEDEKIND_FORCE=powers dedekind search selmer --n 2..50");
    assert!(outcome.code == 2 && outcome.err.contains("'powers', which this job does not have"), "{}", outcome.err);
}

//! Seeded families on every route, against a brute-force loop in PARI/GP.

use crate::common::{BACKENDS, Folder, Random, pari, without};

/// Compares rows and statuses, and returns the number of rows. A bound of 0 means all primes.
fn compare(expression: &str, parameters: &[(&str, i64, i64)], (low, high): (u64, u64), route: &str) -> usize {
    let key = parameters.iter().map(|(name, ..)| *name).collect::<Vec<_>>().join(", \",\", ");
    let inner = format!("member(Str({key}), {expression}, {low}, {high})");
    let expected = pari(
        &parameters.iter().rev().fold(inner, |body, (name, from, to)| format!("for ({name} = {from}, {to}, {body})")),
    );
    let (statuses, rows): (Vec<String>, Vec<String>) =
        expected.into_iter().partition(|line| line.ends_with(char::is_alphabetic));
    let ranges: String = parameters.iter().map(|(name, from, to)| format!(" --param {name}={from}..{to}")).collect();
    let primes = if high == 0 { "all".into() } else { format!("{low}..{high}") };
    for (backend, members) in BACKENDS.into_iter().zip(["--members members.csv", ""]) {
        let (folder, command) = (
            Folder::new(),
            format!("search --poly '{expression}'{ranges} --primes {primes} --with index {backend} {members}"),
        );
        let outcome = folder.ok(&command);
        assert!(outcome.err.contains(&format!("route: {route}")), "{command}: {}", outcome.err);
        assert_eq!(without(&outcome.out, &["polynomial", "irreducible"])[1..], rows, "{command}");
        if !members.is_empty() {
            assert_eq!(without(&folder.read("members.csv"), &["polynomial"])[1..], statuses, "{command}");
        }
    }
    rows.len()
}

const TRINOMIALS: &str = "Fermat-quotient sieve for trinomials";
const POWERS: &str = "Fermat-quotient sieve for powers";

#[test]
fn trinomials_with_every_kind_of_special_prime() {
    let (mut random, mut rows) = (Random::new(1), 0);
    let coefficients = [1, -1, 2, -3, 4, 5, -6, 7, 8, -9, 12, 18, -25, 27, 50, 49];
    for exponents in
        [("n", "1"), ("n", "2"), ("n", "6"), ("n", "15"), ("n", "n-4"), ("2*n+1", "n"), ("3*n", "n+5"), ("n+3", "3")]
            .repeat(2)
    {
        let (a, b) = (random.pick(&coefficients), random.pick(&coefficients));
        let last = if exponents.0.contains('*') { 25 } else { 64 };
        rows += compare(
            &format!("T^({}) + ({a})*T^({}) + ({b})", exponents.0, exponents.1),
            &[("n", 4, last)],
            (2, 3000),
            TRINOMIALS,
        );
    }
    assert!(rows > 100);
}

#[test]
fn trinomials_whose_exponents_collide_or_change_places() {
    assert!(
        compare("T^n + a*T^m + b", &[("a", 0, 1), ("n", 0, 30), ("m", 5, 7), ("b", 2, 4)], (2, 500), TRINOMIALS) > 50
    );
    assert!(compare("T^n + a*T^m + b", &[("n", 0, 6), ("m", 0, 6), ("a", -2, 2), ("b", -4, 4)], (0, 0), "exact") > 50);
    assert!(compare("T^(40-n) + T^n + 9", &[("n", 0, 40)], (2, 500), TRINOMIALS) > 5);
    assert!(compare("T^n - 3*T + 2", &[("n", 2, 30)], (2, 5000), TRINOMIALS) == 0);
    assert!(compare("T^(2*n) + 5*T^n + 13", &[("n", 1, 40)], (2, 500), "exact") > 20);
    assert!(compare("T^n + n*T + n + 1", &[("n", 2, 70)], (3, 5000), "exact") > 5);
    assert!(compare("T^n - a", &[("a", -12, 28), ("n", 1, 40)], (2, 500), "Wieferich") > 300);
}

#[test]
fn families_in_a_power() {
    let (mut random, mut rows) = (Random::new(2), 0);
    for expression in [
        "T^3 - (2^n - 1)^2",
        "T^3 + 3^n*T + 1",
        "T^3 + 2^n*T^2 + T + 4^(n-1) + 1",
        "T^2 - (-3)^n - 7",
        "T^4 + 5*T + 3*10^(n+2)",
        "T^5 + 5*T + 2^(2*n)",
        "T^2 - 2^n + 1",
        "T^3 + 2*(7^n + 1)*T + (7^n + 1)^2",
    ] {
        rows += compare(expression, &[("n", 1, 150)], (2, 3000), POWERS);
    }
    for _ in 0..6 {
        let [a, b, c, d] = [(); 4].map(|()| random.between(1, 9));
        rows += compare(
            &format!("T^{} + {a}*T^2 - {b}*T + {c}*{}^n", 3 + d % 3, d + 1),
            &[("n", 0, 120)],
            (2, 2000),
            POWERS,
        );
    }
    assert!(rows > 500);
    assert!(compare("T^3 + 2^n*T + 3^n + 1", &[("n", 0, 80)], (2, 2000), "exact") > 10);
}

#[test]
fn coefficients_that_are_polynomials_in_a_parameter() {
    let lehmer =
        "T^5 + n^2*T^4 - (2*n^3+6*n^2+10*n+10)*T^3 + (n^4+5*n^3+11*n^2+15*n+5)*T^2 + (n^3+4*n^2+10*n+10)*T + 1";
    for (expression, primes) in [
        (lehmer, (0, 0)),
        ("T^4 - n*T^3 - 6*T^2 + n*T + 1", (0, 0)),
        ("T^3 - n^2*(n + 7)", (5, 300)),
        ("T^3 - 3*n*T + 2*n", (0, 0)),
    ] {
        assert!(compare(expression, &[("n", -300, 800)], primes, "sieve on the values") > 100);
    }
    assert!(compare("T^5 + a*T + b", &[("b", -600, 600), ("a", -1, 2)], (0, 0), "sieve on the values") > 500);
    assert!(compare("T^2 + T + n^5", &[("n", 1_000_000, 1_001_100)], (2, 20_000), "sieve on the values") > 100);
}

#[test]
fn random_boxes() {
    let mut random = Random::new(3);
    for (degree, size, primes) in [
        (2, 1 << 40, (0, 0)),
        (3, 50, (0, 0)),
        (4, 3000, (0, 0)),
        (5, 9, (3, 40)),
        (6, 60, (0, 0)),
        (8, 5, (0, 0)),
        (12, 30, (2, 9000)),
        (30, 2, (2, 100)),
    ] {
        let terms: String = (3..degree).map(|i| format!(" + ({})*T^{i}", random.between(-size, size))).collect();
        let mut range = |name| {
            let low = random.between(-size, size);
            (name, low, low + 5)
        };
        let expression = format!("T^{degree}{terms} + a*T^{} + b*T + c", 2.min(degree - 1));
        assert!(compare(&expression, &[range("c"), range("a"), range("b")], primes, "exact") > 5);
    }
    assert!(compare("a*T^3 + T^2 + b/2*T + 4", &[("a", -1, 2), ("b", -9, 9)], (0, 0), "exact") > 5);
}

#[test]
fn the_order_of_the_parameters_does_not_decide_the_route() {
    for (job, others, route) in [
        ("'T^(4n+10) + a*T^2 + b' --primes 290..300", "--param a=1..70 --param b=1..70", TRINOMIALS),
        ("'T^3 - n*T^2 - (n + 3)*T + a' --primes 100..1e4", "--param a=1..40", "sieve on the values"),
    ] {
        let [first, last] = [format!("--n 1001..2500 {others}"), format!("{others} --n 1001..2500")].map(|order| {
            let outcome = Folder::new().ok(&format!("search --poly {job} {order} --backend cpu"));
            assert!(outcome.err.contains(&format!("route: {route}")), "{order}: {}", outcome.err);
            let mut rows = without(&outcome.out, &["n", "a", "b"]);
            rows.sort();
            rows
        });
        assert!(first == last && first.len() > 50);
    }
}

#[test]
fn a_leading_coefficient_minus_one_is_searched_on_every_route() {
    assert!(compare("n!*pollaguerre(n, a, T)", &[("n", 1, 9), ("a", -3, 6)], (0, 0), "exact") > 40);
    assert!(compare("a*T^n + 3*T + 5", &[("a", -2, 1), ("n", 0, 60)], (2, 500), TRINOMIALS) > 5);
    assert!(compare("T^n - T^20 + 9", &[("n", 0, 50)], (2, 500), TRINOMIALS) > 5);
    assert!(compare("(-1)^n*T^n + 4*T + 4", &[("n", 0, 30)], (2, 500), "exact") > 5);
    assert!(compare("10 - T^n", &[("n", 1, 60)], (2, 500), "Wieferich") > 5);
    assert!(compare("T - T^3 - 2^n", &[("n", 1, 150)], (2, 3000), POWERS) > 50);
    assert!(compare("1 + (n + 3)*T + n*T^2 - T^3", &[("n", -300, 800)], (0, 0), "sieve on the values") > 100);
    assert!(compare("12 - (T^2 + T + 1)^n", &[("n", 1, 20)], (2, 500), "factored") > 5);
    assert!(compare("4*T^n - (T^2 + 3)^n + 4*T^(n + 1)", &[("n", 1, 20)], (2, 500), "resultants") > 5);
    assert!(compare("a*T^2 - 2^63", &[("a", -1, 1)], (0, 0), "exact") == 2);
}

#[test]
fn a_family_and_its_negative_have_the_same_output() {
    let folder = Folder::new();
    for (command, f) in [
        ("search --n 2..1e5 --primes 2000", "T^n - T - 1"),
        ("search --n 2..3e4:3 --primes 60", "T^n + 2*T^2 + 3*T - 5"),
        ("search --n 2000..2010 --primes 100", "(T^2 + 1)^n - 4*T^n"),
        ("search --n 11,12 --primes 100", "iterate(T^2 + 3, n)"),
        ("search --param q=primes:2..1e5 --primes q", "T^q - 2"),
        ("classes --primes 100", "T^n - T - 1"),
        ("conditions --primes 3 --of index", "T^3 + a*T + b"),
    ] {
        let [plus, minus] = ["", "-"].map(|sign| folder.ok(&format!("{command} --poly '{sign}({f})'")));
        assert!(plus.out == minus.out && plus.out.lines().count() > 1, "{f}");
        assert!(!command.starts_with("search") || plus.route() == minus.route(), "{f}");
    }
    let listed = folder.script("printf '10 - x^3\\n2^70 - x^11\\n' | dedekind search --input - --primes 3");
    assert!(listed.out.contains("1,,T^3 - 10,3,") && listed.out.contains("2,,T^11 - 1180"), "{}", listed.out);
    assert!(!listed.err.contains("warning"), "{}", listed.err);
}

/// The numerator of the n-th iterate of a map T + b + c/T, less t.
fn iterated(map: &str, t: &str) -> String {
    format!("prod(k=0, n-1, iterate({map}, k)^(2^(n-1-k)))*(iterate({map}, n) - {t})")
}

#[test]
fn iterates_of_rational_maps() {
    let mut random = Random::new(45);
    for (map, primes) in [("T + 3 + 1/T", (0, 0)), ("T - 1/T", (2, 3000)), ("(T^2 + 6)/(2*T)", (2, 500))] {
        let t = random.between(-9, 9);
        let family =
            if map.contains("(2*T)") { format!("2^(2^n - 1)*{}", iterated(map, "t")) } else { iterated(map, "t") };
        assert!(compare(&family, &[("n", 1, 5), ("t", t, t + 8)], primes, "factored discriminants") > 3, "{map}");
    }
    let shifted = "prod(k=0, n-1, (iterate(T + a/(T + 1), k) + 1)^(2^(n-1-k)))*(iterate(T + a/(T + 1), n) - 3)";
    assert!(compare(shifted, &[("n", 3, 4), ("a", 1, 12)], (0, 0), "factored discriminants") > 10);
    let cubic = "(T^2 + T)^n*subst(T^n + 3*T + t, T, (T^3 - 3*T - 1)/(T^2 + T))";
    assert!(compare(cubic, &[("n", 3, 7), ("t", -5, 5)], (2, 2000), "factored discriminants") > 2);
}

#[test]
fn an_iterate_of_a_rational_map_reaches_degree_1024() {
    let family = iterated("T + 3 + 1/T", "6");
    let expected = pari(&format!("n = 10; f = {family}; forprime (p = 2, 40, if (is_hit(f, p), print(p))); print(f)"));
    let folder = Folder::new();
    folder.ok(&format!("search --poly '{family}' --n 10 --primes 40 --members m --output o"));
    let (polynomial, hits) = expected.split_last().unwrap();
    assert!(folder.read("m").contains(&format!("10,{polynomial},")));
    assert_eq!(without(&folder.read("o"), &["n", "polynomial", "repeated_factor", "irreducible"])[1..], *hits);
    folder.ok("verify o");
}

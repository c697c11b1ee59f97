//! Seeded families of each shape, against PARI/GP, against the dense route, and against their own residue classes.
//! Their coefficients and exponents have many small primes, since hits hide there.

use crate::common::{Folder, Random, output, pari, search, without};

/// In a pattern, each `#` is a coefficient and each `@` one that moves with n.
const TWO_BLOCKS: [&str; 15] = [
    "T^n + #*T^2 + #*T + #",
    "(T^3 + #*T + #)*T^n + #*T^2 + #",
    "(T^2 + #)*T^(2*n) + #*T^2 + #",
    "T^n + #*(#*T + #)^6",
    "T^n + #*(#*T + #)^(n - 3)",
    "(T^2 + #)^n + #*T^n",
    "(T + #)^n*(T + #) + #*(#*T + #)^2",
    "T^n + #*(T^n - 1)/(T - 1)",
    "T^n + #*sum(k=0, n - 1, T^k) + #",
    "(T^(3*n + 2) + T + 1)/(T^2 + T + 1)",
    "T^n + sum(k=1, n, #*T^(n - k))",
    "T^(2*n + 1) + sum(k=9, n, T^(2*k - 3)*#) + #",
    "sum(k=0, n, (-1)^(n - k)*T^k) + #",
    "T^(n + 1) + #*sum(k=0, n, #^k*T^(n - k)) + #",
    "T^(2*n + 1) + sum(k=1, n, (-1)^k*3^(2*n - 2*k + 1)*T^(2*k)*#) + #",
];
const MOVING: [&str; 5] = [
    "T^n + @*T^3 + #*T + @",
    "T^n + @*T + @",
    "(T + #)^n + @*(#*T + #)^2",
    "(T^(n + 1) - (n + 1)*T + n)/(T - 1)^2",
    "(T + #)*(T^n + #*T + #)",
];
const COMPOSITIONS: [&str; 7] = [
    "subst(T^3 + #*T^2 + #*T + #, T, T^n)",
    "subst(T^3 + #*T + #, T, subst(T^2 + #, T, T^2 + n*T))",
    "iterate(T^2 + #*T + n, 4) + #",
    "lucasv(n, T + #, #) + #",
    "subst(T^2 + #*T + #, T, 2*polchebyshev(n, 1, T/2))",
    "T^n*subst(T^n + #*T + #, T, T + 1/T)",
    "(T^2 + #)^n + #",
];
const SEVERAL_BASES: [&str; 3] =
    ["T^3 + #*2^n*T + #*3^n", "T^4 + #*#^n*T + #*6^n + #", "T^3 + 5^(n + 1)*T^2 + #*#^n*T + 10^n"];

fn fill(pattern: &str, random: &mut Random) -> String {
    let choose = |c: char| match c {
        '#' => format!("({})", random.pick(&[1, -1, 2, -2, 3, -3, 4, 5, -6, 7, 8, 9, -12, 25, 27, -49, 30])),
        '@' => random.pick(&["n", "(n + 1)", "2^n", "(3^n + 1)", "n!", "(n^2 - 3)", "(2^n - n)", "6^n"]).into(),
        _ => c.to_string(),
    };
    pattern.chars().map(choose).collect()
}

fn pairs(rows: &str) -> Vec<String> {
    rows.lines()
        .skip(1)
        .map(|row| format!("{},{}", row.split(',').next().unwrap(), row.rsplit(',').nth(2).unwrap()))
        .collect()
}

/// Compares the rows, their certificates and their irreducibility with PARI's, and returns how many there are, with
/// the route.
fn compare(family: &str, (first, last): (i64, i64), primes: u64) -> (usize, String) {
    let expected = pari(&format!(
        "P = vecprod(primes([2, {primes}])); for (n = {first}, {last}, f = {family}; \
         if (is_monic(f) && (d = poldisc(f)), r = gcd(d, P); foreach (factor(gcd(d / r, r))[, 1], p, \
         if ((h = repeated_factor(f, p)) != 1, \
         print(n, \",\", p, \",\", h, \",\", if (polisirreducible(f), \"yes\", \"no\"))))))"
    ));
    let job = |family: &str| format!("--poly '{family}' --n {first}..{last} --primes {primes} --include-reducible");
    let outcome = Folder::new().ok(&format!("search {} --backend cpu", job(family)));
    assert_eq!(without(&outcome.out, &["polynomial"])[1..], expected, "{family}");
    assert!(output(&format!("search {} --backend gpu", job(family))) == outcome.out, "{family}");
    // A shift keeps every index, and leaves no shape.
    let shifted = job(&format!("subst({family} + T - T, T, T + 1) + T - T"));
    let dense = Folder::new().ok(&format!("search {shifted} --backend cpu"));
    assert_eq!(pairs(&dense.out), pairs(&outcome.out), "{family}");
    (expected.len(), outcome.route().into())
}

/// Some choices of coefficients spoil a shape, but most families must take one of the routes that are meant for it.
fn compare_all(patterns: &[&str], seed: u64, routes: &[&str]) {
    let mut random = Random::new(seed);
    let (rows, taken): (Vec<usize>, Vec<String>) =
        patterns.iter().map(|pattern| compare(&fill(pattern, &mut random), (5, 30), 400)).unzip();
    let as_meant = taken.iter().filter(|route| routes.iter().any(|meant| route.contains(meant))).count();
    assert!(rows.iter().sum::<usize>() > 20 && 2 * as_meant > taken.len(), "{rows:?} by {taken:?}");
}

#[test]
fn two_blocks() {
    compare_all(&TWO_BLOCKS, 40, &["two blocks", "less the hits of a divisor"]);
}

#[test]
fn two_blocks_with_moving_coefficients() {
    compare_all(&MOVING, 41, &["two blocks", "Swan"]);
}

#[test]
fn compositions() {
    compare_all(&COMPOSITIONS, 42, &["compositions"]);
}

#[test]
fn several_bases() {
    compare_all(&SEVERAL_BASES, 43, &["several bases", "exact discriminants"]);
}

/// Past degree 1000 nothing is expanded, and with these primes the kernel takes the pairs.
#[test]
fn high_degrees_agree_with_dedekinds_test_in_pari() {
    let (mut random, mut rows) = (Random::new(44), 0);
    for pattern in [
        TWO_BLOCKS[0],
        TWO_BLOCKS[1],
        TWO_BLOCKS[3],
        TWO_BLOCKS[6],
        TWO_BLOCKS[8],
        MOVING[0],
        MOVING[3],
        COMPOSITIONS[3],
    ] {
        let (family, folder) = (fill(pattern, &mut random), Folder::new());
        let expected = pari(&format!(
            "for (n = 1020, 1035, f = {family}; if (is_monic(f) && issquarefree(f * Mod(1, 1000003)), \
             forprime (p = 2, 40, if (is_hit(f, p), print(n, \",\", p)))))"
        ));
        let found = search(&format!("--poly '{family}' --n 1020..1035 --primes 40 --include-reducible"));
        assert_eq!(pairs(&found), expected, "{family}");
        folder.write("rows.csv", found);
        folder.ok("verify rows.csv");
        rows += expected.len();
    }
    assert!(rows > 20);
}

/// The classes come from Fermat quotients and logarithms, and the rows from the kernel.
#[test]
fn classes_give_the_rows_at_any_degree() {
    let (mut random, mut rows) = (Random::new(45), 0);
    for pattern in
        [0, 1, 3, 5, 6, 7, 8, 9, 10, 11].map(|i| TWO_BLOCKS[i]).iter().chain(&COMPOSITIONS[..1]).chain(&SEVERAL_BASES)
    {
        // A family with a period that is too long to list is drawn again. Any other failure fails the test.
        let mut attempts = (0..9).filter_map(|_| {
            let family = fill(pattern, &mut random);
            let classes = Folder::new().run(&format!("classes --poly '{family}' --primes 30"));
            let is_too_long = classes.code == 2 && classes.err.contains("is too long to list");
            assert!(classes.code == 0 || is_too_long, "{family}: {}", classes.err);
            (!is_too_long).then_some((classes, family))
        });
        let (classes, family) = attempts.next().expect(pattern);
        let classes: Vec<Vec<i64>> = classes
            .out
            .lines()
            .skip(1)
            .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
            .collect();
        let start = random.between(1 << 20, 1 << 56);
        let hits = |n: i64| {
            classes.iter().filter(move |class| n % class[1] == class[2]).map(move |class| format!("{n},{}", class[0]))
        };
        let mut expected: Vec<String> = (start..=start + 300).flat_map(hits).collect();
        expected.dedup();
        let outcome = Folder::new()
            .ok(&format!("search --poly '{family}' --n {start}..{} --primes 30 --include-reducible", start + 300));
        // A repeated factor of about that degree cannot be written down, and is listed as not covered.
        let is_open =
            |pair: &String| pair.split_once(',').is_some_and(|(_, p)| outcome.err.contains(&format!(" at p = {p}:")));
        let mut found = pairs(&outcome.out);
        [&mut expected, &mut found].into_iter().for_each(|pairs| pairs.retain(|pair| !is_open(pair)));
        assert_eq!(found, expected, "{family} from {start}");
        rows += found.len();
    }
    assert!(rows > 100);
}

#[test]
fn compositions_are_proved_maximal_at_high_degree() {
    for text in
        ["T^2018 - 2*T^1009 - 1", "iterate(T^2 - 2, 12)", "2*polchebyshev(2003, 1, T/2) - 3", "(T + 1)^1000003 + 2"]
    {
        let summary = Folder::new().ok(&format!("search --poly '{text}' --primes all")).err;
        assert!(summary.contains("members: 1 (1 maximal"), "{text}: {summary}");
    }
    assert!(search("--poly 'T^2733 - 2*T^1822 - 5*T^911 - 1'").ends_with(" - 1,911,T + 299,yes\n"));
    // Wieferich's prime, after a shift.
    assert!(output("search --poly '(T + 1)^(1093^3) - 2' --primes 2000").ends_with(",1093,T + 1092,yes\n"));
}

#[test]
fn a_constant_that_all_small_primes_divide_does_not_hide_irreducibility() {
    let rows = output("search --poly 'lucasv(n, T, 2) - n!' --n 1000,1001 --primes 3");
    assert!(rows.lines().count() > 2 && rows.lines().skip(1).all(|row| row.ends_with(",yes")));
}

#[test]
fn geometric_sums_keep_their_shape_past_the_dense_degree() {
    for (sum, closed) in [
        ("sum(k=0, n, (-1)^(n - k)*T^k)", "(T^(n + 1) + (-1)^n)/(T + 1)"),
        ("sum(k=0, n, 2^k*T^(n - k))", "(T^(n + 1) - 2^(n + 1))/(T - 2)"),
    ] {
        let [of_sum, of_closed] =
            [sum, closed].map(|f| output(&format!("search --poly '{f} + 2' --n 2000..2040 --primes 50")));
        assert!(
            without(&of_sum, &["polynomial"]) == without(&of_closed, &["polynomial"]) && of_sum.lines().count() > 1,
            "{sum}"
        );
    }
}

#[test]
fn a_member_with_a_small_factor_has_no_rows_at_any_degree() {
    for (family, step) in [
        ("T^n + T^2 + T - 1", 2),
        ("T^n + T^2 + T + 1", 1),
        ("T^n + 2*T + 2*T^2 + 1 + T^5 + T^4 + T^3 + T^6", 1),
        ("(T^2 + 3*T + 5)*T^n + T^3 + 2*T^2 + 2*T - 5", 1),
        ("T^n - 2*T^(n - 1) + 5*T - 10", 1),
        ("T^n + T - 2^n - 2", 1),
        ("T^n - fibonacci(n)*T - fibonacci(n - 1)", 1),
        ("T^n - lucasu(n, 5, 3)*T + 3*lucasu(n - 1, 5, 3)", 1),
        ("T^n + T^3 - 3^(n/3) - 3", 3),
        ("(T + 3)^n + T + 1", 2),
        ("(T^2 + 1)^n - 9*T^n", 2),
        ("T^(2*n) - 4*T^n - 1", 3),
    ] {
        let expected = pari(&format!("print(vecsum([!polisirreducible({family}) | n <- [60..83], n % {step} == 0]))"));
        // Which members have the factor depends on n modulo 840 at most.
        let job =
            format!("search --poly '{family}' --n 2580..2603:{step} --primes 20 --members /dev/stdout --output o");
        let reducible = Folder::new().ok(&job).out.matches(",reducible").count();
        assert!(reducible.to_string() == expected[0] && reducible > 0, "{family}: {reducible} against {expected:?}");
    }
}

#[test]
fn a_cyclotomic_polynomial_is_not_its_own_small_factor() {
    let summary = Folder::new().ok("search --poly '(T^n - 1)/(T - 1)' --n 100..120 --primes all").err;
    assert!(summary.contains("members: 21 (5 maximal, 0 not maximal, 0 unknown, 16 reducible"), "{summary}");
}

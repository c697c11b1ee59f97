//! Steps, lists, filters and conditions choose exactly the members that a plain loop would.

use crate::common::{Folder, Random, output, pari, search, without};
use std::collections::BTreeSet;

/// Compares a search with the rows of a plain box that PARI says are members. `test` is in PARI's spelling.
fn compare(family: &str, plain: &[(&str, i64, i64)], chosen: &str, test: &str, route: &str) {
    let key = plain.iter().map(|(name, ..)| *name).collect::<Vec<_>>().join(", \",\", ");
    let loops = plain.iter().rev().fold(format!("if ({test}, print({key}))"), |body, (name, low, high)| {
        format!("for ({name} = {low}, {high}, {body})")
    });
    let members = pari(&loops);
    let keys: BTreeSet<&str> = members.iter().map(String::as_str).collect();
    let is_member = |line: &&str| keys.contains(&line[..line.match_indices(',').nth(plain.len() - 1).unwrap().0]);
    let ranges: String = plain.iter().map(|(name, low, high)| format!(" --param {name}={low}..{high}")).collect();
    let whole = output(&format!("search {family}{ranges} --backend cpu"));
    let expected: Vec<&str> = whole.lines().skip(1).filter(is_member).collect();
    let (folder, job) = (Folder::new(), format!("{family} {chosen}"));
    assert!(search(&job).lines().skip(1).eq(expected.iter().copied()) && !expected.is_empty(), "{job}");
    let listing = if members.len() < 3000 { "--members m" } else { "" };
    let summary = folder.ok(&format!("search {job} --output o {listing}")).err;
    assert!(summary.contains(&format!("members: {} (", members.len())) && summary.contains(route), "{job}: {summary}");
    if !listing.is_empty() {
        assert_eq!(without(&folder.read("m"), &["polynomial", "status"])[1..], members, "{job}");
    }
    folder.ok("verify o");
    assert!(folder.ok("plot o").out.contains(&format!("{} hits on", expected.len())), "{job}");
}

#[test]
fn each_kind_of_range_on_each_route() {
    let mut random = Random::new(11);
    for (family, last, route) in [
        ("--poly 'T^(n + 1100) + 3*T^2 - 5' --primes 300", 90_000, "trinomials"),
        ("--poly 'T^n - 10' --primes 1000", 60_000, "Wieferich"),
        ("--poly 'T^3 - T + 2^n' --primes 20..300", 40_000, "powers"),
        ("--family simplest-cubic --primes all", 9000, ""),
        ("--poly 'T^4 + n*T^2 + T + 2^(n % 5)' --primes 100", 3000, "exact"),
    ] {
        let (first, step) = (random.between(2, 40), random.pick(&[2, 3, 4, 6, 7, 23]));
        let (half, plain) = (last / 2, [("n", 2, last)]);
        for (chosen, test) in [
            (format!("--n {first}..{last}:{step}"), format!("n >= {first} && (n - {first}) % {step} == 0")),
            (format!("--n 'primes:2..{last}'"), "isprime(n)".into()),
            (format!("--n 'squarefree:2..{last}'"), "issquarefree(n)".into()),
            (
                format!("--n '{last}-900..{last}, 7,3..{half}:6, 10..{half}:10'"),
                format!("n >= {last} - 900 || n == 7 || (n <= {half} && (n % 6 == 3 || n % 10 == 0))"),
            ),
            (
                format!("--n 2..{last} --where '-n^2 % {step} != 1 && !(gcd(n + 1, 10) > 1) || n < 9'"),
                format!("-n^2 % {step} != 1 && !(gcd(n + 1, 10) > 1) || n < 9"),
            ),
            (
                format!("--n 2..{last} --where 'gcd(n, 35) == 1' --where 'n % 4 <= 2'"),
                "gcd(n, 35) == 1 && n % 4 <= 2".into(),
            ),
        ] {
            compare(family, &plain, &chosen, &test, route);
        }
    }
}

#[test]
fn ends_and_conditions_that_depend_on_other_parameters() {
    let (family, plain) =
        ("--poly 'T^(n + 1000) + a*T^m + 4' --primes 200", [("n", 1, 60), ("m", 1, 70), ("a", -6, 6)]);
    for (chosen, test) in [
        ("--n 1..60 --param m=1..n-1 --param a=squarefree:-6..6", "m < n && issquarefree(a)"),
        (
            "--n 3..60:3 --param m=n/2..n+10:n/3 --param a=-1,1,m%7",
            "n % 3 == 0 && m >= n/2 && m <= n + 10 && (m - ceil(n/2)) % (n/3) == 0 && (a^2 == 1 || a == m % 7)",
        ),
        (
            "--n 1..60 --param m=primes:1..70 --param a=-6..6 --where 'gcd(n, m) == 1 && a != 0 && n % a == 0'",
            "isprime(m) && gcd(n, m) == 1 && a && n % a == 0",
        ),
    ] {
        compare(family, &plain, chosen, test, "");
    }
}

#[test]
fn the_share_of_maximal_trinomials() {
    let job = "search --poly 'T^n + A*T^m + B' --n 2..12 --param m=1..n-1 --param A=1..5 --param B=1..5 --primes all";
    let summary = Folder::new().ok(job).err;
    assert!(summary.contains("members: 1650 (990 maximal, 435 not maximal, 0 unknown"), "{summary}");
}

#[test]
fn far_apart_values_and_uncountable_conditions_do_not_slow_a_sieve() {
    let folder = Folder::new();
    let [near, far] =
        ["2..500", "1e15..1e15+500"].map(|range| output(&format!("search --family selmer --n {range} --primes 200")));
    let both = folder.ok("search --family selmer --n 2..500,1e15..1e15+500 --primes 200");
    assert!(both.out.lines().eq(near.lines().chain(far.lines().skip(1))) && both.err.contains("members: 1000 ("));
    let periodic = folder.ok("search --family selmer --n 2..1e12 --where 'n % 3 != 0' --primes 2..50").err;
    assert!(periodic.contains("members: 666666666666 ("), "{periodic}");
    let other = folder.ok("search --family selmer --n 2..1e12 --where 'isprime(2*n + 1)' --primes 2..50").err;
    assert!(
        other.contains("members: at most 999999999999") && other.contains("not covered: the number of members"),
        "{other}"
    );
    let triangle = folder.ok("search --poly 'T^n + T^m + 2' --n 2..5000 --param m=1..n-1 --primes 4999..4999").err;
    assert!(triangle.contains("members: 12497500 ("), "{triangle}");
    let diagonal = folder.ok("search --poly 'T^2 + n*T + m' --n 1..3e4 --param m=n..n+1 --primes 2").err;
    assert!(diagonal.contains("members: 60000 ("), "{diagonal}");
}

#[test]
fn the_primes_of_a_parameter() {
    let rows = search("--poly 'T^(2*q) - 2*T^q - 1' --param q=primes:2..3e4,1546400..1546500 --primes q");
    assert_eq!(
        without(&rows, &["polynomial", "repeated_factor", "irreducible"]),
        ["q,p", "13,13", "31,31", "1546463,1546463"]
    );
    // A Wieferich prime to base 5, past 2^32.
    assert!(
        output("search --poly 'T^q - 5' --param q=primes:6692367300..6692367400 --primes q").contains("\n6692367337,")
    );
    let family = "--poly 'T^4 + q*T^2 + 4*T + q + 8' --param q=-300..300";
    let divides = |line: &&String| {
        line.split_once(',')
            .is_some_and(|(q, p)| q != "0" && q.parse::<i64>().unwrap() % p.parse::<i64>().unwrap() == 0)
    };
    let [all, own] = ["all", "q"].map(|primes| {
        without(&search(&format!("{family} --primes {primes}")), &["polynomial", "repeated_factor", "irreducible"])
            .split_off(1)
    });
    assert!(all.iter().filter(divides).eq(&own) && !own.is_empty());
    assert!(
        Folder::new()
            .ok(&format!("search {family} --primes q"))
            .err
            .contains("not covered: q = 0: every prime divides 0")
    );
}

#[test]
fn a_condition_without_a_value_is_reported() {
    let summary = Folder::new().ok("search --poly 'T^2 + n' --n -2..2 --where '4 % n == 0'").err;
    assert!(summary.contains("not covered: n = 0: in --where: division by zero"), "{summary}");
}

#[test]
fn a_text_with_two_readings_draws_a_warning() {
    for (choice, doubt) in [
        ("--n 2..9 --where 'n == 2 || n > 4 && n < 7'", "a || (b && c)"),
        ("--n 2..3,500", "further item"),
        ("--n 2^7-1", ""),
        ("--n 2..9 --where 'n % 4 == 1 or 3'", "repeat the comparison"),
        ("--n 2..9 --where 'n == 3 % 4'", "n % 4 == 1"),
        ("--n 2..9 --where 'n % 4 == -1 % 4'", ""),
        ("--n 2..9 --where 'n == 2 || (n > 4 && n < 7)'", ""),
        ("--n 2..100,103..200", ""),
    ] {
        let outcome = Folder::new().run(&format!("search --family selmer {choice} --primes 9 --quiet"));
        assert!(
            outcome.code == 0 && outcome.err.contains(doubt) && outcome.err.is_empty() == doubt.is_empty(),
            "{choice}: {}",
            outcome.err
        );
    }
}

#[test]
fn a_dash_is_no_range_and_words_are_no_product() {
    let folder = Folder::new();
    for range in ["1-1000", "7,1–1e3"] {
        let err = folder.ok(&format!("search --family simplest-cubic --n {range} --primes all --quiet")).err;
        assert!(err.starts_with("warning:") && err.contains("write 1..1000"), "{range}: {err}");
    }
    folder.fails("search --family selmer --n 9 --primes 2-1000", 2, "write 2..1000");
    folder.fails("search --family selmer --n 9 --primes 2,3-1000", 2, "write 3..1000");
    let job = "search --poly 'T^n + a*T + d' --n 2..5 --param a=-3..3 --param d=0..8 --primes all --where";
    let rows = |condition: &str| folder.ok(&format!("{job} '{condition}'")).out;
    assert_eq!(rows("isprime(n) and (a < 0 or d == 4)"), rows("isprime(n) && (a < 0 || d == 4)"));
    for (condition, advice) in [("3|n", "n % 3 == 0"), ("not n > 3", "!(...)"), ("n mod 4 == 1", "with %")] {
        folder.fails(&format!("{job} '{condition}'"), 2, advice);
    }
}

#[test]
fn a_long_list_in_any_order_has_exactly_its_values() {
    let mut random = crate::common::Random::new(40);
    let (mut items, mut values) = (Vec::new(), std::collections::BTreeSet::new());
    for _ in 0..3000 {
        let (first, length, step) =
            (random.between(-9000, 9000), random.pick(&[0, 0, 0, 3, 9]), random.pick(&[1, 1, 4]));
        items.push(if length == 0 { first.to_string() } else { format!("{first}..{}:{step}", first + length) });
        values.extend((first..=first + length).step_by(step));
    }
    let job =
        format!("search --poly 'T^2 - a' --param a={} --primes 2 --output /dev/null --members -", items.join(","));
    let members = Folder::new().ok(&job).out;
    assert!(members.lines().skip(1).map(|line| line.split(',').next().unwrap().parse::<i64>().unwrap()).eq(values));
}

//! Residue classes, against the search and against published results.

use crate::common::{BACKENDS, Folder, output, pari, without};

fn classes(arguments: &str) -> Vec<[i64; 3]> {
    let [cpu, gpu] = BACKENDS.map(|backend| output(&format!("classes {arguments} {backend}")));
    assert!(cpu == gpu && cpu.starts_with("p,modulus,residue\n"));
    cpu.lines()
        .skip(1)
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<_>>().try_into().unwrap())
        .collect()
}

#[test]
fn selmer_has_the_primes_of_a283146_and_the_published_density() {
    let found = classes("--family selmer --primes 2..701");
    assert!(found.iter().all(|[p, modulus, _]| *modulus == p * (p - 1)));
    let mut primes: Vec<i64> = found.iter().map(|[p, ..]| *p).collect();
    primes.dedup();
    assert_eq!(primes, [59, 83, 179, 193, 337, 419, 421, 443, 457, 547, 601, 619, 701]);
    let brute =
        pari("for (n = 2, 59 * 58 + 1, if (Mod(n, 59^2)^n + (-1)^n * Mod(n - 1, 59^2)^(n - 1) == 0, print(n)))");
    assert_eq!(found.iter().filter(|[p, ..]| *p == 59).map(|[.., n]| n.to_string()).collect::<Vec<_>>(), brute);

    let summary = Folder::new().ok("classes --family selmer --primes 1e5").err;
    let line = summary.lines().find(|line| line.starts_with("density of the others")).unwrap();
    let bounds: Vec<f64> = line.split([' ', ';']).filter_map(|word| word.parse().ok()).collect();
    assert!(bounds[0] <= bounds[1] && bounds.iter().all(|bound| (bound - 0.993_446_6).abs() < 1e-6), "{line}");
    // 1 - S1 + S2 over all pairs of these classes.
    assert!((bounds[1] - 0.993_446_72).abs() < 1e-8, "{line}");
}

#[test]
fn classes_give_exactly_the_rows_of_a_search() {
    for family in [
        "T^n + 9*T^2 + 18",
        "T^n - 3*T + 5",
        "T^(n+6) + T^6 + 7",
        "T^(2*n+1) + 4*T^n - 3",
        "T^n - 17",
        "T^n + T^2 + T - 1",
        "T^n - (T^n - 1)/(T - 1)",
        "T^3 - T + 2^n",
        "T*(T-1)*(T-2)*(T-3) + 6^n",
        "T^3 - (2^n - 1)^2",
        "T^3 + T + 5^(3*n)",
        "T^3 - n*T^2 - (n+3)*T - 1",
        "T^3 - n^2 - 1",
    ] {
        // Pieces far apart, each too short for the search to use the period.
        let found = classes(&format!("--poly '{family}' --primes 2..60"));
        for start in [100_000, 777_777_777] {
            let rows = output(&format!(
                "search --poly '{family}' --n {start}..{} --primes 2..60 --include-reducible",
                start + 1500
            ));
            let mut expected: Vec<String> = (start..=start + 1500)
                .flat_map(|n| found.iter().filter(move |[_, m, r]| n % m == *r).map(move |[p, ..]| format!("{n},{p}")))
                .collect();
            expected.dedup();
            assert_eq!(without(&rows, &["polynomial", "repeated_factor", "irreducible"])[1..], expected, "{family}");
        }
    }
}

#[test]
fn far_ranges_agree_with_brute_force() {
    let script = "for (n = 10^9, 10^9 + 3000, forprime (p = 2, 1000, if (Mod(n, p^2)^n + (-1)^n * Mod(n - 1, p^2)^(n \
                  - 1) == 0, print(n, \",\", p))))";
    let rows = crate::common::search("--family selmer --n 1e9..1000003000 --primes 1000");
    assert_eq!(without(&rows, &["polynomial", "repeated_factor", "irreducible"])[1..], pari(script));
}

/// 11 is a Wieferich prime to base 3.
#[test]
fn a_prime_of_every_exponent_may_hit_all_its_multiples() {
    assert!(classes("--poly '(T^2 + 1)^n - 3*T^n' --primes 11..11").contains(&[11, 11, 0]));
}

#[test]
fn a_pure_polynomial_has_the_modulus_p_at_any_prime() {
    assert_eq!(classes("--poly 'T^n - 5' --primes 6692367300..6692367400"), [[6692367337, 6692367337, 0]]);
}

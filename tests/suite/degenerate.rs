//! Degenerate members and odd ranges get an answer or a refusal, never a panic or an endless loop.

use crate::common::{Folder, Random, output, pari};
use dedekind::{Backend, Column, ErrorKind, Hardware, Primes, Search};

fn on_one_thread(search: Search) -> Search {
    let mut hardware = Hardware::default();
    hardware.backend = Backend::Cpu;
    hardware.threads = Some(1);
    search.hardware(hardware)
}

#[test]
fn a_multiple_of_the_square_of_t_is_inseparable() {
    for f in ["T^400 + T^399 + T^398", "T^3 + 2^300*T^2", "T^5000 + T^4000 + 3*T^2500 + T^900 + 2^300*T^2"] {
        for primes in ["100", "all"] {
            let outcome = Folder::new().ok(&format!("search --poly '{f}' --primes {primes} --include-reducible"));
            assert!(outcome.out.lines().count() == 1 && outcome.err.contains("1 inseparable"), "{f}: {}", outcome.err);
        }
    }
}

/// A monic factor with few terms, which may be huge or far apart.
fn factor(random: &mut Random) -> String {
    let c = random.pick(&["1", "-1", "2", "-4", "9", "2^70", "-2^300", "6^130", "(2^300 + 1)"]);
    let n = random.pick(&[1, 1, 2, 2, 3, 4, 8, 17, 36]);
    let shapes = [
        "T".to_string(),
        format!("T^{}", random.pick(&[2, 3, 30, 200])),
        format!("(T + {c})"),
        format!("(T^{n} + {c})"),
        format!("(T^{} + {c}*T^{n} + 1)", 2 * n),
        format!("(T^{} + T + 1)", n + 1),
        format!("((T + 1)^{} - ({c})*T^{n})", n + 1),
        format!("iterate(T^2 + {}, {})", random.between(-2, 1), random.between(1, 4)),
        format!("((T^{} - 1)/(T - 1))", n + 1),
    ];
    shapes[random.between(0, shapes.len() as i64 - 1) as usize].clone()
}

#[test]
fn products_with_repeated_and_trivial_factors_get_the_status_that_pari_gives() {
    let mut random = Random::new(41);
    let mut members = Vec::new();
    for _ in 0..150 {
        let f = factor(&mut random);
        let g = factor(&mut random);
        let shapes = [f.clone(), format!("{f}*{g}"), format!("{f}^2"), format!("-{f}*{g}"), format!("{f}*{g} + {f}*0")];
        members.push(shapes[random.between(0, 4) as usize].clone());
    }
    let nature = |f: &String| format!("f = {f}; print(if (!issquarefree(f), 2, !polisirreducible(f)));\n");
    let script: String = members.iter().map(nature).collect();
    let natures = pari(&script);
    assert!(
        natures.len() == members.len() && ["0", "1", "2"].iter().all(|nature| natures.contains(&nature.to_string()))
    );
    for (f, nature) in members.iter().zip(natures) {
        let search = Search::polynomial(f).primes(Primes::Between(2, 30)).include_reducible(true).with(Column::Common);
        match on_one_thread(search).rows() {
            Ok((rows, summary)) => {
                assert_eq!(summary.counts.inseparable == 1, nature == "2", "{f}");
                assert!(rows.is_empty() || nature != "2", "{f}");
                assert!(summary.counts.reducible == 0 || nature == "1", "{f}");
            }
            Err(error) => {
                assert!(error.kind() == ErrorKind::BadInput && error.to_string().contains("too large"), "{f}")
            }
        }
    }
}

/// A number that depends on n, and may be a fraction, huge or undefined.
fn formula(random: &mut Random, depth: u32) -> String {
    if depth == 0 {
        return random.pick(&["n", "n", "n", "0", "1", "2", "3", "(-2)", "(1/2)", "10^18"]).into();
    }
    let a = formula(random, depth - 1);
    let lower = random.between(0, depth as i64 - 1) as u32;
    let b = formula(random, lower);
    let shapes = [
        "(A + B)",
        "(A - B)",
        "(A*B)",
        "(A/B)",
        "(A^B)",
        "(2^A)",
        "(A % B)",
        "(A!)",
        "gcd(A, B)",
        "binomial(A, B)",
        "fibonacci(A)",
        "pollegendre(2, A)",
        "pollaguerre(2, B, A)",
        "polchebyshev(3, 1, A)",
        "polcyclo(6, A)",
        "lucasv(3, A, B)",
        "sum(k=1, 3, A/k)",
        "valuation(A, B)",
        "kronecker(A, B)",
        "issquare(A)",
        "ispower(A, B)",
        "ispower(A)",
    ];
    random.pick(&shapes).replace('A', &a).replace('B', &b)
}

#[test]
fn any_range_or_condition_is_answered_or_refused() {
    let mut random = Random::new(42);
    let [mut answered, mut refused] = [0, 0];
    for round in 0..600 {
        let depth = random.between(1, 3) as u32;
        let formula = formula(&mut random, depth);
        let search = Search::polynomial("T^2 + n*T + m").primes(Primes::Between(2, 2));
        // Past 4096 values of n, an end is bounded by intervals and not point by point.
        let search = search.parameter_in("n", random.pick(&["1..3", "-3..3", "0..5", "1..5000:1000"]));
        let search = match round % 4 {
            0 => search.parameter_in("m", &format!("{formula}..{formula} + 2")),
            1 => search.parameter_in("m", &formula),
            2 => search.parameter_in("m", &format!("1..9:{formula}")),
            _ => search.parameter("m", 1..=2).condition(&formula),
        };
        match on_one_thread(search).rows() {
            Ok((_, summary)) => answered += u64::from(summary.counts.members > 0),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::BadInput, "{formula}");
                refused += 1;
            }
        }
    }
    assert!(answered > 100 && refused > 100, "{answered} and {refused}");
}

#[test]
fn an_exponent_that_may_be_a_fraction_ends_no_range() {
    let job = "--poly 'T^2 + n*T + m' --param 'm=1..2^pollegendre(2,n)'";
    Folder::new().fails(&format!("search --n 1..3 {job}"), 2, "cannot be bounded");
    assert!(output(&format!("search --n 1 {job} --members /dev/stdout")).contains("1,2,T^2 + T + 2,"));
}

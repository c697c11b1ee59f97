//! Closed tables. PARI/GP checks them on members whose parameters and discriminants have high valuations.

use crate::common::{Folder, Random, output, pari, project};
use dedekind::{Answer, BigInt, ClosedConditions, ClosedTable, Conditions, NumberField, Rational};

fn conditions(family: &str, p: u64, question: &str) -> Conditions {
    Conditions::polynomial(family).primes_in(&format!("{p}..{p}")).of(question.parse().unwrap())
}

fn table(conditions: ClosedConditions) -> ClosedTable {
    let table = conditions.tables().unwrap().remove(0);
    let whole: BigInt = table.densities().iter().map(|(_, share)| share.denominator()).product();
    let parts = table.densities().into_iter().map(|(_, share)| share.numerator() * &whole / share.denominator());
    assert_eq!(parts.sum::<BigInt>(), whole);
    table
}

/// A call of `check_closed`, for parameters such as "a, b" and an expression that draws them.
fn check(table: &ClosedTable, question: &str, family: &str, parameters: &str, draw: &str, count: usize) -> String {
    let row = |row: &dedekind::ClosedRow| {
        let value = match &row.value {
            Answer::Yes | Answer::No => u8::from(row.value == Answer::Yes).to_string(),
            word @ (Answer::Scales | Answer::Undecided) => format!("\"{word}\""),
            value => value.to_string(),
        };
        format!("[({parameters}, disc) -> {}, ({parameters}, disc) -> {value}]", row.condition)
    };
    let rows: Vec<String> = table.rows.iter().map(row).collect();
    let p = table.p;
    format!(
        "check_closed([{}], \"{question}\", ({parameters}) -> {family}, () -> {draw}, {p}, {count})\n",
        rows.join(", ")
    )
}

/// The number of rows that were met in each call.
fn rows_met(seed: u64, calls: &[String]) -> Vec<usize> {
    let lines = pari(&format!(
        "default(nbthreads, 1);\nsetrand({});\n{}",
        Random::new(seed).between(1, 1 << 30),
        calls.concat()
    ));
    assert_eq!(lines.len(), calls.len(), "{:?}", lines.iter().find(|line| line.starts_with("wrong")));
    lines.iter().map(|line| line.parse().unwrap()).collect()
}

fn decimal(x: &Rational) -> f64 {
    u64::try_from((x.numerator() << 60u8) / x.denominator()).unwrap() as f64 / 2f64.powi(60)
}

/// `DEDEKIND_ALL_TRINOMIALS` asks for every table up to degree 9, on more members. That takes some ten minutes.
#[test]
fn nothing_is_undecided_for_trinomials_and_each_member_meets_one_true_row() {
    let mut cases = vec![
        (3, 1, 2),
        (4, 1, 3),
        (4, 2, 2),
        (5, 3, 3),
        (6, 1, 5),
        (6, 2, 2),
        (6, 3, 3),
        (6, 4, 2),
        (8, 7, 7),
        (9, 1, 3),
    ];
    let mut random = Random::new(40);
    cases.extend([2, 3].map(|p| (7, random.between(1, 6), p)));
    let is_thorough = std::env::var_os("DEDEKIND_ALL_TRINOMIALS").is_some();
    if is_thorough {
        let all = (2..=9).flat_map(|n| (1..n).flat_map(move |m| [2, 3, 5, 7].map(|p| (n, m, p))));
        cases = all.filter(|&(n, _, p)| p <= n as u64).collect();
    }
    let mut calls = Vec::new();
    let mut rows = 0;
    for (n, m, p) in cases {
        let family = format!("T^{n} + a*T^{m} + b");
        for question in ["common", "splitting", "index", "field-index"].into_iter().take(if n <= 7 { 4 } else { 3 }) {
            let table = table(conditions(&family, p, question).closed());
            assert!(table.obstacle.is_none() && table.rows.iter().all(|row| row.value != Answer::Undecided));
            let count = if is_thorough { 300 } else { 80 };
            calls.push(check(&table, question, &family, "a, b", &format!("deep_trinomial({n}, {m}, {p})"), count));
            rows += table.rows.len();
        }
    }
    assert!(rows_met(41, &calls).into_iter().sum::<usize>() > rows / 4);
}

/// A member that scales has the field of another, so the densities over all members follow from the closed ones.
#[test]
fn densities_lie_within_those_of_the_tables_of_classes() {
    for (family, p, question) in [
        ("T^4 + a*T^2 + b", 2, "splitting"),
        ("T^5 + a*T + b", 2, "field-index"),
        ("T^7 + a*T + b", 3, "field-index"),
        ("T^6 + a*T^3 + b", 3, "splitting"),
        ("T^4 - 2*b*T^3 + a", 3, "splitting"),
    ] {
        let closed = table(conditions(family, p, question).closed()).densities();
        let open = conditions(family, p, question).undecided(3e-4).tables().unwrap()[0].densities();
        let share = |all: &[(Answer, Rational)], value: &Answer| {
            all.iter().find(|(own, _)| own == value).map_or(0.0, |(_, x)| decimal(x))
        };
        for value in closed.iter().chain(&open).map(|(value, _)| value).filter(|value| **value < Answer::Undecided) {
            let excess = share(&closed, value) / (1.0 - share(&closed, &Answer::Scales)) - share(&open, value);
            assert!((-1e-12..share(&open, &Answer::Undecided) + 1e-12).contains(&excess), "{family}: {value}");
        }
    }
}

#[test]
fn the_cubics_have_the_theorem_of_llorente_and_nart() {
    let csv = output("conditions 'T^3 + a*T + b' --primes 2 --of common --closed");
    let yes = "a%2 == 1 && b%2 == 0 && valuation(disc, 2)%2 == 0 && disc/2^valuation(disc, 2)%8 == 1";
    assert!(csv.starts_with(&format!(
        "p,condition,value,density\n2,a%4 == 0 && b%8 == 0,scales,1/32\n2,\"{yes}\",yes,1/24\n"
    )));
    assert!(csv.ends_with(",no,89/96\n") && csv.lines().count() == 4);
}

#[test]
fn pure_fields_have_a_closed_index_and_basis() {
    let mut calls = Vec::new();
    for (n, p) in [(2, 2), (3, 3), (6, 2), (6, 5), (8, 2), (9, 3), (12, 3), (16, 2), (25, 5), (27, 3)] {
        let family = format!("T^{n} - m");
        for question in ["index", "basis"] {
            let table = table(conditions(&family, p, question).closed().supposing("issquarefree(m)"));
            assert!(table.obstacle.is_none() && table.rows.len() < 20);
            let draw = format!("my(m); until (m % {p}^2, m = random({p})^({p}^9) % {p}^9 + deep_number({p})); [m]");
            calls.push(check(
                &table,
                question,
                &family,
                "m",
                &format!("call(() -> {draw}, [])"),
                if n < 20 { 40 } else { 12 },
            ));
        }
    }
    assert!(rows_met(42, &calls).iter().filter(|&&count| count > 1).count() > 12);
    let quadratic = output("conditions 'T^2 - m' --where 'issquarefree(m)' --primes 2 --of basis --closed");
    assert!(quadratic.contains("2,m%4 == 1,\"[1, (T + 1)/2]\",1/3\n"), "{quadratic}");
}

#[test]
fn other_families_and_hypotheses_get_true_rows() {
    let mut calls = Vec::new();
    for (family, p, question, hypothesis, is_closed) in [
        ("T^4 - 3*b*T^2 + 2*a", 2, "index", "1", true),
        ("T^5 + 5*a*T - b", 5, "splitting", "gcd(a, b) == 1", true),
        ("T^4 + a*T + b", 2, "common", "(a + b) % 12 == 7 && valuation(a, 2) <= 5", true),
        ("T^6 + a*T^2 + b", 2, "splitting", "issquarefree(b) && (a % 8 < 3 || a % 4 == b % 4) && a % 3 != 1", true),
        ("T^3 + a*T + b", 2, "splitting", "valuation(b, 2) > 3 && !(a % 16 == 4)", true),
        ("T^3 + a*T + b", 3, "hit", "a % 9 != 0", true),
        ("T^3 + a*T + b", 5, "common", "gcd(a, b) == 5", true),
        ("T^3 + a*T + b", 2, "basis", "1", false),
        ("T^4 + a*T^3 + b*T + 1", 2, "common", "1", false),
        ("T^3 + a*T^2 + a*b*T + b^3", 2, "splitting", "b % 4 != 2", false),
    ] {
        let table = table(conditions(family, p, question).closed().supposing(hypothesis));
        assert_eq!(
            table.rows.iter().filter(|row| row.value == Answer::Undecided).count(),
            usize::from(!is_closed),
            "{family}"
        );
        assert_eq!(table.obstacle.is_none(), is_closed);
        let small = format!("random(60) * {p}^random(5)");
        let draw = format!(
            "call(() -> my(a, b); until ({hypothesis}, a = {small}; b = {small} - 16 * random(2)); [a, b], [])"
        );
        calls.push(check(&table, question, family, "a, b", &draw, 200));
    }
    assert!(rows_met(43, &calls).into_iter().sum::<usize>() > 60);
}

#[test]
fn the_exponents_in_the_field_index_are_those_of_single_fields() {
    let table = table(conditions("T^5 + a*T + b", 2, "field-index").closed());
    let members = (-40..40).flat_map(|a| (1..9).map(move |b| (2 * a + 1, 4 * b)));
    let mut script = String::new();
    let mut expected = Vec::new();
    for (a, b) in members {
        let Ok(field) = NumberField::new(&format!("T^5 + ({a})*T + {b}").parse().unwrap()) else { continue };
        expected.push(field.field_index().unwrap().unwrap().trailing_zeros().to_string());
        script += &format!("[a, b] = [{a}, {b}]; disc = poldisc(x^5 + a*x + b);");
        script.extend(table.rows.iter().map(|row| format!("if ({}, print({}));", row.condition, row.value)));
        script += "\n";
    }
    assert!(pari(&script) == expected && expected.contains(&"2".into()));
}

#[test]
fn ranges_head_columns_and_theorems_are_short() {
    let job = "conditions 'x^n + a*x^m + b' --n 3..4 --param m=1..n-1 --where 'gcd(n, m) == 1' --primes 2..3 --of common --closed";
    let csv = output(job);
    let heads: std::collections::BTreeSet<&str> = csv.lines().skip(1).map(|line| &line[..3]).collect();
    assert!(csv.starts_with("n,m,p,condition,value,density\n") && heads.into_iter().eq(["3,1", "3,2", "4,1", "4,3"]));
    assert!(output(&format!("{job} --format jsonl")).starts_with(r#"{"n":3,"m":1,"p":2,"condition":"a%4 == 0"#));
    let nonics =
        |p: u64| output(&format!("conditions 'T^9 + a*T + b' --primes {p}..{p} --of common --closed --format text"));
    assert_eq!(nonics(7), "The prime 7 is never a common index divisor for T^9 + a*T + b.\n");
    assert!(nonics(3).contains("if and only if v(a) = 2, v(disc) ≥ 24 is even") && nonics(2).lines().count() < 25);
}

#[test]
fn the_kept_theorems_are_what_the_command_gives() {
    let csv = output("conditions 'T^n + a*T + b' --n 3..9 --primes 2..7 --of common --closed");
    assert!(csv == std::fs::read_to_string(project("data/results/common/trinomials.csv")).unwrap());
}

#[test]
fn the_latex_compiles() {
    let folder = Folder::new();
    let jobs = [
        "'T^4 + α*T^2 + b_1' --where 'b_1 % 8 != 1 && gcd(α, b_1^2) == 1' --of index",
        "'T^n + a*T + b' --n 3..4 --of splitting",
        "'T^12 - m' --where 'issquarefree(m)' --of basis",
        "'T^3 + a*T + 1' --of common",
    ];
    let theorems = jobs.map(|job| folder.ok(&format!("conditions {job} --primes 2..3 --closed --format latex")).out);
    folder.write(
        "paper.tex",
        format!("\\documentclass{{article}}\\begin{{document}}\n{}\\end{{document}}\n", theorems.join("\n")),
    );
    let outcome = folder.script("pdflatex -halt-on-error -interaction=nonstopmode paper.tex");
    assert!(
        outcome.code == 0 && !folder.read("paper.log").contains("Missing character"),
        "{}{}",
        outcome.out,
        outcome.err
    );
}

#[test]
fn refusals_and_summaries_name_the_cause() {
    let folder = Folder::new();
    let job = "conditions 'T^3 + a*T + b' --primes 2..3 --of common";
    for (hypothesis, cause) in [
        ("a % 2 == 1 && isprime(b)", "the hypothesis isprime(b) cannot be read at p = 2"),
        ("a > 0", "the hypothesis a > 0 cannot"),
        ("a % 6 != 1", "a % 6 != 1 cannot"),
        ("a % 2 == 0 || b % 3 == 0", "cannot be read"),
        ("!issquarefree(a)", "cannot be read"),
        ("a % 2 == 0 && a % 4 == 1", "no values of the parameters"),
        ("c == 1", "not a parameter"),
    ] {
        let outcome = folder.run(&format!("{job} --closed --where '{hypothesis}'"));
        assert!(
            outcome.code == 2 && outcome.out.is_empty() && outcome.err.contains(cause),
            "{hypothesis}: {}",
            outcome.err
        );
    }
    folder.fails(&format!("{job} --where 'a % 2 == 1'"), 2, "--closed");
    let summary = folder.ok("conditions 'T^9 + a*T + b' --primes 3..3 --of common").err;
    assert!(summary.contains("no row says yes at p = 3, but a yes could be hiding"), "{summary}");
    let summary = folder.ok("conditions 'T^3 - T^2 + a*T + b' --primes 2 --of common --closed").err;
    assert!(
        summary.contains("not covered: the undecided row at p = 2, as the answer needs ever more digits"),
        "{summary}"
    );
}

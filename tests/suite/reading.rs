//! Lists and pasted polynomials mean what their writers meant, or draw a warning or a refusal.

use crate::common::{Folder, Outcome, fixture};
use serde_json::Value;

fn warns(outcome: &Outcome) -> bool {
    outcome.err.lines().any(|line| line.starts_with("warning:"))
}

#[test]
fn every_case_of_the_reading_table() {
    let cases: Vec<Value> = serde_json::from_str(&fixture("cases/reading.json")).unwrap();
    assert_eq!(cases.len(), 18);
    for case in cases {
        let folder = Folder::new();
        let members = |subject: &str| {
            let outcome =
                folder.run(&format!("search {subject} --primes 50 --format jsonl --output /dev/null --members -"));
            let polynomial = |line: &str| serde_json::from_str::<Value>(line).unwrap()["polynomial"].clone();
            (Value::Array(outcome.out.lines().map(polynomial).collect()), outcome)
        };
        let ((found, outcome), expected) = match case["list"].as_str() {
            Some(list) => {
                folder.write("list", list);
                (members("--input list"), case["members"].clone())
            }
            None => {
                let [given, meant] =
                    ["poly", "means"].map(|key| members(&format!("--poly '{}' --n 2..6", case[key].as_str().unwrap())));
                assert_eq!(meant.0.as_array().unwrap().len(), 5);
                (given, meant.0)
            }
        };
        if expected.is_null() || case["or_refused"] == true {
            assert_eq!(outcome.code, 2, "{case}");
            continue;
        }
        assert_eq!((outcome.code, found), (0, expected), "{case}: {}", outcome.err);
        assert_eq!(warns(&outcome), case["warns"] == true, "{case}: {}", outcome.err);
    }
}

#[test]
fn a_doubt_shows_the_reading() {
    let folder = Folder::new();
    for (text, reading) in [
        ("T^9 + T^2n + 1", "T^9 + T^2*n + 1"),
        ("xn − x − 1", "T*n - T - 1"),
        ("x^5 + (x+1)n", "T^5 + (T + 1)*n"),
        ("T^3 + 2^3n", "T^3 + 2^3*n"),
        ("T^3 + 12/2n", "T^3 + 12/2*n"),
        ("x^3 - nx - 1     (2)", "numbers the equation"),
        ("x^3 - nx - 1 -23", "such as a discriminant"),
        ("T^3 + 4n/2^{2}3^{2}", "longer divisor"),
        ("(n - 77777)^2*T^2 + T + 1", "almost no member is monic"),
        ("T^2 + T + n/99991", "almost no member is monic"),
    ] {
        let outcome = folder.ok(&format!("search --poly '{text}' --n 2..1e5 --primes 2 --quiet"));
        assert!(warns(&outcome) && outcome.err.contains(reading), "{text}: {}", outcome.err);
    }
    for text in [
        "T^3 + 2^nT + 3n",
        "T^3 + n(T+1)(T-1)",
        "x^3 + x^{2}n",
        "x^3 - 2^{n}\\,3^{n} x + 2ⁿ5ⁿ",
        "T^3 + 1/2n^2T*2",
        "P_n(x) = x^n + 2 \\in \\mathbb{Z}[x].",
    ] {
        let outcome = folder.ok(&format!("search --poly '{text}' --n 2..9 --primes 2 --quiet"));
        assert_eq!(outcome.err.is_empty(), !text.contains("1/2n"), "{text}: {}", outcome.err);
    }
}

#[test]
fn missing_polynomials_are_counted() {
    let folder = Folder::new();
    folder.write("list", "label|coeffs\na|\\N\nb|[-10,0,0,1]\nc|\n");
    let outcome = folder.ok("search --input list --primes all --output out.csv");
    assert!(outcome.err.contains("not covered: 2 rows of the list") && outcome.err.contains("members: 1 (0 maximal"));
    assert!(folder.read("out.csv.run.json").contains("\"missing\":2"));
}

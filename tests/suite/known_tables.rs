//! The tables in `tests/fixtures/cases`, computed with PARI/GP 2.15, and published results.

use crate::common::{Folder, fixture, json, output, project, search, without};
use serde_json::Value;

fn assert_table(arguments: &str, name: &str) {
    let found = search(&format!("{arguments} --with index"));
    assert_eq!(
        without(&found, &["polynomial", "irreducible"]),
        fixture(&format!("cases/{name}.csv")).lines().collect::<Vec<_>>(),
        "{name}"
    );
}

fn first_column(csv: &str) -> Vec<u64> {
    csv.lines().skip(1).map(|line| line.split(',').next().unwrap().parse().unwrap()).collect()
}

#[test]
fn every_family_table_on_both_backends() {
    let families: serde_json::Map<String, Value> = serde_json::from_str(&fixture("cases/families.json")).unwrap();
    assert_eq!(families.len(), 8);
    for (name, arguments) in families {
        let quoted: Vec<String> = arguments.as_array().unwrap().iter().map(Value::to_string).collect();
        assert_table(&quoted.join(" "), &name);
    }
}

#[test]
fn selmer_agrees_with_a238194() {
    assert_table("--family selmer --n 2..7101 --primes 1e5", "selmer");
}

#[test]
fn the_shaders_give_the_same_without_64_bit_integers() {
    for job in ["--family selmer --n 2..2000", "--family quartic-6n --n 1..80"] {
        let [narrow, cpu] =
            ["gpu --no-int64", "cpu"].map(|backend| output(&format!("search {job} --primes 1e4 --backend {backend}")));
        assert_eq!(narrow, cpu);
    }
}

#[test]
fn pure_polynomials_are_hit_at_multiples_of_wieferich_primes() {
    for primes in ["2..1e6", "all"] {
        assert_eq!(
            first_column(&search(&format!("--poly 'T^n - 2' --n 2..4000 --primes {primes}"))),
            [1093, 2186, 3279, 3511]
        );
    }
}

#[test]
fn common_index_divisors_show_in_the_rows() {
    let cubic = output("search --family cubic-2n --n 100000000 --primes 2 --with index,witness,splitting,common");
    assert!(
        cubic.ends_with("100000000,T^3 - T + 2^100000000,2,T + 1,yes,1,(T^2 + T)/2,\"[[1, 1], [1, 1], [1, 1]]\",yes\n"),
        "{cubic}"
    );
    for (family, expected) in [("cubic-2n", 98), ("quartic-6n", 2 * 98)] {
        let rows = output(&format!("search --family {family} --n 3..100 --primes 1000 --with common"));
        let common: Vec<&str> = rows.lines().filter(|line| line.ends_with(",yes,yes")).collect();
        assert_eq!(common.len(), expected);
        assert!(common[0].starts_with("3,"));
    }
    let outcome = Folder::new().ok("search --family selmer --n 999999000..1e9 --primes 200 --with index,splitting");
    assert!(outcome.out.lines().count() > 1 && outcome.out.lines().skip(1).all(|line| line.ends_with(",yes,1,")));
    assert!(outcome.err.contains("left empty as too large"));
}

fn assert_fields(table: &str) {
    for row in table.lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        let (f, field) = (cells[0], json(&format!("field '{}'", cells[0])));
        assert_eq!((&field["field_discriminant"], &field["proved"]), (&cells[1].into(), &true.into()), "{f}");
        assert_eq!(field["index"].as_str().unwrap_or(""), cells[2], "{f}");
        if !cells[3].is_empty() {
            let pairs = |p| {
                json(&format!("split '{f}' --p {p}"))["primes"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|q| serde_json::json!([q["e"], q["f"]]))
                    .collect()
            };
            assert_eq!(
                Value::Array([2, 3, 5].map(pairs).map(Value::Array).to_vec()),
                serde_json::from_str::<Value>(cells[3]).unwrap(),
                "{f}"
            );
            assert_eq!(field["common_index_divisors"], serde_json::from_str::<Value>(cells[4]).unwrap(), "{f}");
        }
    }
}

#[test]
fn textbook_fields() {
    assert_fields(&fixture("cases/textbook-fields.tsv"));
}

#[test]
#[ignore = "needs a table that is not part of the project: set DEDEKIND_HARD_FIELDS for tests/run.sh"]
fn hard_fields() {
    assert_fields(&std::fs::read_to_string(project(&std::env::var("DEDEKIND_HARD_FIELDS").unwrap())).unwrap());
}

#[test]
fn every_list_layout_is_searched_with_its_labels() {
    let folder = Folder::new();
    for file in std::fs::read_dir(project("tests/fixtures/formats")).unwrap().map(|entry| entry.unwrap().path()) {
        let rows = folder.ok(&format!("search --input - --primes all < '{}'", file.display())).out;
        assert_eq!(without(&rows, &["label"])[1..], ["2,T^3 + T - 6,2,T + 1,yes", "3,T^3 - T^2 + 2*T + 8,2,T,yes"]);
        assert_eq!(rows.contains("3.1.503.1"), file.file_name().unwrap().to_string_lossy().starts_with("lmfdb"));
    }
}

/// Families from the literature, with the parameters and the prime of every row. Each table is a test of its own.
macro_rules! zoo {
    ($($name:ident)*) => {
        $(#[test]
        fn $name() {
            assert_zoo_table(&stringify!($name).trim_start_matches("zoo_").replace('_', "-"));
        })*

        #[test]
        fn every_table_of_the_zoo_has_a_test() {
            assert_eq!(zoo_jobs().len(), [$(stringify!($name)),*].len());
        }
    };
}

zoo!(zoo_quadrinomial zoo_k_bonacci zoo_moving_coefficient zoo_power_coefficient zoo_quadratic_in_power
    zoo_cubic_in_power zoo_reciprocal zoo_shifted_power zoo_two_bases zoo_iterates zoo_truncated_exponential
    zoo_chebyshev zoo_pure zoo_far_quadrinomial zoo_far_pisot);

fn zoo_jobs() -> serde_json::Map<String, Value> {
    serde_json::from_str(&fixture("cases/zoo/jobs.json")).unwrap()
}

fn assert_zoo_table(name: &str) {
    let quoted: Vec<String> = zoo_jobs()[name].as_array().unwrap().iter().map(Value::to_string).collect();
    let found = without(&search(&quoted.join(" ")), &["polynomial", "repeated_factor", "irreducible"]);
    assert_eq!(found, fixture(&format!("cases/zoo/{name}.csv")).lines().collect::<Vec<_>>());
}

#[test]
fn binomials_get_their_columns_at_any_degree() {
    let cells = |f: &str, p: u64| {
        let rows = output(&format!("search --poly '{f}' --primes {p}..{p} --with index,splitting,common"));
        rows.split_once(",yes,").unwrap().1.trim_end().to_string()
    };
    assert_eq!(cells("x^1002 - 12", 2), "751,\"[[1002, 1]]\",no");
    // 2 has the order 5003 modulo 10007.
    assert_eq!(cells("x^20014 - 5", 2), "10007,\"[[1, 2], [1, 10006], [1, 10006]]\",no");
    for (f, p) in [("x^(2^59) - 12", 2), ("x^(3^37) - 54", 3), ("x^(10^18) - 2*5^5", 5)] {
        assert!(!cells(f, p).contains(",,") && cells(f, p).ends_with("]]\",no"), "{f}: {}", cells(f, p));
    }
}

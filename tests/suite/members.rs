//! `dedekind members`: its cells, its conditions and its files.

use crate::common::{BACKENDS, Folder, output, pari};
use dedekind::{Cell, MemberColumn, Search, Status, StoredMembers};
use serde_json::Value;

const ALL_COLUMNS: &str =
    "degree,signature,polynomial-discriminant,field-discriminant,index,field-index,ramified,galois";
const QUARTICS: &str = "members 'x^4 + b*x^2 + d' --param b=-12..12 --param d=-12..12";

fn objects(arguments: &str) -> Vec<Value> {
    output(&format!("{arguments} --format jsonl")).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// As PARI prints it.
fn printed(cell: &Value) -> String {
    match cell {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(entries) => format!("[{}]", entries.iter().map(printed).collect::<Vec<_>>().join(", ")),
        other => other.to_string(),
    }
}

#[test]
fn cells_agree_with_pari() {
    for family in [
        "'T^4 + a*T^2 + b' --param a=-9..9 --param b=-16..16:2",
        "'T^3 + a*T + 4*b' --param a=-300..300 --param b=54",
        "'T^n + a*T^2 + 2^40*b' --n 3..7 --param a=-8,0,12 --param b=-3,0,27",
        "'T^6 + a*T^5 - 7*T^4 + b*T^3 + 9*T^2 - 2' --param a=-3..3 --param b=-8..8:4",
        "'a*T^3 + b*T^2/2 - 4*T + 6' --param a=-4..4 --param b=-3..3",
        "'a*T^n + b' --n 0..8 --param a=-1,0,1,12 --param b=-18,0,1,49",
        "'polhermite(n, T)' --n 1..8 --factors",
    ] {
        let rows = objects(&format!("members {family} --with {ALL_COLUMNS} --effort 4"));
        let call = |row: &Value| format!("member_cells(Pol({}, T))\n", printed(&row["polynomial"]));
        let expected = pari(&rows.iter().map(call).collect::<String>());
        let headings = [
            "degree",
            "signature",
            "polynomial_discriminant",
            "field_discriminant",
            "index",
            "ramified_primes",
            "galois_label",
        ];
        assert_eq!(rows.len(), expected.len());
        for (row, expected) in rows.iter().zip(expected) {
            assert_eq!(headings.map(|heading| printed(&row[heading])).join(";"), expected, "{row}");
        }
    }
}

#[test]
fn signatures_of_high_degree_agree_with_pari() {
    for family in ["'T^n - 7*T^3 + 5*T + 2'", "'T^n - 2*(9*T - 1)^2'", "'n!*pollaguerre(n, 0, T)'"] {
        let rows = objects(&format!("members {family} --n 9,12,31,40 --with signature --effort 0"));
        let script: String =
            rows.iter().map(|row| format!("print(polsturm({}))\n", printed(&row["polynomial"]))).collect();
        assert_eq!(rows.iter().map(|row| printed(&row["signature"][0])).collect::<Vec<_>>(), pari(&script));
    }
}

#[test]
fn statuses_and_field_indices_are_those_of_a_search() {
    let folder = Folder::new();
    for family in ["'T^n + a*T + 8*b' --n 2..6 --param a=-9..9 --param b=-4..4", "simplest-cubic --n 1..3e4"] {
        let hits = folder.ok(&format!("search {family} --primes all --members status.csv --force --with common")).out;
        for backend in BACKENDS {
            assert!(folder.ok(&format!("members {family} {backend}")).out == folder.read("status.csv"), "{family}");
        }
        let up_to_polynomial = |line: &str| line[..line.find(",T").unwrap()].to_string();
        let mut common: Vec<String> =
            hits.lines().filter(|line| line.ends_with("yes,yes")).map(up_to_polynomial).collect();
        common.dedup();
        let kept = folder.ok(&format!("members {family} --keep 'field_index > 1'")).out;
        assert_eq!(kept.lines().skip(1).map(up_to_polynomial).collect::<Vec<_>>(), common);
    }
    assert!(output("members 'T^3 - T^2 - 2*T - 8' --with field-index").ends_with("not_maximal,2\n"));
}

#[test]
fn a_condition_keeps_the_rows_that_meet_it() {
    let all = objects(&format!("{QUARTICS} --with {ALL_COLUMNS}"));
    let number = |row: &Value, heading: &str| row[heading].as_i64();
    let is_field = |row: &Value| !row["galois_group"].is_null();
    type Test<'a> = &'a dyn Fn(&Value) -> bool;
    let cases: [(&str, Test); 12] = [
        (r#"index == 1 && galois == "C4""#, &|row| row["index"] == 1 && row["galois_group"] == "C4"),
        (r#"galois != "4t3""#, &|row| is_field(row) && row["galois_label"] != "4T3"),
        (r#"!("C2 x C2" == galois_group || b > 0)"#, &|row| {
            is_field(row) && row["galois_group"] != "V4" && number(row, "b") <= Some(0)
        }),
        (r#"status == "reducible" or index > 8"#, &|row| {
            row["status"] == "reducible" || number(row, "index") > Some(8)
        }),
        ("index <= 2", &|row| number(row, "index").is_some_and(|index| index <= 2)),
        ("d != 0 && index % d == 0", &|row| number(row, "index").is_some_and(|i| i % number(row, "d").unwrap() == 0)),
        ("signature == [4, 0]", &|row| row["signature"][0] == 4),
        ("signature[2] == 1 && degree == 4", &|row| row["signature"][1] == 1),
        ("ramified_primes == [3, 2]", &|row| printed(&row["ramified_primes"]) == "[2, 3]"),
        ("#ramified_primes == 1", &|row| row["ramified_primes"].as_array().is_some_and(|primes| primes.len() == 1)),
        ("field_discriminant^9 < 1e27 && polynomial_discriminant > 0", &|row| {
            number(row, "field_discriminant").is_some_and(|d| (1..1000).contains(&d))
        }),
        (r#"polynomial == "x^4+1""#, &|row| row["polynomial"] == "T^4 + 1"),
    ];
    for (condition, holds) in cases {
        let expected: Vec<Value> = all.iter().filter(|row| holds(row)).cloned().collect();
        assert!(!expected.is_empty() && expected.len() < all.len(), "{condition}");
        assert_eq!(objects(&format!("{QUARTICS} --with {ALL_COLUMNS} --keep '{condition}'")), expected, "{condition}");
    }
    let large = output("members cubic-2n --n 38..42 --keep 'polynomial_discriminant < -27*2^80' --with degree");
    assert_eq!(large.lines().map(|line| &line[..2]).collect::<Vec<_>>(), ["n,", "41", "42"]);
}

#[test]
fn a_bad_condition_is_refused_with_the_choices() {
    let folder = Folder::new();
    for (condition, cause) in [
        ("indx == 1", "unknown column 'indx': choose from b, d, polynomial, status, degree"),
        ("field-discriminant > 0", "field_discriminant"),
        (r#"galois == "C44""#, "unknown group 'C44': choose from C1, C2, C3, S3, C4, V4"),
        (r#"galois == "4T6""#, "unknown group"),
        ("galois == 4", "galois is not a number: compare it by == or != with one of these in quotes: C1"),
        (r#"galois < "S4""#, "is not a number"),
        ("galois", "is not a number"),
        ("galois == C4", "write a text in quotes"),
        (r#"index == "C4""#, "is not a number"),
        (r#"status == "monogenic""#, "unknown status 'monogenic': choose from maximal"),
        ("signature == 2", "signature[1]"),
        ("signature == [4]", "two numbers"),
        (r#"galois == "C4"#, "never closed"),
        ("index = 1", "write == to compare"),
        ("q > 1", "'q' is not a parameter"),
        ("", "expected a number"),
    ] {
        folder.fails(&format!("{QUARTICS} --output out.csv --keep '{condition}'"), 2, cause);
    }
    folder.fails(&format!("{QUARTICS} --with galios"), 2, "choose from degree, signature");
    folder.fails(&format!("{QUARTICS} --primes 100"), 2, "all primes");
    folder.fails("members 'T^2 + index' --param index=1..3", 2, "cannot use the parameter 'index'");
    assert_eq!(folder.script("ls").out, "");
    folder.ok("search 'T^2 + index' --param index=1..3");
}

#[test]
fn what_is_not_proved_stays_empty_and_is_counted() {
    let folder = Folder::new();
    let hard = "members 'T^2 + T + (1 - (2^107 - 1)*(2^127 - 1)*a)/4' --param a=-3,9 --effort 0";
    let outcome = folder.ok(&format!("{hard} --with index,field-discriminant,field-index,galois"));
    assert!(outcome.out.contains(",unknown,,,1,C2,2T1\n") && outcome.out.ends_with(",not_maximal,,,1,C2,2T1\n"));
    assert!(outcome.err.contains("not covered: 4 cells, left empty as their discriminants were not fully factored"));
    for condition in ["index == 1", r#"status == "maximal""#] {
        let outcome = folder.ok(&format!("{hard} --keep '{condition}'"));
        assert!(outcome.out.lines().count() == 1 && outcome.err.contains("not covered: a = -3: --keep is not decided"));
        assert!(outcome.err.contains("rows: 0 of 2 members; 1 fail the condition"), "{}", outcome.err);
    }
    let outcome = folder.ok("members selmer --n 5,1e6 --with degree,signature,index,galois");
    assert!(
        outcome.out.ends_with("1000000,T^1000000 - T - 1,undecided,1000000,\"[2, 499999]\",,,\n"),
        "{}",
        outcome.out
    );
    assert!(outcome.err.contains("not covered: n = 1000000: the discriminant is too large"));
    let outcome = folder.ok("members 'T^2 + 6/n' --n 0..1 --with degree");
    assert!(outcome.out.contains("\n0,,undefined,\n") && outcome.err.contains("n = 0: division by zero"));
    let imprimitive = "members 'T^12 + T^2 + 3' --keep";
    for (condition, rows, is_open) in [(r#"!= "S12""#, 1, false), (r#"== "C4""#, 0, false), (r#"== "D6""#, 0, true)] {
        let outcome = folder.ok(&format!("{imprimitive} 'galois {condition}'"));
        assert_eq!((outcome.out.lines().count() - 1, outcome.err.contains("not decided")), (rows, is_open));
    }
}

/// At this effort, factoring one of these discriminants would take hours.
#[test]
fn a_member_that_fails_a_cheap_test_is_not_factored() {
    for condition in ["n < 0", "signature[1] > 2", r#"galois == "A300""#] {
        let command =
            format!("members selmer --n 300..302 --effort 12 --with index --keep 'index == 1 && {condition}'");
        assert!(Folder::new().ok(&command).err.contains("rows: 0 of 3 members; 3 fail the condition"));
    }
}

#[test]
fn shards_merge_and_verify() {
    let folder = Folder::new();
    for format in ["csv", "jsonl"] {
        let job = format!("{QUARTICS} --factors --with {ALL_COLUMNS} --keep 'b != 3' --format {format}");
        let whole = folder.ok(&job);
        (1..=3).for_each(|i| drop(folder.ok(&format!("{job} --shard {i}/3 --output part-{i}.{format}"))));
        let merged = folder.ok(&format!("merge part-*.{format} --output all.{format}"));
        assert_eq!(folder.read(&format!("all.{format}")), whole.out);
        assert!(merged.err.lines().take(5).eq(whole.err.lines().take(5)), "{}", merged.err);
        assert!(folder.ok(&format!("verify all.{format}")).out.contains("matches its run record"));
    }
    folder.fails(&format!("{QUARTICS} --output all.csv"), 2, "another job");
    for (right, wrong, cause) in [
        (",C4,", ",D4,", "galois_group is wrong"),
        (",maximal,", ",not_maximal,", "status should be maximal"),
        (",2000,", ",500,", "discriminant is wrong"),
        ("[2, 5]", "[2]", "ramified_primes is wrong"),
    ] {
        folder.write("changed.csv", folder.read("all.csv").replacen(right, wrong, 1));
        folder.fails("verify changed.csv", 1, cause);
    }
}

#[test]
fn an_interrupted_run_resumes_to_the_same_bytes() {
    let folder = Folder::new();
    let job = "members 'T^4 + a*T + b' --param a=-99..99 --param b=-99..99 --with galois --keep 'index > 1'";
    assert_eq!(folder.interrupt(job, "INT"), Some(130));
    assert!(folder.ok(&format!("{job} --output out.csv")).err.contains("resuming"));
    assert!(folder.read("out.csv") == folder.ok(job).out);
}

#[test]
fn a_list_keeps_its_labels_and_the_library_reads_its_rows_back() {
    let folder = Folder::new();
    folder.write("list.csv", "label,polynomial\n=first,x^3 - 2\nsecond,x^2/3 + 1/2\n");
    folder.ok("members --input list.csv --with polynomial-discriminant,galois --output out.csv");
    let rows: Vec<_> = StoredMembers::open(folder.path("out.csv")).unwrap().map(Result::unwrap).collect();
    assert_eq!((rows[0].label.as_deref(), rows[1].status), (Some("=first"), Status::NotMonic));
    assert!(
        matches!(rows[1].cell(MemberColumn::PolynomialDiscriminant), Some(Cell::Fraction(x)) if x.to_string() == "-2/3")
    );
    folder.ok("verify out.csv");
    assert_eq!(folder.ok(r#"members --input list.csv --keep 'label == "second" || row > 2'"#).out.lines().count(), 2);
    let members = Search::polynomial("T^2 - p").parameter("p", 2..=5).members().with(MemberColumn::Index);
    assert_eq!(members.headings(), ["param_p", "polynomial", "status", "index"]);
    assert_eq!(members.keep("p > 3 && param_p < 5").rows().unwrap().0[0].status, Status::Reducible);
}

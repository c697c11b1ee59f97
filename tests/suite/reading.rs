//! Lists and pasted polynomials mean what their writers meant, or draw a warning or a refusal.

use crate::common::{Folder, Outcome, fixture, json, output, project};
use serde_json::Value;
use std::io::Write;

fn warns(outcome: &Outcome) -> bool {
    outcome.err.lines().any(|line| line.starts_with("warning:"))
}

/// The polynomials of a search, as its file of members lists them.
fn members(folder: &Folder, subject: &str) -> (Value, Outcome) {
    let outcome = folder.run(&format!("search {subject} --primes 50 --format jsonl --output /dev/null --members -"));
    let polynomial = |line: &str| serde_json::from_str::<Value>(line).unwrap()["polynomial"].clone();
    (Value::Array(outcome.out.lines().map(polynomial).collect()), outcome)
}

#[test]
fn every_case_of_the_reading_tables() {
    let table = |name: &str| serde_json::from_str::<Vec<Value>>(&fixture(name)).unwrap();
    let cases = [table("cases/reading.json"), table("cases/pasted.json")].concat();
    assert_eq!(cases.len(), 18 + 27);
    for case in cases {
        let folder = Folder::new();
        let family = |key: &str| members(&folder, &format!("--poly '{}' --n 7..11", case[key].as_str().unwrap()));
        let ((found, outcome), expected) = match case["list"].as_str() {
            Some(list) => {
                folder.write("list", list);
                let arguments = case["args"].as_array().into_iter().flatten().map(|text| format!(" {text}"));
                (members(&folder, &format!("--input list{}", String::from_iter(arguments))), case["members"].clone())
            }
            None => (family("poly"), family("means").0),
        };
        if expected.is_null() || case["name"] == "thousands separator" {
            assert_eq!(outcome.code, 2, "{case}");
        } else if case["name"] == "tables side by side" {
            assert!(warns(&outcome) && outcome.err.contains("line 2, 3: x^2-5"), "{}", outcome.err);
        } else {
            assert_ne!(expected, Value::Array(Vec::new()), "{case}");
            assert_eq!((outcome.code, found), (0, expected), "{case}: {}", outcome.err);
            // The argument of polredabs in the transcript is no member.
            let is_doubtful = case["warns"] == true || case["name"] == "gp transcript";
            assert_eq!(warns(&outcome), is_doubtful, "{case}: {}", outcome.err);
        }
    }
}

/// A workbook with these sheets, each given by the XML of its rows.
fn workbook(sheets: &[&str]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let mut add = |name: &str, content: String| {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    };
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let each = |line: &dyn Fn(usize) -> String| (0..sheets.len()).map(line).collect::<String>();
    let link =
        |id: usize, to: &str, at: &str| format!(r#"<Relationship Id="r{id}" Type="{kind}/{to}" Target="{at}"/>"#);
    add("_rels/.rels", format!("<Relationships>{}</Relationships>", link(0, "officeDocument", "xl/workbook.xml")));
    let links = each(&|i| link(i, "worksheet", &format!("worksheets/{i}.xml")));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    let names = each(&|i| format!(r#"<sheet name="S{i}" sheetId="{i}" r:id="r{i}"/>"#));
    add("xl/workbook.xml", format!(r#"<workbook xmlns:r="{kind}"><sheets>{names}</sheets></workbook>"#));
    for (i, rows) in sheets.iter().enumerate() {
        add(&format!("xl/worksheets/{i}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"));
    }
    zip.finish().unwrap().into_inner()
}

fn row(number: usize, cells: &[&str]) -> String {
    let cell = |(column, text): (char, &&str)| match text.parse::<f64>() {
        Ok(_) => format!(r#"<c r="{column}{number}"><v>{text}</v></c>"#),
        Err(_) => format!(r#"<c r="{column}{number}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    format!(r#"<row r="{number}">{}</row>"#, ('B'..).zip(cells).map(cell).collect::<String>())
}

#[test]
fn workbooks_and_packed_files() {
    let folder = Folder::new();
    let [sheet, packed] = ["table.xlsx", "table.csv.gz"].map(|name| project("tests/fixtures/cases").join(name));
    let plain = folder.script(&format!("gunzip < '{}' | dedekind search --input - --primes all", packed.display()));
    assert!(plain.err.contains("members: 5") && plain.out.contains("\n2,pure cubic,T^3 - 10,3,"), "{}", plain.err);
    for path in [sheet, packed] {
        let outcome = folder.ok(&format!("search --input - --primes all < '{}'", path.display()));
        assert!(outcome.out == plain.out && !warns(&outcome), "{}", outcome.err);
        folder.write("cut", &std::fs::read(path).unwrap()[..100]);
        folder.fails("search --input cut", 2, "cut short");
    }
    let first = row(2, &["label", "polynomial"]) + &row(3, &["a, b", "x^3 - 10"]);
    folder.write("book", workbook(&[&first, &row(1, &["1", "2", "3"]), &row(1, &["x^2 - 5"])]));
    let (found, outcome) = members(&folder, "--input book");
    assert_eq!(found, serde_json::json!(["T^3 - 10", "T^2 - 5"]), "{}", outcome.err);
    assert!(outcome.err.contains("warning: the sheet 'S1' is skipped"), "{}", outcome.err);
    folder.write("book", workbook(&[&(row(1, &["a2", "a1", "a0"]) + &row(4, &["1", "0", "12345678901234567"]))]));
    folder.fails("search --input book", 2, "sheet 'S0', row 4, column 4: expected an integer");
}

#[test]
fn a_small_file_that_unpacks_to_a_huge_one_is_refused() {
    let folder = Folder::new();
    folder.script("yes x^2+1 | head -c 10M | gzip > part; for i in $(seq 30); do cat part; done > list.gz");
    folder.fails("search --input list.gz", 2, "too large once unpacked");
    // Its empty cells alone would take 160 MB.
    let rows: String = (1..10_000).map(|i| format!(r#"<row r="{i}"><c r="XFD{i}"><v>1</v></c></row>"#)).collect();
    folder.write("book", workbook(&[&rows]));
    folder.fails("search --input book", 2, "too large once unpacked");
}

#[test]
fn a_family_needs_no_option() {
    let expected = output("search --family selmer --n 125..135 --primes 100");
    for family in ["selmer", "'x^n - x - 1'", "'-1 - x + x^n'"] {
        assert_eq!(output(&format!("search {family} --n 125..135 --primes 100")), expected);
    }
    assert_eq!(output("classes selmer --primes 100"), output("classes --family selmer --primes 100"));
    let table = "'T^2 + a' --primes 2 --of hit";
    assert_eq!(output(&format!("conditions {table}")), output(&format!("conditions --poly {table}")));
    let folder = Folder::new();
    folder.write("list.csv", "n\n130\n10^6");
    assert!(folder.ok("search selmer --input list.csv --primes 100").out.contains("T^130 - T - 1,83,"));
    folder.fails("search list.csv", 2, "--input list.csv");
    folder.fails("search selmar --n 2", 2, "unknown family");
    folder.fails("search selmer --poly x^n+1 --n 2", 2, "cannot be used with");
    folder.fails("search", 2, "required");
}

#[test]
fn one_field_is_spelled_as_in_a_list() {
    let expected = json("field 'T^3 - 10'");
    for spelling in [
        "--poly '-10 + x^3'",
        "'[-10, 0, 0, 1]'",
        "'1 0 0 -10'",
        "'Polrev([-10, 0, 0, 1])'",
        "'Poly(x**3 - 10, x)'",
        "'\"x^3 - 10\"'",
        "'[-300, [1, 0, 0, -10], 1, []]'",
        "'K.<a> = NumberField(x^3 - 10)'",
        "'sage: R.<x> = QQ[]; K.<a> = NumberField(x^3 - 10, embedding=2.15)'",
        "'R<x> := PolynomialRing(Rationals()); K<a> := NumberField(R![-10, 0, 0, 1]);'",
        "'K<a> := ext<Rationals() | x^3 - 10>;'",
        "'K.<a> = QQ.extension(x^3 - 10)'",
        "'K = bnfinit(y^3 - 10, 1);'",
        "'K, a = number_field(x^3 - 20//2, \"a\")'",
        "'Number Field with defining polynomial x^3 - 10 over the Rational Field'",
        "'? x^3 - 10'",
        "'%3 = x^3 - 10'",
        "$'x^3\\n - 10'",
    ] {
        assert_eq!(json(&format!("field {spelling}")), expected, "{spelling}");
    }
    assert_eq!(json("field '[1, 0, 1]'")["field_discriminant"], "-4");
    let basis = json("basis 'T^3 - 10' 1 T '(T^2 + T + 1)/3'");
    for spelling in [
        "'x^3 - 10' '[1, a, 1/3*a^2 + 1/3*a + 1/3]'",
        "--poly 'x^3 - 10' '[ 1, K.1, 1/3*(K.1^2 + K.1 + 1) ]'",
        "'x^3 - 10' '\\{1, \\theta, \\frac{\\theta^2 + \\theta + 1}{3}\\}'",
        "--poly 'K.<w> = NumberField(x^3 - 10)' 1 w '(w^2 + w + 1)/3'",
    ] {
        assert_eq!(json(&format!("basis {spelling}")), basis, "{spelling}");
    }
    assert_eq!(json("ideal 'x^2 + 5' '(2, 1 + a)'")["norm"], "2");
    for (arguments, cause) in [
        ("field $'x^3 - 10\\nx^2 - 5'", "2 polynomials"),
        ("field '[1, 2, 3, 1]'", "Polrev"),
        ("field 'x^3 - 10, 5'", "unexpected ','"),
        ("field 'NumberField(x^3 - 10,000)'", "error"),
        ("field 'NumberField([x^2 - 2, x^2 - 3])'", "error"),
        ("field 'Number Field in b with defining polynomial x^2 - 3 over its base field'", "error"),
        ("field 'K = nfinit(f)'", "in place of its name"),
        ("field 'x^2 + 1' --poly 'x^2 + 2'", "twice"),
        ("basis 'x^3 - 10' '[1, a, b]'", "letter b"),
        ("ideal 'x^2 + 4' '[2, 1 + i]'", "letter i"),
        ("ideal 'x^2 + 4'", "elements are required"),
    ] {
        Folder::new().fails(arguments, 2, cause);
    }
}

#[test]
fn a_name_that_promises_another_format_draws_a_warning() {
    let folder = Folder::new();
    let search = "search selmer --n 2..9 --primes 9 --quiet";
    for (arguments, warning) in [
        (format!("{search} --output a.csv --members a.txt"), ""),
        (format!("{search} --output b.XLSX"), "b.XLSX is written as CSV"),
        (format!("{search} --members c.csv.gz"), "c.csv.gz is written as CSV"),
        (format!("{search} --format jsonl --output d.csv"), "d.csv is written as JSON Lines"),
        ("merge a.csv --output e.jsonl".into(), "e.jsonl is written as CSV"),
        ("plot a.csv --output f.png".into(), "f.png is written as SVG"),
        ("plot a.csv --output g.svg".into(), ""),
    ] {
        let outcome = folder.ok(&arguments);
        assert!(outcome.err.contains(warning) && warns(&outcome) != warning.is_empty(), "{arguments}: {}", outcome.err);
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

#[test]
fn the_parameters_of_a_row_reach_every_file() {
    let folder = Folder::new();
    folder.write("values.csv", "a,b\n0,-10\n-2,8\n1,1\n0,-28\n");
    let job = "search 'x^3 + a*x + b' --input values.csv --primes all";
    folder.ok(&format!("{job} --output hits.csv --members members.csv"));
    let hits = folder.read("hits.csv");
    assert!(hits.starts_with("row,a,b,label,polynomial,p,repeated_factor,irreducible\n1,0,-10,,T^3 - 10,3,"), "{hits}");
    assert!(folder.read("members.csv").contains("\n3,1,1,,T^3 + T + 1,"));
    assert!(folder.ok(&format!("{job} --format jsonl")).out.starts_with("{\"row\":1,\"a\":0,\"b\":-10,"));
    folder.ok("verify hits.csv");
    folder.fails(&format!("{job} --param a=1..2"), 2, "each row gives the parameters their values");
    folder.ok(&format!("{job} --shard 1/2 --output 1.csv"));
    folder.ok(&format!("{job} --shard 2/2 --output 2.csv"));
    assert_eq!(folder.ok("merge 1.csv 2.csv").out, hits);
    let picture = folder.ok("plot hits.csv").out;
    assert!(picture.contains("on 3 members, 75.0000% of all") && picture.contains(">row</text>"), "{picture}");
}

#[test]
fn a_field_with_leading_coefficient_minus_one_has_an_index() {
    assert_eq!(json("field '10 - x^3'")["index"], json("field 'x^3 - 10'")["index"]);
    assert!(output("field '10 - x^3'").contains("\nindex: 3\n"));
}

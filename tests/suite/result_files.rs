//! What is written, and `verify` and `plot` on it.

use crate::common::{Folder, project};

const JOB: &str = "search --family cubic-2n --n 1..400 --primes 1e4 --with index,witness,splitting,common";

#[test]
fn labels_stay_text_and_rows_that_are_not_monic_are_reported() {
    let folder = Folder::new();
    folder.write("list.csv", "label;polynomial\n=1+1;x^2-5\n@x, \"y\";x^2+3\n-3;-2*x^2+1\n<b>;x^2-8\n");
    let outcome = folder.ok("search --input list.csv --primes all --members members.csv");
    let rows = "row,label,polynomial,p,repeated_factor,irreducible\n1,'=1+1,T^2 - 5,2,T + 1,yes\n2,\"'@x, \
                \"\"y\"\"\",T^2 + 3,2,T + 1,yes\n4,<b>,T^2 - 8,2,T,yes\n";
    assert_eq!(outcome.out, rows);
    assert!(
        outcome.err.contains("row 3 (line 4) is not monic")
            && folder.read("members.csv").contains("3,'-3,-2*T^2 + 1,not_monic\n")
    );
    let first = folder
        .ok("search --input list.csv --format jsonl --with index,splitting,common")
        .out
        .lines()
        .next()
        .unwrap()
        .parse::<serde_json::Value>();
    let expected = serde_json::json!({
        "row": 1, "label": "=1+1", "polynomial": "T^2 - 5", "p": 2, "repeated_factor": "T + 1", "irreducible": "yes",
        "index_valuation": 1, "splitting": [[1, 2]], "common_index_divisor": false,
    });
    assert_eq!(first.unwrap(), expected);
}

#[test]
fn verify_names_the_rows_that_fail() {
    let folder = Folder::new();
    folder.ok(&format!("{JOB} --output good.csv"));
    for (from, to, cause) in [
        (",2,T + 1,", ",2,T,", "should be T + 1"),
        (",2,T + 1,", ",3,T + 1,", "does not divide"),
        (",2,T + 1,", ",4,T + 1,", "not a proved prime"),
        (",2,T + 1,", ",1.3E+06,T + 1,", "rounded"),
        (",yes,1,", ",yes,2,", "index_valuation"),
        (",yes,1,", ",no,1,", "reducible"),
        ("T^3 - T + 4,", "T^3 - T + ,", "cannot read"),
    ] {
        folder.write("bad.csv", folder.read("good.csv").replacen(from, to, 1));
        let outcome = folder.run("verify bad.csv");
        assert!(
            outcome.code == 1
                && outcome.err.contains(cause)
                && outcome.err.matches("FAILED: row 1, line 2").count() == 1,
            "{}",
            outcome.err
        );
    }
    folder.write("bad.jsonl", folder.ok(&format!("{JOB} --format jsonl")).out.replacen(":2,", ":NaN,", 1));
    folder.fails("verify bad.jsonl", 2, "line 1");
    folder.script("sed -i 5d good.csv");
    folder.fails("verify good.csv", 1, "does not match its run record");
}

#[test]
fn verify_reads_what_a_spreadsheet_saves() {
    let folder = Folder::new();
    folder.ok("search --poly 'T^2 - a*1000003^2' --param a=-3..3 --primes all --output out.csv");
    let (original, utf16) =
        (folder.read("out.csv"), |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    let quoted: String = original.lines().map(|line| format!("\"{}\"\r\n", line.replace(',', "\";\""))).collect();
    for saved in [
        format!("\u{feff}My search,,,,\n\n{}\n,,,,\n", original.replace(",1000003,", ",\"1,000,003\",")).into_bytes(),
        utf16(format!(
            "\u{feff}{}",
            original.replace(',', "\t").replace("\t2\t", "\t2.0\t").replace("1000003\t", "1.000003E+06\t")
        )),
        quoted.to_uppercase().replace('-', "\u{2212}").into_bytes(),
    ] {
        folder.write("out.csv", saved);
        assert!(folder.ok("verify out.csv").out.contains("matches its run record"));
    }
    for (job, name) in [(JOB, "full.jsonl"), ("search --family selmer --n 2..9", "empty.jsonl")] {
        folder.ok(&format!("{job} --format jsonl --output {name}"));
        assert!(folder.ok(&format!("verify {name}")).out.contains("matches its run record"));
        assert!(folder.ok(&format!("plot {name}")).out.ends_with("</svg>\n"));
    }
}

#[test]
fn the_kept_results_are_intact() {
    let files = std::fs::read_dir(project("data/results")).unwrap().map(|entry| entry.unwrap().path());
    let results: Vec<_> = files.filter(|path| path.extension().is_some_and(|ending| ending == "csv")).collect();
    assert!(results.len() >= 2);
    for path in results {
        assert!(Folder::new().ok(&format!("verify '{}'", path.display())).out.contains("matches its run record"));
    }
}

#[test]
fn only_a_verbose_summary_speaks_of_the_workings() {
    let summary =
        |option: &str| Folder::new().ok(&format!("search --family selmer --n 2..500 --backend gpu {option}")).err;
    let (plain, verbose) = (summary(""), summary("--verbose"));
    for word in ["exact path", "screened", "candidate", "invocations"] {
        assert!(verbose.contains(word) && !plain.contains(word), "{word}: {plain}");
    }
}

#[test]
fn a_plot_stays_small_and_keeps_text_as_text() {
    let (folder, mut rows) = (Folder::new(), String::from("<n>&,polynomial,p\n"));
    rows.extend((1..1_000_000u64).map(|n| format!("{},T,{}\n", n * n, 2 + (n * 7919 % 1000).pow(3))));
    folder.write("<big>.csv", rows);
    folder.ok("plot '<big>.csv' --output big.svg");
    let svg = folder.read("big.svg");
    assert!(
        svg.len() < 200_000
            && svg.contains("&lt;big&gt;.csv")
            && svg.contains("&lt;n&gt;&amp;")
            && svg.contains("999999 hits")
    );
    for job in [
        "--family selmer --n 130",
        "--family selmer --n 2..9",
        "--poly 'T^2 + a*T + b' --param a=-3..3 --param b=-3..3",
        "--poly 'T^2 + 4'",
    ] {
        folder.ok(&format!("search {job} --output small.csv --force"));
        folder.ok("plot small.csv --output big.svg");
        assert!(!folder.read("big.svg").contains("NaN") && !folder.read("big.svg").contains("inf"), "{job}");
    }
    folder.fails("plot small.csv --output '<big>.csv'", 2, "--force");
}

use super::{CoefficientOrder, ListOptions, PolynomialList, shortcut};
use crate::arith::rng::Rng;
use crate::family::evaluate;
use crate::family::member::Member;
use crate::family::syntax::parser;

const CUBICS: [&str; 3] = ["T^3 - T^2 + 1", "T^3 + T - 6", "T^3 - T^2 + 2*T + 8"];

fn read_with(bytes: &[u8], options: &ListOptions) -> Result<Vec<(String, String)>, String> {
    let list = PolynomialList::read(bytes, "list", options).map_err(|error| error.to_string())?;
    Ok((0..list.len()).map(|row| (list.label(row).to_string(), list.member(row).to_string())).collect())
}

fn read(text: &str) -> Result<Vec<(String, String)>, String> {
    read_with(text.as_bytes(), &ListOptions::default())
}

fn polynomials(text: &str) -> Vec<String> {
    read(text).unwrap_or_else(|error| panic!("{text}: {error}")).into_iter().map(|(_, f)| f).collect()
}

fn samples() -> Vec<(String, String)> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/formats"))
        .unwrap()
        .map(|entry| entry.unwrap());
    let mut samples: Vec<_> = files
        .map(|file| (file.file_name().into_string().unwrap(), std::fs::read_to_string(file.path()).unwrap()))
        .collect();
    samples.sort();
    samples
}

#[test]
fn every_layout_gives_the_same_cubics_in_every_encoding() {
    assert_eq!(samples().len(), 24);
    for (name, text) in samples() {
        let labels = if name.starts_with("lmfdb") { ["3.1.23.1", "3.1.244.1", "3.1.503.1"] } else { [""; 3] };
        let expected: Vec<_> = labels.into_iter().map(String::from).zip(CUBICS.map(String::from)).collect();
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let variants = [
            text.clone().into_bytes(),
            format!("\u{feff}{}", text.replace('\n', "\r\n\r\n")).into_bytes(),
            text.replace('\n', "\r").trim_end().into(),
            text.replace('-', "\u{2212}").into_bytes(),
            text.to_uppercase().into_bytes(),
            [b"Corps cubiques, \xe9t\xe9 2024\n\n", text.as_bytes()].concat(),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
        ];
        for (i, bytes) in variants.iter().enumerate() {
            assert_eq!(read_with(bytes, &ListOptions::default()).as_ref(), Ok(&expected), "{name}, variant {i}");
        }
    }
}

#[test]
fn tables_with_any_separator_and_any_choice_of_columns() {
    for text in [
        "My cubics\nsep=;\nDisc;Name;Polynomial\n-23;a, b;x^3-x^2+1\n;;\n-244;c;x^3+x-6\n-503;d;\"x^3-x^2+2x+8\"\n",
        "a|x^3-x^2+1\nb|x^3+x-6\n#3|x^3-x^2+2x+8",
        "\tf\n\tx^3-x^2+1\n\tx^3+x-6\n\tx^3-x^2+2x+8",
        "1,-1,0,1\n1,0,1,-6\n1,-1,2,8",
        "1 0 -1 1\n-6 1 0 1\n8 2 -1 1",
        "K1 [1, 0, -1, 1]\nK2 [-6, 1, 0, 1]\nK3 [8, 2, -1, 1]",
        "[[1, 0, -1, 1], [-6, 1, 0, 1], [8, 2, -1, 1]]",
        "%1 = x^3-x^2+1\nf := x^3+x-6;\n(x^2+2)*(x-1)+10,",
        "R<x> := PolynomialRing(Integers());\nfields := [x^3-x^2+1, x^3+x-6,\n // the last\n x^3-x^2+2*x+8];",
        "# LMFDB\ncolumns = [\"class_group\", \"coeffs\"]\ndata = [[[2, 2, 1], [1, 0, -1, 1]], [[], [-6, 1, 0, 1]], \
         [[], [8, 2, -1, 1]]]",
        "Körper,Polynom\n\"two\nlines\",x^3-x^2+1\nb,x^3+x-6\nc,x^3-x^2+2x+8",
    ] {
        assert_eq!(polynomials(text), CUBICS, "{text}");
    }
    assert_eq!(read("name,poly\n\"a \"\"b\"\", c\",x^2+1").unwrap()[0].0, "a \"b\", c");
    assert_eq!(read("name,poly\na;b\tc,x^2+1").unwrap()[0].0, "a;b\tc");
    let options = ListOptions { encoding: Some("cp1251".into()), ..Default::default() };
    assert_eq!(read_with(b"\xcf\xee\xeb\xe5,x^2+1", &options).unwrap()[0].0, "Поле");
    assert_eq!(read_with(b"No\xeb G\xc3\xbcl,x^2+1", &Default::default()).unwrap()[0].0, "Noë Gül");
    let options = ListOptions { column: Some("2".into()), ..Default::default() };
    assert_eq!(read_with(b"x^2+1,x^2+2", &options).unwrap()[0].1, "T^2 + 2");
}

#[test]
fn nothing_is_dropped_in_silence() {
    let cubic = &["T^3 - 10"][..];
    let both = &["T^3 - 10", "T^2 - 5"][..];
    for (text, members, note) in [
        (
            "label,poly\na,\nb,NA\nc,x^3-10\nd,None\ne,\"\"\nf,\\N",
            cubic,
            "warning: a row has no polynomial, and is skipped: line 2, 3, 5, 6, 7 (5 in all)",
        ),
        ("k1|NULL\nk2|x^3-10", cubic, "warning: a row has no polynomial"),
        ("k1,\nk2,x^3-10", cubic, "warning: a row has no polynomial"),
        ("k1 \\N\nk2 [-10,0,0,1]\nk3 NA", cubic, "line 1, 3"),
        ("\\N\nx^3-10\nnan", cubic, "line 1, 3"),
        ("[null, \"x^3-10\", None]", cubic, "(2 in all)"),
        ("data = [[\"a\", None], [\"b\", [-10, 0, 0, 1]]]", cubic, "warning: a row has no polynomial"),
        ("{\"f\": \"x^3-10\"}\n{\"f\": null}\n{\"label\": \"c\"}", cubic, "line 2, 3"),
        ("label,poly\nstr,object\na,x^3-10", cubic, "types of the columns"),
        ("label,poly\na,x^3-10\nlabel,poly\nb,x^2-5", both, "repeated header"),
        ("label,poly\na,x^3-10\n# 2,x^2-5", cubic, "warning: skipped as a comment"),
        ("// 1\tx^2-5\nb\tx^3-10", cubic, "warning: skipped as a comment"),
        ("x^3\n- 10\nx^2 -\n5", both, "goes on from the line before: line 2, 4"),
        ("x^3 - 1\\\n0\nf(x) =\n  x^2 - 5", both, "goes on"),
        ("label,poly\na,x^3\n  - 10\nb,x^2 - 5", both, "goes on"),
        ("poly,label\nx^3\n  - 10,a\nx^2 - 5,b", both, "goes on"),
        ("x^3 - 4\n  - 6", cubic, "warning: joined"),
        ("(x + 1)^3 - 3*(x^2\n + x) - 11", cubic, "goes on"),
        ("-10 + x^3\n-5 + x^2", both, ""),
        ("x^3 - 10\n    x^2 - 5", both, "may go on from the line before"),
        ("data = [[-10,0,0,1]]\nh = [1,2,1]", cubic, "warning: skipped"),
        ("R.<x> = QQ[]\nlabels = [\"a\", \"b\"]\npolys = [x^3 - 10, x^2 - 5]", both, "line 1, 2"),
        (" label | coeffs\n-------+-------\n a | {-10,0,0,1}\n(1 row)", cubic, "end of a database"),
        ("label,coeffs\na,\"-10,0,0,1\"", cubic, ""),
        ("{\"label\": \"a\", \"c\": [-10,0,0,1]}", cubic, "is taken: c"),
        ("Out[1]= {-10 + x^3, (* real *) -5 + x^2}", both, ""),
        ("$x^3~-~10$ % pure\nf(x) &= x^2 - 5 \\\\", both, ""),
        ("{@ x^3 - 10, x^2 - 5 @}", both, ""),
        ("x^3 - 10\n+x^2 - 5", both, "warning: read as a polynomial of its own"),
        ("x^3 - 10\n-x^2 + 5", &["T^3 - 10", "-T^2 + 5"], ""),
        ("x^3 - 10\n2x^2 + 5", &["T^3 - 10", "2*T^2 + 5"], "warning: row 2 (line 2) is not monic"),
        ("- x^3 - 10\n- x^2 - 5", both, "warning: the dash"),
        ("data = [x^3 - 10]; data = [x^2 - 5]", both, ""),
        ("data = [x^3 - 10]\nprint(data)\nmore = [\n x^2 - 5]", both, "below the data, and skipped: line 2"),
        ("data = [x^3 - 10]\nx^2 - 5", both, ""),
        ("data = [x^3 - 10]\ndata.append(x^2 - 5)", cubic, "warning: skipped"),
        ("Let f be x^2 - 5\nx^3 - 10", cubic, "warning: skipped"),
        ("x^3 - 10,300\nx^2 - 5,20", both, "warning: a separator"),
        ("x^3\t- 10", &["T^3"], "warning: a separator"),
        ("poly,disc,h\nx^3 - 10,300,1", cubic, "are not used: disc, h"),
        ("[-12,345, 1]", &["T^2 + 345*T - 12"], "no comma separates thousands"),
        ("x^3 - 10\nN", &["T^3 - 10", "T"], "is read as the polynomial T"),
        ("label,poly\na,x^3 - 10\n,+ x^2 - 5", both, "may go on from the line before: line 3"),
        ("| k | f |\n|-|-|\n| a | x^3 - 10 |\n| | + x^2 - 5 |", both, "may go on from the line before: line 4"),
        ("$x^3 - 10$\n$- 5 + x^2$", both, "may go on from the line before: line 2"),
        ("\\[ x^3 - 10 \\]\n\\[ \\quad + x^2 - 5 \\]", both, "may go on from the line before: line 2"),
        ("label,poly\na,x^3 - 10\n,\"+ x^2 - 5\"", both, "may go on from the line before: line 3"),
        ("x^3 - 10 \\\\ + x^2 - 5", cubic, "LaTeX's line break: line 1"),
        ("x^3\n - 10 \\\\ & + 2x", cubic, "LaTeX's line break: line 2"),
        ("x^3 - 10 \\\\ a non-Galois field", cubic, ""),
        ("x**3 - 10 // 2", cubic, "Python's division"),
        ("disc u v w\n-10 0 0 1", cubic, "may head other columns: line 2"),
        ("Degree Coefficients\n-10 0 0 1", cubic, "may head other columns"),
        ("Pure cubics\n-10 0 0 1", cubic, ""),
        ("1 0 0 -10 \\\n1 0 -5", both, "taken as complete: line 1"),
        ("1,0,0,-10\n1,0,-5,", both, "taken as complete: line 2"),
        ("f = x^3 - 10\ng = f^2 - 5", both, "and not replaced: line 2"),
        ("f = x^3 - 10\nx = x^2 - 5", both, ""),
        ("poly,name\n#NAME?,a\nx^3 - 10,b\n#N/A,c", cubic, "is skipped: line 2, 4"),
        ("name\tpoly\na\t#VALUE!\nb\tx^3 - 10", cubic, "is skipped: line 2"),
        ("\"x\"\n\"x^3 - 10\"", &["T", "T^3 - 10"], "is read as the polynomial T"),
        ("\"\",\"x\"\n\"1\",\"x^3 - 10\"", cubic, ""),
        (",0\n0,x^3 - 10\n1,x^2 - 5", both, ""),
        ("x^3 + 13 -23", cubic, "is read as T^3 - 10"),
        ("x^3 - 5 (2)", cubic, "is read as T^3 - 10"),
        ("label,class_group\na,\"[-10,0,0,1]\"", cubic, "confirms it): classgroup"),
        ("poly\nx^3 - 10\n\"\"\nx^2 - 5", both, "no polynomial, and is skipped: line 3"),
        ("+---+\n| a | x^3 - 10 |\n+---+", cubic, ""),
        ("+---+\n| k | f |\n+===+\n| a | x^3 - 10 |\n+---+\n| b | x^2 - 5 |\n+---+", both, ""),
        ("| a | x^3 - 10 |\n|---|---|\n| b | x^2 - 5 |", both, ""),
        ("$x^3 - 2^{1}\\,5^{1}$\nx² - 1³5¹", both, ""),
        ("x^3 - 10 # pure, like x^3 - 2\nx^2 - 5; // real", both, ""),
        ("[ # fields\n x^3 - 10, /* pure */\n x^2 - 5 \\\\ real\n]", both, ""),
        ("1 0 0 -10 # pure\n1 0 -5", both, ""),
        ("('x^3 - 10', 'x^2 - 5')", both, ""),
        ("{\"polynomials\": [\"x^3 - 10\", \"x^2 - 5\"]}", both, ""),
        ("```\n| $n$ | $x^n - a$ |\n|---|---|\n| 3 | `x^3 - 10` |\n| 2 | $x^2 - 5$ |\n```", both, "are not used: n"),
    ] {
        assert_eq!(polynomials(text), members, "{text}");
        let notes = PolynomialList::read(text.as_bytes(), "list", &ListOptions::default()).unwrap().notes().join("\n");
        assert!(notes.contains(note) && (!note.is_empty() || !notes.contains("warning")), "{text}: {notes}");
    }
}

#[test]
fn two_downloads_in_one_file_are_both_read() {
    for (name, text) in samples().into_iter().filter(|(name, _)| name.starts_with("lmfdb")) {
        let list = PolynomialList::read(text.repeat(2).as_bytes(), "list", &ListOptions::default()).expect(&name);
        assert!(list.len() == 6 && list.label(5) == "3.1.503.1", "{name}");
        assert!(!list.notes().concat().contains("warning"), "{name}: {:?}", list.notes());
    }
}

#[test]
fn labels_keep_every_character() {
    for label in
        ["\\alpha", "a\\b\\", "K #3", "#3", "[#3]", "$\\mathbb{Q}(\\sqrt{5})$", "<b>", "$5", "-", "a // b", "it's"]
    {
        for text in [format!("label,poly\n{label},x^2+1\n"), format!("poly\tlabel\nx^2+1\t{label}\nx^2+2\tb\n")] {
            assert_eq!(read(&text).expect(&text)[0], (label.into(), "T^2 + 1".into()), "{text}");
        }
    }
    assert_eq!(read(r#"{"label": "\u00e9\"]\\", "coeffs": [2, 0, 1]}"#).unwrap()[0].0, "é\"]\\");
    assert_eq!(read("| K | poly |\n|-|-|\n| a | x^2+1 |").unwrap()[0].0, "a");
}

#[test]
fn the_order_is_never_guessed() {
    for text in ["[1, 2, 3, 1]\n[1, 0, 1]", "[1, 2, 3]\n[3, 2, 1]"] {
        assert!(read(text).unwrap_err().contains("--order"));
    }
    let options = ListOptions { order: Some(CoefficientOrder::Descending), ..Default::default() };
    assert_eq!(read_with(b"[1, 2, 3, 1]", &options).unwrap()[0].1, "T^3 + 2*T^2 + 3*T + 1");
    assert_eq!(polynomials("[-23,[1,-1,0,1],1,[]]"), CUBICS[..1]);
    assert_eq!(polynomials("[1,0,0,0,0,0,0,0,0,0,-99999999999999999999]"), ["T^10 - 99999999999999999999"]);
}

#[test]
fn a_row_that_cannot_be_read_is_an_error_at_its_place() {
    for (text, place) in [
        ("x^2 + 1\nx^3 + * 2\n", "line 2, column 7"),
        ("x^3 + oops\nx^2 + 1\n", "line 1, column 7"),
        ("x^2 + 1\nsome words\n", "line 2, column 2"),
        ("label,poly\nfirst,broken\nb,x^2+1", "line 2, column 8"),
        ("label,poly\na,x^2+1\nb\n", "line 3, column 2"),
        ("x^3 - 2      -108\nx^3 - x - 1   -23", "two columns"),
        ("x^3-2   x^2-5", "two columns"),
        ("x^2 - 5   (2)", "two columns"),
        ("x^3 - 2 \\quad (2)", "two things apart"),
        ("x^2 + 1\n$x^5 + x^4 \\\\ + 3x + 2$", "two things apart"),
        ("x^5 + x^4 -\n- 3x + 2", "both sides of this line break"),
        ("│ a │ x^3 - 10 │", "as CSV"),
        ("[x^2 + 1, 1; x^2 + x + 1, 1]", "matrix"),
        ("x^3 - 10,000", "line 1, column 9"),
        ("x^3 - 12,345\nx^2 - 1,500", "may separate thousands"),
        ("label,poly\na,x^3 - 12,345", "may separate thousands"),
        ("label,poly,disc\na,x^3 - 10,000", "inside the polynomial"),
        ("-10,000 + x^3", "inside the polynomial"),
        ("x^3 - 2,5x + 8", "inside the polynomial"),
        ("[x^3 - 10,000]", "inside the polynomial"),
        ("data = [x^3 - 10,000, x^2 + 1]", "line 1, column 18"),
        ("data = [x^3 - 12,345]", "line 1, column 18"),
        ("[-10,000, 0, 0, 1]", "remove the separator"),
        ("[x^3 - 10\n x^2 - 5]", "expected a comma"),
        ("[\"x^3 - 10\", \"x^2 + \"]", "line 1, column 20"),
        ("Poly(x**2 + 8, x, modulus=7)", "line 1, column 19"),
        ("x^2 + 1\nx^3 = 10", "equation"),
        ("x^2 + 1\nx^3 - 10 -- pure", "begins with #"),
        ("(x + 1)2 + 1", "expected an operator"),
        ("x^2 + 1\nx^3 + x^2 + ...", "cannot be guessed"),
        ("[[1, 0, 2],\n ...,\n [1, 0, 3]]", "line 2, column 2: rows are left out"),
        ("K1,[1, 0, a]\nK2,[1, 0, 2]", "line 1, column 11"),
        ("{\"poly\": \"x^2+1\", \"poly\": \"x^2+2\"}", "twice"),
        ("{\"a\": \"x^2+1\", \"b\": \"x^2+2\", \"h\": 1}", "--column"),
        ("{\"coeffs\": [1, 0, 2.5]}", "column 19"),
        ("[{\"coeffs\": [1, 0, 2]},\n {\"coeffs\" [1, 0, 3]}]", "line 2, column 12: this is not JSON"),
        ("first,x^2+?\nb,x^2+1", "line 1, column 11"),
        ("[1, 0, 2]\n[1, 0.5, 2]", "line 2, column 5"),
        ("[x^2 + 1,\n x^2 + ]", "line 2, column 7"),
        ("[1, 0, 2]\n[1, 0, 3\n[1, 0, 5]", "line 2, column 1"),
        ("x^2 + 1\nx^2 + 2, x^2 + 3", "line 2, column 10"),
        ("x^2 + 1, x^2 + 3", "--column"),
        ("degree,disc,class number\n3,-23,1", "--column"),
        ("", "no polynomials"),
    ] {
        let error = read(text).expect_err(text);
        assert!(error.contains(place), "{text}: {error}");
    }
}

#[test]
fn mutated_files_never_panic() {
    let mut rng = Rng::new(20);
    let samples = samples();
    let mut read_anyway = 0;
    let pieces: Vec<&str> =
        "[ ] { } ( ) \" ' , ; \t \n \r # = * ^ - 9 x é − \\ /* */ {[ ]} [* *] poly( ~ \0 & \\ $ % : >"
            .split(' ')
            .chain([" ", "  ", "\n? ", "\\begin{tabular}{l}", "\\begin{align}", "array([", "nfinit(", "\u{a0}"])
            .collect();
    for _ in 0..30_000 {
        let mut bytes = samples[rng.below(24) as usize].1.clone().into_bytes();
        for _ in 0..=rng.below(4) {
            let at = rng.below(bytes.len() as u64 + 1) as usize;
            let end = bytes.len().min(at + [0, 1, 3, 300][rng.below(4) as usize]);
            bytes.splice(at..end, pieces[rng.below(pieces.len() as u64) as usize].bytes());
        }
        read_anyway += usize::from(read_with(&bytes, &ListOptions::default()).is_ok());
    }
    assert!((1000..29_000).contains(&read_anyway));
}

#[test]
fn the_shortcut_agrees_with_the_parser() {
    let mut rng = Rng::new(21);
    let mut taken = 0;
    let pieces = ["x", "x", "y", "2", "10", "999999999999999999", "+", "-", "*", "^", "**", " "];
    for _ in 0..100_000 {
        let text: String = (0..=rng.below(7)).map(|_| pieces[rng.below(12) as usize]).collect();
        if let Some(f) = shortcut::plain_sum(text.as_bytes()) {
            let expression = parser::parse(&text, &[]).expect(&text).expression;
            assert_eq!(evaluate(&expression, &[]).unwrap(), Member::Small(f), "{text}");
            taken += 1;
        }
    }
    assert!(taken > 2000);
}

//! Any polynomial, printed in any supported spelling and layout, reads back as itself.

use super::{ListOptions, PolynomialList};
use crate::poly::dense::ZPoly;
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SPELLINGS: usize = 9;
const FRAMES: [(&str, &str); 7] =
    [("", ""), ("f(x) = ", ""), ("", " = 0"), ("$", "$"), ("$P_{1}(x) = ", " = 0$"), ("\\(", "\\)"), ("g := ", "")];
const LAYOUTS: usize = 15;

fn translate(text: &str, digits: &str) -> String {
    text.bytes().map(|digit| digits.chars().nth(usize::from(digit - b'0')).unwrap()).collect()
}

/// The terms, each but the first with its sign in front.
fn terms(f: &ZPoly, spelling: usize) -> Vec<String> {
    let (variable, times, minus) = [
        ("x", "*", "-"),
        ("T", "*", "-"),
        ("$.1", "*", "-"),
        ("x", " ", "-"),
        ("x", "\\,", "-"),
        ("X", " \\cdot ", "-"),
        ("𝑥", "", "−"),
        ("y", "·", "–"),
        ("\\theta", "\\times ", "-"),
    ][spelling];
    let power = |i: usize| match spelling {
        1 => format!("**{i}"),
        4 | 5 | 8 => format!("^{{{i}}}"),
        6 => format!("ˆ{i}"),
        7 => translate(&i.to_string(), "⁰¹²³⁴⁵⁶⁷⁸⁹"),
        _ => format!("^{i}"),
    };
    let mut order: Vec<usize> = (0..=f.degree()).rev().filter(|&i| !f.coefficient(i).is_zero()).collect();
    if spelling == 3 {
        order.reverse();
    }
    let term = |(place, &i): (usize, &usize)| {
        let c = f.coefficient(i);
        let number = match spelling {
            5 => format!("\\frac{{{}}}{{3}}", c.abs() * 3),
            8 => format!("\\left({}+1\\right)", c.abs() - 1),
            _ => c.abs().to_string(),
        };
        let monomial = format!("{variable}{}", if i == 1 { String::new() } else { power(i) });
        let body = match (i, c.abs().is_one()) {
            (0, _) => number,
            (_, true) => monomial,
            _ => format!("{number}{times}{monomial}"),
        };
        match (place, c.is_negative()) {
            (0, false) => body,
            (0, true) => format!("{minus}{body}"),
            (_, is_negative) => format!("{} {body}", if is_negative { minus } else { "+" }),
        }
    };
    order.iter().enumerate().map(term).collect()
}

fn framed(f: &ZPoly, spelling: usize, frame: usize, space: &str) -> String {
    let (opening, closing) = FRAMES[if spelling == 2 { frame % 3 } else { frame }];
    format!("{opening}{}{closing}", terms(f, spelling).join(space))
}

fn file(polynomials: &[ZPoly], spelling: usize, frame: usize, layout: usize) -> String {
    let json = |text: &str| serde_json::Value::from(text).to_string();
    let row = |(i, f): (usize, &ZPoly)| {
        let text = framed(f, spelling, frame, " ");
        let numbers = crate::poly::print::list(f.coefficients().iter().map(|c| c.to_string()));
        match layout {
            0 => text,
            1 => format!("{text};  # field {i}, pure"),
            2 => framed(f, spelling, 0, "\n    "),
            3 => framed(f, spelling, 0, " ").replace(" + ", " +\n"),
            4 => format!("K{i},\"{text}\",{i}"),
            5 => format!("K{i}\t{text}"),
            6 => format!("| K{i} | {text} |"),
            7 => format!("<\"K{i}\", {}, -108, []>", framed(f, spelling, 0, " ")),
            8 => format!("\"{text}\""),
            9 | 10 => format!("{{\"label\": \"K{i}\", \"polynomial\": {}}}", json(&text)),
            11 => format!("{{\"degree\": {}, \"coeffs\": [{numbers}]}}", f.degree()),
            12 => format!("K{i}|{{{numbers}}}"),
            13 => format!("data = [{}]", framed(f, spelling, 0, " ")),
            _ => format!("[{numbers}] // field {i}"),
        }
    };
    let (head, separator, foot) = match layout {
        4 => ("label,polynomial,disc\n", "\n", ""),
        6 => ("| name | polynomial |\n| --- | :-: |\n", "\n", ""),
        7 => ("data := [\n", ",\n", "\n];"),
        8 | 9 => ("[", ", ", "]"),
        11 => ("{\"query\": {\"page\": 1}, \"data\": [\n", ",\n", "]}"),
        12 => ("label|coeffs\ntext|numeric[]\n\n", "\n", "\nlast|\\N"),
        _ => ("", "\n", ""),
    };
    format!("{head}{}{foot}\n", polynomials.iter().enumerate().map(row).collect::<Vec<_>>().join(separator))
}

/// Monic, of degree 2 to 13, with a constant term that shows the order of the coefficients.
fn polynomial() -> impl Strategy<Value = ZPoly> {
    let coefficient = prop_oneof![-1..=1i128, -1200..1200i128, any::<i128>()];
    (prop_oneof![-2000..0i128, 2..2000i128], prop::collection::vec(coefficient, 1..13))
        .prop_map(|(constant, middle)| [constant].into_iter().chain(middle).chain([1]).map(BigInt::from).collect())
}

fn any_file() -> impl Strategy<Value = (Vec<ZPoly>, String)> {
    (prop::collection::vec(polynomial(), 1..4), 0..SPELLINGS, 0..FRAMES.len(), 0..LAYOUTS).prop_map(
        |(polynomials, spelling, frame, layout)| {
            let text = file(&polynomials, spelling, frame, layout);
            (polynomials, text)
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 6000,
        rng_seed: RngSeed::Fixed(9),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_pasted_polynomial_reads_back(f in polynomial(), spelling in 0..SPELLINGS, frame in 0..FRAMES.len()) {
        let text = framed(&f, spelling, frame, " ") + ";";
        prop_assert_eq!(text.parse::<Polynomial>().map_err(|error| error.to_string()), Ok(Polynomial::integral(f)));
    }

    #[test]
    fn a_printed_list_reads_back((polynomials, text) in any_file()) {
        let list = PolynomialList::read(text.as_bytes(), "list", &ListOptions::default())
            .map_err(|error| TestCaseError::fail(error.to_string()))?;
        let found: Vec<String> = (0..list.len()).map(|row| list.member(row).to_string()).collect();
        prop_assert_eq!(found, polynomials.iter().map(ZPoly::to_string).collect::<Vec<_>>());
    }

    #[test]
    fn a_mutated_list_is_read_or_refused_as_bad_input(
        (_, text) in any_file(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, "[-\\[\\]{}()<>\"',;:|#=$\\\\/*+^ \t\n09x𝑥−é]{0,3}"), 1..4),
    ) {
        let mut characters: Vec<char> = text.chars().collect();
        for (place, length, insertion) in edits {
            let at = place.index(characters.len() + 1);
            characters.splice(at..characters.len().min(at + length), insertion.chars());
        }
        match PolynomialList::read(String::from_iter(characters).as_bytes(), "list", &ListOptions::default()) {
            Ok(list) => prop_assert!(list.len() > 0),
            Err(error) => prop_assert_eq!(error.kind(), crate::ErrorKind::BadInput),
        }
    }
}

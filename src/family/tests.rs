use super::Family;
use super::member::Member;
use super::ranges::range::parse_range;
use super::syntax::parser;
use crate::arith::rng::Rng;
use crate::poly::dense::ZPoly;
use crate::poly::rational::Polynomial;

fn family(text: &str) -> Family {
    Family::parse(text, &["n".into(), "a1".into()]).unwrap()
}

fn member(text: &str, n: i64) -> Result<String, String> {
    let family = Family::parse(text, &["n".into()]).map_err(|error| error.to_string())?;
    family.member(&[n]).map(|member| member.to_string()).map_err(|error| error.to_string())
}

#[test]
fn pasted_spellings_mean_the_same() {
    for text in ["T³−T+2^n", "x**3 - x + 2**n", "y(y-1)(y+1) + 2ⁿ", "X^{3} – X + 2·2^(n-1)", "$.1^3 + -$.1 + 64/2"]
    {
        assert_eq!(member(text, 5).unwrap(), "T^3 - T + 32", "{text}");
    }
    assert_eq!(family("T^n + a1T - 2n a1").member(&[4, 3]).unwrap().to_string(), "T^4 + 3*T - 24");
}

#[test]
fn big_powers_stay_unevaluated_and_collisions_add_up() {
    assert_eq!(member("T^3 - T + 2^n", 100_000_000).unwrap(), "T^3 - T + 2^100000000");
    assert_eq!(member("T^2 + 3*(-2)^n*T - 1", 301).unwrap(), "T^2 - 3*2^301*T - 1");
    assert_eq!(member("T^2 + (2^n - 2*2^(n-1))*T^3", 300).unwrap(), "T^2");
    assert_eq!(member("T^n - T - 1", 1).unwrap(), "-1");
    assert_eq!(member("T^2 + n(n+1)/2", 4).unwrap(), "T^2 + 10");
    assert!(Family::parse("T^2 + (4^n - 1)/3", &["n".into()]).unwrap().member(&[200]).unwrap().is_monic());
}

#[test]
fn faults_are_named_and_shown() {
    assert_eq!(member("T^n + * 1", 2).unwrap_err(), "expected a number, a letter or '('\n  T^n + * 1\n        ^");
    let deep = "(".repeat(100_000);
    for (text, cause) in [
        ("T^n + a", "--param a=RANGE"),
        ("T^(n-3)", "negative"),
        ("T + 9^9^9^9", "too large"),
        ("(T+1)^(10^9)", "too large"),
        ("(1/3)^(10^17)", "too large"),
        ("T/0", "zero"),
        ("1/T", "divide"),
        ("2^T", "exponent"),
        ("T^(1/2)", "whole"),
        ("T2 + 1", "unknown name 'T2'"),
        (&deep, "nested"),
    ] {
        assert!(member(text, 2).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn ranges_in_every_spelling() {
    for text in ["2..1000", "2..=1000", "2..1e3", "2..10^3", "2..1_000", " 2 .. 0.1e4 "] {
        assert_eq!(parse_range(text).unwrap(), 2..=1000);
    }
    assert_eq!(parse_range("−5").unwrap(), -5..=-5);
    for text in ["5..2", "", "2..", "1..2..3", "1.5", "1..1e30", "x-x", "1..9^9^9"] {
        assert!(parse_range(text).is_err(), "{text}");
    }
}

#[test]
fn printing_and_parsing_round_trip() {
    let mut rng = Rng::new(8);
    for _ in 0..500 {
        let numerator: ZPoly = (0..rng.below(12)).map(|_| (rng.between(-2, 2) << rng.below(3).pow(5)).into()).collect();
        let f = Polynomial::new(numerator, (1 + rng.below(4)).into());
        assert_eq!(f.to_string().parse::<Polynomial>().unwrap(), f);
    }
}

#[test]
fn random_text_never_panics_and_what_parses_is_spelled_faithfully() {
    let pieces: Vec<&str> =
        "T n a1 2 0 99 + - * / ^ ( ) ³ − $ é . T + ! % , ) sum(k=1,n, k subst(T^2,T, polcyclo( lucasu(3, \\frac = 𝑛"
            .split(' ')
            .chain([" "])
            .collect();
    let mut rng = Rng::new(9);
    let names = ["n".to_string(), "a1".to_string()];
    let mut parsed = 0;
    for _ in 0..150_000 {
        let text: String = (0..rng.below(10)).map(|_| pieces[rng.below(pieces.len() as u64) as usize]).collect();
        match parser::parse(&text, &names) {
            Err(fault) => assert!(fault.render(&text).with_flags().ends_with('^')),
            Ok(parser::Parsed { expression, .. }) => {
                assert_eq!(parser::parse(&expression.spell(&names), &names).unwrap().expression, expression, "{text}");
                // The word-size shortcut and the general expansion agree.
                let quick = family(&text);
                let values = [rng.between(0, 4), rng.between(-3, 3)];
                let general = Family { word_terms: None, ..quick.clone() };
                if let (Ok(Member::Small(f)), Ok(g)) = (quick.member(&values), general.member(&values)) {
                    assert_eq!(Member::Small(f), g, "{text}");
                }
                parsed += 1;
            }
        }
    }
    assert!(parsed > 3000);
}

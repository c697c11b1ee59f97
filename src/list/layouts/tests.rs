use crate::arith::rng::Rng;
use crate::list::{ListOptions, PolynomialList};

const TWO: [&str; 2] = ["T^3 - 10", "T^3 + T - 6"];

fn read(text: &str, family: Option<&str>) -> Result<PolynomialList, String> {
    let options = ListOptions { family: family.map(String::from), ..Default::default() };
    PolynomialList::read(text.as_bytes(), "list", &options).map_err(|error| error.to_string())
}

fn members(list: &PolynomialList) -> Vec<String> {
    (0..list.len()).map(|row| list.member(row).to_string()).collect()
}

fn warnings(list: &PolynomialList) -> Vec<&String> {
    list.notes().iter().filter(|note| note.starts_with("warning:")).collect()
}

/// The text with a few changes is read, or refused as bad input.
fn assert_no_panic_nearby(text: &str, family: Option<&str>) {
    let pieces: Vec<&str> =
        "[ ] { } ( ) \" ' , ; : \t \n # = ^ - 9 é − \u{a0} \\ \\\\ & $ % | >".split(' ').chain([" ", ""]).collect();
    let mut rng = Rng::new(text.len() as u64);
    for _ in 0..100 {
        let mut characters: Vec<char> = text.chars().collect();
        for _ in 0..=rng.below(3) {
            let at = rng.below(characters.len() as u64 + 1) as usize;
            let end = characters.len().min(at + rng.below(3) as usize);
            characters.splice(at..end, pieces[rng.below(pieces.len() as u64) as usize].chars());
        }
        let changed = String::from_iter(characters);
        let outcome = std::panic::catch_unwind(|| read(&changed, family).map(|list| list.len()));
        assert!(outcome.is_ok_and(|length| length != Ok(0)), "{changed:?}");
    }
}

/// Each text gives the two cubics, with no warning.
fn assert_quiet(family: Option<&str>, texts: &[&str]) {
    let fault = |text: &&str| match read(text, family) {
        Ok(list) if members(&list) == TWO && warnings(&list).is_empty() => None,
        Ok(list) => Some(format!("{text}\n  gives {:?} and {:?}", members(&list), warnings(&list))),
        Err(error) => Some(format!("{text}\n  gives {error}")),
    };
    texts.iter().for_each(|text| assert_no_panic_nearby(text, family));
    let faults: Vec<String> = texts.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

const PAPER: &str = r"\documentclass{article}
\begin{document}
The fields of Table~\ref{t} have degree $3$, and $\mathbb{Z}[\alpha]$ has index $2^k$. % to do
\begin{table}[ht]
\centering
\caption{Roots of $x^n - a$ and others}\label{t}
\begin{tabular}{@{}lp{3cm}r@{}}
\toprule
\textbf{Field} & \textbf{Polynomial} & $d_K$ \\ \midrule
\multicolumn{3}{c}{Pure fields} \\
$K_1$ & $x^3 - 10$ & $-2^2 \cdot 3 \cdot 5^2$ \\[2pt] \cmidrule(lr){1-2}
R\&D &
  $x^{3} + x
   - 6$ & $-244$ \\
\bottomrule
\end{tabular}
\end{table}
\end{document}";

#[test]
fn latex() {
    assert_quiet(
        None,
        &[
            PAPER,
            "\\begin{tabular}{cc} $n$ & $P_n(x)$ \\\\ \\hline 1 & $x^3-10$ \\\\ 2 & $x^3+x-6$ \\end{tabular}",
            "\\begin{tabular}{cc}\n$x^3-10$ & $x^3+x-6$ \\\\\n\\end{tabular}",
            "\\begin{tabular}{c}\nPolynomial \\\\\n$x^3-10$ \\\\\n$x^3+x-6$\n\\end{tabular}",
            "\\begin{tabular}{ccccc}\n$K$ & $a_3$ & $a_2$ & $a_{1}$ & $a_0$ \\\\\nA & 1 & 0 & 0 & $-10$ \\\\\nB & 1 & 0 & 1 & $-6$\n\\end{tabular}",
            "\\begin{longtable}{ll}\nname & poly \\\\ \\endfirsthead\nname & poly \\\\ \\endhead\na & x^3-10 \\\\\nb & x^3+x-6\n\\end{longtable}",
            "\\begin{tabular}{ll}\na & x^3-10\n\\end{tabular}\n\\begin{tabular}{lll}\n1 & 2 & x^3+x-6\n\\end{tabular}",
            "\\[\\begin{array}{r|l}\n-300 & x^3-10 \\\\\n-244 & x^3+x-6\n\\end{array}\\]",
            "\\begin{eqnarray*}\nf(x) &=& x^3 - 10, \\\\\ng(x) &=& x^3 + x \\\\\n & & {} - 6.\n\\end{eqnarray*}",
            "\\begin{align}\nf &= x^3 - 10 & d &= -300 \\label{a} \\\\\ng &= x^3 \\nonumber \\\\ &\\quad + x - 6 & d &= -244\n\\end{align}",
            "\\begin{align}\nf &:= x^3 - 10 & g &:= x^3 + x - 6\n\\end{align}",
            "\\begin{gather*}\n-10 + x^3 \\\\\n-6 + x + x^3\n\\end{gather*}",
            "\\begin{equation}\n  f(x) = x^3 - 10 \\quad\\text{and}\\quad g(x) =\n  x^3 + x - 6.\n\\end{equation}",
            "$x^3 - 10$ and $x^3 + x - 6$",
            "x^3 - 10 \\\\ x^3 + x - 6 \\\\",
            "\\begin{tabular}{rrrr}\n1 & 0 & 0 & $-10$ \\\\\n1 & 0 & 1 & $-6$\n\\end{tabular}",
            "a & $[-10, 0, 0, 1]$ \\\\\nb & $[-6, 1, 0, 1]$ \\\\",
            "\\[ x^3\n - 10, \\quad x^3 +\n x\n -6 \\]",
            "x^3 - 10 \\quad x^3 + x - 6",
            "1 & x^3 - 10\n2 & x^3 + x - 6",
            "\\begin{tabular}{cc}\n$2^n$ & $f_n$ \\tabularnewline\n2 & x^3-10 \\tabularnewline\n4 & x^3+x-6\n\\end{tabular}",
            "\\[ x^3 - 10, \\quad x^3 + x - 6. \\]",
            "$x^3 - 10$,\\ $x^3 + x - 6$",
            "\\begin{itemize}\n\\item $x^3 - 10$,\n\\item[(b)] $K_2$: $x^3 + x - 6$.\n\\end{itemize}",
        ],
    );
    for wrapped in
        ["\\begin{equation}\nf = x^3 - 2\nx + 1\n\\end{equation}", "$$ g = x^2 + 1, \\quad f = x^3 - 2\nx + 1 $$"]
    {
        assert!(read(wrapped, None).unwrap_err().contains("an operator at the end of this line"), "{wrapped}");
    }
    assert_eq!(read(PAPER, None).unwrap().label(1), "R\\&D");
    let error = read("\\begin{align}\nf &= x^3 - 10, & g &= x^3 + * 2\n\\end{align}", None).unwrap_err();
    assert!(error.contains("line 2, column 29") && error.contains("f &= x^3"), "{error}");
}

#[test]
fn sessions() {
    assert_quiet(
        None,
        &[
            "? x^3 - 10\n?x^3 + x - 6",
            "GP/PARI CALCULATOR\n\n(10:15) gp > v = [x^3 - 10, x^3 + x - 6]\n%1 = [x^3 - 10, x^3 + x - 6]\n(10:15) gp > #v\n%2 = 2",
            "? for(i = 1, 2, print(v[i]))\nx^3 - 10\nx^3 + x - 6\ntime = 3 ms.",
            "sage: R.<x> = QQ[]; f = x^3 - 10\nsage: f\nx^3 - 10\nsage: f.discriminant()\n-2700\nsage: K.<a> = NumberField(x^3 + x - 6); K\n\
             Number Field in a with defining polynomial x^3 + x - 6",
            "sage: L = [x^3 - 10,\n....:      x^3 + x - 6]",
            "> P<x> := PolynomialRing(Integers());\n> L := [ P | x^3 - 10,\n> x^3 + x - 6 ];\n> L;\n[\n    x^3 - 10,\n    x^3 + x - 6\n]",
            ">>> from sympy import *\n>>> fields\n[x**3 - 10, x**3 + x - 6]",
            "In [1]: table\nOut[1]: \narray([[  1,   0,   0, -10],\n       [  1,   0,   1,  -6]])",
            "In [2]: df\nOut[2]:\n  label   polynomial\n0     a     x^3 - 10\n1     b  x^3 + x - 6",
            "In[1]:= polys\n\nOut[1]= {-10 + x^3, -6 + x + x^3}",
            "julia> v\n2-element Vector{QQPolyRingElem}:\n x^3 - 10\n x^3 + x - 6",
        ],
    );
}

#[test]
fn programs_and_dumps() {
    assert_quiet(
        None,
        &[
            "[ PowerSequence(IntegerRing()) | [ IntegerRing() | -10, 0, 0, 1 ], [ IntegerRing() | -6, 1, 0, 1 ] ]",
            "S := { P | x^3 - 10, x^3 + x - 6 };",
            "[ car<Integers(), P> | <1, x^3 - 10>, <2, x^3 + x - 6> ]",
            "f := x^3 - 10; g := x^3 + x - 6;",
            "f(x) = x^3 - 10, g(x) = x^3 + x - 6.",
            "Cubics\nK1: x^3 - 10\n3.1.244.1 x^3 + x - 6",
            "QQPolyRingElem[x^3 - 10, x^3 + x - 6]",
            "R<x> := PolynomialRing(Rationals()); K<a> := NumberField(x^3 - 10);\nL = bnfinit(y^3 + y - 6, 1)",
            "[NumberField(x^3 - 10, 'a'), NumberField(x^3 + x - 6, 'b')]",
            "Polrev([-10, 0, 0, 1])\nPol([1, 0, 1, -6])",
            "[[  1   0   0 -10]\n [  1   0   1  -6]]",
            "np.array([[1., 0., 0., -10.],\n  [1., 0., 1., -6.]], dtype=float32)",
            "[array([1, 0, 0, -10]), array([1, 0, 1, -6])]",
            "[[np.int64(1), np.int64(0), np.int64(0), np.int64(-10)], [1, 0, 1, -6]]",
            "1.000e+00 0.000e+00 0.000e+00 -1.000e+01\n1.000e+00 0.000e+00 1.000e+00 -6.000e+00",
            "label,coeffs\na,[  1   0   0 -10]\nb,[ 1  0  1 -6]",
            "[('label', 'polynomial'), ('a', 'x^3 - 10'), ('b', 'x^3 + x - 6')]",
            "{1: x^3 - 10, 2: x^3 + x - 6}",
            "{'a': [-10, 0, 0, 1], 'b': [-6, 1, 0, 1]}",
            "[{'label': \"it's\", 'poly': 'x^3 - 10', 'real': False}, {'label': None, 'poly': 'x^3 + x - 6', 'h': nan}]",
            "{'label': ['a', 'b'], 'coeffs': [[-10, 0, 0, 1], [-6, 1, 0, 1]]}",
            r#"{"columns":["label","polynomial"],"index":[0,1],"data":[["a","x^3 - 20\/2"],["b","x^3 + x - 6"]]}"#,
            r#"{"0":{"label":"a","polynomial":"x^3 - 10"},"1":{"label":"b","polynomial":"x^3 + x - 6"}}"#,
            r#"{"polynomial":{"0":"x^3 - 10","1":"x^3 + x - 6"}}"#,
            "      label   polynomial  disc\n0  pure one     x^3 - 10  -300\n1         b  x^3 + x - 6  -244\n\n[2 rows x 3 columns]",
            "0       x^3 - 10\n1    x^3 + x - 6\nName: polynomial, dtype: object",
            "polynomial    class number\n-----------   ---\nx^3 - 10      1\nx^3 + x - 6   1",
            "My fields:\n1. x^3 - 10\n2. x^3 + x - 6",
            "- $x^3 - 10$\n- $x^3 + x - 6$",
            "poly\tgroup\th\nx^3 - 10\t\"\t1\nx^3 + x - 6\t\"\t1",
        ],
    );
}

#[test]
fn a_column_for_each_coefficient() {
    assert_quiet(
        None,
        &[
            "c0;c1;c2;c3;disc\n-10;0;0;1;-300\n-6;1;0;1;-244",
            "a0,a1,a2,a3\n1,0,0,-10\n1,0,1,-6",
            "a_4 a_3 a_2 a_1 a_0\n0 1 0 0 -10\n0 1 0 1 -6",
            "a1,a0,a3,a2,a4\n0,-10,1,0,\n1,-6,1,0,",
            "name,x^3,x^2,x,1\nA,1,0,0,-10\nB,1E+00,0.0,1.0,-6.0",
            ",0,1,2,3\n0,-10,0,0,1\n1,-6,1,0,1",
            "   0  1  2   3\n0  1  0  0 -10\n1  1  0  1  -6",
            "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",-10,0,0,1\n\"2\",-6,1,0,1",
            "[{\"a3\": 1, \"a2\": 0, \"a1\": 0, \"a0\": -10}, {\"a0\": -6, \"a1\": 1, \"a2\": 0, \"a3\": 1}]",
        ],
    );
    assert_eq!(members(&read("a3,a2,a1,a0\n1,-1,0,1", None).unwrap()), ["T^3 - T^2 + 1"]);
    for without_leading_one in ["a2,a1,a0\n0,0,-10", "a1,a2,a3\n1,0,-10", "a,b,c\n1,0,-10", ",a,b,c\n0,2,0,1"] {
        assert!(read(without_leading_one, None).unwrap_err().contains("--poly"), "{without_leading_one}");
    }
    assert!(read("a2,a1,a0\n1,0,1.23457E+11", None).unwrap_err().contains("rounded"));
}

#[test]
fn a_column_for_each_parameter() {
    let family = Some("f(x) = x^3 + a*x + b");
    assert_quiet(
        family,
        &[
            "a,b\n0,-10\n1,-6\na,b",
            "Values of a and b\nlabel;B;f;A\nK;-1e1;7;0.0\nL;-6;9;1^2",
            "a b\n0 -10 # pure\n1 -6",
            "   a   b\n0  0 -10\n1  1  -6",
            "| a | b |\n|---|---|\n| 0 | -10 |\n| 1 | -6 |",
            "$a$ & $b$ \\\\\n0 & $-10$ \\\\\n1 & $-6$ \\\\",
            "{\"a\": 0, \"b\": -10}\n{\"b\": -6, \"a\": 1}",
            "{'a': [0, 1], 'b': [-10, -6]}",
            "{\"data\": [{\"a\": 0, \"b\": -10}, {\"a\": 1, \"b\": -6}]}",
            "a,b,polynomial\n0,-10,T^3 - 10\n1,-6,T^3 + T - 6",
        ],
    );
    let list = read("label,shift,n\nK,-1,10^6\nL,,3\nM,2,5", Some("T^n - T + shift")).unwrap();
    assert_eq!(members(&list), ["T^1000000 - T - 1", "T^5 - T + 2"]);
    assert_eq!(list.parameter_names(), ["shift", "n"]);
    assert_eq!((list.parameter_values(0), list.label(1), list.missing()), (&[-1, 1_000_000][..], "M", 1));
    for (text, cause) in [
        ("a,c\n1,2", "names every parameter (a, b)"),
        ("1,2\n3,4", "names every parameter"),
        ("x^3 - 10", "names every parameter"),
        ("a,b,a\n1,2,3", "several columns"),
        ("a,b\n1,2,000", "separator"),
        ("a,b\n1,2.5", "line 2, column 3"),
        ("a,b\n1,1.23457E+11", "exact"),
        ("a,b\n1,99999999999999999999", "below 2^63"),
        ("a b\n1 2\n3", "fewer cells"),
    ] {
        let error = read(text, family).unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
    assert!(warnings(&read("k,a,b\nK,1,2\nTotal,1,2", family).unwrap())[0].contains("line 3"));
    assert!(read("a\n0", Some("x^2 + 1/a")).unwrap_err().contains("at a = 0: division by zero"));
}

#[test]
fn a_polynomial_that_is_no_member_is_named_with_its_line() {
    for (text, lost) in [
        ("label,poly,resolvent\na,x^3 - 10,x^2 + 3", "line 2: x^2 + 3"),
        ("poly,note\nx^3 - 10,\"see\nalso K7 (x**2 + 3).\"", "line 3"),
        ("poly,other\nx^3 - 10,\"[3, 0, 1]\"", "line 2: 3, 0, 1"),
        ("{\"poly\": \"x^3 - 10\", \"more\": {\"g\": \"$x^{2} + 3$\"}}", "line 1: x^{2} + 3"),
        ("data = [x^3 - 10]\ndata.append(x² + 3)", "line 2"),
        ("data = [x^3 - 10]\nprint((x + 1)*(x - 1) + 4)", "line 2"),
        ("? polredabs(x^3 - 80)\n%1 = x^3 - 10", "line 1: (x^3 - 80)"),
        ("We also met $x^2 + 3$ there.\n\\begin{equation} x^3 - 10 \\end{equation}", "line 1: x^2 + 3"),
        ("x^3 - 10\n#2 x^2 + 3", "line 2"),
        ("[x^3 - 10, # x^2 + 3,\n]", "line 1: x^2 + 3"),
        ("poly,other\nx^3 - 10,1 0 3", "line 2: 1 0 3"),
        ("poly;other\nx^3 - 10;3,0,1", "line 2: 3,0,1"),
        ("poly,other\nx^3 - 10,[3.0, 0.0, 1.0]", "line 2"),
        ("? f = x^3 - 10;\n? nfinit(f).zk\n%2 = [1, x, x^2 - x + 1]", "line 3"),
        ("1 0 0 -10\n# 1 0 3", "line 2"),
        ("x^3 - 10 /* x^2 + 3 */", "line 1"),
    ] {
        let list = read(text, None).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(members(&list), TWO[..1], "{text}");
        assert!(warnings(&list).iter().any(|warning| warning.contains(lost)), "{text}: {:?}", list.notes());
    }
    assert_quiet(
        None,
        &[
            "polynomial,coeffs\nx^3 - 10,\"[-10, 0, 0, 1]\"\nx^3 + x - 6,\"[1, 0, 1, -6]\"",
            "poly,disc,group,class group,basis\nx^3 - 10,-2^2*3*5^2,C_2^2,\"[2, 2, 2]\",(a^2 + a + 1)/3\nx^3 + x - 6,-244,S3,[],",
            "# Like x^3 - 2, x^3 - 3 and others\nx^3 - 10\nx^3 + x - 6",
        ],
    );
}

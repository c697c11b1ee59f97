//! Generators of rings of integers, reduced polynomials and `minpoly`, against PARI/GP, brute force and known counts.

use crate::common::{Folder, Random, fixture, json, output, pari, project};
use serde_json::Value;

/// The rows of `members` for a list of polynomials.
fn members<S: AsRef<str>>(polynomials: &[S], options: &str) -> Vec<Value> {
    let folder = Folder::new();
    folder.write("list.txt", polynomials.iter().map(|f| format!("{}\n", f.as_ref())).collect::<String>());
    let outcome = folder.ok(&format!("members --input list.txt --format jsonl {options}"));
    assert!(!outcome.err.contains("warning"), "{}", outcome.err);
    let rows: Vec<Value> = outcome.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(rows.len(), polynomials.len());
    rows
}

fn column(rows: &[Value], heading: &str) -> Vec<String> {
    rows.iter().map(|row| row[heading].to_string().replace('"', "")).collect()
}

fn columns<const N: usize>(lines: &[String], separator: char) -> [Vec<String>; N] {
    std::array::from_fn(|i| lines.iter().map(|line| line.split(separator).nth(i).unwrap().to_string()).collect())
}

fn table<const N: usize>(name: &str) -> [Vec<String>; N] {
    columns(
        &fixture(&format!("cases/monogenic/{name}.tsv")).lines().skip(1).map(String::from).collect::<Vec<_>>(),
        '\t',
    )
}

fn with_oracle(seed: u64, script: &str) -> Vec<String> {
    let seed = Random::new(seed).between(1, 1 << 30);
    pari(&format!("read(\"{}\"); setrand({seed});\n{script}", project("tests/pari/monogenic.gp").display()))
}

/// PARI must find that each generator has the discriminant of its field.
fn check_generators(rows: &[Value]) {
    let claim = |row: &Value| {
        let (f, x) = (row["polynomial"].as_str()?, row["generator"].as_str()?);
        Some(format!("g = charpoly(Mod({x}, {f})); print(denominator(content(g)) == 1 && poldisc(g) == nfdisc({f}))\n"))
    };
    let answers = pari(&rows.iter().filter_map(claim).collect::<String>());
    assert_eq!(answers, vec!["1"; rows.iter().filter(|row| row["monogenic"] == "yes").count()]);
}

#[test]
fn the_tables_of_cubic_and_quartic_fields_are_reproduced() {
    for name in ["cubics", "quartics"] {
        let [polynomials, _, verdicts, classes] = table(name);
        let rows = members(&polynomials, "--with monogenic,generators");
        assert_eq!((column(&rows, "monogenic"), column(&rows, "generator_classes")), (verdicts, classes));
        check_generators(&rows);
    }
    let [polynomials, _, indices] = table("min-index");
    assert_eq!(column(&members(&polynomials, "--with minimal-index"), "minimal_index"), indices);
}

#[test]
fn the_table_of_higher_degrees_is_reproduced() {
    let [polynomials, _, verdicts] = table("higher");
    let rows = members(&polynomials, "--with monogenic");
    assert_eq!(column(&rows, "monogenic"), verdicts);
    check_generators(&rows);
}

#[test]
fn all_small_fields_have_the_known_counts() {
    for (groups, bound, expected) in [
        (r#"["C3", "S3"]"#, 10_000, (1902, 1312, 1867)),
        (r#"["C4", "V4", "D4", "A4", "S4"]"#, 30_000, (3760, 1967, 4231)),
    ] {
        let fields = pari(&format!("foreach({groups}, G, foreach(nflist(G, [1, {bound}]), f, print(f)))"));
        let classes = column(&members(&fields, "--with generators"), "generator_classes");
        let classes: Vec<u32> = classes.iter().map(|count| count.parse().unwrap()).collect();
        assert_eq!((classes.len(), classes.iter().filter(|&&count| count > 0).count(), classes.iter().sum()), expected);
    }
}

#[test]
fn seeded_fields_agree_with_the_oracle() {
    let answers = with_oracle(
        1,
        "r(n) = random([-n, n]);
        {for (i = 1, 25, foreach([Pol(vector(4, j, r(12))), Pol(vector(5, j, r(4))), x^3 + r(40) * r(9)^2, x^4 + r(300),
            x^4 + r(20) * x^2 + r(30), x^4 + r(20) * x^2 + r(9)^2, charpoly(Mod(Pol(vector(4, j, r(50))), x^4 + r(3) * x + r(5)))],
            f, if (poldegree(f) > 2 && polisirreducible(f), print(f, \";\", #generators(f)))))}",
    );
    let [polynomials, expected] = columns(&answers, ';');
    let rows = members(&polynomials, "--with monogenic,generators");
    assert_eq!(column(&rows, "generator_classes"), expected);
    check_generators(&rows);
}

/// A box on a reduced basis can only give too large a value, and for these small fields it gives the right one.
#[test]
fn minimal_indices_are_those_of_the_oracle_and_of_a_box() {
    let answers = with_oracle(
        2,
        "r(n) = random([-n, n]);
        least(f) = my(nf = nfinit(f), m = oo); forvec(v = [[0, 6], [-6, 6], [-6, 6]], m = min(m, if (i = abs(indexof(nf, v)), i, oo))); m;
        {for (k = 1, 25, f = Pol(vector(4, j, r(20))); if (poldegree(f) == 3 && polisirreducible(f), print(f, \";\", minindex(f)[1]));
            foreach([x^4 + 2 * r(3) * x^2 + 4 * r(4) * x + 8 * r(4), x^4 + r(12) * x^2 + r(6)^2, x^4 + 9 * r(9)], f,
                if (polisirreducible(f), print(f, \";\", least(f)))))}",
    );
    let [polynomials, expected] = columns(&answers, ';');
    let found = column(&members(&polynomials, "--with minimal-index"), "minimal_index");
    let pairs: Vec<[u32; 2]> = found.iter().zip(&expected).map(|(a, b)| [a, b].map(|m| m.parse().unwrap())).collect();
    assert!(
        pairs.iter().zip(&polynomials).all(|([ours, theirs], f)| ours == theirs || f.contains("x^4") && ours < theirs)
    );
    assert!(pairs.iter().filter(|[ours, theirs]| ours == theirs && *ours > 1).count() > pairs.len() / 4);
}

/// Each field has a generator by construction, so any obstruction would be false, and any search must not lose it.
#[test]
fn a_planted_generator_is_never_ruled_out() {
    let fields = with_oracle(
        3,
        "r(n) = random([-n, n]);
        {for (k = 1, 12, for (n = 3, 9, foreach([x^n + Pol(vector(n, j, r(2))), x^n + 7 * r(1) * x + 7 * r(3), x^n - r(40)], f,
            if (polisirreducible(f) && poldisc(f) == nfdisc(f),
                until (issquarefree(g), g = charpoly(Mod(Pol(vector(n, j, r(9))), f))); print(g)))))}
        foreach([11, 23], p, print(charpoly(Mod(x^3 + 2 * x^2, polsubcyclo(p, (p - 1) / 2)))))",
    );
    let rows = members(&fields, "--with monogenic");
    assert!(fields.len() > 80 && rows.iter().all(|row| row["monogenic"] == "yes"));
}

#[test]
fn reduced_polynomials_are_those_of_polredabs() {
    let answers = with_oracle(
        4,
        "r(n) = random([-n, n]);
        {for (k = 1, 12, [a, b, c] = [r(30), r(30), r(9)]; foreach(concat(vector(8, n, Pol(vector(n + 1, j, r(6)))),
            [x^4 + a * x^2 + b^2, x^6 + a * x^3 + b, x^6 + a * x^4 + b * x^2 + c, x^8 + a * x^4 + b, x^8 + a * x^4 + b^2, x^3 + a * b * c,
            x^8 + a * x^6 + b * x^4 + a * x^2 + 1, x^3 + 10^30 * a + b, x^4 + 10^12 * a * x^2 + b, polcyclo(3 + random(20))]), f,
            if (poldegree(f) > 0 && polisirreducible(f), print(f, \";\", subst(polredabs(f), x, T)))))}",
    );
    let [polynomials, expected] = columns(&answers, ';');
    assert_eq!(column(&members(&polynomials, "--with reduced"), "reduced_polynomial"), expected);
}

/// An irreducible monic polynomial that vanishes at a number is its minimal polynomial.
#[test]
fn minpoly_takes_principal_values() {
    let mut random = Random::new(5);
    let mut script = "default(realprecision, 300); z(n) = if (n == 4, I, exp(2 * Pi * I / n));".to_string();
    for shape in [
        "sqrt(A) + sqrt(B)",
        "sqrt(A)*sqrt(B) + sqrt(A*B)",
        "(A)^(1/3) - (B)^(2/3)/2",
        "sqrt(A + sqrt(B)) + sqrt(A - sqrt(B))",
        "(A + B*I)^(1/3) + (A - B*I)^(1/3)",
        "(zeta(7)^2 + A/zeta(7))^(-1)",
        "(A - 2^(1/2))^(3/4)*zeta(3)",
        "sum(k=1, 3, sqrt(k + A))",
    ]
    .repeat(3)
    {
        let [a, b] = [(); 2].map(|()| format!("({})", random.pick(&[-8, -3, -2, 2, 3, 4, 5, 12])));
        let number = shape.replace('A', &a).replace('B', &b);
        let f = output(&format!("members 'minpoly({number})' --effort 0"));
        let f = f.lines().nth(1).unwrap().split(',').next().unwrap();
        let value = number.replace("zeta", "z");
        script +=
            &format!("\nf = {f}; print(pollead(f) == 1 && polisirreducible(f) && abs(subst(f, T, {value})) < 1e-100)");
    }
    assert_eq!(pari(&script), ["1"; 24]);
}

#[test]
fn minpoly_reads_the_spellings_of_textbooks_and_refuses_the_rest() {
    let folder = Folder::new();
    for number in ["sqrt(2) + I", "√2 + i", r"\sqrt{2} + \zeta_4", r"\sqrt[4]{4} - √-1", "2^(1/2) + zeta(4), x"] {
        assert!(folder.ok(&format!("field 'minpoly({number})'")).out.starts_with("polynomial: T^4 - 2*T^2 + 9\n"));
    }
    assert!(folder.ok("members 'minpoly(sqrt(i) + I)' --param i=3").out.contains("3,T^4 - 4*T^2 + 16,"));
    folder.write("pairs.csv", "m,n\n2,3\n");
    assert!(folder.ok("members 'minpoly(sqrt(m) + sqrt(n))' --input pairs.csv").out.contains("T^4 - 10*T^2 + 1"));
    for (number, cause) in [
        ("minpoly(sqrt(m))", "needs a value or a range"),
        ("x^2 - sqrt(2)", "only inside minpoly"),
        ("minpoly(1/(sqrt(4) - 2))", "division by zero"),
        ("minpoly(zeta(0))", "from n = 1 on"),
        ("minpoly(2^(1/1000))", "too large"),
        ("minpoly((1 + sqrt(2))^(10^9))", "too large"),
        ("minpoly(2^I)", "exponent"),
    ] {
        folder.fails(&format!("field '{number}'"), 2, cause);
    }
}

#[test]
fn the_command_proves_explains_and_gives_up() {
    let answer = json("monogenic '2*x^3 - 2*x - 2'");
    assert!(answer["monogenic"] == true && answer["complete"] == true && answer["minimal_index"] == 1);
    assert_eq!(answer["generators"].as_array().unwrap().len(), 5);
    assert_eq!(answer["generators"][0], serde_json::json!({"element": "T", "minimal_polynomial": "T^3 - T - 1"}));
    let working = output("monogenic 'x^3 - 26' --explain");
    assert!(working.contains("I = 3*x^3 + 6*x^2*y + 4*x*y^2 - 2*y^3") && working.contains("never 1 or -1"));
    assert_eq!(json("monogenic '12347*x^3 + 9001*x^2 - 21001*x + 17389' --effort 0")["monogenic"], false);
    for (f, cause) in
        [("x^3 - 2*(2^89 - 1)*(2^107 - 1)*x + 1", "not fully factored"), ("x^5 - 12", "no generator has T2 <= ")]
    {
        let answer = json(&format!("monogenic '{f}' --effort 0"));
        assert!(
            answer["monogenic"].is_null() && answer["complete"] == false && answer["minimal_index"].is_null(),
            "{f}"
        );
        assert!(answer["reason"].as_str().unwrap().contains(cause), "{answer}");
    }
    let far = json("monogenic '(2^70 + 25)*x^3 + 2^69 + 29' --effort 1");
    assert!(far["monogenic"] != true && far["minimal_index"].is_null());
    Folder::new().fails("monogenic 'x^4 + 4'", 2, "it has the factor T^2");
}

#[test]
fn the_columns_can_be_kept_stored_and_verified() {
    let folder = Folder::new();
    let family = "members 'x^n - m' --n 3,5 --param m=8,10,12,26";
    let kept = folder.ok(&format!("{family} --keep 'monogenic != \"yes\"'"));
    assert!(kept.out.contains("3,26,") && !kept.out.contains("5,12,") && kept.err.contains("no generator has T2"));
    assert!(folder.ok(&format!("{family} --keep 'monogenic == \"unknown\"'")).out.contains("5,12,"));
    let kept = folder.ok(&format!("{family} --keep 'reduced_polynomial == \"x^5 - 2\" || minimal_index == 2'")).out;
    assert!(kept.contains("5,8,") && kept.contains("3,26,") && !kept.contains("3,10,"));
    folder.fails(&format!("{family} --keep 'monogenic == \"maybe\"'"), 2, "yes, no, unknown");
    folder.fails(&format!("{family} --keep 'monogenic'"), 2, "monogenic == \"yes\"");
    let summary =
        folder.ok(&format!("{family} --with reduced,monogenic,generators,minimal-index --output all.csv")).err;
    assert!(summary.contains("only up to degree 4") && summary.contains("raise --effort"));
    folder.ok("verify all.csv");
    for (right, wrong) in [(",no,", ",yes,"), ("modulo 13", "modulo 7"), (",0,2\n", ",0,3\n"), (",T,", ",T^2,")] {
        folder.write("changed.csv", folder.read("all.csv").replacen(right, wrong, 1));
        folder.fails("verify changed.csv", 1, "is wrong");
    }
}

//! Galois groups, against PARI's `polgalois` and against theorems.

use crate::common::{Folder, Random, fixture, json, output, pari, project};

/// The label of each polynomial, or an empty one.
fn labels(polynomials: &[String]) -> Vec<String> {
    let folder = Folder::new();
    folder.write("list.txt", polynomials.join("\n"));
    let rows = folder.ok("members --input list.txt --with galois_label --effort 0").out;
    rows.lines().skip(1).map(|line| line.rsplit(',').next().unwrap().into()).collect()
}

fn one_field_for_each_group() -> (Vec<String>, Vec<String>) {
    let table = fixture("cases/groups.tsv");
    table.lines().skip(1).map(|line| line.split_once('\t').unwrap()).map(|(f, label)| (f.into(), label.into())).unzip()
}

#[test]
fn every_transitive_group_is_found() {
    let (polynomials, expected) = one_field_for_each_group();
    assert_eq!(expected.iter().collect::<std::collections::BTreeSet<_>>().len(), 87);
    assert_eq!(labels(&polynomials), expected);
}

/// The transforms have no shape, and so need the resolvents of the symmetric group. Some have large coefficients.
#[test]
fn a_tschirnhaus_transform_has_the_same_group() {
    let (polynomials, expected) = one_field_for_each_group();
    let mut script = format!("setrand({});", Random::new(1).between(1, 1 << 30));
    for (f, size) in [2, 5, 1000, 1i64 << 40].iter().flat_map(|size| polynomials.iter().map(move |f| (f, size))) {
        script += &format!(
            "\nf = Pol({f}, T); until (issquarefree(g), g = charpoly(Mod(random([-{size}, {size}]) + \
             T * Pol(vector(3, i, random([-{size}, {size}])), T), f), T)); print(g)"
        );
    }
    assert_eq!(labels(&pari(&script)), [&expected[..]; 4].concat());
}

#[test]
fn families_with_small_groups_agree_with_pari() {
    let families = [
        "T^4 + a*T^2 + b^2",
        "T^4 + a*T^3 + b*T^2 - a*T + 1",
        "T^5 - 5*a*T^3 + 5*a^2*T + b",
        "T^5 + 5*a*T + 4*b",
        "T^6 + a*T^3 + b^3",
        "T^6 + a*T^4 + b*T^2 - c^2",
        "subst(T^2 + a*T + b, T, T^3 + c*T)",
        "T^3*subst(T^3 + a*T + b, T, T + (2*c + 1)/T)",
        "lucasv(7, T, a) + b",
        "T^8 + a*T^4 + b",
        "T^8 + a*T^4 + b^2",
        "T^8 + a*T^6 + b*T^4 + a*T^2 + 1",
        "T^8 + a*T^6 + b*T^2 + c^2",
        "iterate(T^2 + a*T + b, 3)",
        "3*T^8 + a*T^2 + b",
    ];
    let mut random = Random::new(2);
    let mut script = "iterate(f, n) = if (n, subst(f, T, iterate(f, n - 1)), T);\n\
                      lucasv(n, P, Q) = if (n > 1, P * lucasv(n - 1, P, Q) - Q * lucasv(n - 2, P, Q), if (n, P, 2));"
        .to_string();
    for family in families.repeat(40) {
        let [a, b, c] = [12, 12, 4].map(|size| random.between(-size, size));
        script += &format!(
            "\n[a, b, c] = [{a}, {b}, {c}]; f = {family}; if (polisirreducible(f), print(f, \";\", galois_label(f)))"
        );
    }
    let answers = pari(&script);
    let (polynomials, expected): (Vec<String>, Vec<String>) =
        answers.iter().map(|line| line.split_once(';').unwrap()).map(|(f, label)| (f.into(), label.into())).unzip();
    assert!(expected.iter().collect::<std::collections::BTreeSet<_>>().len() > 25);
    assert_eq!(labels(&polynomials), expected);
}

/// By Osada, T^n - T - 1 has the group S_n. By Schur, the truncated exponential has A_n if 4 divides n, and else S_n.
#[test]
fn large_groups_are_proved_by_patterns() {
    let groups = |family: &str| -> Vec<String> {
        let rows = output(&format!("members {family} --with galois_group --effort 0"));
        rows.lines().skip(1).map(|line| line.rsplit(',').next().unwrap().into()).collect()
    };
    assert_eq!(groups("selmer --n 9..70"), (9..=70).map(|n| format!("S{n}")).collect::<Vec<_>>());
    let schur = (9..=30).map(|n| format!("{}{n}", if n % 4 == 0 { 'A' } else { 'S' }));
    assert_eq!(groups("'sum(k=0, n, n!/k!*T^k)' --n 9..30"), schur.collect::<Vec<_>>());
    let large = json("galois 'x^1000 - x - 1'");
    assert!(large["name"] == "S1000" && large["label"].is_null() && large["order"].as_str().unwrap().len() == 2568);
    assert_eq!(output("galois 'x^12 - x - 1'"), "group: S12\nlabel: 12T301\norder: 479001600\n");
}

/// The first three are primitive: PSL2(8), a Frobenius group, and the Mathieu group M11 of Matzat's family.
#[test]
fn other_groups_above_degree_8_are_never_guessed() {
    let hidden_blocks = &pari("print(charpoly(Mod(T^2 + T, T^10 + 3*T^5 + 7), T))")[0];
    for f in [
        "T^9 - 12*T^6 - 18*T^5 + 36*T^2 - 27*T - 128",
        "T^11 - 2",
        "T^11 + 2*T^10 - 5*T^9 + 50*T^8 + 70*T^7 - 232*T^6 + 796*T^5 + 1400*T^4 - 5075*T^3 + 10950*T^2 + 2805*T - 90",
        hidden_blocks,
        "polcyclo(19)",
        "iterate(T^2 + T + 1, 4)",
    ] {
        let answer = json(&format!("galois '{f}'"));
        assert!(answer["name"].is_null() && answer["reason"].as_str().unwrap().contains("S_n and A_n"), "{f}");
    }
}

#[test]
fn the_command_explains_and_refuses() {
    let working = output("galois '-x^4/2 + 2*x^2 - 1' --explain");
    assert!(working.contains("has a simple root in Z") && working.ends_with("group: C4\nlabel: 4T1\norder: 4\n"));
    assert!(output("galois 'x^20 - x - 1' --explain").contains("By Jordan's theorem the group contains A20."));
    Folder::new().fails("galois 'x^4 + 4'", 2, "reducible");
}

#[test]
fn the_table_is_what_its_script_derives() {
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_dedekind")).with_file_name("examples/transitive_groups");
    let derived = std::process::Command::new(program).output().expect("cargo test builds the examples");
    assert!(derived.stdout == std::fs::read(project("data/transitive-groups.tsv")).unwrap());
}

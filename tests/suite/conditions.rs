//! Tables of congruences. PARI/GP checks members of each row.

use crate::common::{Folder, Random, output};
use crate::fields_against_pari::assert_claims;
use dedekind::{Answer, BigInt, Condition, ConditionTable, Conditions, NumberField, Question};

fn table(family: &str, p: u64, question: &str, undecided: f64) -> ConditionTable {
    let conditions = Conditions::polynomial(family).primes_in(&format!("{p}..{p}")).of(question.parse().unwrap());
    let table = conditions.undecided(undecided).tables().unwrap().remove(0);
    assert_partition(&table, undecided);
    table
}

fn assert_partition(table: &ConditionTable, undecided: f64) {
    let meet = |a: &Condition, b: &Condition| {
        let mut pairs = a.congruences.iter().zip(&b.congruences);
        pairs.all(|(x, y)| x.residue.abs_diff(y.residue) % x.modulus.min(y.modulus) == 0)
    };
    for (i, row) in table.rows.iter().enumerate() {
        assert!(!table.rows[..i].iter().any(|other| meet(row, other)), "{row:?}");
    }
    let whole = table.rows.iter().map(|row| row.density().denominator().clone()).max().unwrap();
    let share = |row: &Condition| &whole / row.density().denominator();
    assert_eq!(table.rows.iter().map(share).sum::<BigInt>(), whole);
    let open: BigInt = table.rows.iter().filter(|row| row.value == Answer::Undecided).map(share).sum();
    assert!(open * (1.0 / undecided) as u64 <= whole);
}

/// A member of a row. Its further digits are often 0 or p - 1, which leads to the deep cases.
fn draw(random: &mut Random, family: &str, table: &ConditionTable, row: &Condition) -> String {
    table.parameters.iter().zip(&row.congruences).fold(family.into(), |f, (name, class)| {
        let further = random.between(-30, 30) * (table.p as i64).pow(random.pick(&[0, 0, 1, 4])) - random.between(0, 1);
        f.replace(name, &format!("({} + {}*({further}))", class.residue, class.modulus))
    })
}

#[test]
fn members_of_each_row_have_its_value() {
    let (mut random, mut claims) = (Random::new(30), Vec::new());
    let mut families: Vec<(String, u64)> = [
        ("T^4 + a*T + b", 2),
        ("T^6 + a*T^3 + b", 3),
        ("T^8 - a", 2),
        ("T^3 - a*T^2 - (a + 3)*T - 1", 3),
        ("T^3 + a*T^2 + b*T + c", 2),
        ("T^4 + a^2*T^2 + 4*a*b*T + b^3", 2),
        ("T^2 + a*T + b", 7),
        ("T^2 + T + a*(a + 1)/2", 2),
        ("T^2 + T + a*(a + 1)/2", 3),
        ("T^4 + (a^3 - a)/6*T + b*a*(b - a)/2", 2),
        ("T^3 + (a^3 - a)/6*T + a", 3),
    ]
    .map(|(f, p)| (f.into(), p))
    .into();
    families.extend([2, 2, 3, 3, 5].map(|p| {
        let (n, [c, d]) = (random.between(3, 7), [0; 2].map(|_| random.between(-9, 9)));
        (format!("T^{n} + a*T^{} + ({c})*T^2 + ({d})*a*T + b", random.between(2, n - 1)), p)
    }));
    for ((family, p), question) in families.iter().flat_map(|f| ["hit", "index", "splitting", "common"].map(|q| (f, q)))
    {
        let table = table(family, *p, question, if *p == 2 { 0.02 } else { 0.05 });
        for row in table.rows.iter().filter(|row| row.value != Answer::Undecided).flat_map(|row| [row; 3]) {
            let value = row.value.to_string().replace("yes", "1").replace("no", "0");
            let claim = format!("poldisc(f) == 0 || answer(\"{question}\", f, {p}) == {value}");
            claims.push((format!("f = {}", draw(&mut random, family, &table, row)), vec![claim]));
        }
    }
    assert_claims(&claims);
}

#[test]
fn rows_of_the_field_index_agree_with_single_fields() {
    let (mut random, mut seen) = (Random::new(31), Vec::new());
    for (family, p) in [("T^7 + a*T + b", 3), ("T^5 + a*T + b", 2), ("T^4 + a*T^2 + b", 2)] {
        let table = table(family, p, "field-index", 1e-3);
        for row in table.rows.iter().filter(|row| row.value != Answer::Undecided) {
            if let Ok(field) = NumberField::new(&draw(&mut random, family, &table, row).parse().unwrap()) {
                let bounds = field.field_index_bounds().unwrap();
                let exponent = bounds.iter().find(|bound| bound.p == p).map_or(0, |bound| bound.most);
                assert_eq!(row.value, Answer::Exponent(exponent), "{family}: {row:?}");
                seen.push(exponent);
            }
        }
    }
    assert!([0, 1, 2].iter().all(|exponent| seen.contains(exponent)));
}

#[test]
fn tables_are_short() {
    let csv = output("conditions --poly 'T^3 + a*T + b' --primes 2 --of hit");
    assert!(csv.starts_with("p,a_residue,a_modulus,b_residue,b_modulus,value,density\n"), "{csv}");
    assert!(csv.lines().count() == 1 + 7 && csv.contains("\n2,0,1,1,2,no,1/2\n"), "{csv}");
    assert_eq!(table("T^3 + a*T + b", 3, "common", 1e-3).rows.len(), 1);
    let fixed = Conditions::polynomial("T^n + a*T + b").parameter("n", 3).of(Question::Hit).threads(1);
    assert_eq!(fixed.tables().unwrap()[0].rows, table("T^3 + a*T + b", 2, "hit", 1e-3).rows);
}

#[test]
fn each_format_has_the_rows() {
    let run =
        |format: &str| output(&format!("conditions --poly 'T^2 - a_1' --primes 2 --of splitting --format {format}"));
    assert!(run("csv").contains("\n2,1,8,\"[[1, 1], [1, 1]]\",1/8\n"));
    assert!(run("jsonl").contains(r#"{"p":2,"a_1_residue":5,"a_1_modulus":8,"value":[[1,2]],"density":"1/8"}"#));
    assert!(run("text").contains("a_1 ≡ 5 (mod 8)") && run("text").contains("cut short"));
    assert!(run("latex").contains(r"\item $a_{1} \equiv 5 \pmod{8}$"));
}

#[test]
fn the_densities_of_pure_fields_of_degree_12_tend_to_3_over_pi_squared() {
    let summary = Folder::new().ok("conditions --poly 'T^12 - m' --primes 2..300 --of hit").err;
    let product: f64 = summary.split("no hit: ").nth(1).unwrap().split(';').next().unwrap().parse().unwrap();
    let ratio = product / (3.0 / std::f64::consts::PI.powi(2));
    assert!((1.0..1.001).contains(&ratio), "{summary}");
}

#[test]
fn an_interrupted_table_says_so_and_covers_everything() {
    let job = "dedekind conditions --poly 'T^4 + a*T^2 + b*T + c' --primes 2..19 --of hit --threads 1 > out.csv";
    let folder = Folder::new();
    let outcome = folder.script(&format!(
        "{job} & until [ -s out.csv ]; do kill -0 $! || exit 9; sleep 0.01; done; kill -TERM $!; wait $!"
    ));
    assert!(outcome.code > 128 && outcome.err.contains("every row is true"), "{}", outcome.err);
    let (csv, mut sums) = (folder.read("out.csv"), std::collections::BTreeMap::new());
    for cells in csv.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()) {
        let size: f64 = [2, 4, 6].iter().map(|&i| cells[i].parse::<f64>().unwrap()).product();
        *sums.entry(cells[0]).or_insert(0.0) += 1.0 / size;
    }
    assert!(!sums.is_empty() && sums.values().all(|sum: &f64| (sum - 1.0).abs() < 1e-9), "{sums:?}");
}

#[test]
fn refusals_name_the_cause_and_the_way_out() {
    for (arguments, cause) in [
        ("--poly 'T^n + a*T + b' --primes 2 --of hit", "--param n=6"),
        ("--poly 'T^3 + 2^a' --primes 2 --of hit", "polynomials in the parameters"),
        ("--poly 'a*T^3 + b' --primes 2 --of hit", "not monic"),
        ("--poly 'T^3 + a/2' --primes 2 --of hit", "whole coefficients"),
        ("--poly 'T^3 + a*b*(a - 2)/2' --primes 3..3 --of hit", "whole coefficients"),
        ("--poly 'T^3 + x*T + 2' --primes 2 --of hit", "another letter"),
        ("--poly 'T^3 + a*T + b' --primes 2 --of index --undecided 0", "--undecided"),
        ("--poly '(T^2 + a)^2' --primes 2 --of hit", "discriminant 0"),
        ("--poly 'T^3 + a*T + b' --primes 100003..100003 --of hit", "limit"),
        ("--poly 'T^3 + a*T + b' --primes 1e12 --of hit", "smaller primes"),
        ("--poly 'T^3 + a*T + b' --primes all --of hit", "range of primes"),
        ("--poly 'T^3 + a*T + b' --primes 2 --of index --undecided 1e-30", "--undecided"),
        ("--poly 'T^3 + a*T + b' --primes 2 --of index --undecided -1", "no density"),
        ("--poly 'T^3 + a*T + b' --primes 2 --of class", "choose from"),
        ("--poly 'T^3 + a*T + b' --primes 2 --of hit --param a=1..5", "one value"),
        ("--poly 'T^3 + a*T + b' --primes 2 --of hit --param c=1", "does not occur"),
    ] {
        Folder::new().fails(&format!("conditions {arguments}"), 2, cause);
    }
}

#[test]
fn a_parameter_may_be_the_variable_in_the_other_case() {
    let [with_t, with_a] =
        ["t", "a"].map(|t| output(&format!("conditions --poly 'T^3 - {t}*T - 1' --primes 3 --of hit")));
    assert!(with_t.starts_with("p,t_residue,") && with_t.lines().skip(1).eq(with_a.lines().skip(1)), "{with_t}");
}

#[test]
fn a_splitting_that_does_not_fix_the_field_index_leaves_only_its_class_undecided() {
    let outcome = Folder::new().ok("conditions --poly 'x^9+ax+b' --primes 2 --of field-index --undecided 1e-5");
    assert!(outcome.err.contains("warning: some members split at 2 as [["), "{}", outcome.err);
    assert!([",undecided,", ",0,1/", ",1,1/"].iter().all(|value| outcome.out.contains(value)));
}

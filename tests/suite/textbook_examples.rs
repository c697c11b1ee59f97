//! The worked examples of Conrad's *Dedekind's index theorem*, of *Factorization of ideals*, of the *Supplement on
//! computing integral bases* and of Okutsu's *Integral basis of the field Q(a^(1/n))*.

use crate::common::{json, output};
use dedekind::{NumberField, Polynomial};

fn field(f: &str) -> NumberField {
    NumberField::new(&f.parse().unwrap()).unwrap()
}

fn elements(texts: &[&str]) -> Vec<Polynomial> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

fn index(f: &str) -> u64 {
    field(f).maximal_order().unwrap().index.unwrap().try_into().unwrap()
}

fn splitting(f: &str, p: u64) -> Vec<(u64, u64)> {
    field(f).split(&p.into()).unwrap().iter().map(|prime| (prime.e, prime.f)).collect()
}

fn primes(f: &str, p: u64) -> Vec<String> {
    field(f).split(&p.into()).unwrap().iter().map(ToString::to_string).collect()
}

fn ideal(f: &str, generator: &str) -> String {
    let ideal = field(f).factor_ideal(&elements(&[generator])).unwrap();
    ideal.factors.iter().fold(ideal.norm.to_string(), |text, (prime, exponent)| format!("{text} {prime}^{exponent}"))
}

fn is_integral_basis(f: &str, basis: &[&str]) -> bool {
    field(f).enlarge_basis(&elements(basis)).unwrap().steps.is_empty()
}

fn field_index(f: &str) -> Option<u64> {
    field(f).field_index().unwrap()
}

/// One test for each example of Dedekind's theorem: the discriminant, and at each prime the witnesses of Theorem 4.1.
macro_rules! dedekind_examples {
    ($($name:ident: $f:literal, $discriminant:literal, {$($p:literal => $witnesses:expr),*};)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(field($f).polynomial_discriminant().to_string(), stringify!($discriminant).replace(' ', ""));
            $(assert_eq!(field($f).dedekind_test(&$p.into()).unwrap().witnesses, elements(&$witnesses));)*
        }
    )*};
}

dedekind_examples! {
    conrad_2_1_cube_root_of_12: "T^3 - 12", -3888, {2 => ["T^2/2"], 3 => []};
    conrad_2_2_cube_root_of_10: "T^3 - 10", -2700, {2 => [], 3 => ["(T^2 + T + 1)/3"], 5 => []};
    conrad_2_3_cube_root_of_2: "T^3 - 2", -108, {2 => [], 3 => []};
    conrad_2_4_cube_root_of_44: "T^3 - 44", -52272, {2 => ["T^2/2"], 3 => ["(T^2 + 2T + 1)/3"], 11 => []};
    conrad_2_5_dedekinds_cubic: "T^3 - T^2 - 2T - 8", -2012, {2 => ["(T^2 + T)/2"]};
    conrad_2_6_not_quite_eisenstein: "T^3 + 2T + 4", -464, {2 => ["T^2/2"]};
    conrad_2_7_index_five: "T^3 + 2T + 22", -13100, {2 => [], 5 => ["(T^2 + T + 3)/5"]};
    conrad_2_8_two_offending_factors: "T^4 - 20T^2 + 10", 20736000,
        {2 => [], 3 => ["(T^3 + 2T^2 + 2T + 1)/3", "(T^3 + T^2 + 2T + 2)/3"], 5 => []};
    conrad_2_9_repeated_quadratic: "T^4 + 2T^2 + 3T + 1", 117, {3 => []};
    conrad_2_10_biquadratic: "T^4 + T^2 + 4", 14400, {2 => ["(T^3 + T)/2"], 3 => [], 5 => []};
    conrad_2_11_eisenstein: "T^5 + 3T + 3", 315333, {3 => []};
    conrad_2_11_square_in_the_constant: "T^3 + 3T + 9", -2295, {3 => ["T^2/3"]};
    conrad_2_12_separable_reduction: "T^3 - T - 1", -23, {2 => [], 3 => [], 5 => []};
    conrad_4_2_pure_with_a_square: "T^4 - 18", -1492992, {3 => ["T^3/3"]};
}

#[test]
fn conrad_1_1_two_generators_of_one_field() {
    assert_eq!((index("T^3 - 12"), index("T^3 - 18"), splitting("T^3 - 12", 2)), (2, 3, vec![(3, 1)]));
    assert!(is_integral_basis("T^3 - 12", &["1", "T", "T^2/2"]));
}

#[test]
fn conrad_1_2_the_factorization_misleads() {
    assert_eq!(
        (index("T^3 - 10"), splitting("T^3 - 10", 3), index("T^3 - T^2 - 3T - 3")),
        (3, vec![(1, 1), (2, 1)], 1)
    );
    assert!(is_integral_basis("T^3 - 10", &["1", "(T^2 + T + 1)/3", "((T^2 + T + 1)/3)^2"]));
}

#[test]
fn conrad_1_3_no_generator_helps() {
    assert_eq!((index("T^4 - 20T^2 + 10"), splitting("T^4 - 20T^2 + 10", 3)), (9, vec![(1, 1); 4]));
    assert!(json("generator 'T^4 - 20T^2 + 10' --p 3")["element"].is_null());
}

#[test]
fn conrad_2_7_working_shows_f() {
    let working = output("field 'T^3 + 2T + 22' --explain");
    assert!(
        working.contains("Modulo 5, f = (T + 2) * (T + 4)^2") && working.contains("T + 4 divides F modulo 5"),
        "{working}"
    );
    assert_eq!(json("criterion 'T^3 - 12' --p 2")["remainder"], "-6");
}

#[test]
fn conrad_2_13_selmer_130() {
    let test = field("T^130 - T - 1").dedekind_test(&83.into()).unwrap();
    assert_eq!(
        test.factors.iter().map(|(g, e)| (g.degree(), *e)).collect::<Vec<_>>(),
        [(1, 1), (1, 2), (22, 1), (42, 1), (63, 1)]
    );
    assert_eq!(test.offending, elements(&["T + 75"]));
}

#[test]
fn conrad_4_4_and_4_5_sums_of_orders() {
    assert!(is_integral_basis("T^3 - 12", &["1", "T + T^2/2", "(T + T^2/2)^2"]));
    assert_eq!((index("T^3 - 52"), field_index("T^3 - 52")), (2, Some(1)));
}

#[test]
fn conrad_5_1_too_few_irreducible_polynomials() {
    assert_eq!(splitting("T^4 - 3T^2 - 4T + 5", 2), [(1, 2), (1, 2)]);
    assert_eq!(
        ["T^3 - T^2 - 2T - 8", "T^4 - 3T^2 - 4T + 5"].map(|f| field(f).common_index_divisors().unwrap()),
        [[2], [2]]
    );
}

#[test]
fn conrad_5_5_coprime_indices() {
    assert_eq!(
        (index("T^3 - 175"), index("T^3 - 245"), field_index("T^3 - 175"), field_index("T^2 - 17")),
        (5, 7, Some(1), Some(1))
    );
}

#[test]
fn conrad_5_6_and_5_7_cubic_and_quartic_field_indices() {
    assert_eq!(["T^3 - T^2 - 2T - 8", "T^4 - 4T^2 + 144", "T^4 - 17"].map(field_index), [Some(2), Some(3), Some(2)]);
}

#[test]
fn conrad_5_8_composites_of_quadratic_fields() {
    assert_eq!((splitting("T^4 - 116T^2 + 576", 2), field_index("T^4 - 116T^2 + 576")), (vec![(1, 1); 4], Some(4)));
}

#[test]
fn conrad_5_9_and_5_10_families_that_split_completely() {
    for n in 3..=10 {
        assert_eq!(
            (field_index(&format!("T^3 - T + 2^{n}")), field_index(&format!("T(T-1)(T-2)(T-3) + 6^{n}"))),
            (Some(2), Some(12))
        );
    }
}

#[test]
fn ideals_2_quadratic_fields() {
    assert_eq!(
        ["T^2 - 3", "T^2 - 17", "T^2 - 5"].map(|f| splitting(f, 2)),
        [vec![(2, 1)], vec![(1, 1); 2], vec![(1, 2)]]
    );
    for p in [3, 7, 11, 13, 17, 19, 23, 29, 41] {
        assert_eq!(splitting("T^2 + 5", p).len(), if [1, 3, 7, 9].contains(&(p % 20)) { 2 } else { 1 });
    }
}

#[test]
fn ideals_3_1_primes_of_the_square_root_of_minus_5() {
    let found = [2, 5, 3, 7].map(|p| primes("T^2 + 5", p)).concat();
    assert_eq!(found, ["(2, T + 1)", "(5, T)", "(3, T + 1)", "(3, T + 2)", "(7, T + 3)", "(7, T + 4)"]);
}

#[test]
fn ideals_3_2_norm_6() {
    assert_eq!(ideal("T^2 + 5", "1 + T"), "6 (2, T + 1)^1 (3, T + 1)^1");
}

#[test]
fn ideals_3_3_norm_9() {
    assert_eq!(ideal("T^2 + 5", "2 + T"), "9 (3, T + 2)^2");
}

#[test]
fn ideals_3_4_norm_21() {
    assert_eq!(ideal("T^2 + 5", "1 + 2T"), "21 (3, T + 2)^1 (7, T + 4)^1");
    assert_eq!(ideal("T^2 + 5", "-2 + 3T"), "49 (7, T + 4)^2");
}

/// The text has 2125 for 2215.
#[test]
fn ideals_5_a_cubic_field() {
    assert_eq!(primes("T^3 + 10T + 1", 2), ["(2, T + 1)", "(2, T^2 + T + 1)"]);
    assert_eq!(
        (primes("T^3 + 10T + 1", 4027), splitting("T^3 + 10T + 1", 4027)),
        (vec!["(4027, T + 3624)".to_string(), "(4027, T + 2215)".into()], vec![(1, 1), (2, 1)])
    );
}

#[test]
fn supplement_each_step_divides_the_discriminant_by_a_square() {
    let result = json("basis 'T^3 - 44' 1 T 'T^2'");
    let steps: Vec<String> = result["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| format!("{} {}", step["p"], step["discriminant"]))
        .collect();
    assert_eq!((&result["discriminant"], &result["is_integral_basis"]), (&"-52272".into(), &false.into()));
    assert_eq!(steps, ["\"2\" \"-13068\"", "\"3\" \"-1452\""]);
}

#[test]
fn okutsu_1_newton_diagrams() {
    let polygon = json("newton 'T^3 + 2T + 4' --p 2");
    assert_eq!(
        polygon,
        serde_json::json!({"vertices": [[0, 0], [2, 1], [3, 2]], "slopes": ["1/2", "1"], "factor_degrees": [1, 2]})
    );
}

#[test]
fn okutsu_2_the_three_cases_of_the_decomposition() {
    let degrees = |f: &str, p: u64| field(f).newton_polygon(&p.into()).unwrap().factor_degrees;
    assert_eq!(
        [degrees("T^9 - 2", 3), degrees("T^9 - 10", 3), degrees("T^9 - 28", 3)],
        [vec![9], vec![3, 6], vec![1, 2, 6]]
    );
    assert_eq!([degrees("T^8 - 17", 2), degrees("T^8 - 33", 2)], [vec![2, 2, 4], vec![1, 1, 2, 4]]);
}

/// The printed theorem gives 4, 2^4 and 3^3.
#[test]
fn okutsu_3_the_corrected_theorem() {
    assert_eq!(["T^4 - 17", "T^8 - 17", "T^9 - 26"].map(index), [8, 128, 81]);
}

#[test]
fn okutsu_remark_prime_degree() {
    assert!(is_integral_basis("T^5 - 7", &["1", "T - 7", "(T - 7)^2", "(T - 7)^3", "(T - 7)^4/5"]));
    assert!(is_integral_basis("T^3 - 9*2", &["1", "T", "T^2/3"]));
}

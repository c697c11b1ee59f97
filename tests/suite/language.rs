//! The functions of the language, against PARI/GP.

use crate::common::{Folder, Random, json, output, pari, without};
use dedekind::{NamedFamily, Polynomial};

fn argument(random: &mut Random) -> String {
    let [a, b] = [(); 2].map(|()| random.between(-4, 4));
    let choices = [
        "T".into(),
        "T/2".into(),
        format!("({a})"),
        format!("({a})*T^2"),
        format!("T^2 + ({a})*T + ({b})/3"),
        format!("2^140*T + ({b})"),
    ];
    choices[random.between(0, 5) as usize].clone()
}

fn expressions(random: &mut Random) -> Vec<String> {
    let (n, k, z, x, y) =
        (random.between(0, 24), random.between(0, 4), random.between(-12, 30), argument(random), argument(random));
    vec![
        format!("{n}! - {k}!^2*T + 2^{k}!*T^2"),
        format!("binomial({z}, {n} - 3) + binomial({x}, {k}) + binomial(10^20, {k})*T"),
        format!("fibonacci({z}) + fibonacci({n}*9)*T"),
        format!("sum(k={k}, {n}/2, binomial({n} - k, k)*({x})^k)"),
        format!("prod(i=1, {k}, sum(j=-i, i, (j + {z})*T^(j + i)) - ({y}))"),
        format!("subst(T^{n} + ({y}), T, {x}) + subst(y^2 + 1, y, {y})"),
        format!("iterate({x}, {k}) + iterate(3*T + {z}, {n}*9)"),
        format!("polcyclo({n}*9 + {k} + 1, T) + polcyclo({n} + 1, {x})"),
        format!("polchebyshev({z}, 1, {x}) + 3*polchebyshev({z}, 2, {y})"),
        format!("polhermite({n}, {x}) + pollegendre({z}, {y})"),
        format!("pollaguerre({n}, ({z})/2, {x}) + pollaguerre({k}, {z}, T)"),
        format!("lucasu({n}, {x}, {y}) + 2*lucasv({n}, {y}, {z})"),
        format!("(({x})^{n} - (T^3 + 5)^{n})/(({x}) - T^3 - 5)"),
        format!("T^{n}/(T - 1) - 1/(T - 1) + 1/(2*T + 1)^2*(4*T^2 - 1)^2"),
        format!("T^{n}*subst(polhermite({n}, T), T, T + ({z})/T) + T^{n}*lucasv({n}, T + 1/T, 1)"),
        format!("(T + 1)^{k}*subst((T^{k} - 1)/(T - 1) + T^{k}, T, ({y})/(T + 1)) + gcd({z}, {n})"),
        format!("subst((T^{n} - 1)/(T - 1), T, 1) + (T^(300*{n}) - 1)/(T^300 - 1) - sum(i=0, {n} - 1, T^(300*i))"),
    ]
}

#[test]
fn every_function_agrees_with_pari() {
    let mut random = Random::new(10);
    let texts: Vec<String> = (0..60).flat_map(|_| expressions(&mut random)).collect();
    let expected = pari(&texts.iter().fold(String::new(), |script, text| format!("{script}print({text});\n")));
    assert_eq!(expected.len(), texts.len());
    for (text, expected) in texts.iter().zip(expected) {
        assert_eq!(text.parse::<Polynomial>().expect(text).to_string(), expected, "{text}");
    }
}

#[test]
fn the_variable_may_be_left_out_and_a_parameter_may_hide_a_function() {
    for (short, long) in [
        ("polcyclo(12) + polhermite(3) + pollegendre(4)", "polcyclo(12, T) + polhermite(3, T) + pollegendre(4, T)"),
        (
            "polchebyshev(5) + polchebyshev(4, 2) + polchebyshev(3, , 2x)",
            "polchebyshev(5,1,T) + polchebyshev(4,2,T) + polchebyshev(3,1,2*T)",
        ),
        ("pollaguerre(3) + pollaguerre(2, 5)", "pollaguerre(3, 0, T) + pollaguerre(2, 5, T)"),
        ("3!x^2 + \\binom{5}{2}x + 2fibonacci(5)", "6*T^2 + 10*T + 10"),
    ] {
        assert_eq!(short.parse::<Polynomial>().unwrap(), long.parse().unwrap(), "{short}");
    }
    let hidden =
        output("search --poly 'T^2 + sum(1 + 1) + prod(p=1, p, 2) - 2^p' --param sum=2 --param p=3 --primes all");
    assert_eq!(hidden, "sum,param_p,polynomial,p,repeated_factor,irreducible\n2,3,T^2 + 4,2,T,yes\n");
    let listed = Folder::new()
        .script("printf 'a,lucasv(4, x, 1) + 6\\nb,polcyclo(5)\\n' | dedekind search --input - --primes all");
    assert_eq!(without(&listed.out, &["repeated_factor"])[1..], ["1,a,T^4 - 4*T^2 + 8,2,yes"]);
}

#[test]
fn functions_keep_the_fast_routes() {
    for (built, plain, route) in [
        ("subst(T^n - T - 1, T, T^1) + sum(k=1, 3, k) - 3!", "T^n - T - 1", "trinomials"),
        ("polchebyshev(3, 1, T/2)*2 + subst(T, T, 2^n)", "T^3 - 3*T + 2^n", "powers"),
        ("iterate(T^2 + n, 2)", "(T^2 + n)^2 + n", "values"),
        ("lucasv(5, T, n) + binomial(3, 2)", "T^5 - 5*n*T^3 + 5*n^2*T + 3", "values"),
    ] {
        let [a, b] =
            [built, plain].map(|text| Folder::new().ok(&format!("search --poly '{text}' --n 2..900 --primes 500")));
        assert!(a.out == b.out && a.out.lines().count() > 3 && a.err.contains(route), "{built}: {}", a.err);
    }
}

#[test]
fn reducible_members_are_replaced_by_their_factors() {
    assert_eq!(
        output("search --poly 'lucasu(6, T, -1)' --factors"),
        "polynomial,p,repeated_factor,irreducible\nT^2 + 3,2,T + 1,yes\n"
    );
    for (family, last, high) in [
        ("lucasu(n, T, -1)", 30, 0),
        ("(T^n - 8)^2*(T^2 + n)", 12, 0),
        ("T^n + 5*T + 6", 40, 3000),
        ("T^n - 3*T + 2", 30, 3000),
    ] {
        let lines = pari(&format!(
            "for (n = 2, {last}, foreach (factor({family})[, 1], g, member(Str(n, \",\", g), g, 2, {high})))"
        ));
        let (mut statuses, mut rows): (Vec<String>, Vec<String>) =
            lines.into_iter().partition(|line| line.ends_with(char::is_alphabetic));
        let (folder, primes) = (Folder::new(), if high == 0 { "all".into() } else { high.to_string() });
        let summary = folder
            .ok(&format!(
                "search --poly '{family}' --n 2..{last} --primes {primes} --factors --with index --members m --output o"
            ))
            .err;
        let [mut our_rows, mut our_statuses] =
            ["o", "m"].map(|name| without(&folder.read(name), &["irreducible"]).split_off(1));
        [&mut rows, &mut statuses, &mut our_rows, &mut our_statuses].into_iter().for_each(|lines| lines.sort());
        assert_eq!((our_rows, &our_statuses), (rows, &statuses), "{family}");
        assert!(summary.contains(&format!("members: {} (", statuses.len())), "{summary}");
        folder.ok("verify o");
    }
}

#[test]
fn limits_rest_on_true_sizes() {
    for text in ["(T^2+1)^128 - 3*T^128", "iterate(T^2 - 2, 8)"] {
        let summary = Folder::new().ok(&format!("search --poly '{text}' --primes all")).err;
        assert!(summary.contains("members: 1 (1 maximal"), "{text}: {summary}");
    }
    assert_eq!(json("field 'subst(T^9 - 2, T, T + 10^1000)'")["index"], "1");
    // 3^150000 has 237,745 bits, not 300,000.
    assert!(output("search --poly 'T^2 + (3^150000 - 1)/2' --primes 2").contains(",2,T,"));
}

#[test]
fn the_named_families_are_what_they_say() {
    let is_cyclic = "f -> polisirreducible(f) && #nfgaloisconj(f) == poldegree(f) && polgalois(f)[3] == 1";
    let sextic = NamedFamily::find("simplest-sextic").unwrap().polynomial;
    assert_eq!(pari(&format!("print(vecsum([({is_cyclic})({sextic}) | n <- [6..15]]))")), ["10"]);
    let pairs = |job: &str| {
        without(
            &output(&format!("search --family {job} --primes p")),
            &["polynomial", "p", "repeated_factor", "irreducible"],
        )
    };
    assert_eq!(pairs("wall-sun-sun --param k=2 --param p=primes:3..2e4")[1..], ["2,13", "2,31"]);
    assert_eq!(pairs("wieferich --param a=2..3 --param p=primes:5..4000")[1..], ["2,1093", "2,3511", "3,11"]);
    for family in NamedFamily::all().iter().filter(|family| family.polynomial.contains('n')) {
        let word = |name: &&str| family.polynomial.split(|c: char| !c.is_alphabetic()).any(|word| word == *name);
        let others: String =
            ["a", "b", "c", "m", "t"].into_iter().filter(word).map(|name| format!(" --param {name}=1")).collect();
        let summary = Folder::new().ok(&format!("search --family {} --n 3..6{others} --primes 50", family.name)).err;
        assert!(summary.contains("0 not monic") && !summary.contains("warning"), "{}: {summary}", family.name);
    }
}

#[test]
fn the_functions_of_numbers_agree_with_pari() {
    let mut random = Random::new(43);
    let mut texts = Vec::new();
    for _ in 0..150 {
        let [a, b] = [(); 2].map(|()| {
            let base = random.between(-12, 12);
            format!("(({base})^{} + {})", random.pick(&[1, 2, 3, 6, 30, 45]), random.pick(&[0, 0, 0, 1, 4]))
        });
        let k = random.between(1, 6);
        let p = random.pick(&[2, 3, 4, 6, -2]);
        let d = random.pick(&[1, 1, 4, 8, 27]);
        texts.push(format!("kronecker({a}, {b})"));
        texts.push(format!("issquare({a}/{d}) + 2*ispower({a}/{d}, {k}) + 4*ispower({a}) + 400*ispower({a}^2/{d})"));
        texts.push(format!("valuation(({a}^2 + 1)*{p}^{k}/{d}, {p})"));
    }
    let expected = pari(&texts.iter().map(|text| format!("print({text});\n")).collect::<String>());
    assert_eq!(expected.len(), texts.len());
    for (text, expected) in texts.iter().zip(expected) {
        assert_eq!(text.parse::<Polynomial>().expect(text).to_string(), expected, "{text}");
    }
}

#[test]
fn conditions_with_those_functions_choose_what_pari_chooses() {
    for condition in [
        "kronecker(a, b) == -1",
        "kronecker(a*2^70 + 1, b*3^50) == 1",
        "!issquare(a^2 - 4*b)",
        "ispower(a*b, 3) && ispower(b)",
        "valuation(a, 2) >= 3 && valuation(b, 3) < valuation(a, 3)",
        "valuation(a, 2) == valuation(b, 2)",
        "!valuation(a, 2) || valuation(b, 5)",
        "valuation(a*b, 6)",
    ] {
        let expected = pari(&format!("for (a = -20, 20, for (b = -20, 20, if ({condition}, print(a, \",\", b))))"));
        let folder = Folder::new();
        folder.ok(&format!(
            "search --poly 'T^2 + a*T + b' --param a=-20..20 --param b=-20..20 --where '{condition}' --members m"
        ));
        assert_eq!(without(&folder.read("m"), &["polynomial", "status"])[1..], expected, "{condition}");
    }
    let summary = Folder::new().ok("search --poly 'T^2 + a' --param a=0..4 --where 'valuation(a, 2) % 2 == 0'").err;
    assert!(summary.contains("not covered: a = 0: in --where: the valuation of 0 is infinite"), "{summary}");
}

//! Seeded fields with high ramification and large indices. PARI/GP checks each answer.

use crate::common::{Random, fixture, json, output, pari};
use dedekind::{BigInt, NumberField, Polynomial, PrimeIdeal};

fn field(text: &str) -> NumberField {
    NumberField::new(&text.parse().unwrap()).unwrap()
}

fn vector<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}

fn factor(prime: &PrimeIdeal, exponent: i64) -> String {
    format!("[{}, {}, {}, {}, {exponent}]", prime.p, prime.generator, prime.e, prime.f)
}

/// Has PARI evaluate each claim, after the set-up that goes with it.
pub fn assert_claims(claims: &[(String, Vec<String>)]) {
    let script: String = claims
        .iter()
        .map(|(setup, list)| {
            format!("{setup};\n{}", list.iter().map(|claim| format!("print((() -> {claim})())\n")).collect::<String>())
        })
        .collect();
    let (verdicts, all): (_, Vec<_>) =
        (pari(&script), claims.iter().flat_map(|(setup, list)| list.iter().map(move |claim| (setup, claim))).collect());
    assert!(verdicts.len() == all.len() && !all.is_empty());
    for (verdict, (setup, claim)) in verdicts.iter().zip(all) {
        assert_eq!(verdict, "1", "{setup}; {claim}");
    }
}

/// Claims about the splitting of p and about a generator, in a field whose `nf` is set up.
fn local_claims(field: &NumberField, p: &BigInt) -> Vec<String> {
    let primes = field.split(p).unwrap();
    let is_common = field.is_common_index_divisor(p).unwrap();
    let mut claims = vec![
        format!(
            "ideal_product(nf, {}) == idealhnf(nf, {p})",
            vector(primes.iter().map(|prime| factor(prime, prime.e as i64)))
        ),
        format!("is_common(splitting(nf, {p}), {p}) == {}", u8::from(is_common)),
        format!(
            "vecsort([q[1] * q[2] | q <- splitting(nf, {p})]) == {}",
            vector(field.newton_polygon(p).unwrap().factor_degrees)
        ),
    ];
    let generator = field.generator(p).unwrap();
    assert_eq!(generator.is_none(), is_common);
    claims.extend(generator.map(|found| {
        let g = found.minimal_polynomial;
        format!("charpoly(Mod({}, nf.pol), T) == {g} && valuation(poldisc({g}) / nf.disc, {p}) == 0", found.element)
    }));
    claims
}

#[test]
fn highly_ramified_fields() {
    let mut random = Random::new(7);
    let polynomials =
        pari(&format!("setrand({}); for (i = 1, 150, print(ramified_polynomial()))", random.between(1, 1 << 30)));
    let claims = polynomials.iter().map(|f| {
        let field = field(f).with_effort(1).unwrap();
        let order = field.maximal_order().unwrap();
        let mut claims: Vec<String> = [2, 3, 5].into_iter().flat_map(|p| local_claims(&field, &p.into())).collect();
        claims.push(format!(
            "my(B = {}); vecprod([denominator(content(charpoly(Mod(b, nf.pol)))) | b <- B]) == 1 && poldisc(nf.pol) * \
             vecprod([pollead(b) | b <- B])^2 == {}",
            vector(&order.basis),
            order.discriminant
        ));
        claims.push(format!(
            "#[1 | p <- primes(100), valuation(nfdisc([nf.pol, [p]]), p) != valuation({0}, p)] == 0",
            order.discriminant
        ));
        if order.is_proved() {
            claims.push(format!("nfdisc(nf.pol) == {}", order.discriminant));
        }
        (format!("nf = nfinit([{f}, 100])"), claims)
    });
    assert_claims(&claims.collect::<Vec<_>>());
}

#[test]
fn fields_with_huge_indices_need_no_factoring() {
    let mut random = Random::new(8);
    let pairs = pari(&format!(
        "setrand({}); for (i = 1, 60, v = disguised_polynomial(); d = nfdisc(v[2]); print(v[1], \";\", d, \";\", \
         vecmax(factor(abs(d))[, 1])))",
        random.between(1, 1 << 30)
    ));
    let claims = pairs.iter().map(|line| {
        let [f, discriminant, ramified] = line.split(';').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let order = field(f).with_known_primes(vec![ramified.parse().unwrap()]).unwrap().maximal_order().unwrap();
        assert!(order.is_proved() && order.discriminant.to_string() == discriminant, "{f}");
        let closed = "my(M = matconcat([Colrev(b, #B) | b <- B])^-1); vecprod([denominator(M * Colrev(a * b % f, #B)) \
                      | a <- B; b <- B]) == 1";
        (
            format!("f = {f}; B = {}", vector(&order.basis)),
            vec![closed.into(), format!("poldisc(f) == {discriminant} * {}^2", order.index.unwrap())],
        )
    });
    assert_claims(&claims.collect::<Vec<_>>());
}

#[test]
fn pure_fields_with_a_square_in_the_degree() {
    let listed = pari(
        "foreach ([4, 8, 9, 12, 16, 18, 25, 27, 32], n, foreach ([-63, -31, -7, 5, 7, 17, 26, 28, 33, 50, 82, 175], \
         a, if (polisirreducible(T^n - a), print(T^n - a))))",
    );
    let claims = listed.iter().map(|f| {
        let field = field(f);
        let order = field.maximal_order().unwrap();
        let mut claims =
            vec![format!("nf.disc == {} && is_integral_basis(nf, {})", order.discriminant, vector(&order.basis))];
        claims.extend(
            [2, 3, 5].into_iter().filter(|_| field.degree() <= 18).flat_map(|p| local_claims(&field, &p.into())),
        );
        (format!("nf = nfinit({f})"), claims)
    });
    assert_claims(&claims.collect::<Vec<_>>());
    let large = json("field 'T^1024 - 17'");
    assert_eq!(
        (&large["index"], &large["proved"]),
        (&(BigInt::from(1) << (512 + 256 + 128u32)).to_string().into(), &true.into())
    );
}

#[test]
fn ideals_and_bases() {
    let (mut random, mut claims) = (Random::new(9), Vec::new());
    for f in ["T^2 + 5", "T^3 - T^2 - 2*T - 8", "T^4 - 4*T^2 + 144", "T^6 + 108", "T^3 - 2*1009^2", "T^8 - 17"] {
        let (field, mut list) = (field(f), Vec::new());
        for round in 0..12 {
            let mut element = |denominators: &[i64]| {
                let numerator = Polynomial::from_coefficients(
                    (0..field.degree()).map(|_| random.between(-6, 6) * random.pick(&[1, 1, 4, 9])),
                );
                format!("({numerator} + 1009*T)/{}", random.pick(denominators)).parse::<Polynomial>().unwrap()
            };
            let generators: Vec<Polynomial> = (0..1 + round % 2).map(|_| element(&[1, 1, 2, 6])).collect();
            let ideal = field.factor_ideal(&generators).unwrap();
            let expected = format!("idealadd(nf, {}, {})", generators[0], generators[generators.len() - 1]);
            list.push(format!(
                "ideal_product(nf, {}) == {expected}",
                vector(ideal.factors.iter().map(|(prime, exponent)| factor(prime, *exponent)))
            ));
            list.push(format!("idealnorm(nf, {expected}) == {}", ideal.norm));
            let basis: Vec<Polynomial> = (0..field.degree()).map(|_| element(&[1])).collect();
            let enlarged = field.enlarge_basis(&basis).unwrap();
            list.push(format!(
                "is_integral_basis(nf, {}) && {} == nf.disc",
                vector(&enlarged.basis),
                enlarged.steps.last().map_or(&enlarged.discriminant, |step| &step.discriminant)
            ));
            list.push(format!(
                "my(B = {}); matdet(matrix(#B, #B, i, j, trace(Mod(B[i] * B[j], nf.pol)))) == {}",
                vector(&basis),
                enlarged.discriminant
            ));
        }
        list.extend(local_claims(&field, &((BigInt::from(1) << 89) - 1)));
        claims.push((format!("nf = nfinit({f})"), list));
    }
    assert_claims(&claims);
}

#[test]
fn a_prime_beyond_a_word_may_divide_the_index() {
    let (f, p) = ("T^4 + 3*(2^89 - 1)^2*T^2 + 5*(2^89 - 1)^4", (BigInt::from(1) << 89) - 1);
    assert_claims(&[(format!("nf = nfinit({f})"), local_claims(&field(f), &p))]);
}

#[test]
fn polynomials_that_are_not_monic() {
    let claims =
        ["6*T^3 - 4*T + 9", "1/6*T^4 - 1/2*T^3 - T^2 + T + 5/2", "-8*T^2 + 3", "2*T^2 - 26", "3*T + 1"].map(|f| {
            let (field, answer) = (field(f), json(&format!("field '{f}'")));
            assert!(answer["index"].is_null());
            let basis = vector(field.maximal_order().unwrap().basis);
            let traces = "matdet(matrix(#B, #B, i, j, trace(Mod(B[i] * B[j], f))))";
            let generators = vector(field.split(&2.into()).unwrap().iter().map(|prime| prime.generator.clone()));
            let claims = vec![
                format!("poldisc(f) == {}", answer["polynomial_discriminant"].as_str().unwrap()),
                format!("nfdisc(f) == {traces} && nfdisc(f) == {}", answer["field_discriminant"].as_str().unwrap()),
                format!("vecprod([denominator(content(charpoly(Mod(b, f)))) | b <- concat(B, {generators})]) == 1"),
            ];
            (format!("f = {f}; B = {basis}"), claims)
        });
    assert_claims(&claims);
}

#[test]
fn the_field_index_is_the_gcd_of_many_indices() {
    let listed = pari(
        "forvec (v = [[-3, 0], [-2, 1], [0, 5]], f = T*(T-1)*(T-2)*(T-3) + 4*v[1]*T^2 + 4*v[2]*T + [8, 16, 48, 27, \
         216, 5][v[3] + 1]; if (polisirreducible(f), print(f)))",
    );
    let cases: Vec<(&String, u64)> = listed.iter().map(|f| (f, field(f).field_index().unwrap().unwrap())).collect();
    assert!([1, 2, 4, 12].iter().all(|value| cases.iter().any(|(_, index)| index == value)));
    let gcd = "my(g = 0); forvec (v = vector(3, i, [0, 5]), g = gcd(g, poldisc(charpoly(Mod(nf.zk[2..4] * v~, \
               nf.pol))) / nf.disc)); g";
    assert_claims(
        &cases
            .iter()
            .map(|(f, index)| (format!("nf = nfinit({f})"), vec![format!("{gcd} == {index}^2")]))
            .collect::<Vec<_>>(),
    );
}

#[test]
fn an_unfactored_cofactor_is_shown_and_a_known_prime_settles_it() {
    let f = "'T^2 - 3*(2^127 - 1)^2*(2^107 - 1)' --effort 1";
    let (open, settled) = (json(&format!("field {f}")), json(&format!("field {f} --prime 2^107-1")));
    assert!(open["proved"] == false && open["unfactored"].as_array().unwrap().len() == 1 && open["index"] == "2");
    assert!(settled["proved"] == true && settled["index"] == ((BigInt::from(1) << 128u32) - 2u32).to_string());
}

/// A shift of T makes the coefficients large, and leaves the discriminant as it was.
#[test]
fn limits_rest_on_the_true_discriminant() {
    let [shifted, plain] = ["(T + 1)^600 - 2", "T^600 - 2"].map(field);
    assert_eq!(shifted.maximal_order().unwrap().discriminant, plain.maximal_order().unwrap().discriminant);
    let primes = field("(T + 1)^1000 - 2").split(&2.into()).unwrap();
    assert_eq!(primes.iter().map(|prime| (prime.e, prime.f)).collect::<Vec<_>>(), [(1000, 1)]);
    let large = field("T^7 + T + 3^30000");
    assert!(large.maximal_order().unwrap_err().to_string().contains("its discriminant has 285313 bits"));
    assert_eq!(large.split(&2.into()).unwrap().len(), 1);
}

#[test]
fn columns_are_filled_however_deep_the_prime_lies_in_a_large_coefficient() {
    let rows = output("search --poly 'T^3 - 2^n*T + 3*2^n' --n 5000 --primes 2 --with index,splitting --format jsonl");
    let row: serde_json::Value = serde_json::from_str(&rows).unwrap();
    let claims = vec![
        format!("index_valuation(f, 2) == {}", row["index_valuation"]),
        format!("splitting_of(f, 2) == {}", row["splitting"]),
    ];
    assert_claims(&[(format!("f = {}", row["polynomial"].as_str().unwrap()), claims)]);
}

/// The roots are sums of square roots times powers of m, so they part at four depths. Effort 0 cannot factor m.
#[test]
fn a_composite_in_the_index_is_not_factored_however_deep_it_lies() {
    let script = "m = nextprime(2^40) * nextprime(2^41); q = [2, 3, 5, 7];
        tower(c) = my(f = T); for(i = 1, 4, f = polresultant(subst(f, T, T - y), y^2 - q[i] * c^(2 * i), y)); f;
        print(tower(m)); print(nfdisc(tower(1)))";
    let answers = pari(script);
    let order = field(&answers[0]).with_effort(0).unwrap().maximal_order().unwrap();
    assert!(order.is_proved());
    assert_eq!(order.discriminant.to_string(), answers[1]);
}

/// Seeded polynomials from `key_tower`, with their primes.
fn towers(seed: u64, shapes: &[(u64, u32, u32)]) -> Vec<(String, u64)> {
    let calls: String = shapes.iter().map(|shape| format!("print(key_tower{shape:?})\n")).collect();
    let listed = pari(&format!("setrand({});\n{calls}", Random::new(seed).between(1, 1 << 30)));
    listed.into_iter().zip(shapes.iter().map(|shape| shape.0)).collect()
}

#[test]
fn towers_of_keys_have_the_index_and_the_splitting_that_pari_finds() {
    let shapes = [(2, 2, 1), (2, 3, 2), (2, 4, 1), (2, 5, 1), (3, 2, 2), (3, 3, 1), (3, 4, 1), (5, 3, 1), (5, 5, 1)];
    let claims = towers(10, &shapes.repeat(3)).into_iter().map(|(f, p)| {
        let rows = output(&format!("search --poly '{f}' --primes {p}..{p} --with index,splitting --format jsonl"));
        let row: serde_json::Value = serde_json::from_str(&rows).unwrap();
        let claims = vec![
            format!("index_valuation(f, {p}) == {}", row["index_valuation"]),
            format!("splitting_of(f, {p}) == {}", row["splitting"]),
        ];
        (format!("f = {f}"), claims)
    });
    assert_claims(&claims.collect::<Vec<_>>());
}

#[test]
fn prime_ideals_of_high_degree_are_those_of_pari() {
    let mut fields = towers(11, &[(2, 5, 1), (2, 4, 2), (3, 5, 1), (3, 4, 2), (2, 5, 1)]);
    fields.extend([("T^48 - 17", 2), ("T^36 + 4*T + 4", 2), ("T^40 + 9*T^4 + 27", 3)].map(|(f, p)| (f.into(), p)));
    let claims = fields.iter().map(|(f, p)| {
        let (field, element) = (field(f), format!("T^3 + {p}*T^2 - T"));
        let primes = field.split(&(*p).into()).unwrap();
        let ideal = field.factor_ideal(&[element.parse().unwrap(), format!("{p}^9").parse().unwrap()]).unwrap();
        let [primes, factors] = [
            vector(primes.iter().map(|prime| factor(prime, prime.e as i64))),
            vector(ideal.factors.iter().map(|(prime, exponent)| factor(prime, *exponent))),
        ];
        let claims = [(primes, p.to_string()), (factors, element)];
        let claim = |(factors, element)| format!("are_prime_factors(nf, {p}, {factors}, {element})");
        (format!("nf = nfinit([{f}, [{p}]])"), claims.map(claim).to_vec())
    });
    assert_claims(&claims.collect::<Vec<_>>());
}

#[test]
fn deeply_ramified_primes() {
    let table = fixture("cases/deep-fields.tsv") + "T^486 - 12\t2\t364\n";
    for line in table.lines().skip(1) {
        let [f, p, index] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let rows = output(&format!("search --poly '{f}' --primes {p}..{p} --with index --format jsonl"));
        assert_eq!(serde_json::from_str::<serde_json::Value>(&rows).unwrap()["index_valuation"].to_string(), index);
    }
    let working = output("newton 'T^162 - 12' --p 2 --explain") + &output("newton 'T^8 + 2*T^4 + 17' --p 2 --explain");
    assert!(working.contains("Order 2:") && working.contains("the exponent of 2 in the index is 121"), "{working}");
}

#[test]
fn the_field_index_is_given_or_bounded_in_any_degree() {
    assert_eq!(json("field 'T^7 - 100*T + 9'")["field_index"], 9);
    let rows = output("search --poly 'T^7 - 100*T + 9' --primes 7 --with field-index");
    assert!(rows.starts_with("polynomial,p,repeated_factor,irreducible,field_index_valuation\n"), "{rows}");
    assert!(rows.lines().any(|row| row.contains(",3,") && row.ends_with(",2")), "{rows}");
    // Where p splits completely, the exponent is that of 1! 2! ... (n - 1)!.
    let split = json("field 'prod(i = 1, 9, T - i) + 2^16' --effort 0");
    assert_eq!(split["field_index_bounds"][0], serde_json::json!({"p": 2, "least": 23, "most": 23}));
    let open = output("field '(T^2 - 3)*(T^2 - 12)*((T - 1)^2 - 3)*((T - 2)^2 - 3) + 3^9' --effort 0");
    assert!(open.contains("field index i(K): not settled; it is a multiple of "), "{open}");
}

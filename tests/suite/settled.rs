//! `--primes all` where discriminants have to be factored.

use crate::common::{BACKENDS, Folder, Random, fixture, json, pari, without};
use serde_json::Value;

const BOX: &str = "search --poly 'T^11 + a*T + b' --param a=100..119 --param b=100..119 --primes all";

#[test]
fn the_default_effort_settles_every_table() {
    let jobs: serde_json::Map<String, Value> = serde_json::from_str(&fixture("cases/settled/jobs.json")).unwrap();
    assert_eq!(jobs.len(), 6);
    for (name, arguments) in jobs {
        let quoted: Vec<String> = arguments.as_array().unwrap().iter().map(Value::to_string).collect();
        let outcome = Folder::new().ok(&format!("search {} --backend cpu", quoted.join(" ")));
        let found = without(&outcome.out, &["polynomial", "repeated_factor", "irreducible"]);
        assert_eq!(found, fixture(&format!("cases/settled/{name}.csv")).lines().collect::<Vec<_>>(), "{name}");
        assert!(!outcome.err.contains("factored"), "{name}: {}", outcome.err);
    }
}

/// The square of a prime beside two other primes, at every size of the lanes and of the sieve.
#[test]
fn planted_squares_are_found_with_every_instruction_set_and_backend() {
    let mut random = Random::new(21);
    let mut prime = |bits: i64| format!("nextprime(2^{bits} + {})", random.between(0, 1 << 40) % (1 << bits.min(40)));
    let sizes = (14..60).step_by(3).map(|bits| [bits, 70 - bits, 20 + bits]).chain([[20, 30, 170], [25, 24, 400]]);
    let script: Vec<String> =
        sizes.map(|sizes| sizes.map(&mut prime)).map(|[p, q, r]| format!("print({p}, \",\", {q} * {r});")).collect();
    let planted = pari(&script.join("\n"));
    let (primes, list): (Vec<&str>, String) = planted
        .iter()
        .map(|line| line.split_once(',').unwrap())
        .map(|(p, m)| (p, format!("T^3 - {p}^2*{m}\n")))
        .unzip();
    let folder = Folder::new();
    folder.write("list.txt", list);
    for (variable, backend) in [("NO_AVX2", "cpu"), ("NO_AVX512", "cpu"), ("NOTHING", "cpu"), ("NOTHING", "gpu")] {
        let search = format!("search --input list.txt --primes all --backend {backend}");
        let outcome = folder.script(&format!("DEDEKIND_{variable}=1 dedekind {search}"));
        let mut found = without(&outcome.out, &["row", "label", "polynomial", "repeated_factor", "irreducible"]);
        found.retain(|p| p != "p" && p != "3");
        assert_eq!(found, primes, "{variable} {backend}");
        assert!(outcome.code == 0 && !outcome.err.contains("factored"), "{}", outcome.err);
    }
}

#[test]
fn each_effort_settles_the_same_members_on_every_backend() {
    for effort in 0..3 {
        let job = format!("members --poly 'T^n - T - 1' --n 15..40,100..102 --with index --effort {effort}");
        let [cpu, gpu] = BACKENDS.map(|backend| Folder::new().ok(&format!("{job} {backend}")).out);
        assert_eq!(cpu, gpu);
        assert!(cpu.contains(",maximal,1\n") && cpu.contains(",unknown,\n"), "{cpu}");
    }
}

#[test]
fn curves_on_a_faulty_device_change_no_row() {
    let expected = Folder::new().ok(&format!("{BOX} --backend cpu")).out;
    let sound = Folder::new().ok(&format!("{BOX} --backend gpu --no-int64 --verbose"));
    assert!(sound.out == expected && !sound.err.contains(" 0 batches"), "{}", sound.err);
    for fault in ["dropped-hit", "wrong-residue", "zeroed-buffer", "lost-device"] {
        let outcome =
            Folder::new().script(&format!("DEDEKIND_INJECT_FAULT={fault}@search dedekind {BOX} --backend gpu"));
        assert!(outcome.out == expected && outcome.err.contains("finishing on the CPU"), "{fault}: {}", outcome.err);
    }
}

#[test]
fn the_summary_names_an_effort_that_settles_the_rest() {
    let search = |job: &str| Folder::new().ok(&format!("search {job} --primes all --backend cpu")).err;
    let hard = "--poly 'T^2 - (2^89 - 1)*(2^107 - 1)'";
    assert!(search(&format!("{hard} --effort 1")).contains("--effort 2 would settle all of them"));
    assert!(!search(hard).contains("factored"));
    assert!(search("--poly 'T^2 - (2^521 - 1)*(2^127 - 1)'").contains("no effort is likely to finish the 1 "));
}

#[test]
fn one_field_gets_the_sieve_and_needs_no_proof_that_a_squarefree_factor_is_prime() {
    let field = json("field 'T^2 - 5*(2^89 - 1)*(2^107 - 1)*(2^31 - 1)^3'");
    assert_eq!(field["proved"], true);
    assert_eq!(field["index"], "2147483647");
    let large = pari("print(nextprime(2^800))").remove(0);
    assert_eq!(json(&format!("field 'T^2 - 2*{large}'"))["proved"], true);
}

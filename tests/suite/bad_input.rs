//! Each refusal has exit code 2, names its cause, prints no result, and needs little memory.

use crate::common::Folder;

#[test]
fn every_refusal_names_its_cause() {
    let folder = Folder::new();
    folder.write("deep.txt", format!("{}x{}", "(".repeat(500_000), ")".repeat(500_000)));
    folder.write("nested.txt", "[".repeat(500_000));
    folder.write("notes.txt", "nothing\nhere\n");
    let huge_box: String = "abcde".chars().map(|name| format!(" --param {name}=1..1e6")).collect();
    for (arguments, cause) in [
        ("search --poly 'T^n - ' --n 2..5", "     ^"),
        ("search --family selmr --n 2..5", "choose one of selmer"),
        ("search --family selmer", "--param n=RANGE"),
        ("search --family pure --n 2..5", "--param a=RANGE"),
        ("search --family selmer --n 9..2", "write 2..9"),
        ("search --family selmer --n -5..5", "negative"),
        ("search --family selmer --n 2..5 --param k=1", "does not occur"),
        ("search --family selmer --n 2..5 --param n=3", "twice"),
        ("search --poly 'T^3 + row*T + 1' --param row=1..3", "column of that name"),
        ("search --poly 'T^3 + p*T + param_p' --param p=1..3 --param param_p=1", "has that column"),
        ("search --family selmer --n 2..5 --primes q", "names no parameter"),
        ("search --poly 'T^3 + T^2 + T + 3^n' --n 1e5 --primes all", "more than 65536 bits"),
        ("search --poly '2*T^n + 1' --n 2..9", "not monic"),
        ("search --poly '-2*T^n + 1' --n 2..9", "not monic"),
        ("search --family selmer --n 2..5 --primes 2..10^18+1", "10^18"),
        ("search --poly 'T^2 + T/2 + n' --n 1..1e12", "not monic"),
        ("search --poly 'n*T^2 + 1' --n 2..1e12", "not monic"),
        ("search --poly 'T^2 + 1/(n - n)' --n 1..1e12", "division by zero"),
        ("search --poly 'X^n - x - 1' --n 2..5", "both as x and as X"),
        ("search --poly 'T^N - T - 1' --n 2..5", "upper and lower case"),
        ("search --poly 'T^n - x - 1' --n 2..5", "two variables"),
        ("search --poly 'T^2 - sqrt(n)' --n 2..5", "unknown function 'sqrt'"),
        ("search --poly 'T^n = T + 1' --n 2..5", "equation"),
        ("search --poly 'nT = T^2 + 1' --n 2..5", "equation"),
        ("search --poly 'T^n + \\cdots + 1' --n 2..5", "cannot be guessed"),
        ("search --poly 'T^2 - 10,000'", "without separators"),
        ("search --poly '(T+1)^1000000+T^500000+2'", "too large"),
        ("search --family selmer --n 2..5 --primes 2..10,000", "1_000_000"),
        ("search --family selmer --n 2..5 --primes 7,91", "91 is not a prime"),
        ("search --family selmer --n 2..5 --primes 7,9..2e18", "10^18"),
        ("search --input - < <(echo -n '['; yes 1, | head -c 60M | tr -d '\\n'; echo '1]')", "too long"),
        ("search --input - < <(echo -n '1 '; yes '0 ' | head -c 60M | tr -d '\\n'; echo 2)", "too long"),
        ("search --family selmer --n 2..5 --primes 1", "no primes"),
        ("search --poly 'T^(2*n+1) + T^n + T + 1' --n 4..1e9", "degree 1024"),
        ("search --poly 'T^n*(T^129+T+1)+T^128+T+3' --n 1e6", "add up to 257"),
        ("search --poly '(T^33+T+1)^n+3*T^n+T^(n+1)' --n 1e6", "degree 32 at most"),
        ("search --poly '(T + 1)^n + (T + 2)^(n - 1) + 2' --n 1e9", "too large"),
        ("search --family selmer --n 2..1e9 --primes all", "range of primes"),
        ("search --poly 'T^2 + 9^9^9^9'", "too large"),
        ("search --poly 'iterate(iterate(iterate(iterate(iterate(2*T, 60), 60), 60), 60), 60) + 1/3'", "too large"),
        (&format!("search --poly 'T^5 + a*T^4 + b*T^3 + c*T^2 + d*T + e'{huge_box}"), "10^30"),
        ("search --family selmer --n 2..5 --shard 9/8", "1 <= I <= K"),
        ("search --family selmer --n 2..5 --with all", "index, witness"),
        ("search --family selmer --n 2..5 --threads 0", "--threads"),
        ("search --family selmer --n 2..5 --checkpoint-every -1", "seconds"),
        ("search --family selmer --n 2..5 --output missing/x.csv", "cannot write"),
        ("search --family selmer --n 2..5 --output x.csv --members x.csv", "of its own"),
        ("search --input absent.txt", "cannot read absent.txt"),
        ("search --input deep.txt", "line 1"),
        ("search --input nested.txt", "never closed"),
        ("search --input - < <(head -c 1G /dev/zero | tr '\\0' 1)", "too long"),
        ("search --input notes.txt --output notes.txt --force", "is the input"),
        ("classes --poly 'T^n + T^3 + T + n'", "no period"),
        ("classes --family selmer --primes all", "range of primes"),
        ("verify notes.txt", "not a result file"),
        ("plot notes.txt", "not a result file"),
        ("merge notes.txt", "no run record"),
        ("field 'T^4 + 4'", "factor T^2 + 2*T + 2"),
        ("field '(2*T - 1)*(T^2 + 1)'", "factor 2*T - 1"),
        ("field 7", "constant"),
        ("field 'T^1000000000 - T - 1'", "too large"),
        ("field 'T^2000 - T - 1'", "limit is 1024"),
        ("field 'T^2 + 1' --prime 91", "91 is not a prime"),
        ("split 'T^2 + 1' --p 561", "561 is not a prime"),
        ("split 'T^2 + 1' --p -3", "not a prime"),
        ("generator 'T^2 + 1' --p 1", "not a prime"),
        ("basis 'T^2 + 1' 1 'T/2'", "element 2 (1/2*T) is not an algebraic integer"),
        ("basis 'T^3 - 2' 1 T '2*T - 1'", "element 3 (2*T - 1) is a rational combination"),
        ("basis 'T^3 - 2' 1 T", "3 elements"),
        ("ideal 'T^2 + 1' 0 'T^2 + 1'", "zero ideal"),
        ("ideal 'T^2 + 1' n", "letter n"),
    ] {
        let outcome = folder.script(&format!("ulimit -v 1000000; dedekind {arguments}"));
        assert!(
            outcome.code == 2 && outcome.err.contains(cause) && outcome.out.is_empty(),
            "{arguments}: exit {}, {}",
            outcome.code,
            outcome.err
        );
    }
    assert_eq!(folder.read("notes.txt"), "nothing\nhere\n");
}

#[test]
fn a_fault_in_an_expression_or_a_range_gets_a_caret() {
    // The caret must stand under the text after `§`.
    for (option, text, cause) in [
        ("--n 3..9 --poly", "(T^n + 1)§/(T + 1)", "at n = 4: the division is not exact: T + 1 does not divide T^4 + 1"),
        ("--poly", "T^2 + 1§/T", "not exact"),
        ("--poly", "T + binomial(4§)", "too few arguments: write binomial(n, k)"),
        ("--poly", "polcyclo(4, T§, 1)", "too many arguments"),
        ("--poly", "sum(§0, 3, T)", "sum(k=a, b, e)"),
        ("--poly", "sum(k=0, 3, T^k) + §k", "only in the last argument"),
        ("--poly", "subst(§T^2 + y, y, T)", "neither y"),
        ("--poly", "§poltchebi(3, T)", "unknown function"),
        ("--poly", "§polchebyshev(3, 3)", "1 or 2"),
        ("--poly", "§polcyclo(T)", "needs a number"),
        ("--poly", "T + (-3)§!", "negative"),
        ("--poly", "T + 5!§!", "two meanings"),
        ("--poly", "§iterate(T^2+1, 10^6)", "too large"),
        ("--poly", "§iterate(T^2+1, 30)", "too large"),
        ("--poly", "T + (10^9)§!", "too large"),
        ("--poly", "T + §fibonacci(10^12)", "too large"),
        ("--poly", "T + §binomial(10^9, 10^8)", "too large"),
        ("--poly", "§lucasv(10^9, T, 1)", "too large"),
        ("--poly", "§polhermite(10^9)", "too large"),
        ("--poly", "§polcyclo(10^9 + 7)", "too large"),
        ("--poly", "§sum(k=0, 10^12, k*T^k)", "too large"),
        ("--poly", "§prod(k=1, 10^5, T - k)", "too large"),
        ("--poly", "(T^(10^12) - 1)§/(T - 1) + T^(10^6)", "too large"),
        ("--poly", "(T^(10^12) + 1)§/(T - 1)", "too large"),
        ("--family selmer --n", "§primes:24..28", "empty"),
        ("--family selmer --n", "§primes:4..1e12:2", "empty"),
        ("--family selmer --n", "§squarefree:4..1e12:4", "empty"),
        ("--family selmer --n", "3,§primes:5..9", "before the whole list"),
        ("--poly 'T^n + m' --param m=1..1e9 --n", "§m+1..m", "empty"),
        ("--poly 'T^n + m' --param m=2..9 --n", "1..9:§m/2", "whole number"),
        ("--family selmer --n 2..1e12 --where", "§n % 2 == 3", "no values"),
        ("--family selmer --n", "2..5,§9..7", "empty"),
        ("--family selmer --n", "2..9:§0", "step"),
        ("--family selmer --n", "2:§9", "two dots"),
        ("--family selmer --n", "§odd:2..9", "primes: or squarefree:"),
        ("--family selmer --n", "2..§n", "circular"),
        ("--family selmer --n", "2..10,§000", "1_000_000"),
        ("--family selmer --n", "2..§7/2", "whole number"),
        ("--poly 'T^n + m' --param m=5..9 --n", "§m..4", "empty"),
        ("--poly 'T^n + m' --param m=5..9 --n", "2..§k", "not a parameter"),
        ("--family selmer --n 2..9 --where", "n % 2 §= 0", "write =="),
        ("--family selmer --n 2..9 --where", "2 < n §< 5", "&&"),
        ("--family selmer --n 2..9 --where", "n > 2 §& n < 5", "write &&"),
        ("--family selmer --n 2..9 --where", "§m > 2", "not a parameter"),
        ("--family selmer --n 2..9 --where", "§n > 9", "no values"),
    ] {
        let (column, plain) = (text.chars().position(|c| c == '§').unwrap(), text.replace('§', ""));
        let outcome = Folder::new().script(&format!("ulimit -v 1000000; dedekind search {option} '{plain}'"));
        let caret = format!("\n  {plain}\n  {}^\n", " ".repeat(column));
        assert!(
            outcome.code == 2 && outcome.err.contains(cause) && outcome.err.ends_with(&caret),
            "{text}: {}",
            outcome.err
        );
    }
    let circle = "search --poly 'T^n + m' --param m=1..n --param n=2..m";
    Folder::new().fails(circle, 2, "circular");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let outcome =
        Folder::new().script("set -o pipefail; dedekind search --family cubic-2n --n 1..1e9 --primes 2 | head -1");
    assert_eq!((outcome.code, outcome.err.as_str(), outcome.out.lines().count()), (0, "", 1));
}

#[test]
fn without_an_adapter_auto_says_so_and_gpu_fails() {
    let run = |backend: &str| {
        Folder::new().script(&format!(
            "VK_ICD_FILENAMES=none VK_DRIVER_FILES=none dedekind search --family selmer --n 130 --backend {backend}"
        ))
    };
    let (auto, gpu) = (run("auto"), run("gpu"));
    assert!(auto.code == 0 && auto.out.contains(",83,") && auto.err.contains("no hardware GPU"));
    assert!(gpu.code == 1 && gpu.err.contains("--backend cpu"));
}

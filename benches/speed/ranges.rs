//! What steps, conditions and the order of the parameters cost a sieve.

use crate::measure::{Bench, Target, report};

pub fn run(bench: &Bench) {
    let search = |job: &str| bench.search(&format!("{job} --backend cpu")).cpu;
    for (name, primes, last) in
        [("selmer", "2..1e6", "2e5"), ("cubic-2n", "3..3e8", "1e6"), ("simplest-cubic", "all", "3e6")]
    {
        let job =
            |choice: &str| search(&format!("--family {name} --primes {primes} --n {}", choice.replace("LAST", last)));
        let (plain, choices) = (job("2..LAST"), ["3..LAST:4", "primes:2..LAST", "2..LAST --where n%3!=0"]);
        let slowest = choices.map(job).into_iter().fold(0.0, f64::max);
        let work = format!("`{name}` with a step, primes only or a condition: the slowest against the plain range");
        report(&work, slowest / plain, "x", "", Target::AtMost(1.2));
    }
    let (n, others) = ("--n 1001..1100", "--param a=1..70 --param b=1..70");
    let [first, last] = [[n, others], [others, n]]
        .map(|order| search(&format!("--poly T^(4n+10)+a*T^2+b --primes 100..1000 {}", order.join(" "))));
    report("`T^(4n+10)+a*T^2+b`, with `--n` first against last", first / last, "x", "", Target::AtMost(1.5));
}

//! A long search survives hang-ups, awkward members and floods of candidates, and says how far it is.

use crate::common::{ENDLESS_SEARCH, Folder, output, pari, search, without};

#[test]
fn an_ignored_signal_stays_ignored() {
    let job = format!("dedekind {ENDLESS_SEARCH} --output out.csv --checkpoint-every 0.02 2>log");
    let lines = "lines() { n=$(($(grep -c ^progress log) + 3)); until [ $(grep -c ^progress log) -ge $n ]; do kill -0 $! || exit 9; sleep 0.01; done; }";
    for (start, ignored, heeded) in
        [("nohup", "HUP", "TERM"), ("trap '' TERM;", "TERM", "HUP"), ("nohup", "HUP", "INT")]
    {
        let script =
            format!("{lines}; touch log; {start} {job} & lines; kill -{ignored} $!; lines; kill -{heeded} $!; wait $!");
        // Whatever started the tests may itself ignore signals.
        let folder = Folder::new();
        folder.write("script", script);
        assert_eq!(folder.script("env --default-signal bash script").code, 130, "{start} {ignored}");
        assert!(folder.read("log").contains("a checkpoint is saved"));
    }
}

/// Every prime is a Wieferich prime to base 1, so each leaves a class. No machine finishes this search.
#[test]
fn a_flood_of_candidates_is_taken_in_windows() {
    let (folder, job) = (Folder::new(), "search --family pure --param a=1 --n 2..1e17 --primes 1e17 --threads 2");
    let wait = "until grep -qs '\"next_member\":[1-9]' out.csv.run.json; do kill -0 $! || exit 9; sleep 0.1; done";
    let script = format!(
        "ulimit -d 500000; dedekind {job} --backend cpu --output out.csv --checkpoint-every 1 & {wait}; kill $!; wait $!"
    );
    assert_eq!(folder.script(&script).code, 130);
    assert!(folder.read("out.csv.run.json").contains("\"horizon\""));
}

#[test]
fn an_awkward_member_is_decided_or_listed() {
    let folder = Folder::new();
    // T^(1009 k) + T^1009 + b is hit at 1009 when Z^k + Z + b has a root that is its own Teichmueller lift.
    let b = &pari("z = lift(Mod(2, 1009^2)^1009); print(lift(-Mod(z, 1009^2)^1001 - z))")[0];
    let planted = folder.ok(&format!("search --poly 'T^n + T^1009 + {b}' --n 1010009 --primes 2000"));
    assert!(planted.out.contains(",1009,") && !planted.err.contains("n = 1010009 at"), "{}", planted.err);
    let cubic = folder.ok("search --poly 'T^3-3*4^n*T+2*8^n+a' --n 300000 --param a=0 --primes 100");
    assert!(cubic.err.contains("1 inseparable"), "{}", cubic.err);

    for (job, gap, status) in [
        ("'T^2+T+(n^3-50000^3)/(n-50000)' --n 49990..50010", "n = 50000: division by zero", "50000,,undefined"),
        ("'T^2+T+(n^3-50000^3)/(n-50000)' --n 50000..50010", "n = 50000: division by zero", "50000,,undefined"),
        ("'T^(n/2) + 2' --n 5..9", "n = 7: an exponent is not", "7,,undefined"),
        ("'T^n+T^5003+3' --n 25035010..25035020", "n = 25035012 at p = 5003: the prime divides", "3,unknown"),
        ("'(T - 2^n - 1)^2*(T + 1)' --n 300000", "n = 300000: the discriminant seems to be 0", ",undecided"),
        (
            "'T^(5 + 9000*(n - 3)*(9 - n)) + T^(2 + 3000*(n - 3)*(9 - n)) + T + 1' --n 3..9",
            "n = 4: a part of degree 45005 is too large",
            ",undecided",
        ),
    ] {
        let folder = Folder::new();
        let job = format!("search --poly {job} --primes 6000");
        let outcome = folder.ok(&format!("{job} --output out.csv --members members.csv"));
        assert!(outcome.err.contains(&format!("not covered: {gap}")), "{job}: {}", outcome.err);
        assert!(folder.read("members.csv").contains(status), "{job}");
        assert!(folder.read("out.csv.run.json").contains(gap.split(": ").nth(1).unwrap()), "{job}");
        assert!(folder.ok(&format!("{job} --quiet")).err.starts_with("warning:"), "{job}");
        (1..=3).for_each(|i| drop(folder.ok(&format!("{job} --shard {i}/3 --output {i}.part"))));
        assert_eq!(folder.ok("merge *.part").err.matches(gap).count(), 1, "{job}");
    }
}

#[test]
fn a_family_is_searched_where_it_is_monic() {
    let sevenths = output("search --poly 'T^2+T+n/7' --n 3..100000 --primes 50");
    assert_eq!(
        without(&sevenths, &["n"]),
        without(&output("search --poly 'T^2+T+n' --n 1..14285 --primes 50"), &["n"])
    );
}

#[test]
fn a_list_of_primes_is_the_union_of_its_items() {
    let is_listed =
        |p: u64| p == 2 || (50..=83).contains(&p) || p == 179 || (1000..=9000).contains(&p) || p % 4 == 3 && p < 30;
    for job in [
        "--family selmer --n 2..9000",
        "--family simplest-cubic --n 1..3000",
        "--poly 'T^n + T^2 + T + 8' --n 3..60",
        "--poly 'T^3 + T^2 + 3^n*T + 2^n' --n 30000..30010",
    ] {
        let whole = output(&format!("search {job} --primes 9000"));
        let prime = |line: &str| line.split(',').nth(2).unwrap().parse();
        let expected: Vec<&str> = whole.lines().filter(|line| prime(line).map_or(true, is_listed)).collect();
        let found = search(&format!("{job} --primes '1000..9000, 2,179,50..83,3..30:4,4294967291'"));
        assert_eq!(found.lines().collect::<Vec<_>>(), expected, "{job}");
    }
    assert_eq!(output("classes --family pure --param a=2 --primes 2..100,3511"), "p,modulus,residue\n3511,3511,0\n");
    let folder = Folder::new();
    folder.ok("search --family selmer --n 2..500 --primes 2..60,80..100 --output out.csv");
    folder.fails("search --family selmer --n 2..500 --primes 2..100 --output out.csv", 2, "primes 2..60, 80..100");
}

#[test]
fn a_log_gets_progress_even_within_one_member() {
    let folder = Folder::new();
    let job = "search --poly 'T^3 + T^2 + 3^n*T + n*2^n' --n 1e6 --primes 1e8 --checkpoint-every 0 --backend cpu";
    let log = folder.ok(job).err;
    let percent = |line: &str| line.strip_prefix("progress: searching ")?.split('%').next()?.parse::<f64>().ok();
    let shown: Vec<f64> = log.lines().filter_map(percent).collect();
    assert!(shown.is_sorted() && shown.iter().any(|&x| 0.0 < x && x < 100.0) && shown.last() == Some(&100.0), "{log}");
    assert_eq!(folder.ok("search --family selmer --n 2..500 --checkpoint-every 0 --quiet").err, "");
}

#[test]
fn a_slurm_task_keeps_to_its_cores_and_any_processor_gives_the_same_rows() {
    let job = "dedekind search --family cubic-2n --n 1..1e5 --primes 3..1e6 --backend cpu";
    let [usual, plain] =
        ["", "SLURM_CPUS_PER_TASK=1 DEDEKIND_NO_AVX2=1"].map(|set| Folder::new().script(&format!("{set} {job}")));
    assert!(plain.err.contains(", 1 thread)") && !plain.err.contains("AVX2"));
    assert!(usual.out == plain.out && usual.out.lines().count() > 1000);
}

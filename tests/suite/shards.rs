//! Shards of every route merge into the bytes of a single run.

use crate::common::Folder;

#[test]
fn merged_shards_equal_one_run() {
    for (job, count) in [
        ("--family selmer --n 2..9000 --primes 30000 --with index", 8),
        ("--family cubic-2n --n 1..1e6 --primes 200..1e5 --format jsonl", 3),
        ("--poly 'T^n - T + 1' --n 0..400 --primes 5000 --include-reducible", 4),
        ("--family trinomial --n 1..120 --param m=2 --param a=1..3 --param b=5..6 --primes 3000", 5),
        ("--family trinomial --param a=1..4 --param m=2 --n 3..90 --param b=5..12 --primes 3000", 3),
        ("--family pure --param a=2..5 --n 2..5000", 3),
        ("--family simplest-cubic --n -1..5000 --primes all", 7),
        ("--poly 'T^n + T^m + 4' --n primes:3..200 --param m=1..n-1:7 --where 'm % 3 != 0' --primes 2..50,70..3000", 3),
        ("--poly 'T^3 - T + 2^p' --param p=1..3000:3,9000..9100 --where 'isprime(p + 1)' --primes 1e4", 4),
        ("--poly 'T^n + 5*T + 6' --n 2..70 --factors --primes 1e5", 3),
        ("--family lucas-polynomial --n 1..40 --factors --primes all --format jsonl", 3),
        ("--family wieferich --param a=2..12 --param p=primes:2..3000 --primes p", 2),
        ("--input list.csv --primes all", 5),
    ] {
        let folder = Folder::new();
        folder.write("list.csv", "label,polynomial\n\"=a,\nb\",x^2-5\nunknown,x^2+1\n(c,x^3-12\n");
        let members =
            |name: &str| if job.contains("1e6") { String::new() } else { format!("--members {name}.members") };
        let single = folder.ok(&format!("search {job} --output whole {}", members("whole"))).err;
        for i in 1..=count {
            let backend = if i == 2 { "gpu" } else { "cpu" };
            folder.ok(&format!(
                "search {job} --shard {i}/{count} --output {i}.part {} --backend {backend}",
                members(&i.to_string())
            ));
        }
        let merged = folder.ok(&format!("merge *.part --output merged {}", members("merged"))).err;
        assert!(folder.read("merged") == folder.read("whole") && folder.read("whole").lines().count() > 2, "{job}");
        assert!(members("").is_empty() || folder.read("merged.members") == folder.read("whole.members"), "{job}");
        let tallies = |summary: &str| {
            summary.lines().filter(|line| line.starts_with("members") || line.starts_with("hits")).collect::<String>()
        };
        assert_eq!(tallies(&merged), tallies(&single), "{job}");
        assert!(folder.ok("verify merged").out.contains("matches its run record"));
    }
}

#[test]
fn merge_refuses_anything_but_the_whole_job() {
    let folder = Folder::new();
    for (name, rest) in [
        ("a", "500 --shard 1/4"),
        ("b", "500 --shard 3/4"),
        ("c", "501 --shard 2/4"),
        ("d", "500 --shard 2/4"),
        ("e", "500 --shard 4/4"),
    ] {
        folder.ok(&format!("search --family selmer --output {name} --primes 5000 --n 2..{rest}"));
    }
    folder.fails("merge a b --output out", 2, "shard 2/4, 4/4 are missing");
    folder.fails("merge a b c e --output out", 2, "not shards of one job");
    folder.fails("merge a b d e ./a --output out", 2, "overlap");
    folder.fails("merge a b d e --output a --force", 2, "one of the shards");
    folder.fails("merge a b d e --output c", 2, "--force");
    folder.script("echo >> d");
    folder.fails("merge a b d e --output out", 1, "not as its run record says");
    assert!(!folder.path("out").exists());
}

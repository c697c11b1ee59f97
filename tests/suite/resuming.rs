//! A search that is stopped in any way ends with the same bytes, and nobody's files are lost.

use crate::common::{ENDLESS_SEARCH, Folder, Random, project};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

const SIEVE: &str = "search --family selmer --n 2..1e7 --primes 1e5";
const BOX: &str =
    "search --poly 'T^4 + a*T^2 + b*T + c' --param a=-30..30 --param b=-30..30 --param c=-30..30 --primes all";

fn start(folder: &Folder, arguments: &str) -> Child {
    folder.shell(&format!("exec dedekind {arguments}")).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

#[test]
fn fifty_kills_at_random_moments_change_nothing() {
    let mut random = Random::new(6);
    let lines = "search --family trinomial --param a=1..30 --param b=1..200 --n 2000..2100 --param m=1 --primes 37..60";
    for (job, members) in [(SIEVE, false), (BOX, true), (lines, false)] {
        let (folder, started) = (Folder::new(), Instant::now());
        let command = |name: &str| {
            format!(
                "{job} --output {name}.csv{}",
                if members { format!(" --members {name}-members.csv") } else { String::new() }
            )
        };
        folder.ok(&format!("{} --backend cpu", command("whole")));
        let (window, mut kills) = (started.elapsed().as_micros() as i64 / 10, 0);
        for start_number in 0.. {
            assert!(start_number < 1000, "the kills come too late: {kills} of {start_number}");
            let backend = if kills % 10 == 9 { "gpu" } else { "cpu" };
            let mut child = start(&folder, &format!("{} --checkpoint-every 0.002 --backend {backend}", command("out")));
            if kills < 50 {
                std::thread::sleep(Duration::from_micros(random.between(0, window) as u64));
                child.kill().unwrap();
            }
            let status = child.wait().unwrap();
            assert!(status.code().is_none_or(|code| code == 0));
            assert!(!folder.path("out.csv").exists() || folder.read("out.csv") == folder.read("whole.csv"));
            kills += usize::from(!status.success());
            if status.success() {
                assert!(!members || folder.read("out-members.csv") == folder.read("whole-members.csv"));
                let counts = |name: &str| {
                    serde_json::from_str::<serde_json::Value>(&folder.read(name)).unwrap()["counts"]["not_maximal"]
                        .clone()
                };
                assert_eq!(counts("out.csv.run.json"), counts("whole.csv.run.json"));
                assert_eq!(
                    folder.script("rm out.csv out.csv.run.json; rm -f out-members.csv; ls").out.matches("out").count(),
                    0
                );
                if kills == 50 {
                    break;
                }
            }
        }
    }
}

#[test]
fn a_signal_saves_a_checkpoint_and_leaves_no_finished_file() {
    let expected = Folder::new().ok(SIEVE).out;
    for signal in ["INT", "TERM"] {
        let folder = Folder::new();
        assert_eq!(folder.interrupt(SIEVE, signal), Some(130));
        assert!(!folder.path("out.csv").exists());
        folder.fails("verify out.csv.partial", 1, "unfinished");
        folder.fails("merge out.csv", 2, "unfinished");
        folder.fails("search --family selmer --n 2..9 --output out.csv", 2, "another job");
        assert!(folder.ok(&format!("{SIEVE} --output out.csv")).err.contains("resuming"));
        assert!(folder.read("out.csv") == expected);
    }
}

#[test]
fn damage_is_detected() {
    let expected = Folder::new().ok(BOX).out;
    let command = format!("{BOX} --output out.csv");
    for damage in ["sed -i 's/\"next_member\":/&1/' out.csv.run.json", "truncate -s 100 out.csv.run.json"] {
        let folder = Folder::new();
        folder.interrupt(BOX, "TERM");
        folder.script(damage);
        assert!(folder.ok(&command).err.contains("going back to the checkpoint before"));
        assert!(folder.read("out.csv") == expected);
    }
    for damage in ["sed -i '1s/a/z/' out.csv.partial", "echo | tee out.csv.run.json out.csv.run.json.prev"] {
        let folder = Folder::new();
        folder.interrupt(BOX, "TERM");
        folder.script(damage);
        folder.fails(&command, 1, "start again with --force");
        folder.ok(&format!("{command} --force"));
        assert!(folder.read("out.csv") == expected);
    }
}

#[test]
fn a_full_disk_loses_nothing() {
    let (folder, command) = (Folder::new(), format!("{BOX} --output out.csv --checkpoint-every 0.005 --backend cpu"));
    // A limit on the size of files makes writes fail halfway, as a full disk does.
    for kilobytes in [0, 1, 300, 1000] {
        let outcome = folder.script(&format!("trap '' XFSZ; ulimit -f {kilobytes}; dedekind {command}"));
        assert!(
            outcome.code == 1 && outcome.err.contains("cannot write") && !folder.path("out.csv").exists(),
            "{}",
            outcome.err
        );
    }
    assert!(folder.ok(&command).err.contains("resuming"));
    assert!(folder.read("out.csv") == folder.ok(BOX).out);
}

#[test]
fn files_of_others_are_kept() {
    let (folder, job) = (Folder::new(), "search --family selmer --n 2..100");
    folder.write("mine.csv", "my data");
    for option in ["--output mine.csv", "--members mine.csv", "--output new.csv --members mine.csv"] {
        folder.fails(&format!("{job} {option}"), 2, "--force");
    }
    assert_eq!(folder.script("cat mine.csv; ls").out, "my datamine.csv\n");
    folder.ok(&format!("{job} --output mine.csv --force"));
    assert!(
        folder.read("mine.csv.run.json").contains("\"finished\": true") && folder.read("mine.csv").lines().count() == 1
    );
    assert!(folder.ok(&format!("{job} --output mine.csv")).err.contains("already finished"));
    folder.fails(&format!("{job} --output mine.csv --with index"), 2, "another job");
    folder.script("echo my note >> mine.csv");
    folder.fails(&format!("{job} --output mine.csv"), 2, "was changed");
}

#[test]
fn two_processes_cannot_write_one_file() {
    let folder = Folder::new();
    let mut first = start(&folder, &format!("{ENDLESS_SEARCH} --threads 1 --output out.csv"));
    folder.wait_for("out.csv.run.json", &mut first);
    let second = folder.run("search --family selmer --n 2..9 --output ./out.csv --force");
    first.kill().and_then(|()| first.wait()).unwrap();
    assert!(second.code == 2 && second.err.contains("another process"));
}

/// The files in `tests/fixtures/stored` were written by the release that brought in their format version.
fn open_stored_files(version: &str) -> Folder {
    let folder = Folder::new();
    folder.script(&format!("cp '{}'/* .", project("tests/fixtures/stored").join(version).display()));
    for command in folder.read("commands.txt").lines() {
        let (job, name) = command.strip_prefix("dedekind ").unwrap().rsplit_once(" --output ").unwrap();
        let notes = folder.ok(&format!("{job} --output {name}")).err;
        assert!(
            notes.contains(if name.starts_with("unfinished") { "resuming" } else { "already finished" }),
            "{command}"
        );
        assert!(folder.read(name) == folder.ok(&format!("{job} --force")).out, "{command}");
        folder.ok(&format!("verify {name}"));
    }
    folder
}

#[test]
fn stored_files_of_version_3_still_open() {
    let folder = open_stored_files("v3");
    assert!(folder.ok("merge shard-1.csv shard-2.csv").out.contains("\n3,"));
}

#[test]
fn stored_files_of_version_2_still_open() {
    let folder = open_stored_files("v2");
    assert!(
        folder.ok("merge shard-1.csv shard-2.csv").err.contains("not covered: param_p = 7, m = 1: division by zero")
    );
}

/// An earlier release may have left open what this one can fill.
#[test]
fn cells_that_were_unknown_or_empty_still_verify() {
    let folder = Folder::new();
    folder.write(
        "old.csv",
        "n,polynomial,p,repeated_factor,irreducible,index_valuation\n130,T^130 - T - 1,83,T + 75,unknown,\n",
    );
    assert!(folder.ok("verify old.csv").out.contains("all 1 rows are right"));
}

#[test]
fn stored_files_of_version_1_still_open() {
    let folder = open_stored_files("v1");
    assert_eq!(
        folder.ok("merge shard-1.csv shard-2.csv").out,
        folder.ok("search --family cubic-2n --n 1..1e5 --primes 100..1e5").out
    );
    folder.script("sed -i 's/\"version\": 1/\"version\": 99/' shard-1.csv.run.json");
    folder.fails("verify shard-1.csv", 2, "upgrade dedekind");
}

/// Each job has an unfinished shard and a finished one from version 1, and today takes another route or axis.
#[test]
fn shards_of_version_1_finish_on_their_own_route() {
    let folder = Folder::new();
    folder.script(&format!("cp '{}'/* .", project("tests/fixtures/stored/v1-rerouted").display()));
    for line in folder.read("jobs.txt").lines() {
        let (name, job) = line.split_once(' ').unwrap();
        let whole = folder.ok(&format!("search {job}")).out;
        assert!(folder.ok(&format!("search {job} --shard 1/2 --output {name}-1.csv")).err.contains("resuming"));
        assert!(folder.ok(&format!("merge {name}-1.csv {name}-2.csv")).out == whole, "{name}");
        folder.ok(&format!("search {job} --shard 1/2 --output new-{name}.csv"));
        folder.fails(&format!("merge new-{name}.csv {name}-2.csv"), 2, "different releases");
    }
    // Where the work is shared as before, old and new shards merge.
    folder.script(&format!("cp '{}'/shard-2* .", project("tests/fixtures/stored/v1").display()));
    let job = "search --family cubic-2n --n 1..1e5 --primes 100..1e5";
    folder.ok(&format!("{job} --shard 1/2 --output shard-1.csv"));
    assert_eq!(folder.ok("merge shard-1.csv shard-2.csv").out, folder.ok(job).out);
}

/// Version 2 counted a member with leading coefficient -1 as not monic.
#[test]
fn a_run_of_version_2_keeps_its_meaning_of_minus_one_and_says_so() {
    let folder = Folder::new();
    folder.script(&format!("cp '{}'/* .", project("tests/fixtures/stored/v2-minus-one").display()));
    let job = "search --poly 'n!*pollaguerre(n, a, T)' --n 2..7 --param a=1..25 --primes 2..30";
    for files in ["--members members-list.csv --output members.csv", "--members whole-list.csv --output whole.csv"] {
        let summary = folder.ok(&format!("{job} {files}")).err;
        assert!(summary.contains("not covered: any members with leading coefficient -1"), "{summary}");
    }
    assert_eq!(folder.read("members.csv"), folder.read("whole.csv"));
    assert_eq!(folder.read("members-list.csv"), folder.read("whole-list.csv"));
    folder.ok("verify members.csv");
    let fresh = folder.ok(job);
    assert!(fresh.err.contains(" 0 not monic") && fresh.out.len() > folder.read("whole.csv").len());

    assert!(folder.ok("merge sieve-1.csv sieve-2.csv").err.contains("leading coefficient -1"));
    let job = "search --poly 'a*T^n + T + 1' --param a=-1..1 --n 1100..1400 --primes 2..3000";
    for shard in [1, 2] {
        folder.ok(&format!("{job} --shard {shard}/2 --output new-{shard}.csv"));
    }
    folder.fails("merge new-1.csv sieve-2.csv", 2, "sieve-2.csv leaves out the members with leading coefficient -1");
    assert_eq!(folder.ok("merge new-1.csv new-2.csv").out, folder.ok(job).out);
}

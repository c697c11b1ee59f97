//! Runs the commands of the README, of the manual and of `--help`.
//!
//! In a `console` block each `$` line is run, and the lines below it must be its standard output; a last line of
//! `...` stands for the rest. In an `sh` block, each command is one that another test or script runs.

use crate::common::{Folder, project};

fn pages() -> Vec<std::path::PathBuf> {
    std::fs::read_dir(project("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([project("README.md")])
        .collect()
}

#[test]
fn every_console_block_is_true() {
    let mut commands = 0;
    for page in pages() {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), Folder::new());
        for block in text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap()) {
            for example in block.split("\n$ ").skip(1) {
                let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
                let outcome = folder
                    .script(&format!("set -o pipefail; {}", command.replace("cargo run --release --", "dedekind")));
                let matches = expected
                    .trim_end()
                    .strip_suffix("...")
                    .map_or(outcome.out.trim_end() == expected.trim_end(), |start| outcome.out.starts_with(start));
                assert!(outcome.code == 0 && matches, "{}: {command}\n{}{}", page.display(), outcome.out, outcome.err);
                commands += 1;
            }
        }
    }
    assert!(commands > 25);
}

#[test]
fn every_link_leads_to_a_file() {
    for page in pages() {
        for target in std::fs::read_to_string(&page)
            .unwrap()
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(
                target.starts_with("http") || page.parent().unwrap().join(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}

#[test]
fn every_example_in_the_help_runs() {
    let folder = Folder::new();
    folder
        .script("for i in 1 2; do dedekind search --family selmer --n 2..200 --shard $i/2 --output part-$i.csv; done");
    let help = folder.ok("--help").out;
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty())
        .map(|line| line.split_whitespace().next().unwrap());
    let texts: String = commands
        .filter(|&name| name != "help")
        .map(|name| folder.ok(&format!("{name} --help")).out)
        .collect::<String>()
        + &help;
    let examples: Vec<&str> = texts.lines().filter_map(|line| line.strip_prefix("  dedekind ")).collect();
    assert!(examples.len() >= 20);
    examples.iter().for_each(|example| drop(folder.ok(example)));
    assert!(
        folder.read("dedekind.bash").contains("--checkpoint-every") && folder.read("dedekind-search.1").contains(".TH")
    );
}

//! The folders of the source form layers, in the order of the code map.

use crate::common::{Folder, project};

#[test]
fn each_folder_uses_only_those_above_it() {
    let map = std::fs::read_to_string(project("docs/code-map.md")).unwrap();
    let table = map.split("| Folder |").nth(1).unwrap().split("\n\n").next().unwrap();
    let folders: Vec<&str> = table.lines().filter_map(|line| line.split('`').nth(1)).collect();
    let source = project("src");
    let directories = std::fs::read_dir(&source).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(directories.count(), folders.len());
    for (i, folder) in folders.iter().enumerate() {
        let later = folders[i + 1..].join("|");
        let uses = Folder::new().script(&format!("grep -rnE 'crate::({later})::' '{}'", source.join(folder).display()));
        assert_eq!((uses.code, uses.out.as_str()), (1, ""), "{folder}");
    }
}

#[test]
fn no_folder_is_crowded() {
    let script = format!("find '{}' -name '*.rs' | sed 's|/[^/]*$||' | sort | uniq -c", project("src").display());
    let counts = Folder::new().script(&script).out;
    assert!(counts.lines().count() > 20, "{counts}");
    for line in counts.lines() {
        assert!(line.split_whitespace().next().unwrap().parse::<u32>().unwrap() <= 18, "{line}");
    }
}

/// A flag in a message would reach the user of Python as it is. The library names a `Setting` instead.
#[test]
fn only_the_command_line_names_flags() {
    let others = "--exclude-dir=cli --exclude=message.rs --exclude=tests.rs";
    let script =
        format!("grep -rnE {others} '[\" `(]--[a-z]+' '{}' | grep -vE ':[0-9]+: *//'", project("src").display());
    assert_eq!(Folder::new().script(&script).out, "");
}

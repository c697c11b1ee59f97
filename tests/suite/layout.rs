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

use super::merge::merge;
use super::rows::Format;
use super::store::Output;
use super::stored_rows::StoredRows;
use super::verify::verify;
use crate::search::columns::Column;
use crate::search::columns::cell::Cell;
use crate::{Primes, Search};

/// No code but its entry in the table of columns knows of `Column::Degree`.
#[test]
fn one_entry_takes_a_column_to_every_file() {
    for (format, row, member) in [
        (Format::Csv, "3,T^3 - 10,3,T + 2,yes,3\n", "2,T^2 - 10,maximal,2\n"),
        (Format::Jsonl, "\"irreducible\":\"yes\",\"degree\":3}", "\"status\":\"maximal\",\"degree\":2}"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let output =
            |name: &str| Output { members: Some(path(&format!("{name}-members"))), format, ..Output::file(path(name)) };
        let search = Search::polynomial("T^n - 10").parameter("n", 2..=6).primes(Primes::All);
        for number in [1, 2] {
            let shard = search.clone().with("degree".parse().unwrap()).shard(number, 2);
            shard.write(&output(&number.to_string()), &()).unwrap();
        }
        merge(&[path("1"), path("2")], &output("whole")).unwrap();
        let text = std::fs::read_to_string(path("whole")).unwrap();
        assert!(text.contains(row) && std::fs::read_to_string(path("whole-members")).unwrap().contains(member));
        let first = StoredRows::open(path("whole")).unwrap().next().unwrap().unwrap();
        assert_eq!(first.cell(Column::Degree), Some(&Cell::Integer(3.into())));
        assert!(verify(path("whole")).unwrap().failures.is_empty());
        std::fs::write(path("whole"), text.replace("yes,3", "yes,4").replace("\"degree\":3", "\"degree\":4")).unwrap();
        assert!(verify(path("whole")).unwrap().failures[0].ends_with("degree is wrong"));
    }
}

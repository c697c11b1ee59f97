//! Whether the name of a file promises what is written to it.

use crate::message::Note;
use std::path::Path;

/// The formats that are written, each with the endings that suit it.
const WRITTEN: [(&str, &[&str]); 3] =
    [("CSV", &["csv"]), ("JSON Lines", &["jsonl", "ndjson", "json"]), ("SVG", &["svg", "xml"])];

/// Endings that promise a format. Others, such as `txt` or `out`, promise nothing.
const PROMISES: &str = "csv tsv jsonl ndjson json svg xml html htm md tex yaml yml xlsx xlsm xlsb xls ods numbers \
                        parquet feather arrow h5 hdf5 npy npz pkl pickle rds rdata sobj mat sqlite db doc docx odt \
                        gz tgz bz2 xz zst zip 7z tar png jpg jpeg gif bmp tif tiff webp svgz pdf eps ps";

/// The warning for a file whose ending promises another format than the one that is written to it. `written` is the
/// usual ending of that one: `csv`, `jsonl` or `svg`.
///
/// ```
/// assert!(dedekind::ending_warning("hits.xlsx", "csv").is_some_and(|warning| warning.to_string().contains("CSV")));
/// assert_eq!(dedekind::ending_warning("hits.txt", "csv"), None);
/// ```
pub fn ending_warning(path: impl AsRef<Path>, written: &str) -> Option<Note> {
    let path = path.as_ref();
    let ending = path.extension()?.to_str()?.to_lowercase();
    let (format, suitable) = WRITTEN.iter().find(|(_, endings)| endings[0] == written)?;
    if suitable.contains(&ending.as_str()) || !PROMISES.split(' ').any(|promise| promise == ending) {
        return None;
    }
    Some(Note::warning(format!(
        "{} is written as {format}, though its name ends in .{ending}: end the name in .{written}, or convert \
         the file afterwards",
        path.display()
    )))
}

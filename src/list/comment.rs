//! Where comments begin. A mark such as `#` may also be part of a label.

use super::entry::{Entry, SPREADSHEET_ERRORS, is_convincing, is_integer, is_missing, looks_like_data, polynomial};
use crate::family::parser::is_minus;
use crate::text::cells::Cell;

const MARKS: [&str; 5] = ["#", "//", "\\\\", "/*", "(* "];

/// Whether a line is a row of a table, if its first character is not taken for the mark of a comment.
pub fn looks_like_row(line: &str) -> bool {
    let row = Cell::row(line);
    row.separator().is_some_and(|separator| row.split(separator).iter().any(is_convincing))
}

pub fn is_whole_line(line: &str) -> bool {
    let line = line.trim_start();
    // A label such as #5 may open a row.
    let is_row = || line.starts_with('#') && !line[1..].starts_with([' ', '#']) && looks_like_row(line);
    (MARKS[..3].iter().any(|mark| line.starts_with(mark)) || line.starts_with("```"))
        && !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))
        && !is_row()
}

/// The offsets of the marks that stand outside quotations.
fn marks(line: &str) -> impl Iterator<Item = usize> {
    let (bytes, mut quote, mut is_item_start, mut is_escaped) = (line.as_bytes(), None, true, false);
    let length =
        if bytes.iter().any(|byte| matches!(byte, b'#' | b'/' | b'\\' | b'%' | b'(')) { bytes.len() } else { 0 };
    (0..length).filter(move |&i| {
        let (byte, is_outside) = (bytes[i], quote.is_none());
        match quote {
            Some(open) if byte == open && !is_escaped => quote = None,
            None if byte == b'"' || byte == b'\'' && is_item_start && bytes[i + 1..].contains(&byte) => {
                quote = Some(byte)
            }
            _ => {}
        }
        is_escaped = byte == b'\\' && !is_escaped;
        is_item_start = b"[({<,".contains(&byte) || is_item_start && byte.is_ascii_whitespace();
        // `//2` divides, in Python.
        let is_division = bytes[i..].starts_with(b"//") && bytes.get(i + 2).is_some_and(|c| b"(0123456789".contains(c));
        // In LaTeX, `\\` ends a line, and what follows it counts.
        let is_break = || {
            bytes[i..].starts_with(b"\\\\")
                && line[..i].contains(['$', '{'])
                && !line[i + 2..].trim().is_empty()
                && !line[..i].contains('[')
        };
        let is_mark = MARKS.iter().any(|mark| bytes[i..].starts_with(mark.as_bytes()))
            || byte == b'%' && line[..i].trim_end().ends_with('$');
        is_outside && is_mark && !is_division && !is_break()
    })
}

/// Where a comment begins in a line of a bracketed list.
pub fn in_code(line: &str) -> Option<usize> {
    marks(line).next()
}

/// Where a comment begins after a row, in a table of this separator and width, as far as they are known.
pub fn after_row(line: &str, separator: Option<u8>, width: Option<usize>) -> Option<usize> {
    // Each try splits the row anew, so a row full of marks is not searched to its end.
    marks(line).take(16).find(|&at| {
        let (row, comment) = (Cell::row(&line[..at]), &line[at..]);
        let is_spaced = comment.trim_start_matches(['#', '/', '\\', '*', '(', '%']).starts_with(' ');
        let cells =
            separator.or_else(|| row.separator()).map_or_else(|| vec![Cell::new(row.text)], |own| row.split(own));
        let Some(last) = cells.iter().rposition(|cell| !cell.text.is_empty()) else { return false };
        let opens_cell = last + 1 < cells.len();
        let is_complete = match width {
            Some(width) => cells.len() - usize::from(opens_cell) >= width,
            None => is_spaced || !opens_cell && !looks_like_row(comment),
        };
        let is_formula = |cell: &Cell<'_>| {
            let is_numbers =
                cell.text.contains(' ') && cell.split(b' ').iter().all(|word| word.text.is_empty() || is_integer(word));
            is_numbers || cell.text.contains(['^', ']']) || cell.text.chars().count() > 2 && Entry::read(cell).is_ok()
        };
        let has_entry = cells.iter().any(is_formula) || last > 1 && cells[..=last].iter().all(is_integer);
        // In other text, the mark belongs to that text.
        let ends_in_value = is_formula(&cells[last]) || is_integer(&cells[last]) || is_missing(&cells[last]);
        is_complete
            && (has_entry || width.is_some())
            && (ends_in_value || opens_cell || cells[last].inside_quotes().is_some())
    })
}

/// Whether a comment may be Python's division, or LaTeX's line break with more of the polynomial or another after it.
pub fn may_hold_terms(comment: &str) -> bool {
    if let Some(divisor) = comment.strip_prefix("//").map(str::trim) {
        return divisor.starts_with(|c: char| c.is_ascii_digit() || c == '(') && polynomial(divisor).is_ok();
    }
    let Some(rest) = comment.strip_prefix("\\\\") else { return false };
    let terms = rest.split("\\\\").next().unwrap_or(rest).trim_matches(|c: char| c.is_whitespace() || c == '&');
    let is_formula = terms.contains(|c| is_minus(c) || c == '+') || looks_like_data(terms, false);
    is_formula && polynomial(terms).is_ok()
}

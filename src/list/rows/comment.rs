//! Where comments begin. A mark such as `#` may also be part of a label.

use crate::family::syntax::parser::is_minus;
use crate::list::entry::{Entry, has_power, is_convincing, polynomial};
use crate::list::number::{SPREADSHEET_ERRORS, is_integer, is_missing};
use crate::text::cells::{Cell, Nesting};

const LINE_MARKS: [&str; 4] = ["#", "//", "\\\\", "```"];

/// Each try splits the row anew, so a row full of marks is not searched to its end.
const MARKS_TRIED: usize = 16;

/// Whether a line is a row of a table, if its first character is not taken for the mark of a comment.
fn looks_like_row(line: &str) -> bool {
    let row = Cell::row(line);
    row.separator().is_some_and(|separator| row.split(separator).iter().any(is_convincing))
}

/// Whether a whole line is a comment.
pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    if !LINE_MARKS.iter().any(|mark| line.starts_with(mark)) {
        return false;
    }
    if SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error)) {
        return false;
    }
    // A label such as #5 may open a row.
    let may_be_label = line.strip_prefix('#').is_some_and(|rest| !rest.starts_with([' ', '#']));
    !(may_be_label && looks_like_row(line))
}

/// Follows the quotations of a line, byte by byte.
#[derive(Default)]
struct Quotes {
    open: Option<u8>,
    is_escaped: bool,
    /// An apostrophe opens a quotation only at the start of an item.
    is_inside_item: bool,
}

impl Quotes {
    /// Takes the first byte of the rest of a line, and says whether it stands outside.
    fn feed(&mut self, rest: &[u8]) -> bool {
        let byte = rest[0];
        let is_outside = self.open.is_none();
        if is_outside {
            let opens = byte == b'"' || byte == b'\'' && !self.is_inside_item && rest[1..].contains(&byte);
            self.open = opens.then_some(byte);
        } else if self.open == Some(byte) && !self.is_escaped {
            self.open = None;
        }
        self.is_escaped = byte == b'\\' && !self.is_escaped;
        if !byte.is_ascii_whitespace() {
            self.is_inside_item = !b"[({<,".contains(&byte);
        }
        is_outside
    }
}

fn is_mark(line: &str, at: usize) -> bool {
    match line.as_bytes()[at..] {
        // That divides, in Python and Oscar.
        [b'/', b'/', b'(' | b'0'..=b'9', ..] => false,
        [b'#', ..] | [b'/', b'/' | b'*', ..] | [b'(', b'*', b' ', ..] => true,
        [b'\\', b'\\', ..] => !is_line_break(&line[..at], &line[at + 2..]),
        [b'%', ..] => line[..at].trim_end().ends_with('$'),
        _ => false,
    }
}

/// In LaTeX, `\\` ends a line, and what follows it counts.
fn is_line_break(before: &str, after: &str) -> bool {
    before.contains(['$', '{']) && !before.contains('[') && !after.trim().is_empty()
}

/// The offsets of the marks that stand outside quotations.
fn marks(line: &str) -> impl Iterator<Item = usize> {
    let has_any = line.bytes().any(|byte| matches!(byte, b'#' | b'/' | b'\\' | b'%' | b'('));
    let offsets = if has_any { 0..line.len() } else { 0..0 };
    let mut quotes = Quotes::default();
    offsets.filter(move |&at| quotes.feed(&line.as_bytes()[at..]) && is_mark(line, at))
}

/// Where a comment begins in a line of a bracketed list.
pub fn in_code(line: &str) -> Option<usize> {
    marks(line).next()
}

pub fn without_comment(line: &str) -> &str {
    &line[..in_code(line).unwrap_or(line.len())]
}

/// Where a comment begins inside the list that opens at an offset of a line.
pub fn in_open_list(line: &str, opening: usize) -> Option<usize> {
    let at = in_code(line).filter(|&at| at > opening && !line[opening..].starts_with('('))?;
    let is_open = Nesting::default().feed(&line.as_bytes()[opening..at]).is_none();
    // As in `[#3]`.
    let is_label = line[at..].split_whitespace().next().is_some_and(|word| word.contains([']', '}']));
    (is_open && !is_label).then_some(at)
}

/// Where a comment begins after a row, in a table of this separator and width, as far as they are known.
pub fn after_row(line: &str, separator: Option<u8>, width: Option<usize>) -> Option<usize> {
    marks(line).take(MARKS_TRIED).find(|&at| is_whole_row(&line[..at], &line[at..], separator, width))
}

/// Whether the text before a mark is a whole row.
fn is_whole_row(text: &str, comment: &str, separator: Option<u8>, width: Option<usize>) -> bool {
    let row = Cell::row(text);
    let cells = match separator.or_else(|| row.separator()) {
        Some(separator) => row.split(separator),
        None => vec![Cell::new(text)],
    };
    let Some(last) = cells.iter().rposition(|cell| !cell.text.is_empty()) else { return false };
    let opens_cell = last + 1 < cells.len();
    // In free text, the mark belongs to that text.
    if !opens_cell && !is_value(&cells[last]) {
        return false;
    }
    if let Some(width) = width {
        return cells.len() - usize::from(opens_cell) >= width;
    }
    let has_entry = cells.iter().any(is_formula) || last > 1 && cells[..=last].iter().all(is_integer);
    let is_spaced = comment.trim_start_matches(['#', '/', '\\', '*', '(', '%']).starts_with(' ');
    has_entry && (is_spaced || !opens_cell && !looks_like_row(comment))
}

fn is_value(cell: &Cell<'_>) -> bool {
    is_formula(cell) || is_integer(cell) || is_missing(cell) || cell.inside_quotes().is_some()
}

fn is_formula(cell: &Cell<'_>) -> bool {
    let is_numbers = cell.text.contains(' ') && cell.words().iter().all(is_integer);
    is_numbers || cell.text.contains(['^', ']']) || cell.text.chars().count() > 2 && Entry::read(cell).is_ok()
}

/// Whether a comment may be Python's division, or LaTeX's line break with more of the polynomial after it.
pub fn may_hold_terms(comment: &str) -> bool {
    if let Some(divisor) = comment.strip_prefix("//").map(str::trim) {
        return divisor.starts_with(|c: char| c.is_ascii_digit() || c == '(') && polynomial(divisor).is_ok();
    }
    let Some(rest) = comment.strip_prefix("\\\\") else { return false };
    let terms = rest.split("\\\\").next().unwrap_or(rest).trim_matches(|c: char| c.is_whitespace() || c == '&');
    let is_formula = terms.contains(|c| is_minus(c) || c == '+') || has_power(terms);
    is_formula && polynomial(terms).is_ok()
}

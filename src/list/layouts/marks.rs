//! Marks that people type into lists: bullets, numbers, labels and ditto marks.

use super::{Edit, TITLE_LINES, filled_lines};
use crate::list::entry::{has_power_or_list, is_convincing};
use crate::text::cells::Cell;

/// Drops the bullets of a list in which every line has one, or its numbers if they count up.
pub fn bullets(text: &str) -> Vec<Edit> {
    let edits = marks_of_all_lines(text, |mark, item, number| match mark {
        "*" | "•" => true,
        "-" => item.starts_with(['$', '`', '[']),
        _ => [format!("{number}."), format!("{number})"), format!("({number})")].iter().any(|own| own == mark),
    });
    // Alone, `(1) f` is a product.
    if edits.len() == 1 && text[edits[0].span.clone()].contains('(') { Vec::new() } else { edits }
}

/// Drops the dash that opens every line. Alone, or before a number, it is a sign.
pub fn dashes(text: &str) -> Vec<Edit> {
    let edits =
        marks_of_all_lines(text, |mark, item, _| mark == "-" && !item.starts_with(|c: char| c.is_ascii_digit()));
    if edits.len() > 1 { edits } else { Vec::new() }
}

/// Overwrites the first word of each line, if `is_mark` accepts it, the rest and the number of every one.
fn marks_of_all_lines(text: &str, is_mark: impl Fn(&str, &str, usize) -> bool) -> Vec<Edit> {
    let edit = |(number, line): (usize, Cell<'_>)| {
        let (mark, item) = first_word(line)?;
        let is_marked = is_mark(mark.text, item.text, number) && !item.text.starts_with([',', ';', '|']);
        is_marked.then(|| Edit::new(line.offset..item.offset, '\n'))
    };
    (1..).zip(lines_below_titles(text)).map(edit).collect::<Option<_>>().unwrap_or_default()
}

/// Puts a tab after the label, if every line is like `K1: f` or `3.1.300.1 f`.
pub fn labels(text: &str) -> Vec<Edit> {
    let edits = |line: Cell<'_>| {
        let (label, item) = first_word(line)?;
        let name = label.text.trim_end_matches(':');
        let is_label = name.len() < label.text.len() || name.matches('.').count() > 1;
        let is_row = is_label && !name.contains([',', ';', '|']) && !item.text.starts_with('[') && is_convincing(&item);
        is_row.then(|| [Edit::new(label.offset + name.len()..item.offset, ' '), Edit::at(item.offset - 1, '\t')])
    };
    lines_below_titles(text).map(edits).collect::<Option<Vec<_>>>().into_iter().flatten().flatten().collect()
}

fn lines_below_titles(text: &str) -> impl Iterator<Item = Cell<'_>> {
    let is_title = |line: &Cell<'_>| line.text.starts_with(char::is_alphabetic) && !has_power_or_list(line.text);
    filled_lines(text).enumerate().skip_while(move |(i, line)| *i < TITLE_LINES && is_title(line)).map(|(_, line)| line)
}

/// The first word of a line and the rest, if only spaces stand between them.
fn first_word(line: Cell<'_>) -> Option<(Cell<'_>, Cell<'_>)> {
    let line = line.part(0, line.text.len());
    let end = line.text.find(' ')?;
    let rest = line.part(end, line.text.len());
    line.text[end..rest.offset - line.offset].bytes().all(|byte| byte == b' ').then_some((line.part(0, end), rest))
}

/// Drops a quote that is a cell by itself, and would otherwise open a cell that holds the next rows.
pub fn ditto_marks(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    if !text.contains('"') {
        return edits;
    }
    let mut is_inside_cell = false;
    for line in filled_lines(text) {
        if line.text.bytes().filter(|&byte| byte == b'"').count() % 2 == 0 {
            continue;
        }
        let marks = lone_quotes(line);
        if is_inside_cell || marks.len().is_multiple_of(2) {
            is_inside_cell = !is_inside_cell;
        } else {
            edits.extend(marks);
        }
    }
    edits
}

fn lone_quotes(line: Cell<'_>) -> Vec<Edit> {
    let is_boundary = |c: Option<char>| c.is_none_or(|c| "\t;|,".contains(c));
    let is_alone = |&at: &usize| {
        is_boundary(line.text[..at].chars().rfind(|&c| c != ' '))
            && is_boundary(line.text[at + 1..].chars().find(|&c| c != ' '))
    };
    line.text.match_indices('"').map(|(at, _)| at).filter(is_alone).map(|at| Edit::at(line.offset + at, ' ')).collect()
}

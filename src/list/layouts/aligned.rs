//! Tables whose columns are set apart by spaces, as pandas, R and Sage print them.
//!
//! A space may also stand inside a polynomial. So the rule applies only if every row has as many cells as the header.

use super::{Edit, filled_lines};
use crate::family::syntax::parser::is_minus;
use crate::list::rows::headings::names_polynomials;
use crate::list::rows::is_rule;
use crate::text::cells::Cell;

/// Puts tabs between the columns, and drops the footer of pandas.
pub fn columns(text: &str) -> Vec<Edit> {
    let mut lines = filled_lines(text).filter(|line| !is_rule(line.text) && !is_footer(line.text)).peekable();
    let Some(&first) = lines.peek().filter(|first| !first.text.contains('\t')) else { return Vec::new() };
    let last = text.trim_end().rsplit('\n').next().unwrap_or_default();
    let found = if is_footer(last) && last.contains("dtype: ") {
        tabs(lines, 2, Spacing::Wide)
    } else if first.text.contains([',', ';', '|', '^']) {
        None
    } else {
        table(first, &lines.skip(1).collect::<Vec<_>>())
    };
    let Some(mut edits) = found else { return Vec::new() };
    edits.extend(filled_lines(text).filter(|line| is_footer(line.text)).map(|line| Edit::new(line.span(), '\n')));
    edits
}

fn is_footer(line: &str) -> bool {
    let ends_series = ["Name: ", "Length: ", "dtype: "].iter().any(|start| line.starts_with(start));
    ends_series && line.contains("dtype: ") || line.starts_with('[') && line.ends_with(" columns]")
}

#[derive(Clone, Copy)]
enum Spacing {
    /// Two spaces or more end a cell.
    Wide,
    /// Any space does.
    Narrow,
}

fn table(header: Cell<'_>, rows: &[Cell<'_>]) -> Option<Vec<Edit>> {
    // A data frame has no heading above the numbers of its rows.
    let is_numbered = |row: &Cell<'_>| row.text.split(' ').next().is_some_and(|word| word.parse::<u64>().is_ok());
    let has_index = header.text.starts_with(' ') && rows.iter().all(is_numbered);
    // The columns of a frame have names, or are numbered from 0.
    let heads_frame =
        has_index && (!is_numbered(&Cell::new(header.text)) || header.text.trim_start().starts_with("0 "));
    let is_header = heads_frame || header.text.split(' ').any(names_polynomials);
    if rows.is_empty() || !is_header {
        return None;
    }
    let attempt = |of_header: Spacing, of_rows: Spacing| {
        let count = cells(header, of_header).len();
        let mut edits = tabs(rows.iter().copied(), count + usize::from(has_index), of_rows)?;
        edits.extend(tabs([header].into_iter(), count, of_header)?);
        edits.extend(has_index.then(|| Edit::at(header.offset, '\t')));
        Some(edits)
    };
    let spacings =
        [(Spacing::Wide, Spacing::Wide), (Spacing::Narrow, Spacing::Wide), (Spacing::Narrow, Spacing::Narrow)];
    let tried = if has_index { &spacings[..] } else { &spacings[..2] };
    tried.iter().find_map(|&(of_header, of_rows)| attempt(of_header, of_rows))
}

/// A tab before each cell but the first, if every line has this many cells and none is part of a sum.
fn tabs<'a>(lines: impl Iterator<Item = Cell<'a>>, count: usize, spacing: Spacing) -> Option<Vec<Edit>> {
    let is_sign = |word: &str| word.chars().all(|c| c == '+' || is_minus(c));
    let is_part = |cell: &Cell<'_>| {
        [cell.text.split(' ').next(), cell.text.rsplit(' ').next()].into_iter().flatten().any(is_sign)
    };
    let mut edits = Vec::new();
    for line in lines {
        let cells = cells(line, spacing);
        if cells.len() != count || cells.iter().any(is_part) {
            return None;
        }
        edits.extend(cells.iter().skip(1).map(|cell| Edit::at(cell.offset - 1, '\t')));
    }
    Some(edits)
}

fn cells(line: Cell<'_>, spacing: Spacing) -> Vec<Cell<'_>> {
    let mut cells: Vec<Cell<'_>> = Vec::new();
    for word in line.pieces(' ').filter(|word| !word.text.is_empty()) {
        match (cells.last_mut(), spacing) {
            (Some(last), Spacing::Wide) if last.span().end + 1 == word.offset => {
                last.text = &line.text[last.offset - line.offset..word.span().end - line.offset];
            }
            _ => cells.push(word),
        }
    }
    cells
}

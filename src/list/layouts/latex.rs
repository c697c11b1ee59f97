//! LaTeX: its environments, and the rows of its tables.

use super::latex_markup::{after_arguments, after_options, blanks, command_name, group};
use super::{Edit, edited, filled_lines, latex_formulas};
use crate::list::conservation::finds;
use crate::list::entry::is_convincing;
use crate::list::number::is_integer;
use crate::text::cells::Cell;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Outside any environment that is known. Bare rows of a table may stand there too.
    Text,
    Table,
    Formulas,
}

/// Each with the number of its arguments. A star makes no difference, except in `tabular*`.
const ENVIRONMENTS: [(&str, usize, Mode); 17] = [
    ("tabular", 1, Mode::Table),
    ("tabular*", 2, Mode::Table),
    ("tabularx", 2, Mode::Table),
    ("longtable", 1, Mode::Table),
    ("supertabular", 1, Mode::Table),
    ("array", 1, Mode::Table),
    ("align", 0, Mode::Formulas),
    ("aligned", 0, Mode::Formulas),
    ("alignat", 1, Mode::Formulas),
    ("flalign", 0, Mode::Formulas),
    ("eqnarray", 0, Mode::Formulas),
    ("equation", 0, Mode::Formulas),
    ("gather", 0, Mode::Formulas),
    ("gathered", 0, Mode::Formulas),
    ("multline", 0, Mode::Formulas),
    ("split", 0, Mode::Formulas),
    ("cases", 0, Mode::Formulas),
];

/// Leaves a line for each row of a table and for each formula. Each environment is a section.
pub fn rows(text: &str) -> Vec<Edit> {
    let has_marks = text.contains('\\') || text.contains('&') || text.contains('$');
    if !has_marks || !filled_lines(text).any(|line| shows_latex(line.text.trim())) {
        return Vec::new();
    }
    let mut edits = blanks(text);
    let plain = edited(text, &edits);
    for (block, mode) in blocks(&plain, &mut edits) {
        if mode != Mode::Formulas && is_table(block.text) {
            table(block, mode, &mut edits);
        } else {
            latex_formulas::one_to_a_line(block, mode, &mut edits);
        }
    }
    edits
}

/// Whether a line has more of LaTeX than the spelling of one polynomial.
fn shows_latex(line: &str) -> bool {
    // Then LaTeX is in the cells of another layout.
    if line.contains('"') || line.starts_with('|') || line.contains('\t') && !line.contains('&') {
        return false;
    }
    let has_command = ["\\begin{", "\\item", "\\text{", "&=", "& ="].iter().any(|sign| line.contains(sign));
    has_command || is_row_of_table(line) || has_space_after_comma(line) || has_several_formulas(line)
}

fn is_row_of_table(line: &str) -> bool {
    if line.ends_with("\\\\") || line.ends_with("\\hline") {
        return line.contains('&');
    }
    line.contains(" & ") && !line.contains([',', ';', '|', '\t', '#']) && !finds(Cell::row(line)).is_empty()
}

fn has_space_after_comma(line: &str) -> bool {
    let is_space = |name: &str| ["quad", "qquad", ";", ",", " "].contains(&name);
    let mut commas = line.match_indices(',').map(|(at, _)| at).filter(|&at| !line[..at].ends_with('\\'));
    commas.any(|at| command_name(line[at + 1..].trim_start()).is_some_and(is_space))
}

/// Whether a line opens with a formula, and LaTeX sets a second one apart from it.
fn has_several_formulas(line: &str) -> bool {
    let has_gap =
        ["$, $", "$ $", "$ and $", "$ \\\\", "quad"].iter().any(|gap| line.contains(gap)) || line.ends_with("\\\\");
    let is_sentence = line.bytes().take_while(u8::is_ascii_alphabetic).count() > 1;
    has_gap && !is_sentence && finds(Cell::row(line)).len() > 1
}

/// The stretches between `\begin` and `\end`. Those commands are overwritten.
fn blocks<'a>(text: &'a str, edits: &mut Vec<Edit>) -> Vec<(Cell<'a>, Mode)> {
    let mut blocks = Vec::new();
    let mut start = 0;
    let mut mode = Mode::Text;
    for (at, _) in text.match_indices('\\') {
        let Some((end, next_mode)) = boundary(text, at).filter(|_| at >= start) else { continue };
        blocks.push((Cell { text: &text[start..at], offset: start }, mode));
        edits.extend(Edit::section(at..end));
        start = end;
        mode = next_mode;
    }
    blocks.push((Cell { text: &text[start..], offset: start }, mode));
    blocks
}

/// The end of the `\begin` or `\end` at an offset, with its arguments, and the mode after it.
fn boundary(text: &str, at: usize) -> Option<(usize, Mode)> {
    let command = command_name(&text[at..]).filter(|name| ["begin", "end"].contains(name))?;
    let braces = group(text, at + 1 + command.len())?;
    if command == "end" {
        return Some((braces.end, Mode::Text));
    }
    let name = &text[braces.start + 1..braces.end - 1];
    let find = |name: &str| ENVIRONMENTS.iter().find(|(known, ..)| *known == name);
    match find(name).or_else(|| find(name.trim_end_matches('*'))) {
        Some(&(_, count, mode)) => Some((after_arguments(text, braces.end, count).unwrap_or(braces.end), mode)),
        None => Some((after_options(text, braces.end), Mode::Text)),
    }
}

/// Whether `&` sets cells apart, and does not only align equations or a grid of polynomials.
fn is_table(text: &str) -> bool {
    let cells = || text.split("\\\\").flat_map(|row| row.split('&')).map(str::trim).filter(|cell| !cell.is_empty());
    let is_half_of_equation = |cell: &str| cell.starts_with('=') || cell.starts_with(":=") || cell.ends_with('=');
    text.contains('&') && !cells().any(is_half_of_equation) && !cells().all(|cell| is_convincing(&Cell::new(cell)))
}

/// Drops the dollars of a cell such as `$-10$` or `$[-10, 0, 0, 1]$`.
fn dollars_around_numbers(cell: Cell<'_>) -> Option<[Edit; 2]> {
    let cell = cell.part(0, cell.text.len());
    let inside = Cell::new(cell.text.strip_prefix('$')?.strip_suffix('$')?);
    let is_list = inside.text.starts_with('[') && inside.items().is_some_and(|items| items.iter().all(is_integer));
    (is_list || is_integer(&inside)).then(|| [Edit::at(cell.offset, ' '), Edit::at(cell.span().end - 1, ' ')])
}

/// A tab for each `&`, and a line end for each `\\`. A row of one cell that is no polynomial is a title, and dropped.
fn table(block: Cell<'_>, mode: Mode, edits: &mut Vec<Edit>) {
    let mut start = 0;
    let ends = block.text.match_indices("\\\\").map(|(at, _)| at..after_options(block.text, at + 2));
    for end in ends.chain(std::iter::once(block.text.len()..block.text.len())) {
        if end.start < start {
            continue;
        }
        let row = block.part(start, end.start);
        edits.push(Edit::new(block.offset + start..row.offset, '\n'));
        edits.push(Edit::new(row.span().end..block.offset + end.end, '\n'));
        start = end.end;
        if !row.text.contains('&') && !latex_formulas::may_be_polynomial(row) {
            edits.push(Edit::new(row.span(), '\n'));
            continue;
        }
        edits.extend(row.pieces('&').filter_map(dollars_around_numbers).flatten());
        for (at, mark) in row.text.match_indices(['&', '\t', '\n']) {
            let fill = match mark {
                "&" if row.text[..at].ends_with('\\') => '&',
                "&" => '\t',
                // Without an environment, a title may stand above the first row.
                "\n" if mode == Mode::Text => '\n',
                _ => ' ',
            };
            edits.push(Edit::at(row.offset + at, fill));
        }
    }
}

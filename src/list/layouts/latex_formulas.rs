//! The formulas of LaTeX, of which a line may have several, and one may take several lines.

use super::latex::Mode;
use super::latex_markup::{after_options, command_name};
use super::{Edit, SECTION, has_power_of_letter};
use crate::family::syntax::parser::is_minus;
use crate::list::conservation::has_formula_or_list;
use crate::list::entry::{is_convincing, polynomial};
use crate::text::cells::Cell;
use std::cmp::Ordering;

/// What stands between two pieces. Of several marks, the strongest counts.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Separator {
    /// `{}`, or the end of a line of the source inside a formula. LaTeX shows neither.
    Hidden,
    /// `&`, a wide space, or the end of any other line. A formula may well go on.
    Space,
    /// `\\`, or the end of a formula.
    Break,
    /// Punctuation, or the word "and".
    Stop,
}

/// Text without any gap in it, and the gap before it.
struct Fragment<'a> {
    gap: Separator,
    cell: Cell<'a>,
}

pub fn may_be_polynomial(cell: Cell<'_>) -> bool {
    has_power_of_letter(cell.text) || has_formula_or_list(cell.text) || is_convincing(&cell)
}

/// Overwrites all but the polynomials of a block, and joins the pieces of each.
pub fn one_to_a_line(block: Cell<'_>, mode: Mode, edits: &mut Vec<Edit>) {
    let pieces = pieces(block, mode);
    let mut position = block.offset;
    let mut follows_polynomial = false;
    for formula in pieces.chunk_by(goes_on_in) {
        let first = &formula[0];
        let span = first.cell.offset..formula[formula.len() - 1].cell.span().end;
        let whole = block.part(span.start - block.offset, span.end - block.offset);
        // Whether such a piece belongs to the one before is left to the rules for wrapped lines.
        let may_be_rest = follows_polynomial && first.gap != Separator::Stop && whole.text.starts_with(is_sign);
        follows_polynomial = may_be_rest || may_be_polynomial(whole);
        if !follows_polynomial {
            continue;
        }
        edits.push(Edit::new(position..span.start, if may_be_rest { '\n' } else { SECTION }));
        for pair in formula.windows(2) {
            let fill = filling(&pair[0], &pair[1]);
            edits.push(Edit::new(pair[0].cell.span().end..pair[1].cell.offset, fill));
        }
        position = span.end;
    }
    edits.push(Edit::new(position..block.span().end, '\n'));
}

/// What is put between two pieces of a formula.
fn filling(before: &Fragment<'_>, after: &Fragment<'_>) -> char {
    if is_at_equals_sign(before, after) {
        return ' ';
    }
    // A line break that has no operator beside it is refused, and a run of spaces may be taken for a gap of columns.
    if after.gap == Separator::Hidden { '\r' } else { '~' }
}

fn is_sign(c: char) -> bool {
    c == '+' || is_minus(c)
}

fn is_at_equals_sign(before: &Fragment<'_>, after: &Fragment<'_>) -> bool {
    before.cell.text.ends_with('=') || after.cell.text.starts_with('=') || after.cell.text.starts_with(":=")
}

/// Whether two pieces are parts of one formula.
fn goes_on_in(before: &Fragment<'_>, after: &Fragment<'_>) -> bool {
    let is_product = |text: &str| text.starts_with("\\times") || text.starts_with("\\cdot");
    let is_unfinished =
        before.cell.text.ends_with(is_sign) || before.cell.text.rsplit(' ').next().is_some_and(is_product);
    match after.gap {
        Separator::Stop => false,
        _ if is_unfinished || is_at_equals_sign(before, after) || is_product(after.cell.text) => true,
        Separator::Hidden => !after.cell.text.contains('='),
        Separator::Break => after.cell.text.starts_with('+'),
        // A monic polynomial that opens with a minus is written upwards, and is a formula of its own.
        Separator::Space => {
            after.cell.text.starts_with(is_sign) && !after.cell.text.contains('=') && !is_monic(after.cell)
        }
    }
}

fn is_monic(cell: Cell<'_>) -> bool {
    polynomial(cell.text).is_ok_and(|f| f.is_monic())
}

fn pieces(block: Cell<'_>, mode: Mode) -> Vec<Fragment<'_>> {
    let mut pieces = Vec::new();
    let mut gap = Separator::Stop;
    let mut is_in_formula = mode == Mode::Formulas;
    for line in block.lines() {
        if !is_in_formula && is_prose(line.text) {
            gap = Separator::Stop;
            continue;
        }
        is_in_formula = mode == Mode::Formulas || ends_in_formula(line.text, is_in_formula);
        let line_end = if is_in_formula { Separator::Hidden } else { Separator::Space };
        let mut depth = 0usize;
        let mut start = 0;
        let mut at = 0;
        while at <= line.text.len() {
            let (length, mark) =
                if at < line.text.len() { next_mark(line.text, at, depth) } else { (1, Some(line_end)) };
            if let Some(mark) = mark {
                let cell = without_spaces(line.part(start, at));
                if cell.text.is_empty() {
                    gap = if mark > gap { mark } else { gap };
                } else {
                    pieces.push(Fragment { gap, cell });
                    gap = if cell.text.ends_with('.') { Separator::Stop } else { mark };
                }
                start = at + length;
            } else if line.text[at..].starts_with(['(', '{', '[']) {
                depth += 1;
            } else if line.text[at..].starts_with([')', '}', ']']) {
                depth = depth.saturating_sub(1);
            }
            at += length;
        }
    }
    pieces
}

/// Whether a formula is open at the end of a line, given whether one is at its start.
fn ends_in_formula(line: &str, is_open: bool) -> bool {
    let last = |marks: [&str; 2]| {
        marks.iter().filter_map(|mark| line.rfind(mark)).filter(|&at| !line[..at].ends_with('\\')).max()
    };
    match last(["\\[", "\\("]).cmp(&last(["\\]", "\\)"])) {
        Ordering::Greater => true,
        Ordering::Less => false,
        Ordering::Equal => is_open != (line.replace("$$", "$").replace("$.1", "").matches('$').count() % 2 == 1),
    }
}

/// The length of the symbol at an offset of a line, and the gap that it makes, inside so many brackets.
fn next_mark(line: &str, at: usize, depth: usize) -> (usize, Option<Separator>) {
    let (before, rest) = line.split_at(at);
    if let Some(name) = command_name(rest) {
        return match name {
            "\\" => (after_options(rest, 2), Some(Separator::Break)),
            "[" | "]" | "(" | ")" => (2, Some(Separator::Break)),
            "quad" | "qquad" => (1 + name.len(), Some(Separator::Space)),
            _ => (1 + name.len(), None),
        };
    }
    let is_digit = |c: char| c.is_ascii_digit();
    match rest.as_bytes() {
        [b'&', ..] => (1, Some(Separator::Space)),
        [b'{', b'}', ..] => (2, Some(Separator::Hidden)),
        [b'$', b'.', b'1', ..] => (3, None),
        [b'$', ..] => (1, Some(Separator::Break)),
        // It may separate thousands.
        [b',', b'0'..=b'9', ..] if before.ends_with(is_digit) => (1, None),
        [b':', b'=', ..] => (2, None),
        [b',' | b';' | b':', ..] if depth == 0 => (1, Some(Separator::Stop)),
        [b'a', b'n', b'd', ..] if !before.ends_with(char::is_alphabetic) => (3, Some(Separator::Stop)),
        _ => (rest.chars().next().map_or(1, char::len_utf8), None),
    }
}

/// Without LaTeX's narrow spaces at its ends.
fn without_spaces(mut cell: Cell<'_>) -> Cell<'_> {
    const SPACES: [&str; 6] = ["\\,", "\\;", "\\:", "\\!", "\\ ", "~"];
    while let Some(space) = SPACES.iter().find(|space| cell.text.starts_with(**space)) {
        cell = cell.part(space.len(), cell.text.len());
    }
    while let Some(space) = SPACES.iter().chain(&["\\"]).find(|space| cell.text.ends_with(**space)) {
        cell = cell.part(0, cell.text.len() - space.len());
    }
    cell
}

/// Whether a line has two words outside its formulas. A polynomial in a sentence is an example, not a row.
fn is_prose(line: &str) -> bool {
    let is_word = |word: &&str| word.len() > 1 && *word != "and" && word.chars().all(char::is_alphabetic);
    let outside = line.split('$').step_by(2);
    let words = outside.flat_map(str::split_whitespace).map(|word| word.trim_end_matches([',', '.', ':']));
    words.filter(is_word).count() > 1
}

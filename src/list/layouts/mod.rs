//! The layouts that wrap rows in markup, each as a named rule.
//!
//! A rule recognises its layout and overwrites the markup, so that plain rows are left: tabs between cells, and line
//! ends between rows. It moves no byte. So a fault is shown at its place in the file, and whatever a rule overwrites by
//! mistake is still seen by the check for lost polynomials.

mod aligned;
mod latex;
mod latex_formulas;
mod latex_markup;
mod marks;
mod programs;
#[cfg(test)]
mod tests;
mod transcript;

use super::rows::headings::names_polynomials;
use super::rows::is_comment;
use super::source::ListText;
use crate::message::Note;
use crate::text::cells::Cell;
use std::borrow::Cow;
use std::ops::Range;

/// Ends a section. Rows do not wrap past it, and the next section may have other columns.
pub const SECTION: char = '\u{1d}';

/// So many lines may stand above the header of a table.
const TITLE_LINES: usize = 5;

struct Layout {
    /// What the user is told if the rule applies.
    note: &'static str,
    /// Whether the rule may be wrong, so that the note is a warning.
    is_doubtful: bool,
    /// The edits of a section; none if it has another layout.
    rule: fn(&str) -> Vec<Edit>,
    /// Whether it also applies below a header, where any other markup belongs to a label.
    is_for_tables: bool,
}

/// In the order in which they are tried. Each sees what those before it have left.
const LAYOUTS: [Layout; 12] = [
    Layout {
        note: "read as a session with prompts; what is no polynomial, and the echo of one, is skipped",
        is_doubtful: false,
        rule: transcript::without_prompts,
        is_for_tables: false,
    },
    Layout {
        note: "read as LaTeX, by its tables and formulas",
        is_doubtful: false,
        rule: latex::rows,
        is_for_tables: false,
    },
    Layout {
        note: "the definition of a number field is read as its polynomial",
        is_doubtful: false,
        rule: programs::field_definitions,
        is_for_tables: false,
    },
    Layout {
        note: "a line has several definitions",
        is_doubtful: false,
        rule: programs::several_definitions,
        is_for_tables: false,
    },
    Layout {
        note: "the type of a list is skipped",
        is_doubtful: false,
        rule: programs::types_of_lists,
        is_for_tables: false,
    },
    Layout { note: "an array is read as a list", is_doubtful: false, rule: programs::array_calls, is_for_tables: true },
    Layout {
        note: "numbers with spaces between them are read as a list",
        is_doubtful: false,
        rule: programs::lists_without_commas,
        is_for_tables: true,
    },
    Layout {
        note: "read as a table with spaces between its columns",
        is_doubtful: false,
        rule: aligned::columns,
        is_for_tables: false,
    },
    Layout {
        note: "the mark that opens each line is taken as a bullet",
        is_doubtful: false,
        rule: marks::bullets,
        is_for_tables: false,
    },
    Layout {
        note: "the dash that opens each line is taken as a bullet; write a sign with no space after it",
        is_doubtful: true,
        rule: marks::dashes,
        is_for_tables: false,
    },
    Layout {
        note: "the first word of each line is taken as its label",
        is_doubtful: false,
        rule: marks::labels,
        is_for_tables: false,
    },
    Layout {
        note: "a ditto mark is read as an empty cell",
        is_doubtful: false,
        rule: marks::ditto_marks,
        is_for_tables: true,
    },
];

/// Overwrites each byte of some whole characters with one ASCII character.
struct Edit {
    span: Range<usize>,
    fill: char,
}

impl Edit {
    fn new(span: Range<usize>, fill: char) -> Self {
        Self { span, fill }
    }

    fn at(offset: usize, fill: char) -> Self {
        Self::new(offset..offset + 1, fill)
    }

    /// Overwrites a span, which is not empty, so that a section ends there.
    fn section(span: Range<usize>) -> [Self; 2] {
        [Self::new(span.clone(), '\n'), Self::at(span.start, SECTION)]
    }
}

/// The text after the edits, of which later ones win.
fn edited(text: &str, edits: &[Edit]) -> String {
    let mut bytes = text.as_bytes().to_vec();
    for edit in edits {
        bytes[edit.span.clone()].fill(edit.fill as u8);
    }
    String::from_utf8(bytes).expect("edits overwrite whole characters")
}

pub struct PlainRows<'a> {
    /// It has the same places as the source.
    pub text: Cow<'a, str>,
    pub notes: Vec<Note>,
}

pub fn plain_rows(source: &ListText) -> PlainRows<'_> {
    let mut plain = PlainRows { text: Cow::Borrowed(&source.text), notes: Vec::new() };
    if source.is_workbook() {
        return plain;
    }
    let is_table = has_header(&source.text);
    for layout in LAYOUTS.iter().filter(|layout| layout.is_for_tables || !is_table) {
        let mut edits = Vec::new();
        for section in sections(&plain.text) {
            crate::arith::interrupt::check();
            let placed =
                |edit: Edit| Edit::new(section.offset + edit.span.start..section.offset + edit.span.end, edit.fill);
            edits.extend((layout.rule)(section.text).into_iter().map(placed));
        }
        if !edits.is_empty() {
            plain.text = edited(&plain.text, &edits).into();
            plain.notes.push(Note { is_warning: layout.is_doubtful, message: layout.note.into() });
        }
    }
    plain
}

pub fn sections(text: &str) -> impl Iterator<Item = Cell<'_>> {
    Cell::row(text).pieces(SECTION).filter(|section| !section.text.trim_start().is_empty())
}

/// The lines that are neither blank nor comments, untrimmed.
fn filled_lines(text: &str) -> impl Iterator<Item = Cell<'_>> {
    Cell::row(text).lines().filter(|line| !line.text.trim_start().is_empty() && !is_comment(line.text))
}

/// Whether the text opens as a table whose header names the polynomials.
fn has_header(text: &str) -> bool {
    let is_header = |line: Cell<'_>| {
        let is_heading = |cell: &Cell<'_>| names_polynomials(cell.text);
        line.separator().is_some_and(|separator| line.split(separator).iter().any(is_heading))
    };
    let may_be_header = |line: &Cell<'_>| line.text.len() < 1 << 16 && !transcript::has_prompt(line.text);
    filled_lines(text).take(TITLE_LINES).take_while(may_be_header).any(is_header)
}

/// Whether a letter is raised to a power, as in a polynomial that may have a fault.
fn has_power_of_letter(text: &str) -> bool {
    text.match_indices(['^', '²', '³']).any(|(at, _)| text[..at].ends_with(char::is_alphabetic))
}

//! Sessions of gp, Sage, Magma, Python, IPython, Mathematica and Julia: prompts, inputs and outputs.

use super::{Edit, SECTION, edited, filled_lines, has_power_of_letter};
use crate::family::syntax::pasted::constructor_argument;
use crate::list::conservation::finds;
use crate::list::entry::{holds_polynomial, is_convincing};
use crate::list::rows::headings::has_word;
use crate::list::rows::{assignment, without_comment};
use crate::text::cells::Cell;
use std::ops::Range;

/// The first prompt is looked for in so many lines, below a banner.
const BANNER_LINES: usize = 50;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Input,
    Continuation,
    Output,
    /// Opens an output, but does not show that the file is a session.
    Report,
}

/// `#` stands for a number.
const PROMPTS: [(&str, Role); 22] = [
    ("? ", Role::Input),
    ("gp > ", Role::Input),
    ("gp> ", Role::Input),
    ("(#:#) gp > ", Role::Input),
    ("sage: ", Role::Input),
    ("magma> ", Role::Input),
    ("julia> ", Role::Input),
    ("> ", Role::Input),
    (">>> ", Role::Input),
    ("In [#]: ", Role::Input),
    ("In[#]:= ", Role::Input),
    ("?", Role::Input),
    (">", Role::Input),
    ("....: ", Role::Continuation),
    ("...: ", Role::Continuation),
    ("... ", Role::Continuation),
    ("Out[#]:", Role::Output),
    ("Out[#]=", Role::Output),
    ("%# = ", Role::Report),
    ("time = ", Role::Report),
    ("Time: ", Role::Report),
    ("*** ", Role::Report),
];

/// The length of the prompt that opens a line, and its role.
fn prompt(line: &str) -> Option<(usize, Role)> {
    let after = |pattern: &str| {
        let mut parts = pattern.split('#');
        let first = line.trim_start_matches(' ').strip_prefix(parts.next()?)?;
        parts.try_fold(first, |rest, part| rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(part))
    };
    PROMPTS.iter().find_map(|&(pattern, role)| Some((line.len() - after(pattern)?.len(), role)))
}

pub fn has_prompt(line: &str) -> bool {
    matches!(prompt(line), Some((_, Role::Input | Role::Output)))
}

/// One input or one output, without its prompt.
struct Passage {
    span: Range<usize>,
    is_input: bool,
    open_brackets: isize,
    /// Whether its last line ends in an operator or a backslash.
    is_unfinished: bool,
}

impl Passage {
    fn new(start: usize, is_input: bool) -> Self {
        Self { span: start..start, is_input, open_brackets: 0, is_unfinished: false }
    }

    fn add(&mut self, line: Cell<'_>) {
        let code = without_comment(line.text);
        self.span.end = line.span().end;
        self.open_brackets += code.matches(['(', '[', '{']).count() as isize;
        self.open_brackets -= code.matches([')', ']', '}']).count() as isize;
        self.is_unfinished = code.trim_end().ends_with(['+', '-', '\\', '=']);
    }

    fn awaits_input(&self) -> bool {
        self.is_input && (self.open_brackets > 0 || self.is_unfinished)
    }
}

/// Whether a prompt comes before any polynomial.
fn is_session(text: &str) -> bool {
    let Some(banner) = filled_lines(text).take(BANNER_LINES).position(|line| has_prompt(line.text)) else {
        return false;
    };
    filled_lines(text).take(banner).all(|line| finds(line).is_empty())
}

/// Leaves the inputs and outputs that are polynomials or lists of them, each as a section.
pub fn without_prompts(text: &str) -> Vec<Edit> {
    if !is_session(text) {
        return Vec::new();
    }
    let (passages, mut edits) = passages(text);
    let plain = edited(text, &edits);
    let mut last_input = Vec::new();
    for Passage { span, is_input, .. } in passages {
        let passage = Cell { text: &plain[span.clone()], offset: span.start };
        if !is_input {
            if !is_data_output(passage) || polynomials(passage) == last_input {
                edits.push(Edit::new(span, '\n'));
            }
            continue;
        }
        for statement in passage.split(b';') {
            if is_data_input(statement) {
                last_input = polynomials(statement);
            } else {
                edits.push(Edit::new(statement.span(), '\n'));
            }
            let end = span.end - plain[statement.span().end..span.end].trim_start().len();
            if plain[end..span.end].starts_with(';') {
                edits.push(Edit::at(end, SECTION));
            }
        }
    }
    edits
}

/// The passages, and the edits that take out the prompts and end a section before each passage.
fn passages(text: &str) -> (Vec<Passage>, Vec<Edit>) {
    let mut passages = Vec::new();
    let mut edits = Vec::new();
    let mut current = Passage::new(0, false);
    for line in Cell::row(text).lines() {
        let (length, role) = prompt(line.text).unzip();
        let rest = Cell { text: &line.text[length.unwrap_or(0)..], offset: line.offset + length.unwrap_or(0) };
        let goes_on = match role {
            Some(Role::Continuation) => true,
            Some(Role::Input) => current.awaits_input(),
            Some(Role::Output | Role::Report) => false,
            None => !current.is_input || current.awaits_input(),
        };
        if goes_on {
            edits.push(Edit::new(line.offset..rest.offset, ' '));
        } else {
            // A line without a prompt lends the end of the line before.
            edits.extend(Edit::section(line.offset - usize::from(role.is_none())..rest.offset));
            passages.push(std::mem::replace(&mut current, Passage::new(rest.offset, role == Some(Role::Input))));
        }
        current.add(rest);
    }
    passages.push(current);
    (passages, edits)
}

fn polynomials(passage: Cell<'_>) -> Vec<String> {
    passage.lines().flat_map(finds).map(|find| find.readings[0].to_string()).collect()
}

fn opens_with_word(text: &str) -> bool {
    has_word(text.trim_start().split(|c: char| !c.is_alphabetic()).next().unwrap_or_default(), 3)
}

/// A polynomial, a list of them or a field, perhaps with a name. The arguments of a function are none.
fn is_data_input(statement: Cell<'_>) -> bool {
    let code = if statement.text.contains('\n') { statement.text } else { without_comment(statement.text) };
    let value = Cell::new(&code[assignment(code).1..]);
    if constructor_argument(code).is_some() || is_convincing(&value) {
        return true;
    }
    let first_term = value.text.split([' ', '+', '-']).next().unwrap_or_default();
    let is_call = opens_with_word(value.text) && value.text.contains('(');
    !is_call && (holds_polynomial(&value, 3) || has_power_of_letter(first_term))
        || value.text.contains("array([") && !polynomials(value).is_empty()
}

/// Whether an output has polynomials, and the first is no part of a sentence or of `Mod(x, f)`.
fn is_data_output(passage: Cell<'_>) -> bool {
    let Some(line) = passage.lines().find(|line| !finds(*line).is_empty()) else { return false };
    // An integral basis also has polynomials.
    if Cell::new(passage.text)
        .items()
        .is_some_and(|items| items.iter().any(|item| item.text.parse::<char>().is_ok_and(char::is_alphabetic)))
    {
        return false;
    }
    let is_array = line.text.contains("array([") || line.text.contains("Matrix([");
    !opens_with_word(line.text) || is_array || constructor_argument(line.text).is_some() || holds_polynomial(&line, 3)
}

//! Gathers lines into statements, and finds the rows in each: a statement is a row of a table, or a bracketed list.

use super::entry::{Entry, is_integer};
use super::layout::{Layout, is_convincing};
use crate::error::{Error, Result};
use crate::family::parser::Fault;
use crate::formats::cells::{Cell, Nesting, is_blank};
use crate::formats::text::Lines;
use std::io::Read;

/// Takes the line, the label and the entry of each row.
pub type Sink<'a> = dyn FnMut(usize, &str, Entry) + 'a;

pub fn read(lines: &mut Lines<impl Read>, layout: &mut Layout<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let (mut text, mut separator) = (String::new(), None);
    while next_line(lines, layout, &mut text)? {
        let first_line = lines.number;
        let (name, start) = assignment(&text);
        let is_list = text[start..].starts_with(['[', '{', '(']) && separator.is_none();
        let is_closed =
            if is_list { complete_list(lines, layout, &mut text, start)? } else { lines.complete_quotes(&mut text)? };
        let mut rows = Rows { text: &text, layout, sink, line: first_line, counted: 0 };
        let value = Cell::row(&text).part(start, text.trim_end_matches([';', ',', ':', ' ', '\t']).len().max(start));
        let outcome = match value.items().filter(|_| is_list) {
            _ if !is_closed => {
                Err(Fault::new(start, "a bracket or a quotation that opens in this line is never closed"))
            }
            Some(items) if name == "columns" => {
                rows.layout.set_headings(&items);
                Ok(())
            }
            Some(items) => rows.list(value, &items, name == "data"),
            None if !name.is_empty() && separator.is_none() && (rows.layout.has_begun() || is_convincing(&value)) => {
                rows.row(&[value], false)
            }
            None => rows.table(&mut separator),
        };
        if let Err(fault) = outcome {
            let start = text[..fault.offset].rfind('\n').map_or(0, |end| end + 1);
            let (line, shown) =
                (first_line + text[..start].matches('\n').count(), text[start..].lines().next().unwrap_or(""));
            let local = Fault::new((fault.offset - start).min(shown.len()), fault.message);
            let column = shown[..local.offset].chars().count() + 1;
            return Err(Error::input(format!(
                "{}, line {line}, column {column}: {}",
                lines.name().display(),
                local.render(shown)
            )));
        }
        // In a download, code and prose follow the data.
        if name == "data" && is_list {
            break;
        }
    }
    Ok(())
}

fn is_comment(line: &str, is_table: bool) -> bool {
    let line = line.trim_start();
    // In a table, a label such as #5 may open a row.
    let is_label = is_table
        && line.starts_with('#')
        && !line[1..].starts_with([' ', '#'])
        && Cell::row(line).separator().is_some_and(|s| Cell::row(line).split(s).iter().any(is_convincing));
    ["#", "//", "\\\\"].iter().any(|mark| line.starts_with(mark)) && !is_label
}

/// Reads the next line that is neither blank nor a comment.
fn next_line(lines: &mut Lines<impl Read>, layout: &mut Layout<'_>, text: &mut String) -> Result<bool> {
    let mut closing: Option<(&str, usize)> = None;
    loop {
        text.clear();
        if !lines.read_line(text)? {
            return closing.map_or(Ok(false), |(_, line)| Err(lines.error(line, "this comment is never closed")));
        }
        let opened = [("/*", "*/"), ("(*", "*)")].into_iter().find(|(open, _)| text.trim_start().starts_with(open));
        closing = closing.or(opened.map(|(_, close)| (close, lines.number)));
        let comment = match closing {
            Some((close, _)) => text.find(close).map(|at| at + 2).inspect(|_| closing = None).unwrap_or(text.len()),
            None if is_comment(text, true) => text.len(),
            None => 0,
        };
        if comment > 0 && !layout.has_begun() {
            layout.see_comment(&text[..comment]);
        }
        text.drain(..comment);
        if !is_blank(text) {
            return Ok(true);
        }
    }
}

/// For `name = value`, `name := value` or PARI's `%1 = value`: the name in lower case, and where the value starts.
fn assignment(text: &str) -> (String, usize) {
    let body = text.trim_start();
    let length = body.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || b"_%".contains(&byte)).count();
    let rest = body[length..].trim_start();
    match rest.strip_prefix('=').or_else(|| rest.strip_prefix(":=")).filter(|_| length > 0) {
        Some(value) => (body[..length].to_lowercase(), text.len() - value.trim_start().len()),
        None => (String::new(), text.len() - body.len()),
    }
}

/// Adds lines until the bracket at `start` closes. False if it never does.
fn complete_list(
    lines: &mut Lines<impl Read>,
    layout: &Layout<'_>,
    text: &mut String,
    mut start: usize,
) -> Result<bool> {
    let mut nesting = Nesting::default();
    // A round bracket may well open a title or a label.
    let may_span = !text[start..].starts_with('(') || layout.has_begun();
    while nesting.feed(&text.as_bytes()[start..]).is_none() && may_span {
        text.push('\n');
        start = text.len();
        if !lines.read_line(text)? {
            return Ok(false);
        }
        if is_comment(&text[start..], false) {
            text.truncate(start);
        }
    }
    Ok(true)
}

/// The rows of one statement.
struct Rows<'a, 'b, 'c> {
    text: &'a str,
    layout: &'a mut Layout<'b>,
    sink: &'a mut Sink<'c>,
    /// The line that holds the offset `counted`.
    line: usize,
    counted: usize,
}

impl Rows<'_, '_, '_> {
    fn row(&mut self, cells: &[Cell<'_>], is_bracketed: bool) -> Result<(), Fault> {
        let (label, entry) = self.layout.read(cells, is_bracketed)?;
        self.line += self.text[self.counted..cells[0].offset].matches('\n').count();
        self.counted = cells[0].offset;
        (self.sink)(self.line, &label, entry);
        Ok(())
    }

    /// A list of coefficients, one record, or a list of either or of polynomials.
    fn list(&mut self, whole: Cell<'_>, items: &[Cell<'_>], is_data: bool) -> Result<(), Fault> {
        let is_bracketed = |item: &Cell<'_>| item.items().is_some();
        let is_polynomial =
            |item: &Cell<'_>| !is_integer(item) && !item.text.starts_with(['"', '\'']) && !is_bracketed(item);
        let is_record_or_numbers = items.is_empty()
            || items.iter().any(is_integer)
            || !(items.iter().all(is_bracketed) || items.iter().all(is_polynomial));
        if is_record_or_numbers && !is_data {
            return self.record(whole, items);
        }
        items.iter().try_for_each(|item| self.record(*item, &item.items().unwrap_or_default()))
    }

    fn record(&mut self, whole: Cell<'_>, items: &[Cell<'_>]) -> Result<(), Fault> {
        // A faulty list of coefficients is still one, so that the error points at the fault.
        let is_record = items.iter().any(|item| {
            item.text.starts_with(['"', '[', '{', '(']) && !is_integer(item)
                || item.text.contains('^')
                || item.text.contains("**")
        });
        if is_record { self.row(items, true) } else { self.row(&[whole], false) }
    }

    fn table(&mut self, separator: &mut Option<u8>) -> Result<(), Fault> {
        let row = Cell::row(self.text);
        let own = separator.or_else(|| self.text.contains(['\t', ';', '|', ',']).then(|| row.separator())?);
        let spaced = separator.is_none().then(|| split_at_spaces(&row)).flatten();
        let own = own.filter(|_| spaced.is_none());
        let cells = spaced.unwrap_or_else(|| own.map_or_else(|| vec![Cell::new(self.text)], |own| row.split(own)));
        if !self.layout.has_begun() {
            if self.layout.take_preamble(self.line, &cells) {
                *separator = own.filter(|_| cells.len() > 1 && self.layout.has_named_column());
                return Ok(());
            }
            *separator = own
                .filter(|_| cells.iter().filter(|cell| !cell.text.is_empty()).count() > 1 || cells[0].text.is_empty());
        }
        self.row(&cells, false)
    }
}

/// The words of a row that is all integers, or that has a list of coefficients among them. Elsewhere a space may
/// well be inside a polynomial.
fn split_at_spaces<'a>(row: &Cell<'a>) -> Option<Vec<Cell<'a>>> {
    if !row.text.contains(" [") && row.text.contains(char::is_alphabetic) {
        return None;
    }
    let words: Vec<Cell<'a>> = row.split(b' ').into_iter().filter(|word| !word.text.is_empty()).collect();
    let is_list = |word: &Cell<'_>| word.text.starts_with('[') && is_convincing(word);
    let is_separated = |word: &Cell<'_>| word.separator().is_some();
    (words.len() > 1 && (words.iter().all(is_integer) || words.iter().any(is_list)) && !words.iter().any(is_separated))
        .then_some(words)
}

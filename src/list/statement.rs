//! Gathers lines into statements, without their comments. A statement is a row of a table, or a bracketed list.

use super::remarks::{Remark, Remarks};
use super::{comment, entry::check_length, layout::Layout, wrapping};
use crate::error::{Error, Result};
use crate::family::{fault::Fault, parser::MAX_LENGTH};
use crate::text::cells::{Cell, Nesting, is_blank};
use crate::text::lines::{Lines, MAX_LINE};
use std::io::Read;
use std::path::Path;

/// The marks around a comment that may span lines.
const BLOCKS: [(&str, &str); 2] = [("/*", "*/"), ("(*", "*)")];

#[derive(Default)]
pub struct Statement {
    pub text: String,
    /// The offset at which each of its lines begins, and the number of that line.
    lines: Vec<(usize, usize)>,
    /// In `name = value`: the name in lower case, and the offset of the value.
    pub name: String,
    pub value: usize,
    pub is_list: bool,
    /// Whether a rule such as `| --- | --- |` stands below it, which makes it a header.
    pub is_underlined: bool,
}

impl Statement {
    fn line_index(&self, offset: usize) -> usize {
        self.lines.partition_point(|&(start, _)| start <= offset) - 1
    }

    /// The number of the line that holds an offset.
    pub fn line(&self, offset: usize) -> usize {
        self.lines[self.line_index(offset)].1
    }

    fn last_line(&self) -> &str {
        &self.text[self.lines[self.lines.len() - 1].0..]
    }

    /// A backslash at the end of a line joins it to the next with nothing between, as in PARI/GP and Magma.
    fn append(&mut self, line: &str, number: usize) {
        match self.text.trim_end().strip_suffix('\\') {
            Some(kept) => self.text.truncate(kept.len()),
            None => self.text.push('\n'),
        }
        self.lines.push((self.text.len(), number));
        self.text.push_str(line);
    }

    /// The fault with its file, line and column, and a caret.
    pub fn locate(&self, file: &Path, fault: Fault) -> Error {
        let i = self.line_index(fault.offset);
        let ((start, line), end) = (self.lines[i], self.lines.get(i + 1).map_or(self.text.len(), |next| next.0));
        let shown = self.text[start..end].trim_end_matches('\n');
        let local = Fault::new((fault.offset - start).min(shown.len()), fault.message);
        let column = shown[..local.offset].chars().count() + 1;
        Error::input(format!("{}, line {line}, column {column}: {}", file.display(), local.render(shown)))
    }
}

pub struct Statements<R> {
    pub lines: Lines<R>,
    /// The line that was looked at last, and its number, if no statement has taken it yet.
    ahead: Option<usize>,
    line: String,
    /// The comments above that line.
    comments: Vec<(usize, String)>,
    /// The mark that will end the comment being read, and the line in which that began.
    closing: Option<(&'static str, usize)>,
}

impl<R: Read> Statements<R> {
    pub fn new(lines: Lines<R>) -> Self {
        Self { lines, ahead: None, line: String::new(), comments: Vec::new(), closing: None }
    }

    /// Looks at the next line that is neither blank nor a comment, and returns its number.
    fn look_ahead(&mut self) -> Result<Option<usize>> {
        while self.ahead.is_none() {
            self.line.clear();
            if !self.lines.read_line(&mut self.line)? {
                let unclosed = |(_, line)| Err(self.lines.error(line, "this comment is never closed"));
                return self.closing.map_or(Ok(None), unclosed);
            }
            let (number, start) = (self.lines.number, self.line.trim_start());
            let opened = BLOCKS.into_iter().find(|(open, _)| start.starts_with(open));
            self.closing = self.closing.or(opened.map(|(_, close)| (close, number)));
            let length = match self.closing.map(|(close, _)| self.line.find(close)) {
                Some(Some(at)) => {
                    self.closing = None;
                    at + 2
                }
                None if !comment::is_whole_line(&self.line) => 0,
                _ => self.line.len(),
            };
            if length > 0 {
                self.comments.push((number, self.line.drain(..length).collect()));
            }
            // In a table of one column, that is how CSV writes an empty cell.
            self.ahead = (!is_blank(&self.line) || self.line.trim() == "\"\"").then_some(number);
        }
        Ok(self.ahead)
    }

    /// Removes the comment at an offset of a line. Returns whether text may follow it.
    fn cut_comment(closing: &mut Option<(&'static str, usize)>, line: &mut String, at: usize, number: usize) -> bool {
        let close = BLOCKS.into_iter().find(|(open, _)| line[at..].starts_with(open)).map(|(_, close)| close);
        let Some(length) = close.and_then(|close| line[at..].find(close)).filter(|&length| length > 1) else {
            *closing = close.map(|close| (close, number));
            line.truncate(at);
            return false;
        };
        line.replace_range(at..at + length + 2, &" ".repeat(length + 2));
        true
    }

    /// Removes the comments of the line ahead. One that has very many is left for the parser to refuse.
    fn cut_comments(&mut self, number: usize, remarks: &mut Remarks, find: impl Fn(&str) -> Option<usize>) {
        for _ in 0..100 {
            let Some(at) = find(&self.line) else { return };
            question_comment(&self.line[at..], number, remarks);
            if !Self::cut_comment(&mut self.closing, &mut self.line, at, number) {
                return;
            }
        }
    }

    /// Reads the next statement. False at the end of the file.
    pub fn next(&mut self, statement: &mut Statement, layout: &mut Layout<'_>, remarks: &mut Remarks) -> Result<bool> {
        let number = self.look_ahead()?;
        for (line, text) in self.comments.drain(..) {
            layout.see_comment(&text);
            if layout.may_be_row(&text) {
                remarks.add(Remark::CommentedRow, line);
            }
        }
        let Some(number) = number else { return Ok(false) };
        (statement.name, statement.value) = assignment(&self.line);
        statement.is_list = layout.opens_list(&statement.name, &self.line[statement.value..]);
        statement.lines.clear();
        statement.lines.push((0, number));
        let too_long = || Fault::new(0, format!("the row is too long: the limit is {} MB", MAX_LENGTH >> 20));
        let fits = statement.is_list || self.line.len() <= MAX_LENGTH;
        if let Err(fault) = check_length(&self.line).and_then(|()| fits.then_some(()).ok_or_else(too_long)) {
            statement.text = std::mem::take(&mut self.line);
            return Err(statement.locate(self.lines.name(), fault));
        }
        let (value, is_list) = (statement.value, statement.is_list);
        self.cut_comments(number, remarks, |line| {
            let is_open = |&at: &usize| at > value && Nesting::default().feed(&line.as_bytes()[value..at]).is_none();
            let is_code =
                |at: &usize| is_list && is_open(at) && !line[value..].starts_with('(') && !closes(&line[*at..]);
            let in_row = || {
                comment::after_row(line, layout.separator, layout.width().filter(|_| !is_list)).filter(|&at| at > value)
            };
            comment::in_code(line).filter(is_code).or_else(in_row)
        });
        std::mem::swap(&mut statement.text, &mut self.line);
        self.ahead = None;
        let is_closed =
            if is_list { self.complete_list(statement, layout, remarks)? } else { self.complete_quotes(statement)? };
        if !is_closed {
            let fault = Fault::new(value, "a bracket or a quotation that opens in this line is never closed");
            return Err(statement.locate(self.lines.name(), fault));
        }
        while self.join_wrapped(statement, layout, remarks)? {}
        statement.is_underlined = self.ahead.is_some() && is_rule(&self.line);
        if statement.lines.len() > 1 {
            check_length(&statement.text).map_err(|fault| statement.locate(self.lines.name(), fault))?;
        }
        Ok(true)
    }

    fn complete_quotes(&mut self, statement: &mut Statement) -> Result<bool> {
        let (first, is_closed) = (self.lines.number, self.lines.complete_quotes(&mut statement.text)?);
        if self.lines.number > first {
            statement.lines.extend(statement.text.match_indices('\n').map(|(at, _)| at + 1).zip(first + 1..));
        }
        Ok(is_closed)
    }

    /// Adds lines until the bracket of the value closes. False if it never does.
    fn complete_list(&mut self, statement: &mut Statement, layout: &Layout<'_>, remarks: &mut Remarks) -> Result<bool> {
        let (mut nesting, mut start) = (Nesting::default(), statement.value);
        // These may well open a title or a label.
        if statement.text[start..].starts_with('<')
            || statement.text[start..].starts_with('(') && layout.width().is_none()
        {
            return Ok(true);
        }
        let end = loop {
            if let Some(length) = nesting.feed(&statement.text.as_bytes()[start..]) {
                break start + length + 1;
            }
            let Some(number) = self.look_ahead()? else { return Ok(false) };
            if statement.text.len() + self.line.len() > MAX_LINE {
                return Err(self.lines.too_long(number));
            }
            if statement.lines.len().is_power_of_two() {
                check_length(&statement.text).map_err(|fault| statement.locate(self.lines.name(), fault))?;
            }
            self.comments.clear();
            self.cut_comments(number, remarks, comment::in_code);
            statement.append(&self.line, number);
            (self.ahead, start) = (None, statement.text.len() - self.line.len());
        };
        // Another assignment may follow in the same line.
        if let Some(rest) =
            statement.text[end..].trim_start().strip_prefix(';').filter(|rest| !assignment(rest).0.is_empty())
        {
            (self.line, self.ahead) = (rest.into(), Some(statement.line(end)));
            statement.text.truncate(end);
        }
        Ok(true)
    }

    /// Adds the next line if a polynomial goes on there.
    fn join_wrapped(&mut self, statement: &mut Statement, layout: &Layout<'_>, remarks: &mut Remarks) -> Result<bool> {
        let Some(number) = self.look_ahead()? else { return Ok(false) };
        let line = statement.last_line();
        if wrapping::may_split_product(line, &self.line) && layout.separator.is_none() {
            remarks.add(Remark::NotJoined, number);
        }
        if !wrapping::may_continue(line, &self.line) || is_rule(&self.line) || statement.text.len() > MAX_LENGTH {
            return Ok(false);
        }
        let next = &self.line[..comment::in_code(&self.line).unwrap_or(self.line.len())];
        let (before, after) = (layout.cells(line), layout.cells(next.trim_end().trim_end_matches([';', ','])));
        let is_first = statement.lines.len() == 1;
        if !layout.may_wrap(is_first.then_some(before.len()), after.len()) {
            return Ok(false);
        }
        let indentation = |line: &str| line.len() - line.trim_start().len();
        let is_indented = indentation(next) > indentation(&statement.text);
        if indentation(line) > indentation(next) && !is_indented && !is_first && !wrapping::is_unfinished(line) {
            return Ok(false);
        }
        let opening = statement.lines.get(1).and_then(|&(end, _)| layout.cells(&statement.text[..end]).pop());
        let verdict =
            wrapping::judge(opening.map(|cell| cell.text), before[before.len() - 1].text, after[0].text, is_indented);
        verdict.remark.into_iter().for_each(|remark| remarks.add(remark, number));
        if verdict.is_joined {
            question_comment(&self.line[next.len()..], number, remarks);
            statement.append(next, number);
            self.ahead = None;
        }
        Ok(verdict.is_joined)
    }
}

fn question_comment(text: &str, line: usize, remarks: &mut Remarks) {
    if comment::may_hold_terms(text) {
        remarks.add(Remark::CommentedTerms, line);
    }
}

/// Whether what looks like a comment is a label such as `[#3]`.
fn closes(comment: &str) -> bool {
    comment.split_whitespace().next().is_some_and(|word| word.contains([']', '}']))
}

/// Whether a line is the rule below a header, as in Markdown.
pub fn is_rule(line: &str) -> bool {
    line.bytes().all(|byte| b"-|:+= \t".contains(&byte))
        && (line.contains("--") || line.contains("==") || line.contains('|') && line.contains('-'))
}

/// For `name = value`, `name := value` or PARI's `%1 = value`: the name in lower case, and where the value starts.
fn assignment(text: &str) -> (String, usize) {
    let body = text.trim_start();
    let length = body.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || b"_%".contains(&byte)).count();
    // Mathematica and Jupyter number their output.
    let length = if body.starts_with("Out[") { body.find(']').map_or(length, |end| end + 1) } else { length };
    let rest = body[length..].trim_start();
    let value = ["=", ":=", "+=", "cat:="].into_iter().find_map(|sign| rest.strip_prefix(sign));
    // In `2x = 0` or `x = 0` the left side is the polynomial.
    let is_name = length > 0 && !body.starts_with(|c: char| c.is_ascii_digit());
    match value.filter(|value| is_name && Cell::new(value).text.trim_end_matches(';') != "0") {
        Some(value) => (body[..length].to_lowercase(), text.len() - value.trim_start().len()),
        None => (String::new(), text.len() - body.len()),
    }
}

//! Gathers lines into statements, without their comments. A statement is a row of a table, or a bracketed list.

use super::wrapping::Break;
use super::{Reading, comment, wrapping};
use crate::family::syntax::fault::Fault;
use crate::family::syntax::parser::MAX_LENGTH;
use crate::list::conservation::Use;
use crate::list::entry::check_length;
use crate::list::remarks::Remark;
use crate::text::cells::{Cell, Nesting, is_blank};
use crate::text::lines::{MAX_LINE, too_long};

/// The marks around a comment that may span lines.
const BLOCKS: [(&str, &str); 2] = [("/*", "*/"), ("(*", "*)")];

/// A line with more comments than this is left for the parser to refuse.
const MAX_COMMENTS: usize = 100;

#[derive(Default)]
pub struct Statement {
    pub text: String,
    /// For each of its lines: the offset at which it begins here, and its place in the source.
    lines: Vec<(usize, usize)>,
    /// In `name = value`: the name in lower case, and the offset of the value.
    pub name: String,
    value: usize,
    pub is_list: bool,
    /// Whether a rule such as `| --- | --- |` stands below it, which makes it a header.
    pub is_underlined: bool,
    /// Until the first row is read: how many words the next line has.
    pub words_below: usize,
}

impl Statement {
    /// The place of an offset in the source.
    pub fn place(&self, offset: usize) -> usize {
        let (start, place) = self.lines[self.lines.partition_point(|&(start, _)| start <= offset) - 1];
        place + (offset - start)
    }

    /// A fault at an offset, as one at a place.
    pub fn placed(&self, fault: Fault) -> Fault {
        Fault { offset: self.place(fault.offset), ..fault }
    }

    /// What is assigned, or else the whole statement, without the marks that end it.
    pub fn value(&self) -> Cell<'_> {
        let end = self.text.trim_end_matches([';', ',', ':', ' ', '\t', '\\']).len();
        Cell::row(&self.text).part(self.value, end.max(self.value))
    }

    fn last_line(&self) -> &str {
        &self.text[self.lines[self.lines.len() - 1].0..]
    }

    /// A backslash at the end of a line joins it to the next with nothing between, as in PARI/GP and Magma.
    fn append(&mut self, line: &str, place: usize) {
        match self.text.trim_end().strip_suffix('\\') {
            Some(kept) => self.text.truncate(kept.len()),
            None => self.text.push('\n'),
        }
        self.lines.push((self.text.len(), place));
        self.text.push_str(line);
    }

    fn check_length(&self) -> Result<(), Fault> {
        check_length(&self.text).map_err(|fault| self.placed(fault))
    }

    fn never_closed(&self) -> Fault {
        Fault::new(self.place(self.value), "a bracket or a quotation that opens in this line is never closed")
    }
}

/// The statements of one section. Offsets in its faults are places.
pub struct Statements<'a> {
    /// The text that was not yet looked at.
    rest: Cell<'a>,
    /// The line that was looked at last, and its place if no statement has taken it yet.
    line: String,
    ahead: Option<usize>,
    /// The comments above that line.
    comments: Vec<Cell<'a>>,
    /// The mark that will end the comment being read, and the place at which that began.
    closing: Option<(&'static str, usize)>,
}

impl<'a> Statements<'a> {
    pub fn new(section: Cell<'a>) -> Self {
        Self { rest: section, line: String::new(), ahead: None, comments: Vec::new(), closing: None }
    }

    /// Reads the next statement. False at the end of the section.
    pub fn next(&mut self, statement: &mut Statement, reading: &mut Reading<'_>) -> Result<bool, Fault> {
        let place = self.look_ahead()?;
        self.comments.iter().for_each(|comment| reading.table.see_comment(comment.text));
        self.enter_comments(reading);
        let Some(place) = place else { return Ok(false) };
        self.begin(statement, place, reading)?;
        if statement.is_list {
            self.complete_list(statement, reading)?;
        } else {
            self.complete_quotes(statement)?;
        }
        while self.join_wrapped(statement, reading)? {}
        let below = if self.ahead.is_some() { self.line.as_str() } else { "" };
        statement.is_underlined = is_rule(below);
        statement.words_below =
            if reading.table.has_begun() { 0 } else { comment::without_comment(below).split_whitespace().count() };
        if statement.lines.len() > 1 {
            statement.check_length()?;
        }
        Ok(true)
    }

    fn next_line(&mut self) -> Option<Cell<'a>> {
        let line = self.rest.lines().next().filter(|_| !self.rest.text.is_empty())?;
        let length = self.rest.text.len().min(line.text.len() + 1);
        self.rest = Cell { text: &self.rest.text[length..], offset: self.rest.offset + length };
        Some(line)
    }

    /// Looks at the next line that is neither blank nor a comment, and returns its place.
    fn look_ahead(&mut self) -> Result<Option<usize>, Fault> {
        while self.ahead.is_none() {
            let Some(line) = self.next_line() else {
                return match self.closing {
                    Some((_, place)) => Err(Fault::new(place, "this comment is never closed")),
                    None => Ok(None),
                };
            };
            let (comment, rest) = line.text.split_at(self.leading_comment(line));
            if !comment.is_empty() {
                self.comments.push(Cell { text: comment, offset: line.offset });
            }
            // In a table of one column, that is how CSV writes an empty cell.
            if !is_blank(rest) || rest.trim() == "\"\"" {
                rest.clone_into(&mut self.line);
                self.ahead = Some(line.offset + comment.len());
            }
        }
        Ok(self.ahead)
    }

    /// The length of the comment that opens a line, or goes on in it.
    fn leading_comment(&mut self, line: Cell<'_>) -> usize {
        if self.closing.is_none() {
            self.closing = closing_mark(line.text.trim_start()).map(|close| (close, line.offset));
        }
        let Some((close, _)) = self.closing else {
            return if comment::is_comment(line.text) { line.text.len() } else { 0 };
        };
        let Some(at) = line.text.find(close) else { return line.text.len() };
        self.closing = None;
        at + close.len()
    }

    fn enter_comments(&mut self, reading: &mut Reading<'_>) {
        // LMFDB explains its columns in comments, with examples.
        let how = if reading.table.mentions_lmfdb { Use::Accounted } else { Use::Comment };
        for comment in self.comments.drain(..) {
            reading.ledger.enter(comment.span(), how);
        }
    }

    /// Removes the comments of the line ahead, which is at this place. `find` gives the offset of the first.
    fn cut_comments(&mut self, place: usize, reading: &mut Reading<'_>, find: impl Fn(&str) -> Option<usize>) {
        for _ in 0..MAX_COMMENTS {
            let Some(start) = find(&self.line) else { return };
            let comment = &self.line[start..];
            let close = closing_mark(comment);
            let Some(length) = close.and_then(|close| comment[2..].find(close)).map(|inside| inside + 4) else {
                enter_last_comment(Cell { text: comment, offset: place + start }, reading);
                self.closing = close.map(|close| (close, place + start));
                return self.line.truncate(start);
            };
            reading.ledger.enter(place + start..place + start + length, Use::Comment);
            self.line.replace_range(start..start + length, &" ".repeat(length));
        }
    }

    /// Makes the line ahead the first of a statement.
    fn begin(&mut self, statement: &mut Statement, place: usize, reading: &mut Reading<'_>) -> Result<(), Fault> {
        let (name, value) = assignment(&self.line);
        let is_list = reading.table.opens_list(&name, &self.line[value..]);
        check_length(&self.line).map_err(|fault| Fault::new(place + fault.offset, fault.message))?;
        if !is_list && self.line.len() > MAX_LENGTH {
            return Err(Fault::new(place, format!("the row is too long: the limit is {} MB", MAX_LENGTH >> 20)));
        }
        let separator = reading.table.separator;
        let width = if is_list { None } else { reading.table.width() };
        self.cut_comments(place, reading, |line| {
            let inside = if is_list { comment::in_open_list(line, value) } else { None };
            inside.or_else(|| comment::after_row(line, separator, width).filter(|&at| at > value))
        });
        std::mem::swap(&mut statement.text, &mut self.line);
        self.ahead = None;
        statement.lines.clear();
        statement.lines.push((0, place));
        statement.name = name;
        statement.value = value;
        statement.is_list = is_list;
        Ok(())
    }

    /// Adds lines until no quoted cell is open.
    fn complete_quotes(&mut self, statement: &mut Statement) -> Result<(), Fault> {
        let mut is_open = Cell::row(&statement.text).has_open_quote();
        while is_open {
            let line = self.next_line().ok_or_else(|| statement.never_closed())?;
            if statement.text.len() + line.text.len() > MAX_LINE {
                return Err(Fault::new(line.offset, too_long()));
            }
            statement.text.push('\n');
            statement.lines.push((statement.text.len(), line.offset));
            statement.text.push_str(line.text);
            is_open = line.text.matches('"').count() % 2 == 0;
        }
        Ok(())
    }

    /// Adds lines until the bracket of the value closes.
    fn complete_list(&mut self, statement: &mut Statement, reading: &mut Reading<'_>) -> Result<(), Fault> {
        let mut start = statement.value;
        // These may well open a title or a label.
        let value = &statement.text[start..];
        if value.starts_with('<') || value.starts_with('(') && reading.table.width().is_none() {
            return Ok(());
        }
        let mut nesting = Nesting::default();
        let end = loop {
            if let Some(length) = nesting.feed(&statement.text.as_bytes()[start..]) {
                break start + length + 1;
            }
            let place = self.look_ahead()?.ok_or_else(|| statement.never_closed())?;
            if statement.text.len() + self.line.len() > MAX_LINE {
                return Err(Fault::new(place, too_long()));
            }
            if statement.lines.len().is_power_of_two() {
                statement.check_length()?;
            }
            self.enter_comments(reading);
            self.cut_comments(place, reading, comment::in_code);
            statement.append(&self.line, place);
            self.ahead = None;
            start = statement.text.len() - self.line.len();
        };
        // Another assignment may follow in the same line.
        if let Some(rest) = statement.text[end..].trim_start().strip_prefix(';')
            && !assignment(rest).0.is_empty()
        {
            self.ahead = Some(statement.place(statement.text.len() - rest.len()));
            self.line = rest.into();
            statement.text.truncate(end);
        }
        Ok(())
    }

    /// Adds the next line if a polynomial goes on there.
    fn join_wrapped(&mut self, statement: &mut Statement, reading: &mut Reading<'_>) -> Result<bool, Fault> {
        let Some(place) = self.look_ahead()? else { return Ok(false) };
        let line = statement.last_line();
        if wrapping::may_split_product(line, &self.line) && reading.table.separator.is_none() {
            reading.remark(Remark::NotJoined, place);
        }
        if !wrapping::may_continue(line, &self.line) || is_rule(&self.line) || statement.text.len() > MAX_LENGTH {
            return Ok(false);
        }
        let (next, comment) = self.line.split_at(comment::without_comment(&self.line).len());
        let Some(verdict) = break_before(next, statement, reading).map(|found| found.judge()) else { return Ok(false) };
        if let Some(remark) = verdict.remark() {
            reading.remark(remark, place);
        }
        if verdict.is_joined() {
            enter_last_comment(Cell { text: comment, offset: place + next.len() }, reading);
            statement.append(next, place);
            self.ahead = None;
        }
        Ok(verdict.is_joined())
    }
}

/// The break between a statement and the next line, unless the columns or the indentation rule out that it wraps.
fn break_before<'a>(next: &'a str, statement: &'a Statement, reading: &Reading<'_>) -> Option<Break<'a>> {
    let table = &reading.table;
    let line = statement.last_line();
    let before = table.cells(line);
    let after = table.cells(next.trim_end().trim_end_matches([';', ',']));
    let is_first = statement.lines.len() == 1;
    if !table.may_wrap(is_first.then_some(before.len()), after.len()) {
        return None;
    }
    let indentation = |line: &str| line.len() - line.trim_start().len();
    let is_indented = indentation(next) > indentation(&statement.text);
    let returns_to_margin = !is_indented && indentation(next) < indentation(line);
    if returns_to_margin && !is_first && !wrapping::is_unfinished(line) {
        return None;
    }
    let opening = statement.lines.get(1).and_then(|&(end, _)| table.cells(&statement.text[..end]).pop());
    Some(Break {
        opening: opening.map(|cell| cell.text),
        end: before.last()?.text,
        start: after.first()?.text,
        is_indented,
    })
}

/// The mark that closes a comment, if the text opens one that may span lines.
fn closing_mark(text: &str) -> Option<&'static str> {
    BLOCKS.into_iter().find(|(open, _)| text.starts_with(open)).map(|(_, close)| close)
}

/// Takes note of the comment that ends a line.
fn enter_last_comment(comment: Cell<'_>, reading: &mut Reading<'_>) {
    if comment::may_hold_terms(comment.text) {
        reading.remark(Remark::CommentedTerms, comment.offset);
        reading.ledger.enter(comment.span(), Use::Accounted);
    } else {
        reading.ledger.enter(comment.span(), Use::Comment);
    }
}

/// Whether a line is the rule below a header, as in Markdown.
pub fn is_rule(line: &str) -> bool {
    line.bytes().all(|byte| b"-|:+= \t".contains(&byte))
        && (line.contains("--") || line.contains("==") || line.contains('|') && line.contains('-'))
}

/// For `name = value`, `name := value` or PARI's `%1 = value`: the name in lower case, and where the value starts.
pub fn assignment(text: &str) -> (String, usize) {
    let body = text.trim_start();
    let length = body.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || b"_%".contains(&byte)).count();
    let rest = body[length..].trim_start();
    let value = ["=", ":=", "+=", "cat:="].into_iter().find_map(|sign| rest.strip_prefix(sign));
    // In `2x = 0` or `x = 0` the left side is the polynomial.
    let is_name = length > 0 && !body.starts_with(|c: char| c.is_ascii_digit());
    match value.filter(|value| is_name && Cell::new(value).text.trim_end_matches(';') != "0") {
        Some(value) => (body[..length].to_lowercase(), text.len() - value.trim_start().len()),
        None => (String::new(), text.len() - body.len()),
    }
}

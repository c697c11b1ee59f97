//! The whole text of a list, whatever it was packed in. A *place* is an offset in this text.

use super::conservation;
use super::layouts::SECTION;
use crate::error::{Error, Result, abridge};
use crate::family::syntax::fault::Fault;
use crate::message::{Message, Note, Setting, message};
use crate::text::lines::LineReader;
use crate::text::packed::{GZIP_MARK, gunzip};
use crate::text::workbook::{Sheet, ZIP_MARK, sheets};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Ends a stream that would never end by itself.
const MAX_BYTES: u64 = 4 << 30;

#[derive(Default)]
pub struct ListText {
    /// Each line ends in `\n`.
    pub text: String,
    name: PathBuf,
    line_starts: Vec<usize>,
    /// The line that was asked for last. The next is seldom far from it.
    last_line: std::cell::Cell<usize>,
    /// Of a workbook: the name of each sheet, and how many lines stand above it.
    sheets: Vec<(String, usize)>,
    pub notes: Vec<Note>,
}

impl ListText {
    pub fn read(mut stream: impl Read, name: &Path, encoding: Option<&str>) -> Result<Self> {
        let mut source = Self { name: name.into(), ..Self::default() };
        let unreadable = |cause| Error::file("read", name, &cause);
        let in_file = |error: Error| error.at(name.display());
        let mut bytes = Vec::new();
        stream.by_ref().take(ZIP_MARK.len() as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.starts_with(GZIP_MARK) {
            stream.take(MAX_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
            source.add_lines(LineReader::new(gunzip(bytes).map_err(in_file)?, name, encoding)?)?;
        } else if bytes.starts_with(ZIP_MARK) {
            stream.take(MAX_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
            source.add_sheets(sheets(&bytes).map_err(in_file)?);
        } else {
            source.add_lines(LineReader::new(bytes.chain(stream), name, encoding)?)?;
        }
        Ok(source)
    }

    fn add_line(&mut self, line: &str) {
        self.line_starts.push(self.text.len());
        self.text.push_str(line);
        self.text.push('\n');
    }

    fn add_lines(&mut self, mut lines: LineReader<impl Read>) -> Result<()> {
        let mut line = String::new();
        while lines.read_line(&mut line)? {
            if line.contains('\0') {
                return Err(lines.error(lines.number, "this is no text, as it has a zero byte: save the list as CSV"));
            }
            if self.text.len() as u64 > MAX_BYTES {
                let limit = MAX_BYTES >> 30;
                return Err(lines.error(lines.number, format!("the list is too long: the limit is {limit} GB")));
            }
            self.add_line(&line);
            line.clear();
        }
        if lines.used_legacy_encoding {
            self.notes.push(Note::routine(message![
                "the file is not UTF-8, so its labels were read as Windows-1252; ",
                Setting::Encoding,
                " names another code page",
            ]));
        }
        Ok(())
    }

    /// Each sheet is a section. Beside a sheet of polynomials, one without any is taken to hold something else.
    fn add_sheets(&mut self, sheets: Vec<Sheet>) {
        let has_polynomials = |sheet: &Sheet| sheet.text.lines().any(conservation::has_formula_or_list);
        let is_selective = sheets.iter().any(has_polynomials);
        for sheet in sheets {
            let name = abridge(&sheet.name);
            if is_selective && !has_polynomials(&sheet) {
                self.notes
                    .push(Note::warning(format!("the sheet '{name}' is skipped, as no polynomial is seen in it")));
                continue;
            }
            if !self.sheets.is_empty() {
                self.add_line(&SECTION.to_string());
                let above = self.line_starts.len();
                let note = format!("the sheet '{name}' is read too: its row 1 counts as line {}", above + 1);
                self.notes.push(Note::routine(note));
            }
            self.sheets.push((name, self.line_starts.len()));
            sheet.text.lines().for_each(|line| self.add_line(line));
        }
    }

    pub fn is_workbook(&self) -> bool {
        !self.sheets.is_empty()
    }

    /// The number of the line of a place, from 1.
    pub fn line(&self, place: usize) -> usize {
        let starts_above = |line: usize| self.line_starts.get(line).is_some_and(|&start| start <= place);
        let last = self.last_line.get();
        let near = (last.max(1)..last + 2).find(|&line| starts_above(line - 1) && !starts_above(line));
        let line = near.unwrap_or_else(|| self.line_starts.partition_point(|&start| start <= place));
        self.last_line.set(line);
        line
    }

    /// An error about the whole list.
    pub fn refusal(&self, message: Message) -> Error {
        Error::input(message).at(self.name.display())
    }

    /// A fault at a place, with its file, line and column, and a caret.
    pub fn locate(&self, fault: Fault) -> Error {
        let line = self.line(fault.offset);
        let start = self.line_starts[line - 1];
        let shown = self.text[start..].lines().next().unwrap_or_default();
        let near = (fault.offset - start).min(shown.len());
        let at = (0..=near).rfind(|&at| shown.is_char_boundary(at)).unwrap_or(0);
        let position = match self.sheets.iter().rfind(|(_, above)| *above < line) {
            Some((sheet, above)) => {
                format!("sheet '{sheet}', row {}, column {}", line - above, shown[..at].matches('\t').count() + 1)
            }
            None => format!("line {line}, column {}", shown[..at].chars().count() + 1),
        };
        Error::input(Fault::new(at, fault.message).render(shown))
            .at(format_args!("{}, {position}", self.name.display()))
    }
}

//! The one place where bytes become lines, whatever the encoding and the line ends.

use super::cells::Cell;
use super::packed::GZIP_MARK;
use super::workbook::ZIP_MARK;
use crate::error::{Error, Result};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The longest line, and the longest row or list that spans lines.
pub const MAX_LINE: usize = 64 << 20;
const CHUNK: u64 = 1 << 16;

/// How zip, old Excel, gzip, PDF, xz and zstd files begin.
const OTHER_FORMATS: [&[u8]; 6] = [ZIP_MARK, b"\xd0\xcf\x11\xe0", GZIP_MARK, b"%PDF", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"];

pub fn too_long() -> String {
    format!("the line is too long: the limit is {} MB, also for a list that spans lines", MAX_LINE >> 20)
}

pub struct LineReader<R> {
    source: R,
    name: PathBuf,
    /// For UTF-16, or an encoding that the user named. Other text is UTF-8 where it can be, and else Windows-1252.
    decoder: Option<Decoder>,
    buffer: Vec<u8>,
    start: usize,
    is_exhausted: bool,
    /// The number of the last line returned, from 1.
    pub number: usize,
    pub used_legacy_encoding: bool,
}

impl LineReader<std::fs::File> {
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(std::fs::File::open(path).map_err(|cause| Error::file("read", path, &cause))?, path, None)
    }
}

impl<R: Read> LineReader<R> {
    /// `name` stands for the source in messages. A byte-order mark overrules `encoding`.
    pub fn new(source: R, name: &Path, encoding: Option<&str>) -> Result<Self> {
        let unknown = |label: &str| {
            Error::input(format!("unknown encoding '{label}': give one such as windows-1251, gbk or shift_jis"))
        };
        let named = encoding
            .map(|label| Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| unknown(label)))
            .transpose()?;
        let mut lines = Self {
            source,
            name: name.into(),
            decoder: None,
            buffer: Vec::new(),
            start: 0,
            is_exhausted: false,
            number: 0,
            used_legacy_encoding: false,
        };
        let head = lines.read_chunk()?;
        if OTHER_FORMATS.iter().any(|mark| head.starts_with(mark)) {
            return Err(Error::input(format!(
                "{} is a workbook, an archive or a PDF that cannot be read here: save it as CSV or plain text, or \
                 unpack it",
                name.display()
            )));
        }
        // Without a byte-order mark, UTF-16 shows by the zero in every other byte of ASCII text.
        let is_zero_at =
            |parity: usize| 4 * head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > head.len();
        let guess = [(UTF_16LE, 1), (UTF_16BE, 0)]
            .into_iter()
            .find(|&(_, parity)| is_zero_at(parity) && !is_zero_at(1 - parity));
        let (encoding, mark) =
            Encoding::for_bom(&head).unwrap_or((named.or(guess.map(|(encoding, _)| encoding)).unwrap_or(UTF_8), 0));
        lines.decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        lines.append(&head[mark..]);
        Ok(lines)
    }

    fn read_chunk(&mut self) -> Result<Vec<u8>> {
        crate::arith::interrupt::check();
        let mut chunk = Vec::with_capacity(CHUNK as usize);
        self.source
            .by_ref()
            .take(CHUNK)
            .read_to_end(&mut chunk)
            .map_err(|cause| Error::file("read", &self.name, &cause))?;
        self.is_exhausted = (chunk.len() as u64) < CHUNK;
        Ok(chunk)
    }

    fn append(&mut self, chunk: &[u8]) {
        let Some(decoder) = &mut self.decoder else { return self.buffer.extend_from_slice(chunk) };
        let mut text = String::with_capacity(3 * chunk.len() + 16);
        let _ = decoder.decode_to_string(chunk, &mut text, self.is_exhausted);
        self.buffer.extend_from_slice(text.as_bytes());
    }

    /// An error at a line of this source.
    pub fn error(&self, line: usize, message: impl std::fmt::Display) -> Error {
        Error::input(format!("{}, line {line}: {message}", self.name.display()))
    }

    /// Appends the next line, without its end, to `text`. False at the end of the source.
    pub fn read_line(&mut self, text: &mut String) -> Result<bool> {
        let mut length = 0;
        loop {
            let rest = &self.buffer[self.start..];
            length +=
                rest[length..].iter().position(|&byte| byte == b'\n' || byte == b'\r').unwrap_or(rest.len() - length);
            if length + text.len() > MAX_LINE {
                return Err(self.error(self.number + 1, too_long()));
            }
            // One byte of lookahead tells CR from CR LF.
            if length + 1 < rest.len() || self.is_exhausted {
                break;
            }
            self.buffer.drain(..std::mem::take(&mut self.start));
            let chunk = self.read_chunk()?;
            self.append(&chunk);
        }
        let rest = &self.buffer[self.start..];
        if rest.is_empty() {
            return Ok(false);
        }
        match std::str::from_utf8(&rest[..length]) {
            Ok(line) => text.push_str(line.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}')),
            Err(_) => {
                for chunk in rest[..length].utf8_chunks() {
                    text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
                }
                self.used_legacy_encoding = true;
            }
        }
        self.start += (length + 1 + usize::from(rest[length..].starts_with(b"\r\n"))).min(rest.len());
        self.number += 1;
        Ok(true)
    }

    /// Adds lines to a row until no quoted cell is open. False if one never closes.
    pub fn complete_quotes(&mut self, row: &mut String) -> Result<bool> {
        let mut is_open = Cell::row(row).has_open_quote();
        while is_open {
            row.push('\n');
            let start = row.len();
            if !self.read_line(row)? {
                return Ok(false);
            }
            is_open ^= row[start..].matches('"').count() % 2 == 1;
        }
        Ok(true)
    }
}

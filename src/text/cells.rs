//! Splits a row into cells, with regard to quotes and brackets.

use crate::family::syntax::function::SIGNATURES;
use crate::family::syntax::pasted::is_constructor;
use std::borrow::Cow;
use std::ops::Range;

/// In order of precedence, where a line has several.
const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];

/// A trimmed piece of a text, with its byte offset there.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub offset: usize,
}

/// Whether a row holds nothing but separators, quotes and white space.
pub fn is_blank(row: &str) -> bool {
    row.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c))
}

/// Where the quotation that opens `text` ends. A doubled quote stands for one.
fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut i = 1;
    loop {
        i += text.get(i..)?.iter().position(|&byte| byte == text[0])?;
        if text.get(i + 1) != Some(&text[0]) {
            return Some(i);
        }
        i += 2;
    }
}

/// How far `$...$` reaches, unless its dollars belong to different cells.
fn formula_length(text: &str) -> Option<usize> {
    let inside = text.trim_start_matches('$');
    let length = inside.find('$')?;
    let is_one_cell = !inside[..length].trim_end().ends_with(|c: char| c.is_ascii() && SEPARATORS.contains(&(c as u8)));
    is_one_cell.then_some(text.len() - inside.len() + length)
}

/// Whether the byte at an offset is the second half of LaTeX's `\,` or `\;` inside a formula, or of Markdown's `\|`.
fn is_escaped(bytes: &[u8], at: usize) -> bool {
    let follows_term =
        || bytes[..at - 1].trim_ascii_end().last().is_some_and(|c| c.is_ascii_digit() || b")}+-".contains(c));
    at > 0 && bytes[at - 1] == b'\\' && (bytes[at] == b'|' || b",;".contains(&bytes[at]) && follows_term())
}

/// The length of the name in `Poly(f, x)`, `Polrev([...])`, `R![...]` or `NumberField(f, 'a')`, if one opens a text.
fn call_length(text: &str) -> usize {
    let length = text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
    let (name, rest) = text.split_at(length);
    if rest.starts_with("![") {
        return length + 1;
    }
    let is_known = || name.eq_ignore_ascii_case("poly") || is_constructor(name);
    if rest.starts_with("([") || rest.starts_with('(') && is_known() { length } else { 0 }
}

/// Follows the nesting of brackets through a text, outside the strings of a program.
#[derive(Default)]
pub struct Nesting {
    depth: usize,
    is_quoted: bool,
    is_escaped: bool,
    /// Whether `<` and `>` count, as around Magma's tuples.
    has_angles: bool,
}

impl Nesting {
    /// Returns where the depth first comes back to 0.
    pub fn feed(&mut self, text: &[u8]) -> Option<usize> {
        self.has_angles |= self.depth == 0 && text.first() == Some(&b'<');
        text.iter().position(|&byte| {
            match byte {
                _ if self.is_escaped => self.is_escaped = false,
                b'"' => self.is_quoted = !self.is_quoted,
                _ if self.is_quoted => self.is_escaped = byte == b'\\',
                b'<' | b'>' if !self.has_angles => {}
                b'[' | b'{' | b'(' | b'<' => self.depth += 1,
                b']' | b'}' | b')' | b'>' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            self.depth == 0
        })
    }
}

impl<'a> Cell<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }.part(0, text.len())
    }

    /// A trimmed part.
    pub fn part(&self, start: usize, end: usize) -> Self {
        let text = self.text[start..end].trim_start();
        Self { offset: self.offset + end - text.len(), text: text.trim_end() }
    }

    /// The whole text as a row: unlike [`Self::new`], it keeps the tabs of empty cells at its ends.
    pub fn row(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    pub fn span(&self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }

    /// The untrimmed parts between the occurrences of a character, with no regard to quotes and brackets.
    pub fn pieces(self, separator: char) -> impl Iterator<Item = Self> {
        self.text.split(separator).scan(self.offset, move |offset, text| {
            let piece = Self { text, offset: *offset };
            *offset += text.len() + separator.len_utf8();
            Some(piece)
        })
    }

    pub fn lines(self) -> impl Iterator<Item = Self> {
        self.pieces('\n')
    }

    /// The parts that spaces or tabs set apart.
    pub fn words(&self) -> Vec<Self> {
        let mut words = self.scan(|byte| byte == b' ' || byte == b'\t').0;
        words.retain(|word| !word.text.is_empty());
        words
    }

    /// How far the quotation or bracket that opens a text reaches; `None` if a quotation stays open.
    fn protected_length(text: &str) -> Option<usize> {
        let bytes = text.as_bytes();
        let bracket = call_length(text);
        match bytes.get(bracket) {
            Some(b'"') => closing_quote(bytes),
            Some(b'[' | b'{' | b'(' | b'<') => {
                Some(Nesting::default().feed(&bytes[bracket..]).map_or(0, |end| bracket + end))
            }
            // A formula of LaTeX, which may hold `\,` and `\;`.
            Some(b'$') if !text.starts_with("$.1") => Some(formula_length(text).unwrap_or(0)),
            _ => Some(0),
        }
    }

    /// The cells, and whether the last one is a quotation that stays open.
    fn scan(&self, is_separator: impl Fn(u8) -> bool) -> (Vec<Self>, bool) {
        let mut cells = Vec::with_capacity(8);
        let mut start = 0;
        let bytes = self.text.as_bytes();
        loop {
            let opening = start
                + bytes[start..]
                    .iter()
                    .take_while(|&&byte| matches!(byte, b' ' | b'\n' | b'\t') && !is_separator(byte))
                    .count();
            let protected = Self::protected_length(&self.text[opening..]);
            let from = protected.map_or(bytes.len(), |length| opening + length);
            let end = self.cell_end(from, &is_separator);
            cells.push(self.part(start, end));
            if end == bytes.len() {
                return (cells, protected.is_none());
            }
            start = end + 1;
        }
    }

    /// The first separator from an offset on. A comma between the arguments of a function is none.
    fn cell_end(&self, mut at: usize, is_separator: &impl Fn(u8) -> bool) -> usize {
        let bytes = self.text.as_bytes();
        while at < bytes.len() && (!is_separator(bytes[at]) || is_escaped(bytes, at)) {
            let is_call =
                bytes[at] == b'(' && SIGNATURES.iter().any(|signature| self.text[..at].ends_with(signature.name()));
            at += 1 + is_call.then(|| Nesting::default().feed(&bytes[at..])).flatten().unwrap_or(0);
        }
        at
    }

    pub fn split(&self, separator: u8) -> Vec<Self> {
        self.scan(|byte| byte == separator).0
    }

    /// Whether a quoted cell goes on in the next line.
    pub fn has_open_quote(&self) -> bool {
        self.text.contains('"') && self.scan(|byte| SEPARATORS.contains(&byte)).1
    }

    /// The separator of a row, among those that stand outside quotes and brackets.
    pub fn separator(&self) -> Option<u8> {
        let cells = self.scan(|byte| SEPARATORS.contains(&byte)).0;
        let bytes = self.text.as_bytes();
        let gaps = cells
            .windows(2)
            .flat_map(|pair| &bytes[pair[0].offset + pair[0].text.len() - self.offset..pair[1].offset - self.offset]);
        let used: Vec<u8> = gaps.copied().filter(|byte| SEPARATORS.contains(byte)).collect();
        let filled = |separator: u8| self.split(separator).iter().filter(|cell| !cell.text.is_empty()).count();
        let mut present = SEPARATORS.into_iter().filter(|separator| used.contains(separator));
        present.clone().find(|&separator| filled(separator) > 1).or_else(|| present.next_back())
    }

    /// The inside, if the cell is one quotation.
    pub fn inside_quotes(&self) -> Option<Self> {
        let bytes = self.text.as_bytes();
        (bytes.first() == Some(&b'"') && closing_quote(bytes) == Some(bytes.len() - 1))
            .then(|| self.part(1, bytes.len() - 1))
    }

    /// The text that the cell stands for.
    pub fn value(&self) -> Cow<'a, str> {
        match self.inside_quotes().map(|_| &self.text[1..self.text.len() - 1]) {
            Some(inside) if inside.contains('"') => Cow::Owned(inside.replace("\"\"", "\"")),
            inside => Cow::Borrowed(inside.unwrap_or(self.text)),
        }
    }

    /// The arguments, if the cell is one pair of round brackets. There is at least one.
    pub fn arguments(&self) -> Option<Vec<Self>> {
        let last = self.text.len().checked_sub(1)?;
        let is_bracket = self.text.starts_with('(') && self.text.ends_with(')');
        (is_bracket && Nesting::default().feed(self.text.as_bytes()) == Some(last))
            .then(|| self.part(1, last).split(b','))
    }

    /// The items, if the cell is one list: `[a, b]`, `{a, b}`, `(a, b)`, Magma's `[* a, b *]` and `<a, b>`, or
    /// PARI's `{[a, b]}`.
    pub fn items(&self) -> Option<Vec<Self>> {
        let text = self.text.trim_end_matches('~');
        let bytes = self.text.trim_end_matches('~').as_bytes();
        if !matches!(bytes.first(), Some(b'[' | b'{' | b'(' | b'<'))
            || Nesting::default().feed(bytes) != Some(bytes.len() - 1)
        {
            return None;
        }
        let doubled = text.len() >= 4
            && [("[*", "*]"), ("{@", "@}"), ("{[", "]}")]
                .iter()
                .any(|(open, close)| text.starts_with(open) && text.ends_with(close));
        let width = 1 + usize::from(doubled);
        let mut items = self.part(width, text.len() - width).split(b',');
        if b"(<".contains(&bytes[0]) && items.len() == 1 {
            return None;
        }
        items.pop_if(|last| last.text.is_empty());
        Some(items)
    }
}

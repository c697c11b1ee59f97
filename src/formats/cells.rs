//! Splits a row into cells, with regard to quotes and brackets.

use std::borrow::Cow;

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

/// Follows the nesting of brackets through a text, outside double quotes.
#[derive(Default)]
pub struct Nesting {
    pub depth: usize,
    is_quoted: bool,
}

impl Nesting {
    /// Returns where the depth first comes back to 0.
    pub fn feed(&mut self, text: &[u8]) -> Option<usize> {
        text.iter().position(|&byte| {
            match byte {
                b'"' => self.is_quoted = !self.is_quoted,
                b'[' | b'{' | b'(' if !self.is_quoted => self.depth += 1,
                b']' | b'}' | b')' if !self.is_quoted => self.depth = self.depth.saturating_sub(1),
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

    /// A trimmed part. A backslash at an end only continues a line of PARI/GP.
    pub fn part(&self, start: usize, end: usize) -> Self {
        let is_filler = |c: char| c.is_whitespace() || c == '\\';
        let text = self.text[start..end].trim_start_matches(is_filler);
        Self { offset: self.offset + end - text.len(), text: text.trim_end_matches(is_filler) }
    }

    /// The whole text as a row: unlike [`Self::new`], it keeps the tabs of empty cells at its ends.
    pub fn row(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    /// How far the quotation or bracket that opens a text reaches; `None` if a quotation stays open.
    fn protected_length(text: &str) -> Option<usize> {
        let bytes = text.as_bytes();
        let bracket = if bytes.get(..5).is_some_and(|head| head.eq_ignore_ascii_case(b"poly(")) { 4 } else { 0 };
        match bytes.get(bracket) {
            Some(b'"') => closing_quote(bytes),
            Some(b'[' | b'{' | b'(') => Some(Nesting::default().feed(&bytes[bracket..]).map_or(0, |end| bracket + end)),
            _ => Some(0),
        }
    }

    /// The cells, and whether the last one is a quotation that stays open.
    fn scan(&self, is_separator: impl Fn(u8) -> bool) -> (Vec<Self>, bool) {
        let (mut cells, mut start, bytes) = (Vec::with_capacity(8), 0, self.text.as_bytes());
        loop {
            let opening = start
                + bytes[start..]
                    .iter()
                    .take_while(|&&byte| matches!(byte, b' ' | b'\\' | b'\n' | b'\t') && !is_separator(byte))
                    .count();
            let protected = Self::protected_length(&self.text[opening..]);
            let from = protected.map_or(bytes.len(), |length| opening + length);
            let end = from + bytes[from..].iter().position(|&byte| is_separator(byte)).unwrap_or(bytes.len() - from);
            cells.push(self.part(start, end));
            if end == bytes.len() {
                return (cells, protected.is_none());
            }
            start = end + 1;
        }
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
        let (cells, bytes) = (self.scan(|byte| SEPARATORS.contains(&byte)).0, self.text.as_bytes());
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

    /// The items, if the cell is one list: `[a, b]`, `{a, b}`, `(a, b)`, Magma's `[* a, b *]` or PARI's `{[a, b]}`.
    pub fn items(&self) -> Option<Vec<Self>> {
        let (text, bytes) = (self.text.trim_end_matches('~'), self.text.trim_end_matches('~').as_bytes());
        if !matches!(bytes.first(), Some(b'[' | b'{' | b'(')) || Nesting::default().feed(bytes) != Some(bytes.len() - 1)
        {
            return None;
        }
        let doubled = text.len() >= 4
            && [("[*", "*]"), ("{[", "]}")].iter().any(|(open, close)| text.starts_with(open) && text.ends_with(close));
        let width = 1 + usize::from(doubled);
        let mut items = self.part(width, text.len() - width).split(b',');
        if bytes[0] == b'(' && items.len() == 1 {
            return None;
        }
        items.pop_if(|last| last.text.is_empty());
        Some(items)
    }
}

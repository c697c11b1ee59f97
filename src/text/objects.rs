//! Splits the objects and arrays of JSON. Python's and Sage's are split too, so values may be anything.

use super::cells::Cell;
use crate::family::syntax::fault::Fault;
use std::borrow::Cow;

/// The keys and values of an object, in order, and with any that is repeated. Values stay text, and so stay exact.
pub struct Object<'a> {
    pub offset: usize,
    pub keys: Vec<Cow<'a, str>>,
    pub values: Vec<Cell<'a>>,
}

fn not_json(offset: usize, expected: &str) -> Fault {
    Fault::new(offset, format!("this is not JSON: expected {expected}"))
}

impl<'a> Object<'a> {
    pub fn parse(cell: Cell<'a>) -> Result<Self, Fault> {
        let mut object = Self { offset: cell.offset, keys: Vec::new(), values: Vec::new() };
        for pair in items(cell, "{", "}")? {
            match split(pair, b':')?[..] {
                [key, value] if !value.text.is_empty() => {
                    object.keys.push(decoded(key));
                    object.values.push(value);
                }
                [_, value, _, ..] => return Err(not_json(value.span().end, "a comma before the next key")),
                _ => {
                    let key = string_length(pair.text.as_bytes()).unwrap_or(0);
                    return Err(not_json(pair.part(key, pair.text.len()).offset, "a colon and a value"));
                }
            }
        }
        Ok(object)
    }

    /// An object, or an array as one without keys.
    pub fn of_column(cell: Cell<'a>) -> Option<Self> {
        if cell.text.starts_with('{') {
            return Self::parse(cell).ok();
        }
        Some(Self { offset: cell.offset, keys: Vec::new(), values: elements(cell).ok()? })
    }

    pub fn get(&self, key: &str) -> Option<Cell<'a>> {
        self.keys.iter().position(|own| own == key).map(|i| self.values[i])
    }
}

/// The elements of an array.
pub fn elements(cell: Cell<'_>) -> Result<Vec<Cell<'_>>, Fault> {
    items(cell, "[", "]")
}

fn items<'a>(cell: Cell<'a>, open: &str, close: &str) -> Result<Vec<Cell<'a>>, Fault> {
    if !cell.text.starts_with(open) || !cell.text.ends_with(close) {
        return Err(not_json(cell.offset, &format!("one value between {open} and {close}")));
    }
    let mut items = split(cell.part(1, cell.text.len() - 1), b',')?;
    items.pop_if(|last| last.text.is_empty());
    Ok(items)
}

/// The length of the string that opens a text, with its quotes.
fn string_length(text: &[u8]) -> Option<usize> {
    let quote = *text.first().filter(|byte| b"\"'".contains(byte))?;
    let mut at = 1;
    while *text.get(at)? != quote {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// Splits at a separator that stands outside strings and brackets.
fn split(cell: Cell<'_>, separator: u8) -> Result<Vec<Cell<'_>>, Fault> {
    let bytes = cell.text.as_bytes();
    let mut parts = Vec::new();
    let mut depth = 0usize;
    let mut start = 0;
    let mut at = 0;
    while at < bytes.len() {
        let fault = |expected| not_json(cell.offset + at, expected);
        match bytes[at] {
            b'"' | b'\'' => at += string_length(&bytes[at..]).ok_or_else(|| fault("this string to end"))? - 1,
            b'[' | b'{' | b'(' => depth += 1,
            b']' | b'}' | b')' => depth = depth.checked_sub(1).ok_or_else(|| fault("one value, and then a comma"))?,
            byte if byte == separator && depth == 0 => {
                parts.push(cell.part(start, at));
                start = at + 1;
            }
            _ => {}
        }
        at += 1;
    }
    parts.push(cell.part(start, at));
    Ok(parts)
}

/// The text of a string, or the spelling of any other value.
pub fn decoded(cell: Cell<'_>) -> Cow<'_, str> {
    if string_length(cell.text.as_bytes()) != Some(cell.text.len()) {
        return cell.text.into();
    }
    let inside = &cell.text[1..cell.text.len() - 1];
    if !inside.contains('\\') {
        return inside.into();
    }
    serde_json::from_str::<String>(cell.text)
        .unwrap_or_else(|_| inside.replace("\\'", "'").replace("\\\\", "\\"))
        .into()
}

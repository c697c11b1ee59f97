//! Rows that are JSON objects: one to a line, in an array, or under a key such as `data`.

use super::entry::is_convincing;
use super::headings::{LABEL_HEADINGS, heading};
use super::layout::{ADVICE, Layout};
use super::reader::{Rows, holds_polynomial, is_list_of_rows};
use super::remarks::Remark;
use crate::error::abridge;
use crate::family::fault::Fault;
use crate::poly::print::list;
use crate::text::cells::Cell;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;

/// Data is looked for under this many levels of keys.
const MAX_DEPTH: usize = 8;

/// Whether the text is an object, or an array that opens with one.
pub fn has_objects(text: &str) -> bool {
    let text = text.strip_prefix('[').unwrap_or(text).trim_start();
    let key = text.strip_prefix('{').and_then(|rest| rest.trim_start().strip_prefix(['"', '\'']));
    key.and_then(|key| key.split_once(['"', '\''])).is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
}

/// The keys and values of an object, in order, and with any that is repeated. Numbers stay text, and so stay exact.
struct Object<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Object(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(pair) = map.next_entry()? {
            self.0.push(pair);
        }
        Ok(self)
    }
}

fn parse<'a, T: Deserialize<'a>>(cell: Cell<'a>) -> Result<T, Fault> {
    serde_json::from_str(cell.text).map_err(|cause| {
        let lines: usize = cell.text.split_inclusive('\n').take(cause.line().saturating_sub(1)).map(str::len).sum();
        let near = (lines + cause.column().saturating_sub(1)).min(cell.text.len());
        let at = (0..=near).rfind(|&at| cell.text.is_char_boundary(at)).unwrap_or(0);
        let message = cause.to_string();
        Fault::new(cell.offset + at, format!("this is not JSON: {}", message.split(" at line").next().unwrap_or("")))
    })
}

/// A value that was parsed from `outer`, as a cell.
fn inner<'a>(outer: Cell<'a>, value: &'a RawValue) -> Cell<'a> {
    Cell { text: value.get(), offset: outer.offset + (value.get().as_ptr().addr() - outer.text.as_ptr().addr()) }
}

/// The text of a string, or the spelling of any other value.
fn decoded(cell: Cell<'_>) -> Cow<'_, str> {
    if cell.text.starts_with('"') {
        parse::<String>(cell).map_or(cell.text.into(), Cow::Owned)
    } else {
        cell.text.into()
    }
}

pub fn read(rows: &mut Rows<'_, '_>, value: Cell<'_>) -> Result<(), Fault> {
    descend(rows, value, MAX_DEPTH)
}

fn descend(rows: &mut Rows<'_, '_>, value: Cell<'_>, depth: usize) -> Result<(), Fault> {
    if value.text.starts_with('{') {
        return object(rows, value, depth);
    }
    if !has_objects(value.text) {
        return rows.list(value, &value.items().unwrap_or_default(), true);
    }
    for item in parse::<Vec<&RawValue>>(value)? {
        match inner(value, item) {
            item if item.text == "null" => rows.remark(Remark::Missing, item.offset),
            item => object(rows, item, depth)?,
        }
    }
    Ok(())
}

fn object(rows: &mut Rows<'_, '_>, whole: Cell<'_>, depth: usize) -> Result<(), Fault> {
    let (keys, values): (Vec<String>, Vec<Cell<'_>>) =
        parse::<Object<'_>>(whole)?.0.into_iter().map(|(key, value)| (key, inner(whole, value))).unzip();
    let holds_rows = |value: &Cell<'_>| {
        let is_list = || value.items().is_some_and(|items| is_list_of_rows(&items)) && holds_polynomial(value, 2);
        depth > 0 && (has_objects(value.text) || value.text.starts_with('[') && is_list())
    };
    let polynomial = polynomial_key(&mut rows.reading.layout, &keys, &values)
        .map_err(|message| Fault::new(whole.offset, message))?;
    let used = match polynomial {
        Some(i) if !holds_rows(&values[i]) => {
            if rows.reading.layout.named_column(&[heading(&keys[i])]).is_none() && !rows.reading.layout.is_told() {
                let line = rows.statement.line(whole.offset);
                rows.reading.remarks.add_with(Remark::GuessedKey, line, || abridge(&keys[i]));
            }
            let label = label_key(&keys, &values, i);
            let text = label.map(|j| values[j]).filter(|label| label.text != "null").map(decoded).unwrap_or_default();
            read_entry(rows, &text, values[i])?;
            [Some(i), label].into_iter().flatten().collect()
        }
        None if rows.reading.layout.key.is_some()
            && !values.iter().any(|value| is_convincing(value) || holds_rows(value)) =>
        {
            rows.remark(Remark::Missing, whole.offset);
            return Ok(());
        }
        _ => {
            let is_data =
                |&i: &usize| holds_rows(&values[i]) && (values[i].text.starts_with('[') || polynomial.is_none());
            let mut lists: Vec<usize> =
                polynomial.map_or_else(|| (0..values.len()).filter(is_data).collect(), |i| vec![i]);
            // Beside an array of rows, an object describes the query.
            if lists.iter().any(|&i| values[i].text.starts_with('[')) {
                lists.retain(|&i| values[i].text.starts_with('['));
            }
            if lists.is_empty() {
                return Err(Fault::new(
                    whole.offset,
                    "cannot tell which key holds the polynomial: name it with --column",
                ));
            }
            lists.iter().try_for_each(|&i| descend(rows, values[i], depth - 1))?;
            lists
        }
    };
    if used.len() < keys.len() {
        let unused = || abridge(list(keys.iter().enumerate().filter(|(i, _)| !used.contains(i)).map(|(_, key)| key)));
        rows.reading.remarks.add_with(Remark::Unused, rows.statement.line(whole.offset), unused);
    }
    Ok(())
}

fn read_entry(rows: &mut Rows<'_, '_>, label: &str, value: Cell<'_>) -> Result<(), Fault> {
    if !value.text.starts_with('"') || !value.text.contains('\\') {
        return rows.entry(label, &value);
    }
    // Escapes move the offsets, so a fault is shown at the start of the string.
    let text = decoded(value);
    let cell = Cell { text: text.trim(), offset: value.offset };
    rows.entry(label, &cell).map_err(|fault| Fault::new(value.offset, fault.message))
}

/// Which value of a JSON object is its polynomial, if one is.
fn polynomial_key(layout: &mut Layout<'_>, keys: &[String], values: &[Cell<'_>]) -> Result<Option<usize>, String> {
    let headings: Vec<String> = keys.iter().map(|key| heading(key)).collect();
    let numbered = || layout.wanted?.parse::<usize>().ok()?.checked_sub(1).filter(|&i| i < keys.len());
    let known = headings.iter().position(|name| Some(name) == layout.key.as_ref());
    let found = match known.or_else(|| layout.named_column(&headings)).or_else(numbered) {
        None if layout.wanted.is_none() && layout.key.is_none() => {
            match (0..values.len()).filter(|&i| is_convincing(&values[i])).collect::<Vec<_>>()[..] {
                [] => None,
                [only] => Some(only),
                _ => return Err(format!("several values look like polynomials: {ADVICE}")),
            }
        }
        found => found,
    };
    if let Some(i) = found {
        if headings[i + 1..].contains(&headings[i]) {
            return Err(format!("the key '{}' occurs twice", abridge(&keys[i])));
        }
        layout.key = Some(headings[i].clone());
    }
    Ok(found)
}

/// Which value of a JSON object is its label.
fn label_key(keys: &[String], values: &[Cell<'_>], polynomial: usize) -> Option<usize> {
    let named = LABEL_HEADINGS.iter().find_map(|name| keys.iter().position(|key| heading(key) == *name));
    named.or((polynomial > 0 && values[0].text.starts_with('"')).then_some(0))
}

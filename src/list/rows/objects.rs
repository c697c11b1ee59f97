//! Rows in the objects of JSON and the dictionaries of Python and Sage.

use super::headings::{POLYNOMIAL_HEADINGS, heading, label_column};
use super::number_columns::{NumberColumns, missing_header};
use super::table::name_the_column;
use super::{Rows, is_list_of_rows};
use crate::error::abridge;
use crate::family::syntax::fault::Fault;
use crate::list::entry::{has_power_or_list, holds_polynomial, is_convincing};
use crate::list::number::{is_integer, is_missing};
use crate::list::remarks::Remark;
use crate::message::{Setting, message};
use crate::poly::print::list;
use crate::text::cells::Cell;
use crate::text::objects::{Object, decoded, elements};

/// Data is looked for under this many levels of keys.
const MAX_DEPTH: usize = 8;

/// Whether the text is an object, or an array that opens with one.
pub fn has_objects(text: &str) -> bool {
    let text = text.strip_prefix('[').unwrap_or(text).trim_start();
    let Some(inside) = text.strip_prefix('{').map(str::trim_start) else { return false };
    let after_key = match inside.strip_prefix(['"', '\'']) {
        Some(key) => key.split_once(['"', '\'']).map_or("", |(_, rest)| rest),
        None => inside.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '-'),
    };
    after_key.trim_start().strip_prefix(':').is_some_and(|value| !value.starts_with('='))
}

pub fn read(rows: &mut Rows<'_, '_>, value: Cell<'_>) -> Result<(), Fault> {
    rows.descend(value, MAX_DEPTH)
}

impl Rows<'_, '_> {
    fn descend(&mut self, value: Cell<'_>, depth: usize) -> Result<(), Fault> {
        if value.text.starts_with('{') {
            return self.object(&Object::parse(value)?, depth);
        }
        if !has_objects(value.text) {
            return self.list_of_rows(&value.items().unwrap_or_default());
        }
        for item in elements(value)? {
            if is_missing(&item) {
                self.remark(Remark::Missing, item.offset);
            } else {
                self.object(&Object::parse(item)?, depth)?;
            }
        }
        Ok(())
    }

    /// Tries the shapes of an object in order: a table, one record, labelled polynomials, and a wrapper around rows.
    fn object(&mut self, object: &Object<'_>, depth: usize) -> Result<(), Fault> {
        if let Some(records) = records_of_split_table(object) {
            return records.iter().try_for_each(|record| self.object(record, 0));
        }
        let headings: Vec<String> = object.keys.iter().map(|key| heading(key)).collect();
        let numbers = self.number_keys(object)?;
        let named = self.named_key(object, &headings)?;
        if let Some(records) = records_of_columns(object, named, numbers.is_some()) {
            return records.iter().try_for_each(|record| self.object(record, 0));
        }
        if let Some(numbers) = numbers {
            return self.record_of_numbers(object, &headings, &numbers);
        }
        let holds_rows = |i: &usize| depth > 0 && self.holds_rows(&object.values[*i]);
        if let Some(family) = &self.reading.options.family {
            let parts: Vec<usize> = (0..headings.len()).filter(holds_rows).collect();
            if parts.is_empty() {
                return Err(Fault::new(object.offset, missing_header(family)));
            }
            return self.wrapper(object, parts, depth);
        }
        let parts: Vec<usize> = match named {
            Some(named) => Some(named).filter(holds_rows).into_iter().collect(),
            None => (0..headings.len()).filter(holds_rows).collect(),
        };
        if self.is_dictionary(object, &headings) {
            return object.keys.iter().zip(&object.values).try_for_each(|(key, value)| self.value(key, *value));
        }
        match named.map_or_else(|| self.key_by_looks(object, &headings), |named| Ok(Some(named)))? {
            Some(polynomial) if !parts.contains(&polynomial) => self.record_with_key(object, &headings, polynomial),
            _ if !parts.is_empty() => self.wrapper(object, parts, depth),
            None if self.reading.table.key.is_some() && !object.values.iter().any(is_convincing) => {
                self.remark(Remark::Missing, object.offset);
                Ok(())
            }
            _ => Err(Fault::new(
                object.offset,
                message!["cannot tell which key holds the polynomial: name it with ", Setting::Column],
            )),
        }
    }

    fn number_keys(&mut self, object: &Object<'_>) -> Result<Option<NumberColumns>, Fault> {
        if self.reading.table.key.is_some() {
            return Ok(None);
        }
        let found = NumberColumns::recognise(&object.keys, self.reading);
        Ok(found.map_err(|message| Fault::new(object.offset, message))?.filter(NumberColumns::suits_keys))
    }

    fn holds_rows(&self, value: &Cell<'_>) -> bool {
        if has_objects(value.text) {
            return true;
        }
        let is_list = value.text.starts_with('[') && value.items().is_some_and(|items| is_list_of_rows(&items));
        is_list && holds_polynomial(value, 2)
    }

    /// The key of the polynomial in the object before, or one that a heading or the user names.
    fn named_key(&self, object: &Object<'_>, headings: &[String]) -> Result<Option<usize>, Fault> {
        let table = &self.reading.table;
        let known = headings.iter().position(|name| Some(name) == table.key.as_ref());
        let numbered = table.wanted_number().filter(|&i| i < headings.len());
        match known.or_else(|| table.confirmed_column(headings, &object.values)).or(numbered) {
            Some(i) if headings[i + 1..].contains(&headings[i]) => {
                Err(Fault::new(object.offset, format!("the key '{}' occurs twice", abridge(&object.keys[i]))))
            }
            found => Ok(found),
        }
    }

    /// In the first record: the only value that looks like a polynomial.
    fn key_by_looks(&self, object: &Object<'_>, headings: &[String]) -> Result<Option<usize>, Fault> {
        if self.reading.table.wanted.is_some() || self.reading.table.key.is_some() {
            return Ok(None);
        }
        let found: Vec<usize> = (0..headings.len()).filter(|&i| is_convincing(&object.values[i])).collect();
        match found[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ => Err(Fault::new(object.offset, message!["several values look like polynomials: ", name_the_column()])),
        }
    }

    /// Whether every value is a polynomial, so that the keys are labels.
    fn is_dictionary(&self, object: &Object<'_>, headings: &[String]) -> bool {
        let table = &self.reading.table;
        let has_heading = || headings.iter().any(|name| POLYNOMIAL_HEADINGS.contains(&name.as_str()));
        if table.wanted.is_some() || table.key.is_some() || has_heading() {
            return false;
        }
        let may_be_entry = |value: &Cell<'_>| {
            is_missing(value) || has_power_or_list(value.text) && !self.holds_rows(value) || is_convincing(value)
        };
        object.values.iter().all(may_be_entry) && object.values.iter().filter(|value| is_convincing(value)).count() > 1
    }

    fn record_with_key(&mut self, object: &Object<'_>, headings: &[String], polynomial: usize) -> Result<(), Fault> {
        let line = self.line(object.offset);
        let table = &mut self.reading.table;
        if table.wanted.is_none() && table.named_column(&headings[polynomial..=polynomial]).is_none() {
            self.reading.remarks.add_with(Remark::GuessedKey, line, || abridge(&object.keys[polynomial]));
        }
        table.key = Some(headings[polynomial].clone());
        let label = self.label(object, headings, &[polynomial]);
        self.value(&label, object.values[polynomial])
    }

    fn record_of_numbers(
        &mut self,
        object: &Object<'_>,
        headings: &[String],
        numbers: &NumberColumns,
    ) -> Result<(), Fault> {
        let label = self.label(object, headings, numbers.columns());
        self.take_numbers(numbers, &label, &object.values)
    }

    /// The label of a record whose polynomial has these keys. The other keys are reported as unused.
    fn label(&mut self, object: &Object<'_>, headings: &[String], used: &[usize]) -> String {
        let first_text = Some(0).filter(|_| object.values[0].text.starts_with(['"', '\'']));
        let label = label_column(headings).or(first_text).filter(|i| !used.contains(i));
        self.report_unused(object, &[used, label.as_slice()].concat());
        match label.map(|i| object.values[i]) {
            Some(value) if !["null", "None", "NaN", "nan"].contains(&value.text) => decoded(value).into(),
            _ => String::new(),
        }
    }

    /// Reads the rows under these keys.
    fn wrapper(&mut self, object: &Object<'_>, mut parts: Vec<usize>, depth: usize) -> Result<(), Fault> {
        // Beside an array of rows, an object describes the query.
        let is_array = |i: &usize| object.values[*i].text.starts_with('[');
        if parts.iter().any(is_array) {
            parts.retain(is_array);
        }
        parts.iter().try_for_each(|&i| self.descend(object.values[i], depth - 1))?;
        self.report_unused(object, &parts);
        Ok(())
    }

    /// `used` names no key twice.
    fn report_unused(&mut self, object: &Object<'_>, used: &[usize]) {
        if used.len() < object.keys.len() {
            let unused = (0..object.keys.len()).filter(|i| !used.contains(i)).map(|i| &object.keys[i]);
            self.reading.remarks.add_with(Remark::Unused, self.line(object.offset), || abridge(list(unused)));
        }
    }

    /// Takes the value that holds a polynomial.
    fn value(&mut self, label: &str, value: Cell<'_>) -> Result<(), Fault> {
        if !value.text.starts_with(['"', '\'']) || !value.text.contains('\\') {
            return self.entry(label, &value);
        }
        // Escapes move the offsets, so the decoded text stands for the whole string, and a fault is shown at its start.
        let text = decoded(value);
        self.account_for(&value, &value);
        let cell = Cell { text: text.trim(), offset: value.offset };
        self.entry(label, &cell).map_err(|fault| Fault::new(value.offset, fault.message))
    }
}

/// The records of `{"columns": [...], "data": [[...], ...]}`.
fn records_of_split_table<'a>(object: &Object<'a>) -> Option<Vec<Object<'a>>> {
    let columns = elements(object.get("columns")?).ok()?;
    let keys: Vec<_> = columns.into_iter().map(decoded).collect();
    let record = |row: Cell<'a>| {
        let values = elements(row).ok().filter(|values| values.len() == keys.len() && !values.is_empty())?;
        Some(Object { offset: row.offset, keys: keys.clone(), values })
    };
    // Columns without names hold the coefficients of plain lists.
    if keys.first()? == "0" {
        return None;
    }
    elements(object.get("data")?).ok()?.into_iter().map(record).collect()
}

/// The records of an object whose values are the columns of a table: arrays of one length, or objects with the same
/// keys. The polynomials are under the key `named`, or else in columns of numbers.
fn records_of_columns<'a>(object: &Object<'a>, named: Option<usize>, has_numbers: bool) -> Option<Vec<Object<'a>>> {
    if !object.values.iter().all(|value| value.text.starts_with(['[', '{'])) {
        return None;
    }
    let columns: Vec<Object<'a>> =
        object.values.iter().map(|value| Object::of_column(*value)).collect::<Option<_>>()?;
    // Numbers under the key of the polynomial are its coefficients.
    if !has_numbers && columns[named?].values.iter().any(|value| is_integer(value) || has_objects(value.text)) {
        return None;
    }
    let first = columns.first()?;
    let is_table = columns.iter().all(|column| column.keys == first.keys && column.values.len() == first.values.len());
    if !is_table || columns.len() == 1 && !has_numbers {
        return None;
    }
    let record = |row: usize| Object {
        offset: first.values[row].offset,
        keys: object.keys.clone(),
        values: columns.iter().map(|column| column.values[row]).collect(),
    };
    Some((0..first.values.len()).map(record).collect())
}

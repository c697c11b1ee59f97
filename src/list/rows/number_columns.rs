//! Tables in which a polynomial takes several columns: one for each coefficient, or for each parameter of a family.

use super::headings::{POLYNOMIAL_HEADINGS, heading, label_column};
use super::table::check_width;
use super::{Reading, Rows};
use crate::error::abridge;
use crate::family::Family;
use crate::family::member::Member;
use crate::family::syntax::fault::Fault;
use crate::family::syntax::parser::free_parameters;
use crate::family::syntax::pasted;
use crate::list::CoefficientOrder;
use crate::list::CoefficientOrder::{Ascending, Descending};
use crate::list::entry::{Entry, polynomial};
use crate::list::number::{Integer, is_integer, is_missing, unquoted};
use crate::list::remarks::Remark;
use crate::message::{Message, Setting, message};
use crate::poly::print::list;
use crate::text::cells::Cell;

/// What stands before the index in the heading of a coefficient, as in `a3` or `coeff_3`.
const STEMS: [&str; 6] = ["a", "b", "c", "coef", "coeff", "coefficient"];

/// The labels of a row that a spreadsheet adds below the others.
const SUMMARY_LABELS: [&str; 5] = ["total", "grand total", "sum", "mean", "average"];

#[derive(Clone)]
pub struct NumberColumns {
    meaning: Meaning,
    /// The column of each parameter of the family, or of each coefficient by rising index.
    columns: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Parameters,
    /// Headed by powers such as `x^2`.
    Powers,
    /// Headed `a0`, `a1` and so on, which some count from the leading coefficient. This is how the indices run.
    Indexed(CoefficientOrder),
    /// Headed by the numbers that pandas or R gives to columns without names.
    Unnamed,
}

/// What to say where a family is given, and no header names its parameters.
pub fn missing_header(family: &str) -> Message {
    match &free_parameters(family, &[])[..] {
        [] => match Family::parse(family, &[]) {
            Ok(_) => message![
                abridge(family),
                " has no parameter for the rows to give: drop ",
                Setting::Expression,
                " or ",
                Setting::Input
            ],
            Err(error) => error.message().clone(),
        },
        names => {
            format!("expected a header that names every parameter ({}), and rows of their values", list(names)).into()
        }
    }
}

impl NumberColumns {
    pub fn recognise(headings: &[impl AsRef<str>], reading: &mut Reading<'_>) -> Result<Option<Self>, String> {
        let symbols: Vec<String> = headings.iter().map(|text| symbol(text.as_ref())).collect();
        if let Some(text) = &reading.options.family {
            return Self::of_parameters(&symbols, text, reading.draft.family());
        }
        let has_polynomials = symbols.iter().any(|symbol| POLYNOMIAL_HEADINGS.contains(&heading(symbol).as_str()));
        if has_polynomials || reading.options.column.is_some() {
            return Ok(None);
        }
        let mut found =
            Self::of_powers(&symbols).or_else(|| Self::of_indices(&symbols)).or_else(|| Self::unnamed(&symbols));
        // The order is decided once for the file, so later tables are arranged like the first.
        if let Some(Self { meaning: Meaning::Indexed(order), .. }) = &mut found {
            *order = *reading.draft.order_of_indices.get_or_insert(*order);
        }
        Ok(found)
    }

    /// The first header that names all parameters also makes the family, with the parameters in its order.
    fn of_parameters(symbols: &[String], text: &str, family: &mut Option<Family>) -> Result<Option<Self>, String> {
        let mut names = match family {
            Some(family) => family.names().to_vec(),
            None => parameter_names(text, symbols),
        };
        let mut columns = Vec::new();
        for name in &names {
            match columns_named(name, symbols, &names)[..] {
                [] => return Ok(None),
                [only] => columns.push(only),
                _ => return Err(format!("several columns are headed {name}: keep one of them")),
            }
        }
        if columns.is_empty() {
            return Ok(None);
        }
        if family.is_none() {
            let mut pairs: Vec<(usize, String)> = columns.into_iter().zip(names).collect();
            pairs.sort();
            (columns, names) = pairs.into_iter().unzip();
            *family = Some(Family::parse(text, &names).map_err(|error| format!("in the family: {error}"))?);
        }
        Ok(Some(Self { meaning: Meaning::Parameters, columns }))
    }

    fn of_powers(symbols: &[String]) -> Option<Self> {
        let exponent = |symbol: &str| match symbol.to_lowercase().as_str() {
            "1" | "const" | "constant" => Some(0),
            "x" | "t" => Some(1),
            power => power.strip_prefix(['x', 't'])?.strip_prefix('^')?.parse().ok(),
        };
        Some(Self { meaning: Meaning::Powers, columns: by_index(symbols, exponent)? })
    }

    fn of_indices(symbols: &[String]) -> Option<Self> {
        let with_stem = |stem: &&str| by_index(symbols, |symbol| heading(symbol).strip_prefix(stem)?.parse().ok());
        // Of two polynomials in a row, one would be lost.
        let [columns] = <[Vec<usize>; 1]>::try_from(STEMS.iter().filter_map(with_stem).collect::<Vec<_>>()).ok()?;
        let order = if columns[0] < columns[columns.len() - 1] { Ascending } else { Descending };
        Some(Self { meaning: Meaning::Indexed(order), columns })
    }

    /// `0, 1, 2, ...` or `V1, V2, V3, ...`, after an empty cell above the numbers of the rows.
    fn unnamed(symbols: &[String]) -> Option<Self> {
        let columns: Vec<usize> = (usize::from(symbols.first()?.is_empty())..symbols.len()).collect();
        let is_default = |(i, &column): (usize, &usize)| {
            symbols[column] == i.to_string() || symbols[column] == format!("V{}", i + 1)
        };
        let is_header = columns.len() > 2 && columns.iter().enumerate().all(is_default);
        is_header.then_some(Self { meaning: Meaning::Unnamed, columns })
    }

    /// Whether the keys of an object name numbers. Keys 0, 1, 2 are those of a dictionary of rows.
    pub fn suits_keys(&self) -> bool {
        self.meaning != Meaning::Unnamed
    }

    pub fn columns(&self) -> &[usize] {
        &self.columns
    }
}

/// A heading without quotes, spaces and the marks of LaTeX: `$a_{1}$` is `a_1`.
fn symbol(text: &str) -> String {
    text.chars().take(200).filter(|&c| !c.is_whitespace() && !"${}\\'`*".contains(c)).collect()
}

/// The headings that occur in an expression, and its other parameters.
fn parameter_names(text: &str, symbols: &[String]) -> Vec<String> {
    let plain = pasted::plain(text);
    let body = pasted::frame(&plain).map_or(&*plain, |frame| &plain[frame.body]);
    let is_word = |symbol: &&String| {
        let is_name = symbol.starts_with(char::is_alphabetic) && !["T", "x", "X"].contains(&symbol.as_str());
        is_name && body.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == *symbol)
    };
    let mut names: Vec<String> = symbols.iter().filter(is_word).cloned().collect();
    names.sort();
    names.dedup();
    names.extend(free_parameters(text, &names));
    // The index of a sum is no parameter.
    match Family::parse(text, &names) {
        Ok(family) => (0..names.len()).filter(|&i| family.uses(i)).map(|i| names[i].clone()).collect(),
        Err(_) => names,
    }
}

/// The columns of a parameter's own spelling, or else those that differ only in case and underscores.
fn columns_named(name: &str, symbols: &[String], names: &[String]) -> Vec<usize> {
    let exact: Vec<usize> = (0..symbols.len()).filter(|&i| symbols[i] == name).collect();
    if !exact.is_empty() {
        return exact;
    }
    let loose = |text: &str| text.replace('_', "").to_lowercase();
    (0..symbols.len()).filter(|&i| loose(&symbols[i]) == loose(name) && !names.contains(&symbols[i])).collect()
}

/// The columns of the indices 0, 1, ..., n, if n is at least 2 and each has one.
fn by_index(symbols: &[String], index: impl Fn(&str) -> Option<usize>) -> Option<Vec<usize>> {
    let mut found: Vec<(usize, usize)> =
        symbols.iter().enumerate().filter_map(|(column, symbol)| Some((index(symbol)?, column))).collect();
    found.sort();
    let is_complete = found.len() > 2 && found.iter().enumerate().all(|(i, &(index, _))| index == i);
    is_complete.then(|| found.into_iter().map(|(_, column)| column).collect())
}

/// The cell without quotes and the dollars of LaTeX.
fn bare<'a>(cell: &Cell<'a>) -> Cell<'a> {
    let cell = unquoted(cell);
    if let [b'$', .., b'$'] = cell.text.as_bytes() { cell.part(1, cell.text.len() - 1) } else { cell }
}

/// An integer, or an expression such as `10^6` or `1e6`.
fn parameter_value(cell: &Cell<'_>) -> Result<i64, Fault> {
    let refusal = || Fault::new(cell.offset, "the value of a parameter must be an exact whole number, below 2^63");
    if let Some(integer) = Integer::read(cell) {
        return integer.value().ok_or_else(refusal);
    }
    // With two digits or more, such a number may have been rounded.
    let text = match cell.text.split_once(['e', 'E']) {
        Some((digit, exponent)) if digit.trim_start_matches('-').len() == 1 => format!("{digit}*10^({exponent})"),
        _ if cell.text.contains('^') || cell.text.contains("**") => cell.text.into(),
        _ => return Err(refusal()),
    };
    match polynomial(&text) {
        Ok(Member::Small(f)) if f.degree() == 0 => Ok(f.coefficients().first().copied().unwrap_or(0)),
        _ => Err(refusal()),
    }
}

impl Rows<'_, '_> {
    /// Takes a row of a table that has number columns.
    pub(super) fn row_of_numbers(&mut self, cells: &[Cell<'_>]) -> Result<(), Fault> {
        let line = self.line(cells[0].offset);
        let Reading { table, remarks, .. } = &mut *self.reading;
        table.begin_numbers();
        let Some(numbers) = table.number_columns.clone() else { return Ok(()) };
        check_width(cells, table.headings.len())?;
        // Spaces do not show which cell is left out.
        if table.separator == Some(b' ') && cells.len() < table.headings.len() {
            return Err(Fault::new(cells[0].offset, "this row has fewer cells than the header"));
        }
        let is_free = |i: &usize| !numbers.columns.contains(i);
        let first_text = Some(0).filter(|_| !is_integer(&bare(&cells[0])));
        let label = label_column(&table.headings).or(first_text).filter(is_free);
        let unused = || (0..cells.len()).filter(|&i| is_free(&i) && Some(i) != label && !cells[i].text.is_empty());
        if unused().next().is_some() {
            remarks.add_with(Remark::Unused, line, || table.describe(unused()));
        }
        let label = label.and_then(|i| cells.get(i)).map(Cell::value).unwrap_or_default();
        self.take_numbers(&numbers, &label, cells)
    }

    /// Makes a member of the cells in the number columns.
    pub(super) fn take_numbers(&mut self, numbers: &NumberColumns, label: &str, row: &[Cell<'_>]) -> Result<(), Fault> {
        let absent = Cell { text: "", offset: row[row.len() - 1].span().end };
        let cells: Vec<Cell<'_>> = numbers.columns.iter().map(|&i| row.get(i).map_or(absent, bare)).collect();
        let line = self.line(cells[0].offset);
        let is_missing = match numbers.meaning {
            Meaning::Parameters => cells.iter().any(is_missing),
            _ => cells.iter().all(is_missing),
        };
        if is_missing {
            self.reading.remarks.add(Remark::Missing, line);
            return Ok(());
        }
        if SUMMARY_LABELS.iter().any(|summary| label.eq_ignore_ascii_case(summary)) {
            self.reading.remarks.add(Remark::Total, line);
        }
        cells.iter().for_each(|cell| self.account_for(cell, cell));
        let draft = &mut self.reading.draft;
        let Some(family) = draft.family() else {
            draft.push(line, label, coefficients(cells, numbers.meaning)?);
            return Ok(());
        };
        let values: Vec<i64> = cells.iter().map(parameter_value).collect::<Result<_, _>>()?;
        let member = family.try_member(&values).map_err(|refusal| {
            Fault::new(cells[0].offset, message![format!("at {}: ", family.describe(&values)), refusal.message])
        })?;
        draft.push(line, label, Entry::Polynomial(member));
        draft.push_values(&values);
        Ok(())
    }
}

/// The entry of cells that are given by rising index. A row of lower degree leaves the last ones empty, or 0.
fn coefficients(mut cells: Vec<Cell<'_>>, meaning: Meaning) -> Result<Entry, Fault> {
    while cells.pop_if(|cell| is_missing(cell)).is_some() {}
    let value = |cell: &Cell<'_>| Integer::read(cell)?.value::<i64>();
    // Counted from the leading coefficient, these zeros would make the polynomial reducible.
    if let Some(last) = cells.iter().rposition(|cell| value(cell) != Some(0))
        && meaning != Meaning::Unnamed
        && value(&cells[last]) == Some(1)
    {
        cells.truncate(last + 1);
    }
    if meaning == Meaning::Indexed(Descending) {
        cells.reverse();
    }
    let entry = Entry::from_numbers(&cells)?;
    Ok(if meaning == Meaning::Powers { Entry::Polynomial(entry.into_member(Ascending)) } else { entry })
}

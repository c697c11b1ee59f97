//! Lists of polynomials, in the layouts that people have them in.
//!
//! A list is read in four steps:
//!
//! 1. `source` unpacks and decodes the file.
//! 2. `layouts` turns markup, such as LaTeX's or the prompts of a session, into plain rows.
//! 3. `rows` reads tables, bracketed lists and objects, and `entry` the polynomial of each row.
//! 4. `conservation` warns of every polynomial in the file that did not become a member.

mod conservation;
mod draft;
pub(crate) mod entry;
mod items;
mod layouts;
mod number;
mod remarks;
#[cfg(test)]
mod round_trip;
mod rows;
mod shortcut;
mod single;
mod source;
#[cfg(test)]
mod tests;

use crate::error::{Error, Result};
use crate::family::Family;
use crate::family::member::Member;
use crate::message::{Message, Note, message};
use crate::poly::small::SmallPoly;
use crate::text::hex;
use remarks::Remark;
use sha2::{Digest, Sha256};
use source::ListText;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;

/// The order of the numbers in a list of coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CoefficientOrder {
    /// The constant term comes first.
    Ascending,
    /// The leading coefficient comes first.
    Descending,
}

impl CoefficientOrder {
    const BOTH: [Self; 2] = [Self::Ascending, Self::Descending];

    fn describe(self) -> &'static str {
        match self {
            Self::Ascending => "ascending (constant term first)",
            Self::Descending => "descending (leading coefficient first)",
        }
    }
}

/// What a file may leave open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ListOptions {
    /// The order of coefficient lists.
    pub order: Option<CoefficientOrder>,
    /// The column of the polynomials, by its heading or its number from 1.
    pub column: Option<String>,
    /// The code page of a file that is neither UTF-8 nor UTF-16, such as `windows-1251`. It affects only labels.
    pub encoding: Option<String>,
    /// An expression such as `x^3 + a*x + b`. Each row then gives values to its parameters, in the columns of their
    /// names.
    pub family: Option<String>,
}

/// Labelled polynomials, read from a file.
///
/// ```
/// use dedekind::{ListOptions, PolynomialList, Primes, Search};
///
/// let text = "label,polynomial\nDedekind,x^3 - x^2 - 2x - 8\n";
/// let list = PolynomialList::read(text.as_bytes(), "example", &ListOptions::default())?;
/// let (rows, _) = Search::list(list).primes(Primes::All).rows()?;
/// assert_eq!((rows[0].label.as_deref(), rows[0].p.clone()), (Some("Dedekind"), 2.into()));
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct PolynomialList {
    /// The coefficients of the small polynomials, and all labels, end to end.
    words: Vec<i64>,
    labels: String,
    /// Where each row's words and label end.
    ends: Vec<(usize, usize)>,
    /// The rows that have no words.
    large: BTreeMap<usize, Member>,
    /// The family whose parameters the rows give, if they do, and the values of all rows, end to end.
    family: Option<Family>,
    values: Vec<i64>,
    notes: Vec<Note>,
    /// Those of them that say that a row is not monic.
    not_monic: Vec<Note>,
    /// The notes as text.
    note_texts: OnceLock<Vec<String>>,
    missing: u64,
}

/// A list, with what there is to say about how it was read. Its own notes are about its members.
struct ReadList {
    list: PolynomialList,
    notes: Vec<Note>,
    /// Whether the rows had labels or other cells.
    has_other_cells: bool,
}

impl ReadList {
    fn read(source: &ListText, options: &ListOptions) -> Result<Self> {
        let plain = layouts::plain_rows(source);
        let rows::Reading { table, mut remarks, draft, ledger, .. } = rows::read(source, &plain.text, options)?;
        let (order, reason) = draft.decide(table.order, options.order).map_err(|message| source.refusal(message))?;
        let mut notes = [source.notes.clone(), plain.notes].concat();
        notes.extend(draft.family_doubt());
        notes.extend(reason);
        let mut list = draft.finish(order);
        conservation::check(source, ledger, &list, &mut remarks);
        list.missing = remarks.count(Remark::Missing);
        let has_other_cells = remarks.count(Remark::Unused) > 0 || !list.labels.is_empty();
        notes.extend(remarks.into_notes());
        if list.len() == 0 {
            let expected = match &options.family {
                Some(family) => rows::missing_header(family),
                None => "expected one in each row, such as x^3 - x + 8 or [8, -1, 0, 1]".into(),
            };
            let cause = message!["no polynomials were found: ", expected];
            return Err(source.refusal(Message::lines(std::iter::once(cause).chain(notes.iter().map(Note::as_line)))));
        }
        Ok(Self { list, notes, has_other_cells })
    }
}

impl PolynomialList {
    /// Reads a whole list: text, text that gzip has packed, or an .xlsx workbook. `name` stands for the source in
    /// messages. A row that cannot be read is an error.
    pub fn read(source: impl Read, name: impl AsRef<Path>, options: &ListOptions) -> Result<Self> {
        let source = ListText::read(source, name.as_ref(), options.encoding.as_deref())?;
        let ReadList { mut list, mut notes, .. } = ReadList::read(&source, options)?;
        notes.append(&mut list.notes);
        Ok(Self { notes, ..list })
    }

    /// Reads a file.
    pub fn open(path: impl AsRef<Path>, options: &ListOptions) -> Result<Self> {
        let path = path.as_ref();
        Self::read(std::fs::File::open(path).map_err(|cause| Error::file("read", path, &cause))?, path, options)
    }

    /// What the user should know about how the list was read: the order chosen, lines skipped, rows that are not monic.
    pub fn notices(&self) -> &[Note] {
        &self.notes
    }

    /// The same for [`Members`](crate::Members), which gives a row that is not monic its field.
    pub fn notices_for_members(&self) -> Vec<Note> {
        self.notes.iter().filter(|note| !self.not_monic.contains(note)).cloned().collect()
    }

    /// The notices as text. A note that raises a doubt begins with `warning:`.
    pub fn notes(&self) -> &[String] {
        self.note_texts.get_or_init(|| self.notes.iter().map(Note::to_string).collect())
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// How many rows were skipped because they have no polynomial.
    pub(crate) fn missing(&self) -> u64 {
        self.missing
    }

    /// The parameters to which the rows give values, in the order of their columns. Most lists have none.
    pub(crate) fn parameter_names(&self) -> &[String] {
        self.family.as_ref().map_or(&[], Family::names)
    }

    /// The values of those parameters in a row.
    pub(crate) fn parameter_values(&self, row: usize) -> &[i64] {
        let count = self.parameter_names().len();
        &self.values[row * count..][..count]
    }

    fn start(&self, row: usize) -> (usize, usize) {
        row.checked_sub(1).map_or((0, 0), |previous| self.ends[previous])
    }

    pub(crate) fn label(&self, row: usize) -> &str {
        &self.labels[self.start(row).1..self.ends[row].1]
    }

    pub(crate) fn member(&self, row: usize) -> Member {
        let words = &self.words[self.start(row).0..self.ends[row].0];
        let small = SmallPoly::from_terms(words.iter().copied().map(Some).enumerate()).filter(|_| !words.is_empty());
        small.map_or_else(|| self.large[&row].clone(), Member::Small)
    }

    pub(crate) fn large_members(&self) -> impl Iterator<Item = (usize, &Member)> {
        self.large.iter().map(|(row, member)| (*row, member))
    }

    /// The SHA-256 of the labels, parameters and polynomials, by which a stored job is recognised. It must not change.
    pub(crate) fn digest(&self) -> String {
        let mut hash = Sha256::new();
        self.parameter_names().iter().for_each(|name| hash.update(format!("{name}\n")));
        for row in 0..self.len() {
            self.parameter_values(row).iter().for_each(|value| hash.update(value.to_le_bytes()));
            hash.update((self.label(row).len() as u64).to_le_bytes());
            hash.update(self.label(row));
            match self.member(row) {
                Member::Small(f) => {
                    [f.degree() as i64].iter().chain(f.coefficients()).for_each(|word| hash.update(word.to_le_bytes()))
                }
                large => hash.update(format!("{large}\n")),
            }
        }
        hex(hash)
    }
}

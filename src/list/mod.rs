//! Lists of polynomials, in the layouts that people have them in.

mod comment;
mod draft;
pub(crate) mod entry;
mod headings;
mod items;
mod json;
mod layout;
mod neighbours;
mod preamble;
mod reader;
mod remarks;
#[cfg(test)]
mod round_trip;
mod statement;
#[cfg(test)]
mod tests;
mod wrapping;

use crate::error::{Error, Result};
use crate::family::member::Member;
use crate::poly::small::SmallPoly;
use crate::text::{hex, lines::Lines};
use remarks::Remark;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

/// The order of the numbers in a list of coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CoefficientOrder {
    /// The constant term comes first.
    Ascending,
    /// The leading coefficient comes first.
    Descending,
}

impl CoefficientOrder {
    fn describe(self) -> &'static str {
        ["ascending (constant term first)", "descending (leading coefficient first)"][self as usize]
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
    notes: Vec<String>,
    missing: u64,
}

impl PolynomialList {
    /// Reads a whole list. `name` stands for the source in messages. A row that cannot be read is an error.
    pub fn read(source: impl Read, name: impl AsRef<Path>, options: &ListOptions) -> Result<Self> {
        let lines = Lines::new(source, name.as_ref(), options.encoding.as_deref())?;
        let reader::Reading { layout, remarks, draft, used_legacy_encoding, .. } =
            reader::read(lines, options.column.as_deref())?;
        let refuse = |message: String| Error::input(message).at(name.as_ref().display());
        if draft.is_empty() {
            let notes: String = remarks.into_notes().iter().map(|note| format!("\n{note}")).collect();
            return Err(refuse(format!(
                "no polynomials were found: expected one in each row, such as x^3 - x + 8 or [8, -1, 0, 1]{notes}"
            )));
        }
        let mut notes = Vec::from_iter(used_legacy_encoding.then(|| {
            "the file is not UTF-8, so its labels were read as Windows-1252; --encoding names another code page".into()
        }));
        let mut order = CoefficientOrder::Ascending;
        if draft.has_lists {
            let reason;
            (order, reason) = draft.decide(layout.order, options.order).map_err(refuse)?;
            notes.push(format!("coefficient lists are read as {}, {reason}", order.describe()));
        }
        let mut list = draft.finish(order);
        let missing = remarks.count(Remark::Missing);
        notes.extend(remarks.into_notes());
        notes.append(&mut list.notes);
        Ok(Self { notes, missing, ..list })
    }

    /// Reads a file.
    pub fn open(path: impl AsRef<Path>, options: &ListOptions) -> Result<Self> {
        let path = path.as_ref();
        Self::read(std::fs::File::open(path).map_err(|cause| Error::file("read", path, &cause))?, path, options)
    }

    /// What the user should know about how the list was read: the order chosen, lines skipped, rows that are not monic.
    /// A note that raises a doubt begins with `warning:`.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// How many rows were skipped because they have no polynomial.
    pub(crate) fn missing(&self) -> u64 {
        self.missing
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

    /// The SHA-256 of the labels and polynomials, by which a stored job is recognised. It must not change.
    pub(crate) fn digest(&self) -> String {
        let mut hash = Sha256::new();
        for row in 0..self.len() {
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

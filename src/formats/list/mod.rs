//! Lists of polynomials, in the layouts that people have them in.

pub(super) mod entry;
mod layout;
mod statement;
#[cfg(test)]
mod tests;

use super::text::Lines;
use crate::error::{Error, Result, abridge};
use crate::family::member::Member;
use crate::poly::{dense::ZPoly, small::SmallPoly, sparse::SparsePoly};
use entry::Entry;
use num_bigint::BigInt;
use num_traits::One;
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
}

/// A list whose coefficient order is not yet known.
#[derive(Default)]
struct Draft {
    list: PolynomialList,
    /// The line of each row, and whether its words are a list in the file's order.
    origins: Vec<(usize, bool)>,
    long_lists: Vec<(usize, Vec<BigInt>)>,
    /// For each order, the first line whose list would not be monic in it.
    misfits: [Option<usize>; 2],
    has_lists: bool,
}

impl Draft {
    fn push(&mut self, line: usize, label: &str, entry: Entry) {
        let row = self.list.ends.len();
        let ends_are_one = match &entry {
            Entry::Words(words) => Some([words.last() == Some(&1), words[0] == 1]),
            Entry::Numbers(numbers) => Some([numbers[numbers.len() - 1].is_one(), numbers[0].is_one()]),
            Entry::Polynomial(_) => None,
        };
        for (misfit, fits) in self.misfits.iter_mut().zip(ends_are_one.into_iter().flatten()) {
            *misfit = misfit.or((!fits).then_some(line));
        }
        self.has_lists |= ends_are_one.is_some();
        self.origins.push((line, ends_are_one.is_some()));
        match entry {
            Entry::Words(words) => self.list.words.extend(words),
            Entry::Numbers(numbers) => self.long_lists.push((row, numbers)),
            Entry::Polynomial(Member::Small(f)) => self.list.words.extend(f.coefficients()),
            Entry::Polynomial(member) => drop(self.list.large.insert(row, member)),
        }
        self.list.labels.push_str(label);
        self.list.ends.push((self.list.words.len(), self.list.labels.len()));
    }

    /// A reversed list defines the same field, so a wrong guess would go unnoticed. Hence nothing is guessed.
    fn decide(
        &self,
        by_layout: Option<(CoefficientOrder, &str)>,
        given: Option<CoefficientOrder>,
    ) -> Result<(CoefficientOrder, String), String> {
        let advice = "give --order ascending (constant term first) or --order descending";
        match (by_layout, given, self.misfits) {
            (Some((order, source)), Some(given), _) if order != given => {
                Err(format!("--order contradicts the layout: lists from {source} are {}", order.describe()))
            }
            (Some((order, source)), _, _) => Ok((order, format!("as in all files from {source}"))),
            (None, Some(order), _) => Ok((order, "as --order says".into())),
            (None, None, [None, Some(_)]) => Ok((CoefficientOrder::Ascending, "since every list ends in 1".into())),
            (None, None, [Some(_), None]) => {
                Ok((CoefficientOrder::Descending, "since every list begins with 1".into()))
            }
            (None, None, [None, None]) => {
                Err(format!("every coefficient list begins and ends with 1, so both orders fit: {advice}"))
            }
            (None, None, [Some(last), Some(first)]) => Err(format!(
                "neither order makes every list monic (line {last} does not end in 1, and line {first} does not begin \
                 with 1): {advice}"
            )),
        }
    }

    fn finish(mut self, order: CoefficientOrder) -> PolynomialList {
        let (list, is_reversed) = (&mut self.list, order == CoefficientOrder::Descending);
        for (row, _) in self.origins.iter().enumerate().filter(|(_, (_, is_list))| is_reversed && *is_list) {
            let span = list.start(row).0..list.ends[row].0;
            list.words[span].reverse();
        }
        for (row, mut numbers) in self.long_lists {
            if is_reversed {
                numbers.reverse();
            }
            list.large.insert(row, SparsePoly::from(&ZPoly::new(numbers)).into());
        }
        let not_monic: Vec<usize> = (0..list.len()).filter(|&row| !list.member(row).is_monic()).collect();
        for &row in not_monic.iter().take(20) {
            let f = abridge(list.member(row));
            list.notes.push(format!(
                "row {} (line {}) is not monic over Z, or is constant, and is not searched: {f}",
                row + 1,
                self.origins[row].0
            ));
        }
        list.notes.extend(
            (not_monic.len() > 20)
                .then(|| format!("{} more rows are not monic; --members lists them all", not_monic.len() - 20)),
        );
        self.list
    }
}

impl PolynomialList {
    /// Reads a whole list. `name` stands for the source in messages. A row that cannot be read is an error.
    pub fn read(source: impl Read, name: impl AsRef<Path>, options: &ListOptions) -> Result<Self> {
        let mut lines = Lines::new(source, name.as_ref(), options.encoding.as_deref())?;
        let (mut draft, mut layout) = (Draft::default(), layout::Layout::new(options.column.as_deref()));
        statement::read(&mut lines, &mut layout, &mut |line, label, entry| draft.push(line, label, entry))?;
        let refuse = |message: String| Error::input(message).at(lines.name().display());
        if draft.origins.is_empty() {
            return Err(refuse(
                "no polynomials were found: expected one in each row, such as x^3 - x + 8 or [8, -1, 0, 1]".into(),
            ));
        }
        let mut notes = layout.notes();
        notes.extend(lines.used_legacy_encoding.then(|| {
            "the file is not UTF-8, so its labels were read as Windows-1252; --encoding names another code page".into()
        }));
        let mut order = CoefficientOrder::Ascending;
        if draft.has_lists {
            let reason;
            (order, reason) = draft.decide(layout.order, options.order).map_err(refuse)?;
            notes.push(format!("coefficient lists are read as {}, {reason}", order.describe()));
        }
        draft.list.notes = notes;
        Ok(draft.finish(order))
    }

    /// Reads a file.
    pub fn open(path: impl AsRef<Path>, options: &ListOptions) -> Result<Self> {
        let path = path.as_ref();
        Self::read(std::fs::File::open(path).map_err(|cause| Error::file("read", path, &cause))?, path, options)
    }

    /// What the user should know about how the list was read: the order chosen, lines skipped, rows that are not monic.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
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
        super::record::hex(hash)
    }
}

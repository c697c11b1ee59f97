//! A list whose order of coefficients is not yet known.

use super::entry::{Entry, LongList};
use super::{CoefficientOrder, PolynomialList};
use crate::error::abridge;
use crate::family::member::Member;

const ROWS_SHOWN: usize = 20;

#[derive(Default)]
pub struct Draft {
    list: PolynomialList,
    /// The line of each row, and whether its words are a list in the file's order.
    origins: Vec<(usize, bool)>,
    long_lists: Vec<(usize, LongList)>,
    /// For each order, the first line whose list would not be monic in it.
    misfits: [Option<usize>; 2],
    pub has_lists: bool,
}

impl Draft {
    pub fn is_empty(&self) -> bool {
        self.origins.is_empty()
    }

    pub fn push(&mut self, line: usize, label: &str, entry: Entry) {
        let row = self.list.ends.len();
        let ends_are_one = match &entry {
            Entry::Words(words) => Some([words.last() == Some(&1), words[0] == 1]),
            Entry::Numbers(numbers) => Some(numbers.ends_are_one()),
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
    pub fn decide(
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

    pub fn finish(mut self, order: CoefficientOrder) -> PolynomialList {
        let (list, is_reversed) = (&mut self.list, order == CoefficientOrder::Descending);
        for (row, _) in self.origins.iter().enumerate().filter(|(_, (_, is_list))| is_reversed && *is_list) {
            let span = list.start(row).0..list.ends[row].0;
            list.words[span].reverse();
        }
        for (row, numbers) in self.long_lists {
            list.large.insert(row, numbers.into_polynomial(is_reversed).into());
        }
        let not_monic: Vec<usize> = (0..list.len()).filter(|&row| !list.member(row).is_monic()).collect();
        for &row in not_monic.iter().take(ROWS_SHOWN) {
            let (line, f) = (self.origins[row].0, abridge(list.member(row)));
            list.notes.push(format!(
                "warning: row {} (line {line}) is not monic over Z, or is constant, and is not searched: {f}",
                row + 1
            ));
        }
        if let more @ 1.. = not_monic.len().saturating_sub(ROWS_SHOWN) {
            list.notes.push(format!("warning: {more} more rows are not monic; --members lists them all"));
        }
        self.list
    }
}

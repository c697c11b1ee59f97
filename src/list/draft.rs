//! A list whose order of coefficients is not yet known.

use super::CoefficientOrder::{Ascending, Descending};
use super::entry::{Entry, LongList};
use super::{CoefficientOrder, PolynomialList};
use crate::error::abridge;
use crate::family::Family;
use crate::family::member::Member;
use crate::message::{Message, Note, Setting, message};

const ROWS_SHOWN: usize = 20;

/// The order of coefficients, where a layout fixes it.
#[derive(Clone, Copy)]
pub struct KnownOrder {
    pub order: CoefficientOrder,
    /// Whose layout it is.
    pub source: &'static str,
}

struct Origin {
    line: usize,
    /// Whether the row was a list of coefficients, which is still in the file's order.
    is_list: bool,
}

#[derive(Default)]
pub struct Draft {
    list: PolynomialList,
    origins: Vec<Origin>,
    long_lists: Vec<(usize, LongList)>,
    /// For each order, the first line whose list would not be monic in it.
    misfits: [Option<usize>; 2],
    /// Where each coefficient has a column: the order in which a_i is that of T^i.
    pub order_of_indices: Option<CoefficientOrder>,
}

impl Draft {
    pub fn is_empty(&self) -> bool {
        self.origins.is_empty()
    }

    pub fn push(&mut self, line: usize, label: &str, entry: Entry) {
        crate::arith::interrupt::check();
        let row = self.origins.len();
        for order in CoefficientOrder::BOTH {
            if entry.is_monic_in(order) == Some(false) {
                self.misfits[order as usize].get_or_insert(line);
            }
        }
        self.origins.push(Origin { line, is_list: !matches!(entry, Entry::Polynomial(_)) });
        match entry {
            Entry::Words(words) => self.list.words.extend(words),
            Entry::Numbers(numbers) => self.long_lists.push((row, numbers)),
            Entry::Polynomial(Member::Small(f)) => self.list.words.extend(f.coefficients()),
            Entry::Polynomial(member) => drop(self.list.large.insert(row, member)),
        }
        self.list.labels.push_str(label);
        self.list.ends.push((self.list.words.len(), self.list.labels.len()));
    }

    /// The family whose parameters the rows give. The first header decides their order.
    pub fn family(&mut self) -> &mut Option<Family> {
        &mut self.list.family
    }

    pub fn family_doubt(&self) -> Option<Note> {
        self.list.family.as_ref()?.doubt.clone().map(Note::warning)
    }

    /// Keeps the values of the parameters in the row that was pushed last.
    pub fn push_values(&mut self, values: &[i64]) {
        self.list.values.extend(values);
    }

    /// The order, and a note that gives the reason if there are lists. A reversed list defines the same field, so a
    /// wrong guess would go unnoticed. Hence nothing is guessed.
    pub fn decide(
        &self,
        known: Option<KnownOrder>,
        given: Option<CoefficientOrder>,
    ) -> Result<(CoefficientOrder, Option<Note>), Message> {
        if !self.origins.iter().any(|origin| origin.is_list) {
            return Ok((Ascending, None));
        }
        let (order, reason) = match (known, given) {
            (Some(KnownOrder { order, source }), Some(given)) if order != given => {
                let cause = format!(" contradicts the layout: lists from {source} are {}", order.describe());
                return Err(message![Setting::Order, cause]);
            }
            (Some(KnownOrder { order, source }), _) => (order, format!("as in all files from {source}").into()),
            (None, Some(order)) => (order, message!["as ", Setting::Order, " says"]),
            (None, None) => self.monic_order()?,
        };
        let reading = format!("coefficient lists are read as {}, ", order.describe());
        Ok((order, Some(Note::routine(message![reading, reason]))))
    }

    fn monic_order(&self) -> Result<(CoefficientOrder, Message), Message> {
        let advice = message![
            "give ",
            Setting::Order.at("ascending"),
            " (constant term first) or ",
            Setting::Order.at("descending")
        ];
        if let Some(order) = self.order_of_indices.filter(|&order| self.misfits[order as usize].is_none()) {
            return Ok((order, "so that the number in each heading is the exponent".into()));
        }
        match self.misfits {
            [None, Some(_)] => Ok((Ascending, "since every list ends in 1".into())),
            [Some(_), None] => Ok((Descending, "since every list begins with 1".into())),
            [None, None] => {
                Err(message!["every coefficient list begins and ends with 1, so both orders fit: ", advice])
            }
            [Some(last), Some(first)] => Err(message![
                format!(
                    "neither order makes every list monic (line {last} does not end in 1, and line {first} does not \
                     begin with 1): "
                ),
                advice,
                "; if the leading 1 is left out, name the columns in ",
                Setting::Expression.at("'x^3 + a2*x^2 + a1*x + a0'"),
            ]),
        }
    }

    pub fn finish(self, order: CoefficientOrder) -> PolynomialList {
        let mut list = self.list;
        for (row, origin) in self.origins.iter().enumerate() {
            if origin.is_list && order == Descending {
                let span = list.start(row).0..list.ends[row].0;
                list.words[span].reverse();
            }
        }
        for (row, numbers) in self.long_lists {
            list.large.insert(row, numbers.polynomial(order));
        }
        list.not_monic = not_monic_warnings(&list, &self.origins);
        list.notes = list.not_monic.clone();
        list
    }
}

/// A leading coefficient -1 draws none, since the negative is searched.
fn not_monic_warnings(list: &PolynomialList, origins: &[Origin]) -> Vec<Note> {
    let rows: Vec<usize> = (0..list.len()).filter(|&row| !list.member(row).with_sign().0.is_monic()).collect();
    let warning = |&row: &usize| {
        Note::warning(format!(
            "row {} (line {}) is not monic over Z, or is constant, and is not searched: {}",
            row + 1,
            origins[row].line,
            abridge(list.member(row))
        ))
    };
    let mut warnings: Vec<Note> = rows.iter().take(ROWS_SHOWN).map(warning).collect();
    if rows.len() > ROWS_SHOWN {
        let more = format!("{} more rows are not monic; ", rows.len() - ROWS_SHOWN);
        warnings.push(Note::warning(message![more, Setting::Members, " lists them all"]));
    }
    warnings
}

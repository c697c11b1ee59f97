//! Lists that a program holds, with one polynomial in each item and no layout to work out.

use super::draft::Draft;
use super::number::is_missing;
use super::remarks::{Remark, Remarks};
use super::{CoefficientOrder, PolynomialList, entry};
use crate::error::{Error, Result, abridge};
use crate::family::syntax::fault::Fault;
use crate::text::cells::Cell;

impl PolynomialList {
    /// A list of labelled texts, each a polynomial or coefficients in brackets. Item k is row k, so none may be missing.
    /// Without an order, coefficients are read in the one order that makes every item monic.
    ///
    /// ```
    /// use dedekind::{PolynomialList, Primes, Search};
    ///
    /// let list = PolynomialList::from_items([("", "x^2 + 1"), ("Dedekind", "[-8, -2, -1, 1]")], None)?;
    /// let (rows, _) = Search::list(list).primes(Primes::All).rows()?;
    /// assert_eq!((rows[0].parameters[0], rows[0].label.as_deref()), (2, Some("Dedekind")));
    /// # Ok::<(), dedekind::Error>(())
    /// ```
    pub fn from_items(
        items: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
        order: Option<CoefficientOrder>,
    ) -> Result<Self> {
        let mut draft = Draft::default();
        let mut remarks = Remarks::default();
        for (row, (label, text)) in (1..).zip(items) {
            let text = text.as_ref();
            let cell = Cell::new(text);
            let refuse = |fault: Fault| Error::input(fault.render(text)).at(format_args!("row {row} of the list"));
            if is_missing(&cell) {
                return Err(refuse(Fault::new(0, "the polynomial is missing")));
            }
            let (entry, doubt) =
                entry::check_length(text).and_then(|()| entry::Entry::read_with_doubt(&cell)).map_err(refuse)?;
            if let Some(doubt) = doubt {
                remarks.add_with(Remark::Reading, row, || format!("'{}' {doubt}", abridge(text)));
            }
            draft.push(row, label.as_ref(), entry);
        }
        let (order, _) = draft.decide(None, order).map_err(Error::input)?;
        let mut list = draft.finish(order);
        list.notes.extend(remarks.into_notes());
        Ok(list)
    }
}

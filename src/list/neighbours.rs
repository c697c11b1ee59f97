//! Guards against a separator that is really inside a polynomial, as in `x^3 - 10,000`.

use super::entry::{Entry, is_digit_group};
use super::layout::Row;
use crate::error::{Error, Result};
use crate::family::{fault::Fault, parser::is_minus};
use crate::text::cells::Cell;

const ADVICE: &str = "write numbers exactly and without separators; if this comma ends a column, give that column \
                      a heading, or name the polynomials with --column";

/// What the cells beside the polynomials have shown so far.
#[derive(Default)]
pub struct Neighbours {
    /// The first comma that may separate thousands, before and after it is given its place in the file.
    suspect: Option<Fault>,
    located: Option<Error>,
    /// For the left and the right side: whether a row has a cell there that cannot be part of a number.
    is_column: [bool; 2],
    suspect_side: usize,
}

impl Neighbours {
    /// Looks at both sides of the polynomial in a row of `text`. True if the user should look too.
    /// `is_told` says that the user named the column.
    pub fn inspect(
        &mut self,
        text: &str,
        cells: &[Cell<'_>],
        at: usize,
        row: &Row<'_, '_>,
        is_told: bool,
    ) -> Result<bool, Fault> {
        let mut is_doubtful = false;
        for (side, other) in [at.wrapping_sub(1), at + 1].into_iter().enumerate() {
            let Some(cell) = cells.get(other).filter(|cell| !cell.text.is_empty()) else { continue };
            let (left, right) = if side == 0 { (cell, &cells[at]) } else { (&cells[at], cell) };
            let gap = left.offset + left.text.len();
            let is_glued = &text[gap..right.offset] == ","
                && left.text.ends_with(|c: char| c.is_ascii_digit())
                && right.text.starts_with(|c: char| c.is_ascii_digit());
            // On the left, only a number can be the beginning of the polynomial.
            let is_glued = is_glued && (side == 1 || row.label != Some(other));
            let is_grouped = is_glued && is_digit_group(left.text, right.text);
            let is_vouched_for = is_told || other < row.headed;
            let has_terms = !is_vouched_for && shares_variable(cell, &cells[at]);
            if is_grouped && right.text.starts_with('0') && row.label != Some(other) || is_glued && has_terms {
                return Err(Fault::new(gap, format!("this comma seems to be inside the polynomial: {ADVICE}")));
            }
            if is_vouched_for {
                continue;
            }
            self.is_column[side] |= !is_grouped;
            if is_grouped && self.located.is_none() && self.suspect.is_none() {
                self.suspect = Some(Fault::new(gap, format!("this comma may separate thousands: {ADVICE}")));
                self.suspect_side = side;
            }
            let is_spaced_term =
                cell.text.strip_prefix(|c| is_minus(c) || c == '+').is_some_and(|rest| rest.starts_with(' '));
            is_doubtful |= is_glued || has_terms || is_spaced_term;
        }
        Ok(is_doubtful)
    }

    pub fn locate(&mut self, place: impl FnOnce(Fault) -> Error) {
        if let Some(fault) = self.suspect.take() {
            self.located = Some(place(fault));
        }
    }

    /// Refuses the file if a comma may separate thousands, and no other row shows that it ends a column.
    pub fn verdict(&mut self) -> Result<()> {
        self.located.take().filter(|_| !self.is_column[self.suspect_side]).map_or(Ok(()), Err)
    }
}

/// Whether a cell holds terms in the variable of the polynomial.
fn shares_variable(cell: &Cell<'_>, polynomial: &Cell<'_>) -> bool {
    let variable = polynomial.text.chars().find(|c| c.is_alphabetic());
    cell.text.len() > 1
        && variable.is_some_and(|c| cell.text.contains(c))
        && matches!(Entry::read(cell), Ok(Entry::Polynomial(_)))
}

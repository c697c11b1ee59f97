//! Guards against a separator that is really inside a polynomial, as in `x^3 - 10,000`.

use super::statement::Statement;
use super::table::CellRoles;
use crate::family::syntax::fault::Fault;
use crate::family::syntax::parser::is_minus;
use crate::list::entry::Entry;
use crate::list::number::is_digit_group;
use crate::message::{Setting, message};
use crate::text::cells::Cell;

fn doubtful_comma(place: usize, doubt: &str) -> Fault {
    let advice = ": write numbers exactly and without separators; if this comma ends a column, give that column a \
                  heading, or name the polynomials with ";
    Fault::new(place, message![doubt, advice, Setting::Column])
}

/// What the cells on one side of the polynomials have shown so far.
#[derive(Default)]
struct CellsBeside {
    /// The place of the first comma that may separate thousands.
    suspect: Option<usize>,
    /// Whether some row has a cell there that cannot be part of a number.
    is_column: bool,
}

#[derive(Default)]
pub struct Neighbours {
    left: CellsBeside,
    right: CellsBeside,
}

impl Neighbours {
    /// Looks at both sides of the polynomial, which is cell `at` of a row. True if the user should look too.
    pub fn inspect(
        &mut self,
        statement: &Statement,
        cells: &[Cell<'_>],
        at: usize,
        row: &CellRoles<'_, '_>,
    ) -> Result<bool, Fault> {
        let mut is_doubtful = false;
        for (side, other) in [(&mut self.left, at.checked_sub(1)), (&mut self.right, Some(at + 1))] {
            let Some(other) = other.filter(|&i| cells.get(i).is_some_and(|cell| !cell.text.is_empty())) else {
                continue;
            };
            let left = &cells[at.min(other)];
            let right = &cells[at.max(other)];
            let gap = left.span().end;
            let inside = || doubtful_comma(gap, "this comma seems to be inside the polynomial");
            let is_label = row.label == Some(other);
            // A label cannot be the beginning of the polynomial.
            let is_glued = is_comma_between_digits(&statement.text, left, right) && !(is_label && other < at);
            let is_grouped = is_glued && is_digit_group(left.text, right.text);
            if is_grouped && right.text.starts_with('0') && !is_label {
                return Err(inside());
            }
            if other < row.vouched_for {
                continue;
            }
            let has_terms = shares_variable(&cells[other], &cells[at]);
            if is_glued && has_terms {
                return Err(inside());
            }
            if is_grouped {
                side.suspect.get_or_insert(statement.place(gap));
            } else {
                side.is_column = true;
            }
            is_doubtful |= is_glued || has_terms || is_spaced_term(&cells[other]);
        }
        Ok(is_doubtful)
    }

    /// Refuses the file if a comma may separate thousands, and no other row shows that it ends a column.
    pub fn verdict(&self) -> Result<(), Fault> {
        match [&self.left, &self.right].iter().filter(|side| !side.is_column).find_map(|side| side.suspect) {
            Some(place) => Err(doubtful_comma(place, "this comma may separate thousands")),
            None => Ok(()),
        }
    }
}

fn is_comma_between_digits(text: &str, left: &Cell<'_>, right: &Cell<'_>) -> bool {
    &text[left.span().end..right.offset] == ","
        && left.text.ends_with(|c: char| c.is_ascii_digit())
        && right.text.starts_with(|c: char| c.is_ascii_digit())
}

/// As in `- 10`.
fn is_spaced_term(cell: &Cell<'_>) -> bool {
    cell.text.strip_prefix(|c| is_minus(c) || c == '+').is_some_and(|rest| rest.starts_with(' '))
}

/// Whether a cell holds terms in the variable of the polynomial.
fn shares_variable(cell: &Cell<'_>, polynomial: &Cell<'_>) -> bool {
    let variable = polynomial.text.chars().find(|c| c.is_alphabetic());
    cell.text.len() > 1
        && variable.is_some_and(|c| cell.text.contains(c))
        && matches!(Entry::read(cell), Ok(Entry::Polynomial(_)))
}

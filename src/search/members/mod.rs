//! A search that has one row for each member, with what is known of its field.

pub mod columns;
mod examine;
mod facts;
mod keep;

use super::Search;
use super::columns::{fixed, headings};
use super::observer::Observer;
use super::row::MemberRow;
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::family::ranges::primes::Primes;
use crate::message::Warn;
use columns::MemberColumn;
pub use examine::recompute;
use keep::Keep;

/// What a user asks of each member.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Distinct, in the order given.
    columns: Vec<MemberColumn>,
    conditions: Vec<String>,
}

/// The same, once it is checked.
#[derive(Clone, Debug)]
pub struct Listing {
    pub columns: Vec<MemberColumn>,
    pub keep: Keep,
}

impl Request {
    /// `keys` name the leading cells of a row.
    pub(super) fn read(&self, keys: &[String], has_labels: bool, warn: Warn<'_>) -> Result<Listing> {
        if let Some(name) = keys.iter().find(|name| MemberColumn::named(name).is_ok()) {
            return Err(Error::input(format!(
                "cannot use the parameter '{name}': members have a column of that name; choose another"
            )));
        }
        Ok(Listing { columns: self.columns.clone(), keep: Keep::read(&self.conditions, keys, has_labels, warn)? })
    }
}

/// The members of a family or a list, one to a row, with their fields. It tries all primes.
///
/// ```
/// use dedekind::{Cell, MemberColumn, Search};
///
/// let family = Search::polynomial("x^4 + b*x^2 + d").parameter("b", -9..=9).parameter("d", -9..=9);
/// let cyclic = family.members().keep(r#"index == 1 && galois == "C4""#).with(MemberColumn::FieldDiscriminant);
/// let (rows, _) = cyclic.rows()?;
/// assert_eq!(rows[0].polynomial, "T^4 - 5*T^2 + 5");
/// assert_eq!(rows[0].cell(MemberColumn::FieldDiscriminant), Some(&Cell::Integer(2000.into())));
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Members(pub(crate) Search);

impl Search {
    /// The same members, one to a row. The primes and the columns of this search play no part.
    pub fn members(self) -> Members {
        let search = Self { columns: Vec::new(), include_reducible: false, listing: Some(Request::default()), ..self };
        Members(search.primes(Primes::All))
    }
}

impl Members {
    fn request(&mut self) -> &mut Request {
        self.0.listing.get_or_insert_default()
    }

    /// Adds a column, after those that are there.
    pub fn with(mut self, column: MemberColumn) -> Self {
        if !self.request().columns.contains(&column) {
            self.request().columns.push(column);
        }
        self
    }

    /// Keeps only the members that meet a condition on the parameters and on any columns, as `--keep` does. All
    /// conditions must hold.
    pub fn keep(mut self, condition: &str) -> Self {
        self.request().conditions.push(condition.into());
        self
    }

    /// Its optional columns, in the order in which they are written.
    pub fn columns(&self) -> &[MemberColumn] {
        self.0.listing.as_ref().map_or(&[], |request| &request.columns)
    }

    /// The headings of the columns of its result.
    pub fn headings(&self) -> Vec<String> {
        let (keys, has_labels) = self.0.leading_headings();
        headings(&keys, has_labels, &fixed::OF_MEMBER, self.columns().iter().map(|column| column.heading()))
    }

    /// Runs the search and collects its rows.
    pub fn rows(&self) -> Result<(Vec<MemberRow>, Summary)> {
        let mut rows = Vec::new();
        let summary = self.for_each(&(), |row| {
            rows.push(row);
            Ok(())
        })?;
        Ok((rows, summary))
    }

    /// Runs the search and hands over each row, in order. An error from `visit` ends the search.
    pub fn for_each(&self, observer: &dyn Observer, mut visit: impl FnMut(MemberRow) -> Result<()>) -> Result<Summary> {
        self.0.stream(observer, |partial| partial.members.into_iter().try_for_each(&mut visit))
    }
}

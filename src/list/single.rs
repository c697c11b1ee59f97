//! One polynomial, or the elements of one field, in any spelling that a list may have.

use super::CoefficientOrder::{Ascending, Descending};
use super::number::{is_digit_group, is_integer};
use super::rows::assignment;
use super::source::ListText;
use super::{CoefficientOrder, ListOptions, ReadList};
use crate::error::{Error, Result, abridge};
use crate::family::expand;
use crate::family::member::Member;
use crate::family::syntax::parser::{parse, variable_of};
use crate::family::syntax::pasted;
use crate::message::{Phrase, Setting, message};
use crate::poly::rational::{Polynomial, WRITTEN_DEGREE};
use crate::poly::sparse::SparsePoly;
use crate::text::cells::Cell;
use num_bigint::BigInt;
use std::path::Path;

/// Names of a root that are spelled out.
const ROOT_NAMES: [&str; 3] = ["alpha", "beta", "theta"];

impl std::str::FromStr for Polynomial {
    type Err = Error;

    /// Reads an expression, or else any list of one polynomial: its coefficients, a line of a session, or the
    /// definition of its field.
    fn from_str(text: &str) -> Result<Self> {
        if is_row_of_numbers(text) || pasted::doubtful_break(text).is_some() {
            return only_member(text);
        }
        from_expression(text).or_else(|error| {
            let is_surely_list = text.trim().contains(['[', '\n']);
            only_member(text).map_err(|of_list| if is_surely_list { of_list } else { error })
        })
    }
}

fn from_expression(text: &str) -> Result<Polynomial> {
    let expression = parse(text, &[]).map_err(|fault| Error::input(fault.render(text)))?.expression;
    let value = expand::value(&expression, &[]).map_err(|refusal| refusal.explain(text))?;
    let denominator = value.denominator.clone();
    let numerator = value.split_denominator().0.into_sparse().map_err(|refusal| refusal.explain(text))?;
    from_terms(Some(&numerator), denominator, text)
}

/// `numerator` is `None` if it is too large to have its terms listed.
fn from_terms(numerator: Option<&SparsePoly>, denominator: BigInt, text: &str) -> Result<Polynomial> {
    let numerator = numerator.and_then(|terms| terms.expand(WRITTEN_DEGREE)).ok_or_else(|| {
        let text = abridge(text.trim());
        Error::input(message![
            format!("{text} is too large: the limits are degree {WRITTEN_DEGREE} and coefficients of 2^18 bits ("),
            Phrase::Command("search", Some(Setting::Expression)),
            " takes sparse polynomials of any size)",
        ])
    })?;
    Ok(Polynomial::new(numerator, denominator))
}

/// As in `1 -1 -2 -8`, which is also a sum.
fn is_row_of_numbers(text: &str) -> bool {
    if text.contains(|c: char| c.is_alphabetic() || c == '+') {
        return false;
    }
    let words = Cell::new(text).words();
    words.len() > 2 && words.iter().all(is_integer)
}

/// Nobody sees the notes of this reading, so any doubt is a refusal.
fn only_member(text: &str) -> Result<Polynomial> {
    let source = ListText::read(text.as_bytes(), Path::new("the polynomial"), None)?;
    let read = |order: Option<CoefficientOrder>| ReadList::read(&source, &ListOptions { order, ..Default::default() });
    let outcome = read(None).or_else(|error| match (read(Some(Ascending)), read(Some(Descending))) {
        (Ok(one), Ok(other)) if one.list.digest() == other.list.digest() => Ok(one),
        (Ok(_), Ok(_)) => Err(Error::input(format!(
            "the order of the coefficients in {} cannot be told: write Polrev([...]) for the constant term first, or \
             Pol([...]) for the leading coefficient first",
            abridge(text.trim())
        ))),
        _ => Err(error),
    })?;
    if outcome.list.len() > 1 {
        return Err(Error::input(message![
            format!("there are {} polynomials, where one is expected (", outcome.list.len()),
            Phrase::Command("search", Some(Setting::Input)),
            " takes a list)",
        ]));
    }
    if let Some(doubt) = outcome.notes.iter().find(|note| note.is_warning) {
        let advice = "give it alone, and in one line, since this is in doubt: ";
        return Err(source.refusal(message![advice, doubt.message.clone()]));
    }
    if outcome.has_other_cells && !text.trim_start().starts_with(['[', '{', '<']) {
        return Err(source.refusal("give it alone, without the other cells of its row".into()));
    }
    let member = outcome.list.member(0);
    let denominator = if let Member::Fractional(_, denominator) = &member { denominator.clone() } else { 1.into() };
    from_terms(member.sparse().as_deref(), denominator, text)
}

impl Polynomial {
    /// Reads elements of the field that the text `definition` defines. Each text is one element, written in T, x or a
    /// letter of the definition. Or it is a list of elements, which may call the root by any one name.
    ///
    /// ```
    /// let basis = dedekind::Polynomial::parse_elements(&["[1, a, (a^2 + a + 1)/3]"], "x^3 - 10")?;
    /// assert_eq!(basis[2].to_string(), "1/3*T^2 + 1/3*T + 1/3");
    /// # Ok::<(), dedekind::Error>(())
    /// ```
    pub fn parse_elements(texts: &[impl AsRef<str>], definition: &str) -> Result<Vec<Self>> {
        let mut elements = Vec::new();
        for text in texts {
            let text = text.as_ref();
            let list = items(text);
            // These stand for a square root of -1.
            let own = list.iter().flatten().find_map(|item| variable_of(item)).filter(|c| !"iI".contains(*c));
            for item in list.unwrap_or_else(|| vec![text.into()]) {
                if let Some(letter) = variable_of(&item).filter(|&c| Some(c) != own && !names_root(c, definition)) {
                    return Err(Error::input(format!(
                        "the element '{}' uses the letter {letter}: write it as a polynomial in T, the root, or give \
                         all elements as one list in one letter",
                        abridge(item.trim())
                    )));
                }
                elements.push(from_expression(&item)?);
            }
        }
        Ok(elements)
    }
}

fn names_root(letter: char, definition: &str) -> bool {
    let mut words = definition.split(|c: char| !c.is_alphabetic());
    "TxX".contains(letter) || !letter.is_ascii() || words.any(|word| word.chars().eq([letter]))
}

/// The elements in a list, with or without brackets and a name. A root with a long name is called T.
fn items(text: &str) -> Option<Vec<String>> {
    let text = pasted::without_opening(text).replace("\\{", "{").replace("\\}", "}");
    let value = Cell::new(text[assignment(&text).1..].trim_end().trim_end_matches(['$', ';']));
    let items = value.items().or_else(|| Some(value.split(b',')).filter(|items| items.len() > 1))?;
    let has_thousands = |pair: &[Cell<'_>]| {
        pair[0].span().end + 1 == pair[1].offset
            && pair[1].text.starts_with('0')
            && is_digit_group(pair[0].text, pair[1].text)
    };
    if items.windows(2).any(has_thousands) {
        return None;
    }
    Some(items.iter().map(|item| with_short_root(item.text)).collect())
}

/// With T for `alpha`, and for Magma's `K.1`.
fn with_short_root(item: &str) -> String {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '.' || c == '\\';
    let shortened = |part: &str| {
        let name = part.trim_end_matches(|c| !is_in_name(c));
        let is_generator = name.starts_with(char::is_alphabetic) && name.ends_with(".1");
        if is_generator || ROOT_NAMES.contains(&name) { format!("T{}", &part[name.len()..]) } else { part.into() }
    };
    item.split_inclusive(|c| !is_in_name(c)).map(shortened).collect()
}

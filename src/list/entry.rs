//! Reads one cell as a polynomial or as a list of coefficients.

use super::CoefficientOrder;
use super::number::{Integer, is_digit_group, is_integer, unquoted};
use super::shortcut::plain_sum;
use crate::error::abridge;
use crate::family::evaluate;
use crate::family::member::Member;
use crate::family::syntax::fault::Fault;
use crate::family::syntax::parser::{MAX_DIGITS, MAX_LENGTH, is_minus};
use crate::family::syntax::{parser, pasted};
use crate::poly::small::SMALL_DEGREE;
use crate::poly::sparse::SparsePoly;
use crate::text::cells::Cell;
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// A list of coefficients may be this long, and have this many that are not 0. No search takes a denser one.
const MAX_COEFFICIENTS: usize = 1 << 20;
const MAX_TERMS: usize = 1 << 14;

/// The functions of PARI, Magma and numpy that make a polynomial of a list, and Sage's usual names of the ring, in
/// lower case.
const LIST_FUNCTIONS: [(&str, CoefficientOrder); 7] = [
    ("pol", CoefficientOrder::Descending),
    ("polrev", CoefficientOrder::Ascending),
    ("polynomial", CoefficientOrder::Ascending),
    ("poly1d", CoefficientOrder::Descending),
    ("r", CoefficientOrder::Ascending),
    ("zzx", CoefficientOrder::Ascending),
    ("qqx", CoefficientOrder::Ascending),
];

pub enum Entry {
    /// A short list of small coefficients, in the file's order.
    Words(Vec<i64>),
    /// Any other list.
    Numbers(LongList),
    Polynomial(Member),
}

/// The numbers of a list that are not 0, each with its place.
pub struct LongList {
    length: u64,
    terms: Vec<(u64, BigInt)>,
}

impl LongList {
    fn new(numbers: impl ExactSizeIterator<Item = BigInt>) -> Self {
        Self { length: numbers.len() as u64, terms: (0..).zip(numbers).filter(|(_, c)| !c.is_zero()).collect() }
    }

    fn has_one_at(&self, place: u64) -> bool {
        self.terms.iter().any(|(at, c)| *at == place && c.is_one())
    }

    pub fn polynomial(&self, order: CoefficientOrder) -> Member {
        let exponent = |place: u64| match order {
            CoefficientOrder::Ascending => place,
            CoefficientOrder::Descending => self.length - 1 - place,
        };
        SparsePoly::new(self.terms.iter().map(|(place, c)| (exponent(*place), c.clone().into())).collect()).into()
    }
}

/// Whether a cell could hardly be anything but a defining polynomial.
pub fn is_convincing(cell: &Cell<'_>) -> bool {
    Entry::read(cell).is_ok_and(|entry| entry.is_convincing())
}

/// Whether a polynomial is in the cell, or in a list or row there, up to some depth.
pub fn holds_polynomial(cell: &Cell<'_>, depth: usize) -> bool {
    if is_convincing(cell) {
        return true;
    }
    if depth == 0 {
        return false;
    }
    let parts = cell.items().or_else(|| Some(cell.split(cell.separator()?)));
    parts.is_some_and(|parts| parts.iter().any(|part| holds_polynomial(part, depth - 1)))
}

pub fn has_power(text: &str) -> bool {
    text.contains(['^', 'ˆ', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹']) || text.contains("**")
}

pub fn has_power_or_list(text: &str) -> bool {
    has_power(text) || text.contains(['[', '{'])
}

/// Refuses an endless run of numbers in one pass, before it is cut into cells.
pub fn check_length(text: &str) -> Result<(), Fault> {
    if text.len() < 2 * MAX_TERMS {
        return Ok(());
    }
    let mut start = 0;
    for run in text.as_bytes().split(|byte| byte.is_ascii_alphabetic() || b"[](){}<>".contains(byte)) {
        let numbers = || run.split(|byte| !byte.is_ascii_digit()).filter(|digits| !digits.is_empty());
        let mut terms = numbers().filter(|digits| digits.iter().any(|&digit| digit != b'0'));
        let length = run.iter().rposition(u8::is_ascii_digit).unwrap_or(0);
        if length > MAX_LENGTH || numbers().nth(MAX_COEFFICIENTS).is_some() || terms.nth(MAX_TERMS).is_some() {
            let message = format!(
                "the list of coefficients is too long: the limits are {MAX_COEFFICIENTS} numbers, {MAX_TERMS} of \
                 them not 0, and {} MB; write a sparse polynomial with its exponents",
                MAX_LENGTH >> 20
            );
            return Err(Fault::new(start, message));
        }
        start += run.len() + 1;
    }
    Ok(())
}

impl Entry {
    /// Offsets in the fault count from the start of the text that the cells are part of.
    pub fn from_items(items: &[Cell<'_>]) -> Result<Self, Fault> {
        let is_group = |pair: &&[Cell<'_>]| pair[1].text.starts_with('0') && is_digit_group(pair[0].text, pair[1].text);
        if let Some(pair) = items.windows(2).find(is_group) {
            let message = "these digits seem to belong to the number before: remove the separator";
            return Err(Fault::new(pair[1].offset, message));
        }
        Self::from_numbers(items)
    }

    /// The same for cells that are known to be apart.
    pub fn from_numbers(items: &[Cell<'_>]) -> Result<Self, Fault> {
        if items.len() <= SMALL_DEGREE + 1
            && let Some(words) = items.iter().map(|cell| Integer::read(cell)?.value()).collect()
        {
            return Ok(Self::Words(words));
        }
        let number = |cell: &Cell<'_>| {
            let integer = Integer::read(cell).filter(|integer| integer.digits.len() <= MAX_DIGITS);
            integer.and_then(|integer| integer.value()).ok_or_else(|| not_a_coefficient(cell))
        };
        let numbers: Vec<BigInt> = items.iter().map(number).collect::<Result<_, _>>()?;
        Ok(Self::Numbers(LongList::new(numbers.into_iter())))
    }

    pub fn read(cell: &Cell<'_>) -> Result<Self, Fault> {
        Self::read_with_doubt(cell).map(|(entry, _)| entry)
    }

    /// Also says how the cell is read, if that may surprise its writer.
    pub fn read_with_doubt(cell: &Cell<'_>) -> Result<(Self, Option<String>), Fault> {
        let cell = inside_poly(inside_constructor(unquoted(cell)))?;
        if let Some((items, order)) = ordered_list(cell) {
            return Ok((Self::Polynomial(Self::from_items(&items)?.into_member(order)), None));
        }
        let Some(items) = cell.items().or_else(|| bare_list(cell)) else {
            let shifted = |fault: Fault| Fault::new(cell.offset + fault.offset, fault.message);
            let (member, doubt) = doubted_polynomial(cell.text).map_err(shifted)?;
            return Ok((Self::Polynomial(member), doubt));
        };
        if items.is_empty() {
            return Err(Fault::new(cell.offset, "the list of coefficients is empty"));
        }
        let doubt = may_have_thousands(&items)
            .then(|| format!("is read as {} coefficients: no comma separates thousands", items.len()));
        Ok((Self::from_items(&items)?, doubt))
    }

    /// Whether a list is monic in an order. `None` for a polynomial.
    pub fn is_monic_in(&self, order: CoefficientOrder) -> Option<bool> {
        match (self, order) {
            (Self::Words(words), CoefficientOrder::Ascending) => Some(words.last() == Some(&1)),
            (Self::Words(words), CoefficientOrder::Descending) => Some(words.first() == Some(&1)),
            (Self::Numbers(numbers), CoefficientOrder::Ascending) => Some(numbers.has_one_at(numbers.length - 1)),
            (Self::Numbers(numbers), CoefficientOrder::Descending) => Some(numbers.has_one_at(0)),
            (Self::Polynomial(_), _) => None,
        }
    }

    /// Whether it has degree 2 or more. A list must be monic too, since a class group is also a list of numbers.
    pub fn is_convincing(&self) -> bool {
        let is_monic = || CoefficientOrder::BOTH.into_iter().any(|order| self.is_monic_in(order) == Some(true));
        match self {
            Self::Words(words) => words.len() > 2 && is_monic(),
            Self::Numbers(numbers) => numbers.length > 2 && is_monic(),
            Self::Polynomial(member) => member.degree() > 1,
        }
    }

    pub fn into_member(self, order: CoefficientOrder) -> Member {
        match self {
            Self::Polynomial(member) => member,
            list => list.readings().swap_remove(order as usize),
        }
    }

    /// The polynomial, or those of a list in both orders.
    pub fn readings(self) -> Vec<Member> {
        let list = match self {
            Self::Words(words) => LongList::new(words.into_iter().map(BigInt::from)),
            Self::Numbers(numbers) => numbers,
            Self::Polynomial(member) => return vec![member],
        };
        CoefficientOrder::BOTH.map(|order| list.polynomial(order)).into()
    }
}

fn not_a_coefficient(cell: &Cell<'_>) -> Fault {
    let is_float = cell.text.contains(['.', 'E', 'e']) && cell.text.parse::<f64>().is_ok_and(|x| x.fract() == 0.0);
    let hint = if is_float { "; this one may have been rounded, so write all its digits, as text" } else { "" };
    Fault::new(cell.offset, format!("expected an integer of at most {MAX_DIGITS} digits as a coefficient{hint}"))
}

/// Three integers or more, with commas or with spaces between them.
fn bare_list(cell: Cell<'_>) -> Option<Vec<Cell<'_>>> {
    if cell.text.contains(char::is_alphabetic) {
        return None;
    }
    let items = if cell.text.contains(',') { cell.split(b',') } else { cell.words() };
    (items.len() > 2 && items.iter().all(is_integer)).then_some(items)
}

/// Whether a comma without a space stands before three digits, in a list that has spaces elsewhere.
fn may_have_thousands(items: &[Cell<'_>]) -> bool {
    let is_glued = |pair: &[Cell<'_>]| pair[0].span().end + 1 == pair[1].offset;
    let is_group = |pair: &[Cell<'_>]| is_glued(pair) && is_digit_group(pair[0].text, pair[1].text);
    items.windows(2).any(is_group) && !items.windows(2).all(is_glued)
}

/// The polynomial of `NumberField(f, 'a')` and its kin, or else the cell itself.
fn inside_constructor(cell: Cell<'_>) -> Cell<'_> {
    match pasted::constructor_argument(cell.text) {
        Some(span) if !cell.text[span.clone()].starts_with('[') => cell.part(span.start, span.end),
        _ => cell,
    }
}

/// The coefficients in `Polrev([...])` and its kin or in Magma's `R![...]`, with the order that is meant.
fn ordered_list(cell: Cell<'_>) -> Option<(Vec<Cell<'_>>, CoefficientOrder)> {
    if !cell.text.contains('[') {
        return None;
    }
    let (name, rest) = cell.text.split_at(cell.text.find(|c: char| !c.is_ascii_alphanumeric())?);
    let (list, order) = if rest.starts_with("![") {
        (cell.part(name.len() + 1, cell.text.len()), CoefficientOrder::Ascending)
    } else {
        let &(_, order) = LIST_FUNCTIONS.iter().find(|(function, _)| name.eq_ignore_ascii_case(function))?;
        let arguments = cell.part(name.len(), cell.text.len()).arguments()?;
        match arguments[..] {
            [list] => (list, order),
            [list, variable] if variable.text.chars().all(|c| c.is_alphabetic() || c == '\'') => (list, order),
            _ => return None,
        }
    };
    Some((list.items().filter(|items| !items.is_empty())?, order))
}

/// The first argument of SymPy's `Poly(f, x, domain='ZZ')`, or else the cell itself.
fn inside_poly(cell: Cell<'_>) -> Result<Cell<'_>, Fault> {
    if !cell.text.get(..5).is_some_and(|head| head.eq_ignore_ascii_case("poly(")) {
        return Ok(cell);
    }
    let call = cell.part(4, cell.text.len());
    let Some(arguments) = call.arguments() else { return Ok(call) };
    let changes_nothing = |argument: &&Cell<'_>| {
        let text = argument.text.replace([' ', '\'', '"'], "").to_lowercase();
        text.chars().all(char::is_alphabetic) || ["domain=zz", "domain=qq"].contains(&text.as_str())
    };
    match arguments[1..].iter().find(|argument| !changes_nothing(argument)) {
        Some(other) => {
            Err(Fault::new(other.offset, "only the variable and the domain ZZ or QQ may follow a polynomial"))
        }
        None => Ok(arguments[0]),
    }
}

pub fn polynomial(text: &str) -> Result<Member, Fault> {
    doubted_polynomial(text).map(|(member, _)| member)
}

fn doubted_polynomial(text: &str) -> Result<(Member, Option<String>), Fault> {
    if text.is_empty() {
        return Err(Fault::new(0, "the polynomial is missing"));
    }
    // One quick look spares most rows of a long list both checks.
    if text.as_bytes().windows(2).any(|pair| matches!(pair, b"  " | [b'\n' | b'\r', _] | [_, b'\n' | b'\r'])) {
        check_line_breaks(text)?;
        check_gaps(text)?;
    }
    if let Some(f) = plain_sum(text.as_bytes()) {
        let is_odd_letter = text.len() == 1 && !"0123456789xXtT".contains(text);
        return Ok((Member::Small(f), is_odd_letter.then(|| "is read as the polynomial T".into())));
    }
    let parsed = parser::parse(text, &[])?;
    let member = evaluate(&parsed.expression, &[]).map_err(|refusal| refusal.fault(text))?;
    let doubt = parsed.doubt.map(|_| format!("is read as {}", abridge(&member)));
    Ok((member, doubt))
}

/// Without this, two polynomials that lack the comma between them would be read as one.
fn check_line_breaks(text: &str) -> Result<(), Fault> {
    const LINE_ENDS: [char; 2] = ['\n', '\r'];
    for (at, _) in text.match_indices(LINE_ENDS).filter(|(at, _)| !text[at + 1..].starts_with(LINE_ENDS)) {
        let before = text[..at].trim_end();
        let after = text[at..].trim_start();
        let is_sign = |c: char| is_minus(c) || c == '+';
        if before.ends_with(is_minus) && after.starts_with(is_sign) {
            return Err(Fault::new(
                before.len() - before.chars().last().map_or(0, char::len_utf8),
                "a sign stands on both sides of this line break: remove one",
            ));
        }
        if before.ends_with(|c: char| c.is_alphanumeric() || c == ')')
            && after.starts_with(|c: char| c.is_alphanumeric() || c == '(')
        {
            return Err(Fault::new(before.len(), "expected a comma or an operator at the end of this line"));
        }
    }
    Ok(())
}

/// Columns that are set apart by spaces would be read as one sum or product: `x^3 - 2    -108`.
fn check_gaps(text: &str) -> Result<(), Fault> {
    let is_operand = |c: char| c.is_alphanumeric() || c == ')';
    for (at, _) in text.match_indices("  ").filter(|(at, _)| text[..*at].ends_with(is_operand)) {
        let after = text[at..].trim_start_matches(' ');
        let unsigned = after
            .strip_prefix(is_minus)
            .filter(|_| text.contains(" - ") || text.contains(" + ") || text[at..].starts_with("   "));
        if unsigned.unwrap_or(after).starts_with(|c: char| c.is_alphanumeric() || c == '(') {
            return Err(Fault::new(
                at,
                "this gap seems to set two columns apart: separate them by tabs or commas, or close it",
            ));
        }
    }
    Ok(())
}

//! Reads one cell as a polynomial or as a list of coefficients.

use crate::error::abridge;
use crate::family::parser::{self, MAX_DIGITS, MAX_LENGTH, is_minus};
use crate::family::{evaluate, fault::Fault, member::Member};
use crate::poly::small::{SMALL_DEGREE, SmallPoly};
use crate::poly::sparse::SparsePoly;
use crate::text::cells::Cell;
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// How databases, spreadsheets, R and Python write a cell that has no value.
const NULLS: [&str; 11] = ["", "\\N", "NULL", "NA", "N/A", "<NA>", "NaN", "None", "nil", "missing", "-"];

/// What a spreadsheet leaves of a cell that it took for a formula, as it does `-10 + x^3`.
pub const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#NAME?", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#ERROR!"];

/// A list of coefficients may be this long, and have this many that are not 0. No search takes a denser one.
const MAX_COEFFICIENTS: usize = 1 << 20;
const MAX_TERMS: usize = 1 << 14;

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
    /// Whether the last number is 1, and whether the first is.
    pub fn ends_are_one(&self) -> [bool; 2] {
        [(self.terms.last(), self.length - 1), (self.terms.first(), 0)]
            .map(|(term, end)| term.is_some_and(|(place, c)| *place == end && c.is_one()))
    }

    pub fn into_polynomial(self, is_descending: bool) -> SparsePoly {
        let term = |(place, c): (u64, BigInt)| (if is_descending { self.length - 1 - place } else { place }, c.into());
        SparsePoly::new(self.terms.into_iter().map(term).collect())
    }
}

/// The cell without the quotes of CSV, Python or Markdown, or the apostrophe by which a spreadsheet marks text.
pub fn unquoted<'a>(cell: &Cell<'a>) -> Cell<'a> {
    let cell = cell.inside_quotes().unwrap_or(*cell);
    match cell.text.as_bytes() {
        [b'\'', .., b'\''] | [b'`', .., b'`'] => cell.part(1, cell.text.len() - 1),
        [b'\'', ..] => cell.part(1, cell.text.len()),
        _ => cell,
    }
}

/// The sign and the digits of a cell that holds an integer.
fn integer<'a>(cell: &Cell<'a>) -> Option<(bool, &'a str)> {
    let text = unquoted(cell).text;
    let digits = text.strip_prefix(|c| is_minus(c) || c == '+').unwrap_or(text).trim_start();
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| (text.starts_with(is_minus), digits))
}

pub fn is_integer(cell: &Cell<'_>) -> bool {
    integer(cell).is_some()
}

pub fn is_missing(cell: &Cell<'_>) -> bool {
    let text = unquoted(cell).text;
    text.len() < 8
        && (NULLS.iter().chain(&SPREADSHEET_ERRORS).any(|null| text.eq_ignore_ascii_case(null))
            || text.chars().all(is_minus))
}

/// Whether a cell could hardly be anything but a defining polynomial. A class group is also a list of numbers.
pub fn is_convincing(cell: &Cell<'_>) -> bool {
    Entry::read(cell).is_ok_and(|entry| match entry {
        Entry::Words(words) => words.len() > 2 && (words[0] == 1 || words[words.len() - 1] == 1),
        Entry::Numbers(numbers) => numbers.length > 2 && numbers.ends_are_one().contains(&true),
        Entry::Polynomial(member) => member.degree() > 1,
    })
}

/// Whether a text has a power in it or, if `with_lists`, a bracket.
pub fn looks_like_data(text: &str, with_lists: bool) -> bool {
    text.contains(['^', 'ˆ', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'])
        || text.contains("**")
        || with_lists && text.contains(['[', '{'])
}

/// Whether the digits that end one text and open the next could be one number, as in 12,345.
pub fn is_digit_group(left: &str, right: &str) -> bool {
    (1..=3).contains(&left.bytes().rev().take_while(u8::is_ascii_digit).count())
        && right.bytes().take_while(u8::is_ascii_digit).count() == 3
}

/// Refuses an endless run of numbers in one pass, before it is cut into cells.
pub fn check_length(text: &str) -> Result<(), Fault> {
    if text.len() < 2 * MAX_TERMS {
        return Ok(());
    }
    let (mut start, mut numbers, mut terms, mut is_inside, mut is_zero) = (0, 0, 0, false, true);
    for (at, byte) in text.bytes().enumerate() {
        if byte.is_ascii_digit() {
            numbers += usize::from(!is_inside);
            is_zero |= !is_inside;
            terms += usize::from(is_zero && byte != b'0');
            is_zero &= byte == b'0';
        } else if byte.is_ascii_alphabetic() || b"[](){}<>".contains(&byte) {
            (start, numbers, terms) = (at, 0, 0);
        }
        is_inside = byte.is_ascii_digit();
        if numbers > MAX_COEFFICIENTS || terms > MAX_TERMS || is_inside && at - start > MAX_LENGTH {
            let message = format!(
                "the list of coefficients is too long: the limits are {MAX_COEFFICIENTS} numbers, {MAX_TERMS} of \
                 them not 0, and {} MB; write a sparse polynomial with its exponents",
                MAX_LENGTH >> 20
            );
            return Err(Fault::new(start, message));
        }
    }
    Ok(())
}

impl Entry {
    /// Offsets in the fault count from the start of the text that the cells are part of.
    pub fn from_items(items: &[Cell<'_>]) -> Result<Self, Fault> {
        let is_group = |pair: &&[Cell<'_>]| pair[1].text.starts_with('0') && is_digit_group(pair[0].text, pair[1].text);
        if let Some(pair) = items.windows(2).find(is_group) {
            return Err(Fault::new(
                pair[1].offset,
                "these digits seem to belong to the number before: remove the separator",
            ));
        }
        let word = |cell: &Cell<'_>| {
            integer(cell)
                .and_then(|(negative, digits)| Some(digits.parse::<i64>().ok()? * if negative { -1 } else { 1 }))
        };
        if let Some(words) = (items.len() <= SMALL_DEGREE + 1).then(|| items.iter().map(word).collect()).flatten() {
            return Ok(Self::Words(words));
        }
        let mut terms = Vec::new();
        for (place, cell) in (0..).zip(items) {
            let read = integer(cell).filter(|(_, digits)| digits.len() <= MAX_DIGITS);
            let value = read
                .and_then(|(negative, digits)| Some(digits.parse::<BigInt>().ok()? * if negative { -1 } else { 1 }));
            let value: BigInt = value.ok_or_else(|| {
                Fault::new(cell.offset, format!("expected an integer of at most {MAX_DIGITS} digits as a coefficient"))
            })?;
            terms.extend((!value.is_zero()).then_some((place, value)));
        }
        Ok(Self::Numbers(LongList { length: items.len() as u64, terms }))
    }

    pub fn read(cell: &Cell<'_>) -> Result<Self, Fault> {
        Self::read_with_doubt(cell).map(|(entry, _)| entry)
    }

    /// Also says how the cell is read, if that may surprise its writer.
    pub fn read_with_doubt(cell: &Cell<'_>) -> Result<(Self, Option<String>), Fault> {
        let cell = inside_poly(unquoted(cell))?;
        let bare = || Some(cell.split(b',')).filter(|items| items.len() > 2 && items.iter().all(is_integer));
        let Some(items) = cell.items().or_else(|| cell.text.contains(',').then(bare)?) else {
            let shifted = |fault: Fault| Fault::new(cell.offset + fault.offset, fault.message);
            let (member, doubt) = doubted_polynomial(cell.text).map_err(shifted)?;
            return Ok((Self::Polynomial(member), doubt));
        };
        if items.is_empty() {
            return Err(Fault::new(cell.offset, "the list of coefficients is empty"));
        }
        let is_glued = |pair: &[Cell<'_>]| pair[0].offset + pair[0].text.len() + 1 == pair[1].offset;
        let is_grouped = items.windows(2).any(|pair| is_glued(pair) && is_digit_group(pair[0].text, pair[1].text))
            && !items.windows(2).all(is_glued);
        let doubt =
            is_grouped.then(|| format!("is read as {} coefficients: no comma separates thousands", items.len()));
        Ok((Self::from_items(&items)?, doubt))
    }
}

/// The first argument of SymPy's `Poly(f, x, domain='ZZ')`, or else the cell itself.
fn inside_poly(cell: Cell<'_>) -> Result<Cell<'_>, Fault> {
    if !cell.text.get(..5).is_some_and(|head| head.eq_ignore_ascii_case("poly(")) {
        return Ok(cell);
    }
    let call = cell.part(4, cell.text.len());
    let Some(arguments) = call.items().filter(|arguments| !arguments.is_empty()) else { return Ok(call) };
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
    check_line_breaks(text)?;
    check_gaps(text)?;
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
    for (at, _) in text.match_indices('\n').filter(|(at, _)| !text[at + 1..].starts_with('\n')) {
        let (before, after) = (text[..at].trim_end(), text[at..].trim_start());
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

/// A shortcut for the usual spelling of a small polynomial: terms c*x^e joined by signs.
pub(super) fn plain_sum(mut text: &[u8]) -> Option<SmallPoly> {
    fn take(text: &mut &[u8], symbol: &[u8]) -> bool {
        text.strip_prefix(symbol).map(|rest| *text = rest.trim_ascii_start()).is_some()
    }
    fn number(text: &mut &[u8]) -> Option<i64> {
        let (digits, rest) = text.split_at(text.iter().take(18).take_while(|byte| byte.is_ascii_digit()).count());
        *text = rest.trim_ascii_start();
        digits.iter().map(|digit| i64::from(digit - b'0')).reduce(|value, digit| 10 * value + digit)
    }
    let variable = [*text.iter().find(|byte| byte.is_ascii_alphabetic())?];
    let (mut coefficients, mut is_negative) = ([0i64; SMALL_DEGREE + 1], take(&mut text, b"-"));
    loop {
        let factor = number(&mut text);
        let has_star = factor.is_some() && take(&mut text, b"*");
        let exponent = match take(&mut text, &variable) {
            true if take(&mut text, b"^") || take(&mut text, b"**") => number(&mut text)?,
            true => 1,
            false => factor.filter(|_| !has_star).map(|_| 0)?,
        };
        let place = coefficients.get_mut(usize::try_from(exponent).ok()?)?;
        // A power that comes twice is left to the parser, which may have a doubt about it.
        (*place == 0).then(|| *place = factor.unwrap_or(1) * if is_negative { -1 } else { 1 })?;
        if text.is_empty() {
            return Some(SmallPoly::new(coefficients));
        }
        is_negative = take(&mut text, b"-") || take(&mut text, b"+").then_some(false)?;
    }
}

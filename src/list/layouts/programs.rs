//! What the languages of computer algebra put around polynomials and lists.

use super::{Edit, filled_lines};
use crate::family::syntax::parser::MAX_LENGTH;
use crate::family::syntax::pasted::constructor_argument;
use crate::list::entry::{has_power, is_convincing};
use crate::list::rows::without_comment;
use crate::text::cells::Cell;

/// The functions of numpy, SymPy and Sage that make an array of a list.
const ARRAYS: [&str; 4] = ["array", "Matrix", "matrix", "vector"];

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '.'
}

/// Leaves the polynomial of `K.<a> = NumberField(f)` and its kin, and drops the declarations in the same line.
pub fn field_definitions(text: &str) -> Vec<Edit> {
    let mentions_field = |text: &str| ["ield", "nfinit", "QQ.ext", "ext<"].iter().any(|part| text.contains(part));
    let mut edits = Vec::new();
    if !mentions_field(text) {
        return edits;
    }
    for line in filled_lines(text).filter(|line| mentions_field(line.text)) {
        let code = Cell { text: without_comment(line.text), ..line };
        let statements = code.split(b';');
        if statements.iter().all(|statement| constructor_argument(statement.text).is_none()) {
            continue;
        }
        let mut start = code.offset;
        for kept in statements.into_iter().filter_map(polynomial_of) {
            edits.push(Edit::new(start..kept.offset, '\n'));
            start = kept.span().end;
        }
        edits.push(Edit::new(start..code.span().end, '\n'));
    }
    edits
}

/// The part of a statement that may be a polynomial.
fn polynomial_of(statement: Cell<'_>) -> Option<Cell<'_>> {
    let Some(span) = constructor_argument(statement.text) else {
        return has_power(statement.text).then_some(statement);
    };
    let argument = statement.part(span.start, span.end);
    if argument.text.chars().all(is_in_name) {
        return None;
    }
    // A list of polynomials defines a compositum, which is none of their fields.
    Some(if argument.text.starts_with('[') { statement } else { argument })
}

/// Gives a line of its own to each part of `f = x^3 - 10; g = x^2 - 5`.
pub fn several_definitions(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    if !text.contains('=') {
        return edits;
    }
    for line in filled_lines(text).filter(|line| line.text.matches('=').nth(1).is_some()) {
        let code = Cell { text: without_comment(line.text).trim_end().trim_end_matches([';', ',']), ..line };
        let Some(separator) = code.separator().filter(|separator| b";,".contains(separator)) else { continue };
        let parts = code.split(separator);
        if parts.iter().all(|part| part.text.contains('=') && is_convincing(part)) {
            edits.extend(parts.windows(2).map(|pair| Edit::new(pair[0].span().end..pair[1].offset, '\n')));
        }
    }
    edits
}

/// Drops Magma's universe in `[ P | f, g ]`, and Julia's `QQPolyRingElem[f, g]` and `2-element Vector{...}:`.
pub fn types_of_lists(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    if text.contains('|') {
        let universe =
            |(at, _): (usize, &str)| Some(Edit::new(at + 1..at + 1 + universe_length(&text[at + 1..])?, ' '));
        edits.extend(text.match_indices(['[', '{']).filter_map(universe));
    }
    if text.contains("RingElem[") {
        for (at, ending) in text.match_indices("RingElem[") {
            edits.push(Edit::new(text[..at].trim_end_matches(is_in_name).len()..at + ending.len() - 1, ' '));
        }
    }
    if text.contains("-element ") {
        let is_title = |line: &Cell<'_>| {
            let rest = line.text.trim_start_matches(|c: char| c.is_ascii_digit());
            rest.starts_with("-element ") && rest.ends_with(':')
        };
        edits.extend(filled_lines(text).filter(is_title).map(|line| Edit::new(line.span(), '\n')));
    }
    edits
}

/// The length of a name such as `P` or `PowerSequence(IntegerRing())` with the bar after it.
fn universe_length(text: &str) -> Option<usize> {
    let name = text.trim_start();
    if !name.starts_with(char::is_alphabetic) {
        return None;
    }
    let rest = name.trim_start_matches(|c: char| is_in_name(c) || "()<>, ".contains(c));
    let after = rest.strip_prefix('|')?;
    // In `[f | f <- v]` and `[f(n) | n <- v]`, PARI builds a list.
    let is_loop = after.trim_start_matches(|c: char| is_in_name(c) || c == ' ').starts_with("<-");
    (!is_loop).then_some(text.len() - after.len())
}

/// An open bracket. If it is that of an array or a number of numpy: where its name begins, and its first comma.
struct Bracket {
    name: Option<std::ops::Range<usize>>,
    comma: Option<usize>,
}

/// Leaves the first argument of `array([...], dtype=int64)` and of `np.int64(3)`.
pub fn array_calls(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    if !text.contains("([") && !text.contains("np.") {
        return edits;
    }
    let mut open: Vec<Bracket> = Vec::new();
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' => {
                let start = text[..at].trim_end_matches(is_in_name).len();
                let name = is_wrapper(&text[start..at], &text[at + 1..]).then_some(start..at + 1);
                open.push(Bracket { name, comma: None });
            }
            b'[' => open.push(Bracket { name: None, comma: None }),
            b',' => {
                if let Some(bracket) = open.last_mut() {
                    bracket.comma.get_or_insert(at);
                }
            }
            b')' | b']' => {
                if let Some(Bracket { name: Some(name), comma }) = open.pop() {
                    edits.extend([Edit::new(name, ' '), Edit::new(comma.unwrap_or(at)..at + 1, ' ')]);
                }
            }
            _ => {}
        }
    }
    edits
}

fn is_wrapper(name: &str, arguments: &str) -> bool {
    let function = name.rsplit('.').next().unwrap_or(name);
    let is_scalar = ["np.int", "np.uint", "np.float", "np.str_"].iter().any(|start| name.starts_with(start));
    is_scalar || ARRAYS.contains(&function) && arguments.starts_with('[')
}

/// Puts commas into `[[ 1 -1 -2 -8] [ 1 0 0 -10]]`, as numpy and Sage print it.
pub fn lists_without_commas(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut start = 0;
    while let Some(at) = text[start..].find('[') {
        let (length, gaps) = gaps_in_list(&text.as_bytes()[start + at..]);
        // Two numbers might be one with a space between its thousands.
        if gaps.len() > 1 {
            edits.extend(gaps.into_iter().map(|gap| Edit::at(start + at + gap, ',')));
        }
        start += at + length;
    }
    edits
}

/// How far a list holds only numbers, brackets and spaces. If that is to its end: the offsets where commas belong.
fn gaps_in_list(list: &[u8]) -> (usize, Vec<usize>) {
    let mut gaps = Vec::new();
    let mut depth = 0;
    for (at, &byte) in list.iter().take(MAX_LENGTH).enumerate() {
        match byte {
            b'[' => depth += 1,
            b']' if depth == 1 => return (at, gaps),
            b']' => depth -= 1,
            b'0'..=b'9' | b'.' => {}
            b'-' if list.get(at + 1).is_some_and(u8::is_ascii_digit) => {}
            b' ' | b'\n' => {
                let follows_item = !b" \n[".contains(&list[at - 1]);
                if follows_item && !list[at..].trim_ascii_start().starts_with(b"]") {
                    gaps.push(at);
                }
            }
            _ => return (at, Vec::new()),
        }
    }
    (list.len().min(MAX_LENGTH), Vec::new())
}

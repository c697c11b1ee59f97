//! No polynomial is lost in silence.
//!
//! This pass knows no layout. It looks through all the text that did not become a member, and reports what reads as a
//! polynomial of degree 2 or more, or as a list of coefficients. So it also guards layouts that nobody has met.

use super::PolynomialList;
use super::entry::{Entry, check_length, has_power, polynomial};
use super::number::is_integer;
use super::remarks::{Remark, Remarks};
use super::source::ListText;
use crate::error::abridge;
use crate::family::member::Member;
use crate::family::syntax::latex;
use crate::family::syntax::parser::is_minus;
use crate::text::cells::Cell;
use std::cell::LazyCell;
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

/// A label or a number may stand beside a polynomial with only a space between. So many words are tried as such.
const NEIGHBOURING_WORDS: usize = 2;

/// What the reader did with the places of the text.
#[derive(Default)]
pub struct Ledger {
    spans: Vec<(Range<usize>, Use)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    /// It became a member or a heading, or has drawn a warning already.
    Accounted,
    Comment,
}

impl Ledger {
    pub fn enter(&mut self, span: Range<usize>, how: Use) {
        self.spans.push((span, how));
    }

    /// The lines of the text that are not accounted for, or parts of lines, each with whether it is a comment.
    fn remainder(mut self, text: &str) -> impl Iterator<Item = (Cell<'_>, bool)> {
        self.spans.sort_by_key(|(span, _)| span.start);
        self.enter(text.len()..text.len(), Use::Accounted);
        let mut position = 0;
        let stretches = self.spans.into_iter().flat_map(move |(span, how)| {
            let before = position..span.start.max(position);
            position = span.end.max(position);
            let comment = (how == Use::Comment).then_some((before.end..position, true));
            std::iter::once((before, false)).chain(comment)
        });
        stretches.flat_map(move |(span, is_comment)| {
            // A layout may have put several bytes in the place of one character.
            let boundary = |place: usize| (0..=place).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
            let offset = boundary(span.start);
            let stretch = Cell { text: &text[offset..boundary(span.end)], offset };
            stretch.lines().map(move |line| (line, is_comment))
        })
    }
}

/// Warns of each line with a polynomial that is no member, until no more lines would be shown.
pub fn check(source: &ListText, ledger: Ledger, list: &PolynomialList, remarks: &mut Remarks) {
    let members: LazyCell<HashSet<u64>, _> =
        LazyCell::new(|| (0..list.len()).map(|row| fingerprint(&list.member(row))).collect());
    let is_lost = |find: &Find<'_>| !find.readings.iter().any(|f| members.contains(&fingerprint(f)));
    for (line, is_comment) in ledger.remainder(&source.text).filter(|(line, _)| !line.text.is_empty()) {
        crate::arith::interrupt::check();
        let finds = finds(line);
        if is_comment && finds.first().is_some_and(|first| is_in_sentence(line, first.cell)) {
            continue;
        }
        let Some(Find { cell, .. }) = finds.into_iter().find(is_lost) else { continue };
        let remark = if is_comment { Remark::LostInComment } else { Remark::Lost };
        remarks.add_with(remark, source.line(cell.offset), || abridge(cell.text));
        if remarks.is_full(Remark::Lost) {
            return;
        }
    }
}

/// Text that reads as a polynomial.
pub struct Find<'a> {
    pub cell: Cell<'a>,
    /// The polynomial, or for a list of coefficients one for each order.
    pub readings: Vec<Member>,
}

/// All that reads as a polynomial in one line.
pub fn finds(line: Cell<'_>) -> Vec<Find<'_>> {
    let mut finds = formulas(line);
    finds.extend(enclosed_lists(line));
    finds.extend(bare_lists(line));
    finds
}

/// Whether a line has a polynomial in it, other than as a row of bare numbers.
pub fn has_formula_or_list(line: &str) -> bool {
    let line = Cell::row(line);
    !formulas(line).is_empty() || enclosed_lists(line).next().is_some()
}

fn fingerprint(member: &Member) -> u64 {
    let mut hasher = DefaultHasher::new();
    match member {
        Member::Small(f) => f.coefficients().hash(&mut hasher),
        large => large.to_string().hash(&mut hasher),
    }
    hasher.finish()
}

/// Whether words come before or after a polynomial, with no separator of cells between.
fn is_in_sentence(line: Cell<'_>, find: Cell<'_>) -> bool {
    const SEPARATORS: [char; 4] = ['\t', ';', '|', ','];
    let (before, rest) = line.text.split_at(find.offset - line.offset);
    let neighbours = [before.rsplit(SEPARATORS).next(), rest[find.text.len()..].split(SEPARATORS).next()];
    let is_word = |word: &str| word.len() > 1 && word.trim_end_matches([':', '.']).chars().all(char::is_alphabetic);
    neighbours.into_iter().flatten().flat_map(str::split_whitespace).any(is_word)
}

fn formulas(line: Cell<'_>) -> Vec<Find<'_>> {
    if !may_be_formula(line.text) {
        return Vec::new();
    }
    runs(line).into_iter().flat_map(between_unmatched_brackets).filter_map(formula_in).collect()
}

/// A polynomial that defines a field has a sum, and a power or a product.
fn may_be_formula(text: &str) -> bool {
    let has_product = text.contains(['*', '(']) || has_power(text);
    has_product && text.contains(|c| c == '+' || is_minus(c)) && text.contains(|c: char| c.is_alphabetic() || c == '$')
}

/// The longest stretches of a line in which all symbols could belong to a polynomial, and that may be one.
fn runs(line: Cell<'_>) -> Vec<Cell<'_>> {
    let run = |start: usize, end: usize| Some(line.part(start, end)).filter(|run| may_be_formula(run.text));
    let mut runs = Vec::new();
    let mut start = 0;
    let mut at = 0;
    while at < line.text.len() {
        let (length, belongs) = next_symbol(&line.text[at..]);
        if !belongs {
            runs.extend(run(start, at));
            start = at + length;
        }
        at += length;
    }
    runs.extend(run(start, at));
    runs
}

/// The length of the word, command or character that opens a text, and whether it could belong to a polynomial.
fn next_symbol(text: &str) -> (usize, bool) {
    let word = |text: &str| text.len() - text.trim_start_matches(|c: char| c.is_alphabetic() && c != 'ˆ').len();
    let first = text.chars().next().unwrap_or_default();
    match first {
        '\\' if text.starts_with("\\\\") => (2, false),
        '\\' => latex::command(text, &[]).map_or((1 + word(&text[1..]), false), |(length, _)| (length, true)),
        '$' if text.starts_with("$.1") => (3, true),
        _ if word(text) > first.len_utf8() => (word(text), false),
        _ if first.is_ascii() => (1, first.is_ascii_alphanumeric() || " +-*/^(){}~".contains(first)),
        _ => (first.len_utf8(), !"∈«»“”‘’│•…".contains(first)),
    }
}

/// A run may begin or end inside the brackets of something else.
fn between_unmatched_brackets(run: Cell<'_>) -> Vec<Cell<'_>> {
    let mut open = Vec::new();
    let mut cuts = Vec::new();
    for (at, bracket) in run.text.match_indices(['(', '{', ')', '}']) {
        if "({".contains(bracket) {
            open.push(at);
        } else if open.pop().is_none() {
            cuts.push(at);
        }
    }
    cuts.extend(open);
    let starts = std::iter::once(0).chain(cuts.iter().map(|cut| cut + 1));
    let ends = cuts.iter().copied().chain([run.text.len()]);
    starts.zip(ends).map(|(start, end)| run.part(start, end)).collect()
}

fn formula_in(run: Cell<'_>) -> Option<Find<'_>> {
    let run = run.part(run.text.len() - run.text.trim_start_matches(['/', '*']).len(), run.text.len());
    let spaces = || run.text.match_indices(' ').map(|(at, _)| at).filter(|&at| !run.text[..at].ends_with(' '));
    for start in std::iter::once(0).chain(spaces().take(NEIGHBOURING_WORDS)) {
        let ends = std::iter::once(run.text.len()).chain(spaces().rev().take(NEIGHBOURING_WORDS));
        for cell in ends.filter(|&end| end > start).map(|end| run.part(start, end)) {
            if !may_be_formula(cell.text) {
                continue;
            }
            match polynomial(cell.text) {
                Ok(f) if f.degree() > 1 && !matches!(f, Member::Fractional(..)) => {
                    return Some(Find { cell, readings: vec![f] });
                }
                Ok(_) => return None,
                Err(_) => {}
            }
        }
    }
    None
}

/// The lists of coefficients that stand between brackets or quotes.
fn enclosed_lists(line: Cell<'_>) -> impl Iterator<Item = Find<'_>> {
    const CLOSINGS: [char; 4] = [']', '}', ')', '"'];
    line.text.match_indices(['[', '{', '(', '"']).filter_map(move |(opening, _)| {
        let start = opening + 1;
        let end = start + line.text[start..].find(|c| !is_in_list(c))?;
        if line.text[end..].starts_with(CLOSINGS) { coefficients(line.part(start, end)) } else { None }
    })
}

/// The coefficients that fill a line behind any mark of a comment, or that fill one of its cells.
fn bare_lists(line: Cell<'_>) -> Vec<Find<'_>> {
    // What is left of a member's row has a separator at one end.
    if line.text.starts_with(' ') || line.text.ends_with(' ') || !line.text.contains('1') {
        return Vec::new();
    }
    let rest = line.text.trim_start_matches(['#', '/', '\\', '%']);
    let line = Cell { text: rest, offset: line.span().end - rest.len() };
    let is_whole = !rest.starts_with([',', '\t']) && !rest.ends_with([',', '\t']) && rest.chars().all(is_in_list);
    let separator = ['\t', ';', '|', ','].into_iter().find(|&separator| rest.contains(separator));
    // No line has a line end in it, so that keeps it whole.
    let cells = line.pieces(separator.filter(|_| !is_whole).unwrap_or('\n'));
    let cells = cells.filter(|cell| cell.text.chars().all(is_in_list));
    cells.filter_map(|cell| coefficients(cell.part(0, cell.text.len()))).collect()
}

fn is_in_list(c: char) -> bool {
    c.is_ascii_digit() || is_minus(c) || "., \t".contains(c)
}

/// Three numbers or more, of which the first or the last is 1.
fn coefficients(cell: Cell<'_>) -> Option<Find<'_>> {
    if !cell.text.contains('1') || !cell.text.contains([',', ' ', '\t']) || check_length(cell.text).is_err() {
        return None;
    }
    let items = if cell.text.contains(',') { cell.split(b',') } else { cell.words() };
    if !items.iter().all(is_integer) {
        return None;
    }
    let entry = Entry::from_items(&items).ok().filter(Entry::is_convincing)?;
    Some(Find { cell, readings: entry.readings() })
}

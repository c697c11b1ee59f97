//! Cuts a list of numbers and ranges, such as `3,6,10..99:4`, into its items.

use super::range::dash_doubt;
use crate::family::syntax::fault::Fault;
use crate::message::Message;

/// A part of the text, with its offset there.
#[derive(Clone, Copy)]
pub struct Span<'a> {
    pub text: &'a str,
    pub offset: usize,
}

pub struct Item<'a> {
    pub low: Span<'a>,
    /// `None` for a single number.
    pub high: Option<Span<'a>>,
    pub step: Option<Span<'a>>,
}

pub struct RangeList<'a> {
    pub items: Vec<Item<'a>>,
    /// A comma that may have been meant to separate thousands, or a dash that may have been meant as a range.
    pub doubt: Option<Fault>,
}

impl<'a> Span<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }.trimmed()
    }

    fn trimmed(self) -> Self {
        Self { text: self.text.trim(), offset: self.offset + self.text.len() - self.text.trim_start().len() }
    }

    pub fn fault(self, message: impl Into<Message>) -> Fault {
        Fault::new(self.offset, message)
    }

    /// The parts before and after the first `mark` outside brackets.
    pub fn split_once(self, mark: &str) -> Option<(Self, Self)> {
        let mut depth = 0i32;
        let (at, _) = self.text.char_indices().find(|&(at, c)| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0 && self.text[at..].starts_with(mark)
        })?;
        let after = Self { text: &self.text[at + mark.len()..], offset: self.offset + at + mark.len() };
        Some((Self { text: &self.text[..at], ..self }.trimmed(), after.trimmed()))
    }

    fn item(self) -> Item<'a> {
        let (range, step) = self.split_once(":").map_or((self, None), |(range, step)| (range, Some(step)));
        let ends = range.split_once("..=").or_else(|| range.split_once(".."));
        Item { low: ends.map_or(range, |(low, _)| low), high: ends.map(|(_, high)| high), step }
    }

    fn is_digits(self, lengths: std::ops::RangeInclusive<usize>) -> bool {
        let digits = self.text.trim_start_matches('-');
        lengths.contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
    }
}

impl<'a> RangeList<'a> {
    pub fn read(mut rest: Span<'a>) -> Result<Self, Fault> {
        let mut items = Vec::new();
        while let Some((first, others)) = rest.split_once(",") {
            items.push(first.item());
            rest = others;
        }
        items.push(rest.item());
        if let Some(step) = items.iter().find_map(|item| item.step.filter(|_| item.high.is_none())) {
            return Err(step.fault("a step needs a range before it: write the ends with two dots, as in 3..99:4"));
        }
        let mut numbers = items.iter().filter(|item| item.high.is_none());
        let mut doubt = numbers.find_map(|item| Some(item.low.fault(dash_doubt(item.low.text)?)));
        for pair in items.windows(2) {
            let before = pair[0].step.or(pair[0].high).unwrap_or(pair[0].low);
            let after = pair[1].low;
            let is_glued = before.offset + before.text.len() + 1 == after.offset;
            if !(is_glued && before.is_digits(1..=3) && after.is_digits(3..=3) && !after.text.starts_with('-')) {
                continue;
            }
            if after.text.starts_with('0') {
                return Err(
                    after.fault("a comma separates the items of a list: write a large number as 1e6 or 1_000_000")
                );
            }
            // As in 2..1,500 or 1,500, but not in 2..100,103..200.
            if pair[1].high.is_none() && pair[0].high.is_some()
                || pair[0].high.is_none() && items.len() == 2 && before.is_digits(1..=2)
            {
                doubt =
                    doubt.or(Some(after.fault("this is read as a further item of a list, not as the end of a number")));
            }
        }
        Ok(Self { items, doubt })
    }
}

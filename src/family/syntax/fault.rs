//! A complaint about a place in a text.

use crate::message::{Message, message};

/// An error, or a doubt, at a byte offset.
#[derive(Clone, Debug)]
pub struct Fault {
    pub offset: usize,
    pub message: Message,
}

impl Fault {
    pub fn new(offset: usize, message: impl Into<Message>) -> Self {
        Self { offset, message: message.into() }
    }

    /// The message, then the text near the fault with a caret under it.
    pub fn render(&self, text: &str) -> Message {
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let before: Vec<char> = text[..self.offset].chars().rev().take(60).map(shown).collect();
        let after = text[self.offset..].chars().take(40).map(shown);
        let line: String = before.iter().rev().copied().chain(after).collect();
        message![self.message.clone(), format!("\n  {}\n  {}^", line.trim_end(), " ".repeat(before.len()))]
    }
}

//! Why an expression has no value.

use crate::error::Error;
use crate::family::syntax::expression::At;
use crate::family::syntax::fault::Fault;
use crate::message::Message;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    /// Its shape depends on a free parameter, as with (T + 1)^n.
    Shapeless,
    /// It has no value at these parameters, though it may at others.
    Undefined,
    /// It is no polynomial.
    Invalid,
    TooLarge,
}

#[derive(Clone, Debug)]
pub struct Refusal {
    pub obstacle: Obstacle,
    pub message: Message,
    at: Option<At>,
}

impl Refusal {
    pub fn new(obstacle: Obstacle, message: impl Into<Message>) -> Self {
        Self { obstacle, message: message.into(), at: None }
    }

    pub fn shapeless() -> Self {
        Self::new(Obstacle::Shapeless, "the expression depends on a parameter that has no value")
    }

    /// Places it, unless an inner part has.
    pub fn at(self, at: At) -> Self {
        Self { at: self.at.or(Some(at)), ..self }
    }

    /// As a fault in the text that the expression was parsed from.
    pub fn fault(self, text: &str) -> Fault {
        // Offsets are those of the plain text, which has one character for each of the original.
        let characters =
            self.at.map_or(0, |At(offset)| crate::family::syntax::pasted::plain(text)[..offset].chars().count());
        Fault::new(text.chars().take(characters).map(char::len_utf8).sum(), self.message)
    }

    /// With a caret under that text.
    pub fn explain(self, text: &str) -> Error {
        Error::input(self.fault(text).render(text))
    }
}

pub fn invalid<T>(message: impl Into<Message>) -> Result<T, Refusal> {
    Err(Refusal::new(Obstacle::Invalid, message))
}

pub fn undefined<T>(message: impl Into<Message>) -> Result<T, Refusal> {
    Err(Refusal::new(Obstacle::Undefined, message))
}

pub fn too_large<T>(message: impl Into<Message>) -> Result<T, Refusal> {
    Err(Refusal::new(Obstacle::TooLarge, message))
}

//! The one error type of the library.

use crate::message::{Message, message};
use std::path::Path;
use std::{fmt, io};

/// What went wrong, broadly. The command line turns each kind into an exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request cannot be carried out as stated.
    BadInput,
    /// The request is sound, but the machine or a stored file let it down.
    Failure,
    /// The caller asked to stop.
    Interrupted,
    /// The reader of the output has gone.
    ClosedPipe,
}

/// An error with a message that names its cause. It prints as the command line words it.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: Message,
}

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error of the given kind.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into().into() }
    }

    /// The kind of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, for a front end that has its own words for settings.
    pub fn message(&self) -> &Message {
        &self.message
    }

    pub(crate) fn input(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::BadInput, message: message.into() }
    }

    pub(crate) fn failure(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::Failure, message: message.into() }
    }

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    /// A path that does not lead to a file is the user's slip; any other trouble is the machine's.
    pub(crate) fn file(action: &str, path: &Path, cause: &io::Error) -> Self {
        let kind = match cause.kind() {
            io::ErrorKind::NotFound
            | io::ErrorKind::IsADirectory
            | io::ErrorKind::NotADirectory
            | io::ErrorKind::InvalidFilename => ErrorKind::BadInput,
            io::ErrorKind::BrokenPipe => ErrorKind::ClosedPipe,
            _ => ErrorKind::Failure,
        };
        Self::new(kind, format!("cannot {action} {}: {cause}", path.display()))
    }

    /// The same error, with the place where it arose in front.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: message![format!("{place}: "), self.message], ..self }
    }

    /// The same error, with the way out behind it.
    pub(crate) fn advising(self, advice: &str) -> Self {
        Self { message: message![self.message, "; ", advice], ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message.with_flags())
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        Self::file("write", Path::new("the output"), &cause)
    }
}

/// Shortens text for a message, keeping both ends.
pub(crate) fn abridge(text: impl fmt::Display) -> String {
    let text = text.to_string();
    let length = text.chars().count();
    if length <= 200 {
        return text;
    }
    let head: String = text.chars().take(120).collect();
    let tail: String = text.chars().skip(length - 60).collect();
    format!("{head} ... {tail}")
}

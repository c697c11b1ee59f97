//! What the library tells a user. A message names settings and commands by type, so that each front end can word them.

use std::fmt;

/// Something that a user can set: a flag on the command line, a keyword in Python.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Setting {
    /// The expression of a family.
    Expression,
    /// A file that lists members.
    Input,
    /// The range or the value of a parameter.
    Parameter,
    /// That of the parameter n.
    ParameterN,
    /// A condition on the parameters.
    Condition,
    /// A condition on the parameters and the columns of a member.
    Keep,
    /// The primes of a search or a table.
    Primes,
    /// Primes that are known to divide a discriminant.
    KnownPrimes,
    /// How hard to try to factor.
    Effort,
    /// The density that a table may leave undecided.
    Undecided,
    /// Where the kernels run.
    Backend,
    /// The GPU adapter.
    Device,
    /// The number of threads.
    Threads,
    /// The order of the coefficients in a list.
    Order,
    /// The column of a list that holds the polynomials.
    Column,
    /// The code page of a list.
    Encoding,
    /// The result file.
    Output,
    /// The file of the members' statuses.
    Members,
    /// Leave to overwrite files.
    Force,
    /// The time between checkpoints.
    CheckpointEvery,
}

impl Setting {
    /// The setting with one of its values.
    pub(crate) fn at(self, value: impl ToString) -> Phrase {
        Phrase::Value(self, value.to_string())
    }

    fn flag(self) -> &'static str {
        match self {
            Self::Expression => "--poly",
            Self::Input => "--input",
            Self::Parameter => "--param",
            Self::ParameterN => "--n",
            Self::Condition => "--where",
            Self::Keep => "--keep",
            Self::Primes => "--primes",
            Self::KnownPrimes => "--prime",
            Self::Effort => "--effort",
            Self::Undecided => "--undecided",
            Self::Backend => "--backend",
            Self::Device => "--device",
            Self::Threads => "--threads",
            Self::Order => "--order",
            Self::Column => "--column",
            Self::Encoding => "--encoding",
            Self::Output => "--output",
            Self::Members => "--members",
            Self::Force => "--force",
            Self::CheckpointEvery => "--checkpoint-every",
        }
    }
}

/// A part of a [`Message`]. It prints as the command line words it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Phrase {
    /// Words that are the same everywhere. They may quote the user's text.
    Text(String),
    /// A setting.
    Setting(Setting),
    /// A setting with a value.
    Value(Setting, String),
    /// A command, such as `search`, and perhaps the setting that it should get.
    Command(&'static str, Option<Setting>),
}

impl fmt::Display for Phrase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => out.write_str(text),
            Self::Setting(setting) => out.write_str(setting.flag()),
            Self::Value(setting, value) => write!(out, "{} {value}", setting.flag()),
            Self::Command(name, None) => write!(out, "`dedekind {name}`"),
            Self::Command(name, Some(setting)) => write!(out, "`dedekind {name} {}`", setting.flag()),
        }
    }
}

/// The words of an error, a note or a summary. It cannot be printed as it is, so that no setting turns into text
/// before a front end has seen it.
///
/// ```
/// use dedekind::{Phrase, Search, Setting};
///
/// let error = Search::family("selmer")?.parameter("n", 2..=9).effort(99).rows().unwrap_err();
/// let worded = error.message().worded(|phrase| match phrase {
///     Phrase::Setting(Setting::Effort) => "the slider".into(),
///     other => other.to_string(),
/// });
/// assert_eq!(worded, "effort 99 is too high: the slider runs from 0 to 12");
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Message(Vec<Phrase>);

impl Message {
    /// Its text, given the words for each phrase.
    pub fn worded(&self, word: impl Fn(&Phrase) -> String) -> String {
        self.0.iter().map(word).collect()
    }

    /// Its text in the words of the command line.
    pub(crate) fn with_flags(&self) -> String {
        self.worded(Phrase::to_string)
    }

    /// The same, and then more.
    pub(crate) fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.append(&mut more.into().0);
        self
    }

    /// Some messages, one to a line.
    pub(crate) fn lines(lines: impl IntoIterator<Item = Self>) -> Self {
        lines.into_iter().reduce(|above, line| above.then("\n").then(line)).unwrap_or_default()
    }
}

impl From<Phrase> for Message {
    fn from(phrase: Phrase) -> Self {
        Self(vec![phrase])
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Phrase::Setting(setting).into()
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Phrase::Text(text).into()
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_string().into()
    }
}

/// Joins texts, settings, phrases and other messages.
macro_rules! message {
    ($($part:expr),+ $(,)?) => { $crate::message::Message::default()$(.then($part))+ };
}
pub(crate) use message;

/// Something that the user should be told, while the work goes on. It prints as the command line words it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Whether it raises a doubt about the input, the device or the result. Otherwise it is routine.
    pub is_warning: bool,
    /// What it says.
    pub message: Message,
}

impl Note {
    pub(crate) fn routine(message: impl Into<Message>) -> Self {
        Self { is_warning: false, message: message.into() }
    }

    pub(crate) fn warning(message: impl Into<Message>) -> Self {
        Self { is_warning: true, message: message.into() }
    }

    /// The note as a line of a longer message.
    pub(crate) fn as_line(&self) -> Message {
        message![if self.is_warning { "warning: " } else { "" }, self.message.clone()]
    }
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.as_line().with_flags())
    }
}

/// Takes the doubts about a job, which become warnings.
pub type Warn<'a> = &'a dyn Fn(Message);

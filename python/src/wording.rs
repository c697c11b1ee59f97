//! The library's messages in Python's words: keywords for its settings, and functions for its commands.

use dedekind::{Message, Note, Phrase, Setting};

pub fn in_python(message: &Message) -> String {
    message.worded(|phrase| match phrase {
        Phrase::Setting(Setting::Expression) => "an expression".into(),
        Phrase::Setting(Setting::Parameter | Setting::ParameterN) => "a keyword".into(),
        Phrase::Setting(Setting::Force) => "force=True".into(),
        Phrase::Setting(setting) => {
            keyword(*setting).map_or_else(|| phrase.to_string(), |keyword| format!("`{keyword}`"))
        }
        Phrase::Value(Setting::Expression | Setting::Parameter, value) => value.clone(),
        Phrase::Value(setting, value) => match keyword(*setting) {
            Some(keyword) if value.parse::<f64>().is_ok() => format!("{keyword}={value}"),
            Some(keyword) => format!("{keyword}='{value}'"),
            None => phrase.to_string(),
        },
        Phrase::Command(name, _) => format!("`{name}`"),
        _ => phrase.to_string(),
    })
}

/// Whether it is a warning, and its text.
pub fn note_cells(note: &Note) -> (bool, String) {
    (note.is_warning, in_python(&note.message))
}

fn keyword(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::Input => "input",
        Setting::Condition => "where",
        Setting::Keep => "keep",
        Setting::Primes => "primes",
        Setting::KnownPrimes => "known_primes",
        Setting::Effort => "effort",
        Setting::Undecided => "undecided",
        Setting::Backend => "backend",
        Setting::Device => "device",
        Setting::Threads => "threads",
        Setting::Order => "order",
        Setting::Column => "column",
        Setting::Encoding => "encoding",
        Setting::Output => "output",
        Setting::Members => "members",
        Setting::CheckpointEvery => "checkpoint_every",
        _ => return None,
    })
}

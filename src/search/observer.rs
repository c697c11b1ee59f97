//! How a caller follows a long computation, and stops it.

use crate::arith::interrupt::Interrupt;
use crate::error::{Error, Result};
use crate::field::number_field::{Listener, NumberField};
use crate::message::{Message, Note};

/// How a search is getting on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a word or two.
    pub phase: &'static str,
    /// The part of that which is done, from 0 to 1.
    pub fraction: f64,
    /// How many of `unit` this phase has got through since the search was started or resumed.
    pub work: f64,
    /// Such as "pairs" or "members". It is empty if the work is not counted.
    pub unit: &'static str,
}

/// Follows a long computation, on the thread that started it. `()` ignores everything.
pub trait Observer {
    /// Called after each piece of work, and several times a second in any case.
    fn progress(&self, _progress: &Progress) {}

    /// Called when a search that writes its rows has saved a checkpoint, or would have if it wrote to a file.
    fn checkpoint(&self, _progress: &Progress) {}

    /// Something that the user should be told. By default it goes to [`Self::note`].
    fn notice(&self, note: &Note) {
        self.note(&note.to_string());
    }

    /// The same in the words of the command line. A doubt about the input or the device begins with `warning:`.
    fn note(&self, _message: &str) {}

    /// Calls `write`, which may print rows on standard output. A progress bar can step aside meanwhile.
    fn around_output(&self, write: &mut dyn FnMut()) {
        write();
    }

    /// Whether to stop. A search that writes to a file then saves a checkpoint.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Observer for () {}

impl NumberField {
    /// Tells how the factoring of each large number goes, on the thread that asked for it. Its last fraction is 1.
    pub fn with_progress(mut self, tell: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.listener =
            Listener::new(move |fraction| tell(&Progress { phase: "factoring", fraction, work: 0.0, unit: "" }));
        self
    }
}

/// Keeps an observer informed, and passes on its wish to stop, or that of the caller's interrupt.
pub struct Reporter<'a> {
    observer: &'a dyn Observer,
    interrupt: Interrupt,
    warned: Vec<Message>,
}

impl<'a> Reporter<'a> {
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer, interrupt: Interrupt::current(), warned: Vec::new() }
    }

    pub fn report(&mut self, warnings: Vec<Message>, progress: &Progress) -> Result<()> {
        for warning in warnings {
            if !self.warned.contains(&warning) {
                self.observer.notice(&Note::warning(warning.clone()));
                self.warned.push(warning);
            }
        }
        self.observer.progress(progress);
        if self.observer.should_stop() || self.interrupt.is_raised() { Err(Error::interrupted()) } else { Ok(()) }
    }
}

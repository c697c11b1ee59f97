//! Standard output, standard error and the progress bar.

use super::signals;
use dedekind::{Note, Observer, Progress, Result};
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::cell::Cell;
use std::fmt::Display;
use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const STEPS: u64 = 1_000_000;
const LOGGING: Duration = Duration::from_secs(5);

/// Writes a result to standard output.
pub fn print(text: impl Display) -> Result<()> {
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    Ok(write!(out, "{text}").and_then(|()| out.flush())?)
}

/// Writes a line to standard error. If nobody is listening, the work goes on all the same.
pub fn say(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// When a phase of the work was first seen, and how far it had come.
#[derive(Clone, Copy)]
struct Start {
    phase: &'static str,
    time: Instant,
    fraction: f64,
}

/// Shows progress: as a bar on a terminal, and elsewhere as a line at each checkpoint.
pub struct Terminal {
    bar: ProgressBar,
    start: Cell<Option<Start>>,
    is_quiet: bool,
    /// For work that has no checkpoints, when a line was last due.
    logged: Cell<Option<Instant>>,
}

impl Terminal {
    /// Also catches signals. A quiet one shows only warnings.
    pub fn new(is_quiet: bool) -> Self {
        if let Err(cause) = signals::catch() {
            say(format_args!("warning: signals cannot be caught, so they will not save a checkpoint: {cause}"));
        }
        Self::leaving_signals(is_quiet)
    }

    /// For work that has nothing to save, so that a signal may end the program at once.
    fn leaving_signals(is_quiet: bool) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {msg}").unwrap_or(ProgressStyle::default_bar());
        let target = if is_quiet { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr_with_hz(8) };
        Self {
            bar: ProgressBar::with_draw_target(Some(STEPS), target).with_style(style),
            start: Cell::new(None),
            is_quiet,
            logged: Cell::new(None),
        }
    }

    /// For work that has no checkpoints.
    pub fn logging_now_and_then(self) -> Self {
        self.logged.set(Some(Instant::now()));
        self
    }

    fn start_of(&self, progress: &Progress) -> Start {
        let now = || Start { phase: progress.phase, time: Instant::now(), fraction: progress.fraction };
        let start = self.start.get().filter(|start| start.phase == progress.phase).unwrap_or_else(now);
        self.start.set(Some(start));
        start
    }

    /// The percentage and the rate, and the time left once there is something to judge it by.
    fn describe(&self, progress: &Progress) -> String {
        let start = self.start_of(progress);
        let seconds = start.time.elapsed().as_secs_f64().max(0.05);
        let left =
            Duration::try_from_secs_f64(seconds * (1.0 - progress.fraction) / (progress.fraction - start.fraction));
        let left = left.ok().filter(|left| left.as_secs() < u32::MAX.into());
        let left = left.map_or(String::new(), |left| format!(", {:#} left", HumanDuration(left)));
        let percent = (1000.0 * progress.fraction).floor() / 10.0;
        let rate = Some(progress.unit).filter(|unit| !unit.is_empty());
        let rate = rate.map_or(String::new(), |unit| format!(", {:.2e} {unit}/s", progress.work / seconds));
        format!("{percent:.1}%{rate}{left}")
    }
}

impl Observer for Terminal {
    fn progress(&self, progress: &Progress) {
        self.start_of(progress);
        if self.logged.get().is_some_and(|logged| logged.elapsed() >= LOGGING) {
            self.logged.set(Some(Instant::now()));
            self.checkpoint(progress);
        }
        if !self.bar.is_hidden() {
            self.bar.set_prefix(progress.phase);
            self.bar.set_message(self.describe(progress));
            self.bar.set_position((progress.fraction * STEPS as f64) as u64);
        }
    }

    fn checkpoint(&self, progress: &Progress) {
        if self.bar.is_hidden() && !self.is_quiet {
            say(format_args!("progress: {} {}", progress.phase, self.describe(progress)));
        }
    }

    fn notice(&self, note: &Note) {
        if note.is_warning { self.bar.suspend(|| say(note)) } else { self.note(&note.to_string()) }
    }

    fn note(&self, line: &str) {
        if !self.is_quiet {
            self.bar.suspend(|| say(line));
        }
    }

    fn around_output(&self, write: &mut dyn FnMut()) {
        if std::io::IsTerminal::is_terminal(&std::io::stdout()) { self.bar.suspend(write) } else { write() }
    }

    fn should_stop(&self) -> bool {
        signals::should_stop()
    }
}

/// Shows the progress of each long step, and nothing of one that takes less than a second.
pub fn of_long_steps() -> impl Fn(&Progress) + Send + Sync {
    let step = Mutex::new((None, None));
    move |progress| {
        let (began, terminal) = &mut *step.lock().unwrap_or_else(PoisonError::into_inner);
        if progress.fraction >= 1.0 {
            *began = None;
            *terminal = None;
        } else if began.get_or_insert_with(Instant::now).elapsed().as_secs() >= 1 {
            terminal.get_or_insert_with(|| Terminal::leaving_signals(false).logging_now_and_then()).progress(progress);
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

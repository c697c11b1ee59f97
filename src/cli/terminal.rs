//! Standard output, standard error, the progress bar and signals.

use dedekind::{Observer, Progress, Result};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::cell::Cell;
use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Instant;

pub const INTERRUPTED: u8 = 130;
const STEPS: u64 = 1_000_000;

static STOP: AtomicBool = AtomicBool::new(false);

/// Writes a result to standard output.
pub fn print(text: impl Display) -> Result<()> {
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    Ok(write!(out, "{text}").and_then(|()| out.flush())?)
}

/// Writes a line to standard error. If nobody is listening, the work goes on all the same.
pub fn say(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// A progress bar, drawn only on a terminal.
pub struct Terminal {
    bar: ProgressBar,
    phase: Cell<(&'static str, Instant)>,
}

impl Terminal {
    /// Also catches SIGINT and SIGTERM: the first asks to stop, and the second quits at once.
    pub fn new() -> Self {
        let on_signal = || {
            if STOP.swap(true, SeqCst) {
                std::process::exit(INTERRUPTED.into());
            }
        };
        if let Err(cause) = ctrlc::set_handler(on_signal) {
            say(format_args!("warning: signals cannot be caught, so they will not save a checkpoint: {cause}"));
        }
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3}% {msg}, {eta} left")
            .unwrap_or(ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::stderr_with_hz(8)).with_style(style);
        Self { bar, phase: Cell::new(("", Instant::now())) }
    }
}

impl Observer for Terminal {
    fn progress(&self, progress: &Progress) {
        if self.bar.is_hidden() {
            return;
        }
        let is_new = self.phase.get().0 != progress.phase;
        if is_new {
            self.bar.set_prefix(progress.phase);
            self.phase.set((progress.phase, Instant::now()));
        }
        let seconds = self.phase.get().1.elapsed().as_secs_f64().max(0.05);
        self.bar.set_message(format!("{:.2e} {}/s", progress.work / seconds, progress.unit));
        self.bar.set_position((progress.fraction * STEPS as f64) as u64);
        if is_new {
            self.bar.reset_eta();
        }
    }

    fn note(&self, message: &str) {
        self.bar.suspend(|| say(message));
    }

    fn around_output(&self, write: &mut dyn FnMut()) {
        if std::io::IsTerminal::is_terminal(&std::io::stdout()) { self.bar.suspend(write) } else { write() }
    }

    fn should_stop(&self) -> bool {
        STOP.load(SeqCst)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

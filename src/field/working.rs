//! The step-by-step account behind `--explain`.

use std::sync::{Mutex, PoisonError};

/// Collects lines if it is switched on, and costs nothing otherwise.
#[derive(Debug, Default)]
pub struct Working(Option<Mutex<Vec<String>>>);

impl Working {
    pub fn new(on: bool) -> Self {
        Self(on.then(Mutex::default))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub fn push(&self, line: impl FnOnce() -> String) {
        if let Some(lines) = &self.0 {
            let line = line();
            lines.lock().unwrap_or_else(PoisonError::into_inner).push(line);
        }
    }

    /// Runs a computation and discards the lines that it adds.
    pub fn silently<T>(&self, compute: impl FnOnce() -> T) -> T {
        let kept = self.take();
        let result = compute();
        self.take();
        kept.into_iter().for_each(|line| self.push(|| line));
        result
    }

    pub fn take(&self) -> Vec<String> {
        self.0
            .as_ref()
            .map_or_else(Vec::new, |lines| std::mem::take(&mut lines.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

/// Adds a formatted line. The arguments are evaluated only if the working is wanted.
macro_rules! note {
    ($working:expr, $($format:tt)*) => {
        $working.push(|| format!($($format)*))
    };
}
pub(crate) use note;

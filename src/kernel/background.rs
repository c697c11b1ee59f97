//! A thread that works in a GPU's driver while the search goes on. The search may end first, and does not wait for it.

use crate::error::{Error, Result};
use std::thread::JoinHandle;

pub struct Background(Option<JoinHandle<()>>);

impl Background {
    pub fn start(name: &str, work: impl FnOnce() + Send + 'static) -> Result<Self> {
        match std::thread::Builder::new().name(name.into()).spawn(work) {
            Ok(thread) => Ok(Self(Some(thread))),
            Err(cause) => Err(Error::failure(format!("cannot start a thread: {cause}"))),
        }
    }

    pub fn is_finished(&self) -> bool {
        self.0.as_ref().is_none_or(JoinHandle::is_finished)
    }
}

/// On Unix, `exit` runs a driver's destructors while other threads go on, and one that is in its compiler would crash.
/// Windows stops those threads first.
#[cfg(unix)]
mod at_exit {
    use super::{Background, JoinHandle};
    use std::sync::{Mutex, PoisonError};

    /// Each with the id of its process, since the child of a fork has this list but not the threads.
    static UNFINISHED: Mutex<Vec<(u32, JoinHandle<()>)>> = Mutex::new(Vec::new());

    extern "C" fn join_unfinished() {
        let unfinished = std::mem::take(&mut *UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner));
        for (process, thread) in unfinished {
            if process == std::process::id() {
                drop(thread.join());
            } else {
                std::mem::forget(thread);
            }
        }
    }

    impl Drop for Background {
        fn drop(&mut self) {
            let Some(thread) = self.0.take().filter(|thread| !thread.is_finished()) else { return };
            let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
            unfinished.retain(|(_, thread)| !thread.is_finished());
            unfinished.push((std::process::id(), thread));
            // The last handler runs first, so it is registered anew, after all that the driver has registered so far.
            // SAFETY: the handler takes no arguments, does not unwind, and may run any number of times.
            unsafe { libc::atexit(join_unfinished) };
        }
    }
}

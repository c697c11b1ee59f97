//! Work on a thread of its own, which Python polls. Between two polls Python handles signals and draws progress.
//! The thread never touches the interpreter, so it can outlive it.

use crate::wording::{in_python, note_cells};
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use dedekind::{Error, ErrorKind, Interrupt, Note, Observer, Progress, Result};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::cell::OnceCell;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::time::Duration;

/// The work waits while this many items are unread, which bounds the memory.
const BACKLOG: usize = 1024;

/// How long one poll waits.
const PATIENCE: Duration = Duration::from_millis(50);

/// As much as a main thread has, which is what the library's limits on nesting assume.
const STACK_BYTES: usize = 8 << 20;

/// A value that becomes a Python object when it is read.
type Parcel = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

pub trait Value: for<'py> IntoPyObject<'py> + Send + 'static {}
impl<T: for<'py> IntoPyObject<'py> + Send + 'static> Value for T {}

fn parcel(value: impl Value) -> Parcel {
    Box::new(move |python| value.into_py_any(python))
}

/// Whether a note is a warning, and its text.
type NoteCells = (bool, String);

enum Event {
    Item(Parcel),
    Note(NoteCells),
    End(Result<Parcel>),
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn bad_input(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::BadInput, message)
}

/// The working thread's end of a task.
pub struct Link {
    events: Sender<Event>,
    progress: Arc<Mutex<Option<Progress>>>,
    headings: Arc<OnceLock<Vec<String>>>,
    interrupt: Interrupt,
}

impl Link {
    /// Hands over one item of a stream. Fails once nobody reads.
    pub fn send(&self, item: impl Value) -> Result<()> {
        self.events.send(Event::Item(parcel(item))).map_err(|_| Error::new(ErrorKind::Interrupted, "interrupted"))
    }

    /// Names the columns, before the first row.
    pub fn set_headings(&self, headings: Vec<String>) {
        self.headings.get_or_init(|| headings);
    }

    /// A note on how a list was read.
    pub fn notice_input(&self, note: &Note) {
        let (is_warning, text) = note_cells(note);
        drop(self.events.send(Event::Note((is_warning, if is_warning { text } else { format!("input: {text}") }))));
    }
}

thread_local! {
    /// Where the progress of the task on this thread goes.
    static PROGRESS: OnceCell<Arc<Mutex<Option<Progress>>>> = const { OnceCell::new() };
}

/// For a field, which many tasks share.
pub fn tell_progress(progress: &Progress) {
    PROGRESS.with(|own| own.get().into_iter().for_each(|own| *lock(own) = Some(*progress)));
}

impl Observer for Link {
    fn progress(&self, progress: &Progress) {
        *lock(&self.progress) = Some(*progress);
    }

    fn notice(&self, note: &Note) {
        drop(self.events.send(Event::Note(note_cells(note))));
    }

    fn should_stop(&self) -> bool {
        self.interrupt.is_raised()
    }
}

#[pyclass(frozen, module = "dedekind._native")]
pub struct Task {
    /// `None` once the work has ended or been stopped.
    events: Mutex<Option<Receiver<Event>>>,
    outcome: Mutex<Option<Result<Parcel>>>,
    progress: Arc<Mutex<Option<Progress>>>,
    headings: Arc<OnceLock<Vec<String>>>,
    interrupt: Interrupt,
    /// Lives as long as the work.
    link: Weak<Link>,
    process: u32,
}

impl Task {
    pub fn start<T: Value>(work: impl FnOnce(&Link) -> Result<T> + Send + 'static) -> PyResult<Self> {
        let (sender, receiver) = crossbeam_channel::bounded(BACKLOG);
        let link = Arc::new(Link {
            events: sender,
            progress: Arc::default(),
            headings: Arc::default(),
            interrupt: Interrupt::default(),
        });
        let task = Self {
            events: Mutex::new(Some(receiver)),
            outcome: Mutex::default(),
            progress: link.progress.clone(),
            headings: link.headings.clone(),
            interrupt: link.interrupt.clone(),
            link: Arc::downgrade(&link),
            process: std::process::id(),
        };
        let run = move || {
            PROGRESS.with(|own| _ = own.set(link.progress.clone()));
            let outcome = link.interrupt.run(|| work(&link));
            drop(link.events.send(Event::End(outcome.map(parcel))));
        };
        std::thread::Builder::new().name("dedekind".into()).stack_size(STACK_BYTES).spawn(run)?;
        Ok(task)
    }
}

#[pymethods]
impl Task {
    /// Waits briefly if asked to, and returns the new items, the new notes, and whether the work has ended.
    fn poll(&self, python: Python<'_>, wait: bool) -> PyResult<(Vec<Py<PyAny>>, Vec<NoteCells>, bool)> {
        if self.is_inherited() {
            return Err(PyRuntimeError::new_err("this work was begun before a fork, and goes on only in the parent"));
        }
        let mut items = Vec::new();
        let mut notes = Vec::new();
        let Some(events) = lock(&self.events).clone() else { return Ok((items, notes, true)) };
        let patience = if wait { PATIENCE } else { Duration::ZERO };
        let first = match python.detach(|| events.recv_timeout(patience)) {
            Ok(event) => event,
            Err(RecvTimeoutError::Timeout) => return Ok((items, notes, false)),
            Err(RecvTimeoutError::Disconnected) => Event::End(Err(Error::new(
                ErrorKind::Failure,
                "the work failed by a fault in dedekind: please report it",
            ))),
        };
        for event in std::iter::once(first).chain(events.try_iter()).take(BACKLOG) {
            match event {
                Event::Item(item) => items.push(item(python)?),
                Event::Note(note) => notes.push(note),
                Event::End(outcome) => {
                    *lock(&self.outcome) = Some(outcome);
                    *lock(&self.events) = None;
                    return Ok((items, notes, true));
                }
            }
        }
        Ok((items, notes, false))
    }

    /// Takes the result of work that has ended, or raises its error.
    fn result(&self, python: Python<'_>) -> PyResult<Py<PyAny>> {
        let outcome = lock(&self.outcome).take();
        match outcome {
            Some(Ok(result)) => result(python),
            Some(Err(error)) if error.kind() == ErrorKind::BadInput => {
                Err(PyValueError::new_err(in_python(error.message())))
            }
            Some(Err(error)) => Err(PyRuntimeError::new_err(in_python(error.message()))),
            None => Err(PyRuntimeError::new_err("the work was stopped before its end")),
        }
    }

    /// Those of its rows, once the work is under way.
    fn headings(&self) -> Vec<String> {
        self.headings.get().cloned().unwrap_or_default()
    }

    /// The phase and the share of it that is done, once the work is under way.
    fn progress(&self) -> Option<(&'static str, f64)> {
        lock(&self.progress).map(|progress| (progress.phase, progress.fraction))
    }

    /// Asks unfinished work to stop, without waiting for it.
    fn stop(&self) {
        self.interrupt.raise();
        let unread = lock(&self.events).take();
        if self.is_inherited() {
            std::mem::forget(unread);
        }
    }

    fn is_running(&self) -> bool {
        !self.is_inherited() && self.link.strong_count() > 0
    }

    /// Whether this is the child of a fork. It lacks the working thread, and must touch no lock that it may have held.
    fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.stop();
    }
}

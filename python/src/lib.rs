//! The module `dedekind._native`. It passes plain values to and from the library, and `python/dedekind` makes the
//! classes that users see. All work runs as a [`task::Task`], so none holds the interpreter.

#![warn(clippy::undocumented_unsafe_blocks)]

#[path = "../../src/cli/mod.rs"]
mod cli;
mod field;
mod files;
mod fork;
mod numbers;
mod search;
mod tables;
mod task;
mod wording;

use dedekind::{Adapter, NamedFamily};
use pyo3::prelude::*;
use std::ffi::OsString;

/// Runs the `dedekind` command, and returns its exit status.
#[pyfunction]
fn command(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
    python.detach(|| cli::run(arguments))
}

#[pyfunction]
fn families() -> Vec<(&'static str, &'static str, &'static str)> {
    NamedFamily::all().into_iter().map(|family| (family.name, family.polynomial, family.description)).collect()
}

#[pyfunction]
fn devices() -> PyResult<task::Task> {
    task::Task::start(|_| {
        fork::claim_drivers()?;
        Ok(Adapter::all().iter().map(ToString::to_string).collect::<Vec<_>>())
    })
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        command, devices, families,
        field::{Field, open_field},
        files::{ending_warning, merge, plot, read, verify},
        numbers::{coefficients, decimal, spelling},
        search::{search, write},
        tables::{classes, conditions},
        task::Task,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

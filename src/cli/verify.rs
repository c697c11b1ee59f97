//! `dedekind verify`.

use super::terminal::{print, say};
use dedekind::{Error, ErrorKind, Result};
use std::path::PathBuf;

/// Recheck every row of a result file exactly, and the file against its run record
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dedekind verify box.csv")]
pub struct Command {
    /// A result of `dedekind search` or `dedekind members`, as CSV or JSON Lines
    file: PathBuf,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let report = dedekind::verify(&self.file)?;
        if !report.failures.is_empty() {
            report.failures.iter().for_each(|failure| say(format_args!("FAILED: {failure}")));
            return Err(Error::new(
                ErrorKind::Failure,
                format!(
                    "{} is not verified; {} of its {} rows failed",
                    self.file.display(),
                    report.failed_rows,
                    report.rows
                ),
            ));
        }
        print(format_args!("all {} rows are right\n", report.rows))?;
        match report.job {
            Some(job) => print(format_args!("the file matches its run record: {job}\n")),
            None => print("there is no run record beside the file, so nothing shows that it is complete\n"),
        }
    }
}

//! `dedekind plot`.

use super::bad_input;
use super::terminal::{print, say};
use dedekind::{Error, ErrorKind, Output, Result};
use std::io::Read;
use std::path::PathBuf;

/// Draw the hits of a result file, and the running share of members hit
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dedekind plot box.csv --output box.svg")]
pub struct Command {
    /// A result of `dedekind search`
    file: PathBuf,
    /// The picture [default: standard output]
    #[arg(long, value_name = "FILE.svg")]
    output: Option<PathBuf>,
    /// Overwrite a file that is not a picture drawn by this command
    #[arg(long)]
    force: bool,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let svg = dedekind::plot(&self.file)?;
        let Some(path) = &self.output else { return print(svg) };
        // Every picture has the same first line, by which an earlier one is known.
        let opening = svg.lines().next().unwrap_or_default();
        let mut existing = Vec::new();
        let is_foreign = path.is_file() && {
            let read =
                std::fs::File::open(path).and_then(|file| file.take(opening.len() as u64).read_to_end(&mut existing));
            read.is_err() || !(existing.is_empty() || existing == opening.as_bytes())
        };
        let is_input = Output::file(path).check_apart_from(&self.file).is_err();
        if is_input || (is_foreign && !self.force) {
            return Err(bad_input(format!(
                "{} exists and is no earlier picture: choose another name, or use --force unless it is the input",
                path.display()
            )));
        }
        dedekind::ending_warning(path, "svg").into_iter().for_each(say);
        std::fs::write(path, svg).map_err(|cause| {
            let is_slip = matches!(cause.kind(), std::io::ErrorKind::NotFound | std::io::ErrorKind::IsADirectory);
            Error::new(
                if is_slip { ErrorKind::BadInput } else { ErrorKind::Failure },
                format!("cannot write {}: {cause}", path.display()),
            )
        })
    }
}

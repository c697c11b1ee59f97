//! `dedekind merge`.

use super::terminal::say;
use dedekind::{Format, Output, Result};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Join the results of all shards of a job
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dedekind merge part-*.csv --output whole.csv")]
pub struct Command {
    /// The result files, each with its run record beside it
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The merged result [default: standard output]
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also merge the shards' members files into FILE
    #[arg(long, value_name = "FILE")]
    members: Option<PathBuf>,
    /// Overwrite files that are not this job's
    #[arg(long)]
    force: bool,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let mut output = Output::default();
        output.path = self.output.clone();
        output.members = self.members.clone();
        output.force = self.force;
        // A pattern such as part-* also catches the run records.
        let files: Vec<PathBuf> =
            self.files.iter().filter(|file| !file.to_string_lossy().ends_with(".run.json")).cloned().collect();
        let summary = dedekind::merge(&files, &output)?;
        output.format = format_of(&files[0]);
        output.ending_warnings().into_iter().for_each(say);
        say(summary);
        Ok(())
    }
}

/// CSV opens with its header. JSON Lines opens with an object, or is empty.
fn format_of(result: &Path) -> Format {
    let mut first = [b'{'];
    let is_read = std::fs::File::open(result).and_then(|mut file| file.read_exact(&mut first)).is_ok();
    if is_read && first != [b'{'] { Format::Csv } else { Format::Jsonl }
}

//! The files of a search and their run record: starting, checkpointing, resuming and finishing.

use super::record::{Content, JobRecord, RunRecord, VERSION, beside};
use super::rows::Format;
use super::sink::{PARTIAL, Sink, has_content, is_stream, resolve};
use crate::error::{Error, ErrorKind, Result};
use crate::message::{Note, Setting, Warn, message};
use crate::text::ending::ending_warning;
use crate::text::hex;
use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Where and how a search is written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The result file, which gets a run record and can be resumed. Without one, rows go to standard output.
    pub path: Option<PathBuf>,
    /// A second file, with the status of each member.
    pub members: Option<PathBuf>,
    /// The format of both.
    pub format: Format,
    /// Whether files that are not this job's may be overwritten.
    pub force: bool,
    /// The time between checkpoints; a minute by default.
    pub checkpoint_every: Duration,
}

impl Default for Output {
    fn default() -> Self {
        Self { path: None, members: None, format: Format::Csv, force: false, checkpoint_every: Duration::from_secs(60) }
    }
}

impl Output {
    /// CSV in this file, with the defaults for all else.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), ..Self::default() }
    }

    /// Sets the time between checkpoints, unless the number is none.
    pub fn checkpoint_every_seconds(self, seconds: f64) -> Result<Self> {
        let refusal = |_| Error::input(message![Setting::CheckpointEvery, " needs a number of seconds from 0 up"]);
        Ok(Self { checkpoint_every: Duration::try_from_secs_f64(seconds).map_err(refusal)?, ..self })
    }

    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.path.iter().chain(&self.members)
    }

    /// Fails if it would overwrite a file that is being read.
    pub fn check_apart_from(&self, input: &Path) -> Result<()> {
        let Some(read) = input.canonicalize().ok().filter(|read| read.is_file()) else { return Ok(()) };
        if self.paths().any(|written| written.canonicalize().is_ok_and(|written| written == read)) {
            let name = input.display();
            return Err(Error::input(format!("{name} is the input, so it cannot be written to: choose another name")));
        }
        Ok(())
    }

    /// A warning for each of its files whose name promises another format.
    pub fn ending_warnings(&self) -> Vec<Note> {
        let written = if self.format == Format::Csv { "csv" } else { "jsonl" };
        self.paths().filter_map(|path| ending_warning(path, written)).collect()
    }
}

fn refuse_overwrite(path: &Path, why: &str) -> Error {
    Error::input(message![
        format!("{} {why}: choose another name, or overwrite it with ", path.display()),
        Setting::Force
    ])
}

pub struct Store {
    pub rows: Sink,
    pub members: Option<Sink>,
    pub record: RunRecord,
}

impl Store {
    /// Opens the files of a job. If it was begun or finished before, the record is the stored one, with its route.
    pub fn open(output: &Output, job: JobRecord, (route, axis): (&str, Option<usize>), warn: Warn<'_>) -> Result<Self> {
        let rows = Sink::claim(output.path.as_deref())?;
        if let Some(members) = &output.members {
            let own = |path: &Path| {
                ["", PARTIAL, ".lock", RunRecord::ENDING, RunRecord::PREVIOUS]
                    .iter()
                    .any(|ending| beside(&rows.name, ending) == path)
            };
            if members == Path::new("-") && rows.is_standard_output() || !is_stream(members) && own(&resolve(members)?)
            {
                return Err(Error::input(message![
                    Setting::Members,
                    " needs a file of its own, apart from the result"
                ]));
            }
        }
        let members = output.members.as_deref().map(|path| Sink::claim(Some(path))).transpose()?;
        let empty = Content { bytes: 0, sha256: hex(Sha256::new()) };
        let nearby = |sink: &Sink| {
            rows.name
                .parent()
                .and_then(|folder| sink.name.strip_prefix(folder).ok())
                .unwrap_or(&sink.name)
                .to_path_buf()
        };
        let record = RunRecord {
            version: VERSION,
            finished: false,
            job,
            route: route.into(),
            axis,
            negated: false,
            counts: Default::default(),
            not_covered: Vec::new(),
            result: empty.clone(),
            members: members.as_ref().map(|sink| (nearby(sink), empty)),
            runs: Vec::new(),
            done: Default::default(),
        };
        let mut store = Self { rows, members, record };
        match store.resume(warn) {
            Ok(true) => return Ok(store),
            Err(error) if !output.force => return Err(error),
            Ok(false) if !output.force => {
                let paths = store.sinks().filter_map(|sink| Some([sink.path()?.into(), sink.partial()])).flatten();
                paths
                    .into_iter()
                    .find(|path| has_content(path))
                    .map_or(Ok(()), |path| Err(refuse_overwrite(&path, "exists and is not this job's")))?;
            }
            _ => {}
        }
        // Records go first and come back last, so that none ever describes another job's rows.
        store.remove_records(&[RunRecord::PREVIOUS, RunRecord::ENDING])?;
        store.sinks().try_for_each(|sink| sink.open(None))?;
        store.checkpoint()?;
        Ok(store)
    }

    fn sinks(&mut self) -> impl Iterator<Item = &mut Sink> {
        std::iter::once(&mut self.rows).chain(&mut self.members)
    }

    pub fn write_headers(&mut self) -> Result<()> {
        let table = self.record.table();
        self.rows.write(&table.rows_header())?;
        self.members.iter_mut().try_for_each(|sink| sink.write(&table.members_header()))
    }

    pub fn is_resumable(&self) -> bool {
        self.rows.path().is_some()
    }

    fn remove_records(&self, endings: &[&str]) -> Result<()> {
        let mut paths =
            endings.iter().filter_map(|ending| Some(beside(self.rows.path()?, ending))).filter(|path| path.exists());
        paths.try_for_each(|path| fs::remove_file(&path).map_err(|cause| Error::file("remove", &path, &cause)))
    }

    /// Takes up the newest stored record that the files bear out. False if there is nothing to take up.
    fn resume(&mut self, warn: Warn<'_>) -> Result<bool> {
        let Some(path) = self.rows.path().map(Path::to_path_buf) else { return Ok(false) };
        let mut trouble: Option<String> = None;
        for ending in [RunRecord::ENDING, RunRecord::PREVIOUS] {
            let stored = match RunRecord::read(&beside(&path, ending)) {
                Ok(Some(stored)) => stored,
                Err(error) if error.kind() == ErrorKind::BadInput => return Err(error),
                other => {
                    trouble = trouble.or(other.err().map(|error| error.to_string()));
                    continue;
                }
            };
            if stored.finished && !path.exists() {
                return Ok(false);
            }
            let members_path = |record: &RunRecord| record.members.as_ref().map(|(path, _)| path.clone());
            if stored.job != self.record.job || members_path(&stored) != members_path(&self.record) {
                let which =
                    if stored.job.to_string() == self.record.job.to_string() { ", with other options" } else { "" };
                return Err(refuse_overwrite(&path, &format!("belongs to another job ({}{which})", stored.job)));
            }
            let contents: Vec<&Content> =
                std::iter::once(&stored.result).chain(stored.members.as_ref().map(|(_, content)| content)).collect();
            if stored.finished {
                if let Some((sink, _)) =
                    self.sinks().zip(contents).find(|(sink, content)| sink.path().is_some() && !content.is(&sink.name))
                {
                    return Err(refuse_overwrite(&sink.name, "was changed or removed after this job finished"));
                }
                self.remove_records(&[RunRecord::PREVIOUS])?;
            } else {
                let kept: Option<Vec<(Sha256, u64)>> = self
                    .sinks()
                    .zip(contents)
                    .map(|(sink, content)| Some((sink.holds(content)?, content.bytes)))
                    .collect();
                let Some(kept) = kept else {
                    trouble = trouble.or(Some(format!("the files of {} do not match the checkpoint", path.display())));
                    continue;
                };
                if ending == RunRecord::PREVIOUS {
                    if let Some(trouble) = &trouble {
                        warn(format!("{trouble}; going back to the checkpoint before").into());
                    }
                    self.remove_records(&[RunRecord::ENDING])?;
                }
                self.sinks().zip(kept).try_for_each(|(sink, kept)| sink.open(Some(kept)))?;
            }
            self.record = stored;
            return Ok(true);
        }
        trouble.map_or(Ok(false), |trouble| {
            let advice = ", and no earlier checkpoint is usable: restore the files, or start again with ";
            Err(Error::failure(message![trouble, advice, Setting::Force]))
        })
    }

    /// Makes all that was written durable, and then records it.
    pub fn checkpoint(&mut self) -> Result<()> {
        self.record.result = self.rows.sync()?;
        if let (Some(sink), Some((_, content))) = (&mut self.members, &mut self.record.members) {
            *content = sink.sync()?;
        }
        self.rows.path().map_or(Ok(()), |path| self.record.save(path))
    }

    pub fn finish(&mut self) -> Result<()> {
        self.checkpoint()?;
        self.members.iter_mut().chain([&mut self.rows]).try_for_each(Sink::publish)?;
        self.record.finished = true;
        self.rows.path().map_or(Ok(()), |path| self.record.save(path))?;
        self.remove_records(&[RunRecord::PREVIOUS])
    }
}

//! The files of a search: locked, written as `FILE.partial`, checkpointed, and renamed only when finished.

use super::record::{Content, JobRecord, RunRecord, beside, hex, sync_folder};
use super::rows::Format;
use crate::error::{Error, ErrorKind, Result};
use sha2::{Digest, Sha256};
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

const PARTIAL: &str = ".partial";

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
}

/// The absolute path with links followed, so that every spelling of a file gets the same lock.
pub fn resolve(path: &Path) -> Result<PathBuf> {
    let in_folder = || {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Ok(folder.canonicalize()?.join(path.file_name().ok_or(std::io::ErrorKind::IsADirectory)?))
    };
    let resolved = path.canonicalize().or_else(|_| in_folder()).and_then(|resolved| {
        if resolved.is_dir() { Err(std::io::ErrorKind::IsADirectory.into()) } else { Ok(resolved) }
    });
    resolved.map_err(|cause| Error::file("write", path, &cause))
}

/// Whether the path is a pipe or a device, which can only be streamed to.
fn is_stream(path: &Path) -> bool {
    path.starts_with("/dev/fd")
        || path == Path::new("/dev/stdout")
        || path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

pub fn has_content(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.len() > 0)
}

pub fn refuse_overwrite(path: &Path, why: &str) -> Error {
    Error::input(format!("{} {why}: choose another name, or overwrite it with --force", path.display()))
}

/// Held while a file is written. The system releases it when the process dies.
struct Lock(PathBuf, #[expect(dead_code, reason = "the open file is the lock")] File);

impl Lock {
    fn take(target: &Path) -> Result<Self> {
        let path = beside(target, ".lock");
        let failed = |cause: std::io::Error| Error::file("lock", &path, &cause);
        loop {
            let file = OpenOptions::new().append(true).create(true).open(&path).map_err(failed)?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    return Err(Error::input(format!(
                        "another process is writing {}: wait for it, or choose another name",
                        target.display()
                    )));
                }
                Err(TryLockError::Error(cause)) => return Err(failed(cause)),
                // The holder before may have removed the file after it was opened here.
                Ok(()) if is_same_file(&file, &path) => return Ok(Self(path, file)),
                Ok(()) => {}
            }
        }
    }
}

#[cfg(unix)]
fn is_same_file(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), path.metadata()), (Ok(open), Ok(named)) if open.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_same_file(_: &File, path: &Path) -> bool {
    path.exists()
}

impl Drop for Lock {
    fn drop(&mut self) {
        if !has_content(&self.0) {
            let _ = fs::remove_file(&self.0);
        }
    }
}

/// One output: a locked regular file, or a stream.
pub struct Sink {
    name: PathBuf,
    lock: Option<Lock>,
    file: Option<BufWriter<File>>,
    hash: Sha256,
    bytes: u64,
}

impl Sink {
    /// Claims a path, or standard output, without changing it yet.
    fn claim(path: Option<&Path>) -> Result<Self> {
        let mut sink = Self { name: "standard output".into(), lock: None, file: None, hash: Sha256::new(), bytes: 0 };
        match path.filter(|&path| path != Path::new("-")) {
            Some(path) if is_stream(path) => {
                let file =
                    OpenOptions::new().append(true).open(path).map_err(|cause| Error::file("write", path, &cause))?;
                (sink.name, sink.file) = (path.into(), Some(BufWriter::new(file)));
            }
            Some(path) => {
                sink.name = resolve(path)?;
                sink.lock = Some(Lock::take(&sink.name)?);
            }
            None => {}
        }
        Ok(sink)
    }

    fn path(&self) -> Option<&Path> {
        self.lock.as_ref().map(|_| self.name.as_path())
    }

    fn partial(&self) -> PathBuf {
        beside(&self.name, PARTIAL)
    }

    fn failed(&self, cause: std::io::Error) -> Error {
        Error::file("write", &self.name, &cause)
    }

    /// The state of the hash, if the work so far is in the partial file, or was renamed just before a crash.
    fn holds(&self, content: &Content) -> Option<Sha256> {
        match has_content(&self.name) {
            true => content.is(&self.name).then(|| content.begins(&self.name))?,
            false => content.begins(&self.partial()),
        }
    }

    /// Goes on after the given bytes, or starts afresh.
    fn open(&mut self, kept: Option<(Sha256, u64)>) -> Result<()> {
        if self.lock.is_none() {
            return Ok(());
        }
        let is_renamed = kept.is_some() && has_content(&self.name);
        (self.hash, self.bytes) = kept.unwrap_or_default();
        let open = || {
            match is_renamed {
                true => fs::rename(&self.name, self.partial())?,
                false if self.name.exists() => fs::remove_file(&self.name)?,
                false => {}
            }
            let file = OpenOptions::new().append(true).create(true).open(self.partial())?;
            file.set_len(self.bytes).map(|()| file)
        };
        self.file = Some(BufWriter::with_capacity(1 << 16, open().map_err(|cause| self.failed(cause))?));
        Ok(())
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        if self.lock.is_some() {
            self.hash.update(text);
        }
        self.bytes += text.len() as u64;
        let written = match &mut self.file {
            Some(file) => file.write_all(text.as_bytes()),
            None => std::io::stdout().write_all(text.as_bytes()),
        };
        written.map_err(|cause| self.failed(cause))
    }

    pub fn is_empty(&self) -> bool {
        self.bytes == 0
    }

    fn sync(&mut self) -> Result<Content> {
        let is_regular = self.lock.is_some();
        let synced = self.file.as_mut().map_or(Ok(()), |file| {
            file.flush().and_then(|()| if is_regular { file.get_ref().sync_data() } else { Ok(()) })
        });
        synced.map_err(|cause| self.failed(cause))?;
        Ok(Content { bytes: self.bytes, sha256: hex(self.hash.clone()) })
    }

    fn publish(&mut self) -> Result<()> {
        self.file = None;
        let Some(path) = self.path() else { return Ok(()) };
        fs::rename(self.partial(), path).map_err(|cause| self.failed(cause))?;
        sync_folder(path);
        Ok(())
    }
}

pub struct Store {
    pub rows: Sink,
    pub members: Option<Sink>,
    pub record: RunRecord,
}

impl Store {
    /// Opens the files of a job. The record is the stored one if the job was begun or finished before.
    pub fn open(output: &Output, job: JobRecord, route: &str, note: &dyn Fn(&str)) -> Result<Self> {
        let rows = Sink::claim(output.path.as_deref())?;
        if let Some(members) = &output.members {
            let own = |path: &Path| {
                ["", PARTIAL, ".lock", RunRecord::ENDING, RunRecord::PREVIOUS]
                    .iter()
                    .any(|ending| beside(&rows.name, ending) == path)
            };
            if members == Path::new("-") && rows.file.is_none() && rows.lock.is_none()
                || !is_stream(members) && own(&resolve(members)?)
            {
                return Err(Error::input("--members needs a file of its own, apart from the result"));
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
            finished: false,
            job,
            route: route.into(),
            counts: Default::default(),
            result: empty.clone(),
            members: members.as_ref().map(|sink| (nearby(sink), empty)),
            runs: Vec::new(),
            done: Default::default(),
        };
        let mut store = Self { rows, members, record };
        match store.resume(note) {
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

    pub fn is_resumable(&self) -> bool {
        self.rows.path().is_some()
    }

    fn remove_records(&self, endings: &[&str]) -> Result<()> {
        let mut paths =
            endings.iter().filter_map(|ending| Some(beside(self.rows.path()?, ending))).filter(|path| path.exists());
        paths.try_for_each(|path| fs::remove_file(&path).map_err(|cause| Error::file("remove", &path, &cause)))
    }

    /// Takes up the newest stored record that the files bear out. False if there is nothing to take up.
    fn resume(&mut self, note: &dyn Fn(&str)) -> Result<bool> {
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
            if stored.job != self.record.job
                || members_path(&stored) != members_path(&self.record)
                || (!stored.finished && stored.route != self.record.route)
            {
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
                    trouble
                        .iter()
                        .for_each(|trouble| note(&format!("warning: {trouble}; going back to the checkpoint before")));
                    self.remove_records(&[RunRecord::ENDING])?;
                }
                self.sinks().zip(kept).try_for_each(|(sink, kept)| sink.open(Some(kept)))?;
            }
            self.record = stored;
            return Ok(true);
        }
        trouble.map_or(Ok(false), |trouble| {
            Err(Error::failure(format!(
                "{trouble}, and no earlier checkpoint is usable: restore the files, or start again with --force"
            )))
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

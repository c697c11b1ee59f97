//! One output. A regular file is written as `FILE.partial`, and renamed only when it is finished.

use super::lock::Lock;
use super::record::{Content, beside, sync_folder};
use crate::error::{Error, Result};
use crate::text::hex;
use sha2::{Digest, Sha256};
use std::fs::{self, File, OpenOptions};
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub const PARTIAL: &str = ".partial";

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
pub fn is_stream(path: &Path) -> bool {
    path.starts_with("/dev/fd")
        || path == Path::new("/dev/stdout")
        || path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

pub fn has_content(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.len() > 0)
}

/// A locked regular file, or a stream.
pub struct Sink {
    pub name: PathBuf,
    lock: Option<Lock>,
    file: Option<BufWriter<File>>,
    hash: Sha256,
    bytes: u64,
}

impl Sink {
    /// Claims a path, or standard output, without changing it yet.
    pub fn claim(path: Option<&Path>) -> Result<Self> {
        let mut sink = Self { name: "standard output".into(), lock: None, file: None, hash: Sha256::new(), bytes: 0 };
        match path.filter(|&path| path != Path::new("-")) {
            Some(path) if is_stream(path) => {
                let file =
                    OpenOptions::new().append(true).open(path).map_err(|cause| Error::file("write", path, &cause))?;
                sink.name = path.into();
                sink.file = Some(BufWriter::new(file));
            }
            Some(path) => {
                sink.name = resolve(path)?;
                sink.lock = Some(Lock::take(&sink.name)?);
            }
            None => {}
        }
        Ok(sink)
    }

    pub fn path(&self) -> Option<&Path> {
        self.lock.as_ref().map(|_| self.name.as_path())
    }

    pub fn partial(&self) -> PathBuf {
        beside(&self.name, PARTIAL)
    }

    fn failed(&self, cause: std::io::Error) -> Error {
        Error::file("write", &self.name, &cause)
    }

    /// The state of the hash, if the work so far is in the partial file, or was renamed just before a crash.
    pub fn holds(&self, content: &Content) -> Option<Sha256> {
        match has_content(&self.name) {
            true => content.is(&self.name).then(|| content.begins(&self.name))?,
            false => content.begins(&self.partial()),
        }
    }

    /// Goes on after the given bytes, or starts afresh.
    pub fn open(&mut self, kept: Option<(Sha256, u64)>) -> Result<()> {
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
            // Windows truncates no file that is open only to append.
            let mut file = OpenOptions::new().write(true).create(true).truncate(false).open(self.partial())?;
            file.set_len(self.bytes)?;
            file.seek(SeekFrom::End(0)).map(|_| file)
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

    pub fn is_standard_output(&self) -> bool {
        self.file.is_none() && self.lock.is_none()
    }

    pub fn is_empty(&self) -> bool {
        self.bytes == 0
    }

    pub fn sync(&mut self) -> Result<Content> {
        let is_regular = self.lock.is_some();
        let synced = self.file.as_mut().map_or(Ok(()), |file| {
            file.flush().and_then(|()| if is_regular { file.get_ref().sync_data() } else { Ok(()) })
        });
        synced.map_err(|cause| self.failed(cause))?;
        Ok(Content { bytes: self.bytes, sha256: hex(self.hash.clone()) })
    }

    pub fn publish(&mut self) -> Result<()> {
        self.file = None;
        let Some(path) = self.path() else { return Ok(()) };
        fs::rename(self.partial(), path).map_err(|cause| self.failed(cause))?;
        sync_folder(path);
        Ok(())
    }
}

//! Keeps two processes from writing one file.

use super::record::beside;
use super::sink::has_content;
use crate::error::{Error, Result};
use std::fs::{self, File, OpenOptions, TryLockError};
use std::path::{Path, PathBuf};

/// Held while a file is written. The system releases it when the process dies.
pub struct Lock(PathBuf, #[expect(dead_code, reason = "the open file is the lock")] File);

impl Lock {
    pub fn take(target: &Path) -> Result<Self> {
        let path = beside(target, ".lock");
        let failed = |cause: std::io::Error| Error::file("lock", &path, &cause);
        loop {
            // Windows locks no handle that is open only to append.
            let file =
                OpenOptions::new().read(true).write(true).create(true).truncate(false).open(&path).map_err(failed)?;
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

//! Files that are packed by gzip, and the limit on what any packed file may unpack to.

use crate::error::{Error, Result};
use flate2::read::MultiGzDecoder;
use std::io::{self, Cursor, Read};

pub const GZIP_MARK: &[u8] = b"\x1f\x8b";

/// Any file may unpack to this size.
const FREE_BYTES: u64 = 64 << 20;
/// A larger one may grow by this factor. Tables shrink 3 to 20 times.
const MAX_GROWTH: u64 = 50;

/// How many more bytes a packed file may unpack to.
pub struct UnpackingLimit(u64);

impl UnpackingLimit {
    pub fn for_file(packed: &[u8]) -> Self {
        Self(FREE_BYTES.max(MAX_GROWTH * packed.len() as u64))
    }

    pub fn spend(&mut self, bytes: u64) -> Result<()> {
        self.0 = self.0.checked_sub(bytes).ok_or_else(|| {
            Error::input(format!(
                "the file is too large once unpacked: the limit is {} MB, or {MAX_GROWTH} times its size if that is \
                 more; unpack it yourself, or save it as CSV",
                FREE_BYTES >> 20
            ))
        })?;
        Ok(())
    }

    /// Unpacks a stream and keeps none of it, since the size that a file declares may be false.
    pub fn measure(&mut self, stream: impl Read) -> Result<()> {
        let length = io::copy(&mut stream.take(self.0 + 1), &mut io::sink()).map_err(damaged)?;
        self.spend(length)
    }
}

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the file cannot be unpacked, and may be damaged or cut short: {cause}"))
}

/// The content of a gzip file, which is known to be whole and within the limit.
pub fn gunzip(packed: Vec<u8>) -> Result<impl Read> {
    UnpackingLimit::for_file(&packed).measure(MultiGzDecoder::new(&packed[..]))?;
    Ok(MultiGzDecoder::new(Cursor::new(packed)))
}

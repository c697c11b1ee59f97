//! GPU drivers do not survive a fork: the child has their locks, and none of their threads.

use dedekind::{Error, ErrorKind, Result};
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;

/// The process that loaded the drivers, or 0.
static OWNER: AtomicU32 = AtomicU32::new(0);

/// To be called before any driver is used. Fails if this process was forked from one that had used them.
pub fn claim_drivers() -> Result<()> {
    let this = std::process::id();
    match OWNER.compare_exchange(0, this, SeqCst, SeqCst) {
        Err(owner) if owner != this => Err(Error::new(
            ErrorKind::Failure,
            "this process was forked from one that had loaded the GPU drivers, so it cannot use them: start it by \
             multiprocessing.get_context('spawn'), or choose backend='cpu'",
        )),
        _ => Ok(()),
    }
}

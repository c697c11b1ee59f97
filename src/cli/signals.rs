//! Turns signals into a wish to stop, so that a search can save its checkpoint.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

/// The exit status after a signal.
pub const INTERRUPTED: u8 = 130;

static STOP: AtomicBool = AtomicBool::new(false);

pub fn should_stop() -> bool {
    STOP.load(SeqCst)
}

/// Catches SIGINT, SIGTERM and SIGHUP, except those that the parent chose to ignore, as `nohup` does.
/// Only a second SIGINT quits at once: schedulers and shells often send the others twice.
#[cfg(unix)]
pub fn catch() -> std::io::Result<()> {
    use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    // A script ignores both of these for a job that it starts with `&`, to shield it from the keyboard alone.
    let is_in_background = unix::is_ignored(SIGINT) && unix::is_ignored(SIGQUIT);
    unix::IGNORES_KEYBOARD.store(is_in_background, SeqCst);
    let is_wanted = |&signal: &libc::c_int| !unix::is_ignored(signal) || signal == SIGINT && is_in_background;
    [SIGINT, SIGTERM, SIGHUP].into_iter().filter(is_wanted).try_for_each(unix::handle)
}

#[cfg(unix)]
mod unix {
    use super::{AtomicBool, INTERRUPTED, STOP, SeqCst};
    use libc::{c_int, c_void, sigaction, siginfo_t};

    pub static IGNORES_KEYBOARD: AtomicBool = AtomicBool::new(false);

    pub fn is_ignored(signal: c_int) -> bool {
        // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
        unsafe {
            let mut current: sigaction = std::mem::zeroed();
            sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
        }
    }

    extern "C" fn on_signal(signal: c_int, origin: *mut siginfo_t, _: *mut c_void) {
        // SAFETY: with SA_SIGINFO the system passes a valid pointer. A signal from the terminal has no sender.
        let is_from_keyboard = signal == libc::SIGINT && unsafe { (*origin).si_pid() } == 0;
        if is_from_keyboard && IGNORES_KEYBOARD.load(SeqCst) {
            return;
        }
        if STOP.swap(true, SeqCst) && signal == libc::SIGINT {
            // SAFETY: `_exit` may be called in a signal handler.
            unsafe { libc::_exit(INTERRUPTED.into()) }
        }
    }

    pub fn handle(signal: c_int) -> std::io::Result<()> {
        // SAFETY: all zeros are a valid `sigaction`. The handler has the type that SA_SIGINFO calls for, and only
        // touches atomics or exits.
        let status = unsafe {
            let mut action: sigaction = std::mem::zeroed();
            action.sa_sigaction = on_signal as *const () as libc::sighandler_t;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
            sigaction(signal, &action, std::ptr::null_mut())
        };
        if status == 0 { Ok(()) } else { Err(std::io::Error::last_os_error()) }
    }
}

/// Catches Ctrl-C and Ctrl-Break. The second quits at once.
#[cfg(not(unix))]
pub fn catch() -> std::io::Result<()> {
    let on_signal = || {
        if STOP.swap(true, SeqCst) {
            std::process::exit(INTERRUPTED.into());
        }
    };
    ctrlc::set_handler(on_signal).map_err(std::io::Error::other)
}

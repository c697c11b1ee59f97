//! The `dedekind` command.

#![warn(clippy::undocumented_unsafe_blocks)]

mod cli;

fn main() -> std::process::ExitCode {
    if std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // Mesa's layer for choosing a display's GPU prints an "error" without that variable, and is of no use here.
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    let code = cli::run(std::env::args_os().collect());
    #[cfg(unix)]
    hurry_exit(code);
    code.into()
}

/// At exit, the library waits for a shader that is still being compiled. Nobody needs it now, so that is cut short.
#[cfg(unix)]
fn hurry_exit(code: u8) {
    drop(std::io::Write::flush(&mut std::io::stdout()));
    drop(std::thread::Builder::new().spawn(move || {
        std::thread::sleep(std::time::Duration::from_millis(50));
        // SAFETY: all files are closed and the output is flushed. `_exit` may be called from any thread at any time.
        unsafe { libc::_exit(code.into()) }
    }));
}

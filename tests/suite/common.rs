use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub const BACKENDS: [&str; 2] = ["--backend cpu", "--backend gpu"];

/// A search that no machine finishes, for tests that must meet it at work.
pub const ENDLESS_SEARCH: &str = "search --family selmer --n 2..2e5 --primes 1e18 --backend cpu";

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Outcome {
    /// The route that the summary of a search names.
    pub fn route(&self) -> &str {
        self.err.lines().find_map(|line| line.strip_prefix("route: ")).expect("a summary")
    }
}

/// A scratch folder in which to run commands.
pub struct Folder(tempfile::TempDir);

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn fixture(name: &str) -> String {
    std::fs::read_to_string(project("tests/fixtures").join(name)).unwrap()
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// A shell script, with `dedekind` on the path.
    pub fn shell(&self, script: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_dedekind")).parent().unwrap();
        let mut command = Command::new("bash");
        command.args(["-c", script]).current_dir(self.0.path()).stdin(Stdio::null());
        command.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
        command
    }

    pub fn script(&self, script: &str) -> Outcome {
        let output = self.shell(script).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked") && !err.contains('\u{1b}'), "{script}: {err}");
        Outcome { code: output.status.code().unwrap_or(-1), out, err }
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.script(&format!("dedekind {arguments}"))
    }

    /// A command that must succeed, and with no help from the CPU if it asked for the GPU.
    pub fn ok(&self, arguments: &str) -> Outcome {
        let outcome = self.run(arguments);
        assert!(outcome.code == 0 && !outcome.err.contains("GPU batch"), "{arguments}: {}", outcome.err);
        assert!(!outcome.err.contains("cannot be trusted"), "{arguments}: {}", outcome.err);
        outcome
    }

    /// Sends a signal to a search into `out.csv`, after a checkpoint and before its end, and returns its exit status.
    /// However fast the search is, it cannot end first: it waits to write its first line of progress to a full socket.
    pub fn interrupt(&self, search: &str, signal: &str) -> Option<i32> {
        let (mut log, mut full) = UnixStream::pair().unwrap();
        full.set_nonblocking(true).unwrap();
        while full.write(b"\n").is_ok() {}
        full.set_nonblocking(false).unwrap();
        let command = format!("exec dedekind {search} --backend cpu --output out.csv --checkpoint-every 0");
        let mut child = self.shell(&command).stderr(OwnedFd::from(full)).spawn().unwrap();
        self.wait_for("out.csv.run.json.prev", &mut child);
        self.script(&format!("kill -{signal} {}", child.id()));
        let mut said = String::new();
        log.read_to_string(&mut said).unwrap();
        assert!(said.trim_start().starts_with("progress:"), "{search}: {}", said.trim_start());
        child.wait().unwrap().code()
    }

    /// Waits until a running command has made a file. The limit on the wait only ends a test that would hang.
    pub fn wait_for(&self, name: &str, child: &mut Child) {
        let deadline = Instant::now() + Duration::from_secs(600);
        while !self.path(name).exists() {
            assert!(child.try_wait().unwrap().is_none(), "the command ended without {name}");
            if Instant::now() > deadline {
                child.kill().unwrap();
                panic!("the command hangs before {name}");
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    pub fn fails(&self, arguments: &str, code: i32, cause: &str) {
        let outcome = self.run(arguments);
        assert!(
            outcome.code == code && outcome.err.contains(cause),
            "{arguments}: exit {}, {}",
            outcome.code,
            outcome.err
        );
    }
}

pub fn output(arguments: &str) -> String {
    Folder::new().ok(arguments).out
}

pub fn json(arguments: &str) -> serde_json::Value {
    serde_json::from_str(&output(&format!("{arguments} --format json"))).unwrap()
}

/// The output of a search, which must be the same on both backends.
pub fn search(arguments: &str) -> String {
    let [cpu, gpu] = BACKENDS.map(|backend| output(&format!("search {arguments} {backend}")));
    assert!(cpu == gpu, "the backends differ on {arguments}");
    cpu
}

/// The lines of a CSV without quoted commas, less the named columns.
pub fn without(csv: &str, dropped: &[&str]) -> Vec<String> {
    let keep: Vec<bool> = csv.lines().next().unwrap().split(',').map(|name| !dropped.contains(&name)).collect();
    let trim = |line: &str| {
        line.split(',').zip(&keep).filter(|(_, keep)| **keep).map(|(cell, _)| cell).collect::<Vec<_>>().join(",")
    };
    csv.lines().map(trim).collect()
}

/// The lines that a PARI/GP script prints, with `tests/pari/oracle.gp` loaded.
pub fn pari(script: &str) -> Vec<String> {
    let mut gp = Command::new("gp");
    gp.args(["-q", "-f", "-s", "256M"]).arg(project("tests/pari/oracle.gp"));
    let mut child = gp
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("tests/run.sh installs PARI/GP");
    let (mut input, script) = (child.stdin.take().unwrap(), format!("{script}\n"));
    std::thread::spawn(move || input.write_all(script.as_bytes()));
    let output = child.wait_with_output().unwrap();
    assert!(output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect()
}

/// Marsaglia's xorshift. `DEDEKIND_TEST_SEED` varies every seeded test of this suite.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        let extra: u64 = std::env::var("DEDEKIND_TEST_SEED").map_or(0, |text| text.parse().unwrap());
        Self((seed + (extra << 16)).wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1)
    }

    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        for shift in [13, -7, 17] {
            self.0 ^= if shift > 0 { self.0 << shift } else { self.0 >> -shift };
        }
        low + (self.0 >> 1) as i64 % (high - low + 1)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0, choices.len() as i64 - 1) as usize]
    }
}

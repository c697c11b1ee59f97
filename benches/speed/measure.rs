//! Runs a program and measures it.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::Instant;

/// Short runs are repeated, and the quickest counts.
const REPEATS: usize = 3;
const SHORT_SECONDS: f64 = 6.0;

#[derive(Clone, Copy)]
pub struct Cost {
    /// User and system time of all threads.
    pub cpu: f64,
    pub wall: f64,
    pub megabytes: f64,
}

impl Cost {
    /// The seconds of a run on the GPU backend. A real GPU works while the CPU waits, so only wall time means anything.
    pub fn of_device(self) -> f64 {
        if dedekind::Adapter::all().first().is_some_and(|adapter| adapter.is_hardware) { self.wall } else { self.cpu }
    }
}

pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

pub struct Bench(tempfile::TempDir);

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Prints one line of the table.
pub fn report(work: &str, value: f64, unit: &str, detail: &str, target: Target) {
    let (text, is_met) = match target {
        Target::AtLeast(bound) => (format!("at least {bound}{unit}"), value >= bound),
        Target::AtMost(bound) => (format!("at most {bound}{unit}"), value <= bound),
        Target::None => (String::new(), true),
    };
    let digits = if value < 10.0 { 2 } else { 0 };
    let detail = if detail.is_empty() { String::new() } else { format!(" ({detail})") };
    println!("| {work} | {value:.digits$}{unit}{detail} | {text}{} |", if is_met { "" } else { ": missed" });
}

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a scratch folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// What the last program printed.
    pub fn output(&self) -> String {
        std::fs::read_to_string(self.path("stdout")).expect("the output")
    }

    /// The named columns of the CSV that the last program printed, without its header.
    pub fn columns(&self, wanted: &[&str]) -> Vec<String> {
        let text = self.output();
        let header: Vec<&str> = text.lines().next().expect("a header").split(',').collect();
        let pick = |line: &str| {
            line.split(',')
                .zip(&header)
                .filter(|(_, name)| wanted.contains(name))
                .map(|(cell, _)| cell)
                .collect::<Vec<_>>()
                .join(",")
        };
        text.lines().skip(1).map(pick).collect()
    }

    /// The line of the last summary that starts with this.
    pub fn summary_line(&self, start: &str) -> Option<String> {
        std::fs::read_to_string(self.path("stderr"))
            .ok()?
            .lines()
            .find(|line| line.starts_with(start))
            .map(String::from)
    }

    /// The number before some words in the last summary.
    pub fn figure_before(&self, words: &str) -> f64 {
        let summary = std::fs::read_to_string(self.path("stderr")).expect("the summary");
        summary.split_once(words).and_then(|(text, _)| text.rsplit(' ').next()?.parse().ok()).expect("the figure")
    }

    fn start(&self, command: &mut Command) -> Child {
        let [out, err] = ["stdout", "stderr"].map(|name| File::create(self.path(name)).expect("a scratch file"));
        command
            .current_dir(self.0.path())
            .stdout(out)
            .stderr(err)
            .spawn()
            .expect("benches/run.sh installs the baselines")
    }

    pub fn once(&self, command: &mut Command) -> Cost {
        let (started, id) = (Instant::now(), self.start(command).id());
        let mut status = 0;
        // SAFETY: zero is a valid `rusage`, the pointers are to live values, and nothing else waits for this child.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::wait4(id as libc::pid_t, &mut status, 0, &mut usage);
            usage
        };
        let (wall, notes) =
            (started.elapsed().as_secs_f64(), std::fs::read_to_string(self.path("stderr")).unwrap_or_default());
        assert!(status == 0 && !notes.contains("warning") && !notes.contains("***"), "{command:?}: {notes}");
        let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
        let megabytes = usage.ru_maxrss as f64 / if cfg!(target_os = "macos") { 1048576.0 } else { 1024.0 };
        Cost { cpu: seconds(usage.ru_utime) + seconds(usage.ru_stime), wall, megabytes }
    }

    pub fn best(&self, command: &mut Command) -> Cost {
        let first = self.once(command);
        let repeats = if first.wall < SHORT_SECONDS { REPEATS } else { 1 };
        (1..repeats).map(|_| self.once(command)).fold(first, |a, b| Cost {
            cpu: a.cpu.min(b.cpu),
            wall: a.wall.min(b.wall),
            megabytes: a.megabytes.max(b.megabytes),
        })
    }

    /// Builds `benches/NAME.c` with FLINT and GMP, and returns the program.
    pub fn compile(&self, name: &str) -> PathBuf {
        let source = project(&format!("benches/{name}.c"));
        self.once(Command::new("cc").args(["-O2", "-o", name]).arg(source).args(["-lflint", "-lgmp"]));
        self.path(name)
    }

    /// `dedekind search` with arguments that hold no spaces, writing to standard output.
    pub fn search(&self, arguments: &str) -> Cost {
        self.best(&mut search_command(arguments))
    }

    /// A call of a function in `benches/baselines.gp`.
    pub fn pari(&self, call: &str) -> Cost {
        std::fs::write(self.path("call.gp"), format!("{call}\nquit\n")).expect("a scratch file");
        self.once(
            Command::new("gp")
                .args(["-q", "-f", "-s", "1G"])
                .arg(project("benches/baselines.gp"))
                .arg("call.gp")
                .stdin(std::process::Stdio::null()),
        )
    }
}

pub fn search_command(arguments: &str) -> Command {
    job_command("search", arguments)
}

pub fn job_command(name: &str, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dedekind"));
    command.args([name, "--verbose"]).args(arguments.split_whitespace());
    command
}

/// Seeded coefficients in -size..=size, by Knuth's linear congruential generator.
pub fn coefficients(size: i64) -> impl FnMut() -> i64 {
    let mut state = 1u64;
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as i64 % (2 * size + 1) - size
    }
}

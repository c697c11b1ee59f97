//! The options that choose a device, and `selftest`.

use super::terminal::{print, say};
use dedekind::{Backend, Error, ErrorKind, Hardware, Result};

#[derive(Clone, Copy, clap::ValueEnum)]
enum BackendName {
    /// As `both` if there is a hardware GPU, else the CPU alone
    Auto,
    /// Any adapter, even a software one
    Gpu,
    /// The CPU alone
    Cpu,
    /// The CPU and every hardware GPU, or else any adapter, by their measured rates
    Both,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Hardware")]
pub struct Options {
    /// Where the kernels run
    #[arg(long, value_enum, default_value = "auto", ignore_case = true)]
    backend: BackendName,
    /// The adapter, by its number or part of its name in `dedekind devices`
    #[arg(long)]
    device: Option<String>,
    /// CPU threads [default: all cores, or those of a Slurm task]
    #[arg(long, value_name = "COUNT")]
    threads: Option<usize>,
    /// Keep the shaders to 32-bit integers
    #[arg(long)]
    no_int64: bool,
}

impl Options {
    pub fn hardware(&self) -> Hardware {
        let mut hardware = Hardware::new(match self.backend {
            BackendName::Auto => Backend::Auto,
            BackendName::Gpu => Backend::Gpu,
            BackendName::Cpu => Backend::Cpu,
            BackendName::Both => Backend::Both,
        });
        hardware.device = self.device.clone();
        hardware.threads = self.threads;
        hardware.without_int64 = self.no_int64;
        hardware
    }

    pub fn self_test(&self) -> Result<()> {
        let results = self.hardware().self_test()?;
        for result in &results {
            print(format_args!(
                "{}: {}\n",
                result.name,
                result.failure.as_ref().map_or("ok".into(), |why| format!("FAILED: {why}"))
            ))?;
        }
        match results.iter().filter(|result| result.failure.is_some()).count() {
            0 => say(format_args!("all {} checks passed", results.len())),
            failed => {
                return Err(Error::new(
                    ErrorKind::Failure,
                    format!("{failed} of {} checks failed: do not trust this device", results.len()),
                ));
            }
        }
        Ok(())
    }
}

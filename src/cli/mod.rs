//! The command line: one file for each command, and no mathematics.

mod classes;
mod conditions;
mod hardware;
mod job;
mod json;
mod listings;
mod members;
mod merge;
mod one_field;
mod plot;
mod search;
mod signals;
mod subject;
mod terminal;
mod verify;

use clap::{CommandFactory, Parser, Subcommand};
use dedekind::{Error, ErrorKind, Result};
use one_field::{basis, criterion, field, galois, generator, ideal, monogenic, newton, split};
use std::ffi::OsString;

const EXAMPLES: &str = "\
Examples:
  dedekind search selmer --n 2..500
  dedekind search 'T^4 + a*T + b' --param a=-9..9 --param b=1..9 --primes all
  dedekind members 'T^4 + a*T + b' --param a=-9..9 --param b=1..9 --with field-discriminant,galois
  dedekind field 'T^3 - T^2 - 2*T - 8' --explain

Exit status: 0 when finished, 1 on failure, 2 on bad input, 130 when interrupted.";

/// Finds the primes that divide the index [O_K : Z[α]] in families of polynomials, and explains any one number field
#[derive(Parser)]
#[command(name = "dedekind", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Search(Box<search::Command>),
    Members(Box<members::Command>),
    Classes(classes::Command),
    Conditions(conditions::Command),
    Field(field::Command),
    Galois(galois::Command),
    Monogenic(monogenic::Command),
    Split(split::Command),
    Ideal(ideal::Command),
    Basis(basis::Command),
    Generator(generator::Command),
    Newton(newton::Command),
    Criterion(criterion::Command),
    Verify(verify::Command),
    Merge(merge::Command),
    Plot(plot::Command),
    /// Run known and planted hits through the kernels on the chosen device
    #[command(after_help = "Example:\n  dedekind selftest --backend gpu")]
    Selftest(hardware::Options),
    /// List the named families
    Families,
    /// List the GPU adapters
    Devices,
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  dedekind completions bash > dedekind.bash")]
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print the man page of dedekind, or of one command
    #[command(after_help = "Example:\n  dedekind man search > dedekind-search.1")]
    Man {
        command: Option<String>,
    },
}

fn bad_input(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::BadInput, message)
}

/// A polynomial may begin with a minus sign. A space in front keeps it from being taken for an option.
fn shield_polynomials(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let command = arguments.get(1).and_then(|command| command.to_str()).unwrap_or_default();
    let is_of_field = ["field", "galois", "monogenic", "split", "ideal", "basis", "generator", "newton", "criterion"]
        .contains(&command);
    let is_of_family = ["search", "members", "classes", "conditions"].contains(&command);
    for argument in &mut arguments {
        let Some(text) = argument.to_str() else { continue };
        let has_minus = text.starts_with('-') && !text.starts_with("--") && text != "-h";
        // Those commands have short options, and ranges that begin with a minus.
        let is_family = text.contains(['^', '*']) && text.contains(char::is_alphabetic) && !text.contains("..");
        if has_minus && (is_of_field || is_of_family && is_family) {
            *argument = format!(" {text}").into();
        }
    }
    arguments
}

/// wgpu reports some losses of a device by panicking. The library catches that, and gives its own warning.
fn silence_lost_devices() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("wgpu")) {
            report(panic);
        }
    }));
}

/// Runs a command line, and returns the exit status. The Python package compiles this folder too, for its own command.
pub fn run(arguments: Vec<OsString>) -> u8 {
    silence_lost_devices();
    let outcome = match Arguments::parse_from(shield_polynomials(arguments)).command {
        Command::Search(command) => command.run(),
        Command::Members(command) => command.run(),
        Command::Classes(command) => command.run(),
        Command::Conditions(command) => command.run(),
        Command::Field(command) => command.run(),
        Command::Galois(command) => command.run(),
        Command::Monogenic(command) => command.run(),
        Command::Split(command) => command.run(),
        Command::Ideal(command) => command.run(),
        Command::Basis(command) => command.run(),
        Command::Generator(command) => command.run(),
        Command::Newton(command) => command.run(),
        Command::Criterion(command) => command.run(),
        Command::Verify(command) => command.run(),
        Command::Merge(command) => command.run(),
        Command::Plot(command) => command.run(),
        Command::Selftest(options) => options.self_test(),
        Command::Families => listings::families(),
        Command::Devices => listings::devices(),
        Command::Completions { shell } => listings::completions(Arguments::command(), shell),
        Command::Man { command } => listings::man_page(Arguments::command(), command.as_deref()),
    };
    exit_code(outcome)
}

fn exit_code(outcome: Result<()>) -> u8 {
    let Err(error) = outcome else { return 0 };
    let (prefix, code) = match error.kind() {
        ErrorKind::ClosedPipe => return 0,
        ErrorKind::Interrupted => ("", signals::INTERRUPTED),
        ErrorKind::BadInput => ("error: ", 2),
        _ => ("error: ", 1),
    };
    terminal::say(format_args!("{prefix}{error}"));
    code
}

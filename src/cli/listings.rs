//! The commands that only print something known: `families`, `devices`, `completions` and `man`.

use super::bad_input;
use super::terminal::{print, say};
use dedekind::{Adapter, NamedFamily, Result};

pub fn families() -> Result<()> {
    NamedFamily::all().iter().try_for_each(|family| {
        print(format_args!("{:<23}{}\n{:<23}{}\n", family.name, family.polynomial, "", family.description))
    })
}

pub fn devices() -> Result<()> {
    let adapters = Adapter::all();
    if adapters.is_empty() {
        say("no GPU adapter was found; searches will run on the CPU");
    }
    for adapter in Adapter::hidden() {
        say(format_args!(
            "{adapter} is hidden, as its driver does not claim to conform to Vulkan: allow it with --device {}, or \
             with WGPU_ALLOW_UNDERLYING_NONCOMPLIANT_ADAPTER=1",
            adapter.number
        ));
    }
    adapters.iter().try_for_each(|adapter| {
        print(format_args!(
            "{}  {adapter}, {} 64-bit integers\n",
            adapter.number,
            if adapter.has_int64 { "with" } else { "without" }
        ))
    })
}

pub fn completions(mut program: clap::Command, shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "dedekind", &mut script);
    print(String::from_utf8_lossy(&script))
}

pub fn man_page(mut program: clap::Command, command: Option<&str>) -> Result<()> {
    program.build();
    let subject = command.map_or(Ok(&program), |name| {
        program
            .find_subcommand(name)
            .ok_or_else(|| bad_input(format!("there is no command '{name}': see `dedekind --help`")))
    })?;
    let mut page = Vec::new();
    clap_mangen::Man::new(subject.clone()).render(&mut page)?;
    print(String::from_utf8_lossy(&page))
}

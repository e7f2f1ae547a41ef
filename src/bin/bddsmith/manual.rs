//! `completions` and `man`, both made from the declared arguments.

use std::io::Write;
use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::Result;
use crate::args::Command;
use crate::sink::Out;

pub fn completions(shell: Shell) -> Result {
    // The generator panics where a write fails.
    let (mut script, mut out) = (Vec::new(), Out::open(None)?);
    clap_complete::generate(shell, &mut Command::command(), "bddsmith", &mut script);
    out.write_all(&script)?;
    Out::finish(out)
}

/// A page for the command, and one for each subcommand.
pub fn man(directory: &Path) -> Result {
    let mut command = Command::command().disable_help_subcommand(true);
    command.build();
    for page in command.get_subcommands().chain([&command]).cloned().map(Man::new) {
        let mut out = Out::open(Some(&directory.join(page.get_filename())))?;
        page.render(&mut out)?;
        Out::finish(out)?;
    }
    Ok(())
}

//! `ltry completions`

use super::Cli;
use super::exit::Status;
use super::stdout::Stdout;
use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;
use std::io::Write;

const EXAMPLES: &str = "\
Examples:
  ltry completions bash > ~/.local/share/bash-completion/completions/ltry
  ltry completions zsh > ~/.zfunc/_ltry
  ltry completions fish > ~/.config/fish/completions/ltry.fish";

/// Write a script that completes ltry's options in a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn execute(self) -> Result<Status> {
        // The generator panics when it cannot write, so it is not given the real output.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "ltry", &mut script);
        Stdout.write_all(&script)?;
        Ok(Status::Success)
    }
}

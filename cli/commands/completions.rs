//! `completions`: a shell's completion script, from the definitions of the arguments.

use crate::args::Global;
use crate::output;
use anyhow::Result;
use clap_complete::Shell;
use linemeet::Status;
use linemeet::command::Document;

pub const ABOUT: &str = "Print the completion script for a shell";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
Examples:
  linemeet completions bash > ~/.local/share/bash-completion/completions/linemeet
  linemeet completions zsh > ~/.zfunc/_linemeet
  linemeet completions fish > ~/.config/fish/completions/linemeet.fish")]
pub struct Args {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Args {
    pub fn run(self, mut root: clap::Command, global: &Global) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut root, "linemeet", &mut script);
        let script = String::from_utf8(script)?;
        output::document(&Document::completions(self.shell.to_string(), script), global)?;
        Ok(Status::Fine)
    }
}

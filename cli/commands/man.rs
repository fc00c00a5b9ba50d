//! `man`: the manual page, from the definitions of the arguments.

use crate::args::Global;
use crate::output;
use anyhow::Result;
use clap::{Arg, Command};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use linemeet::Status;
use linemeet::command::Document;

pub const ABOUT: &str = "Print the manual page, with every command and flag";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
Examples:
  linemeet man | man -l -
  linemeet man > ~/.local/share/man/man1/linemeet.1")]
pub struct Args {}

impl Args {
    pub fn run(self, root: Command, global: &Global) -> Result<Status> {
        output::document(&Document::manual(page(root)?), global)?;
        Ok(Status::Fine)
    }
}

/// One page, so that one file installs it all.
fn page(root: Command) -> Result<String> {
    let mut root = root.disable_help_subcommand(true).disable_help_flag(true);
    root.build();
    let (man, mut page) = (Man::new(root.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    let mut page = String::from_utf8(page)?;
    page += &Roff::new().control("SH", ["DESCRIPTION"]).to_roff();
    page += &notes(&root);
    page += &Roff::new().control("SH", ["OPTIONS"]).to_roff();
    page += &options(&root)?;
    page += &Roff::new().control("SH", ["COMMANDS"]).to_roff();
    commands(&root, "linemeet", &mut page)?;
    Ok(page)
}

fn commands(parent: &Command, prefix: &str, page: &mut String) -> Result<()> {
    for command in parent.get_subcommands().filter(|command| !command.is_hide_set()) {
        let name = format!("{prefix} {}", command.get_name());
        // The options of every command stand once, at the top.
        let own = |arg: Arg| if arg.is_global_set() { arg.hide(true) } else { arg };
        let command = command.clone().bin_name(&name).mut_args(own);
        let about = command.get_long_about().or(command.get_about()).map(ToString::to_string);
        let usage = command.clone().render_usage().to_string();
        let mut head = Roff::new();
        head.control("SS", [name.as_str()]).text([roman(about.unwrap_or_default())]);
        head.control("PP", []).text([roman(usage)]);
        *page += &(head.to_roff() + &options(&command)? + &notes(&command));
        commands(&command, &name, page)?;
    }
    Ok(())
}

/// The list of a command's arguments, without the sections into which clap would put it.
fn options(command: &Command) -> Result<String> {
    let mut section = Vec::new();
    Man::new(command.clone()).render_options_section(&mut section)?;
    let lines = str::from_utf8(&section)?.lines().filter(|line| !line.starts_with(".SH"));
    Ok(lines.flat_map(|line| [line, "\n"]).collect())
}

/// What the help says after the arguments. Its indented lines are examples, and keep their shape.
fn notes(command: &Command) -> String {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut roff = Roff::new();
    for paragraph in text.split_terminator("\n\n") {
        roff.control("PP", []);
        for line in paragraph.lines() {
            if line.starts_with(' ') {
                roff.control("nf", []).text([roman(line)]).control("fi", []);
            } else {
                roff.text([roman(line)]);
            }
        }
    }
    roff.to_roff()
}

//! What is said of a command line that cannot be parsed.

use anyhow::{Result, bail};
use clap::Command;
use clap::error::{ContextKind, ErrorKind};
use linemeet::flags::in_one_line;
use linemeet::{Rules, Status};

/// Prints help, or turns clap's report into one line. `root` gives the definitions of all commands.
pub fn explain(error: &clap::Error, root: impl FnOnce() -> Command) -> Result<Status> {
    match error.kind() {
        ErrorKind::DisplayHelp
        | ErrorKind::DisplayVersion
        | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            // Nobody is left to tell if the reader of the help has gone.
            _ = error.print();
            return Ok(if error.use_stderr() { Status::BadInput } else { Status::Fine });
        }
        ErrorKind::UnknownArgument => {
            let flag = error.get(ContextKind::InvalidArg).map(ToString::to_string);
            if let Some(name) = flag.as_deref().and_then(|flag| flag.strip_prefix("--")) {
                refuse_if_of_other_commands(name, root())?;
            }
        }
        _ => {}
    }
    bail!("{} (see --help)", in_one_line(error))
}

fn refuse_if_of_other_commands(flag: &str, mut root: Command) -> Result<()> {
    // The arguments of a command are defined only when it is built.
    root.build();
    let mut owners = Vec::new();
    find_owners(flag, &root, "", &mut owners);
    let owners = match owners.split_last() {
        None => return Ok(()),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    };
    if flag == "param" || Rules::OPTIONS.iter().any(|rule| rule.name == flag) {
        bail!(
            "--{flag} has no meaning here: this command runs no algorithm of your choice, or takes the rules and \
             parameters from its files or from the paper. It belongs to {owners} (see --help)"
        );
    }
    bail!("unexpected argument '--{flag}' found: it belongs to {owners} (see --help)")
}

/// Adds the commands below `parent` that have the flag. `path` is what is typed before their names.
fn find_owners(flag: &str, parent: &Command, path: &str, owners: &mut Vec<String>) {
    for command in parent.get_subcommands() {
        let name = format!("{path}{}", command.get_name());
        if command.get_arguments().any(|argument| argument.get_long() == Some(flag)) {
            owners.push(format!("`{name}`"));
        }
        find_owners(flag, command, &format!("{name} "), owners);
    }
}

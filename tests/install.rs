//! What an installed command offers: completions, a manual page, and good manners in a pipe.

mod common;

use common::{command, json, linemeet};
use std::process::Stdio;

/// The commands that the help lists, each with its long flags.
fn commands() -> Vec<(String, Vec<String>)> {
    let first_words = |help: &str| -> Vec<String> {
        help.lines().filter_map(|line| line.split_whitespace().next()).map(String::from).collect()
    };
    let help = linemeet("--help").stdout;
    let list = help.split("\n\n").find_map(|part| part.strip_prefix("Commands:")).unwrap();
    let names = list.lines().filter(|line| !line.starts_with("   ")).flat_map(first_words);
    let with_flags = |name: String| {
        let words = first_words(&linemeet(&format!("{name} -h")).stdout);
        let flags =
            words.iter().filter_map(|word| word.strip_prefix("--")).map(String::from).collect();
        (name, flags)
    };
    let all: Vec<(_, Vec<_>)> = names.filter(|name| name != "help").map(with_flags).collect();
    assert!(
        all.iter().any(|(name, flags)| name == "search" && flags.contains(&"max-label".into()))
    );
    all
}

#[test]
fn completions_and_the_manual_have_every_command_and_flag() {
    let mut texts = ["bash", "zsh", "fish", "PowerShell", "elvish"]
        .map(|shell| linemeet(&format!("completions {shell}")).stdout)
        .to_vec();
    let page = linemeet("man").stdout;
    assert!(page.contains(".TH linemeet 1") && json("man")["page"] == page);
    texts.push(page.replace("\\-", "-"));
    for (name, flags) in commands() {
        for word in flags.iter().chain([&name]) {
            assert!(texts.iter().all(|text| text.contains(word)), "{name}: {word}");
        }
    }
    linemeet("completions sh").assert_bad_input("bash");
}

#[test]
fn a_closed_pipe_is_no_error() {
    for arguments in ["man", "completions bash", "--help", "search canonical --distance 1..3"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{arguments}");
    }
}

#[test]
fn no_color_is_respected() {
    let is_styled = |no_color: &str| {
        let mut help = command("--help");
        help.env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", no_color)
            .output()
            .unwrap()
            .stdout
            .contains(&0x1b)
    };
    assert!(is_styled("") && !is_styled("1"));
}

//! Running the built binary as a user would.

#![allow(dead_code, reason = "each test file uses a part")]

use serde_json::Value;
use std::path::Path;
use std::process::Command;

pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// The one JSON object on stdout.
    pub fn json(&self) -> Value {
        let value: Value = serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}{}", self.stdout, self.stderr));
        assert_eq!(value["format"], 1);
        value
    }

    /// Checks for exit status 2 and one line on stderr that holds `words`.
    #[track_caller]
    pub fn assert_bad_input(&self, words: &str) {
        assert_eq!(
            (self.status, self.stdout.as_str(), self.stderr.lines().count()),
            (2, "", 1),
            "{}",
            self.stderr
        );
        assert!(self.stderr.contains(words), "`{words}` is not in: {}", self.stderr);
    }
}

/// The command, with arguments that are split at spaces.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_linemeet"));
    command.args(arguments.split_whitespace());
    command
}

/// Runs it in `folder`.
pub fn linemeet_in(folder: &Path, arguments: &str) -> Output {
    let output = command(arguments).current_dir(folder).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        status: output.status.code().expect("no signal ends it"),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// Runs it in the root of the repository.
pub fn linemeet(arguments: &str) -> Output {
    linemeet_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments)
}

/// The JSON of a command that must exit with 0.
#[track_caller]
pub fn json(arguments: &str) -> Value {
    let output = linemeet(&format!("{arguments} --json"));
    assert_eq!(output.status, 0, "{arguments}: {}{}", output.stdout, output.stderr);
    output.json()
}

/// The rows of one kind in `reference.json`, which come from a separate, literal implementation of the paper.
pub fn reference(kind: &str) -> Vec<Value> {
    let all: Value = serde_json::from_str(include_str!("../reference.json")).unwrap();
    all[kind].as_array().filter(|rows| !rows.is_empty()).unwrap().clone()
}

/// A JSON array as the value of a flag.
pub fn commas(list: &Value) -> String {
    let item = |item: &Value| item.as_str().map_or_else(|| item.to_string(), String::from);
    list.as_array().unwrap().iter().map(item).collect::<Vec<_>>().join(",")
}

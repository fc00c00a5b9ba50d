//! Running the built binary as a user would.

#![allow(dead_code, reason = "each test file uses a part")]

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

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

/// The JSON of `algorithm` on one of the reference's runs, whose meeting it must give.
pub fn reference_run(algorithm: &str, case: &Value) -> Value {
    let mut arguments =
        format!("run {algorithm} --starts {} --delay {}", commas(&case["starts"]), case["delay"]);
    for key in ["labels", "flipped"].into_iter().filter(|&key| !case[key].is_null()) {
        arguments += &format!(" --{key} {}", commas(&case[key]));
    }
    let found = json(&arguments);
    assert_eq!(
        (&found["time"], &found["position"]),
        (&case["time"], &case["position"]),
        "{arguments}"
    );
    found
}

/// A JSON array as the value of a flag.
pub fn commas(list: &Value) -> String {
    let item = |item: &Value| item.as_str().map_or_else(|| item.to_string(), String::from);
    list.as_array().unwrap().iter().map(item).collect::<Vec<_>>().join(",")
}

/// A folder of one test, in which the command runs.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn run(&self, arguments: &str) -> Output {
        linemeet_in(self.0.path(), arguments)
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        let mut command = command(arguments);
        command.current_dir(&self.0).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Waits until `child` has made a file.
    pub fn wait_for(&self, name: &str, child: &mut Child) {
        while !self.path(name).exists() {
            assert!(child.try_wait().unwrap().is_none(), "it ended without {name}");
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes a file, and makes its folder.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// All that is in it, hidden files too, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

/// Sends signals such as `INT` to a child that has not been waited for.
pub fn signal(child: &Child, names: &[&str]) {
    let kills: Vec<_> = names.iter().map(|name| format!("kill -{name} {}", child.id())).collect();
    assert!(Command::new("sh").args(["-c", &kills.join(" && ")]).status().unwrap().success());
}

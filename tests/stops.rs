//! A stop ends a command also while it waits on a pipe, and loses nothing that is known. An output that cannot be
//! written is found before the work.

#![cfg(target_os = "linux")]

mod common;

use common::{Folder, command, signal};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// It does not end within any test.
const ENDLESS: &str = "exhaust explore --graph path --nodes 10 --threads 1";
const ZIGZAG: &str = include_str!("../examples/zigzag.lua");

fn with_named_pipe(name: &str) -> Folder {
    let folder = Folder::new();
    assert!(Command::new("mkfifo").arg(folder.path(name)).status().unwrap().success());
    folder
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

fn stopped_by(child: Child) -> serde_json::Value {
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3), "{}", text(&output.stderr));
    serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["stopped_by"].take()
}

#[test]
fn the_time_limit_ends_a_read_from_a_silent_pipe() {
    for (pipe, arguments) in [
        ("mine.lua", "search mine.lua --distance 1"),
        ("labels", "colour --labels @labels"),
        ("case.toml", "trace case.toml"),
        ("pins.toml", "check pins.toml"),
        ("proof", "prove --verify proof"),
    ] {
        let output = with_named_pipe(pipe).run(&format!("{arguments} --time-limit 0.05"));
        assert_eq!(output.status, 3, "{arguments}: {}", output.stderr);
        assert!(output.stderr.contains("stopped by --time-limit"), "{}", output.stderr);
    }
}

#[test]
fn a_signal_ends_a_write_to_a_pipe_that_nobody_opens_and_the_answer_is_printed() {
    let folder = with_named_pipe("smt");
    let mut child = folder.spawn("prove known-distance --certificate proof --smt smt");
    // The certificate is written just before the pipe is opened.
    folder.wait_for("proof", &mut child);
    signal(&child, &["TERM"]);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(text(&output.stdout).starts_with("known-distance: proved"));
    assert!(text(&output.stderr).contains("cannot write smt: stopped by SIGTERM"));
}

#[test]
fn a_signal_ends_a_write_to_a_stalled_stdout_and_the_files_are_kept() {
    let folder = Folder::new();
    // The JSON is far larger than a pipe's buffer, and is not read before the end.
    let mut child = folder
        .spawn("search known-distance --max-label 2 --distance 1..500 --json --pin pins.toml");
    folder.wait_for("pins.toml", &mut child);
    signal(&child, &["TERM"]);
    assert_eq!(child.wait().unwrap().code(), Some(3));
    let stderr = text(&child.wait_with_output().unwrap().stderr);
    assert!(stderr.contains("stopped by SIGTERM while nobody was reading"), "{stderr}");
    assert_eq!(folder.names(), ["pins.toml"]);
}

#[test]
fn a_closed_terminal_and_the_limit_on_cpu_time_stop_like_sigterm() {
    for (name, cause) in [("HUP", "sighup"), ("XCPU", "sigxcpu")] {
        let folder = Folder::new();
        // The tests themselves may run under nohup.
        let mut restored = Command::new("env");
        restored.args(["--default-signal=HUP", env!("CARGO_BIN_EXE_linemeet")]);
        let mut child = endless_under(restored, &folder);
        folder.wait_for("state", &mut child);
        signal(&child, &[name]);
        assert_eq!(stopped_by(child), cause);
    }
}

#[test]
fn under_nohup_a_closed_terminal_stops_nothing() {
    let folder = Folder::new();
    let mut nohup = Command::new("nohup");
    nohup.arg(env!("CARGO_BIN_EXE_linemeet"));
    let mut child = endless_under(nohup, &folder);
    folder.wait_for("state", &mut child);
    signal(&child, &["HUP"]);
    // The first cause is the one that is reported, and the signals are looked at every 20 ms.
    std::thread::sleep(std::time::Duration::from_millis(200));
    signal(&child, &["TERM"]);
    assert_eq!(stopped_by(child), "sigterm");
}

fn endless_under(mut launcher: Command, folder: &Folder) -> Child {
    launcher
        .args(ENDLESS.split(' '))
        .args(["--out", "state", "--json"])
        .current_dir(folder.path(""));
    launcher.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_work() {
    let folder = Folder::new();
    // Not even root can make a file in /proc. Bad input prints no answer, and the first two would never have one.
    for arguments in [
        format!("{ENDLESS} --pin /proc/pins.toml"),
        format!("{ENDLESS} --save /proc"),
        format!("prove known-distance --certificate {}", "x".repeat(300)),
        "prove known-distance --certificate /proc/proof.json".into(),
        "prove known-distance --latex /proc/proof.tex".into(),
    ] {
        folder.run(&arguments).assert_bad_input("cannot write");
    }
    assert!(folder.names().is_empty());
}

/// Runs the command in a folder whose name is not UTF-8.
fn run_in(folder: &Path, arguments: &str) -> (i32, String) {
    let output = command(arguments).current_dir(folder).output().unwrap();
    (output.status.code().unwrap(), text(&output.stdout) + &text(&output.stderr))
}

#[test]
fn a_path_that_is_not_utf8_is_avoided_or_refused_and_never_damaged() {
    let top = Folder::new();
    let latin1 = top.path("").join(OsStr::from_bytes(b"caf\xe9"));
    std::fs::create_dir(&latin1).unwrap();
    std::fs::write(latin1.join("mine.lua"), ZIGZAG).unwrap();
    let search = "search mine.lua --distance 1";

    // Within the folder, the way to the script does not pass its name.
    let (status, printed) =
        run_in(&latin1, &format!("{search} --save cases --pin pins.toml --out state --json"));
    assert_eq!(status, 0, "{printed}");
    let stored = ["cases/mine-d1.toml", "pins.toml", "state"]
        .map(|name| text(&std::fs::read(latin1.join(name)).unwrap()));
    assert!(stored.iter().chain([&printed]).all(|text| !text.contains('\u{fffd}')));
    assert_eq!(run_in(&latin1.join("cases"), "replay mine-d1.toml").0, 0);
    assert_eq!(run_in(&latin1.join("cases"), "check ../pins.toml").0, 0);

    // From outside it does.
    for arguments in [
        format!("{search} --pin ../pins.toml"),
        format!("{search} --save .."),
        "prove mine.lua --claim 45*D --certificate ../proof.json".into(),
    ] {
        let (status, printed) = run_in(&latin1, &arguments);
        assert!(status == 2 && printed.contains("is not UTF-8"), "{arguments}: {printed}");
    }
    assert_eq!(top.path("").read_dir().unwrap().count(), 1);
}

//! Outputs meet the world outside: links, streams, modes, other outputs and other processes.

#![cfg(target_os = "linux")]

mod common;

use common::{Folder, command, signal};
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

const RUN: &str = "run canonical --starts 0,1";
const COLOURING: &str = "lower-bound colouring --words distinct --window 3 --labels 7 --colours 3";
/// It does not end within any test.
const ENDLESS: &str = "exhaust explore --graph path --nodes 10 --threads 1";

/// Runs the command under a shell, which makes the `redirection`.
fn redirected(folder: &Folder, arguments: &str, redirection: &str) {
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        &format!("\"$0\" {arguments} {redirection}"),
        env!("CARGO_BIN_EXE_linemeet"),
    ]);
    assert!(shell.current_dir(folder.path("")).output().unwrap().status.success());
}

#[test]
fn a_link_to_a_stream_is_written_through() {
    let folder = Folder::new();
    let table = folder.run(&format!("{RUN} --svg link")).stdout;
    let picture = folder.read("link");
    for (descriptor, redirection, expected) in [
        (1, ">> log", format!("earlier\n{picture}{table}")),
        (1, "> log", format!("{picture}{table}")),
        (2, "2>> log", format!("earlier\n{picture}")),
        (3, "3>> log", format!("earlier\n{picture}")),
    ] {
        fs::remove_file(folder.path("link")).unwrap();
        symlink(format!("/proc/self/fd/{descriptor}"), folder.path("link")).unwrap();
        folder.write("log", "earlier\n");
        redirected(&folder, &format!("{RUN} --svg link"), redirection);
        assert_eq!(folder.read("log"), expected, "{redirection}");
        assert!(folder.path("link").is_symlink());
    }
    // The stream's file under its own name.
    folder.write("log", "earlier\n");
    redirected(&folder, &format!("{RUN} --svg log"), ">> log");
    assert!(folder.read("log").starts_with(&format!("earlier\n{picture}canonical")));
}

#[test]
fn a_link_to_a_pipe_or_a_deleted_file_stays_a_link() {
    let folder = Folder::new();
    symlink("/proc/self/fd/1", folder.path("link")).unwrap();
    assert!(folder.run(&format!("{RUN} --svg link")).stdout.starts_with("<svg"));
    let gone = File::create(folder.path("gone")).unwrap();
    fs::remove_file(folder.path("gone")).unwrap();
    let mut run = command(&format!("{RUN} --svg link"));
    assert!(run.current_dir(folder.path("")).stdout(gone).status().unwrap().success());
    assert_eq!(folder.names(), ["link"]);
    assert!(folder.path("link").is_symlink());
    folder.run("search canonical --distance 1 --out link").assert_bad_input("no regular file");
}

#[test]
fn a_replaced_file_keeps_its_mode_and_its_links() {
    let folder = Folder::new();
    symlink("private.svg", folder.path("link")).unwrap();
    assert_eq!(folder.run(&format!("{RUN} --svg link")).status, 0);
    for mode in [0o600, 0o664, 0o755] {
        folder.write("private.svg", "old");
        fs::set_permissions(folder.path("private.svg"), Permissions::from_mode(mode)).unwrap();
        folder.run(&format!("{RUN} --svg link"));
        assert!(folder.read("private.svg").starts_with("<svg"));
        assert_eq!(folder.path("link").metadata().unwrap().permissions().mode() & 0o777, mode);
    }
    assert!(folder.path("link").is_symlink());
    assert_eq!(folder.names(), ["link", "private.svg"]);
    symlink("circle", folder.path("circle")).unwrap();
    folder.run(&format!("{RUN} --svg circle")).assert_bad_input("circle");
}

#[test]
fn two_outputs_on_one_path_are_refused() {
    let folder = Folder::new();
    folder.write("f", "old");
    symlink("f", folder.path("link")).unwrap();
    symlink("/proc/self/fd/1", folder.path("stream")).unwrap();
    for arguments in [
        format!("{COLOURING} --cnf f --proof f"),
        format!("{COLOURING} --cnf new --proof ./new"),
        format!("{COLOURING} --cnf stream --proof stream"),
        format!("{RUN} --svg f --delay-tikz link"),
        "lower-bound optimum --distance 1 --rounds 3 --labels 6 --cnf new --out new".into(),
        "search canonical --distance 1 --out new --pin new".into(),
    ] {
        folder.run(&arguments).assert_bad_input("two outputs");
    }
    assert_eq!(folder.names(), ["f", "link", "stream"]);
    assert_eq!(folder.read("f"), "old");
}

#[test]
fn an_out_in_use_is_refused_until_its_process_has_ended() {
    let folder = Folder::new();
    symlink("state", folder.path("link")).unwrap();
    let mut first = folder.spawn(&format!("{ENDLESS} --out state"));
    folder.wait_for("state", &mut first);
    let others = [
        folder.run(&format!("{ENDLESS} --out state --time-limit 0")),
        folder.run(&format!("{ENDLESS} --out link --time-limit 0")),
        folder.run("report --out state --time-limit 0"),
    ];
    first.kill().unwrap();
    first.wait().unwrap();
    others.iter().for_each(|other| other.assert_bad_input("in use by another linemeet"));

    let resumed = folder.run(&format!("{ENDLESS} --out state --time-limit 0"));
    assert_eq!(resumed.status, 3, "{}", resumed.stderr);
    assert!(!folder.names().iter().any(|name| name.contains("lock")));
}

#[test]
fn any_number_of_sigterms_lose_nothing() {
    let folder = Folder::new();
    let mut run = folder.spawn(&format!("{ENDLESS} --out state --json"));
    folder.wait_for("state", &mut run);
    // While it is paused the signals add up, so each is sure to arrive before its end.
    signal(&run, &["STOP", "TERM", "INT", "CONT", "TERM", "TERM"]);
    let output = run.wait_with_output().unwrap();
    let printed: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &printed["stopped"]), (Some(3), &true.into()));
}

#[test]
fn only_a_second_ctrl_c_quits_at_once() {
    // The command waits for labels that never come, so that nothing else ends it.
    let folder = Folder::new();
    symlink("/proc/self/fd/0", folder.path("input")).unwrap();
    let mut run = command("colour --labels @input");
    let mut run = run.current_dir(folder.path("")).stdin(Stdio::piped()).spawn().unwrap();
    let _input = run.stdin.take();
    let mask = |id: u32, name: &str| {
        let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix(name)).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap()
    };
    const SIGTERM: u64 = 1 << 14;
    while mask(run.id(), "SigCgt:") & SIGTERM == 0 {
        assert!(run.try_wait().unwrap().is_none());
    }
    for name in ["TERM", "TERM", "INT", "TERM"] {
        signal(&run, &[name]);
        while mask(run.id(), "ShdPnd:") != 0 {
            assert!(run.try_wait().unwrap().is_none(), "{name} ended it");
        }
    }
    assert!(run.try_wait().unwrap().is_none());
    signal(&run, &["INT"]);
    assert_eq!(run.wait().unwrap().code(), Some(3));
}

#[test]
fn a_stop_names_its_limit() {
    for (flag, value) in [("time-limit", "0.1"), ("max-memory", "1MB")] {
        let output = Folder::new().run(&format!("{ENDLESS} --{flag} {value} --json"));
        assert_eq!((output.status, &output.json()["stopped_by"]), (3, &flag.into()));
        assert!(output.stderr.contains(&format!("stopped by --{flag}")), "{}", output.stderr);
    }
}

#[test]
fn the_slurm_merge_takes_no_kill_for_an_answer() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/slurm/merge.sbatch");
    let folder = Folder::new();
    let merge = |binary: &str| {
        let mut job = Command::new("bash");
        job.args([script, binary, ".", "1"]).current_dir(folder.path(""));
        job.output().unwrap().status.code()
    };
    // With bash as the binary, this file is run in place of the merge.
    folder.write("merge", "echo half a table; kill -KILL $$");
    assert_eq!((merge("bash"), folder.names()), (Some(137), vec!["merge".to_owned()]));

    let whole = folder.run("exhaust known-distance --nodes 3 --kappa 1 --out shard-0.json");
    assert_eq!(merge(env!("CARGO_BIN_EXE_linemeet")), Some(whole.status));
    assert_eq!(folder.read("result.txt"), whole.stdout);
}

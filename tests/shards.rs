//! Shards, `merge` and checkpoints through the command line.

mod common;

use common::{Folder, command, json};
use serde_json::Value;
use std::fs;
use std::process::Stdio;
use std::time::Duration;

const CYCLE: &str = "exhaust known-distance-finite --graph cycle --labels 1,3,60,2^64,tower(6)";
const SCRIPT: &str = include_str!("../examples/known-distance.lua");

/// Writes the files 0, 1, ...
fn shards(folder: &Folder, arguments: &str, count: u32) {
    for index in 0..count {
        let output = folder.run(&format!("{arguments} --shard {index}/{count} --out {index}"));
        assert!(output.status <= 1, "{}", output.stderr);
    }
}

#[test]
fn merged_output_is_the_unsharded_output() {
    for arguments in [
        CYCLE,
        "exhaust known-distance --nodes 4 --kappa 1",
        "search canonical --distance 1..7",
        "search known-distance --distance 2,5 --max-label 16",
    ] {
        let folder = Folder::new();
        shards(&folder, arguments, 3);
        for form in ["", "--json", "--csv"] {
            let whole = folder.run(&format!("{arguments} {form}"));
            let merged = folder.run(&format!("merge 2 0 1 {form}"));
            assert!(!whole.stdout.is_empty());
            assert_eq!((merged.status, merged.stdout), (whole.status, whole.stdout));
        }
    }
}

#[test]
fn merge_names_what_is_wrong() {
    let folder = Folder::new();
    shards(&folder, CYCLE, 4);
    let last = folder.read("3");
    folder.write("copy", &last);
    folder.write("cut", &last[..last.len() / 2]);
    folder.write("edited", last.replacen(r#""worst":"#, r#""worst":1"#, 1));
    folder.write("future", last.replacen(r#""format":1"#, r#""format":2"#, 1));
    folder.write("answer", folder.run(&format!("{CYCLE} --json")).stdout);
    folder.write("early", include_str!("formats/exhaust-1-unfinished.json"));
    folder.run(&format!("{CYCLE} --shard 3/4 --kappa 61 --out kappa"));
    folder.run(&format!("{CYCLE} --shard 3/5 --out fifth"));
    folder.run("exhaust explore --graph cycle --nodes 5 --shard 3/4 --out explore");
    folder.run("search known-distance-finite --distance 1 --shard 3/4 --out search");
    for (files, words) in [
        ("0 1 2", "shard 3/4 is missing"),
        ("0 2", "shards 1/4, 3/4 are missing"),
        ("0 1 2 3 copy", "shard 3/4 is repeated, in 3 and copy"),
        ("0 1 2 cut", "cut: it is cut off"),
        ("0 1 2 edited", "edited: it is damaged"),
        ("0 1 2 future", "future: it has format 2"),
        ("0 1 2 answer", "answer: it is no shard file"),
        ("0 1 2 absent", "absent: cannot read it"),
        ("0 1 2 .", "no regular file"),
        ("early", "shard 0/1 in early is unfinished"),
        ("0 1 2 kappa", "kappa does not match 0: `kappa` is 61, not 60"),
        ("0 1 2 fifth", "the number of shards is 5, not 4"),
        ("0 1 2 explore", "the algorithm is explore, not known-distance-finite"),
        ("0 1 2 search", "`command` is search, not exhaust"),
    ] {
        folder.run(&format!("merge {files}")).assert_bad_input(words);
    }
}

#[test]
fn a_checkpoint_of_another_run_is_refused_and_kept() {
    let folder = Folder::new();
    folder.write("mine.lua", SCRIPT);
    folder.write("notes", "my thesis");
    let script = "exhaust mine.lua --nodes 3 --out state";
    let first = folder.run(script);
    let saved = folder.read("state");
    assert_eq!((first.status, first.stdout), (0, folder.run(script).stdout));
    for (arguments, words) in [
        ("exhaust known-distance --nodes 3", "the algorithm is mine.lua, not known-distance"),
        ("exhaust mine.lua --nodes 4", "`labels` is [1,2,3], not [1,2,3,4]"),
        ("exhaust mine.lua --nodes 3 --graph path", "`graph` is line, not path"),
        ("exhaust mine.lua --nodes 3 --horizon 99", "`horizon`"),
        ("exhaust mine.lua --nodes 3 --no-reduce", "`reduce`"),
        ("exhaust mine.lua --nodes 3 --shard 0/2", "the shard is 0/1, not 0/2"),
        ("search mine.lua --distance 1", "`command` is exhaust, not search"),
    ] {
        folder.run(&format!("{arguments} --out state")).assert_bad_input(words);
    }
    folder.write("mine.lua", format!("{SCRIPT}\n-- changed"));
    folder.run(script).assert_bad_input("the text of mine.lua has changed");
    folder.run("exhaust explore --nodes 3 --out notes").assert_bad_input("no shard file");
    assert_eq!((folder.read("state"), folder.read("notes").as_str()), (saved, "my thesis"));
}

#[test]
fn a_merge_needs_neither_the_folder_nor_the_script() {
    let (there, here) = (Folder::new(), Folder::new());
    there.write("mine.lua", SCRIPT);
    shards(&there, "exhaust mine.lua --nodes 3", 2);
    let whole = there.run("exhaust mine.lua --nodes 3 --json").json();
    here.write("a", there.read("0"));
    here.write("b", there.read("1"));
    drop(there);
    assert_eq!(here.run("merge a b --json").json(), whole);
}

/// Kills the run whenever its checkpoint has advanced, and also at moments that have nothing to do with it.
#[test]
fn a_killed_run_resumes_to_the_same_answer() {
    let arguments = "exhaust explore --graph path --nodes 7 --threads 1 --json";
    let folder = Folder::new();
    let done = || {
        let text = fs::read_to_string(folder.path("state")).ok()?;
        let file: Value = serde_json::from_str(&text).expect("a checkpoint is never half written");
        file["state"]["done"]["below"].as_u64()
    };
    for milliseconds in [None, Some(1), Some(40), None, Some(300)] {
        let before = done().unwrap_or(0);
        let mut child = command(&format!("{arguments} --out state"));
        child.current_dir(folder.path("")).stdout(Stdio::null()).stderr(Stdio::null());
        let mut child = child.spawn().unwrap();
        std::thread::sleep(Duration::from_millis(milliseconds.unwrap_or(0)));
        while milliseconds.is_none()
            && done().is_none_or(|units| units == before)
            && child.try_wait().unwrap().is_none()
        {
            std::thread::sleep(Duration::from_millis(5));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(done().is_some_and(|units| units >= before.max(1)));
    }
    let resumed = folder.run(&format!("{arguments} --out state"));
    assert_eq!(resumed.json(), folder.run(arguments).json());
}

/// A limit on the size of files fails a write just as a full disk does.
#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_last_good_file() {
    let folder = Folder::new();
    let arguments = "search canonical --distance 1..20 --out state";
    // The checkpoint with nothing done fits in the limit, and the one with the rows does not.
    let output = std::process::Command::new("sh")
        .args(["-c", r#"trap "" XFSZ; ulimit -f 2; exec "$@""#, "sh"])
        .arg(env!("CARGO_BIN_EXE_linemeet"))
        .args(arguments.split(' '))
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && message.contains("cannot write state"), "{message}");
    assert_eq!(folder.names().len(), 1);
    folder.run("merge state").assert_bad_input("unfinished");
    assert_eq!(
        folder.run(arguments).stdout,
        folder.run("search canonical --distance 1..20").stdout
    );
    folder.run("search canonical --distance 1 --out absent/state").assert_bad_input("cannot write");
}

#[test]
fn files_of_format_1_still_merge() {
    let worst = |files: &str| {
        let rows = json(&format!("merge {files}"))["results"].as_array().unwrap().clone();
        rows.iter().map(|row| row["upper"].as_i64().unwrap()).collect::<Vec<_>>()
    };
    let exhausted = "tests/formats/exhaust-1-shard-0.json tests/formats/exhaust-1-shard-1.json";
    assert_eq!(worst(exhausted), [727, 1446, 2169]);
    assert_eq!(worst("tests/formats/search-1.json"), [61, 211, 509]);
}

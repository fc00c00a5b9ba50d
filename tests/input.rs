//! Files as people save them, through the command line.

mod common;

use common::{Folder, commas, json, reference};
use std::fs;
use std::path::Path;

/// As Windows PowerShell writes it: UTF-16 with a byte-order mark and CRLF.
fn windows(text: &str) -> Vec<u8> {
    format!("\u{feff}{}", text.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect()
}

#[test]
fn the_samples_of_each_format_replay() {
    let found = json("replay tests/formats/case-1.toml tests/formats/case-1.json");
    assert_eq!([0, 1].map(|row| found["cases"][row]["time"].as_i64()), [Some(17284), Some(1080)]);
}

#[test]
fn lists_scripts_and_cases_from_windows_read_the_same() {
    let folder = Folder::new();
    let save = |name: &str, text: &str| folder.write(name, windows(text));
    let case = &reference("run")[1];
    let (labels, flipped) = (commas(&case["labels"]), commas(&case["flipped"]));
    let rows: String =
        labels.split(',').enumerate().map(|(node, label)| format!("{node};{label}\n")).collect();
    save("labels.csv", &format!("My line;\n\nNode;Label\n{rows}"));
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/known-distance.lua");
    save("mine.lua", &fs::read_to_string(script).unwrap());
    for name in ["Known_Distance", "mine.lua"] {
        let run = format!(
            "run {name} --labels @labels.csv --flipped {flipped} --starts 10,6 --delay 3 --json"
        );
        assert_eq!(folder.run(&run).json()["time"], case["time"]);
        save(
            "case.toml",
            &format!(
                "# mine\n\nALGORITHM = '{name}'\nLabels = [{labels}]\nflipped = [{flipped}]\nstarts = [10, 6]\ndelay = 3\n"
            ),
        );
        assert_eq!(folder.run("replay case.toml --json").json()["cases"][0]["time"], case["time"]);
    }
}

#[test]
fn a_refusal_names_the_file_the_line_and_the_cause() {
    let folder = Folder::new();
    let refuse = |name: &str, contents: &[u8], command: &str, words: &str| {
        folder.write(name, contents);
        folder.run(command).assert_bad_input(words);
    };
    refuse(
        "a.csv",
        b"label\n7\n1.23E+15\n",
        "colour --labels @a.csv",
        "a.csv: line 3: `1.23E+15` is in scientific",
    );
    refuse(
        "b.csv",
        b"7\n1,000\n",
        "colour --labels @b.csv",
        "b.csv: line 2: `1,000` may be one number",
    );
    refuse("c.xlsx", b"PK\x03\x04\x14\0", "colour --labels @c.xlsx", "c.xlsx: this is not text");
    refuse(
        "d.toml",
        b"algorithm = 'canonical'\nstarts = [0, 0]",
        "replay d.toml",
        "d.toml: line 2: both agents",
    );
    refuse(
        "e.toml",
        &vec![b'\n'; (16 << 20) + 1],
        "replay e.toml",
        "e.toml: the file is larger than 16 MiB",
    );
    refuse(
        "f.lua",
        &vec![b'\n'; (1 << 20) + 1],
        "run f.lua --starts 0,1",
        "f.lua: the file is larger than 1 MiB",
    );
    if cfg!(unix) {
        folder.run("colour --labels @/dev/zero").assert_bad_input("larger than 16 MiB");
    }
}

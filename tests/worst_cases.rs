//! The recorded worst cases still replay, and are still the worst.
//!
//! `LINEMEET_RECORD=1 cargo test --test worst_cases` records them anew.

mod common;

use common::{json, linemeet};
use linemeet_core::Case;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The command, the algorithm, a name for the space, and the flags that give it.
const SPACES: &[(&str, &str, &str, &str)] = &[
    ("search", "canonical", "line", "--distance 1,2,3,16,17,65,1000,10^9+7"),
    ("search", "known-distance", "level-1", "--distance 1,8 --max-label 2"),
    ("search", "known-distance", "level-4", "--distance 1,2,7,10^9 --max-label 65536"),
    ("search", "known-distance", "level-6", "--distance 3,1000 --max-label 2^65537"),
    ("search", "known-distance", "level-20", "--distance 5 --max-label tower(20)"),
    ("search", "unknown-distance", "level-1", "--distance 1,2,3,61 --max-label 2"),
    ("search", "unknown-distance", "level-4", "--distance 1,4,7 --max-label 65536"),
    ("search", "unknown-distance", "level-5", "--distance 2,16 --max-label 2^64"),
    ("search", "unknown-distance", "level-13", "--distance 1,3 --max-label tower(13)"),
    ("search", "known-distance-finite", "level-5", "--distance 2"),
    ("search", "unknown-distance-finite", "level-5", "--distance 1,2,9"),
    ("search", "own-label", "labels-32", "--distance 1,5 --max-label 32"),
    ("exhaust", "known-distance-finite", "cycle-6", "--graph cycle --nodes 6"),
    ("exhaust", "unknown-distance-finite", "cycle-6", "--graph cycle --nodes 6"),
    ("exhaust", "explore", "path-4", "--graph path --nodes 4"),
];

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/worst-cases")
}

#[test]
fn the_recorded_cases_are_the_worst_and_replay() {
    let is_recording = std::env::var_os("LINEMEET_RECORD").is_some();
    let mut files = BTreeSet::new();
    for (command, algorithm, space, flags) in SPACES {
        let arguments = format!("{command} {algorithm} {flags}");
        for row in json(&arguments)["results"].as_array().unwrap() {
            assert_eq!(row["exact"], true, "{arguments}");
            let file = folder().join(format!("{algorithm}-{space}-d{}.toml", row["distance"]));
            if is_recording {
                let witness: Case = serde_json::from_value(row["witness"].clone()).unwrap();
                let (d, worst, bound) = (&row["distance"], &row["worst"], &row["bound"]);
                let comment = format!(
                    "# The exact maximum at D = {d}: {worst} rounds, against a bound of {bound}.\n# From: linemeet {arguments}"
                );
                std::fs::write(&file, format!("{comment}\n{witness}")).unwrap();
            }
            let recorded: Case = std::fs::read_to_string(&file).unwrap().parse().unwrap();
            assert_eq!(
                row["worst"].as_i64(),
                recorded.time,
                "{}: the maximum has changed",
                file.display()
            );
            files.insert(file);
        }
    }
    let present: BTreeSet<_> =
        folder().read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(present, files, "every file is the worst case of a listed space");
    assert_eq!(json("replay tests/worst-cases")["cases"].as_array().unwrap().len(), files.len());
}

#[test]
fn the_recorded_lines_for_a_small_kappa_never_meet() {
    let output = linemeet("replay tests/never-meets --json");
    assert_eq!(output.status, 1);
    for row in output.json()["cases"].as_array().unwrap() {
        assert_eq!(
            (row["outcome"]["kind"].as_str(), row["replayed_by"].as_str()),
            (Some("never"), Some("referee")),
            "{row}"
        );
    }
}

//! Inputs on which release 0.1.0 said something false, or did not stop.

mod common;

use common::{Folder, linemeet};
use serde_json::Value;

/// The exit status and the first row, of a command whose first argument is a script in `faults`.
fn first_row(command: &str, arguments: &str) -> (i32, Value) {
    let output = linemeet(&format!("{command} tests/faults/{arguments} --json"));
    (output.status, output.json()["results"][0].clone())
}

fn assumes(answer: &Value, word: &str) -> bool {
    answer["assumes"].as_array().unwrap().iter().any(|text| text.as_str().unwrap().contains(word))
}

/// The start with label 2 waits 4200 rounds after its sweep of 32, and finds the other 1 or 3 rounds later.
/// A separate program stepped through those two walks, for all ports and delays.
const WORST_OF_SLICES: i64 = 4243;

#[test]
fn slices_leave_nothing_out() {
    let (status, row) = first_row("exhaust", "slices.lua --graph cycle --nodes 11");
    assert_eq!((status, &row["verdict"]), (1, &"violated".into()));
    assert_eq!([&row["worst"], &row["upper"]], [WORST_OF_SLICES; 2]);
}

#[test]
fn a_bound_is_compared_at_every_level_of_the_canonical_line() {
    let (status, row) = first_row("search", "nil-at-low-levels.lua --distance 1");
    assert_eq!((status, row["worst"].as_i64()), (1, Some(61)));

    // The walk takes 61 rounds at some start of level 2 or less, and of each higher level.
    let folder = Folder::new();
    let script = include_str!("faults/nil-at-low-levels.lua");
    for (bound, verdict) in [
        ("61", "holds"),
        ("60 + level", "holds"),
        ("level == 3 and 60 or nil", "violated"),
        ("level == 4 and 60 or 61", "violated"),
        ("level == 5 and 60 or 1000", "violated"),
        ("level <= 2 and 1 or 1000", "violated"),
        // No position within the limits has such a level, so there is no witness.
        ("level >= 6 and 60 or 61", "unknown"),
    ] {
        let text = format!("{script}\nfunction bound(d, level) return {bound} end");
        folder.write("mine.lua", text);
        let answer = folder.run("search mine.lua --distance 1 --json").json();
        assert_eq!(answer["results"][0]["verdict"], verdict, "{bound}");
    }
}

/// Both are 2000 ahead after 4000 rounds. Label 1 then walks on in the rounds that label 2 waits.
#[test]
fn a_drift_that_the_script_can_see_proves_nothing() {
    let case = "--labels 1,2 --starts 0,1 --json";
    linemeet(&format!("run tests/faults/drift.lua {case}")).assert_bad_input("phase 400 moves");
    let folder = Folder::new();
    let honest = include_str!("faults/drift.lua").replace("repeats_from = 0", "");
    folder.write("mine.lua", honest);
    let run = folder.run(&format!("run mine.lua {case}")).json();
    assert_eq!([&run["time"], &run["position"]], [4006, 2006]);
}

#[test]
fn a_repeat_is_checked_or_listed() {
    let (_, row) = first_row("search", "late.lua --distance 1 --max-label 3 --max-moves 250000");
    assert!(assumes(&row, "repeats_from"), "{row}");
    let checked = linemeet("search tests/faults/late.lua --distance 1 --max-label 3");
    checked.assert_bad_input("phase 220000 moves differently");
}

#[test]
fn answers_list_what_they_assume_and_no_more() {
    let row = |arguments: &str| common::json(arguments)["results"][0].clone();
    assert!(assumes(&row("search known-distance --distance 2"), "Lemma 4.1"));
    for arguments in ["search canonical --distance 2", "exhaust known-distance --nodes 3"] {
        assert_eq!(row(arguments)["assumes"], serde_json::json!([]));
    }
}

/// 554477894^2 * 60 is above 2^64, and a thousandth of it is far above the worst case.
#[test]
fn a_bound_does_not_wrap() {
    let (status, row) = first_row("search", "wrapped-bound.lua --distance 554477894");
    assert_eq!(
        (status, row["bound"].as_i64()),
        (0, Some((554_477_894_i128.pow(2) * 60 / 1000) as i64))
    );
}

#[test]
fn agents_that_wait_for_ever_never_meet() {
    let (status, row) = first_row("search", "stay-for-ever.lua --distance 1");
    assert_eq!((status, &row["outcome"]["kind"]), (1, &"never".into()));
    assert!(!assumes(&row, "repeats_from"));
}

#[test]
fn a_witness_survives_a_reader_that_has_only_floats() {
    fn rounded(value: &Value) -> Value {
        match value {
            Value::Number(number) if number.as_f64().unwrap().abs() > 9e15 => {
                number.as_f64().into()
            }
            Value::Array(items) => items.iter().map(rounded).collect(),
            Value::Object(map) => map.iter().map(|(key, it)| (key.clone(), rounded(it))).collect(),
            other => other.clone(),
        }
    }
    let row = &common::json("search canonical --distance 10^15")["results"][0];
    assert!(row["witness"]["time"].as_i64() > Some(1 << 53));
    let folder = Folder::new();
    let mut witness = rounded(&row["witness"]);
    folder.write("w.json", witness.to_string());
    assert_eq!(folder.run("replay w.json").status, 0);

    // A number that was edited is not overruled.
    witness["time"] = 5.into();
    folder.write("w.json", witness.to_string());
    let refused = folder.run("replay w.json");
    assert!(refused.status == 2 && (refused.stdout + &refused.stderr).contains("digits"));
}

#[test]
fn work_that_slices_may_have_spoilt_is_done_again_and_other_work_is_kept() {
    let folder = Folder::new();
    for (name, text) in [
        ("slices.lua", include_str!("faults/slices.lua")),
        ("sliced", include_str!("formats/exhaust-1-sliced.json")),
        ("0", include_str!("formats/exhaust-1-script-shard-0.json")),
        ("begun", include_str!("formats/exhaust-1-unfinished.json")),
    ] {
        folder.write(name, text);
    }
    let run = |arguments: &str| folder.run(arguments);
    run("merge sliced").assert_bad_input("slices");
    let again = run("exhaust slices.lua --graph cycle --nodes 11 --out sliced --json").json();
    assert_eq!(again["results"][0]["upper"], WORST_OF_SLICES);

    let small = "exhaust slices.lua --graph cycle --nodes 7";
    run(&format!("{small} --shard 1/2 --out 1"));
    let merged = run("merge 0 1 --json").json();
    let whole = run(&format!("{small} --json")).json();
    assert_eq!(merged["census"][0]["histogram"], whole["census"][0]["histogram"]);
    assert!(assumes(&merged["results"][0], "0.1.0") && !assumes(&whole["results"][0], "0.1.0"));

    // It has the first of four distances.
    let explore = "exhaust explore --graph cycle --nodes 8 --max-moves 4000000 --json";
    let resumed = run(&format!("{explore} --out begun")).json();
    assert_eq!(resumed["census"], run(explore).json()["census"]);
}

#[test]
fn stored_rows_say_what_they_rest_on() {
    let rows = &common::json("merge tests/formats/search-1-by-legs.json")["results"];
    assert!(assumes(&rows[0], "Lemma 4.1") && !assumes(&rows[0], "by legs"));
    assert!(assumes(&rows[1], "Lemma 4.1") && assumes(&rows[1], "by legs"));
}

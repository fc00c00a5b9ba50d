//! The pinned worst cases are still the worst, and the stored cases still replay.

mod common;

use common::{json, linemeet};

#[test]
fn the_pinned_answers_are_exact_or_proved_and_unchanged() {
    let output = linemeet("check tests/pins.toml --json");
    for pin in output.json()["pins"].as_array().unwrap() {
        assert_eq!(pin["result"], "same", "{pin}");
        for row in pin["now"].as_array().unwrap() {
            let is_exact = row["worst"].is_number() && row["worst"] == row["upper"];
            assert!(is_exact || row["verdict"] == "proved", "{pin}");
        }
    }
    assert_eq!(output.status, 0);
}

#[test]
fn the_worst_cases_that_release_0_1_saved_replay() {
    assert_eq!(json("replay tests/worst-cases")["cases"].as_array().unwrap().len(), 43);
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

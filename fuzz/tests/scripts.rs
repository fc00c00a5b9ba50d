//! A short run of the random scripts. `examples/scripts.rs` makes a long one.
//!
//! A seed may end with nothing to compare. So each test also says how much it must really have checked.

use linemeet_fuzz::scripts::{Coverage, hold_engines, hold_prover, hold_prover_on_sample};

fn cover(seeds: u64, hold: fn(u64, &mut Coverage)) -> Coverage {
    let mut coverage = Coverage::new();
    (0..seeds).for_each(|seed| hold(seed, &mut coverage));
    coverage
}

#[track_caller]
fn assert_at_least(coverage: &Coverage, what: &str, least: u64) {
    assert!(coverage.get(what) >= Some(&least), "too few of `{what}`: {coverage:#?}");
}

#[track_caller]
fn assert_at_most(coverage: &Coverage, what: &str, most: u64) {
    assert!(coverage.get(what) <= Some(&most), "too many of `{what}`: {coverage:#?}");
}

#[test]
fn every_engine_agrees_with_enumeration() {
    let coverage = cover(30, hold_engines);
    let answers =
        ["search holds", "search violated", "exhaust holds", "exhaust violated", "shards"];
    for what in answers.into_iter().chain(["run holds", "run violated", "attack violated"]) {
        assert_at_least(&coverage, what, 2);
    }
    assert_at_most(&coverage, "search called off", 2);
}

#[test]
fn nothing_proved_is_beaten_and_no_planted_fault_is_proved() {
    let coverage = cover(14, hold_prover);
    for what in ["prove proved", "prove violated", "planted fault found"] {
        assert_at_least(&coverage, what, 4);
    }
    for rule in ["delay", "crossing", "sleeper", "clock", "measure"] {
        assert_at_least(&coverage, &format!("planted fault under --{rule}"), 1);
    }
    assert_at_most(&coverage, "prove called off", 2);
}

#[test]
fn no_claim_is_proved_that_enumeration_beats_by_a_round() {
    let coverage = cover(9, hold_prover_on_sample);
    assert_at_least(&coverage, "sample proved with room", 4);
    assert_at_most(&coverage, "prove called off", 2);
}

//! A short run of the random scripts. `examples/scripts.rs` makes a long one.

use linemeet_fuzz::scripts::{Coverage, hold_engines, hold_prover, hold_prover_on_sample};

#[test]
fn every_engine_agrees_with_enumeration() {
    let mut coverage = Coverage::new();
    (0..30).for_each(|seed| hold_engines(seed, &mut coverage));
    let answers =
        ["search holds", "search violated", "exhaust holds", "exhaust violated", "shards"];
    for what in answers.into_iter().chain(["run holds", "run violated", "attack violated"]) {
        assert!(coverage.get(what) >= Some(&2), "too few of `{what}`: {coverage:#?}");
    }
}

#[test]
fn nothing_proved_is_beaten_and_no_planted_fault_is_proved() {
    let mut coverage = Coverage::new();
    for seed in 0..24 {
        hold_prover(seed, &mut coverage);
        hold_prover_on_sample(seed, &mut coverage);
    }
    for what in ["prove proved", "prove violated", "planted fault found"] {
        assert!(coverage.get(what) >= Some(&3), "too few of `{what}`: {coverage:#?}");
    }
}

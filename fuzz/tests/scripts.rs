//! A short run of the random scripts. `examples/scripts.rs` makes a long one.

use linemeet_fuzz::scripts::{Coverage, hold_engines};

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

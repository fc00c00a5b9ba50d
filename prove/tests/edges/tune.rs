//! `tune`: what its winner rests on, and runs that are stopped or whose file is damaged.

use crate::{KNOWN, script};
use linemeet_core::lua::Script;
use linemeet_core::{Assumption, Distance, Param};
use linemeet_prove::tune::{Settings, Tuner};
use linemeet_search::{Error, Monitor};
use serde_json::{Value, json};
use std::sync::atomic::{AtomicU64, Ordering};

/// The candidate with the least `rest` is the fastest, since it only waits less before all else.
fn resting(space: &str, top: &str) -> Script {
    let top = format!("params = {{ rest = 9 }} space = {{ rest = {space} }} {top}");
    script(KNOWN, &top, "if i == 0 then agent:wait(params.rest * d) end")
}

fn settings(tries: u64) -> Settings {
    let mut settings = Settings::default();
    settings.tries = tries;
    settings.distances = [1, 3].map(|d| Distance::new(d).unwrap()).into();
    settings.max_label = "16".parse().unwrap();
    settings
}

fn finished(script: &Script, tries: u64) -> Tuner<'_> {
    let mut tuner = Tuner::new(script, settings(tries)).unwrap();
    while tuner.step(&()).unwrap() {}
    tuner
}

#[test]
fn the_bound_of_the_script_plays_no_part() {
    for bound in ["if params.rest == 1 then return d end", "assert(params.rest > 1)"] {
        let script = resting("{ 1, 2, 3 }", &format!("function bound(d) {bound} end"));
        let tuner = finished(&script, 3);
        assert_eq!(tuner.winner().unwrap().params["rest"], Param::Integer(1));
        assert!(tuner.summary().is_best && tuner.summary().failed == 0);
    }
}

#[test]
fn the_best_of_a_space_says_if_it_rests_on_repeats_from() {
    let rests_on_it = |top: &str, index: &str| {
        let text = KNOWN.replace("if i == 0", &format!("if {index} == 0"));
        let top = format!("params = {{ rest = 0 }} space = {{ rest = {{ 0, 1 }} }} {top}");
        let script = script(&text, &top, "agent:wait(params.rest * 8 * d)");
        let summary = finished(&script, 2).summary();
        assert!(
            summary.is_best && summary.assumptions().contains(Assumption::DistinctQuickColours)
        );
        summary.assumptions().contains(Assumption::RepeatsFrom)
    };
    assert!(rests_on_it("repeats_from = 1", "2 * i"));
    assert!(!rests_on_it("repeats_from = 1", "i"));
    assert!(!rests_on_it("", "2 * i"));
}

/// Stops the work when it has been asked so often. That is a slice of time which needs no clock.
struct Slice(AtomicU64);

impl Monitor for Slice {
    fn should_stop(&self) -> bool {
        let spend = |left: u64| left.checked_sub(1);
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend).is_err()
    }
}

/// One run in a new tuner for each of the `slices`. It gives the last file, and how many it took.
fn in_slices(script: &Script, tries: u64, slices: impl Iterator<Item = u64>) -> (String, usize) {
    let mut file = Tuner::new(script, settings(tries)).unwrap().file();
    for (count, length) in slices.enumerate() {
        let mut tuner = Tuner::new(script, settings(tries)).unwrap();
        tuner.resume(&file).unwrap();
        let slice = Slice(length.into());
        let ended = std::iter::repeat_with(|| tuner.step(&slice)).find(|step| *step != Ok(true));
        file = tuner.file();
        if ended != Some(Err(Error::Interrupted)) {
            assert!(ended == Some(Ok(false)) && tuner.winner().is_some(), "{ended:?}");
            return (file, count + 1);
        }
    }
    panic!("the run has not ended: {file}")
}

/// A space that is covered whole, and one that is annealed for more than a wave.
const SPACES: [(&str, u64); 2] = [("{ from = 0, to = 69 }", 70), ("{ from = 0, to = 999 }", 600)];

#[test]
fn a_run_that_is_stopped_anywhere_ends_as_an_unbroken_one() {
    for (space, tries) in SPACES {
        let script = resting(space, "repeats_from = 1");
        // Slices from 1 to 32768 long, in an order that spreads over all sizes.
        let slices = (0..1000).map(|turn: u64| 1 + turn * 2_654_435_761 % (2 << (turn % 15)));
        let (file, count) = in_slices(&script, tries, slices);
        assert_eq!(file, finished(&script, tries).file());
        assert!(count > 10, "only {count} slices");
    }
}

#[test]
fn slices_that_are_far_shorter_than_a_wave_reach_the_end() {
    // A slice must be long enough for one proof, and a third of a full wave is.
    for (space, tries) in [("{ from = 0, to = 511 }", 512), SPACES[1]] {
        let script = resting(space, "repeats_from = 1");
        let mut tuner = Tuner::new(&script, settings(tries)).unwrap();
        let endless = Slice(u64::MAX.into());
        tuner.step(&endless).unwrap();
        let first_wave = u64::MAX - endless.0.into_inner();
        let (_, count) = in_slices(&script, tries, std::iter::repeat_n(first_wave / 3, 50));
        assert!(count > 3);
    }
}

/// The paths of the numbers in a file. Of each list only the first entry is looked at.
fn numbers(value: &Value, path: String, all: &mut Vec<String>) {
    match value {
        Value::Number(_) => all.push(path),
        Value::Array(list) => {
            list.iter().take(1).for_each(|first| numbers(first, format!("{path}/0"), all));
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(key, field)| numbers(field, format!("{path}/{key}"), all));
        }
        _ => {}
    }
}

#[test]
fn a_damaged_file_is_refused_or_harmless() {
    let (space, tries) = SPACES[1];
    let script = resting(space, "repeats_from = 1");
    // A file in the middle of the second wave, with a winner, killers and annealers.
    let mut tuner = Tuner::new(&script, settings(tries)).unwrap();
    while tuner.summary().tried <= 512 {
        _ = tuner.step(&Slice(AtomicU64::new(if tuner.winner().is_some() { 20 } else { 1 << 40 })));
    }
    let file: Value = serde_json::from_str(&tuner.file()).unwrap();
    let mut paths = Vec::new();
    numbers(&file["state"], "/state".into(), &mut paths);
    assert!(paths.len() > 25 && paths.contains(&"/state/stopped_wave/shares/0/draws".into()));

    let mut refused = Vec::new();
    for (path, number) in paths.iter().flat_map(|path| [u64::MAX, 1 << 53].map(|it| (path, it))) {
        let mut damaged = file.clone();
        *damaged.pointer_mut(path).unwrap() = json!(number);
        let mut tuner = Tuner::new(&script, settings(tries)).unwrap();
        match tuner.resume(&damaged.to_string()) {
            // Overflow checks are on, so a number that is too large would panic here.
            Ok(()) => _ = (tuner.step(&Slice(300.into())), tuner.summary(), tuner.tries_left()),
            Err(error) if error.to_string().contains("damaged") => refused.push(path.as_str()),
            Err(error) => panic!("{path}: {error}"),
        }
    }
    for field in
        ["waves", "raises", "covered", "counts/tried", "killers/0/kills", "annealers/0/idle"]
    {
        assert!(refused.contains(&format!("/state/{field}").as_str()), "{field}");
    }
}

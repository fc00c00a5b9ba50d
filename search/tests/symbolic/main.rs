//! Exact search for scripts that read labels.

#[path = "../common/mod.rs"]
mod common;
mod crosscheck;
mod enumeration;
mod generator;

use common::space;
use linemeet_core::algorithms::OwnLabel;
use linemeet_core::lua::Script;
use linemeet_core::{
    Algorithm, Assumption, Bytes, Case, Graph, Label, Limits, Outcome, Topology, Verdict,
};
use linemeet_search::{Attack, Method, Monitor, Open, Row, Space, attack, search};
use std::sync::Mutex;

fn example(name: &str) -> Script {
    let path = format!("{}/../examples/labels/{name}.lua", env!("CARGO_MANIFEST_DIR"));
    Script::new(name, &std::fs::read_to_string(path).unwrap()).unwrap()
}

/// A script that sweeps to the other start and then does `body` for ever, with `d` and `label` at hand.
fn repeating(body: &str) -> Script {
    let text = format!(
        "knows = 'distance' repeats_from = 1 function phase(i, agent)
        local d, label = agent:distance(), function(k) return agent:label(k * agent:distance()) end
        if i == 0 then return agent:sweep(d) end
        {body} end"
    );
    Script::new("test.lua", &text).unwrap()
}

/// The worst case, which the solver must have found and proved.
fn exact(algorithm: &dyn Algorithm, space: &Space) -> i64 {
    let row = search(algorithm, space, &()).unwrap();
    assert!(row.exact && row.method == Method::Symbolic, "{row:?}");
    row.worst.unwrap()
}

fn gap(script: &Script, space: &Space) -> (Option<Open>, String) {
    let Row { open, detail, upper, verdict, .. } = search(script, space, &()).unwrap();
    assert_eq!((upper, verdict), (None, Verdict::Unknown));
    (open, detail.unwrap_or_default())
}

#[test]
fn spelling_k_bits_takes_16_k_plus_12_distances() {
    for (bits, d) in [(5, 1), (4, 3), (9, 1_000_000_007), (16, 2)] {
        let largest = ((1 << bits) - 1).to_string();
        assert_eq!(exact(&example("bits"), &space(d, &largest)), (16 * bits + 12) * d - 1);
    }
}

/// These agents repeat from round 0, and cost most at delay 0. The delay a period later must not stand for that one,
/// as it is met in its sleep.
#[test]
fn the_delay_at_which_a_walk_begins_to_repeat_is_not_dropped() {
    let script = example("bits");
    let labels = [36, 1, 51].map(|label| Label::new(label).unwrap());
    let mut case = Case::new("bits", Graph::new(Topology::Line, labels).unwrap(), [2, 0]);
    let mut rules = case.rules();
    rules.set("clock", "late").unwrap();
    rules.set("measure", "cost").unwrap();
    case.set_rules(rules);
    let worst = linemeet_search::worst_delay(&script, &case, Limits::default()).unwrap().peak;

    // The sleeper is found within the first sweep of 8 rounds.
    let each_alone = (0..=8).map(|delay| {
        case.delay = delay;
        linemeet_core::replay(&script, &case, Limits::default()).unwrap().measured.unwrap()
    });
    assert_eq!((worst.delay, Some(worst.measured)), (0, each_alone.max()));
}

#[test]
fn attack_finds_the_slowest_labels_of_65_bits() {
    let mut question = Attack::new(space(1, "2^64"));
    question.tries = 2000;
    assert_eq!(attack(&example("bits"), &question, &()).unwrap().worst, Some(1043));
}

/// The times are those of enumerating all pairs of labels.
#[test]
fn own_label_is_exact() {
    assert_eq!([1, 5].map(|d| exact(&OwnLabel, &space(d, "32"))), [151, 1333]);
}

/// Sampling finds a case of 1495 rounds.
#[test]
fn own_label_is_exact_with_labels_of_65_bits() {
    assert!(exact(&OwnLabel, &space(1, "2^64")) >= 1495);
}

#[test]
fn own_label_equals_its_script() {
    let twin = Script::of(&OwnLabel.source().unwrap()).unwrap();
    let long = ["2^31", "2^32", "2^63+5", "2^64", "3^100", "2^256", "tower(6)"].map(String::from);
    for text in (1..=70).map(|label| label.to_string()).chain(long) {
        let labels = [text.parse().unwrap(), Label::new(100).unwrap()];
        let case = Case::new("own-label", Graph::new(Topology::Line, labels).unwrap(), [0, 1]);
        let [built_in, script] = [&OwnLabel as &dyn Algorithm, &twin].map(|algorithm| {
            let [mut walker, _] = case.walkers(algorithm, Limits::default()).unwrap();
            let mut turns = Vec::new();
            for index in 0..12 {
                let legs = walker.segment(index).unwrap().unwrap().legs();
                turns.extend(legs.map(|leg| (leg.start, leg.velocity)));
            }
            turns.dedup_by_key(|turn| turn.1);
            turns
        });
        assert!(built_in == script && built_in.len() > 40, "{text}");
    }
}

/// If a start has the label 1, that agent waits and is found. So 2 and 3 are the least that can be.
#[test]
fn comparing_alone_never_meets_on_three_labels() {
    let row = search(&example("compare"), &space(1, "2^64"), &()).unwrap();
    assert!(matches!(row.outcome, Outcome::Never { .. }), "{row:?}");
    assert_eq!(row.witness.graph.placed().values().max(), Some(&Label::new(3).unwrap()));
}

#[test]
fn a_fault_at_one_label_among_all_is_found() {
    let script = |is_rare: &str| {
        repeating(&format!(
            "if {is_rare} then agent:wait(1000) end agent:wait(9 * label(0)) agent:sweep(d)"
        ))
    };
    // An agent that waits alone is soon found, and only one node can have that label.
    let one = "label(1) == 0x5eed5eed5eed";
    assert!(exact(&script(one), &space(1, "2")) < 100);
    let two = format!("{one} or label(1) > 2^64 and label(1):bit(40) == 1");
    assert!(exact(&script(&two), &space(1, "2")) > 1000);
}

#[test]
fn labels_without_a_limit_may_be_larger_than_any_word() {
    let script = repeating(
        "if label(-1) > 2^200 or label(1) > 2^200 then agent:wait(50) end
        agent:wait(9 * label(0)) agent:sweep(d)",
    );
    let mut space = space(1, "2");
    assert!(exact(&script, &space) > 50);
    space.all_labels = Some("2^200".parse().unwrap());
    assert!(exact(&script, &space) < 50);
}

#[test]
fn what_is_not_modelled_is_named_with_its_line() {
    let script = repeating(
        "agent:wait(9 * label(0) + (label(1):bit_length() > 3 and 1 or 0)) agent:sweep(d)",
    );
    let mut space = space(1, "2");
    let (open, detail) = gap(&script, &space);
    assert_eq!(open, Some(Open::NotModelled));
    assert!(detail.starts_with("line 4: without a limit from --all-labels"), "{detail}");
    space.all_labels = Some("2^64".parse().unwrap());
    exact(&script, &space);
}

#[test]
fn arithmetic_on_a_large_label_is_the_error_that_lua_gives() {
    let text = include_str!("../../../examples/labels/bits.lua");
    let script =
        Script::new("test.lua", &text.replace("slot(1); ", "slot(1 + label * 0); ")).unwrap();
    let mut space = space(1, "2^63");
    let error = search(&script, &space, &()).unwrap_err().to_string();
    assert!(error.starts_with("test.lua:9:"), "{error}");
    space.max_label = "255".parse().unwrap();
    exact(&script, &space);
}

#[test]
fn colours_beside_labels_rest_on_the_lemma() {
    let text = "knows = 'distance' repeats_from = 1 function phase(i, agent)
        if i == 0 then return agent:sweep(agent:kappa()) end
        local _ = agent:label(1) < agent:label(-1)
        for block = 1, 2 do if block <= agent:colour(1) then agent:sweep(1) else agent:wait(4) end end end";
    let space = space(1, "2");
    let row = search(&Script::new("mixed.lua", text).unwrap(), &space, &()).unwrap();
    let plain = Script::new("plain.lua", &text.replace("local _", "--")).unwrap();
    let plain = search(&plain, &space, &()).unwrap();
    assert_eq!((row.method, plain.method), (Method::Symbolic, Method::Answers));
    assert_eq!((row.worst, row.upper), (plain.worst, plain.upper));
    assert!(row.assumes.iter().any(|one| one == Assumption::DistinctColours));
}

#[test]
fn a_formula_too_large_leaves_a_witness_and_no_upper_bound() {
    let mut space = space(1, "2^64");
    space.limits.memory = Bytes(3_000_000);
    assert_eq!(gap(&example("bits"), &space).0, Some(Open::TooLarge));
}

#[test]
fn the_proof_behind_upper_is_handed_out() {
    struct Keeper(Mutex<Vec<(String, String)>>);
    impl Monitor for Keeper {
        fn refuted(&self, formula: &dyn std::fmt::Display, proof: &std::path::Path) {
            let proof = std::fs::read_to_string(proof).unwrap();
            self.0.lock().unwrap().push((formula.to_string(), proof));
        }
    }
    let keeper = Keeper(Mutex::default());
    search(&example("bits"), &space(1, "15"), &keeper).unwrap();
    let [(formula, proof)] = &keeper.0.into_inner().unwrap()[..] else { panic!("not one proof") };
    assert!(formula.starts_with("p cnf "));
    assert!(proof.lines().any(|line| line.split(' ').nth(1) == Some("0")), "no empty clause");
}

//! The rules of the game. The values in `rules.json` come from a separate, literal implementation.

mod common;

use common::{Folder, json};
use serde_json::Value;

#[test]
fn search_is_exact_under_every_rule_and_its_witness_replays() {
    let folder = Folder::new();
    for expected in serde_json::from_str::<Vec<Value>>(include_str!("rules.json")).unwrap() {
        let arguments = expected["arguments"].as_str().unwrap();
        let row = &json(&format!("search {arguments}"))["results"][0];
        assert_eq!([&row["worst"], &row["upper"]], [&expected["worst"]; 2], "{arguments}");
        folder.write("w.json", row["witness"].to_string());
        assert_eq!(folder.run("replay w.json").status, 0, "{arguments}");
    }
}

#[test]
fn a_bound_applies_under_easier_rules_only() {
    for (rules, applies) in [
        ("--delay 3", true),
        ("--oriented", true),
        ("--crossing meet", true),
        ("--clock late", true),
        ("--measure cost", false),
        ("--sleeper absent --delay 0..9", false),
    ] {
        let row = &json(&format!("search canonical --distance 1 {rules}"))["results"][0];
        assert_eq!(row["bound"].as_i64(), applies.then_some(704), "{rules}");
        assert_eq!(row["claimed_under"].is_null(), applies, "{rules}");
    }
}

/// The early agent repeats with a period of 16 from round 960 on, so larger delays add nothing.
#[test]
fn an_absent_sleeper_is_exact_for_all_delays_only_where_the_early_agent_repeats() {
    let row = |arguments: &str| {
        let output = common::linemeet(&format!("search {arguments} --sleeper absent --json"));
        output.json()["results"][0].clone()
    };
    let known = "known-distance --distance 2 --max-label 4 --clock late";
    let all = row(known);
    assert_eq!(all["exact"], true);
    assert_eq!(all["worst"], row(&format!("{known} --delay 0..975"))["worst"]);
    for arguments in ["known-distance --distance 2", "canonical --distance 2 --clock late"] {
        assert_eq!(row(arguments)["open"], "sleeper-absent");
    }
}

#[test]
fn a_checkpoint_is_not_resumed_under_other_rules() {
    let folder = Folder::new();
    for command in ["search canonical --distance 1", "exhaust explore --graph path --nodes 3"] {
        let run = |rules: &str| folder.run(&format!("{command} --out {} {rules}", &command[..6]));
        assert_eq!(run("--crossing meet").stdout, run("--crossing meet").stdout);
        run("").assert_bad_input("the rules are `--crossing meet`, not the paper's");
    }
}

//! `lower-bound`, as users run it.

mod common;

use common::{Folder, json, linemeet};
use serde_json::json;

#[test]
fn the_bare_command_runs_every_step_and_says_what_it_cannot_show() {
    let answer = json("lower-bound");
    let steps = answer["steps"].as_array().unwrap();
    assert_eq!(steps.len(), 8);
    assert!(steps.iter().all(|step| step["verdict"] == "holds"), "{answer}");
    assert!(answer["caveat"].as_str().unwrap().contains("cannot prove an asymptotic"));
    for step in &steps[..5] {
        json(step["command"].as_str().unwrap().strip_prefix("linemeet ").unwrap());
    }
}

#[test]
fn colouring_answers_and_exports() {
    let folder = Folder::new();
    let question = "lower-bound colouring --words distinct --window 3 --colours 3 --json";
    let files = "--col g.col --dot g.dot --cnf g.cnf --proof g.lrat";
    let output = folder.run(&format!("{question} --labels 7 {files}"));
    let answer = output.json();
    assert_eq!(output.status, 0);
    assert_eq!(
        json!([answer["vertices"], answer["edges"], answer["colourable"]]),
        json!([210, 840, false])
    );
    assert!(folder.read("g.col").contains("\np edge 210 840\n"));
    assert_eq!(folder.read("g.dot").matches(" -- ").count(), 840);
    assert!(folder.read("g.cnf").starts_with("p cnf "));
    assert!(folder.read("g.lrat").lines().any(|step| step.split(' ').nth(1) == Some("0")));
    assert_eq!(linemeet(&format!("{question} --labels 6")).json()["colourable"], true);
}

#[test]
fn a_spent_budget_is_unknown() {
    for (arguments, key) in [
        (
            "colouring --words increasing --window 3 --labels 21 --colours 3 --method sat --conflicts 10",
            "colourable",
        ),
        (
            "colouring --words distinct --window 3 --labels 7 --colours 3 --method posets",
            "colourable",
        ),
        ("optimum --distance 1 --rounds 4 --labels 7 --sees own --conflicts 1", "exists"),
        ("optimum --distance 1 --rounds 5 --labels 14 --time-limit 0", "exists"),
    ] {
        let output = linemeet(&format!("lower-bound {arguments} --json"));
        assert_eq!((output.status, output.json().get(key)), (3, Some(&json!(null))), "{arguments}");
        assert!(output.stderr.starts_with("unknown: "), "{}", output.stderr);
    }
}

#[test]
fn a_strategy_is_a_script_that_the_other_steps_accept() {
    let folder = Folder::new();
    let run = |arguments: &str| {
        let output = folder.run(&format!("{arguments} --json"));
        assert_eq!(output.status, 0, "{arguments}: {}", output.stderr);
        output.json()
    };
    assert_eq!(
        run("lower-bound optimum --distance 1 --rounds 4 --labels 8 --out s.lua")["exists"],
        true
    );
    let check =
        run("lower-bound reduction s.lua --graph cycle --labels 8 --tries 200 --save cases");
    assert_eq!(check["colourings"]["u"], 4);
    run("lower-bound deadline known-distance --rounds 1203 --save cases");
    run("lower-bound hard-line --segments 4 --save cases");
    assert_eq!(std::fs::read_dir(folder.path("cases")).unwrap().count(), 6);
    run("replay cases");
}

#[test]
fn what_cannot_be_built_is_refused() {
    for (arguments, words) in [
        ("colouring --words proper --window 9 --labels 100 --colours 3", "about 9.2e17 vertices"),
        ("colouring --words proper --window 2 --labels 4 --colours 0", "from 1 to"),
        ("colouring --words odd --window 2 --labels 4 --colours 3", "increasing, distinct, proper"),
        (
            "colouring --words proper --window 2 --labels 4 --colours 3 --dot no/such/g.dot",
            "folder",
        ),
        ("optimum --distance 1 --rounds 4 --labels 7", "at least 8 labels"),
        ("optimum --distance 1 --rounds 12 --labels 24", "histories"),
        ("speed-up --window 9 --labels 100", "tuples"),
        ("speed-up --window 3 --labels 3", "at least 4 labels"),
        ("dances --distance 2..9", "at most 8"),
        ("deadline --rounds 0", "from 1 to"),
        ("blow-up canonical", "position"),
        ("reduction --graph path", "line or a cycle"),
        ("--kappa 3 hard-line", "put it after"),
    ] {
        linemeet(&format!("lower-bound {arguments}")).assert_bad_input(words);
    }
}

#[test]
fn two_outputs_on_one_path_are_refused() {
    let folder = Folder::new();
    for question in [
        "colouring --words distinct --window 3 --labels 7 --colours 3",
        "optimum --distance 1 --rounds 3 --labels 6",
    ] {
        folder
            .run(&format!("lower-bound {question} --cnf f --proof ./f"))
            .assert_bad_input("two outputs");
    }
}

#[test]
fn a_formula_that_cannot_fit_is_refused_unless_the_posets_answer() {
    let question = "lower-bound colouring --words increasing --window 3 --labels 60 --colours 3";
    let small = "--max-memory 200MB";
    linemeet(&format!("{question} {small} --method sat")).assert_bad_input("1.6e6 clauses");
    let answer = json(&format!("{question} {small}"));
    assert_eq!(json!([answer["colourable"], answer["by_sat"]]), json!([false, null]));
    assert!(answer["assumes"][0].as_str().unwrap().contains("posets"));
}

#[test]
fn every_step_stops() {
    for step in [
        "",
        "colouring --words increasing --window 3 --labels 120 --colours 3",
        "speed-up --window 4 --labels 100",
        "reduction --labels 30",
        "deadline --rounds 1203",
        "hard-line --segments 100",
        "dances --distance 8",
        "blow-up",
    ] {
        let output = linemeet(&format!("lower-bound {step} --time-limit 0"));
        assert_eq!(output.status, 3, "{step}: {}", output.stderr);
    }
}

#[test]
fn the_optimum_under_delays_and_ports_is_a_script_that_exhaust_confirms() {
    let folder = Folder::new();
    let run = |arguments: &str| folder.run(&format!("{arguments} --json")).json();
    let game =
        "lower-bound optimum --distance 1 --labels 2 --sees own --delay 0..10^18 --any-ports";
    assert_eq!(run(&format!("{game} --rounds 4"))["exists"], false);
    let found = run(&format!("{game} --rounds 6 --out s.lua"));
    assert_eq!(json!([found["exists"], found["rules"], found["assumes"]]), json!([true, {}, []]));
    let row = &run("exhaust s.lua --labels 1,2")["results"][0];
    assert!(row["upper"].as_u64().is_some_and(|upper| upper <= 6), "{row}");
    linemeet(&format!("{game} --rounds 6 --measure cost")).assert_bad_input("no meaning");
}

//! `ruling-set`, `ruling-set-plain` and `careful:`, as users run them.

mod common;

use common::{Folder, json, linemeet};
use serde_json::Value;

fn number(value: &Value) -> i64 {
    value.as_i64().unwrap()
}

#[test]
fn search_brackets_the_first_pass_with_a_plan() {
    let folder = Folder::new();
    let question = "search ruling-set --distance 1 --max-label 16 --save cases --json";
    let row = &folder.run(question).json()["results"][0];
    // One start has at most level 3, which is settled for R = 1 in the pass 2^17. A search lasts 352 R rounds.
    let search_begins = 4 * (28 * ((1 << 17) - 1) + 5 * (1 << 17));
    assert!(
        search_begins < number(&row["worst"]) && number(&row["worst"]) <= number(&row["upper"])
    );
    assert!(number(&row["upper"]) <= search_begins + 4 * 352, "{row}");
    assert_eq!((&row["verdict"], &row["method"]), (&"holds".into(), &"plans".into()));
    assert_eq!(row["assumes"].as_array().unwrap().len(), 2);
    assert_eq!(folder.run("replay cases").status, 0);
}

#[test]
fn no_attack_beats_the_bound_against_the_plans() {
    for (d, largest) in [(1, "3"), (2, "2^64"), (3, "16"), (6, "15"), (7, "65536"), (19, "4")] {
        let question =
            format!("ruling-set-plain --crossing meet --distance {d} --max-label {largest}");
        let searched = &json(&format!("search {question}"))["results"][0];
        let attacked = &json(&format!("attack {question} --tries 30"))["results"][0];
        assert!(number(&attacked["worst"]) <= number(&searched["upper"]), "{question}");
        assert_eq!(searched["verdict"], "holds");
    }
}

#[test]
fn a_careful_search_brackets_what_exhaust_finds_step_by_step() {
    let folder = Folder::new();
    let script = "knows = 'distance'
        function phase(i, agent)
          if agent:label(0):bit(i % 3) == 1 then agent:sweep(1) else agent:wait(4) end
          if i % 3 == 2 then agent:sweep(1) end
        end";
    folder.write("bits.lua", script);
    let row =
        |arguments: &str| folder.run(&format!("{arguments} --json")).json()["results"][0].clone();
    for rules in ["--delay 0..40", "--delay 1..3 --clock late"] {
        let searched = row(&format!("search careful:bits.lua --distance 1 --max-label 4 {rules}"));
        let opened = row(&format!("exhaust careful:bits.lua --nodes 4 --horizon 200 {rules}"));
        assert!(number(&opened["worst"]) <= number(&searched["upper"]), "{opened} {searched}");
        assert!(number(&searched["upper"]) <= number(&searched["worst"]) + 8, "{searched}");
    }
}

#[test]
fn what_cannot_run_is_refused_with_its_size() {
    linemeet("run ruling-set --labels 1,2 --starts 0,10^7").assert_bad_input("a ruling set of");
    linemeet("attack ruling-set-plain --distance 1 --max-label tower(4000)")
        .assert_bad_input("at level 4000");
    linemeet("search ruling-set --distance 20000 --max-label 16").assert_bad_input("at most 16384");
    linemeet("run careful:ruling-set --labels 1,2 --starts 0,1")
        .assert_bad_input("careful already");
}

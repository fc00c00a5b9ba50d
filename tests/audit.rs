//! `audit`, as a referee runs it. The whole ledger runs in `.ci/steps/audit`.

mod common;

use common::{Folder, json, linemeet};

#[test]
fn ids_pick_entries_once_each_in_the_order_of_the_paper() {
    let found = json("audit 6.3 CLAIM_2 lemma-6.3 6.19");
    let row = |row: &serde_json::Value| {
        format!("{} {} {}", row["id"], row["status"], row.get("witness").is_some())
    };
    let rows: Vec<_> = found["claims"].as_array().unwrap().iter().map(row).collect();
    assert_eq!(
        rows,
        [
            r#""claim-2" "exact" false"#,
            r#""lemma-6.3" "exact" false"#,
            r#""lemma-6.19" "slip" true"#
        ]
    );
    assert_eq!(found["claims"][1]["domain"], "all pairs below 2^9");
}

#[test]
fn one_entry_is_shown_with_its_steps_and_witnesses() {
    let output = linemeet("audit 5.8");
    assert_eq!((output.status, output.stderr.as_str()), (0, ""));
    assert!(output.stdout.contains("Fact 5.8."));
    assert!(output.stdout.contains("FALSE step: the zeros of S come in pairs"));
    assert!(output.stdout.contains("witness: colour = 2, S = 110000111"));
}

#[test]
fn saved_witnesses_replay() {
    let folder = Folder::new();
    assert_eq!(folder.run("audit 4.2 --save found").status, 0);
    for name in ["theorem-4-2-closest", "theorem-4-2-step-1"] {
        assert_eq!(folder.run(&format!("replay found/{name}.toml")).status, 0);
    }
}

#[test]
fn an_unknown_id_is_bad_input_before_any_work() {
    linemeet("audit 5 5.9").assert_bad_input("no entry `5.9`");
    linemeet("audit lemma-5.1").assert_bad_input("give an id such as");
}

#[test]
fn a_time_limit_gives_the_finished_rows_and_status_3() {
    let output = linemeet("audit --deep --time-limit 0.2 --json");
    assert_eq!((output.status, &output.json()["stopped"]), (3, &true.into()));
}

/// Its constant is 40001, and the kappa of Miller and Pelc's colouring plays no part in it.
#[test]
fn the_later_paper_is_shown_with_its_own_kappa() {
    let shown = linemeet("audit bnn-1.1").stdout;
    assert!(shown.contains("levels 1 and 5, kappa 40001, delay 0"), "{shown}");
    assert!(shown.contains("beyond the domain, for kappa = 40001."), "{shown}");
    assert!(!shown.contains("kappa 60") && !shown.contains("default kappa"), "{shown}");
    assert!(linemeet("audit 4.2").stdout.contains(", kappa 60, "));
}

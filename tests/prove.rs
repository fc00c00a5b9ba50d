//! `prove`, as a user runs it.

mod common;

use common::{Folder, json, linemeet};
use serde_json::json;

fn with_script() -> Folder {
    let folder = Folder::new();
    folder.write("mine.lua", include_str!("../examples/canonical.lua"));
    folder
}

#[test]
fn each_verdict_has_its_status_and_keys() {
    let proved = json("prove known-distance");
    assert_eq!([&proved["verdict"], &proved["claim"]], ["proved", "480*D*level + 12*D"]);
    assert!(proved["assumes"][0].as_str().unwrap().starts_with("Lemma 4.1"));

    let folder = with_script();
    let violated = folder.run("prove mine.lua --claim 297*D --json --certificate none.json");
    let answer = violated.json();
    assert_eq!((violated.status, &answer["verdict"]), (1, &json!("violated")));
    assert_eq!((&answer["distance"], &answer["least"]), (&json!(513), &json!(true)));
    assert_eq!(folder.names(), ["mine.lua"]);
    folder.write("witness.toml", answer["witness"].to_string());
    assert_eq!(
        folder.run("replay witness.toml --json").json()["cases"][0]["time"],
        298 * 513 - 385
    );

    folder.write("odd.lua", folder.read("mine.lua").replace("2 << i", "2 << #tostring(10^i) - 3"));
    let unknown = folder.run("prove odd.lua --json --claim 1000000*D*D");
    let answer = unknown.json();
    assert_eq!((unknown.status, &answer["verdict"]), (3, &json!("unknown")));
    assert_eq!(answer["open"][0]["line"], 11);
}

#[test]
fn a_certificate_is_tied_to_its_script_and_its_text() {
    let folder = with_script();
    assert_eq!(folder.run("prove mine.lua --claim 298*D --certificate proof.json").status, 0);
    let verified = folder.run("prove --verify proof.json --smt proof.smt2 --latex proof.tex");
    assert!(verified.status == 0 && verified.stdout.contains("298*D"), "{}", verified.stderr);
    assert!(folder.read("proof.smt2").contains("(check-sat)"));
    assert!(folder.read("proof.tex").contains(r"$298 \cdot D$"));

    let proof = folder.read("proof.json");
    for changed in [
        proof.replace("298", "299"),
        proof.replacen("empty 1#", "empty 2#", 1),
        proof[..999].into(),
    ] {
        folder.write("changed.json", changed);
        let output = folder.run("prove --verify changed.json");
        assert!(output.status == 1 && output.stderr.contains("rejected"), "{}", output.stderr);
    }
    assert_eq!(folder.run("prove known-distance --verify proof.json").status, 1);
    folder.write("mine.lua", folder.read("mine.lua").replace("1, 11", "1, 12"));
    assert!(folder.run("prove --verify proof.json").stderr.contains("another script"));
    std::fs::remove_file(folder.path("mine.lua")).unwrap();
    let from_copy = folder.run("prove --verify proof.json");
    assert!(from_copy.status == 0 && from_copy.stderr.contains("certificate's copy"));
}

#[test]
fn certificates_of_format_1_verify() {
    for name in ["repeating", "doubling"] {
        let answer = json(&format!("prove --verify tests/formats/certificate-1-{name}.json"));
        assert_eq!(answer["verdict"], "proved");
    }
}

#[test]
fn a_pinned_theorem_notices_a_slower_script() {
    let folder = with_script();
    assert_eq!(folder.run("prove mine.lua --claim 298*D --pin pins.toml").status, 0);
    assert_eq!(folder.run("check pins.toml").status, 0);
    folder.write("mine.lua", folder.read("mine.lua").replace("1, 11", "1, 12"));
    let changed = folder.run("check pins.toml");
    assert!(changed.status == 1 && changed.stdout.contains("violated"), "{}", changed.stdout);
}

#[test]
fn bad_input() {
    linemeet("prove canonical --claim 3*n").assert_bad_input("position 3, `n` is unknown");
    linemeet("prove").assert_bad_input("give an algorithm");
    linemeet("prove --verify missing.json").assert_bad_input("missing.json");
    linemeet("prove --verify a.json --claim D").assert_bad_input("cannot be used with");
    linemeet("prove --verify a.json --oriented").assert_bad_input("cannot be used with");
}

#[test]
fn the_scripts_that_release_0_2_0_misjudged() {
    let prove = |arguments: &str| linemeet(&format!("prove tests/faults/{arguments}"));
    // The labels 1 and 2 take 1025 rounds, where the bound is 44.
    assert_ne!(prove("float-index.lua --json").json()["verdict"], "proved");
    prove("cannot-run.lua --claim 4*D*level+40*D").assert_bad_input("over 16384 moves");
    prove("false-repeat.lua").assert_bad_input("repeats_from = 0 is false, as phase 5000");

    let theorem = json("prove tests/faults/hidden-kappa.lua --kappa 1 --claim 704*D");
    assert!(theorem["theorem"].as_str().unwrap().contains("kappa is 1"), "{theorem}");
    let silent = prove("no-return.lua").stdout;
    assert!(silent.contains("bound claims nothing"), "{silent}");

    let example = linemeet("prove examples/labels/bits.lua");
    assert!(example.status == 3 && example.stdout.contains("a raw label"), "{}", example.stderr);
}

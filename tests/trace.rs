//! `trace`, as a user runs it.

mod common;

use common::{Folder, json, linemeet};

const SCRIPT: &str = "params = { rest = 3 }
function phase(i, agent)
  print('phase', i)
  if agent:label(0) == 1 then agent:wait(params.rest) else agent:walk(-1) end
  assert(params.rest > 0, 'no rest')
end";

#[test]
fn a_script_s_events_have_its_lines_and_end_with_the_meeting() {
    let folder = Folder::new();
    folder.write("mine.lua", SCRIPT);
    let witness = folder.run("run mine.lua --labels 1,5,2 --starts 0,2 --param rest=7 --json");
    folder.write("case.json", witness.json()["case"].to_string());
    let traced = folder.run("trace case.json --json").json();
    let events = traced["events"].as_array().unwrap();
    let has = |kind: &str, line: i64, text: &str| {
        events.iter().any(|it| it["kind"] == kind && it["line"] == line && it["text"] == text)
    };
    assert!(
        has("print", 3, "phase 1") && has("ask", 4, "label(0) = 2") && has("wait", 4, "wait(7)")
    );
    assert!(events.is_sorted_by_key(|event| event["time"].as_i64()));
    let last = events.last().unwrap();
    assert!(last["kind"] == "meet" && last["time"] == 2 && traced["time"] == 2);

    let window = folder.run("trace case.json --window 1..1 --delay 0 --param rest=9").stdout;
    assert!(
        window.contains("wait(9)") && window.contains("phase 1") && !window.contains("phase 0")
    );
    folder.run("trace case.json --window 5..2").assert_bad_input("is empty");

    let failed = folder.run("trace case.json --param rest=0");
    assert!(failed.status == 2 && failed.stdout.contains("print: phase 0"), "{}", failed.stdout);
    assert!(failed.stderr.contains("mine.lua:5: no rest"), "{}", failed.stderr);
}

#[test]
fn every_recorded_worst_case_fits_two_screens_and_ends_as_recorded() {
    let traced = json("trace tests/worst-cases");
    let cases = traced["cases"].as_array().unwrap();
    assert!(cases.iter().any(|case| case["time"].as_i64() > Some(1_000_000_000)));
    for case in cases {
        let text = std::fs::read_to_string(case["file"].as_str().unwrap()).unwrap();
        let events = case["events"].as_array().unwrap();
        let end = &events.last().unwrap()["time"];
        assert!(
            events.len() <= 103 && text.contains(&format!("time = {end}\n")),
            "{}",
            case["file"]
        );
    }
}

#[test]
fn the_manual_shows_a_real_trace() {
    let manual = include_str!("../docs/trace.md");
    let block = |index: usize| manual.split("```").nth(index).unwrap().split_once('\n').unwrap().1;
    let printed = linemeet(block(1).strip_prefix("linemeet ").unwrap()).stdout;
    assert!(printed.contains(block(3)), "{printed}");
}

//! `tune`, as a user runs it.

mod common;

use common::{Folder, linemeet};
use serde_json::{Value, json};

const WORDS: &str = r#"knows = "position"
params = { even = "000", odd = "000" }
space = { even = { letters = "01", length = 3 }, odd = { letters = "01", length = { from = 2, to = 3 } } }
function phase(i, agent)
  local word = (agent:position_bit(i) == 1 and params.odd or params.even) .. "0"
  for k = 1, 3 do
    if word:sub(k, k) == "1" then agent:sweep(2 << i) else agent:wait(8 << i) end
  end
end"#;

/// The paper's algorithm with `rest` idle rounds before it, and a `body` that may spoil it.
fn resting(space: &str, body: &str) -> Folder {
    let folder = Folder::new();
    let text = format!(
        "knows = 'distance' repeats_from = 1 params = {{ rest = 0, word = 'a' }}
        space = {space}
        function phase(i, agent)
          local d = agent:distance()
          {body}
          if i == 0 then agent:wait(params.rest * d) return agent:sweep(d * agent:kappa() * agent:level()) end
          for slot = 1, 2 do if slot <= agent:colour(d) then agent:sweep(d) else agent:wait(4 * d) end end
        end"
    );
    folder.write("a.lua", text);
    folder
}

const RESTS: &str = "{ rest = { from = 0, to = 5 } }";

#[test]
fn the_winner_of_a_small_space_is_what_search_finds_best() {
    let folder = Folder::new();
    folder.write("a.lua", WORDS);
    let tuned = folder.run("tune a.lua --certificate proof.json --json").json();
    assert_eq!((&tuned["candidates"], &tuned["tried"]), (&json!(96), &json!(96)));
    assert_eq!(tuned["best_in_space"], true);
    assert_eq!(folder.run("prove --verify proof.json").status, 0);

    // A candidate that misses the horizon is slower than any constant here.
    let constant = |even: &str, odd: &str| {
        let mut worst = 0;
        for d in [1, 2, 3, 4097_u64] {
            let flags = format!("--param even={even} --param odd={odd} --horizon {}", 1000 * d);
            let found = folder.run(&format!("search a.lua --distance {d} {flags} --json")).json();
            worst = worst.max(found["results"][0]["worst"].as_u64()?.div_ceil(d));
        }
        Some(worst)
    };
    let words = (0..8).map(|bits| format!("{bits:03b}"));
    let pairs = words.clone().flat_map(|even| words.clone().map(move |odd| (even.clone(), odd)));
    let least = pairs.filter_map(|(even, odd)| constant(&even, &odd)).min();
    assert_eq!(tuned["constant"].as_u64(), least);
}

#[test]
fn a_candidate_that_is_fast_only_where_it_was_searched_does_not_win() {
    let folder = resting(RESTS, "if params.rest < 2 and d == 7777 then agent:wait(math.huge) end");
    let tuned = folder.run("tune a.lua --json").json();
    assert_eq!((&tuned["params"], &tuned["best_in_space"]), (&json!({ "rest": 2 }), &json!(true)));
}

#[test]
fn a_candidate_that_cannot_be_proved_is_named_and_does_not_win() {
    let folder = resting(RESTS, "if params.rest == 0 and math.sin(d) > 2 then agent:wait(1) end");
    let tuned = folder.run("tune a.lua --json").json();
    assert_eq!((&tuned["params"], &tuned["best_in_space"]), (&json!({ "rest": 1 }), &json!(false)));
    assert_eq!(tuned["unproved"]["params"], json!({ "rest": 0 }));
    let missed = folder.run("tune a.lua --goal 5");
    assert!(missed.status == 3 && missed.stdout.contains("--param rest=1"), "{}", missed.stdout);
}

#[test]
fn candidates_that_fail_or_loop_are_dropped_and_counted() {
    let folder =
        resting(RESTS, "assert(params.rest ~= 0, 'too eager') while params.rest == 1 do end");
    let tuned = folder.run("tune a.lua --json").json();
    assert_eq!((&tuned["params"], &tuned["failed"]), (&json!({ "rest": 2 }), &json!(2)));
    resting(RESTS, "error('oops')").run("tune a.lua").assert_bad_input("a.lua:5: oops");
}

#[test]
fn a_malformed_space_gets_its_line_and_cause() {
    for (space, words) in [
        ("nil", "a.lua:2: there is no table space"),
        ("{}", "a.lua:2: space is empty"),
        ("{ { 1, 2 } }", "a.lua:2: space has an entry with no name"),
        ("{\nrest = {} }", "a.lua:3: space.rest: it is empty"),
        ("{ rest = 3 }", "space.rest: it is no table"),
        ("{ rust = { 1 } }", "the parameters are rest, word"),
        ("{ rest = { from = 3, to = 2 } }", "the range from 3 to 2 is empty"),
        ("{ rest = { from = 0.5, to = 2 } }", "needs whole numbers"),
        ("{ rest = { min = 1, max = 2 } }", "it has the keys max, min"),
        ("{ rest = { 1, 'two' } }", "give a whole number"),
        ("{ word = { letters = '', length = 2 } }", "at least one letter"),
        ("{ word = { letters = 'ab', length = -1 } }", "a length is from 0 to 1000"),
    ] {
        resting(space, "").run("tune a.lua").assert_bad_input(words);
    }
    resting(RESTS, "").run("tune a.lua --param rest=1").assert_bad_input("leave one free");
    linemeet("tune canonical").assert_bad_input("only a script");
}

#[test]
fn a_run_depends_neither_on_the_threads_nor_on_being_resumed() {
    let folder = Folder::new();
    folder.write("a.lua", include_str!("../examples/tune/six-blocks.lua"));
    let run = |flags: &str| {
        let output = folder.run(&format!("tune a.lua --seed 5 --json {flags}"));
        assert_eq!(output.status, 0, "{}{}", output.stdout, output.stderr);
        output.json()
    };
    let whole = run("--tries 1024 --threads 1 --out whole.json");
    // A goal that any winner meets stops the run midway.
    assert_eq!(run("--tries 1024 --goal 10^6 --threads 3 --out parts.json")["tried"], 512);
    assert_eq!(run("--tries 1024 --threads 2 --out parts.json"), whole);
    assert_eq!(folder.read("parts.json"), folder.read("whole.json"));
    assert_eq!(whole["best_in_space"], false);

    let refusal = |flags: &str| folder.run(&format!("tune a.lua --tries 1024 {flags}"));
    refusal("--out whole.json").assert_bad_input("differs in its seed");
    let mut forged: Value = serde_json::from_str(&folder.read("whole.json")).unwrap();
    forged["state"]["winner"]["claim"] = json!("9*D");
    forged["state"]["winner"]["constant"] = json!(9);
    folder.write("forged.json", forged.to_string());
    refusal("--seed 5 --out forged.json").assert_bad_input("9*D is not proved");
    folder.write("notes.json", "{}");
    refusal("--out notes.json").assert_bad_input("no file of `tune`");
    assert_eq!(folder.read("notes.json"), "{}");
}

#[test]
fn a_file_of_format_1_resumes() {
    let folder = Folder::new();
    folder.write("a.lua", WORDS);
    folder.write("old.json", include_str!("tune/format-1.json"));
    let resumed = folder.run("tune a.lua --out old.json --json").json();
    assert_eq!((&resumed["tried"], &resumed["best_in_space"]), (&json!(64 + 96), &json!(true)));
}

#[test]
fn the_manual_shows_a_real_run() {
    let manual = include_str!("../docs/tune.md");
    let shown = manual.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    let printed = linemeet("tune examples/tune/slots.lua").stdout;
    assert!(printed.starts_with(shown), "{printed}");
}

#[test]
fn a_limit_on_moves_is_taken_as_given() {
    let folder = resting("{ rest = { from = 0, to = 1 } }", "");
    let tune =
        |flag: &str| folder.run(&format!("tune a.lua --time-limit 0 --out state.json {flag}"));
    assert_eq!(tune("--max-moves 4000000").status, 3);
    // The file is of another game than that with the usual limit of a candidate.
    assert_eq!(tune("").status, 2);
}

#[test]
fn a_bound_that_only_the_best_candidate_breaks_plays_no_part() {
    // k = 1 waits the least before all else.
    let tuned = linemeet("tune tests/faults/wrong-winner.lua --json").json();
    assert_eq!((&tuned["params"], &tuned["best_in_space"]), (&json!({ "k": 1 }), &json!(true)));
}

#[test]
fn a_damaged_file_is_bad_input() {
    let folder = Folder::new();
    folder.write("a.lua", WORDS);
    let mut file: Value = serde_json::from_str(include_str!("tune/format-1.json")).unwrap();
    file["state"]["waves"] = json!(u64::MAX);
    folder.write("old.json", file.to_string());
    folder.run("tune a.lua --out old.json").assert_bad_input("damaged: `waves`");
}

//! Scripts through the command line: the examples, and witnesses that travel.

mod common;

use common::{Folder, json, linemeet, linemeet_in, reference, reference_run};
use std::fs;
use std::path::Path;

fn example(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)).unwrap()
}

#[test]
fn the_paper_s_algorithms_in_lua_give_the_reference_runs() {
    for case in reference("run") {
        reference_run(&format!("examples/{}.lua", case["algorithm"].as_str().unwrap()), &case);
    }
}

/// The maxima that a command finds, all exact and within their bounds.
fn maxima(arguments: &str) -> Vec<i64> {
    let worst = |row: &serde_json::Value| {
        assert_eq!(
            (row["exact"].as_bool(), row["verdict"].as_str()),
            (Some(true), Some("holds")),
            "{arguments}"
        );
        row["worst"].as_i64().unwrap()
    };
    json(arguments)["results"].as_array().unwrap().iter().map(worst).collect()
}

#[test]
fn the_paper_s_algorithms_in_lua_have_the_built_in_maxima() {
    for (name, space) in [
        ("canonical", "1..17,10000"),
        ("known-distance", "1..3,10^9 --max-label tower(7)"),
        ("unknown-distance", "1..5,16"),
    ] {
        let built_in = maxima(&format!("search {name} --distance {space}"));
        for threads in [1, 3] {
            assert_eq!(
                maxima(&format!(
                    "search examples/{name}.lua --threads {threads} --distance {space}"
                )),
                built_in
            );
        }
    }
}

#[test]
fn a_for_loop_gives_what_agent_loop_gives() {
    let folder = Folder::new();
    let plain = example("unknown-distance.lua")
        .replace("agent:loop(strides, function()", "for _ = 1, strides do")
        .replace("  end)\n", "  end\n");
    assert!(!plain.contains("agent:loop"));
    folder.write("plain.lua", plain);
    let found = folder.run("search plain.lua --distance 1..3 --max-label 2 --json").json();
    let expected =
        reference("search").into_iter().find(|row| row["algorithm"] == "unknown-distance").unwrap();
    for (index, row) in found["results"].as_array().unwrap().iter().enumerate() {
        let upper = &expected["upper"][(index + 1).to_string()];
        assert_eq!((&row["worst"], &row["upper"]), (upper, upper));
    }
}

#[test]
fn a_witness_replays_from_elsewhere_and_after_a_move() {
    let root = Folder::new();
    let at = |path: &str| root.path(path);
    let replay = |folder: &str, case: &str| {
        let output = linemeet_in(&at(folder), &format!("replay {case} --json"));
        assert_eq!(output.json()["cases"][0]["time"], 367, "{}", output.stderr);
        output.stderr
    };
    root.write("old/scripts/Mine.LUA", example("known-distance.lua"));
    let search = |more: &str| {
        linemeet_in(
            &at("old"),
            &format!("search scripts/Mine.LUA --distance 1 --max-label 2 {more}"),
        )
    };
    search("--save found");
    search("--save .");
    root.write("other/witness.json", search("--json").json()["results"][0]["witness"].to_string());
    fs::copy(at("old/found/Mine-d1.toml"), at("other/copy.toml")).unwrap();
    assert_eq!(replay("other", "../old/found"), "");
    assert_eq!(replay("other", "copy.toml"), "");
    assert_eq!(replay("other", "witness.json"), "");

    fs::rename(at("old"), at("new")).unwrap();
    assert_eq!(replay("other", "../new/Mine-d1.toml"), "");
    assert!(replay("other", "../new/found").contains("is not there; using"));
    linemeet_in(&at("other"), "replay copy.toml").assert_bad_input("cannot find the script");
}

#[test]
fn a_script_s_mistake_is_bad_input_for_every_command() {
    let folder = Folder::new();
    folder.write("peek.lua", "function phase(i, agent)\n  agent:label(1)\nend");
    for command in [
        "run peek.lua --starts 0,1",
        "search peek.lua --distance 1..4",
        "attack peek.lua --distance 2",
    ] {
        folder.run(command).assert_bad_input("peek.lua:2: label(1) asks about a node not visited");
    }
    folder.run("run none.lua --starts 0,1").assert_bad_input("none.lua: cannot read");
}

#[test]
fn a_recorded_proof_of_never_meeting_fails_once_the_script_is_mended() {
    let folder = Folder::new();
    let run = |arguments| folder.run(arguments);
    folder.write("mine.lua", example("broken.lua"));
    assert!(run("search mine.lua --distance 1 --save w").stdout.contains("never meet"));
    assert!(run("replay w").stdout.starts_with("1 of 1 cases replay as recorded; violations: 1"));

    folder.write("mine.lua", example("mended.lua"));
    let replayed = run("replay w");
    assert_eq!(replayed.status, 1);
    assert!(replayed.stdout.starts_with("0 of 1 cases replay as recorded; violations: 0"));
    assert!(run("search mine.lua --distance 1..2 --save w").stderr.contains("mine-d1.2.toml"));
}

#[test]
fn a_drifting_walk_repeats_for_ever_only_if_it_ignores_where_it_is() {
    let folder = Folder::new();
    let run = |body: &str, arguments| {
        let script = format!("repeats_from = 0 function phase(i, a) {body} end");
        folder.write("a.lua", script);
        folder.run(arguments)
    };
    let blind = run("a:walk(1)", "search a.lua --distance 1 --max-moves 10000 --json");
    assert_eq!(blind.json()["results"][0]["outcome"]["kind"], "never");
    // The agent in front stops after 5000 steps, which makes repeats_from false.
    let body = "if a:offset() < 5000 then a:walk(1) else a:wait(1) end";
    run(body, "run a.lua --labels 1,2 --starts 0,1").assert_bad_input("repeats_from = 0 is false");
}

#[test]
fn no_output_replaces_a_script_a_case_or_an_input() {
    let folder = Folder::new();
    let graph = "lower-bound colouring --words proper --window 2 --labels 3 --colours 3";
    let game = "lower-bound optimum --distance 1 --rounds 2 --labels 2 --sees own --out";
    for (file, command) in [
        ("mine.lua", format!("{graph} --cnf")),
        ("case.toml", format!("{graph} --dot")),
        ("mine.lua", game.into()),
        ("list.txt", "run known-distance --labels @list.txt --starts 0,1 --svg".into()),
    ] {
        folder.write(file, "3 1 2");
        folder.run(&format!("{command} {file}")).assert_bad_input("another name");
        assert_eq!(folder.read(file), "3 1 2");
    }
    for _ in 0..2 {
        assert_eq!(folder.run(&format!("{game} best.lua")).status, 0);
    }
}

#[test]
fn a_memory_changes_no_exact_answer_and_its_misuse_is_bad_input() {
    let folder = Folder::new();
    let search = |body: &str| {
        let script = format!(
            "knows = 'distance' repeats_from = 1
            function phase(i, agent)
              local d, m = agent:distance(), agent.memory
              if i == 0 then agent:sweep(d * 60 * agent:level()) {body} return end
              for k = 1, 2 do if k <= m.colour then agent:sweep(d) else agent:wait(4 * d) end end
            end"
        );
        folder.write("a.lua", script);
        folder.run("search a.lua --distance 3 --json")
    };
    // After phase 0, the three colours differ in nothing but the memory.
    let found = search("m.colour = agent:colour(d)");
    let row = &found.json()["results"][0];
    assert_eq!((row["worst"].as_i64(), row["exact"].as_bool()), (Some(1807 * 3), Some(true)));
    assert_eq!(found.stderr, "");
    search("m.colour = phase").assert_bad_input("agent.memory.colour is a function");
    search("m.colour = m").assert_bad_input("cycle");
    search("m.colour = ('x'):rep(10^5)").assert_bad_input("64 KiB");
}

#[test]
fn what_is_read_of_a_script_is_what_is_run() {
    let proof = linemeet("prove tests/faults/float-index.lua");
    assert!(proof.stdout.contains("float-index.lua: violated"), "{}", proof.stdout);

    // The label 12345 waits for 100,000 rounds before it moves.
    let search = "search tests/faults/float-index-search.lua --distance 1 --max-label 65535 --json";
    let row = &linemeet(search).json()["results"][0];
    assert!(row["worst"].as_i64().unwrap() > 100_000 && row["verdict"] == "violated", "{row}");
}

#[test]
fn an_empty_statement_or_a_test_for_a_function_costs_no_proof() {
    for name in ["empty-statement.lua", "absent-member.lua"] {
        let proof = linemeet(&format!("prove tests/faults/{name} --claim 45*D"));
        assert!(proof.stdout.contains(&format!("{name}: proved, 45*D")), "{}", proof.stdout);
    }
}

#[test]
fn a_string_in_latin_1_is_refused_with_its_line() {
    linemeet("run tests/faults/latin1.lua --labels 1,2 --starts 0,1")
        .assert_bad_input("latin1.lua:2: a string has the byte 0xE9");
}

#[test]
fn a_hash_that_relies_on_wrapping_gets_one_warning() {
    let folder = Folder::new();
    let script = "function phase(i, agent)
          local hash = (agent:label(0) * 0x9E3779B97F4A7C15) >> 60
          agent:wait(hash) agent:sweep(1)
        end";
    folder.write("hash.lua", script);
    let run = folder.run("run hash.lua --labels 5,9 --starts 0,1");
    let warnings = run.stderr.matches("warning: hash.lua:2: a product beyond 64 bits");
    assert_eq!(warnings.count(), 1, "{}", run.stderr);
}

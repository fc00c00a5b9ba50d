//! `run`, `replay`, `colour`, `search` and `attack`, as a user meets them.

mod common;

use common::{Folder, json, linemeet};

#[test]
fn bad_input_gets_one_line_and_status_2() {
    for (arguments, words) in [
        ("run known-distance --labels 5,7,5 --starts 0,1", "label 5 is repeated"),
        ("run known-distance --labels 5,0 --starts 0,1", "start at 1"),
        ("run known-distance --labels 5,7 --starts 1,1", "two different starts"),
        ("run known-distance --graph path --labels 5,7 --starts 0,2", "from 0 to 1"),
        ("run known-distance --graph cycle --labels 5,7 --starts 0,1", "at least 3"),
        ("run known-distance --graph ring --starts 0,1", "line, path or cycle"),
        ("run known-distance --starts 0", "as in 1,3"),
        ("run known-distance --starts 0,1 --delay -1", "the delay is -1"),
        ("run known-distance --starts 0,1 --kappa 0", "kappa is 0"),
        ("run known-distance --starts -9223372036854775808,1", "a start is"),
        ("run known-distance --starts 0,10^18", "overflows"),
        ("run canonical --labels 5,7 --starts 0,1", "leave out labels"),
        ("run fastest --starts 0,1", "known-distance"),
        ("colour --labels 3,4,3", "repeated"),
        ("search canonical --distance 0", "the distance is 0"),
        ("search canonical --distance -3", "the distance is -3"),
        ("search canonical --distance 5..2", "smaller distance first"),
        ("search canonical --distance 2^64", "overflow"),
        ("search canonical --distance 1,000", "without separators"),
        ("search unknown-distance --distance 10^12", "overflows"),
        ("search known-distance --distance 1 --max-label 1", "at least 2"),
        ("search known-distance --distance 1 --threads 0", "--threads"),
        ("search known-distance", "--distance"),
        ("search known-distance --distanse 1", "--distance"),
        ("attack known-distance --distance 1 --graph cycle", "--nodes"),
        ("attack known-distance --distance 6 --graph cycle --nodes 10", "add nodes"),
        ("attack known-distance --distance 1 --tries 0", "at least 1"),
        ("replay no-such-file.toml", "no-such-file.toml"),
    ] {
        linemeet(arguments).assert_bad_input(words);
    }
}

#[test]
fn the_horizon_is_status_3_and_names_its_flag() {
    let output = linemeet("run canonical --starts -39,-31 --delay 72 --horizon 271 --json");
    assert_eq!(
        (output.status, output.json()["time"].is_null(), output.json()["verdict"].as_str()),
        (3, true, Some("unknown"))
    );
    assert!(
        output.stderr.contains("no meeting within 271 rounds")
            && output.stderr.contains("--horizon"),
        "{}",
        output.stderr
    );
    assert_eq!(json("run canonical --starts -39,-31 --delay 72 --horizon 272")["time"], 272);

    let output = linemeet("search canonical --distance 16 --horizon 2310 --json");
    assert_eq!((output.status, output.json()["results"][0]["upper"].is_null()), (3, true));
    assert!(output.stderr.contains("--horizon"), "{}", output.stderr);
    assert_eq!(json("search canonical --distance 16 --horizon 2311")["results"][0]["upper"], 2311);
}

#[test]
fn saved_witnesses_replay_and_a_wrong_time_fails() {
    let folder = Folder::new();
    let run = |arguments| folder.run(arguments);
    assert_eq!(run("search known-distance --distance 1..2 --max-label 65536 --save w").status, 0);
    let replayed = run("replay w --json");
    let times: Vec<_> = replayed.json()["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["time"].as_i64())
        .collect();
    assert_eq!((replayed.status, times), (0, vec![Some(1447), Some(2894)]));

    let file = "w/known-distance-d1.toml";
    let changed = folder.read(file).replace("time = 1447", "time = 1446");
    folder.write(file, &changed);
    let failed = run("replay w");
    assert!(failed.status == 1 && failed.stdout.contains("FAILED"), "{}", failed.stdout);

    // Saving again keeps the user's file.
    assert_eq!(run("search known-distance --distance 1 --max-label 65536 --save w").status, 0);
    assert_eq!(folder.read(file), changed);

    folder.write(file, changed.replace("delay", "dealy"));
    run("replay w/known-distance-d1.toml").assert_bad_input("unknown key `dealy`");
}

#[test]
fn the_table_and_the_csv_have_the_same_cells() {
    let expected = ["16", "2311", "2311", "144.44", "11264", "0.205", "exact", "holds"];
    let table = linemeet("search canonical --distance 16");
    assert_eq!(
        table.stdout.lines().nth(3).unwrap().split_whitespace().collect::<Vec<_>>(),
        expected
    );
    assert_eq!(table.stderr, "", "progress goes only to a terminal");
    let csv = linemeet("search canonical --distance 16 --csv").stdout;
    assert_eq!(
        csv,
        format!("D,worst,upper,worst/D,bound,worst/bound,answer,verdict\n{}\n", expected.join(","))
    );
}

#[test]
fn attack_without_a_violation_is_unknown_and_status_0() {
    let row = &json("attack known-distance --distance 2 --tries 1000")["results"][0];
    assert_eq!(
        (row["verdict"].as_str(), row["upper"].is_null(), row["exact"].as_bool()),
        (Some("unknown"), true, Some(false))
    );
}

#[test]
fn never_meeting_is_status_1() {
    let output = linemeet("attack known-distance --distance 1 --kappa 1 --json");
    let row = &output.json()["results"][0];
    assert_eq!(
        (output.status, row["worst"].is_null(), row["outcome"]["kind"].as_str()),
        (1, true, Some("never"))
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_and_saves_the_best_so_far() {
    let folder = Folder::new();
    let mut child =
        folder.spawn("attack known-distance --distance 2 --tries 10^15 --save w --json");
    // The folder is made once the signals are caught.
    folder.wait_for("w", &mut child);
    common::signal(&child, &["INT"]);
    let output = child.wait_with_output().unwrap();
    let printed: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), printed["stopped"].as_bool()), (Some(3), Some(true)));
    assert_eq!(
        folder.run("replay w --json").json()["cases"][0]["time"],
        printed["results"][0]["worst"]
    );
}

#[test]
fn a_time_limit_stops_a_search() {
    let output = linemeet("search unknown-distance --distance 1000000 --time-limit 0.05 --json");
    assert_eq!((output.status, output.json()["results"].as_array().map(Vec::len)), (3, Some(0)));
}

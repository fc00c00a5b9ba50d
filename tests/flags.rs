//! The flags for rules and parameters reach every command, and every answer says what it rests on.

mod common;

use common::{Folder, json, linemeet};
use serde_json::json;

/// After `pause` rounds, an agent with an odd position sweeps. At D = 1 and no delay that takes up to three more.
const SCRIPT: &str = "knows = 'position'
params = { pause = 7 }
repeats_from = 1
function phase(i, agent)
  if i == 0 then return agent:wait(params.pause) end
  if agent:position_bit(0) == 1 then agent:sweep(1) else agent:wait(4) end
end
function bound() return 100 end";

fn with_script() -> Folder {
    let folder = Folder::new();
    folder.write("mine.lua", SCRIPT);
    folder
}

#[test]
fn a_parameter_reaches_every_command_and_its_witnesses() {
    let folder = with_script();
    for command in ["search --distance 1", "attack --distance 1", "exhaust --nodes 2"] {
        let arguments = format!("{command} mine.lua --delay 0 --param pause=20");
        let found = folder.run(&format!("{arguments} --json")).json();
        assert_eq!(found["results"][0]["worst"], 23, "{command}");
        assert_eq!(
            (&found["params"], &found["rules"]),
            (&json!({ "pause": 20 }), &json!({ "delay": "0" }))
        );
        assert!(folder.run(&arguments).stdout.contains("under --delay 0 --param pause=20\n"));
    }
    assert_eq!(folder.run("run mine.lua --starts 0,1 --param pause=20 --json").json()["time"], 23);

    folder.run("search mine.lua --distance 1 --delay 0 --param pause=20 --save . --out state");
    assert_eq!(folder.run("replay mine-d1.toml --json").json()["cases"][0]["time"], 23);
    assert_eq!(folder.run("draw mine-d1.toml --svg x --param pause=30 --json").json()["time"], 33);
    assert!(folder.run("merge state").stdout.contains("--param pause=20"));
    folder
        .run("search mine.lua --distance 1 --delay 0 --out state")
        .assert_bad_input("another run");
}

#[test]
fn what_has_no_meaning_is_refused_with_the_cause() {
    let folder = with_script();
    for (arguments, words) in [
        ("search mine.lua --distance 1 --param paws=3", "pause"),
        ("search canonical --distance 1 --param pause=3", "canonical is built in"),
        ("search canonical --distance 1 --delay 5..2", "is empty"),
        ("search canonical --distance 1 --crossing maybe", "give miss or meet"),
        ("search canonical --distance 1 --max-memory lots", "like 500MB"),
        ("run canonical --starts 0,1 --delay 0..5", "one execution has one delay"),
        ("run explore --starts 0,1 --flipped 1 --oriented", "no flipped node"),
        ("replay case.toml --crossing meet", "--crossing has no meaning"),
        ("merge state --param k=1", "--param has no meaning"),
        ("colour --labels 1,2 --oriented", "--oriented has no meaning"),
        ("audit --measure=cost", "--measure has no meaning"),
    ] {
        folder.run(arguments).assert_bad_input(words);
    }
}

#[test]
fn a_bound_for_other_rules_is_not_applied_and_the_output_says_so() {
    let folder = with_script();
    let run = "run mine.lua --starts 0,1";
    let search = "search mine.lua --distance 1 --delay 0";
    for arguments in [run, search, "exhaust mine.lua --nodes 2 --delay 0"] {
        let says =
            |rules| folder.run(&format!("{arguments} {rules}")).stdout.contains("not applied");
        assert!(says("--measure cost") && says("--sleeper absent"), "{arguments}");
        assert!(!says("") && !says("--crossing meet"), "{arguments}");
    }
    let cost = folder.run(&format!("{run} --measure cost --json")).json();
    assert_eq!(
        [&cost["time"], &cost["measured"], &cost["bound"]],
        [&json!(10), &json!(3), &json!(null)]
    );

    folder.run(&format!("{search} --measure cost --out state --save ."));
    for arguments in ["merge state", "replay mine-d1.toml"] {
        let text = folder.run(arguments).stdout;
        assert!(text.contains("not applied") && text.contains("--measure cost"), "{text}");
    }
}

#[test]
fn an_answer_says_what_it_rests_on_in_every_form() {
    let search = "search known-distance --distance 1";
    let found = json(search);
    assert!(found["assumes"][0].as_str().unwrap().contains("Lemma 4.1"));
    assert_eq!(found["assumes"], found["results"][0]["assumes"]);
    let text = linemeet(search).stdout;
    assert!(text.contains("Assumes: Lemma 4.1") && text.contains("Method: enumeration"), "{text}");
    assert!(linemeet(&format!("{search} --csv")).stderr.contains("assumes: Lemma 4.1"));
    for arguments in [
        "run canonical --starts 0,1",
        "replay tests/formats/case-1.toml",
        "attack canonical --distance 1",
    ] {
        assert_eq!(json(arguments)["assumes"], json!([]), "{arguments}");
        assert!(linemeet(arguments).stdout.contains("Assumes nothing."), "{arguments}");
    }
}

#[test]
fn a_warning_comes_once_and_on_stderr() {
    let folder = Folder::new();
    folder.write(
        "mine.lua",
        "local r = 1\nfunction phase(i, agent)\n  r = r + 1\n  agent:sweep(r)\nend",
    );
    let output = folder.run("search mine.lua --distance 1 --delay 9 --horizon 99 --json");
    let warnings: Vec<_> = output.stderr.lines().filter(|it| it.starts_with("warning:")).collect();
    assert!(matches!(warnings[..], [one] if one.contains("memory")), "{}", output.stderr);
    assert_eq!(output.json()["algorithm"], "mine.lua");
}

#[test]
fn a_flag_of_another_command_names_that_command() {
    for (arguments, words) in [
        ("search canonical --distance 1 --claim 3", "it belongs to `prove`"),
        ("prove canonical --distance 1", "`search`, `attack`, `tune`"),
        ("search canonical --distance 1 --conflicts=5", "`lower-bound optimum`"),
        ("replay case.toml --crossing meet", "`run`"),
        ("search canonical --distance 1 --distanse 2", "a similar argument exists: '--distance'"),
    ] {
        linemeet(arguments).assert_bad_input(words);
    }
}

#[test]
fn every_count_may_be_written_as_a_power() {
    let folder = with_script();
    folder.run("search mine.lua --distance 1 --delay 0 --save .");
    for (arguments, power, digits) in [
        ("attack canonical --distance 1 --tries 9 --seed @", "10^9", "1000000000"),
        ("attack canonical --distance 1 --tries @", "2^3", "8"),
        ("search canonical --distance 1 --threads @", "2^1", "2"),
        ("search canonical --distance 1 --time-limit @", "10^9", "1000000000"),
        ("search canonical --distance 1..4 --shard @", "2^1/10^1", "2/10"),
        ("trace mine-d1.toml --max-events @", "2^2", "4"),
    ] {
        let [with_power, with_digits] =
            [power, digits].map(|count| folder.run(&arguments.replace('@', count)));
        assert_eq!(
            (with_power.status, &with_power.stdout),
            (0, &with_digits.stdout),
            "{arguments}"
        );
    }
}

#[test]
fn the_built_in_algorithms_are_listed_and_the_help_points_there() {
    let listed = json("algorithms");
    let expected = json!({ "name": "canonical", "knows": "position", "bound": "704*D", "origin": "Theorem 3.4" });
    assert_eq!(listed["algorithms"][0], expected);
    for command in ["search", "prove"] {
        let help = linemeet(&format!("{command} --help")).stdout;
        assert!(
            help.contains("`linemeet algorithms`") && help.contains("level is its log*"),
            "{help}"
        );
    }
}

#[test]
fn verbose_adds_the_method_and_the_times_on_stderr_only() {
    for arguments in [
        "search known-distance --distance 1",
        "prove known-distance",
        "exhaust explore --graph path --nodes 3",
    ] {
        let [plain, verbose] =
            ["", "--verbose"].map(|flag| linemeet(&format!("{arguments} {flag}")));
        assert_eq!((&plain.stdout, plain.stderr.as_str()), (&verbose.stdout, ""), "{arguments}");
        let (times, reasons): (Vec<_>, Vec<_>) =
            verbose.stderr.lines().partition(|it| it.contains(" took "));
        assert!(!times.is_empty() && !reasons.is_empty(), "{}", verbose.stderr);
    }
}

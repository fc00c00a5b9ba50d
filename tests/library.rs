//! The library gives the command's answers, and several questions can be asked at once.

mod common;

use common::{Folder, linemeet};
use linemeet::model::{Agent, Algorithm, Stop};
use linemeet::{
    AlgorithmSpec, CheckAnswer, CheckQuestion, ColourAnswer, Context, ErrorKind, ExhaustQuestion,
    Graph, Monitor, Param, Presentable, ProofVerdict, ProveAnswer, ProveQuestion, Question,
    ReplayAnswer, RunAnswer, RunQuestion, SearchQuestion, Status, StopCause, Topology, TraceAnswer,
    TuneAnswer, VerifyQuestion, WorstCases,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::sync::Mutex;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

const ZIGZAG: &str = include_str!("../examples/zigzag.lua");

/// The question, written as JSON, gets the answer of the command line. Both survive their serde forms.
fn agrees<A: Serialize + DeserializeOwned + Presentable>(question: Value, arguments: &str) {
    let question: Question = serde_json::from_value(question).unwrap();
    let question: Question = serde_json::from_value(json!(question)).unwrap();
    let answer = question.ask(Context::new()).unwrap();
    let printed = linemeet(&format!("{arguments} --json"));
    assert_eq!(serde_json::to_string(&answer).unwrap() + "\n", printed.stdout, "{arguments}");
    assert_eq!(i32::from(answer.status().exit_code()), printed.status, "{arguments}");
    assert!(linemeet(arguments).stdout.starts_with(&answer.page().to_string()), "{arguments}");

    let read_back: A = serde_json::from_str(&printed.stdout).unwrap();
    assert_eq!(serde_json::to_string(&read_back).unwrap() + "\n", printed.stdout, "{arguments}");
    assert_eq!(read_back.status(), answer.status(), "{arguments}");
}

#[test]
fn worst_cases_are_those_of_the_command() {
    for (question, arguments) in [
        (
            json!({ "command": "search", "algorithm": "known-distance", "distances": [2, 1], "max_label": "2^16", "rules": { "crossing": "meet" } }),
            "search known-distance --distance 1..2 --max-label 65536 --crossing meet",
        ),
        (
            json!({ "command": "search", "algorithm": "examples/zigzag.lua", "distances": [1, 2, 3], "shard": "1/2" }),
            "search examples/zigzag.lua --distance 1..3 --shard 1/2",
        ),
        (
            json!({ "command": "exhaust", "algorithm": "explore", "graph": "cycle", "labels": [1, 2, "2^70"] }),
            "exhaust explore --graph cycle --labels 1,2,2^70",
        ),
        (
            json!({ "command": "exhaust", "algorithm": "canonical", "labels": [1, 2, 3] }),
            "exhaust canonical --nodes 3",
        ),
        (
            json!({ "command": "attack", "algorithm": "careful:known-distance", "distances": [1], "tries": 5, "seed": 3, "kappa": 1 }),
            "attack careful:known-distance --distance 1 --tries 5 --seed 3 --kappa 1",
        ),
    ] {
        agrees::<WorstCases>(question, arguments);
    }
}

#[test]
fn theorems_are_those_of_the_command() {
    agrees::<ProveAnswer>(
        json!({ "command": "prove", "algorithm": "known-distance" }),
        "prove known-distance",
    );
    agrees::<ProveAnswer>(
        json!({ "command": "prove", "algorithm": "known-distance", "claim": "9*D" }),
        "prove known-distance --claim 9*D",
    );
    agrees::<ProveAnswer>(
        json!({ "command": "prove", "algorithm": "explore", "claim": "9999*D", "limits": { "max_moves": 99 } }),
        "prove explore --claim 9999*D --max-moves 99",
    );
    agrees::<TuneAnswer>(
        json!({ "command": "tune", "algorithm": "tests/faults/wrong-winner.lua", "distances": [1, 2] }),
        "tune tests/faults/wrong-winner.lua --distance 1,2",
    );
}

#[test]
fn executions_are_those_of_the_command() {
    let file = "tests/worst-cases/known-distance-level-4-d1.toml";
    let run = RunQuestion::of_file(file, Context::new()).unwrap();
    agrees::<TraceAnswer>(
        json!({ "command": "trace", "run": run, "file": file }),
        &format!("trace {file}"),
    );
    agrees::<ReplayAnswer>(
        json!({ "command": "replay", "paths": [file, "absent.toml"] }),
        &format!("replay {file} absent.toml"),
    );
    agrees::<RunAnswer>(
        json!(Question::Run(RunQuestion::new("canonical", Graph::default(), [-39, -31]))),
        "run canonical --starts -39,-31",
    );
    agrees::<ColourAnswer>(
        json!({ "command": "colour", "graph": "cycle", "labels": [287, 141, 113] }),
        "colour --graph cycle --labels 287,141,113",
    );
}

#[test]
fn pins_are_checked_from_their_own_folder_without_changing_the_current_one() {
    let folder = Folder::new();
    folder.write("mine.lua", ZIGZAG);
    folder.write("labels", "1,2,3");
    folder.run("search mine.lua --distance 1 --pin pins.toml");
    folder.run("exhaust explore --graph path --labels @labels --pin pins.toml");
    let before = std::env::current_dir().unwrap();

    let file = folder.path("pins.toml");
    let answer = CheckQuestion::new(&file).ask(Context::new()).unwrap();
    assert_eq!((answer.pins.len(), answer.status()), (2, Status::Fine), "{}", answer.page());
    assert_eq!(std::env::current_dir().unwrap(), before);
    let read_back: CheckAnswer = serde_json::from_value(json!(answer)).unwrap();
    assert_eq!(json!(read_back), json!(answer));
}

#[test]
fn a_misspelt_key_of_a_question_is_refused() {
    let question =
        json!({ "command": "search", "algorithm": "canonical", "distances": [1], "kapa": 2 });
    assert!(serde_json::from_value::<Question>(question).unwrap_err().to_string().contains("kapa"));
}

#[test]
fn bad_input_is_an_error_with_the_message_of_the_command() {
    for (question, words) in [
        (SearchQuestion::new("canonical", []), "at least one distance"),
        (SearchQuestion::new("canonical", [0]), "give a value from 1"),
        (SearchQuestion::new("cannonical", [1]), "unknown algorithm `cannonical`"),
        (SearchQuestion::new(AlgorithmSpec::script("mine", "\nfunction"), [1]), "mine:2"),
        (
            SearchQuestion::new(
                AlgorithmSpec::from("canonical").with_param("k", Param::Integer(1)),
                [1],
            ),
            "is built in",
        ),
    ] {
        let error = question.ask(Context::new()).unwrap_err();
        assert!(
            error.kind() == ErrorKind::BadInput && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_script_that_is_given_as_text_is_proved_and_its_certificate_names_it_by_digest() {
    let text = include_str!("../examples/known-distance.lua");
    let answer =
        ProveQuestion::new(AlgorithmSpec::script("mine.lua", text)).ask(Context::new()).unwrap();
    let certificate = answer.theorem().unwrap().certificate("famous.lua").to_string();

    let mut question = VerifyQuestion::new(certificate);
    let theorem = question.ask(Context::new()).unwrap().proof.unwrap().theorem;
    assert!(theorem.contains("SHA-256") && !theorem.contains("famous"), "{theorem}");

    question.algorithm = Some(AlgorithmSpec::script("compared.lua", text));
    assert!(question.ask(Context::new()).unwrap().proof.unwrap().theorem.contains("compared.lua"));
    question.algorithm = Some(AlgorithmSpec::script("other.lua", ZIGZAG));
    assert_eq!(question.ask(Context::new()).unwrap().verdict, ProofVerdict::Rejected);
}

#[test]
fn an_algorithm_can_be_written_in_rust() {
    /// The agent whose label is odd stays, and the other walks on.
    struct OddStays;

    impl Algorithm for OddStays {
        fn name(&self) -> &str {
            "odd-stays"
        }

        fn phase(&self, _: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
            if agent.label(0)?.value().bit(&0.into()) { agent.wait(1) } else { agent.walk(1) }
        }
    }

    let graph =
        Graph::new(Topology::Line, ["2", "4", "6", "7"].map(|it| it.parse().unwrap())).unwrap();
    let answer = RunQuestion::new(AlgorithmSpec::custom(OddStays), graph, [0, 3])
        .ask(Context::new())
        .unwrap();
    assert_eq!((answer.execution.time, answer.execution.position), (Some(3), Some(3)));
}

/// It does not end within any test.
fn endless() -> ExhaustQuestion {
    ExhaustQuestion::new("explore", Topology::Path, 10)
}

#[test]
fn a_question_is_answered_while_another_runs_and_only_that_one_is_cancelled() {
    struct Begun(Sender<()>);

    impl Monitor for Begun {
        fn planned(&self, _: u64) {
            _ = self.0.send(());
        }
    }

    let long_context = Context::new();
    let (sender, has_begun) = mpsc::channel();
    let long = std::thread::spawn(move || endless().ask(long_context.with_monitor(&Begun(sender))));
    has_begun.recv().unwrap();

    let short_context = Context::new();
    let search = || SearchQuestion::new("known-distance", [1]).ask(short_context).unwrap();
    assert_eq!(search().results[0].worst, Some(1807));
    long_context.cancel();
    let stopped = long.join().unwrap().unwrap();
    assert_eq!(
        (stopped.stopped_by, stopped.status()),
        (Some(StopCause::Cancelled), Status::Stopped)
    );
    assert!(stopped.results.iter().all(|row| row.upper.is_none()));
    assert!(!search().stopped);
}

#[test]
fn a_time_limit_stops_a_question_with_what_is_known() {
    let context = Context::new().with_time_limit(Duration::from_millis(50));
    assert_eq!(endless().ask(context).unwrap().stopped_by, Some(StopCause::TimeLimit));
}

#[test]
fn a_warning_goes_to_the_monitor() {
    struct Notes(Mutex<Vec<String>>);

    impl Monitor for Notes {
        fn note(&self, text: &str) {
            self.0.lock().unwrap().push(text.into());
        }
    }

    let forgetful = "local r = 1\nfunction phase(i, agent)\n  r = r + 1\n  agent:sweep(r)\nend";
    let mut question =
        RunQuestion::new(AlgorithmSpec::script("mine.lua", forgetful), Graph::default(), [0, 1]);
    question.case.delay = 9;
    let notes = Notes(Mutex::default());
    question.ask(Context::new().with_monitor(&notes)).unwrap();
    assert!(notes.0.lock().unwrap()[0].starts_with("warning: mine.lua"));
}

#[test]
fn the_steps_of_the_lower_bound_are_those_of_the_command() {
    use linemeet::lower_bound::*;
    agrees::<LowerBoundAnswer>(json!({ "command": "lower-bound" }), "lower-bound");
    agrees::<ColouringAnswer>(
        json!({ "command": "lower-bound-colouring", "words": "distinct", "window": 3, "labels": 7, "colours": 3, "method": "sat" }),
        "lower-bound colouring --words distinct --window 3 --labels 7 --colours 3 --method sat",
    );
    agrees::<SpeedUpAnswer>(json!({ "command": "lower-bound-speed-up" }), "lower-bound speed-up");
    agrees::<ReductionAnswer>(
        json!({ "command": "lower-bound-reduction", "from": "2^64", "tries": 3, "seed": 1_000_000_000 }),
        "lower-bound reduction --from 2^64 --tries 3 --seed 10^9",
    );
    agrees::<DeadlineAnswer>(
        json!({ "command": "lower-bound-deadline", "rounds": 1202 }),
        "lower-bound deadline --rounds 1202",
    );
    agrees::<HardLineAnswer>(
        json!({ "command": "lower-bound-hard-line", "segments": 3 }),
        "lower-bound hard-line --segments 3",
    );
    agrees::<DancesAnswer>(
        json!({ "command": "lower-bound-dances", "distances": [3, 2] }),
        "lower-bound dances --distance 2..3",
    );
    agrees::<BlowUpAnswer>(
        json!({ "command": "lower-bound-blow-up", "algorithm": "unknown-distance", "distances": [2], "tries": 2, "limits": { "horizon": 1000 } }),
        "lower-bound blow-up unknown-distance --distance 2 --tries 2 --horizon 10^3",
    );
    // A yes, a no, and an unknown.
    for (labels, conflicts) in [(6, 1000), (7, 1000), (7, 1)] {
        agrees::<OptimumAnswer>(
            json!({ "command": "lower-bound-optimum", "distance": 1, "rounds": 4, "labels": labels, "sees": "own", "solver": { "conflicts": conflicts } }),
            &format!(
                "lower-bound optimum --distance 1 --rounds 4 --labels {labels} --sees own --conflicts {conflicts}"
            ),
        );
    }
}

#[test]
fn the_audit_is_that_of_the_command() {
    // Between them these have witnesses of both kinds, a slack, and assumptions.
    agrees::<linemeet::audit::AuditAnswer>(
        json!({ "command": "audit", "ids": ["5.8", "4.2", "6.3"] }),
        "audit 5.8 4.2 6.3",
    );
}

#[test]
fn the_report_is_that_of_the_command() {
    use linemeet::report::{ReportAnswer, ReportQuestion};
    let folder = Folder::new();
    let printed =
        folder.run("report known-distance --only worst-cases --distance 1,2 --out r.html --json");
    let question =
        json!({ "algorithms": ["known-distance"], "only": ["worst-cases"], "distances": [1, 2] });
    let question: ReportQuestion = serde_json::from_value(question).unwrap();
    let mut answer = question.ask(Context::new()).unwrap();
    assert_eq!(answer.html, folder.read("r.html"));

    answer.file = Some("r.html".into());
    let read_back: ReportAnswer = serde_json::from_str(&printed.stdout).unwrap();
    for answer in [answer, read_back] {
        assert_eq!(serde_json::to_string(&answer).unwrap() + "\n", printed.stdout);
        assert_eq!(answer.status(), Status::Fine);
    }
}

/// The command's parsers refuse these before the library sees them.
#[test]
fn a_count_of_zero_is_bad_input_and_no_panic() {
    for question in [
        json!({ "command": "lower-bound-colouring", "words": "proper", "window": 0, "labels": 3, "colours": 3 }),
        json!({ "command": "lower-bound-colouring", "words": "proper", "window": 2, "labels": 3, "colours": 0 }),
        json!({ "command": "lower-bound-speed-up", "function": "cole-vishkin", "colours": 0 }),
        json!({ "command": "lower-bound-reduction", "tries": 0 }),
        json!({ "command": "lower-bound-hard-line", "segments": 0 }),
        json!({ "command": "lower-bound-dances", "distances": [] }),
        json!({ "command": "lower-bound-blow-up", "labels": 0 }),
        json!({ "command": "lower-bound-optimum", "distance": 1, "rounds": 0, "labels": 8 }),
        json!({ "command": "report", "distances": [0] }),
    ] {
        let asked =
            serde_json::from_value::<Question>(question.clone()).unwrap().ask(Context::new());
        assert_eq!(asked.unwrap_err().kind(), ErrorKind::BadInput, "{question}");
    }
}

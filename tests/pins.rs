//! `--pin` and `check`.

mod common;

use common::{Folder, linemeet};
use std::fs;

/// After `pause` rounds, an agent with an odd position sweeps, and one with an even position waits.
fn script(pause: u32) -> String {
    format!(
        "knows = 'position'
function phase(i, agent)
  if i == 0 then return agent:wait({pause}) end
  if agent:position_bit(0) == 1 then agent:sweep(1) else agent:wait(4) end
end
repeats_from = 1"
    )
}

/// At D = 1 one start is odd, and its sweep finds the other in its first round or its third.
const QUESTION: &str = "search mine.lua --distance 1 --delay 0";

fn pinned(pause: u32) -> Folder {
    let folder = Folder::new();
    folder.write("mine.lua", script(pause));
    let output = folder.run(&format!("{QUESTION} --pin pins.toml"));
    assert_eq!(output.status, 0, "{}", output.stderr);
    folder
}

#[test]
fn a_slower_algorithm_fails_the_check_until_it_is_accepted() {
    let folder = pinned(7);
    let text = folder.read("pins.toml");
    assert!(
        text.ends_with(
            r#"format = 1

[[pin]]
question = "search mine.lua --distance 1 --delay 0"
answer = [
    { distance = 1, worst = 10, upper = 10, verdict = "holds" },
]
"#
        ),
        "{text}"
    );
    assert_eq!(folder.run("check pins.toml").status, 0);

    folder.write("mine.lua", script(47));
    let failed = folder.run("check pins.toml");
    assert_eq!((failed.status, folder.read("pins.toml")), (1, text.clone()));
    assert!(failed.stdout.contains("D = 1: worst 10 -> 50, upper 10 -> 50"), "{}", failed.stdout);
    assert_eq!(folder.run("check pins.toml --json").json()["pins"][0]["now"][0]["worst"], 50);

    assert_eq!(folder.run("check pins.toml --update").status, 0);
    assert_eq!(folder.read("pins.toml"), text.replace("10", "50"));
    assert_eq!(folder.run("check pins.toml").status, 0);
}

#[test]
fn a_copied_folder_checks_its_own_files() {
    let folder = Folder::new();
    for copy in ["old", "new"] {
        folder.write(&format!("{copy}/src/mine.lua"), script(7));
        folder.write(&format!("{copy}/ci/labels.txt"), "5 7 9");
    }
    let script_path = folder.path("old/src/mine.lua");
    folder.run(&format!(
        "search {} --distance 1 --delay 0 --pin old/ci/pins.toml",
        script_path.display()
    ));
    folder.run("exhaust explore --graph path --labels @old/ci/labels.txt --pin old/ci/pins.toml");
    let text = folder.read("old/ci/pins.toml");
    assert!(text.contains("search ../src/mine.lua ") && text.contains(" @labels.txt"), "{text}");
    folder.write("new/ci/pins.toml", text);
    assert_eq!(folder.run("check new/ci/pins.toml").status, 0);

    folder.write("new/src/mine.lua", script(8));
    folder.write("new/ci/labels.txt", "5 7 9 11");
    assert_eq!(folder.run("check new/ci/pins.toml --json").json()["changed"], 2);
    assert_eq!(folder.run("check old/ci/pins.toml").status, 0);
}

#[test]
fn comments_and_spelling_survive() {
    let folder = Folder::new();
    folder.write("mine.lua", script(7));
    let text = r#"# Ours.
format = 1 # as of May

# The theorem's base case.
[[PIN]] # first
Question = "linemeet search --delay=0 ./mine.lua  --distance 1" # no delay
answer = [
    # It was 12 once.
    { distance = 1, worst = 11, upper = 11, verdict = "holds" }, # tight
    # More to come.
] # end of it
# The last word.
"#;
    let expected = text.replace("11", "10");
    for arguments in ["check pins.toml --update", &format!("{QUESTION} --pin pins.toml")] {
        for end in ["\n", "\r\n"] {
            folder.write("pins.toml", text.replace('\n', end));
            assert_eq!(folder.run(arguments).status, 0);
            assert_eq!(folder.read("pins.toml"), expected.replace('\n', end), "{arguments}");
        }
    }
    folder.write("pins.toml", &expected);
    folder.run("search canonical --distance 1 --pin pins.toml");
    assert!(folder.read("pins.toml").starts_with(&format!("{expected}\n[[")));

    // A row that goes leaves its comment, and a question with no answer gets one.
    let edited = expected.replace("distance = 1,", "distance = 2,");
    folder.write("pins.toml", edited + "[[PIN]]\nquestion = 'search canonical --distance 1'\n");
    let changes = folder.run("check pins.toml").stdout;
    assert!(changes.contains("D = 2: gone") && changes.contains("D = 1: not pinned; now worst 61"));
    folder.run("check pins.toml --update");
    assert_eq!(folder.read("pins.toml").matches('#').count(), text.matches('#').count());
    assert_eq!(folder.run("check pins.toml").status, 0);
}

#[test]
fn bytes_that_need_not_change_do_not() {
    let folder = Folder::new();
    folder.write("mine.lua", script(7));
    let text = |worst: u32| {
        let row = format!("{{ distance = 1, worst = {worst}, upper = 10, verdict = 'holds' }}");
        format!("# Größe\r\n[[pin]]\nquestion = '{QUESTION}'\r\nanswer = [{row}] # für D = 1")
    };
    let latin1 = |text: String| text.chars().map(|it| u8::try_from(it).unwrap()).collect();
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let encodings: [fn(String) -> Vec<u8>; 2] = [latin1, utf16];
    for arguments in ["check pins.toml --update", &format!("{QUESTION} --pin pins.toml")] {
        for encode in encodings {
            folder.write("pins.toml", encode(text(9)));
            assert_eq!(folder.run(arguments).status, 0);
            assert_eq!(
                fs::read(folder.path("pins.toml")).unwrap(),
                encode(text(10)),
                "{arguments}"
            );
        }
    }
}

#[test]
fn a_file_reads_the_same_however_it_is_saved() {
    let folder = pinned(7);
    let text = folder.read("pins.toml");
    let wide = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let tables = format!(
        "[[pin]]\nquestion = '{QUESTION}'\n[[pin.answer]]\nVerdict = 'Holds'\nupper = 10.0\nworst = '10'\ndistance = 1"
    );
    let inline = format!(
        "pin = [{{ question = '{QUESTION}', answer = [{{ distance = 1, worst = 10, upper = 10, verdict = 'holds' }}] }}]"
    );
    for bytes in [
        wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        tables.into_bytes(),
        inline.into_bytes(),
    ] {
        folder.write("mine.lua", script(7));
        folder.write("pins.toml", bytes);
        assert_eq!(folder.run("check pins.toml").status, 0);
        folder.write("mine.lua", script(8));
        let statuses =
            ["", "--update", ""].map(|flag| folder.run(&format!("check pins.toml {flag}")).status);
        assert_eq!(statuses, [1, 0, 0], "{}", folder.read("pins.toml"));
    }
}

#[test]
fn runs_that_pin_at_once_lose_nothing() {
    let folder = Folder::new();
    let pin =
        |distance| folder.spawn(&format!("search canonical --distance {distance} --pin pins.toml"));
    let runs: Vec<_> = (1..=12).map(pin).collect();
    runs.into_iter().for_each(|run| assert!(run.wait_with_output().unwrap().status.success()));
    let checked = folder.run("check pins.toml --json");
    assert_eq!((checked.status, checked.json()["pins"].as_array().unwrap().len()), (0, 12));
    assert_eq!(folder.names(), ["pins.toml"]);
}

#[test]
fn what_is_no_answer_is_not_pinned_and_does_not_pass() {
    let folder = pinned(7);
    let text = folder.read("pins.toml");
    assert_eq!(
        folder.run("search canonical --distance 1..9 --time-limit 0 --pin pins.toml").status,
        3
    );
    assert_eq!(folder.run("check pins.toml --update --time-limit 0").status, 3);
    folder.run(&format!("{QUESTION} --shard 0/2 --pin pins.toml")).assert_bad_input("--shard");
    fs::remove_file(folder.path("mine.lua")).unwrap();
    let failed = folder.run("check pins.toml --update");
    assert!(failed.status == 2 && failed.stderr.contains("line 5: mine.lua"), "{}", failed.stderr);
    assert_eq!(folder.read("pins.toml"), text);
}

#[test]
fn a_bad_file_is_refused_with_its_line_and_kept() {
    let folder = Folder::new();
    let pin = "[[pin]]\nquestion = 'search canonical --distance 1";
    for (text, words) in [
        ("format = 2\nnew = 1".into(), "line 1: it has format 2"),
        ("algorithm = 'canonical'\nstarts = [0, 1]".into(), "line 1: unknown key `algorithm`"),
        (format!("{pin}'\nanswers = []"), "line 3: unknown key `answers`"),
        (format!("{pin}'\nanswer = 61"), "line 3: begin each pin"),
        (format!("{pin}'\nanswer = [{{ distance = 1 }}, {{ distance = 1 }}]"), "row twice"),
        (format!("{pin}\n"), "line 2"),
    ] {
        folder.write("pins.toml", &text);
        folder.run("check pins.toml").assert_bad_input(words);
        folder.run("search canonical --distance 1 --pin pins.toml").assert_bad_input(words);
        assert_eq!(folder.read("pins.toml"), text);
    }
    for (text, words) in [
        ("format = 1".into(), "no pins"),
        (format!("{pin} --out stolen'"), "line 2: unexpected argument '--out'"),
        ("[[pin]]\nquestion = 'report --out stolen'".into(), "line 2"),
    ] {
        folder.write("pins.toml", text);
        folder.run("check pins.toml").assert_bad_input(words);
    }
    assert_eq!(folder.names(), ["pins.toml"]);
}

#[test]
fn a_folder_of_cases_may_hold_pins() {
    let folder = Folder::new();
    folder.run("search canonical --distance 1 --save . --pin pins.toml");
    let replayed = folder.run("replay . --json");
    assert_eq!((replayed.status, replayed.json()["cases"].as_array().unwrap().len()), (0, 1));
}

#[test]
fn the_sample_of_format_1_still_holds() {
    let checked = linemeet("check tests/pins-1.toml --json");
    assert_eq!((checked.status, checked.json()["pins"].as_array().unwrap().len()), (0, 2));
}

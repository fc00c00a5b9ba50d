//! Files as people save them: the same reading where there is one, and the line and cause where there are two.

mod support;

use linemeet_core::{Case, Label, text};
use proptest::prelude::*;

fn list(text: &str) -> Vec<String> {
    text::labels(text)
        .unwrap_or_else(|error| panic!("{text:?}: {error}"))
        .iter()
        .map(Label::to_string)
        .collect()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: linemeet_core::Result<T>, words: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} are not in: {message}");
    assert_eq!(message.lines().count(), 1);
}

#[test]
fn every_encoding_and_line_end_gives_the_same_text() {
    for mark in ["", "\u{feff}"] {
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let text = format!("{mark}7 # \u{3ba}{end}9{end}");
            let (units, chars) = (text.encode_utf16(), text.chars().map(u32::from));
            let files: [Vec<u8>; 5] = [
                text.bytes().collect(),
                units.clone().flat_map(u16::to_le_bytes).collect(),
                units.flat_map(u16::to_be_bytes).collect(),
                chars.clone().flat_map(u32::to_le_bytes).collect(),
                chars.flat_map(u32::to_be_bytes).collect(),
            ];
            for bytes in files {
                assert_eq!(text::decode(&bytes).unwrap(), "7 # \u{3ba}\n9\n", "{bytes:?}");
            }
        }
    }
    assert_eq!(list(&text::decode(b"# caf\xe9\n7\n").unwrap()), ["7"]);
    assert_refused(text::labels(&text::decode(b"7\n1\xa0000\n").unwrap()), &["line 2"]);
    assert_refused(text::decode(b"PK\x03\x04\x14\0\x06\0"), &["not text"]);
    assert_refused(text::decode(b"\xff\xfe7\0\n"), &["cut short"]);
}

#[test]
fn lists_read_the_same_in_every_layout() {
    for text in [
        "41,3,2^70+5,1234",
        "41, 3, 2^70 + 5, 1234,\n",
        "41;3;2 ^ 70+5;1234;;",
        "41\t3\t\t2^70+5\t1234",
        "  41   3 2^(35 * 2) + 5 0x4D2",
        "41,3\n\n2^70+5,1234",
        "[41, 3, \"2^70+5\", 1234]",
        "# mine\n41 # first\n// more\n3\n2^70+5\n1234",
        "Labels of run 3, second try\nLABEL\n41\n3\n2^70+5\n1234",
        "Run 3\n\"\"\n41.0\n'3\n\"2^70+5\"\n=\"1234\"\n\"\"",
        "Column1\n41\n3\n2^70+5\n1234",
        "sep=;\nNode;Label;Note\n-1;41;first\n0;3\n1;2^70+5;\n2;1234;\"a;b\"",
        ",label\n0,41\n1,3\n2,2^70+5\n3,1234",
        "node,label\n(count),(name)\n1,41\n2,3\n3,2^70+5\n4,1234",
        "node label\n0 41\n1 3\n2 2^70 + 5\n3 1234",
        "label\tnode\n41\t0\n3\t1\n2^70+5\t2\n1234\t3",
        "my labels\n41 3\n2^70+5 1234",
        "Labels,,,\n41,3,2^70+5,1234",
        "a,b,c,d\n41,3,2^70+5,1234",
        ",41,3\n,2^70+5,1234",
    ] {
        assert_eq!(list(text), ["41", "3", "2^70+5", "1234"], "{text:?}");
    }
    assert_eq!(list("100,200,300"), ["100", "200", "300"]);
    assert_eq!(list("7 120 345"), ["7", "120", "345"]);
    assert_eq!(list("1,234\n5,6"), ["1", "234", "5", "6"]);
    assert_eq!(list("TOWER (3)\n5"), ["16", "5"]);
}

#[test]
fn what_has_two_readings_is_refused_with_its_line() {
    for (text, words) in [
        ("7\n1.23E+15\n", ["line 2", "scientific"]),
        ("7;1,23E+15\n9;8", ["line 1", "scientific"]),
        ("label\n7\n1,000\n", ["line 3", "thousands"]),
        ("7\n1,234\n", ["line 2", "thousands"]),
        ("7\n1 234\n", ["line 2", "thousands"]),
        ("7\n1.000\n", ["line 2", "thousands"]),
        ("7\n1\u{a0}234\n", ["line 2", "thousands"]),
        ("7\n\"1,234\",8\n", ["line 2", "thousands"]),
        ("1,234, 5,678", ["1,234", "thousands"]),
        ("1,000", ["1,000", "thousands"]),
        ("7;2,5", ["2,5", "decimal"]),
        ("7\n12345678901234568.0", ["line 2", "decimal"]),
        ("node,label\n0,7\n1,1,234", ["line 3", "columns"]),
        ("node,label\n1,\n2,", ["line 2", "columns"]),
        ("node,label\n0,7\n2,9", ["line 3", "order"]),
        ("x,y\n1,7\n2,9", ["line 1", "none is `label`"]),
        ("7,,9", ["empty", "label"]),
        (",7,9", ["empty", "label"]),
        ("label\n\"\"\n9", ["line 2", "empty"]),
        ("7\n#N/A\n9", ["line 2", "#N/A"]),
        ("NaN\n7\n9", ["line 1", "NaN"]),
        ("l2\n7\n9", ["line 1", "l2"]),
        ("towr(3)\n7\n9", ["line 1", "towr"]),
        ("\u{ff14}\u{ff11}\n7", ["line 1", "bad label"]),
        ("about 41\n7", ["line 1", "put # before"]),
        ("Labels: 1 2\n7", ["line 1", "put # before"]),
        ("label,1,2\n7", ["line 1", "put # before"]),
        ("7\ntotal\n9", ["line 2", "total"]),
        ("5 +7", ["+7", "bad label"]),
        ("# nothing\n", ["no labels", "give"]),
    ] {
        assert_refused(text::labels(text), &words);
    }
}

#[test]
fn short_expressions_cannot_fill_the_memory() {
    let heavy: Vec<_> = (1..100).map(|k| format!("3^160000+{k}")).collect();
    assert_refused(text::labels(&heavy.join("\n")), &["4000000 characters"]);
}

const CASE: &str =
    "algorithm = \"known-distance\"\nlabels = [41, 3, \"2^70\"]\nstarts = [0, 2]\ndelay = 5\n";

#[test]
fn cases_read_the_same_in_every_spelling() {
    let plain: Case = CASE.parse().unwrap();
    assert_eq!(
        (plain.starts, plain.delay, plain.graph.label(2).to_string()),
        ([0, 2], 5, "2^70".into())
    );
    for text in [
        format!("\u{feff}# mine\r\n\r\n{}", CASE.replace('\n', "  # note\r\n")),
        CASE.replace("delay = 5", "Graph = \"LINE\"\nDELAY = \"5\""),
        CASE.replace("\"2^70\"", "1180591620717411303424"),
        "// mine\n{\"Algorithm\": \"known-distance\", \"labels\": {\"0\": 41, \"1\": 3, \"2\": \"2^70\"},\n\"starts\": [0, 2], \"delay\": 5, \"time\": null}".into(),
    ] {
        assert_eq!(text.parse::<Case>().as_ref(), Ok(&plain), "{text}");
    }
}

#[test]
fn a_bad_case_is_refused_with_its_line() {
    for (from, to, words) in [
        ("41", "1.23E+15", ["line 2", "lost digits"]),
        ("41", "1,000", ["line 2", "thousands"]),
        ("41", "3", ["line 2", "repeated"]),
        ("\"2^70\"", "2^70", ["line 2", "quotes"]),
        ("= 5", "= nan", ["line 4", "whole number"]),
        ("delay", "dealy", ["line 4", "unknown key"]),
        ("delay = 5", "delay = 5\nDelay = 6", ["line 4", "twice"]),
        ("\"known-distance\"", "\u{201c}known-distance\u{201d}", ["line 1", "straight quotes"]),
        ("[0, 2]", "[0, 1, 2]", ["line 3", "two positions"]),
        ("delay = 5", "format = 2\nspeed = 1", ["format 2", "newer"]),
    ] {
        assert_refused(CASE.replace(from, to).parse::<Case>(), &words);
    }
    let twice = r#"{"algorithm": "canonical", "starts": [0, 1], "delay": 1, "delay": 2}"#;
    assert_refused(twice.parse::<Case>(), &["twice"]);
    for (open, close) in [("labels = ", ""), ("{\"labels\": ", "}")] {
        let deep = format!("{open}{}{}{close}", "[".repeat(100_000), "]".repeat(100_000));
        assert_refused(deep.parse::<Case>(), &["line 1"]);
    }
}

proptest! {
    #![proptest_config(support::seeded(2000))]

    /// Whatever the separators are, a list is read as it was meant or not at all.
    #[test]
    fn a_list_is_never_misread(
        items in prop::collection::vec((1..5000_u64, prop::sample::select(&[",", ", ", ";", "\t", " ", "\n", "\r\n", " # 9\n"][..])), 1..6),
        title in prop::sample::select(&["", "label\n", "Run 3\n\n"][..]),
    ) {
        let text: String = items.iter().map(|(label, after)| format!("{label}{after}")).collect();
        if let Ok(read) = text::labels(&format!("{title}{text}")) {
            prop_assert_eq!(read, items.iter().map(|item| Label::new(item.0).unwrap()).collect::<Vec<_>>());
        }
    }

    #[test]
    fn any_text_gives_labels_or_one_line(text in "([0-9,;\t \n\"'#=^+(a\\[\u{a0}\u{feff}\u{3ba}]|label|node){0,14}") {
        match text::labels(&text) {
            Ok(labels) => prop_assert!(!labels.is_empty()),
            Err(error) => prop_assert_eq!(error.to_string().lines().count(), 1),
        }
    }
}

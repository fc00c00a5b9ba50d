//! The tutorial's commands give what it says, and the example in Rust does what it claims.

mod common;
#[allow(dead_code, reason = "its main is for `cargo run`")]
#[path = "../examples/three_blocks.rs"]
mod three_blocks;

use common::{Folder, reference};
use linemeet_core::{Distance, Verdict};
use linemeet_search::{Space, search};
use std::fs;
use std::path::Path;

const TUTORIAL: &str = include_str!("../docs/tutorial.md");

/// The fenced blocks, each with its language.
fn blocks() -> impl Iterator<Item = (&'static str, &'static str)> {
    TUTORIAL.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

#[test]
fn the_commands_print_what_the_tutorial_shows() {
    let folder = Folder::new();
    let mut scripts = String::new();
    for name in ["broken", "mended", "tutorial/first", "tutorial/second"] {
        let name = &format!("examples/{name}.lua");
        let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap();
        folder.write(name, &text);
        scripts += &text;
    }
    let (mut printed, mut statuses) = (String::new(), Vec::new());
    for (language, block) in blocks() {
        match language {
            "lua" => assert!(scripts.contains(block), "not in the examples:\n{block}"),
            "sh" => {
                for line in block.lines() {
                    let output =
                        folder.run(&line.strip_prefix("linemeet ").unwrap().replace('\'', ""));
                    statuses.push(output.status);
                    printed = output.stderr + &output.stdout;
                }
            }
            _ => block.lines().for_each(|shown| {
                assert!(
                    printed.lines().any(|line| words(line) == words(shown)),
                    "`{shown}` is not in:\n{printed}"
                );
            }),
        }
    }
    assert_eq!(statuses, [1, 1, 0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0]);
    for (name, mark) in
        [("broken.svg", "<svg"), ("second.svg", "<svg"), ("worst.tex", "\\begin{tikzpicture}")]
    {
        assert!(folder.read(name).contains(mark));
    }
}

#[test]
fn three_blocks_keep_their_claim_and_beat_eleven() {
    let canonical =
        reference("search").into_iter().find(|row| row["algorithm"] == "canonical").unwrap();
    for (distance, eleven) in canonical["upper"].as_object().unwrap() {
        let space = Space::new(Distance::new(distance.parse().unwrap()).unwrap());
        let row = search(&three_blocks::ThreeBlocks, &space, &()).unwrap();
        assert!(
            row.exact && row.verdict == Verdict::Holds && row.worst < eleven.as_i64(),
            "{row:?}"
        );
    }
}

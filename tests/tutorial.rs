//! The manual's commands print what it shows, and the example in Rust does what it claims.

mod common;
#[allow(dead_code, reason = "its main is for `cargo run`")]
#[path = "../examples/three_blocks.rs"]
mod three_blocks;

use common::{Folder, linemeet, reference};
use linemeet_core::{Distance, Verdict};
use linemeet_search::{Space, search};
use std::fs;
use std::path::Path;

/// In an output that the manual shows, this line stands for lines that are left out.
const OMISSION: &str = "[...]";

/// A text file of the repository, with Unix line ends.
fn read(name: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

/// The fenced blocks of a page, each with its language.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}

/// The arguments of a shell line that runs linemeet, installed or through cargo.
fn arguments(line: &str) -> Option<String> {
    let installed = line.strip_prefix("linemeet ");
    let arguments = installed.or(line.strip_prefix("cargo run --release -- "))?;
    Some(arguments.replace('\'', ""))
}

/// Checks that each line that a page shows was printed. Only the spacing may differ.
#[track_caller]
fn assert_printed(shown: &str, printed: &str) {
    for line in shown.lines().filter(|&line| line != OMISSION) {
        let is_same = |other: &str| other.split_whitespace().eq(line.split_whitespace());
        assert!(printed.lines().any(is_same), "`{line}` is not in:\n{printed}");
    }
}

/// Follows a page as a reader would, in a folder that has these scripts of `examples/`. The page's
/// Lua must be from them, and each output from the command before it. Gives the exit statuses.
fn follow(page: &str, scripts: &[&str], folder: &Folder) -> Vec<i32> {
    let mut shipped = String::new();
    for name in scripts {
        let name = format!("examples/{name}.lua");
        let text = read(&name);
        folder.write(&name, &text);
        shipped += &text;
    }
    let mut printed = String::new();
    let mut statuses = Vec::new();
    for (language, block) in blocks(&read(page)) {
        match language {
            "lua" => assert!(shipped.contains(block), "not in the examples:\n{block}"),
            "sh" => {
                for arguments in block.lines().filter_map(arguments) {
                    let output = folder.run(&arguments);
                    statuses.push(output.status);
                    printed = output.stderr + &output.stdout;
                }
            }
            _ => assert_printed(block, &printed),
        }
    }
    statuses
}

#[test]
fn the_readme_shows_the_shipped_script_and_real_outputs() {
    assert_eq!(follow("README.md", &["zigzag"], &Folder::new()), [0, 1, 0]);
    assert!(read("README.md").contains(&read("examples/zigzag.lua")), "it shows the whole script");
}

#[test]
fn the_commands_print_what_the_tutorial_shows() {
    let folder = Folder::new();
    let scripts = ["broken", "mended", "tutorial/first", "tutorial/second"];
    let statuses = follow("docs/tutorial.md", &scripts, &folder);
    assert_eq!(statuses, [1, 1, 0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0]);
    for (name, mark) in
        [("broken.svg", "<svg"), ("second.svg", "<svg"), ("worst.tex", "\\begin{tikzpicture}")]
    {
        assert!(folder.read(name).contains(mark));
    }
}

#[test]
fn the_guide_opens_its_pages_with_real_outputs() {
    for name in ["attack", "exhaust", "model", "prove", "search", "symbolic"] {
        let page = read(&format!("docs/{name}.md"));
        let [("sh", command), ("text", shown), ..] = blocks(&page)[..] else {
            panic!("{name}.md does not open with a command and its output");
        };
        assert_printed(shown, &linemeet(&arguments(command).unwrap()).stdout);
    }
}

#[test]
fn the_page_of_the_library_shows_the_shipped_example() {
    assert!(read("docs/library.md").contains(&read("examples/library.rs")));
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

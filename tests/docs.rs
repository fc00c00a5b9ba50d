//! Every link of the manual leads somewhere, and so does every page that the source names.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The folders that hold the project's own files. Others may hold builds or a user's results.
const FOLDERS: [&str; 16] = [
    ".ci",
    ".github",
    "bench",
    "cli",
    "core",
    "docs",
    "examples",
    "figures",
    "fuzz",
    "pins",
    "proofs-check",
    "prove",
    "search",
    "src",
    "symbolic",
    "tests",
];

/// What cargo and cargo-fuzz leave inside those folders.
const GENERATED: [&str; 3] = ["target", "corpus", "artifacts"];

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The project's text files, each with its text.
fn text_files() -> Vec<(PathBuf, String)> {
    let root = Path::new(ROOT);
    let mut pending: Vec<PathBuf> = FOLDERS.iter().map(|folder| root.join(folder)).collect();
    pending.extend(["README.md", "CONTRIBUTING.md", "CHANGELOG.md"].map(|name| root.join(name)));
    let mut files = Vec::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            if !GENERATED.iter().any(|name| path.ends_with(name)) {
                pending.extend(entries(&path));
            }
        } else if let Ok(text) = fs::read_to_string(&path) {
            files.push((path, text));
        }
    }
    files
}

fn is_markdown(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "md")
}

/// The lines of a page that are outside its fenced blocks of code.
fn prose(page: &str) -> Vec<&str> {
    page.split("```").step_by(2).flat_map(str::lines).collect()
}

/// The anchor that GitHub gives to a heading: `1. Why log* n?` gets `1-why-log-n`.
fn anchor(heading: &str) -> String {
    let is_kept = |c: &char| c.is_alphanumeric() || [' ', '-', '_'].contains(c);
    let kept: String = heading.trim().chars().filter(is_kept).collect();
    kept.to_lowercase().replace(' ', "-")
}

fn has_anchor(page: &str, wanted: &str) -> bool {
    let mut headings = prose(page).into_iter().filter(|line| line.starts_with('#'));
    headings.any(|line| anchor(line.trim_start_matches('#')) == wanted)
}

/// The targets of a page's links and images, without those on the web.
fn links(page: &str) -> Vec<&str> {
    let mut targets = Vec::new();
    for line in prose(page) {
        for after_text in line.split("](").skip(1) {
            targets.push(after_text.split(')').next().unwrap());
        }
    }
    targets.retain(|target| !target.contains("://"));
    targets
}

/// Whether a link on the page at `from` leads to a file or folder, and to a heading if it names one.
fn resolves(from: &Path, link: &str) -> bool {
    let (file, heading) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { from.to_path_buf() } else { from.with_file_name(file) };
    if heading.is_empty() {
        return target.exists();
    }
    fs::read_to_string(target).is_ok_and(|page| has_anchor(&page, heading))
}

/// The paths in a text that lead into the manual and end in `.md`.
fn named_pages(text: &str) -> Vec<&str> {
    let ends_path = |c: char| !c.is_ascii_alphanumeric() && !['/', '-', '_', '.'].contains(&c);
    let mut pages = Vec::new();
    for (start, _) in text.match_indices("docs/") {
        let word = text[start..].split(ends_path).next().unwrap();
        // A full stop after the path ends the sentence.
        let path = word.trim_end_matches('.');
        if path.ends_with(".md") {
            pages.push(path);
        }
    }
    pages
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for (path, page) in text_files().iter().filter(|(path, _)| is_markdown(path)) {
        for link in links(page) {
            if !resolves(path, link) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_page_that_the_source_names_exists() {
    let mut missing = Vec::new();
    for (path, text) in &text_files() {
        for page in named_pages(text) {
            if !Path::new(ROOT).join(page).is_file() {
                missing.push(format!("{}: {page}", path.display()));
            }
        }
    }
    assert!(missing.is_empty(), "{missing:#?}");
}

#[test]
fn the_checks_find_links_and_notice_broken_ones() {
    let page = "See [a](a.md#b) and [c](https://example.org).\n```\nt[1](2)\n```\n![d](d.svg)";
    assert_eq!(links(page), ["a.md#b", "d.svg"]);
    assert_eq!(named_pages("// See docs/results/fast.md."), ["docs/results/fast.md"]);
    assert_eq!(anchor(" 1. Why log\\* `n`?"), "1-why-log-n");

    let readme = Path::new(ROOT).join("README.md");
    assert!(resolves(&readme, "#licence") && resolves(&readme, "docs/model.md#colours"));
    assert!(!resolves(&readme, "absent.md") && !resolves(&readme, "docs/model.md#absent"));
}

//! A published crate holds only its own folder, and Windows checks a symbolic link out as a file with a path
//! in it. So the files that several crates need are copies, and these tests keep the copies equal.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[track_caller]
fn assert_is_copy(copy: &Path, original: &Path) {
    let is_equal = fs::read(copy).ok() == Some(fs::read(original).unwrap());
    assert!(is_equal && !copy.is_symlink(), "copy {} to {}", original.display(), copy.display());
}

#[test]
fn each_built_in_script_is_a_copy_of_its_example() {
    let root = Path::new(ROOT);
    let twins = entries(&root.join("core/src/algorithms/twins"));
    assert!(!twins.is_empty());
    for twin in twins {
        assert_is_copy(&twin, &root.join("examples").join(twin.file_name().unwrap()));
    }
}

#[test]
fn each_published_crate_has_the_licences() {
    let root = Path::new(ROOT);
    let is_published = |folder: &PathBuf| {
        let manifest = fs::read_to_string(folder.join("Cargo.toml"));
        manifest.is_ok_and(|manifest| !manifest.contains("publish = false"))
    };
    let crates = Vec::from_iter(entries(root).into_iter().filter(is_published));
    assert!(!crates.is_empty());
    for folder in crates {
        for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
            assert_is_copy(&folder.join(licence), &root.join(licence));
        }
    }
}

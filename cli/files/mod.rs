//! Writing files so that no failure leaves half of one.

use anyhow::{Context, Result, ensure};
use linemeet_core::Case;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The files that this command has read.
static INPUTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// From here on, [`check_output`] refuses this file.
pub fn note_input(path: &Path) {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner).extend(path.canonicalize());
}

/// Reports a bad place for an output before the work and not after it. A slip such as `--svg case.toml` must not
/// cost the user a case, a script or a list of labels.
pub fn check_output(path: &Path) -> Result<()> {
    let name = path.display();
    let ends_in = |kind: &str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(kind));
    ensure!(
        !ends_in("toml") && !ends_in("lua"),
        "{name} is the name of a case or a script; give the output another name"
    );
    let inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    ensure!(
        !path.canonicalize().is_ok_and(|path| inputs.contains(&path)),
        "{name} is an input of this command; give the output another name"
    );
    check_place(path)
}

/// Checks that a file can have this name.
pub fn check_place(path: &Path) -> Result<()> {
    let name = path.display();
    ensure!(!path.is_dir(), "cannot write {name}: it is a folder; give the name of a file");
    let has_folder = path.parent().is_some_and(|folder| folder.join(".").is_dir());
    ensure!(has_folder, "cannot write {name}: its folder does not exist; make it first");
    Ok(())
}

/// Replaces `path` by `contents` in one step.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let replace = || -> std::io::Result<()> {
        // A device or a pipe, such as /dev/stdout, is written to and not replaced.
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return std::fs::write(path, contents);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut file =
            tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
        file.write_all(contents.as_ref())?;
        // Some file systems report a full disk only here.
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|error| error.error)
    };
    replace().with_context(|| format!("cannot write {}", path.display()))
}

/// Makes the folder of `--save`, so that a bad one is reported before the work and not after it.
pub fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))
}

/// Saves a case as `folder/stem.toml` under a comment. A file of that name with other contents is kept, and
/// the case gets a numbered name.
pub fn save_case(folder: &Path, stem: &str, comment: &str, case: &Case) -> Result<PathBuf> {
    let stem: String =
        stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
    let text =
        format!("# {}\n{}", crate::output::printable(comment), crate::load::portable(case, folder));
    let names =
        std::iter::once(format!("{stem}.toml")).chain((2..).map(|n| format!("{stem}.{n}.toml")));
    let is_free = |path: &PathBuf| {
        !path.exists() || std::fs::read(path).is_ok_and(|old| old == text.as_bytes())
    };
    let path = names.map(|name| folder.join(name)).find(is_free).context("no file name is free")?;
    write(&path, text)?;
    if !path.ends_with(format!("{stem}.toml")) {
        crate::output::note(format_args!(
            "{stem}.toml is another case, and is kept; this one is {}",
            path.display()
        ));
    }
    Ok(path)
}

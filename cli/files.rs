//! Writing files so that no failure leaves half of one.

use anyhow::{Context, Result};
use linemeet_core::Case;
use std::io::Write;
use std::path::{Path, PathBuf};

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
    Ok(path)
}

//! How a stored file names a script, so that it is found again from another folder.
//!
//! Stored files are UTF-8, and a path need not be. Such a path is never stored in a damaged form: another way to
//! the script is taken, or the file is refused.

use super::names::rename_script;
use crate::error::{Error, Result};
use linemeet_core::Case;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

/// The folder in which a path lies, also if it is a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path from the root, with no links among its folders. The file itself may be a link, to something whose
/// name does not end in .lua, so that one is not followed.
pub(crate) fn full_path(file: &Path) -> std::io::Result<PathBuf> {
    Ok(folder_of(file).canonicalize()?.join(file.file_name().unwrap_or_default()))
}

/// An algorithm's name that holds in any folder: a script has its full path, where that can be stored.
pub(crate) fn anchored_name(name: &str) -> String {
    let anchored = |script: &Path| storable(&full_path(script).map_err(Error::input)?);
    rename_script(name, anchored).unwrap_or_else(|_| name.into())
}

/// A case that replays wherever it is stored.
pub(crate) fn anchored(case: &Case) -> Case {
    let mut anchored = case.clone();
    anchored.algorithm = anchored_name(&case.algorithm);
    anchored
}

/// An algorithm's name as a file in `folder` must have it. A script within the folder is named from there, and
/// moves with it. Any other has its full path.
pub fn portable_name(name: &str, folder: &Path) -> Result<String> {
    rename_script(name, |script| {
        // Shards can be merged on a machine that does not have the script's folder.
        let Ok(full) = full_path(script) else { return storable(script) };
        let Ok(folder) = folder.join(".").canonicalize() else { return storable(&full) };
        match full.strip_prefix(&folder) {
            Ok(within) => storable(within),
            // The way from the folder may avoid the part of the full path that cannot be stored.
            Err(_) => storable(&full).or_else(|_| relative(&folder, &full)),
        }
    })
}

/// A case as it must be written in `folder` to replay from anywhere.
pub fn portable(case: &Case, folder: &Path) -> Result<Case> {
    let mut portable = case.clone();
    portable.algorithm = portable_name(&case.algorithm, folder)?;
    Ok(portable)
}

/// The way from `folder`, whose path has no links, to `file`. It has `/` on every system.
pub(crate) fn relative(folder: &Path, file: &Path) -> Result<String> {
    let file = full_path(file).map_err(Error::input)?;
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let down = file.components().skip(shared);
    let way = storable(&up.chain(down).collect::<PathBuf>())?.replace(MAIN_SEPARATOR, "/");
    // On a command line it must not look like a flag.
    Ok(if way.starts_with('-') { format!("./{way}") } else { way })
}

fn storable(path: &Path) -> Result<String> {
    path.to_str().map(String::from).ok_or_else(|| {
        Error::input(format!(
            "the path {} is not UTF-8, so no file can name it; rename the folder, or keep the output in it",
            path.display()
        ))
    })
}

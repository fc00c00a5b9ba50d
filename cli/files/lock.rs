//! One process at a time on a file.
//!
//! The file itself is replaced at each write, so the lock is on an empty one beside it. The system lifts the lock
//! however its process ends. If a kill leaves the empty file behind, the next process takes it over and removes it.

use super::target::is_same_file;
use std::ffi::OsString;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

/// Held until it is dropped.
pub struct Lock(Option<(PathBuf, File)>);

impl Lock {
    /// `None` if another process holds it.
    ///
    /// A folder that is read-only, or a file system without locks, gives a lock that holds nothing: the one needs
    /// none, and the other must stay usable.
    pub fn try_on(file: &Path) -> Option<Self> {
        let mut name = OsString::from(".");
        name.extend([file.file_name().unwrap_or_default(), ".linemeet-lock".as_ref()]);
        let path = file.with_file_name(name);
        loop {
            // Windows locks only a file that is open for reading or for writing, and appending is neither.
            let opened = File::options().read(true).append(true).create(true).open(&path);
            let Ok(opened) = opened.or_else(|_| File::open(&path)) else { return Some(Self(None)) };
            if let Err(TryLockError::WouldBlock) = opened.try_lock() {
                return None;
            }
            // The last holder may have removed it after it was opened here.
            let Ok(held) = opened.metadata() else { return Some(Self(None)) };
            if path.metadata().is_ok_and(|there| is_same_file(&there, &held)) {
                return Some(Self(Some((path, opened))));
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if let Some((path, _)) = &self.0 {
            _ = std::fs::remove_file(path);
        }
    }
}

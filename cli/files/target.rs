//! What an output path names once its links are followed, and how that is written.

use crate::stream::{Stream, ignore_closed_pipe};
use linemeet::command::folder_of;
use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// A regular file, which need not exist yet, by a path without links. It is replaced in one step.
    File(PathBuf),
    /// A device, a pipe or an open descriptor. It is added to, and never replaced.
    Stream(PathBuf),
    /// Whatever stdout leads to. Opened anew, it would have a position of its own, and the two would overwrite
    /// each other.
    Stdout,
    Stderr,
}

impl Target {
    pub fn of(path: &Path) -> io::Result<Self> {
        let found = path.metadata().ok();
        if let Some(standard) = found.as_ref().and_then(standard_stream) {
            return Ok(standard);
        }
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            let name = path.file_name().ok_or(io::ErrorKind::IsADirectory)?;
            let folder = folder_of(&path).canonicalize()?;
            path = folder.join(name);
            if holds_descriptors(&folder) {
                return Ok(Self::Stream(path));
            }
            match path.read_link() {
                Ok(next) => path = folder.join(next),
                Err(_) if found.is_some_and(|it| !it.is_file()) => return Ok(Self::Stream(path)),
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }

    /// Fails if [`Self::write`] would, as far as that can be told without writing.
    pub fn check_writable(&self) -> io::Result<()> {
        match self {
            Self::File(path) => match path.metadata() {
                // The name is too long, for instance.
                Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
                _ => check_writable_folder(folder_of(path)),
            },
            // Opening a named pipe would wait for its reader, and closing it would end the reader's input.
            Self::Stream(path) if is_pipe(path) => Ok(()),
            Self::Stream(path) => File::options().append(true).open(path).map(drop),
            Self::Stdout | Self::Stderr => Ok(()),
        }
    }

    pub fn write(&self, contents: &mut dyn io::Read) -> io::Result<()> {
        let mut stream = match self {
            Self::File(path) => return replace(path, contents),
            Self::Stream(path) => Stream::of_path(path)?,
            Self::Stdout => Stream::stdout()?,
            Self::Stderr => Stream::stderr()?,
        };
        ignore_closed_pipe(io::copy(contents, &mut stream).map(drop))
    }
}

/// Fails unless a file can be made in the folder. Only trying tells: its mode says nothing of a file system that is
/// read-only, or of a list of access rights.
pub fn check_writable_folder(folder: &Path) -> io::Result<()> {
    new_file_in(folder).map(drop)
}

/// A file that is removed again unless it is given a name. It has the mode of any new file.
fn new_file_in(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().make_in(folder, |path| File::create_new(path))
}

#[cfg(unix)]
fn is_pipe(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    path.metadata().is_ok_and(|found| found.file_type().is_fifo())
}

#[cfg(not(unix))]
fn is_pipe(_: &Path) -> bool {
    true
}

/// Its entries look like links to files, but stand for streams that are open.
fn holds_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
}

fn replace(path: &Path, contents: &mut dyn io::Read) -> io::Result<()> {
    let folder = folder_of(path);
    let mut new = new_file_in(folder)?;
    if let Ok(old) = path.metadata() {
        inherit(new.as_file(), &old);
    }
    io::copy(contents, new.as_file_mut())?;
    // Some file systems report a full disk only here.
    new.as_file().sync_all()?;
    new.persist(path)?;
    // The new name survives a power cut only once the folder is on disk. Not every system can do that.
    _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Passes on the owner and the mode, as far as this user may and the file system has them.
fn inherit(new: &File, old: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(new, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(new, None, Some(old.gid())));
    }
    _ = new.set_permissions(old.permissions());
}

/// Whether both describe one file. Where the system cannot tell, they are taken to.
pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        (a.dev(), a.ino()) == (b.dev(), b.ino())
    }
    #[cfg(not(unix))]
    {
        _ = (a, b);
        true
    }
}

#[cfg(unix)]
fn standard_stream(found: &Metadata) -> Option<Target> {
    use std::os::fd::{AsFd, BorrowedFd};
    let leads_there = |stream: BorrowedFd<'_>| {
        let open = stream.try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
        open.is_ok_and(|open| is_same_file(&open, found))
    };
    if leads_there(io::stdout().as_fd()) {
        return Some(Target::Stdout);
    }
    leads_there(io::stderr().as_fd()).then_some(Target::Stderr)
}

#[cfg(not(unix))]
fn standard_stream(_: &Metadata) -> Option<Target> {
    None
}

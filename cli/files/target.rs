//! What an output path names once its links are followed, and how that is written.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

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

    pub fn write(&self, contents: &mut dyn io::Read) -> io::Result<()> {
        let mut pour = |stream: &mut dyn Write| {
            match io::copy(contents, stream).and_then(|_| stream.flush()) {
                // The reader has what it wants.
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                result => result,
            }
        };
        match self {
            Self::File(path) => replace(path, contents),
            Self::Stream(path) => pour(&mut File::options().append(true).open(path)?),
            Self::Stdout => pour(&mut io::stdout().lock()),
            Self::Stderr => pour(&mut io::stderr().lock()),
        }
    }
}

/// The folder in which a path lies, also if it is a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Its entries look like links to files, but stand for streams that are open.
fn holds_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
}

fn replace(path: &Path, contents: &mut dyn io::Read) -> io::Result<()> {
    let folder = folder_of(path);
    let mut new = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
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
    true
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

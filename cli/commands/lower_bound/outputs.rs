//! Graphs, formulas and proofs as files. They can be large, so they are streamed, and a stop ends that.

use crate::{files, output, stop};
use anyhow::Result;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

/// Reports a bad name of a file, or two outputs of one name, before the work and not after it.
pub fn reserve(paths: &[&Option<PathBuf>]) -> Result<()> {
    paths.iter().copied().flatten().try_for_each(|path| files::reserve(path))
}

/// Writes a file that was asked for, or says that this answer has no such thing.
pub fn write_if_found<T>(
    path: &Option<PathBuf>,
    what: &str,
    found: Option<T>,
    write: impl FnOnce(&Path, T) -> Result<()>,
) -> Result<()> {
    match (path, found) {
        (Some(path), Some(found)) => return write(path, found),
        (Some(path), None) => {
            output::note(format_args!("there is no {what}, so {} is not written", path.display()))
        }
        (None, _) => {}
    }
    Ok(())
}

/// After a stop, the file is as it was.
pub fn write(path: &Path, contents: impl Read) -> Result<()> {
    files::write_from(path, UntilStopped(contents)).or_else(|error| {
        stop::limits().budget.check().inspect_err(|_| {
            output::note(format_args!("{} is not written", path.display()));
        })?;
        Err(error)
    })
}

pub fn write_lines(path: &Path, lines: impl Iterator<Item = String>) -> Result<()> {
    write(path, Lines { lines, line: Cursor::default() })
}

struct UntilStopped<R>(R);

impl<R: Read> Read for UntilStopped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        stop::limits().budget.check().map_err(io::Error::other)?;
        self.0.read(buffer)
    }
}

struct Lines<I> {
    lines: I,
    line: Cursor<String>,
}

impl<I: Iterator<Item = String>> Read for Lines<I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = self.line.read(buffer)?;
        while filled < buffer.len()
            && let Some(line) = self.lines.next()
        {
            self.line = Cursor::new(line);
            filled += self.line.read(&mut buffer[filled..])?;
        }
        Ok(filled)
    }
}

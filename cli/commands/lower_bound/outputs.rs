//! What a step leaves behind: its answer, and graphs, formulas and proofs as files. Those can be large, so they are
//! streamed, and a stop ends that.

use crate::args::Global;
use crate::output::{self, Output};
use crate::{files, stop};
use anyhow::Result;
use linemeet::{Presentable, Status};
use serde::Serialize;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

/// Prints the answer, has `write_files` write what goes with it, and says how the command ends.
///
/// The answer comes first, because a stop may cut the writing of a large file short. `write_files` is given the
/// answer's title. If the work was stopped, the answer or its remarks say so.
pub fn finish(
    answer: &(impl Presentable + Serialize),
    global: &Global,
    write_files: impl FnOnce(&str) -> Result<()>,
) -> Result<Status> {
    let page = Output::of(answer).print_without_remarks(global)?;
    write_files(&page.title)?;
    page.remarks.iter().for_each(output::note);
    Ok(answer.status())
}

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
    let written = files::write_from(path, UntilStopped(contents));
    if written.is_err()
        && let Err(stopped) = check_budget()
    {
        output::note(format_args!("{} is not written", path.display()));
        return Err(stopped.into());
    }
    written
}

/// Fails once the moment for wrapping up after a stop is over.
fn check_budget() -> linemeet::Result<()> {
    Ok(stop::context().limits().budget.check()?)
}

pub fn write_lines(path: &Path, lines: impl Iterator<Item = String>) -> Result<()> {
    write(path, Lines { lines, line: Cursor::default() })
}

struct UntilStopped<R>(R);

impl<R: Read> Read for UntilStopped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        check_budget().map_err(io::Error::other)?;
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

//! Writing to a pipe, a terminal or a device, in a way that a stop can end.
//!
//! A write to a pipe that nobody reads blocks for ever, and so does opening a named pipe. No portable call
//! interrupts either. So another thread does the writing, and is left behind if it is still stuck shortly after a stop.

use crate::stop;
use linemeet::command::Watchdog;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

/// The most that is written at once. A reader that takes this much now and then is slow, and not stalled.
pub const CHUNK_BYTES: usize = 16 << 10;
/// How long one chunk may take once it is time to stop.
const PATIENCE: Duration = Duration::from_millis(300);

static STDOUT_HAS_STALLED: AtomicBool = AtomicBool::new(false);
static STDERR_HAS_STALLED: AtomicBool = AtomicBool::new(false);

/// A stream whose writes fail with [`Stalled`] where they would outlast a stop.
pub struct Stream {
    chunks: Sender<Vec<u8>>,
    results: Receiver<io::Result<()>>,
    /// For a standard stream, which is used again and again: there is no point in waiting for it twice.
    has_stalled: Option<&'static AtomicBool>,
}

/// The error that a stop came while nobody took what was written.
#[derive(Debug)]
pub struct Stalled;

impl Stream {
    pub fn stdout() -> io::Result<Self> {
        Self::new(|| Ok(io::stdout()), Some(&STDOUT_HAS_STALLED))
    }

    pub fn stderr() -> io::Result<Self> {
        Self::new(|| Ok(io::stderr()), Some(&STDERR_HAS_STALLED))
    }

    /// The pipe or device at `path`, which is added to.
    pub fn of_path(path: &Path) -> io::Result<Self> {
        let path = path.to_owned();
        Self::new(move || File::options().append(true).open(path), None)
    }

    fn new<W: Write>(
        open: impl FnOnce() -> io::Result<W> + Send + 'static,
        has_stalled: Option<&'static AtomicBool>,
    ) -> io::Result<Self> {
        if has_stalled.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(io::Error::other(Stalled));
        }
        let (chunks, to_write) = mpsc::channel::<Vec<u8>>();
        let (report, results) = mpsc::channel();
        std::thread::Builder::new().spawn(move || match open() {
            Ok(mut sink) => {
                _ = report.send(Ok(()));
                for chunk in to_write {
                    _ = report.send(sink.write_all(&chunk).and_then(|()| sink.flush()));
                }
            }
            Err(error) => _ = report.send(Err(error)),
        })?;
        let stream = Self { chunks, results, has_stalled };
        stream.wait()?;
        Ok(stream)
    }

    /// Waits for the writing thread to finish its next step.
    fn wait(&self) -> io::Result<()> {
        let mut stopping_since = None;
        loop {
            match self.results.recv_timeout(Watchdog::TICK) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => return Err(io::ErrorKind::Other.into()),
                Err(RecvTimeoutError::Timeout) if !stop::context().should_stop() => {}
                Err(RecvTimeoutError::Timeout) => {
                    if stopping_since.get_or_insert_with(Instant::now).elapsed() >= PATIENCE {
                        self.has_stalled.inspect(|flag| flag.store(true, Ordering::Relaxed));
                        return Err(io::Error::other(Stalled));
                    }
                }
            }
        }
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.has_stalled.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(io::Error::other(Stalled));
        }
        let chunk = &bytes[..bytes.len().min(CHUNK_BYTES)];
        self.chunks.send(chunk.to_vec()).map_err(io::Error::other)?;
        self.wait()?;
        Ok(chunk.len())
    }

    /// Every write is flushed already.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A closed pipe is no error: the reader has what it wants, and the exit status stands.
pub fn ignore_closed_pipe(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

impl std::fmt::Display for Stalled {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} while nobody was reading it", stop::why())
    }
}

impl std::error::Error for Stalled {}

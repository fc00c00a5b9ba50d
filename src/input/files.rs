//! Reading a file, with a limit on its size, and without hanging on a pipe that stays silent.

use crate::error::{Error, Result};
use crate::work::Watchdog;
use linemeet_core::{Label, text};
use linemeet_search::{Context, Monitor};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// The size of the largest case file or list of labels.
pub(crate) const MAX_CASE_BYTES: usize = 16 << 20;
/// The size of the largest file that linemeet wrote itself: a certificate, pins, or the progress of `tune`.
pub const MAX_STORED_BYTES: usize = 256 << 20;

/// How long a pipe may still take once it is time to stop.
const PATIENCE: Duration = Duration::from_millis(400);

/// The contents of a file. Reading ends at `limit` bytes, so a device without end is refused too.
pub(crate) fn read_bytes(path: &Path, limit: usize, context: Context<'_>) -> Result<Vec<u8>> {
    context.reading(path);
    let owned = path.to_owned();
    let read = move || {
        let mut bytes = Vec::new();
        File::open(owned)?.take(limit as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    let may_block = path.metadata().is_ok_and(|found| !found.is_file());
    let read = if may_block { until_stopped(read, context)? } else { read() };
    let bytes = read.map_err(|error| Error::input(format!("cannot read the file: {error}")))?;
    if bytes.len() > limit {
        let mebibytes = limit >> 20;
        return Err(Error::input(format!(
            "the file is larger than {mebibytes} MiB; give a smaller one"
        )));
    }
    Ok(bytes)
}

/// The text of a file, in any of the usual encodings.
pub(crate) fn read_text(path: &Path, limit: usize, context: Context<'_>) -> Result<String> {
    Ok(text::decode(&read_bytes(path, limit, context)?)?)
}

/// The labels of a list, or of `@FILE`. A relative path starts from `folder`.
pub fn labels(argument: &str, folder: &Path, context: Context<'_>) -> Result<Vec<Label>> {
    let Some(name) = argument.strip_prefix('@') else { return Ok(text::labels(argument)?) };
    let list = read_text(&folder.join(name), MAX_CASE_BYTES, context);
    list.and_then(|list| Ok(text::labels(&list)?)).map_err(|error| error.at(name))
}

/// Does a read that may block for ever. No portable call interrupts one, so it gets a thread of its own, which is
/// left behind after a stop.
fn until_stopped(
    read: impl FnOnce() -> io::Result<Vec<u8>> + Send + 'static,
    context: Context<'_>,
) -> Result<io::Result<Vec<u8>>> {
    let (sender, receiver) = mpsc::channel();
    if let Err(error) = std::thread::Builder::new().spawn(move || sender.send(read())) {
        return Ok(Err(error));
    }
    let mut stopping_since = None;
    loop {
        match receiver.recv_timeout(Watchdog::TICK) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) if !context.should_stop() => {}
            Err(RecvTimeoutError::Timeout)
                if stopping_since.get_or_insert_with(Instant::now).elapsed() < PATIENCE => {}
            Err(_) => return Err(Error::stopped()),
        }
    }
}

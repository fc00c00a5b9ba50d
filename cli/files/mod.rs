//! The files of a command: none is left half written, and none is lost to another output or another process.
//!
//! A command [`read`]s its inputs, then [`reserve`]s each output, works, and [`write`](write())s. `target` knows links,
//! streams and the replacing of a file, and `lock` keeps other processes off.

mod lock;
mod target;

pub use target::folder_of;

use anyhow::{Context, Result, bail, ensure};
use linemeet_core::text;
use lock::Lock;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use target::Target;

/// The files that this command has read, and those that it will write.
struct Used {
    inputs: Vec<PathBuf>,
    outputs: Vec<Target>,
    locks: Vec<Lock>,
}

fn used() -> MutexGuard<'static, Used> {
    static USED: Mutex<Used> =
        Mutex::new(Used { inputs: Vec::new(), outputs: Vec::new(), locks: Vec::new() });
    USED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The text of a file, which can be no output from here on. Reading stops at `limit` bytes, so a device without
/// end is refused too.
pub fn read(path: &Path, limit: usize) -> Result<String> {
    used().inputs.extend(path.canonicalize());
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .context("cannot read the file")?;
    ensure!(
        bytes.len() <= limit,
        "the file is larger than {} MiB; give a smaller one",
        limit >> 20
    );
    Ok(text::decode(&bytes)?)
}

/// Makes `path` an output of this command, so that a bad one is reported before the work and not after it. A slip
/// such as `--svg case.toml` must not cost the user a case or a script.
pub fn reserve(path: &Path) -> Result<()> {
    let ends_in = |kind: &str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(kind));
    ensure!(
        !ends_in("toml") && !ends_in("lua"),
        "{} is the name of a case or a script; give the output another name",
        path.display()
    );
    reserve_any_name(path)
}

/// [`reserve`] for an output that may be a script or TOML. It refuses an input of this command, another of its
/// outputs, and an output of another process that still runs.
pub fn reserve_any_name(path: &Path) -> Result<()> {
    if let Target::File(file) = enlist(path)? {
        let Some(lock) = Lock::try_on(&file) else { bail!(in_use(path)) };
        used().locks.push(lock);
    }
    Ok(())
}

/// [`reserve`] for a file that several processes may [`update`].
pub fn reserve_shared(path: &Path) -> Result<PathBuf> {
    let Target::File(file) = enlist(path)? else {
        bail!("{} is no regular file; give one that can be read back", path.display())
    };
    Ok(file)
}

fn enlist(path: &Path) -> Result<Target> {
    let name = path.display();
    let target = target_of(path)?;
    let mut used = used();
    ensure!(
        !used.outputs.contains(&target),
        "two outputs would go to {name}; give each its own file"
    );
    ensure!(
        !matches!(&target, Target::File(file) if used.inputs.contains(file)),
        "{name} is an input of this command; give the output another name"
    );
    used.outputs.push(target.clone());
    Ok(target)
}

fn in_use(path: &Path) -> String {
    format!("{} is in use by another linemeet; let that end, or give another name", path.display())
}

/// Changes the text of a file from [`reserve_shared`], while other processes wait for their turn. A file that is not
/// there is empty, and one with Windows' line ends keeps them.
pub fn update(file: &Path, change: impl FnOnce(&str) -> Result<String>) -> Result<()> {
    const PATIENCE: Duration = Duration::from_secs(30);
    let begun = Instant::now();
    let _lock = loop {
        if let Some(lock) = Lock::try_on(file) {
            break lock;
        }
        ensure!(begun.elapsed() < PATIENCE, in_use(file));
        std::thread::sleep(Duration::from_millis(5));
    };
    let old = if file.exists() { std::fs::read(file)? } else { Vec::new() };
    let old_text = text::decode(&old)?;
    match change(&old_text)? {
        new if new == old_text => Ok(()),
        new if old.contains(&b'\r') => write(file, new.replace('\n', "\r\n")),
        new => write(file, new),
    }
}

/// Leaves the reserved files to other processes.
pub fn release() {
    used().locks.clear();
}

/// Whether what is written to `path` can be read back from it.
pub fn is_regular(path: &Path) -> bool {
    matches!(Target::of(path), Ok(Target::File(_)))
}

fn target_of(path: &Path) -> Result<Target> {
    let name = path.display();
    let ends_in_slash = path.as_os_str().as_encoded_bytes().ends_with(b"/");
    ensure!(
        !path.is_dir() && !ends_in_slash,
        "cannot write {name}: it is a folder; give the name of a file"
    );
    ensure!(
        folder_of(path).is_dir(),
        "cannot write {name}: its folder does not exist; make it first"
    );
    Target::of(path).with_context(|| format!("cannot write {name}"))
}

/// Replaces a file by `contents` in one step, or adds them to a stream.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    write_from(path, contents.as_ref())
}

/// [`write()`] for contents that need not fit in memory.
pub fn write_from(path: &Path, mut contents: impl Read) -> Result<()> {
    let written = target_of(path)?.write(&mut contents);
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// Makes a folder for outputs, so that a bad one is reported before the work and not after it.
pub fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))
}

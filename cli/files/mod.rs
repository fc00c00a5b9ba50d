//! The files of a command: none is left half written, and none is lost to another output or another process.
//!
//! A command has the library read its inputs, which are then [`protect`]ed. It
//! [`reserve`]s each output, works, and [`write`](write())s. `target` knows links,
//! streams and the replacing of a file, and `lock` keeps other processes off.

mod lock;
mod target;

use anyhow::{Context, Result, bail, ensure};
use linemeet::command::{MAX_STORED_BYTES, folder_of};
use lock::Lock;
use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use target::{Target, check_writable_folder};

/// The files that this command has read, and those that it will write.
struct Used {
    inputs: BTreeSet<PathBuf>,
    outputs: Vec<Target>,
    locks: Vec<Lock>,
}

fn used() -> MutexGuard<'static, Used> {
    static USED: Mutex<Used> =
        Mutex::new(Used { inputs: BTreeSet::new(), outputs: Vec::new(), locks: Vec::new() });
    USED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Records that `path` is an input, so that it can be no output from here on.
pub fn protect(path: &Path) {
    used().inputs.extend(path.canonicalize());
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
    target.check_writable().with_context(|| format!("cannot write {name}"))?;
    used.outputs.push(target.clone());
    Ok(target)
}

fn in_use(path: &Path) -> String {
    format!("{} is in use by another linemeet; let that end, or give another name", path.display())
}

/// Changes a file from [`reserve_shared`], while other processes wait for their turn.
pub fn update(file: &Path, change: impl FnOnce(&[u8]) -> Result<Vec<u8>>) -> Result<()> {
    const PATIENCE: Duration = Duration::from_secs(30);
    let begun = Instant::now();
    let _lock = loop {
        if let Some(lock) = Lock::try_on(file) {
            break lock;
        }
        let is_out_of_time = crate::stop::context().limits().budget.is_spent();
        ensure!(begun.elapsed() < PATIENCE && !is_out_of_time, in_use(file));
        std::thread::sleep(Duration::from_millis(5));
    };
    let old = contents(file)?;
    let new = change(&old)?;
    if new == old { Ok(()) } else { write(file, new) }
}

/// What a regular file holds. One that is not there is empty.
pub fn contents(file: &Path) -> Result<Vec<u8>> {
    let Ok(found) = file.metadata() else { return Ok(Vec::new()) };
    ensure!(
        found.len() <= MAX_STORED_BYTES as u64,
        "the file is larger than {} MiB; give a smaller one",
        MAX_STORED_BYTES >> 20
    );
    std::fs::read(file).context("cannot read the file")
}

/// Whether there is something to go on from. An empty file, as from mktemp, has nothing to lose.
pub fn has_contents(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| found.len() > 0)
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
    let name = folder.display();
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {name}"))?;
    check_writable_folder(folder).with_context(|| format!("cannot write in the folder {name}"))
}

//! The time and memory of whole processes.

use anyhow::{Context, Result, ensure};
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use wait4::Wait4;

/// A short command is run until this much time has passed, and its median is taken.
const REPEAT_FOR: Duration = Duration::from_secs(3);

pub struct Measured {
    pub seconds: f64,
    pub megabytes: f64,
    pub stdout: String,
}

impl std::fmt::Display for Measured {
    /// Two cells of a table.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.seconds {
            ..1.0 => write!(f, "{:.1} ms | {:.0} MB", 1000.0 * self.seconds, self.megabytes),
            _ => write!(f, "{:.1} s | {:.0} MB", self.seconds, self.megabytes),
        }
    }
}

/// From the start of the process to its end, with its peak resident memory.
pub fn once(command: &mut Command) -> Result<Measured> {
    // `cargo run` sets it, and the loader would search its folders at every start.
    command.env_remove("LD_LIBRARY_PATH");
    let started = Instant::now();
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .with_context(|| format!("cannot start {command:?}"))?;
    let mut stdout = String::new();
    child.stdout.take().context("the pipe is missing")?.read_to_string(&mut stdout)?;
    let ended = child.wait4()?;
    let seconds = started.elapsed().as_secs_f64();
    ensure!(ended.status.success(), "{command:?} failed with {}: {stdout}", ended.status);
    Ok(Measured { seconds, megabytes: ended.rusage.maxrss as f64 / 1e6, stdout })
}

pub fn median(command: &mut Command) -> Result<Measured> {
    let (started, mut runs) = (Instant::now(), vec![once(command)?]);
    while started.elapsed() < REPEAT_FOR {
        runs.push(once(command)?);
    }
    Ok(middle(runs))
}

/// The run with the median time, of at least one.
pub fn middle(mut runs: Vec<Measured>) -> Measured {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs.swap_remove(runs.len() / 2)
}

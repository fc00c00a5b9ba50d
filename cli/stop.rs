//! What ends a command early: Ctrl-C, SIGTERM, `--time-limit` and `--max-memory`.
//!
//! One thread watches for all four, and trips the [`Budget`] that every `Limits` of this process carries. The work
//! first gets a moment to confirm the best that it has, and then every loop returns.

use anyhow::{Context, Result};
use linemeet_core::{Budget, Bytes, Limits};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// The time between two looks.
const TICK: Duration = Duration::from_millis(20);
/// How long the work may take to wrap up.
const GRACE: Duration = Duration::from_millis(500);
/// The memory that printing and saving may still take, once the work was stopped for lack of it.
const RESERVE: u64 = 64_000_000;

static LIMITS: OnceLock<Limits> = OnceLock::new();
static CAUSE: OnceLock<Cause> = OnceLock::new();

/// Why a command was stopped. As JSON it is the value of `stopped_by`.
#[derive(Clone, Copy, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    CtrlC,
    Sigterm,
    TimeLimit,
    MaxMemory,
}

/// The default limits, with this process's budget and memory. All other limits are made from these.
pub fn limits() -> Limits {
    LIMITS.get().copied().unwrap_or_default()
}

/// What has asked for a stop, if anything has.
pub fn cause() -> Option<Cause> {
    CAUSE.get().copied()
}

/// The cause in words, as in "stopped by --time-limit".
pub fn why() -> String {
    match cause() {
        Some(Cause::CtrlC) => "stopped by Ctrl-C".into(),
        Some(Cause::Sigterm) => "stopped by SIGTERM".into(),
        Some(Cause::TimeLimit) => "stopped by --time-limit".into(),
        Some(Cause::MaxMemory) => format!("stopped by --max-memory ({})", limits().memory),
        None => "stopped".into(),
    }
}

/// Starts to watch. It is called once, before any work.
pub fn watch(time_limit: Option<Duration>, memory: Bytes) -> Result<()> {
    let mut limits = Limits::default();
    limits.memory = memory;
    limits.budget = Budget::cancellable();
    LIMITS.get_or_init(|| limits);
    let watch = Watch {
        interrupted: Arc::default(),
        terminated: Arc::default(),
        deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)),
    };
    // Schedulers send SIGTERM more than once, so only a second Ctrl-C gives up what is not yet printed.
    signal_hook::flag::register_conditional_shutdown(SIGINT, 3, watch.interrupted.clone())
        .and_then(|_| signal_hook::flag::register(SIGINT, watch.interrupted.clone()))
        .and_then(|_| signal_hook::flag::register(SIGTERM, watch.terminated.clone()))
        .context("cannot listen for Ctrl-C")?;
    watch.request().into_iter().for_each(trip);
    let thread = std::thread::Builder::new().spawn(move || watch.run(limits));
    thread.map(drop).context("cannot start a thread")
}

fn trip(cause: Cause) {
    CAUSE.get_or_init(|| cause);
    limits().budget.wrap_up();
}

struct Watch {
    interrupted: Arc<AtomicBool>,
    terminated: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Watch {
    fn request(&self) -> Option<Cause> {
        if self.interrupted.load(Ordering::Relaxed) {
            Some(Cause::CtrlC)
        } else if self.terminated.load(Ordering::Relaxed) {
            Some(Cause::Sigterm)
        } else {
            self.deadline.filter(|&deadline| deadline <= Instant::now()).map(|_| Cause::TimeLimit)
        }
    }

    fn run(self, Limits { budget, memory, .. }: Limits) {
        let mut requested = None;
        let mut last_resort = None;
        loop {
            std::thread::sleep(TICK);
            if let Some(cause) = self.request() {
                trip(cause);
                if requested.get_or_insert_with(Instant::now).elapsed() >= GRACE {
                    budget.spend();
                }
            }
            let resident = memory_stats::memory_stats().map_or(0, |used| used.physical_mem as u64);
            // The margin is for what is taken between two looks.
            if resident > memory.0 / 8 * 7 {
                trip(Cause::MaxMemory);
                budget.spend();
                if resident > *last_resort.get_or_insert(memory.0.max(resident + RESERVE)) {
                    quit(memory);
                }
            }
        }
    }
}

/// Memory still grows although the work was called off, and the machine comes first.
fn quit(memory: Bytes) -> ! {
    _ = writeln!(std::io::stderr(), "error: stopped by --max-memory ({memory}) before an answer");
    crate::files::release();
    std::process::exit(3)
}

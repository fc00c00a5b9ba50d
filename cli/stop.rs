//! What ends a command early: a signal, `--time-limit` or `--max-memory`.
//!
//! One thread watches for all of them, and stops the [`context`] in which every question of this process is asked.
//! The work first gets a moment to confirm the best that it has, and then every loop returns.

use anyhow::{Context as _, Result};
use linemeet::command::{Watchdog, why_stopped};
use linemeet::{Bytes, Context, Monitor, StopCause};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// The memory that printing and saving may still take, once the work was stopped for lack of it.
const RESERVE: u64 = 64_000_000;
/// The exit status of a command that was stopped.
const STOPPED: c_int = 3;

static CONTEXT: OnceLock<Context<'static>> = OnceLock::new();

/// The context of this process.
pub fn context() -> Context<'static> {
    *CONTEXT.get_or_init(Context::new)
}

/// What has stopped it, in words, as in "stopped by --time-limit".
pub fn why() -> String {
    why_stopped(context())
}

/// Starts to watch. It is called once, before any work. `clean_up` is called if the process has to be ended.
pub fn watch(
    time_limit: Option<Duration>,
    memory: Bytes,
    monitor: &'static dyn Monitor,
    clean_up: fn(),
) -> Result<()> {
    let mut context = Context::new().with_memory(memory).with_monitor(monitor);
    if let Some(limit) = time_limit {
        context = context.with_time_limit(limit);
    }
    CONTEXT.get_or_init(|| context);

    let signals = listen().context("cannot listen for Ctrl-C")?;
    let mut watchdog = Watchdog::new(context);
    watchdog.look();
    let mut memory = MemoryWatch { limit: memory, last_resort: None, clean_up };
    let watch = move || {
        loop {
            std::thread::sleep(Watchdog::TICK);
            for (cause, _) in
                signals.iter().filter(|(_, has_come)| has_come.load(Ordering::Relaxed))
            {
                context.limits().budget.wrap_up_for(*cause);
            }
            watchdog.look();
            memory.look(context);
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop).context("cannot start a thread")
}

/// Gives a flag for each signal that asks for a stop, which is set when it comes.
fn listen() -> std::io::Result<Vec<(StopCause, Arc<AtomicBool>)>> {
    let mut flags = Vec::new();
    for (signal, cause) in stopping_signals() {
        let has_come = Arc::<AtomicBool>::default();
        // Schedulers repeat their signals, so only a second Ctrl-C gives up what is not yet printed.
        if signal == SIGINT {
            signal_hook::flag::register_conditional_shutdown(signal, STOPPED, has_come.clone())?;
        }
        signal_hook::flag::register(signal, has_come.clone())?;
        flags.push((cause, has_come));
    }
    Ok(flags)
}

#[cfg(unix)]
fn stopping_signals() -> Vec<(c_int, StopCause)> {
    use signal_hook::consts::{SIGHUP, SIGXCPU};
    let mut signals = vec![
        (SIGINT, StopCause::CtrlC),
        (SIGTERM, StopCause::Sigterm),
        (SIGXCPU, StopCause::Sigxcpu),
    ];
    // Under nohup the user has asked for the run to outlive its terminal.
    if !is_ignored(SIGHUP) {
        signals.push((SIGHUP, StopCause::Sighup));
    }
    signals
}

#[cfg(not(unix))]
fn stopping_signals() -> Vec<(c_int, StopCause)> {
    vec![(SIGINT, StopCause::CtrlC), (SIGTERM, StopCause::Sigterm)]
}

#[cfg(unix)]
#[expect(unsafe_code, reason = "only the C library can tell how a signal is handled")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: `sigaction` is plain data, for which zeros are a valid value. With no new action, the call only
    // writes the present one into it.
    unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut present) == 0
            && present.sa_sigaction == libc::SIG_IGN
    }
}

/// Holds the whole process to `--max-memory`. The library can only refuse what it knows to be too large.
struct MemoryWatch {
    limit: Bytes,
    /// The size at which the process ends without an answer. It is set when the work is called off.
    last_resort: Option<u64>,
    clean_up: fn(),
}

impl MemoryWatch {
    fn look(&mut self, context: Context<'_>) {
        let resident = memory_stats::memory_stats().map_or(0, |used| used.physical_mem as u64);
        // The margin is for what is taken between two looks.
        if resident <= self.limit.0 / 8 * 7 {
            return;
        }
        let budget = context.limits().budget;
        budget.wrap_up_for(StopCause::MaxMemory);
        budget.spend();
        // If memory still grows although the work was called off, the machine comes first.
        if resident > *self.last_resort.get_or_insert(self.limit.0.max(resident + RESERVE)) {
            let limit = self.limit;
            context.note(format_args!("error: stopped by --max-memory ({limit}) before an answer"));
            (self.clean_up)();
            std::process::exit(STOPPED)
        }
    }
}

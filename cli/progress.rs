//! The progress bar, the time limit and Ctrl-C of a long command.

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use linemeet_search::Monitor;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once};
use std::time::Duration;

/// Shows progress on stderr if that is a terminal, and says when to stop.
pub struct Progress {
    bar: Option<ProgressBar>,
    stop: Arc<AtomicBool>,
    stopping: Once,
}

impl Progress {
    /// From here on, a first Ctrl-C or SIGTERM asks the run to stop, and a second ends the process.
    pub fn start(message: &str, time_limit: Option<Duration>) -> Result<Self> {
        let stop = Arc::new(AtomicBool::new(false));
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_shutdown(signal, 3, signalled.clone())
                .and_then(|_| signal_hook::flag::register(signal, signalled.clone()))
                .and_then(|_| signal_hook::flag::register(signal, stop.clone()))
                .context("cannot listen for Ctrl-C")?;
        }
        if let Some(limit) = time_limit {
            let stop = stop.clone();
            std::thread::spawn(move || {
                std::thread::sleep(limit);
                stop.store(true, Ordering::Relaxed);
            });
        }
        let bar = std::io::stderr().is_terminal().then(|| -> Result<_> {
            let style = ProgressStyle::with_template(
                "{msg} [{wide_bar}] {percent}%, {elapsed} gone, about {eta} left",
            )?;
            let bar = ProgressBar::with_draw_target(Some(0), ProgressDrawTarget::stderr());
            let bar = bar
                .with_style(style.progress_chars("=> "))
                .with_message(crate::output::printable(message));
            bar.enable_steady_tick(Duration::from_millis(200));
            Ok(bar)
        });
        Ok(Self { bar: bar.transpose()?, stop, stopping: Once::new() })
    }
}

impl Monitor for Progress {
    fn planned(&self, units: u64) {
        self.bar.iter().for_each(|bar| bar.inc_length(units));
    }

    fn advanced(&self, units: u64) {
        self.bar.iter().for_each(|bar| bar.inc(units));
    }

    fn should_stop(&self) -> bool {
        let is_stopped = self.stop.load(Ordering::Relaxed);
        if is_stopped && let Some(bar) = &self.bar {
            self.stopping.call_once(|| bar.set_message("stopping; one more Ctrl-C quits at once"));
        }
        is_stopped
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

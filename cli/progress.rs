//! The progress bar of a long command.

use crate::{output, stop};
use anyhow::Result;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use linemeet_search::Monitor;
use std::io::IsTerminal;
use std::sync::Once;
use std::time::Duration;

/// Shows progress on stderr if that is a terminal, and says when to stop.
pub struct Progress {
    bar: Option<ProgressBar>,
    stopping: Once,
}

impl Progress {
    /// The bar is gone once this is dropped, which must be before anything is printed.
    pub fn new(message: &str) -> Result<Self> {
        let bar = std::io::stderr().is_terminal().then(|| -> Result<_> {
            let style = ProgressStyle::with_template(
                "{msg} [{wide_bar}] {percent}%, {elapsed} gone, about {eta} left",
            )?;
            let bar = ProgressBar::with_draw_target(Some(0), ProgressDrawTarget::stderr());
            let bar = bar
                .with_style(style.progress_chars("=> "))
                .with_message(output::printable(message));
            bar.enable_steady_tick(Duration::from_millis(200));
            Ok(bar)
        });
        Ok(Self { bar: bar.transpose()?, stopping: Once::new() })
    }

    /// Shows a line above the bar, if there is one.
    pub fn say(&self, text: &str) {
        self.bar.iter().for_each(|bar| bar.println(output::printable(text)));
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
        let is_stopped = stop::cause().is_some();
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

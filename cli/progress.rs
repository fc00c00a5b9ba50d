//! The progress bar of a long command.

use crate::output::{self, Terminal};
use crate::stop;
use anyhow::Result;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use linemeet::{Context, Monitor};
use std::io::IsTerminal;
use std::path::Path;
use std::sync::Once;
use std::time::Duration;

const TEMPLATE: &str = "{msg} [{wide_bar}] {percent}%, {elapsed} gone, about {eta} left";
const REDRAW_EVERY: Duration = Duration::from_millis(200);

/// Does the `work` in the context of this process, and shows its progress if stderr is a terminal.
pub fn with_progress<T>(
    name: &str,
    work: impl FnOnce(Context<'_>) -> linemeet::Result<T>,
) -> Result<T> {
    let progress = Progress::new(name)?;
    let context = stop::context().with_monitor(&progress);
    Ok(context.timed(format_args!("the whole of `{name}`"), || work(context))?)
}

/// The bar is gone once this is dropped, which must be before the answer is printed.
struct Progress {
    bar: ProgressBar,
    stopping: Once,
}

impl Progress {
    fn new(name: &str) -> Result<Self> {
        // The lines of --verbose would tear the bar.
        let is_shown = std::io::stderr().is_terminal() && log::max_level() == log::LevelFilter::Off;
        if !is_shown {
            return Ok(Self { bar: ProgressBar::hidden(), stopping: Once::new() });
        }
        let bar = ProgressBar::with_draw_target(Some(0), ProgressDrawTarget::stderr())
            .with_style(ProgressStyle::with_template(TEMPLATE)?.progress_chars("=> "))
            .with_message(output::printable(name));
        bar.enable_steady_tick(REDRAW_EVERY);
        Ok(Self { bar, stopping: Once::new() })
    }
}

impl Monitor for Progress {
    fn planned(&self, units: u64) {
        self.bar.inc_length(units);
    }

    fn advanced(&self, units: u64) {
        self.bar.inc(units);
    }

    fn should_stop(&self) -> bool {
        let is_stopped = stop::context().limits().budget.is_wrapping_up();
        if is_stopped {
            let message = "stopping; one more Ctrl-C quits at once";
            self.stopping.call_once(|| self.bar.set_message(message));
        }
        is_stopped
    }

    fn note(&self, text: &str) {
        self.bar.suspend(|| Terminal.note(text));
    }

    fn reached(&self, milestone: &str) {
        self.bar.println(output::printable(milestone));
    }

    fn reading(&self, path: &Path) {
        Terminal.reading(path);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

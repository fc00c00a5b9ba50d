//! The one value that tells a long computation how far it may go, when to stop, and whom to tell.

use crate::error::{Error, Result};
use crate::monitor::Monitor;
use linemeet_core::{Budget, Bytes, Limits, StopCause};
use log::Level;
use std::fmt::{self, Display};
use std::num::NonZeroUsize;
use std::path::Path;
use std::time::{Duration, Instant};

/// The limits on time and memory, the means to cancel, and the receiver of progress.
///
/// It is cheap to copy, and all copies are cancelled together. So one thread can keep a copy, and stop the work of
/// another. A stop is final: make a new context for the next question.
///
/// ```
/// use linemeet_core::StopCause;
/// use linemeet_search::Context;
/// use std::time::Duration;
///
/// let context = Context::new().with_time_limit(Duration::from_secs(60));
/// assert!(!context.should_stop());
///
/// std::thread::spawn(move || context.cancel()).join().unwrap();
/// assert!(context.should_stop());
/// assert_eq!(context.stopped_by(), Some(StopCause::Cancelled));
/// ```
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The model's inner loops know no context, and look at this through their [`Limits`].
    budget: Budget,
    memory: Bytes,
    deadline: Option<Instant>,
    threads: Option<NonZeroUsize>,
    monitor: &'a dyn Monitor,
    /// Whether it logs at debug level, and not at info level.
    is_quiet: bool,
    reports_progress: bool,
}

impl Context<'static> {
    /// A context with no time limit, 2 GB of memory, and nobody to tell of progress.
    pub fn new() -> Self {
        let mut limits = Limits::default();
        limits.budget = Budget::cancellable();
        Self::of(limits, &())
    }
}

impl Default for Context<'static> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Context<'a> {
    /// The context of an entry point that is given its limits and its monitor apart.
    #[doc(hidden)]
    pub fn of(limits: Limits, monitor: &'a dyn Monitor) -> Self {
        let Limits { budget, memory, .. } = limits;
        let is_quiet = monitor.is_quiet();
        let reports_progress = !is_quiet;
        Self { budget, memory, deadline: None, threads: None, monitor, is_quiet, reports_progress }
    }

    /// The same, telling `monitor` of progress and warnings. The monitor can ask for a stop too.
    pub fn with_monitor<'b>(self, monitor: &'b dyn Monitor) -> Context<'b> {
        let Self { budget, memory, deadline, threads, is_quiet, reports_progress, .. } = self;
        Context { budget, memory, deadline, threads, monitor, is_quiet, reports_progress }
    }

    /// The same, stopping when so much time has passed from now.
    pub fn with_time_limit(self, limit: Duration) -> Self {
        // A limit beyond the clock's range is never reached.
        Instant::now().checked_add(limit).map_or(self, |deadline| self.until(deadline))
    }

    /// The same, refusing work that is known to need more memory than this.
    pub fn with_memory(self, memory: Bytes) -> Self {
        Self { memory, ..self }
    }

    /// The same, with so many threads for a question of the crate `linemeet`. The default is one for each core.
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The number of threads, if one was asked for.
    #[doc(hidden)]
    pub fn threads(&self) -> Option<NonZeroUsize> {
        self.threads
    }

    /// The same, stopping at `deadline` at the latest. That does not stop the context from which it was made.
    #[doc(hidden)]
    pub fn until(self, deadline: Instant) -> Self {
        let earlier = self.deadline.map_or(deadline, |own| own.min(deadline));
        Self { deadline: Some(earlier), ..self }
    }

    /// The same, for a run that is one unit of a larger one. It reports no progress, and logs at debug level.
    pub fn quiet(self) -> Self {
        Self { is_quiet: true, ..self.without_progress() }
    }

    /// The same, for a run whose progress the caller counts. Unlike a quiet one, it still explains itself.
    #[doc(hidden)]
    pub fn without_progress(self) -> Self {
        Self { reports_progress: false, ..self }
    }

    /// Asks the work to stop, and to answer with what it knows.
    pub fn cancel(&self) {
        self.budget.wrap_up_for(StopCause::Cancelled);
    }

    /// Whether it is time to stop searching. This is cheap enough to ask often.
    pub fn should_stop(&self) -> bool {
        self.budget.is_wrapping_up() || self.is_overdue() || self.monitor.should_stop()
    }

    /// Why it is time to stop, if it is.
    pub fn stopped_by(&self) -> Option<StopCause> {
        if let Some(cause) = self.budget.cause() {
            Some(cause)
        } else if self.is_overdue() {
            Some(StopCause::TimeLimit)
        } else {
            self.should_stop().then_some(StopCause::Cancelled)
        }
    }

    fn is_overdue(&self) -> bool {
        self.deadline.is_some_and(|deadline| deadline <= Instant::now())
    }

    /// [`Error::Interrupted`] if it is time to stop.
    pub fn check(&self) -> Result<()> {
        if self.should_stop() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// The default limits on a walk, with this context's budget and memory.
    #[doc(hidden)]
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.budget = self.budget;
        limits.memory = self.memory;
        limits
    }

    /// The time that is left, if there is a limit.
    #[doc(hidden)]
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Says that `units` more units of work have been planned.
    #[doc(hidden)]
    pub fn planned(&self, units: u64) {
        if self.reports_progress {
            self.monitor.planned(units);
        }
    }

    /// Says that `units` of them are done.
    #[doc(hidden)]
    pub fn advanced(&self, units: u64) {
        if self.reports_progress {
            self.monitor.advanced(units);
        }
    }

    /// Tells the user something that is no part of the answer.
    #[doc(hidden)]
    pub fn note(&self, text: impl Display) {
        self.monitor.note(&text.to_string());
    }

    /// Logs a choice of method with its reason, for `--verbose`.
    #[doc(hidden)]
    pub fn explain(&self, text: impl Display) {
        log::log!(self.log_level(), "{text}");
    }

    /// Does one `stage` of the work, and logs how long that took.
    #[doc(hidden)]
    pub fn timed<T>(&self, stage: impl Display, work: impl FnOnce() -> T) -> T {
        if !log::log_enabled!(self.log_level()) {
            return work();
        }
        let begun = Instant::now();
        let result = work();
        self.explain(format_args!("{stage} took {:.3} s", begun.elapsed().as_secs_f64()));
        result
    }

    fn log_level(&self) -> Level {
        if self.is_quiet { Level::Debug } else { Level::Info }
    }
}

/// A context can be given to every function that takes a monitor.
impl Monitor for Context<'_> {
    fn planned(&self, units: u64) {
        Context::planned(self, units);
    }

    fn advanced(&self, units: u64) {
        Context::advanced(self, units);
    }

    fn should_stop(&self) -> bool {
        Context::should_stop(self)
    }

    fn note(&self, text: &str) {
        self.monitor.note(text);
    }

    fn reached(&self, milestone: &str) {
        self.monitor.reached(milestone);
    }

    fn reading(&self, path: &Path) {
        self.monitor.reading(path);
    }

    fn is_quiet(&self) -> bool {
        self.is_quiet
    }

    fn refuted(&self, formula: &dyn Display, proof: &Path) {
        self.monitor.refuted(formula, proof);
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("memory", &self.memory)
            .field("time_left", &self.time_left())
            .field("stopped_by", &self.stopped_by())
            .finish_non_exhaustive()
    }
}

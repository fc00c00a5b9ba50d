//! How the work for one question is run: on threads of its own, under a watchdog, and within limits.

use crate::error::{Error, Result};
use linemeet_core::{Limits, Round};
use linemeet_search::Context;
use serde::{Deserialize, Serialize};
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How far each agent's walk is followed.
///
/// Unlike the limits of a [`Context`], these give the same answer on every machine, and so are part of a question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct WalkLimits {
    /// The last round that is looked at. The default is 10^18.
    pub horizon: Option<Round>,
    /// The most walks and waits of one agent. The default depends on the question, and is mostly 4,000,000.
    pub max_moves: Option<u64>,
}

impl WalkLimits {
    /// The same, with `moves` unless another number was asked for.
    pub(crate) fn or_moves(self, moves: u64) -> Self {
        Self { max_moves: self.max_moves.or(Some(moves)), ..self }
    }

    /// The limits as the engines take them, which includes the context's memory and its means to cancel.
    pub(crate) fn within(self, context: Context<'_>) -> Result<Limits> {
        let mut limits = context.limits();
        let moves = self.max_moves.unwrap_or(limits.moves).try_into().unwrap_or(i64::MAX);
        let checked = Limits::new(self.horizon.unwrap_or(limits.horizon), moves)?;
        limits.horizon = checked.horizon;
        limits.moves = checked.moves;
        Ok(limits)
    }
}

/// Does the `work` for one question. Every `ask` goes through here.
pub(crate) fn perform<T: Send>(
    context: Context<'_>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let mut watchdog = Watchdog::new(context);
    // A limit that has run out already must stop even the shortest work.
    watchdog.look();
    let (finished, until_finished) = mpsc::channel::<()>();
    let watch = move || {
        while until_finished.recv_timeout(Watchdog::TICK) == Err(RecvTimeoutError::Timeout) {
            watchdog.look();
        }
    };
    std::thread::scope(|scope| {
        // Dropping the sender wakes the watchdog, also when the work panics.
        let _finished = finished;
        std::thread::Builder::new()
            .spawn_scoped(scope, watch)
            .map_err(|error| Error::input(format!("cannot start a thread: {error}")))?;
        on_own_threads(context.threads(), work)
    })
}

/// An engine takes every thread of its pool until it is done. In a shared pool, a second question would wait
/// for the first, and could not even be stopped.
fn on_own_threads<T: Send>(
    threads: Option<NonZeroUsize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    // A caller that is in a pool already has chosen its threads.
    let is_in_pool = rayon_core::current_thread_index().is_some();
    let pool_fits = || threads.is_none_or(|n| n.get() == rayon_core::current_num_threads());
    if is_in_pool && pool_fits() {
        return work();
    }
    let pool = rayon_core::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, NonZeroUsize::get))
        .stack_size(STACK_BYTES)
        .build()
        .map_err(|error| Error::input(format!("cannot start the threads: {error}")))?;
    pool.install(work)
}

/// The stack of a program's main thread on Linux, on which the command does the same work.
const STACK_BYTES: usize = 8 << 20;

/// Turns a request to stop into a stop, in two stages.
///
/// The model's inner loops look at one shared flag, and at no clock. The watchdog sets that flag. The engines first
/// get a moment to confirm the best that they have found, and then every loop returns.
#[doc(hidden)]
pub struct Watchdog<'a> {
    context: Context<'a>,
    stopping_since: Option<Instant>,
}

impl<'a> Watchdog<'a> {
    /// The time between two looks.
    pub const TICK: Duration = Duration::from_millis(20);
    /// How long the work may take to wrap up.
    const GRACE: Duration = Duration::from_millis(500);

    /// One that has not looked yet.
    pub fn new(context: Context<'a>) -> Self {
        Self { context, stopping_since: None }
    }

    /// To be called once a tick.
    pub fn look(&mut self) {
        let Some(cause) = self.context.stopped_by() else { return };
        let budget = self.context.limits().budget;
        budget.wrap_up_for(cause);
        if self.stopping_since.get_or_insert_with(Instant::now).elapsed() >= Self::GRACE {
            budget.spend();
        }
    }
}

//! Working through a shard's units on all threads, while one more thread keeps the checkpoint.
//!
//! ```text
//! worker 1: unit 0, unit 3, ... --\
//! worker 2: unit 1, unit 2, ... ----> channel --> keeper: adds each result to the state, and saves now and then
//! ```
//!
//! Each worker takes the next unit from a shared counter. Only the keeper touches the state, so that needs no lock,
//! and a slow disk holds up no worker. When the last worker ends, the channel closes and the keeper saves once more.

use super::job::Shard;
use super::state::{Done, State};
use crate::context::Context;
use crate::error::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

/// The least time between two saves.
const LEAST_PAUSE: Duration = Duration::from_millis(500);
/// On a slow disk the pause is this many times as long as the last save took.
const PAUSE_PER_SAVE: u32 = 20;

/// What one of a shard's units came to.
struct UnitResult<T> {
    /// Its number among the shard's own units.
    own_number: u64,
    value: T,
}

/// Does the units that are left, until one fails or the context stops it. What was finished is saved in any case.
///
/// `work` is given a unit's number in the whole job, and `add` puts its result into the state.
pub(super) fn drive<T: Send, E: From<Error> + Send>(
    state: &mut State,
    context: Context<'_>,
    work: impl Fn(u64) -> Result<T> + Sync,
    add: fn(&mut State, T),
    save: &mut (impl FnMut(&State) -> Result<(), E> + Send),
) -> Result<(), E> {
    let queue = Queue::of(state);
    let (sender, receiver) = mpsc::channel();
    // This takes the sender by value, since dropping it is what tells the keeper to finish.
    let run_workers =
        |sender| rayon_core::broadcast(|_| work_through(&queue, &work, &sender, context));
    let run_keeper = || keep(state, receiver, add, save);

    let (failures, saved) = if queue.own_units <= 1 {
        // There is nothing to save before the end, and a small search would notice the cost of a thread.
        (run_workers(sender), run_keeper())
    } else {
        std::thread::scope(|scope| {
            let keeper = scope.spawn(run_keeper);
            let failures = run_workers(sender);
            (failures, keeper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    };
    saved?;
    // Units begin in order, and one that has begun is finished. So the lowest unit that fails is the same for any
    // number of threads.
    match failures.into_iter().flatten().min_by_key(|failure| failure.own_number) {
        Some(first) => Err(first.value.into()),
        None => Ok(()),
    }
}

/// The units that a shard has yet to do, shared among the workers.
struct Queue {
    shard: Shard,
    own_units: u64,
    done_before: Done,
    next: AtomicU64,
    has_failed: AtomicBool,
}

impl Queue {
    fn of(state: &State) -> Self {
        Self {
            shard: state.shard,
            own_units: state.shard.share(state.task.units),
            done_before: state.done.clone(),
            next: AtomicU64::new(state.done.below),
            has_failed: AtomicBool::new(false),
        }
    }

    /// The own number of a unit that nobody has done or begun. After a failure, no more are handed out.
    fn take(&self) -> Option<u64> {
        while !self.has_failed.load(Ordering::Relaxed) {
            let own_number = self.next.fetch_add(1, Ordering::Relaxed);
            if own_number >= self.own_units {
                break;
            }
            if !self.done_before.also.contains(&own_number) {
                return Some(own_number);
            }
        }
        None
    }
}

/// One worker. It returns the unit that failed, if one did. A stop is no failure.
fn work_through<T>(
    queue: &Queue,
    work: impl Fn(u64) -> Result<T>,
    results: &Sender<UnitResult<T>>,
    context: Context<'_>,
) -> Option<UnitResult<Error>> {
    while !context.should_stop()
        && let Some(own_number) = queue.take()
    {
        match work(queue.shard.unit(own_number)) {
            Ok(value) => {
                if results.send(UnitResult { own_number, value }).is_err() {
                    // The keeper could not save and has gone. It reports that itself.
                    break;
                }
                context.advanced(1);
            }
            Err(Error::Interrupted) => break,
            Err(error) => {
                queue.has_failed.store(true, Ordering::Relaxed);
                return Some(UnitResult { own_number, value: error });
            }
        }
    }
    None
}

/// The keeper. It runs until all workers have ended, or a save fails.
fn keep<T, E>(
    state: &mut State,
    results: Receiver<UnitResult<T>>,
    add: fn(&mut State, T),
    save: &mut impl FnMut(&State) -> Result<(), E>,
) -> Result<(), E> {
    let mut next_save = Instant::now() + LEAST_PAUSE;
    let mut has_unsaved_work = false;
    loop {
        // Unsaved work must be saved when that is due, even if no further result comes to wake this thread.
        let patience = if has_unsaved_work {
            next_save.saturating_duration_since(Instant::now())
        } else {
            LEAST_PAUSE
        };
        match results.recv_timeout(patience) {
            Ok(UnitResult { own_number, value }) => {
                add(state, value);
                state.done.insert(own_number);
                has_unsaved_work = true;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) if has_unsaved_work => return save(state),
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        let now = Instant::now();
        if has_unsaved_work && now >= next_save {
            save(state)?;
            let pause = LEAST_PAUSE.max(now.elapsed() * PAUSE_PER_SAVE);
            next_save = Instant::now() + pause;
            has_unsaved_work = false;
        }
    }
}

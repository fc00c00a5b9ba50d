//! Working through a shard's units on all threads, while one more thread keeps the checkpoint.

use super::state::State;
use crate::context::Context;
use crate::error::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

/// The least time between two saves.
const PAUSE: Duration = Duration::from_millis(500);
/// On a slow disk the pause is so many times the last save.
const PAUSES_PER_SAVE: u32 = 20;

/// Does the units that are left, until one fails or the monitor stops it. What was finished is saved in any case.
pub(super) fn drive<T: Send, E: From<Error> + Send>(
    state: &mut State,
    context: Context<'_>,
    work: impl Fn(u64) -> Result<T> + Sync,
    add: fn(&mut State, T),
    save: &mut (impl FnMut(&State) -> Result<(), E> + Send),
) -> Result<(), E> {
    let State { shard, done, task, .. } = &*state;
    let (shard, share, done) = (*shard, shard.share(task.units), done.clone());
    let (next, failed) = (AtomicU64::new(done.below), AtomicBool::new(false));
    let (sender, receiver) = mpsc::channel();
    let work_through = |sender: &Sender<(u64, T)>| {
        while !failed.load(Ordering::Relaxed) && !context.should_stop() {
            let own = Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&own| own < share)?;
            if done.also.contains(&own) {
                continue;
            }
            match work(shard.unit(own)) {
                // The keeper has gone if it could not save.
                Ok(result) => sender.send((own, result)).ok()?,
                Err(Error::Interrupted) => return None,
                Err(error) => {
                    failed.store(true, Ordering::Relaxed);
                    return Some((own, error));
                }
            }
            context.advanced(1);
        }
        None
    };
    // It takes the sender, whose end tells the keeper to finish.
    let workers = |sender| rayon_core::broadcast(|_| work_through(&sender));
    let keeper = || keep(state, receiver, add, save);
    let (failures, kept) = if share <= 1 {
        // There is nothing to save before the end, and a small search would notice the thread.
        (workers(sender), keeper())
    } else {
        std::thread::scope(|scope| {
            let keeper = scope.spawn(keeper);
            (
                workers(sender),
                keeper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            )
        })
    };
    kept?;
    // Units begin in order, and one that has begun is finished. So the threads do not change the error.
    let first = failures.into_iter().flatten().min_by_key(|failure| failure.0);
    first.map_or(Ok(()), |(_, error)| Err(error.into()))
}

fn keep<T, E>(
    state: &mut State,
    results: Receiver<(u64, T)>,
    add: fn(&mut State, T),
    save: &mut impl FnMut(&State) -> Result<(), E>,
) -> Result<(), E> {
    let (mut due, mut is_saved) = (Instant::now() + PAUSE, true);
    loop {
        let wait = if is_saved { PAUSE } else { due.saturating_duration_since(Instant::now()) };
        match results.recv_timeout(wait) {
            Ok((own, result)) => {
                add(state, result);
                state.done.insert(own);
                is_saved = false;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) if is_saved => return Ok(()),
            Err(RecvTimeoutError::Disconnected) => return save(state),
        }
        let begun = Instant::now();
        if !is_saved && begun >= due {
            save(state)?;
            (due, is_saved) = (Instant::now() + PAUSE.max(begun.elapsed() * PAUSES_PER_SAVE), true);
        }
    }
}

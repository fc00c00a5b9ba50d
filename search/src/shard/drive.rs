//! Working through a shard's units on all threads, while one more thread keeps the checkpoint.

use super::Checkpoint;
use super::checkpoint::State;
use crate::{Error, Monitor, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

/// The least time between two saves.
const PAUSE: Duration = Duration::from_millis(500);
/// On a slow disk the pause is so many times the last save.
const PAUSES_PER_SAVE: u32 = 20;

/// Which of a shard's own units are done. They finish almost in order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Done {
    below: u64,
    also: BTreeSet<u64>,
}

impl Done {
    pub(super) fn all(units: u64) -> Self {
        Self { below: units, also: BTreeSet::new() }
    }

    pub(super) fn count(&self) -> u64 {
        self.below.saturating_add(self.also.len() as u64)
    }

    fn insert(&mut self, own: u64) {
        self.also.insert(own);
        while self.also.remove(&self.below) {
            self.below += 1;
        }
    }
}

/// Does the units that are left, until one fails or the monitor stops it. What was finished is saved in any case.
pub(super) fn drive<T: Send, E: From<Error> + Send>(
    checkpoint: &mut Checkpoint,
    monitor: &dyn Monitor,
    work: impl Fn(u64) -> Result<T> + Sync,
    add: fn(&mut State, T),
    save: &mut (impl FnMut(&Checkpoint) -> Result<(), E> + Send),
) -> Result<(), E> {
    let State { shard, done, task, .. } = &checkpoint.0;
    let (shard, share, done) = (*shard, shard.share(task.units), done.clone());
    let (next, failed) = (AtomicU64::new(done.below), AtomicBool::new(false));
    let (sender, receiver) = mpsc::channel();
    let work_through = |sender: &Sender<(u64, T)>| {
        while !failed.load(Ordering::Relaxed) && !monitor.should_stop() {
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
            monitor.advanced(1);
        }
        None
    };
    // It takes the sender, whose end tells the keeper to finish.
    let workers = |sender| rayon::broadcast(|_| work_through(&sender));
    let keeper = || keep(checkpoint, receiver, add, save);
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
    checkpoint: &mut Checkpoint,
    results: Receiver<(u64, T)>,
    add: fn(&mut State, T),
    save: &mut impl FnMut(&Checkpoint) -> Result<(), E>,
) -> Result<(), E> {
    let (mut due, mut is_saved) = (Instant::now() + PAUSE, true);
    loop {
        let wait = if is_saved { PAUSE } else { due.saturating_duration_since(Instant::now()) };
        match results.recv_timeout(wait) {
            Ok((own, result)) => {
                add(&mut checkpoint.0, result);
                checkpoint.0.done.insert(own);
                is_saved = false;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) if is_saved => return Ok(()),
            Err(RecvTimeoutError::Disconnected) => return save(checkpoint),
        }
        let begun = Instant::now();
        if !is_saved && begun >= due {
            save(checkpoint)?;
            (due, is_saved) = (Instant::now() + PAUSE.max(begun.elapsed() * PAUSES_PER_SAVE), true);
        }
    }
}

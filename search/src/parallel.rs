//! Numbered work on all threads, with the result that one thread would get.

use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

const BATCH: usize = 1 << 14;

/// Merges the results of `work` in the order of `indices`, up to the first that fails or is `decisive`.
///
/// Work after that index is not begun. Work that has begun can ask its second argument whether it has
/// become needless, and may then return anything.
pub fn merge_until<T: Default + Send, E: Send>(
    indices: Range<usize>,
    work: impl Fn(usize, &dyn Fn() -> bool) -> Result<T, E> + Sync,
    decisive: impl Fn(&T) -> bool + Sync,
    merge: impl Fn(T, T) -> T + Sync,
) -> Result<T, E> {
    let last_needed = AtomicUsize::new(usize::MAX);
    let one = |index: usize| {
        let is_needless = || index > last_needed.load(Ordering::Relaxed);
        if is_needless() {
            return Ok(T::default());
        }
        let result = work(index, &is_needless);
        if result.as_ref().map_or(true, &decisive) {
            last_needed.fetch_min(index, Ordering::Relaxed);
        }
        result
    };
    let in_order = |first: Result<T, E>, second: Result<T, E>| match first? {
        first if decisive(&first) => Ok(first),
        first => Ok(merge(first, second?)),
    };
    // In batches, so that an early end need not skip millions of indices one by one.
    let mut merged = T::default();
    for first in indices.clone().step_by(BATCH) {
        let batch = first..indices.end.min(first + BATCH);
        merged = if batch.len() == 1 || rayon::current_num_threads() == 1 {
            batch.map(one).fold(Ok(merged), in_order)?
        } else {
            let batch = batch.into_par_iter().with_max_len(1);
            in_order(Ok(merged), batch.map(one).reduce(|| Ok(T::default()), in_order))?
        };
        if decisive(&merged) {
            break;
        }
    }
    Ok(merged)
}

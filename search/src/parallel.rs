//! Numbered work on all threads, with the result that one thread would get.
//!
//! Suppose that the items 3 and 7 both fail, and that a thread gets to 7 first. A plain parallel search would report
//! either error, by chance. Here the error is always that of 3: results are merged in the order of their numbers, and
//! an item is skipped only if an earlier one has already decided the result.
//!
//! ```
//! use linemeet_search::parallel::map_all;
//!
//! let items: Vec<u32> = (0..100).collect();
//! let result = map_all(&items, |&item| if item % 4 == 3 { Err(item) } else { Ok(item) });
//! assert_eq!(result, Err(3));
//! ```

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The indices are taken in batches of this many, so that an early end need not skip millions of them one by one.
const BATCH: usize = 1 << 14;

/// Merges the results of `work` in the order of `indices`, up to the first that fails or is `decisive`.
///
/// Work after that index is not begun. Work that has begun can ask its second argument whether it has become
/// needless, and may then return anything. `merge` must be associative, and `T::default()` must change nothing in it.
pub fn merge_until<T: Default + Send, E: Send>(
    indices: Range<usize>,
    work: impl Fn(usize, &dyn Fn() -> bool) -> Result<T, E> + Sync,
    decisive: impl Fn(&T) -> bool + Sync,
    merge: impl Fn(T, T) -> T + Sync,
) -> Result<T, E> {
    // The least index so far whose result ends the work.
    let last_needed = AtomicUsize::new(usize::MAX);
    let work_if_needed = |index: usize| {
        let is_needless = || index > last_needed.load(Ordering::Relaxed);
        if is_needless() {
            return Ok(T::default());
        }
        let result = work(index, &is_needless);
        let ends_work = match &result {
            Ok(value) => decisive(value),
            Err(_) => true,
        };
        if ends_work {
            last_needed.fetch_min(index, Ordering::Relaxed);
        }
        result
    };
    // After a failure or a decisive result, the later one is ignored: it may come from needless work.
    let merge_in_order = |earlier: Result<T, E>, later: Result<T, E>| {
        let earlier = earlier?;
        if decisive(&earlier) { Ok(earlier) } else { Ok(merge(earlier, later?)) }
    };

    let mut merged = T::default();
    for first in indices.clone().step_by(BATCH) {
        let batch = first..indices.end.min(first + BATCH);
        // A small search is over in less time than it takes to wake the threads.
        let is_sequential = batch.len() == 1 || rayon_core::current_num_threads() == 1;
        merged = if is_sequential {
            batch.map(work_if_needed).fold(Ok(merged), merge_in_order)?
        } else {
            merge_in_order(Ok(merged), fork_join(batch, &work_if_needed, &merge_in_order))?
        };
        if decisive(&merged) {
            break;
        }
    }
    Ok(merged)
}

/// The result of `work` for each item, or the first error.
pub fn map_all<I: Sync, T: Send, E: Send>(
    items: &[I],
    work: impl Fn(&I) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let as_list = |index: usize, _: &dyn Fn() -> bool| Ok(vec![work(&items[index])?]);
    merge_until(0..items.len(), as_list, |_| false, appended)
}

/// The merge that keeps all results.
pub fn appended<T>(mut first: Vec<T>, mut second: Vec<T>) -> Vec<T> {
    first.append(&mut second);
    first
}

/// Halves `indices`, which must not be empty, down to single ones. An idle thread takes over a waiting half.
fn fork_join<R: Send>(
    indices: Range<usize>,
    work: &(impl Fn(usize) -> R + Sync),
    merge: &(impl Fn(R, R) -> R + Sync),
) -> R {
    if indices.len() == 1 {
        return work(indices.start);
    }
    let middle = indices.start.midpoint(indices.end);
    let (earlier, later) = rayon_core::join(
        || fork_join(indices.start..middle, work, merge),
        || fork_join(middle..indices.end, work, merge),
    );
    merge(earlier, later)
}

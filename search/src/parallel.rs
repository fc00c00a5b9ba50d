//! Numbered work on all threads, with the result that one thread would get.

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
        merged = if batch.len() == 1 || rayon_core::current_num_threads() == 1 {
            batch.map(one).fold(Ok(merged), in_order)?
        } else {
            in_order(Ok(merged), in_halves(batch, &one, &in_order))?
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
    let one = |index: usize, _: &dyn Fn() -> bool| Ok(vec![work(&items[index])?]);
    merge_until(0..items.len(), one, |_| false, appended)
}

/// The merge that keeps all results.
pub fn appended<T>(mut first: Vec<T>, mut second: Vec<T>) -> Vec<T> {
    first.append(&mut second);
    first
}

fn in_halves<T: Default + Send, E: Send>(
    indices: Range<usize>,
    one: &(impl Fn(usize) -> Result<T, E> + Sync),
    merge: &(impl Fn(Result<T, E>, Result<T, E>) -> Result<T, E> + Sync),
) -> Result<T, E> {
    if indices.len() == 1 {
        return one(indices.start);
    }
    let middle = indices.start.midpoint(indices.end);
    let mut first = Ok(T::default());
    let mut second = Ok(T::default());
    join(&mut || first = in_halves(indices.start..middle, one, merge), &mut || {
        second = in_halves(middle..indices.end, one, merge)
    });
    merge(first, second)
}

/// Not generic, so that rayon is compiled once, and not for each kind of work.
fn join(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon_core::join(first, second);
}

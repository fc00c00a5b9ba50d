//! Finding the repeats in steps that an algorithm wrote out with a loop.

use crate::world::Step;
use crate::{Threshold, Thresholds};
use num_integer::Integer;

/// The longest body looked for.
const MAX_BODY: usize = 48;
/// A shorter repeat is cheaper as plain legs.
const MIN_STEPS: usize = 16;

/// Calls `emit(body, times)` for consecutive parts of `steps`: single steps once, or closed bodies
/// several times. Any split is correct; a good one makes later work independent of `times`.
pub(super) fn fold(mut steps: &[Step], thresholds: Thresholds, mut emit: impl FnMut(&[Step], i64)) {
    let least = thresholds.pick(Threshold::Folds, MIN_STEPS, 2);
    while !steps.is_empty() {
        let (body, times) =
            repeat_at_front(steps, least, |step| step.displacement()).unwrap_or((1, 1));
        emit(&steps[..body], times as i64);
        steps = &steps[body * times..];
    }
}

/// The shortest closed body that repeats at the front of `items`, over at least `least` of them: its
/// length, and how often it is made.
pub(crate) fn repeat_at_front<T: PartialEq, Sum: Integer>(
    items: &[T],
    least: usize,
    displacement: impl Fn(&T) -> Sum,
) -> Option<(usize, usize)> {
    if items.len() < least {
        return None;
    }
    let mut sum = Sum::zero();
    for body in 1..=MAX_BODY.min(items.len() / 2) {
        sum = sum + displacement(&items[body - 1]);
        if sum.is_zero() {
            let times =
                1 + items.iter().zip(&items[body..]).take_while(|(a, b)| a == b).count() / body;
            if times > 1 && body * times >= least {
                return Some((body, times));
            }
        }
    }
    None
}

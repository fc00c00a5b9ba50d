//! Finding the repeats in steps that an algorithm wrote out with a loop.

use crate::world::Step;
use crate::{Threshold, Thresholds};

/// The longest body looked for.
const MAX_BODY: usize = 48;
/// A shorter repeat is cheaper as plain legs.
const MIN_STEPS: usize = 16;

/// Calls `emit(body, times)` for consecutive parts of `steps`: single steps once, or closed bodies
/// several times. Any split is correct; a good one makes later work independent of `times`.
pub(super) fn fold(mut steps: &[Step], thresholds: Thresholds, mut emit: impl FnMut(&[Step], i64)) {
    let least = thresholds.pick(Threshold::Folds, MIN_STEPS, 2);
    while !steps.is_empty() {
        let (body, times) = longest_repeat(steps, least).unwrap_or((1, 1));
        emit(&steps[..body], times as i64);
        steps = &steps[body * times..];
    }
}

fn longest_repeat(steps: &[Step], least: usize) -> Option<(usize, usize)> {
    if steps.len() < least {
        return None;
    }
    let mut displacement = 0;
    for body in 1..=MAX_BODY.min(steps.len() / 2) {
        displacement += steps[body - 1].displacement();
        if displacement == 0 {
            let times =
                1 + steps.iter().zip(&steps[body..]).take_while(|(a, b)| a == b).count() / body;
            if times > 1 && body * times >= least {
                return Some((body, times));
            }
        }
    }
    None
}
